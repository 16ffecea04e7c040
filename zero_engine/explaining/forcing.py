"""Why not? A player's best plan with some of its variables forced, and the equilibrium once the others respond."""

from __future__ import annotations

import difflib
import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from zero_engine.diagnostics.infeasibility import irreducible
from zero_engine.errors import GameError
from zero_engine.explaining.profiles import at_rest, for_one_equilibrium, with_starts
from zero_engine.explaining.reading import Reading
from zero_engine.explaining.records import Change, ForcedPlan
from zero_engine.explaining.terms import terms_of
from zero_engine.formulas.assembly import Expanded
from zero_engine.games import Constraint, Variable
from zero_engine.games.base import INFINITE, Frozen
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.judging.responses import best_response, confirm
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.objectives import proof_of
from zero_engine.runs.clock import Interrupted, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import Outcome, Result
from zero_engine.search.general import GeneralSearch, Verdict
from zero_engine.solving import verdicts
from zero_engine.solving.preparing import Prepared
from zero_engine.solving.running import run
from zero_engine.strategy_sets.base import Mixture
from zero_engine.tolerances.display import AT_BOUND

_CONFLICT_SECONDS = 5.0
_RESPONSE_SECONDS = 5.0


def position_of(name: str, names: Sequence[str], what: str) -> int:
    """Where a name is, spaces aside. Raises `GameError` with the likeliest names if it is not there."""
    if name in names:
        return names.index(name)
    bare = [each.replace(" ", "") for each in names]
    if bare.count(name.replace(" ", "")) == 1:
        return bare.index(name.replace(" ", ""))
    close = difflib.get_close_matches(name, names, 3) or names[:3]
    raise GameError(f"there is no {what} '{name}'. Names are written like {', '.join(map(repr, close))}")


def _changed(part: Any, **fields: Any) -> Any:
    return part.model_copy(update=fields) if isinstance(part, Frozen) else replace(part, **fields)


class Forcing:
    """The player with the number `index` must give these `values` to its variables, or lead its followers to them."""

    def __init__(
        self, reading: Reading, outcome: Outcome, index: int, values: Mapping[str, float], options: Options
    ) -> None:
        self._reading = reading
        self._belief = reading.belief(outcome)
        self._index = index
        self._before = before = outcome.players[index]
        self._options = for_one_equilibrium(options).replace(time_limit=options.time_limit)
        self._player = reading.model.players[index]
        self._variables = {variable.name: variable for variable in self._player.all_variables}
        self._values = {}
        for name, value in values.items():
            name = before.variables[position_of(name, before.variables, f"variable of '{before.name}' called")]
            if not abs(value) < INFINITE:
                raise GameError(f"'{name}' must be forced to a finite number, not {value}")
            if self._variables[name].kind != "continuous" and value != round(value):
                raise GameError(f"'{name}' takes whole numbers only, so it cannot be {value:g}")
            self._values[name] = float(value)
        if not self._values:
            raise GameError("name a variable to force, and its value")

    def plan(self) -> ForcedPlan:
        """See `why_not`."""
        answer = ForcedPlan(self._before.name, self._values, "infeasible", forbidden_by=self._broken_bounds())
        if answer.forbidden_by:
            return answer
        response, loss = self._respond(self._search)
        if response.status == "infeasible":
            return replace(answer, forbidden_by=self._conflict())
        if response.status == "unbounded":
            return replace(answer, status="unbounded")
        before = self._before
        player = self._search.game.players[self._index]
        x = player.to_user(player.strategies.rounded(response.x))
        plan = dict(zip(before.variables, self._reading.shown(self._index, x), strict=True))
        moved = _changes(before.variables, before.expected, list(plan.values()))
        return replace(
            answer,
            status="optimal" if proof_of(response).gap <= before.allowed_regret else "unproved",
            plan=plan,
            payoff=before.payoff + (loss if before.sense == "min" else -loss),
            loss=loss,
            changes=tuple(change for change in moved if change.name not in self._values),
            terms=self._term_changes(x),
        )

    def equilibrium(self, stop: StopToken | None) -> Result:
        """See `let_others_respond`."""
        if broken := self._broken_bounds():
            raise GameError(f"no plan is feasible, because of {' and '.join(broken)}")
        model = self._model()
        if isinstance(model, NonlinearGame):
            model = with_starts(model, self._belief.mean)
        elif self._belief.prices is None and self._settles():
            return verdicts.concluded(self._search, Verdict(True))
        return run(model, self._options, None, stop)

    def _settles(self) -> bool:
        """Whether best responses lead from the outcome to an equilibrium, which then is the one that people mean."""
        search = self._search
        search.algorithm = "best-response-dynamics"
        with suppress(Stalled, Interrupted):
            response, _ = self._respond(search)
            if response.status == "optimal":
                start = self._compiled_belief(search).given(self._index, response.x).profile
                order = sorted(range(len(start)), key=lambda player: player == self._index)
                profile = at_rest(search, start, order, search.clock.within(_RESPONSE_SECONDS))
                return profile is not None and search.offer(profile) is not None
        return False

    @cached_property
    def _search(self) -> GeneralSearch:
        return Prepared(self._model(), self._reading.clock).search(self._options)

    def _broken_bounds(self) -> tuple[str, ...]:
        broken = []
        for name, value in self._values.items():
            variable = self._variables[name]
            if value < variable.lower:
                broken.append(f"{name} ≥ {variable.lower:.12g}")
            if value > variable.upper:
                broken.append(f"{name} ≤ {variable.upper:.12g}")
        return tuple(broken)

    def _model(self, without: Collection[tuple[str, int]] = ()) -> Expanded:
        """The game with the forced values, and `without` some of the player's constraints or of the shared ones."""
        model, player = self._reading.model, self._player
        rows = [row for number, row in enumerate(player.constraints) if ("constraints", number) not in without]
        # A bound keeps a knapsack a knapsack. But it would change a follower's problem, and win over a shared row.
        as_rows = bool(getattr(model, "shared", ())) and not isinstance(model, NonlinearGame)
        bounded = set() if as_rows else {variable.name for variable in player.variables} & set(self._values)
        for name, value in self._values.items():
            if name not in bounded:
                rows.append(Constraint(name=f"{name} is forced", terms={name: 1.0}, relation="=", rhs=value))
        variables = tuple(self._fixed(each) if each.name in bounded else each for each in player.variables)
        players: list[Any] = list(model.players)
        players[self._index] = _changed(player, variables=variables, constraints=tuple(rows))
        fields: dict[str, Any] = {"players": tuple(players)}
        if shared := getattr(model, "shared", ()):
            fields["shared"] = tuple(row for number, row in enumerate(shared) if ("shared", number) not in without)
        changed: Expanded = _changed(model, **fields)
        return changed

    def _fixed(self, variable: Variable) -> Variable:
        return variable.replace(lower=self._values[variable.name], upper=self._values[variable.name])

    def _compiled_belief(self, search: GeneralSearch) -> Belief:
        game = search.game
        profile = [
            Mixture(probabilities, np.array([player.from_user(point.tolist()) for point in points]))
            for player, (probabilities, points) in zip(game.players, self._belief.profile, strict=True)
        ]
        prices = self._belief.prices
        return Belief.of(profile, None if prices is None else prices / game.price_units)

    def _respond(self, search: GeneralSearch) -> tuple[Optimum, float]:
        """The player's best response, checked as the certificate checks one, and what it costs more than before."""
        game, index, name = search.game, self._index, self._before.name
        belief = self._compiled_belief(search)
        objective = game.objectives_against(belief)[index]
        strategies = game.strategies_against(belief)[index]
        response = best_response(name, strategies, objective, search.clock)
        if response.status != "optimal":
            return response, math.inf
        if fault := strategies.violation(response.x):
            raise Stalled(f"no feasible plan of '{name}' was found, and none was ruled out: {fault}")
        confirm(name, strategies, objective, response, response.x[None], self._before.allowed_regret)
        loss = -objective.regret(belief.profile[index], response.x) + 0.0
        if math.isnan(loss):
            raise Stalled(f"the payoff of '{name}' has no value there")
        return response, loss

    def _conflict(self) -> tuple[str, ...]:
        """Constraints that rule the values out, of which none can be spared. Nothing, if that takes too long."""
        shared = getattr(self._reading.model, "shared", ())
        parts: dict[str, Any] = {"constraints": self._player.constraints, "shared": shared}
        names = {(kind, number): row.name for kind, rows in parts.items() for number, row in enumerate(rows)}
        clock = self._reading.clock.within(_CONFLICT_SECONDS)

        def conflict(kept: list[tuple[str, int]]) -> bool:
            clock.check()
            search = Prepared(self._model(without=set(names) - set(kept)), clock).search(self._options)
            strategies = search.game.strategies_against(self._compiled_belief(search))[self._index]
            with suppress(Stalled):
                return strategies.best_response(np.zeros(strategies.size), clock).status == "infeasible"
            return False

        with suppress(Interrupted):
            if isinstance(self._reading.model, NonlinearGame) and not conflict(list(names)):
                raise GameError(f"the objective of '{self._before.name}' has no value there, as with the log of 0")
            return tuple(names[place] for place in irreducible(list(names), conflict))
        return ()

    def _term_changes(self, x: Sequence[float]) -> tuple[Change, ...]:
        if getattr(self._player, "given", ()):  # its formula would count the effects that it ignores
            return ()
        before = terms_of(self._reading, self._belief, self._index)
        after = terms_of(self._reading, self._belief.given(self._index, np.array(x)), self._index)
        return _changes([term.text for term in before], [term.value for term in before], [term.value for term in after])


def _changes(names: Sequence[str], before: Sequence[float], after: Sequence[float]) -> tuple[Change, ...]:
    noise = AT_BOUND * min(1.0, max(map(abs, (*before, *after)), default=0.0))
    return tuple(Change(*row) for row in zip(names, before, after, strict=True) if abs(row[1] - row[2]) > noise)

"""Why a player has no strategy: constraints and bounds that conflict, as few as can be found quickly."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from zero_engine.diagnostics.problem import Problem
from zero_engine.diagnostics.shared import conflicting_rows, describe_conflict
from zero_engine.errors import GameError, Place
from zero_engine.games import EnergyGame, Game, Leader, Player
from zero_engine.leaders.energy import country_as_leader
from zero_engine.mathopt.linear.elastic import conflict_of
from zero_engine.numeric.compile import compile_game, strategies_of
from zero_engine.runs.clock import Clock, Interrupted, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.search.polyhedra.obstacles import always_unbounded, exact_sums
from zero_engine.search.state import Search
from zero_engine.strategy_sets.base import StrategySet
from zero_engine.strategy_sets.quadratic import linear_parts

T = TypeVar("T")

_NAMED = 6
_MOST_REDUCED = 60
"""A conflict of more constraints and bounds is not made smaller, which takes a solve for each of them."""


def is_empty(strategies: StrategySet, clock: Clock) -> bool:
    """Whether the set has no point."""
    return strategies.best_response(np.zeros(strategies.size), clock).status == "infeasible"


def deep_problems(game: Game, stop: StopToken | None) -> list[Problem]:
    """The infeasible players or, if there is none, the unbounded ones."""
    numeric, clock, found = compile_game(game), Clock(stop=stop), []
    try:
        for index, strategies in enumerate(numeric.sets):
            if is_empty(strategies, clock):
                found.append(explain_infeasible(game, index, clock))
        if not found and numeric.shared is not None:
            first = np.concatenate([each.best_response(np.zeros(each.size), clock).x for each in numeric.sets])
            if rows := conflicting_rows(numeric, first, clock):
                names = [constraint.name for constraint in getattr(game, "shared", ())]
                places = tuple(("shared", names.index(numeric.shared.names[row])) for row in rows)
                found.append(Problem("error", describe_conflict(numeric, rows), places[0], places))
        elif not found and not isinstance(game, EnergyGame):
            search = Search(numeric, Options(threads=1), clock)
            players: Sequence[Player | Leader] = game.players
            for index, player in enumerate(players):
                boxed = all(math.isfinite(variable.upper - variable.lower) for variable in player.all_variables)
                if not boxed and always_unbounded(search, index):
                    message = f"The payoff of '{player.name}' is unbounded, whatever the others do."
                    found.append(Problem("error", message, ("players", index, "objective")))
    except GameError as error:  # a leader whose products need a bound
        found.append(Problem("error", f"For {error.where}, {error.cause}.", error.place))
    except (Interrupted, Stalled):
        pass  # these checks are advice; a solve reports the same trouble in full
    return found


def irreducible(items: list[T], conflict: Callable[[list[T]], bool]) -> list[T]:
    """A subset that still conflicts, and from which nothing can be dropped. Drops in ever smaller blocks."""
    block = max(len(items) // 2, 1)
    while True:
        start = 0
        while start < len(items):
            rest = items[:start] + items[start + block :]
            if conflict(rest):
                items = rest
            else:
                start += block
        if block == 1:
            return items
        block //= 2


def explain_infeasible(game: Game, index: int, clock: Clock) -> Problem:
    """The problem of a player whose set is empty."""
    if isinstance(game, EnergyGame):
        return _explain_country(game, index, clock)
    player, at = game.players[index], ("players", index)
    labels: dict[Place, str] = {("constraints", k): f"'{c.name}'" for k, c in enumerate(player.constraints)}
    for k, variable in enumerate(player.variables):
        for side, sign in (("lower", "≥"), ("upper", "≤")):
            bound = getattr(variable, side)
            if math.isfinite(bound) and (variable.kind != "binary" or variable.lower == variable.upper):
                labels["variables", k, side] = f"{variable.name} {sign} {bound:g}"

    def conflict(kept: list[Place]) -> bool:
        relaxed = _keeping(player, set(kept))
        # Branching on unbounded integers need not end, so a hard case counts as no proof of conflict.
        try:
            return is_empty(strategies_of(relaxed), clock.within(2.0))
        except (Interrupted, Stalled):
            clock.check()
            return False

    proof = _in_linear_conflict(player, list(labels), clock) if len(labels) > _MOST_REDUCED else None
    core = proof if proof and len(proof) > _MOST_REDUCED else irreducible(proof or list(labels), conflict)
    names = [labels[place] for place in core[:_NAMED]] + [f"{len(core) - _NAMED} more"] * (len(core) > _NAMED)
    if not names:
        cause = "its followers have no equilibrium, whatever it does"
    else:
        listed = names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
        cause = f"{listed} cannot {'hold' if len(core) == 1 else 'hold together'}"
        if isinstance(player, Leader) and player.followers:
            cause += ", given how its followers respond"
    related = tuple((*at, *place) for place in core)
    return Problem("error", f"'{player.name}' has no feasible strategy: {cause}.", related[0] if core else at, related)


def _in_linear_conflict(player: Player | Leader, places: list[Place], clock: Clock) -> list[Place] | None:
    """The constraints and bounds in a proof that even the player's linear relaxation is empty, if there is one."""
    if isinstance(player, Leader):
        return None
    region = linear_parts([strategies_of(player)])[0].region
    if (multipliers := conflict_of(region, clock)) is None:
        return None
    combined = exact_sums(multipliers, region.matrix)
    used = {"constraints": multipliers != 0, "lower": combined < 0, "upper": combined > 0}
    return [place for place in places if used[str(place[-1] if place[0] == "variables" else place[0])][int(place[1])]]


def _keeping(player: Player | Leader, kept: set[Place]) -> Player | Leader:
    """The player with only these of its own constraints and bounds."""
    variables = []
    for k, variable in enumerate(player.variables):
        widest = {"lower": 0.0, "upper": 1.0} if variable.kind == "binary" else {"lower": -math.inf, "upper": math.inf}
        dropped = {side: bound for side, bound in widest.items() if ("variables", k, side) not in kept}
        variables.append(variable.model_copy(update=dropped))
    constraints = tuple(constraint for k, constraint in enumerate(player.constraints) if ("constraints", k) in kept)
    return player.model_copy(update={"variables": tuple(variables), "constraints": constraints})


def _explain_country(game: EnergyGame, index: int, clock: Clock) -> Problem:
    """Without trade and without a price limit producers always have an equilibrium, so the limit is at fault."""
    country, at = game.countries[index], ("countries", index)
    leader = country_as_leader(game, index)
    unlimited = leader.replace(constraints=[c for c in leader.constraints if c.name != "price limit"])
    price_row = next(constraint for constraint in leader.constraints if constraint.name == "price limit")
    cost = np.array([price_row.terms.get(variable.name, 0.0) for variable in leader.all_variables])
    lowest = country.demand_intercept + strategies_of(unlimited).best_response(cost, clock).value
    message = (
        f"The country '{country.name}' cannot meet its price limit of {country.price_limit:g}: "
        f"the lowest price that it can reach is {lowest:.6g}."
    )
    related = ((*at, "import_limit"),) if country.import_limit is not None else ()
    return Problem("error", message, (*at, "price_limit"), ((*at, "price_limit"), *related))

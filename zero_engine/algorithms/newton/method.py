"""Find a stationary point, try to refute it, and then prove it. A refuted point leads on through best responses."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.algorithms.newton.conflicts import require_common_profile
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.runs.results import AGREES, NO_GAIN, PROVED, Outcome
from zero_engine.search.general import GeneralSearch, NotFound, Unproved, Verdict
from zero_engine.search.nearest import Candidate
from zero_engine.search.stationary.conditions import Conditions
from zero_engine.search.stationary.guesses import Guesses
from zero_engine.search.stationary.newton import Guess, find_stationary
from zero_engine.tolerances.stationary import SAME_POINT

_STARTS = 12
_ROUNDS = 6
"""How often a start is followed by a round of best responses."""
_PATIENCE = 30.0
"""Without a time limit, no new start is made after this many seconds."""
_STARTS_BEFORE_MIXING = 3
_PATIENCE_BEFORE_MIXING = 2.0
"""These hold instead if another algorithm will take over."""


def newton(game: GraphGame, search: GeneralSearch) -> Verdict:
    """One pure equilibrium, which is variational if there are shared constraints and shadow prices support it."""
    run = _Run(game, search)
    for number, guess in enumerate(run.starts()):
        run.follow(guess)
        if search.found:
            return Verdict(True)
        if number == 0 and not search.shortlist.candidates:
            require_common_profile(game, guess.unknowns[: game.graph.inputs], search.clock)
    count = len(run.refuted)
    if not count:
        raise NotFound("Newton's method reached no stationary point")
    raise NotFound(f"Newton's method reached {count} stationary point{'s' * (count > 1)}, {run.objection}")


class _Run:
    def __init__(self, game: GraphGame, search: GeneralSearch) -> None:
        self._game = game
        self._search = search
        self._conditions = Conditions(game)
        self._guesses = Guesses(self._conditions, search.rng, search.clock)
        self.refuted: list[Vector] = []
        self.objection = "where a player can do better"
        """Why the stationary points were refused."""
        self._left: list[Vector] = []
        """The points from which a round of best responses has set out."""

    def starts(self) -> Iterator[Guess]:
        """The first guess, and then random ones."""
        clock = self._search.clock
        starts = _STARTS
        patience = _PATIENCE if np.isinf(clock.remaining) else np.inf
        if self._search.successor is not None:
            starts = _STARTS_BEFORE_MIXING
            patience = min(_PATIENCE_BEFORE_MIXING, clock.remaining / 4)
        yield self._guesses.first()
        for _ in range(starts - 1):
            if clock.elapsed > patience:
                return
            if (guess := self._guesses.drawn()) is None:
                return
            yield guess

    def follow(self, guess: Guess) -> None:
        """Take turns between Newton's method and best responses, until an equilibrium is certified or they repeat."""
        game, search = self._game, self._search
        inputs = guess.unknowns[: game.graph.inputs]
        for _ in range(_ROUNDS):
            search.report(step=True)
            ending = find_stationary(self._conditions, guess, search.clock)
            reached = ending.unknowns[: game.graph.inputs]
            if ending.stationary and not _is_among(reached, self.refuted):
                outcome = self._examine(reached, self._shadow_prices(ending.unknowns))
                if outcome.is_equilibrium:
                    return
                self.refuted.append(reached)
                if not outcome.is_feasible:
                    self.objection = _objection(outcome, game)
                inputs = self._with_best_deviation(reached, outcome)
            elif self._is_defined(priced := np.append(inputs[: game.size], reached[game.size :])):
                inputs = priced
            if _is_among(inputs, self._left):
                break
            self._left.append(inputs)
            inputs = self._after_responses(inputs)
            if (near := self._guesses.near(inputs)) is None:
                break
            guess = near
        # Best responses may rest where the optimality conditions fail, as at a cusp. If not, this may be the nearest.
        if self._is_defined(inputs) and not _is_among(inputs, self.refuted):
            self._examine(inputs, None)

    def _shadow_prices(self, unknowns: Vector) -> Vector | None:
        """The multipliers of the shared rows. They price nothing if an integer could move."""
        conditions = self._conditions
        shared = len(self._game.common.names)
        if not shared or (conditions.integer & (conditions.lower < conditions.upper)).any():
            return None
        return unknowns[conditions.multipliers][-shared:]

    def _examine(self, inputs: Vector, shadow_prices: Vector | None) -> Outcome:
        """The certificate of a profile. The proof is run only if trial points do not refute it."""
        search = self._search
        belief = self._game.pure_belief(inputs)
        outcome = search.screen(belief.profile, belief.prices)
        if outcome.is_unproved:
            outcome = search.examine(belief.profile, belief.prices, shadow_prices)
            if shadow_prices is not None and not outcome.is_feasible:  # without concavity, no prices may support it
                outcome = search.examine(belief.profile, belief.prices)
        if outcome.is_unproved:
            raise Unproved
        for check in outcome.certificate:
            if check.name == AGREES and not check.passed:
                raise NotFound(f"Zero compiled this game wrongly. {check.detail} Please report this, with its file")
        self._remember(belief, outcome)
        return outcome

    def _remember(self, belief: Belief, outcome: Outcome) -> None:
        shortlist = self._search.shortlist
        if outcome.is_feasible and shortlist.improved_by(outcome.largest_regret):
            shortlist.add(Candidate(outcome.largest_regret, belief.profile, belief.prices, None))

    def _with_best_deviation(self, inputs: Vector, outcome: Outcome) -> Vector:
        """The inputs after the player whose regret most exceeds its allowance has deviated."""
        player = int(np.argmax([(each.regret or 0.0) / each.allowed_regret for each in outcome.players]))
        response = outcome.players[player].best_response
        return inputs if response is None else self._moved(inputs, player, np.array(response))

    def _after_responses(self, inputs: Vector) -> Vector:
        """The inputs after each player in turn has moved to the best strategy that a local search finds."""
        for player in range(len(self._game.players)):
            self._search.clock.check()
            inputs = self._moved(inputs, player, self._game.local_response(player, inputs, self._search.clock))
        return inputs

    def _moved(self, inputs: Vector, player: int, strategy: Vector) -> Vector:
        """The inputs with this strategy, unless that leaves a rival's formula undefined."""
        moved = inputs.copy()
        moved[self._game.slices[player]] = strategy
        return moved if self._is_defined(moved) else inputs

    def _is_defined(self, inputs: Vector) -> bool:
        return bool(np.isfinite(self._game.graph.at(inputs)[self._game.checked]).all())


def _objection(outcome: Outcome, game: GraphGame) -> str:
    """Why a stationary point is not even feasible. Only the numeraire's market is no part of the conditions."""
    detail = next(each.detail for each in outcome.certificate if not each.passed and each.name not in (NO_GAIN, PROVED))
    numeraire = any(market.numeraire for market in game.model.markets)
    advice = ". The numeraire's market clears only if all income is spent, so check the budgets" * numeraire
    return f"which the certificate refused. {detail.removesuffix('.')}{advice}"


def _is_among(point: Vector, others: list[Vector]) -> bool:
    return any(np.allclose(point, other, rtol=SAME_POINT, atol=0.0) for other in others)

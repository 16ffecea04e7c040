"""Find a stationary point, try to refute it, and then prove it. A refuted point leads on through best responses."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.runs.results import Outcome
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


def newton(game: GraphGame, search: GeneralSearch) -> Verdict:
    """One pure equilibrium, which is variational if there are shared constraints and shadow prices support it."""
    run = _Run(game, search)
    for guess in run.starts():
        if run.follow(guess):
            return Verdict(True)
    refuted = len(run.refuted)
    points = f"{refuted} stationary point{'s' * (refuted != 1)}, where a player can do better"
    raise NotFound(f"Newton's method reached {points if refuted else 'no stationary point'}")


class _Run:
    def __init__(self, game: GraphGame, search: GeneralSearch) -> None:
        self._game = game
        self._search = search
        self._conditions = Conditions(game)
        self._guesses = Guesses(self._conditions, search.rng, search.clock)
        self.refuted: list[Vector] = []
        self._left: list[Vector] = []
        """The points from which a round of best responses has set out."""

    def starts(self) -> Iterator[Guess]:
        """The first guess, and then random ones."""
        clock = self._search.clock
        yield self._guesses.first()
        for _ in range(_STARTS - 1):
            if np.isinf(clock.remaining) and clock.elapsed > _PATIENCE:
                return
            if (guess := self._guesses.drawn()) is None:
                return
            yield guess

    def follow(self, guess: Guess) -> bool:
        """Take turns between Newton's method and best responses. True once an equilibrium is certified."""
        count = self._game.graph.inputs
        inputs = guess.unknowns[:count]
        for _ in range(_ROUNDS):
            self._search.report(step=True)
            ending = find_stationary(self._conditions, guess, self._search.clock)
            reached = ending.unknowns[:count]
            if ending.stationary and not _is_among(reached, self.refuted):
                outcome = self._examine(ending.unknowns)
                if outcome.is_equilibrium:
                    return True
                self.refuted.append(reached)
                inputs = self._with_best_deviation(reached, outcome)
            elif self._game.model.markets:
                inputs = np.append(inputs[: self._game.size], reached[self._game.size :])
            if _is_among(inputs, self._left):
                return False
            self._left.append(inputs)
            inputs = self._after_responses(inputs)
            if (near := self._guesses.near(inputs)) is None:
                return False
            guess = near
        return False

    def _examine(self, unknowns: Vector) -> Outcome:
        """The certificate of a stationary point. The proof is run only if trial points do not refute it."""
        game, search = self._game, self._search
        belief = game.pure_belief(unknowns[: game.graph.inputs])
        outcome = search.screen(belief.profile, belief.prices)
        if outcome.is_unproved:
            shared = len(game.common.names)
            priced = shared and not (self._conditions.integer & (self._conditions.lower < self._conditions.upper)).any()
            shadow_prices = unknowns[self._conditions.multipliers][-shared:] if priced else None
            outcome = search.examine(belief.profile, belief.prices, shadow_prices)
            if priced and not outcome.is_feasible:  # without concavity, an equilibrium may have no supporting prices
                outcome = search.examine(belief.profile, belief.prices)
        if outcome.is_unproved:
            raise Unproved
        if outcome.is_feasible and search.shortlist.improved_by(outcome.largest_regret):
            search.shortlist.add(Candidate(outcome.largest_regret, belief.profile, belief.prices, None))
        return outcome

    def _with_best_deviation(self, inputs: Vector, outcome: Outcome) -> Vector:
        """The inputs after the player with the largest regret has deviated."""
        player = int(np.argmax([each.regret or 0.0 for each in outcome.players]))
        response = outcome.players[player].best_response
        moved = inputs.copy()
        if response is not None:
            moved[self._game.slices[player]] = response
        return moved

    def _after_responses(self, inputs: Vector) -> Vector:
        """The inputs after each player in turn has moved to the best strategy that a local search finds."""
        game = self._game
        for player, own in enumerate(game.slices):
            moved = inputs.copy()
            moved[own] = game.local_response(player, inputs, self._search.clock)
            if not np.isnan(game.graph.at(moved)[game.checked]).any():  # else it leaves a rival's formula undefined
                inputs = moved
        return inputs


def _is_among(point: Vector, others: list[Vector]) -> bool:
    return any(np.allclose(point, other, rtol=SAME_POINT, atol=0.0) for other in others)

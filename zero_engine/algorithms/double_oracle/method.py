"""The double oracle method: sampled generation for payoffs that depend on more than the players' means.

1. Solve the finite game over a few strategies of each player, which is a table of the real payoffs.
2. Merge and polish that equilibrium, since a sample can only surround a continuous strategy.
3. Search each player's whole set for a better response, to the polished profile and to the table's own.
4. If none is found, have the certificate prove that. Otherwise add the responses, and repeat.

It ends in a finite game. With continuous variables the regrets tend to 0 if the sets are bounded and the payoffs are
continuous, but they may do so slowly, so a failure proves nothing.

Source: Kroupa and Votroubek, "Multiple oracle algorithm to solve continuous games".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from zero_engine.algorithms.double_oracle.polishing import merged, polished
from zero_engine.algorithms.double_oracle.sample import Sample
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.expressions.minimise import improve
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.search.general import GeneralSearch, NotFound, Unproved, Verdict
from zero_engine.search.nearest import Candidate
from zero_engine.search.stationary.conditions import Conditions
from zero_engine.search.stationary.guesses import Guesses
from zero_engine.strategy_sets.base import Mixture
from zero_engine.tolerances.judge import SEARCH_MARGIN, TRACE

_FIRST_DRAWS = 24
_CLOUDS_PASSED_OVER = 4
"""So many good profiles with nearly equal points are passed over, since a polished one may soon follow."""
_PATIENCE = 20.0
"""Without a time limit, a game with a continuous variable is given up after this many seconds."""


def double_oracle(game: GraphGame, search: GeneralSearch) -> Verdict:
    """One equilibrium of two players, which may be mixed."""
    run = _Run(game, search)
    clock = search.clock
    patience = _PATIENCE if run.continuous and np.isinf(clock.remaining) else np.inf
    started = clock.elapsed
    while run.step() and not search.found and clock.elapsed - started < patience:
        pass
    if search.found:
        return Verdict(True)
    raise NotFound(f"The double oracle method found no mixed equilibrium in {run.rounds} round{'s' * (run.rounds > 1)}")


class _Run:
    def __init__(self, game: GraphGame, search: GeneralSearch) -> None:
        self._game = game
        self._search = search
        self._sample = Sample(game, search)
        self._grown = False
        self._clouds = 0
        self.continuous = bool(game.precisions.any())
        self.rounds = 0
        for x in self._first_profiles():
            for player, own in enumerate(game.slices):
                self._sample.add(player, x[own])

    def _first_profiles(self) -> Iterator[Vector]:
        """Random profiles at the game's own scale. They may miss constraints, so some feasible ones are added."""
        game, clock = self._game, self._search.clock
        guesses = Guesses(Conditions(game), self._search.rng, clock)
        first = guesses.first().unknowns[: game.size]
        yield first
        yield np.concatenate([game.local_response(player, first, clock) for player in range(len(game.sets))])
        yield np.concatenate([strategies.best_response(np.zeros(strategies.size), clock).x for strategies in game.sets])
        for _ in range(_FIRST_DRAWS):
            if (guess := guesses.drawn()) is not None:
                yield guess.unknowns[: game.size]

    def step(self) -> bool:
        """Solve the table, and try each form of its equilibrium. False if that gives no new strategy."""
        self._grown = False
        self.rounds += 1
        message = f"Solved the table of {self._sample.size} strategies"
        profile = self._sample.solve()
        plain = self._merged(profile) if self.continuous else profile
        cloudy = _count(plain) < _count(profile)
        exact = polished(self._game, plain, self._search) if self.continuous else None
        tidy = exact or (plain if cloudy else None)
        regrets: list[float] = []
        if tidy and self._is_playable(tidy):
            for player, mixture in enumerate(tidy):
                for point in mixture.points:
                    self._grown |= self._sample.add(player, point)
            regrets = self._try(tidy)
        if not self._search.found:
            regrets = self._try(profile, cloudy)
        self._search.report(message, step=True, regrets=tuple(regrets))
        return self._grown

    def _merged(self, profile: Sequence[Mixture]) -> list[Mixture]:
        objectives = self._game.objectives_against(Belief.of(profile))
        players = zip(profile, self._game.sets, objectives, strict=True)
        return [merged(*player, self._search.options.tolerance) for player in players]

    def _is_playable(self, profile: Sequence[Mixture]) -> bool:
        game = self._game
        pairs = zip(game.sets, profile, strict=True)
        if any(strategies.violation(point) for strategies, mixture in pairs for point in mixture.points):
            return False
        draws = np.array([x for _, x in Belief.of(profile).pure_profiles()])
        return bool(np.isfinite(game.graph.at(draws.T)[game.checked]).all())

    def _try(self, profile: Sequence[Mixture], cloudy: bool = False) -> list[float]:
        """Add the better responses that a local search finds, or else run the certificate. Returns the regrets."""
        game, search = self._game, self._search
        belief = Belief.of(profile)
        sets = game.strategies_against(belief)
        regrets = []
        shares = []
        for player, objective in enumerate(game.objectives_against(belief)):
            known = self._sample.points[player]
            start = known[np.nan_to_num(objective.values(known), nan=np.inf).argmin()]
            response, _ = improve(sets[player].program(objective.graph), start, search.clock, descents=2)
            regrets.append(max(objective.regret(profile[player], response), 0.0))
            shares.append(regrets[-1] / objective.allowance(search.options.tolerance, profile[player], response))
            if shares[-1] > TRACE:
                self._grown |= self._sample.add(player, response)
        if max(shares) <= (SEARCH_MARGIN if self._grown else 1.0):
            self._clouds += cloudy
            if not (cloudy and self._grown and self._clouds <= _CLOUDS_PASSED_OVER):
                regrets = self._prove(profile)
        if search.shortlist.improved_by(max(regrets)):
            search.shortlist.add(Candidate(max(regrets), profile, None, None))
        return regrets

    def _prove(self, profile: Sequence[Mixture]) -> list[float]:
        """Run the certificate, and add the global best responses that it finds. Returns the regrets."""
        search = self._search
        search.screen(profile)  # so that Stop keeps the candidate
        outcome = search.examine(profile)
        if outcome.is_unproved:
            raise Unproved
        for index, player in enumerate(outcome.players):
            if player.best_response is not None:
                self._grown |= self._sample.add(index, np.array(player.best_response))
        return [np.inf if player.regret is None else player.regret for player in outcome.players]


def _count(profile: Sequence[Mixture]) -> int:
    return sum(len(mixture.points) for mixture in profile)

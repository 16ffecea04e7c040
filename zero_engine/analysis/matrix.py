"""A small integer game in normal form."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import zero_engine
from zero_engine.analysis.exact_payoffs import exact_payoffs, term_size
from zero_engine.analysis.rows import shared_rows_hold
from zero_engine.analysis.words import binary_flags, strategy_label
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, IntegerGame, NonlinearGame
from zero_engine.runs.options import Options
from zero_engine.runs.results import Outcome, Play
from zero_engine.tolerances import DEFAULT_REGRET
from zero_engine.tolerances.display import NEAR_TIE

MAX_PROFILES = 100_000


@dataclass(frozen=True, eq=False)
class PayoffMatrix:
    """``payoffs[i][s1, s2, ...]`` is the payoff of player i, in its own sense, when each plays that strategy."""

    game: IntegerGame
    strategies: tuple[tuple[tuple[float, ...], ...], ...]
    labels: tuple[tuple[str, ...], ...]
    payoffs: tuple[NDArray[np.float64], ...]

    def probabilities(self, outcome: Outcome) -> tuple[NDArray[np.float64], ...]:
        """For each player, the probability that the outcome gives to each of its strategies."""
        weights = []
        for strategies, player in zip(self.strategies, outcome.players, strict=True):
            points = np.array(strategies)
            weight = np.zeros(len(points))
            for play in player.support:
                weight[np.abs(points - play.x).sum(axis=1).argmin()] += play.probability
            weights.append(weight)
        return tuple(weights)

    def allowed(self, player: int | None = None) -> NDArray[np.bool_]:
        """For each profile, whether it keeps the shared constraints that bind the player, or by default all."""
        shape = self.payoffs[0].shape
        if not self.game.shared:
            return np.ones(shape, dtype=bool)
        profiles = [sum(choices, ()) for choices in itertools.product(*self.strategies)]
        binding = None if player is None else self.game.players[player].name
        return shared_rows_hold(self.game, profiles, binding).reshape(shape)

    def best_responses(self, player: int, tolerance: float = DEFAULT_REGRET) -> NDArray[np.bool_]:
        """For each profile, whether the certificate accepts the player's strategy as a best response to the others'."""
        allowed = self.allowed(player)
        regrets = np.where(allowed, self._regrets(player, allowed), math.inf)
        best = regrets == 0
        near = regrets <= tolerance + NEAR_TIE * term_size(self.game.players[player], self.strategies)
        # The judge decides near ties, the least regret first. Once it refuses one, the rest of that line goes too.
        refused: set[tuple[int, ...]] = set()
        for cell in sorted(map(tuple, np.argwhere(near & ~best).tolist()), key=regrets.__getitem__):
            others = cell[:player] + cell[player + 1 :]
            if others not in refused and self._accepts(player, cell, tolerance):
                best[cell] = True
            else:
                refused.add(others)
        return best

    def _regrets(self, player: int, allowed: NDArray[np.bool_]) -> NDArray[np.float64]:
        numerators, denominator = exact_payoffs(self.game, self.strategies)[player]
        gains = numerators if self.game.players[player].objective.sense == "max" else -numerators
        best = np.where(allowed, gains, np.array(gains.min(), dtype=object)).max(axis=player, keepdims=True)
        return ((best - gains) / denominator).astype(float)

    def _accepts(self, player: int, cell: tuple[int, ...], tolerance: float) -> bool:
        profile = [[Play(probability=1, x=each[at])] for each, at in zip(self.strategies, cell, strict=True)]
        judged = zero_engine.verify(self.game, profile, options=Options(tolerance=tolerance)).players[player]
        return judged.regret is not None and judged.regret <= judged.allowed_regret


def payoff_matrix(game: AnyGame | NonlinearGame, limit: int = 24) -> PayoffMatrix | None:
    """The normal form. None unless each player has from 1 to `limit` pure strategies, in 100,000 profiles at most.

    Profiles that break a shared constraint are listed too: `PayoffMatrix.allowed` tells them apart.
    """
    game = expand(game)
    if not isinstance(game, IntegerGame) or not game.players or not all(p.variables for p in game.players):
        return None
    strategies: list[tuple[tuple[float, ...], ...]] = []
    labels = []
    for index, player in enumerate(game.players):
        found = zero_engine.pure_strategies(game, index, limit)
        if not found or len(found) * math.prod(map(len, strategies)) > MAX_PROFILES:
            return None
        binary = all(binary_flags(game, index))
        # Sets of items read best with the first item first, and numbers in rising order.
        strategies.append(tuple(sorted(found, key=lambda x: (sum(x), [-v for v in x]) if binary else (0, list(x)))))
        names = [variable.name for variable in player.variables]
        labels.append(tuple(strategy_label(names, x, binary, None) for x in strategies[-1]))
    payoffs = tuple(each.rounded() for each in exact_payoffs(game, strategies))
    return PayoffMatrix(game, tuple(strategies), tuple(labels), payoffs)

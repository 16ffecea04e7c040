"""The finite game over each player's sampled strategies, as a table of the real payoffs."""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.expressions.grids import over_grid
from zero_engine.mathopt.expressions.restriction import compacted
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.search.general import GeneralSearch, NotFound
from zero_engine.search.mixed.bimatrix import bimatrix_equilibrium
from zero_engine.strategy_sets.base import Mixture
from zero_engine.tolerances.judge import LARGEST_EXACT

_PATIENCE = 25
"""The rounds for which an unplayed strategy with a continuous variable stays. Others stay for good."""

_MEMORY = 0.5
"""The weight of the old prior in the new one."""


class Sample:
    """`points` has each player's strategies as rows."""

    def __init__(self, game: GraphGame, search: GeneralSearch) -> None:
        self._game = game
        self._search = search
        self._graph = compacted(game.graph.with_outputs(game.graph.outputs.take(game.objectives)))
        self.points = [np.zeros((0, strategies.size)) for strategies in game.sets]
        self._prior = [np.zeros(0) for _ in game.sets]
        self._idle = [np.zeros(0) for _ in game.sets]

    @property
    def size(self) -> int:
        """The number of strategies."""
        return sum(map(len, self.points))

    def add(self, player: int, point: Vector) -> bool:
        """Add a strategy, unless it is known, infeasible or on its way to infinity."""
        points = self.points[player]
        if (points == point).all(axis=1).any() or not (np.abs(point) < LARGEST_EXACT).all():
            return False
        if self._game.sets[player].violation(point):
            return False
        self.points[player] = np.vstack([points, point + 0.0])
        self._prior[player] = np.append(self._prior[player], 0.0)
        self._idle[player] = np.append(self._idle[player], 0)
        return True

    def solve(self) -> list[Mixture]:
        """An equilibrium of the table. Its prior is a running mean of the earlier ones, which keeps it near them."""
        costs = self._costs()
        undefined = ~np.isfinite(costs.sum(axis=0))
        if undefined.all():
            raise NotFound("The double oracle method met no strategies at which all payoffs have a value")
        # Both players are made to shun a profile at which a payoff has no value.
        for table in costs:
            table[undefined] = table[~undefined].max() + (np.ptp(table[~undefined]) or 1.0)
        prior = [each if each.any() else np.full(len(each), 1 / len(each)) for each in self._prior]
        chances = bimatrix_equilibrium(costs, prior, self._search.rng, self._search.clock)
        if undefined[np.ix_(*(each > 0 for each in chances))].any():
            raise NotFound("The double oracle method was led to a profile at which a payoff has no value")
        profile = []
        for player, (points, played) in enumerate(zip(self.points, chances, strict=True)):
            profile.append(Mixture(played[played > 0], points[played > 0]))
            self._age(player, _MEMORY * prior[player] + (1 - _MEMORY) * played, played)
        return profile

    def _costs(self) -> Vector:
        """Each player's cost, with an axis a player after that."""
        values = np.hstack([values for values, _ in over_grid(self._graph, self.points, self._search.clock)])
        return (self._game.signs[:, None] * values).reshape(-1, *map(len, self.points))

    def _age(self, player: int, prior: Vector, played: Vector) -> None:
        """Keep the new prior, and drop the strategies that are long unplayed."""
        idle = np.where(played > 0, 0, self._idle[player] + 1)
        kept = (idle <= _PATIENCE) | (not self._game.sets[player].precisions().any())
        self.points[player] = self.points[player][kept]
        self._prior[player] = prior[kept]
        self._idle[player] = idle[kept]

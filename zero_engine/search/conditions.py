"""The optimality conditions of an integer game's continuous variables, as a game among convex programs."""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Indices, Sparse, Vector, assemble, entries
from zero_engine.mathopt.complementarity.quadratic import MarketClearing, NashGame, QuadraticProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.quadratic.convex_qp import without_singletons
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.strategy_sets.quadratic import linear_parts


class Conditions:
    """The game over its continuous variables, with the integers as in the profile x, or else at their lower bounds."""

    def __init__(self, game: NumericGame, x: Vector | None = None) -> None:
        self._game, self._fixed = game, np.zeros(game.size)
        self._regions: list[Polyhedron] = []
        self._curvatures: list[Sparse | None] = []
        self._linear: Vector = game.linear.copy()
        columns = []
        for start, strategies, part in zip(game.starts.tolist(), game.sets, linear_parts(game.sets), strict=False):
            own, region, Q = slice(start, start + part.size), part.relaxation(), strategies.quadratic
            free = np.flatnonzero(~part.integer)
            if len(free) < part.size:
                fixed = self._fixed[own] = np.where(part.integer, region.lower if x is None else x[own], 0.0)
                region = region.over(free, fixed)
                if Q is not None:
                    self._linear[own] += 2 * (Q @ fixed)
                    Q = Q[free][:, free]
            self._regions.append(without_singletons(region))
            self._curvatures.append(None if Q is None else 2 * Q)
            columns.append(start + free)
        self._linear += game.interaction @ self._fixed
        self._columns: Indices = np.concatenate(columns)
        self._starts = np.cumsum([0, *map(len, columns)])
        self._interaction: Sparse = game.interaction[self._columns][:, self._columns]

    def profile(self, z: Vector) -> Vector:
        """The game's profile at a solution of the LCP of `nash_game`."""
        x, game = self._fixed.copy(), self._game
        x[self._columns] = z[: len(self._columns)]
        return np.concatenate([each.rounded(x[own]) for each, own in zip(game.sets, game.slices, strict=True)])

    def nash_game(self, variational: bool) -> NashGame:
        """Shared rows are markets with one price each if `variational`, and else rows of each player that they bind."""
        markets, given = self._priced() if variational else (None, self._interaction)
        programs = []
        for player, (region, curvature) in enumerate(zip(self._regions, self._curvatures, strict=True)):
            own, others = slice(*self._starts[player : player + 2]), None
            if not variational:
                region, others = self._with_shared_rows(player, own)
            if region.size:
                programs.append(
                    QuadraticProgram(self._linear[self._columns[own]], region, curvature, given[own], others)
                )
        return NashGame(programs, markets)

    def _priced(self) -> tuple[MarketClearing | None, Sparse]:
        """The shared rows as markets, and the players' costs in terms of all variables and then the prices."""
        shared, size = self._game.shared, len(self._columns)
        if shared is None:
            return None, self._interaction
        region = shared.region.over(self._columns, self._fixed)
        signs = np.where(np.isfinite(region.row_upper), 1.0, -1.0)
        limits = np.where(signs > 0, region.row_upper, -region.row_lower)
        rows, columns, values = entries(region.matrix)
        values = values * signs[rows]
        supply = assemble((shared.size, size), [(rows, columns, -values)])
        charges = columns, size + rows, values * shared.binds[rows, self._game.owner[self._columns[columns]]]
        given = assemble((size, size + shared.size), [entries(self._interaction), charges])
        return MarketClearing(supply, -limits, region.row_lower == region.row_upper), given

    def _with_shared_rows(self, player: int, own: slice) -> tuple[Polyhedron, Sparse | None]:
        """The player's region with the shared rows that bind it, and the others' part of all its rows."""
        shared, region = self._game.shared, self._regions[player]
        if shared is None or not shared.binds[:, player].any():
            return region, None
        chosen = np.flatnonzero(shared.binds[:, player])
        joint = shared.region.over(self._columns, self._fixed)
        matrix = joint.matrix[chosen]
        rows, columns, values = entries(matrix)
        theirs = (columns < own.start) | (columns >= own.stop)
        block = region.rows + rows[theirs], columns[theirs], values[theirs]
        others = assemble((region.rows + len(chosen), len(self._columns)), [block])
        return region.with_rows(matrix[:, own], joint.row_lower[chosen], joint.row_upper[chosen]), others

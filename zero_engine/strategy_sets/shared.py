"""Constraints that several players share, and what they leave to one player given the others' choices."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector, assemble, entries, sums
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import Miss, RowRule
from zero_engine.strategy_sets.base import Restrictable, StrategySet


class SharedRows:
    """The rows of `region`, over all the game's variables. ``binds[row, player]`` says whom each restricts."""

    def __init__(self, region: Polyhedron, integer: Mask, binds: Mask, names: Sequence[str]) -> None:
        self.region, self.binds, self.names = region, binds, tuple(names)
        self.size = region.rows
        self.rule = RowRule(region, integer)
        self.equations: Mask = region.row_lower == region.row_upper
        self._entries = entries(region.matrix)

    def _whole(self, x: Vector) -> Vector:
        return np.where(self.rule.integer, np.round(x), x)

    def misses(self, x: Vector, prices: Vector | None = None) -> list[Miss]:
        """The rows that a pure profile misses, by the row rule."""
        x = self._whole(x)
        return [self.rule.row_miss(row, x) for row in self.rule.missed_rows(x)]

    def spare(self, x: Vector, prices: Vector | None = None) -> Vector:
        """What is left of each row, or 0 if that is within its allowance."""
        activity = self.region.matrix @ x
        spare = np.minimum(self.region.row_upper - activity, activity - self.region.row_lower)
        return np.where(spare > self.rule.room(x), spare, 0.0)

    def charges(self, shadow_prices: Vector, owner: Indices) -> Vector:
        """What a unit of each variable costs its `owner` at these prices of the rows that bind it."""
        rows, columns, values = self._entries
        signed = np.where(np.isfinite(self.region.row_upper), shadow_prices, -shadow_prices)
        return sums(columns, values * signed[rows] * self.binds[rows, owner[columns]], self.region.size)

    def restrict(self, strategies: StrategySet, player: int, start: int, x: Vector) -> StrategySet:
        """The strategies that keep the rows which bind the player, whose variables begin at `start` of the profile x.

        The others' part of x may be fractional. A row that x keeps by the row rule admits the player's own part.
        """
        if not isinstance(strategies, Restrictable):
            raise TypeError("only the players of an integer programming game can share constraints")
        base = strategies.rule.region
        integer = strategies.rule.integer
        rows, columns, values = self._entries
        mine = (columns >= start) & (columns < start + base.size)
        terms = values * x[columns]
        own, others = np.bincount(rows, terms * mine, self.size), np.bincount(rows, terms * ~mine, self.size)
        lower, upper = self.region.row_lower - others, self.region.row_upper - others
        kept = np.ones(self.size, dtype=bool)
        kept[self.rule.missed_rows(x)] = False
        lower, upper = np.where(kept, np.minimum(lower, own), lower), np.where(kept, np.maximum(upper, own), upper)
        counts = np.bincount(rows, mine, self.size)
        single = self.binds[:, player] & (counts == 1)
        general = np.flatnonzero(self.binds[:, player] & ((counts > 1) | ((counts == 0) & ~kept)))

        # A row with one variable of the player becomes a bound, so that a knapsack stays one.
        chosen = mine & single[rows]
        row, column, value = rows[chosen], columns[chosen] - start, values[chosen]
        room = self.rule.room(x)[row] * integer[column]
        ends = np.sort([(lower[row] - room) / value, (upper[row] + room) / value], axis=0)
        ends = np.where(integer[column], [np.ceil(ends[0]), np.floor(ends[1])], ends)
        low, high = base.lower.copy(), base.upper.copy()
        np.maximum.at(low, column, ends[0])
        np.minimum.at(high, column, ends[1])
        if (low > high).any() and kept[row].all():
            crossed = (low > high) & ~integer
            low[crossed] = high[crossed] = np.clip(x[start : start + base.size], base.lower, base.upper)[crossed]
        region = base.with_bounds(low, high)
        if len(general):
            chosen = mine & np.isin(rows, general)
            block = np.searchsorted(general, rows[chosen]), columns[chosen] - start, values[chosen]
            region = region.with_rows(assemble((len(general), base.size), [block]), lower[general], upper[general])
        return strategies.within(region, [self.names[row] for row in general])

"""A game whose strategies are listed, and its payoffs over a block of profiles."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from zero_engine.algorithms.enumeration.listing import Listing
from zero_engine.mathopt.arrays import Indices, Mask, Vector, entries
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.judge import LAST_PLACES

_CHUNK = 1 << 14

Block = Sequence[Indices]
"""For each player, some rows of its list. The block holds every combination of them."""


def along(values: Vector, axes: Sequence[int], count: int) -> Vector:
    """Values over one or two players' strategies, in ascending order of player, shaped to add to a block's array."""
    shape = [1] * count
    for axis, length in zip(axes, values.shape, strict=True):
        shape[axis] = length
    return values.reshape(shape)


class TotalCost:
    """All players' costs together, without their constants, split into what one player decides and what two do."""

    def __init__(self, game: NumericGame, points: Sequence[Vector]) -> None:
        linear = game.linear + game.opponent.sum(axis=0)
        products = game.interaction.toarray()
        terms = game.opponent_products
        np.add.at(products, (terms.firsts, terms.seconds), terms.values)
        self.singles = [
            x @ linear[own] + ((x @ products[own, own]) * x).sum(axis=1)
            for x, own in zip(points, game.slices, strict=True)
        ]
        """For each player, the terms that it decides alone, at each of its strategies."""
        self.pairs = (products + products.T) * (game.owner[:, None] != game.owner)
        """The symmetric matrix of the rest, which is ``½ xᵀ·pairs·x``."""
        self._points, self._slices = points, game.slices

    def over(self, block: Block) -> Vector:
        """Its value at each profile of a block, with an axis a player."""
        count = len(block)
        points = [x[rows] for x, rows in zip(self._points, block, strict=True)]
        total = np.zeros([len(rows) for rows in block])
        for first, own in enumerate(self._slices):
            total += along(self.singles[first][block[first]], [first], count)
            for second in range(first + 1, count):
                matrix = self.pairs[own, self._slices[second]]
                if matrix.any():
                    total += along(points[first] @ matrix @ points[second].T, [first, second], count)
        return total


class Tables(Listing):
    """A bilinear game, whose costs over a block are sums of tables for one or two players."""

    def __init__(self, game: NumericGame, points: Sequence[Vector], clock: Clock) -> None:
        super().__init__(points)
        self.game = game
        self._clock = clock
        self.interaction: Vector = game.interaction.toarray()
        self.whole: Block = [np.arange(len(x)) for x in points]
        reach = np.concatenate([np.abs(x).max(axis=0) for x in points])
        self.errors: Vector = LAST_PLACES * (game.size + 4) * game.by_player(game.cost_sizes(reach) * reach)
        """For each player, more than the round-off of any regret, and than the certificate allows for it."""

    @cached_property
    def feasible(self) -> Mask:
        return self._keeps(np.ones(0 if self.game.shared is None else self.game.shared.size, dtype=bool))

    def regrets(self, player: int, allowed: float) -> tuple[Vector, Mask]:
        return self.regrets_within(self.whole, player, allowed)

    def regrets_within(self, block: Block, player: int, allowed: float) -> tuple[Vector, Mask]:
        """`regrets` at the profiles of a block, against the player's strategies in the block."""
        self._clock.check()
        costs = choices = self.own_costs(player, block)
        if (shared := self.game.shared) is not None:
            choices = np.where(self._keeps(shared.binds[:, player]), costs, np.inf)
        regrets = costs - choices.min(axis=player, keepdims=True)
        return regrets, regrets <= allowed + self.errors[player]

    def costs(self, x: Vector) -> Vector:
        return self.game.objectives(x, self.game.costs(x))

    def cheapest(self) -> Vector:
        return self.least(np.where(self.feasible, TotalCost(self.game, self.points).over(self.whole), np.inf))

    def own_costs(self, player: int, block: Block) -> Vector:
        """The part of a player's cost that it can change, at each profile of a block."""
        game, count, own = self.game, len(block), self.game.slices[player]
        mine = self.points[player][block[player]]
        total = np.zeros([len(rows) for rows in block])
        total += along(mine @ game.linear[own], [player], count)
        for other, theirs in enumerate(game.slices):
            if other != player and self.interaction[own, theirs].any():
                table = mine @ self.interaction[own, theirs] @ self.points[other][block[other]].T
                total += along(table if player < other else table.T, sorted([player, other]), count)
        return total

    def _keeps(self, rows: Mask) -> Mask:
        """For each profile of the whole game, whether it keeps these shared rows."""
        shared, shape = self.game.shared, self.shape
        kept = np.ones(math.prod(shape), dtype=bool)
        if shared is None or not rows.any():
            return kept.reshape(shape)
        region, chosen = shared.region, np.flatnonzero(rows)
        sides = region.row_lower[chosen], region.row_upper[chosen]
        rule = RowRule(Polyhedron(region.matrix[chosen], *sides, region.lower, region.upper), shared.rule.integer)
        for start in range(0, len(kept), _CHUNK):
            self._clock.check()
            cells = np.unravel_index(np.arange(start, min(start + _CHUNK, len(kept))), shape)
            profiles = np.hstack([x[cell] for x, cell in zip(self.points, cells, strict=True)])
            kept[start : start + _CHUNK] = rule.rows_hold_at(profiles)
        return kept.reshape(shape)

    def halves(self, block: Block) -> list[Block]:
        """The block split on the variable whose range does most to the others' costs."""
        game, influence = self.game, np.zeros(self.game.size)
        for own, x, rows in zip(game.slices, self.points, block, strict=True):
            influence[own] = np.ptp(x[rows], axis=0)
        _, columns, values = entries(game.interaction)
        influence *= np.bincount(columns, np.abs(values), game.size)
        if influence.any():
            column = int(influence.argmax())
            player = int(game.owner[column])
            values = self.points[player][block[player], column - game.starts[player]]
            low = values <= (values.min() + values.max()) / 2
        else:
            player = int(np.argmax([len(rows) for rows in block]))
            low = np.arange(len(block[player])) < len(block[player]) // 2
        return [[*block[:player], block[player][side], *block[player + 1 :]] for side in (~low, low)]

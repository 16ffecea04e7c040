"""Searching the profiles of long lists, by splitting them into blocks and striking out what cannot count."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from zero_engine.algorithms.enumeration.tables import Block, Tables, TotalCost
from zero_engine.mathopt.arrays import Vector
from zero_engine.runs.clock import Clock

_LEAF = 20_000
"""A block of so few profiles is evaluated all at once."""


def profiles_in(block: Block) -> int:
    """The number of profiles of a block."""
    return math.prod(len(rows) for rows in block)


def _cost_windows(points: Vector, quadratic: bool, margin: float) -> tuple[Vector, Vector]:
    """For each strategy and variable, the costs of that variable at which no step of one in it gains."""
    size = points.shape[1] - quadratic
    products = points[:, -1] if quadratic else np.zeros(len(points))
    least, most = np.full(points.shape, -np.inf), np.full(points.shape, np.inf)
    for column in range(size):
        order = np.lexsort([points[:, column], *(points[:, k] for k in range(size) if k != column)])
        steps = np.diff(points[order, :size], axis=0)
        adjacent = (steps == (np.arange(size) == column)).all(axis=1)
        below, above = order[:-1][adjacent], order[1:][adjacent]
        rise = products[above] - products[below]
        least[below, column], most[above, column] = -rise - margin, -rise + margin
    return least, most


class Pruner:
    """Strikes out each strategy from which its player gains more than its `margin` anywhere in a block."""

    def __init__(self, tables: Tables, margins: Vector, clock: Clock) -> None:
        self._tables, self._margins, self._clock = tables, margins, clock
        self._windows = []
        for x, strategies, margin in zip(tables.points, tables.game.sets, margins.tolist(), strict=True):
            clock.check()
            self._windows.append(_cost_windows(x, strategies.quadratic is not None, margin))

    def leaves(self) -> Iterator[Block]:
        """Small blocks that hold every equilibrium."""
        pending = [self._tables.whole]
        while pending:
            block = self._pruned(pending.pop())
            if profiles_in(block) > _LEAF:
                pending += self._tables.halves(block)
            elif profiles_in(block):
                yield block

    def _pruned(self, block: Block) -> Block:
        block, before = list(block), math.inf
        while 0 < profiles_in(block) < 0.7 * before:
            before = profiles_in(block)
            for player in range(len(block)):
                self._clock.check()
                block[player] = self._survivors(player, block)
                if not len(block[player]):
                    break
        return block

    def _survivors(self, player: int, block: Block) -> np.ndarray:
        tables, game, rows = self._tables, self._tables.game, block[player]
        own = game.slices[player]
        low, high = game.linear[own].copy(), game.linear[own].copy()
        for other, theirs in enumerate(game.slices):
            if other != player:
                effects = tables.interaction[own, theirs] @ tables.points[other][block[other]].T
                low, high = low + effects.min(axis=1), high + effects.max(axis=1)
        least, most = self._windows[player]
        rows = rows[((least[rows] <= high) & (most[rows] >= low)).all(axis=1)]
        if len(rows) < 2:
            return rows
        # The least gain from the best response to the middle costs, over all costs between low and high.
        points, middle = tables.points[player][rows], (low + high) / 2
        moves = points - points[(points @ middle).argmin()]
        return rows[moves @ middle - np.abs(moves) @ (high - middle) <= self._margins[player]]


def least_total(tables: Tables, total: TotalCost, clock: Clock) -> list[int]:
    """The rows of the profile at which the total cost is least.

    Around the centre m of a block, ``½ xᵀPx = x·Pm - ½ mᵀPm + ½ (x - m)ᵀP(x - m)``. Each player minimises its share
    of the linear part alone, and the last term is bounded by the block's radius.
    """
    slices, margin = tables.game.slices, float(tables.errors.sum())
    best, value = [0] * len(slices), math.inf
    pending = [tables.whole]
    while pending:
        clock.check()
        block = pending.pop()
        points = [x[rows] for x, rows in zip(tables.points, block, strict=True)]
        low, high = (np.concatenate([end(x, axis=0) for x in points]) for end in (np.min, np.max))
        centre, radius = (low + high) / 2, (high - low) / 2
        slope = total.pairs @ centre
        shares = [total.singles[k][block[k]] + points[k] @ slope[own] for k, own in enumerate(slices)]
        bound = sum(share.min() for share in shares)
        bound -= (centre @ slope + radius @ np.abs(total.pairs) @ radius) / 2
        leaf = profiles_in(block) <= _LEAF
        probe = block if leaf else [rows[[share.argmin()]] for rows, share in zip(block, shares, strict=True)]
        values = total.over(probe)
        if values.min() < value:
            cell = np.unravel_index(values.argmin(), values.shape)
            best, value = [int(rows[k]) for rows, k in zip(probe, cell, strict=True)], float(values.min())
        if leaf or bound >= value - margin:
            continue
        block = [rows[share - share.min() <= value - bound + margin] for rows, share in zip(block, shares, strict=True)]
        pending += tables.halves(block) if profiles_in(block) > _LEAF else [block]
    return best

"""Exchange inequalities: a knapsack player never passes up a profitable exchange of a few items.

A *move* takes an item that is left, or drops one that is held. Its gain depends on the others' choices, so each move
comes with a least gain, and with the event that it is available at that gain or more. If some moves on distinct items
add no weight in total and gain something, then not all of their events occur at an equilibrium. With two moves this
is the swap inequality.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.integer.branch_and_cut import Row
from zero_engine.tolerances import pure as tolerances

_MOST_ROWS = 15
_FILLERS = 2
"""The most sure moves that complete an exchange."""


class _Bundles(NamedTuple):
    """Sets of moves, lightest first, of which each gains more than any lighter one."""

    weights: Vector
    gains: Vector
    moves: Indices


def _frontier(weights: Vector, gains: Vector, moves: Indices) -> _Bundles:
    order = np.lexsort((-gains, weights))
    best = np.maximum.accumulate(gains[order])
    order = order[np.concatenate([[True], best[1:] > best[:-1]])]
    return _Bundles(weights[order], gains[order], moves[order])


class Exchanges:
    """Separates exchange inequalities for one player.

    `columns`, `gains` and `real` have a row for dropping each item and then one for taking each, and an entry for each
    choice of the others. Moves are numbered along the flattened rows; the last number stands for no move.
    """

    def __init__(self, columns: Indices, gains: Vector, real: Mask, weights: Vector) -> None:
        order = np.argsort(np.where(real, -gains, np.inf), axis=1, kind="stable")
        self._columns, self._real = np.take_along_axis(columns, order, 1), np.take_along_axis(real, order, 1)
        gains = np.take_along_axis(gains, order, 1)
        self._width = gains.shape[1]
        self._gains = np.append(gains, 0.0)
        self._weights = np.append(np.repeat(np.concatenate([-weights, weights]), self._width), 0.0)
        self._items = np.append(np.repeat(np.tile(np.arange(len(weights)), 2), self._width), -1)
        self._none = gains.size
        self._choices = [
            (row_columns[row_real].tolist(), row_gains[row_real].tolist())
            for row_columns, row_gains, row_real in zip(self._columns, gains, self._real, strict=True)
        ]

    def separate(self, x: Vector, margin: float) -> list[Row]:
        """Violated rows of exchanges that gain more than `margin`: up to two uncertain moves and a few sure ones."""
        shares = x[self._columns] * self._real
        masses, present = shares.cumsum(axis=1).ravel(), (shares > tolerances.PRESENT_MOVE).ravel()
        sure = np.append(np.flatnonzero(present & (masses >= tolerances.SURE_MOVE)), self._none)
        open_ = np.append(
            np.flatnonzero(present & (masses < tolerances.SURE_MOVE) & (masses > tolerances.WORTH_AN_EXCHANGE)),
            self._none,
        )
        masses = np.append(masses, 1.0)
        weights, gains, items = self._weights[open_], self._gains[open_], self._items[open_]
        excess = masses[open_, None] + masses[open_] - 1
        first, second = np.nonzero(
            np.triu(excess > tolerances.WORTH_AN_EXCHANGE) & ((items[:, None] != items) | (items < 0))
        )
        room, gain = -(weights[first] + weights[second]), gains[first] + gains[second]
        excess = excess[first, second]

        # The fewest further moves that make each pair a profitable exchange.
        fillers = np.full((len(first), _FILLERS), self._none)
        needed = np.where((room >= 0) & (gain > margin), 0, -1)
        singles = bundles = _frontier(self._weights[sure], self._gains[sure], sure[:, None])
        for count in range(1, _FILLERS + 1):
            if count > 1:
                bundles = self._extended(bundles, singles)
            best = np.searchsorted(bundles.weights, room, side="right") - 1
            works = (needed < 0) & (best >= 0) & (gain + bundles.gains[best] > margin)
            fillers[works, :count], needed[works] = bundles.moves[best[works]], count

        found = np.flatnonzero(needed >= 0)
        rows: list[Row] = []
        used: set[int] = set()
        found = found[np.argsort(-excess[found] / np.sqrt(2.0 + needed[found]), kind="stable")]
        for k, a, b in zip(found.tolist(), open_[first[found]].tolist(), open_[second[found]].tolist(), strict=True):
            pair = {a // self._width, b // self._width} - {len(self._choices)}
            if not pair or not pair <= used:
                row = self._row([move for move in (a, b, *fillers[k].tolist()) if move != self._none], margin)
                if row is not None:
                    rows.append(row)
                    used |= pair
                    if len(rows) == _MOST_ROWS:
                        break
        return rows

    def _extended(self, bundles: _Bundles, singles: _Bundles) -> _Bundles:
        items = self._items[singles.moves[:, 0]]
        clash = (self._items[bundles.moves][:, :, None] == items).any(axis=1) & (items >= 0)
        old, new = np.nonzero(~clash)
        moves = np.hstack([bundles.moves[old], singles.moves[new]])
        if not len(moves):
            return bundles._replace(moves=np.column_stack([bundles.moves, np.full(len(bundles.moves), self._none)]))
        return _frontier(bundles.weights[old] + singles.weights[new], bundles.gains[old] + singles.gains[new], moves)

    def _row(self, moves: list[int], margin: float) -> Row | None:
        """The inequality, with the exchange's spare gain spent on widening the events."""
        places = [divmod(move, self._width) for move in moves]
        if len({row % (len(self._choices) // 2) for row, _ in places}) < len(moves):
            return None
        spare = sum(self._choices[row][1][level] for row, level in places) - margin
        columns: list[int] = []
        for row, level in places:
            row_columns, gains = self._choices[row]
            while level + 1 < len(gains) and gains[level] - gains[level + 1] < spare:
                spare -= gains[level] - gains[level + 1]
                level += 1
            columns += row_columns[: level + 1]
        return Row(np.array(columns), np.ones(len(columns)), len(moves) - 1.0)

"""Exact dynamic programming for an integer program with one inequality."""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.integer.tightening import whole_row
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.tolerances.judge import LARGEST_EXACT
from zero_engine.tolerances.linear import KNAPSACK_BOUND

_MOST_CELLS = 8_000_000
"""The largest table, in floats."""

_USUAL_ROOM = 30_000
"""With a larger capacity, a list of packings is likely to be much shorter than the table."""

_MOST_STATES = 300_000
"""The longest such list. A problem that fits neither is left to branch and bound."""

_WIDEST_RANGE = 1_000_000


def pack(profits: Vector, weights: np.ndarray, capacity: int) -> Mask | None:
    """The most profitable items that fit, or None if that takes too much memory. Weights are whole and >= 0.

    Items whose reduced profit exceeds the gap between the greedy and the fractional solution are decided at once,
    which leaves a small core for dynamic programming.
    """
    chosen = (profits > 0) & (weights <= capacity)
    items = np.flatnonzero(chosen & (weights > 0))
    p, w = profits[items], weights[items]
    order = np.argsort(-p / w, kind="stable")
    items, p, w = items[order], p[order], w[order]
    filled = np.cumsum(w)
    split = int(np.searchsorted(filled, capacity, side="right"))
    if split == len(items):
        return chosen
    rate = p[split] / w[split]
    room = capacity - int(filled[split - 1])
    gap = rate * room
    for profit, weight in zip(p[split + 1 :].tolist(), w[split + 1 :].tolist(), strict=True):
        if weight <= room:
            room, gap = room - weight, gap - profit
    reduced, margin = p - rate * w, gap + KNAPSACK_BOUND * rate * capacity
    taken = reduced > margin
    core = np.flatnonzero(np.abs(reduced) <= margin)
    room = capacity - int(w[taken].sum())
    problem = p[core].tolist(), w[core].tolist(), room
    fits_a_table = (len(core) + 1) * (room + 1) <= _MOST_CELLS
    packed = None if fits_a_table and room <= _USUAL_ROOM else _by_frontier(*problem)
    if packed is None and fits_a_table:
        packed = _by_table(*problem)
    if packed is None:
        return None
    taken[core[packed]] = True
    chosen[items] = taken
    return chosen


def _by_table(profits: list[float], weights: list[int], room: int) -> list[int]:
    """The items to pack, from the best profit for every capacity."""
    table = np.empty((len(profits) + 1, room + 1))
    table[0] = 0
    for step, (profit, weight) in enumerate(zip(profits, weights, strict=True)):
        before, after = table[step], table[step + 1]
        after[:weight] = before[:weight]
        if weight <= room:
            np.maximum(before[weight:], before[: room + 1 - weight] + profit, out=after[weight:])
    packed = []
    for step in reversed(range(len(profits))):
        if table[step + 1, room] > table[step, room]:
            packed.append(step)
            room -= weights[step]
    return packed


def _by_frontier(profits: list[float], weights: list[int], room: int) -> list[int] | None:
    """The same from the packings that earn more than every lighter one (Nemhauser and Ullmann), unless they are many.

    Their number does not grow with the unit of weight, so this suits prices in cents.
    """
    loads, earnings, states = np.zeros(1, dtype=np.int64), np.zeros(1), 0
    steps = []
    for profit, weight in zip(profits, weights, strict=True):
        count, fitting = len(loads), np.searchsorted(loads, room - weight, side="right")
        loads = np.concatenate([loads, loads[:fitting] + weight])
        earnings = np.concatenate([earnings, earnings[:fitting] + profit])
        order = np.argsort(loads, kind="stable")
        best = np.maximum.accumulate(earnings[order])
        origins = order[np.append(True, best[1:] > best[:-1])]
        loads, earnings, states = loads[origins], earnings[origins], states + len(origins)
        if states > _MOST_STATES:
            return None
        steps.append((count, origins))
    packed, state = [], len(loads) - 1
    for step, (count, origins) in reversed(list(enumerate(steps))):
        is_packed, state = divmod(int(origins[state]), count)
        if is_packed:
            packed.append(step)
    return packed


class Knapsack:
    """Bounded integers under ``weights·x <= capacity``, as 0-1 items of non-negative weight.

    Each variable starts from the bound at which it weighs least and moves in steps of 1, 2, 4 and so on.
    """

    def __init__(self, weights: np.ndarray, capacity: int, lower: Vector, upper: Vector) -> None:
        self.weights, self.capacity = weights, capacity
        self._origin = np.where(weights < 0, upper, lower)
        self._room = capacity - round(float(weights @ self._origin))
        owners, steps = [], []
        for column, span in enumerate((upper - lower).astype(int).tolist()):
            step = 1
            while span > 0:
                owners.append(column)
                steps.append(min(step, span))
                span, step = span - step, 2 * step
        self._owners = np.array(owners, dtype=np.intp)
        self._steps = np.array(steps, dtype=np.int64) * np.where(weights[self._owners] < 0, -1, 1)
        self._item_weights = weights[self._owners] * self._steps

    @classmethod
    def detect(cls, region: Polyhedron, integer: Mask, rule: RowRule | None = None) -> Knapsack | None:
        """The region as a non-empty knapsack with whole weights, if it is one. The capacity follows the row rule."""
        lower, upper = region.lower, region.upper
        reach = np.maximum(-lower, upper)
        if region.rows > 1 or not integer.all() or not np.all((lower <= upper) & (reach < _WIDEST_RANGE)):
            return None
        weights, capacity = np.zeros(region.size, dtype=np.int64), 0.0
        if region.rows:
            if np.isfinite(region.row_lower[0]) == np.isfinite(region.row_upper[0]):
                return None
            rule = rule or RowRule(region, integer)
            row = whole_row(rule, 0, 0.0 if rule.is_whole else float(rule.room(reach)[0]))
            if row is None:
                return None
            sign = 1 if np.isfinite(region.row_upper[0]) else -1
            weights[region.matrix.indices] = sign * row.weights
            capacity = row.upper if sign > 0 else -row.lower
        heaviest = float(np.abs(weights) @ reach)
        if heaviest > LARGEST_EXACT or capacity < -heaviest:
            return None
        knapsack = cls(weights, int(min(capacity, heaviest)), lower, upper)
        return knapsack if knapsack._room >= 0 else None

    def minimise(self, cost: Vector) -> Vector | None:
        """An optimal point, or None if `pack` gives up."""
        chosen = pack(-cost[self._owners] * self._steps, self._item_weights, self._room)
        if chosen is None:
            return None
        return self._origin + np.bincount(self._owners[chosen], self._steps[chosen], len(cost))

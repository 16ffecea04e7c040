"""Weakening a row, or the objective, until it is so well scaled that SCIP can be trusted with it.

SCIP decides within tolerances, so a row with 1e10 beside 0.01 can make it cut off a point that meets the row. Every
step here keeps all such points, and may let in others. The tree then searches a relaxation, and whatever it lets in is
judged on the user's own numbers. Columns range from 0 to `upper`; a continuous one is scaled to about 1.
"""

from __future__ import annotations

import math

import numpy as np

from zero_engine.algorithms.zero_regrets.joint.forms import common_step
from zero_engine.mathopt.arrays import Mask, Vector, largest
from zero_engine.mathopt.polyhedron import Row
from zero_engine.tolerances import judge
from zero_engine.tolerances import pure as tolerances

IMPOSSIBLE = Row(np.zeros(0, dtype=np.intp), np.zeros(0), -1.0)

_WORTH_A_RESTART = 100
"""A tree that cannot see all costs starts again once the range of interest is this many times narrower."""


def well_scaled(row: Row, upper: Vector, integer: Mask) -> Row | None:
    """A well-scaled row that holds wherever this one does, or None if it says nothing."""
    kept = (row.values != 0) & (upper[row.columns] > 0)
    columns, values, limit = row.columns[kept], row.values[kept], row.limit
    spans, whole = upper[columns], integer[columns]
    if not len(columns):
        return None if limit >= 0 else IMPOSSIBLE
    if whole.all() and largest(values) <= tolerances.LARGEST_WHOLE and np.array_equal(values, values.round()):
        return _unless_void(Row(columns, values, float(math.floor(limit))), spans)
    if np.isfinite(spans).all():
        limit += judge.LAST_PLACES * (abs(limit) + np.abs(values) @ spans)
        if np.maximum(values, 0) @ spans <= limit:
            return None
        values, limit = _without_big_m(values, limit, spans, whole)
        room = limit - np.minimum(values, 0) @ spans + judge.LAST_PLACES * (np.abs(values) @ spans)
        if room < 0:
            return IMPOSSIBLE
        values = _clipped(values, spans, whole, room)[0]
        limit = room + np.minimum(values, 0) @ spans
    step = common_step(values) if whole.all() else 0.0
    if step:
        multiples = (values / step).round()
        error = np.abs(values / step - multiples) @ spans + tolerances.WHOLE_MULTIPLE
        return _unless_void(Row(columns, multiples, float(math.floor(limit / step + error))), spans)
    values, shift = _without_small(values, spans)
    unit, kept = largest(values), values != 0
    limit = (limit - shift) / unit
    limit += tolerances.ROW_MARGIN * max(1.0, abs(limit))
    return _unless_void(Row(columns[kept], values[kept] / unit, limit), spans[kept])


def _clipped(values: Vector, spans: Vector, whole: Mask, room: float) -> tuple[Vector, float]:
    """Smaller coefficients and a constant that never overstate ``values·z``.

    They still show where it exceeds its least value by more than `room`, which is all that a penalty has to say.
    """
    telling = max(room, float(np.abs(values[values != 0]).min(initial=np.inf)))
    cap = telling * np.where(whole, 2.0, tolerances.CONTINUOUS_PENALTY)
    smaller = np.clip(values, -cap, cap)
    return smaller, float(np.minimum(values - smaller, 0) @ spans)


def _without_small(values: Vector, spans: Vector) -> tuple[Vector, float]:
    """The coefficients that SCIP can see beside the largest, and the least that the others can add."""
    small = np.abs(values) < tolerances.VISIBLE * largest(values)
    negative = small & (values < 0)
    return np.where(small, 0.0, values), float(values[negative] @ spans[negative])


def _without_big_m(values: Vector, limit: float, spans: Vector, whole: Mask) -> tuple[Vector, float]:
    """An integer of which one step makes the row void needs no larger coefficient than that takes."""
    excess = float(np.maximum(values, 0) @ spans) - limit
    smaller = np.where(whole, np.clip(values, -excess, excess), values)
    return smaller, float(np.maximum(smaller, 0) @ spans) - excess


def _unless_void(row: Row, spans: Vector) -> Row | None:
    positive = row.values > 0
    return None if row.values[positive] @ spans[positive] <= row.limit else row


class Objective:
    """The true cost is at least ``constant + unit·(cost·z) - margin``. Costs above `wanted` need not be told apart.

    It is ``constant + values·z``, from terms whose magnitudes add up to `size`.
    """

    def __init__(self, values: Vector, constant: float, spans: Vector, whole: Mask, size: float, wanted: float) -> None:
        spans = np.where(values == 0, 0.0, spans)  # a multiplier has no bound, and no cost
        values[spans == 0] = 0.0
        self._least = constant + float(np.minimum(values, 0) @ spans)
        self._range = max(wanted - self._least, 0.0)
        self._constant = constant
        self.margin = judge.LAST_PLACES * (size + float(np.abs(values) @ spans))
        self.smallest = float(np.abs(values[values != 0]).min(initial=np.inf))
        step = common_step(values) if whole[values != 0].all() else 0.0
        self._lossy = False
        if step:
            self._unit, self.cost = step, (values / step).round()
            self.margin += float(np.abs(values - self.cost * step) @ spans)
            return
        values, shift = _clipped(values, spans, whole, self._range + self.margin)
        visible, hidden = _without_small(values, spans)
        self._lossy = not np.array_equal(values, visible)
        self._constant += shift + hidden
        self._unit = largest(visible) / tolerances.COST_SIZE
        self.margin += tolerances.COST_MARGIN * largest(visible)
        self.cost = visible / self._unit

    def cutoff(self, wanted: float) -> float:
        """The tree's cost at and above which nothing is of interest."""
        return (wanted + self.margin - self._constant) / self._unit

    def bound(self, cost: float) -> float:
        """What a bound on the tree's cost says of the true one."""
        return self._constant + self._unit * cost - self.margin

    def at(self, z: Vector) -> float:
        """A lower bound on the true cost at a point, and in all of its node."""
        return self.bound(float(self.cost @ z))

    def is_stale(self, wanted: float) -> bool:
        """Whether a new tree would see much more of the cost."""
        return self._lossy and self.smallest < self._range and _WORTH_A_RESTART * (wanted - self._least) < self._range

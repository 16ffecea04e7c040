"""The cost that a tree minimises: well scaled, and never above the true one."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.forms import common_step
from zero_engine.algorithms.zero_regrets.lifting import Lifting, Terms
from zero_engine.algorithms.zero_regrets.taming import clipped, without_small
from zero_engine.mathopt.arrays import Vector, largest
from zero_engine.tolerances import judge
from zero_engine.tolerances import pure as tolerances

_WORTH_A_RESTART = 100
"""A tree that cannot see all costs starts again once the range of interest is this many times narrower."""


class Objective:
    """The true cost is at least ``constant + unit·(cost·z) - margin``. Costs above `wanted` need not be told apart.

    It is `whole` if `cost` is exact, in whole numbers on whole columns, and `lossy` if SCIP cannot see all of it.
    """

    def __init__(self, lifting: Lifting, terms: Terms, size: float, wanted: float) -> None:
        spans, integer = lifting.upper, lifting.integer
        values = np.bincount(terms.columns, terms.values, lifting.size).astype(float)
        spans = np.where(values == 0, 0.0, spans)  # a multiplier has no bound, and no cost
        values[spans == 0] = 0.0
        self._least = terms.constant + float(np.minimum(values, 0) @ spans)
        self._range = max(wanted - self._least, 0.0)
        self._constant = terms.constant
        self.margin = judge.LAST_PLACES * (size + float(np.abs(values) @ spans))
        self.smallest = float(np.abs(values[values != 0]).min(initial=np.inf))
        step = common_step(values) if integer[values != 0].all() else 0.0
        self.whole, self.lossy = step > 0, False
        if self.whole:
            self._unit, self.cost = step, (values / step).round()
            self.margin += float(np.abs(values - self.cost * step) @ spans)
            return
        values, shift = clipped(values, spans, integer, self._range + self.margin)
        visible, hidden = without_small(values, spans)
        self.lossy = not np.array_equal(values, visible)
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
        return self.lossy and self.smallest < self._range and _WORTH_A_RESTART * (wanted - self._least) < self._range

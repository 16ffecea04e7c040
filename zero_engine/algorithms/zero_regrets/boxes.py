"""Boxes of profiles, and what rows imply about their bounds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, entries
from zero_engine.tolerances import judge
from zero_engine.tolerances import pure as tolerances

_ROUNDS = 8


class Box(NamedTuple):
    """Finite bounds on every variable."""

    lower: Vector
    upper: Vector

    @property
    def open(self) -> Mask:
        """The variables that the box does not fix."""
        return self.lower < self.upper

    @property
    def reach(self) -> Vector:
        """Each variable's largest magnitude."""
        return np.maximum(np.abs(self.lower), np.abs(self.upper))


def narrowed(box: Box, matrix: Sparse, limits: Vector, room: Vector, integer: Mask) -> Box:
    """The box without what ``matrix @ x <= limits`` rules out, row by row. This takes a big M out of a variable's unit.

    Integers may use each row's `room`. Binaries are left to the tree, and so is a box that seems to be empty.
    """
    rows, columns, values = entries(matrix)
    rising, whole = values > 0, integer[columns]
    lower, upper = box
    for _ in range(_ROUNDS):
        least = values * np.where(rising, lower[columns], upper[columns])
        sizes = np.abs(limits) + np.bincount(rows, np.abs(least), len(limits))
        left = limits - np.bincount(rows, least, len(limits)) + judge.LAST_PLACES * sizes
        steps = np.maximum(left[rows] + whole * room[rows], 0.0) / np.abs(values)
        steps = np.where(whole, np.floor(steps), steps)
        spans = (upper - lower)[columns]
        useful = (steps < tolerances.WORTH_NARROWING * spans) & ~(whole & (spans <= 1))
        if not useful.any():
            break
        low, high = lower.copy(), upper.copy()
        np.minimum.at(high, columns[useful & rising], (lower[columns] + steps)[useful & rising])
        np.maximum.at(low, columns[useful & ~rising], (upper[columns] - steps)[useful & ~rising])
        crossed = low > high
        lower, upper = np.where(crossed, lower, low), np.where(crossed, upper, high)
    return Box(lower, upper)

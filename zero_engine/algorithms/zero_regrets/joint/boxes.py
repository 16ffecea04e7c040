"""Boxes of profiles, and the bounds that rows and payoffs imply."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, entries
from zero_engine.tolerances import judge
from zero_engine.tolerances import pure as tolerances

_ROW_ROUNDS = 8
_DOMINANCE_ROUNDS = 4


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
    for _ in range(_ROW_ROUNDS):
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


class Marginals(NamedTuple):
    """Each variable's marginal cost ``linear + slopes @ x``, its own `bounds`, and the ways that it is free to move."""

    linear: Vector
    slopes: Sparse
    bounds: Box
    may_fall: Mask
    may_rise: Mask


def undominated(box: Box, marginals: Marginals, integer: Mask, allowed: Vector) -> Box:
    """The box, which may be infinite, without the values that lie far beyond any best response.

    If a variable has the marginal cost g and the square's coefficient q > 0, a step of d towards its bound gains
    ``d·|g| - q·d²``. Where no row can forbid that step, the variable is within d of the bound at every equilibrium, or
    ``|g| <= allowed/d + q·d``. That bounds a Cournot quantity which has no bound of its own, or only a big M.
    """
    squares = marginals.slopes.diagonal() / 2
    convex = squares > 0
    if not convex.any():
        return box
    squares = np.where(convex, squares, 1.0)
    steps = np.sqrt(allowed / squares)
    steps = np.where(integer, np.ceil(steps), steps)
    steepest = 2 * allowed / steps + squares * steps  # twice the allowance covers its round-off
    rows, columns, values = entries(marginals.slopes)
    others = rows != columns
    rows, columns, values = rows[others], columns[others], values[others]
    lower, upper = box
    for _ in range(_DOMINANCE_ROUNDS):
        ends = values * lower[columns], values * upper[columns]
        least = marginals.linear + np.bincount(rows, np.minimum(*ends), len(lower))
        most = marginals.linear + np.bincount(rows, np.maximum(*ends), len(lower))
        high = np.maximum(marginals.bounds.lower + steps, (steepest - least) / (2 * squares))
        low = np.minimum(marginals.bounds.upper - steps, (-steepest - most) / (2 * squares))
        high, low = high + tolerances.SAME_POINT * np.abs(high), low - tolerances.SAME_POINT * np.abs(low)
        high, low = np.where(integer, np.floor(high), high), np.where(integer, np.ceil(low), low)
        upper = np.where(convex & marginals.may_fall, np.clip(high, lower, upper), upper)
        lower = np.where(convex & marginals.may_rise, np.clip(low, lower, upper), lower)
    return Box(lower + 0.0, upper + 0.0)

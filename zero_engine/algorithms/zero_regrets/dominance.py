"""Bounds that come from the payoffs: a player with a convex square never goes far beyond its best response.

If a variable has the marginal cost g and the square's coefficient q > 0, a step of d towards its bound gains
``d·|g| - q·d²``. Where no row can forbid that step, every profile of interest has the variable within d of the bound or
``|g| <= allowed/d + q·d``. That bounds a Cournot quantity which has no bound of its own, or only a big M.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.algorithms.zero_regrets.boxes import Box
from zero_engine.mathopt.arrays import Mask, Sparse, Vector, entries
from zero_engine.tolerances import pure as tolerances

_ROUNDS = 4


class Marginals(NamedTuple):
    """Each variable's marginal cost ``linear + slopes @ x``, its own `bounds`, and the ways that it is free to move."""

    linear: Vector
    slopes: Sparse
    bounds: Box
    may_fall: Mask
    may_rise: Mask


def undominated(box: Box, marginals: Marginals, integer: Mask, allowed: Vector) -> Box:
    """The part of a box, which may be infinite, where no such step gains more than each variable's `allowed`."""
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
    for _ in range(_ROUNDS):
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

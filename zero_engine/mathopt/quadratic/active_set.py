"""The bounds and rows that are active at a point which is only near them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.tolerances.quadratic import ACTIVE


class ActiveSet(NamedTuple):
    """`x` is the point moved onto its active bounds, and `free` tells the other columns. `rows` meet their `sides`."""

    x: Vector
    free: Mask
    rows: Indices
    sides: Vector


def nearness(rule: RowRule, x: Vector) -> Vector:
    """How far each column of a solver's point may be off. Integers are exact, or a big M would make its row active."""
    return np.where(rule.integer, 0.0, ACTIVE * np.maximum(np.abs(x), rule.units))


def active_set(region: Polyhedron, x: Vector, near: Vector) -> ActiveSet:
    """What is active at x, if each column may be off by its entry of `near`."""
    at_lower, at_upper = x - region.lower <= near, region.upper - x <= near
    x = np.where(at_lower, region.lower, np.where(at_upper, region.upper, x))
    activity = region.matrix @ x
    sides = np.where(region.row_upper - activity < activity - region.row_lower, region.row_upper, region.row_lower)
    rows = np.flatnonzero(np.abs(activity - sides) <= abs(region.matrix) @ near)
    return ActiveSet(x, ~(at_lower | at_upper), rows, sides[rows])

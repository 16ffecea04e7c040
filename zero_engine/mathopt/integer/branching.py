"""Splitting a box on the integer variable that keeps a solver's point from being accepted."""

from __future__ import annotations

import math

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector, entries, typical
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.tolerances.judge import FEASIBILITY

Box = tuple[Vector, Vector]


def open_integers(integer: Mask, box: Box) -> Mask:
    """The integers that the box does not fix."""
    return integer & (box[0] < box[1])


def fractions(integer: Mask, x: Vector, box: Box) -> Vector:
    """How far each open integer is from a whole number."""
    return np.where(open_integers(integer, box), np.abs(x - np.round(x)), 0.0)


def branches(region: Polyhedron, integer: Mask, x: Vector, cost: Vector, box: Box) -> list[Box]:
    """The parts of the box, the most promising last. There are none if every integer is fixed.

    A value that is nearly whole gets a part of its own, in which it is fixed and no big M can act on it.
    """
    lower, upper = box
    open_ = open_integers(integer, box)
    if not open_.any():
        return []
    _, columns, values = entries(region.matrix)
    weights = np.abs(cost) + (1 + np.bincount(columns, np.abs(values), len(x))) * typical(cost)
    faults = weights * fractions(integer, x, box)
    column = int(np.where(open_, faults if faults.any() else weights, -1.0).argmax())
    value = float(np.clip(x[column], lower[column], upper[column]))
    near = round(value)
    if abs(value - near) <= FEASIBILITY:
        ranges = [(lower[column], near - 1), (near + 1, upper[column]), (near, near)]
    else:
        below, above = (lower[column], math.floor(value)), (math.ceil(value), upper[column])
        ranges = [below, above] if near > value else [above, below]
    parts = []
    for low, high in ranges:
        if low <= high:
            parts.append((lower.copy(), upper.copy()))
            parts[-1][0][column], parts[-1][1][column] = low, high
    return parts

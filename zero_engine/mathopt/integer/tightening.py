"""Restating the rows of an integer program so that a solver's tolerances cannot change their meaning.

A row of integers alone becomes one with whole weights and a whole limit, which takes in the row rule's allowance. A
big M shrinks to what the bounds imply. The integer points stay the same, and so does the order of the rows.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from zero_engine.exact import as_fraction
from zero_engine.mathopt.arrays import Mask, Vector, entries, least_positive, maxima
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.propagation import Propagator
from zero_engine.mathopt.rows import RowRule, finite_size, is_exact
from zero_engine.tolerances import linear
from zero_engine.tolerances.judge import LARGEST_EXACT


class WholeRow(NamedTuple):
    """``lower <= weights·x <= upper`` in whole numbers, of which each unit is `step` in the original row."""

    weights: np.ndarray
    lower: float
    upper: float
    step: Fraction


def whole_row(rule: RowRule, row: int, room: float) -> WholeRow | None:
    """A row of integers that may be missed by `room`, in whole numbers. None if they would be too large."""
    region = rule.region
    values = region.matrix.data[slice(*region.matrix.indptr[row : row + 2])]
    if is_exact(values).all():
        factor, weights = 1, values.astype(np.int64)
    else:
        distinct, places = np.unique(values, return_inverse=True)
        fractions, factor = [as_fraction(value) for value in distinct.tolist()], 1
        for fraction in fractions:
            factor = math.lcm(factor, fraction.denominator)
            if factor * float(np.abs(distinct).max()) > LARGEST_EXACT:
                return None
        weights = np.array([int(fraction * factor) for fraction in fractions], dtype=np.int64)[places]
    divisor = max(int(np.gcd.reduce(weights)), 1)
    step, allowed = Fraction(divisor, factor), Fraction(room)
    lower, upper = float(region.row_lower[row]), float(region.row_upper[row])
    if math.isfinite(lower):
        lower = float(math.ceil((Fraction(lower) - allowed) / step))
    if math.isfinite(upper):
        upper = float(math.floor((Fraction(upper) + allowed) / step))
    return WholeRow(weights // divisor, lower, upper, step)


def unruly_rows(rule: RowRule) -> Mask:
    """The rows in odd units, or with so many steps of an integer that a solver's tolerance could hide one."""
    region = rule.region
    rows, columns, values = entries(region.matrix)
    sizes, (least, most) = np.abs(values), linear.TAME_ENTRIES
    odd = np.bincount(rows, (sizes > most) | ((sizes < least) & (sizes > 0)), region.rows) > 0
    whole = rule.integer[columns] & (sizes > 0)
    span = np.maximum(finite_size(region.row_lower, region.row_upper), maxima(rows, sizes * whole, region.rows))
    step = least_positive(rows, sizes * rule.units[columns], region.rows)
    return odd | ((span > linear.TAME_STEPS * step) & (np.bincount(rows, whole, region.rows) > 0))


def rounded_rows(rule: RowRule) -> Mask:
    """The rows with continuous variables and a number, such as 333.33333333, that may be a rounded fraction."""
    region = rule.region
    rows, _, values = entries(region.matrix)
    rows = np.concatenate([rows, np.arange(region.rows)])
    values = np.concatenate([values, finite_size(region.row_lower, region.row_upper)])
    fewest, most = linear.ROUNDED_DECIMALS
    rounded = np.zeros(region.rows, dtype=bool)
    for index in np.flatnonzero((np.round(values, fewest) != values) & (np.round(values, most) == values)):
        value = float(values[index])
        rounded[rows[index]] |= float(f"{value:.{fewest}g}") != value == float(f"{value:.{most + 1}g}")
    return rounded & rule.has_continuous


def tightened(rule: RowRule) -> Polyhedron | None:
    """The rule's region with its rows restated where that matters. None if that shows it to be empty."""
    region = rule.region
    if (region.lower > region.upper).any():
        return None
    if not rule.integer.any() or not region.rows:
        return region
    rows, columns, values = entries(region.matrix)
    unruly = unruly_rows(rule)
    fractional = np.bincount(rows, ~is_exact(values), region.rows) > 0
    fractional |= ~is_exact(finite_size(region.row_lower, region.row_upper))
    chosen = unruly | (fractional & ~rule.has_continuous)
    if not chosen.any():
        return region
    implied = Propagator(rule).tighten(region.lower, region.upper)
    if implied is None:
        return None
    concerned = np.bincount(columns, unruly[rows], region.size) > 0
    lower, upper = np.where(concerned, implied[0], region.lower), np.where(concerned, implied[1], region.upper)
    tight = Polyhedron(region.matrix.copy(), region.row_lower, region.row_upper, lower, upper)
    rooms = rule.room(finite_size(*implied))
    for row in np.flatnonzero(chosen).tolist():
        if not rule.has_continuous[row]:
            _make_whole(tight, row, whole_row(rule, row, rooms[row]), rooms[row], unruly[row])
        if tight.row_lower[row] > tight.row_upper[row]:
            return None
        if unruly[row]:
            _shrink(tight, row, rule.integer)
    tight.matrix.eliminate_zeros()
    return tight


def _make_whole(region: Polyhedron, row: int, whole: WholeRow | None, room: float, restate: bool) -> None:
    """Put the allowance into the row's sides. A row of ordinary size keeps the look that its user gave it."""
    if whole is None:
        region.row_lower[row] -= room
        region.row_upper[row] += room
    elif restate or whole.lower > whole.upper:
        region.matrix.data[slice(*region.matrix.indptr[row : row + 2])] = whole.weights
        region.row_lower[row], region.row_upper[row] = whole.lower, whole.upper
    else:
        lower, upper = (float(int(side) * whole.step) if math.isfinite(side) else side for side in whole[1:3])
        equality = region.row_lower[row] == region.row_upper[row]
        region.row_lower[row] = lower if equality else min(lower, region.row_lower[row])
        region.row_upper[row] = upper if equality else max(upper, region.row_upper[row])


def _shrink(region: Polyhedron, row: int, integer: Mask) -> None:
    """In ``a·x <= b``, no integer needs a larger coefficient than the most by which the row can be violated."""
    if math.isfinite(region.row_lower[row]) == math.isfinite(region.row_upper[row]):
        return
    sign, sides = (1, region.row_upper) if math.isfinite(region.row_upper[row]) else (-1, region.row_lower)
    span = slice(*region.matrix.indptr[row : row + 2])
    columns, values = region.matrix.indices[span], sign * region.matrix.data[span]
    heaviest: Vector = np.where(values > 0, region.upper[columns], region.lower[columns])
    if np.isinf(heaviest).any():
        return
    weights = [as_fraction(value) for value in values.tolist()]
    ends = [as_fraction(value) for value in heaviest.tolist()]
    limit = sign * as_fraction(sides[row])
    excess = sum((weight * end for weight, end in zip(weights, ends, strict=True)), Fraction(0)) - limit
    for k, column in enumerate(columns.tolist()):
        if integer[column] and abs(weights[k]) > excess:
            shrunk = max(excess, Fraction(0)) * (1 if weights[k] > 0 else -1)
            limit -= (weights[k] - shrunk) * ends[k]
            values[k] = float(shrunk)
    region.matrix.data[span], sides[row] = sign * values, sign * float(limit)

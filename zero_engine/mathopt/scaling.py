"""Powers of two for rows and columns, so that a solver's absolute tolerances mean the same in any units."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, assemble, entries, least_positive, maxima
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import finite_size
from zero_engine.tolerances import linear

_PASSES = 8
_SIDE_WEIGHT = 0.25
"""A bound or right-hand side counts for less than an entry, since it is often only a large number for "no limit"."""


class Scaling(NamedTuple):
    """The solver sees ``x / columns``, and each row times its entry of `rows`."""

    rows: Vector
    columns: Vector

    def apply(self, region: Polyhedron) -> Polyhedron:
        """The region as the solver sees it."""
        matrix = scaled(region.matrix, self.rows, self.columns)
        sides = region.row_lower * self.rows, region.row_upper * self.rows
        return Polyhedron(matrix, *sides, region.lower / self.columns, region.upper / self.columns)


def scaled(matrix: Sparse, row_factors: Vector, column_factors: Vector) -> Sparse:
    """The matrix with each row and each column multiplied by its factor. It is the same object if all are 1."""
    if (row_factors == 1).all() and (column_factors == 1).all():
        return matrix
    rows, columns, values = entries(matrix)
    matrix = matrix.copy()
    matrix.data = values * row_factors[rows] * column_factors[columns]
    return matrix


def has_tame_entries(values: Vector) -> bool:
    """Whether the entries that are not zero lie in the range that the solvers take as it is."""
    sizes = np.abs(values)
    least, most = linear.TAME_ENTRIES
    return not ((sizes > most) | ((sizes < least) & (sizes > 0))).any()


def has_wide_costs(region: Polyhedron, cost: Vector) -> bool:
    """Whether the least cost is so small a part of the objective that it nears SCIP's relative tolerance."""
    sizes, reach = np.abs(cost), np.maximum(finite_size(region.lower, region.upper), 1.0)
    return bool(sizes @ reach[: len(cost)] > linear.WIDE_COSTS * sizes[sizes > 0].min(initial=np.inf))


def is_tame(region: Polyhedron) -> bool:
    """Whether a linear program over the region needs neither scaling nor a check of every answer."""
    sides = np.abs(np.concatenate([region.lower, region.upper, region.row_lower, region.row_upper]))
    sides = sides[(sides > 0) & (sides < np.inf)]
    if len(sides) and (sides.max() > linear.TAME_SIDES or sides.max() < linear.TINY_SIDES):
        return False
    return has_tame_entries(region.matrix.data)


def balance(region: Polyhedron, fixed: Mask | None = None) -> Scaling:
    """Bring the geometric mean of each row and each column near 1. The `fixed` columns keep their unit."""
    rows, columns, values = entries(region.matrix)
    rows, columns, logs = rows[values != 0], columns[values != 0], np.log2(np.abs(values[values != 0]))
    row_logs, row_weights = _side_logs(region.row_lower, region.row_upper)
    bound_logs, bound_weights = _side_logs(region.lower, region.upper)
    row_counts = np.bincount(rows, minlength=region.rows) + row_weights
    column_counts = np.bincount(columns, minlength=region.size) + bound_weights
    free = np.ones(region.size, dtype=bool) if fixed is None else ~fixed
    column_shifts = bound_logs * free
    row_shifts = np.zeros(region.rows)
    for _ in range(_PASSES):
        row_sums = np.bincount(rows, logs + column_shifts[columns], region.rows) + row_weights * row_logs
        row_shifts = -row_sums / np.maximum(row_counts, _SIDE_WEIGHT)
        column_sums = np.bincount(columns, logs + row_shifts[rows], region.size) - bound_weights * bound_logs
        column_shifts = -column_sums / np.maximum(column_counts, _SIDE_WEIGHT) * free
        if fixed is None or free.all():
            # The entries leave the common unit of all variables open. The sides settle it.
            sides = np.concatenate([row_logs + row_shifts, bound_logs - column_shifts])
            present = np.concatenate([row_weights, bound_weights]) > 0
            common = np.median(sides[present]) if present.any() else 0.0
            row_shifts, column_shifts = row_shifts - common, column_shifts + common
    return Scaling(np.exp2(row_shifts.round()), np.exp2(column_shifts.round()))


def alternatives(region: Polyhedron) -> Iterator[Scaling]:
    """Scalings for a program on which `balance` fails: one that gives huge entries no say, and none at all."""
    rows, columns, values = entries(region.matrix)
    least = least_positive(rows, np.abs(values), region.rows)
    usual = np.abs(values) <= linear.TAME_STEPS * least[rows]
    if not usual.all():
        matrix = assemble(region.matrix.shape, [(rows[usual], columns[usual], values[usual])])
        scaling = balance(Polyhedron(matrix, region.row_lower, region.row_upper, region.lower, region.upper))
        most = maxima(columns, np.abs(values) * scaling.rows[rows] * scaling.columns[columns], region.size)
        # A column with a huge entry then counts in small steps, so that a binary of 1e-12 is seen.
        shrunk = np.exp2(-np.log2(np.maximum(most / linear.TAME_ENTRIES[1], 1.0)).round())
        yield Scaling(scaling.rows, scaling.columns * shrunk)
    yield Scaling(np.ones(region.rows), np.ones(region.size))


def equilibrate(matrix: Sparse) -> Scaling:
    """Bring the largest entry of each row and each column near 1 (Ruiz). Entries that are round-off have no say."""
    rows, columns, values = entries(matrix)
    scaling = Scaling(np.ones(matrix.shape[0]), np.ones(matrix.shape[1]))
    for _ in range(_PASSES):
        sizes = np.abs(values) * scaling.rows[rows] * scaling.columns[columns]
        for factors, places in zip(scaling, (rows, columns), strict=True):
            most = maxima(places, sizes, len(factors))
            factors /= np.sqrt(np.where(most > 0, most, 1.0))
    return scaling


def _side_logs(lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    sizes = finite_size(lower, upper)
    return np.log2(np.where(sizes > 0, sizes, 1.0)), np.where(sizes > 0, _SIDE_WEIGHT, 0.0)

"""The one rule for whether a point meets a row or a bound.

Integers are rounded first. A row ``a·x <= b`` may then be missed by the sum of three parts:

- its *slack*: 1e-6 for a row of ordinary size, and less for one in small units;
- 1e-9 of its continuous terms, for the error of a solver;
- a few units in the last place of all its terms, unless its data are whole numbers, which are stored exactly.

Near the edge, the row is summed in fractions. So 29.999999999999996 admits 30, and 7,000,000,001 does not admit
7,000,000,005.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, entries, least_positive, maxima, sums
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.tolerances import judge


class Miss(NamedTuple):
    """A bound or a row that is at `value`, beyond its `limit`."""

    kind: Literal["bound", "row"]
    position: int
    value: float
    limit: float


def finite_size(lower: Vector, upper: Vector) -> Vector:
    """The larger magnitude of each pair of sides, leaving out infinite ones."""
    low, high = np.abs(lower), np.abs(upper)
    return np.maximum(np.where(low < np.inf, low, 0.0), np.where(high < np.inf, high, 0.0))


def is_exact(values: Vector) -> Mask:
    """Which numbers are whole, and small enough to be stored exactly."""
    return (values == np.rint(values)) & (np.abs(values) <= judge.LARGEST_EXACT)


def within_reach(region: Polyhedron, room: Vector) -> Polyhedron:
    """The region with each side that its bounds miss by no more than the row's `room` moved to where they reach.

    Moving fixed variables into the sides leaves their round-off there, but not the allowance that goes with it.
    """
    rows, columns, values = entries(region.matrix)
    rows, columns, values = rows[values != 0], columns[values != 0], values[values != 0]
    ends = np.sort([values * region.lower[columns], values * region.upper[columns]], axis=0)
    least, most = sums(rows, ends[0], region.rows), sums(rows, ends[1], region.rows)
    upper = np.where((least > region.row_upper) & (least <= region.row_upper + room), least, region.row_upper)
    lower = np.where((most < region.row_lower) & (most >= region.row_lower - room), most, region.row_lower)
    return region.with_sides(lower, upper)


class RowRule:
    """The rule for one region, whose `integer` columns hold whole numbers."""

    def __init__(self, region: Polyhedron, integer: Mask | None = None) -> None:
        self.region = region
        self.integer: Mask = np.zeros(region.size, dtype=bool) if integer is None else integer
        self._rows, self._columns, self._values = entries(region.matrix)
        self._sides = finite_size(region.row_lower, region.row_upper)
        pointers = region.matrix.indptr
        self._summing_error = judge.EPSILON * (pointers[1:] - pointers[:-1] + 2.0)

    @cached_property
    def reach(self) -> Vector:
        """A natural size of each variable: 1 for an integer, else what its bounds or rows suggest, or 0 if unknown."""
        region, rows, columns = self.region, self._rows, self._columns
        reach = np.where(self.integer, 1.0, finite_size(region.lower, region.upper))
        sizes = np.abs(self._values)
        open_ = (reach[columns] == 0) & (sizes > 0)
        if open_.any():
            known = np.maximum(self._sides, maxima(rows, sizes * reach[columns], region.rows))
            suggested = least_positive(columns[open_], known[rows][open_] / sizes[open_], region.size)
            reach = np.where(np.isfinite(suggested), suggested, reach)
        return reach

    @cached_property
    def units(self) -> Vector:
        """1 for each variable, or its reach if it is in small units."""
        if self.integer.all():
            return np.ones(self.region.size)
        return np.where(self.reach > 0, np.minimum(self.reach, 1.0), 1.0)

    @cached_property
    def slack(self) -> Vector:
        """The part of each row's allowance that does not depend on the point."""
        terms = np.abs(self._values) * np.where(self.reach > 0, self.reach, 1.0)[self._columns]
        most = np.maximum(self._sides, maxima(self._rows, terms, self.region.rows))
        least = least_positive(self._rows, terms, self.region.rows)
        size = np.where(most > 0, np.minimum(most, 1.0), 1.0)
        return np.clip(judge.SMALLEST_TERM_SHARE * least, judge.ROUND_OFF * size, judge.FEASIBILITY * size)

    @cached_property
    def is_whole(self) -> bool:
        """Whether the rows hold only integers and whole numbers, so that none is ever missed by less than 1."""
        numbers = np.concatenate([self._values, self.region.row_lower, self.region.row_upper])
        return bool(self.integer[self._columns].all() and (is_exact(numbers) | np.isinf(numbers)).all())

    @cached_property
    def has_continuous(self) -> Mask:
        """Which rows hold a continuous variable."""
        return sums(self._rows, ~self.integer[self._columns], self.region.rows) > 0

    @cached_property
    def _shares(self) -> Vector:
        """For each entry, what a unit of its variable adds to the row's allowance."""
        inexact = sums(self._rows, ~is_exact(self._values), self.region.rows) > 0
        inexact |= ~is_exact(self._sides) | self.has_continuous
        shares = judge.LAST_PLACES * inexact[self._rows] + judge.ROUND_OFF * ~self.integer[self._columns]
        return shares * np.abs(self._values)

    def _by_row(self, terms: np.ndarray) -> Vector:
        return sums(self._rows, terms, self.region.rows)

    def room(self, x: Vector) -> Vector:
        """How far each row may be missed at x."""
        return self.slack + self._by_row(self._shares * np.abs(x[self._columns]))

    @cached_property
    def constant_room(self) -> Vector:
        """How far each row may be missed at any point."""
        only_continuous = self._by_row(self.integer[self._columns]) == 0
        return self.slack + judge.ROUND_OFF * self._sides * only_continuous

    def widened(self, share: float = 1.0) -> Polyhedron:
        """The region with its rows moved out by a share of `constant_room`."""
        room = share * self.constant_room
        return self.region.with_sides(self.region.row_lower - room, self.region.row_upper + room)

    def miss(self, x: Vector) -> Miss | None:
        """The first bound or row that x misses."""
        region = self.region
        x = np.where(self.integer, np.rint(x), x)
        inside = (x >= region.lower) & (x <= region.upper)
        if not inside.all():
            room = judge.FEASIBILITY * self.units + judge.ROUND_OFF * np.abs(x) * ~self.integer
            inside = (x >= region.lower - room) & (x <= region.upper + room)
        if not inside.all():
            k = int(inside.argmin())
            return Miss("bound", k, x[k], region.upper[k] if x[k] > region.upper[k] else region.lower[k])
        missed = self.missed_rows(x) if region.rows else []
        return self.row_miss(missed[0], x) if missed else None

    def row_miss(self, row: int, x: Vector) -> Miss:
        """The value at x of a row that it misses, and the side that it is beyond."""
        value, upper = self._exact_activity(row, x), float(self.region.row_upper[row])
        return Miss("row", row, float(value), upper if value > upper else self.region.row_lower[row])

    def holds(self, x: Vector) -> bool:
        """Whether x, with its integers rounded, meets every bound and row."""
        return self.miss(x) is None

    def missed_rows(self, x: Vector) -> list[int]:
        """The rows that x misses. Its integers are whole."""
        terms = self._values * x[self._columns]
        activity = self._by_row(terms)
        excess = np.maximum(activity - self.region.row_upper, self.region.row_lower - activity)
        doubt = self._summing_error * self._by_row(np.abs(terms))
        if (excess <= -doubt).all():
            return []
        room = self.room(x)
        excess -= room
        suspects = np.flatnonzero(~(excess < -doubt)).tolist()
        return [row for row in suspects if excess[row] > doubt[row] or not self._holds_exactly(row, x, room[row])]

    def rows_hold_at(self, points: Vector) -> Mask:
        """For each of many points within the bounds, whether it meets every row."""
        region, sizes = self.region, np.abs(points.T)
        if not region.rows:
            return np.ones(len(points), dtype=bool)
        activity = region.matrix @ points.T
        excess = np.maximum(activity - region.row_upper[:, None], region.row_lower[:, None] - activity)
        if self.is_whole and float(np.abs(self._values).sum()) * sizes.max(initial=0.0) <= judge.LARGEST_EXACT:
            return (excess <= 0).all(axis=0)
        excess -= self.slack[:, None] + self._like_matrix(self._shares) @ sizes
        doubt = self._like_matrix(np.abs(self._values) * self._summing_error[self._rows]) @ sizes
        holds = (excess <= doubt).all(axis=0)
        for index in np.flatnonzero(holds & (excess >= -doubt).any(axis=0)):
            holds[index] = not self.missed_rows(points[index])
        return holds

    def _like_matrix(self, values: Vector) -> Sparse:
        matrix = self.region.matrix
        return type(matrix)((values, matrix.indices, matrix.indptr), shape=matrix.shape)

    def _exact_activity(self, row: int, x: Vector) -> Fraction:
        span = slice(*self.region.matrix.indptr[row : row + 2])
        pairs = zip(self._values[span].tolist(), x[self._columns[span]].tolist(), strict=True)
        return sum((Fraction(a) * Fraction(value) for a, value in pairs if value), Fraction(0))

    def _holds_exactly(self, row: int, x: Vector, room: float) -> bool:
        activity, allowed = self._exact_activity(row, x), Fraction(room)
        lower, upper = float(self.region.row_lower[row]), float(self.region.row_upper[row])
        return activity + allowed >= lower and activity - allowed <= upper

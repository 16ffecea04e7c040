"""A box of profiles as the columns of one mixed-integer program, in which every payoff is linear.

A variable is ``x = corner + unit·z``, where the corner is the box's lowest point. So a small box has small numbers,
wherever it lies. Products of the offsets ``x - corner`` get columns of their own:

- an integer factor is written in binary, and each bit's product is held by McCormick's inequalities;
- where that would take too many columns, a binary has one product with the sum of all its partners (Glover);
- a product of two continuous variables is a non-linear row.

A *wide* integer is a continuous column with only its leading bits. Its products are then no more than enclosed.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.joint.forms import Form
from zero_engine.algorithms.zero_regrets.joint.game import sparse_row
from zero_engine.algorithms.zero_regrets.relaxation.scaling import well_scaled
from zero_engine.mathopt.arrays import Indices, Mask, Vector, assemble, sums
from zero_engine.mathopt.integer.branch_and_cut import Relaxation
from zero_engine.mathopt.polyhedron import Polyhedron, Row
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import judge
from zero_engine.tolerances import pure as tolerances

_MOST_PRODUCTS = 4000
"""With more products than this, the LP of one column for each is too slow and too large."""


class Terms(NamedTuple):
    """``constant + values·z[columns]``. A column may repeat."""

    columns: Indices
    values: Vector
    constant: float

    def dense(self, size: int) -> Vector:
        """The coefficient of each column."""
        return sums(self.columns, self.values, size)


class Digits(NamedTuple):
    """An integer's offset is ``stride·Σ 2^k·z[bits[k]]`` and a remainder below the stride, in the column `rest`."""

    bits: list[int]
    stride: float = 1.0
    rest: int | None = None


class Lifting:
    """The first columns are the game's variables. Every column starts at 0.

    `payoffs` holds the products that matter most, from which wide integers are chosen.
    """

    def __init__(self, box: Box, integer: Mask, payoffs: Form, clock: Clock) -> None:
        self.box, self._whole, self._clock = box, integer, clock
        spans = box.upper - box.lower
        self.wide = integer & (spans >= _widest(payoffs, spans > 1))
        scaled = (self.wide | ~integer) & (spans > 0)
        self.units = np.where(scaled, spans, 1.0)
        self.size = len(spans)
        self._upper, self._integer = spans / self.units, ~scaled
        self._blocks: list[tuple[Any, Any, Any]] = []
        self._row_lower: list[float] = []
        self._row_upper: list[float] = []
        self._digits: dict[int, Digits] = {}
        self._products: dict[tuple[int, int], int] = {}
        self._nonlinear: list[tuple[int, int, int]] = []
        self.exclusive: list[tuple[int, int]] = []
        """Pairs of columns of which at most one is positive."""
        self._compact = len(payoffs.values) > _MOST_PRODUCTS

    @property
    def upper(self) -> Vector:
        """Each column's upper bound."""
        return self._upper[: self.size]

    @property
    def integer(self) -> Mask:
        """Which columns are whole numbers."""
        return self._integer[: self.size]

    def column(self, upper: float = 1.0, integer: bool = True) -> int:
        """Add a variable."""
        if self.size == len(self._upper):
            self._upper, self._integer = np.tile(self._upper, 2), np.tile(self._integer, 2)
        self._upper[self.size], self._integer[self.size] = upper, integer
        self.size += 1
        return self.size - 1

    def row(self, columns: Any, values: Any, lower: float = -np.inf, upper: float = np.inf) -> None:
        """Add a constraint whose numbers are known to be well scaled."""
        self._blocks.append((len(self._row_lower), columns, values))
        self._row_lower.append(lower)
        self._row_upper.append(upper)

    def scaled(self, row: Row) -> Row | None:
        """The row as SCIP can be trusted with it."""
        return well_scaled(row, self._upper, self._integer)

    def require(self, row: Row) -> None:
        """Add a constraint with any numbers."""
        safe = self.scaled(row)
        if safe is not None:
            self.row(safe.columns, safe.values, upper=safe.limit)

    def offset(self, row: Row) -> Row:
        """A row in the game's variables as one in the columns."""
        terms = row.values * self.box.lower[row.columns]
        limit = math.fsum([row.limit, *(-terms[terms != 0]).tolist()])
        limit += judge.LAST_PLACES * float(np.abs(terms).sum())
        return Row(row.columns, row.values * self.units[row.columns], limit)

    def excess(self, row: Row) -> float:
        """The most by which a point within the columns' bounds violates the row: its big M."""
        return max(float(np.maximum(row.values, 0) @ self.upper[row.columns]) - row.limit, 0.0)

    def event(self, row: Row) -> int:
        """A new binary column that can be 1 only where a row in the columns holds."""
        happens = self.column()
        excess = self.excess(row)
        self.require(Row(np.append(row.columns, happens), np.append(row.values, excess), row.limit + excess))
        return happens

    def relaxation(self, nonlinear: bool = True) -> Relaxation:
        """The program so far. Without `nonlinear`, products of continuous variables are only enclosed."""
        matrix = assemble((len(self._row_lower), self.size), self._in_time(self._blocks))
        region = Polyhedron(matrix, self._row_lower, self._row_upper, 0.0, self.upper)
        return Relaxation(region, self.integer, self._nonlinear if nonlinear else [], self.exclusive)

    def products(self, form: Form) -> Terms:
        """The form's products of offsets: what is left of it without its value and its gradient at the corner."""
        is_open = self.box.lower < self.box.upper
        columns: list[int] = []
        weights: list[float] = []
        constant, matrix = 0.0, form.products
        for a in np.flatnonzero(is_open & (np.diff(matrix.indptr) > 0)).tolist():
            self._clock.check()
            partners, values = sparse_row(matrix, a)
            kept = is_open[partners]
            partners, values = partners[kept], values[kept]
            if self._compact and self._is_binary(a) and len(partners) > 1:
                column, least, width = self._times_sum(a, partners, values * self.units[partners])
                columns.append(column)
                weights.append(width)
                constant += least
                continue
            for b, value in zip(partners.tolist(), values.tolist(), strict=True):
                for column, weight in self._product(a, b):
                    columns.append(column)
                    weights.append(value * weight)
        return Terms(np.array(columns, dtype=np.intp), np.array(weights), constant)

    def bits(self, variables: Iterable[int]) -> Indices:
        """The binary columns that spell the integers among these variables."""
        whole = (variable for variable in variables if self._whole[variable])
        return np.array([bit for variable in whole for bit in self._spelling(variable).bits], dtype=np.intp)

    def point(self, z: Vector) -> Vector:
        """The game's variables at a point of the columns."""
        return self.box.lower + self.units * z[: len(self.units)]

    def profile(self, z: Vector) -> Vector:
        """The same with whole integers, and within the box."""
        x = self.point(z)
        return np.clip(np.where(self._whole, x.round(), x), *self.box) + 0.0

    def cell(self, z: Vector) -> Box:
        """The profiles that share the bits of an integral point."""
        x = self.profile(z)
        lower, upper = np.where(self._whole, x, self.box.lower), np.where(self._whole, x, self.box.upper)
        for variable in np.flatnonzero(self.wide).tolist():
            bits, stride, _ = self._spelling(variable)
            lower[variable] = self.box.lower[variable] + stride * (z[bits].round() @ 2.0 ** np.arange(len(bits)))
            upper[variable] = min(lower[variable] + stride - 1, self.box.upper[variable])
        return Box(lower, upper)

    def _in_time(self, blocks: Iterable[tuple[Any, Any, Any]]) -> Iterator[tuple[Any, Any, Any]]:
        for block in blocks:
            self._clock.check()
            yield block

    def _is_binary(self, column: int) -> bool:
        return bool(self._integer[column] and self._upper[column] == 1)

    def _spelling(self, variable: int) -> Digits:
        if variable not in self._digits:
            self._digits[variable] = self._spell(variable)
        return self._digits[variable]

    def _spell(self, variable: int) -> Digits:
        span = int(self.box.upper[variable] - self.box.lower[variable])
        if span <= 1:
            return Digits([variable] * span)
        length = tolerances.LEADING_BITS if self.wide[variable] else span.bit_length()
        bits, stride = [self.column() for _ in range(length)], 2.0 ** (span.bit_length() - length)
        powers = 2.0 ** np.arange(length)
        if not self.wide[variable]:
            self.row([variable, *bits], [-1.0, *powers], 0.0, 0.0)
            return Digits(bits)
        rest = self.column(integer=False)
        self.row([variable, *bits, rest], [-span / stride, *powers, 1 - 1 / stride], 0.0, 0.0)
        return Digits(bits, stride, rest)

    def _product(self, a: int, b: int) -> list[tuple[int, float]]:
        """Columns and weights whose sum is the product of two offsets."""

        def width(variable: int) -> tuple[float, int]:
            return self.box.upper[variable] - self.box.lower[variable] if self._whole[variable] else math.inf, variable

        a, b = sorted((a, b), key=width)
        if not self._whole[a]:
            if (a, b) not in self._products:
                self._nonlinear.append((self._enclosed(a, b), a, b))
            return [(self._enclosed(a, b), self.units[a] * self.units[b])]
        bits, stride, rest = self._spelling(a)
        factors = [(bit, stride * 2.0**power) for power, bit in enumerate(bits)]
        if rest is not None:
            factors.append((rest, stride - 1))
        return [(self._enclosed(factor, b), weight * self.units[b]) for factor, weight in factors]

    def _enclosed(self, share: int, other: int) -> int:
        """A column within McCormick's bounds on ``z[share]·z[other]``, exact where the share is 0 or 1."""
        if share == other and self._integer[share]:
            return share
        if (share, other) not in self._products:
            most = self._upper[other]
            held = self._products[share, other] = self.column(most, self._integer[share] and self._integer[other])
            self.row([held, share], [1.0, -most], upper=0.0)
            self.row([held, other], [1.0, -1.0], upper=0.0)
            self.row([held, other, share], [1.0, -1.0, -most], lower=-most)
        return self._products[share, other]

    def _times_sum(self, binary: int, partners: Indices, values: Vector) -> tuple[int, float, float]:
        """A column u, and numbers with ``z[binary]·(values·z[partners]) = least + width·u``."""
        least = float(np.minimum(values, 0) @ self._upper[partners])
        most = float(np.maximum(values, 0) @ self._upper[partners])
        width, u = most - least, self.column(integer=False)
        self.require(Row(np.array([u, binary]), np.array([width, -most]), -least))
        self.require(Row(np.array([u, binary]), np.array([-width, least]), least))
        others = partners != binary
        itself = float(values[~others].sum())
        columns, values = np.array([u, binary, *partners[others]]), values[others]
        self.require(Row(columns, np.array([width, -least - itself, *-values]), -2 * least))
        self.require(Row(columns, np.array([-width, most + itself, *values]), most + least))
        return u, least, width


def _widest(payoffs: Form, many_valued: Mask) -> Vector:
    """The span from which each integer is wide. In a product of two large factors, the spans multiply."""
    widest = np.full(len(many_valued), tolerances.WIDE)
    both = many_valued[payoffs.first] & many_valued[payoffs.second]
    widest[payoffs.first[both]] = widest[payoffs.second[both]] = 2.0**tolerances.LEADING_BITS
    return widest

"""One polynomial for each row of a frame, held in arrays, so that the cost follows the number of terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from zero_engine.formulas.keys import Floats, Ints, Mask, runs
from zero_engine.formulas.limits import MAX_PARTS
from zero_engine.tolerances.formulas import CANCELLATION, LARGEST_RESIDUE

Allow = Callable[[int], None]
"""Is told the number of terms that are about to be made, and raises if they are too many."""


def without_residue(total: Floats, size: Floats) -> Floats:
    """Sums, with 0 for those that are only the round-off of terms whose magnitudes add up to `size`."""
    return np.where(np.abs(total) <= np.minimum(CANCELLATION * size, LARGEST_RESIDUE), 0.0, total)


def whole_if_near(values: Floats) -> Floats:
    """The values, with those that miss a whole number only by round-off moved onto it."""
    whole = np.rint(values)
    return np.where(without_residue(values - whole, np.abs(values)) == 0, whole, values)


def _totals(groups: Ints, values: Floats, count: int) -> Floats:
    total, size = (np.bincount(groups, each, count).astype(float) for each in (values, np.abs(values)))
    return without_residue(total, size)


class Terms(NamedTuple):
    """Terms of one degree. Term k is ``values[k]`` times ``factors[d][k]`` for each d, and is in row ``rows[k]``."""

    rows: Ints
    factors: tuple[Ints, ...]
    values: Floats

    @staticmethod
    def none(degree: int) -> Terms:
        """No terms."""
        nothing = np.zeros(0, dtype=np.int64)
        return Terms(nothing, (nothing,) * degree, np.zeros(0))

    def take(self, which: Ints | Mask) -> Terms:
        """Some of the terms."""
        return Terms(self.rows[which], tuple(factor[which] for factor in self.factors), self.values[which])

    def with_values(self, values: Floats) -> Terms:
        """The same terms with other coefficients, less those that are now 0."""
        terms = self._replace(values=values)
        return terms if values.all() else terms.take(values != 0)

    def merged(self) -> Terms:
        """Like terms added up, ordered by row and then by first appearance."""
        factors = self.factors if len(self.factors) == 1 else (np.minimum(*self.factors), np.maximum(*self.factors))
        codes = self.rows
        for factor in factors:
            codes = codes * MAX_PARTS + factor  # the limits keep this below 2^63
        _, first, groups = np.unique(codes, return_index=True, return_inverse=True)
        values = _totals(groups, self.values, len(first))
        order = np.argsort(self.rows[first] * len(codes) + first, kind="stable")
        return self.take(first[order]).with_values(values[order])

    def of_rows(self, wanted: Ints, size: int, allow: Allow) -> Terms:
        """The terms of each of the rows `wanted`, out of `size`, as a new row. The terms must be in order of row."""
        rows, which = runs(np.bincount(self.rows, minlength=size), wanted, allow)
        return self.take(which)._replace(rows=rows)


def _joined(parts: Sequence[Terms]) -> Terms:
    if len(parts) == 1:
        return parts[0]
    factors = tuple(np.concatenate(each) for each in zip(*(part.factors for part in parts), strict=True))
    rows = np.concatenate([part.rows for part in parts])
    return Terms(rows, factors, np.concatenate([part.values for part in parts]))


@dataclass(frozen=True)
class Polynomials:
    """A constant for each row, and `terms` by degree. A degree is present if the formula has it, whatever the data.

    A row is `dropped` where an index fell off the end of its set. Its polynomial is then 0.
    """

    constant: Floats
    terms: dict[int, Terms]
    dropped: Mask

    @staticmethod
    def of_numbers(values: Floats, dropped: Mask | None = None) -> Polynomials:
        """Polynomials without variables."""
        if dropped is None:
            return Polynomials(values, {}, np.zeros(len(values), dtype=bool))
        return Polynomials(np.where(dropped, 0.0, values), {}, dropped)

    @staticmethod
    def of_variables(variables: Ints, dropped: Mask) -> Polynomials:
        """One variable in each row."""
        rows = np.flatnonzero(~dropped)
        return Polynomials(np.zeros(len(variables)), {1: Terms(rows, (variables[rows],), np.ones(len(rows)))}, dropped)

    @property
    def degree(self) -> int:
        """The most variables in a term."""
        return max(self.terms, default=0)

    @property
    def count(self) -> int:
        """The number of terms with variables."""
        return sum(len(terms.rows) for terms in self.terms.values())

    @property
    def lengths(self) -> Ints:
        """The number of terms of degree 1 in each row."""
        return np.bincount(self.of_degree(1).rows, minlength=len(self.constant))

    def only(self, kept: Mask) -> Polynomials:
        """The same rows, with 0 in those that are not `kept`."""
        terms = {degree: each.take(kept[each.rows]) for degree, each in self.terms.items()}
        return Polynomials(np.where(kept, self.constant, 0.0), terms, self.dropped)

    def plus(self, other: Polynomials) -> Polynomials:
        """Row by row, the sum."""
        total = Total(len(self.constant))
        total.add(self)
        total.add(other)
        return total.result()

    def of_degree(self, degree: int) -> Terms:
        """The terms with this many variables."""
        return self.terms.get(degree) or Terms.none(degree)

    def merged(self) -> Polynomials:
        """Like terms added up."""
        return Polynomials(self.constant, {degree: each.merged() for degree, each in self.terms.items()}, self.dropped)

    def negated(self) -> Polynomials:
        """Minus each polynomial."""
        terms = {degree: each._replace(values=-each.values) for degree, each in self.terms.items()}
        return Polynomials(-self.constant, terms, self.dropped)

    def times(self, other: Polynomials, allow: Allow) -> Polynomials:
        """Row by row, the product. The degrees add up to 2 at most."""
        parts: dict[int, list[Terms]] = {}
        for scaled, by in ((self, other.constant), (other, self.constant)):
            for degree, terms in scaled.terms.items():
                parts.setdefault(degree, []).append(terms.with_values(terms.values * by[terms.rows]))
        if self.terms and other.terms:
            left = self.terms[1].merged()
            right = other.terms[1].merged().of_rows(left.rows, len(self.constant), allow)
            left = left.take(right.rows)
            parts[2] = [Terms(left.rows, left.factors + right.factors, left.values * right.values)]
        dropped = self.dropped | other.dropped
        constant = np.where(dropped, 0.0, self.constant * other.constant)
        return Polynomials(constant, {degree: _joined(each) for degree, each in parts.items()}, dropped)

    def over(self, divisor: Polynomials) -> Polynomials:
        """Row by row, the quotient. The divisor has no variables, and is 0 only where either side is dropped."""
        dropped = self.dropped | divisor.dropped
        by = np.where(dropped, np.inf, divisor.constant)
        terms = {degree: each.with_values(each.values / by[each.rows]) for degree, each in self.terms.items()}
        return Polynomials(np.where(dropped, 0.0, self.constant / by), terms, dropped)

    def summed(self, into: Ints, size: int) -> Polynomials:
        """`size` polynomials, with each row added to the one that `into` names."""
        terms = {degree: each._replace(rows=into[each.rows]) for degree, each in self.terms.items()}
        return Polynomials(_totals(into, self.constant, size), terms, np.zeros(size, dtype=bool))

    def of_rows(self, wanted: Ints, allow: Allow) -> Polynomials:
        """The rows `wanted`, which may repeat."""
        size = len(self.constant)
        terms = {degree: each.merged().of_rows(wanted, size, allow) for degree, each in self.terms.items()}
        return Polynomials(self.constant[wanted], terms, self.dropped[wanted])


class Total:
    """Adds up polynomials row by row."""

    def __init__(self, size: int) -> None:
        self.count = 0
        self._constant = np.zeros(size)
        self._magnitude = np.zeros(size)
        self._dropped = np.ones(size, dtype=bool)
        self._parts: dict[int, list[Terms]] = {}

    def add(self, polynomials: Polynomials) -> None:
        """Add one more to each row."""
        self.count += polynomials.count
        self._constant += polynomials.constant
        self._magnitude += np.abs(polynomials.constant)
        self._dropped &= polynomials.dropped
        for degree, terms in polynomials.terms.items():
            self._parts.setdefault(degree, []).append(terms)

    def result(self) -> Polynomials:
        """The sums. A row is dropped only if all that was added to it is."""
        terms = {degree: _joined(parts) for degree, parts in self._parts.items()}
        return Polynomials(without_residue(self._constant, self._magnitude), terms, self._dropped)

"""Sparse affine forms in plain arrays. SciPy's matrices take too long to make for the many small graphs of a game."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, entries, sums

_NOTHING = np.zeros(0, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Forms:
    """Form i is ``constant[i] + Σ values[k]·z[columns[k]]`` over the k with ``rows[k] == i``.

    The terms are sorted by row and column, without repeats or zeros. `of_terms` brings any terms into that shape.
    """

    rows: Indices
    columns: Indices
    values: Vector
    constant: Vector

    @staticmethod
    def of_terms(rows: ArrayLike, columns: ArrayLike, values: ArrayLike, constant: ArrayLike) -> Forms:
        """One form for each constant, from terms in any order. Repeats add up."""
        rows, columns = np.asarray(rows, dtype=np.intp), np.asarray(columns, dtype=np.intp)
        keys = (rows << 32) + columns
        order = keys.argsort(kind="stable")
        keys = keys[order]
        numbers = np.asarray(values, dtype=float)[order]
        if (repeated := keys[1:] == keys[:-1]).any():
            firsts = np.flatnonzero(np.append(True, ~repeated))
            numbers = np.add.reduceat(numbers, firsts)
            order = order[firsts]
        kept = numbers != 0
        return Forms(rows[order[kept]], columns[order[kept]], numbers[kept], np.array(constant, dtype=float))

    @staticmethod
    def of_numbers(constant: ArrayLike) -> Forms:
        """Forms without terms."""
        return Forms(_NOTHING, _NOTHING, np.zeros(0), np.array(constant, dtype=float))

    @staticmethod
    def of_columns(columns: ArrayLike) -> Forms:
        """One column in each form."""
        columns = np.asarray(columns, dtype=np.intp)
        return Forms(np.arange(len(columns)), columns, np.ones(len(columns)), np.zeros(len(columns)))

    @staticmethod
    def of_matrix(matrix: Sparse) -> Forms:
        """The rows of a CSR matrix."""
        return Forms.of_terms(*entries(matrix), np.zeros(matrix.shape[0]))

    @staticmethod
    def stacked(parts: Sequence[Forms]) -> Forms:
        """The forms of all the parts, one part after the other."""
        parts = parts or [Forms.of_numbers([])]
        starts = np.cumsum([0, *map(len, parts)])
        return Forms(
            np.concatenate([part.rows + start for part, start in zip(parts, starts, strict=False)]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.values for part in parts]),
            np.concatenate([part.constant for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.constant)

    @cached_property
    def counts(self) -> Indices:
        """The number of terms in each form."""
        return np.bincount(self.rows, minlength=len(self))

    @cached_property
    def starts(self) -> Indices:
        """Where each form's terms start."""
        return self.counts.cumsum() - self.counts

    def matrix(self, width: int) -> Sparse:
        """The coefficients, as a matrix with this many columns."""
        pointers = np.append(self.starts, len(self.rows))
        return sparse.csr_array((self.values, self.columns, pointers), shape=(len(self), width), copy=True)

    def totals(self, terms: Vector) -> Vector:
        """For each form, the sum of the rows of `terms` that belong to its terms."""
        if self._one_each:
            return terms
        if self._none_empty:
            return np.add.reduceat(terms, self.starts)
        totals = np.zeros((len(self), *terms.shape[1:]))
        filled = self.counts > 0
        totals[filled] = np.add.reduceat(terms, self.starts[filled])
        return totals

    @cached_property
    def are_columns(self) -> bool:
        """Whether each form is just one column."""
        return self._one_each and bool((self.values == 1).all()) and not self.constant.any()

    @cached_property
    def _one_each(self) -> bool:
        return bool((self.counts == 1).all())

    @cached_property
    def _none_empty(self) -> bool:
        return bool(self.counts.all())

    def at(self, z: Vector) -> Vector:
        """The forms' values. `z` has a row for each column, and may have a second axis of points."""
        if z.ndim == 1:
            return self.totals(self.values * z[self.columns]) + self.constant
        return self.totals(self.values[:, None] * z[self.columns]) + self.constant[:, None]

    def touching(self, marked: Mask) -> Mask:
        """Which forms have a term in a marked column."""
        return np.bincount(self.rows[marked[self.columns]], minlength=len(self)) > 0

    def take(self, which: ArrayLike) -> Forms:
        """The forms with these indices, which may repeat."""
        which = np.asarray(which, dtype=np.intp)
        counts = self.counts[which]
        rows = np.arange(len(which)).repeat(counts)
        terms = np.arange(len(rows)) + (self.starts[which] - counts.cumsum() + counts)[rows]
        return Forms(rows, self.columns[terms], self.values[terms], self.constant[which])

    def keeping(self, terms: Mask) -> Forms:
        """The same forms with only these terms."""
        return Forms(self.rows[terms], self.columns[terms], self.values[terms], self.constant)

    def sizes(self, z: Vector) -> Vector:
        """For each form, the sum of the magnitudes of its terms, without the constant. `z` is as in `at`."""
        return self.totals(np.abs(self.values * z[self.columns].T).T)

    def scaled(self, factors: Vector) -> Forms:
        """Each form times its factor."""
        return Forms.of_terms(self.rows, self.columns, self.values * factors[self.rows], self.constant * factors)

    def summed(self, into: Indices, count: int) -> Forms:
        """`count` forms, with each of these added to the one that `into` names."""
        return Forms.of_terms(into[self.rows], self.columns, self.values, sums(into, self.constant, count))

    def renumbered(self, new: Indices) -> Forms:
        """The same forms with column j replaced by column ``new[j]``."""
        return Forms.of_terms(self.rows, new[self.columns], self.values, self.constant)

    def substituted(self, images: Forms, place: Indices) -> Forms:
        """The same forms with column j replaced by the form ``images[place[j]]``."""
        parts = images.take(place[self.columns])
        constant = self.constant + sums(self.rows, self.values * parts.constant, len(self))
        return Forms.of_terms(self.rows[parts.rows], parts.columns, self.values[parts.rows] * parts.values, constant)

    def equals(self, other: Forms) -> Mask:
        """Which forms are exactly those of `other` in the same place."""
        same = (self.counts == other.counts) & (self.constant == other.constant)
        mine, theirs = same[self.rows], same[other.rows]
        differs = (self.columns[mine] != other.columns[theirs]) | (self.values[mine] != other.values[theirs])
        same[self.rows[mine][differs]] = False
        return same

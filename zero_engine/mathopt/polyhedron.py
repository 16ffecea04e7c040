"""Polyhedra, and the convex hull of a union of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, as_sparse, as_vector, assemble, entries, placed
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import FEASIBILITY


class Row(NamedTuple):
    """``values·x[columns] <= limit``. No column repeats."""

    columns: Indices
    values: Vector
    limit: float

    def violation(self, x: Vector) -> float:
        """By how much x exceeds the limit."""
        return float(self.values @ x[self.columns]) - self.limit


class Polyhedron:
    """The points x with ``row_lower <= matrix @ x <= row_upper`` and ``lower <= x <= upper``."""

    def __init__(
        self,
        matrix: Any,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> None:
        self.matrix: Sparse = as_sparse(matrix)
        self.rows, self.size = map(int, self.matrix.shape)
        self.row_lower = as_vector(row_lower, self.rows, "row_lower")
        self.row_upper = as_vector(row_upper, self.rows, "row_upper")
        self.lower = as_vector(lower, self.size, "lower")
        self.upper = as_vector(upper, self.size, "upper")

    @classmethod
    def box(cls, lower: ArrayLike, upper: ArrayLike) -> Polyhedron:
        """A polyhedron with bounds and no rows."""
        return cls(assemble((0, np.broadcast(lower, upper).size), []), lower=lower, upper=upper)

    def with_bounds(self, lower: ArrayLike, upper: ArrayLike) -> Polyhedron:
        """The same rows within other bounds."""
        return Polyhedron(self.matrix, self.row_lower, self.row_upper, lower, upper)

    def fixing(self, fixed: Mask, x: Vector) -> Polyhedron:
        """The same rows, with the `fixed` columns held at their values in x."""
        return self.with_bounds(np.where(fixed, x, self.lower), np.where(fixed, x, self.upper))

    def over(self, columns: Indices, others: Vector) -> Polyhedron:
        """The polyhedron in these columns alone. `others` is 0 in them, and has the values of the rest."""
        used = self.matrix @ others
        sides = self.row_lower - used, self.row_upper - used
        return Polyhedron(self.matrix[:, columns], *sides, self.lower[columns], self.upper[columns])

    def with_sides(self, row_lower: ArrayLike, row_upper: ArrayLike) -> Polyhedron:
        """The same matrix and bounds with other sides of the rows."""
        return Polyhedron(self.matrix, row_lower, row_upper, self.lower, self.upper)

    def with_rows(self, matrix: Any, row_lower: ArrayLike = -np.inf, row_upper: ArrayLike = np.inf) -> Polyhedron:
        """This polyhedron with further rows, which may leave out trailing columns."""
        if sparse.issparse(matrix):
            count, (rows, columns, values) = matrix.shape[0], entries(as_sparse(matrix))
        else:  # SciPy takes far longer to convert a few dense rows
            dense = np.atleast_2d(np.asarray(matrix, dtype=float))
            count, (rows, columns) = len(dense), np.nonzero(dense)
            values = dense[rows, columns]
        return Polyhedron(
            assemble((self.rows + count, self.size), [entries(self.matrix), (rows + self.rows, columns, values)]),
            np.concatenate([self.row_lower, as_vector(row_lower, count)]),
            np.concatenate([self.row_upper, as_vector(row_upper, count)]),
            self.lower,
            self.upper,
        )

    def contains(self, x: ArrayLike, tolerance: float = FEASIBILITY) -> bool:
        """Whether x misses no row and no bound by more than the tolerance."""
        point = as_vector(x, self.size, "x")
        values = np.concatenate([self.matrix @ point, point])
        lower, upper = np.concatenate([self.row_lower, self.lower]), np.concatenate([self.row_upper, self.upper])
        return bool(np.all((values >= lower - tolerance) & (values <= upper + tolerance)))

    def recession_box(self) -> Polyhedron:
        """The directions in which the polyhedron is unbounded, cut off at 1 in every coordinate."""
        return Polyhedron(
            self.matrix,
            np.where(np.isfinite(self.row_lower), 0, -np.inf),
            np.where(np.isfinite(self.row_upper), 0, np.inf),
            np.where(np.isfinite(self.lower), 0, -1),
            np.where(np.isfinite(self.upper), 0, 1),
        )


def product(factors: Sequence[Polyhedron]) -> tuple[Polyhedron, Indices]:
    """The Cartesian product, and the column at which each factor starts, followed by the total."""
    rows = np.cumsum([0, *(factor.rows for factor in factors)])
    starts = np.cumsum([0, *(factor.size for factor in factors)])
    blocks = (placed(factor.matrix, rows[k], starts[k]) for k, factor in enumerate(factors))
    sides = (
        np.concatenate([getattr(factor, side) for factor in factors])
        for side in ("row_lower", "row_upper", "lower", "upper")
    )
    return Polyhedron(assemble((rows[-1], starts[-1]), blocks), *sides), starts


class ConvexHull:
    """The closed convex hull of non-empty polyhedra, in Balas's extended form.

    The first `size` columns of `polyhedron` are the point ``x = Σ x_k``. Each piece then has its weight ``λ_k`` and
    the coordinates of ``x_k ∈ λ_k·piece`` that the piece does not fix. With `size` below the pieces' dimension, the
    hull is that of their projections on the first `size` coordinates.
    """

    def __init__(self, pieces: Sequence[Polyhedron], size: int | None = None, clock: Clock | None = None) -> None:
        if not pieces:
            raise ValueError("a hull needs at least one piece")
        self.pieces = tuple(pieces)
        self.size = size = pieces[0].size if size is None else size
        self._open = [np.flatnonzero(piece.lower < piece.upper) for piece in pieces]
        self.starts: Indices = size + np.cumsum([0, *(len(columns) + 1 for columns in self._open)])
        blocks: list[tuple[Any, Any, Any]] = [(np.arange(size), np.arange(size), -1.0), (size, self.starts[:-1], 1.0)]
        row_lower, row_upper = [np.zeros(size), np.ones(1)], [np.zeros(size), np.ones(1)]
        lower = [np.min([piece.lower[:size] for piece in pieces], axis=0)]
        upper = [np.max([piece.upper[:size] for piece in pieces], axis=0)]
        next_row = size + 1
        for piece, columns, weight in zip(pieces, self._open, self.starts, strict=False):
            if clock is not None:
                clock.check()
            # A fixed coordinate is its value times the weight, so it moves into the weight's column.
            column = np.full(piece.size, weight)
            column[columns] = weight + 1 + np.arange(len(columns))
            factor = np.where(piece.lower < piece.upper, 1.0, piece.lower)
            blocks.append((np.arange(size), column[:size], factor[:size]))
            rows, variables, values = entries(piece.matrix)
            rows = np.concatenate([rows, piece.rows + np.arange(len(columns))])
            variables, values = np.concatenate([variables, columns]), np.concatenate([values, np.ones(len(columns))])
            low, high = piece.lower[columns], piece.upper[columns]
            lows = np.concatenate([piece.row_lower, np.where(low == 0, -np.inf, low)])
            highs = np.concatenate([piece.row_upper, np.where(high == 0, np.inf, high)])
            equal = lows == highs
            for chosen, side, at_least, at_most in (
                (equal, lows, 0.0, 0.0),
                (np.isfinite(lows) & ~equal, lows, 0.0, np.inf),
                (np.isfinite(highs) & ~equal, highs, -np.inf, 0.0),
            ):
                target, kept, count = next_row - 1 + np.cumsum(chosen), chosen[rows], int(chosen.sum())
                blocks.append((target[rows[kept]], column[variables[kept]], (values * factor[variables])[kept]))
                blocks.append((target[chosen], weight, -side[chosen]))
                row_lower.append(np.full(count, at_least))
                row_upper.append(np.full(count, at_most))
                next_row += count
            lower += [np.zeros(1), np.where(low >= 0, 0.0, -np.inf)]
            upper += [np.full(1, np.inf), np.where(high <= 0, 0.0, np.inf)]
        self.polyhedron = Polyhedron(
            assemble((next_row, int(self.starts[-1])), blocks),
            *(np.concatenate(side) for side in (row_lower, row_upper, lower, upper)),
        )

    def unbounded_columns(self, index: int) -> Indices:
        """The columns of a piece's part that can be non-zero at weight 0, among the first `size` coordinates."""
        piece, columns = self.pieces[index], self._open[index]
        return (
            self.starts[index]
            + 1
            + np.flatnonzero((columns < self.size) & np.isinf(piece.upper - piece.lower)[columns])
        )

    def parts(self, point: Vector) -> list[tuple[float, Vector]]:
        """Each piece's ``(λ_k, x_k)`` at a point of `polyhedron`. A non-zero part of weight 0 is a ray."""
        parts = []
        for piece, columns, start in zip(self.pieces, self._open, self.starts, strict=False):
            part = np.where(piece.lower < piece.upper, 0.0, piece.lower) * point[start]
            part[columns] = point[start + 1 : start + 1 + len(columns)]
            parts.append((float(point[start]), part))
        return parts

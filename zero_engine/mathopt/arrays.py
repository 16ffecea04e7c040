"""Array types and the few helpers that all numerical code shares."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Vector: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any
"""A ``scipy.sparse.csr_array``."""


def as_vector(values: ArrayLike, size: int, name: str = "a vector") -> Vector:
    """A new float vector of the given size; one number is repeated."""
    array = np.array(values, dtype=float)
    if array.ndim == 0:
        return np.full(size, array)
    if array.shape != (size,):
        raise ValueError(f"{name} must have {size} entries, but has the shape {array.shape}")
    return array


def as_sparse(matrix: Any) -> Sparse:
    """Any matrix as a float CSR array."""
    if isinstance(matrix, sparse.csr_array) and matrix.dtype == float:
        return matrix
    return sparse.csr_array(matrix if sparse.issparse(matrix) else np.atleast_2d(np.asarray(matrix)), dtype=float)


def entries(matrix: Sparse) -> tuple[Indices, Indices, Vector]:
    """The rows, columns and values of the stored entries."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices.astype(np.intp), matrix.data


def assemble(shape: tuple[int, int], blocks: Iterable[tuple[Any, Any, Any]]) -> Sparse:
    """A matrix from blocks of (rows, columns, values), in which one number stands for all. Repeats add up."""
    parts = [np.broadcast_arrays(*map(np.atleast_1d, block)) for block in blocks]
    if not parts:
        return sparse.csr_array(shape)
    rows, columns, values = (np.concatenate(side) for side in zip(*parts, strict=True))
    matrix = sparse.csr_array((values.astype(float), (rows.astype(np.intp), columns.astype(np.intp))), shape=shape)
    matrix.eliminate_zeros()
    return matrix


def placed(matrix: Sparse, row: int, column: int) -> tuple[Indices, Indices, Vector]:
    """A block for `assemble` that puts the matrix's first entry at (row, column)."""
    rows, columns, values = entries(matrix)
    return rows + row, columns + column, values


def largest(values: NDArray[Any]) -> float:
    """The largest magnitude, or 0 if there is none."""
    return float(np.abs(values).max(initial=0.0))


def cost_scale(cost: Vector) -> float:
    """A power of two that brings the largest cost near 1000, where the solvers' absolute tolerances are tight."""
    size = largest(cost)
    return 2.0 ** (10 - math.frexp(size)[1]) if size > 1e-290 else 1.0


def as_fraction(value: float) -> Fraction:
    """The fraction that a user most likely meant: 1/10 for 0.1, and 2/9 for the float nearest to it."""
    simple = Fraction(value).limit_denominator(10**6)
    return simple if abs(float(simple) - value) <= 4 * math.ulp(value) else Fraction(f"{value:.15g}")

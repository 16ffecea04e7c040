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
    counts = matrix.indptr[1:] - matrix.indptr[:-1]
    return np.arange(len(counts)).repeat(counts), matrix.indices.astype(np.intp), matrix.data


def assemble(shape: tuple[int, int], blocks: Iterable[tuple[Any, Any, Any]]) -> Sparse:
    """A matrix from blocks of (rows, columns, values), in which one number stands for all. Repeats add up."""
    keys, numbers = [np.zeros(0, dtype=np.int64)], [np.zeros(0)]
    for rows, columns, values in blocks:
        keys.append((np.asarray(rows, dtype=np.int64) * shape[1] + np.asarray(columns, dtype=np.int64)).reshape(-1))
        numbers.append(np.full(len(keys[-1]), values, dtype=float))
    # Sorting here is several times faster than SciPy's conversion for the many small matrices of a game.
    key, number = np.concatenate(keys), np.concatenate(numbers)
    order = key.argsort(kind="stable")
    key, number = key[order], number[order]
    if (repeated := key[1:] == key[:-1]).any():
        firsts = np.concatenate([[True], ~repeated]).nonzero()[0]
        key, number = key[firsts], np.add.reduceat(number, firsts)
    key, number = key[number != 0], number[number != 0]
    pointers = key.searchsorted(np.arange(shape[0] + 1) * shape[1])
    return sparse.csr_array((number, (key % max(shape[1], 1)).astype(np.int32), pointers.astype(np.int32)), shape=shape)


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

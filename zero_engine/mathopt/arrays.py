"""Array types and the few helpers that all numerical code shares."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from zero_engine.tolerances import linear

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


def sums(groups: Indices, values: NDArray[Any], count: int) -> Vector:
    """The sum of the values in each of `count` groups."""
    return np.bincount(groups, values, count).astype(float, copy=False)


def maxima(groups: Indices, sizes: Vector, count: int) -> Vector:
    """The largest of the sizes in each of `count` groups, or 0 for an empty group."""
    most = np.zeros(count)
    np.maximum.at(most, groups, sizes)
    return most


def least_positive(groups: Indices, sizes: Vector, count: int) -> Vector:
    """The least size above 0 in each of `count` groups, or infinity if there is none."""
    least = np.full(count, np.inf)
    np.minimum.at(least, groups, np.where(sizes > 0, sizes, np.inf))
    return least


def typical(values: Vector) -> float:
    """The lower median of the magnitudes that are not zero, or 1 if there is none."""
    sizes = np.sort(np.abs(values[values != 0]))
    return float(sizes[(len(sizes) - 1) // 2]) if len(sizes) else 1.0


def cost_scale(cost: Vector, bits: int = linear.USUAL_COST_BITS) -> float:
    """A power of two that brings the largest cost near 2 to the power of `bits`."""
    size = largest(cost)
    return 2.0 ** (bits - math.frexp(size)[1]) if size > linear.NEGLIGIBLE_COST else 1.0


def sharp_cost_scale(cost: Vector) -> float:
    """Like `cost_scale`, but large costs stay large, so that a small profit beside a penalty is still seen."""
    return min(max(cost_scale(cost), 1.0), cost_scale(cost, linear.SHARP_COST_BITS))

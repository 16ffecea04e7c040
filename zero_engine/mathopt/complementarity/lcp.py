"""Linear complementarity problems with bounds."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.mathopt.arrays import Vector, as_sparse, as_vector, assemble, entries, placed
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet


class LCP:
    """Find z in ``[lower, upper]`` such that ``w = M z + N p + q`` is complementary to it.

    That is, ``w >= 0`` where z is at its lower bound, ``w <= 0`` at its upper bound and ``w = 0`` in between. The
    default bounds give the standard problem ``0 <= z ⟂ w >= 0``. `N` is for problems with parameters p.
    """

    def __init__(self, M: Any, q: ArrayLike, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf, N: Any = None) -> None:
        self.M = as_sparse(M)
        self.size = int(self.M.shape[0])
        if self.M.shape[1] != self.size:
            raise ValueError(f"M must be square, but has the shape {self.M.shape}")
        self.q = as_vector(q, self.size, "q")
        self.lower, self.upper = as_vector(lower, self.size, "lower"), as_vector(upper, self.size, "upper")
        self.N = None if N is None else as_sparse(N)
        self.parameters = 0 if self.N is None else int(self.N.shape[1])

    def residual(self, z: Vector) -> float:
        """How far z is from a solution, with each w measured against the size of its terms."""
        w = (self.M @ z + self.q) / np.maximum(abs(self.M) @ np.abs(z) + np.abs(self.q), 1.0)
        return float(np.abs(z - np.clip(z - w, self.lower, self.upper)).max(initial=0.0))

    def solution_set(self, parameters: Polyhedron | None = None) -> DisjunctiveSet:
        """All solutions, over the columns p, z, and then the positive and the negative parts of w.

        `parameters` restricts p. `slack_columns` tells which entries of z have such parts.
        """
        count, size = self.parameters, self.size
        if parameters is not None and parameters.size != count:
            raise ValueError(f"the problem has {count} parameters, not {parameters.size}")
        at_lower, at_upper = self.slack_columns()
        bounded = np.concatenate([at_lower, at_upper])
        slacks = count + size + np.arange(len(bounded))
        blocks = [placed(self.M, 0, count), (bounded, slacks, np.repeat([-1.0, 1.0], [len(at_lower), len(at_upper)]))]
        if self.N is not None:
            blocks.append(entries(self.N))
        fixed = self.lower == self.upper
        free = np.full(count, np.inf)
        region = Polyhedron(
            assemble((size, count + size + len(bounded)), blocks),
            np.where(fixed, -np.inf, -self.q),
            np.where(fixed, np.inf, -self.q),
            np.concatenate([-free if parameters is None else parameters.lower, self.lower, np.zeros(len(bounded))]),
            np.concatenate(
                [free if parameters is None else parameters.upper, self.upper, np.full(len(bounded), np.inf)]
            ),
        )
        if parameters is not None and parameters.rows:
            region = region.with_rows(parameters.matrix, parameters.row_lower, parameters.row_upper)
        bounds = np.concatenate([self.lower[at_lower], self.upper[at_upper]])
        order = np.argsort(bounded, kind="stable")
        columns, values = np.column_stack([count + bounded, slacks]), np.column_stack([bounds, np.zeros(len(bounds))])
        return DisjunctiveSet(region, columns[order], values[order])

    def slack_columns(self) -> tuple[np.ndarray, np.ndarray]:
        """The entries of z whose w may be positive, and those whose w may be negative. Fixed ones are left out."""
        movable = self.lower < self.upper
        return np.flatnonzero(movable & np.isfinite(self.lower)), np.flatnonzero(movable & np.isfinite(self.upper))

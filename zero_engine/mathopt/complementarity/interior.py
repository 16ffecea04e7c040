"""An interior point method for monotone complementarity problems, with Mehrotra's predictor and corrector.

Each finite bound has a distance s > 0 from z and a force f > 0. Newton's method makes ``M z + q`` the sum of the forces
while it drives every ``s·f`` to zero. The number of steps hardly depends on the size, or on degeneracy. The result is
only near a solution, but it shows which variables rest at a bound: those whose force exceeds their distance.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, largest, sums
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.quadratic import INTERIOR_GAPS, PROXIMITY

_MOST_STEPS = 80
_STEP_SHARE = 0.995
_DENSE_SIZE = 2000
_DENSE_ROW = 8
"""Up to that size, a matrix with this many entries a row fills in so much that dense factors are quicker."""
_SPLIT_SIZE = 500
_PARTS = 4
"""From that size on, they are not quicker if the matrix falls into independent parts of at most a quarter of it."""


def factored(matrix: Sparse) -> Callable[[Vector], Vector]:
    """The solver of a square system. A singular one raises `RuntimeError`, or gives values that are not finite."""
    size = matrix.shape[0]
    is_dense = size <= _DENSE_SIZE and matrix.nnz >= _DENSE_ROW * size
    if is_dense and size >= _SPLIT_SIZE:
        is_dense = _PARTS * np.bincount(connected_components(matrix)[1]).max() > size
    if not is_dense:
        return splu(matrix.tocsc()).solve  # type: ignore[no-any-return]
    factors, pivots, _ = linalg.lapack.dgetrf(matrix.toarray(order="F"), overwrite_a=True)
    return partial(linalg.lu_solve, (factors, pivots), check_finite=False)


def interior_guesses(lcp: LCP, clock: Clock) -> Iterator[tuple[Vector, Mask, Mask]]:
    """Points ever nearer to a solution, each with the variables that seem to rest at their lower and upper bounds."""
    path = _Path(lcp)
    gaps = list(INTERIOR_GAPS)
    for _ in range(_MOST_STEPS):
        clock.check()
        with np.errstate(all="ignore"):
            if not gaps or not path.step():
                break
        if path.gap <= gaps[0]:
            gaps = [gap for gap in gaps if gap < path.gap]
            yield path.guess()
    if gaps:
        yield path.guess()


class _Path:
    """The bounds are listed lower ones first. Each has its column, and the sign with which z adds to its distance."""

    def __init__(self, lcp: LCP) -> None:
        self._lcp = lcp
        below, above = np.flatnonzero(np.isfinite(lcp.lower)), np.flatnonzero(np.isfinite(lcp.upper))
        self._columns = np.concatenate([below, above])
        self._signs = np.repeat([1.0, -1.0], [len(below), len(above)])
        self._bounds = np.concatenate([lcp.lower[below], lcp.upper[above]])
        self._z = np.clip(0.0, lcp.lower, lcp.upper)
        start = max(np.sqrt(largest(lcp.M @ self._z + lcp.q)), 10.0)
        self._distances = np.maximum(self._signs * (self._z[self._columns] - self._bounds), start)
        self._forces = start**2 / self._distances

    @property
    def gap(self) -> float:
        """The mean product of a distance and its force."""
        return float(self._distances @ self._forces) / max(len(self._columns), 1)

    def guess(self) -> tuple[Vector, Mask, Mask]:
        resting = self._forces > self._distances
        push = self._by_column(self._signs * self._forces * resting)
        at_lower = (push > 0) | (self._lcp.lower == self._lcp.upper)
        return self._z.copy(), at_lower, (push < 0) & ~at_lower

    def _by_column(self, values: Vector) -> Vector:
        return sums(self._columns, values, self._lcp.size)

    def step(self) -> bool:
        """Move nearer to a solution. False if round-off prevents that."""
        lcp, signs, distances, forces = self._lcp, self._signs, self._distances, self._forces
        stiffness = forces / distances
        try:
            solve = factored(lcp.M + sparse.diags_array(self._by_column(stiffness) + PROXIMITY))
        except RuntimeError:
            return False
        w = lcp.M @ self._z + lcp.q
        missed = signs * (self._z[self._columns] - self._bounds) - distances

        def towards(products: Vector) -> tuple[Vector, Vector, Vector, float]:
            """Newton's changes of z, the distances and the forces, and the share of them that keeps all positive."""
            dz = solve(self._by_column(signs * (products / distances - stiffness * missed)) - w)
            ds = signs * dz[self._columns] + missed
            df = products / distances - stiffness * ds - forces
            fall = np.concatenate([-ds / distances, -df / forces]).max(initial=0.0)
            return dz, ds, df, _STEP_SHARE / max(fall, _STEP_SHARE)

        _, ds, df, share = towards(np.zeros(len(signs)))
        progress = ((distances + share * ds) @ (forces + share * df)) / (distances @ forces)
        dz, ds, df, share = towards(min(progress, 1.0) ** 3 * self.gap - share * ds * df)
        if not np.isfinite(np.concatenate([dz, df])).all():
            return False
        self._z += share * dz
        self._distances += share * ds
        self._forces += share * df
        return True

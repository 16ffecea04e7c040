"""Iterative refinement of a simplex solution, from a fresh factorisation of its basis.

After hundreds of pivots, a solver's values are good to about 1e-11 of the largest. The checks in `duality` ask for
1e-13 of each row's own terms, which a few corrections give.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse.linalg import splu

from zero_engine.mathopt.arrays import Mask, Vector, largest
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.tolerances import linear

_STEPS = 2


class Basis:
    """The square system of the basic columns and the rows that are not basic. Raises `RuntimeError` if singular."""

    def __init__(self, region: Polyhedron, basic: Mask) -> None:
        self._region = region
        self._columns = np.flatnonzero(basic[: region.size])
        self._rows = np.flatnonzero(~basic[region.size :])
        if len(self._columns) != len(self._rows) or not len(self._rows):
            raise RuntimeError("the basis has no square system")
        self._factors = splu(region.matrix[self._rows][:, self._columns].tocsc())
        # Residuals are summed with more digits, where the processor has them.
        self._matrix = region.matrix.astype(np.longdouble)

    def point(self, x: Vector) -> Vector:
        """The vertex that x stands for."""
        lower, upper = self._region.row_lower, self._region.row_upper
        activity = self._region.matrix @ x
        sides = np.where(upper - activity < activity - lower, upper, lower)
        return self._meeting(x, np.where(np.isfinite(sides), sides, activity)[self._rows])

    def ray(self, ray: Vector) -> Vector:
        """The edge that the ray stands for. It leaves the rows that it moves by more than the solver's tolerance."""
        activity = self._region.matrix @ ray
        moved = np.abs(activity) > linear.PRIMAL * largest(ray)
        return self._meeting(ray, (activity * moved)[self._rows])

    def _meeting(self, x: Vector, sides: Vector) -> Vector:
        x = x.copy()
        for _ in range(_STEPS):
            x[self._columns] += self._factors.solve((sides - (self._matrix @ x)[self._rows]).astype(float))
        return x

    def duals(self, duals: Vector, cost: Vector) -> Vector:
        """The multipliers at which the basic columns have no reduced cost."""
        duals = duals.copy()
        for _ in range(_STEPS):
            reduced = (cost - self._matrix.T @ duals)[self._columns]
            duals[self._rows] += self._factors.solve(reduced.astype(float), "T")
        return duals

    def conflict(self, multipliers: Vector) -> Vector:
        """The multipliers that cancel each column which they nearly cancel."""
        combined = self._region.matrix.T @ multipliers
        return self.duals(multipliers, combined * (np.abs(combined) > linear.PRIMAL * largest(multipliers)))

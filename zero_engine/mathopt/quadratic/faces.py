"""The global minimum of a non-convex quadratic in a few variables, by a look at every face of its polyhedron.

A minimum lies inside some face, where the cost is level along it. If that face has a whole line of such points, the
line leads to a smaller face at the same cost. So only the systems of active rows with one solution matter.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from zero_engine.mathopt.arrays import Mask, Sparse, Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.tolerances.quadratic import ACTIVE

_MOST_VARIABLES = 8


def face_count(region: Polyhedron, free: Mask) -> float:
    """The most systems that `stationary_points` solves. Infinite if a variable has no bound, and so maybe no vertex."""
    if (np.isinf(region.lower) & np.isinf(region.upper))[free].any() or free.sum() > _MOST_VARIABLES:
        return math.inf
    sides = np.concatenate([region.lower[free], region.upper[free], region.row_lower, region.row_upper])
    count, size = int(np.isfinite(sides).sum()), int(free.sum())
    return sum(math.comb(count, active) for active in range(min(size, _MOST_VARIABLES) + 1))


def stationary_points(region: Polyhedron, free: Mask, cost: Vector, Q: Sparse, x: Vector) -> Iterator[Vector]:
    """The candidates for the minimum over the `free` variables, with the others as in x. Some miss a row."""
    columns, fixed = np.flatnonzero(free), np.where(free, 0.0, x)
    reach = RowRule(region, ~free).reach[columns]
    units = np.exp2(np.log2(np.where(reach > 0, reach, 1.0)).round())
    curvature = 2 * Q[columns][:, columns].toarray() * units * units[:, None]
    slope = (cost + 2 * (Q @ fixed))[columns] * units
    part = region.over(columns, fixed)
    normals = np.tile(np.vstack([np.eye(part.size), part.matrix.toarray()]) * units, (2, 1))
    limits = np.concatenate([part.lower, part.row_lower, part.upper, part.row_upper])
    planes = np.flatnonzero(np.isfinite(limits) & normals.any(axis=1)).tolist()
    for count in range(len(columns) + 1):
        for active in map(list, itertools.combinations(planes, count)):
            try:
                y = units * _level_point(curvature, slope, normals[active], limits[active])
            except np.linalg.LinAlgError:
                continue
            point = fixed.copy()
            point[columns] = np.clip(y, part.lower, part.upper)
            # A solution far outside the bounds has a large round-off, by which it could gain on a row once clipped.
            if np.isfinite(y).all() and (np.abs(point[columns] - y) <= ACTIVE * units).all():
                yield point + 0.0


def _level_point(curvature: Vector, slope: Vector, rows: Vector, sides: Vector) -> Vector:
    """The point of a face at which the cost is level. It is refined once, as large multipliers blur the rows."""
    count, size = rows.shape
    system, target = rows, sides
    if count < size:
        system = np.block([[curvature, rows.T], [rows, np.zeros((count, count))]])
        target = np.concatenate([-slope, sides])
    solution = np.linalg.solve(system, target)
    if np.isfinite(solution).all():
        solution += np.linalg.solve(system, target - system @ solution)
    return np.asarray(solution[:size], dtype=float)

"""An exact minimum of ``f(x) = cost·x + xᵀHx`` over a polyhedron, by descent from face to face.

1. Minimise f on the face that holds x, by Newton's step in the null space of the active rows. A flat or concave
   direction is followed instead, if f falls along it. A row that blocks the step joins the face.
2. At the face's minimum, minimise the gradient over the polyhedron with an LP. If that gains nothing, x is stationary.
   Otherwise move towards the LP's optimum, which leaves the face, and repeat.

Each round lowers f and ends at the minimum of another face, so the descent ends, also on degenerate polyhedra. The
point is a global minimum if f is convex on the polyhedron, and else a local one.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import linalg

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, entries, largest
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.leaders import CANCELLED, FLAT, ON_FACE, REPAIR_RADII

_ROUNDS_A_COLUMN = 20


def _directions(rows: Vector, free: Mask) -> Vector:
    """An orthonormal basis of the moves of the free columns that keep the rows."""
    basis = np.zeros((len(free), 0))
    if free.any():
        moves = linalg.null_space(rows[:, free], FLAT) if len(rows) else np.eye(int(free.sum()))
        basis = np.zeros((len(free), moves.shape[1]))
        basis[free] = moves
    return basis


def _projected(x: Vector, rows: Vector, limits: Vector, free: Mask) -> Vector:
    """The nearest point that meets the rows. An LP's point misses them by its tolerance, which large costs magnify."""
    misses = limits - rows @ x
    if not free.any() or (np.abs(misses) <= CANCELLED * (np.abs(rows) @ np.abs(x))).all():
        return x
    moved = x.copy()
    moved[free] += np.linalg.lstsq(rows[:, free], misses, FLAT)[0]
    return moved


def concave_direction(region: Polyhedron, H: Sparse) -> Vector | None:
    """A direction that keeps the region's equations and along which ``xᵀHx`` curves down, or None if it is convex."""
    free = region.lower < region.upper
    columns = np.unique(H.indices)
    columns = columns[free[columns]]
    if not len(columns):
        return None
    basis = _directions(region.matrix[region.row_lower == region.row_upper].toarray(), free)
    if not basis.size:
        return None
    # Measured in the variables of the products alone, a curvature is not thinned by multipliers that move a long way.
    axes, lengths, moves = np.linalg.svd(basis[columns], full_matrices=False)
    real = lengths > FLAT
    products = H[columns][:, columns]
    curvatures, turn = np.linalg.eigh(axes[:, real].T @ (products @ axes[:, real]))
    if curvatures.min(initial=0.0) >= -FLAT * largest(products.data):
        return None
    return basis @ (moves[real].T @ (turn[:, 0] / lengths[real]))


class Descent:
    """Minimises one function over the polyhedron of a set, within changing bounds. `H` is symmetric."""

    def __init__(self, union: DisjunctiveSet, cost: Vector, H: Sparse, clock: Clock) -> None:
        self._union, self._cost, self._H, self._clock = union, cost, H, clock
        self._sizes = abs(H)
        self._matrix = union.region.matrix.toarray()

    def solve(self, lower: Vector, upper: Vector, near: Vector | None = None) -> Optimum:
        """Descend from any point within the bounds, or from one near the given point, which may be infeasible."""
        x = self._start(lower, upper, near)
        if x is None:
            return INFEASIBLE
        for _ in range(_ROUNDS_A_COLUMN * (len(x) + 1)):
            x, ray = self._minimum_on_face(x, lower, upper)
            if ray is not None:
                return Optimum("unbounded", x, -math.inf, ray)
            better = self._leave_face(x, lower, upper)
            if better is None:
                return Optimum("optimal", x, float(self._cost @ x + x @ (self._H @ x)))
            x = better
        raise Stalled("round-off keeps a leader's quadratic objective from settling; state it in more even units")

    def _start(self, lower: Vector, upper: Vector, near: Vector | None) -> Vector | None:
        boxes = [(lower, upper)]
        if near is not None:
            centre, size = near.clip(lower, upper), np.abs(near) + 1
            boxes = [(np.maximum(lower, centre - r * size), np.minimum(upper, centre + r * size)) for r in REPAIR_RADII]
        for box in boxes:
            point = self._union.solve_within(*box, self._clock, np.zeros(0))
            if point.status != "infeasible":
                return point.x.clip(lower, upper)
        return None

    def _gradient(self, x: Vector) -> tuple[Vector, Vector]:
        """The gradient, and the round-off that each entry may hold."""
        noise = FLAT * (np.abs(self._cost) + 2 * (self._sizes @ np.abs(x)))
        return self._cost + 2 * (self._H @ x), noise

    def _leave_face(self, x: Vector, lower: Vector, upper: Vector) -> Vector | None:
        """A better point, or None if x is stationary."""
        gradient, noise = self._gradient(x)
        gradient[(np.abs(gradient) <= noise) | (lower == upper)] = 0.0
        reach = 1 + largest(x)
        box = np.maximum(lower, x - reach), np.minimum(upper, x + reach)
        target = self._union.solve_within(*box, self._clock, gradient)
        if target.status != "optimal":
            raise Stalled("round-off took a leader's quadratic objective outside its constraints")
        step = target.x.clip(*box) - x
        slope = float(gradient @ step)
        # Only the variables that move add round-off, so a large term at rest hides no gain.
        noise = noise * (step != 0)
        if slope >= -float(noise @ (np.abs(step) + np.abs(x))) - FLAT * largest(gradient[step != 0]):
            return None
        curvature = float(step @ (self._H @ step))
        length = 1.0 if curvature <= -slope / 2 else -slope / (2 * curvature)
        return x + length * step if -slope * length > CANCELLED * float(noise @ np.abs(x)) / FLAT else None

    def _minimum_on_face(self, x: Vector, lower: Vector, upper: Vector) -> tuple[Vector, Vector | None]:
        """The minimum on the face of x or on one of its boundary; or a point and a ray along which f falls for ever."""
        region, matrix = self._union.region, self._matrix
        held = np.zeros(region.rows + region.size, dtype=bool)
        lows, highs = np.concatenate([region.row_lower, lower]), np.concatenate([region.row_upper, upper])
        while True:
            self._clock.check()
            values = np.concatenate([matrix @ x, x])
            near = ON_FACE * (1 + np.concatenate([np.abs(matrix) @ np.abs(x), np.abs(x)]))
            held |= (values - lows <= near) | (highs - values <= near)
            free = ~held[region.rows :]
            x = np.where(free, x, np.where(x - lower <= upper - x, lower, upper))
            active = held[: region.rows]
            limits = np.where(values - lows <= highs - values, lows, highs)[: region.rows]
            x = _projected(x, matrix[active], limits[active], free).clip(lower, upper)
            values = np.concatenate([matrix @ x, x])
            step, longest = self._step(x, _directions(matrix[active], free))
            rates = np.concatenate([matrix @ step, step])
            moving = np.flatnonzero(~held & (np.abs(rates) > FLAT * largest(step)))
            lengths = (np.where(rates > 0, highs, lows) - values)[moving] / rates[moving]
            if lengths.min(initial=math.inf) >= longest:
                return (x + step, None) if longest < math.inf else (x, step / largest(step))
            x = x + lengths.min() * step
            held[moving[lengths.argmin()]] = True

    def _step(self, x: Vector, basis: Vector) -> tuple[Vector, float]:
        """A direction of descent in the span of the basis, and the longest useful step: 1 for Newton's, else no end."""
        gradient, noise = self._gradient(x)
        moving = np.abs(basis).max(axis=1, initial=0.0) > CANCELLED
        basis = basis * moving[:, None]
        curvatures, turn = np.linalg.eigh(basis.T @ (self._H @ basis))
        rows, columns, values = entries(self._H)
        axes, flat = basis @ turn, FLAT * largest(values[moving[rows] & moving[columns]])
        slopes = gradient @ axes
        if curvatures.min(initial=0.0) < -flat:
            return -math.copysign(1.0, slopes[0]) * axes[:, 0], math.inf
        falling = (curvatures <= flat) & (np.abs(slopes) > largest(noise[moving]))
        if falling.any():
            return -axes[:, falling] @ slopes[falling], math.inf
        curved = curvatures > flat
        return -axes[:, curved] @ (slopes[curved] / (2 * curvatures[curved])), 1.0

"""Newton's method on the `Conditions`: along an interior path, and then semismooth, with the bounds that hold.

On the path every bound pushes back with a share of its unknown's force, the *barrier*, which is lowered step by step.
So no iterate leaves the bounds or a formula's domain, and solutions that are not isolated do no harm. Every quantity
is measured against the size of its own terms, so the steps do not depend on the units.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from zero_engine.mathopt.arrays import Mask, Vector, largest, sums
from zero_engine.mathopt.expressions.marginals import finite
from zero_engine.runs.clock import Clock
from zero_engine.search.stationary.conditions import Conditions, Point
from zero_engine.tolerances import stationary as limits

_MOST_STEPS = 150
_MOST_SETTLING_STEPS = 10
_MOST_SHORT_STEPS = 12
_SHORT = 0.02
"""A step that removes less than this share of the squared error is short."""
_KEPT = 0.01
"""A step leaves at least this share of a distance from a bound, and of a bound's push."""
_NEAR_PATH = 2.0
"""The barrier is lowered when no error is more than this many times as large."""
_STEP_LENGTHS = 0.5 ** np.arange(10)
_DAMPINGS = (1e-4, 1e-2, 1.0)


class Guess(NamedTuple):
    """Where to start, the size that each unknown is expected to have, and the first barrier."""

    unknowns: Vector
    units: Vector
    barrier: float


class Ending(NamedTuple):
    """The last unknowns, and whether they meet the conditions."""

    unknowns: Vector
    stationary: bool


@np.errstate(all="ignore")
def find_stationary(conditions: Conditions, guess: Guess, clock: Clock) -> Ending:
    """Follow the path from a guess that is strictly within the bounds. Integers keep their values."""
    path = _Path(conditions, guess)
    short_steps = 0
    for _ in range(_MOST_STEPS):
        clock.check()
        if path.error() <= _NEAR_PATH * path.barrier:
            if path.barrier <= limits.SETTLING_BARRIER and (settled := path.settled(clock)) is not None:
                return Ending(settled, True)
            if path.barrier <= limits.LAST_BARRIER:
                break
            path.barrier = max(min(path.barrier / 10, path.barrier**1.3), limits.LAST_BARRIER)
        progress = path.step()
        short_steps += progress < _SHORT
        if not progress or short_steps > _MOST_SHORT_STEPS:
            break
    if (settled := path.settled(clock)) is not None:
        return Ending(settled, True)
    return Ending(path.point.unknowns, max(path.error(), path.barrier) <= limits.NEARLY_STATIONARY)


class _Path:
    """The finite bounds are listed lower ones first. Each has its unknown, its sign and its push."""

    def __init__(self, conditions: Conditions, guess: Guess) -> None:
        self._conditions = conditions
        self._units = guess.units
        self._lower = np.where(conditions.integer, guess.unknowns, conditions.lower)
        self._upper = np.where(conditions.integer, guess.unknowns, conditions.upper)
        self._fixed = self._lower == self._upper
        below = np.flatnonzero(np.isfinite(self._lower) & ~self._fixed)
        above = np.flatnonzero(np.isfinite(self._upper) & ~self._fixed)
        self._bounded = np.append(below, above)
        self._signs = np.repeat([1.0, -1.0], [len(below), len(above)])
        self._bounds = np.append(self._lower[below], self._upper[above])
        self._equations = np.isinf(self._lower) & (np.arange(conditions.size) >= conditions.game.size)
        self.barrier = guess.barrier
        self.point = conditions.at(guess.unknowns, self._units)
        on_path = self.barrier * self.point.sizes[self._bounded] / self._nearness(self.point)
        self._pushes = np.maximum(on_path, self._signs * self.point.forces[self._bounded])

    def _distances(self, point: Point) -> Vector:
        return self._signs * (point.unknowns[self._bounded] - self._bounds)

    def _nearness(self, point: Point) -> Vector:
        """The distance from each bound in its unknown's units, but at most 1."""
        return np.minimum(self._distances(point) / self._units[self._bounded], 1.0)

    def _by_unknown(self, values: Vector) -> Vector:
        return sums(self._bounded, values, self._conditions.size)

    def _give(self) -> Vector:
        """How far each equation gives way for a unit of its multiplier or price.

        Equations may force a variable onto its bound, as on a road that leads nowhere. Unless they give way with the
        barrier, there is then no interior path.
        """
        return self._equations * self.barrier * self.point.sizes / np.maximum(np.abs(self.point.unknowns), self._units)

    def _errors(self, point: Point, pushes: Vector) -> Vector:
        """The errors of the path's equations, as shares of the sizes at the current point."""
        sizes = self.point.sizes
        forces = point.forces + self._give() * point.unknowns
        unbalanced = np.where(self._fixed, 0.0, forces - self._by_unknown(self._signs * pushes))
        off_path = pushes * self._nearness(point) / sizes[self._bounded] - self.barrier
        return np.append(unbalanced / sizes, off_path)

    def error(self) -> float:
        """How far the current point is from the path."""
        return largest(self._errors(self.point, self._pushes))

    def step(self) -> float:
        """Take Newton's step, or else a Levenberg-Marquardt step. Returns the share of the squared error that went."""
        point = self.point
        distances = self._distances(point)
        stiffness = self._pushes / distances
        wanted = self.barrier * point.sizes[self._bounded] / self._nearness(point)
        give = self._give()
        system = _System(self._conditions, point, self._units, self._fixed, self._by_unknown(stiffness) + give)
        forces = point.forces + give * point.unknowns
        right_side = np.where(self._fixed, 0.0, self._by_unknown(self._signs * wanted) - forces)
        before = float(np.square(self._errors(point, self._pushes)).sum())
        for damping in (0.0, *_DAMPINGS):
            move = system.damped(right_side, damping) if damping else system.solve(right_side)
            if move is None:
                continue
            push_change = wanted - self._pushes - stiffness * self._signs * move[self._bounded]
            for length in _STEP_LENGTHS:
                unknowns = self._inside(point.unknowns + length * move * ~self._fixed, distances)
                trial = self._conditions.at(unknowns, self._units)
                pushes = np.maximum(self._pushes + length * push_change, _KEPT * self._pushes)
                after = float(np.square(self._errors(trial, pushes)).sum())
                if trial.defined and after < before * (1 - length * _SHORT / 10) and self._distances(trial).all():
                    self.point = trial
                    self._pushes = pushes
                    return 1 - after / before
        return 0.0

    def _inside(self, unknowns: Vector, distances: Vector) -> Vector:
        """The unknowns, each held back if it would lose nearly all of its distance from a bound."""
        nearest = self._bounds + self._signs * _KEPT * distances
        beyond = self._signs * (unknowns[self._bounded] - nearest) < 0
        unknowns[self._bounded[beyond]] = nearest[beyond]
        return unknowns

    def settled(self, clock: Clock) -> Vector | None:
        """The exact solution that semismooth Newton steps reach from the current point, if they reach one."""
        point = self.point
        error = np.inf
        for count in range(_MOST_SETTLING_STEPS):
            clock.check()
            last_error = error
            error, targets, held = self._natural_error(point)
            if not point.defined or not (error < last_error or count < 2 or error <= limits.STATIONARY):
                return None
            if last_error <= limits.STATIONARY:
                return self._cleaned(point) if error <= limits.STATIONARY else None
            system = _System(self._conditions, point, self._units, held, np.zeros(len(held)))
            move = system.solve(np.where(held, targets - point.unknowns, -point.forces))
            if move is None:
                return None
            unknowns = np.where(held, targets, point.unknowns + move)
            point = self._conditions.at(unknowns.clip(self._lower, self._upper), self._units)
        return None

    def _natural_error(self, point: Point) -> tuple[float, Vector, Mask]:
        """How far a step against the forces moves within the bounds, where it ends, and which bounds hold."""
        units = np.maximum(np.abs(point.unknowns), self._units)
        pulls = np.where(self._fixed, 0.0, -point.forces / point.sizes)
        below = (self._lower - point.unknowns) / units
        above = (self._upper - point.unknowns) / units
        held = (pulls <= below) | (pulls >= above)
        targets = np.where(pulls <= below, self._lower, self._upper)
        return largest(pulls.clip(below, above)), targets, held

    def _cleaned(self, point: Point) -> Vector:
        """The unknowns with 0 for what is only round-off, if they then still meet the conditions."""
        vanished = (np.abs(point.unknowns) < limits.VANISHED * np.maximum(self._units, 1.0)) & (point.unknowns != 0)
        if not vanished.any():
            return point.unknowns
        clean = self._conditions.at(np.where(vanished, 0.0, point.unknowns).clip(self._lower, self._upper), self._units)
        return (
            clean.unknowns if clean.defined and self._natural_error(clean)[0] <= limits.STATIONARY else point.unknowns
        )


class _System:
    """Newton's equations, scaled, with `stiffness` on the diagonal. A `held` unknown's equation just sets its move."""

    def __init__(self, conditions: Conditions, point: Point, units: Vector, held: Mask, stiffness: Vector) -> None:
        self._size = conditions.size
        lifted = conditions.lifted_sizes(point)
        units = np.maximum(np.abs(point.unknowns), units)
        self._units = np.append(units, lifted)
        self._sizes = np.append(np.where(held, units, point.sizes + stiffness * units), lifted)
        rows, columns, values = conditions.jacobian(point)
        kept = ~np.append(held, np.zeros(len(lifted), dtype=bool))[rows]
        own = np.arange(self._size)
        diagonal = np.where(held, 1.0, stiffness + limits.PROXIMAL * point.sizes / units)
        rows = np.append(rows[kept], own)
        columns = np.append(columns[kept], own)
        values = finite(np.append(values[kept], diagonal) * self._units[columns] / self._sizes[rows])
        self._matrix = sparse.csc_array((values, (rows, columns)), shape=(conditions.lifted_size,) * 2)

    def solve(self, right_side: Vector) -> Vector | None:
        """Newton's move, or None if the matrix is singular."""
        return self._move(self._matrix, right_side, lambda scaled: scaled)

    def damped(self, right_side: Vector, damping: float) -> Vector | None:
        """The move that minimises the squared error plus `damping` times its square. Lifted equations stay exact."""
        unknown = np.arange(len(self._units)) < self._size
        blocks = [
            [sparse.diags_array(damping * unknown), self._matrix.T],
            [self._matrix, sparse.diags_array(-1.0 * unknown)],
        ]
        matrix = sparse.block_array(blocks, format="csc")
        return self._move(matrix, right_side, lambda scaled: np.append(0 * scaled, scaled))

    def _move(self, matrix: sparse.csc_array, right_side: Vector, placed: Callable[[Vector], Vector]) -> Vector | None:
        scaled = np.zeros(len(self._units))
        scaled[: self._size] = finite(right_side / self._sizes[: self._size])
        try:
            move = splu(matrix).solve(placed(scaled))[: self._size] * self._units[: self._size]
        except RuntimeError:
            return None
        return move if np.isfinite(move).all() else None

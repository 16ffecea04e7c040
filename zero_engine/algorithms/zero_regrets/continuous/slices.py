"""The continuous variables of a box whose integers are all fixed, in the user's own numbers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from scipy import sparse

from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.joint.forms import Form
from zero_engine.algorithms.zero_regrets.joint.game import Deviation, JointGame
from zero_engine.errors import UnsupportedError
from zero_engine.mathopt.arrays import Mask, Sparse, Vector, assemble, entries
from zero_engine.mathopt.cancelling import net_sums
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.quadratic.quadratic_mip import QuadraticIntegerProgram
from zero_engine.mathopt.rows import within_reach
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import pure as tolerances
from zero_engine.tolerances.linear import WIDENINGS


class Slice:
    """`region` has a column for each `free` variable, and a row for each of the joint game's sides that holds one.

    The fixed variables are in its right-hand sides, where a big M has cancelled. `origin` has the free ones at 0.
    """

    def __init__(self, joint: JointGame, box: Box, clock: Clock) -> None:
        self._joint, self._clock = joint, clock
        self.free = np.flatnonzero(box.open)
        self.origin = np.where(box.open, 0.0, box.lower)
        matrix = joint.sides.matrix[:, self.free]
        self.sides = np.flatnonzero(np.diff(matrix.indptr))
        limits = -net_sums(joint.sides.matrix[self.sides], self.origin, -joint.sides.limits[self.sides])
        # A bound that only restates a row is off by round-off, and an LP could not tell which of the two it is at.
        lower = np.maximum(box.lower - tolerances.CLEAR_OF_A_ROW * np.abs(box.lower), joint.region.lower)
        upper = np.minimum(box.upper + tolerances.CLEAR_OF_A_ROW * np.abs(box.upper), joint.region.upper)
        region = Polyhedron(matrix[self.sides], -np.inf, limits, lower[self.free], upper[self.free])
        self._room = joint.room(Box(self.origin, self.origin))[self.sides]
        self._exact = within_reach(region, self._room)
        movable = set(joint.sides.source[self.sides].tolist())
        self.is_possible = movable.issuperset(joint.rule.missed_rows(box.lower))
        """False if the fixed variables miss a row by themselves."""

    @cached_property
    def region(self) -> Polyhedron:
        """The rows as they are, or if they then conflict, with as little of their allowance as lets them hold.

        The round-off of the fixed terms can set two rows apart, and no longer shows in what is left of them.
        """
        exact, no_cost = self._exact, np.zeros(0)
        if self.least(exact, no_cost) is None and self.least(self._widened(WIDENINGS[-1]), no_cost) is not None:
            widened = map(self._widened, WIDENINGS[1:])
            return next(region for region in widened if self.least(region, no_cost) is not None)
        return exact

    def _widened(self, share: float) -> Polyhedron:
        return self._exact.with_sides(-np.inf, self._exact.row_upper + share * self._room)

    def profile(self, point: Vector) -> Vector:
        """All variables, at a point that begins with the free ones."""
        x = self.origin.copy()
        x[self.free] = point[: len(self.free)]
        return x + 0.0

    def least(self, region: Polyhedron, cost: Vector) -> Vector | None:
        """A cheapest point of a region that begins with the free variables, or None. The cost may end early."""
        program = IntegerProgram(region, np.zeros(region.size, dtype=bool))
        optimum = program.minimise(np.pad(cost, (0, region.size - len(cost))), self._clock)
        return None if optimum.status == "infeasible" else optimum.x

    def cheapest(self, form: Form, region: Polyhedron) -> Vector | None:
        """The profile at which a quadratic form is least in such a region, or None if it is empty."""
        free, size = self.free, region.size
        linear = np.pad(form.gradient(self.origin)[free], (0, size - len(free)))
        hessian = assemble((size, size), [entries(form.hessian[free][:, free])])
        point = minimum(linear, hessian, region, np.zeros(size, dtype=bool), self._clock)
        return None if point is None else self.profile(point)

    def nearest(self, x: Vector, region: Polyhedron) -> Vector | None:
        """A profile near x in such a region, or None if it is empty."""
        count, start = len(self.free), x[self.free]
        own, distance = sparse.eye_array(count, region.size), -sparse.eye_array(count)
        rows = sparse.block_array([[own, distance], [-own, distance]], format="csr")
        measured = extended(region, count).with_rows(rows, row_upper=np.concatenate([start, -start]))
        point = self.least(measured, np.append(np.zeros(region.size), 1 / (self.region.upper - self.region.lower)))
        return None if point is None else self.profile(point)

    def direction(self, rng: np.random.Generator) -> Vector:
        """A random cost. Almost surely, it is level only on a polyhedron that is a point."""
        return rng.normal(size=len(self.free)) / self._joint.rule.units[self.free]

    def differ(self, x: Vector, other: Vector) -> bool:
        """Whether two profiles are further apart than round-off explains."""
        sizes = np.maximum(np.abs(x), self._joint.rule.units)
        return bool(np.any(np.abs(x - other) > tolerances.SAME_POINT * sizes))

    def polished(self, x: Vector, deviations: Iterable[Deviation]) -> Vector:
        """The profile with those of the deviations that differ from it only by round-off.

        Where large terms cancel in a row, a steep payoff can turn that round-off into a regret.
        """
        for deviation in deviations:
            after = self._joint.switched(x, deviation)
            if np.array_equal(after[self._joint.integer], x[self._joint.integer]) and not self.differ(x, after):
                x = after
        return x

    def continuum(self, x: Vector, other: Vector) -> UnsupportedError:
        """The refusal to list the equilibria between two of them."""
        joint = self._joint
        variable = int((np.abs(x - other) / joint.rule.units).argmax())
        low, high = sorted((x[variable], other[variable]))
        cause = " That is usual where players share a constraint." if joint.sides.shared.any() else ""
        return UnsupportedError(
            f"This game has infinitely many pure equilibria, so they cannot be listed: {joint.name(variable)} takes "
            f"every value from {low:.6g} to {high:.6g} in them.{cause} Ask for the best pure equilibrium instead."
        )


def extended(region: Polyhedron, count: int) -> Polyhedron:
    """The region with further non-negative columns."""
    matrix = assemble((region.rows, region.size + count), [entries(region.matrix)])
    lower, upper = np.append(region.lower, np.zeros(count)), np.append(region.upper, np.full(count, np.inf))
    return Polyhedron(matrix, region.row_lower, region.row_upper, lower, upper)


def minimum(linear: Vector, hessian: Sparse, region: Polyhedron, integer: Mask, clock: Clock) -> Vector | None:
    """A global minimum of ``linear·x + ½ xᵀ·hessian·x`` in a region, or None if there is none."""
    program = IntegerProgram(region, integer)
    names = [f"column {column + 1}" for column in range(region.size)]
    solver = QuadraticIntegerProgram(program, hessian / 2, names) if hessian.nnz else program
    optimum = solver.minimise(linear, clock)
    return optimum.x if optimum.status == "optimal" else None

"""Mixed-integer linear programs over one region with many costs, with answers that can be trusted in any units.

The rows are tightened once (`tightening`), and each cost is minimised in a tree that checks what the solvers say
(`checked_tree`). Continuous variables meet their rows exactly if they can, and else as nearly as they can within the
row rule's allowance. "Infeasible" means that not even that is possible.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector, largest
from zero_engine.mathopt.integer.checked_tree import CheckedTree
from zero_engine.mathopt.integer.tightening import rounded_rows, tightened
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances import linear


class IntegerProgram:
    """The points of a region whose `integer` columns are whole numbers."""

    def __init__(self, region: Polyhedron, integer: Mask, rule: RowRule | None = None) -> None:
        self.rule, self.integer = rule or RowRule(region, integer), integer
        self._tree: CheckedTree | None = None
        self._exact_rows: LinearProgram | None = None
        self._last: tuple[Vector, Optimum] | None = None
        self._widest = False

    @cached_property
    def _tight(self) -> Polyhedron | None:
        return tightened(self.rule)

    @cached_property
    def relaxation(self) -> Polyhedron:
        """The region as it is searched: with the same integer points, tighter big Ms, and room for rounded data."""
        if self._tight is None:
            return self.rule.region
        if not self.integer.any() or self.integer.all():
            return self._tight
        rounded = rounded_rows(self.rule)
        return self._widened(self._tight, linear.WIDENINGS[-1], rounded) if rounded.any() else self._tight

    @property
    def exact_sides(self) -> tuple[Vector, Vector]:
        """The sides of the rows of `relaxation` without the room for rounded data."""
        region = self._tight or self.rule.region
        return region.row_lower, region.row_upper

    def _widened(self, tight: Polyhedron, share: float, rows: Mask) -> Polyhedron:
        room = share * self.rule.constant_room * rows
        return tight.with_sides(tight.row_lower - room, tight.row_upper + room)

    def minimise(self, cost: Vector, clock: Clock) -> Optimum:
        """An optimum. A ray is scaled so that whole multiples of it keep a solution integral.

        Raises `Stalled` if the solvers' answers do not pass their checks.
        """
        if self._last is None or not np.array_equal(cost, self._last[0]):
            self._last = cost.copy(), self._minimise(cost, clock)
        return self._last[1]._replace(x=self._last[1].x.copy())

    def _minimise(self, cost: Vector, clock: Clock) -> Optimum:
        if self._tight is None:
            return INFEASIBLE
        if not self._tight.rows and not cost.any():
            x = np.clip(0.0, self._tight.lower, self._tight.upper)
            if not (x % 1)[self.integer].any():
                return Optimum("optimal", x, 0.0)
        self._tree = self._tree or CheckedTree(self.rule, self.relaxation)
        optimum = self._search(self._tree, cost, clock)
        if optimum.status == "infeasible" and not self._widest:
            optimum = self._search_wider(self._tight, cost, clock)
        is_mixed = self.integer.any() and not self.integer.all()
        if optimum.status == "optimal" and is_mixed and self._tree.region is not self._tight:
            return self._on_exact_rows(self._tight, optimum, cost, clock)
        return optimum

    def _search_wider(self, tight: Polyhedron, cost: Vector, clock: Clock) -> Optimum:
        """Check a verdict of "infeasible", with care and with the allowance."""
        self._widest = True
        optimum = INFEASIBLE
        for share in linear.WIDENINGS[-1 if self.integer.any() else 1 :]:
            region = self._widened(tight, share, self.rule.has_continuous | ~self.integer.any())
            self._tree = CheckedTree(self.rule, region, careful=True)
            optimum = self._search(self._tree, cost, clock)
            if optimum.status != "infeasible":
                self.relaxation = region
                break
        return optimum

    def _search(self, tree: CheckedTree, cost: Vector, clock: Clock) -> Optimum:
        relaxed = tree.relax(cost, clock)
        if relaxed.status == "infeasible":
            return relaxed
        if not self.integer.any():
            if not self.rule.holds(relaxed.x) and self._widest:
                raise Stalled("the solution of a linear program misses a row")
            return relaxed if self.rule.holds(relaxed.x) else INFEASIBLE
        if relaxed.ray is None:
            return tree.minimise(cost, relaxed, clock)
        # With rational data, a non-empty integer set has the rays of its relaxation.
        start = self._search(tree, np.zeros(len(cost)), clock)
        if start.status == "infeasible":
            return start
        return Optimum("unbounded", start.x, -np.inf, self.whole_ray(relaxed.ray))

    def _on_exact_rows(self, tight: Polyhedron, optimum: Optimum, cost: Vector, clock: Clock) -> Optimum:
        """The same integers, with the continuous variables using as little of the allowance as they can."""
        program = self._exact_rows = self._exact_rows or LinearProgram(tight, careful=True)
        program.set_cost(cost)
        fixed = tight.fixing(self.integer, optimum.x)
        program.set_bounds(fixed.lower, fixed.upper)
        for share in linear.WIDENINGS[:-1]:
            region = self._widened(tight, share, self.rule.has_continuous)
            program.set_row_bounds(region.row_lower, region.row_upper)
            rest = program.solve(clock)
            if rest.status == "optimal" and self.rule.holds(x := np.where(self.integer, optimum.x, rest.x) + 0.0):
                return Optimum("optimal", x, float(cost @ x))
        return optimum

    def whole_ray(self, ray: Vector) -> Vector:
        """A multiple of the ray that is whole in the integer columns."""
        lead = largest(ray[self.integer])
        if not lead:
            return ray
        shares = [Fraction(value / lead).limit_denominator(linear.SIMPLE_DENOMINATOR) for value in ray[self.integer]]
        ray = ray * (math.lcm(*(share.denominator for share in shares)) / lead)
        return np.where(self.integer, ray.round(), ray)

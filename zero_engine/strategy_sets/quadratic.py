"""The strategies of a player who multiplies its own variables."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.errors import UnsupportedError
from zero_engine.mathopt.arrays import Sparse, Vector
from zero_engine.mathopt.convexity import is_convex
from zero_engine.mathopt.integer.lattice import box_size, cheapest, integer_points
from zero_engine.mathopt.integer.neighbours import cheaper_neighbours
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron, product
from zero_engine.mathopt.quadratic.quadratic_mip import QuadraticIntegerProgram
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import Listable, Restrictable, StrategySet
from zero_engine.strategy_sets.integer import MixedIntegerSet
from zero_engine.tolerances.judge import LAST_PLACES, ROUND_OFF, VERTEX_PRECISION
from zero_engine.tolerances.leaders import GAP_SHARE

_LISTED_BOX = 400_000
"""Within a box of so many points, one product of a matrix and a vector is quicker than SCIP."""


class QuadraticSet(StrategySet, Listable, Restrictable):
    """The points of `base`, each with one more coordinate ``t = xᵀQx``, so that a quadratic cost is linear in them.

    The mean of a mixture averages t, and is no strategy itself unless the cost is linear between its points.
    """

    quadratic: Sparse

    def __init__(self, base: MixedIntegerSet, quadratic: Sparse, convex: bool | None = None) -> None:
        self.base, self.quadratic, self.size = base, quadratic, base.size + 1
        self.convex = is_convex(quadratic) if convex is None else convex
        self._programs: dict[float, QuadraticIntegerProgram] = {}
        self._gap = np.inf
        self.rule = base.rule
        self.frees_the_gil = bool(base.integer.any()) or not self.convex
        self._table: Vector | None = None
        self._whole: QuadraticSet | None = None

    def within(self, region: Polyhedron, added_rows: Sequence[str]) -> QuadraticSet:
        part = QuadraticSet(self.base.within(region, added_rows), self.quadratic, self.convex)
        part._whole = self
        part._gap = self._gap
        return part

    def allow_regret(self, regret: float) -> None:
        if (gap := GAP_SHARE * regret) != self._gap:
            self._gap = gap
            self._programs.clear()

    def lift(self, x: Vector) -> Vector:
        """A point of `base`, or such points as rows, with the last coordinate added."""
        products = ((self.quadratic @ x.T).T * x).sum(axis=-1, keepdims=True)
        return np.concatenate([x, products], axis=-1) + 0.0

    def listed(self, limit: int, clock: Clock) -> Vector | None:
        points = self.base.listed(limit, clock)
        return None if points is None else self.lift(points)

    def _tabled(self, clock: Clock) -> Vector | None:
        if self._table is None and self.base.integer.all():
            rule = self.base.rule
            lower, upper = rule.region.lower, rule.region.upper
            if self._whole is not None and (whole := self._whole._tabled(clock)) is not None:
                inside = whole[((whole[:, :-1] >= lower) & (whole[:, :-1] <= upper)).all(axis=1)]
                self._table = inside[rule.rows_hold_at(inside[:, :-1])]
            elif box_size(lower, upper) <= _LISTED_BOX:
                points = integer_points(rule.region, _LISTED_BOX, clock, rule)
                self._table = None if points is None else self.lift(points)
        return self._table

    def best_response(self, cost: Vector, clock: Clock) -> Optimum:
        weight = float(cost[-1])
        if not weight and not cost.any():
            found = self.base.best_response(cost[:-1], clock)
        elif (table := self._tabled(clock)) is not None:
            found = Optimum("optimal", table[cheapest(table, cost), :-1], 0.0) if len(table) else INFEASIBLE
        else:
            sign = float(np.sign(weight))
            if sign not in self._programs:
                base, Q = self.base, sign * self.quadratic
                self._programs[sign] = QuadraticIntegerProgram(base.program, Q, base.variables, self._gap)
            found = self._programs[sign].minimise(cost[:-1] / (abs(weight) or 1.0), clock)
        if found.status == "infeasible":
            return found
        x = self.lift(found.x)
        if found.ray is None:
            return Optimum("optimal", x, float(cost @ x))
        # A ray has Q·ray = 0, so the products do not change along it.
        return Optimum("unbounded", x, -np.inf, np.append(found.ray, 0.0))

    def violation(self, x: Vector) -> str | None:
        if fault := self.base.violation(x[:-1]):
            return fault
        size = float(np.abs(x[:-1]) @ (abs(self.quadratic) @ np.abs(x[:-1])))
        if not abs(x[-1] - self.lift(x[:-1])[-1]) <= ROUND_OFF * size:
            return "it is an average of strategies, not a strategy"
        return None

    def relaxation(self) -> Polyhedron:
        return product([self.base.relaxation(), Polyhedron.box([0.0 if self.convex else -np.inf], [np.inf])])[0]

    def rounded(self, x: Vector) -> Vector:
        return self.lift(self.base.rounded(x[:-1]))

    def precisions(self) -> Vector:
        whole = self.base.integer.all()
        return np.append(self.base.precisions(), 4 * LAST_PLACES if whole else VERTEX_PRECISION)

    def units(self) -> Vector:
        return np.append(self.base.units(), 1.0)

    def rivals(self, x: Vector, cost: Vector) -> Vector:
        if not self.base.integer.any():
            return super().rivals(x, cost)
        slope = cost[:-1] + 2 * cost[-1] * (self.quadratic @ x[:-1])
        return self.lift(cheaper_neighbours(self.base.rule, x[:-1], slope, cost[-1] * self.quadratic))


def linear_parts(sets: Sequence[StrategySet]) -> list[MixedIntegerSet]:
    """The sets of an integer programming game without the coordinates of their products."""
    bases = (each.base if isinstance(each, QuadraticSet) else each for each in sets)
    parts = [each for each in bases if isinstance(each, MixedIntegerSet)]
    if len(parts) < len(sets):
        raise UnsupportedError("This algorithm needs an integer programming game. Use cut-and-play.")
    return parts

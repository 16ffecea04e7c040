"""The strategies of a player in an integer programming game."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.integer import integer_cuts
from zero_engine.mathopt.integer.integer_cuts import Inequality
from zero_engine.mathopt.integer.knapsack import Knapsack
from zero_engine.mathopt.integer.lattice import box_size, cheapest, integer_points
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.integer.neighbours import cheaper_neighbours
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum, implied_bounds
from zero_engine.mathopt.polyhedron import ConvexHull, Polyhedron
from zero_engine.mathopt.rows import RowRule, finite_size
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import (
    Listable,
    Refinement,
    Restrictable,
    StrategySet,
    fractional_violation,
    linear_violation,
)
from zero_engine.tolerances.judge import FEASIBILITY, INTEGRALITY, VERTEX_PRECISION
from zero_engine.tolerances.linear import CUT_EFFORT

_MOST_ASSIGNMENTS = 512

_SMALL_BOX = 4096
"""Within a box of so few points, a look at each is quicker than any solver."""


def whole_bounds(lower: Vector, upper: Vector, integer: Mask) -> tuple[Vector, Vector]:
    """The bounds, moved in to whole numbers for the integers, by the row rule."""
    lower = np.where(integer, np.ceil(lower - FEASIBILITY), lower)
    upper = np.where(integer, np.floor(upper + FEASIBILITY), upper)
    return lower + 0.0, upper + 0.0


class MixedIntegerSet(StrategySet, Listable, Restrictable):
    """The points of a polyhedron whose `integer` coordinates are whole numbers.

    `region` holds the user's own numbers, which the judge reads. Searches work on `relaxation`.
    """

    def __init__(self, region: Polyhedron, integer: Mask, variables: Sequence[str], rows: Sequence[str]) -> None:
        self.size, self.integer = region.size, integer
        self.region = region.with_bounds(*whole_bounds(region.lower, region.upper, integer))
        self.rule = RowRule(self.region, integer)
        self.knapsack = Knapsack.detect(self.region, integer, self.rule)
        self.variables, self.rows = variables, rows
        self.program = IntegerProgram(self.region, integer, self.rule)
        self.frees_the_gil = self.knapsack is None
        self._box: Polyhedron | None = None

    def within(self, region: Polyhedron, added_rows: Sequence[str]) -> MixedIntegerSet:
        return MixedIntegerSet(region, self.integer, self.variables, [*self.rows, *added_rows])

    @cached_property
    def table(self) -> Vector | None:
        """Every strategy as a row, if the bounds alone show that there are few."""
        lower, upper = self.region.lower, self.region.upper
        if not self.integer.all() or not box_size(lower, upper) <= _SMALL_BOX:
            return None
        return integer_points(self.region, _SMALL_BOX, Clock(), self.rule)

    @property
    def responds_quickly(self) -> bool:
        return self.knapsack is not None or self.table is not None

    def best_response(self, cost: Vector, clock: Clock) -> Optimum:
        x = None if self.knapsack is None else self.knapsack.minimise(cost)
        if x is not None and (self.rule.is_whole or self.rule.holds(x)):
            return Optimum("optimal", x, float(cost @ x))
        if self.table is None:
            return self.program.minimise(cost, clock)
        if not len(self.table):
            return INFEASIBLE
        x = self.table[cheapest(self.table, cost)].copy()
        return Optimum("optimal", x, float(cost @ x))

    def violation(self, x: Vector) -> str | None:
        fractional = fractional_violation(x, self.integer, self.variables)
        return fractional or linear_violation(self.rule, x, self.variables, self.rows)

    def relaxation(self) -> Polyhedron:
        return self.program.relaxation

    def refinement(self) -> Refinement:
        return _IntegerRefinement(self)

    def rounded(self, x: Vector) -> Vector:
        return np.where(self.integer & (np.abs(x - x.round()) <= INTEGRALITY), x.round(), x) + 0.0

    def precisions(self) -> Vector:
        return np.where(self.integer, 0.0, VERTEX_PRECISION)

    def units(self) -> Vector:
        return self.rule.units

    def rivals(self, x: Vector, cost: Vector) -> Vector:
        if self.knapsack is not None and self.table is not None and len(self.table):
            return self.table[[cheapest(self.table, cost)]]
        return cheaper_neighbours(self.rule, x, cost)

    def boxed(self, clock: Clock) -> Polyhedron:
        """The relaxation with a finite bound wherever its rows imply one."""
        if self._box is None:
            region = self.relaxation()
            lower, upper = implied_bounds(self.rule.widened() if self.integer.all() else region, clock)
            error = VERTEX_PRECISION * finite_size(lower, upper) * self.integer
            lower, upper = np.maximum(lower - error, region.lower), np.minimum(upper + error, region.upper)
            self._box = region.with_bounds(*whole_bounds(lower, upper, self.integer))
        return self._box

    def listed(self, limit: int, clock: Clock) -> Vector | None:
        box = self.boxed(clock)
        if not np.all(np.isfinite(box.upper - box.lower) & (self.integer | (box.lower == box.upper))):
            return None
        return integer_points(box, limit, clock, self.rule)


class _IntegerRefinement(Refinement):
    def __init__(self, strategies: MixedIntegerSet) -> None:
        region = strategies.relaxation()
        super().__init__(region, exact=not strategies.integer[region.matrix.indices].any())
        self._strategies = strategies
        self.widened = bool(strategies.integer.any() and not strategies.integer.all())

    def cuts(self, point: Vector, effort: str) -> list[Inequality]:
        if effort == "off" or self.exact:
            return []
        return integer_cuts.separate(
            self._strategies.relaxation(), self._strategies.integer, point, *CUT_EFFORT[effort]
        )

    def branch(self, point: Vector | None, clock: Clock) -> bool:
        """Cuts do the work near a point. Without one, take the exact hull if the integers have few assignments."""
        if point is not None or self.exact:
            return False
        box = self._strategies.boxed(clock)
        linked = np.unique(box.matrix.indices)
        columns = linked[self._strategies.integer[linked]]
        if not box_size(box.lower[columns], box.upper[columns]) <= _MOST_ASSIGNMENTS:
            return False
        program, pieces = LinearProgram(box), []
        for values in itertools.product(*(np.arange(box.lower[k], box.upper[k] + 1) for k in columns)):
            piece = box.with_bounds(box.lower, box.upper)
            piece.lower[columns] = piece.upper[columns] = values
            program.set_bounds(piece.lower, piece.upper)
            if program.solve(clock).status != "infeasible":
                pieces.append(piece)
        self.polyhedron, self.exact = ConvexHull(pieces).polyhedron, True
        return True

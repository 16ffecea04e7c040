"""Unions of polyhedra that are given by complementarity conditions, and branch and bound over them.

A node is the polyhedron within narrower bounds. If the optimum of its relaxation misses a pair, each child fixes one
side; if an integer is fractional, the children round it down and up. No big M is involved, so unbounded pieces are
exact: an unbounded relaxation settles the search only if its ray keeps the sides that hold at its point.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.exact import as_fraction
from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.tree import Bracket, BranchAndBound
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.leaders import PAIR_MET, WHOLE

Choice = tuple[int, ...]
"""For each pair, the side that holds: 0, 1, or `OPEN` if that is not decided."""

OPEN = -1

Relaxation = Callable[[Vector, Vector], Optimum]
"""The optimum over the polyhedron within these lower and upper bounds."""

Narrowing = tuple[int, float, float]
"""A column with a new lower and a new upper bound."""


class DisjunctiveSet:
    """The points of `region` at which every pair k has ``x[columns[k, s]] == values[k, s]`` for a side s of 0 or 1.

    Each value is a bound of its column. Choosing a side of every pair gives a *piece*. The columns listed in `integer`
    are whole numbers in `minimise`; pieces take no notice of them.
    """

    def __init__(self, region: Polyhedron, columns: Indices, values: Vector, integer: Indices | None = None) -> None:
        self.region = region
        self.integer: Indices = np.zeros(0, dtype=np.intp) if integer is None else integer
        self.columns, self.values = columns.reshape(-1, 2), values.reshape(-1, 2)
        self.root: Choice = (OPEN,) * len(self.columns)
        self.sides = [
            list(zip(*pair, strict=True)) for pair in zip(self.columns.tolist(), self.values.tolist(), strict=True)
        ]
        self._program: LinearProgram | None = None

    def with_rows(self, matrix: Any, row_lower: ArrayLike = -np.inf, row_upper: ArrayLike = np.inf) -> DisjunctiveSet:
        """This set with further rows, which may leave out trailing columns."""
        return self.over(self.region.with_rows(matrix, row_lower, row_upper))

    def over(self, region: Polyhedron) -> DisjunctiveSet:
        """The same pairs and integers in another polyhedron."""
        return DisjunctiveSet(region, self.columns, self.values, self.integer)

    @cached_property
    def influence(self) -> Vector:
        """The most that a unit of each column moves itself or any row. Under a big M, a tiny miss is a large one."""
        influence = np.ones(self.region.size)
        np.maximum.at(influence, self.region.matrix.indices, np.abs(self.region.matrix.data))
        return influence

    def piece(self, choice: Choice) -> Polyhedron:
        """The polyhedron in which the chosen sides hold."""
        return self.region.with_bounds(*self._bounds(choice))

    def bounds_at(self, optimum: Optimum, choice: Choice | None = None) -> tuple[Vector, Vector]:
        """The bounds of a piece that holds an optimum, in which the integers stay as they are."""
        lower, upper = self._bounds(self.choice_of(optimum) if choice is None else choice)
        whole = optimum.x[self.integer].round()
        lower[self.integer] = np.maximum(lower[self.integer], whole)
        upper[self.integer] = np.minimum(upper[self.integer], whole)
        return lower, upper

    def pieces(self) -> list[Polyhedron]:
        """Every non-empty piece."""
        return [self.piece(choice) for choice in self.choices(Clock())]

    def gaps(self, x: Vector, ray: Vector | None = None, weight: float = 1.0) -> Vector:
        """How far each side of each pair is from holding at ``x / weight`` and along the ray, times the weight."""
        gaps = np.abs(x[self.columns] - weight * self.values)
        return gaps if ray is None else gaps + np.abs(ray[self.columns])

    def open_pairs(self, lower: Vector, upper: Vector) -> Mask:
        """The pairs of which these bounds fix neither side."""
        held = (lower[self.columns] == self.values) & (upper[self.columns] == self.values)
        return ~(held[:, 0] | held[:, 1])

    def choice_of(self, optimum: Optimum) -> Choice:
        """A piece that holds an optimum of `minimise`, with its ray."""
        return tuple(self.gaps(optimum.x, optimum.ray).argmin(axis=1).tolist())

    def solve(self, choice: Choice, clock: Clock, cost: Vector | None = None) -> Optimum:
        """Minimise over the polyhedron of a choice. Without `cost`, the last one is kept."""
        return self.solve_within(*self._bounds(choice), clock, cost)

    def solve_within(self, lower: Vector, upper: Vector, clock: Clock, cost: Vector | None = None) -> Optimum:
        """Minimise over the polyhedron within other bounds. Without `cost`, the last one is kept."""
        if self._program is None:
            self._program = LinearProgram(self.region)
        if cost is not None:
            self._program.set_cost(cost)
        if (lower > upper).any():
            return INFEASIBLE
        self._program.set_bounds(lower, upper)
        return self._program.solve(clock)

    def linear_relaxation(self, cost: Vector, clock: Clock) -> Relaxation:
        """What a `Tree` needs to minimise a linear cost. Nothing else may use this set during that search."""
        fresh = [cost]
        return lambda lower, upper: self.solve_within(lower, upper, clock, fresh.pop() if fresh else None)

    def minimise(self, cost: ArrayLike, clock: Clock | None = None) -> Optimum:
        """The optimum over the whole set, by branching on violated pairs. `cost` may leave out trailing columns."""
        clock, bracket = clock or Clock(), Bracket()
        Tree(self, self.linear_relaxation(np.asarray(cost, dtype=float), clock), bracket).run(clock)
        return bracket.best

    def whole_point(self, optimum: Optimum, clock: Clock) -> Vector | None:
        """A point with whole integers in the piece that holds an optimum, or None if there is none."""
        found = self.over(self.piece(self.choice_of(optimum))).minimise(np.zeros(0), clock)
        return None if found.status == "infeasible" else found.x

    def choices(
        self,
        clock: Clock,
        first_side: int | np.random.Generator = 0,
        cost: Vector | None = None,
        cutoff: float = np.inf,
    ) -> Iterator[Choice]:
        """The non-empty pieces, depth first; with a `cost`, those whose least cost is within the cutoff."""
        # The search owns its LP, because a caller may use the set between two pieces.
        own = self.over(self.region)
        pending: list[tuple[Choice, Optimum | None]] = [(self.root, None)]
        while pending:
            choice, optimum = pending.pop()
            clock.check()
            if optimum is None:
                optimum, cost = own.solve(choice, clock, cost), None
            if optimum.status == "infeasible" or optimum.value > cutoff:
                continue
            if OPEN not in choice:
                yield choice
                continue
            pair = choice.index(OPEN)
            gaps = self.gaps(optimum.x, optimum.ray)[pair]
            first = first_side if isinstance(first_side, int) else int(first_side.integers(2))
            pending += [(decide(choice, pair, s), optimum if gaps[s] == 0 else None) for s in (1 - first, first)]

    def _bounds(self, choice: Choice) -> tuple[Vector, Vector]:
        lower, upper = self.region.lower.copy(), self.region.upper.copy()
        for sides, side in zip(self.sides, choice, strict=True):
            if side != OPEN:
                column, value = sides[side]
                if not lower[column] <= value <= upper[column]:
                    lower[column], upper[column] = 1.0, 0.0
                    break
                lower[column] = upper[column] = value
        return lower, upper


def decide(choice: Choice, pair: int, side: int) -> Choice:
    """The choice with one more pair decided."""
    return (*choice[:pair], side, *choice[pair + 1 :])


class _Node(NamedTuple):
    bound: float
    narrowings: tuple[Narrowing, ...]


class Tree(BranchAndBound[_Node]):
    """One search over a union, which writes what it finds into `bracket`."""

    def __init__(self, union: DisjunctiveSet, relaxation: Relaxation, bracket: Bracket) -> None:
        super().__init__(_Node(-math.inf, ()), self._children, bracket, lambda node: node.bound)
        self._union, self._relaxation = union, relaxation
        self._pair_influence = union.influence[union.columns]

    def _children(self, node: _Node, clock: Clock) -> list[_Node]:
        region = self._union.region
        lower, upper = region.lower.copy(), region.upper.copy()
        for column, low, high in node.narrowings:
            lower[column], upper[column] = low, high
        optimum = self._relaxation(lower, upper)
        if optimum.value >= self._bracket.cutoff:
            return []
        if not node.narrowings:
            self._bracket.raise_bound(optimum.value)
        optimum = optimum._replace(x=np.minimum(np.maximum(optimum.x, lower), upper))
        branches = self._split_integer(optimum.x, lower, upper)
        if not branches or optimum.ray is not None:
            branches = self._split_pair(optimum, lower, upper) or self._unless_whole(optimum, branches, clock)
        children = []
        for column, low, high in reversed(branches or self._settle(optimum, lower, upper)):
            low, high = max(low, lower[column]), min(high, upper[column])
            if low <= high:
                children.append(_Node(optimum.value, (*node.narrowings, (column, low, high))))
        return children

    def _settle(self, optimum: Optimum, lower: Vector, upper: Vector) -> list[Narrowing]:
        """Take a node's optimum that lies in the set. A subclass whose relaxation is not exact there branches on."""
        self._bracket.offer(self._made_whole(optimum))
        return []

    def _unless_whole(self, optimum: Optimum, branches: list[Narrowing], clock: Clock) -> list[Narrowing]:
        """Branching along a ray need not end. Any whole point of the ray's piece will do, and replaces its start."""
        if branches and (start := self._union.whole_point(optimum, clock)) is not None:
            optimum.x[:] = start
            return []
        return branches

    def _split_integer(self, x: Vector, lower: Vector, upper: Vector) -> list[Narrowing]:
        """The two sides of the most fractional integer, the nearer one first."""
        columns = self._union.integer
        if not len(columns):
            return []
        fractions = np.abs(x[columns] - x[columns].round())
        fractions *= fractions * self._union.influence[columns] > WHOLE
        if not fractions.any():
            return []
        column = int(columns[fractions.argmax()])
        down = math.floor(x[column])
        sides = [(column, lower[column], down), (column, down + 1, upper[column])]
        return sides if x[column] - down <= 0.5 else sides[::-1]

    def _split_pair(self, optimum: Optimum, lower: Vector, upper: Vector) -> list[Narrowing]:
        """The two sides of the pair that is missed most, the nearer one first."""
        union = self._union
        gaps = union.gaps(optimum.x, optimum.ray)
        missed = gaps * self._pair_influence > PAIR_MET
        missed = missed[:, 0] & missed[:, 1]
        if not np.count_nonzero(missed):
            return []
        missed &= union.open_pairs(lower, upper)
        if not np.count_nonzero(missed):
            return []
        pair = int((gaps.min(axis=1) * missed).argmax())
        sides = [(column, value, value) for column, value in union.sides[pair]]
        return sides if gaps[pair, 0] <= gaps[pair, 1] else sides[::-1]

    def _made_whole(self, optimum: Optimum) -> Optimum:
        """The solution with its integers rounded, and its ray stretched until they move by whole steps."""
        columns = self._union.integer
        optimum.x[columns] = optimum.x[columns].round()
        if optimum.ray is None or not optimum.ray[columns].any():
            return optimum
        ray = optimum.ray / np.abs(optimum.ray[columns]).max()
        ray = ray * math.lcm(*(as_fraction(step).denominator for step in ray[columns].tolist()))
        ray[columns] = ray[columns].round()
        return optimum._replace(ray=ray)

"""Branch and bound over a union of polyhedra.

A node is the polyhedron within narrower bounds. If the optimum of its relaxation misses a pair, each child fixes one
side; if an integer is fractional, the children round it down and up. No big M is involved, so unbounded pieces are
exact: an unbounded relaxation settles the search only if its ray keeps the sides that hold at its point.

The search dives into the nearer child, and after a dive takes up the node with the least bound.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from zero_engine.exact import as_fraction
from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.leaders import DEFAULT_GAP, IMPROVEMENT, LARGEST_IGNORED_GAIN, PAIR_MET, WHOLE

Relaxation = Callable[[Vector, Vector], Optimum]
"""The optimum over the polyhedron within these lower and upper bounds."""

Narrowing = tuple[int, float, float]
"""A column with a new lower and a new upper bound."""


class Union(Protocol):
    """What the search reads of a `DisjunctiveSet`."""

    region: Polyhedron
    columns: Indices
    values: Vector
    integer: Indices
    sides: list[list[tuple[int, float]]]

    @property
    def influence(self) -> Vector: ...

    def gaps(self, x: Vector, ray: Vector | None = None) -> Vector: ...

    def whole_point(self, optimum: Optimum, clock: Clock) -> Vector | None: ...


class Bracket:
    """What a minimisation knows so far: its best solution, and a bound below which there is none.

    `gap` is the most by which the final solution may miss the optimum, in the objective's own units.
    """

    def __init__(
        self, best: Optimum = INFEASIBLE, watch: Callable[[Bracket], None] | None = None, gap: float = DEFAULT_GAP
    ) -> None:
        self.best, self.bound, self.gap = best, -math.inf, gap
        self._watch = watch
        self._tell()

    @property
    def cutoff(self) -> float:
        """Only a value below this improves on the best solution."""
        value = self.best.value
        return value - min(IMPROVEMENT * abs(value), LARGEST_IGNORED_GAIN, self.gap)

    def offer(self, optimum: Optimum) -> None:
        """Keep a solution if it is the best so far."""
        if optimum.value < self.best.value:
            self.best = optimum
            self._tell()

    def raise_bound(self, bound: float) -> None:
        """Note that no solution has a value below this."""
        bound = min(bound, self.best.value)
        if bound > self.bound:
            self.bound = bound
            self._tell()

    def _tell(self) -> None:
        if self._watch is not None:
            self._watch(self)


class _Node(NamedTuple):
    bound: float
    order: int
    narrowings: tuple[Narrowing, ...]


class Tree:
    """One search, which can be run in parts. It writes what it finds into `bracket`."""

    def __init__(self, union: Union, relaxation: Relaxation, bracket: Bracket) -> None:
        self._union, self._relaxation, self._bracket = union, relaxation, bracket
        self._order = itertools.count(0, -1)
        self._next: _Node | None = _Node(-math.inf, next(self._order), ())
        self._waiting: list[_Node] = []
        self._pair_influence = union.influence[union.columns]

    def run(self, clock: Clock, nodes: float = math.inf) -> bool:
        """Go on for at most so many nodes. True once the best solution is proved optimal, or the set empty."""
        bracket = self._bracket
        while bracket.best.ray is None and (self._next or self._waiting):
            if nodes <= 0:
                return False
            clock.check()
            if self._next is None:
                self._next = heapq.heappop(self._waiting)
                bracket.raise_bound(self._next.bound)
            node, self._next = self._next, None
            if node.bound < bracket.cutoff:
                nodes -= 1
                self._visit(node, clock)
        return True

    def _visit(self, node: _Node, clock: Clock) -> None:
        region = self._union.region
        lower, upper = region.lower.copy(), region.upper.copy()
        for column, low, high in node.narrowings:
            lower[column], upper[column] = low, high
        optimum = self._relaxation(lower, upper)
        if optimum.value >= self._bracket.cutoff:
            return
        if not node.narrowings:
            self._bracket.raise_bound(optimum.value)
        optimum = optimum._replace(x=np.minimum(np.maximum(optimum.x, lower), upper))
        branches = self._split_integer(optimum.x, lower, upper)
        if not branches or optimum.ray is not None:
            branches = self._split_pair(optimum, lower, upper) or self._unless_whole(optimum, branches, clock)
        for column, low, high in reversed(branches or self._settle(optimum, lower, upper)):
            low, high = max(low, lower[column]), min(high, upper[column])
            if low <= high:
                if self._next is not None:
                    heapq.heappush(self._waiting, self._next)
                self._next = _Node(optimum.value, next(self._order), (*node.narrowings, (column, low, high)))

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
        held = (lower[union.columns] == union.values) & (upper[union.columns] == union.values)
        missed &= ~(held[:, 0] | held[:, 1])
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

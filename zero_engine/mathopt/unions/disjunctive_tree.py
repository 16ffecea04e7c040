"""Branch and bound over a union of polyhedra.

A node is the polyhedron within narrower bounds. If the optimum of its relaxation misses a pair, each child fixes one
side; if an integer is fractional, the children round it down and up. No big M is involved, so unbounded pieces are
exact: an unbounded relaxation settles the search only if its ray keeps the sides that hold at its point.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from zero_engine.exact import as_fraction
from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.tree import Bracket, BranchAndBound
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.leaders import PAIR_MET, WHOLE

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


class _Node(NamedTuple):
    bound: float
    narrowings: tuple[Narrowing, ...]


class Tree(BranchAndBound[_Node]):
    """One search over a union, which writes what it finds into `bracket`."""

    def __init__(self, union: Union, relaxation: Relaxation, bracket: Bracket) -> None:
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

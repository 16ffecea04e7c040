"""Unions of polyhedra that are given by complementarity conditions."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions.disjunctive_tree import Relaxation, Tree
from zero_engine.runs.clock import Clock

Choice = tuple[int, ...]
"""For each pair, the side that holds: 0, 1, or `OPEN` if that is not decided."""

OPEN = -1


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

"""Local search over a union of polyhedra, from piece to neighbouring piece with one LP a step."""

from __future__ import annotations

from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.leaders import AT_BOUND

_IDLE_STEPS = 2
"""After so many steps without a gain, a walk only goes back and forth across the same borders."""


def step(
    union: DisjunctiveSet, start: Optimum, last_sides: Indices | None, cost: Vector, clock: Clock
) -> tuple[Optimum, Indices]:
    """The optimum over a piece that holds `start`, and its sides. On a border of the last piece, it crosses over."""
    gaps = union.gaps(start.x)
    sides = gaps.argmin(axis=1)
    if last_sides is not None:
        on_border = gaps.max(axis=1) <= AT_BOUND
        sides[on_border] = 1 - last_sides[on_border]
    return union.solve_within(*union.bounds_at(start, tuple(sides.tolist())), clock, cost), sides


def walk(union: DisjunctiveSet, start: Optimum, cost: Vector, clock: Clock) -> Optimum:
    """The best solution that steps lead to from `start`, which need only be near the set. It may be infeasible."""
    found, sides, idle = Bracket(), None, 0
    while idle < _IDLE_STEPS:
        clock.check()
        start, sides = step(union, start, sides, cost, clock)
        idle = 0 if found.best.status == "infeasible" or start.value < found.cutoff else idle + 1
        found.offer(start)
        if start.status != "optimal":
            break
    return found.best

"""The equilibria among the stationary points of one pattern."""

from __future__ import annotations

from typing import Literal

from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.optimum import least_on
from zero_engine.algorithms.zero_regrets.slices import Slice
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.polyhedron import Polyhedron

Finding = Literal["empty", "decided", "undecided"]

_SAMPLES = 8


def search_pattern(goal: Goal, slice_: Slice, region: Polyhedron) -> Finding:
    """Give the goal what it wants of a pattern's polyhedron.

    Convex continuous players are content at all of its points. Others may deviate from a part of it, and then the
    pattern may stay undecided.
    """
    direction = slice_.direction(goal.search.rng)
    first = slice_.least(region, direction)
    if first is None:
        return "empty"
    last = slice_.least(region, -direction)
    x, other = slice_.profile(first), slice_.profile(first if last is None else last)
    if not slice_.differ(x, other):
        if goal.improves(x) and (deviations := goal.examine(x)):
            polished = slice_.polished(x, deviations)
            if polished is not x:
                _serves(goal, polished)
        return "decided"
    samples = [x + (other - x) * (k + 1) / _SAMPLES for k in range(_SAMPLES - 1)]
    samples = [samples.pop(len(samples) // 2), *samples, x, other]
    if goal.name == "all":
        equilibria = [sample for sample in [x, *samples[1:-2], other] if not goal.deviations(sample)]
        if len(equilibria) > 1 and not goal.deviations((equilibria[0] + equilibria[-1]) / 2):
            raise slice_.continuum(equilibria[0], equilibria[-1])
        return "undecided"
    if goal.name != "any" and goal.cost is not None:
        optimum = least_on(goal.cost.form, slice_, region, goal.search.clock)
        if optimum is not None and _serves(goal, optimum):
            return "decided"
    for sample in samples:
        if _serves(goal, sample) and goal.finished:
            return "decided"
    return "undecided"


def _serves(goal: Goal, x: Vector) -> bool:
    """Whether a profile is an equilibrium, or no better than one that is known."""
    return not goal.improves(x) or not goal.examine(x)

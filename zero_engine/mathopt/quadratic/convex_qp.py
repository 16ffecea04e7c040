"""Convex quadratic programs: minimise ``c·x + xᵀQx`` over a polyhedron, exactly.

The optimality conditions are one LCP. Its solution x is then checked: by convexity, no point y costs less than x by
more than ``g·(x - y)``, where g is the slope at x. The multipliers bound that, or else a linear program finds its most.
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Sparse, Vector, entries, sums
from zero_engine.mathopt.complementarity.ladder import lcp_solutions
from zero_engine.mathopt.complementarity.quadratic import NashGame, QuadraticProgram
from zero_engine.mathopt.linear.duality import cleaned, is_optimal, resolution
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule, within_reach
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.linear import DUAL_NOISE


def value_of(cost: Vector, Q: Sparse, x: Vector) -> float:
    """``cost·x + xᵀQx``."""
    return float((cost + Q @ x) @ x)


def saving(cost: Vector, Q: Sparse, x: Vector, y: Vector) -> float:
    """How much less y costs than x, computed from their difference."""
    return float((cost + Q @ (x + y)) @ (x - y))


def minimise_convex(region: Polyhedron, cost: Vector, Q: Sparse, clock: Clock) -> Optimum:
    """The optimum of a program that is not unbounded. Q need be convex only in the columns that are not fixed."""
    if (region.lower > region.upper).any():
        return INFEASIBLE
    x = region.lower.copy()
    free = np.flatnonzero(region.lower < region.upper)
    if len(free) == region.size:
        rest = _minimise(without_singletons(region), cost, Q, clock)
    else:
        x[free] = 0.0
        part = region.over(free, x)
        part = within_reach(part, RowRule(region).room(x)) if region.rows else part
        slope = (cost + 2 * (Q @ x))[free]
        rest = _minimise(without_singletons(part), slope, Q[free][:, free], clock) if len(free) else np.zeros(0)
    if rest is not None:
        x[free] = rest
    if rest is None or not RowRule(region).holds(x):
        return INFEASIBLE
    return Optimum("optimal", x + 0.0, value_of(cost, Q, x))


def without_singletons(region: Polyhedron) -> Polyhedron:
    """The region with each row of one variable as a bound, and with no empty row. The caller checks those rows."""
    counts = np.diff(region.matrix.indptr)
    if (counts > 1).all():
        return region
    rows, columns, values = entries(region.matrix)
    single = (counts[rows] == 1) & (values != 0)
    rows, columns, values = rows[single], columns[single], values[single]
    ends = np.sort([region.row_lower[rows] / values, region.row_upper[rows] / values], axis=0)
    lower, upper = region.lower.copy(), region.upper.copy()
    np.maximum.at(lower, columns, np.minimum(ends[0], region.upper[columns]))
    np.minimum.at(upper, columns, np.maximum(ends[1], lower[columns]))
    kept = np.flatnonzero(counts > 1)
    return Polyhedron(region.matrix[kept], region.row_lower[kept], region.row_upper[kept], lower, upper)


def _minimise(region: Polyhedron, cost: Vector, Q: Sparse, clock: Clock) -> Vector | None:
    rows, columns, _ = entries(Q)
    if not region.rows and np.array_equal(rows, columns):
        return _separately(region, cost, Q.diagonal())
    program = LinearProgram(region)
    if program.solve(clock).status == "infeasible":
        return None
    conditions = NashGame([QuadraticProgram(cost, region, 2 * Q)])
    [multipliers] = conditions.multipliers
    for z in lcp_solutions(conditions.lcp(), clock, blocks=True, balance=True):
        if z is None:
            break
        x = np.clip(z[: region.size], region.lower, region.upper)
        duals = sums(multipliers.rows, -multipliers.signs * z[region.size :], region.rows)
        if _is_optimal(program, cost, Q, x, duals, clock):
            return x
    raise Stalled("the solution of a convex quadratic program failed its check")


def _separately(region: Polyhedron, cost: Vector, squares: Vector) -> Vector:
    """Each variable at the bottom of its own parabola, or at the bound that is nearest to it."""
    endless = np.where(cost > 0, -np.inf, np.where(cost < 0, np.inf, 0.0))
    bottom = np.divide(-cost, 2 * squares, out=endless, where=squares > 0)
    x = np.clip(bottom, region.lower, region.upper)
    return np.where(np.isfinite(x), x, np.clip(0.0, region.lower, region.upper))


def _is_optimal(program: LinearProgram, cost: Vector, Q: Sparse, x: Vector, duals: Vector, clock: Clock) -> bool:
    region = program.region()
    if not RowRule(region).holds(x):
        return False
    slope, sizes = cost + 2 * (Q @ x), np.abs(cost) + 2 * (abs(Q) @ np.abs(x))
    if any(is_optimal(region, slope, x, each, cost_sizes=sizes) for each in (duals, cleaned(duals))):
        return True
    slope[np.abs(slope) <= DUAL_NOISE * sizes] = 0.0
    program.set_cost(slope)
    steepest = program.solve(clock)
    if steepest.ray is not None:
        return False
    move = x - steepest.x
    # Only a variable that moves on a slope adds round-off, so an idle one with wide bounds excuses nothing.
    terms = (sizes * np.abs(move) + np.abs(slope * x)) * (slope * move != 0)
    return float(slope @ move) <= resolution(cost) + DUAL_NOISE * float(terms.sum())

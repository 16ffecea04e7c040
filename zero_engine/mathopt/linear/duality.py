"""Checks of what a solver says about a linear program, on the program's own numbers.

For any multipliers y of the rows, with the reduced costs ``d = c - Aᵀy``, every point of the region has

    c·x = y·(A x) + d·x >= Σ y_i·side_i + Σ d_j·bound_j,

where each side and bound is the one that makes its term least. With the solver's duals, that confirms an optimum.
With ``c = 0`` and a positive right-hand side, it proves that the region is empty (Farkas).
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector, entries, largest, sums, typical
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.tolerances import linear
from zero_engine.tolerances.judge import BREAK_EVEN, ROUND_OFF


def resolution(cost: Vector) -> float:
    """By how much a minimisation of this cost may miss its optimum, apart from round-off."""
    return linear.RESOLUTION * min(1.0, typical(cost))


def cleaned(values: Vector) -> Vector:
    """The values without those that are round-off beside the largest."""
    return np.where(np.abs(values) > linear.DUAL_NOISE * largest(values), values, 0.0)


def _activity(region: Polyhedron, x: Vector) -> tuple[Vector, Vector]:
    """Each row's value, and the sum of the magnitudes of its terms."""
    rows, columns, values = entries(region.matrix)
    terms = values * x[columns]
    return sums(rows, terms, region.rows), sums(rows, np.abs(terms), region.rows)


def _pressures(region: Polyhedron, cost: Vector, duals: Vector, cost_sizes: Vector) -> tuple[Vector, Vector]:
    """The multipliers and reduced costs that are not round-off, with the side that each presses on."""
    row_sides = np.where(duals > 0, region.row_lower, region.row_upper)
    duals = np.where(np.isfinite(row_sides), duals, 0.0)
    rows, columns, values = entries(region.matrix)
    terms = values * duals[rows]
    reduced = cost - sums(columns, terms, region.size)
    sizes = cost_sizes + sums(columns, np.abs(terms), region.size)
    reduced[np.abs(reduced) <= linear.DUAL_NOISE * sizes] = 0.0
    pressures = np.concatenate([duals, reduced])
    sides = np.concatenate([row_sides, np.where(reduced > 0, region.lower, region.upper)])
    return pressures, np.where(pressures != 0, sides, 0.0)


def is_feasible(region: Polyhedron, x: Vector, floor: Vector, share: float = linear.PRIMAL) -> bool:
    """Whether x misses no row by more than a share of its terms, plus the row's entry of `floor`."""
    activity, sizes = _activity(region, x)
    room = share * sizes + floor
    return bool(((activity <= region.row_upper + room) & (activity >= region.row_lower - room)).all())


def is_optimal(
    region: Polyhedron,
    cost: Vector,
    x: Vector,
    duals: Vector,
    share: float = linear.DUAL_NOISE,
    cost_sizes: Vector | None = None,
) -> bool:
    """Whether the duals show that nothing is cheaper than x, up to the resolution and a share of the gap's terms.

    `cost_sizes` are the terms of a cost that was computed. Any duals may serve as the proof. Those that are all
    round-off can spoil one, so give them `cleaned` as well.
    """
    pressures, sides = _pressures(region, cost, duals, np.abs(cost) if cost_sizes is None else cost_sizes)
    if np.isinf(sides).any():
        return False
    activity, sizes = _activity(region, x)
    gaps = pressures * (np.concatenate([activity, x]) - sides)
    noise = share * float(np.abs(pressures[: region.rows]) @ sizes)
    return float(np.abs(gaps).sum()) <= resolution(cost) + noise


def proves_empty(region: Polyhedron, multipliers: Vector) -> bool:
    """Whether the multipliers, or their negatives, combine the rows into one that no point can meet."""
    for sign in (1.0, -1.0):
        pressures, sides = _pressures(region, np.zeros(region.size), sign * multipliers, np.zeros(region.size))
        terms = pressures * sides
        if terms.sum() > linear.DUAL_NOISE * np.abs(terms).sum():
            return True
    return False


def is_direction(region: Polyhedron, ray: Vector) -> bool:
    """Whether a point of the region stays in it along the ray, for ever."""
    if not ray.any() or ((ray > 0) & (region.upper < np.inf)).any() or ((ray < 0) & (region.lower > -np.inf)).any():
        return False
    activity, sizes = _activity(region, ray)
    rises, falls = activity > ROUND_OFF * sizes, activity < -ROUND_OFF * sizes
    return not ((rises & (region.row_upper < np.inf)) | (falls & (region.row_lower > -np.inf))).any()


def gains_along(cost: Vector, ray: Vector, sizes: Vector | None = None) -> bool:
    """Whether the ray gains by more than the round-off in its costs, whose terms add up to `sizes`."""
    sizes = np.abs(cost) if sizes is None else sizes
    return float(cost @ ray) < -BREAK_EVEN * float(sizes @ np.abs(ray))


def levelled(cost: Vector, ray: Vector, sizes: Vector | None = None) -> Vector:
    """The cost, changed within its round-off, so that a ray that only breaks even no longer seems to gain."""
    sizes = np.abs(cost) if sizes is None else sizes
    total = float(sizes @ np.abs(ray))
    share = linear.DUAL_NOISE + max(-float(cost @ ray), 0.0) / total if total else 0.0
    return cost + share * sizes * np.sign(ray)

"""Complementarity problems on SCIP with SOS1 constraints: complete, and able to take an objective."""

from __future__ import annotations

import numpy as np
import pyscipopt

from zero_engine.mathopt.arrays import Sparse, Vector, assemble, cost_scale, entries, maxima
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scaling import Scaling
from zero_engine.mathopt.scip import ScipModel
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.mathopt.unions.disjunctive_scip import sos_model, suits_scip
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.leaders import SCIP_UNITS, SELECTION_GAP


def solve_by_mip(
    solutions: DisjunctiveSet, clock: Clock, seed: int = 0, cost: Vector | None = None, products: Sparse | None = None
) -> Vector | None:
    """A point of the set, or None, which proves that it is empty.

    The point minimises ``cost·x + xᵀ·products·x``, if that is given and bounded.
    """
    for largest_unit in SCIP_UNITS:
        try:
            rough = _search(solutions, largest_unit, clock, seed, cost, products)
        except Stalled:
            continue
        if rough is None:
            if suits_scip(solutions.over(_balanced(solutions.region, largest_unit)[0]), np.zeros(0)):
                return None
            break  # SCIP's tolerances may have hidden a solution
        slope = np.zeros(0) if cost is None else cost
        if products is not None:
            slope = slope + (products + products.T) @ rough[: len(slope)]
        # SCIP meets the conditions only within its tolerance; the simplex method finds an exact point of that piece.
        exact = solutions.solve(tuple(solutions.gaps(rough).argmin(axis=1).tolist()), clock, slope)
        if exact.status != "infeasible":
            return exact.x
    # Round-off defeated SCIP. Plain branching is slower, but complete as well, and its LPs are checked.
    exact = solutions.minimise(np.zeros(0), clock)
    return None if exact.status == "infeasible" else exact.x


def _balanced(region: Polyhedron, largest_unit: float) -> tuple[Polyhedron, Vector]:
    """The region in units that bring bounded columns and all rows near 1, and those units, which are powers of 2."""

    def power(sizes: Vector) -> Vector:
        return 2.0 ** np.log2(np.where(sizes > 0, sizes, 1.0)).round()

    rows, columns, values = entries(region.matrix)
    reach = np.maximum(np.abs(region.lower), np.abs(region.upper))
    boxed = np.isfinite(reach)
    units = power(np.where(boxed, reach, 1.0).clip(1.0, largest_unit))
    row_sizes = power(maxima(rows, np.abs(values) * units[columns], region.rows))
    column_sizes = power(maxima(columns, np.abs(values) / row_sizes[rows], region.size))
    units = np.where(boxed, units, 1 / column_sizes)
    return Scaling(1 / row_sizes, units).apply(region), units


def _search(
    solutions: DisjunctiveSet,
    largest_unit: float,
    clock: Clock,
    seed: int,
    cost: Vector | None,
    products: Sparse | None,
) -> Vector | None:
    region, units = _balanced(solutions.region, largest_unit)
    scaled = DisjunctiveSet(region, solutions.columns, solutions.values / units[solutions.columns])
    scip = sos_model(scaled, clock, seed)
    model = scip.model
    if cost is not None:
        _set_objective(scip, units, cost, products)
    try:
        status = scip.run(clock)
        rough = scip.best() * units if model.getNSols() else None
    finally:
        scip.release()
    if status == "infeasible":
        return None
    if cost is not None and (status in ("unbounded", "inforunbd") or rough is None):
        return _search(solutions, largest_unit, clock, seed, None, None)
    if rough is None:
        raise Stalled(f"SCIP could not solve an LCP ({status})")
    return rough


def _set_objective(scip: ScipModel, units: Vector, cost: Vector, products: Sparse | None) -> None:
    rows, columns, values = entries(assemble((0, 0), []) if products is None else products)
    cost, values = cost * units[: len(cost)], values * units[rows] * units[columns]
    scale = cost_scale(np.concatenate([cost, values])) / 1024
    objective = scip.expression(np.flatnonzero(cost), cost[cost != 0] * scale)
    if len(values):
        total, x = scip.model.addVar(lb=None), scip.variables
        terms = zip(rows.tolist(), columns.tolist(), (scale * values).tolist(), strict=True)
        scip.model.addCons(pyscipopt.quicksum(value * x[i] * x[j] for i, j, value in terms) <= total)
        objective += total
        # The objective only selects among solutions, so closing the last of a non-convex gap is not worth it.
        scip.model.setParams({"limits/gap": SELECTION_GAP, "limits/stallnodes": 2000})
    scip.model.setObjective(objective)

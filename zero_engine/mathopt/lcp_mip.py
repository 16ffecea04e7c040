"""Complementarity problems on SCIP with SOS1 constraints: complete, and able to take an objective."""

from __future__ import annotations

import numpy as np
import pyscipopt

from zero_engine.clock import Clock, Stalled
from zero_engine.mathopt.arrays import Sparse, Vector, cost_scale, entries
from zero_engine.mathopt.disjunctive import DisjunctiveSet
from zero_engine.mathopt.scip import ScipModel


def solve_by_mip(
    solutions: DisjunctiveSet, clock: Clock, seed: int = 0, cost: Vector | None = None, products: Sparse | None = None
) -> Vector | None:
    """A point of the set, or None, which proves that it is empty.

    The point minimises ``cost·x + xᵀ·products·x``, if that is given and bounded.
    """
    scip = ScipModel(solutions.region, seed=seed)
    model = scip.model
    # Dual reductions and bound tightening on these unbounded, degenerate systems can cut off every solution.
    model.setParams({"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False, "misc/usesymmetry": 0})
    model.setParams({"constraints/SOS1/maxtightenbds": 0, "numerics/feastol": 1e-7})
    for columns, values in zip(solutions.columns.tolist(), solutions.values.tolist(), strict=True):
        sides = []
        for column, value in zip(columns, values, strict=True):
            side = scip.variables[column]
            if value:
                distance = model.addVar()
                model.addCons(distance == (side - value if value == solutions.region.lower[column] else value - side))
                side = distance
            sides.append(side)
        model.addConsSOS1(sides)
    quadratic = products is not None and products.nnz > 0
    if cost is not None:
        scale = cost_scale(np.concatenate([cost, products.data]) if products is not None else cost) / 1024
        objective = scip.expression(np.flatnonzero(cost), cost[cost != 0] * scale)
        if quadratic:
            total, x = model.addVar(lb=None), scip.variables
            terms = zip(*(side.tolist() for side in entries(products)), strict=True)
            model.addCons(pyscipopt.quicksum(scale * value * x[i] * x[j] for i, j, value in terms) <= total)
            objective += total
            # The objective only selects among solutions, so closing the last of a non-convex gap is not worth it.
            model.setParams({"limits/gap": 1e-4, "limits/stallnodes": 2000})
        model.setObjective(objective)
    status = scip.run(clock)
    if status == "infeasible":
        return None
    if cost is not None and (status in ("unbounded", "inforunbd") or not model.getNSols()):
        return solve_by_mip(solutions, clock, seed)
    if not model.getNSols():
        raise Stalled(f"SCIP could not solve an LCP ({status})")
    rough = scip.best()
    if cost is not None and quadratic:
        slope = np.zeros(len(rough))
        slope[: len(cost)] = cost + (products + products.T) @ rough[: len(cost)]  # type: ignore[operator,union-attr]
        cost = slope
    # SCIP meets the conditions only within its tolerance; the simplex method finds an exact point of that piece.
    choice = tuple(solutions.gaps(rough).argmin(axis=1).tolist())
    exact = solutions.solve(choice, clock, np.zeros(0) if cost is None else cost)
    return rough if exact.status == "infeasible" else exact.x

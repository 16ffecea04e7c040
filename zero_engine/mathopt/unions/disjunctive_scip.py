"""Unions of polyhedra on SCIP, with an SOS1 constraint for each pair.

SCIP's solutions meet the pairs only within its tolerance. Each is therefore made exact on its own piece, and SCIP's
verdict counts only if that exact solution reaches SCIP's bound, within the bracket's gap. That gap is in the
objective's own units, and no coefficient or bound widens it.

For a linear cost, SCIP also gets the rows of `disjunctive_cuts`, and a limit just above the best known value.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import pyscipopt

from zero_engine.mathopt.arrays import Sparse, Vector, cost_scale, entries, largest
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.scip import FAST, OFF, ScipModel
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.mathopt.unions.disjunctive_cuts import slack_cuts
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances import leaders as tolerances
from zero_engine.tolerances.linear import SHARP_COST_BITS

Polish = Callable[[Vector], Optimum]
"""An exact solution near a rough one, or an infeasible outcome."""

_SAFE = {
    # Reductions that rest on bounds or on an objective are not safe on these unbounded, degenerate systems.
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "constraints/SOS1/maxtightenbds": 0,
    "numerics/feastol": tolerances.SCIP_FEASIBILITY,
}
_LEAN = {
    # Where one child sets a side to zero, the other keeps it from zero, so that no point is searched twice.
    "constraints/SOS1/autosos1branch": False,
    "constraints/SOS1/fixnonzero": True,
    "conflict/enable": False,
    "lp/scaling": 0,
    "timing/statistictiming": False,
    "lp/presolving": False,
    # Further rounds move the bounds of multipliers by ever smaller steps, which costs more than it prunes.
    "propagating/maxrounds": 1,
}
_SPATIAL = {
    # These would ask SCIP's LP solver for tolerances that it cannot keep, and it would print a complaint.
    "constraints/nonlinear/tightenlpfeastol": False,
    "propagating/obbt/freq": -1,
}
_NODES_A_REPORT = 100
_MOST_SPATIAL_NODES = 50_000
"""Spatial branching need not end."""


def sos_model(union: DisjunctiveSet, clock: Clock, seed: int = 0) -> ScipModel:
    """A model of the set, without an objective."""
    region = union.region
    scip = ScipModel(region, np.isin(np.arange(region.size), union.integer), clock, seed)
    model = scip.model
    model.setParams(_SAFE)
    for sides in union.sides:
        clock.check()
        if any(region.lower[column] == value == region.upper[column] for column, value in sides):
            continue
        distances = []
        for column, value in sides:
            distance = variable = scip.variables[column]
            if value:
                distance = model.addVar()
                model.addCons(distance == (variable - value if value <= region.lower[column] else value - variable))
            distances.append(distance)
        model.addConsSOS1(distances)
    return scip


def suits_scip(union: DisjunctiveSet, cost: Vector) -> bool:
    """Whether the numbers are so even that SCIP's tolerances hide nothing."""
    region, (least, most) = union.region, tolerances.SCIP_ENTRIES
    sizes, costs = np.abs(region.matrix.data), np.abs(cost[cost != 0])
    sides = np.concatenate([region.lower, region.upper, region.row_lower, region.row_upper])
    if sizes.min(initial=least) < least or max(largest(sizes), largest(sides[np.isfinite(sides)])) > most:
        return False
    return bool(largest(costs) <= tolerances.SCIP_COST_RANGE * costs.min(initial=math.inf))


def resolves_products(union: DisjunctiveSet, products: Sparse, gap: float) -> bool:
    """Whether the products stay so small within their bounds that what SCIP takes for zero is less than the gap."""
    rows, columns, values = entries(products)
    reach = np.maximum(np.maximum(-union.region.lower, union.region.upper), 1.0)
    return tolerances.SPATIAL_RESOLUTION * largest(values * reach[rows] * reach[columns]) <= gap


def minimise_on_scip(
    union: DisjunctiveSet, cost: Vector, products: Sparse | None, polish: Polish, bracket: Bracket, clock: Clock
) -> bool:
    """Minimise ``cost·x + xᵀ·products·x``, which must be bounded. True if `bracket.best` is within the gap.

    Calling a set empty is left to a search with checked LPs.
    """
    scale = _scale(cost if products is None else np.concatenate([cost, products.data]), bracket.gap)
    if scale is None:
        return False
    scip = sos_model(union, clock)
    if products is None:
        _set_linear_objective(scip, cost * scale)
        _add_cuts(scip, union, clock)
    else:
        _set_quadratic_objective(scip, cost * scale, products * scale, bracket.gap * scale)
    model, polished = scip.model, math.inf
    try:
        status, nodes = "nodelimit", 0
        while status == "nodelimit" and (products is None or nodes < _MOST_SPATIAL_NODES):
            nodes += _NODES_A_REPORT
            model.setParam("limits/nodes", nodes)
            if products is None and bracket.best.status == "optimal":
                model.setObjlimit(min(_just_above(bracket.best, cost) * scale, model.getObjlimit()))
            status = scip.run(clock)
            if status not in ("nodelimit", "optimal", "gaplimit"):
                return False
            if model.getNSols() and model.getPrimalbound() < polished:
                polished = model.getPrimalbound()
                bracket.offer(polish(scip.best()))
            bound = -math.inf if model.isInfinity(-model.getDualbound()) else model.getDualbound() / scale
            if status == "nodelimit" and products is None:
                bracket.raise_bound(bound)
    except Stalled:
        return False
    finally:
        scip.release()
    return bracket.best.value <= bound + bracket.gap


def _add_cuts(scip: ScipModel, union: DisjunctiveSet, clock: Clock) -> None:
    """Add the cuts whose numbers are as even as `suits_scip` asks of the rows."""
    least, most = tolerances.SCIP_ENTRIES
    for columns, values, limit in slack_cuts(union, clock):
        if np.abs(values).min() >= least and max(largest(values), abs(limit)) <= most:
            scip.add_row(columns, values, -math.inf, limit)


def _just_above(best: Optimum, cost: Vector) -> float:
    """A limit that leaves SCIP this solution to find. If SCIP then calls the set empty, it has lost a point."""
    return best.value + tolerances.SCIP_HEADROOM * float(np.abs(cost) @ (np.abs(best.x[: len(cost)]) + 1))


def _scale(coefficients: Vector, gap: float) -> float | None:
    """A factor for the objective under which the gap is well above SCIP's tolerance, or None if it gets too large."""
    needed = 2.0 ** math.ceil(math.log2(tolerances.SCIP_LEAST_GAP / gap))
    return max(cost_scale(coefficients), needed) if needed <= cost_scale(coefficients, SHARP_COST_BITS) else None


def _set_linear_objective(scip: ScipModel, cost: Vector) -> None:
    model = scip.model
    model.setHeuristics(OFF)
    model.setSeparating(OFF)
    model.setPresolve(FAST)
    model.setParams(_LEAN)
    model.setObjective(scip.expression(np.flatnonzero(cost), cost[cost != 0]))


def _set_quadratic_objective(scip: ScipModel, cost: Vector, products: Sparse, gap: float) -> None:
    model = scip.model
    rows, columns, values = entries(products)
    # SCIP cannot meet a row of products with large coefficients, so their size goes into the objective. That multiplies
    # the row's tolerance too, which must stay below the gap.
    unit = min(largest(values), gap / (4 * tolerances.SCIP_FEASIBILITY))
    total, x = model.addVar(lb=None), scip.variables
    terms = zip(rows.tolist(), columns.tolist(), (values / unit).tolist(), strict=True)
    model.addCons(pyscipopt.quicksum(value * x[i] * x[j] for i, j, value in terms) <= total)
    model.setParam("limits/absgap", gap / 2)
    model.setHeuristics(FAST)
    model.setParams(_SPATIAL)
    model.setObjective(scip.expression(np.flatnonzero(cost), cost[cost != 0]) + unit * total)

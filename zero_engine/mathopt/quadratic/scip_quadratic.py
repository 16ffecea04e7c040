"""SCIP's proposal for a mixed-integer quadratic program, convex or not, with the bound that it claims."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyscipopt
from scipy import sparse
from scipy.linalg import lapack

from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, as_sparse, entries, sharp_cost_scale
from zero_engine.mathopt.convexity import blocks_of, is_convex
from zero_engine.mathopt.integer.scip_proposer import ScipProposer
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron, product
from zero_engine.mathopt.scip import FAST, OFF, ScipModel
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.linear import DUAL_NOISE
from zero_engine.tolerances.quadratic import CURVED_GAP, SCIP_TOLERANCES, TAME_PRODUCTS

_PATIENCE = 500
_SETTINGS = {
    "nlp/disable": True,  # Ipopt cannot be interrupted, and the caller polishes each point itself
    "misc/usesymmetry": 0,
    "limits/maxorigsol": 20,
    "presolving/maxrestarts": 0,
    "constraints/nonlinear/tightenlpfeastol": False,
}


class ScipQuadratic(ScipProposer):
    """Each block of products is held below a column of its own. `reference` is a point of the usual size."""

    def __init__(self, region: Polyhedron, integer: Mask, Q: Sparse, reference: Vector) -> None:
        super().__init__(region, integer, SCIP_TOLERANCES[0], SCIP_TOLERANCES[-1])
        self._size, self._Q, self._blocks = region.size, Q, blocks_of(Q)
        self.nodes = 0
        sizes = reference * (abs(Q) @ reference)
        size = max(float(sizes[block].sum()) for block in self._blocks) or 1.0
        self._product_unit = 2.0 ** round(math.log2(size / float(np.clip(size, *TAME_PRODUCTS))))

    def propose(self, cost: Vector, lower: Vector, upper: Vector, gap: float, nodes: float, clock: Clock) -> Optimum:
        """SCIP's best point between the bounds, with SCIP's lower bound as the value. They may differ by `gap`.

        A long search settles for a wider gap. It raises `Stalled` after this many `nodes`, which may be infinite.
        """
        if nodes <= 0:
            raise Stalled("SCIP could not close the gap of a quadratic program")
        fixed = lower == upper
        constant = float(cost[fixed] @ lower[fixed])
        seen = np.append(np.where(fixed, 0.0, cost * self._units), np.full(len(self._blocks), self._product_unit))
        scale = sharp_cost_scale(seen)
        scip = self._model(seen * scale, lower, upper, clock)
        scip.model.setParams({"limits/absgap": gap * scale / 4, "limits/nodes": _PATIENCE})
        status = self._run(scip, clock)
        if status == "nodelimit":
            # The last of the gap may lie below SCIP's own precision, so it is left to the caller.
            sizes = np.abs(scip.best()[: self._size] * self._units) if scip.model.getNSols() else 0 * self._units
            wider = 0.8 * gap + CURVED_GAP * float(sizes @ (abs(self._Q) @ sizes))
            limit = -1 if math.isinf(nodes) else max(int(nodes), _PATIENCE)
            scip.model.setParams({"limits/absgap": wider * scale, "limits/nodes": limit})
            status = self._run(scip, clock)
        self.nodes += scip.model.getNNodes()
        if status == "infeasible":
            return INFEASIBLE
        if status not in ("optimal", "gaplimit"):
            raise Stalled(f"SCIP could not solve a quadratic program ({status})")
        x = scip.best()[: self._size] * self._units
        return Optimum("optimal", x, scip.model.getDualbound() / scale + constant)

    def _build(self, clock: Clock) -> ScipModel:
        extra = np.full(len(self._blocks), np.inf)
        region = product([self._region, Polyhedron.box(-extra, extra)])[0]
        scip = ScipModel(region, np.append(self._integer, np.zeros(len(extra), dtype=bool)), clock)
        model, variables = scip.model, scip.variables
        units = sparse.diags_array(self._units)
        Q = as_sparse(units @ self._Q @ units / self._product_unit)
        for block, total in zip(self._blocks, variables[self._size :], strict=True):
            clock.check()
            own = Q[block][:, block]
            terms = _squares(scip, block, own) if len(block) > 1 and is_convex(own) else _products(scip, block, own)
            model.addCons(pyscipopt.quicksum(terms) <= total)
        model.setHeuristics(OFF)
        model.setParams({"heuristics/trysol/freq": 1, "numerics/feastol": self._tolerance, **_SETTINGS})
        model.setPresolve(FAST)
        return scip


def _products(scip: ScipModel, columns: Indices, Q: Sparse) -> Iterator[Any]:
    x = [scip.variables[column] for column in columns]
    for a, b, value in zip(*(side.tolist() for side in entries(Q)), strict=True):
        if a <= b:
            yield value * (1 + (a < b)) * x[a] * x[b]


def _squares(scip: ScipModel, columns: Indices, Q: Sparse) -> Iterator[Any]:
    """Convex products as squares of new variables. SCIP often fails to see their convexity in any other form."""
    lengths = np.sqrt(Q.diagonal())
    factor, order, rank, _ = lapack.dpstrf(Q.toarray() / lengths / lengths[:, None])
    order -= 1
    for row in np.triu(factor)[:rank]:
        used = np.flatnonzero(np.abs(row) > DUAL_NOISE)
        root = scip.model.addVar(lb=None)
        scip.model.addCons(scip.expression(columns[order[used]], (row * lengths[order])[used]) == root)
        scip.model.markDoNotAggrVar(root)
        scip.model.markDoNotMultaggrVar(root)
        yield root * root

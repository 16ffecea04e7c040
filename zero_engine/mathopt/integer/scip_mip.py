"""SCIP's proposal for a mixed-integer linear program, with the bound that it claims."""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector, largest, sharp_cost_scale
from zero_engine.mathopt.integer.scip_proposer import ScipProposer
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scaling import has_wide_costs
from zero_engine.mathopt.scip import FAST, OFF, ScipModel
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances import judge, linear

_QUICK_NODES = 3000
"""Plain branch and bound is fastest on easy programs. One that needs more nodes gets SCIP's full machinery."""

_MILLIONTHS = 1e6


def _scale_to_steps(cost: Vector, integer: Mask) -> float | None:
    """The factor that makes decimal costs of integers small whole numbers, whose bounds SCIP may then round up."""
    parts = cost * _MILLIONTHS
    if not cost.any() or cost[~integer].any() or largest(parts) > judge.LARGEST_EXACT:
        return None
    if np.any(np.abs(parts - parts.round()) > judge.LAST_PLACES * np.abs(parts)):
        return None
    step = float(np.gcd.reduce(parts.round().astype(np.int64)))
    return _MILLIONTHS / step if largest(parts) <= linear.TAME_COSTS * step else None


class ScipProgram(ScipProposer):
    """Proposes the optima of linear costs."""

    def __init__(self, region: Polyhedron, integer: Mask) -> None:
        super().__init__(region, integer, linear.LOOSE_PRIMAL, linear.PRIMAL)
        self._hard = self._reduces = False

    def propose(self, cost: Vector, lower: Vector, upper: Vector, clock: Clock) -> Optimum:
        """SCIP's best point between the bounds, with SCIP's lower bound as the value."""
        fixed = lower == upper
        constant = float(cost[fixed] @ lower[fixed])
        seen = np.where(fixed, 0.0, cost * self._units)
        scale = _scale_to_steps(seen, self._integer) or sharp_cost_scale(seen)
        reduces = self._hard and self._tame and not has_wide_costs(self._region, seen)
        if reduces != self._reduces:
            self._reduces, self._scip = reduces, None
        scip = self._model(seen * scale, lower, upper, clock)
        status = self._run(scip, clock)
        if status == "nodelimit":
            self._hard, self._scip = True, None
            return self.propose(cost, lower, upper, clock)
        if status == "infeasible":
            return INFEASIBLE
        if status != "optimal":
            raise Stalled(f"SCIP could not solve an integer program ({status})")
        return Optimum("optimal", scip.best() * self._units, scip.model.getDualbound() / scale + constant)

    def _build(self, clock: Clock) -> ScipModel:
        scip = ScipModel(self._region, self._integer, clock)
        model = scip.model
        # Presolving and cuts reason with tolerances, and a point that they wrongly remove cannot be noticed.
        if not self._reduces:
            model.setPresolve(OFF)
        model.setHeuristics(FAST if self._hard else OFF)
        model.setSeparating(FAST if self._reduces else OFF)
        if not self._hard:
            model.setParams({"limits/nodes": _QUICK_NODES, "branching/relpscost/maxreliable": 1})
        model.setParam("conflict/enable", self._reduces)
        model.setParams({"numerics/feastol": self._tolerance, "misc/usesymmetry": 0, "limits/maxorigsol": 20})
        return scip

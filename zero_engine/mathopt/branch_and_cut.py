"""One SCIP tree with constraints that are too many to list, and are separated on demand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from zero_engine.clock import Clock, Stalled
from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scip import FAST, OFF, ScipModel

import os, json
TUNE = json.loads(os.environ.get("TUNE", "{}"))


class Row(NamedTuple):
    """``values·x[columns] <= limit``."""

    columns: Indices
    values: Vector
    limit: float

    def violation(self, x: Vector) -> float:
        """By how much x exceeds the limit."""
        return float(self.values @ x[self.columns]) - self.limit


class Separator(Protocol):
    """The hidden constraints, and the keeper of the solutions."""

    cutoff: float
    """Only solutions of a lower cost are of interest. At minus infinity the search ends."""

    def separate(self, x: Vector, depth: int) -> Sequence[Row]:
        """Valid rows that a fractional point violates."""

    def enforce(self, x: Vector) -> Sequence[Row]:
        """Rows that remove an integral point; none if it is a solution."""

    def observe(self, bound: float, nodes: int) -> None:
        """Learn a lower bound on the cost of all solutions that are still to be found."""


class _Handler(pyscipopt.Conshdlr):
    def __init__(self, variables: list[Any], separator: Separator) -> None:
        self._originals, self._separator = variables, separator
        self._variables: list[Any] = []
        self._cutoff = np.inf
        self.error: BaseException | None = None

    def consinitsol(self, constraints: Any) -> None:
        self._variables = [self.model.getTransformedVar(variable) for variable in self._originals]

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        # Without locks in both directions, presolving would fix variables as if there were no hidden constraints.
        for variable in self._originals:
            self.model.addVarLocksType(variable, locktype, nlockspos + nlocksneg, nlockspos + nlocksneg)

    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> dict[str, Any]:
        def check() -> Any:
            x = np.array([self.model.getSolVal(solution, variable) for variable in self._originals])
            return SCIP_RESULT.INFEASIBLE if self._separator.enforce(x) else SCIP_RESULT.FEASIBLE

        return self._guarded(check, SCIP_RESULT.INFEASIBLE)

    def consenfolp(self, *arguments: Any) -> dict[str, Any]:
        return self._guarded(lambda: self._add(self._separator.enforce(self._lp_point()), True), SCIP_RESULT.CUTOFF)

    def consenfops(self, *arguments: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SOLVELP}

    def conssepalp(self, *arguments: Any) -> dict[str, Any]:
        return self._guarded(
            lambda: self._add(self._separator.separate(self._lp_point(), self.model.getDepth()), False),
            SCIP_RESULT.DIDNOTRUN,
        )

    def _lp_point(self) -> Vector:
        self._separator.observe(self.model.getDualbound(), self.model.getNTotalNodes())
        return np.array([variable.getLPSol() for variable in self._variables])

    def _add(self, rows: Sequence[Row], enforcing: bool) -> Any:
        model, variables = self.model, self._variables
        if self._separator.cutoff < self._cutoff and np.isfinite(self._separator.cutoff):
            self._cutoff = self._separator.cutoff
            model.setObjlimit(self._cutoff)
        for columns, values, limit in rows:
            row = model.createEmptyRowUnspec(lhs=None, rhs=limit, local=False, removable=True)
            model.cacheRowExtensions(row)
            for column, value in zip(columns.tolist(), values.tolist(), strict=True):
                model.addVarToRow(row, variables[column], value)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=enforcing or TUNE.get("force", False))
            if TUNE.get("pool"):
                model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
        if rows:
            return SCIP_RESULT.SEPARATED
        return SCIP_RESULT.FEASIBLE if enforcing else SCIP_RESULT.DIDNOTFIND

    def _guarded(self, work: Callable[[], Any], fallback: Any) -> dict[str, Any]:
        """An exception cannot pass through SCIP, so it is kept and raised when SCIP has stopped."""
        result = fallback
        if self.error is None and self._separator.cutoff > -np.inf:
            try:
                result = work()
            except BaseException as error:
                self.error = error
        if self.error is not None or self._separator.cutoff == -np.inf:
            self.model.interruptSolve()
        return {"result": result}


def branch_and_cut(
    region: Polyhedron,
    integer: Mask,
    cost: Vector,
    separator: Separator,
    clock: Clock,
    seed: int,
    conflicts: Sequence[Indices] = (),
    priority: Any = None,
) -> None:
    """Search until no solution below the separator's cutoff is left.

    Each of `conflicts` is a set of binary columns of which at most one is 1; it enters the LP only when violated.
    """
    scip = ScipModel(region, integer, seed)
    model = scip.model
    for columns in conflicts:
        clock.check()
        model.addCons(scip.expression(columns, np.ones(len(columns))) <= 1, initial=False, removable=True, dynamic=TUNE.get("dyn", False), check=False, enforce=False)
    scip.set_cost(cost)
    if priority is not None:
        for k in np.flatnonzero(priority):
            model.chgVarBranchPriority(scip.variables[k], int(priority[k]))
    handler = _Handler(scip.variables, separator)
    model.includeConshdlr(
        handler, "hidden", "", sepapriority=TUNE.get("sp", 10), enfopriority=-5_000_000, chckpriority=-5_000_000, sepafreq=1
    )
    model.addPyCons(model.createCons(handler, "hidden"))
    model.setHeuristics(OFF)
    if TUNE.get("sepa") == "off": 
        model.setSeparating(OFF); model.setParams({"constraints/hidden/sepafreq": 1})
    if TUNE.get("sepa") == "fast": model.setSeparating(FAST)
    if TUNE.get("pre") == "off": model.setPresolve(OFF)
    if TUNE.get("pre") == "fast": model.setPresolve(FAST)
    model.setParams({"misc/usesymmetry": 0, "constraints/components/maxprerounds": 0, "constraints/components/propfreq": -1})
    model.setParams(TUNE.get("params", {}))
    if not integer.all():
        model.setParam("numerics/feastol", 1e-8)
    if np.isfinite(separator.cutoff):
        model.setObjlimit(separator.cutoff)
    try:
        status = scip.run(clock)
    finally:
        if TUNE.get("stats"): model.writeStatistics(TUNE["stats"])
        model.free()
        if handler.error is not None:
            raise handler.error
    if status not in ("optimal", "infeasible") and separator.cutoff > -np.inf:
        raise Stalled(f"SCIP could not finish the search ({status})")

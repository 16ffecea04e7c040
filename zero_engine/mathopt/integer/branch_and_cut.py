"""One SCIP tree with constraints that are too many to list, and are separated on demand."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.polyhedron import Polyhedron, Row
from zero_engine.mathopt.scip import OFF, ScipModel
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances import pure as tolerances

_SETTINGS = {
    # Symmetry and independent components are properties of the visible constraints only.
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    # The pool finds a known row again far more cheaply than a separator written in Python.
    "separating/poolfreq": 1,
    "constraints/hidden/sepafreq": 1,
    "branching/relpscost/maxreliable": 2,
    "branching/relpscost/sbiterquot": 0.3,
    "branching/relpscost/sbiterofs": 5000,
}
_NONLINEAR_SETTINGS = {
    "constraints/nonlinear/sepafreq": 1,
    # Tighter LP tolerances make SoPlex write to the terminal, and the NLP solver is only for heuristics.
    "constraints/nonlinear/tightenlpfeastol": False,
    "propagating/obbt/freq": -1,
    "nlp/disable": True,
}


class Relaxation(NamedTuple):
    """The constraints that SCIP sees. Each of `products` is (w, a, b) for ``x[w] = x[a]·x[b]``.

    In each pair of `exclusive`, at most one column is not zero.
    """

    region: Polyhedron
    integer: Mask
    products: Sequence[tuple[int, int, int]] = ()
    exclusive: Sequence[tuple[int, int]] = ()


class Separator(Protocol):
    """The hidden constraints, and the keeper of the solutions. SCIP itself accepts none."""

    @property
    def cutoff(self) -> float:
        """Only solutions of a lower cost are of interest. At minus infinity the search ends."""

    def enforce(self, x: Vector) -> Sequence[Row]:
        """Rows that remove an integral point; none if nothing in its node is of interest."""

    def observe(self, bound: float, nodes: int, work: float) -> None:
        """Learn a lower bound on what is still to be found, and the work: simplex steps times the LP's size."""


def _limit(cutoff: float, whole: bool) -> float:
    """SCIP's objective limit. With `whole` costs, SCIP would round one just above a whole number down, and lose it."""
    cutoff = max(cutoff, -tolerances.NO_BOUND)
    return math.ceil(cutoff) - 0.5 if whole else cutoff


class _Handler(pyscipopt.Conshdlr):
    def __init__(self, variables: list[Any], separator: Separator, whole: bool) -> None:
        self._originals, self._separator, self._whole = variables, separator, whole
        self._variables: list[Any] = []
        self._cutoff, self._steps, self._work = separator.cutoff, 0, 0.0
        self.error: BaseException | None = None
        self.exhausted = False
        """Whether a row without columns has ruled out every point."""

    @property
    def is_over(self) -> bool:
        return self.error is not None or self.exhausted or self._separator.cutoff == -np.inf

    def consinitsol(self, constraints: Any) -> None:
        self._variables = [self.model.getTransformedVar(variable) for variable in self._originals]

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        # Without locks in both directions, presolving would fix variables as if there were no hidden constraints.
        for variable in self._originals:
            self.model.addVarLocksType(variable, locktype, nlockspos + nlocksneg, nlockspos + nlocksneg)

    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> dict[str, Any]:
        def check() -> Any:
            x = np.array([self.model.getSolVal(solution, variable) for variable in self._originals])
            self._separator.enforce(x)  # presolving may leave one point, which no LP then visits
            return SCIP_RESULT.INFEASIBLE

        return self._guarded(check, SCIP_RESULT.INFEASIBLE)

    def consenfolp(self, *arguments: Any) -> dict[str, Any]:
        return self._guarded(self._enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, *arguments: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SOLVELP}

    def conssepalp(self, *arguments: Any) -> dict[str, Any]:
        return self._guarded(self._observe, SCIP_RESULT.DIDNOTRUN)

    def _observe(self) -> Any:
        """Tell the separator how far the tree is, and tell SCIP of a lower cutoff."""
        model = self.model
        steps = model.getNLPIterations()
        self._work += (steps - self._steps) * (model.getNLPRows() + model.getNLPCols())
        self._steps, bound = steps, model.getDualbound()
        self._separator.observe(
            bound if abs(bound) < tolerances.NO_BOUND else -np.inf, model.getNTotalNodes(), self._work
        )
        self._lower_cutoff()
        return SCIP_RESULT.DIDNOTFIND

    def _lower_cutoff(self) -> None:
        cutoff = self._separator.cutoff
        if -np.inf < cutoff < self._cutoff:
            self._cutoff = cutoff
            self.model.setObjlimit(_limit(cutoff, self._whole))

    def _enforce(self) -> Any:
        model, variables = self.model, self._variables
        x = np.array([variable.getLPSol() for variable in variables])
        self._observe()
        rows = self._separator.enforce(x)
        self._lower_cutoff()
        if any(not len(row.columns) for row in rows):
            self.exhausted = True
            return SCIP_RESULT.CUTOFF
        for columns, values, limit in rows:
            row = model.createEmptyRowUnspec(lhs=None, rhs=limit, local=False, removable=True)
            model.cacheRowExtensions(row)
            for column, value in zip(columns.tolist(), values.tolist(), strict=True):
                model.addVarToRow(row, variables[column], value)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=True)
            model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if rows else SCIP_RESULT.CUTOFF

    def _guarded(self, work: Callable[[], Any], fallback: Any) -> dict[str, Any]:
        """An exception cannot pass through SCIP, so it is kept and raised when SCIP has stopped."""
        result = fallback
        if not self.is_over:
            try:
                result = work()
            except BaseException as error:
                self.error = error
        if self.is_over:
            with suppress(Exception):  # refused while SCIP sets up its solve; the next call repeats it
                self.model.interruptSolve()
        return {"result": result}


def branch_and_cut(relaxation: Relaxation, cost: Vector, separator: Separator, clock: Clock, seed: int) -> None:
    """Search until no solution below the separator's cutoff is left."""
    region, integer, products, exclusive = relaxation
    scip = ScipModel(region, integer, clock, seed)
    model, variables = scip.model, scip.variables
    for held, a, b in products:
        model.addCons(variables[held] == variables[a] * variables[b])
    for pair in exclusive:
        model.addConsSOS1([variables[column] for column in pair])
    scip.set_cost(cost)
    whole = bool(integer[cost != 0].all()) and np.array_equal(cost, cost.round())
    handler = _Handler(scip.variables, separator, whole)
    last = -5_000_000  # after every linear constraint, so that the separator sees only points of the region
    model.includeConshdlr(handler, "hidden", "", sepapriority=10, enfopriority=last, chckpriority=last, sepafreq=1)
    model.addPyCons(model.createCons(handler, "hidden"))
    # SCIP's heuristics cannot see the hidden constraints, and its cuts cost more time than they save here.
    model.setHeuristics(OFF)
    model.setSeparating(OFF)
    model.setParams(_SETTINGS)
    if not integer.all():
        model.setParam("numerics/feastol", tolerances.MIXED_FEASIBILITY)
    if products:
        model.setParams(_NONLINEAR_SETTINGS)
    # Presolving and conflict analysis reason with tolerances, and a point that they wrongly remove goes unnoticed.
    whole_rows = np.array_equal(region.matrix.data, region.matrix.data.round())
    if products or exclusive or not whole_rows or scip.has_wide_costs:
        model.setPresolve(OFF)
        model.setParam("conflict/enable", False)
    if abs(separator.cutoff) < tolerances.NO_BOUND:
        model.setObjlimit(_limit(separator.cutoff, whole))
    try:
        status = scip.run(clock)
    finally:
        scip.release()
        if handler.error is not None:
            raise handler.error
    if status not in ("optimal", "infeasible") and not handler.is_over:
        raise Stalled(f"SCIP could not finish the search ({status})")

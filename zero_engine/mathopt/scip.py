"""Building and running SCIP models so that they stop on request and leave the GIL free."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt.scip import Expr, ExprCons, Term

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scaling import has_wide_costs
from zero_engine.mathopt.scip_library import native, pointer_to, silenced
from zero_engine.runs.clock import Clock, Interrupted, Stalled
from zero_engine.runs.threads import on_lasting_thread, try_in_background
from zero_engine.tolerances.linear import SOLVER_INFINITY

OFF = pyscipopt.SCIP_PARAMSETTING.OFF
FAST = pyscipopt.SCIP_PARAMSETTING.FAST
_LONG_SEARCH = 1.0


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


class ScipModel:
    """A SCIP model of a polyhedron, in which the columns in `integer` are whole numbers."""

    def __init__(self, region: Polyhedron, integer: Mask | None, clock: Clock, seed: int = 0) -> None:
        self.model = model = pyscipopt.Model()
        model.hideOutput()
        model.setParams({"misc/catchctrlc": False, "randomization/randomseedshift": seed, "timing/clocktype": 2})
        # SCIP would take costs that agree in nine digits for equal steps, and prune whatever gains less than a step.
        model.setParam("misc/scaleobj", False)
        self._region, self._interrupted = region, False
        self.has_wide_costs = False
        self.variables: list[Any] = []
        for column, (lower, upper) in enumerate(zip(region.lower.tolist(), region.upper.tolist(), strict=True)):
            clock.check()
            kind = "C" if integer is None or not integer[column] else "B" if lower >= 0 and upper <= 1 else "I"
            self.variables.append(model.addVar(vtype=kind, lb=_finite(lower), ub=_finite(upper)))
        self._terms = [Term(variable) for variable in self.variables]
        matrix = region.matrix
        for row in range(region.rows):
            clock.check()
            span = slice(matrix.indptr[row], matrix.indptr[row + 1])
            self.add_row(matrix.indices[span], matrix.data[span], region.row_lower[row], region.row_upper[row])

    def expression(self, columns: Sequence[int] | np.ndarray, values: Vector) -> Any:
        """``Σ values·x[columns]``; no column may repeat."""
        terms = self._terms
        return Expr({terms[column]: value for column, value in zip(columns, values.tolist(), strict=True)})

    def add_row(self, columns: np.ndarray, values: Vector, lower: float, upper: float) -> None:
        """Add ``lower <= Σ values·x[columns] <= upper``."""
        if math.isfinite(lower) or math.isfinite(upper):
            self.model.addCons(ExprCons(self.expression(columns, values), _finite(lower), _finite(upper)))

    def set_cost(self, cost: Vector) -> None:
        """Minimise this cost in the next `run`."""
        self.model.freeTransform()
        self.has_wide_costs = has_wide_costs(self._region, cost)
        # These reductions derive bounds from the best value so far.
        self.model.setParam("misc/allowweakdualreds", not self.has_wide_costs)
        columns = np.flatnonzero(cost)
        self.model.setObjective(self.expression(columns, cost[columns]))

    def set_bounds(self, columns: np.ndarray, lower: Vector, upper: Vector) -> None:
        """Give these columns other bounds in the next `run`."""
        self.model.freeTransform()
        for column, low, high in zip(columns.tolist(), lower.tolist(), upper.tolist(), strict=True):
            variable = self.variables[column]
            # SCIP wants the bounds in order at each step.
            self.model.chgVarLb(variable, _finite(min(low, variable.getLbOriginal())))
            self.model.chgVarUb(variable, _finite(high))
            self.model.chgVarLb(variable, _finite(low))

    def run(self, clock: Clock) -> str:
        """Solve, and return SCIP's status. Raises `Interrupted` in place of a time-out or an interrupt."""
        if any(constraint.isNonlinear() for constraint in self.model.getConss(transformed=False)):
            return on_lasting_thread(lambda: self._run(clock), clock)
        return self._run(clock)

    def _run(self, clock: Clock) -> str:
        model = self.model
        with clock.interrupting(self._interrupt), silenced():
            # A solve that goes on counts its time from its first start.
            spent = model.getSolvingTime() if model.getStage() > pyscipopt.SCIP_STAGE.PROBLEM else 0.0
            model.setParam("limits/time", min(spent + max(clock.remaining, 0.0), SOLVER_INFINITY))
            try:
                model.optimizeNogil()
            except Exception as error:  # PySCIPOpt raises plain exceptions for SCIP's return codes
                clock.check()
                raise Stalled(f"SCIP gave up ({error})") from error
        if self._interrupted:  # no status is trusted once an LP may have been cut short
            raise Interrupted("cancelled")
        status = str(model.getStatus())
        if status == "timelimit":
            raise Interrupted("time_limit")
        return status

    def _interrupt(self) -> None:
        """End `run` from another thread. SCIP's own interrupt waits for the current LP, which can take minutes."""
        self._interrupted = True
        with suppress(Exception), silenced():  # refused while SCIP sets up its solve; the stop token repeats the call
            self.model.interruptSolve()
        interrupt_lp = native("SCIPinterruptLP", ctypes.c_uint)
        # Before this stage, SCIP may be halfway through making its LP.
        if interrupt_lp is not None and self.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            interrupt_lp(pointer_to(self.model), True)

    def release(self) -> None:
        """Free the model. A large tree takes seconds, so it is freed in the background, without the GIL."""
        free = native("SCIPfreeTransform")
        if free is None or self.model.getSolvingTime() < _LONG_SEARCH:
            self.model.free()
            return

        def free_tree() -> None:
            free(pointer_to(self.model))
            self.model.free()

        if try_in_background(free_tree) is None:
            free_tree()

    def best(self) -> Vector:
        """The best solution found."""
        solution, value = self.model.getBestSol(), self.model.getSolVal
        return np.array([value(solution, variable) for variable in self.variables])

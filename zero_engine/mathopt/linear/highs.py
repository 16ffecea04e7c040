"""HiGHS's warm-started simplex method, with every return code looked at. Its answers are only proposals."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

import highspy
import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import linear

Status = Literal["optimal", "unbounded", "infeasible", "failed"]

_STATUSES: dict[Any, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
}
_ERROR = highspy.HighsStatus.kError
_FEASIBLE_POINT = 2
_UNWATCHED_PIVOTS = 10_000
"""A small program is solved without a look at the clock, so one that cycles must fail."""
_OPTIONS = {
    "simplex_iteration_limit": _UNWATCHED_PIVOTS,
    "ipm_iteration_limit": 500,
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 1,
    "primal_feasibility_tolerance": linear.PRIMAL,
    "small_matrix_value": linear.DROPPED_ENTRY,
}
REMEDIES: tuple[dict[str, object], ...] = (
    {},
    {"presolve": "on"},
    {"simplex_strategy": 4},
    {"solver": "ipm", "presolve": "on"},
    {"primal_feasibility_tolerance": linear.LOOSE_PRIMAL},
)
"""What to try from scratch, in turn, when the warm-started dual simplex method settles nothing."""

_LARGE = 1500
"""From this many rows and columns on, one solve can take long enough to need interrupting."""


class Highs:
    """One linear program. Once HiGHS has refused a change, it holds another program, and every run has failed."""

    def __init__(self, region: Polyhedron) -> None:
        self._highs = highs = highspy.Highs()
        self.refused = False
        self._configure(_OPTIONS)
        self._solution: Any = None
        matrix, sides = region.matrix, (region.row_lower, region.row_upper)
        self._note(highs.addVars(region.size, region.lower, region.upper))
        self._note(highs.addRows(region.rows, *sides, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data))

    def _note(self, status: Any) -> None:
        self.refused |= status == _ERROR

    def set_cost(self, cost: Vector) -> None:
        self._note(self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost))

    def set_bounds(self, lower: Vector, upper: Vector) -> None:
        self._note(self._highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper))

    def set_row_bounds(self, lower: Vector, upper: Vector) -> None:
        self._note(self._highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper))

    def add_column(self, rows: np.ndarray, values: Vector, cost: float) -> None:
        self._note(self._highs.addCol(cost, 0.0, np.inf, len(rows), rows.astype(np.int32), values))

    def run(self, clock: Clock, remedy: Mapping[str, object] | None = None) -> Status:
        """Solve from the last basis or, with a remedy, from scratch."""
        clock.check()
        if self.refused:
            return "failed"
        if remedy is not None:
            self._highs.clearSolver()
            self._configure(remedy)
        code = self._run(clock, watched=remedy is not None)
        if remedy is not None:
            self._configure({name: _OPTIONS[name] for name in remedy})
        status = "failed" if code == _ERROR else _STATUSES.get(self._highs.getModelStatus(), "failed")
        if status == "failed":
            clock.check()
        elif status != "infeasible":
            self._solution = self._highs.getSolution()
        return status

    def _run(self, clock: Clock, watched: bool) -> Any:
        highs = self._highs
        if not watched and highs.getNumCol() + highs.getNumRow() < _LARGE:
            return highs.run()

        def poll(event: Any) -> None:
            event.interrupt(clock.over)

        for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
            callback.subscribe(poll)
        self._configure({"simplex_iteration_limit": _UNWATCHED_PIVOTS + 50 * (highs.getNumCol() + highs.getNumRow())})
        try:
            return highs.run()
        finally:
            for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
                callback.unsubscribe(poll)
            self._configure({"simplex_iteration_limit": _UNWATCHED_PIVOTS})

    def _configure(self, options: Mapping[str, object]) -> None:
        for name, value in options.items():
            self._note(self._highs.setOptionValue(name, value))

    def point(self) -> Vector:
        return np.array(self._solution.col_value)

    def duals(self) -> Vector:
        return np.array(self._solution.row_dual)

    def dual_error(self) -> float:
        """The largest reduced cost of the wrong sign, also below HiGHS's tolerance."""
        return float(self._highs.getInfoValue("max_dual_infeasibility")[1])

    def basic(self) -> Mask:
        """Which columns, and then which rows, are basic."""
        basis, basic = self._highs.getBasis(), highspy.HighsBasisStatus.kBasic
        return np.array([status == basic for status in (*basis.col_status, *basis.row_status)], dtype=bool)

    def ray(self) -> Vector | None:
        """The improving direction of an unbounded program, if HiGHS has one and a feasible point to start from."""
        if not self._highs.getNumNz() or self._highs.getInfoValue("primal_solution_status")[1] != _FEASIBLE_POINT:
            return None
        code, found, ray = self._highs.getPrimalRay()
        return np.array(ray) if found and code != _ERROR else None

    def conflict(self) -> Vector | None:
        """The multipliers of the rows that show why a program is infeasible, if HiGHS has them."""
        if not self._highs.getNumNz():
            return None
        code, found, multipliers = self._highs.getDualRay()
        return np.array(multipliers) if found and code != _ERROR else None

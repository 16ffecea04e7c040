"""SCIP's spatial branch and bound on a program, for those that no quicker method proves."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pyscipopt

from zero_engine.mathopt.expressions.bounding import Bounder
from zero_engine.mathopt.expressions.boxes import Boxes
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.local import polish
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.mathopt.expressions.program import Program, Record
from zero_engine.mathopt.rows import finite_size
from zero_engine.mathopt.scip import ScipModel
from zero_engine.runs.clock import Clock, Interrupted
from zero_engine.tolerances.nonlinear import SCIP_FEASIBILITY, SCIP_RANGE, SCIP_SCALED_GAP

_SETTINGS = {
    "nlp/disable": True,  # Ipopt cannot be interrupted, and each point is polished here
    "misc/usesymmetry": 0,
    "constraints/nonlinear/tightenlpfeastol": False,
    "numerics/feastol": SCIP_FEASIBILITY,
    "limits/absgap": SCIP_SCALED_GAP / 2,
}
_TIME_SHARE = 0.9
"""SCIP gets this share of the time that is left, and the rest is for polishing its point."""
_OPERATIONS: dict[int, Callable[[Any, Any, float], Any]] = {
    Op.IDENTITY: lambda a, b, p: a,
    Op.PRODUCT: lambda a, b, p: a * b,
    Op.QUOTIENT: lambda a, b, p: a * b**-1,
    Op.POWER: lambda a, b, p: a**p,
    Op.EXP: lambda a, b, p: pyscipopt.exp(a),
    Op.LOG: lambda a, b, p: pyscipopt.log(a),
    Op.ABS: lambda a, b, p: abs(a),
    Op.MIN: lambda a, b, p: 0.5 * (a + b - abs(a - b)),
    Op.MAX: lambda a, b, p: 0.5 * (a + b + abs(a - b)),
}


def too_wide(program: Program) -> int | None:
    """A variable in a nonlinear term whose range is too wide for SCIP's tolerances, if there is one."""
    box = program.box
    size = np.where(np.isinf(box.high - box.low), np.inf, finite_size(box.low, box.high))
    size[~program.curved_variables] = 0.0
    return int(size.argmax()) if size.max(initial=0.0) > SCIP_RANGE else None


def _may_have_pole(program: Program) -> bool:
    """Whether the objective's nonlinear terms may lack a lower bound. SCIP keeps away from poles, and would miss it."""
    objective = program.graph.outputs.take([0])
    graph = program.graph.with_outputs(objective.keeping(objective.columns >= program.size))
    low, high = (np.where(program.curved_variables, side, 0.0)[None] for side in (program.box.low, program.box.high))
    box = Boxes(np.zeros(1, dtype=np.intp), low, high, program.integer[None])
    return bool(Bounder(graph, np.zeros(graph.width, dtype=np.intp)).bounds(box).ranges.low[0, 0] == -np.inf)


def prove_by_scip(record: Record, clock: Clock) -> None:
    """Take SCIP's point once it is polished, and its bound unless a known point refutes that."""
    program = record.program
    if too_wide(program) is not None or _may_have_pole(program):
        return
    scale = SCIP_SCALED_GAP / (record.gap + record.noise)
    scip = ScipModel(program.region.with_bounds(program.box.low, program.box.high), program.integer, clock)
    try:
        _add_graph(scip, program, scale, clock)
        scip.model.setParams(_SETTINGS)
        status = "timelimit"
        with suppress(Interrupted):
            status = scip.run(clock.within(_TIME_SHARE * clock.remaining))
        clock.check()
        bound = np.inf if status == "infeasible" else scip.model.getDualbound()
        x = scip.best() if scip.model.getNSols() else None
        trusted = status in ("optimal", "gaplimit", "timelimit", "infeasible") and not scip.model.isInfinity(-bound)
    finally:
        scip.release()
    if x is not None:
        record.offer(x)
        polish(record, program.snapped(x[:, None])[:, 0], clock)
    bound = bound / scale + program.graph.outputs.constant[0]
    if trusted and bound <= record.value + record.gap / 2:
        record.prove(bound - record.gap / 4, "SCIP's spatial branch and bound")


def _add_graph(scip: ScipModel, program: Program, scale: float, clock: Clock) -> None:
    graph, model = program.graph, scip.model
    # As general expressions, products and powers stay as they are written, and are not multiplied out.
    columns = [pyscipopt.scip.buildGenExprObj(variable) for variable in scip.variables]

    def expression(forms: Forms, row: int, constant: float) -> Any:
        span = slice(forms.starts[row], forms.starts[row] + forms.counts[row])
        terms = zip(forms.values[span].tolist(), forms.columns[span].tolist(), strict=True)
        return sum((value * columns[column] for value, column in terms), pyscipopt.scip.buildGenExprObj(constant))

    for node, (op, exponent) in enumerate(zip(graph.ops.tolist(), graph.exponents.tolist(), strict=True)):
        clock.check()
        a, b = (expression(each, node, float(each.constant[node])) for each in (graph.first, graph.second))
        columns.append(_OPERATIONS[op](a, b, exponent))
    for row in np.flatnonzero(program.curved_rows).tolist():
        sides = (side[row] - graph.outputs.constant[1 + row] for side in (program.row_lower, program.row_upper))
        lower, upper = (float(side) if math.isfinite(side) else None for side in sides)
        if lower is not None or upper is not None:
            model.addCons(pyscipopt.scip.ExprCons(expression(graph.outputs, 1 + row, 0.0), lower, upper))
    level = model.addVar(lb=None)
    model.addCons(scale * expression(graph.outputs, 0, 0.0) - level <= 0)
    model.setObjective(level)

"""The global minimum of a nonlinear program, by the quickest method that can prove it.

| The program | Its proof |
|---|---|
| Linear or quadratic | The solvers for those |
| Integers only, and few points | A list of them |
| Terms in few variables or linear forms, under any rows | `lagrangian`: intervals, block by block |
| Convex by composition rules | `tangents` |
| Independent parts, or few values of the integers | Each part or value in turn, by this same ladder |
| Few variables | `lagrangian`: intervals, with the rows |
| Anything else with bounds | `spatial`: SCIP |
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.errors import GameError
from zero_engine.mathopt.arrays import Vector, as_vector
from zero_engine.mathopt.expressions import local
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.lagrangian import MOST_VARIABLES, prove_by_blocks, prove_with_rows
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.mathopt.expressions.program import Program, Record
from zero_engine.mathopt.expressions.spatial import prove_by_scip, too_wide
from zero_engine.mathopt.expressions.structure import block_labels
from zero_engine.mathopt.expressions.tangents import prove_convex
from zero_engine.mathopt.integer.lattice import box_size, integer_points
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.quadratic.quadratic_mip import QuadraticIntegerProgram
from zero_engine.runs.clock import Clock, Interrupted, Stalled

_QUICK = 1e6
_THOROUGH = 2e7
"""How many intervals a search may compute: at first, and once the quicker methods have failed."""
_MOST_LISTED = 4e6
"""The most values of columns that a list of all points may need."""
_MOST_ASSIGNMENTS = 64


class Minimum(NamedTuple):
    """The best point found and its `value`, or None and inf. No feasible point is below `bound`, which `method` gave.

    - optimal: `value` is within the gap of `bound`, plus the round-off of the objective's terms.
    - unattained: so it is, but the objective goes on falling as `variable` goes to infinity or to an undefined point.
    - unbounded: it falls without limit, along a ray of a linear or quadratic program, or along `variable` as far as
      floats reach.
    - infeasible: no point meets the rows and has a value.
    - open: the gap is not closed, for the reason in `cause`. Tighter bounds on `variable` would help, if one is named.
      With "precision", every method ended before the time did, and a wider gap would help.
    """

    status: Literal["optimal", "unattained", "unbounded", "infeasible", "open"]
    x: Vector | None
    value: float
    bound: float
    method: str
    variable: int | None = None
    cause: Literal["missing bound", "wide bound", "time", "precision"] | None = None


def minimise(program: Program, start: ArrayLike, gap: float, clock: Clock, seconds: float = 10.0) -> Minimum:
    """The global minimum within `gap`, in the objective's own units. `start` need not be feasible.

    After `seconds` the answer is open. If the clock itself runs out or is stopped, `Interrupted` is raised.
    """
    record = _record(program, start, gap)
    first = record.value
    budget = clock.within(seconds)
    variable = None
    try:
        _climb(record, budget)
        if record.value < first - gap and not record.unbounded:
            variable = local.escape(record.program, record.x, endless=False)
            if variable is None and record.program.graph.nodes:
                local.polish(record, record.x, budget)
    except Interrupted:
        clock.check()

    constant = float(program.graph.outputs.constant[0])
    x = record.x if record.value < np.inf else None
    bound = min(record.bound, record.value) + constant
    found = Minimum("optimal", x, record.value + constant, bound, record.method)
    if np.isnan(constant) or bound == np.inf:
        return Minimum("infeasible", None, np.inf, np.inf, record.method)
    if record.unbounded:
        return found._replace(status="unbounded", bound=-np.inf, variable=record.escaping)
    if record.closed:
        return found if variable is None else found._replace(status="unattained", variable=variable)
    wide = too_wide(record.program)
    if wide is not None and (bound == -np.inf or program.size > MOST_VARIABLES):
        missing = np.isinf(record.program.box.high[wide] - record.program.box.low[wide])
        return found._replace(status="open", variable=wide, cause="missing bound" if missing else "wide bound")
    return found._replace(status="open", cause="time" if budget.remaining < seconds / 5 else "precision")


def improve(program: Program, start: ArrayLike, clock: Clock, descents: int = 3) -> tuple[Vector, float]:
    """The best point that a quick local search finds, and its value, which is inf if it finds none that is feasible.

    It shares no bounding with `minimise`. With 0 `descents` it only tries points, which takes about a millisecond.
    """
    record = _record(program, start, 0.0)
    local.search(record, clock, descents)
    return record.x, record.value + float(np.nan_to_num(program.graph.outputs.constant[0], nan=np.inf, posinf=np.inf))


def _record(program: Program, start: ArrayLike, gap: float) -> Record:
    """The search leaves out the objective's constant, which could only add round-off."""
    outputs = program.graph.outputs
    graph = program.graph.with_outputs(replace(outputs, constant=np.append(0.0, outputs.constant[1:])))
    return Record(replace(program, graph=graph).simplified(), as_vector(start, program.size, "start"), gap)


def _climb(record: Record, clock: Clock) -> None:
    """Try one method after another, until the gap is closed."""
    program, graph = record.program, record.program.graph
    constants = graph.first.constant, graph.second.constant, graph.outputs.constant, graph.outputs.values
    if (program.lower > program.upper).any() or np.isnan(np.concatenate(constants)).any():
        record.value = np.inf
        record.prove(np.inf, "the bounds")
    elif not program.size:
        record.prove(record.value, "a list of all points")

    def after_local_search() -> None:
        value = record.value
        local.search(record, clock)
        if record.value < value:
            prove_by_blocks(record, _QUICK, clock)

    methods: list[Callable[[], None]] = [
        lambda: _solve_quadratic(record, clock),
        lambda: _list_points(record, clock),
        lambda: prove_by_blocks(record, _QUICK, clock),
        after_local_search,
        lambda: _follow_fall(record),
        lambda: prove_convex(record, clock),
        lambda: _solve_parts(record, clock),
        lambda: _list_integers(record, clock),
        lambda: prove_with_rows(record, _THOROUGH, clock),
        lambda: prove_by_blocks(record, _THOROUGH, clock),
        lambda: _follow_fall(record),
        lambda: prove_by_scip(record, clock),
    ]
    for method in methods:
        if record.closed:
            return
        with suppress(Stalled), np.errstate(all="ignore"):
            method()


def _follow_fall(record: Record) -> None:
    if record.bound == -np.inf and record.value < np.inf:
        record.escaping = local.escape(record.program, record.x, endless=True)
        if record.escaping is not None:
            record.unbounded = True
            record.method = "a walk along one variable"


def _solve_quadratic(record: Record, clock: Clock) -> None:
    program, graph = record.program, record.program.graph
    products = (graph.ops == Op.PRODUCT) | (graph.ops == Op.POWER) & (graph.exponents == 2)
    nested = np.append(graph.first.columns, graph.second.columns) >= program.size
    if not products.all() or nested.any() or program.curved_rows.any():
        return
    values = graph.values(np.zeros(program.size))
    derivatives = Derivatives(graph, values)
    objective = np.eye(1, 1 + program.rows)[0]
    cost = derivatives.adjoints(objective)[: program.size]
    points = IntegerProgram(program.region, program.integer)
    gap = record.gap / 2 if graph.nodes else 0.0
    names = [""] * program.size
    solver = QuadraticIntegerProgram(points, derivatives.hessian(objective) / 2, names, gap) if graph.nodes else points
    try:
        optimum = solver.minimise(cost, clock)
    except GameError:  # products that are not convex lack a bound, which intervals can do without
        return
    method = "a quadratic program" if graph.nodes else "a linear program"
    if optimum.status == "infeasible":
        record.prove(np.inf if record.value == np.inf else -np.inf, method)
        return
    # These solvers keep the row rule, as the start does.
    found = Record(program, optimum.x, record.gap)
    if found.value < record.value:
        record.x, record.value, record.noise = found.x, found.value, found.noise
    if optimum.ray is not None:
        record.offer(record.x[:, None] + np.outer(optimum.ray, 16.0 ** np.arange(8)))
        record.unbounded = True
        record.method = method
    elif found.value < np.inf:
        record.prove(found.value - gap, method)


def _assignments(program: Program, limit: float, clock: Clock) -> Vector | None:
    """All values of the integers as rows, with 0 for the other variables, or None if there are over `limit`."""
    lower, upper = (np.where(program.integer, side, 0.0) for side in (program.box.low, program.box.high))
    if not box_size(lower, upper) <= limit:
        return None
    return integer_points(Polyhedron.box(lower, upper), int(limit), clock)


def _list_points(record: Record, clock: Clock) -> None:
    program = record.program
    points = _assignments(program, _MOST_LISTED / program.graph.width, clock) if program.integer.all() else None
    if points is not None:
        record.offer(points.T)
        record.prove(record.value, "a list of all points")


def _list_integers(record: Record, clock: Clock) -> None:
    """Solve for the continuous variables at each value of the integers."""
    program = record.program
    points = _assignments(program, _MOST_ASSIGNMENTS, clock) if program.integer.any() else None
    if points is None:
        return
    rest = np.flatnonzero(~program.integer)
    bounds, methods = [], set()
    for x in points:
        part = _solved(program.part(rest, np.arange(program.rows), x), record.x[rest], record.gap / 2, clock)
        x[rest] = part.x
        record.offer(x)
        record.unbounded |= part.unbounded
        bounds.append(part.bound)
        methods.add(part.method)
    record.prove(min(bounds, default=np.inf), _joined({"a list of the integers", *methods}))


def _solve_parts(record: Record, clock: Clock) -> None:
    """Solve apart the groups of variables that share no term and no row."""
    program, graph = record.program, record.program.graph
    rows, objective = graph.outputs.take(1 + np.arange(program.rows)), graph.outputs.take([0])
    labels = block_labels(graph, np.ones(graph.width, dtype=bool), rows)
    count = labels.max() + 1
    if count == 1:
        return
    row_labels = np.zeros(program.rows, dtype=np.intp)
    row_labels[rows.rows] = labels[rows.columns]
    x = record.x.copy()
    parts = []
    for label in range(count):
        variables = np.flatnonzero(labels[: program.size] == label)
        own = program.with_objective(objective.keeping(labels[objective.columns] == label))
        part = own.part(variables, np.flatnonzero(row_labels == label), x)
        parts.append(_solved(part, x[variables], record.gap / count, clock))
        x[variables] = parts[-1].x
    record.offer(x)
    record.unbounded = record.value < np.inf and any(part.unbounded for part in parts)
    bounds = [part.bound for part in parts]
    record.prove(np.inf if np.inf in bounds else sum(bounds), _joined({part.method for part in parts}))


def _solved(program: Program, start: Vector, gap: float, clock: Clock) -> Record:
    """The record of a part of a program. Its bound includes the objective's constant."""
    record = _record(program, start, gap)
    _climb(record, clock)
    constant = program.graph.outputs.constant[0]
    record.bound = np.inf if np.isnan(constant) else min(record.bound, record.value) + constant
    return record


def _joined(methods: set[str]) -> str:
    return " and ".join(sorted(methods - {""}))

"""Proofs by intervals: of the Lagrangian block by block, or of a program of few variables with its rows.

For any multipliers y of the right signs, ``f(x) + y·(side - rows(x))`` is at most f(x) at every feasible point. Its
minimum over the bounds alone is therefore a lower bound, and that falls apart into blocks that share no nonlinear term.
With the multipliers of a minimum, the bound is exact if each block's tangent there lies below the block everywhere.
That holds for convex terms, and for many that are convex only near the minimum.
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector, sums
from zero_engine.mathopt.expressions.bounding import Bounder, Bounds
from zero_engine.mathopt.expressions.box_search import BlockMinima, branch_and_bound
from zero_engine.mathopt.expressions.boxes import Boxes
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.local import polish
from zero_engine.mathopt.expressions.program import Program, Record
from zero_engine.mathopt.expressions.structure import block_labels, largest_block, with_shares_reduced, with_sums_named
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.judge import BREAK_EVEN

MOST_VARIABLES = 5
"""Boxes of more variables than this are too many."""
_GAP_SHARE = 0.5
_POLISH_EVERY = 6
_INTERVALS = "interval branch and bound"


def multipliers(program: Program, x: Vector, clock: Clock) -> Vector:
    """The duals of the program as it is linearised at x, with the curved variables kept near x; or else zeros."""
    none = np.zeros(program.rows)
    if not program.rows:
        return none
    values = program.graph.values(x)
    jacobian = Derivatives(program.graph, values).jacobian()
    if not (np.isfinite(jacobian.data).all() and np.isfinite(values).all()):
        return none
    matrix = jacobian[1:]
    shift = matrix @ x - program.graph.outputs.at(values)[1:]
    reach = np.where(program.curved_variables, np.where(x == 0, 1.0, np.abs(x) / 2), np.inf)
    bounds = np.maximum(program.lower, x - reach), np.minimum(program.upper, x + reach)
    region = Polyhedron(matrix, program.row_lower + shift, program.row_upper + shift, *bounds)
    linear = LinearProgram(region, jacobian[:1].toarray()[0])
    if linear.solve(clock).status != "optimal":
        return none
    duals = linear.duals()
    return np.where(np.isfinite(np.where(duals > 0, program.row_lower, program.row_upper)), duals, 0.0)


def lagrangian(program: Program, y: Vector) -> Forms:
    """The Lagrangian as one form. As in a linear program, a linear variable's slope within round-off of 0 is 0."""
    outputs = program.graph.outputs
    if not y.any():
        return outputs.take([0])
    weights = np.append(1.0, -y)
    terms = outputs.values * weights[outputs.rows]
    slopes, sizes = (sums(outputs.columns, each, program.graph.width) for each in (terms, np.abs(terms)))
    level = ~program.curved_variables & (np.abs(slopes) <= BREAK_EVEN * sizes)[: program.size]
    slopes[: program.size][level & np.isinf(program.box.high - program.box.low)] = 0.0
    sides = np.where(y > 0, program.row_lower, np.where(y < 0, program.row_upper, 0.0))
    columns = np.arange(len(slopes))
    return Forms.of_terms(0 * columns, columns, slopes, [weights @ outputs.constant + y @ sides])


def prove_by_blocks(record: Record, effort: float, clock: Clock) -> None:
    """Minimise the Lagrangian at the best point's multipliers. Without rows, that solves the program."""
    program, x = record.program, record.x
    size = largest_block(program.graph)
    if size > 1 and record.value < np.inf:
        named, point = with_sums_named(program, x)
        if largest_block(named.graph) < min(size, MOST_VARIABLES + 1):
            _minimise_lagrangian(record, named, point, effort, clock)
    if size <= MOST_VARIABLES and not record.closed:
        _minimise_lagrangian(record, program, x, effort, clock)


def _minimise_lagrangian(record: Record, program: Program, x: Vector, effort: float, clock: Clock) -> None:
    box = program.box
    graph = with_shares_reduced(program.graph.with_outputs(lagrangian(program, multipliers(program, x, clock))))
    form = graph.outputs
    curved = graph.used_by(form.keeping(form.columns >= program.size))
    inside = curved[form.columns]

    linear = form.keeping(~inside)
    x = x.clip(box.low, box.high)
    ends = np.where(linear.values > 0, box.low[linear.columns], box.high[linear.columns])
    bound = linear.constant[0] + linear.values @ ends
    x[linear.columns] = np.where(np.isfinite(ends), ends, x[linear.columns])
    if curved.any():
        labels = block_labels(graph, curved)
        terms = form.keeping(inside)
        blocks = Forms.of_terms(labels[terms.columns], terms.columns, terms.values, np.zeros(labels.max() + 1))
        bounder = Bounder(graph.with_outputs(blocks), labels)
        minima = BlockMinima(bounder.by_block(x), _GAP_SHARE * record.gap)
        try:
            bound += branch_and_bound(bounder, box, program.integer, x, minima, effort, clock).sum()
        finally:  # a better point counts even if the time runs out
            x[bounder.members[bounder.members >= 0]] = minima.points[bounder.members >= 0]
            record.offer(x[: record.program.size])
    else:
        record.offer(x[: record.program.size])
    record.prove(bound, f"a Lagrangian bound with {_INTERVALS}" if program.rows else _INTERVALS)


def prove_with_rows(record: Record, effort: float, clock: Clock) -> None:
    """Search the boxes of all variables, and drop those that miss a row or where objective or Lagrangian is high."""
    program = record.program
    if program.size > MOST_VARIABLES or not program.rows:
        return
    form = lagrangian(program, multipliers(program, record.x, clock))
    graph = with_shares_reduced(program.graph.with_outputs(Forms.stacked([form, program.graph.outputs])))
    rounds = 0

    def judge(boxes: Boxes, bounds: Bounds) -> tuple[Boxes, Vector, Vector]:
        nonlocal rounds
        rounds += 1
        rows = bounds.ranges[:, 2:]
        missed = ((rows.low > program.row_upper) | (rows.high < program.row_lower)).any(axis=1)
        lowest = np.where(missed | bounds.void, np.inf, bounds.ranges.low[:, :2].max(axis=1))
        record.offer(bounds.centre.T)
        if rounds % _POLISH_EVERY == 0:  # a centre hardly ever meets an equation
            polish(record, bounds.centre[lowest.argmin()], clock)
        return boxes, lowest, np.full(len(lowest), record.value - _GAP_SHARE * (record.gap + record.noise))

    bounder = Bounder(graph, np.zeros(graph.width, dtype=np.intp))
    [bound] = branch_and_bound(bounder, program.box, program.integer, record.x, judge, effort, clock)
    record.prove(bound, _INTERVALS)

"""Proofs for programs that are convex by composition rules: each nonlinear term is replaced by its tangents.

At a minimum, the first tangents already close the gap, unless a bound is missing or a term has a kink there. Then the
linear program runs off, and tangents taken along its way bracket the minimum (Kelley's cutting planes).
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Indices, Mask, Vector, largest, sums
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.program import Record
from zero_engine.mathopt.expressions.structure import curvature
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock

_MOST_ROUNDS = 40
_SHARES = (1.0, 0.1, 1e-3)
"""How far from the best point towards the linear program's answer the next tangents are taken."""


def prove_convex(record: Record, clock: Clock) -> None:
    """Bound a convex objective over the sides of the rows that are convex. The other sides are left out."""
    program, graph, size = record.program, record.program.graph, record.program.size
    terms = np.unique(graph.outputs.columns[graph.outputs.columns >= size])
    both = graph.with_outputs(Forms.stacked([graph.outputs, Forms.of_columns(terms)]))
    convex, concave = (np.split(each, [1, 1 + program.rows]) for each in curvature(both, program.box))
    if not convex[0][0] or record.value == np.inf:
        return
    place = np.zeros(graph.width, dtype=np.intp)
    place[np.append(np.arange(size), terms)] = np.arange(size + len(terms))
    outputs = graph.outputs.renumbered(place)
    objective, rows = outputs.take([0]), outputs.take(1 + np.arange(program.rows))
    free = np.full(len(terms), np.inf)
    region = Polyhedron(
        rows.matrix(size + len(terms)),
        np.where(concave[1], program.row_lower - rows.constant, -np.inf),
        np.where(convex[1], program.row_upper - rows.constant, np.inf),
        np.append(program.lower, -free),
        np.append(program.upper, free),
    )
    cost = sums(objective.columns, objective.values, region.size)
    integer = np.append(program.integer, np.zeros(len(terms), dtype=bool))
    points = [record.x]
    for round_ in range(_MOST_ROUNDS):
        for x in points:
            region = _with_tangents(region, graph, terms, convex[2], concave[2], x)
        optimum = IntegerProgram(region, integer).minimise(cost, clock)
        if optimum.status == "infeasible":
            return
        if optimum.ray is None:
            record.prove(optimum.value + objective.constant[0], "convexity")
            step = optimum.x[:size] - record.x
        else:
            step = optimum.ray[:size] * 2.0**round_ * (largest(record.x) or 1.0) / (largest(optimum.ray[:size]) or 1.0)
        points = [(record.x + share * step).clip(program.box.low, program.box.high) for share in _SHARES]
        if not record.closed:
            record.offer(np.transpose(points))
        if record.closed:
            return


@np.errstate(all="ignore")
def _with_tangents(
    region: Polyhedron, graph: Graph, terms: Indices, convex: Mask, concave: Mask, x: Vector
) -> Polyhedron:
    """The region with each convex term's column above its tangent at x, and each concave one's below."""
    values = graph.values(x)
    slopes = Derivatives(graph, values).sensitivities[terms]
    side = values[terms] - slopes @ x
    kept = np.flatnonzero(np.isfinite(side) & (convex | concave))
    matrix = sparse.hstack([-slopes, sparse.eye_array(len(terms))], format="csr")[kept]
    return region.with_rows(matrix, np.where(convex, side, -np.inf)[kept], np.where(concave, side, np.inf)[kept])

"""Sweeps through a graph that bound its columns over many boxes at once: their values, slopes and growth."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.intervals import Growth, Interval, exactly
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.tolerances.judge import EPSILON


class Enclosure(NamedTuple):
    """Ranges of the shape (columns or outputs, 1 + directions, boxes): the value, and then its slopes.

    For each column and box, `doubtful` tells that the node may be undefined somewhere, and `void` that it always is.
    """

    columns: Interval
    outputs: Interval
    doubtful: Mask
    void: Mask


def _sum(forms: Forms, terms: Interval, constant: Interval) -> Interval:
    """The forms' ranges, from that of each term's column. A constant adds to the value, and not to the slopes."""
    weights = forms.values[:, None, None]
    scaled = Interval(weights * terms.low, weights * terms.high)
    if (weights < 0).any():
        scaled = Interval(np.minimum(scaled.low, scaled.high), np.maximum(scaled.low, scaled.high))
    error = EPSILON * (forms.counts[forms.rows, None, None] + 1.0)
    low = forms.totals(scaled.low - error * np.abs(scaled.low))
    high = forms.totals(scaled.high + error * np.abs(scaled.high))
    low[:, 0] += constant.low - EPSILON * np.abs(constant.low)
    high[:, 0] += constant.high + EPSILON * np.abs(constant.high)
    return Interval(np.fmax(low, -np.inf), np.fmin(high, np.inf))


def affine_range(forms: Forms, columns: Interval, clipped: bool = False) -> Interval:
    """The ranges of the forms, from those of the columns.

    Where `clipped` columns are single whole numbers, their sums are exact. So ``1 - min(1, x)`` is 0 for a large x, and
    not a round-off that an unbounded factor would blow up.
    """
    terms = columns[forms.columns]
    if forms.are_columns:
        return terms
    ranges = _sum(forms, terms, exactly(forms.constant[:, None]))
    if clipped:
        values = terms.low[:, 0]
        fixed = (values == terms.high[:, 0]) & _is_small_whole(values) & _is_small_whole(forms.values)[:, None]
        exact = (forms.totals(1.0 - fixed) == 0) & _is_small_whole(forms.constant)[:, None]
        totals = forms.totals(forms.values[:, None] * values) + forms.constant[:, None]
        ranges[:, 0] = exactly(totals).where(exact, ranges[:, 0])
    return ranges


def _is_small_whole(values: Vector) -> Mask:
    """Which numbers are whole, and so small that millions of their products add up without round-off."""
    return (values == np.rint(values)) & (np.abs(values) <= 2**15)


@np.errstate(all="ignore")
def enclose(graph: Graph, boxes: Interval, directions: Vector | None = None) -> Enclosure:
    """Bounds over boxes of the shape (inputs, boxes), with slopes along the `directions`, (inputs, directions)."""
    count = 0 if directions is None else directions.shape[1]
    shape = (graph.width, 1 + count, boxes.low.shape[1])
    z = Interval(np.empty(shape), np.empty(shape))
    z[: graph.inputs, 0] = boxes
    if directions is not None:
        z[: graph.inputs, 1:] = exactly(directions[:, :, None])
    doubtful = np.zeros(shape[::2], dtype=bool)
    void = doubtful.copy()
    clipped = any(step.op in (Op.MIN, Op.MAX) for step in graph.steps)
    for step in graph.steps:
        first = affine_range(step.first, z, clipped)
        second = affine_range(step.second, z, clipped) if step.rules.binary else first
        a, b = first[:, 0], second[:, 0]
        z[step.columns, 0] = w = step.rules.range(a, b, step.exponents)
        doubtful[step.columns], void[step.columns] = step.rules.undefined(a, b, step.exponents)
        if count:
            slopes = step.rules.slope_ranges(a, b, w, step.exponents)
            total = slopes[0][:, None] * first[:, 1:]
            z[step.columns, 1:] = total + slopes[1][:, None] * second[:, 1:] if step.rules.binary else total
    return Enclosure(z, affine_range(graph.outputs, z), doubtful, void)


@np.errstate(all="ignore")
def enclose_growing(graph: Graph, anchors: Vector, offsets: Growth, apart: bool = False) -> Interval:
    """Bounds on the outputs where the inputs are ``anchors + offsets``, for all t ≥ 1. The shape is (inputs, cases).

    If they grow `apart`, each input has a t of its own, and orders are dropped wherever two inputs meet.
    """
    owners = _owners(graph) if apart else None
    found = _grow(graph, anchors, offsets, owners, flat_logs=False)
    # No power of t bounds log t from below, so the sign of a logarithm shows only if it is given no order.
    return found & _grow(graph, anchors, offsets, owners, flat_logs=True) if Op.LOG in graph.ops else found


def _owners(graph: Graph) -> Indices:
    """For each column, the one input on which it depends, or the number of inputs if there are several."""
    first = np.full(graph.width, graph.inputs)
    last = np.zeros_like(first)
    first[: graph.inputs] = last[: graph.inputs] = np.arange(graph.inputs)
    for step in graph.steps:
        for forms in (step.first, step.second):
            np.minimum.at(first, step.columns[forms.rows], first[forms.columns])
            np.maximum.at(last, step.columns[forms.rows], last[forms.columns])
    return np.where(first == last, first, graph.inputs)


def _grow(graph: Graph, anchors: Vector, offsets: Growth, owners: Indices | None, flat_logs: bool) -> Interval:
    shape = (graph.width, anchors.shape[1])
    z = Growth(Interval(np.empty(shape), np.empty(shape)), np.empty(shape))
    z.factor[: graph.inputs], z.order[: graph.inputs] = offsets
    anchors = np.vstack([anchors, np.zeros((graph.nodes, shape[1]))])

    def growth_of(forms: Forms, meeting: Mask) -> Growth:
        constant = _at_anchors(forms, anchors)
        if owners is None or not meeting.any():
            return _affine_growth(forms, z, constant)
        # The terms of each input are weighed against each other, before their order is dropped.
        keys, groups = np.unique(forms.rows * graph.width + owners[forms.columns], return_inverse=True)
        rows = keys // graph.width
        own = Forms.of_terms(groups, forms.columns, forms.values, np.zeros(len(rows)))
        parts = _affine_growth(own, z, exactly(np.zeros((len(rows), shape[1]))))
        flat = meeting[rows, None]
        parts = Growth(parts.flat().where(flat, parts.factor), np.where(flat, 0.0, parts.order))
        return _affine_growth(Forms(rows, np.arange(len(rows)), np.ones(len(rows)), forms.constant), parts, constant)

    for step in graph.steps:
        meeting = np.zeros(0, dtype=bool) if owners is None else owners[step.columns] == graph.inputs
        a = growth_of(step.first, meeting)
        b = growth_of(step.second, meeting) if step.rules.binary else a
        if flat_logs and step.op == Op.LOG:
            a = Growth(a.flat(), np.zeros_like(a.order))
        z.factor[step.columns], z.order[step.columns] = step.rules.growth(a, b, step.exponents)
    return growth_of(graph.outputs, np.ones(len(graph.outputs), dtype=bool)).flat()


def _at_anchors(forms: Forms, anchors: Vector) -> Interval:
    """The forms' values at the anchors. One that is 0 in floats is exactly 0, as it is for the graph's domain."""
    values = exactly(forms.at(anchors))
    if not anchors.any():
        return values
    return values.where(values.low == 0, affine_range(forms, exactly(anchors[:, None]))[:, 0])


def _affine_growth(forms: Forms, z: Growth, constant: Interval) -> Growth:
    """Each form has the highest order among its terms."""
    terms = Growth(z.factor[forms.columns], z.order[forms.columns])
    order = np.where((abs(constant).high > 0) | (forms.counts == 0)[:, None], 0.0, -np.inf)
    np.maximum.at(order, forms.rows, terms.order)
    return Growth(_sum(forms, terms.raised_to(order[forms.rows])[:, None], constant.with_zero(order > 0))[:, 0], order)

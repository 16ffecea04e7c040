"""Sweeps through a graph that bound its columns over many boxes at once: their values, slopes and growth."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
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


def affine_range(forms: Forms, columns: Interval) -> Interval:
    """The ranges of the forms, from those of the columns."""
    if forms.are_columns:
        return columns[forms.columns]
    return _sum(forms, columns[forms.columns], exactly(forms.constant[:, None]))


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
    for step in graph.steps:
        first = affine_range(step.first, z)
        second = affine_range(step.second, z) if step.rules.binary else first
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
    meeting = _meetings(graph) if apart else np.zeros(graph.width + len(graph.outputs), dtype=bool)
    found = _grow(graph, anchors, offsets, meeting, flat_logs=False)
    # No power of t bounds log t from below, so the sign of a logarithm shows only if it is given no order.
    return found & _grow(graph, anchors, offsets, meeting, flat_logs=True) if Op.LOG in graph.ops else found


def _meetings(graph: Graph) -> Mask:
    """Which columns, and then which outputs, depend on more than one input."""
    first = np.full(graph.width + len(graph.outputs), np.inf)
    last = -first
    first[: graph.inputs] = last[: graph.inputs] = np.arange(graph.inputs)
    users = [(step.columns, forms) for step in graph.steps for forms in (step.first, step.second)]
    for places, forms in [*users, (graph.width + np.arange(len(graph.outputs)), graph.outputs)]:
        np.minimum.at(first, places[forms.rows], first[forms.columns])
        np.maximum.at(last, places[forms.rows], last[forms.columns])
    return first < last


def _grow(graph: Graph, anchors: Vector, offsets: Growth, meeting: Mask, flat_logs: bool) -> Interval:
    shape = (graph.width, anchors.shape[1])
    z = Growth(Interval(np.empty(shape), np.empty(shape)), np.empty(shape))
    z.factor[: graph.inputs], z.order[: graph.inputs] = offsets
    anchors = np.vstack([anchors, np.zeros((graph.nodes, shape[1]))])
    for step in graph.steps:
        a = _affine_growth(step.first, anchors, z, meeting[step.columns])
        b = _affine_growth(step.second, anchors, z, meeting[step.columns]) if step.rules.binary else a
        if flat_logs and step.op == Op.LOG:
            a = Growth(a.flat(), np.zeros_like(a.order))
        z.factor[step.columns], z.order[step.columns] = step.rules.growth(a, b, step.exponents)
    return _affine_growth(graph.outputs, anchors, z, meeting[graph.width :]).flat()


def _affine_growth(forms: Forms, anchors: Vector, z: Growth, flattened: Mask) -> Growth:
    """Each form has the highest order among its terms. One that is 0 at the anchors in floats counts as 0 there."""
    shift = forms.at(anchors)
    constant = exactly(shift)
    if anchors.any():
        constant = affine_range(forms, exactly(anchors[:, None]))[:, 0].where(shift != 0, constant)
    terms = Growth(z.factor[forms.columns], z.order[forms.columns])
    if flattened.any():
        flat = flattened[forms.rows, None]
        terms = Growth(terms.flat().where(flat, terms.factor), np.where(flat, 0.0, terms.order))
    order = np.where((shift != 0) | (forms.counts == 0)[:, None], 0.0, -np.inf)
    np.maximum.at(order, forms.rows, terms.order)
    return Growth(_sum(forms, terms.raised_to(order[forms.rows])[:, None], constant.with_zero(order > 0))[:, 0], order)

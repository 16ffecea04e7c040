"""Rows that hold on a union of polyhedra but not on its relaxation, and need no bound on any multiplier.

Take a pair "y is at its bound, or the slack s is 0", and an equation that gives the slack:

    s = h + P − N + q·d + β·s'.

Here d is the distance of y from that bound, and s' is the slack of its other bound, at the distance R. The constant
and the bounded columns make up h, which lies in [L, U]. A column with one bound adds to P ≥ 0 or to N ≥ 0.

Where s > 0, both d and s' are 0, so ``s <= max(U, 0) + P``.

If U < 0 and U + qR <= 0, then y leaves its other bound only if P makes up for h: ``s − U·(1 − d/R) <= P``. At d = R the
left side is 0. Elsewhere s' is 0, so the left side is at most ``P + (U + qR)·d/R``.

In a follower's conditions, these rows say that a variable moves against its own cost only as far as the multipliers
of its constraints push it. An equation without P and N gets no cut, since propagating bounds does as much. Keeping the
bounded columns in a cut would be tighter, but such rows are dense among followers in one market, and slow the LPs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import entries
from zero_engine.mathopt.polyhedron import Polyhedron, Row
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.runs.clock import Clock


class _Slack(NamedTuple):
    """The column s, which is 0 unless the column y is at `bound`. `opposite` is the column s', if there is one."""

    column: int
    y: int
    bound: float
    opposite: int | None


class _Rest(NamedTuple):
    """The range of h, and the columns of P. P is the sum of their terms less `start`, the least that they can be."""

    low: float
    high: float
    rising: list[int]
    start: float


def slack_cuts(union: DisjunctiveSet, clock: Clock) -> Iterator[Row]:
    """A cut for each pair whose second side is the slack of an equation, unless it would be of no use."""
    region = union.region
    rows, columns, _ = entries(region.matrix)
    in_equation = (region.row_lower == region.row_upper)[rows]
    equations = dict(zip(columns[in_equation].tolist(), rows[in_equation].tolist(), strict=True))
    for slack in _slacks(union):
        clock.check()
        if slack.column in equations and (cut := _cut(region, equations[slack.column], slack)) is not None:
            yield cut


def _slacks(union: DisjunctiveSet) -> Iterator[_Slack]:
    lower, upper = union.region.lower, union.region.upper
    slacks = {side: column for side, (column, value) in union.sides if value == 0 == lower[column]}
    for (y, bound), column in slacks.items():
        if lower[y] < upper[y] and bound in (lower[y], upper[y]):
            far = upper[y] if bound == lower[y] else lower[y]
            yield _Slack(column, y, bound, slacks.get((y, far)))


def _cut(region: Polyhedron, row: int, slack: _Slack) -> Row | None:
    span = slice(region.matrix.indptr[row], region.matrix.indptr[row + 1])
    terms = dict(zip(region.matrix.indices[span].tolist(), region.matrix.data[span].tolist(), strict=True))
    pivot = terms.pop(slack.column)
    if not pivot or slack.column in (slack.y, slack.opposite):
        return None
    own_slope = -terms.pop(slack.y, 0.0) / pivot
    if not own_slope and slack.opposite is None:
        return None
    slopes = {column: -value / pivot for column, value in terms.items() if value and column != slack.opposite}
    rest = _split(region, slopes, region.row_upper[row] / pivot + own_slope * slack.bound)
    if rest is None:
        return None
    if rest.high > 0 and rest.low < rest.high:
        return None  # the limit is reached only at a corner of the bounded columns, so the cut is loose
    if rest.high > 0 and slack.opposite is not None:
        return None  # the cut of the opposite slack is stronger

    cut = {column: -slopes[column] for column in rest.rising} | {slack.column: 1.0}
    limit = max(rest.high, 0.0) - rest.start
    # d/R is (y − bound)/width, and qR is own_slope·width.
    lower, upper = region.lower[slack.y], region.upper[slack.y]
    width = upper - lower if slack.bound == lower else lower - upper
    if math.isfinite(width) and rest.high < 0 and rest.high + own_slope * width <= 0:
        cut[slack.y] = rest.high / width
        limit += rest.high + cut[slack.y] * slack.bound
    return Row(np.array(list(cut)), np.array(list(cut.values())), float(limit))


def _split(region: Polyhedron, slopes: dict[int, float], constant: float) -> _Rest | None:
    """``constant + slopes·x`` as h + P − N. None if a column has no bound, or if all have two."""
    low = high = constant
    rising, start, bounded = [], 0.0, True
    for column, slope in slopes.items():
        least, most = sorted((slope * region.lower[column], slope * region.upper[column]))
        if math.isinf(least) and math.isinf(most):
            return None
        if math.isinf(most):
            rising.append(column)
            start += least
            most, bounded = least, False
        elif math.isinf(least):
            least, bounded = most, False
        low += least
        high += most
    return None if bounded else _Rest(low, high, rising, start)

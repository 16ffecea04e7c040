"""Interval branch and bound, which bounds and splits all the open boxes of all the blocks at once in each round."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.expressions.bounding import Bounder, Bounds
from zero_engine.mathopt.expressions.boxes import Boxes
from zero_engine.mathopt.expressions.intervals import Interval
from zero_engine.runs.clock import Clock

_MOST_ROUNDS = 200
_MOST_AT_ONCE = 1_500_000
"""The most intervals in one round, which keeps the memory near 100 MB and a round under a second."""
_FEW_BOXES = 128
"""So few boxes cost no more than one, so they are split more finely."""

Judge = Callable[[Boxes, Bounds], tuple[Boxes, Vector, Vector]]
"""Gives the part of each box that may hold a minimum, its lower bound, and the bound at which it is settled."""


def branch_and_bound(
    bounder: Bounder, box: Interval, integer: Mask, x: Vector, judge: Judge, effort: float, clock: Clock
) -> Vector:
    """A lower bound for each block over the box, after computing about `effort` intervals at most."""
    sides = (bounder.by_block(each) for each in (box.low, box.high, integer))
    boxes = Boxes(np.arange(bounder.count), *sides).around(bounder.by_block(x))
    bound = np.full(bounder.count, np.inf)
    inherited = np.full(len(boxes.block), -np.inf), boxes.block
    for _ in range(_MOST_ROUNDS):
        clock.check()
        work = bounder.work(boxes)
        effort -= work
        if effort < 0 or work > _MOST_AT_ONCE:
            break
        bounds = bounder.bounds(boxes)
        boxes, lowest, enough = judge(boxes, bounds)
        divisible = boxes.divisible()
        # A box that has just shrunk to a point is bounded there already, since that point was its centre.
        open_ = (lowest < enough) & divisible.any(axis=1)
        np.minimum.at(bound, boxes.block[~open_], lowest[~open_])
        if not open_.any():
            return bound
        inherited = lowest[open_], boxes.block[open_]
        axis = _axes(boxes, bounds, divisible)[open_]
        few = np.bincount(boxes.block[open_]).max() <= _FEW_BOXES
        boxes = boxes.take(open_).split(axis, (16 if divisible.shape[1] == 1 else 4) if few else 2)
    np.minimum.at(bound, inherited[1], inherited[0])
    return bound


@np.errstate(all="ignore")
def _axes(boxes: Boxes, bounds: Bounds, divisible: Mask) -> Indices:
    """The variable whose range adds most to the doubt, or where slopes tell nothing, the widest for its size."""
    width = boxes.high - boxes.low
    slopes = bounds.slopes[:, 0]
    doubt = (slopes.high - slopes.low + abs(slopes).high) * width
    size = np.maximum(np.abs(boxes.low), np.abs(boxes.high))
    relative = np.where(np.isinf(width), 1 / (1 + np.log1p(np.minimum(abs(boxes.low), abs(boxes.high)))), 0.0)
    relative = np.where(np.isinf(width), relative, width / size / (1 + np.log1p(1 / size)))
    doubt = np.where(divisible, doubt, 0.0)
    known = np.isfinite(doubt).all(axis=1) & bounds.whole & doubt.any(axis=1)
    share = doubt / doubt.max(axis=1, keepdims=True)
    if bounds.slopes.low.shape[1] > 1:  # a variable that only the rows care about must be split in its turn
        spread = np.where(divisible[:, None], abs(bounds.slopes).high * width[:, None], 0.0)
        share = share + np.nan_to_num(spread / spread.max(axis=2, keepdims=True)).max(axis=1) / 2
    return np.where(divisible, np.where(known[:, None], share, relative), -1.0).argmax(axis=1)


class BlockMinima:
    """The judge of blocks without rows. `points` has each block's best point so far, and `values` its value."""

    def __init__(self, x: Vector, gap: float) -> None:
        self.points = x.copy()
        self.values = np.full(len(x), np.inf)
        self._noise = np.zeros(len(x))
        self._gap = gap / len(x)

    def __call__(self, boxes: Boxes, bounds: Bounds) -> tuple[Boxes, Vector, Vector]:
        upper = bounds.at_centre.high
        least = self.values.copy()
        np.minimum.at(least, boxes.block, upper)
        better = np.flatnonzero((upper == least[boxes.block]) & (upper < self.values[boxes.block]))
        self.points[boxes.block[better]] = bounds.centre[better]
        self._noise[boxes.block[better]] = 2 * (upper[better] - bounds.at_centre.low[better])
        self.values = least

        # Where the function is monotone in a variable, its minimum lies on the face through the centre.
        slopes, whole = bounds.slopes[:, 0], bounds.whole[:, None]
        rising = whole & (slopes.low >= 0) & (bounds.centre == boxes.low)
        falling = whole & (slopes.high <= 0) & (bounds.centre == boxes.high) & ~rising
        low = np.where(falling, boxes.high, boxes.low)
        high = np.where(rising, boxes.low, boxes.high)
        lowest = np.where(bounds.void, np.inf, bounds.ranges.low[:, 0])
        return boxes._replace(low=low, high=high), lowest, (self.values - self._gap - self._noise)[boxes.block]

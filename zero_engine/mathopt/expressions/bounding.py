"""Bounds on the functions of independent blocks of variables, over many boxes of each block in one sweep.

A bound is the best of three: plain interval arithmetic; the mean-value form about the centre that makes it highest
(Baumann's), which is exact where the function is monotone; and orders of growth, towards infinity or a domain's edge.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.expressions.boxes import Boxes
from zero_engine.mathopt.expressions.enclosures import enclose, enclose_growing
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.intervals import Growth, Interval, exactly
from zero_engine.mathopt.expressions.operations import Op


class Bounds(NamedTuple):
    """For each box: the `ranges` of its block's functions, and their `slopes`, (boxes, functions, variables).

    The functions are defined throughout a `whole` box, and nowhere in a `void` one. `at_centre` bounds the first
    function at the `centre`, and ends at inf if that may be undefined.
    """

    ranges: Interval
    slopes: Interval
    whole: Mask
    void: Mask
    centre: Vector
    at_centre: Interval


def ranks(groups: Indices) -> Indices:
    """For each entry, how many earlier ones are in its group."""
    order = groups.argsort(kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - groups[order].searchsorted(groups[order])
    return ranks


class Bounder:
    """Column j of the graph is in block ``labels[j]``, or in none if that is -1. Each block has as many outputs.

    The outputs come block by block. `members` has each block's variables, filled up with -1.
    """

    def __init__(self, graph: Graph, labels: Indices) -> None:
        self.graph = graph
        self.count = int(labels.max()) + 1
        self._node_labels = labels[graph.inputs :]
        self._roots = np.append(np.zeros(graph.inputs, dtype=bool), (graph.ops == Op.POWER) & (graph.exponents > 0))
        variables = np.flatnonzero(labels[: graph.inputs] >= 0)
        axes = ranks(labels[variables])
        self.members = np.full((self.count, axes.max() + 1), -1)
        self.members[labels[variables], axes] = variables
        self._directions = np.zeros((graph.inputs, axes.max() + 1))
        self._directions[variables, axes] = 1.0

    def by_block(self, values: np.ndarray) -> np.ndarray:
        """A value for each variable, arranged like `members` and filled up with 0."""
        return np.append(values, np.zeros(1, dtype=values.dtype))[self.members]

    def work(self, boxes: Boxes) -> int:
        """The number of intervals that `bounds` would compute."""
        return int(np.bincount(boxes.block).max()) * self.graph.width * (1 + self.members.shape[1])

    @np.errstate(all="ignore")
    def bounds(self, boxes: Boxes) -> Bounds:
        """What is known of the functions over each box."""
        place = boxes.block, ranks(boxes.block)
        sides = Interval(self._packed(boxes.low, place), self._packed(boxes.high, place))
        over = enclose(self.graph, sides, self._directions)
        found = self._unpacked(over.outputs, place)
        ranges, slopes = found[:, :, 0], found[:, :, 1:]
        whole = ~self._any_node(over.doubtful, place)
        void = self._any_node(over.void, place)

        centre = _best_centre(boxes, slopes[:, 0])
        at = enclose(self.graph, exactly(self._packed(centre, place)))
        central = self._unpacked(at.outputs, place)[:, :, 0]
        steps = slopes * Interval.rounded(boxes.low - centre, boxes.high - centre)[:, None]
        mean_value = central + Interval.rounded(steps.low.sum(axis=2), steps.high.sum(axis=2))
        # The form needs a continuous function, which a root stays beyond its domain, where it counts as 0.
        broken = self._any_node(over.doubtful & ~self._roots[:, None], place)
        ranges = ranges.where(broken[:, None], ranges & mean_value)
        if (points := broken & (boxes.low == boxes.high).all(axis=1)).any():
            void |= points & self._any_node(np.isnan(self.graph.values(sides.low)), place)
        endless = np.isinf(boxes.high - boxes.low).sum(axis=1) > 0
        if endless.any():
            ranges[endless] &= self._towards_infinity(boxes.take(endless))
        if (singular := (ranges.low[:, 0] == -np.inf) & ~(endless | void | points)).any():
            ranges[singular] &= self._towards_ends(boxes.take(singular))

        overflow = ~np.isfinite(at.columns.high - at.columns.low)[:, 0]
        unsure = self._any_node(at.doubtful | overflow, place)
        at_centre = Interval(central.low[:, 0], np.where(unsure, np.inf, central.high[:, 0]))
        return Bounds(ranges, slopes, whole, void, centre, at_centre)

    def _towards_infinity(self, boxes: Boxes) -> Interval:
        """Ranges over boxes whose endless variables are multiples t ≥ 1 of their finite ends."""
        endless = np.isinf(boxes.high - boxes.low)
        sides = Interval(boxes.low, boxes.high)
        end = np.where(boxes.low == -np.inf, boxes.high, boxes.low)
        # With one t for all, some variable is the farthest out. Each is a case.
        box, axis = np.nonzero(endless)
        farthest = np.arange(endless.shape[1]) == axis[:, None]
        factor = exactly(end[box]).with_zero(~farthest).where(endless[box], sides[box])
        cases = self._growing(boxes.block[box], 0 * end[box], Growth(factor, 1.0 * endless[box]))
        firsts = box.searchsorted(np.arange(len(end)))
        found = Interval(np.minimum.reduceat(cases.low, firsts), np.maximum.reduceat(cases.high, firsts))
        if endless.shape[1] > 1 and (found.low == -np.inf).any():
            # Each variable may also have a t of its own, with which a finite one nears its lower end.
            reach = Interval.rounded(boxes.high - boxes.low, boxes.high - boxes.low)
            offsets = Growth(exactly(end).where(endless, reach), np.where(endless, 1.0, -1.0))
            found &= self._growing(boxes.block, np.where(endless, 0.0, boxes.low), offsets, apart=True)
        return found.where((end != 0).all(axis=1, where=endless)[:, None], Interval(-np.inf, np.inf))

    def _towards_ends(self, boxes: Boxes) -> Interval:
        """Ranges over finite boxes in which a variable nears one of its ends as 1/t. Each choice covers a whole box."""
        count = boxes.low.shape[1]
        found = Interval(-np.inf, np.inf)
        choices = [*np.eye(count, dtype=bool), np.ones(count, dtype=bool)] if count > 1 else [np.ones(1, dtype=bool)]
        for nearing in choices:
            for end, other in ((boxes.low, boxes.high), (boxes.high, boxes.low)):
                factor = Interval.rounded(other - end, other - end).where(nearing, Interval(boxes.low, boxes.high))
                offsets = Growth(factor, np.zeros_like(end) - nearing)
                found &= self._growing(boxes.block, end * nearing, offsets, apart=nearing.sum() > 1)
        return found

    def _growing(self, block: Indices, anchors: Vector, offsets: Growth, apart: bool = False) -> Interval:
        place = block, ranks(block)
        factor = Interval(self._packed(offsets.factor.low, place), self._packed(offsets.factor.high, place))
        packed = Growth(factor, self._packed(offsets.order, place))
        found = enclose_growing(self.graph, self._packed(anchors, place), packed, apart)
        return self._unpacked(found[:, None], place)[:, :, 0]

    def _packed(self, values: Vector, place: tuple[Indices, Indices]) -> Vector:
        """(inputs, slots): the blocks share no column, so each slot holds one box of every block."""
        block, slot = place
        packed = np.zeros((self.graph.inputs + 1, slot.max() + 1))
        packed[self.members[block], slot[:, None]] = values
        return packed[:-1]

    def _unpacked(self, outputs: Interval, place: tuple[Indices, Indices]) -> Interval:
        block, slot = place
        shape = (self.count, -1, *outputs.low.shape[1:])
        return Interval(outputs.low.reshape(shape), outputs.high.reshape(shape))[block, :, :, slot]

    def _any_node(self, flags: Mask, place: tuple[Indices, Indices]) -> Mask:
        nodes, slots = np.nonzero(flags[self.graph.inputs :])
        flagged = np.zeros((self.count + 1, flags.shape[1]), dtype=bool)
        flagged[self._node_labels[nodes], slots] = True
        return flagged[place]


def _best_centre(boxes: Boxes, slopes: Interval) -> Vector:
    low, high = boxes.low, boxes.high
    share = (slopes.low / (slopes.low - slopes.high)).clip(0, 1)
    share = np.where(np.isfinite(slopes.high - slopes.low), share, 0.5)
    centre = np.where(slopes.low >= 0, low, np.where(slopes.high <= 0, high, low + share * (high - low)))
    centre = np.where(np.isfinite(centre), centre, np.where(low == -np.inf, high, low))
    return np.where(boxes.integer, np.rint(centre), centre).clip(low, high)

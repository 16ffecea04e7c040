"""Lists of boxes, and how they are split: evenly where a range is narrow, and geometrically where it is wide."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.tolerances.nonlinear import FARTHEST, NARROWEST

_WIDE = 16.0
"""A range is split geometrically if one end is this many times the other."""
_NEAR = 1.25 ** np.arange(-48, 0)
_RINGS = np.concatenate([-_NEAR, [0.0], _NEAR, 1.5 ** np.arange(16), -(2.0 ** np.arange(8))])
"""Where a single variable is first cut, as distances from the candidate in units of its size."""


class Boxes(NamedTuple):
    """Box k lies in the variables of `block[k]`. The other arrays have the shape (boxes, variables of a block)."""

    block: Indices
    low: Vector
    high: Vector
    integer: Mask

    def take(self, which: Indices | Mask) -> Boxes:
        """Some of the boxes."""
        return Boxes(self.block[which], self.low[which], self.high[which], self.integer[which])

    def cut(self, axis: Indices, cuts: Vector) -> Boxes:
        """The pieces of each box between its row of `cuts` along its `axis`. Cuts outside the box are ignored."""
        each = np.arange(len(axis))
        low, high, whole = (side[each, axis, None] for side in (self.low, self.high, self.integer))
        high = high + whole  # a piece of an integer range ends 1 before the next starts
        cuts = np.sort(np.where(whole, np.ceil(cuts), cuts).clip(low, high))
        ends: Vector = np.hstack([low, cuts, high])
        kept = ends[:, :-1] < ends[:, 1:]
        kept[:, 0] |= ~kept.any(axis=1)
        parent, piece = np.nonzero(kept)
        pieces = self.take(parent)
        place = np.arange(len(parent)), axis[parent]
        pieces.low[place] = ends[parent, piece]
        pieces.high[place] = ends[parent, piece + 1] - whole[parent, 0]
        return pieces

    def around(self, x: Vector) -> Boxes:
        """The first split of one box for each block: at 0, and ever more finely towards the block's row of x."""
        boxes = self
        rings = _RINGS if x.shape[1] == 1 else np.zeros(1)
        for axis in range(x.shape[1]):
            centre = x[boxes.block, axis, None]
            cuts = np.hstack([0 * centre, centre + rings * np.where(centre == 0, 1.0, np.abs(centre))])
            boxes = boxes.cut(np.full(len(cuts), axis), cuts)
        return boxes

    def divisible(self) -> Mask:
        """Which ranges can still be split."""
        near, far = self._sizes()
        return (far - near > NARROWEST * near) & (near < FARTHEST) & (far > 1 / FARTHEST)

    @np.errstate(all="ignore")
    def split(self, axis: Indices, pieces: int) -> Boxes:
        """Each box in this many pieces along its axis. No range may have 0 inside it."""
        place = np.arange(len(axis)), axis
        near, far = (size[place][:, None] for size in self._sizes())
        steps = np.arange(1, pieces)
        # Towards 0 and infinity, the ratio grows with the distance already gone, so the end is reached in a few rounds.
        outwards = np.where(near > 0, near, 1.0) * np.maximum(4.0, near ** (1 / pieces)) ** steps
        inwards = far / np.maximum(4.0, far ** (-1 / pieces)) ** steps
        geometric = np.where(near > 0, near * (far / near) ** (steps / pieces), inwards)
        finite = np.where(far > _WIDE * near, geometric, near + (far - near) * steps / pieces)
        cuts = np.where(far < np.inf, finite, np.minimum(outwards, FARTHEST))
        cuts = np.where(self.low[place][:, None] < 0, -cuts, cuts)
        # An integer range is cut before each whole number, so a cut at its first one would leave it as it is.
        first = self.low[place][:, None] + 1
        return self.cut(axis, np.where(self.integer[place][:, None], np.maximum(cuts, first), cuts))

    def _sizes(self) -> tuple[Vector, Vector]:
        low, high = np.abs(self.low), np.abs(self.high)
        return np.minimum(low, high), np.maximum(low, high)

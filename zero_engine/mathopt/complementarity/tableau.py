"""A long path of Lemke's method on a full tableau, for a dense LCP of moderate size without upper bounds.

A pivot is then one rank-one change and one ratio test. That is more arithmetic than on the inverse of the basis, but
far fewer calls, which are what takes the time at such sizes.

In ``M z - w + t d = -q``, one variable of each pair *rests* at its bound. Column p of the tableau says how each pair's
other variable, and in the last row t, changes as the resting variable of pair p rises.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import blas, lapack

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.complementarity.basis_inverse import factor
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.mixed import DOUBTFUL_PIVOT, PIVOT, STOP_SHORT, TIE, TINY

SIZES = range(40, 230)
"""The sizes of LCP at which a tableau is the quicker."""

_RENEWAL = 400
"""The pivots after which the tableau is computed afresh."""

_PIVOTS_A_CHECK = 32


class TableauPath:
    """`inside` marks the pairs whose z may move. `room` is how far each moving variable, and last t, may fall.

    Raises `Singular`.
    """

    def __init__(self, M: Vector, cover: Vector, inside: Mask, room: Vector) -> None:
        self._M, self._cover, self.inside, self._room = M, cover, inside, room
        self._size = len(M)
        self.pivots = 0
        self.lowest: Vector | None = None
        """How far each z was above its lower bound, if basic, where t was least."""

    def follow(self, most_pivots: int, clock: Clock) -> bool:
        """Lower t. True if it reached zero, and False after a ray or too many pivots."""
        size, room, inside = self._size, self._room, self.inside
        entering, age, least = size, 0, room[size]
        cells, slopes = self._computed(entering)
        while self.pivots < most_pivots:
            if not self.pivots % _PIVOTS_A_CHECK:
                clock.check()
            leaving, slope = self._blocking(slopes)
            if age >= _RENEWAL or (age and slope > -DOUBTFUL_PIVOT):
                cells, slopes = self._computed(entering)
                age = 0
                continue
            if not slope < 0:
                return False
            self.pivots += 1
            age += 1
            step = STOP_SHORT * room.item(leaving) / -slope
            falling = -slopes.item(size)
            if leaving == size or (falling > PIVOT and room.item(size) <= falling * step + TIE):
                return True
            blas.daxpy(slopes, room, a=step)
            room[leaving], inside[leaving] = TINY, not inside[leaving]
            entering, slopes = leaving, _pivot(cells, slopes, leaving, slope)
            if room.item(size) < least:
                least, self.lowest = room.item(size), np.where(inside, room[:size], 0.0)
        return False

    def _blocking(self, slopes: Vector) -> tuple[int, float]:
        """The variable that reaches its bound first, and its slope, which is negative unless there is none."""
        leaving = (slopes / self._room).argmin()
        if slopes.item(leaving) > -DOUBTFUL_PIVOT:
            slopes[np.abs(slopes) < PIVOT] = 0.0
            leaving = (slopes / self._room).argmin()
        return int(leaving), slopes.item(leaving) if self._room.item(leaving) < np.inf else 0.0

    def _computed(self, entering: int) -> tuple[Vector, Vector]:
        """The tableau from the data, and the slopes along the entering variable. At the start, that is minus t."""
        size, of_w = self._size, -np.eye(self._size)
        moving, resting = np.where(self.inside, self._M, of_w), np.where(self.inside, of_w, self._M)
        column = -self._cover
        if entering < size:
            column = moving[:, entering].copy()
            moving[:, entering] = self._cover
        cells = np.zeros((size + 1, size + 1), order="F")
        cells[:size] = lapack.dgetrs(*factor(moving), -np.column_stack([resting, column]))[0]
        cells[[size, entering]] = cells[[entering, size]]
        cells[entering, size] = 1.0 if entering < size else -1.0
        return cells[:, :size], cells[:, size].copy()


def _pivot(cells: Vector, slopes: Vector, leaving: int, slope: float) -> Vector:
    """Let the leaving variable rest. Returns the slopes along the other one of its pair, which enters next."""
    blas.dger(-1.0 / slope, slopes, cells[leaving].copy(), a=cells, overwrite_a=True)
    following = cells[:, leaving].copy()
    following[leaving], slopes[leaving] = 1.0, 0.0
    np.divide(slopes, slope, out=cells[:, leaving])
    return following

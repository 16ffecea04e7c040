"""Lemke's method for the LCP with bounds, from any complementary basis.

The problem is to find z in ``[lower, upper]`` with ``w = M z + q`` non-negative where z is at its lower bound,
non-positive at its upper bound, and zero in between. The method adds ``t d`` to w, with a covering vector d for which
the starting basis solves the problem at some t > 0. It then lowers t. Whenever a variable reaches the end of its range,
the other variable of its pair starts to move, until t is zero (Lemke, 1965).

Bounds are implicit: a variable may cross its box without a pivot. A tiny random perturbation breaks the ties of the
ratio test, and the last basis is solved again without it. A failure proves nothing about the problem.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from zero_engine.mathopt.arrays import Sparse, Vector
from zero_engine.mathopt.complementarity import tableau
from zero_engine.mathopt.complementarity.basis_inverse import BasisInverse, Singular, as_matrix, factor
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.mixed import DOUBTFUL_PIVOT, LCP_FEASIBLE, PERTURBATION, PIVOT, STOP_SHORT, TIE, TINY

AT_LOWER, BASIC, AT_UPPER = -1, 0, 1
Basis = NDArray[np.int8]
"""For each entry of z: `BASIC`, so that its w is zero, or the bound at which it stands."""

Ending = Literal["solved", "ray", "lost"]

_RENEWAL = 400
"""The pivots after which the inverse is computed afresh."""


class ScaledLCP(NamedTuple):
    """``w = M z + q`` complementary to z in ``[lower, upper]``, with entries near 1. M is dense or sparse."""

    M: Vector | Sparse
    q: Vector
    lower: Vector
    upper: Vector


class Path(NamedTuple):
    """Where a path ended. `z` is None after a ray, a singular basis or too many pivots.

    After too many pivots, `lowest` tells how far each z was above its lower bound, if basic, where t was least.
    """

    z: Vector | None
    basis: Basis
    pivots: int
    lowest: Vector | None = None


class Walk:
    """A basis and its inverse, from which paths can be followed one after another. Raises `Singular`.

    Each pair has one variable that may move: z if it is basic, else w. Arrays over the pairs have an entry for t and a
    spare one at the end.
    """

    def __init__(self, lcp: ScaledLCP, basis: Basis, rng: np.random.Generator, clock: Clock) -> None:
        self.lcp, self.basis, self._rng, self._clock = lcp, basis.copy(), rng, clock
        self.pivots = 0
        self.t = 0.0
        """Where the last path ended."""
        self.touched: list[int] = []
        """The pairs that the last path changed."""
        self.lowest: Vector | None = None
        """As in `Path`, for the last path."""
        self._size = len(lcp.q)
        self._matrix = as_matrix(lcp.M)
        self._lower, self._upper = lcp.lower.tolist(), lcp.upper.tolist()
        self._boxed = bool(np.isfinite(lcp.upper).any() or (np.isinf(lcp.lower) & (basis != BASIC)).any())
        """Whether a moving variable can have an upper limit. If not, half of the work is saved."""
        self._below = self._above = np.zeros(0)
        self.reset(basis)

    def reset(self, basis: Basis) -> None:
        """Go to another basis."""
        inside = (basis == BASIC).nonzero()[0]
        self._inverse = BasisInverse(self._matrix, inside, inside, np.zeros(self._size))
        self.basis, self._age = basis.copy(), 0

    def ranges(self) -> tuple[Vector, Vector]:
        """The range of each pair's moving variable."""
        lcp, inside = self.lcp, self.basis == BASIC
        if not self._boxed:
            return np.where(inside, lcp.lower, 0.0), lcp.upper
        fixed = lcp.lower == lcp.upper
        low = np.where(inside, lcp.lower, np.where(fixed | (self.basis == AT_UPPER), -np.inf, 0.0))
        high = np.where(inside, lcp.upper, np.where(fixed | (self.basis == AT_LOWER), np.inf, 0.0))
        # A free z outside the basis stands at 0 and needs w = 0.
        loose = ~inside & np.isinf(lcp.lower) & np.isinf(lcp.upper)
        low[loose] = high[loose] = 0.0
        return low, high

    def values(self, offset: Vector | float = 0.0) -> Vector:
        """Each pair's moving variable, with `offset` added to q."""
        return self._inverse.response(self.lcp.M @ self._resting() + self.lcp.q + offset)[: self._size]

    def direction(self, shifts: Vector) -> Vector:
        """The covering vector that shifts the moving variables by these amounts."""
        inside = self.basis == BASIC
        return np.where(inside, 0.0, shifts) - self.lcp.M @ np.where(inside, shifts, 0.0)

    def solution(self) -> Vector | None:
        """The basis's point, computed afresh from the data, if it solves the problem."""
        lcp, z, inside = self.lcp, self._resting(), np.flatnonzero(self.basis == BASIC)
        if len(inside):
            factors = factor(self._matrix.block(inside, inside))
            for _ in range(2):  # the second round is iterative refinement
                z[inside] -= lapack.dgetrs(*factors, (lcp.M @ z + lcp.q)[inside])[0]
        w = lcp.M @ z + lcp.q
        values = np.where(self.basis == BASIC, z, w)
        low, high = self.ranges()
        room = LCP_FEASIBLE * np.maximum(1.0, np.abs(lcp.q))
        if ((values >= low - room) & (values <= high + room)).all() and (np.abs(w) <= room)[inside].all():
            return z.clip(lcp.lower, lcp.upper)
        return None

    def follow(self, cover: Vector, start: float, most_pivots: int, offset: Vector | float = 0.0) -> Ending:
        """Lower t from `start`, at which the basis solves the problem with ``q + offset + t cover``.

        After a ray the basis solves it at `t`. After too many pivots it is lost, and must be `reset`.
        """
        size, basis = self._size, self.basis
        self._measure(self.values(offset + start * cover), start)
        self._inverse.cover, self.touched = cover, []
        entering, enters_z, sign, least = size, True, -1.0, start
        for _ in range(most_pivots):
            self._clock.check()
            slopes, leaving, step = self._look(entering, enters_z, sign)
            if leaving < 0:
                return self._stop_on_ray(entering, enters_z, sign, slopes)
            leaves_z = leaving == size or basis[leaving] == BASIC
            slope = slopes[leaving]
            if leaving != entering:
                self._inverse.exchange(entering, enters_z, leaving, leaves_z, slope)
            if leaving == size:
                self.t = 0.0
                return "solved"
            blas.daxpy(slopes, self._below, a=sign * step)
            if self._boxed:
                blas.daxpy(slopes, self._above, a=-sign * step)
            sign = self._turn(leaving, leaves_z, sign * slope > 0)
            entering, enters_z = leaving, not leaves_z
            if self._below[size] < least:
                least, self.lowest = self._below[size], np.where(basis == BASIC, self._below[:size], 0.0)
        return "lost"

    def follow_last(self, cover: Vector, start: float, most_pivots: int) -> bool:
        """Follow a path that may be long, and say if it ends in a solution. The walk must be `reset` for another."""
        if self._boxed or not isinstance(self.lcp.M, np.ndarray) or self._size not in tableau.SIZES:
            return self.follow(cover, start, most_pivots) == "solved"
        self._measure(self.values(start * cover), start)
        path = tableau.TableauPath(self.lcp.M, cover, self.basis == BASIC, self._below[:-1])
        solved = path.follow(most_pivots, self._clock)
        self.basis[:] = np.where(path.inside, BASIC, AT_LOWER)
        self.pivots, self.lowest = self.pivots + path.pivots, path.lowest
        return solved

    def _resting(self) -> Vector:
        """z with its basic entries at zero."""
        if not self._boxed:
            return np.where(self.basis == BASIC, 0.0, self.lcp.lower)
        z = np.where(self.basis == AT_LOWER, self.lcp.lower, np.where(self.basis == AT_UPPER, self.lcp.upper, 0.0))
        z[np.isinf(z)] = 0.0
        return z

    def _measure(self, values: Vector, t: float) -> None:
        """Note how far each variable may fall and rise."""
        low, high = self.ranges()
        leeway = PERTURBATION * self._rng.uniform(1.0, 2.0, self._size)
        self._below = np.concatenate([np.maximum(values - low, 0.0) + leeway, (t + TINY, np.inf)])
        self._above = np.concatenate([np.maximum(high - values, 0.0) + leeway, (np.inf, np.inf)])

    def _look(self, entering: int, enters_z: bool, sign: float) -> tuple[Vector, int, float]:
        """The slopes along the entering variable, the variable that blocks first, if any, and the step to it."""
        if self._age >= _RENEWAL:
            self._inverse, self._age = self._inverse.renewed(), 0
        slopes = self._inverse.raising_z(entering) if enters_z else self._inverse.raising_w(entering)
        leaving, step = self._block(slopes, sign)
        if leaving >= 0 and abs(slopes[leaving]) < DOUBTFUL_PIVOT:
            slopes[np.abs(slopes) < PIVOT] = 0.0
            leaving, step = self._block(slopes, sign)
            if self._age and leaving >= 0 and abs(slopes[leaving]) < DOUBTFUL_PIVOT:
                self._age = _RENEWAL
                return self._look(entering, enters_z, sign)
        self._age += 1
        self.pivots += 1
        falling = -sign * slopes[self._size]
        if falling > PIVOT and self._below[self._size] <= falling * step + TIE:
            return slopes, self._size, 0.0
        return slopes, leaving, step

    def _block(self, slopes: Vector, sign: float) -> tuple[int, float]:
        rates = slopes / self._below
        leaving = rates.argmin() if sign > 0 else rates.argmax()
        rate = -sign * rates[leaving]
        if self._boxed:
            rates = slopes / self._above
            other = rates.argmax() if sign > 0 else rates.argmin()
            if sign * rates[other] > rate:
                leaving, rate = other, sign * rates[other]
        if not rate > TINY:
            return -1, np.inf
        return int(leaving), STOP_SHORT / rate

    def _turn(self, pair: int, leaves_z: bool, at_top: bool) -> float:
        """Hand over to the other variable of the pair that has blocked, and return the sign of its move."""
        self.touched.append(pair)
        span = self._upper[pair] - self._lower[pair]
        if leaves_z:
            self.basis[pair] = AT_UPPER if at_top else AT_LOWER
            ahead, behind = np.inf, TINY if span else np.inf
        else:
            self.basis[pair] = BASIC
            bound = self._upper[pair] if at_top else self._lower[pair]
            ahead, behind = span + TINY, TINY if abs(bound) < np.inf else np.inf
        self._below[pair], self._above[pair] = (ahead, behind) if at_top else (behind, ahead)
        return -1.0 if at_top else 1.0

    def _stop_on_ray(self, entering: int, enters_z: bool, sign: float, slopes: Vector) -> Ending:
        rising = sign * slopes[self._size]
        if not rising > DOUBTFUL_PIVOT:
            return "lost"
        self._inverse.exchange(entering, enters_z, self._size, True, slopes[self._size])
        self.t = self._below[self._size] + rising
        return "ray"


def lemke(
    lcp: ScaledLCP, basis: Basis, cover: Vector | None, rng: np.random.Generator, clock: Clock, most_pivots: int
) -> Path:
    """Follow one path from `basis`.

    `cover` says how fast t moves each pair's moving variable into its range; it must be positive where that variable
    is out of range. With None, only those variables are covered, which is the warm start after a small change.
    """
    try:
        walk = Walk(lcp, basis, rng, clock)
        values, (low, high) = walk.values(), walk.ranges()
        shortfall = np.maximum(low - values, values - high)
        outside = shortfall > TIE
        is_warm = cover is None
        if cover is None:
            overshoot = np.minimum(shortfall, high - low) * rng.uniform(0.1, 0.9, len(values))
            cover = np.where(outside, shortfall + overshoot, 0.0)
            cover /= cover.max(initial=TINY)
        outside &= (cover > 0) | (shortfall > LCP_FEASIBLE)
        if outside.any() and np.all(cover[outside] > 0):
            inward = np.where(np.abs(values - low) <= np.abs(values - high), 1.0, -1.0)
            start = float((shortfall[outside] / cover[outside]).max())
            path = walk.direction(inward * cover), start, most_pivots
            solved = walk.follow(*path) == "solved" if is_warm else walk.follow_last(*path)
            if not solved:
                return Path(None, walk.basis, walk.pivots, walk.lowest if walk.pivots >= most_pivots else None)
        return Path(walk.solution(), walk.basis, walk.pivots)
    except Singular:
        return Path(None, basis, 0)

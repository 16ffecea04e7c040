"""Rivals for a leader's best response, found without the search that they check.

The leader changes one of its variables, and pivoting on the followers' LCP gives their answer. That takes no branching,
no bound, no linear program and no SCIP.
"""

from __future__ import annotations

import numpy as np

from zero_engine.leaders.followers import Followers
from zero_engine.mathopt.arrays import Mask, Vector, largest
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.lemke import AT_LOWER, AT_UPPER, ScaledLCP, lemke
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.judge import VERTEX_PRECISION

_MOST_STEPS = 8
_WORK = 80
"""The steps times the variables stay below this, but for two steps that are always tried."""
_LARGEST_LCP = 500
"""Beyond this size, pivoting on a dense matrix would keep a solve from stopping on time."""
_PIVOTS_A_ROW = 10
_SHORT_STEP = 2.0**-6
"""In natural units."""


def neighbours(followers: Followers, integer: Mask, x: Vector, slopes: Vector) -> list[Vector]:
    """Points in which one of the leader's variables differs from x, and the followers have answered.

    `slopes` has the direct cost of a unit of each variable. The cheapest steps are tried.
    """
    if followers.lcp.size > _LARGEST_LCP:
        return []
    region, answers = followers.region, _Answers(followers.lcp)
    own = followers.lcp.parameters
    targets = _targets(region, integer, x)[:, : min(own, len(slopes))]
    sides, columns = np.nonzero(np.isfinite(targets) & (targets != x[: targets.shape[1]]))
    values = targets[sides, columns]
    count = min(max(_WORK // len(x), 2), _MOST_STEPS)
    points = []
    for step in np.argsort((values - x[columns]) * slopes[columns], kind="stable")[:count].tolist():
        # The region holds the coordinate of the leader's products at zero.
        choice = x.clip(region.lower, region.upper)[:own]
        choice[columns[step]] = values[step]
        z = answers.to(choice)
        if z is not None:
            point = np.concatenate([choice, z])[: region.size]
            if region.contains(point, VERTEX_PRECISION * max(largest(point), 1.0)):
                points.append(point)
    return points


class _Answers:
    """Solves an LCP for one value of its parameters after another, each time by one path of Lemke's method.

    The path starts at the bounds, so each free variable becomes the difference of two non-negative ones.
    """

    def __init__(self, lcp: LCP) -> None:
        self._lcp = lcp
        free = np.isinf(lcp.lower) & np.isinf(lcp.upper)
        identity = np.eye(lcp.size)
        self._split = np.hstack([identity, -identity[:, free]])
        self._M = self._split.T @ (lcp.M @ self._split)
        twins = np.count_nonzero(free)
        self._lower = np.append(np.where(free, 0.0, lcp.lower), np.zeros(twins))
        self._upper = np.append(lcp.upper, np.full(twins, np.inf))
        self._start = np.where(np.isfinite(self._lower), AT_LOWER, AT_UPPER).astype(np.int8)
        self._rng = np.random.default_rng(0)

    def to(self, parameters: Vector) -> Vector | None:
        """A solution that is exact but for round-off, or None if the path reaches none."""
        lcp, size = self._lcp, len(self._start)
        if not size:
            return np.zeros(0)
        q = lcp.q if lcp.N is None else lcp.q + lcp.N @ parameters
        problem = ScaledLCP(self._M, q @ self._split, self._lower, self._upper)
        path = lemke(problem, self._start.copy(), np.ones(size), self._rng, Clock(), _PIVOTS_A_ROW * size)
        if path.z is None:
            return None
        z = self._split @ path.z
        return z if LCP(lcp.M, q, lcp.lower, lcp.upper).residual(z) <= VERTEX_PRECISION else None


def _targets(region: Polyhedron, integer: Mask, x: Vector) -> Vector:
    """Four values for each variable: a short step each way, and its bounds if they are farther off."""
    step = np.where(integer, 1.0, _SHORT_STEP)
    down = np.maximum(x - step, region.lower)
    up = np.minimum(x + step, region.upper)
    lower = np.where(region.lower < down, region.lower, x)
    upper = np.where(region.upper > up, region.upper, x)
    return np.array([down, up, lower, upper])

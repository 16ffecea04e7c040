"""Rivals for a leader's best response, found without the search that they check.

The leader changes one of its variables, and Newton's or Lemke's method on the followers' LCP gives their answer. That
takes no branching, no bound, no linear program and no SCIP.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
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
_NEWTON_STEPS = 4
_PIVOTS_A_ROW = 10
_SHORT_STEP = 2.0**-6
"""In natural units."""


def neighbours(lcp: LCP, region: Polyhedron, integer: Mask, x: Vector, slopes: Vector) -> Vector:
    """As rows, points in which one of the leader's variables differs from x, and the followers have answered.

    `slopes` has the direct cost of a unit of each variable. The cheapest steps are tried.
    """
    if lcp.size > _LARGEST_LCP:
        return np.zeros((0, len(x)))
    targets = _targets(region, integer, x)[:, : min(lcp.parameters, len(slopes))]
    sides, columns = np.nonzero(np.isfinite(targets) & (targets != x[: targets.shape[1]]))
    values = targets[sides, columns]
    count = min(max(_WORK // len(x), 2), _MOST_STEPS)
    steps = np.argsort((values - x[columns]) * slopes[columns], kind="stable")[:count]
    # The region holds the coordinate of the leader's products at zero.
    choices = np.tile(x.clip(region.lower, region.upper)[: lcp.parameters], (len(steps), 1))
    choices[np.arange(len(steps)), columns[steps]] = values[steps]
    return _answered(lcp, choices) if lcp.size else choices


def _answered(lcp: LCP, choices: Vector) -> Vector:
    """Each row of parameters with a solution of the LCP after it, if one is found that is exact but for round-off.

    Newton's method on ``z = clip(z − w)`` takes all rows at once. Where it fails, Lemke's method takes one.
    """
    M = lcp.M.toarray()
    assert lcp.N is not None
    q = lcp.q + (lcp.N @ choices.T).T

    def exact(z: Vector) -> Mask:
        w = (z @ M.T + q) / np.maximum(np.abs(z) @ np.abs(M.T) + np.abs(q), 1.0)
        return np.asarray((np.abs(z - (z - w).clip(lcp.lower, lcp.upper)) <= VERTEX_PRECISION).all(axis=1))

    z = np.zeros_like(q)
    with suppress(np.linalg.LinAlgError):
        for _ in range(_NEWTON_STEPS):
            target = z - (z @ M.T + q) / np.maximum(M.diagonal(), 1.0)
            held = target.clip(lcp.lower, lcp.upper)
            systems = np.where((held == target)[:, :, None], M, np.eye(lcp.size))
            z = np.linalg.solve(systems, np.where(held == target, -q, held)[:, :, None])[:, :, 0]
    for row in np.flatnonzero(~exact(z)):
        z[row] = _by_lemke(M, q[row], lcp)
    return np.hstack([choices, z])[exact(z)]


def _by_lemke(M: Vector, q: Vector, lcp: LCP) -> Vector | float:
    """The end of a path from the bounds, or NaN. Each free variable becomes the difference of two non-negative ones."""
    free = np.isinf(lcp.lower) & np.isinf(lcp.upper)
    split = np.hstack([np.eye(lcp.size), -np.eye(lcp.size)[:, free]])
    lower = np.append(np.where(free, 0.0, lcp.lower), np.zeros(free.sum()))
    problem = ScaledLCP(split.T @ M @ split, q @ split, lower, np.append(lcp.upper, lcp.upper[free]))
    start = np.where(np.isfinite(lower), AT_LOWER, AT_UPPER).astype(np.int8)
    path = lemke(problem, start, np.ones(len(start)), np.random.default_rng(0), Clock(), _PIVOTS_A_ROW * len(start))
    return np.nan if path.z is None else split @ path.z


def _targets(region: Polyhedron, integer: Mask, x: Vector) -> Vector:
    """Four values for each variable: a short step each way, and its bounds if they are farther off."""
    step = np.where(integer, 1.0, _SHORT_STEP)
    down = np.maximum(x - step, region.lower)
    up = np.minimum(x + step, region.upper)
    lower = np.where(region.lower < down, region.lower, x)
    upper = np.where(region.upper > up, region.upper, x)
    return np.array([down, up, lower, upper])

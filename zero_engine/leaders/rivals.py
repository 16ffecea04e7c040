"""Rivals for a leader's best response, found without the search that they check.

The leader changes one of its variables, and pivoting on the followers' LCP gives their answer. That takes no branching,
no bound, no linear program and no SCIP.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector, largest
from zero_engine.mathopt.complementarity.lcp import LCP, residual
from zero_engine.mathopt.complementarity.lemke import AT_LOWER, AT_UPPER, Basis, ScaledLCP, lemke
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


def neighbours(lcp: LCP, region: Polyhedron, integer: Mask, x: Vector, slopes: Vector) -> Iterator[Vector]:
    """Points of the region in which one of the leader's variables differs from x, and the followers have answered.

    `slopes` has the direct cost of a unit of each variable. The cheapest steps are tried.
    """
    if lcp.size > _LARGEST_LCP:
        return
    targets = _targets(region, integer, x)[:, : min(lcp.parameters, len(slopes))]
    sides, columns = np.nonzero(np.isfinite(targets) & (targets != x[: targets.shape[1]]))
    values = targets[sides, columns]
    count = min(max(_WORK // len(x), 2), _MOST_STEPS)
    steps = np.argsort((values - x[columns]) * slopes[columns], kind="stable")[:count]
    # The region holds the coordinate of the leader's products at zero.
    choices = np.tile(x.clip(region.lower, region.upper)[: lcp.parameters], (len(steps), 1))
    choices[np.arange(len(steps)), columns[steps]] = values[steps]
    for point in _answered(lcp, choices) if lcp.size else choices:
        if region.contains(point[: region.size], VERTEX_PRECISION * max(largest(point[: region.size]), 1.0)):
            yield point


def _answered(lcp: LCP, choices: Vector) -> Iterator[Vector]:
    """Each choice of the parameters with a solution of the LCP, if Lemke's method finds one that is exact.

    A path starts from the last solution's basis, or else from the bounds. For that, each free variable becomes the
    difference of two non-negative ones.
    """
    free = np.isinf(lcp.lower) & np.isinf(lcp.upper)
    split = np.hstack([np.eye(lcp.size), -np.eye(lcp.size)[:, free]])
    M = split.T @ (lcp.M @ split)
    lower = np.append(np.where(free, 0.0, lcp.lower), np.zeros(free.sum()))
    upper = np.append(lcp.upper, lcp.upper[free])
    at_bounds = np.where(np.isfinite(lower), AT_LOWER, AT_UPPER).astype(np.int8)
    rng = np.random.default_rng(0)
    starts: list[tuple[Basis, Vector | None]] = [(at_bounds, np.ones(len(M)))]
    for choice in choices:
        q = (lcp.q if lcp.N is None else lcp.q + lcp.N @ choice) @ split
        for basis, cover in starts:
            z, basis, *_ = lemke(ScaledLCP(M, q, lower, upper), basis, cover, rng, Clock(), _PIVOTS_A_ROW * len(M))
            if z is not None and residual(M, q, lower, upper, z) <= VERTEX_PRECISION:
                starts = [(basis, None), starts[-1]]
                yield np.concatenate([choice, split @ z])
                break


def _targets(region: Polyhedron, integer: Mask, x: Vector) -> Vector:
    """Four values for each variable: a short step each way, and its bounds if they are farther off."""
    step = np.where(integer, 1.0, _SHORT_STEP)
    down = np.maximum(x - step, region.lower)
    up = np.minimum(x + step, region.upper)
    lower = np.where(region.lower < down, region.lower, x)
    upper = np.where(region.upper > up, region.upper, x)
    return np.array([down, up, lower, upper])

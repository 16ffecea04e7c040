"""Rivals for a leader's best response, found without the search that they check.

The leader changes one of its variables, and pivoting on the followers' LCP gives their answer. That takes no branching,
no bound, no linear program and no SCIP.
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.strategy_sets.leader_followers import Followers

_MOST_STEPS = 8
_WORK = 200
"""The steps times the variables stay below this, but for two steps that are always tried."""
_SHORT_STEP = 2.0**-6
"""In natural units."""


def neighbours(followers: Followers, integer: Mask, x: Vector, slopes: Vector) -> list[Vector]:
    """Points in which one of the leader's variables differs from x, and the followers have answered.

    `slopes` has the direct cost of a unit of each of the leader's variables. The cheapest steps are tried.
    """
    own = len(slopes)
    targets = _targets(followers.region, integer, x)[:, :own]
    sides, columns = np.nonzero(np.isfinite(targets) & (targets != x[:own]))
    values = targets[sides, columns]
    count = min(max(_WORK // len(x), 2), _MOST_STEPS)
    points = []
    for step in np.argsort((values - x[columns]) * slopes[columns], kind="stable")[:count].tolist():
        choice = x[:own].copy()
        choice[columns[step]] = values[step]
        point = followers.answer(choice)
        if point is not None:
            points.append(point)
    return points


def _targets(region: Polyhedron, integer: Mask, x: Vector) -> Vector:
    """Four values for each variable: a short step each way, and its bounds if they are farther off."""
    step = np.where(integer, 1.0, _SHORT_STEP)
    down = np.maximum(x - step, region.lower)
    up = np.minimum(x + step, region.upper)
    lower = np.where(region.lower < down, region.lower, x)
    upper = np.where(region.upper > up, region.upper, x)
    return np.array([down, up, lower, upper])

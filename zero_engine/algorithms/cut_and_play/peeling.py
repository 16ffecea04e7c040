"""Writing a point of a knapsack's relaxation as a mixture of strategies.

Take a strategy y near x that meets the bounds, and the capacity, that x meets. Then ``x = λ y + (1 - λ) x'`` with x'
on the same face, for the largest λ that keeps x' in the relaxation. Go on with x'. While many values are fractional,
some y fills the knapsack exactly and λ is near ½, so a few dozen strategies leave nothing of x. A linear program would
need one dense column for each fractional value.
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.integer.knapsack import Knapsack
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.mixtures import Weighted
from zero_engine.tolerances.mixed import FACE_PULL, LEFT_OVER, ON_FACE


def fractional(box: Polyhedron, x: Vector) -> int:
    """How many values are off their bounds."""
    return int(((x > box.lower + ON_FACE) & (x < box.upper - ON_FACE)).sum())


def peel(knapsack: Knapsack, box: Polyhedron, x: Vector, clock: Clock) -> tuple[list[Weighted], bool]:
    """Strategies with weights, and whether they make up x. If not, x may still be a mixture of others."""
    weights, spans = knapsack.weights.astype(float), np.maximum(box.upper - box.lower, 1.0)
    # What is left of x, measured from each bound and from the capacity. They shrink with the weight that is left.
    below, above = x - box.lower, box.upper - x
    below[below <= ON_FACE], above[above <= ON_FACE] = 0.0, 0.0
    slack = knapsack.capacity - float(weights @ x)
    slack = slack if slack > ON_FACE * float(np.abs(weights) @ np.abs(x)) else 0.0
    left, parts = 1.0, []
    while left > LEFT_OVER:
        clock.check()
        cost = ((above - below) / (left * spans)) ** 3
        if slack < left * np.abs(weights).max():
            cost -= FACE_PULL * weights
        steep = 2 * np.abs(cost).max() + len(x)
        point = knapsack.minimise(np.where(below == 0, steep, np.where(above == 0, -steep, cost)))
        if point is None:
            break
        rooms = np.concatenate([below, above, [slack]])
        uses = np.concatenate([point - box.lower, box.upper - point, [knapsack.capacity - weights @ point]])
        shares = np.divide(rooms, uses, out=np.full(len(uses), np.inf), where=uses > 0)
        share = min(float(shares.min()), left)
        if share <= 0:
            break
        rooms = np.where(shares <= share, 0.0, rooms - share * uses)
        below, above, slack = rooms[: len(x)], rooms[len(x) : -1], float(rooms[-1])
        parts.append((share, point))
        left -= share
    return parts, left <= LEFT_OVER

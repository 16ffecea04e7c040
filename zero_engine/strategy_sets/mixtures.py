"""Turning points and rays with weights into a mixed strategy."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Vector, largest
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.strategy_sets.base import HasFollowers, Mixture, StrategySet
from zero_engine.tolerances import PROBABILITY
from zero_engine.tolerances.leaders import CANCELLED, NEGLIGIBLE_STEP, SAME_POINT_DECIMALS

Weighted = tuple[float, Vector]

LIMIT = "a limit of mixed strategies, which put ever less probability on ever more distant choices"


class OnlyALimit(Stalled):
    """A point is in the closure of a set's hull, but no mixed strategy has it as its mean."""

    def __init__(self) -> None:
        super().__init__(f"the point that it found is only {LIMIT}")


def mix(strategies: StrategySet, points: Sequence[Weighted], rays: Sequence[Weighted], clock: Clock) -> Mixture:
    """The mixture whose mean is the weighted sum of points and rays; a pure strategy if the mean is one."""
    support = [(weight, point) for weight, point in points if weight > PROBABILITY]
    total = sum(weight for weight, _ in support)
    support = [(weight / total, point) for weight, point in support]
    rays = [(amount, ray) for amount, ray in rays if amount * largest(ray) > NEGLIGIBLE_STEP]
    mean = np.sum([weight * vector for weight, vector in (*support, *rays)], axis=0)
    if strategies.violation(mean) is None:
        return Mixture.pure(strategies.rounded(mean))
    for amount, ray in rays:
        if not _fold(strategies, support, amount, ray):
            mixture = strategies.decompose(mean, clock)
            if mixture is None:
                raise OnlyALimit
            support = list(zip(*mixture, strict=True))
            break
    if isinstance(strategies, HasFollowers) and strategies.quadratic is not None:
        support = _gathered(strategies, support)
    merged: dict[bytes, Weighted] = {}
    for weight, point in support:
        point = strategies.rounded(point)
        key = (point.round(SAME_POINT_DECIMALS) + 0.0).tobytes()
        merged[key] = (weight + merged.get(key, (0.0,))[0], point)
    return Mixture(*(np.array(side) for side in zip(*merged.values(), strict=True)))


def _gathered(leader: StrategySet, support: Sequence[Weighted]) -> list[Weighted]:
    """The support with each cloud of points at its mean, where that is a strategy and its products cost no more."""
    gathered: list[Weighted] = []
    for weight, point in support:
        for index, (other_weight, other) in enumerate(gathered):
            mean = (weight * point + other_weight * other) / (weight + other_weight)
            single = leader.lift(mean)
            if single[-1] <= mean[-1] + CANCELLED * abs(mean[-1]) and leader.violation(single) is None:
                gathered[index] = weight + other_weight, single
                break
        else:
            gathered.append((weight, point))
    return gathered


def _fold(strategies: StrategySet, support: list[Weighted], amount: float, ray: Vector) -> bool:
    """Move one support point along the ray; among integers, split it between the two nearest whole steps."""
    for index in sorted(range(len(support)), key=lambda k: -support[k][0]):
        weight, point = support[index]
        steps = amount / weight
        whole, share = math.floor(steps), steps % 1.0
        for moves in ([(1.0, steps)], [(1 - share, whole), (share, whole + 1)]):
            moved = [(weight * part, point + length * ray) for part, length in moves if part > PROBABILITY]
            if all(strategies.violation(x) is None for _, x in moved):
                support[index : index + 1] = moved
                return True
    return False

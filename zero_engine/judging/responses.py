"""The judge's checks of a best response: solvers propose one, and may be wrong about it."""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector, largest
from zero_engine.mathopt.linear import duality
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.strategy_sets.base import StrategySet
from zero_engine.tolerances.judge import LAST_PLACES, ROUND_OFF, SMALLEST_TERM_SHARE

_MOST_RAYS = 20
_FAR = 1024
"""A ray is followed until it has left its point this many times behind."""


def _untrusted(name: str, cause: str) -> Stalled:
    return Stalled(f"the solver's best response for '{name}' cannot be trusted: {cause}")


def without_false_ray(
    name: str, strategies: StrategySet, cost: Vector, sizes: Vector, response: Optimum, clock: Clock
) -> Optimum:
    """The response if it is finite or its ray is real. A ray made of round-off is levelled, and the search repeated.

    `sizes` are the terms of each cost. Raises `Stalled` if the ray leaves the player's set.
    """
    level = cost
    for _ in range(_MOST_RAYS):
        if response.ray is None:
            finite = response.status == "optimal" and level is not cost
            return response._replace(value=float(cost @ response.x)) if finite else response
        if duality.gains_along(cost, response.ray, sizes + np.abs(cost) * (sizes == 0)):
            if fault := _ray_fault(strategies, response.x, response.ray):
                raise _untrusted(name, f"it seems unbounded, but {fault}")
            return response
        level = duality.levelled(level, response.ray, np.maximum(sizes, np.abs(cost)))
        response = strategies.best_response(level, clock)
    raise _untrusted(name, "round-off hides whether it is unbounded")


def _ray_fault(strategies: StrategySet, start: Vector, ray: Vector) -> str | None:
    region, size = strategies.relaxation(), strategies.size
    leaves = ((ray > 0) & (region.upper[:size] < np.inf)) | ((ray < 0) & (region.lower[:size] > -np.inf))
    if leaves.any() or (region.size == size and not duality.is_direction(region, ray)):
        return "its ray leaves the player's bounds or constraints"
    far = _FAR * float(np.ceil(max(1.0, largest(start)) / largest(ray)))
    for length in (0.0, far):
        if fault := strategies.violation(start + length * ray):
            return f"along its ray, {fault}"
    return None


def confirm(
    name: str, strategies: StrategySet, cost: Vector, response: Optimum, played: Vector, allowed: float
) -> None:
    """Raise `Stalled` unless a finite response is feasible, and as good as what is played and as its set's rivals."""
    if response.status == "unbounded":
        return
    if response.status == "infeasible":
        if any(strategies.violation(point) is None for point in played):
            raise _untrusted(name, "it finds no strategy, although one is played")
        return
    if fault := strategies.violation(response.x):
        raise _untrusted(name, fault)
    points = np.vstack([played, strategies.rivals(response.x, cost)])
    gains = (response.x - points) @ cost
    if not (gains > allowed).any():
        return
    # A typed continuous value may use the rows' allowance, which a best response leaves alone. A rival does not.
    shares = np.where(np.arange(len(points)) < len(played), SMALLEST_TERM_SHARE, ROUND_OFF)
    reach = np.maximum(np.abs(points), strategies.units()) * (strategies.precisions() > 0) * (points != response.x)
    gains -= shares * (reach @ np.abs(cost))
    gains -= LAST_PLACES * len(cost) * (np.abs(response.x - points) @ np.abs(cost))
    for index in np.flatnonzero(gains > allowed):
        if strategies.violation(points[index]) is None:
            raise _untrusted(name, f"another strategy is better by {(response.x - points[index]) @ cost:.6g}")

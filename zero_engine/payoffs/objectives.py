"""One player's cost as a function of its own strategy, with its belief about the others held fixed."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Vector, largest
from zero_engine.mathopt.linear import duality
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.strategy_sets.base import Mixture, StrategySet, list_strategies

_MOST_LISTED = 100_000
_MOST_RAYS = 20
_FAR = 1024
"""A ray is followed until it has left its point this many times behind."""


class Untrusted(Stalled):
    """A solver's best response failed a check. The text is the cause."""


class Proof(NamedTuple):
    """By `method`, no strategy is cheaper than a response by more than `gap`. `advice` says what would narrow that."""

    method: str = ""
    gap: float = 0.0
    advice: str = ""


class _ProvedOptimum(Optimum):
    proof: Proof


def with_proof(response: Optimum, proof: Proof) -> Optimum:
    """The response, with what is proved of it."""
    proved = _ProvedOptimum(*response)
    proved.proof = proof
    return proved


def proof_of(response: Optimum) -> Proof:
    """What is proved of a response. One that says nothing is exact."""
    return response.proof if isinstance(response, _ProvedOptimum) else Proof()


class PlayerObjective(ABC):
    """A subclass needs `values`, and also `minimise` unless the player's strategies can be listed."""

    @abstractmethod
    def values(self, points: Vector) -> Vector:
        """The cost of each row of `points`."""

    def minimise(self, strategies: StrategySet, clock: Clock) -> Optimum:
        """A global optimum over the strategies. If none can be proved, it raises `Stalled` or uses `with_proof`."""
        points = list_strategies(strategies, _MOST_LISTED, clock)
        if points is None:
            raise Stalled("its strategies cannot be listed")
        if not len(points):
            return INFEASIBLE
        values = self.values(points)
        return Optimum("optimal", points[values.argmin()], float(values.min()))

    def estimate(self, strategies: StrategySet, clock: Clock) -> Optimum:
        """Like `minimise`, but quick: where a proof may take long, it is left out."""
        return self.minimise(strategies, clock)

    def gains(self, points: Vector, deviation: Vector) -> Vector:
        """What the player saves by moving from each row of `points` to the deviation."""
        return self.values(points) - self.values(deviation[None])

    def regret(self, mixture: Mixture, deviation: Vector) -> float:
        """What the player expects to save by moving from the mixture to the deviation."""
        return float(mixture.probabilities @ self.values(mixture.points) - self.values(deviation[None])[0])

    def slopes(self, x: Vector) -> Vector:
        """The size of each variable's marginal cost at x, which tells what an error in its value may be worth."""
        return np.zeros(len(x))

    def rivals(self, strategies: StrategySet, x: Vector) -> Vector:
        """As rows, a few points that seem cheaper than x, found without `minimise`. The judge tests them."""
        return np.zeros((0, len(x)))


class LinearObjective(PlayerObjective):
    """``cost·x``. `term_sizes` gives the sizes of the terms that were added up in each cost."""

    def __init__(self, cost: Vector, term_sizes: Callable[[], Vector] | None = None) -> None:
        self.cost = cost
        self._term_sizes = term_sizes

    def values(self, points: Vector) -> Vector:
        return points @ self.cost

    def gains(self, points: Vector, deviation: Vector) -> Vector:
        # The strategies are subtracted first, so a large term that both share costs no precision.
        return (points - deviation) @ self.cost

    def regret(self, mixture: Mixture, deviation: Vector) -> float:
        move = mixture.probabilities @ (mixture.points - deviation) if mixture.adds_up else mixture.mean - deviation
        return math.fsum((self.cost * move).tolist())

    def slopes(self, x: Vector) -> Vector:
        return np.abs(self.cost)

    def rivals(self, strategies: StrategySet, x: Vector) -> Vector:
        return strategies.rivals(x, self.cost)

    def minimise(self, strategies: StrategySet, clock: Clock) -> Optimum:
        """A ray that gains only round-off is levelled, and the search repeated."""
        cost = self.cost
        response = strategies.best_response(cost, clock)
        if response.ray is None:
            return response
        sizes = np.abs(cost) if self._term_sizes is None else self._term_sizes()
        levelled = cost
        for _ in range(_MOST_RAYS):
            if response.ray is None:
                return response._replace(value=float(cost @ response.x)) if response.status == "optimal" else response
            if duality.gains_along(cost, response.ray, sizes + np.abs(cost) * (sizes == 0)):
                _check_ray(strategies, response.x, response.ray)
                return response
            levelled = duality.levelled(levelled, response.ray, np.maximum(sizes, np.abs(cost)))
            response = strategies.best_response(levelled, clock)
        raise Untrusted("round-off hides whether it is unbounded")


def _check_ray(strategies: StrategySet, start: Vector, ray: Vector) -> None:
    """Raise `Untrusted` if the ray leaves the player's set."""
    region = strategies.relaxation()
    rises_to_bound = (ray > 0) & (region.upper[: strategies.size] < np.inf)
    falls_to_bound = (ray < 0) & (region.lower[: strategies.size] > -np.inf)
    leaves_rows = region.size == strategies.size and not duality.is_direction(region, ray)
    if rises_to_bound.any() or falls_to_bound.any() or leaves_rows:
        raise Untrusted("it seems unbounded, but its ray leaves the player's bounds or constraints")
    far = _FAR * float(np.ceil(max(1.0, largest(start)) / largest(ray)))
    for length in (0.0, far):
        if fault := strategies.violation(start + length * ray):
            raise Untrusted(f"it seems unbounded, but along its ray, {fault}")

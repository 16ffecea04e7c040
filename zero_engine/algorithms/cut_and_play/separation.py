"""Cut-and-Play's oracle: write a point as a mixed strategy, or cut it off."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.algorithms.cut_and_play.peeling import fractional, peel
from zero_engine.mathopt.arrays import Vector, assemble, largest
from zero_engine.mathopt.integer.integer_cuts import Inequality
from zero_engine.mathopt.linear.lp import LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import StrategySet
from zero_engine.strategy_sets.mixtures import Weighted
from zero_engine.tolerances.mixed import INSIDE, KNOWN_DIGITS, NORMAL_NOISE

_PEELED_FROM = 2
"""With so many fractional values, peeling a knapsack's point finds its strategies sooner than the LP does."""


class Combination(NamedTuple):
    """Points and rays with their weights."""

    points: list[Weighted]
    rays: list[Weighted]


class Oracle:
    """Known points and rays of one set, and the LP for the 1-norm distance from a point to their hull."""

    def __init__(self, strategies: StrategySet) -> None:
        self._strategies = strategies
        self._program: LinearProgram | None = None
        self._known: dict[bytes, tuple[bool, Vector]] = {}

    @property
    def points(self) -> list[Vector]:
        """The known strategies."""
        return [vector for is_point, vector in self._known.values() if is_point]

    def learn(self, response: Optimum) -> bool:
        """Remember a response's point and ray. False if they were known."""
        before = len(self._known)
        for is_point, vector in ((True, response.x), (False, response.ray)):
            if vector is not None:
                key = (vector.round(KNOWN_DIGITS) + 0.0).tobytes() + bytes(is_point)
                self._known.setdefault(key, (is_point, vector))
        return len(self._known) > before

    def overweight(self, x: Vector) -> list[Inequality]:
        """A knapsack's row with its capacity rounded down, if x is beyond that. The LP would find it very slowly."""
        knapsack = self._strategies.knapsack
        if knapsack is None or knapsack.weights @ x <= knapsack.capacity + INSIDE * largest(knapsack.weights):
            return []
        return [Inequality("separation", knapsack.weights.astype(float), float(knapsack.capacity))]

    def separate(self, x: Vector, clock: Clock) -> Inequality | Combination:
        """A valid inequality that x violates, or the points and rays that make up x."""
        if combination := self._on_face(x, clock):
            return combination
        target, size = np.append(x, 1.0), len(x)
        inside = INSIDE * max(1.0, largest(x))
        self._distances().set_row_bounds(target, target)
        while True:
            program = self._distances()
            nearest = program.solve(clock)
            if nearest.value <= inside:
                return self._combination(nearest.x[2 * size :])
            normal = program.duals()[:size]
            normal[np.abs(normal) < NORMAL_NOISE] = 0.0
            response = self._strategies.best_response(-normal, clock)
            is_new = self.learn(response)
            excess = normal @ x + response.value
            # A cut that is much shallower than the distance is worth improving with the new point first.
            if excess > max(inside / 2, 0.5 * nearest.value if is_new else 0.0):
                return Inequality("separation", normal, -response.value)
            if not is_new:
                return self._combination(nearest.x[2 * size :])

    def _on_face(self, x: Vector, clock: Clock) -> Combination | None:
        knapsack = self._strategies.knapsack
        if knapsack is None or fractional(box := self._strategies.relaxation(), x) < _PEELED_FROM:
            return None
        parts, complete = peel(knapsack, box, x, clock)
        for _, point in parts:
            self.learn(Optimum("optimal", point, 0.0))
        return Combination(parts, []) if complete else None

    def _distances(self) -> LinearProgram:
        """The LP, with a column for each miss of each sign, and then one for each known point and ray."""
        size = self._strategies.size
        if self._program is None:
            own = np.arange(size)
            misses = assemble((size + 1, 2 * size), [(own, own, 1.0), (own, size + own, -1.0)])
            self._program = LinearProgram(Polyhedron(misses, 0.0, 0.0, 0.0), np.ones(2 * size))
        for is_point, vector in list(self._known.values())[self._program.size - 2 * size :]:
            self._program.add_column(np.append(vector, float(is_point)))
        return self._program

    def _combination(self, weights: Vector) -> Combination:
        weighted = list(zip(weights.tolist(), self._known.values(), strict=False))
        points = [(weight, vector) for weight, (is_point, vector) in weighted if is_point and weight > 0]
        rays = [(weight, vector) for weight, (is_point, vector) in weighted if not is_point]
        return Combination(points, rays)

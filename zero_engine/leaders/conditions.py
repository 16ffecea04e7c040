"""Minimising one cost after another over a leader's conditions, each time with what the last search left behind."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from zero_engine.leaders.followers import Followers
from zero_engine.mathopt.arrays import Sparse, Vector, assemble, entries
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.mathopt.unions.disjunctive_programs import QuadraticMinimiser, minimise_linear
from zero_engine.mathopt.unions.disjunctive_twins import Twins
from zero_engine.mathopt.unions.disjunctive_walk import step
from zero_engine.runs.clock import Clock, Stalled

Watch = Callable[[Bracket], None]

_KEPT_ANSWERS = 64

_MANY_PAIRS = 4
"""From this many on, a search takes so many LPs that a look at a single piece is worth trying first."""
_PAIRS_FOR_A_START = 8
"""From this many on, that look also pays as the start of a full search."""


class Responder:
    """Optima over `union`, the followers' conditions. With products Q, the last entry of a cost is that of ``xᵀQx``."""

    def __init__(self, followers: Followers, integer: np.ndarray, Q: Sparse | None) -> None:
        self.union: DisjunctiveSet = followers.conditions(np.flatnonzero(integer))
        self.twins = Twins(self.union)
        self.has_many_pieces = Q is None and len(self.union.columns) >= _MANY_PAIRS
        self.products: QuadraticMinimiser | None = None
        size = self.union.region.size
        self._Q = None if Q is None else assemble((size, size), [entries(Q)])
        if self._Q is not None:
            self.products = QuadraticMinimiser(self.union, self._Q, followers.duality_gaps())
        self._answers: dict[bytes, Optimum] = {}
        self._latest: Optimum | None = None
        self._sides: np.ndarray | None = None

    def best(self, cost: Vector, gap: float, clock: Clock, watch: Watch | None = None) -> Optimum:
        """An optimum within the gap. A recent cost is answered at once, and so is any cost if the set is empty."""
        key = np.append(cost + 0.0, gap).tobytes()
        if key in self._answers:
            return self._answers[key]
        if self._latest is not None and self._latest.status == "infeasible":
            return self._latest
        linear, weight = self._split(cost)
        if self.products is None or not weight:
            linear, ray = self.twins.settle(linear)
            looks = self.has_many_pieces and len(self.union.columns) >= _PAIRS_FOR_A_START
            start = self._start(linear, ray, clock) if looks else self._repriced(linear, ray, 0.0)
            bracket = Bracket(start, watch, gap)
            minimise_linear(self.union, linear, bracket, clock)
        elif weight > 0:
            bracket = Bracket(self._repriced(linear, None, weight), watch, gap)
            self.products.minimise(linear, weight, bracket, clock)
        else:
            raise Stalled("a leader's products can only be minimised as they stand")
        if len(self._answers) == _KEPT_ANSWERS:
            del self._answers[next(iter(self._answers))]
        self._answers[key] = self._latest = bracket.best
        self._sides = None
        return bracket.best

    def good(self, cost: Vector, gap: float, clock: Clock) -> Optimum:
        """The optimum over one piece, which takes one LP. Over many calls it walks from piece to better piece."""
        optimum = INFEASIBLE
        if self.has_many_pieces:
            optimum = self._start(*self.twins.settle(self._split(cost)[0]), clock)
        return self.best(cost, gap, clock) if optimum.status == "infeasible" else optimum

    def _split(self, cost: Vector) -> tuple[Vector, float]:
        """The linear cost over all columns, and the cost of the products."""
        linear = np.zeros(self.union.region.size)
        if self._Q is None:
            linear[: len(cost)] = cost
            return linear, 0.0
        linear[: len(cost) - 1] = cost[:-1]
        return linear, float(cost[-1])

    def _repriced(self, linear: Vector, ray: Vector | None, weight: float) -> Optimum:
        """The latest solution, if there is any, at a new cost or with a ray that every piece has."""
        latest = self._latest
        if latest is None or latest.status == "infeasible":
            return INFEASIBLE
        if ray is not None:
            return Optimum("unbounded", latest.x, -np.inf, ray)
        products = 0.0 if self._Q is None else weight * float(latest.x @ (self._Q @ latest.x))
        return Optimum("optimal", latest.x, float(linear @ latest.x) + products)

    def _start(self, linear: Vector, ray: Vector | None, clock: Clock) -> Optimum:
        """The optimum over a piece that holds the latest solution. Where that is on a border, it takes the far side."""
        latest = self._latest
        if latest is None or latest.status == "infeasible" or ray is not None:
            return self._repriced(linear, ray, 0.0)
        optimum, sides = step(self.union, latest, self._sides, linear, clock)
        if optimum.status != "infeasible":
            self._latest, self._sides = optimum, sides
        return optimum

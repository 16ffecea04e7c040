"""The strategies of a Stackelberg leader: its choices together with an equilibrium of its followers."""

from __future__ import annotations

import sys
from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from zero_engine.games import Leader
from zero_engine.leaders.followers import Followers
from zero_engine.mathopt.arrays import Mask, Sparse, Vector, largest
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.mathopt.scaling import Scaling
from zero_engine.mathopt.tree import Bracket
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import HasFollowers, HasRows, StrategySet, fractional_violation, linear_violation
from zero_engine.tolerances import INTEGRALITY, ROUND_OFF
from zero_engine.tolerances.judge import VERTEX_PRECISION
from zero_engine.tolerances.leaders import AT_BOUND, CANCELLED, DEFAULT_GAP, GAP_SHARE, TIDY_DIGITS
from zero_engine.tolerances.linear import WIDENINGS

Watch = Callable[[Bracket], None]


class LeaderSet(StrategySet, HasRows, HasFollowers):
    """A strategy is the leader's variables, then each follower's, in natural units.

    A leader whose objective has the products ``xᵀQx`` has one more coordinate at the end, which holds their value.
    `rule` has everybody's bounds and rows as the user stated them, and `scaling` leads from there to `followers`.

    A subclass is one way to state how the followers respond. It has `_formulate`, `_search`, `relaxation` and
    `follower_violation`.
    """

    influence: Vector
    """The most that a unit of each coordinate moves any row of the formulation."""

    def __init__(self, leader: Leader, rule: RowRule, scaling: Scaling, followers: Followers, Q: Sparse | None) -> None:
        self.leader = leader
        self.rule = rule
        self.scaling = scaling
        self.followers = followers
        self.quadratic = Q
        self.follower_count = len(leader.followers)
        self.size = followers.region.size
        self.names = [variable.name for variable in leader.all_variables]
        self.integer: Mask = np.append(rule.integer, np.zeros(self.size - len(self.names), dtype=bool))
        self._rows = [row.name for row in leader.constraints]
        self._rows += [f"{each.name}: {row.name}" for each in leader.followers for row in each.constraints]
        self._feasible: bytes | None = None
        """The last point that passed `constraint_violation`. A certificate asks about it several times."""
        self._widened = False
        self._gap = DEFAULT_GAP
        self._formulate(followers.region)

    @abstractmethod
    def _formulate(self, region: Polyhedron) -> None:
        """State the followers' response within these bounds and rows, and forget all earlier searches."""

    @abstractmethod
    def _search(self, cost: Vector, clock: Clock, watch: Watch | None = None) -> Optimum:
        """An optimum within the gap, whose point may have auxiliary columns. `watch` sees each incumbent and bound."""

    def allow_regret(self, regret: float) -> None:
        self._gap = max(GAP_SHARE * regret, sys.float_info.min)

    def best_response(self, cost: Vector, clock: Clock) -> Optimum:
        return self.project(self.minimise(cost, clock), cost)

    def minimise(self, cost: Vector, clock: Clock, watch: Watch | None = None) -> Optimum:
        """`_search`, which is repeated with wider rows if the set is empty."""
        optimum = self._search(cost, clock, watch)
        if optimum.status == "infeasible" and not self._widened and self._widen(clock):
            return self._search(cost, clock, watch)
        return optimum

    def _widen(self, clock: Clock) -> bool:
        """Give the rows as little of the row rule's allowance as makes the set non-empty. False if none does."""
        region = self.followers.region
        room = self.rule.constant_room * self.scaling.rows
        narrowest = region
        try:
            for share in reversed(WIDENINGS[2:] if region.rows else ()):
                wider = region.with_sides(region.row_lower - share * room, region.row_upper + share * room)
                self._formulate(wider)
                if self._search(np.zeros(self.size), clock).status == "infeasible":
                    break
                narrowest = wider
        finally:
            self._formulate(narrowest)
        self._widened = True
        return narrowest is not region

    def project(self, optimum: Optimum, cost: Vector) -> Optimum:
        """An optimum of `minimise` as a strategy, without the auxiliary columns."""
        if optimum.status == "infeasible":
            return optimum
        x = self.rounded(self.lift(optimum.x))
        if optimum.ray is None:
            return Optimum("optimal", x, float(cost @ x))
        ray = optimum.ray[: self.size].copy()
        if self.quadratic is not None:
            ray[-1] = 2 * x[:-1] @ (self.quadratic @ ray[:-1])
        return Optimum("unbounded", x, -np.inf, ray if ray[self.integer].any() else ray / largest(ray))

    def lift(self, x: Vector) -> Vector:
        """The strategy whose variables are the first entries of x."""
        x = x[: len(self.names)]
        return x if self.quadratic is None else np.append(x, x @ (self.quadratic @ x))

    def violation(self, x: Vector) -> str | None:
        return self.constraint_violation(x) or self.follower_violation(x)

    def constraint_violation(self, x: Vector) -> str | None:
        if x.tobytes() == self._feasible:
            return None
        values = x[: len(self.names)] * self.scaling.columns
        fault = fractional_violation(values, self.rule.integer, self.names)
        fault = fault or linear_violation(self.rule, values, self.names, self._rows)
        if fault is None and self.quadratic is not None:
            terms = np.abs(x[:-1]) @ (abs(self.quadratic) @ np.abs(x[:-1]))
            if not abs(x[-1] - self.lift(x)[-1]) <= ROUND_OFF * terms:
                return "it is an average of strategies, not a strategy"
        self._feasible = x.tobytes() if fault is None else None
        return fault

    def follower_slopes(self, x: Vector) -> Vector:
        followers = self.followers
        slopes = (followers.c + followers.G @ x) / np.abs(followers.money)
        return slopes[: len(self.names)] / self.scaling.columns

    def rounded(self, x: Vector) -> Vector:
        if self.integer.any():
            x = np.where(self.integer & (np.abs(x - x.round()) <= INTEGRALITY), x.round(), x)
        for bound in (0.0, self.followers.region.lower, self.followers.region.upper):
            x = np.where(np.abs(x - bound) * self.influence <= AT_BOUND, bound, x)
        if self.quadratic is not None:
            units = np.append(self.scaling.columns, 1.0)
            tidy = np.array([float(f"{value:.{TIDY_DIGITS}g}") for value in (x * units).tolist()]) / units
            x = self.lift(np.where(np.abs(tidy - x) <= CANCELLED * np.abs(x), tidy, x))
        return x + 0.0

    def precisions(self) -> Vector:
        return np.where(self.integer, 0.0, VERTEX_PRECISION)

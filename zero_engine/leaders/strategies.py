"""The strategies of a Stackelberg leader: its choices together with an equilibrium of its followers."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from zero_engine.errors import GameError, Place, UnsupportedError
from zero_engine.leaders.conditions import Responder, Watch
from zero_engine.leaders.followers import Followers
from zero_engine.leaders.pieces import Branching, Pieces
from zero_engine.leaders.rivals import neighbours
from zero_engine.mathopt.arrays import Mask, Sparse, Vector, largest
from zero_engine.mathopt.linear.lp import Optimum, implied_bounds
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.mathopt.unions.disjunctive_programs import UnboundedProduct
from zero_engine.runs.clock import Clock
from zero_engine.runs.results import FollowerResult
from zero_engine.strategy_sets.base import (
    HasFollowers,
    HasRows,
    Mixture,
    Refinement,
    StrategySet,
    fractional_violation,
    linear_violation,
)
from zero_engine.tolerances import INTEGRALITY, ROUND_OFF
from zero_engine.tolerances.judge import VERTEX_PRECISION
from zero_engine.tolerances.leaders import AT_BOUND, CANCELLED, DEFAULT_GAP, GAP_SHARE, TIDY_DIGITS
from zero_engine.tolerances.linear import WIDENINGS


class Goal(NamedTuple):
    """A follower's whole objective, as a function of the user's values by name."""

    name: str
    sense: Literal["min", "max"]
    value: Callable[[Mapping[str, float]], float]


class Stated(NamedTuple):
    """A leader as its user stated it, which is what the judge reads.

    `rule` holds the bounds and constraints of the leader and of all followers. A value in the set, times its entry of
    `units`, is the user's value; a row in the set is the user's times its entry of `row_factors`. `places` leads
    from the game to each variable. `goals` has one entry for each follower.
    """

    name: str
    rule: RowRule
    variables: Sequence[str]
    rows: Sequence[str]
    units: Vector
    row_factors: Vector
    places: Sequence[Place]
    goals: Sequence[Goal]


class LeaderSet(StrategySet, HasRows, HasFollowers):
    """A strategy is the leader's variables, then each follower's, in natural units.

    A leader whose objective has the products ``xᵀQx`` has one more coordinate at the end, which holds their value.
    """

    def __init__(self, stated: Stated, followers: Followers, quadratic: Sparse | None = None) -> None:
        self.stated, self.followers, self.quadratic = stated, followers, quadratic
        self.size, self._count = followers.region.size, len(stated.variables)
        self.integer: Mask = np.append(stated.rule.integer, np.zeros(self.size - self._count, dtype=bool))
        self.responder = Responder(followers, self.integer, quadratic)
        self._pieces: Pieces | None = None
        self.rule = stated.rule
        self.follower_count = len(followers)
        self._widened = False
        self._gap = DEFAULT_GAP
        self._judged: tuple[bytes, str | None] = b"", None

    @property
    def conditions(self) -> DisjunctiveSet:
        """The same set, with the followers' multipliers as further columns and their optimality as pairs."""
        return self.responder.union

    def allow_regret(self, regret: float) -> None:
        self._gap = max(GAP_SHARE * regret, sys.float_info.min)

    def best_response(self, cost: Vector, clock: Clock) -> Optimum:
        return self.project(self.minimise(cost, clock), cost)

    def good_response(self, cost: Vector, clock: Clock) -> Optimum:
        """A strategy that is the best in its piece, found without a search if the pieces are many."""
        return (
            self.project(self.responder.good(cost, self._gap, clock), cost)
            if self.responder.has_many_pieces
            else self.best_response(cost, clock)
        )

    def minimise(self, cost: Vector, clock: Clock, watch: Watch | None = None) -> Optimum:
        """An optimum over `conditions`.

        Raises `GameError` if the objective is not convex where one of its variables has no bound.
        """
        try:
            optimum = self.responder.best(cost, self._gap, clock, watch)
            if optimum.status == "infeasible" and not self._widened:
                self._widen(clock)
                optimum = self.responder.best(cost, self._gap, clock, watch)
        except UnboundedProduct as fault:
            name = self.stated.variables[fault.column]
            cause = f"its objective is not convex, even with its followers' answers put in, and nothing bounds '{name}'"
            place, where = (*self.stated.places[fault.column], fault.side), f"player '{self.stated.name}'"
            raise GameError(f"{cause}. Give '{name}' a finite {fault.side} bound", place, where) from None
        return optimum

    def _widen(self, clock: Clock) -> None:
        """Give the rows as little of the row rule's allowance as makes the set non-empty, as rounded data may need."""
        region, room = self.followers.region, self.stated.rule.constant_room * self.stated.row_factors
        for share in reversed(WIDENINGS[2:] if region.rows else ()):
            wider = region.with_sides(region.row_lower - share * room, region.row_upper + share * room)
            responder = Responder(self.followers.over(wider), self.integer, self.quadratic)
            if responder.best(np.zeros(self.size), self._gap, clock).status == "infeasible":
                break
            self.responder, self._pieces = responder, None
        self._widened = True

    def rivals(self, x: Vector, cost: Vector) -> Vector:
        slopes = cost if self.quadratic is None else cost[:-1] + 2 * cost[-1] * (self.quadratic @ x[:-1])
        points = neighbours(self.followers, self.integer, x, slopes)
        return np.array([self.lift(point) for point in points]).reshape(-1, self.size)

    def plain_rays(self) -> Vector:
        """As rows, some directions that every strategy can follow for ever, and which are seen without an LP."""
        return self.responder.twins.rays(self.size) if self.quadratic is None else np.zeros((0, self.size))

    def project(self, optimum: Optimum, cost: Vector) -> Optimum:
        """An optimum over `conditions` as a strategy, without the multipliers."""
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
        x = x[: self._count]
        return x if self.quadratic is None else np.append(x, x @ (self.quadratic @ x))

    def piece_of_response(self, cost: Vector, clock: Clock, rng: np.random.Generator | None = None) -> Polyhedron:
        """A piece that holds a best response, with its integers fixed.

        Where both sides of a pair hold, it takes the one that leaves the followers free to move, or one at random.
        """
        union, optimum = self.conditions, self.minimise(cost, clock)
        gaps = union.gaps(optimum.x, optimum.ray)
        free_side = union.columns[:, 0] < self.size if rng is None else rng.random(len(gaps)) < 0.5
        sides = np.where(gaps.max(axis=1, initial=0.0) <= AT_BOUND, free_side, gaps.argmin(axis=1))
        return union.region.with_bounds(*union.bounds_at(optimum, tuple(sides.tolist())))

    def violation(self, x: Vector) -> str | None:
        return self.constraint_violation(x) or self.follower_violation(x)

    def constraint_violation(self, x: Vector) -> str | None:
        stated = self.stated
        values = x[: self._count] * stated.units
        fault = fractional_violation(values, stated.rule.integer, stated.variables)
        fault = fault or linear_violation(stated.rule, values, stated.variables, stated.rows)
        if fault is None and self.quadratic is not None:
            terms = np.abs(x[:-1]) @ (abs(self.quadratic) @ np.abs(x[:-1]))
            if not abs(x[-1] - self.lift(x)[-1]) <= ROUND_OFF * terms:
                return "it is an average of strategies, not a strategy"
        return fault

    def follower_violation(self, x: Vector) -> str | None:
        """The first follower who could do better. The check uses their programs, not their multipliers."""
        # A certificate asks about the strategy and about the best response, which are mostly the same.
        if self._judged[0] != x.tobytes():
            self._judged = x.tobytes(), self.followers.first_improvable(x)
        name = self._judged[1]
        return None if name is None else f"follower '{name}' does not respond optimally: it gains by a small step"

    def follower_results(self, mixture: Mixture) -> tuple[FollowerResult, ...]:
        points = mixture.points[:, : self._count] * self.stated.units
        values = [dict(zip(self.stated.variables, point, strict=True)) for point in points.tolist()]
        plays = list(zip(mixture.probabilities.tolist(), values, strict=True))
        return tuple(
            FollowerResult(name=name, sense=sense, payoff=math.fsum(chance * value(x) for chance, x in plays) + 0.0)
            for name, sense, value in self.stated.goals
        )

    def relaxation(self) -> Polyhedron:
        region = self.conditions.region
        if self.quadratic is None:
            return region
        products = np.arange(region.size) == self._count
        return region.with_bounds(np.where(products, -np.inf, region.lower), np.where(products, np.inf, region.upper))

    def rounded(self, x: Vector) -> Vector:
        if len(self.conditions.integer):
            x = np.where(self.integer & (np.abs(x - x.round()) <= INTEGRALITY), x.round(), x)
        influence = self.conditions.influence[: self.size]
        for bound in self._round_values:
            x = np.where(np.abs(x - bound) * influence <= AT_BOUND, bound, x)
        if self.quadratic is not None:
            units = np.append(self.stated.units, 1.0)
            tidy = np.array([float(f"{value:.{TIDY_DIGITS}g}") for value in (x * units).tolist()]) / units
            x = self.lift(np.where(np.abs(tidy - x) <= CANCELLED * np.abs(x), tidy, x))
        return x + 0.0

    def precisions(self) -> Vector:
        return np.where(self.integer, 0.0, VERTEX_PRECISION)

    @cached_property
    def _round_values(self) -> tuple[Vector, ...]:
        region = self.followers.region
        return np.zeros(self.size), region.lower, region.upper

    def obstacle(self, *, to_hulls: bool) -> str | None:
        """Why the set has no finite list of pieces, or no polyhedral hull, in words that follow "cannot take"."""
        if to_hulls and self.quadratic is not None:
            return f"the products in the objective of '{self.stated.name}'"
        box = self._boxed().region
        endless = np.flatnonzero(self.integer & np.isinf(box.upper - box.lower)[: self.size])
        if len(endless):
            return f"the unbounded integer '{self.stated.variables[endless[0]]}' of '{self.stated.name}'"
        return None

    def _boxed(self) -> DisjunctiveSet:
        """`conditions` with the bounds that its rows imply for the integers."""
        union = self.conditions
        region, integer = union.region, union.integer
        if np.isfinite(region.upper - region.lower)[integer].all():
            return union
        lowest, highest = implied_bounds(region, Clock(), int(integer.max()) + 1)
        lower, upper = region.lower.copy(), region.upper.copy()
        lower[integer], upper[integer] = (
            np.ceil(lowest[integer] - INTEGRALITY),
            np.floor(highest[integer] + INTEGRALITY),
        )
        return union.over(region.with_bounds(lower, upper))

    @property
    def pieces(self) -> Pieces:
        """The set as a finite union of polyhedra. Raises `UnsupportedError` if it is none."""
        if self._pieces is None:
            if obstacle := self.obstacle(to_hulls=False):
                raise UnsupportedError(f"This algorithm cannot take {obstacle}. Use auto.")
            self._pieces = Pieces(self._boxed(), self.size)
        return self._pieces

    def refinement(self) -> Refinement:
        return super().refinement() if self.obstacle(to_hulls=True) else Branching(self.pieces)

    def decompose(self, x: Vector, clock: Clock) -> Mixture | None:
        return None if self.obstacle(to_hulls=True) else self.pieces.decompose(x, clock)


def leader_sets(sets: Sequence[StrategySet]) -> list[LeaderSet]:
    """The sets of a game that the registry has let through as one among leaders."""
    leaders = [each for each in sets if isinstance(each, LeaderSet)]
    if len(leaders) < len(sets):
        raise UnsupportedError("This algorithm needs Stackelberg leaders. Use cut-and-play.")
    return leaders

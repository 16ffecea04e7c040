"""Convex followers, whose response is stated by their optimality conditions.

Follower f minimises a convex function of its variables y_f, whose gradient is its part of ``c + G x``, under its rows
``A x <= b``. Here x is the whole strategy. With multipliers λ, all answers are optimal exactly if

    c + G x + A_ownᵀλ   is complementary to the bounds of y,   and   0 <= λ ⟂ b − A x >= 0,

where A_own keeps each row's entries in its own follower's variables. That is an LCP with the leader's variables as
parameters.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from zero_engine.errors import GameError
from zero_engine.leaders.followers import LEADER, Followers
from zero_engine.leaders.pieces import HasPieces
from zero_engine.leaders.rivals import neighbours
from zero_engine.leaders.strategies import Watch
from zero_engine.mathopt.arrays import Indices, Vector, assemble, entries, largest
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.quadratic import multipliers_of
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.mathopt.unions.disjunctive_nonconvex import Quadratic
from zero_engine.mathopt.unions.disjunctive_programs import QuadraticMinimiser, UnboundedProduct, minimise_linear
from zero_engine.mathopt.unions.disjunctive_twins import Twins
from zero_engine.mathopt.unions.disjunctive_walk import step
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.judge import VERTEX_PRECISION

_KEPT_ANSWERS = 64

_MANY_PAIRS = 4
"""From this many on, a search takes so many LPs that the optimum over one piece is worth finding first."""
_PAIRS_FOR_A_START = 8
"""From this many on, that optimum also pays as the start of a full search."""


class ConvexResponse(HasPieces):
    """The columns of `conditions` are the strategy, the followers' multipliers, and the slacks of their LCP.

    Each search starts from the solution of the last one.
    """

    def _formulate(self, region: Polyhedron) -> None:
        self._lcp, self._owners = _optimality(self.followers, region)
        union = self._lcp.solution_set()
        # The LCP has the followers' bounds and rows. The leader's own come first in the region, and are added here.
        first = self._lcp.parameters
        union.region.lower[:first] = region.lower[:first]
        union.region.upper[:first] = region.upper[:first]
        own = slice(len(self.leader.constraints))
        lifted = union.region.with_rows(region.matrix[own], region.row_lower[own], region.row_upper[own])
        self.conditions = DisjunctiveSet(lifted, union.columns, union.values, np.flatnonzero(self.integer))
        self.influence = self.conditions.influence[: self.size]
        self.twins = Twins(self.conditions)
        self.has_many_pieces = self.quadratic is None and len(union.columns) >= _MANY_PAIRS
        self._products = None
        if self.quadratic is not None:
            Q = assemble((lifted.size, lifted.size), [entries(self.quadratic)])
            self._products = QuadraticMinimiser(self.conditions, Q, self._duality_gaps())
        self._answers: dict[bytes, Optimum] = {}
        self._latest = INFEASIBLE
        self._sides: Indices | None = None
        self._judged: tuple[bytes, str | None] = b"", None
        self._pieces = None

    def _search(self, cost: Vector, clock: Clock, watch: Watch | None = None) -> Optimum:
        key = np.append(cost + 0.0, self._gap).tobytes()
        if key in self._answers:
            return self._answers[key]
        if self._answers and self._latest.status == "infeasible":
            return self._latest
        if self._products is None or not cost[-1]:
            linear, ray = self.twins.settle(self._linear(cost))
            walks = self.has_many_pieces and len(self.conditions.columns) >= _PAIRS_FOR_A_START
            bracket = Bracket(self._start(linear, ray, clock, walks=walks), watch, self._gap)
            minimise_linear(self.conditions, linear, bracket, clock)
        elif cost[-1] > 0:
            latest = self._latest.x
            known = Optimum("optimal", latest, float(cost @ self.lift(latest))) if self._answers else INFEASIBLE
            bracket = Bracket(known, watch, self._gap)
            try:
                self._products.minimise(self._linear(cost), float(cost[-1]), bracket, clock)
            except UnboundedProduct as fault:
                raise self._missing_bound(fault.column, fault.side) from None
        else:
            raise Stalled("a leader's products can only be minimised as they stand")
        if len(self._answers) == _KEPT_ANSWERS:
            del self._answers[next(iter(self._answers))]
        self._answers[key] = self._latest = bracket.best
        self._sides = None
        return bracket.best

    def good_response(self, cost: Vector, clock: Clock) -> Optimum:
        optimum = self._start(*self.twins.settle(self._linear(cost)), clock) if self.has_many_pieces else INFEASIBLE
        return self.best_response(cost, clock) if optimum.status == "infeasible" else self.project(optimum, cost)

    def _linear(self, cost: Vector) -> Vector:
        """The cost of the variables, over all columns of `conditions`."""
        linear = np.zeros(self.conditions.region.size)
        linear[: len(self.names)] = cost[: len(self.names)]
        return linear

    def _start(self, linear: Vector, ray: Vector | None, clock: Clock, *, walks: bool = True) -> Optimum:
        """The latest solution at a new cost or, if it `walks`, the optimum over a piece that holds that solution."""
        if self._latest.status == "infeasible":
            return self._latest
        latest = self._latest._replace(x=self._latest.x[: len(linear)])
        if ray is not None:
            return Optimum("unbounded", latest.x, -np.inf, ray)
        if not walks:
            return Optimum("optimal", latest.x, float(linear @ latest.x))
        optimum, sides = step(self.conditions, latest, self._sides, linear, clock)
        if optimum.status != "infeasible":
            self._latest = optimum
            self._sides = sides
        return optimum

    def _missing_bound(self, column: int, side: str) -> GameError:
        name = self.names[column]
        cause = f"its objective is not convex, even with its followers' answers put in, and nothing bounds '{name}'"
        place = (*self.followers.place_of(column), side)
        return GameError(f"{cause}. Give '{name}' a finite {side} bound", place, f"player '{self.leader.name}'")

    def follower_violation(self, x: Vector) -> str | None:
        # A certificate asks about the strategy and about the best response, which are mostly the same.
        if self._judged[0] != x.tobytes():
            self._judged = x.tobytes(), self.followers.first_improvable(x)
        name = self._judged[1]
        return None if name is None else f"follower '{name}' does not respond optimally: it gains by a small step"

    def rivals(self, x: Vector, cost: Vector) -> Vector:
        slopes = cost if self.quadratic is None else cost[:-1] + 2 * cost[-1] * (self.quadratic @ x[:-1])
        region = self.followers.region
        rivals = []
        for point in neighbours(self._lcp, region, self.integer, x, slopes)[:, : self.size]:
            rival = self.lift(point)
            if cost @ (rival - x) < 0 and region.contains(point, VERTEX_PRECISION * max(largest(point), 1.0)):
                rivals.append(rival)
        return np.reshape(rivals, (-1, self.size))

    def relaxation(self) -> Polyhedron:
        region = self.conditions.region
        if self.quadratic is None:
            return region
        products = np.arange(region.size) == len(self.names)
        return region.with_bounds(np.where(products, -np.inf, region.lower), np.where(products, np.inf, region.upper))

    def _duality_gaps(self) -> list[Quadratic]:
        """For each follower, the sum of the products of its pairs, over the columns of `conditions`.

        With ``w = s⁺ − s⁻``, ``(z − l)s⁺ + (u − z)s⁻`` is ``z·w − l·s⁺ + u·s⁻``. In ``z·w``, the products of
        multipliers and the follower's own variables cancel.
        """
        lcp = self._lcp
        first = lcp.parameters
        at_lower, at_upper = lcp.slack_columns()
        size = first + lcp.size + len(at_lower) + len(at_upper)
        rows, columns, values = entries(sparse.hstack([lcp.N, lcp.M], format="csr"))
        gaps = []
        for follower in range(len(self.leader.followers)):
            mine = (self._owners == follower) & (lcp.lower < lcp.upper)
            slacks = -lcp.lower[at_lower] * mine[at_lower], lcp.upper[at_upper] * mine[at_upper]
            linear = np.concatenate([np.zeros(first), lcp.q * mine, *slacks])
            left, right, halves = first + rows[mine[rows]], columns[mine[rows]], values[mine[rows]] / 2
            gaps.append(Quadratic(linear, assemble((size, size), [(left, right, halves), (right, left, halves)])))
        return gaps


def _optimality(followers: Followers, region: Polyhedron) -> tuple[LCP, Indices]:
    """The followers' LCP, and the owner of each entry of its z. That begins with the columns after the leader's."""
    following = np.flatnonzero(followers.column_owners != LEADER)
    first = int(following[0]) if len(following) else region.size
    theirs = followers.row_owners != LEADER
    sides = np.where(theirs, region.row_lower, -np.inf), np.where(theirs, region.row_upper, np.inf)
    multipliers = multipliers_of(Polyhedron(region.matrix, *sides))
    owners = np.concatenate([followers.column_owners, followers.row_owners[multipliers.rows]])
    blocks = [entries(followers.G)]
    if len(multipliers.rows):
        rows, columns, values = entries(region.matrix[multipliers.rows])
        values, rows = values * multipliers.signs[rows], region.size + rows
        own = owners[rows] == owners[columns]
        blocks += [(columns[own], rows[own], values[own]), (rows, columns, -values)]
    rows, columns, values = (np.concatenate(side) for side in zip(*blocks, strict=True))
    size, given = len(owners) - first, columns < first
    lcp = LCP(
        assemble((size, size), [(rows[~given] - first, columns[~given] - first, values[~given])]),
        np.concatenate([followers.c[first:], multipliers.limits]),
        np.concatenate([region.lower[first:], np.where(multipliers.free, -np.inf, 0.0)]),
        np.concatenate([region.upper[first:], np.full(len(multipliers.rows), np.inf)]),
        assemble((size, first), [(rows[given] - first, columns[given], values[given])]),
    )
    return lcp, owners[first:]

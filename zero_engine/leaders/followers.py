"""The followers of one leader: their optimality conditions, and a check of their answers that does not use them.

Follower f minimises a convex function of its variables y_f, whose gradient is its part of ``c + G x``, under its rows
``A x <= b``. Here x is the whole strategy. With multipliers λ, all answers are optimal exactly if

    c + G x + A_ownᵀλ   is complementary to the bounds of y,   and   0 <= λ ⟂ b − A x >= 0,

where A_own keeps each row's entries in its own follower's variables. That is an LCP with the leader's variables as
parameters.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Indices, Sparse, Vector, assemble, entries
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.quadratic import multipliers_of
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.mathopt.unions.disjunctive_nonconvex import Quadratic
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import FEASIBILITY, ROUND_OFF

LEADER = -1
"""The owner of a column or a row that is no follower's."""


class Followers:
    """The followers in a `region` that holds everybody's bounds and rows. The leader's own columns come first.

    `c` and `G` have a row for each column of the region, which is zero for the leader's.
    """

    def __init__(
        self,
        names: Sequence[str],
        region: Polyhedron,
        column_owners: Indices,
        row_owners: Indices,
        c: Vector,
        G: Sparse,
    ) -> None:
        self.names, self.region = names, region
        self._column_owners, self._row_owners = column_owners, row_owners
        self._c, self._G = c, G
        following = np.flatnonzero(column_owners != LEADER)
        self._first = int(following[0]) if len(following) else region.size

    def __len__(self) -> int:
        return len(self.names)

    def over(self, region: Polyhedron) -> Followers:
        """The same followers under other bounds and sides."""
        return Followers(self.names, region, self._column_owners, self._row_owners, self._c, self._G)

    def conditions(self, integer: Indices) -> DisjunctiveSet:
        """The leader's strategies. The columns are the strategy, the multipliers, and the slacks of the LCP."""
        region, first = self.region, self._first
        union = self._lcp[0].solution_set(Polyhedron.box(region.lower[:first], region.upper[:first]))
        own = self._row_owners == LEADER
        lifted = union.region.with_rows(region.matrix[own], region.row_lower[own], region.row_upper[own])
        return DisjunctiveSet(lifted, union.columns, union.values, integer)

    @cached_property
    def _lcp(self) -> tuple[LCP, Indices]:
        """The LCP, and the owner of each entry of its z."""
        region, first = self.region, self._first
        theirs = self._row_owners != LEADER
        sides = np.where(theirs, region.row_lower, -np.inf), np.where(theirs, region.row_upper, np.inf)
        multipliers = multipliers_of(Polyhedron(region.matrix, *sides))
        owners = np.concatenate([self._column_owners, self._row_owners[multipliers.rows]])
        blocks = [entries(self._G)]
        if len(multipliers.rows):
            rows, columns, values = entries(region.matrix[multipliers.rows])
            values, rows = values * multipliers.signs[rows], region.size + rows
            own = owners[rows] == owners[columns]
            blocks += [(columns[own], rows[own], values[own]), (rows, columns, -values)]
        rows, columns, values = (np.concatenate(side) for side in zip(*blocks, strict=True))
        size, given = len(owners) - first, columns < first
        lcp = LCP(
            assemble((size, size), [(rows[~given] - first, columns[~given] - first, values[~given])]),
            np.concatenate([self._c[first:], multipliers.limits]),
            np.concatenate([region.lower[first:], np.where(multipliers.free, -np.inf, 0.0)]),
            np.concatenate([region.upper[first:], np.full(len(multipliers.rows), np.inf)]),
            assemble((size, first), [(rows[given] - first, columns[given], values[given])]),
        )
        return lcp, owners[first:]

    @property
    def lcp(self) -> LCP:
        """The followers' equilibrium. Its parameters are the leader's columns, and its z begins with the others."""
        return self._lcp[0]

    def duality_gaps(self) -> list[Quadratic]:
        """For each follower, the sum of the products of its pairs, over the columns of `conditions`.

        With ``w = s⁺ − s⁻``, ``(z − l)s⁺ + (u − z)s⁻`` is ``z·w − l·s⁺ + u·s⁻``. In ``z·w``, the products of
        multipliers and the follower's own variables cancel.
        """
        (lcp, owners), first = self._lcp, self._first
        at_lower, at_upper = lcp.slack_columns()
        size = first + lcp.size + len(at_lower) + len(at_upper)
        rows, columns, values = entries(sparse.hstack([lcp.N, lcp.M], format="csr"))
        gaps = []
        for follower in range(len(self)):
            mine = (owners == follower) & (lcp.lower < lcp.upper)
            slacks = -lcp.lower[at_lower] * mine[at_lower], lcp.upper[at_upper] * mine[at_upper]
            linear = np.concatenate([np.zeros(first), lcp.q * mine, *slacks])
            left, right, halves = first + rows[mine[rows]], columns[mine[rows]], values[mine[rows]] / 2
            gaps.append(Quadratic(linear, assemble((size, size), [(left, right, halves), (right, left, halves)])))
        return gaps

    def first_improvable(self, x: Vector) -> str | None:
        """The name of the first follower with a feasible direction of descent. By convexity, the others are optimal."""
        region = self.region
        rows, columns, values = entries(self._G)
        terms = values * x[columns]
        gradient = self._c + np.bincount(rows, terms, region.size)
        # Each variable has its own round-off, so that a penalty on one hides no gain on another.
        noise = ROUND_OFF * (np.abs(self._c) + np.bincount(rows, np.abs(terms), region.size))
        near = FEASIBILITY + ROUND_OFF * np.abs(x)
        costs = np.array([noise + gradient, noise - gradient])
        room = np.array([x < region.upper - near, x > region.lower + near], dtype=float)
        for follower, name in enumerate(self.names):
            mine = self._column_owners == follower
            gain = -float((np.minimum(costs[:, mine], 0.0) * room[:, mine]).sum())
            allowed = FEASIBILITY * self._units[mine].min(initial=1.0)
            if gain > allowed and (self._row_owners == follower).any():
                gain = self._gain_within_rows(follower, x, costs[:, mine].ravel(), room[:, mine].ravel())
            if gain > allowed:
                return name
        return None

    @cached_property
    def _units(self) -> Vector:
        """The largest coefficient in each entry of the gradient, or 1 if it has none."""
        rows, _, values = entries(self._G)
        units = np.abs(self._c)
        np.maximum.at(units, rows, np.abs(values))
        return np.where(units > 0, units, 1.0)

    def _gain_within_rows(self, follower: int, x: Vector, costs: Vector, room: Vector) -> float:
        """The largest gain of a step up or down, by at most 1 in each variable, that keeps the active rows."""
        region, own = self.region, self._row_owners == follower
        matrix = region.matrix[own]
        activity, near = matrix @ x, FEASIBILITY + ROUND_OFF * (abs(matrix) @ np.abs(x))
        row_lower = np.where(activity <= region.row_lower[own] + near, 0.0, -np.inf)
        row_upper = np.where(activity >= region.row_upper[own] - near, 0.0, np.inf)
        moves = matrix[:, self._column_owners == follower]
        steps = Polyhedron(sparse.hstack([moves, -moves], format="csr"), row_lower, row_upper, 0.0, room)
        return -LinearProgram(steps, costs).solve(Clock()).value

"""The programs of one leader's followers, and a check of their answers that uses no multipliers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from zero_engine.errors import Place
from zero_engine.mathopt.arrays import Indices, Sparse, Vector, entries
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import FEASIBILITY, ROUND_OFF

LEADER = -1
"""The owner of a column or a row that is no follower's."""


@dataclass
class Followers:
    """The followers of the leader `at`, whose columns come first in the `region` of everybody's bounds and rows.

    ``c + G x`` has each follower's gradient in its own columns, with its cost multiplied by `money`.
    """

    at: Place
    names: Sequence[str]
    region: Polyhedron
    column_owners: Indices
    row_owners: Indices
    c: Vector
    G: Sparse
    money: Vector

    def place_of(self, column: int) -> Place:
        """Where the game states a variable."""
        owner = int(self.column_owners[column])
        home = self.at if owner == LEADER else (*self.at, "followers", owner)
        return (*home, "variables", int(np.count_nonzero(self.column_owners[:column] == owner)))

    def first_improvable(self, x: Vector) -> str | None:
        """The name of the first follower with a feasible direction of descent. By convexity, the others are optimal."""
        region = self.region
        rows, columns, values = entries(self.G)
        gradient = self.c + self.G @ x
        # Each variable has its own round-off, so that a penalty on one hides no gain on another.
        noise = ROUND_OFF * (np.abs(self.c) + np.bincount(rows, np.abs(values * x[columns]), region.size))
        near = FEASIBILITY + ROUND_OFF * np.abs(x)
        costs = np.array([noise + gradient, noise - gradient])
        room = np.array([x < region.upper - near, x > region.lower + near], dtype=float)
        for follower, name in enumerate(self.names):
            mine = self.column_owners == follower
            gain = -float((np.minimum(costs[:, mine], 0.0) * room[:, mine]).sum())
            allowed = FEASIBILITY * self._units[mine].min(initial=1.0)
            if gain > allowed and (self.row_owners == follower).any():
                gain = self._gain_within_rows(follower, x, costs[:, mine].ravel(), room[:, mine].ravel())
            if gain > allowed:
                return name
        return None

    @cached_property
    def _units(self) -> Vector:
        """The largest coefficient in each entry of the gradient, or 1 if it has none."""
        rows, _, values = entries(self.G)
        units = np.abs(self.c)
        np.maximum.at(units, rows, np.abs(values))
        return np.where(units > 0, units, 1.0)

    def _gain_within_rows(self, follower: int, x: Vector, costs: Vector, room: Vector) -> float:
        """The largest gain of a step up or down, by at most 1 in each variable, that keeps the active rows."""
        region, own = self.region, self.row_owners == follower
        matrix = region.matrix[own]
        activity, near = matrix @ x, FEASIBILITY + ROUND_OFF * (abs(matrix) @ np.abs(x))
        row_lower = np.where(activity <= region.row_lower[own] + near, 0.0, -np.inf)
        row_upper = np.where(activity >= region.row_upper[own] - near, 0.0, np.inf)
        moves = matrix[:, self.column_owners == follower]
        steps = Polyhedron(sparse.hstack([moves, -moves], format="csr"), row_lower, row_upper, 0.0, room)
        return -LinearProgram(steps, costs).solve(Clock()).value

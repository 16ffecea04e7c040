"""The Karush-Kuhn-Tucker conditions of the players' continuous variables.

Rows are linear, so at every exact equilibrium, convex or not, each continuous variable has

    marginal cost + Σ multiplier·coefficient = 0,

with a multiplier >= 0 for each player and each side that binds it, which is 0 unless the side is tight. A *pattern*
says which sides are tight. With the integers fixed, the points of one pattern form a polyhedron, usually a point.
"""

from __future__ import annotations

from typing import Literal

import numpy as np
from scipy import sparse

from zero_engine.algorithms.zero_regrets.continuous.slices import Slice, extended
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.joint.game import JointGame, sparse_row
from zero_engine.algorithms.zero_regrets.relaxation.lifting import Lifting
from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, assemble, entries, largest
from zero_engine.mathopt.cancelling import net_sums
from zero_engine.mathopt.polyhedron import Polyhedron, Row
from zero_engine.tolerances import pure as tolerances

Finding = Literal["empty", "decided", "undecided"]

_SAMPLES = 8


class Stationarity:
    """The conditions in a box. A pattern has an entry for each of the `optional` sides: True if it is tight."""

    def __init__(self, joint: JointGame, box: Box) -> None:
        self._joint, self._box = joint, box
        sides = joint.sides
        self._free = free = np.flatnonzero(box.open & ~joint.integer)
        self._room = joint.room(box)
        rows, columns, values = entries(sides.matrix)
        most = np.maximum(values * box.lower[columns], values * box.upper[columns])
        reachable = np.bincount(rows, most, len(sides.limits)) >= sides.limits - self._room
        rows, columns, values = entries(sides.matrix[:, free])
        players = joint.game.owner[free[columns]]
        kept = reachable[rows] & sides.binds[rows, players]
        pairs, multipliers = np.unique(rows[kept] * len(joint.players) + players[kept], return_inverse=True)
        self._side_of: Indices = pairs // len(joint.players)
        self._weights: Sparse = assemble((len(free), len(pairs)), [(columns[kept], multipliers, values[kept])])
        self.optional: Indices = np.unique(self._side_of[~sides.equation[self._side_of]])

    @property
    def has_one_solution(self) -> bool:
        """Whether the game in these variables is strictly monotone and shares no row, so one point at most fits."""
        if self._joint.sides.shared[self._side_of].any():
            return False
        spans = (self._box.upper - self._box.lower)[self._free]
        slopes = self._joint.slopes[self._free][:, self._free].toarray() * spans * spans[:, None]
        return bool(np.linalg.eigvalsh(slopes + slopes.T)[0] > tolerances.VISIBLE * largest(slopes))

    def add_to(self, lifting: Lifting) -> Indices:
        """Add the conditions, and return a binary column for each optional side, which is 1 only where it is tight."""
        joint, free = self._joint, self._free
        multipliers = np.array([lifting.column(np.inf, False) for _ in self._side_of], dtype=np.intp)
        slopes, constants = joint.slopes[free], joint.payoffs.linear[free]
        # A multiplier's unit is the most that it takes to balance one marginal cost.
        sizes = np.abs(constants) + abs(slopes) @ self._box.reach
        rows, columns, values = entries(self._weights)
        units = np.zeros(len(multipliers))
        np.maximum.at(units, columns, sizes[rows] / np.abs(values))
        units[units == 0] = 1.0
        for index, constant in enumerate(constants.tolist()):
            mine = rows == index
            variables, coefficients = sparse_row(slopes, index)
            for sign in (1.0, -1.0):
                row = lifting.offset(Row(variables, sign * coefficients, -sign * constant))
                weights = np.append(row.values, sign * values[mine] * units[columns[mine]])
                lifting.require(Row(np.append(row.columns, multipliers[columns[mine]]), weights, row.limit))
        return np.array([self._pattern_column(lifting, side, multipliers) for side in self.optional], dtype=np.intp)

    def _pattern_column(self, lifting: Lifting, side: int, multipliers: Indices) -> int:
        columns, values, limit = self._joint.sides.row(side, -self._room[side])
        tight, loose = lifting.event(lifting.offset(Row(columns, -values, -limit))), lifting.column()
        lifting.row([tight, loose], 1.0, 1.0, 1.0)
        lifting.exclusive += [(multiplier, loose) for multiplier in multipliers[self._side_of == side].tolist()]
        return tight

    def polyhedron(self, slice_: Slice, pattern: Mask) -> Polyhedron:
        """The points of a pattern, followed by their multipliers."""
        joint, tight = self._joint, self.optional[pattern]
        used = np.flatnonzero(~np.isin(self._side_of, self.optional[~pattern]))
        region = extended(slice_.region, len(used))
        region = region.with_sides(np.where(np.isin(slice_.sides, tight), region.row_upper, -np.inf), region.row_upper)
        slopes = joint.slopes[self._free]
        targets = -net_sums(slopes, slice_.origin, joint.payoffs.linear[self._free])
        balance = sparse.hstack([slopes[:, self._free], self._weights[:, used]], format="csr")
        return region.with_rows(balance, targets, targets)


def search_pattern(goal: Goal, slice_: Slice, region: Polyhedron) -> Finding:
    """Give the goal what it wants of a pattern's polyhedron.

    Convex continuous players are content at all of its points. Others may deviate from a part of it, and then the
    pattern may stay undecided.
    """
    direction = slice_.direction(goal.search.rng)
    first = slice_.least(region, direction)
    if first is None:
        return "empty"
    last = slice_.least(region, -direction)
    x, other = slice_.profile(first), slice_.profile(first if last is None else last)
    if not slice_.differ(x, other):
        if goal.improves(x) and (deviations := goal.examine(x)):
            polished = slice_.polished(x, deviations)
            if polished is not x:
                _serves(goal, polished)
        return "decided"
    samples = [x + (other - x) * (k + 1) / _SAMPLES for k in range(_SAMPLES - 1)]
    samples = [samples.pop(len(samples) // 2), *samples, x, other]
    if goal.name == "all":
        equilibria = [sample for sample in [x, *samples[1:-2], other] if not goal.deviations(sample)]
        if len(equilibria) > 1 and not goal.deviations((equilibria[0] + equilibria[-1]) / 2):
            raise slice_.continuum(equilibria[0], equilibria[-1])
        return "undecided"
    if goal.name != "any" and goal.cost is not None:
        optimum = slice_.cheapest(goal.cost.form, region)
        if optimum is not None and _serves(goal, optimum):
            return "decided"
    for sample in samples:
        if _serves(goal, sample) and goal.finished:
            return "decided"
    return "undecided"


def _serves(goal: Goal, x: Vector) -> bool:
    """Whether a profile is an equilibrium, or no better than one that is known."""
    return not goal.improves(x) or not goal.examine(x)

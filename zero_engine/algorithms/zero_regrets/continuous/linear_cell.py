"""The equilibria with given integers, where the rest of the game is linear.

Each deviation's gain is then linear in the continuous variables, so these equilibria form a polytope whose rows are
generated from best responses. Each player has a column r_i that bounds its gains, and a last column bounds all
``r_i / weight_i``. That one is minimised first. If it is within the tolerance, the r_i are held where they are, which
is 0 if there is an exact equilibrium, and the goal's cost is minimised.
"""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.continuous.slices import Slice, extended
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.joint.game import Deviation
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.cancelling import net_sums
from zero_engine.runs.clock import Stalled
from zero_engine.tolerances import judge
from zero_engine.tolerances import pure as tolerances


class LinearCell:
    """One search of a slice."""

    def __init__(self, goal: Goal, slice_: Slice) -> None:
        self._goal, self._slice, self._joint = goal, slice_, goal.joint
        self._weights = goal.allowed if goal.weights is None else goal.weights
        count, players = len(slice_.free), len(self._weights)
        self._regrets = slice(count, count + players)
        shares = np.hstack([np.zeros((players, count)), np.eye(players), -self._weights[:, None] / self._weights.max()])
        self._region = extended(slice_.region, players + 1).with_rows(shares, row_upper=0.0)
        self._known: dict[tuple[int, bytes], Deviation] = {}

    def search(self) -> None:
        """Give the goal what it wants of this slice."""
        goal = self._goal
        if not goal.strategic:
            self._optimise(None)
            return
        point = self._least_regret()
        if point is None:
            return
        x = self._slice.profile(point)
        if goal.name == "closest":
            goal.examine(x)
        elif goal.deviations(x):
            if point[-1] < tolerances.INSIDE_TOLERANCE * self._weights.max():
                raise Stalled(f"round-off hides a profitable deviation from a linear program. {self._joint.trouble()}")
        elif goal.name in ("best", "worst"):
            self._optimise(point)
        else:
            goal.examine(x)
            if goal.name == "all":
                self._require_isolated(point)

    def _least_regret(self) -> Vector | None:
        """The point of the least largest regret, or None if even that is of no interest."""
        cost = np.zeros(self._region.size)
        cost[-1] = 1.0
        goal = self._goal
        most = goal.wanted if goal.name == "closest" else 1.0
        point = self._minimise(cost, most * self._weights.max())
        if point is None or point[-1] == 0 or goal.name == "closest":
            return point
        self._limit(slice(-1, None), point[-1])
        cost[-1], cost[self._regrets] = 0.0, self._weights.max() / self._weights
        tidier = self._minimise(cost)
        return point if tidier is None else tidier

    def _optimise(self, start: Vector | None) -> None:
        goal, slice_ = self._goal, self._slice
        assert goal.cost is not None
        if start is not None:
            self._hold(start)
        point = self._minimise(goal.cost.form.gradient(slice_.origin)[slice_.free])
        if (start is not None) if point is None else goal.examine(slice_.profile(point)):
            raise Stalled(f"round-off hides which of some equilibria is the {goal.name}. {self._joint.trouble()}")

    def _hold(self, point: Vector) -> None:
        """Keep the regrets as small as they are, unless the user has asked for a wider tolerance."""
        self._limit(self._regrets, point[self._regrets])
        if self._goal.search.options.tolerance > judge.DEFAULT_REGRET and self._goal.name != "all":
            self._limit(self._regrets, np.maximum(point[self._regrets], tolerances.INSIDE_TOLERANCE * self._weights))
        self._limit(slice(-1, None), np.inf)

    def _require_isolated(self, point: Vector) -> None:
        slice_, search = self._slice, self._goal.search
        self._hold(point)
        direction = slice_.direction(search.rng)
        ends = [self._minimise(sign * direction) for sign in (1, -1)]
        x, other = (slice_.profile(point if end is None else end) for end in ends)
        if slice_.differ(x, other):
            if self._goal.deviations((x + other) / 2):
                raise Stalled(f"round-off hides whether an equilibrium is isolated. {self._joint.trouble()}")
            raise slice_.continuum(x, other)

    def _limit(self, columns: slice, limits: Vector | float) -> None:
        upper = self._region.upper.copy()
        upper[columns] = np.maximum(limits, 0.0)
        self._region = self._region.with_bounds(self._region.lower, upper)

    def _minimise(self, cost: Vector, most: float = np.inf) -> Vector | None:
        """An optimum under all deviations, or None if there is none with the last column at or below `most`."""
        joint, search = self._joint, self._goal.search
        while True:
            point = self._slice.least(self._region, cost)
            if point is None or not self._goal.strategic:
                return point
            x = self._slice.profile(point)
            noise = max(joint.noise(player, np.abs(x)) / self._weights[player] for player in joint.players)
            if point[-1] > most + noise * self._weights.max():
                polished = self._slice.polished(x, self._known.values())
                if polished is not x and joint.rule.holds(polished):
                    self._goal.examine(polished)
                return None
            standing = search.standing(joint.complete(x))
            gainers = np.flatnonzero(standing.regrets > point[self._regrets]).tolist()
            added = [self._add(Deviation(player, standing.responses[player].x)) for player in gainers]
            if not any(added):
                return point

    def _add(self, deviation: Deviation) -> bool:
        """Add a deviation's row, unless it is there. There are finitely many, as best responses are vertices."""
        if deviation.key in self._known:
            return False
        self._known[deviation.key] = deviation
        gain, slopes = self._joint.gain(deviation, self._slice.origin, net_sums)
        row = np.zeros(self._region.size)
        row[: len(self._slice.free)] = slopes[self._slice.free]
        row[self._regrets.start + deviation.player] = -1.0
        self._region = self._region.with_rows(row, row_upper=-gain)
        return True

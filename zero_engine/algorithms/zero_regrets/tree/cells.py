"""The two kinds of tree, which differ in what a cell is: values of the integers, or a pattern of tight rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from zero_engine.algorithms.zero_regrets.continuous.slices import Slice
from zero_engine.algorithms.zero_regrets.continuous.stationarity import search_pattern
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.joint.game import Deviation
from zero_engine.algorithms.zero_regrets.monitor import Monitor
from zero_engine.algorithms.zero_regrets.relaxation.blocking import with_room
from zero_engine.algorithms.zero_regrets.relaxation.scaling import IMPOSSIBLE
from zero_engine.algorithms.zero_regrets.tree.base import Tree, cell_key
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.polyhedron import Row
from zero_engine.runs.clock import Stalled

_ROUNDS_IN_A_CELL = 6
"""Inequalities that leave the LP in the same cell this often are slower than a search of the cell."""


class IntegerTree(Tree):
    """A cell is one profile, or with continuous or wide variables a smaller box, which goes to `search_cell`."""

    def __init__(self, goal: Goal, box: Box, exact: bool, monitor: Monitor, search_cell: Callable[[Box], None]) -> None:
        super().__init__(goal, box, exact, monitor)
        self._search_cell = search_cell
        self._rounds = Counter[bytes]()

    def enforce(self, z: Vector) -> Sequence[Row]:
        is_range = self._program.lifting.wide | ~self._goal.joint.integer
        return self._at_box(z) if is_range[self._box.open].any() else self._at_profile(z)

    def _at_profile(self, z: Vector) -> Sequence[Row]:
        goal, lifting = self._goal, self._program.lifting
        x = lifting.profile(z)
        for row in goal.joint.rule.missed_rows(x):
            return self._exclude(lifting.bits(goal.joint.region.matrix[[row]].indices.tolist()), z)
        if goal.cost is not None and not goal.improves(x):
            return self._exclude(lifting.bits(goal.cost.form.variables.tolist()), z)
        return self._refuting(goal.examine(x), z) or self._exclude(self._bits, z)

    def _at_box(self, z: Vector) -> Sequence[Row]:
        lifting = self._program.lifting
        key = cell_key(self._bits, z)
        self._rounds[key] += 1
        if self._rounds[key] <= _ROUNDS_IN_A_CELL:
            rows = self._refuting(self._goal.deviations(lifting.profile(z)), z)
            if rows:
                return rows
        if key not in self._excluded:
            self._search_cell(lifting.cell(z))
        return self._exclude(self._bits, z)


class ContinuousTree(Tree):
    """For a box whose integers are all fixed. With `exact`, a cell is a pattern of the optimality conditions."""

    def __init__(self, goal: Goal, box: Box, exact: bool, monitor: Monitor, slice_: Slice) -> None:
        super().__init__(goal, box, exact, monitor)
        self._slice = slice_
        self._by_pattern = self._stationarity is not None
        self._undecided: list[bytes] = []

    def run(self) -> None:
        """Search the box. Patterns that stay undecided are searched again, by spatial branching."""
        self.search(nonlinear=not self._by_pattern)
        if self._undecided:
            for key in self._undecided:
                del self._excluded[key]
            self._by_pattern = False
            self.search(strict=True)

    def enforce(self, z: Vector) -> Sequence[Row]:
        goal, slice_, stationarity = self._goal, self._slice, self._stationarity
        x = self._program.lifting.profile(z)
        if stationarity is None:
            point = x if goal.joint.rule.holds(x) else slice_.nearest(x, slice_.region)
            return [IMPOSSIBLE] if point is None else self._at_point(point, z)
        key = cell_key(self._pattern, z)
        region = stationarity.polyhedron(slice_, z[self._pattern] > 0.5)
        if not self._by_pattern:
            if (point := slice_.nearest(x, region)) is not None:
                return self._at_point(point, z)
        elif key not in self._excluded:
            finding = search_pattern(goal, slice_, region)
            if finding == "undecided" and goal.name != "any":
                self._undecided.append(key)
            if finding == "decided" and stationarity.has_one_solution:
                return [IMPOSSIBLE]
        return self._exclude(self._pattern, z)

    def _at_point(self, x: Vector, z: Vector) -> Sequence[Row]:
        """x is the point z moved on to the exact rows. It has no bits, so the inequalities must do all the work."""
        goal, objective = self._goal, self._objective
        deviations = goal.examine(x) if goal.improves(x) else []
        rows = self._refuting([each for each in deviations if not self._program.missing(each)], z)
        rows = rows or self._refuting(self._with_room(x, z, deviations), z)
        if rows or self._needs_restart or goal.finished:
            return rows
        gap = 2 * (goal.incumbent - objective.at(z))
        if goal.name not in ("any", "all") and goal.accept_gap(gap, objective.smallest):
            return []
        if goal.name == "all" and not deviations:
            raise Stalled("round-off hides whether an equilibrium is isolated. Ask for the best one instead")
        if goal.joint.sides.shared.any():
            raise Stalled(
                "it cannot be proved where a shared constraint on continuous variables blocks a deviation. Make these "
                "variables integer, or ask for one pure equilibrium"
            )
        raise Stalled(f"some regrets are too near the limit for the LP to tell. {goal.joint.trouble()}")

    def _with_room(self, x: Vector, z: Vector, deviations: list[Deviation]) -> list[Deviation]:
        """The deviations that gain too much at the point, kept clear of shared rows."""
        joint, clock = self._goal.joint, self._goal.search.clock
        allowed = self._program.allowed_at(z)
        gainful = (each for each in deviations if joint.gain(each, x)[0] > allowed[each.player])
        return [with_room(joint, self._box, x, each, allowed[each.player], clock) for each in gainful]

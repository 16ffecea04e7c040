"""A box of the game as a relaxation for SCIP, with what holds at every profile of interest from the start."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.joint.game import Deviation
from zero_engine.algorithms.zero_regrets.relaxation.blocking import Block, neighbour_inequalities, shared_blocks
from zero_engine.algorithms.zero_regrets.relaxation.lifting import Lifting
from zero_engine.algorithms.zero_regrets.relaxation.scaling import Objective
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.polyhedron import Row


class Program:
    """Columns and rows may be added through `lifting` until `objective` is called. If `strict`, no gain is allowed."""

    def __init__(self, goal: Goal, box: Box, strict: bool = False) -> None:
        joint, clock = goal.joint, goal.search.clock
        self._goal, self._joint, self._box = goal, joint, box
        self._allowed = goal.allowed * (not strict)
        self.lifting = lifting = Lifting(box, joint.integer, joint.payoffs, clock)
        for side, room in enumerate(joint.room(box).tolist()):
            clock.check()
            lifting.require(lifting.offset(joint.sides.row(side, room)))
        self._products = [lifting.products(form) for form in joint.own]
        self._imposed = [] if goal.cost is None else [lifting.products(goal.cost.imposed)]
        self._events: dict[tuple[int, int, float], int] = {}
        self.ceiling = 0.0
        """For a goal that minimises r, the value of r at which its column is 1. Other goals hold that column at 0."""
        self._regret_weights = np.zeros(len(joint.players))
        if goal.weights is not None:
            largest_gain = 2 * max(form.size(joint.box.reach) for form in joint.own)
            self.ceiling = goal.wanted if np.isfinite(goal.wanted) else largest_gain
            self._regret_weights = goal.weights * self.ceiling
        self._regret = lifting.column(0.0) if goal.weights is None else lifting.column(integer=False)
        if goal.strategic:
            for row, blocks in neighbour_inequalities(joint, box, self._allowed + self._regret_weights):
                clock.check()
                self._add_events(blocks)
                lifting.require(self._excused(lifting.offset(row), blocks))

    def allowed_at(self, z: Vector) -> Vector:
        """What the inequalities let a deviation of each player gain at a point."""
        return self._allowed + self._regret_weights * z[self._regret]

    def objective(self) -> Objective:
        """What the goal minimises: the regret r, a cost, or nothing."""
        lifting, cost = self.lifting, self._goal.cost
        values = np.zeros(lifting.size)
        constant = size = 0.0
        values[self._regret] = self.ceiling
        if cost is not None:
            corner = self._box.lower
            parts = [*self._imposed, *(self._products[player] for player in cost.players)]
            values[: len(corner)] = cost.form.gradient(corner) * lifting.units
            values += cost.sign * sum(part.dense(lifting.size) for part in parts)
            constant = cost.form.value(corner) + cost.sign * sum(part.constant for part in parts)
            size = cost.form.size(self._box.reach)
        return Objective(values, constant, lifting.upper, lifting.integer, size, self._goal.wanted)

    def missing(self, deviation: Deviation) -> list[Block]:
        """The blocks of a deviation for which there is no column yet."""
        return [block for block in shared_blocks(self._joint, self._box, deviation) if block.key not in self._events]

    def require(self, deviation: Deviation) -> None:
        """Add a deviation's inequality, with the columns that it needs."""
        self._add_events(self.missing(deviation))
        self.lifting.require(self.inequality(deviation))

    def inequality(self, deviation: Deviation) -> Row:
        """The deviation gains no more than is allowed, or a shared row blocks it. Nothing may be `missing`."""
        joint, box, lifting = self._joint, self._box, self.lifting
        products = self._products[deviation.player]
        gain, gradient = joint.gain(deviation, box.lower)
        values = products.dense(lifting.size)
        values[: len(gradient)] += gradient * lifting.units
        values[self._regret] = -self._regret_weights[deviation.player]
        columns = np.flatnonzero(values)
        noise = joint.noise(deviation.player, np.maximum(box.reach, np.abs(joint.switched(box.lower, deviation))))
        limit = noise - gain - products.constant + self._allowed[deviation.player]
        return self._excused(Row(columns, values[columns], limit), shared_blocks(joint, box, deviation))

    def _add_events(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            if block.key not in self._events:
                self._events[block.key] = self.lifting.event(self.lifting.offset(block.row))

    def _excused(self, row: Row, blocks: Sequence[Block]) -> Row:
        """A row that holds where this one does, and wherever one of the blocks occurs."""
        if not blocks:
            return row
        excess = self.lifting.excess(row)
        events = np.unique([self._events[block.key] for block in blocks])
        return Row(np.append(row.columns, events), np.append(row.values, np.full(len(events), -excess)), row.limit)

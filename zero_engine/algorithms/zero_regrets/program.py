"""A box of the game as a relaxation for SCIP, with what holds at every profile of interest from the start."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.algorithms.zero_regrets.blocking import Block, shared_blocks
from zero_engine.algorithms.zero_regrets.boxes import Box
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.joint import Deviation
from zero_engine.algorithms.zero_regrets.knapsack_rules import KnapsackRules
from zero_engine.algorithms.zero_regrets.lifting import Lifting, Terms
from zero_engine.algorithms.zero_regrets.neighbours import neighbour_inequalities
from zero_engine.algorithms.zero_regrets.objective import Objective
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.integer.branch_and_cut import Row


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
        self._imposed = None if goal.cost is None else lifting.products(goal.cost.imposed)
        self._events: dict[tuple[int, int, float], int] = {}
        self.ceiling = 0.0
        """For a goal that minimises r, the value of r at which its column is 1."""
        if goal.weights is not None:
            largest_gain = 2 * max(form.size(joint.box.reach) for form in joint.own)
            self.ceiling = goal.wanted if np.isfinite(goal.wanted) else largest_gain
            self._regret = lifting.column(integer=False)
        self.rules: list[KnapsackRules | None] = [None] * len(joint.players)
        if goal.strategic:
            self._restrict()

    def most_gain(self) -> Vector:
        """What a deviation of each player may gain at a profile of interest."""
        goal = self._goal
        return self._allowed if goal.weights is None else self._allowed + goal.weights * min(self.ceiling, goal.wanted)

    def allowed_at(self, z: Vector) -> Vector:
        """What the inequalities let a deviation of each player gain at a point."""
        weights = self._goal.weights
        return self._allowed if weights is None else self._allowed + weights * self.ceiling * z[self._regret]

    def _restrict(self) -> None:
        joint, lifting, allowed = self._joint, self.lifting, self.most_gain()
        for player in joint.players:
            rules = self.rules[player] = KnapsackRules.detect(joint, lifting, player, allowed[player])
            if rules is not None:
                rules.restrict(lifting)
        for row, blocks in neighbour_inequalities(joint, self._box, allowed):
            self._goal.search.clock.check()
            self._add_events(blocks)
            lifting.require(self._excused(lifting.offset(row), blocks))

    def objective(self) -> Objective:
        """The cost to minimise."""
        goal, lifting, cost = self._goal, self.lifting, self._goal.cost
        if goal.weights is not None:
            return Objective(lifting, Terms(np.array([self._regret]), np.array([self.ceiling])), 0.0, goal.wanted)
        if cost is None or self._imposed is None:
            return Objective(lifting, Terms(np.zeros(0, dtype=np.intp), np.zeros(0)), 0.0, goal.wanted)
        parts = [self._imposed, *(self._products[player] for player in cost.players)]
        corner = self._box.lower
        terms = Terms(
            np.concatenate([np.arange(len(corner)), *(part.columns for part in parts)]),
            np.concatenate([cost.form.gradient(corner) * lifting.units, *(cost.sign * part.values for part in parts)]),
            cost.form.value(corner) + cost.sign * sum(part.constant for part in parts),
        )
        return Objective(lifting, terms, cost.form.size(self._box.reach), goal.wanted)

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
        values = np.bincount(products.columns, products.values, lifting.size).astype(float)
        values[: len(gradient)] += gradient * lifting.units
        columns = np.flatnonzero(values)
        noise = joint.noise(deviation.player, np.maximum(box.reach, np.abs(joint.switched(box.lower, deviation))))
        row = self.allowing(deviation.player, Row(columns, values[columns], noise - gain - products.constant))
        return self._excused(row, shared_blocks(joint, box, deviation))

    def allowing(self, player: int, row: Row) -> Row:
        """A row that limits a player's gain, with what the goal allows."""
        goal, limit = self._goal, row.limit + self._allowed[player]
        if goal.weights is None:
            return Row(row.columns, row.values, limit)
        weight = -goal.weights[player] * self.ceiling
        return Row(np.append(row.columns, self._regret), np.append(row.values, weight), limit)

    def _add_events(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            if block.key not in self._events:
                self._events[block.key] = self.lifting.event(self.lifting.offset(block.row))

    def _excused(self, row: Row, blocks: Sequence[Block]) -> Row:
        """A row that holds where this one does, and wherever one of the blocks occurs."""
        if not blocks:
            return row
        excess = max(float(np.maximum(row.values, 0) @ self.lifting.upper[row.columns]) - row.limit, 0.0)
        events = np.unique([self._events[block.key] for block in blocks])
        return Row(np.append(row.columns, events), np.append(row.values, np.full(len(events), -excess)), row.limit)

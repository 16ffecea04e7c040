"""What a 0-1 knapsack player with non-negative weights obeys at every profile of interest, in joint choices."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.joint.game import JointGame, sparse_row
from zero_engine.algorithms.zero_regrets.relaxation.lifting import Lifting
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.integer.branch_and_cut import Row
from zero_engine.mathopt.integer.knapsack import Knapsack, pack
from zero_engine.tolerances import pure as tolerances


class KnapsackRules:
    """Arrays have a row for each item and a column for each choice of the others on it.

    `held` and `left` are the lifted columns in which the player then takes or leaves the item. Rows are padded with
    choices of no profit. The player may pass up a gain of `allowed`.
    """

    def __init__(self, joint: JointGame, lifting: Lifting, player: int, knapsack: Knapsack, allowed: float) -> None:
        game, own = joint.game, joint.game.slices[player]
        self.player, self.items = player, np.arange(own.start, own.stop)
        self.weights, self.capacity = knapsack.weights, knapsack.capacity
        groups = [lifting.group_of[item] for item in self.items.tolist()]
        shape = (len(groups), max(len(group.columns) for group in groups) // 2)
        self.held, self.left = np.zeros(shape, dtype=np.intp), np.zeros(shape, dtype=np.intp)
        profit = np.zeros(shape)
        for row, (item, (members, columns, values)) in enumerate(zip(self.items.tolist(), groups, strict=True)):
            partners, effects = sparse_row(game.interaction, item)
            takes, count = values[:, members == item][:, 0] == 1, len(columns) // 2
            others = values[takes][:, np.searchsorted(members, partners)]
            profit[row, :count] = -(game.linear[item] + others @ effects)
            self.held[row, :count] = columns[takes]
            self.left[row, :count] = columns[~takes]
        self._noise = joint.noise(player, joint.box.reach)
        margin = allowed + self._noise
        self._ruinous = profit < -margin
        self._wanted = profit > margin
        self._gain = np.maximum(profit, 0.0)
        self._loss = np.where(self._ruinous, 0.0, np.maximum(-profit, 0.0))

    @classmethod
    def detect(cls, joint: JointGame, lifting: Lifting, player: int, allowed: float) -> KnapsackRules | None:
        """The rules, if the player is such a knapsack and each of its items is in a small group of its own."""
        own, strategies = joint.game.slices[player], joint.sets[player]
        knapsack, sides = strategies.knapsack, joint.sides
        if knapsack is None or knapsack.weights.min() < 0 or sides.binds[sides.shared, player].any():
            return None
        groups = [lifting.group_of.get(item) for item in range(own.start, own.stop)]
        distinct = {group.members[0]: group.members for group in groups if group is not None}
        if len(distinct) < len(groups) or lifting.box.lower[np.concatenate(list(distinct.values()))].any():
            return None
        return None if strategies.region.lower.any() else cls(joint, lifting, player, knapsack, allowed)

    def restrict(self, lifting: Lifting) -> None:
        """No item that loses money is held, and no profitable item that would still fit is left."""
        lifting.upper[self.held[self._ruinous]] = 0.0
        if max(self.capacity, self.weights.max()) > tolerances.LARGEST_WHOLE:
            return
        capacity, heaviest = float(self.capacity), float(self.weights.max())
        spare, crowded = lifting.column(capacity), lifting.column()
        lifting.row([spare, *self.items], [1.0, *self.weights], capacity, capacity)
        for weight, left, wanted in zip(self.weights.tolist(), self.left, self._wanted, strict=True):
            if wanted.any():
                missed = left[wanted]
                lifting.row([crowded, *missed], [-1.0, *np.ones(len(missed))], upper=0.0)
                values = [1.0, capacity - heaviest + 1, *np.full(len(missed), heaviest - weight)]
                lifting.row([spare, crowded, *missed], values, upper=capacity)

    def deviation(self, z: Vector) -> Row | None:
        """The gain of the best deviation that takes its items only where they are profitable, as a row."""
        gain = self._gain
        chosen = pack((gain * (z[self.held] + z[self.left])).sum(axis=1), self.weights, self.capacity)
        if chosen is None:
            return None
        columns = np.concatenate([self.left[chosen].ravel(), self.held.ravel()])
        values = np.concatenate([gain[chosen].ravel(), (self._loss - gain * ~chosen[:, None]).ravel()])
        return Row(columns[values != 0], values[values != 0], self._noise)

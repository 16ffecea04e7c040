"""What every best response of a 0-1 knapsack player with non-negative weights obeys, in terms of joint choices."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.lifting import Lifting
from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.branch_and_cut import Row, TUNE
from zero_engine.mathopt.knapsack import Knapsack, pack
from zero_engine.strategy_sets.integer import integer_sets

_VIOLATED = TUNE.get("viol", 0.05)
_MOST_SWAPS = TUNE.get("swaps", 30)


class KnapsackRules:
    """Arrays have a row for each item and a column for each choice of the others on it.

    `profit` is what the item is then worth. `held` and `left` are the lifted columns in which the player takes or
    leaves it. Rows are padded with choices that are not `real`.
    """

    def __init__(self, lifting: Lifting, player: int, knapsack: Knapsack) -> None:
        game, own = lifting.game, lifting.game.slices[player]
        self.items = np.arange(own.start, own.stop)
        self.weights, self.capacity = knapsack.weights, knapsack.capacity
        groups = [lifting.group_of[item] for item in self.items]
        shape = (len(groups), max(len(group.columns) for group in groups) // 2)
        self.held, self.left = np.zeros(shape, dtype=np.intp), np.zeros(shape, dtype=np.intp)
        self.profit, self.real = np.zeros(shape), np.zeros(shape, dtype=bool)
        matrix = game.interaction
        for row, (item, (members, columns, values)) in enumerate(zip(self.items, groups, strict=True)):
            span = slice(matrix.indptr[item], matrix.indptr[item + 1])
            takes, count = values[:, members == item][:, 0] == 1, len(columns) // 2
            others = values[takes][:, np.searchsorted(members, matrix.indices[span])]
            self.profit[row, :count] = -(game.linear[item] + others @ matrix.data[span]) / game.scales[player]
            self.held[row, :count], self.left[row, :count], self.real[row, :count] = columns[takes], columns[~takes], True
        self._margin = 1e-9 * max(1.0, float(np.abs(self.profit).max()))
        self._wanted = self.real & (self.profit > self._margin)

    @classmethod
    def detect(cls, lifting: Lifting, player: int) -> KnapsackRules | None:
        """The rules, if the player is such a knapsack and each of its items is in a small group of its own."""
        own, knapsack = lifting.game.slices[player], integer_sets(lifting.game.sets)[player].knapsack
        groups = [lifting.group_of.get(item) for item in range(own.start, own.stop)]
        distinct = {group.members[0] for group in groups if group is not None}
        if knapsack is None or knapsack.weights.min() < 0 or len(distinct) < len(groups):
            return None
        return cls(lifting, player, knapsack)

    def restrict(self, lifting: Lifting) -> None:
        """No item that loses money is held, and no profitable item that would still fit is left."""
        for column in self.held[self.real & (self.profit < -self._margin)]:
            lifting.upper[column] = 0.0
        if not TUNE.get("slack", True): return
        capacity, heaviest = float(self.capacity), float(self.weights.max())
        spare, crowded = lifting.column(0.0, capacity, True), lifting.column(0.0, 1.0, True)
        lifting.row([spare, *self.items], [1.0, *self.weights], capacity, capacity)
        for weight, left, wanted in zip(self.weights.tolist(), self.left, self._wanted, strict=True):
            if wanted.any():
                missed = left[wanted]
                lifting.row([crowded, *missed], [-1.0, *np.ones(len(missed))], upper=0.0)
                values = [1.0, capacity - heaviest + 1, *np.full(len(missed), heaviest - weight)]
                lifting.row([spare, crowded, *missed], values, upper=capacity)

    def conflicts(self) -> list[Indices]:
        out = []
        for a in range(len(self.items)):
            pa = self.profit[a]; ok = self.real[a] & (pa >= -self._margin)
            for b in np.flatnonzero(self.weights <= self.weights[a]):
                if a == b: continue
                pb = self.profit[b]; last = 0
                for theta in np.unique(pb[self._wanted[b]]):
                    H = ok & (pa < theta - self._margin)
                    if H.sum() > last:
                        last = H.sum()
                        out.append(np.concatenate([self.held[a][H], self.left[b][self.real[b] & (pb >= theta)]]))
        return out

    def swaps(self, x: Vector) -> list[Row]:
        """Violated rows of this kind: no item is held while a more profitable one, which weighs no more, is left."""
        profit, held, left = self.profit, x[self.held] * self.real, x[self.left] * self._wanted
        at_most = profit[:, None, :] <= profit[:, :, None]
        held_mass, left_mass = (at_most * held[:, None, :]).sum(2), (at_most * left[:, :, None]).sum(1)
        (a, i), (b, j) = np.nonzero(held > 1e-6), np.nonzero(left > 1e-6)
        if not len(a) or not len(b):
            return []
        better = (profit[b, j] > profit[a, i, None] + self._margin) & (self.weights[b] <= self.weights[a, None])
        excess = np.where(better, held_mass[a, i, None] + left_mass[b, j] - 1, 0.0)
        partner = excess.argmax(axis=1)
        worst = excess[np.arange(len(a)), partner]
        rows = []
        for k in np.argsort(-worst, kind="stable")[:_MOST_SWAPS]:
            if worst[k] > _VIOLATED:
                heavy, light = a[k], b[partner[k]]
                lesser = self.real[heavy] & (profit[heavy] < profit[light, j[partner[k]]] - self._margin)
                greater = self.real[light] & (profit[light] > profit[heavy][lesser].max() + self._margin)
                columns = np.concatenate([self.held[heavy][lesser], self.left[light][greater]])
                rows.append(Row(columns, np.ones(len(columns)), 1.0))
        return rows

    def deviation(self, x: Vector) -> Row | None:
        """The equilibrium inequality of the best deviation that takes its items only where they are profitable."""
        gain = self.profit * self._wanted
        chosen = pack((gain * (x[self.held] + x[self.left])).sum(axis=1), self.weights, self.capacity)
        if chosen is None:
            return None
        columns = np.concatenate([self.left[chosen].ravel(), self.held[~chosen].ravel()])
        values = np.concatenate([gain[chosen].ravel(), -gain[~chosen].ravel()])
        return Row(columns[values != 0], values[values != 0], 0.0)

"""Seeded knapsack games whose players meet item by item, and their pure equilibria by brute force in whole numbers."""

import itertools

import numpy as np

import zero_engine as zero
from zero_engine.algorithms.zero_regrets.tree.base import Tree

KINDS = ("plain", "ties", "cents", "near ties", "penalties", "heavy", "sparse")
SHAPES = ((2, 9), (3, 6), (2, 7), (4, 4), (3, 5), (5, 3), (1, 10))


class ItemDraft:
    """Money is in whole numbers, which the game multiplies by `money`. Weights are likewise multiplied by `mass`.

    ``effects[i, k, j]`` is paid to i if both it and k take item j, and ``spills[i, k, j]`` if k does.
    """

    def __init__(self, seed, kind=None, shape=None):
        self.rng = rng = np.random.default_rng(seed)
        self.kind = kind = kind or KINDS[seed % len(KINDS)]
        players, items = shape or SHAPES[seed // len(KINDS) % len(SHAPES)]
        self.profits = self._money((players, items), rng.choice([0.0, 0.2]))
        self.effects = self._money((players, players, items), rng.choice([0.0, 0.5, 0.8]))
        self.effects *= 1 - np.eye(players, dtype=np.int64)[:, :, None]
        self.spills = self._money((players, players, items), 0.5) * (self.effects != 0) * (rng.random() < 0.3)
        self.weights = rng.integers(0, 4 if kind == "ties" else 60, (players, items))
        if kind == "sparse":
            self.effects *= rng.random(self.effects.shape) < 0.3
            self.weights[0] *= rng.random() < 0.5
            self.weights[-1, 0] = 10**7
        if kind == "heavy":
            self.weights = rng.integers(1, 5, (players, items)) * 10 ** rng.integers(3, 8) + self.weights % 4
        fitting = np.where(self.weights == 10**7, 0, self.weights)
        self.capacities = (fitting * (rng.random((players, items)) < rng.uniform(0.2, 0.8))).sum(axis=1)
        self.capacities = np.maximum(self.capacities + rng.integers(-1, 2, players), 0)
        self.money = 0.01 if kind in ("cents", "near ties", "penalties") else 10.0 ** rng.choice([-6, 0, 0, 0, 6])
        self.mass = rng.choice([0.01, 1.0, 1.0, 1000.0])
        self.signs = rng.choice([1, -1], players)

    def _money(self, shape, negative):
        rng, kind = self.rng, self.kind
        values = rng.integers(0, {"ties": 3, "cents": 10**6}.get(kind, 100), shape)
        if kind == "near ties":
            values = rng.integers(0, 3, shape) * 10**8 + values % 3
        if kind == "penalties":
            values = np.where(rng.random(shape) < 0.1, 10 ** rng.integers(6, 11, shape), values)
        return values * np.where(rng.random(shape) < negative, -1, 1)

    def game(self):
        players, items = self.profits.shape
        names, built = [f"x{j}" for j in range(items)], []
        for i in range(players):
            unit, pairs = self.signs[i] * self.money, list(itertools.product(range(players), range(items)))
            objective = zero.Objective(
                sense="max" if self.signs[i] > 0 else "min",
                linear=dict(zip(names, (unit * self.profits[i]).tolist(), strict=True)),
                interactions=[(names[j], f"P{k}", names[j], unit * self.effects[i, k, j]) for k, j in pairs if k != i],
                opponent_terms=[(f"P{k}", names[j], unit * self.spills[i, k, j]) for k, j in pairs if k != i],
                constant=unit * 7,
            )
            terms = dict(zip(names, (self.mass * self.weights[i]).tolist(), strict=True))
            room = zero.Constraint(name="room", terms=terms, rhs=self.mass * self.capacities[i])
            variables = [zero.Variable(name=name, kind="binary") for name in names]
            built.append(zero.Player(name=f"P{i}", variables=variables, constraints=[room], objective=objective))
        return zero.IntegerGame(players=built)

    def brute_force(self, allowed=0):
        """The players' gains at each profile where none can gain more than `allowed`, and the highest welfare."""
        players, items = self.profits.shape
        every = np.array(list(itertools.product((0, 1), repeat=items)))
        sets = [every[every @ weights <= most] for weights, most in zip(self.weights, self.capacities, strict=True)]
        spread = [x.reshape([len(x) if k == i else 1 for k in range(players)] + [items]) for i, x in enumerate(sets)]
        gains, stable = [], True
        for i, own in enumerate(spread):
            gain = 7 + own @ self.profits[i] + np.zeros([len(x) for x in sets], dtype=np.int64)
            for k, other in enumerate(spread):
                gain = gain + (own * other) @ self.effects[i, k] + other @ self.spills[i, k]
            gains.append(gain)
            stable = stable & (gain >= gain.max(axis=i, keepdims=True) - allowed)
        equilibria = {
            tuple(tuple(x[k].tolist()) for x, k in zip(sets, place, strict=True)): [int(gain[place]) for gain in gains]
            for place in map(tuple, np.argwhere(stable))
        }
        return equilibria, int(sum(gains).max())


def skip_brief_search(monkeypatch, instead=lambda: False):
    """SCIP's short try at a knapsack game, which has a limit on its work, gives up at once."""
    search = Tree.search
    monkeypatch.setattr(Tree, "search", lambda self, most_work=None: search(self) if most_work is None else instead())

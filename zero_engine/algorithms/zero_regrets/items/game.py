"""A knapsack game as tables: each item has an *option* for each set of the players that may take it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from zero_engine.algorithms.zero_regrets.joint.forms import Form
from zero_engine.algorithms.zero_regrets.joint.game import JointGame
from zero_engine.mathopt.arrays import Indices, Mask, Vector, assemble
from zero_engine.mathopt.integer.knapsack import Knapsack
from zero_engine.tolerances.judge import EPSILON

_MOST_PLAYERS_AN_ITEM = 5
_MOST_CELLS = 2_000_000
"""The largest first tableau, which has a row for each item and a column for each option."""


class Knapsacks(NamedTuple):
    """By player, item and option: whether the player `takes` it, and what it `gains` by doing the opposite.

    An exchange refutes a profile if it fits and gains more than the player's `margin`.
    """

    takes: Mask
    gains: Vector
    weights: Indices
    capacities: Indices
    margins: Vector


class ItemGame:
    """An item is a set of 0-1 variables, at most one a player, that interact with no others.

    Variable v belongs to the item `item[v]`, and is 1 in the options whose number has the bit `bit[v]`.
    """

    def __init__(self, joint: JointGame, knapsacks: list[Knapsack], item: Indices) -> None:
        self.item, self._owner = item, joint.game.owner
        members = np.bincount(item)
        order = np.argsort(item, kind="stable")
        self.bit = np.empty_like(item)
        self.bit[order] = np.arange(len(item)) - (members.cumsum() - members)[item[order]]
        options = np.arange(2 ** members.max())
        self._values = (options >> self.bit[:, None] & 1).astype(bool)
        self.allowed: Mask = options < 2 ** members[:, None]
        """The options that exist."""
        shape = (len(knapsacks), *self.allowed.shape)
        takes, gains, weights = np.zeros(shape, dtype=bool), np.zeros(shape), np.zeros(shape[:2], dtype=np.int64)
        self._noise = np.zeros(len(knapsacks))
        for player, (knapsack, own) in enumerate(zip(knapsacks, joint.game.slices, strict=True)):
            cost, items = self.table(joint.own[player]), item[own]
            opposite = np.take_along_axis(cost[items], options ^ 1 << self.bit[own, None], axis=1)
            takes[player, items], gains[player, items] = self._values[own], cost[items] - opposite
            weights[player, items] = knapsack.weights
            self._noise[player] = joint.noise(player, np.ones(len(item))) + self.round_off(joint.own[player])
        capacities = np.array([knapsack.capacity for knapsack in knapsacks], dtype=np.int64)
        self.knapsacks = Knapsacks(takes, gains, weights, capacities, np.full(len(knapsacks), np.inf))

    @classmethod
    def detect(cls, joint: JointGame) -> ItemGame | None:
        """The game in this form, if it has it and is not too large."""
        knapsacks = [each.knapsack for each in joint.sets if each.knapsack is not None]
        binary = not joint.region.lower.any() and np.all(joint.region.upper == 1)
        if len(knapsacks) < len(joint.sets) or not binary or joint.sides.shared.any():
            return None
        if any(knapsack.weights.min(initial=0) < 0 for knapsack in knapsacks):
            return None
        size = joint.game.size
        links = assemble((size, size), [(form.first, form.second, 1.0) for form in (*joint.own, *joint.imposed)])
        items, item = connected_components(links, directed=False)
        members = int(np.bincount(item).max(initial=0))
        if not 0 < members <= _MOST_PLAYERS_AN_ITEM or items**2 * 2**members > _MOST_CELLS:
            return None
        if len(np.unique(joint.game.owner * items + item)) < size:
            return None
        return cls(joint, knapsacks, item.astype(np.intp))

    def allow(self, gains: Vector) -> None:
        """Let the players pass up these gains. Until then they pass up any."""
        self.knapsacks.margins[:] = gains + self._noise

    def table(self, form: Form) -> Vector:
        """What each option of each item adds to the form, apart from its constant."""
        table, values = np.zeros(self.allowed.shape), self._values
        np.add.at(table, self.item, form.linear[:, None] * values)
        np.add.at(table, self.item[form.first], form.values[:, None] * (values[form.first] & values[form.second]))
        return table

    def round_off(self, form: Form) -> float:
        """The most by which a sum of entries of the form's `table`, or of their differences, may be off."""
        additions = len(self.allowed) + 2 * _MOST_PLAYERS_AN_ITEM**2
        return 2 * additions * EPSILON * form.size(np.ones(len(self.item)))

    def profile(self, chosen: Indices) -> Vector:
        """The game's variables, given the option of each item."""
        return (chosen[self.item] >> self.bit & 1).astype(float)

"""Reliability branching on whether a player takes an item: by past gains of the bound, or by trial until they tell."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask
from zero_engine.mathopt.choices.pivoting import Tableau
from zero_engine.mathopt.choices.program import ChoiceProgram
from zero_engine.tolerances import choices as tolerances

_RELIABLE = 4
_TRIALS_A_NODE = 8
_STEPS_A_TRIAL = 20


class Branch(NamedTuple):
    """Keep only some options of an item.

    If that moves a player's share of it by `distance`, `record` is the place in the history: (side, player, item).
    """

    item: int
    options: Mask
    record: tuple[int, int, int] | None = None
    distance: float = 1.0

    def applied_to(self, tableau: Tableau) -> Tableau:
        """The child's tableau."""
        child = ChoiceProgram.copy(tableau)
        child.allowed[self.item] &= self.options
        return child


class Brancher:
    """Side 0 leaves the item, and side 1 takes it."""

    def __init__(self, takes: Mask, program: ChoiceProgram) -> None:
        self._takes, self._program = takes, program
        self._ones = takes.astype(float)
        self._rates, self._counts = np.zeros((2, 2, *takes.shape[:2]))
        self._usual, self._seen = 1.0, 0

    def learn(self, branch: Branch, gain: float) -> None:
        """Note by how much a branch raised the bound."""
        if branch.record is not None:
            rate = max(gain, 0.0) / branch.distance
            count = self._counts[branch.record] = self._counts[branch.record] + 1
            self._rates[branch.record] += (rate - self._rates[branch.record]) / count
            self._seen += 1
            self._usual += (rate - self._usual) / self._seen

    def split(self, tableau: Tableau, cutoff: float) -> tuple[Branch, Branch] | None:
        """Two branches that remove the point last read, the more promising first. None if it has no fraction."""
        shares = np.einsum("ijs,js->ij", self._ones, self._program.z.reshape(tableau.allowed.shape))
        players, items = np.nonzero(np.abs(shares - 0.5) < 0.5 - tolerances.WHOLE)
        if not len(items):
            return None
        shares, counts = shares[players, items], self._counts[:, players, items]
        rates = np.where(counts > 0, self._rates[:, players, items], self._usual)
        scores = rates[0] * rates[1] * shares * (1 - shares)
        unreliable = (counts.min(axis=0) < _RELIABLE).tolist()
        trials, best, highest = 0, None, -1.0
        for k in np.argsort(-scores, kind="stable").tolist():
            if best is not None and not unreliable[k] and scores[k] <= highest:
                continue
            down, up = self._sides(int(players[k]), int(items[k]), float(shares[k]))
            score, up_first = float(scores[k]), shares[k] > 0.5
            if unreliable[k] and trials < _TRIALS_A_NODE:
                trials += 1
                gains = [self._trial(tableau, branch, cutoff) for branch in (down, up)]
                score, up_first = math.prod(gains), gains[1] < gains[0]
            if score > highest:
                best, highest = (up, down) if up_first else (down, up), score
            if score == math.inf:
                break
        return best

    def isolate(self, tableau: Tableau) -> tuple[Branch, Branch] | None:
        """Two branches on the item whose second option is cheapest, its first on its own. None if all are decided."""
        allowed = tableau.allowed
        undecided = np.flatnonzero(allowed.sum(axis=1) > 1)
        if not len(undecided):
            return None
        reduced = np.where(allowed, np.nan_to_num(self._program.reduced.reshape(allowed.shape)), np.inf)[undecided]
        item = int(undecided[np.sort(reduced, axis=1)[:, 1].argmin()])
        shares = np.nan_to_num(self._program.z.reshape(allowed.shape)[item])
        options = np.flatnonzero(allowed[item])
        alone = np.arange(allowed.shape[1]) == options[shares[options].argmax()]
        return Branch(item, alone), Branch(item, ~alone)

    def _sides(self, player: int, item: int, share: float) -> tuple[Branch, Branch]:
        takes = self._takes[player, item]
        return Branch(item, ~takes, (0, player, item), share), Branch(item, takes, (1, player, item), 1 - share)

    def _trial(self, tableau: Tableau, branch: Branch, cutoff: float) -> float:
        """The branch's gain after a few pivots: positive, and infinite if it seems to end there."""
        program, child = self._program, branch.applied_to(tableau)
        program.probe(child, cutoff, _STEPS_A_TRIAL)
        before, after = program.estimate(tableau), program.estimate(child)
        self.learn(branch, min(after, cutoff) - before)
        return math.inf if after > cutoff else max(after - before, tolerances.WHOLE * self._usual, math.ulp(0.0))

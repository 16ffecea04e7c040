"""The heuristics behind one face, for a search that runs them in slices beside its own work."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Literal

import numpy as np

from zero_engine.algorithms.zero_regrets.heuristics.climbing import Climb
from zero_engine.algorithms.zero_regrets.heuristics.exchanging import Exchanges, exchangeable
from zero_engine.algorithms.zero_regrets.heuristics.yielding import yielding
from zero_engine.mathopt.arrays import Vector
from zero_engine.search.heuristics.dynamics import Dynamics, Visit, finish
from zero_engine.search.heuristics.roaming import come_to_rest, roam
from zero_engine.search.state import Search

Goal = Literal["any", "best", "worst", "all", "closest"]

_SLICE = 200
"""The work of a slice, in knapsacks. It is counted and not timed, so the same seed gives the same answer."""

_ROAMING_PERIOD = 6
"""In the search for the closest profile, every so many slices look for an equilibrium outright."""


class Scout:
    """Looks for pure profiles that serve a goal. It certifies nothing."""

    def __init__(self, search: Search, goal: Goal) -> None:
        self._search, self._goal = search, goal
        self._dynamics = dynamics = Dynamics(search)
        self.idle = 0
        """The slices since the last news."""
        self.regret = np.inf
        """For the goal ``closest``, the least largest regret so far."""
        self._merit = -np.inf
        self._told: set[bytes] = set()
        self._climb = Climb(search, dynamics, -1.0 if goal == "worst" else 1.0) if goal in ("best", "worst") else None
        main: Iterator[Vector | Visit | None] = self._climb.steps() if self._climb else roam(search, dynamics)
        turns = [main]
        if goal == "closest":
            sets = exchangeable(search.game)
            closing = Exchanges(search, dynamics, sets).visits() if sets else yielding(search, dynamics)
            turns += [closing] * (_ROAMING_PERIOD - 1)
        self._turns = itertools.cycle(turns)

    def advance(self, hint: Vector | None = None) -> list[Vector]:
        """Do one slice of work, and return the feasible profiles that are news. Play also starts from the `hint`."""
        news = []
        if hint is not None:
            x = hint.copy()
            if finish(come_to_rest(self._search, self._dynamics, x, 0)) and self._is_news(x):
                news.append(x)
                self.tell(x)
        end = self._dynamics.work + _SLICE
        for met in itertools.islice(next(self._turns), 2 * _SLICE):
            if met is not None and self._is_news(met):
                news.append((met.x if isinstance(met, Visit) else met).copy())
            if self._dynamics.work >= end or (news and self._goal == "any") or self.regret == 0:
                break
        self.idle = 0 if news else self.idle + 1
        return news if self._goal == "all" else news[-1:]

    def tell(self, x: Vector) -> None:
        """Learn of an equilibrium, or for the goal ``closest`` of any feasible profile, that was found elsewhere."""
        self._is_news(x)
        if self._climb is not None:
            self._climb.tell(x)

    def _is_news(self, met: Vector | Visit) -> bool:
        if self._goal == "closest":
            visit = met if isinstance(met, Visit) else self._dynamics.visit(met)
            if visit is None or visit.regret >= self.regret or not self._dynamics.is_feasible(visit.x):
                return False
            self.regret = visit.regret
            return True
        x = met.x if isinstance(met, Visit) else met
        if self._climb is not None:
            merit, before = self._climb.merit(x), self._merit
            self._merit = max(merit, before)
            return merit > before
        known = x.tobytes() in self._told
        self._told.add(x.tobytes())
        return not known

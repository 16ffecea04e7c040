"""The heuristics for a goal, which run in short turns beside the tree."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from zero_engine.algorithms.zero_regrets.heuristics.neighbourhood_search import NeighbourhoodSearch
from zero_engine.algorithms.zero_regrets.heuristics.regret_descent import regret_descent
from zero_engine.algorithms.zero_regrets.heuristics.tabu_search import TabuSearch, suits_tabu_search
from zero_engine.mathopt.arrays import Vector
from zero_engine.search.dynamics import Dynamics, Visit
from zero_engine.search.general import Sought
from zero_engine.search.state import Search

_WORK_A_TURN = 200
"""In the unit of `Dynamics.work`."""

_RESTART_PERIOD = 6
"""In the search for the closest profile, every so many turns look for an equilibrium outright."""


class Portfolio:
    """Looks for pure profiles that serve a goal. It certifies nothing."""

    def __init__(self, search: Search, goal: Sought) -> None:
        self._goal = goal
        self._dynamics = dynamics = Dynamics(search)
        self.idle = 0
        """The turns since the last news."""
        self.regret = np.inf
        """For the goal ``closest``, the least largest regret so far."""
        self._merit = -np.inf
        self._told: set[bytes] = set()
        self._ranker = None
        if goal in ("best", "worst"):
            self._ranker = NeighbourhoodSearch(search, dynamics, 1.0 if goal == "best" else -1.0)
        turns: list[Iterator[Vector | Visit | None]] = [self._ranker.steps() if self._ranker else self._restarts()]
        if goal == "closest":
            tabu = suits_tabu_search(search.game)
            visits = TabuSearch(search, dynamics).visits() if tabu else regret_descent(search, dynamics)
            turns += [visits] * (_RESTART_PERIOD - 1)
        self._turns = itertools.cycle(turns)

    def _restarts(self) -> Iterator[Vector | None]:
        """For ever: None after each best response, and each profile at which play comes to rest."""
        for x, shakes in self._dynamics.starts():
            rested = yield from self._dynamics.come_to_rest(x, shakes)
            yield x if rested else None

    def advance(self) -> list[Vector]:
        """Take one turn, and return the feasible profiles that are news."""
        news = []
        end = self._dynamics.work + _WORK_A_TURN
        for met in itertools.islice(next(self._turns), 2 * _WORK_A_TURN):
            if met is not None and self._is_news(met):
                news.append((met.x if isinstance(met, Visit) else met).copy())
            if self._dynamics.work >= end or (news and self._goal == "any") or self.regret == 0:
                break
        self.idle = 0 if news else self.idle + 1
        return news if self._goal == "all" else news[-1:]

    def tell(self, x: Vector) -> None:
        """Learn of an equilibrium, or for the goal ``closest`` of any feasible profile, that was found elsewhere."""
        self._is_news(x)
        if self._ranker is not None:
            self._ranker.tell(x)

    def _is_news(self, met: Vector | Visit) -> bool:
        if self._goal == "closest":
            visit = met if isinstance(met, Visit) else self._dynamics.visit(met)
            if visit is None or visit.regret >= self.regret or not self._dynamics.is_feasible(visit.x):
                return False
            self.regret = visit.regret
            return True
        x = met.x if isinstance(met, Visit) else met
        if self._ranker is not None:
            merit, before = self._ranker.merit(x), self._merit
            self._merit = max(merit, before)
            return merit > before
        known = x.tobytes() in self._told
        self._told.add(x.tobytes())
        return not known

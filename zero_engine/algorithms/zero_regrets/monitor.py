"""What goes on beside a tree: counts, progress reports, and turns for the heuristics."""

from __future__ import annotations

from collections import Counter

from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.heuristics.portfolio import Portfolio
from zero_engine.runs.clock import Stalled

_SMALL_GAME = 30
"""With so few variables the tree is usually done before a turn of the heuristics is."""

_MANY_PLAYERS = 5

_WORK_A_TURN = 2e6
"""The tree's work, in simplex steps times the size of the LP, that takes about as long as a turn."""


class Monitor:
    """Counts a tree's cuts and nodes. That is all that the search of a cell needs."""

    def __init__(self) -> None:
        self.cuts = Counter[str]()
        self._nodes = 0
        self._earlier_nodes = 0

    def start_tree(self) -> None:
        """Add the nodes from now on to those so far."""
        self._earlier_nodes = self._nodes

    def observe(self, bound: float, nodes: int, work: float) -> None:
        """Learn the present tree's bound, nodes and work."""
        self._nodes = self._earlier_nodes + nodes


class RootMonitor(Monitor):
    """For the whole game. Heuristics are paced by counted work and not by time, so a seed gives one answer."""

    def __init__(self, goal: Goal) -> None:
        super().__init__()
        self._goal = goal
        self._next_report = 0.0
        self._work = 0.0
        self._credit = 0.0
        joint, size = goal.joint, goal.joint.game.size
        # With continuous products, dynamics only come near the exact point, which a small tree soon finds.
        only_near = joint.coupled and (goal.name == "all" or (goal.name != "closest" and size <= _SMALL_GAME))
        self._heuristics = None if only_near else Portfolio(goal.search, goal.name)
        self._told: object = None
        knapsacks = all(each.knapsack is not None for each in joint.sets)
        beyond_proof = len(joint.players) >= _MANY_PLAYERS or (goal.name == "closest" and size >= 100)
        self._patience = 0 if size <= _SMALL_GAME else size // 8 if beyond_proof and knapsacks else 1
        """The fruitless turns after which the tree starts. Each further one lowers the heuristics' share."""
        self._price = _WORK_A_TURN / (16 if beyond_proof else 2)

    def warm_up(self) -> None:
        """Run the heuristics while they make progress. A tree that starts with a good incumbent is far smaller."""
        while self._heuristics is not None and self._heuristics.idle < self._patience and not self._goal.finished:
            self._advance(self._heuristics)
            self._report("Trying best responses", float("-inf"))

    def observe(self, bound: float, nodes: int, work: float) -> None:
        """Report, and give the heuristics their share of the work."""
        super().observe(bound, nodes, work)
        aim = " for the worst equilibrium" if self._goal.name == "worst" else ""
        self._report(f"Searched {self._nodes} node{'s' * (self._nodes != 1)}{aim}", bound)
        self._credit += max(work - self._work, 0.0)
        self._work = work
        while self._heuristics is not None and not self._goal.finished:
            price = self._price * (1 + self._heuristics.idle / max(self._patience, 1))
            if self._credit < price:
                break
            self._credit -= price
            self._advance(self._heuristics)

    def _advance(self, heuristics: Portfolio) -> None:
        goal = self._goal
        try:
            if goal.best is not self._told and goal.best is not None:
                heuristics.tell(goal.joint.complete(goal.best))
            for x in heuristics.advance():
                # The tree lists a cell with continuous variables by itself, and must not meet its equilibrium twice.
                if goal.name != "all" or goal.joint.integer.all():
                    goal.propose(goal.joint.plain(x))
            self._told = goal.best
        except Stalled:  # the tree may do without the best response that failed
            self._heuristics = None

    def _report(self, message: str, bound: float) -> None:
        search = self._goal.search
        fields = self._goal.fields(bound)
        if search.clock.elapsed >= self._next_report:
            self._next_report = 1.01 * search.clock.elapsed + 0.05
            search.report(message, step=True, cuts=dict(self.cuts), **fields)

"""What goes on beside the tree of the whole game: progress reports, and heuristics that feed it incumbents.

Heuristics are paced by counted work and not by time, so that the same seed gives the same answer.
"""

from __future__ import annotations

from collections import Counter
from typing import cast

from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.heuristics import scout
from zero_engine.mathopt.arrays import Vector
from zero_engine.runs.clock import Stalled
from zero_engine.search.heuristics.dynamics import Dynamics

_SMALL_GAME = 30
"""With so few variables the tree is usually done before a slice of the heuristics is."""

_MANY_PLAYERS = 5

_SLICE = 2e6
"""The tree's work, in simplex steps times the size of the LP, that takes about as long as a slice."""

_HINT_ROUNDS = 8


class Watch:
    """For one goal."""

    def __init__(self, goal: Goal) -> None:
        self._goal, self._search, joint = goal, goal.search, goal.joint
        self.cuts, self.nodes = Counter[str](), 0
        self._next_report, self._hints, self._work, self._credit = 0.0, 0, 0.0, 0.0
        self._scout: scout.Scout | None = None
        self._told: Vector | None = None
        size = joint.game.size
        # With continuous products, dynamics only come near the exact point, which a small tree soon finds.
        only_near = joint.coupled and (goal.name == "all" or (goal.name != "closest" and size <= _SMALL_GAME))
        if not only_near:
            self._scout = scout.Scout(self._search, cast(scout.Goal, goal.name))
        self._dynamics = Dynamics(self._search)
        knapsacks = all(each.knapsack is not None for each in joint.sets)
        self._hint_period = 10 if knapsacks else 200
        beyond_proof = len(joint.players) >= _MANY_PLAYERS or (goal.name == "closest" and size >= 100)
        self._patience = 0 if size <= _SMALL_GAME else size // 8 if beyond_proof and knapsacks else 1
        """The fruitless slices after which the tree starts. Each further one lowers the heuristics' share."""
        self._price = _SLICE / (16 if beyond_proof else 2)

    def warm_up(self) -> None:
        """Run the heuristics while they make progress. A tree that starts with a good incumbent is far smaller."""
        while self._scout is not None and self._scout.idle < self._patience and not self._goal.finished:
            self._advance(self._scout)
            self._report("Trying best responses", float("-inf"))

    def observe(self, bound: float, nodes: int, work: float) -> None:
        """Learn how far the tree is, and give the heuristics their share."""
        self.nodes = nodes
        aim = " for the worst equilibrium" if self._goal.name == "worst" else ""
        self._report(f"Searched {nodes} node{'s' * (nodes != 1)}{aim}", bound)
        self._credit += max(work - self._work, 0.0)
        self._work = work
        while self._scout is not None and not self._goal.finished:
            price = self._price * (1 + self._scout.idle / max(self._patience, 1))
            if self._credit < price:
                break
            self._credit -= price
            self._advance(self._scout)

    def hint(self, x: Vector) -> None:
        """Now and then, let the players take turns from an LP point."""
        self._hints += 1
        if self._scout is not None and self._hints % self._hint_period == 1:
            rest = self._dynamics.settle(self._goal.joint.complete(x), rounds=_HINT_ROUNDS)
            if rest is not None:
                self._propose(rest)

    def _advance(self, heuristics: scout.Scout) -> None:
        goal = self._goal
        try:
            if goal.best is not self._told and goal.best is not None:
                heuristics.tell(goal.joint.complete(goal.best))
            for x in heuristics.advance():
                self._propose(x)
            self._told = goal.best
        except Stalled:  # the tree may do without the best response that failed
            self._scout = None

    def _propose(self, x: Vector) -> None:
        goal = self._goal
        # The tree lists a cell with continuous variables by itself, and must not meet its equilibrium twice.
        if goal.name != "all" or goal.joint.integer.all():
            goal.propose(goal.joint.plain(x))

    def _report(self, message: str, bound: float) -> None:
        fields, clock = self._goal.fields(bound), self._search.clock
        if clock.elapsed >= self._next_report:
            self._next_report = 1.01 * clock.elapsed + 0.05
            self._search.report(message, step=True, cuts=dict(self.cuts), **fields)

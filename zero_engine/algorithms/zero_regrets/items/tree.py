"""Branch and cut over the options of the items.

At a node, exchanges forbid options and add rows, the LP's prices prove a bound, and options that would lift that bound
above the cutoff are forbidden too. A profile is accepted only by the goal, on the user's own numbers.

The node with the least bound starts a *dive*: a depth-first search in which each node inherits its parent's tableau.
What is open at the end of a dive waits with only its allowed options, and later starts from a new tableau.
"""

from __future__ import annotations

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from zero_engine.algorithms.zero_regrets.goals import Cost, Goal
from zero_engine.algorithms.zero_regrets.items.branching import Branch, Brancher
from zero_engine.algorithms.zero_regrets.items.game import ItemGame
from zero_engine.algorithms.zero_regrets.items.rules import ExchangeRules, call_each_kernel
from zero_engine.algorithms.zero_regrets.monitor import Monitor
from zero_engine.mathopt import compiled
from zero_engine.mathopt.arrays import Indices, Mask
from zero_engine.mathopt.choices.pivoting import Tableau
from zero_engine.mathopt.choices.program import ChoiceProgram
from zero_engine.tolerances import pure as tolerances

_NODES_A_DIVE = 500
_MOST_WAITING = 500_000
"""With so many waiting nodes, every dive runs to its end."""

_MOST_KEPT_CELLS = 16_000_000
"""The most cells in all tableaux of a dive."""

_USUAL_ROUNDS, _MOST_ROUNDS = 4, 50
_NODES_A_REPORT = 100
_WORK_A_NODE = 4000
"""In the unit of `Monitor`."""

_MOST_IDLE_PROFILES = 2000
"""So many profiles in a row without a result show that the tables or the LP are too coarse for the game."""

_COMPILING = "Compiling the search for knapsack games. This takes about ten seconds, and is needed only once"
_STILL_COMPILING = "The search for knapsack games was still being compiled, which is needed only once. Solve again."


class _Node(NamedTuple):
    """A branch that is still to be taken from the parent's tableau, whose cost seemed to be `estimate`.

    `kept` counts the cells of that tableau and of all below it on the stack.
    """

    parent: Tableau
    branch: Branch
    bound: float
    estimate: float
    kept: int = 0


class ItemTree:
    """It gives up after `most_nodes`. For a goal without a cost, welfare only guides the search."""

    def __init__(self, goal: Goal, game: ItemGame, monitor: Monitor, most_nodes: float) -> None:
        self._goal = goal
        self._game = game
        self._monitor = monitor
        form = (goal.cost or Cost(goal.joint, list(goal.joint.players))).form
        cost = game.table(form)
        self._constant = form.constant - game.round_off(form)
        """A profile costs at least this more than its entries in the table."""
        self._ceiling = float(np.abs(cost).max(axis=1).sum()) * (1 + tolerances.WHOLE_MULTIPLE)
        self._program = ChoiceProgram(cost, self._goal.search.clock)
        self._rules = ExchangeRules(game.knapsacks, self._program)
        self._brancher = Brancher(game.knapsacks.takes, self._program)
        self._waiting: list[tuple[float, int, bytes]] = []
        self._stack: list[_Node] = []
        self._tickets = itertools.count()
        self._judged = b""
        self._nodes = 0
        self._most_nodes = most_nodes
        self._idle = 0

    def run(self) -> bool:
        """Give the goal all that it wants. False if the search gave up, which proves nothing."""
        self._wait(-math.inf, self._game.allowed)
        self._load_kernels()
        self._monitor.start_tree()
        while self._waiting and self._waiting[0][0] <= self._cutoff and not self._is_over:
            bound, _, packed = heapq.heappop(self._waiting)
            allowed = np.unpackbits(np.frombuffer(packed, np.uint8), count=self._game.allowed.size)
            self._dive(allowed.astype(bool).reshape(self._game.allowed.shape), bound)
        return self._goal.finished or not self._gave_up

    def _load_kernels(self) -> None:
        search, note = self._goal.search, self._goal.search.note

        def announce() -> None:
            search.report(_COMPILING)
            search.note = _STILL_COMPILING

        compiled.load(call_each_kernel, self._goal.search.clock, announce)
        search.note = note

    @property
    def _gave_up(self) -> bool:
        return self._idle > _MOST_IDLE_PROFILES or self._nodes > self._most_nodes

    @property
    def _is_over(self) -> bool:
        return self._goal.finished or self._gave_up

    @property
    def _cutoff(self) -> float:
        """The highest cost in the table that is of interest."""
        if self._goal.cost is None:
            return self._ceiling
        return min(self._goal.wanted - self._constant, self._ceiling)

    def _wait(self, bound: float, allowed: Mask) -> None:
        heapq.heappush(self._waiting, (bound, -next(self._tickets), np.packbits(allowed).tobytes()))

    def _postpone(self, node: _Node) -> None:
        allowed = node.parent.allowed.copy()
        allowed[node.branch.item] &= node.branch.options
        self._wait(node.bound, allowed)

    def _dive(self, allowed: Mask, bound: float) -> None:
        if not self._rules.narrow(allowed):
            return
        self._visit(self._program.start(allowed), bound, is_new=True)
        last = self._nodes + _NODES_A_DIVE if len(self._waiting) < _MOST_WAITING else math.inf
        while self._stack and self._nodes < last and not self._is_over:
            parent, branch, bound, estimate, _ = self._stack.pop()
            if bound <= self._cutoff:
                reached = self._visit(branch.applied_to(parent), bound, is_new=False)
                self._brancher.learn(branch, reached - estimate)
        while self._stack:
            self._postpone(self._stack.pop())

    def _visit(self, tableau: Tableau, bound: float, is_new: bool) -> float:
        """Search a node, and leave its children on the stack. Returns the cost that its LP reached."""
        self._goal.search.clock.check()
        if not self._nodes % _NODES_A_REPORT:
            self._report(bound)
        self._nodes += 1
        if self._goal.strategic:
            self._game.allow(self._goal.most_gain)
        program, estimate = self._program, -math.inf
        if not self._rules.narrow(tableau.allowed):
            return self._cutoff
        for rounds in range(_MOST_ROUNDS + 1):
            previous = estimate
            bound, estimate = self._solve(tableau, bound)
            if bound > self._cutoff:
                return self._cutoff
            if estimate == math.inf:
                self._start_again(tableau, bound)
                return self._cutoff
            if program.is_crowded(tableau):
                tableau = program.copy(tableau)
            integral = program.read_point(tableau)
            is_slow = estimate - previous < tolerances.WORTH_A_ROUND * (self._cutoff - estimate)
            is_enough = not (is_new or integral) and (is_slow or rounds >= _USUAL_ROUNDS)
            if is_enough or rounds == _MOST_ROUNDS or not self._cuts_off(tableau, integral):
                break
        self._branch(tableau, bound, estimate, integral)
        return estimate

    def _solve(self, tableau: Tableau, bound: float) -> tuple[float, float]:
        """The node's proved bound, and the LP's cost or infinity if the LP failed. Dear options are forbidden."""
        program, cutoff = self._program, self._cutoff
        solved, proved = program.solve(tableau, cutoff), program.bound(tableau, cutoff)
        if proved <= cutoff and program.forbid_dearer(tableau, cutoff - proved):
            if not self._rules.narrow(tableau.allowed):
                return math.inf, math.inf
            solved, proved = program.solve(tableau, cutoff), program.bound(tableau, cutoff)
        if proved <= cutoff < program.estimate(tableau):  # round-off keeps the proof short of what the tableau shows
            solved, proved = program.solve(tableau, math.inf), program.bound(tableau, cutoff)
        return max(bound, proved), program.estimate(tableau) if solved else math.inf

    def _start_again(self, tableau: Tableau, bound: float) -> None:
        """The tableau is of no more use. Its halves wait, so that even constant failure ends in single profiles."""
        halves = self._brancher.isolate(tableau)
        if halves is None:
            self._judge(tableau.allowed.argmax(axis=1))
        self._idle += 1
        for branch in halves or ():
            self._postpone(_Node(tableau, branch, bound, bound))

    def _branch(self, tableau: Tableau, bound: float, estimate: float, integral: bool) -> None:
        halves = None if integral else self._brancher.split(tableau, self._cutoff)
        halves = halves or self._brancher.isolate(tableau)
        if halves is None:
            self._judge(tableau.allowed.argmax(axis=1))
            return
        kept = tableau.cells.size + (self._stack[-1].kept if self._stack else 0)
        first, second = (_Node(tableau, branch, bound, estimate, kept) for branch in halves)
        if kept > _MOST_KEPT_CELLS:
            self._postpone(second)
        else:
            self._stack.append(second)
        self._stack.append(first)

    def _cuts_off(self, tableau: Tableau, integral: bool) -> bool:
        """Add inequalities that the point violates. An integral one that the tables accept goes to the goal."""
        added = self._rules.separate(tableau) if self._goal.strategic else 0
        self._monitor.cuts["exchange"] += added
        if integral and not added:
            self._judge(self._program.z.reshape(tableau.allowed.shape).argmax(axis=1))
        return added > 0

    def _judge(self, chosen: Indices) -> None:
        """Hand a profile to the goal, unless it was the last."""
        if chosen.tobytes() == self._judged:
            return
        self._judged = chosen.tobytes()
        goal = self._goal
        x = self._game.profile(chosen)
        progress = len(goal.search.found), goal.incumbent
        if goal.joint.rule.holds(x) and goal.improves(x):
            goal.examine(x)
        self._idle = self._idle + 1 if progress == (len(goal.search.found), goal.incumbent) else 0

    def _report(self, bound: float) -> None:
        bounds = [bound, *(node.bound for node in self._stack), *(entry[0] for entry in self._waiting[:1])]
        least = -math.inf if self._goal.cost is None else min(bounds) + self._constant
        self._monitor.observe(least, self._nodes, self._nodes * _WORK_A_NODE)

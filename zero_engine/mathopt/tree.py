"""Branch and bound: the order of the nodes, the clock, the incumbent, the bound and the gap.

The search dives into the most promising child, and after a dive takes up the node with the least bound. Among equal
bounds it takes the newest, so a search that reports no bounds is depth first.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.leaders import DEFAULT_GAP, IMPROVEMENT, LARGEST_IGNORED_GAIN

Node = TypeVar("Node")


class Bracket:
    """What a minimisation knows so far: its best solution, and a bound below which there is none.

    `gap` is the most by which the final solution may miss the optimum, in the objective's own units. If `saving` is
    given, it compares the points x and y in place of their values, in which large common terms can hide a small gain.
    """

    def __init__(
        self,
        best: Optimum = INFEASIBLE,
        watch: Callable[[Bracket], None] | None = None,
        gap: float = DEFAULT_GAP,
        saving: Callable[[Vector, Vector], float] | None = None,
    ) -> None:
        self.best = best
        self.bound = -math.inf
        self.gap = gap
        self._saving = saving
        self._watch = watch or (lambda _: None)
        self._watch(self)

    @property
    def cutoff(self) -> float:
        """Only a value below this improves on the best solution."""
        value = self.best.value
        return value - min(IMPROVEMENT * abs(value), LARGEST_IGNORED_GAIN, self.gap)

    def offer(self, optimum: Optimum) -> None:
        """Keep a solution if it is the best so far."""
        improves = optimum.value < self.best.value
        if self._saving is not None and optimum.status == self.best.status == "optimal":
            improves = self._saving(self.best.x, optimum.x) >= 0
        if improves:
            self.best = optimum
            self._watch(self)

    def raise_bound(self, bound: float) -> None:
        """Note that no solution has a value below this."""
        bound = min(bound, self.best.value)
        if bound > self.bound:
            self.bound = bound
            self._watch(self)


class BranchAndBound(Generic[Node]):
    """One search, which can be run in parts.

    `visit` offers a node's solutions to `bracket`, and returns its children, the most promising last. `bound_of` gives
    a lower bound on a node's values. Without it, `visit` alone closes nodes.
    """

    def __init__(
        self,
        root: Node,
        visit: Callable[[Node, Clock], Sequence[Node]],
        bracket: Bracket,
        bound_of: Callable[[Node], float] = lambda _: -math.inf,
    ) -> None:
        self._visit = visit
        self._bracket = bracket
        self._bound_of = bound_of
        self._order = itertools.count(0, -1)
        self._dive = [root]
        """The node to visit next, unless the dive has ended."""
        self._waiting: list[tuple[float, int, Node]] = []

    def run(self, clock: Clock, nodes: float = math.inf) -> bool:
        """Go on for at most so many nodes. True once the best solution is proved optimal, or the set empty."""
        bracket = self._bracket
        while bracket.best.ray is None and (self._dive or self._waiting):
            if nodes <= 0:
                return False
            clock.check()
            if self._dive:
                node = self._dive.pop()
            else:
                bound, _, node = heapq.heappop(self._waiting)
                bracket.raise_bound(bound)
            if self._bound_of(node) < bracket.cutoff:
                nodes -= 1
                children = self._visit(node, clock)
                self._dive += children[-1:]
                for child in children[:-1]:
                    heapq.heappush(self._waiting, (self._bound_of(child), next(self._order), child))
        return True

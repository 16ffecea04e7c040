"""The complete search of a box: by a tree, which hands its cells back here, until a cell can be decided outright."""

from __future__ import annotations

import math

from zero_engine.algorithms.zero_regrets.continuous.linear_cell import LinearCell
from zero_engine.algorithms.zero_regrets.continuous.slices import Slice
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.items.game import ItemGame
from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.monitor import Monitor, RootMonitor
from zero_engine.algorithms.zero_regrets.tree.cells import ContinuousTree, IntegerTree
from zero_engine.mathopt.llvm import preload_llvm

_WORK_BEFORE_KERNELS = 4e6
"""SCIP's work on a knapsack game before the compiled search is loaded and takes over."""

_SMALL_GAME = 40
"""With so few variables SCIP gets four times that work, so that a classroom game seldom waits for the compiler."""


def search_box(goal: Goal, box: Box, exact: bool, root: RootMonitor | None = None) -> None:
    """Give the goal all that it wants of the box. With `exact`, continuous variables must be stationary."""
    joint, clock = goal.joint, goal.search.clock
    clock.check()
    box = joint.narrowed(box)
    monitor = root or Monitor()
    if not box.open.any():
        if joint.rule.holds(box.lower) and goal.improves(box.lower):
            goal.examine(box.lower)
    elif joint.integer[box.open].any():
        if root is None or not _settled_by_items(goal, box, root):
            _integer_tree(goal, box, exact, monitor).search()
    elif (slice_ := Slice(joint, box, clock)).is_possible:
        if joint.coupled and goal.strategic:
            ContinuousTree(goal, box, exact, monitor, slice_).run()
        else:
            LinearCell(goal, slice_).search()


def search_items(goal: Goal, game: ItemGame, monitor: Monitor, most_nodes: float = math.inf) -> bool:
    """Search a knapsack game with the compiled tree. False if that gave up."""
    preload_llvm()
    goal.search.clock.check()
    from zero_engine.algorithms.zero_regrets.items.tree import ItemTree  # loads Numba, which most games never need

    goal.joint.has_kernels = True
    return ItemTree(goal, game, monitor, most_nodes).run()


def _integer_tree(goal: Goal, box: Box, exact: bool, monitor: Monitor) -> IntegerTree:
    return IntegerTree(goal, box, exact, monitor, lambda cell: search_box(goal, cell, exact))


def _settled_by_items(goal: Goal, box: Box, monitor: Monitor) -> bool:
    """Search the whole game, if its players are knapsacks that meet item by item. Small ones are left to SCIP."""
    game = ItemGame.detect(goal.joint)
    if game is None:
        return False
    work = _WORK_BEFORE_KERNELS * (4 if goal.joint.game.size <= _SMALL_GAME else 1)
    if not goal.joint.has_kernels and _integer_tree(goal, box, True, monitor).search(work):
        return True
    return goal.finished or search_items(goal, game, monitor)

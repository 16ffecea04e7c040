"""The complete search of a box: by a tree, which hands its cells back here, until a cell can be decided outright."""

from __future__ import annotations

import math

from zero_engine.algorithms.zero_regrets.boxes import Box
from zero_engine.algorithms.zero_regrets.goals import Goal
from zero_engine.algorithms.zero_regrets.items.game import ItemGame
from zero_engine.algorithms.zero_regrets.linear_cell import LinearCell
from zero_engine.algorithms.zero_regrets.slices import Slice
from zero_engine.algorithms.zero_regrets.tree import Tree
from zero_engine.algorithms.zero_regrets.watch import Watch
from zero_engine.mathopt.llvm import preload_llvm

_WORK_BEFORE_KERNELS = 4e6
"""SCIP's work on a knapsack game that takes about as long as loading the compiled search, which then takes over."""


def explore(goal: Goal, box: Box, exact: bool, watch: Watch | None = None) -> None:
    """Give the goal all that it wants of the box. With `exact`, continuous variables must be stationary."""
    joint, clock = goal.joint, goal.search.clock
    clock.check()
    box = joint.narrowed(box)
    if not box.open.any():
        if joint.rule.holds(box.lower) and goal.improves(box.lower):
            goal.examine(box.lower)
        return
    if not joint.integer[box.open].any():
        slice_ = Slice(joint, box, clock)
        if not slice_.is_possible:
            return
        if not (joint.coupled and goal.strategic):
            LinearCell(goal, slice_).search()
            return
    if watch is None or not _settled_by_items(goal, box, watch):
        _tree(goal, box, exact, watch).run()


def search_items(goal: Goal, game: ItemGame, watch: Watch | None = None, most_nodes: float = math.inf) -> bool:
    """Search a knapsack game with the compiled tree. False if that gave up."""
    preload_llvm()
    goal.search.clock.check()
    from zero_engine.algorithms.zero_regrets.items.tree import ItemTree  # loads Numba, which most games never need

    goal.search.has_kernels = True
    return ItemTree(goal, game, watch, most_nodes).run()


def _tree(goal: Goal, box: Box, exact: bool, watch: Watch | None) -> Tree:
    return Tree(goal, box, exact, lambda cell: explore(goal, cell, exact), watch)


def _settled_by_items(goal: Goal, box: Box, watch: Watch) -> bool:
    """Search the whole game, if its players are knapsacks that meet item by item. Small ones are left to SCIP."""
    game = ItemGame.detect(goal.joint, goal.allowed) if goal.weights is None else None
    if game is None:
        return False
    if not goal.search.has_kernels and _tree(goal, box, True, watch).try_briefly(_WORK_BEFORE_KERNELS):
        return True
    return goal.finished or search_items(goal, game, watch)

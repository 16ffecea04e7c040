"""The social optimum, and the games in which it is the best equilibrium."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.box_search import search_box, search_items
from zero_engine.algorithms.zero_regrets.continuous.slices import minimum
from zero_engine.algorithms.zero_regrets.goals import SocialOptimum
from zero_engine.algorithms.zero_regrets.items.game import ItemGame
from zero_engine.algorithms.zero_regrets.joint.game import JointGame
from zero_engine.algorithms.zero_regrets.monitor import Monitor
from zero_engine.mathopt.arrays import Vector, entries
from zero_engine.runs.clock import Stalled
from zero_engine.search.state import Search

_MOST_ITEM_NODES = 50_000
"""A social optimum that takes more is one for a solver with cuts for knapsacks."""


def social_optimum(search: Search, joint: JointGame) -> tuple[Vector, float] | None:
    """A feasible profile of the highest welfare, with that welfare, or None if there is none."""
    goal = SocialOptimum(search, joint)
    form = goal.cost.form
    if form.multiplies(~joint.integer) or not len(form.values):
        x = minimum(form.linear, form.hessian, joint.region, joint.integer, search.clock)
        if x is not None and not goal.propose(x):
            raise Stalled(f"the solver's social optimum misses a constraint. {joint.trouble()}")
    else:
        goal = SocialOptimum(search, JointGame(joint.game, None, search.clock))
        if not (joint.has_kernels and _solved_by_items(goal)):
            search_box(goal, goal.joint.box, exact=False)
    return None if goal.best is None else (goal.best, -goal.incumbent + 0.0)


def _solved_by_items(goal: SocialOptimum) -> bool:
    """The compiled tree serves too, with players who pass up any gain."""
    game = ItemGame.detect(goal.joint)
    return game is not None and search_items(goal, game, Monitor(), _MOST_ITEM_NODES)


def is_team_game(joint: JointGame) -> bool:
    """Whether no payoff depends on another's choice, and each shared row binds all who appear in it.

    A deviation then keeps the profile feasible and changes welfare by its own gain, so none improves on the social
    optimum.
    """
    if joint.game.interaction.count_nonzero() or any(len(form.variables) for form in joint.imposed):
        return False
    rows, columns, _ = entries(joint.sides.matrix)
    return bool(np.all(joint.sides.binds[rows, joint.game.owner[columns]]))

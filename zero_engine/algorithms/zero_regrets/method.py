"""ZERO Regrets (Dragotto and Scatamacchia): pure equilibria as the solutions of one mixed-integer program.

Player i pays ``c_i(x)``. A feasible profile x is a pure equilibrium if, for every player and every strategy y of it,

    c_i(x) - c_i(y, x_-i) <= allowed_i,   or a shared row that binds i forbids y at x.

With a column for each product in the payoffs, this *equilibrium inequality* is linear. The steps are:

1. Lift the game to a program over all feasible profiles, and minimise minus the welfare, or the largest regret r.
2. In one branch-and-cut tree, solve the best responses at each integral point, and add the inequalities that it misses.
3. A point that misses none is certified. It ends the search, tightens the cutoff, or is listed and excluded.
4. An empty tree proves that no further equilibrium exists.

The tree sees only a well-scaled relaxation, and decides nothing about a profile by itself (`tree`).
Where continuous variables multiply each other or share a row, it first seeks exact equilibria among the stationary
points. Only if there is none does it search all profiles, with the allowance, which is what proves "none".
A knapsack game that the tree does not settle soon goes to a compiled one, which uses sparser inequalities of the same
kind (`items`).

To read the folder, start with `goals` and `box_search`. `joint` is the game, `relaxation` its program, `tree` the
search of that, and `continuous` what is left once the integers are fixed.
"""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.box_search import search_box
from zero_engine.algorithms.zero_regrets.goals import AnyOne, Cheapest, Closest, Cost, Goal, WithinTolerance
from zero_engine.algorithms.zero_regrets.joint.game import JointGame
from zero_engine.algorithms.zero_regrets.monitor import RootMonitor
from zero_engine.algorithms.zero_regrets.social import is_team_game, social_optimum
from zero_engine.errors import ZeroError
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.state import Search, Verdict
from zero_engine.tolerances import DEFAULT_REGRET
from zero_engine.tolerances.pure import INSIDE_TOLERANCE

_PROOF = "every profile of pure strategies leaves some player a better response"


def zero_regrets(game: NumericGame, search: Search) -> Verdict:
    """Find a pure equilibrium, the best one, all of them or the closest profile, or prove that there is none."""
    options = search.options
    joint = JointGame(game, search.allowed, search.clock)
    if options.closest:
        _find_closest(search, joint)
    elif options.all:
        _find_all(search, joint)
    elif options.best:
        _find_best(search, joint)
    else:
        _find_one(search, joint)
    if options.worst and search.found:
        if not options.all:
            _rank(search, joint, -1.0)
        search.figures["worst_value"] = min(map(search.merit, search.found))
    verdict = Verdict(bool(search.found), _PROOF)
    if options.best and "social_optimum" not in search.figures:
        search.settle(verdict)
        try:
            _find_social_optimum(search, joint)
        except ZeroError as error:  # the question itself is answered
            search.report(f"The social optimum is unknown: {error}")
    return verdict


def _pursue(goal: Goal, exact: bool = True) -> None:
    monitor = RootMonitor(goal)
    monitor.warm_up()
    if not goal.finished:
        search_box(goal, goal.joint.box, exact, monitor)


def _find_one(search: Search, joint: JointGame) -> None:
    _pursue(AnyOne(search, joint))
    if joint.coupled and not search.found:
        _pursue(WithinTolerance(search, joint), exact=False)


def _find_all(search: Search, joint: JointGame) -> None:
    _pursue(Goal(search, joint))
    if joint.coupled and not search.found:
        _pursue(WithinTolerance(search, joint), exact=False)
        if search.found:
            raise Stalled("the game has no exact pure equilibrium, and those within the tolerance cannot be listed")


def _find_best(search: Search, joint: JointGame) -> None:
    if not _social_optimum_is_best(search, joint):
        _rank(search, joint, 1.0)
    if search.found:
        best = search.figures["bound"] = max(map(search.merit, search.found))
        search.report("Proved that no pure equilibrium is better", step=True, bound=best, incumbent=best)


def _social_optimum_is_best(search: Search, joint: JointGame) -> bool:
    """Whether the game is one in which it must be, and the certificate agrees."""
    if search.options.best_for is not None or not is_team_game(joint):
        return False
    RootMonitor(AnyOne(search, joint)).warm_up()  # something to show if the time runs out
    x = _find_social_optimum(search, joint)
    return x is not None and search.offer_pure(joint.complete(x)) is not None


def _rank(search: Search, joint: JointGame, sign: float) -> None:
    """Find the best equilibrium, or with the sign -1 the worst."""
    ranked = search.options.best_for
    players = [index for index, player in enumerate(search.game.players) if ranked in (None, player.name)]
    goal = Cheapest(search, joint, Cost(joint, players, sign))
    goal.recall()
    _pursue(goal)
    if not joint.coupled or (search.found and search.options.tolerance <= DEFAULT_REGRET):
        return
    if not search.found:
        _pursue(WithinTolerance(search, joint), exact=False)
    if search.found:
        search.figures.pop("bound", None)
        goal.recall()
        goal.allowed = goal.allowed * INSIDE_TOLERANCE
        _pursue(goal, exact=False)


def _find_closest(search: Search, joint: JointGame) -> None:
    if joint.coupled:
        _pursue(AnyOne(search, joint))
        if search.found:
            return
    met = search.shortlist.regret
    allowed = None if met is None or np.isinf(met) else np.maximum(search.allowed, met)
    goal = Closest(search, JointGame(joint.game, allowed, search.clock))
    _pursue(goal, exact=False)
    if search.found or goal.best is None:
        return
    search.report("Proved that no pure profile is closer", step=True, **goal.fields(goal.incumbent))
    # Players have different allowances, so an equilibrium need not be the closest profile.
    noise = max(joint.noise(player, joint.box.reach) for player in joint.players)
    if goal.wanted <= search.allowed.max() + noise:
        _find_one(search, joint)


def _find_social_optimum(search: Search, joint: JointGame) -> Vector | None:
    search.report("Finding the social optimum")
    optimum = social_optimum(search, joint)
    if optimum is None:
        return None
    x, search.figures["social_optimum"] = optimum
    search.figures["social_profile"] = x
    return x

"""Integer dynamics: a quick way to a pure equilibrium of a game whose curved payoffs also have integer variables.

Plain best responses approach the continuous part of an equilibrium only step by step, and each step is a mixed-integer
quadratic program. Here one player at a time takes its best response, which settles its integers. With all integers
fixed the game is convex, and one LCP moves every continuous variable to its exact equilibrium. Play ends when no player
gains, and gives up when it returns to integers that it has met before. Giving up proves nothing.
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.complementarity.monotone_lcp import monotone_solutions
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.conditions import Conditions
from zero_engine.search.state import Search, Verdict
from zero_engine.tolerances.judge import SEARCH_MARGIN

_MOST_ROUNDS = 30


def integer_dynamics(game: NumericGame, search: Search) -> Verdict:
    """Find a pure equilibrium, or give up."""
    x = np.concatenate([response.x for response in search.respond(np.zeros(game.size))])
    whole, players = game.precisions == 0, len(game.sets)
    order, content = search.rng.permutation(players).tolist(), 0
    seen: set[tuple[int, bytes]] = set()
    for turn in range(_MOST_ROUNDS * players):
        player = order[turn % players]
        own, cost = game.slices[player], game.costs(x)[game.slices[player]]
        response = game.sets[player].best_response(cost, search.clock)
        if response.status != "optimal":
            raise Stalled(f"a best response of '{game.players[player].name}' is unbounded")
        content += 1
        if cost @ (x[own] - response.x) > SEARCH_MARGIN * search.allowed[player]:
            same = np.array_equal(x[own][whole[own]], response.x[whole[own]])
            if not (same and seen):  # after an exact solve, a gain with the same integers is round-off
                x[own], content = response.x, 0
                if (key := (player, x[whole].tobytes())) in seen:
                    break
                seen.add(key)
                x = _equilibrated(search, x)
        if turn % players == players - 1:
            search.report(f"Round {turn // players + 1} of best responses", step=True)
        if content == players:
            if search.offer_pure(x):
                return Verdict(True)
            break
    search.remember(x)
    raise Stalled("the players' integers did not come to rest")


def _equilibrated(search: Search, x: Vector) -> Vector:
    """The equilibrium of the continuous variables with the integers of x."""
    conditions = Conditions(search.game, x)
    for z in monotone_solutions(conditions.nash_game(variational=True).lcp(), search.clock, search.options.seed):
        return conditions.profile(z)
    raise Stalled("the continuous variables reached no equilibrium")

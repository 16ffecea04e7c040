"""An outcome as the profile of a compiled game, and players who respond to each other in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.judging.responses import best_response
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import StrategicGame
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.runs.clock import Clock
from zero_engine.runs.options import Options
from zero_engine.search.general import GeneralSearch
from zero_engine.strategy_sets.base import Mixture, StrategySet

_MOST_ROUNDS = 25
_AT_REST = 1e-6
"""A player stays where it is if it gains a smaller share of its allowed regret, so that continuous values settle."""


def for_one_equilibrium(options: Options) -> Options:
    """The options of a solve that asks for any one equilibrium, which must be pure if these ask for pure ones."""
    return Options(pure=options.pure, tolerance=options.tolerance, threads=options.threads, seed=options.seed)


def with_starts(game: NonlinearGame, starts: Vector) -> NonlinearGame:
    """The game whose local search begins at these values of all variables, moved within their bounds."""
    players = []
    for player in game.players:
        lower, upper = np.array([(each.lower, each.upper) for each in player.variables]).T
        players.append(replace(player, starts=tuple(starts[player.columns].clip(lower, upper).tolist())))
    return replace(game, players=tuple(players))


def at_rest(
    search: GeneralSearch, start: Sequence[Mixture], order: Sequence[int], clock: Clock
) -> list[Mixture] | None:
    """The profile at which best responses in this order come to rest, or None if they go on. It is not certified."""
    game = search.game
    profile = list(start)
    for _ in range(_MOST_ROUNDS):
        moved = False
        for player in order:
            clock.check()
            belief = Belief.of(profile)
            objective = game.objectives_against(belief)[player]
            strategies = _strategies(game, player, belief)
            response = best_response(game.players[player].name, strategies, objective, clock)
            if response.status != "optimal":
                continue
            gains = objective.regret(profile[player], response.x) > _AT_REST * search.allowed[player]
            if gains or ("shared" in game.features and strategies.violation(profile[player].points[0])):
                profile[player] = Mixture.pure(strategies.rounded(response.x))
                moved = True
        if not moved:
            return profile
    return None


def _strategies(game: StrategicGame, player: int, belief: Belief) -> StrategySet:
    if isinstance(game, GraphGame):
        return game.strategies_against(belief)[player]
    return game.strategies_given(player, belief.mean)

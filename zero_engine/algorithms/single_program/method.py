"""One player: the game is an optimisation problem, and its equilibrium is the player's best response to nobody."""

from __future__ import annotations

import numpy as np

from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.state import Search, Verdict


def single_program(game: NumericGame, search: Search) -> Verdict:
    """Find an optimum, or prove that the payoff is unbounded."""
    search.report("Solving the player's program", step=True)
    [optimum] = search.respond(game.costs(np.zeros(game.size)))
    if optimum.status == "unbounded":
        return Verdict(False, f"the payoff of '{game.players[0].name}' is unbounded")
    if optimum.status == "infeasible" or not search.offer_pure(optimum.x):
        raise Stalled("the solution of the program could not be certified")
    return Verdict(True)

"""Inner approximation by single strategies, for leaders whose hulls are no polyhedra.

The hull of finitely many strategies is a polytope. Once the markets can clear over those polytopes, the game over them
has an equilibrium. Each profitable best response joins its leader's polytope, until none is left. Over bounded sets
that happens after finitely many rounds, since each new strategy gains more than the tolerance.
"""

from __future__ import annotations

import numpy as np

from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.polyhedra.master import Master
from zero_engine.search.polyhedra.obstacles import find_unbounded
from zero_engine.search.polyhedra.polyhedral import PolyhedralGame
from zero_engine.search.state import Search, Verdict


def play_over_points(game: NumericGame, search: Search) -> Verdict:
    """Find one equilibrium."""
    known, relaxed = Master(game), PolyhedralGame(search)
    for player, response in enumerate(search.respond(game.costs(np.zeros(game.size)))):
        known.add(player, response)
    if game.markets.size and (proof := known.clear(search)):
        return proof
    while True:
        play = relaxed.solve([known.hull(player) for player in range(len(game.sets))])
        if play is None:
            if proof := find_unbounded(search):
                return proof
            raise Stalled("some best responses are unbounded; give the leaders' variables finite bounds")
        standing = search.standing(play.x, play.prices)
        search.report_standing(
            standing, f"Solved the game over {known.program.size - 2 * game.markets.size} strategies"
        )
        if not standing.deviators:
            break
        if not sum(known.add(player, standing.responses[player]) for player in standing.deviators):
            raise Stalled("round-off hides a profitable deviation among the known strategies")
    weights = np.zeros(known.program.size)
    for player, point in enumerate(play.points):
        weights[known.columns_of(player)] = point[game.sets[player].size :]
    if search.offer(known.profile(weights, search.clock), play.prices):
        return Verdict(True)
    raise Stalled("the solution over the known strategies could not be certified")

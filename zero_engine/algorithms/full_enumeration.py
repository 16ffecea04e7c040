"""Full enumeration: every non-empty piece of every leader, their hulls, and one LCP."""

from __future__ import annotations

from zero_engine.algorithms.obstacles import no_solution
from zero_engine.algorithms.piecewise import conclude
from zero_engine.algorithms.polyhedral import PolyhedralGame
from zero_engine.algorithms.search import Search, Verdict
from zero_engine.numeric.game import NumericGame
from zero_engine.strategy_sets.leader import leader_sets


def full_enumeration(game: NumericGame, search: Search) -> Verdict:
    """Find one equilibrium, or prove that there is none."""
    hulls = []
    for player, each in zip(game.players, leader_sets(game.sets), strict=True):
        hulls.append(each.hull(list(each.union.choices(search.clock)), search.clock))
        search.report(f"Pieces of {player.name}: {len(hulls[-1].pieces)}")
    regions = [hull.polyhedron for hull in hulls]
    play = PolyhedralGame(search).solve(regions)
    if play is None:
        return no_solution(search, regions)
    search.report_standing(search.standing(play.x, play.prices), "Solved the game over the hulls")
    return conclude(search, hulls, play)

"""Full enumeration: every non-empty piece of every leader, their hulls, and one LCP.

A leader's set is a union of polyhedra, and its payoff depends only on expected values. So the mixed equilibria are the
pure equilibria of the game over the convex hulls (Carvalho, Dragotto, Feijoo, Lodi and Sankaranarayanan, *When Nash
meets Stackelberg*).

1. List each leader's pieces Pₖ, and write their closed hull as Balas does: ``x = Σ xₖ, xₖ ∈ λₖPₖ, Σ λₖ = 1``.
2. Solve the LCP of all leaders' optimality conditions over those hulls. Without a solution there is no equilibrium.
3. Play ``xₖ / λₖ`` with the probability λₖ. If a piece of weight 0 adds a ray that no other can follow, look for a
   solution in which none does.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.algorithms.base import Obstacle, Refused
from zero_engine.leaders.pieces import with_pieces
from zero_engine.mathopt.arrays import assemble
from zero_engine.mathopt.complementarity.lcp_mip import solve_by_mip
from zero_engine.mathopt.polyhedron import ConvexHull, Polyhedron, product
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.search.polyhedra.obstacles import conclude, no_solution
from zero_engine.search.polyhedra.polyhedral import Lifted, PolyhedralGame, Solution
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.mixtures import LIMIT, OnlyALimit
from zero_engine.tolerances.leaders import REAL_WEIGHT


def full_enumeration(game: NumericGame, search: Search) -> Verdict:
    """Find one equilibrium, or prove that there is none."""
    leaders = with_pieces(game.sets)
    for leader in leaders:
        if cause := leader.obstacle(to_hulls=True):
            raise Refused(Obstacle(f"cannot take {cause}"))
    hulls = []
    for player, leader in zip(game.players, leaders, strict=True):
        hulls.append(leader.pieces.hull(search.clock))
        search.report(f"Pieces of {player.name}: {len(hulls[-1].pieces)}")
    regions = [hull.polyhedron for hull in hulls]
    play = PolyhedralGame(search).solve(regions)
    if play is None:
        return no_solution(search, regions)
    search.report_standing(search.standing(play.x, play.prices), "Solved the game over the hulls")
    try:
        return conclude(search, hulls, play)
    except OnlyALimit:
        search.report("That point is only a limit of mixed strategies; looking for one that is attained")
    play = _attained(search, hulls)
    if play is None:
        return Verdict(False, f"each solution is only {LIMIT}")
    return conclude(search, hulls, play)


def _attained(search: Search, hulls: Sequence[ConvexHull]) -> Solution | None:
    """An equilibrium over the hulls in which no piece of weight 0 contributes a ray, or None if there is none.

    It maximises a floor such that each piece either has at least that weight, or reaches nowhere.
    """
    lifted = Lifted(search.game, [hull.polyhedron for hull in hulls])
    nash = lifted.nash_game()
    solutions = nash.lcp().solution_set()
    pieces = [
        (start + hull.starts[k], start + hull.unbounded_columns(k))
        for hull, start in zip(hulls, lifted.starts, strict=False)
        for k in range(len(hull.pieces))
    ]
    floor = solutions.region.size
    pairs = floor + 1 + np.arange(2 * len(pieces)).reshape(-1, 2)
    rows: list[tuple[list[int], list[float]]] = []
    for (weight, columns), (shortfall, reach) in zip(pieces, pairs, strict=True):
        rows.append(([weight, shortfall, floor], [1.0, 1.0, -1.0]))
        rows += [([reach, column], [1.0, sign]) for column in columns for sign in (1.0, -1.0)]
    region = product([solutions.region, Polyhedron.box([0.0], [1.0]), Polyhedron.box(np.zeros(pairs.size), np.inf)])[0]
    region = region.with_rows(assemble((len(rows), region.size), [(k, *row) for k, row in enumerate(rows)]), 0.0)
    union = DisjunctiveSet(region, np.vstack([solutions.columns, pairs]), np.vstack([solutions.values, 0.0 * pairs]))
    z = solve_by_mip(union, search.clock, search.options.seed, -1.0 * (np.arange(floor + 1) == floor))
    if z is None or z[floor] < REAL_WEIGHT:
        return None
    return lifted.solution(nash, z)

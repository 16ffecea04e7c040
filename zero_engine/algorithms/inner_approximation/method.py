"""Inner approximation: play over the hulls of a few pieces, and add the piece of each profitable deviation.

The hull of some of a leader's pieces lies inside the hull of all, so each of its points is a mixed strategy (Carvalho,
Dragotto, Feijoo, Lodi and Sankaranarayanan, *When Nash meets Stackelberg*).

1. Solve the LCP of the game over the hulls of the pieces in use.
2. If it has no solution, add further pieces. Once all are in use, that proves that no equilibrium exists.
3. Otherwise solve each leader's best response over its whole set. If none gains, the solution is an equilibrium.
   Else add the pieces that hold the responses, and repeat.

A leader with products has no polyhedral hull, and one with unbounded integers has no end of pieces. In a game with such
a leader, single strategies take the place of pieces (`algorithms.inner_approximation.points`).
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from zero_engine.algorithms.inner_approximation.points import play_over_points
from zero_engine.leaders.pieces import with_pieces
from zero_engine.mathopt.unions.disjunctive import Choice, DisjunctiveSet
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.polyhedra.obstacles import conclude, find_shortage, no_solution
from zero_engine.search.polyhedra.polyhedral import PolyhedralGame
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.mixtures import OnlyALimit


def _unused(union: DisjunctiveSet, used: list[Choice], search: Search) -> Iterator[Choice]:
    """The pieces that are not in `used`, which grows meanwhile, in the chosen order."""
    order = search.options.order
    if order != "random":
        yield from (choice for choice in union.choices(search.clock, int(order == "reverse")) if choice not in used)
        return
    # A fresh random dive for each piece spreads them out without listing them all first.
    while True:
        choice = next((choice for choice in union.choices(search.clock, search.rng) if choice not in used), None)
        if choice is None:
            return
        yield choice


def inner_approximation(game: NumericGame, search: Search) -> Verdict:
    """Find one equilibrium, or prove that there is none."""
    if proof := find_shortage(search, [each.relaxation() for each in game.sets]):
        return proof
    leaders = with_pieces(game.sets)
    if any(each.obstacle(to_hulls=True) for each in leaders):
        return play_over_points(game, search)
    sets, relaxed = [each.pieces for each in leaders], PolyhedralGame(search)
    used: list[list[Choice]] = [[] for _ in sets]
    supplies = [_unused(each.union, mine, search) for each, mine in zip(sets, used, strict=True)]

    def add_pieces(count: int) -> bool:
        before = sum(map(len, used))
        for mine, supply in zip(used, supplies, strict=True):
            for choice in itertools.islice(supply, count):
                mine.append(choice)  # one at a time, because the supply looks at the list
        return sum(map(len, used)) > before

    add_pieces(1)
    while True:
        hulls = [each.hull(search.clock, mine) for each, mine in zip(sets, used, strict=True)]
        regions, pieces = [hull.polyhedron for hull in hulls], sum(map(len, used))
        play = relaxed.solve(regions)
        if play is None:
            search.report(f"No equilibrium over {pieces} pieces", step=True)
            if not add_pieces(search.options.step):
                return no_solution(search, regions)
            continue
        standing = search.standing(play.x, play.prices)
        search.report_standing(standing, f"Solved the game over {pieces} pieces")
        if not standing.deviators:
            try:
                return conclude(search, hulls, play)
            except OnlyALimit:
                if not add_pieces(search.options.step):
                    raise
                continue
        for player in standing.deviators:
            response = leaders[player].minimise(standing.costs[game.slices[player]], search.clock)
            if (choice := sets[player].choice_of(response)) not in used[player]:
                used[player].append(choice)
        if sum(map(len, used)) == pieces:
            raise Stalled("round-off hides a profitable deviation within a known piece")

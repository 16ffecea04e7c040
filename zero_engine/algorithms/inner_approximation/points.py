"""Inner approximation by single strategies, for leaders whose hulls are no polyhedra.

The hull of finitely many strategies is a polytope. Once the markets can clear over those polytopes, the game over them
has an equilibrium. Each profitable best response joins its leader's polytope, until none is left. Over bounded sets
that happens after finitely many rounds, since each new strategy gains more than the tolerance.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.polyhedra.master import Master
from zero_engine.search.polyhedra.obstacles import find_unbounded
from zero_engine.search.polyhedra.polyhedral import PolyhedralGame
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.mixtures import mix


def play_over_points(game: NumericGame, search: Search) -> Verdict:
    """Find one equilibrium."""
    known, relaxed = Master(game), PolyhedralGame(search)
    for player, response in enumerate(search.respond(game.costs(np.zeros(game.size)))):
        known.add(player, response)
    if game.markets.size and (proof := known.clear(search)):
        return proof
    while True:
        vectors = [(known.vectors(player, True), known.vectors(player, False)) for player in range(len(game.sets))]
        play = relaxed.solve([_hull(*mine) for mine in vectors])
        if play is None:
            if proof := find_unbounded(search):
                return proof
            raise Stalled("some best responses are unbounded; give the leaders' variables finite bounds")
        standing = search.standing(play.x, play.prices)
        search.report_standing(standing, f"Solved the game over {sum(len(points) for points, _ in vectors)} strategies")
        if not standing.deviators:
            break
        responses: Sequence[Optimum] = standing.responses
        if not sum(known.add(player, responses[player]) for player in standing.deviators):
            raise Stalled("round-off hides a profitable deviation among the known strategies")
    profile = []
    for strategies, (points, rays), point in zip(game.sets, vectors, play.points, strict=True):
        weighted = list(zip(point[strategies.size :].tolist(), points + rays, strict=True))
        profile.append(mix(strategies, weighted[: len(points)], weighted[len(points) :], search.clock))
    if search.offer(profile, play.prices):
        return Verdict(True)
    raise Stalled("the solution over the known strategies could not be certified")


def _hull(points: Sequence[Vector], rays: Sequence[Vector]) -> Polyhedron:
    """The columns are a strategy, and the weights of the points and rays that make it up."""
    size, count = len(points[0]), len(points) + len(rays)
    matrix = np.zeros((size + 1, size + count))
    matrix[:size] = np.column_stack([-np.eye(size), *points, *rays])
    matrix[size, size : size + len(points)] = 1.0
    sides = np.append(np.zeros(size), 1.0)
    return Polyhedron(matrix, sides, sides, np.append(np.full(size, -np.inf), np.zeros(count)))

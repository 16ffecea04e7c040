"""Piece dynamics: a quick search for a pure equilibrium among leaders, which proves nothing if it fails.

A best response is a vertex of a piece, but an equilibrium often lies inside one, where best responses never settle. So
the leaders take turns at choosing a *piece*, and the points follow from the game over those pieces:

1. Give each leader the piece that holds its best response, with its integers fixed.
2. Solve the LCP of all leaders' optimality conditions over these pieces. With products in the objectives, this gives
   the exact point.
3. If no leader gains by its best response over its whole set, that is an equilibrium. Otherwise some of those who gain
   move to the piece of their response, and step 2 repeats.

When a combination of pieces comes round again, or its game has no solution, the search starts afresh from responses to
disturbed costs.
"""

from __future__ import annotations

import numpy as np

from zero_engine.leaders.pieces import with_pieces
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.polyhedra.obstacles import find_shortage
from zero_engine.search.polyhedra.polyhedral import PolyhedralGame
from zero_engine.search.state import Search, Verdict

_PATIENCE = 12
"""The search ends after this many steps in a row that bring no new combination."""

_MOST_COMBINATIONS = {True: 2000, False: 40}
"""By whether a pure equilibrium is asked for. If not, the search for a mixed one should not have to wait."""

_MOVING_SHARE = 0.5
"""Leaders who all move at once tend to swap places for ever."""


def piece_dynamics(game: NumericGame, search: Search) -> Verdict:
    """Find a pure equilibrium."""
    sets, rng, relaxed = with_pieces(game.sets), search.rng, PolyhedralGame(search, exact_products=True)
    x, prices = np.zeros(game.size), np.zeros(game.markets.size)
    pieces = _pieces_against(search, game.costs(x, prices), None)
    seen: set[bytes] = set()
    idle = 0
    while idle < _PATIENCE and len(seen) < _MOST_COMBINATIONS[search.options.pure]:
        key = b"".join(piece.lower.tobytes() + piece.upper.tobytes() for piece in pieces)
        idle = idle + 1 if key in seen else 0
        solution = None if idle or find_shortage(search, pieces) else relaxed.solve(pieces)
        seen.add(key)
        if solution is None:
            pieces = _pieces_against(search, _disturbed(search, x, prices), rng)
            continue
        x, prices = solution.x, solution.prices
        standing = search.standing(x, prices)
        search.remember(x, prices, standing=standing)
        search.report_standing(standing, f"Solved the game over combination {len(seen)}")
        if not standing.refuters and search.offer_pure(x, prices):
            return Verdict(True)
        deviators = rng.permutation(standing.deviators).tolist()
        for player in deviators[: 1 + rng.binomial(max(len(deviators) - 1, 0), _MOVING_SHARE)]:
            pieces[player] = sets[player].piece_of_response(standing.costs[game.slices[player]], search.clock)
    raise Stalled(f"none of the {len(seen)} combinations of pieces that it tried holds an equilibrium")


def _pieces_against(search: Search, costs: Vector, rng: np.random.Generator | None) -> list[Polyhedron]:
    pairs = zip(with_pieces(search.game.sets), search.game.slices, strict=True)
    return [each.piece_of_response(costs[own], search.clock, rng) for each, own in pairs]


def _disturbed(search: Search, x: Vector, prices: Vector) -> Vector:
    """The costs at random multiples of the last point, and at random prices around the last."""
    game, rng = search.game, search.rng
    shifts = rng.normal(0, np.median(game.scales), len(prices)) * np.exp2(rng.integers(0, 4))
    costs = game.costs(x * rng.uniform(0, 2, game.size), prices + shifts)
    return costs * np.exp(rng.normal(0, 0.5, game.size))

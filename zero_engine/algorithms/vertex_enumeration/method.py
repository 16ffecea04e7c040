"""Every extreme equilibrium of a small two-player game, from the vertices of its best-response polytopes.

List the pure strategies, and let A and B be the two players' payoff tables, moved so that all entries are positive.
The polytopes are ``P = {p >= 0 : Bᵀp <= 1}`` and ``Q = {q >= 0 : A q <= 1}``. A point has a strategy as a label if it
does not play it, or if that strategy of the other player is a best response to it, so that its row is tight. The
extreme equilibria are the pairs of vertices, other than the origins, that have every label between them, scaled to add
up to 1. This holds for degenerate games too. All arithmetic is on integers.

Source: Avis, Rosenberg, Savani and von Stengel, "Enumeration of Nash equilibria for two-player games".
"""

from __future__ import annotations

import itertools
import math
from fractions import Fraction

import numpy as np

from zero_engine.algorithms.base import Refused
from zero_engine.algorithms.vertex_enumeration import MOST_STRATEGIES, too_many
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.vertices import Vertex, vertices
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.mixed.exact_costs import Exact, ExactCosts
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.base import Mixture, list_strategies


def _strategies(game: NumericGame, search: Search) -> list[Vector]:
    listed = []
    for player in game.players:
        points = list_strategies(player.strategies, MOST_STRATEGIES, search.clock)
        if points is None:
            raise Refused(too_many(player.name))
        listed.append(points)
    return listed


def _gains(costs: Exact) -> list[list[int]]:
    """A table of costs as payoffs, moved and scaled to positive integers without rounding."""
    table = [[Fraction(entry) for entry in row] for row in costs.max() - costs]
    factor = Fraction(math.lcm(*(entry.denominator for row in table for entry in row)))
    factor /= math.gcd(*(int(entry * factor) for row in table for entry in row)) or 1
    return [[int(entry * factor) + 1 for entry in row] for row in table]


def _tables(game: NumericGame, listed: list[Vector]) -> tuple[Exact, Exact]:
    """Each player's costs, with a row for each own strategy. A lone player has an opponent with nothing to choose."""
    costs = ExactCosts(game, listed)
    if len(listed) == 1:
        return costs.alone(0)[:, None], np.zeros((1, len(listed[0])), dtype=object)
    return costs.alone(0)[:, None] + costs.against(0, 1), costs.alone(1)[:, None] + costs.against(1, 0)


def _nearest(game: NumericGame, listed: list[Vector]) -> Vector:
    """The pure profile whose largest regret is least."""

    def largest_regret(x: Vector) -> float:
        costs = game.costs(x)
        return max(
            float(((x[own] - points) @ costs[own]).max()) for own, points in zip(game.slices, listed, strict=True)
        )

    return min(map(np.concatenate, itertools.product(*listed)), key=largest_regret)


def _mixture(vertex: Vertex, points: Vector) -> Mixture:
    support = [index for index, weight in enumerate(vertex.weights) if weight]
    total = sum(vertex.weights)
    return Mixture(np.array([vertex.weights[index] / total for index in support]), points[support])


def vertex_enumeration(game: NumericGame, search: Search) -> Verdict:
    """List the extreme equilibria. Welfare is bilinear, so the best and the worst of all equilibria are among them."""
    listed = _strategies(game, search)
    search.remember(_nearest(game, listed))
    rows, columns = listed if len(listed) == 2 else (listed[0], np.zeros((1, 0)))
    seconds, firsts = (vertices(_gains(table), search.clock) for table in _tables(game, listed))
    search.report(f"The best-response polytopes have {len(firsts)} and {len(seconds)} vertices", step=True)
    # A pair is an equilibrium if every strategy is unplayed or a best response.
    labels = np.array([vertex.tight | vertex.zeros << len(rows) for vertex in seconds], dtype=np.int64)
    everything = (1 << (len(rows) + len(columns))) - 1
    for first in sorted(firsts, key=lambda vertex: -vertex.zeros.bit_count()):
        search.clock.check()
        missing = everything & ~(first.zeros | first.tight << len(rows))
        for index in np.flatnonzero(labels & missing == missing):
            profile = [_mixture(first, rows), _mixture(seconds[index], columns)]
            if not search.offer(profile[: len(listed)]):
                raise Stalled("an exact equilibrium could not be certified in floating point")
    if search.options.best:
        merits = [search.merit(outcome) for outcome in search.found]
        profiles = (np.concatenate([row, column]) for row in rows for column in columns)
        social = max(profiles, key=lambda x: _welfare(game, x))
        search.figures |= {"bound": max(merits), "social_optimum": _welfare(game, social), "social_profile": social}
        if search.options.worst:
            search.figures["worst_value"] = min(merits)
    return Verdict(True)


def _welfare(game: NumericGame, x: Vector) -> float:
    return -float(game.objectives(x, game.costs(x)).sum())

"""A search for the pure profile whose largest regret is least, which needs nothing but best responses.

With yᵢ its best response, player i's regret after the others move to x' is at least ``cᵢ(x')·(xᵢ - yᵢ)``, which is
linear in x'. So one player at a time minimises a random weighted sum of its own cost and the others' bounds: it gives
up a little, to leave the others less to regret. Where points in between are strategies too, it goes only part way.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.search.dynamics import Dynamics, Visit
from zero_engine.search.state import Search

_PATIENCE = 30
"""The steps without a gain, for each player, after which a walk starts afresh."""

_LEEWAY = 0.2
"""A step is kept if it raises the largest regret by less than about this share."""


def regret_descent(search: Search, dynamics: Dynamics) -> Iterator[Visit | None]:
    """For ever, the profiles that the search passes, and None in between."""
    x = np.zeros(search.game.size)
    while True:
        x = dynamics.random_start(x)
        yield from dynamics.play(x, 2)
        current = dynamics.visit(x) if dynamics.is_feasible(x) else None
        yield current
        least, idle = np.inf, 0
        while current is not None and idle < _PATIENCE * len(search.game.sets):
            idle += 1
            visit = dynamics.visit(_step(search, dynamics, current))
            yield visit
            if visit is not None and visit.regret < current.regret * (1 + _LEEWAY * search.rng.exponential()):
                current = visit
            if current.regret < least:
                least, idle = current.regret, 0


def _step(search: Search, dynamics: Dynamics, visit: Visit) -> Vector:
    game, rng, x = search.game, search.rng, visit.x.copy()
    player = int(rng.integers(len(game.sets)))
    own = game.slices[player]
    weights = (visit.regrets + visit.regret / len(game.sets)) * rng.exponential(size=len(game.sets))
    if not weights[player] > 0:
        return x
    slopes = (weights[game.owner] * (x - visit.responses)) @ game.interaction
    response = dynamics.respond(player, visit.costs[own] + slopes[own] / weights[player], x)
    if response is None:
        return x
    x[own] = game.sets[player].rounded(x[own] + rng.uniform() ** 2 * (response - x[own]))
    if not dynamics.is_feasible(x):
        x[own] = response
    return x if dynamics.is_feasible(x) else visit.x

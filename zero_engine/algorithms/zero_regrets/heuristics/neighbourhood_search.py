"""A large-neighbourhood search among pure equilibria, for one of high or low merit.

Merit is welfare or one player's payoff. A step leaves the current equilibrium, and lets selfish play find another. It
fixes the beliefs about one variable and those linked to it for a round, so that the players take up an item together,
or give it up, which none would do alone.

Meanwhile each player counts a random share α of its effect on the merit as its own. With α = 1 and welfare as the
merit, play is coordinate ascent on welfare. The new equilibrium is kept by Metropolis's rule, at a temperature that
is a share of the usual loss. A walk that has long found nothing better starts afresh.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Vector
from zero_engine.search.dynamics import Dynamics, Steps
from zero_engine.search.state import Search

_SHAKES = 3
_HEAT = 0.15
_MEMORY = 0.95
"""The weight of the earlier steps in the usual loss."""


class NeighbourhoodSearch:
    """`sign` is 1 for the best equilibrium and -1 for the worst."""

    def __init__(self, search: Search, dynamics: Dynamics, sign: float) -> None:
        self._search, self._dynamics = search, dynamics
        game, ranked = search.game, search.options.best_for
        self._weights = sign * np.array([ranked in (None, player.name) for player in game.players], dtype=float)
        effects = (sparse.diags_array(self._weights[game.owner]) @ game.interaction).T.tocsr()
        self._effects = [effects[own] for own in game.slices]
        self._fixed_effects = self._weights @ game.opponent
        self._current: Vector | None = None
        self._merit = self._record = -np.inf

    def merit(self, x: Vector) -> float:
        """What the search maximises."""
        game = self._search.game
        return -float(self._weights @ game.objectives(x, game.costs(x)))

    def tell(self, x: Vector) -> None:
        """Go on from this equilibrium, if it beats all those of the present walk."""
        merit = self.merit(x)
        if merit > self._record:
            self._current, self._merit, self._record = x.copy(), merit, merit

    def steps(self) -> Iterator[Vector | None]:
        """For ever: None after each best response, and each equilibrium that is met."""
        search, dynamics, rng = self._search, self._dynamics, self._search.rng
        loss = 0.0
        idle = starts = 0
        patience = max(len(search.game.sets), 10) * int(np.diff(search.game.starts).max()) // 5
        while True:
            if self._current is None or idle > patience:
                starts += 1
                x = dynamics.random_start(self._current)
                yield from self._perturb(x)
                if (yield from dynamics.come_to_rest(x, 8 * (starts & -starts))):
                    self._record, idle = -np.inf, 0
                    self.tell(x)
                    yield x
                yield None
                continue
            x = self._current.copy()
            yield from self._perturb(x)
            idle += 1
            if not (yield from dynamics.come_to_rest(x, _SHAKES)):
                yield None
                continue
            merit = self.merit(x)
            loss = _MEMORY * loss + (1 - _MEMORY) * max(self._merit - merit, 0.0)
            if merit > self._merit - _HEAT * loss * rng.exponential():
                self._current, self._merit = x, merit
            if merit > self._record:
                self._record, idle = merit, 0
            yield x

    def _perturb(self, x: Vector) -> Steps[None]:
        game, rng, dynamics = self._search.game, self._search.rng, self._dynamics
        linked = dynamics.linked(int(rng.integers(game.size)))
        lower, upper = (side[linked] for side in dynamics.ends(x))
        if rng.uniform() < 0.5:
            beliefs = rng.uniform(lower, upper)
        else:
            beliefs = upper if x[linked].sum() < rng.uniform(lower.sum(), upper.sum()) else lower
        altruism = max(rng.uniform(-0.3, 1.0), 0.0)
        x[linked] = beliefs
        for player in dynamics.order():
            own = game.slices[player]
            effect = self._effects[player] @ x + self._fixed_effects[own]
            response = dynamics.respond(player, dynamics.cost(player, x) + altruism * effect, x)
            if response is not None:
                x[own] = response
            x[linked] = beliefs
            yield

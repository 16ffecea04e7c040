"""The finite game over sampled strategies, whose LCP gains a row and a column for each new one.

The LCP is solved from the last basis. That path may turn back. The next one follows the tracing procedure: it starts
at the best responses to a *prior*, and ends in an equilibrium. The prior is a running mean of the earlier equilibria.
It moves slowly, so that one sample after another is led to nearly the same equilibrium, although each has very many.

While the prior is poor, the path for many players can be very long, and its end is of little use. It is then cut
short, and its point nearest to the end serves for that round. The limit grows each time, so the method still ends.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np

from zero_engine.mathopt.arrays import Indices, Vector, maxima
from zero_engine.mathopt.complementarity.exact_lemke import exact_lemke
from zero_engine.mathopt.complementarity.ladder import lcp_solutions
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.lemke import AT_LOWER, BASIC, Basis, ScaledLCP, lemke
from zero_engine.runs.clock import Stalled
from zero_engine.search.mixed.exact_costs import ExactCosts
from zero_engine.search.state import Search
from zero_engine.strategy_sets.base import Mixture
from zero_engine.tolerances.mixed import LARGEST_SAMPLED_COST, PRIOR_NOISE

_PATIENCE = 10
"""The rounds for which an unplayed strategy stays. It doubles at each return, so the sample cannot cycle for ever."""

MANY_PLAYERS = 6
_PATIENCE_OF_MANY = 6
"""Among many players, a smaller sample shortens the paths by more than it adds rounds."""

_MEMORY = 0.9
"""The weight of the old prior in the new one."""

_FIRST_LONGEST_PATH = 2500
_PATH_GROWTH = 1.02

_COLD_STARTS = 8
_COLD_STARTS_BEFORE_FRACTIONS = 2
_MOST_STRATEGIES = 5000
_MOST_IN_FRACTIONS = 80
_FEW_FOR_FRACTIONS = 25


class SampledGame:
    """The LCP's z is each player's least cost, which is free, and then the probability of each strategy.

    All arrays have an entry for each entry of z, so the first ones stand for no strategy.
    """

    def __init__(self, search: Search, prior: Vector | None = None) -> None:
        self._search, self._game, self._prior = search, search.game, prior
        self.exact = False
        """Whether the last equilibrium was computed in fractions."""
        self.rough = False
        """Whether the last solve gave only a profile on the way to an equilibrium."""
        self._longest_path = float(_FIRST_LONGEST_PATH)
        self._players = players = len(search.game.sets)
        self._owners = np.arange(players)
        self._members: list[Indices] = []
        self._joint = np.zeros((players, search.game.size))
        self._M, self._q = np.zeros((players, players)), -np.ones(players)
        self._z = np.zeros(players)
        self._basis: Basis | None = None
        self._patience, self._idle = np.ones(players), np.zeros(players)
        self._keys: list[tuple[int, bytes]] = [(player, b"") for player in range(players)]
        self._returns = Counter[tuple[int, bytes]]()
        self._transposed = search.game.interaction.T

    @property
    def size(self) -> int:
        """The number of strategies."""
        return len(self._z) - self._players

    @property
    def widest_support(self) -> int:
        """The most strategies that one player plays."""
        played = self._z[self._players :] > 0
        return int(np.bincount(self._owners[self._players :], played).max())

    def add(self, strategies: Iterable[tuple[int, Vector]]) -> bool:
        """Add strategies with their players, and drop those that are long unplayed. False if none is new."""
        game, kept = self._game, np.flatnonzero(self._idle <= self._patience)
        keys = [self._keys[index] for index in kept]
        known = set(keys)
        new = {key: point for player, point in strategies if (key := (player, (point + 0.0).tobytes())) not in known}
        if not new:
            return False
        old, players = len(kept), np.array([player for player, _ in new])
        rows = np.zeros((len(new), game.size))
        for row, player, point in zip(rows, players, new.values(), strict=True):
            row[game.slices[player]] = point
        self._keys = [*keys, *new]
        self._joint = np.concatenate([self._joint[kept], rows])
        self._owners = np.concatenate([self._owners[kept], players])
        self._members = [(self._owners == player).nonzero()[0][1:] for player in range(self._players)]

        scales, fresh = game.scales[self._owners], np.arange(old, old + len(new))
        M = np.empty((len(self._owners), len(self._owners)))
        M[:old, :old] = self._M[kept][:, kept]
        M[:, old:] = self._joint @ (game.interaction @ rows.T) / scales[:, None]
        M[old:] = (self._joint @ (self._transposed @ rows.T)).T / scales[old:, None]
        M[fresh, players], M[players, fresh] = -1.0, 1.0
        self._M, self._q = M, np.concatenate([self._q[kept], rows @ game.linear / scales[old:]])

        first_patience = _PATIENCE if self._players < MANY_PLAYERS else _PATIENCE_OF_MANY
        patience = [first_patience * 2.0 ** min(self._returns[key], 60) for key in new]
        self._returns.update(new.keys())
        self._patience = np.concatenate([self._patience[kept], patience])
        self._z = np.concatenate([self._z[kept], np.zeros(len(new))])
        self._idle = np.concatenate([self._idle[kept], np.zeros(len(new))])
        if self._basis is not None:
            self._basis = np.concatenate([self._basis[kept], np.full(len(new), AT_LOWER, dtype=np.int8)])
        return True

    def profile(self) -> Callable[[], list[Mixture]]:
        """What makes the mixtures of the last solve, with every probability that is not zero, also after later ones."""
        slices, members, z, joint = self._game.slices, self._members, self._z, self._joint

        def mixtures() -> list[Mixture]:
            supports = zip(slices, (mine[z[mine] > 0] for mine in members), strict=True)
            return [Mixture(z[played] / z[played].sum(), joint[played, own]) for own, played in supports]

        return mixtures

    def solve(self) -> Vector:
        """The expected strategies at an equilibrium, unless the solve is `rough`."""
        self.exact = self.rough = False
        if self.size == self._players:
            self._z, self._basis = np.ones(len(self._z)), np.full(len(self._z), BASIC, dtype=np.int8)
        elif not (self._by_mip() if self._search.options.lcp == "mip" else self._by_lemke()):
            return self.solve_exactly()
        return self._settle()

    def solve_exactly(self) -> Vector:
        """The same in fractions, which is slow."""
        if self.size > _MOST_IN_FRACTIONS:
            raise Stalled(f"round-off spoils the game over {self.size} strategies, which are too many for fractions")
        members, size = self._members, len(self._z)
        costs = ExactCosts(self._game, [self._joint[k, own] for k, own in zip(members, self._game.slices, strict=True)])
        M, q = np.full((size, size), Fraction(0), dtype=object), np.full(size, Fraction(-1), dtype=object)
        for player, mine in enumerate(members):
            M[mine, player], M[player, mine], q[mine] = -1, 1, costs.alone(player)
            for other, theirs in enumerate(members):
                M[np.ix_(mine, theirs)] = costs.against(player, other)
        inside = [*range(self._players), *(int(mine[self._z[mine].argmax()]) for mine in members)]
        z = exact_lemke(M.tolist(), q.tolist(), self._players, inside, self._search.rng, self._search.clock)
        if z is None:
            raise Stalled("Lemke's method found no equilibrium of a finite game")
        self._z, self._basis, self.exact = np.array(z, dtype=float), None, True
        return self._settle()

    def _settle(self) -> Vector:
        active = self._z > 0 if self._basis is None else self._basis == BASIC
        active[: self._players] = True
        self._idle = np.where(active, 0, self._idle + 1)
        x = self._z @ self._joint
        self._prior = x if self._prior is None else _MEMORY * self._prior + (1 - _MEMORY) * x
        return x

    def _lcp(self) -> ScaledLCP:
        """The LCP with the costs of each player brought within reach of the pivoting thresholds."""
        M, q, players = self._M, self._q, self._players
        row_sizes = np.maximum(np.abs(M[players:, players:]).max(axis=1), np.abs(q[players:]))
        sizes = maxima(self._owners[players:], row_sizes, players)
        sizes[sizes == 0] = 1.0
        factors = np.clip(sizes, 1.0, LARGEST_SAMPLED_COST) / sizes
        if (factors != 1).any():
            M, q, by_row = M.copy(), q.copy(), factors[self._owners[players:]]
            M[players:, players:] *= by_row[:, None]
            q[players:] *= by_row
        return ScaledLCP(M, q, np.where(np.arange(len(q)) < players, -np.inf, 0.0), np.full(len(q), np.inf))

    def _by_mip(self) -> bool:
        search, lcp = self._search, self._lcp()
        try:
            z = next(lcp_solutions(LCP(*lcp), search.clock, search.options.seed))
        except Stalled:
            return False
        if z is not None:
            self._z, self._basis = z, None
        return z is not None

    def _by_lemke(self) -> bool:
        if self.size > _MOST_STRATEGIES:
            raise Stalled(f"the sample has grown beyond {_MOST_STRATEGIES} strategies")
        lcp, rng, clock, size = self._lcp(), self._search.rng, self._search.clock, len(self._z)
        path = None if self._basis is None else lemke(lcp, self._basis, None, rng, clock, 2 * size)
        for attempt in range(_COLD_STARTS if self.size > _FEW_FOR_FRACTIONS else _COLD_STARTS_BEFORE_FRACTIONS):
            if path is not None and path.z is not None:
                break
            most = int(self._longest_path) * 2**attempt
            path = lemke(lcp, *self._tracing_start(PRIOR_NOISE * 4**attempt), rng, clock, most)
            if path.lowest is not None and self.size > _MOST_IN_FRACTIONS:
                self._z, self._basis, self.rough = np.where(lcp.lower < 0, 0.0, path.lowest), None, True
                self._longest_path *= _PATH_GROWTH
                return True
        if path is None or path.z is None:
            return False
        self._z, self._basis = path.z, path.basis
        return True

    def _tracing_start(self, noise: float) -> tuple[Basis, Vector]:
        """The basis of the best responses to the prior, and as the cover what each strategy costs more than those."""
        game, size = self._game, len(self._z)
        prior = np.zeros(game.size) if self._prior is None else self._prior
        costs = self._joint @ game.costs(prior) / game.scales[self._owners] + self._search.rng.uniform(0, noise, size)
        basis, cover = np.full(size, AT_LOWER, dtype=np.int8), np.zeros(size)
        basis[: self._players] = BASIC
        for mine in self._members:
            basis[mine[costs[mine].argmin()]] = BASIC
            cover[mine] = costs[mine] - costs[mine].min()
        return basis, cover / max(1.0, float(cover.max()) / LARGEST_SAMPLED_COST)

"""The finite game over sampled strategies, whose LCP grows by a row and a column for each new one."""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.search import Search
from zero_engine.clock import Stalled
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.lcp import LCP
from zero_engine.mathopt.lcp_mip import solve_by_mip
from zero_engine.mathopt.lemke import AT_LOWER, BASIC, DenseLCP, lemke

STATS = {"warm": 0, "cold": 0, "wp": 0, "cp": 0}


class SampledGame:
    """z holds each player's least cost, which is free, and then the strategies' probabilities."""

    def __init__(self, search: Search) -> None:
        self._search, self._game = search, search.game
        self._players = players = len(search.game.sets)
        self._owners = np.arange(players)
        self._points = np.zeros((players, search.game.size))
        self._effects = np.zeros((players, search.game.size))
        self._z = np.zeros(players)
        self._basis = np.full(players, BASIC, dtype=np.int8)
        self._known: set[tuple[int, bytes]] = set()

    @property
    def size(self) -> int:
        return len(self._z) - self._players

    def add(self, player: int, point: Vector) -> bool:
        key = (player, point.tobytes())
        if key in self._known:
            return False
        self._known.add(key)
        game = self._game
        row = np.zeros(game.size)
        row[game.slices[player]] = point
        self._owners = np.append(self._owners, player)
        self._points = np.vstack([self._points, row])
        self._effects = np.vstack([self._effects, game.interaction @ row])
        self._z = np.append(self._z, 0.0)
        self._basis = np.append(self._basis, np.int8(AT_LOWER))
        return True

    def support(self, player: int) -> list[tuple[float, Vector]]:
        own = self._game.slices[player]
        return [(self._z[k], self._points[k, own]) for k in range(self._players, len(self._z)) if self._owners[k] == player]

    def solve(self) -> Vector:
        game, n, search = self._game, self._players, self._search
        size = len(self._z)
        scale = game.scales[self._owners]
        M = self._points @ self._effects.T / scale[:, None]
        q = self._points @ game.linear / scale
        k = np.arange(n, size)
        M[k, self._owners[k]] = -1
        M[self._owners[k], k] = 1
        q[:n] = -1
        lower = np.zeros(size); lower[:n] = -np.inf
        lcp = DenseLCP(M, q, lower, np.full(size, np.inf))
        path = lemke(lcp, self._basis, None, search.rng, search.clock, 10 * size)
        STATS["warm"] += 1; STATS["wp"] += path.pivots
        attempt = 0
        while path.z is None:
            cost = M[:, n:] @ self._z[n:] + q + search.rng.uniform(0, 1e-3 * 4**attempt, size)
            basis = np.full(size, AT_LOWER, dtype=np.int8); basis[:n] = BASIC
            cover = np.zeros(size)
            for i in range(n):
                mine = k[self._owners[k] == i]
                basis[mine[cost[mine].argmin()]] = BASIC
                cover[mine] = cost[mine] - cost[mine].min()
            path = lemke(lcp, basis, cover, search.rng, search.clock, 20 * size * 2**attempt)
            STATS["cold"] += 1; STATS["cp"] += path.pivots
            attempt += 1
        self._z, self._basis = path.z, path.basis
        return self._z @ self._points

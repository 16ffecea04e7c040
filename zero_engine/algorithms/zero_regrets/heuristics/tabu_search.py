"""A tabu search for the pure profile whose largest regret is least, in linear games of whole numbers.

Player i's regret is ``Rᵢ(x) = cᵢ(x)·xᵢ - Vᵢ(x)``, with Vᵢ the value of its best response. A move raises one variable of
a player by a unit, lowers one, or does both. That player's own regret changes by what the move costs, exactly. For
every other player the change is estimated with its rows priced at the duals λ of its linear relaxation, which makes V
separable:

    Vᵢ ≈ λ·b + Σⱼ min(lowerⱼ rⱼ, upperⱼ rⱼ),    r = cᵢ(x) - Aᵀλ.

The most promising moves are held against the best responses met lately, each of which bounds a regret from below. The
move with the least estimated 4-norm of the regrets is made, even if it loses, and the regrets are then computed
exactly. A variable that has moved is tabu for a few steps. Small moves never shift a very valuable item, so a walk that
has stalled is kicked: the variables of one item are set at random, and held there.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Vector, entries
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.search.dynamics import Dynamics, Visit
from zero_engine.search.state import Search
from zero_engine.tolerances import FEASIBILITY

_PAIRED = 120
"""How many of a player's variables are paired with each other."""

_FINALISTS = 40
_RECENT = 12
_PRICE_PERIOD = 5
_TENURE = 6
_PATIENCE = 60
"""The steps without a gain after which a walk ends."""

_KICKS = 8
"""The kicks without a gain after which the search starts afresh."""

_MOST_ROWS = 100
_WORK_A_PLAYER = 2


class _Moves(NamedTuple):
    """Each move's variable that rises and that falls, with ``game.size`` for none, and its estimated regrets."""

    rising: Indices
    falling: Indices
    regrets: Vector


def _padded(matrix: Vector) -> Vector:
    """The matrix with a last column of zeros, which stands for no variable."""
    return np.concatenate([matrix, np.zeros((len(matrix), 1))], axis=1)


def _norms(regrets: Vector) -> Vector:
    squares = np.square(np.maximum(regrets, 0.0))
    return np.square(squares).sum(axis=0)


def suits_tabu_search(game: NumericGame) -> bool:
    """Whether the players have linear payoffs, and bounded whole numbers under a few rows of their own."""
    if game.quadratic or game.precisions.any() or not game.bounded or game.shared is not None:
        return False
    return all(each.relaxation().rows <= _MOST_ROWS for each in game.sets)


class TabuSearch:
    """The search, with its prices, its recent responses and its tabu list."""

    def __init__(self, search: Search, dynamics: Dynamics) -> None:
        self._search, self._dynamics, game = search, dynamics, search.game
        self._regions = [each.relaxation() for each in game.sets]
        self._matrices = [region.matrix.toarray() for region in self._regions]
        self._programs = [LinearProgram(region) for region in self._regions]
        self._lower, self._upper = dynamics.ends(np.zeros(game.size))
        self._entries = entries(game.interaction)
        self._influences = [game.interaction[own].T.tocsr() for own in game.slices]
        self._recent: list[deque[tuple[Vector, Vector]]] = [deque(maxlen=_RECENT) for _ in game.sets]
        self._priced = np.zeros(game.size)
        self._free_from = np.zeros(game.size, dtype=np.int64)
        self._step = 0

    def visits(self) -> Iterator[Visit | None]:
        """For ever, the profiles that the search passes."""
        while True:
            x = self._dynamics.random_start()
            yield from self._dynamics.play(x, 1)
            best: Visit | None = None
            kicks = 0
            while kicks < _KICKS:
                kicks += 1
                for visit in self._walk(x):
                    if best is None or visit.regret < best.regret:
                        best, kicks = visit, 0
                    yield visit
                if best is None:
                    yield None
                    break
                x = self._kicked(best)

    def _walk(self, x: Vector) -> Iterator[Visit]:
        least, idle = np.inf, 0
        seen: set[bytes] = set()
        while idle < _PATIENCE and (visit := self._dynamics.visit(x)) is not None:
            yield visit
            self._dynamics.work += _WORK_A_PLAYER * len(self._regions)
            self._learn(visit)
            seen.add(x.tobytes())
            idle = 0 if visit.regret < least else idle + 1
            least = min(least, visit.regret)
            x = self._next(visit, seen)
            if x.tobytes() in seen:
                return

    def _learn(self, visit: Visit) -> None:
        for player, own in enumerate(self._search.game.slices):
            response = visit.responses[own]
            self._recent[player].append((response, self._influences[player] @ response))
            if self._step % _PRICE_PERIOD == 0:
                program = self._programs[player]
                program.set_cost(visit.costs[own])
                if program.solve(self._search.clock).status == "optimal":
                    self._priced[own] = program.duals() @ self._matrices[player]
        self._step += 1

    def _kicked(self, visit: Visit) -> Vector:
        """The nearest feasible profile in which an item, drawn by its share of the regrets, is set at random."""
        game, rng, x = self._search.game, self._search.rng, visit.x.copy()
        stakes = np.abs(visit.costs * (x - visit.responses)) + np.abs(visit.costs).mean() / game.size
        item = self._dynamics.linked(int(np.argmax(stakes * rng.exponential(size=game.size))))
        item = np.append(rng.permutation(item[:-1])[: len(game.sets) - 1], item[-1])
        pull = np.where(x > (self._lower + self._upper) / 2, -1.0, 1.0) * rng.uniform(1.0, 2.0, game.size)
        pull[item] = rng.choice([-2.0, 2.0], len(item)) * game.size
        for player in np.unique(game.owner[item]).tolist():
            own = game.slices[player]
            response = self._dynamics.respond(player, pull[own], x)
            x[own] = x[own] if response is None else response
        self._free_from[:] = 0
        self._free_from[item] = self._step + _PATIENCE // 2
        return x

    def _next(self, visit: Visit, seen: set[bytes]) -> Vector:
        """The profile after the best move that leads somewhere new, or the same one if there is none."""
        game, rng, x = self._search.game, self._search.rng, visit.x
        drawn = rng.choice([-1.0, 1.0], game.size)
        steps = np.where(x >= self._upper, -1.0, np.where(x <= self._lower, 1.0, drawn))
        effects = _padded(self._effects(visit, steps))
        found = [self._moves(player, visit, steps, effects) for player in range(len(game.sets))]
        moves = _Moves(*(np.concatenate(side, axis=-1) for side in zip(*found, strict=True)))
        self._bound(moves, visit, steps)
        for index in np.lexsort((rng.uniform(size=len(moves.rising)), _norms(moves.regrets))):
            moved = [variable for variable in (moves.rising[index], moves.falling[index]) if variable < game.size]
            after = x.copy()
            after[moved] += steps[moved]
            if after.tobytes() not in seen:
                self._free_from[moved] = self._step + rng.integers(1, _TENURE + 1, len(moved))
                return after
        return x

    def _effects(self, visit: Visit, steps: Vector) -> Vector:
        """The estimated change in each player's regret, a row each, for each variable's step."""
        game, (rows, columns, values) = self._search.game, self._entries
        above, below = (visit.x - self._lower)[rows], (visit.x - self._upper)[rows]
        before = (visit.costs - self._priced)[rows]
        after = before + values * steps[columns]
        lost = np.maximum(above * after, below * after) - np.maximum(above * before, below * before)
        places = game.owner[rows] * game.size + columns
        effects = np.bincount(places, lost, len(game.sets) * game.size).astype(float).reshape(-1, game.size)
        effects[game.owner, np.arange(game.size)] = visit.costs * steps
        return effects

    def _moves(self, player: int, visit: Visit, steps: Vector, effects: Vector) -> _Moves:
        """The player's most promising moves that keep its rows."""
        game = self._search.game
        own, region, matrix = game.slices[player], self._regions[player], self._matrices[player]
        free = own.start + np.flatnonzero((self._free_from[own] <= self._step) & (region.lower < region.upper))
        if len(free) > _PAIRED:
            slopes = np.maximum(visit.regrets, visit.regret / 2) ** 3
            promise = slopes @ effects[:, free] - slopes[player] * self._priced[free] * steps[free]
            free = free[np.argpartition(promise, _PAIRED)[:_PAIRED]]
        rising, falling = free[steps[free] > 0], free[steps[free] < 0]
        gained, freed = (_padded(matrix[:, side - own.start]) for side in (rising, falling))
        activity = (matrix @ visit.x[own])[:, None, None] + gained[:, :, None] - freed[:, None, :]
        fits = activity <= region.row_upper[:, None, None] + FEASIBILITY
        fits &= activity >= region.row_lower[:, None, None] - FEASIBILITY
        allowed = fits.all(axis=0)
        allowed[-1, -1] = False
        firsts, seconds = np.nonzero(allowed)
        rising, falling = np.append(rising, game.size)[firsts], np.append(falling, game.size)[seconds]
        regrets = visit.regrets[:, None] + effects[:, rising] + effects[:, falling]
        if len(rising) <= _FINALISTS:
            return _Moves(rising, falling, regrets)
        best = np.argpartition(_norms(regrets), _FINALISTS)[:_FINALISTS]
        return _Moves(rising[best], falling[best], regrets[:, best])

    def _bound(self, moves: _Moves, visit: Visit, steps: Vector) -> None:
        """Raise the moves' estimates to what the players would gain by their recent responses."""
        for player, own in enumerate(self._search.game.slices):
            responses, influences = (np.array(side) for side in zip(*self._recent[player], strict=True))
            gains = (visit.x[own] - responses) @ visit.costs[own]
            slopes = self._influences[player] @ visit.x[own] - influences
            slopes[:, own] = visit.costs[own]
            slopes = _padded(slopes * steps)
            after = gains[:, None] + slopes[:, moves.rising] + slopes[:, moves.falling]
            np.maximum(moves.regrets[player], after.max(axis=0), out=moves.regrets[player])

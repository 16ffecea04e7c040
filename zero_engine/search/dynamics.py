"""Best-response dynamics: players take turns at best responses. It supplies candidates, and proves nothing.

Noise enters through what the players believe of each other, and never through the costs themselves. A belief need not
be feasible, while every cost that comes of it is one that the player's set can minimise, also with quadratic terms.
"""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.rows import RowRule
from zero_engine.numeric.joint import joint_region
from zero_engine.search.state import Search
from zero_engine.tolerances.judge import SEARCH_MARGIN

T = TypeVar("T")
Steps = Generator[None, None, T]
"""Work that pauses after each best response, so that it can be resumed in slices, and then returns a T."""

_ROUNDS = 60
_ROUNDS_A_SHAKE = 6

_KNAPSACKS_A_PROGRAM = 25
"""About how many knapsacks can be solved in the time of one small program on SCIP."""

_KNAPSACKS_A_SET = 8
"""The same for building the set that shared constraints leave to a player."""

_CONVERGING = 0.7

_SMALL_GAME = 40
"""With more variables, optimising over all players at once can take as long as the whole search."""


class Visit(NamedTuple):
    """A feasible pure profile, with the costs at it, all best responses joined, and the players' regrets."""

    x: Vector
    costs: Vector
    responses: Vector
    regrets: Vector

    @property
    def regret(self) -> float:
        """The largest regret."""
        return float(self.regrets.max())


def finish(steps: Steps[T]) -> T:
    """Do the work without a pause."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


class Dynamics:
    """Best responses in turn. `work` counts them, weighted by their likely time, and is the same in every run."""

    def __init__(self, search: Search) -> None:
        self._search = search
        game = search.game
        self.work = 0
        self._rows = [game.interaction[own] for own in game.slices]
        self._links = (abs(game.interaction) + abs(game.interaction.T)).tocsr()
        self._efforts = [1 if each.responds_quickly else _KNAPSACKS_A_PROGRAM for each in game.sets]
        self._last: list[tuple[bytes, Vector | None]] = [(b"", None)] * len(game.sets)
        boxes = [(each.relaxation(), each.size) for each in game.sets]
        self._lower = np.concatenate([box.lower[:size] for box, size in boxes])
        self._upper = np.concatenate([box.upper[:size] for box, size in boxes])
        self._flips = np.zeros(game.size)
        """How often each variable changed in the later rounds of the last play."""

    def cost(self, player: int, x: Vector) -> Vector:
        """What a unit of each of the player's variables costs it at x."""
        game = self._search.game
        return game.linear[game.slices[player]] + self._rows[player] @ x

    def respond(self, player: int, cost: Vector, x: Vector) -> Vector | None:
        """The player's cheapest strategy beside the others' part of x, or None if none is cheapest."""
        game, clock = self._search.game, self._search.clock
        clock.check()
        key = cost.tobytes() if game.shared is None else cost.tobytes() + x.tobytes()
        if key != self._last[player][0]:
            self.work += self._efforts[player] + _KNAPSACKS_A_SET * (game.shared is not None)
            response = game.strategies_given(player, x).best_response(cost, clock)
            self._last[player] = key, response.x if response.status == "optimal" else None
        return self._last[player][1]

    def visit(self, x: Vector) -> Visit | None:
        """How the players fare at a feasible profile, or None if somebody has no best response.

        The search remembers the profile if it is the nearest to an equilibrium so far.
        """
        game = self._search.game
        costs, responses = game.costs(x), np.empty(game.size)
        for player, own in enumerate(game.slices):
            response = self.respond(player, costs[own], x)
            if response is None:
                return None
            responses[own] = response
        visit = Visit(x, costs, responses, np.maximum(game.by_player(costs * (x - responses)), 0.0))
        if self._search.shortlist.improved_by(visit.regret) and self.is_feasible(x):
            optima = [Optimum("optimal", responses[own], float(costs[own] @ responses[own])) for own in game.slices]
            self._search.remember(x, standing=self._search.standing(x, responses=optima))
        return visit

    def is_feasible(self, x: Vector) -> bool:
        """Whether x is a profile of strategies that keeps the shared constraints."""
        game = self._search.game
        if game.shared is not None and game.shared.misses(x):
            return False
        return all(each.violation(x[own]) is None for each, own in zip(game.sets, game.slices, strict=True))

    def ends(self, x: Vector) -> tuple[Vector, Vector]:
        """The range from which beliefs are drawn: the bounds, or a span around x where there are none."""
        reach = np.maximum(np.abs(x), 1.0)
        lower = np.where(np.isfinite(self._lower), self._lower, x - reach)
        return lower, np.where(np.isfinite(self._upper), self._upper, x + reach)

    def random_start(self, near: Vector | None = None) -> Vector:
        """Random beliefs."""
        lower, upper = self.ends(np.zeros(len(self._lower)) if near is None else near)
        rng = self._search.rng
        shares = rng.uniform(size=len(lower)) ** rng.uniform(0.5, 3.0)
        return lower + shares * (upper - lower)

    def linked(self, variable: int) -> Indices:
        """The variable, and those with which it is multiplied in somebody's payoff."""
        span = slice(*self._links.indptr[variable : variable + 2])
        return np.append(self._links.indices[span], variable)

    def starts(self) -> Iterator[tuple[Vector, int]]:
        """For ever, beliefs to start from, each with its number of shakes. Every 2ᵏ-th start gets 2ᵏ times as many."""
        game = self._search.game
        x = np.zeros(game.size)
        for number in itertools.count(1):
            yield x, min(len(game.sets) // 2 * (number & -number), game.size // 4)
            x = self.random_start(x)

    def come_to_rest(self, x: Vector, shakes: int) -> Steps[bool]:
        """Play from x, in place, and shake it at most this often. Returns whether it came to rest.

        In a large game most variables soon rest, and a few chase each other for ever. A *shake* draws new beliefs about
        one of those and its linked variables, and keeps the rest of the profile.
        """
        for shake in range(shakes + 1):
            if (yield from self.play(x, _ROUNDS_A_SHAKE)):
                return True
            if not self._flips.any():
                break
            if not self._search.found and self.is_feasible(x):
                self.visit(x)
            if shake < shakes:
                linked = self.linked(self._search.rng.choice(len(x), p=self._flips / self._flips.sum()))
                x[linked] = self.random_start(x)[linked]
        return False

    def order(self) -> Iterator[int]:
        """The players in a random order."""
        return iter(self._search.rng.permutation(len(self._rows)).tolist())

    def play(self, x: Vector, rounds: int) -> Steps[bool]:
        """Change x in place, and return whether it came to rest. In the first round everybody moves.

        Rounds in which the largest gain falls quickly are not counted, since smooth play only converges.
        """
        self._flips[:] = 0.0
        if not (yield from self._first_round(x)):
            return False
        game, margins = self._search.game, SEARCH_MARGIN * self._search.allowed
        content: set[int] = set()
        seen, least_gain = {x.tobytes()}, np.inf
        for lap in range(1, _ROUNDS):
            largest_gain = 0.0
            for player in self.order():
                if player in content:
                    continue
                own, cost = game.slices[player], self.cost(player, x)
                response = self.respond(player, cost, x)
                if response is None:
                    return False
                gain = float(cost @ (x[own] - response))
                if gain > margins[player]:
                    self._flips[own] += lap * (x[own] != response)
                    x[own], largest_gain = response, max(largest_gain, gain)
                    content.clear()
                content.add(player)
                yield
                if len(content) == len(game.sets):
                    return game.shared is None or not game.shared.misses(x)
            rounds -= largest_gain > _CONVERGING * least_gain
            # Two players have no order to vary, so a profile that returns will return for ever.
            if rounds <= 1 or (len(game.sets) == 2 and x.tobytes() in seen):
                return False
            least_gain = min(least_gain, largest_gain)
            seen.add(x.tobytes())
        return False

    def _first_round(self, x: Vector) -> Steps[bool]:
        """Replace the beliefs by responses to them. Shared constraints count from a profile that keeps them."""
        game = self._search.game
        ground = x if game.shared is None or self.is_feasible(x) else self._feasible_start()
        for player in self.order():
            response = self.respond(player, self.cost(player, x), ground)
            if response is None:
                return False
            x[game.slices[player]] = ground[game.slices[player]] = response
            yield
        return True

    def _feasible_start(self) -> Vector:
        """A profile that keeps the shared constraints. Under an equation nobody may be able to move alone, so a small
        game also starts from random corners of its joint region.
        """
        search, size = self._search, self._search.game.size
        if size <= _SMALL_GAME and search.rng.uniform() < 0.5:
            return self._joint_program.minimise(search.rng.normal(size=size), search.clock).x.copy()
        return self._plainest_profile.copy()

    @cached_property
    def _joint_program(self) -> IntegerProgram:
        return IntegerProgram(*joint_region(self._search.game))

    @cached_property
    def _plainest_profile(self) -> Vector:
        """Doing nothing, which leaves the most room, if that is feasible."""
        region, integer = joint_region(self._search.game)
        least = np.clip(0.0, region.lower, region.upper)
        if RowRule(region, integer).holds(least):
            return least
        return self._joint_program.minimise(np.zeros(region.size), self._search.clock).x

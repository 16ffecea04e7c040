"""A reciprocally bilinear game: each cost is linear in the player's own strategy, and in each opponent's.

With the costs c, a player who plays x and could play y has the regret ``c·(x - y)``. Round-off enters it only through
variables in which x and y differ, and in two ways: the error of a cost, which is a few units in the last place of its
terms and the error of the others' fractional values; and the error of a value that is no whole number.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, as_sparse, as_vector, entries, typical
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import NumericPlayer, StrategicGame
from zero_engine.payoffs.objectives import LinearObjective
from zero_engine.strategy_sets.base import HasRows, Mixture
from zero_engine.tolerances.judge import BREAK_EVEN, LAST_PLACES, TRACE, VERTEX_PRECISION


class OpponentProducts(NamedTuple):
    """Term k adds ``values[k]·x[firsts[k]]·x[seconds[k]]`` to the cost of the player ``payers[k]``."""

    payers: Indices
    firsts: Indices
    seconds: Indices
    values: Vector


_NO_PRODUCTS = OpponentProducts(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


class NumericGame(StrategicGame):
    """With x all players' variables in order, and ``own = slices[i]``, player i minimises

    ``(linear + interaction @ x - supplyᵀ @ prices)[own] · x[own] + (opponent @ x + constants)[i]``,

    plus its `opponent_products`. `interaction` is zero on each player's own block: the products of a player's own
    variables are one more coordinate of its strategies, with the cost 1. The `common` keywords are those of
    `StrategicGame`.
    """

    def __init__(
        self,
        players: Sequence[NumericPlayer],
        linear: Any,
        interaction: Any,
        *,
        opponent: Any = None,
        constants: Any = 0.0,
        opponent_products: OpponentProducts = _NO_PRODUCTS,
        **common: Any,
    ) -> None:
        super().__init__(players, **common)
        self.linear = as_vector(linear, self.size, "linear")
        self.interaction: Sparse = as_sparse(interaction)
        if self.interaction.shape != (self.size, self.size):
            raise ValueError(f"interaction must be {self.size} × {self.size}, but is {self.interaction.shape}")
        rows, columns, values = entries(self.interaction)
        if np.any((self.owner[rows] == self.owner[columns]) & (values != 0)):
            raise ValueError("interaction must be zero between the variables of one player")
        self.opponent: Sparse = sparse.csr_array((len(players), self.size)) if opponent is None else as_sparse(opponent)
        self.constants = as_vector(constants, len(players), "constants")
        self.opponent_products = opponent_products

    @property
    def quadratic(self) -> bool:
        """Whether some player multiplies its own variables."""
        return any(strategies.quadratic is not None for strategies in self.sets)

    @property
    def features(self) -> frozenset[str]:
        return frozenset(["quadratic"] * self.quadratic + ["shared"] * (self.shared is not None))

    @cached_property
    def scales(self) -> Vector:
        """The typical size of each player's payoff coefficients: the median of those that are not zero."""
        return self._typical_terms(np.ones(self.size))

    @cached_property
    def payoff_scales(self) -> Vector:
        """The same with each variable at its unit, which is less if the variables themselves are small."""
        return self.scales if (self.units == 1).all() else self._typical_terms(self.units)

    def _typical_terms(self, units: Vector) -> Vector:
        rows, columns, values = entries(self.interaction)
        products, linear, pointers = values * units[rows] * units[columns], self.linear * units, self.interaction.indptr
        scales = []
        for own, strategies in zip(self.slices, self.sets, strict=True):
            terms = [linear[own], products[pointers[own.start] : pointers[own.stop]]]
            if strategies.quadratic is not None:
                rows, columns, values = entries(strategies.quadratic)
                terms = [linear[own][:-1], terms[1], values * units[own][rows] * units[own][columns]]
            scales.append(typical(np.concatenate(terms)))
        return np.array(scales)

    @cached_property
    def earnings(self) -> Sparse:
        """The transpose of the markets' supply: what a unit of each variable earns for a unit of each price."""
        return as_sparse(self.markets.supply.T)

    @cached_property
    def _magnitudes(self) -> tuple[Vector, Sparse, Sparse | None]:
        return np.abs(self.linear), abs(self.interaction), abs(self.earnings) if self.markets.size else None

    @cached_property
    def _unbounded(self) -> Indices:
        endless = []
        for strategies in self.sets:
            box = strategies.rule.region if isinstance(strategies, HasRows) else None
            if box is not None and np.isfinite(box.upper - box.lower).all():
                endless.append(np.zeros(strategies.size, dtype=bool))
                continue
            box = strategies.relaxation()
            endless.append(np.isinf(box.upper - box.lower)[: strategies.size])
            if strategies.quadratic is not None:
                endless[-1][-1] = False  # the products are bounded if the variables are
        return np.flatnonzero(np.concatenate(endless))

    @property
    def bounded(self) -> bool:
        """Whether every variable has finite bounds of its own."""
        return not len(self._unbounded)

    def costs(self, x: Vector, prices: Vector | None = None) -> Vector:
        """What a unit of each variable costs its owner, given the others' choices and the prices."""
        costs = self.linear + self.interaction @ x
        if self.markets.size and prices is not None:
            costs -= self.earnings @ prices
        if not self.bounded:
            # Round-off must not make a break-even direction look infinitely profitable.
            noise = BREAK_EVEN * self.doubtful_sizes(x, prices)
            costs[self._unbounded[(np.abs(costs) <= noise)[self._unbounded]]] = 0.0
        return costs

    def cost_sizes(self, x: Vector, prices: Vector | None = None, linear_share: float = 1.0) -> Vector:
        """`costs` with every term taken as positive, which tells how much round-off they may hold."""
        linear, interaction, earnings = self._magnitudes
        sizes = linear_share * linear + interaction @ np.abs(x)
        return sizes + earnings @ np.abs(prices) if earnings is not None and prices is not None else sizes

    def doubtful_sizes(self, x: Vector, prices: Vector | None = None) -> Vector:
        """`cost_sizes` in which the share `BREAK_EVEN` is round-off.

        Typed numbers and whole values count for little. A value that is next to nothing may be all round-off.
        """
        certain, sizes = LAST_PLACES / BREAK_EVEN, np.abs(x)
        shares = np.where((self.precisions == 0) & (x == np.round(x)), certain, 1.0)
        shares[sizes <= BREAK_EVEN * self.units] = 2 / BREAK_EVEN
        if prices is not None:
            prices = np.abs(prices) + min(1.0, float(self.scales.min()))
        return self.cost_sizes(shares * sizes, prices, certain)

    def objectives(self, x: Vector, costs: Vector, profile: Sequence[Mixture] | None = None) -> Vector:
        """What each player pays. A product of one opponent's variables needs the mixed `profile` whose mean is x."""
        paid = self.by_player(costs * x) + self.opponent @ x + self.constants
        payers, firsts, seconds, values = self.opponent_products
        if not len(payers):
            return paid
        products = x[firsts] * x[seconds]
        for player, (probabilities, points) in enumerate(profile or ()):
            if len(points) > 1:
                both, start = (self.owner[firsts] == player) & (self.owner[seconds] == player), self.starts[player]
                products[both] = probabilities @ (points[:, firsts[both] - start] * points[:, seconds[both] - start])
        return paid + np.bincount(payers, values * products, len(paid))

    def value(self, player: int, x: Vector, prices: Vector | None = None) -> float:
        return float(self.objectives(x, self.costs(x, prices))[player])

    def expected_values(self, belief: Belief) -> Vector:
        return self.objectives(belief.mean, self.costs(belief.mean, belief.prices), belief.profile)

    def objectives_against(self, belief: Belief, charges: Vector | None = None) -> list[LinearObjective]:
        x, prices = belief.mean, belief.prices
        costs = self.costs(x, prices)
        if charges is None:
            return [self.objective(player, costs, x, prices) for player in range(len(self.players))]
        charged = costs + charges
        charged[np.abs(charged) <= self.precisions * (self.cost_sizes(x) + np.abs(costs))] = 0.0
        return [LinearObjective(charged[own]) for own in self.slices]

    def objective(self, player: int, costs: Vector, x: Vector | None, prices: Vector | None) -> LinearObjective:
        """The player's part of the costs, which came from the profile x and the prices if those are given."""
        own = self.slices[player]
        return LinearObjective(costs[own], None if x is None else lambda: self.doubtful_sizes(x, prices)[own])

    def round_off(self, belief: Belief, deviation: Vector) -> Vector:
        pairs = zip(belief.profile, self.slices, strict=True)
        spread = np.concatenate([abs(each.probabilities) @ abs(each.points - deviation[own]) for each, own in pairs])
        mixed = np.concatenate([(each.points != each.points[0]).any(axis=0) for each in belief.profile])
        costs = self.costs(belief.mean, belief.prices)
        return self.gain_errors(belief.mean, belief.prices, costs, deviation, spread, mixed)

    def gain_errors(
        self,
        x: Vector,
        prices: Vector | None,
        costs: Vector,
        deviation: Vector,
        spread: Vector | None = None,
        mixed: Mask | None = None,
    ) -> Vector:
        """`round_off` at the mean x, where the costs are known.

        For a mixed profile, `spread` is the expected distance from the deviation in each variable, and `mixed` marks
        the variables in which the support points differ.
        """
        spread = np.abs(x - deviation) if spread is None else spread
        mixed = x != np.round(x) if mixed is None else mixed
        precisions = np.maximum(self.precisions, VERTEX_PRECISION * mixed)
        price_errors = None if prices is None else prices * max(float(precisions.max()), VERTEX_PRECISION)
        cost_errors = self.cost_sizes((precisions + LAST_PLACES) * x, price_errors, LAST_PLACES)
        sizes = np.abs(costs)
        value_errors = np.minimum(spread, precisions * np.maximum(np.abs(x), np.abs(deviation)))
        return self.by_player(np.minimum(cost_errors, sizes) * spread + sizes * value_errors)

    def negligible_gain_errors(self, allowed: Vector) -> Vector | None:
        """A bound on `gain_errors` at any profile of an all-integer game, if it is a trace of the `allowed` regrets."""
        if self.precisions.any() or self.markets.size:
            return None
        boxes = [strategies.relaxation() for strategies in self.sets]
        reach = np.concatenate([np.maximum(-box.lower, box.upper) for box in boxes])
        if len(reach) != self.size or not np.isfinite(reach).all():
            return None
        bound = 4 * VERTEX_PRECISION * self.by_player(self.cost_sizes(reach) * reach)
        return bound if (bound <= TRACE * allowed).all() else None

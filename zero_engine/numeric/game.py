"""A reciprocally bilinear game in numbers. Every player minimises."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Indices, Sparse, Vector, as_sparse, as_vector, entries
from zero_engine.mathopt.quadratic import MarketClearing
from zero_engine.strategy_sets.base import StrategySet


@dataclass(frozen=True)
class NumericPlayer:
    """A player's strategies, and how results present them.

    `sense` only decides the sign of a reported payoff. Results show the coordinates in `shown`, all by default, under
    the names in `variables`; `complete` rebuilds a whole strategy from them.
    """

    name: str
    strategies: StrategySet
    variables: Sequence[str]
    sense: Literal["min", "max"] = "min"
    shown: Indices | None = field(default=None, kw_only=True)
    complete: Callable[[Vector], Vector] | None = field(default=None, kw_only=True)


class NumericGame:
    """With x all players' variables in order, and ``own = slices[i]``, player i minimises

    ``(linear + interaction @ x - supplyᵀ @ prices)[own] · x[own] + (opponent @ x + constants)[i]``.

    `interaction` is zero on each player's own block. `kind` is that of the game it came from, or ``custom``.
    """

    def __init__(
        self,
        players: Sequence[NumericPlayer],
        linear: Any,
        interaction: Any,
        *,
        opponent: Any = None,
        constants: Any = 0.0,
        markets: MarketClearing | None = None,
        market_names: Sequence[str] = (),
        kind: str = "custom",
    ) -> None:
        self.players, self.kind = tuple(players), kind
        self.sets = [player.strategies for player in players]
        self.starts: Indices = np.cumsum([0, *(strategies.size for strategies in self.sets)])
        self.slices = [slice(int(a), int(b)) for a, b in zip(self.starts[:-1], self.starts[1:], strict=True)]
        self.size = int(self.starts[-1])
        self.owner: Indices = np.repeat(np.arange(len(players)), np.diff(self.starts))
        self.linear = as_vector(linear, self.size, "linear")
        self.interaction: Sparse = as_sparse(interaction)
        if self.interaction.shape != (self.size, self.size):
            raise ValueError(f"interaction must be {self.size} × {self.size}, but is {self.interaction.shape}")
        rows, columns, values = entries(self.interaction)
        if np.any((self.owner[rows] == self.owner[columns]) & (values != 0)):
            raise ValueError("interaction must be zero between the variables of one player")
        self.opponent: Sparse = sparse.csr_array((len(players), self.size)) if opponent is None else as_sparse(opponent)
        self.constants = as_vector(constants, len(players), "constants")
        self.markets = markets or MarketClearing(sparse.csr_array((0, self.size)))
        self.market_names = tuple(market_names) or tuple(f"Market {k + 1}" for k in range(self.markets.size))

    @cached_property
    def scales(self) -> Vector:
        """The typical size of each player's payoff coefficients: the median of those that are not zero."""
        scales, matrix = [], self.interaction
        for own in self.slices:
            values = np.concatenate([self.linear[own], matrix.data[matrix.indptr[own.start] : matrix.indptr[own.stop]]])
            sizes = np.sort(np.abs(values[values != 0]))
            scales.append(sizes[(len(sizes) - 1) // 2] if len(sizes) else 1.0)
        return np.array(scales)

    @cached_property
    def earnings(self) -> Sparse:
        """The transpose of the markets' supply: what a unit of each variable earns for a unit of each price."""
        return as_sparse(self.markets.supply.T)

    @cached_property
    def _magnitudes(self) -> tuple[Sparse, Sparse]:
        return abs(self.interaction), abs(self.earnings)

    @cached_property
    def _unbounded(self) -> Indices:
        boxes = [(strategies.relaxation(), strategies.size) for strategies in self.sets]
        return np.flatnonzero(np.concatenate([np.isinf(box.upper - box.lower)[:size] for box, size in boxes]))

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
            noise = 1e-11 * self.cost_sizes(np.abs(x) + 1, None if prices is None else np.abs(prices) + 1)
            costs[self._unbounded[(np.abs(costs) <= noise)[self._unbounded]]] = 0.0
        return costs

    def cost_sizes(self, x: Vector, prices: Vector | None = None) -> Vector:
        """`costs` with every term taken as positive, which tells how much round-off they may hold."""
        sizes = np.abs(self.linear) + self._magnitudes[0] @ np.abs(x)
        return sizes + self._magnitudes[1] @ np.abs(prices) if self.markets.size and prices is not None else sizes

    def by_player(self, values: Vector) -> Vector:
        """The sum of each player's entries."""
        return np.add.reduceat(values, self.starts[:-1])

    def objectives(self, x: Vector, costs: Vector) -> Vector:
        """What each player pays."""
        return self.by_player(costs * x) + self.opponent @ x + self.constants

"""A nonlinear game whose strategies are listed: its graph at all profiles."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from zero_engine.algorithms.enumeration.listing import Listing
from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.expressions.graph import Builder, Graph
from zero_engine.mathopt.expressions.grids import over_grid
from zero_engine.mathopt.expressions.restriction import compacted
from zero_engine.payoffs.nonlinear import Constraints, GraphGame
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.nonlinear import room_of
from zero_engine.tolerances.nonlinear import OBJECTIVE_NOISE, SCALE_MARGIN


class GraphTables(Listing):
    """A profile at which some formula is undefined cannot be played. Nor can a player deviate to where its own are."""

    def __init__(self, game: GraphGame, points: Sequence[Vector], clock: Clock) -> None:
        super().__init__(points)
        self._game = game
        self._clock = clock
        count = len(game.players)
        rows = game.constraints.rows
        totals, kept, defined = [], [], []
        for values, sizes in over_grid(_part(game.graph, game.checked), points, clock):
            totals.append(game.signs @ values[:count])
            kept.append(~_misses(values[count:], rows.lower, rows.upper, room_of(sizes[count:])))
            defined.append(np.isfinite(values).all(axis=0))
        self._totals = self._joined(totals)
        self._kept = self._joined(kept)
        self.undefined: Mask = self._kept & ~self._joined(defined)
        """The profiles that miss no constraint, but leave a formula without a value."""

    def _joined(self, parts: Sequence[Any]) -> np.ndarray:
        return np.concatenate(parts).reshape(self.shape)

    @cached_property
    def feasible(self) -> Mask:
        return self._kept & ~self.undefined

    @np.errstate(invalid="ignore")
    def regrets(self, player: int, allowed: float) -> tuple[Vector, Mask]:
        game = self._game
        model = game.model.players[player]
        binding = [row for row, binds in zip(game.model.shared, game.binding[player], strict=True) if binds]
        rows = Constraints(game.graph, [*model.constraints, *binding])
        outputs = np.append(game.objectives[player], rows.outputs)
        costs, sizes, open_ = self._options(player, _part(game.graph, outputs), rows, self.points)
        if model.given:
            best, best_sizes = self._best_as_price_taker(player, outputs, rows)
        else:
            choices = np.where(open_, costs, np.inf)
            chosen = choices.argmin(axis=player, keepdims=True)
            best, best_sizes = (np.take_along_axis(each, chosen, player) for each in (choices, sizes))
        regrets = np.fmax(costs - best, 0.0)
        # The certificate's allowance shrinks with a small payoff, so a game in small units has few candidates too.
        scale = min(1.0, SCALE_MARGIN * float(sizes.max()))
        return regrets, regrets <= allowed * scale + 2 * OBJECTIVE_NOISE * (sizes + best_sizes)

    def _options(
        self, player: int, graph: Graph, rows: Constraints, lists: Sequence[Vector]
    ) -> tuple[Vector, Vector, Mask]:
        """At each profile the player's cost, the size of its terms, and whether the player surely may deviate there."""
        costs, cost_sizes, open_ = [], [], []
        for values, sizes in over_grid(graph, lists, self._clock):
            costs.append(self._game.signs[player] * values[0])
            cost_sizes.append(sizes[0].copy())
            missed = _misses(values[1:], rows.rows.lower, rows.rows.upper, OBJECTIVE_NOISE * sizes[1:])
            open_.append(np.isfinite(values).all(axis=0) & ~missed)
        return self._joined(costs), self._joined(cost_sizes), self._joined(open_)

    def _best_as_price_taker(self, player: int, outputs: Indices, rows: Constraints) -> tuple[Vector, Vector]:
        """At each profile the least cost of a deviation that leaves alone what the player takes as given; its size."""
        game = self._game
        own = game.slices[player]
        inputs = np.arange(game.size)
        builder = Builder(game.size + len(inputs[own]))
        first_node = builder.width
        builder.include(game.graph)
        inputs[own] = np.arange(game.size, first_node)
        held = {column: column - game.size + first_node for column in game.model.players[player].given}
        graph = _part(builder.graph(builder.include(game.graph, inputs, held)), outputs)
        best = np.full(self.shape, np.inf)
        best_sizes = np.zeros(self.shape)
        for deviation in self.points[player]:
            costs, sizes, open_ = self._options(player, graph, rows, [*self.points, deviation[None]])
            better = open_ & (costs < best)
            best[better] = costs[better]
            best_sizes[better] = sizes[better]
        return best, best_sizes

    def costs(self, x: Vector) -> Vector:
        return self._game.signs * self._game.graph.at(x)[self._game.objectives]

    def cheapest(self) -> Vector:
        return self.least(np.where(self.feasible, self._totals, np.inf))


def _part(graph: Graph, outputs: Indices) -> Graph:
    return compacted(graph.with_outputs(graph.outputs.take(outputs)))


def _misses(values: Vector, lower: Vector, upper: Vector, room: Vector) -> Mask:
    """For each point, whether some row that has a value lies outside its sides."""
    return np.logical_or.reduce((values > upper[:, None] + room) | (values < lower[:, None] - room))

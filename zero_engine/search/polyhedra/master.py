"""The linear program that mixes known points and rays of the strategy sets so that the markets clear."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.leaders.pieces import HasPieces
from zero_engine.mathopt.arrays import Vector, assemble, cost_scale, largest
from zero_engine.mathopt.linear.lp import LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.search.polyhedra.obstacles import exact_sums, shortage
from zero_engine.search.polyhedra.polyhedral import clean_prices
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.base import Mixture
from zero_engine.strategy_sets.mixtures import mix
from zero_engine.tolerances import FEASIBILITY, ROUND_OFF
from zero_engine.tolerances.leaders import PRICE_NOISE, SAME_POINT_DECIMALS, SHORTFALL_PRICE


class _Column(NamedTuple):
    player: int
    is_point: bool
    vector: Vector


class Master:
    """Rows: the markets, then each player's weights. The first columns make up any shortfall, until it is closed.

    It starts with the rays that are plain to see, such as passing an import on, which saves many rounds.
    """

    def __init__(self, game: NumericGame) -> None:
        self._game, markets, players = game, game.markets, len(game.sets)
        rows = np.arange(markets.size)
        self._spare = size = 2 * markets.size
        earnings = game.earnings.toarray()
        self._earnings = [earnings[own] for own in game.slices]
        self._columns: list[_Column] = []
        self._costs: list[float] = []
        blocks = [(rows, rows, np.ones(markets.size)), (rows, rows + markets.size, -np.ones(markets.size))]
        for player, strategies in enumerate(game.sets):
            if isinstance(strategies, HasPieces) and strategies.quadratic is None:
                rays = strategies.twins.rays(strategies.size)
                supply = exact_sums(rays, self._earnings[player])
                numbers, traded = np.nonzero(supply)
                blocks.append((traded, size + numbers, supply[numbers, traded]))
                self._columns += [_Column(player, False, ray) for ray in rays]
                self._costs += exact_sums(rays, game.linear[game.slices[player]]).tolist()
                size += len(rays)
        region = Polyhedron(
            assemble((markets.size + players, size), blocks),
            np.concatenate([markets.demand, np.ones(players)]),
            np.concatenate([np.where(markets.exact, markets.demand, np.inf), np.ones(players)]),
            lower=0.0,
        )
        self.program = LinearProgram(region)
        self._added: set[tuple[int, bool, bytes]] = set()
        self._priced = False
        self._shortfall = np.zeros(self._spare)

    def add(self, player: int, response: Optimum) -> bool:
        """Add a response's point and ray. False if they were added before."""
        game, before = self._game, len(self._columns)
        for is_point, vector in ((True, response.x), (False, response.ray)):
            if vector is None:
                continue
            key = player, is_point, (vector.round(SAME_POINT_DECIMALS) + 0.0).tobytes()
            if key not in self._added:
                self._added.add(key)
                self._columns.append(_Column(player, is_point, vector))
                self._costs.append(float(exact_sums(vector, game.linear[game.slices[player]])))
                weights = is_point * (np.arange(len(game.sets)) == player)
                column = np.concatenate([exact_sums(vector, self._earnings[player]), weights])
                self.program.add_column(column, self._costs[-1] * self._priced)
        return len(self._columns) > before

    def price_shortfall(self, factor: float = SHORTFALL_PRICE) -> None:
        """Let the real costs count, with this multiple of the largest one as the price of any shortfall."""
        costs = np.concatenate([np.full(self._spare, factor * largest(self._game.linear)), self._costs])
        self.program.set_cost(costs, cost_scale(self._game.linear))
        self._priced = True

    def shortfall(self, weights: Vector) -> float:
        """How much the markets miss clearing by, together."""
        return float(weights[: self._spare].sum())

    def clear(self, search: Search) -> Verdict | None:
        """Generate columns until the markets can clear; a proof if they never can."""
        game, markets = self._game, self._game.markets
        self.program.set_cost(np.ones(self._spare))
        self._priced = False
        while (optimum := self.program.solve(search.clock)).value > ROUND_OFF:
            prices, mean = self.prices(), self.mean(optimum.x)
            costs = -np.concatenate([exact_sums(prices, earnings.T) for earnings in self._earnings])
            responses = self._keenest_suppliers(search, costs)
            search.report("Clearing the markets", step=True)
            gains = game.by_player(costs * mean) - [response.value for response in responses]
            room = FEASIBILITY + ROUND_OFF * (abs(markets.supply) @ np.abs(mean))
            # By duality, no mixture closes more of the shortfall than the best responses gain.
            if optimum.value - gains.sum() > np.abs(prices) @ room:
                needy = [player for player, response in enumerate(responses) if response.value > FEASIBILITY]
                return shortage(game, np.flatnonzero(prices).tolist(), needy)
            if not sum(self.add(player, responses[player]) for player in np.flatnonzero(gains > 0).tolist()):
                if (optimum.x[: self._spare] > np.tile(room, 2)).any():
                    raise Stalled("the markets miss clearing by little more than round-off; check their demands")
                break
        self._shortfall = optimum.x[: self._spare].clip(0.0)
        return None

    def _keenest_suppliers(self, search: Search, costs: Vector) -> list[Optimum]:
        """The best responses when only the markets count. Products grow along a ray, so a far point replaces it."""
        game = self._game
        if not game.quadratic:
            return search.respond(costs)
        responses = []
        for player, (leader, own) in enumerate(zip(game.sets, game.slices, strict=True)):
            response = leader.best_response(costs[own], search.clock)
            if response.ray is not None:
                length = 2.0 ** len(self.columns_of(player))
                response = response._replace(x=leader.lift(response.x + length * response.ray), ray=None)
            responses.append(response)
        return responses

    def close_shortfall(self) -> None:
        """From now on the real costs count, and the markets must clear, but for what rounded data leaves missing."""
        self.program.set_bounds(self._shortfall, self._shortfall)
        self.price_shortfall(0.0)

    def prices(self) -> Vector:
        """The duals of the markets in the last solve."""
        duals = self.program.duals()[: self._game.markets.size]
        return clean_prices(self._game, np.where(np.abs(duals) > PRICE_NOISE * largest(duals), duals, 0.0))

    def columns_of(self, player: int) -> list[int]:
        """The columns of the program that are the player's points and rays."""
        return [self._spare + k for k, column in enumerate(self._columns) if column.player == player]

    def hull(self, player: int) -> Polyhedron:
        """The hull of the player's points and rays, over a strategy and the weights of `columns_of` it."""
        own = [column for column in self._columns if column.player == player]
        size = self._game.sets[player].size
        matrix = np.column_stack([-np.eye(size + 1, size), *(np.append(each.vector, each.is_point) for each in own)])
        sides = np.append(np.zeros(size), 1.0)
        return Polyhedron(matrix, sides, sides, np.append(np.full(size, -np.inf), np.zeros(len(own))))

    def profile(self, weights: Vector, clock: Clock) -> list[Mixture]:
        """The mixed strategies under these weights of the columns."""
        used = self._used(weights)
        profile = []
        for player, strategies in enumerate(self._game.sets):
            points = [(weight, each.vector) for weight, each in used if each.player == player and each.is_point]
            rays = [(weight, each.vector) for weight, each in used if each.player == player and not each.is_point]
            profile.append(mix(strategies, points, rays, clock))
        return profile

    def _used(self, weights: Vector) -> list[tuple[float, _Column]]:
        own = weights[self._spare :]
        return [(float(own[k]), self._columns[k]) for k in np.flatnonzero(own > 0).tolist()]

    def mean(self, weights: Vector) -> Vector:
        """The expected strategies under these weights of the columns."""
        x = np.zeros(self._game.size)
        for weight, column in self._used(weights):
            x[self._game.slices[column.player]] += weight * column.vector
        return x

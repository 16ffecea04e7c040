"""The game in which each player's strategies are replaced by a polyhedron, solved as one LCP."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Sparse, Vector, assemble, entries
from zero_engine.mathopt.complementarity.ladder import lcp_solutions
from zero_engine.mathopt.complementarity.nash_solver import PivotingSolver
from zero_engine.mathopt.complementarity.quadratic import MarketClearing, NashGame, QuadraticProgram
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.mathopt.polyhedron import Polyhedron, product
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.search.state import Search


class Solution(NamedTuple):
    """An equilibrium over polyhedra: each player's point with its auxiliary columns, the joint x, and the prices."""

    points: list[Vector]
    x: Vector
    prices: Vector


class Lifted:
    """The game's data on the columns of the players' polyhedra, whose first columns are the strategies.

    With `exact_products`, each region is one piece, in which the coordinate for a leader's products is held at 0. The
    products then enter the optimality conditions themselves.
    """

    def __init__(self, game: NumericGame, regions: Sequence[Polyhedron], *, exact_products: bool = False) -> None:
        self.game, self.regions = game, regions
        self._products = [strategies.quadratic if exact_products else None for strategies in game.sets]
        self.linear = all(Q is None for Q in self._products)
        self.starts: Indices = np.cumsum([0, *(region.size for region in regions)])
        self.size = int(self.starts[-1])
        self.columns: Indices = np.arange(game.size) + (self.starts - game.starts)[game.owner]
        rows, columns, values = entries(game.markets.supply)
        self.supply: Sparse = assemble((game.markets.size, self.size), [(rows, self.columns[columns], values)])

    def vector(self, values: Vector) -> Vector:
        """A vector over the game's variables, with zeros for the auxiliary columns."""
        lifted = np.zeros(self.size)
        lifted[self.columns] = values
        return lifted

    def cleared(self, tight: np.ndarray | None = None) -> Polyhedron:
        """All points of the polyhedra at which supply covers demand, or equals it in the `tight` markets."""
        markets = self.game.markets
        equal = markets.exact if tight is None else markets.exact | tight
        return product(self.regions)[0].with_rows(self.supply, markets.demand, np.where(equal, markets.demand, np.inf))

    def play(self, z: Vector, prices: Vector) -> Solution:
        """Split a vector over the lifted columns."""
        x = z[self.columns]
        for Q, own in zip(self._products, self.game.slices, strict=True):
            if Q is not None:
                x[own.stop - 1] = x[own][:-1] @ (Q @ x[own][:-1])
        return Solution(np.split(z[: self.size], self.starts[1:-1]), x, prices)

    def solution(self, nash: NashGame, z: Vector) -> Solution:
        """The play at a solution of the LCP of `nash_game`."""
        return self.play(z, nash.split(z)[1] * self.price_unit)

    def nash_game(self) -> NashGame:
        """The players' programs, each divided by its scale. Prices are in units of `price_unit`."""
        game, programs = self.game, []
        rows, columns, values = entries(game.interaction)
        earners, markets, amounts = entries(game.earnings)
        rows, columns = np.concatenate([rows, earners]), np.concatenate([self.columns[columns], self.size + markets])
        values = np.concatenate([values, -amounts * self.price_unit])
        for player, (region, own) in enumerate(zip(self.regions, game.slices, strict=True)):
            mine, scale = game.owner[rows] == player, game.scales[player]
            shape = (region.size, self.size + game.markets.size)
            cost = np.zeros(region.size)
            cost[: own.stop - own.start] = game.linear[own] / scale
            given = assemble(shape, [(rows[mine] - own.start, columns[mine], values[mine] / scale)])
            program = QuadraticProgram(cost, region, C=given)
            if (Q := self._products[player]) is not None:
                # Set past the check of convexity: optimality conditions are necessary without it.
                program.Q = assemble((region.size, region.size), [entries(Q)]) * (2 / scale)
            programs.append(program)
        return NashGame(programs, MarketClearing(self.supply, game.markets.demand, game.markets.exact))

    @property
    def price_unit(self) -> float:
        """The price that is 1 in `nash_game`."""
        return float(np.median(self.game.scales))

    def total_cost(self, quadratic: bool) -> tuple[Vector, Sparse | None]:
        """Minus the welfare, as linear terms and, if asked for, products."""
        rows, columns, values = entries(self.game.interaction)
        products = assemble((self.size, self.size), [(self.columns[rows], self.columns[columns], values)])
        return self.vector(self.game.linear + self.game.opponent.sum(axis=0)), products if quadratic else None


class PolyhedralGame:
    """Solves a series of such games, each from the solution of the last."""

    def __init__(self, search: Search, *, exact_products: bool = False) -> None:
        self._search, self._exact_products = search, exact_products
        self._pivoting = PivotingSolver(search.rng, search.clock)
        self._lifted: Lifted | None = None

    def solve(self, regions: Sequence[Polyhedron]) -> Solution | None:
        """An equilibrium, or None, which proves that the game over these polyhedra has none."""
        search, options = self._search, self._search.options
        lifted = self._lifted = Lifted(search.game, regions, exact_products=self._exact_products)
        if options.lcp == "lemke" and lifted.linear and not search.game.interaction.nnz:
            return self._solve_as_linear_program(lifted)
        nash = lifted.nash_game()
        lemke = partial(self._pivoting.solve, nash) if options.lcp == "lemke" else None
        selects = options.lcp == "mip" and options.lcp_objective != "feasibility"
        goal = lifted.total_cost(options.lcp_objective == "quadratic") if selects else (None, None)
        z = next(
            lcp_solutions(nash.lcp(), search.clock, options.seed, lemke=lemke, objective=goal, report=search.report)
        )
        return None if z is None else lifted.solution(nash, z)

    def _solve_as_linear_program(self, lifted: Lifted) -> Solution | None:
        """Without interactions, the LCP is the optimality condition of one LP, whose duals are the prices."""
        game, region = lifted.game, lifted.cleared()
        costs = game.linear if game.markets.size else game.linear / game.scales[game.owner]
        program = LinearProgram(region, lifted.vector(costs))
        optimum = program.solve(self._search.clock)
        if optimum.status != "optimal":
            return None
        return lifted.play(optimum.x, clean_prices(game, program.duals()[region.rows - game.markets.size :]))


def clean_prices(game: NumericGame, duals: Vector) -> Vector:
    """An LP's duals without the round-off that would make a price negative."""
    return np.where(game.markets.exact, duals, np.maximum(duals, 0.0))

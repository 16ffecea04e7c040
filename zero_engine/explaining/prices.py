"""What one more unit of room in a constraint is worth to a continuous player, while the others stay as they are.

With the cost's gradient g and the binding rows ``Nx <= b``, the multipliers are the λ >= 0 for which ``g + Nᵀλ`` is 0
in each variable that no bound holds. Where they are not unique, more room in a row is worth its least multiplier.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from zero_engine.explaining.reading import Reading
from zero_engine.games.nonlinear import NonlinearGame, NonlinearPlayer
from zero_engine.mathopt.arrays import Mask, Sparse, Vector, as_sparse, assemble, largest, sums, typical
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.mathopt.expressions.restriction import restricted
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.numeric.inspection import has_convex_products
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.nonlinear import graph_inputs
from zero_engine.payoffs.statement import ONE
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.display import AT_BOUND, STATIONARY

_MOST_DENSE = 250_000


class _Slopes(NamedTuple):
    """In a player's own variables: its cost's `gradient`, the `sizes` of its terms, and some rows' `normals`."""

    gradient: Vector
    sizes: Vector
    normals: Sparse


class Pricing:
    """Prices at one belief. With the `signs`, each row of the game reads ``sign·(left − right) <= 0``."""

    def __init__(self, reading: Reading, belief: Belief, signs: Vector, equations: Mask) -> None:
        self._reading = reading
        self._belief = belief
        self._signs = signs
        self._equations = equations

    def prices(self, player: int, rows: Sequence[int], slacks: Vector) -> list[float | None]:
        """The price of each of the player's rows, or None where it has none."""
        none: list[float | None] = [None] * len(rows)
        if not self._is_priced(player) or (slacks < 0).any():
            return none
        binding = [row for row, slack in zip(rows, slacks, strict=True) if slack == 0]
        if not binding:
            return [0.0] * len(rows)
        is_nonlinear = isinstance(self._reading.model, NonlinearGame)
        slopes = self._of_graph(player, binding) if is_nonlinear else self._of_terms(player, binding)
        if slopes is None:
            return none
        slopes = slopes._replace(normals=as_sparse(sparse.diags_array(self._signs[binding]) @ slopes.normals))
        found = _least_multipliers(slopes, *self._held(player), self._equations[binding], self._reading.clock)
        prices = dict(zip(binding, found, strict=True))
        return [prices.get(row, 0.0) for row in rows]

    def _is_priced(self, index: int) -> bool:
        player = self._reading.model.players[index]
        if getattr(player, "followers", ()):
            return False
        if any(each.kind != "continuous" and each.lower < each.upper for each in player.variables):
            return False
        if isinstance(player, NonlinearPlayer):
            return all(len(mixture.points) == 1 for mixture in self._belief.profile)
        return not player.objective.products or has_convex_products(player, ())

    def _held(self, player: int) -> tuple[Mask, Mask]:
        """The variables that are at their lower bound, and those at their upper."""
        x = self._belief.profile[player].mean
        lower, upper = np.array([(each.lower, each.upper) for each in self._reading.model.players[player].variables]).T
        near = AT_BOUND * max(largest(x), AT_BOUND**0.5)
        return x <= lower + near, x >= upper - near

    @cached_property
    def _all_slopes(self) -> _Slopes:
        statement = self._reading.statement
        point = statement.point(self._belief.mean, self._belief.prices)
        _, payers, firsts, seconds, coefficients = statement.payoffs
        costs = coefficients * statement.signs[payers]
        variables, partners = np.append(firsts, seconds), np.append(seconds, firsts)
        own = statement.owners[variables] == np.tile(payers, 2)
        terms = (np.tile(costs, 2) * point[partners])[own]
        count, rows, columns, _, values = statement.excesses
        linear = columns != ONE
        normals = assemble((count, statement.size), [(rows[linear], columns[linear], values[linear])])
        gradient = sums(variables[own], terms, statement.size)
        return _Slopes(gradient, sums(variables[own], np.abs(terms), statement.size), normals)

    def _of_terms(self, player: int, rows: list[int]) -> _Slopes:
        own = self._reading.statement.slices[player]
        gradient, sizes, normals = self._all_slopes
        return _Slopes(gradient[own], sizes[own], normals[rows][:, own])

    @cached_property
    def _columns(self) -> Vector:
        return self._reading.graph_game.graph.values(graph_inputs(self._belief.mean, self._belief.prices))

    @np.errstate(all="ignore")
    def _of_graph(self, player: int, rows: list[int]) -> _Slopes | None:
        """None at a kink or an infinite slope, where derivatives say nothing of the price."""
        game = self._reading.graph_game
        described = game.model.players[player]
        outputs = np.append(game.objectives[player], game.constraints.outputs[rows])
        graph = restricted(game.graph, outputs, described.columns, self._columns, described.given)
        values = graph.values(self._belief.profile[player].mean)
        first, second = graph.first.at(values), graph.second.at(values)
        at_kink = np.abs(first - second) <= STATIONARY * np.maximum(np.abs(first), largest(values[: graph.inputs]))
        if (at_kink & np.isin(graph.ops, (Op.ABS, Op.MIN, Op.MAX))).any():
            return None
        forms, sensitivities = graph.outputs.matrix(graph.width), Derivatives(graph, values).sensitivities
        jacobian = as_sparse(forms @ sensitivities)
        if not np.isfinite(jacobian.data).all():
            return None
        sizes = (abs(forms[[0]]) @ abs(sensitivities)).toarray()[0]
        return _Slopes(game.signs[player] * jacobian[[0]].toarray()[0], sizes, jacobian[1:])


def _least_multipliers(slopes: _Slopes, low: Mask, high: Mask, equations: Mask, clock: Clock) -> list[float | None]:
    """For each row its least multiplier, or None if there is none. `low` and `high` mark the variables at a bound."""
    count = len(equations)
    # A variable whose terms cancel inside a formula has no size of its own.
    sizes = np.where(slopes.sizes > STATIONARY * largest(slopes.sizes), slopes.sizes, typical(slopes.sizes))
    matrix = as_sparse(sparse.diags_array(1 / sizes) @ slopes.normals.T)
    target = -slopes.gradient / sizes
    lower, upper = np.where(high, -np.inf, target), np.where(low, np.inf, target)
    least = np.where(equations, -np.inf, 0.0)
    free = np.flatnonzero(~low & ~high)
    if count <= len(free) and count * len(free) <= _MOST_DENSE:
        only, _, rank, _ = np.linalg.lstsq(matrix[free].toarray(), target[free])
        only = np.maximum(only, least)
        forces = matrix @ only
        if rank == count and (forces >= lower - STATIONARY).all() and (forces <= upper + STATIONARY).all():
            return list((only + 0.0).tolist())
    for room in (0.0, STATIONARY / 100, STATIONARY):
        program = LinearProgram(Polyhedron(matrix, lower - room, upper + room, least, np.full(count, np.inf)))
        try:
            if (start := program.solve(clock)).status == "optimal":
                return [0.0 if start.x[k] == least[k] else _minimum(program, k, clock) for k in range(count)]
        except Stalled:
            continue
    return [None] * count


def _minimum(program: LinearProgram, column: int, clock: Clock) -> float | None:
    program.set_cost(1.0 * (np.arange(program.size) == column))
    optimum = program.solve(clock)
    return float(optimum.x[column]) + 0.0 if optimum.status == "optimal" else None

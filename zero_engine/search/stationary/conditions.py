"""The optimality conditions of all the players and the markets, as one mixed complementarity problem.

Each unknown lies within its bounds, and has a *force* that is 0 unless a bound holds the unknown against it:

| Unknown | Its force |
|---|---|
| A variable | The derivative of its owner's Lagrangian |
| A price | Supply less demand |
| A multiplier: one for a player's own row, and one for all on a shared row | The row's slack |
| The share of a kink's first argument in its slope, from 0 to 1 | How far that argument is from being the one chosen |

The Jacobian is *lifted*: every node and every adjoint is an unknown too, with its own linear equation. So a sum over
players stays one column, and the matrix is as sparse as the graph.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.marginals import Adjoints, finite, form_sizes, magnitudes
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.tolerances.stationary import NEGLIGIBLE


class Point(NamedTuple):
    """The `forces` at these `unknowns`, with the `terms` and `sizes` of each as in `Adjoints`.

    It is not `defined` if a formula has no value there. A force may be infinite at the edge of a domain.
    """

    unknowns: Vector
    forces: Vector
    terms: Vector
    sizes: Vector
    defined: bool
    columns: Vector
    derivatives: Derivatives
    adjoints: Adjoints


class Entries(NamedTuple):
    """A sparse matrix, in which repeated entries add up."""

    rows: Indices
    columns: Indices
    values: Vector


class Conditions:
    """The unknowns are the graph's inputs, then the `multipliers`, and then the kinks' `shares`."""

    def __init__(self, game: GraphGame) -> None:
        self.game = game
        graph, marginals, rows = game.graph, game.marginals, game.constraints
        self.multipliers = slice(graph.inputs, graph.inputs + len(rows.names))
        self.size = self.multipliers.stop + len(marginals.kinks)
        self.shares = slice(self.multipliers.stop, self.size)

        markets = game.model.markets
        self.lower = np.append(game.lower, np.zeros(self.size - game.size))
        self.upper = np.append(game.upper, np.full(self.size - game.size, np.inf))
        self.integer = np.append(game.precisions == 0, np.zeros(self.size - game.size, dtype=bool))
        self.lower[game.size : self.multipliers.stop][np.append(game.supplies.equations, rows.equations)] = -np.inf
        numeraires = [market.column for market in markets if market.numeraire]
        self.lower[numeraires] = self.upper[numeraires] = 1.0
        self.upper[self.shares] = 1.0

        nodes = marginals.columns[marginals.kinks] - graph.inputs
        towards_first = np.where(graph.ops[nodes] == Op.MIN, 1.0, -1.0)
        arguments = [graph.first.take(nodes).scaled(towards_first), graph.second.take(nodes).scaled(-towards_first)]
        kinks = Forms.stacked(arguments).summed(np.tile(np.arange(len(nodes)), 2), len(nodes))
        slacks = rows.rows.graph.outputs.scaled(-rows.signs)
        self._forms = Forms.stacked([game.supplies.rows.graph.outputs, slacks, kinks])
        """The forces of all the unknowns after the variables."""
        self._lift()

    def _lift(self) -> None:
        """Number the nodes and their pairs after the unknowns, and find the part of the Jacobian that is constant."""
        game, graph, marginals = self.game, self.game.graph, self.game.marginals
        self._of_column = np.append(np.arange(graph.inputs), self.size + np.arange(graph.nodes))
        of_nodes = marginals.columns >= graph.inputs
        self._of_pair = np.where(of_nodes, self.size + graph.nodes + of_nodes.cumsum() - 1, marginals.columns)
        self.lifted_size = self.size + graph.nodes + int(of_nodes.sum())

        row_of = np.full(len(graph.outputs), -1)
        row_of[game.constraints.outputs] = np.arange(len(game.constraints.names))
        outputs, pairs, values = marginals.seeds
        priced = row_of[outputs] >= 0
        rows = row_of[outputs[priced]]
        self.prices_in = Entries(
            self._of_pair[pairs[priced]], self.multipliers.start + rows, values[priced] * game.constraints.signs[rows]
        )
        lifted = np.arange(self.size, self.lifted_size)
        self._constant = [
            self.prices_in,
            Entries(game.size + self._forms.rows, self._of_column[self._forms.columns], self._forms.values),
            Entries(lifted, lifted, -np.ones(len(lifted))),
        ]
        straight = (Op.IDENTITY, Op.ABS, Op.MIN, Op.MAX)
        self._bent_edges = np.flatnonzero(~np.isin(graph.ops[marginals.nodes], straight))
        self._bent_arguments = [each.take(marginals.nodes[self._bent_edges]) for each in (graph.first, graph.second)]

    @np.errstate(all="ignore")
    def at(self, unknowns: Vector, units: Vector | None = None) -> Point:
        """The forces. With the unknowns' `units`, a size does not vanish with the unknowns in it."""
        game, graph, marginals = self.game, self.game.graph, self.game.marginals
        columns = graph.values(unknowns[: graph.inputs])
        derivatives = Derivatives(graph, columns)
        least = np.zeros(graph.inputs) if units is None else units[: graph.inputs]
        sizes = magnitudes(derivatives, columns, NEGLIGIBLE * least)
        weights = np.zeros(len(graph.outputs))
        weights[game.objectives] = game.signs
        weights[game.constraints.outputs] = game.constraints.signs * unknowns[self.multipliers]
        adjoints = marginals.at(derivatives, sizes, weights, unknowns[self.shares])
        own = marginals.of_inputs
        forces = np.append(adjoints.values[own], self._forms.at(columns))
        terms = np.append(adjoints.terms[own], form_sizes(self._forms, sizes))
        sizes[: graph.inputs] = np.maximum(sizes[: graph.inputs], least)
        whole = np.append(adjoints.sizes[own], form_sizes(self._forms, sizes))
        defined = bool(np.isfinite(graph.outputs.at(columns)[game.checked]).all())
        return Point(unknowns, forces, terms, np.where(whole > 0, whole, 1.0), defined, columns, derivatives, adjoints)

    @np.errstate(all="ignore")
    def jacobian(self, point: Point) -> Entries:
        """The lifted Jacobian. An infinite entry is left out: it belongs to a variable at the edge of its domain."""
        graph, marginals = self.game.graph, self.game.marginals
        edges, adjoints = marginals.edges, point.adjoints
        targets = self._of_pair[edges.targets]
        passed = edges.values * adjoints.values[edges.sources]
        kinked = marginals.kink_edges
        blocks = [
            *self._constant,
            Entries(targets, self._of_pair[edges.sources], edges.values * adjoints.slopes),
            Entries(targets[kinked], self.shares.start + marginals.edge_kinks, passed[kinked] * marginals.kink_rates),
        ]
        for forms, slopes in zip((graph.first, graph.second), point.derivatives.slopes, strict=True):
            values = forms.values * slopes[forms.rows]
            blocks.append(Entries(self.size + forms.rows, self._of_column[forms.columns], values))
        for forms, bends in zip(self._bent_arguments, marginals.bends(point.derivatives), strict=True):
            edge = self._bent_edges[forms.rows]
            values = forms.values * passed[edge] * bends[edge]
            blocks.append(Entries(targets[edge], self._of_column[forms.columns], values))
        rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
        kept = finite(values) != 0
        return Entries(rows[kept], columns[kept], values[kept])

    def lifted_sizes(self, point: Point) -> Vector:
        """The size of each node, and then of each node's adjoint. They scale the lifted rows and columns."""
        graph, marginals = self.game.graph, self.game.marginals
        nodes = magnitudes(point.derivatives, point.columns)[graph.inputs :]
        sizes = finite(np.append(nodes, point.adjoints.sizes[marginals.columns >= graph.inputs]))
        return np.where(sizes > 0, sizes, 1.0)

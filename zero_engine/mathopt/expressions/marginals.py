"""Each player's derivative of its own Lagrangian by its own variables, for all the players of one graph at once.

This is reverse-mode differentiation with one adjoint for each *pair* of a player and a column that the player both
moves and cares about. A sum over n players therefore costs n pairs, and not n² terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector, sums
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.operations import Op

_KINKS = (Op.ABS, Op.MIN, Op.MAX)


class Stake(NamedTuple):
    """A player's `inputs`, the `outputs` in its Lagrangian, and the node columns that it takes as `given`."""

    inputs: Indices
    outputs: Indices
    given: Indices


class Links(NamedTuple):
    """Link k adds ``values[k]`` times a factor of ``sources[k]`` to the adjoint of the pair ``targets[k]``."""

    sources: Indices
    targets: Indices
    values: Vector


class Adjoints(NamedTuple):
    """For each pair its adjoint, the sum of the sizes of its terms, and `sizes`, which adds how far it moves when
    every number in it changes by its own size. `slopes` has the partial derivative along each edge."""

    values: Vector
    terms: Vector
    sizes: Vector
    slopes: Vector


def finite(values: Vector) -> Vector:
    """The values, with 0 for those that are infinite or undefined."""
    return np.where(np.isfinite(values), values, 0.0)


def form_sizes(forms: Forms, sizes: Vector) -> Vector:
    """The sum of the sizes of each form's terms, given the size of each column."""
    return forms.totals(np.abs(forms.values) * sizes[forms.columns]) + np.abs(forms.constant)


@np.errstate(all="ignore")
def magnitudes(derivatives: Derivatives, values: Vector, least: Vector | float = 0.0) -> Vector:
    """The size of each column without cancellation, of which its round-off is a share. No input's is below `least`."""
    graph = derivatives.graph
    sizes = finite(np.abs(values))
    sizes[: graph.inputs] = np.maximum(sizes[: graph.inputs], least)
    slopes = finite(np.abs(derivatives.slopes))
    for step in graph.steps:
        nodes = step.columns - graph.inputs
        moved = slopes[0, nodes] * form_sizes(step.first, sizes)
        if step.rules.binary:
            moved += slopes[1, nodes] * form_sizes(step.second, sizes)
        sizes[step.columns] = np.maximum(sizes[step.columns], finite(moved))
    return sizes


class Marginals:
    """Pair k is of the column ``columns[k]``. The pair of an input holds its owner's marginal cost.

    `seeds` link outputs to pairs, and `edges` link the pair of a node to the pairs in its arguments. An edge has its
    `nodes` entry and its `sides` entry, which is 0 for the first argument. `kinks` are the pairs of abs, min and max.
    """

    def __init__(self, graph: Graph, stakes: Sequence[Stake]) -> None:
        self.graph = graph
        columns, seeds, edges, sides = [], [], [], []
        count = 0
        for stake in stakes:
            outputs = graph.outputs.take(stake.outputs)
            live = _live_columns(graph, stake, outputs)
            pair = count + live.cumsum() - 1
            columns.append(np.flatnonzero(live))
            count += len(columns[-1])
            seeds.append(_links(outputs, stake.outputs, live, pair))
            nodes = np.flatnonzero(live[graph.inputs :])
            for side, argument in enumerate((graph.first, graph.second)):
                edges.append(_links(argument.take(nodes), pair[graph.inputs + nodes], live, pair))
                sides.append(np.full(len(edges[-1].values), side))
        self.columns: Indices = np.concatenate(columns)
        self.seeds = Links(*map(np.concatenate, zip(*seeds, strict=True)))
        self.edges = Links(*map(np.concatenate, zip(*edges, strict=True)))
        self.sides: Indices = np.concatenate(sides)
        self.nodes: Indices = self.columns[self.edges.sources] - graph.inputs
        self.of_inputs: Indices = np.flatnonzero(self.columns < graph.inputs)
        """The pairs of the inputs, in their order."""

        kinked = np.isin(graph.ops[self.nodes], _KINKS)
        self.kink_edges: Indices = np.flatnonzero(kinked)
        self.kinks, self.edge_kinks = np.unique(self.edges.sources[kinked], return_inverse=True)
        absolute = graph.ops[self.nodes[kinked]] == Op.ABS
        second = self.sides[kinked] == 1
        self.kink_rates: Vector = np.where(absolute, 2.0, np.where(second, -1.0, 1.0))
        """How the slope along each of the `kink_edges` rises with its kink's share."""
        self._kink_bases = np.where(absolute, -1.0, 1.0 * second)

        step_of = np.zeros(graph.width, dtype=np.intp)
        for number, step in enumerate(graph.steps):
            step_of[step.columns] = number
        steps = step_of[self.nodes + graph.inputs]
        self._rounds = [np.flatnonzero(steps == number) for number in np.unique(steps)[::-1]]

    @np.errstate(all="ignore")
    def at(self, derivatives: Derivatives, sizes: Vector, weights: Vector, shares: Vector | None = None) -> Adjoints:
        """The adjoints, with a weight for each output and the columns' `magnitudes`.

        A kink's share is the weight of its first argument in its slope, or of the positive side for abs.
        """
        graph, seeds, edges, count = self.graph, self.seeds, self.edges, len(self.columns)
        slopes = derivatives.slopes[self.sides, self.nodes]
        if shares is not None:
            slopes[self.kink_edges] = self._kink_bases + self.kink_rates * shares[self.edge_kinks]
        by_first, by_second = np.abs(self.bends(derivatives))
        drift = by_first * form_sizes(graph.first, sizes)[self.nodes]
        drift += by_second * form_sizes(graph.second, sizes)[self.nodes]
        drift[self.kink_edges] = 1.0
        rates = edges.values * slopes
        rate_sizes = finite(np.abs(rates))
        drift = finite(drift * np.abs(edges.values))

        seeded = weights[seeds.sources] * seeds.values
        values = sums(seeds.targets, seeded, count)
        terms = sums(seeds.targets, np.abs(seeded), count)
        whole = terms.copy()
        for chosen in self._rounds:
            sources, targets = edges.sources[chosen], edges.targets[chosen]
            passed = values[sources]
            values += sums(targets, np.where(passed == 0, 0.0, passed * rates[chosen]), count)
            whole += sums(targets, whole[sources] * rate_sizes[chosen] + terms[sources] * drift[chosen], count)
            terms += sums(targets, terms[sources] * rate_sizes[chosen], count)
        return Adjoints(values, terms, whole, slopes)

    def bends(self, derivatives: Derivatives) -> Vector:
        """In two rows, the derivative of each edge's slope by its node's first argument, and by its second."""
        return finite(derivatives.bends[[self.sides, self.sides + 1], self.nodes])


def _live_columns(graph: Graph, stake: Stake, outputs: Forms) -> Mask:
    given = np.zeros(graph.width, dtype=bool)
    given[stake.given] = True
    live = graph.used_by(outputs, given) & graph.moved_by(stake.inputs, given)
    live[stake.inputs] = True
    return live


def _links(forms: Forms, sources: Indices, live: Mask, pair: Indices) -> Links:
    kept = live[forms.columns]
    return Links(sources[forms.rows[kept]], pair[forms.columns[kept]], forms.values[kept])

"""Exact sparse first and second derivatives of a graph at one point.

The *lifted* derivatives treat every column as a variable, tied by the equations ``z[node] = f(a, b)``. They are as
sparse as the graph, provided that a long sum is an identity node and not an argument of a curved one.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, assemble, sums
from zero_engine.mathopt.expressions.graph import Graph


def _weighted(weights: Vector, partials: Vector) -> Vector:
    """The products, in which a weight of 0 silences a partial that is infinite or undefined."""
    return weights * np.where(weights == 0, 0.0, partials)


class Derivatives:
    """The derivatives where the columns have these `values`. The nodes in the `frozen` columns count as constants.

    For each node, `a` and `b` are its arguments, and the rows of `slopes` are ∂w/∂a and ∂w/∂b. A kink has the mean
    slope of its two sides. A slope may be infinite at the edge of a domain, as that of ``sqrt(x)`` is at 0.
    """

    @np.errstate(all="ignore")
    def __init__(self, graph: Graph, values: Vector, frozen: Mask | None = None) -> None:
        self.graph = graph
        self.a = graph.first.at(values)
        self.b = graph.second.at(values)
        self._w = values[graph.inputs :]
        self._frozen = np.zeros(graph.nodes, dtype=bool) if frozen is None else frozen[graph.inputs :]
        self.slopes = self._partials("slopes", 2)

    @cached_property
    def bends(self) -> Vector:
        """For each node, ∂²w/∂a², ∂²w/∂a∂b and ∂²w/∂b², in three rows."""
        return self._partials("bends", 3)

    @np.errstate(all="ignore")
    def _partials(self, rule: str, count: int) -> Vector:
        partials = np.zeros((count, self.graph.nodes))
        for step in self.graph.steps:
            nodes = step.columns - self.graph.inputs
            found = getattr(step.rules, rule)(self.a[nodes], self.b[nodes], self._w[nodes], step.exponents[:, 0])
            for row, each in zip(partials, found, strict=True):
                row[nodes] = each
        partials[:, self._frozen] = 0.0
        return partials

    @np.errstate(all="ignore")
    def adjoints(self, weights: Vector) -> Vector:
        """The derivative of ``weights @ outputs`` by every column. Its first entries are the gradient in the inputs."""
        graph = self.graph
        adjoints = sums(graph.outputs.columns, weights[graph.outputs.rows] * graph.outputs.values, graph.width)
        for step in reversed(graph.steps):
            passed = _weighted(adjoints[step.columns], self.slopes[:, step.columns - graph.inputs])
            for argument, share in zip((step.first, step.second), passed, strict=True):
                np.add.at(adjoints, argument.columns, share[argument.rows] * argument.values)
        return adjoints

    @np.errstate(all="ignore")
    def lifted_jacobian(self) -> Sparse:
        """(nodes, columns): the derivative of each node's ``f(a, b)`` by the columns in its arguments."""
        graph = self.graph
        pairs = zip((graph.first, graph.second), self.slopes, strict=True)
        blocks = [(each.rows, each.columns, each.values * slope[each.rows]) for each, slope in pairs]
        return assemble((graph.nodes, graph.width), blocks)

    def lifted_hessian(self, multipliers: Vector) -> Sparse:
        """(columns, columns): the Hessian of ``Σ multipliers[k]·f_k(a, b)``, with one multiplier for each node."""
        graph = self.graph
        first, second = graph.first.matrix(graph.width), graph.second.matrix(graph.width)
        aa, ab, bb = _weighted(multipliers, self.bends)
        by_first = graph.first.scaled(aa).matrix(graph.width) + graph.second.scaled(ab).matrix(graph.width)
        by_second = graph.first.scaled(ab).matrix(graph.width) + graph.second.scaled(bb).matrix(graph.width)
        return sparse.csr_array(first.T @ by_first + second.T @ by_second)

    @cached_property
    def sensitivities(self) -> Sparse:
        """(columns, inputs): the total derivative of every column."""
        graph = self.graph
        local = sparse.vstack([assemble((graph.inputs, graph.width), []), self.lifted_jacobian()], format="csr")
        total = paths = sparse.eye_array(graph.width, graph.inputs, format="csr")
        while (paths := local @ paths).nnz:
            total = total + paths
        return total

    def jacobian(self) -> Sparse:
        """(outputs, inputs): the total derivative of every output."""
        return self.graph.outputs.matrix(self.graph.width) @ self.sensitivities

    def hessian(self, weights: Vector) -> Sparse:
        """(inputs, inputs): the Hessian of ``weights @ outputs``."""
        lifted = self.lifted_hessian(self.adjoints(weights)[self.graph.inputs :])
        return sparse.csr_array(self.sensitivities.T @ lifted @ self.sensitivities)

"""A factorable expression graph, held in arrays, so that the cost follows the number of terms.

The columns are the inputs and then the nodes. A node applies one `Op` to one or two affine `Forms` of earlier columns,
and the outputs are affine forms of all columns. This is ``x0 / (x0 + x1) - x0``::

    builder = Builder(2)
    [share] = builder.add(Op.QUOTIENT, Forms.of_columns([0]), Forms.of_terms([0, 0], [0, 1], [1, 1], [0]))
    graph = builder.graph(Forms.of_terms([0, 0], [share, 0], [1, -1], [0]))

A node is *undefined*, with the value NaN, at a division by 0, the log of a number that is not positive, a negative
power of 0, a fractional power of a negative number, and a number too large for a float. A negative base may have a
whole exponent, and ``0^0`` is 1. Whatever uses an undefined node is undefined too: no limit is filled in, so
``0·log(0)``, ``x/(x+y)`` at 0/0 and ``q·(5000/Q)^(1/g)`` at Q = 0 have no value. Such a point is not feasible, but the
values near it count, so an infimum may be approached there without being attained.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.operations import RULES, Op, Rules


class Step(NamedTuple):
    """Nodes of one operation that use only the columns of earlier steps. `exponents` has the shape (nodes, 1)."""

    op: Op
    rules: Rules
    columns: Indices
    first: Forms
    second: Forms
    exponents: Vector


class Undefined(NamedTuple):
    """A node that has no value though its arguments have. A power's second argument is its exponent."""

    column: int
    tag: int
    op: Op
    arguments: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Graph:
    """Node k is column ``inputs + k``. Its tag is any number by which the caller can tell where it came from."""

    inputs: int
    ops: Indices
    first: Forms
    second: Forms
    exponents: Vector
    tags: Indices
    outputs: Forms

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return len(self.ops)

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.inputs + self.nodes

    def with_outputs(self, outputs: Forms) -> Graph:
        """The same nodes with other outputs."""
        graph = replace(self, outputs=outputs)
        vars(graph)["steps"] = self.steps
        return graph

    @cached_property
    def steps(self) -> list[Step]:
        """The nodes in an order of evaluation: level by level, and in each level by operation."""
        steps = []
        waiting = np.arange(self.width) >= self.inputs
        while waiting.any():
            ready = waiting[self.inputs :] & ~self.first.touching(waiting) & ~self.second.touching(waiting)
            for op in sorted(set(self.ops[ready].tolist())):
                nodes = np.flatnonzero(ready & (self.ops == op))
                arguments = self.first.take(nodes), self.second.take(nodes)
                steps.append(Step(Op(op), RULES[op], nodes + self.inputs, *arguments, self.exponents[nodes, None]))
            waiting[self.inputs :] &= ~ready
        return steps

    @np.errstate(all="ignore")
    def values(self, x: ArrayLike) -> Vector:
        """The value of every column. `x` has the shape (inputs,) or (inputs, points), and the result is like it."""
        x = np.asarray(x, dtype=float)
        z = np.empty((self.width, *x.shape[1:]))
        z[: self.inputs] = x
        for step in self.steps:
            a = step.first.at(z)
            b = step.second.at(z) if step.rules.binary else a
            w = step.rules.value(a, b, step.exponents if z.ndim > 1 else step.exponents[:, 0])
            z[step.columns] = np.where(np.isfinite(w) & np.isfinite(a) & np.isfinite(b), w, np.nan)
        return z

    @np.errstate(all="ignore")
    def at(self, x: ArrayLike) -> Vector:
        """The outputs at one point or at many, with NaN for those that are undefined."""
        return self.outputs.at(self.values(x))

    def undefined(self, values: Vector, outputs: ArrayLike | None = None) -> Undefined | None:
        """The first undefined node that these outputs use (all, by default), given the `values` at one point."""
        used = self.used_by(self.outputs if outputs is None else self.outputs.take(outputs))
        nodes = np.flatnonzero((used & np.isnan(values))[self.inputs :])
        if not len(nodes):
            return None
        node = int(nodes[0])
        op = Op(self.ops[node])
        arguments = [self.first.at(values)[node]]
        if RULES[op].binary:
            arguments.append(self.second.at(values)[node])
        elif op == Op.POWER:
            arguments.append(self.exponents[node])
        return Undefined(self.inputs + node, int(self.tags[node]), op, tuple(map(float, arguments)))

    def used_by(self, forms: Forms, frozen: Mask | None = None) -> Mask:
        """The columns on which the forms depend, without looking into the `frozen` columns."""
        used = np.zeros(self.width, dtype=bool)
        used[forms.columns] = True
        for step in reversed(self.steps):
            opened = used[step.columns] if frozen is None else used[step.columns] & ~frozen[step.columns]
            for argument in (step.first, step.second):
                used[argument.columns[opened[argument.rows]]] = True
        return used

    def moved_by(self, inputs: ArrayLike, frozen: Mask | None = None) -> Mask:
        """The columns that depend on these inputs, other than through the `frozen` columns."""
        moved = np.zeros(self.width, dtype=bool)
        moved[np.asarray(inputs, dtype=np.intp)] = True
        for step in self.steps:
            touched = step.first.touching(moved) | step.second.touching(moved)
            moved[step.columns] = touched if frozen is None else touched & ~frozen[step.columns]
        return moved


class Builder:
    """Makes a graph, a batch of nodes at a time. `width` is the number of columns so far."""

    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.width = inputs
        self._ops = [np.zeros(0, dtype=np.intp)]
        self._tags = [np.zeros(0, dtype=np.intp)]
        self._exponents = [np.zeros(0)]
        self._first: list[Forms] = []
        self._second: list[Forms] = []

    def add(
        self,
        op: ArrayLike,
        first: Forms,
        second: Forms | None = None,
        *,
        exponent: ArrayLike = 0.0,
        tag: ArrayLike = -1,
    ) -> Indices:
        """Append a node for each form, and return their columns. `op`, `exponent` and `tag` are one or one each."""
        count = len(first)
        second = Forms.of_numbers(np.zeros(count)) if second is None else second
        columns = np.arange(self.width, self.width + count)
        if len(second) != count or any((each.columns >= columns[each.rows]).any() for each in (first, second)):
            raise ValueError("each node needs its own arguments, in earlier columns")
        self._ops.append(np.full(count, op, dtype=np.intp))
        self._tags.append(np.full(count, tag, dtype=np.intp))
        self._exponents.append(np.full(count, exponent, dtype=float))
        self._first.append(first)
        self._second.append(second)
        self.width += count
        return columns

    def include(self, graph: Graph, inputs: ArrayLike | None = None, held: Mapping[int, int] | None = None) -> Forms:
        """Append a graph's nodes, with these columns as its inputs (the first, by default), and return its outputs.

        `held` maps some of the graph's nodes to earlier columns, which are read in their place.
        """
        given = np.arange(graph.inputs) if inputs is None else np.asarray(inputs, dtype=np.intp)
        new = np.append(given, self.width + np.arange(graph.nodes))
        if held:
            new[list(held)] = list(held.values())
        arguments = graph.first.renumbered(new), graph.second.renumbered(new)
        self.add(graph.ops, *arguments, exponent=graph.exponents, tag=graph.tags)
        return graph.outputs.renumbered(new)

    def graph(self, outputs: Forms) -> Graph:
        """The graph of the nodes so far."""
        return Graph(
            self.inputs,
            np.concatenate(self._ops),
            Forms.stacked(self._first),
            Forms.stacked(self._second),
            np.concatenate(self._exponents),
            np.concatenate(self._tags),
            outputs,
        )

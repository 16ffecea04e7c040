"""Smaller graphs from larger ones: some outputs as functions of some inputs, and weighted sums of such graphs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Builder, Graph, Step
from zero_engine.mathopt.expressions.operations import Op


@np.errstate(all="ignore")
def restricted(graph: Graph, outputs: ArrayLike, inputs: ArrayLike, values: Vector, frozen: ArrayLike = ()) -> Graph:
    """The graph of these outputs in these inputs, both in the order given.

    All other inputs, and the nodes in the `frozen` columns, keep their `values` (from `Graph.values`). Identities, and
    products and quotients by a constant, become part of the forms, so a graph that is affine has no nodes left. A term
    whose factor is frozen at 0 is dropped, with any limit that it set to the domain. Nodes keep their tags.
    """
    inputs = np.asarray(inputs, dtype=np.intp)
    held = np.zeros(graph.width, dtype=bool)
    held[np.asarray(frozen, dtype=np.intp)] = True
    wanted = graph.outputs.take(outputs)
    live = graph.used_by(wanted, held) & graph.moved_by(inputs, held)

    # Old column j is the form `images[place[j]]` of the new columns.
    images = Forms.stacked([Forms.of_numbers(values), Forms.of_columns(np.arange(len(inputs)))])
    place = np.arange(graph.width)
    place[inputs] = graph.width + np.arange(len(inputs))
    builder = Builder(len(inputs))
    for step in graph.steps:
        chosen = np.flatnonzero(live[step.columns])
        if len(chosen):
            first, second = (each.take(chosen).substituted(images, place) for each in (step.first, step.second))
            part = Step(step.op, step.rules, step.columns[chosen], first, second, step.exponents[chosen])
            place[part.columns] = len(images) + np.arange(len(chosen))
            images = Forms.stacked([images, _folded(part, graph.tags[part.columns - graph.inputs], builder)])
    return compacted(builder.graph(wanted.substituted(images, place)))


def _folded(step: Step, tags: Indices, builder: Builder) -> Forms:
    """Each node of the step as a form: of its arguments if it is affine in them, and else of a new node."""
    first, second, exponents = step.first, step.second, step.exponents[:, 0]
    if step.op == Op.IDENTITY:
        return first
    count = len(first)
    first_fixed, second_fixed = first.counts == 0, second.counts == 0
    constant = first_fixed & second_fixed
    ops = np.full(count, step.op)
    of_first, of_second = np.zeros(count), np.zeros(count)
    affine = constant.copy()
    if step.op == Op.PRODUCT:
        affine = first_fixed | second_fixed
        of_first[second_fixed] = second.constant[second_fixed]
        of_second[first_fixed] = first.constant[first_fixed]
        square = first.equals(second) & ~affine
        ops[square] = Op.POWER
        exponents = np.where(square, 2.0, 0.0)
        second = second.scaled(1.0 - square)
    elif step.op == Op.QUOTIENT:
        affine = second_fixed
        of_first[affine] = 1 / np.where(second.constant == 0, np.nan, second.constant)[affine]
    elif step.op == Op.POWER:
        affine |= exponents == 1
        of_first[affine] = 1.0

    new = np.flatnonzero(~affine)
    columns = builder.add(ops[new], first.take(new), second.take(new), exponent=exponents[new], tag=tags[new])
    if not affine.any():
        return Forms.of_columns(columns)
    value = step.rules.value(first.constant, second.constant, exponents)
    value = np.where(constant, np.where(np.isfinite(value), value, np.nan), 0.0)
    parts = [
        first.scaled(np.where(constant, 0.0, of_first)),
        second.scaled(np.where(constant, 0.0, of_second)),
        Forms(new, columns, np.ones(len(new)), value),
    ]
    return Forms.stacked(parts).summed(np.tile(np.arange(count), 3), count)


def weighted_sum(graphs: Sequence[Graph], weights: ArrayLike) -> Graph:
    """Output by output, ``Σ weights[k]·graphs[k]``. A graph's weight is one number, or one for each output."""
    builder = Builder(graphs[0].inputs)
    count = len(graphs[0].outputs)
    outputs = Forms.stacked([builder.include(graph) for graph in graphs])
    factors = np.broadcast_to(np.asarray(weights, dtype=float).reshape(len(graphs), -1), (len(graphs), count))
    return compacted(builder.graph(outputs.scaled(factors.ravel()).summed(np.arange(len(outputs)) % count, count)))


def compacted(graph: Graph) -> Graph:
    """The same outputs, with equal nodes merged and unused nodes dropped."""
    while graph.nodes:
        twin = np.append(np.arange(graph.inputs), graph.inputs + _first_equal(graph))
        kept = twin == np.arange(graph.width)
        if kept.all():
            kept[graph.inputs :] = graph.used_by(graph.outputs)[graph.inputs :]
        if kept.all():
            break
        new = (kept.cumsum() - 1)[twin]
        nodes = np.flatnonzero(kept[graph.inputs :])
        first, second = (each.take(nodes).renumbered(new) for each in (graph.first, graph.second))
        outputs = graph.outputs.renumbered(new)
        graph = Graph(graph.inputs, graph.ops[nodes], first, second, graph.exponents[nodes], graph.tags[nodes], outputs)
    return graph


@np.errstate(all="ignore")
def _first_equal(graph: Graph) -> Indices:
    """For each node, the first with the same operation and arguments. Values at one arbitrary point propose it."""
    probe = np.sin(1.0 + np.arange(graph.width))
    keys = graph.first.at(probe) + np.pi * graph.second.at(probe) + np.e * graph.exponents + np.euler_gamma * graph.ops
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    own = np.arange(graph.nodes)
    if len(firsts) == graph.nodes:
        return own
    twin = firsts[groups]
    same = (graph.ops == graph.ops[twin]) & (graph.exponents == graph.exponents[twin])
    same &= graph.first.equals(graph.first.take(twin)) & graph.second.equals(graph.second.take(twin))
    return np.where(same, twin, own)

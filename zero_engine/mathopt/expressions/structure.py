"""What the form of a program tells: its independent blocks, the sums that link them, and its curvature."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.expressions.enclosures import affine_range, enclose
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Builder, Graph
from zero_engine.mathopt.expressions.intervals import Interval
from zero_engine.mathopt.expressions.operations import Op, Shape
from zero_engine.mathopt.expressions.program import Program


def block_labels(graph: Graph, used: Mask, rows: Forms | None = None) -> Indices:
    """The block of each `used` column, and -1 for the others. A node joins its arguments, and a row its terms."""
    links = [(each.rows + graph.inputs, each.columns) for each in (graph.first, graph.second)]
    if rows is not None:
        links.append((rows.columns[rows.starts[rows.rows]], rows.columns))
    left, right = np.hstack(links)
    left, right = left[used[left]], right[used[left]]
    labels = np.arange(graph.width)
    while (labels[left] != labels[right]).any():
        ends = labels[left], labels[right]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while (labels != labels[labels]).any():
            labels = labels[labels]
    roots = used & (labels == np.arange(graph.width))
    return np.where(used, roots.cumsum()[labels] - 1, -1)


def largest_block(graph: Graph) -> int:
    """The most variables that the nodes join."""
    return int(np.bincount(block_labels(graph, np.ones(graph.width, dtype=bool))[: graph.inputs]).max(initial=0))


def with_sums_named(program: Program, x: Vector) -> tuple[Program, Vector]:
    """An equivalent program with a new variable, and a row, for each sum of variables in an argument; and x in it.

    A term in one linear form is then a term in one variable. Sums that are multiples of each other share theirs.
    """
    graph, size = program.graph, program.size
    arguments = Forms.stacked([graph.first, graph.second])
    linear = arguments.keeping(arguments.columns < size)
    long = np.flatnonzero(linear.counts > 1)
    if not len(long):
        return program, x
    leads = linear.values[linear.starts[long]]
    sums = linear.take(long)
    sums = Forms(sums.rows, sums.columns, sums.values / leads[sums.rows], np.zeros(len(long)))
    _, firsts, groups = np.unique(sums.at(np.sin(1.0 + np.arange(size))), return_index=True, return_inverse=True)
    if not sums.equals(sums.take(firsts[groups])).all():
        return program, x
    sums, count = sums.take(firsts), len(firsts)

    moved = np.arange(graph.width) + count * (np.arange(graph.width) >= size)
    rest = arguments.keeping((arguments.columns >= size) | (linear.counts[arguments.rows] <= 1))
    terms = np.append(rest.rows, long), np.append(moved[rest.columns], size + groups), np.append(rest.values, leads)
    arguments = Forms.of_terms(*terms, rest.constant)
    builder = Builder(size + count)
    nodes = np.arange(graph.nodes)
    builder.add(graph.ops, arguments.take(nodes), arguments.take(graph.nodes + nodes), exponent=graph.exponents)
    names = Forms.of_columns(size + np.arange(count)).scaled(-np.ones(count))
    ties = Forms.stacked([sums, names]).summed(np.tile(np.arange(count), 2), count)
    with np.errstate(all="ignore"):
        ranges = affine_range(sums, program.box[:, None, None])[:, 0, 0]
    named = Program(
        builder.graph(Forms.stacked([graph.outputs.renumbered(moved), ties])),
        np.append(program.row_lower, np.zeros(count)),
        np.append(program.row_upper, np.zeros(count)),
        np.append(program.lower, ranges.low),
        np.append(program.upper, ranges.high),
        np.append(program.integer, np.zeros(count, dtype=bool)),
    )
    return named, np.append(x, sums.at(x))


def with_shares_reduced(graph: Graph) -> Graph:
    """The same outputs with each ``k·E / (c·E + r)``, for an exponential E, as ``k / (c + r/E)``.

    Intervals of the first form are useless where E is large.
    """
    first, second = graph.first, graph.second
    exponential = np.append(np.zeros(graph.inputs, dtype=bool), graph.ops == Op.EXP)
    simple = (graph.ops == Op.QUOTIENT) & (first.counts == 1) & (first.constant == 0) & first.touching(exponential)
    numerator = np.full(graph.nodes, -1)
    numerator[simple] = first.columns[first.starts[simple]]
    shared = second.columns == numerator[second.rows]
    shares = second.rows[shared]
    if not len(shares):
        return graph
    extra = np.arange(len(shares))
    rests = second.keeping(~shared).take(shares)
    factors = Forms.of_numbers(first.values[first.starts[shares]])
    denominators = Forms(extra, graph.width + extra, np.ones(len(extra)), second.values[shared])

    # Each node r/E goes just before its share.
    order = np.append(np.arange(graph.nodes), shares - 0.5).argsort()
    new = np.append(np.arange(graph.inputs), graph.inputs + order.argsort())
    source = np.arange(len(order))
    source[shares] = len(order) + extra
    firsts = Forms.stacked([first, rests, factors]).take(source[order])
    seconds = Forms.stacked([second, Forms.of_columns(numerator[shares]), denominators]).take(source[order])
    builder = Builder(graph.inputs)
    like = np.append(np.arange(graph.nodes), shares)[order]
    builder.add(graph.ops[like], firsts.renumbered(new), seconds.renumbered(new), exponent=graph.exponents[like])
    return builder.graph(graph.outputs.renumbered(new))


@np.errstate(all="ignore")
def curvature(graph: Graph, box: Interval) -> tuple[Mask, Mask]:
    """Which outputs the composition rules show to be convex over the box, and which concave."""
    ranges = enclose(graph, box[:, None]).columns
    convex = np.ones(graph.width, dtype=bool)
    concave = convex.copy()

    def shapes(forms: Iterable[Forms]) -> Iterable[Shape]:
        for each in forms:
            up, down = convex[each.columns], concave[each.columns]
            rising = each.values > 0
            not_convex = np.bincount(each.rows, ~np.where(rising, up, down), len(each))
            not_concave = np.bincount(each.rows, ~np.where(rising, down, up), len(each))
            yield Shape(not_convex == 0, not_concave == 0, each.counts == 0, affine_range(each, ranges)[:, 0, 0])

    for step in graph.steps:
        a, b = shapes([step.first, step.second])
        convex[step.columns], concave[step.columns] = step.rules.curvature(a, b, step.exponents[:, 0])
    [outputs] = shapes([graph.outputs])
    return outputs.convex, outputs.concave

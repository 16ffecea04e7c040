"""A graph at every combination of some lists of points."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.marginals import finite
from zero_engine.runs.clock import Clock

_CHUNK = 1 << 18
"""About this many numbers are computed at a time."""


def over_grid(graph: Graph, lists: Sequence[Vector], clock: Clock) -> Iterator[tuple[Vector, Vector]]:
    """`outputs_and_sizes` for one run of combinations after another, with the last list changing fastest.

    A combination joins one row of each list into the graph's inputs.
    """
    shape = [len(points) for points in lists]
    count = math.prod(shape)
    step = max(_CHUNK // (graph.width + len(graph.outputs)), 64)
    for start in range(0, count, step):
        clock.check()
        cells = np.unravel_index(np.arange(start, min(start + step, count)), shape)
        yield outputs_and_sizes(graph, np.vstack([points[rows].T for points, rows in zip(lists, cells, strict=True)]))


@np.errstate(all="ignore")
def outputs_and_sizes(graph: Graph, points: Vector) -> tuple[Vector, Vector]:
    """(outputs, points): the values, and their sizes without cancellation, as `magnitudes` has them at one point."""
    z = graph.values(points)
    sizes = finite(np.abs(z))
    for step in graph.steps:
        slopes = step.rules.slopes(step.first.at(z), step.second.at(z), z[step.columns], step.exponents)
        moved = np.zeros((len(step.columns), points.shape[1]))
        for slope, argument in zip(slopes, (step.first, step.second), strict=True):
            moved += finite(np.abs(slope)) * _sizes(argument, sizes)
        sizes[step.columns] = np.maximum(sizes[step.columns], finite(moved))
    return graph.outputs.at(z), _sizes(graph.outputs, sizes)


def _sizes(forms: Forms, sizes: Vector) -> Vector:
    return forms.sizes(sizes) + np.abs(forms.constant)[:, None]

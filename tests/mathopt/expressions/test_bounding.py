import numpy as np
import pytest

from tests.mathopt.expressions.tracing import PLAIN, program_of
from zero_engine.mathopt.expressions.bounding import Bounder
from zero_engine.mathopt.expressions.boxes import Boxes
from zero_engine.mathopt.expressions.intervals import Interval
from zero_engine.mathopt.expressions.structure import curvature, with_shares_reduced

RANGES = np.array([(0, 1), (0, 1e-3), (0.5, 0.6), (1, 4), (2, np.inf), (50, np.inf), (-1, 0), (-3, -2), (-np.inf, -1)])


def random_function(random, depth):
    a, b = random.choice([-2, -1, -0.5, 0.5, 1, 3], 2)
    if depth == 0:
        k, shift = random.integers(2), random.choice([0, b])
        return lambda x, m: a * x[k] + shift
    f, g = (random_function(random, random.integers(depth)) for _ in range(2))
    p = random.choice([-2, -1, -0.5, 0.5, 1.5, 2, 3])
    shapes = [
        lambda x, m: a * f(x, m) + b * g(x, m) + 0.25,
        lambda x, m: f(x, m) * g(x, m),
        lambda x, m: f(x, m) / (g(x, m) + 0.375),
        lambda x, m: a / f(x, m),
        lambda x, m: f(x, m) ** p,
        lambda x, m: m.exp(f(x, m)),
        lambda x, m: a * m.exp(f(x, m)) / (b * m.exp(f(x, m)) + g(x, m)),
        lambda x, m: m.log(f(x, m)),
        lambda x, m: abs(f(x, m)),
        lambda x, m: m.min(f(x, m), g(x, m)),
        lambda x, m: m.max(f(x, m), g(x, m)),
    ]
    return shapes[random.integers(len(shapes))]


def points_in(random, low, high):
    """Points of a box, many of them near its ends or far out."""
    shares = random.random((2, 200)) ** random.choice([1, 8], (2, 200))
    shares = np.where(random.random((2, 200)) < 0.5, shares, 1 - shares)
    low, high = low[:, None], high[:, None]
    far = np.where(np.isinf(low), high, low) * 1e4**shares
    return np.where(np.isinf(high - low), far, low + shares * (high - low))


@np.errstate(all="ignore")
def check_bounds(seed):
    random = np.random.default_rng(seed)
    function = random_function(random, 4)
    graph = program_of(function, np.zeros(2), np.ones(2)).graph
    if np.isnan(np.concatenate([each.constant for each in (graph.first, graph.second, graph.outputs)])).any():
        return
    low, high = RANGES[random.integers(len(RANGES), size=(12, 2))].transpose(2, 0, 1)
    reduced = with_shares_reduced(graph)
    boxes = Boxes(np.zeros(12, dtype=int), low, high, np.zeros((12, 2), dtype=bool))
    bounds = Bounder(reduced, np.zeros(reduced.width, dtype=int)).bounds(boxes)
    for k in range(12):
        x = points_in(random, low[k], high[k])
        values = np.where(np.isfinite(graph.at(x)[0]), function(x, PLAIN), np.nan)
        noise = 1e-7 * (1 + abs(values))
        assert not (bounds.void[k] and np.isfinite(values).any()), (seed, k)
        assert not (values + noise < bounds.ranges.low[k, 0]).any(), (seed, k)
        assert not (values - noise > bounds.ranges.high[k, 0]).any(), (seed, k)
        [convex], [concave] = curvature(graph, Interval(low[k], high[k]))
        sag = (values[1:] + values[:-1]) / 2 - function((x[:, 1:] + x[:, :-1]) / 2, PLAIN)
        assert not (convex and (sag < -noise[1:] - noise[:-1]).any()), (seed, k)
        assert not (concave and (sag > noise[1:] + noise[:-1]).any()), (seed, k)


@pytest.mark.parametrize("seed", range(60))
def test_bounds_and_curvature_hold_at_points_of_the_box(seed):
    check_bounds(seed)

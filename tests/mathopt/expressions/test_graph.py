import numpy as np
import pytest

from tests.mathopt.expressions.tracing import PLAIN, traced
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.mathopt.expressions.restriction import restricted, weighted_sum

FUNCTIONS = [
    lambda x, m: x[0] * (50 / (x[0] + x[1] + x[2])) ** 0.9 - 2 * x[0] + x[1] * x[1],
    lambda x, m: m.exp(1 - x[0]) * x[2] / (1 + m.exp(1 - x[0]) + m.exp(-x[1])) + m.log(x[1] * x[2]) / x[1],
    lambda x, m: abs(x[0] - x[1]) * m.min(x[2], 2 * x[0]) + m.max(x[1] ** 2, 1.5) + (x[0] - 3) ** 3 + x[2] ** 1,
]
GRAPH = traced(3, *FUNCTIONS)
POINTS = np.random.default_rng(0).uniform(0.5, 2, (3, 6))


def plain(x):
    return np.array([function(x, PLAIN) for function in FUNCTIONS])


def differences(function, x):
    return np.array([(function(x + step) - function(x - step)) / 2e-6 for step in 1e-6 * np.eye(len(x))]).T


def test_values_at_one_point_and_at_many():
    assert GRAPH.at(POINTS) == pytest.approx(plain(POINTS))
    assert GRAPH.at(POINTS[:, 0]) == pytest.approx(plain(POINTS[:, 0]))


@pytest.mark.parametrize("x", POINTS.T)
def test_derivatives_agree_with_differences(x):
    weights = np.array([1.0, -2.0, 0.5])
    found = Derivatives(GRAPH, GRAPH.values(x))
    assert found.jacobian().toarray() == pytest.approx(differences(plain, x), abs=1e-6)
    assert found.adjoints(weights)[:3] == pytest.approx(weights @ differences(plain, x), abs=1e-6)
    expected = differences(lambda y: Derivatives(GRAPH, GRAPH.values(y)).adjoints(weights)[:3], x)
    assert found.hessian(weights).toarray() == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("function", "op", "arguments"),
    [
        (lambda x, m: x[0] * m.log(x[0]), Op.LOG, (0,)),
        (lambda x, m: m.min(x[0] / (2 * x[0]), 1), Op.QUOTIENT, (0, 0)),
        (lambda x, m: ((x[0] - 2) ** 0.5) ** 0, Op.POWER, (-2, 0.5)),
        (lambda x, m: 1 / m.exp(x[0] + 1000), Op.EXP, (1000,)),
    ],
)
def test_the_first_undefined_node_is_named(function, op, arguments):
    graph = traced(1, function, lambda x, m: (x[0] - 2) ** 3)
    assert graph.at([0]) == pytest.approx([np.nan, -8], nan_ok=True)
    assert graph.undefined(graph.values([0])) == (1, 1, op, arguments)
    assert graph.undefined(graph.values([0]), [1]) is None


@pytest.mark.parametrize("inputs", [[0], [1], [2], [2, 0], [0, 1, 2], []])
def test_a_restriction_agrees_with_the_whole(inputs):
    small = restricted(GRAPH, [2, 0, 1], inputs, GRAPH.values(POINTS[:, 0]))
    x = POINTS[:, 0].copy()
    x[inputs] = POINTS[inputs, 1]
    assert small.at(x[inputs]) == pytest.approx(plain(x)[[2, 0, 1]])


def test_a_frozen_factor_leaves_a_linear_form():
    graph = traced(2, lambda x, m: m.exp(x[0] + x[1]) * x[0])
    small = restricted(graph, [0], [0], graph.values([1, 1]), frozen=[2])
    assert small.nodes == 0
    assert small.at([3]) == pytest.approx([3 * np.exp(2)])


def test_a_weighted_sum_shares_equal_nodes():
    graph = traced(2, lambda x, m: m.exp(x[0]) / (m.exp(x[0]) + x[1]))
    total = weighted_sum([restricted(graph, [0], [0], graph.values([0, y])) for y in (1, 3)], [0.25, 0.75])
    assert total.nodes == 3
    assert total.at([0]) == pytest.approx([0.25 / 2 + 0.75 / 4])

import numpy as np
import pytest

from tests.mathopt.expressions.oracle import judged
from tests.mathopt.expressions.tracing import program_of
from zero_engine.mathopt.expressions.local import escape
from zero_engine.mathopt.expressions.minimise import improve, minimise
from zero_engine.mathopt.expressions.program import Program
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock, Interrupted

INF = np.inf
GAP = 1e-6


def solved(objective, size=1, lower=0.0, upper=INF, rows=(), integer=False, seconds=30):
    program = program_of(objective, np.full(size, lower), np.full(size, upper), rows, integer)
    return minimise(program, np.ones(size), GAP, Clock(), seconds)


def budget(x, m):
    return sum(x) - 12


def ring(x, m):
    return sum(x[k] * x[k - 1] * x[k - 2] for k in range(len(x)))


@pytest.mark.parametrize(
    ("objective", "settings", "value", "method"),
    [
        (lambda x, m: -x[0] - 2 * x[1], {"size": 2, "rows": [budget]}, -24, "linear"),
        (lambda x, m: (x[0] - 20) ** 2 - x[1], {"size": 2, "rows": [budget]}, 64, "quadratic"),
        (lambda x, m: x[0] - 100 * x[0] / (x[0] + 16), {}, -36, "interval"),
        (lambda x, m: x[0] - x[0] * (100 / x[0]) ** 0.5, {}, -25, "interval"),
        (lambda x, m: -x[0] * m.exp(2 - x[0]) / (1 + m.exp(2 - x[0])), {}, -1, "interval"),
        (lambda x, m: x[0] * m.log(x[0]), {}, -1 / np.e, "interval"),
        (lambda x, m: x[0] / 1e12 - m.log(x[0]), {}, 1 - np.log(1e12), "interval"),
        (lambda x, m: x[0] ** 4 - 2 * x[0] ** 2, {"lower": -INF}, -1, "interval"),
        (lambda x, m: 1 / (x[0] - 3) + x[0] / 100, {"integer": True}, -0.98, "interval"),
        (lambda x, m: -sum(m.log(v) for v in x), {"size": 6, "rows": [budget]}, -6 * np.log(2), "Lagrangian"),
        (lambda x, m: m.exp(sum(x)) - sum(m.log(v) for v in x) * np.e / 8, {"size": 8}, np.e * np.log(8 * np.e), "Lag"),
        (lambda x, m: -m.min(m.min(x[0], x[1]), x[2]), {"size": 3, "rows": [budget]}, -4, "convexity"),
        (lambda x, m: x[0] + x[1], {"size": 2, "rows": [lambda x, m: 4 - x[0] * x[1]]}, 4, "interval"),
        (ring, {"size": 7, "lower": -1, "upper": 1, "integer": True}, -7, "list"),
        (ring, {"size": 7, "lower": -1, "upper": 1}, -7, "SCIP"),
    ],
)
def test_known_minima(objective, settings, value, method):
    found = solved(objective, **settings)
    assert found.status == "optimal"
    assert method in found.method
    assert found.bound - 1e-12 <= value
    assert found.value == pytest.approx(value, abs=GAP)


@pytest.mark.parametrize(
    ("objective", "settings", "status"),
    [
        (lambda x, m: -x[0], {}, "unbounded"),
        (lambda x, m: -m.log(x[0]), {}, "unbounded"),
        (lambda x, m: m.log(x[0]), {}, "unbounded"),
        (lambda x, m: -m.exp(x[0]), {}, "unbounded"),
        (lambda x, m: x[0] ** 2 - 1e-9 * x[0] ** 3, {}, "unbounded"),
        (lambda x, m: 1 / x[0], {}, "unattained"),
        (lambda x, m: x[0] - 100 * x[0] / x[0], {}, "unattained"),
        (lambda x, m: m.log(-1 - x[0]), {}, "infeasible"),
        (lambda x, m: x[0], {"rows": [lambda x, m: m.exp(x[0]) - 0.5]}, "infeasible"),
        (lambda x, m: x[0] ** 3, {"lower": 0.2, "upper": 0.8, "integer": True}, "infeasible"),
    ],
)
def test_programs_without_a_minimum(objective, settings, status):
    assert solved(objective, **settings).status == status


def test_an_open_program_names_the_variable_without_a_bound():
    found = solved(lambda x, m: ring(x, m) + sum(v**4 for v in x), size=7, lower=-INF)
    assert (found.status, found.cause, found.variable) == ("open", "missing bound", 0)


def test_the_budget_leaves_a_program_open_and_the_clock_ends_it():
    assert solved(ring, size=7, upper=1, seconds=0)[::6] == ("open", "time")
    with pytest.raises(Interrupted):
        minimise(program_of(ring, np.zeros(7), np.ones(7)), np.ones(7), GAP, Clock(0))


def test_a_row_of_integers_forgives_rounded_data():
    graph = program_of(lambda x, m: -(x[0] ** 1.5), [0], [INF]).graph
    region = Polyhedron([[1.0]], row_upper=8.99999999, lower=0)
    assert minimise(Program.over(region, np.array([True]), graph), [0], GAP, Clock()).value == -27


def test_a_local_search_leaves_a_local_minimum():
    program = program_of(lambda x, m: ((x[0] - 1) * (x[0] - 5)) ** 2 + m.max(3 - x[0], 0) + 7, [0], [INF])
    x, value = improve(program, [1], Clock())
    assert (x[0], value) == pytest.approx((5, 7))


@pytest.mark.parametrize("seed", range(14, 40))
def test_random_programs_agree_with_a_grid(seed):
    judged(seed)


def test_a_fall_that_leaves_the_domain_before_the_bound_is_not_endless():
    program = program_of(lambda x, m: m.min(x[0], 20 + x[0] / 100) + (x[0] + 1) ** 0.5 / 100, [-30], [INF])
    assert escape(program, np.array([0.0]), endless=True) is None


def test_a_faint_pole_among_many_variables_is_never_proved_away():
    found = solved(lambda x, m: ring(x, m) + m.log(x[0] + x[1]) / 1e3 - x[0], size=7, upper=1)
    assert found.bound == -INF

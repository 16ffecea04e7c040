"""SCIP's optimum of an integer program whose costs range from cents to billions, against a list of all its points."""

import itertools
import random

import numpy as np
import pytest

from zero_engine.mathopt.integer import checked_tree, scip_mip
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock

SEEDS = [*range(10), 48, 209, 247, 258, 331, 404, 891, 1670, 2274, 2465, 2470, 2746]
"""SCIP with its default reductions is wrong on those from 48 on."""


def wide_program(seed):
    """A few rows over integers and one last variable, which is mostly continuous and often has a huge cost."""
    rng = random.Random(seed)
    count = rng.randint(4, 9)
    upper = np.array([rng.choice([1, 1, 2, 3]) for _ in range(count + 1)], dtype=float)
    rows = [[*(rng.randint(-9, 9) for _ in range(count)), rng.choice([-7, -3, 3, 7, 9])] for _ in range(3)]
    matrix = np.array(rows, dtype=float)
    used = matrix @ [rng.randint(0, int(most)) for most in upper]
    row_lower, row_upper = np.full(3, -np.inf), used + [rng.choice([0, 0.01, 0.5, 0.99, 2]) for _ in rows]
    if rng.random() < 0.5:
        row_lower[0] = row_upper[0] = used[0]
    cost = np.array([rng.choice([-1, 1, 1]) * rng.randint(1, 200) / 100 for _ in upper])
    cost *= [10 ** rng.randint(5, 10) if rng.random() < 0.3 else 1 for _ in upper]
    if rng.random() < 0.5:
        cost[-1] = rng.choice([-1, 1]) * 10 ** rng.uniform(7, 10)
    integer = np.array([True] * count + [seed % 3 == 0])
    return Polyhedron(matrix, row_lower, row_upper, np.zeros(count + 1), upper), integer, cost


def candidates(region, integer, cost):
    """Each feasible value of the integers, with the cheapest last variable."""
    points = np.array(list(itertools.product(*(range(int(most) + 1) for most in region.upper[:-1]))), dtype=float)
    matrix = region.matrix.toarray()
    ends = [(side - points @ matrix[:, :-1].T) / matrix[:, -1] for side in (region.row_lower, region.row_upper)]
    low = np.minimum(*ends).max(axis=1, initial=0.0)
    high = np.maximum(*ends).min(axis=1, initial=region.upper[-1])
    if integer[-1]:
        low, high = np.ceil(low - 1e-9), np.floor(high + 1e-9)
    return np.column_stack([points, low if cost[-1] > 0 else high])[low <= high + 1e-12]


def is_solved(seed):
    region, integer, cost = wide_program(seed)
    optimum = IntegerProgram(region, integer).minimise(cost, Clock())
    if optimum.status != "optimal":
        return False
    gains = (optimum.x - candidates(region, integer, cost)) @ cost
    return abs(gains.max()) <= 1e-4 + 1e-14 * abs(cost[-1])


@pytest.fixture(params=["plain", "full"])
def scip_mode(request, monkeypatch):
    """Send small programs the way of large ones: to SCIP's plain branching, or on to all its methods."""
    monkeypatch.setattr(checked_tree, "_MOST_LINEAR_NODES", 0)
    if request.param == "full":
        monkeypatch.setattr(scip_mip, "_QUICK_NODES", 0)


def test_no_optimum_is_lost_between_cents_and_billions(scip_mode):
    assert [seed for seed in SEEDS if not is_solved(seed)] == []

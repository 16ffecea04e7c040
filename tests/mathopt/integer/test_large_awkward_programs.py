"""Players too large to list, with awkward numbers, against exact answers that come from their structure."""

import itertools
import random

import numpy as np
import pytest

import zero_engine as zero
from zero_engine.mathopt.integer import checked_tree


def optimum(model):
    result = zero.solve(model.build(), zero.Options(time_limit=100))
    assert result.status == "equilibrium", result.message
    return result.equilibria[0].players[0].payoff


def subsets(values):
    sums = np.zeros(1, dtype=np.int64)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def assert_best_packing(profits, rows, capacity):
    """Zero's optimum is that of listing every subset. The profits are in cents."""
    model = zero.Model()
    firm = model.player("Firm")
    x = [firm.binary(f"x{k}") for k in range(len(profits))]
    for row in rows:
        firm.subject_to(sum(weight * item for weight, item in zip(row, x, strict=True)) <= capacity)
    firm.maximise(sum(profit / 100 * item for profit, item in zip(profits, x, strict=True)))
    feasible = np.all([subsets(row) <= capacity for row in rows], axis=0)
    assert optimum(model) == pytest.approx(subsets(profits)[feasible].max() / 100, abs=2e-3, rel=0)


SEEDS = range(2)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_budget_of_millions_is_kept_to_the_cent(seed):
    rng = random.Random(seed)
    costs = [rng.randint(10**7, 10**9) for _ in range(22)]
    profits = [cost + rng.randint(-(10**7), 10**8) for cost in costs]
    weights, gains = subsets(costs), subsets(profits)
    # The budget is what the best choice for half the total costs: exactly, or less a cent.
    budget = int(weights[np.where(weights <= sum(costs) // 2, gains, -1).argmax()]) - seed % 2
    model = zero.Model()
    buyer = model.player("Buyer")
    x = [buyer.binary(f"x{k}") for k in range(len(costs))]
    buyer.subject_to(sum(cost / 100 * item for cost, item in zip(costs, x, strict=True)) <= budget / 100)
    buyer.maximise(sum(profit / 100 * item for profit, item in zip(profits, x, strict=True)))
    assert optimum(model) == pytest.approx(gains[weights <= budget].max() / 100, abs=1e-3, rel=0)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("big", "penalty", "unit"), [(1e6, 1e4, 1), (1e12, 1e10, 1), (1e9, 1e8, 1e-6), (1e9, 1e8, 1e6)]
)
def test_plants_open_under_a_big_m_that_no_bound_shrinks(seed, big, penalty, unit):
    rng = random.Random(seed)
    plants, towns = range(9), range(8)
    fixed = [rng.randint(2000, 9000) / 100 for _ in plants]
    price = [[rng.randint(100, 900) / 100 for _ in towns] for _ in plants]
    demand = [rng.randint(1, 9) for _ in towns]
    model = zero.Model()
    firm = model.player("Firm")
    opened = [firm.binary(f"open{p}") for p in plants]
    ship = [[firm.continuous(f"ship{p}_{t}") for t in towns] for p in plants]
    short = [firm.continuous(f"short{t}") for t in towns]
    for p in plants:
        firm.subject_to(sum(ship[p]) <= big * unit * opened[p])
    for t in towns:
        firm.subject_to(sum(ship[p][t] for p in plants) + short[t] >= demand[t] * unit)
    shipping = sum(price[p][t] / unit * ship[p][t] for p in plants for t in towns)
    firm.minimise(sum(fixed[p] * opened[p] for p in plants) + shipping + penalty / unit * sum(short))
    choices = (chosen for count in range(1, 10) for chosen in itertools.combinations(plants, count))
    least = min(
        sum(fixed[p] for p in chosen) + sum(demand[t] * min(price[p][t] for p in chosen) for t in towns)
        for chosen in choices
    )
    assert optimum(model) == pytest.approx(least, abs=1e-5, rel=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_cents_are_earned_beside_billions_under_several_rows(seed):
    rng = random.Random(seed)
    profits = [rng.choice([0, 0, 0, 10**12]) + rng.randint(1, 300) for _ in range(20)]
    rows = [[rng.randint(1, 40) for _ in profits] for _ in range(3)]
    assert_best_packing(profits, rows, capacity=130)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("cents_a_step", [10**10, 25])
def test_scip_keeps_the_cents_of_profits_that_are_nearly_or_exactly_in_steps(seed, cents_a_step, monkeypatch):
    monkeypatch.setattr(checked_tree, "_MOST_LINEAR_NODES", 0)
    rng = random.Random(seed)
    profits = [rng.randint(1, 3) * cents_a_step + rng.randint(0, 8) * (cents_a_step > 100) for _ in range(16)]
    rows = [[rng.randint(1, 30) for _ in profits] for _ in range(3)]
    assert_best_packing(profits, rows, capacity=120)

"""Seeded random non-convex programs, judged by plain functions on a fine grid.

For a long run: ``python -m tests.mathopt.expressions.oracle FIRST_SEED COUNT``.
"""

import sys
from collections import Counter
from typing import NamedTuple

import numpy as np

from tests.mathopt.expressions.tracing import PLAIN, program_of
from zero_engine.mathopt.expressions.minimise import minimise
from zero_engine.runs.clock import Clock


class Case(NamedTuple):
    objective: object
    rows: list  # each is at most 0
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    landmarks: list  # places that a grid could miss
    gap: float


def random_term(random, unit, landmarks):
    a, b, c = np.round(random.uniform(0.2, 5, 3), 2)
    far = c * 10 ** random.uniform(0, 5)
    sharp = 10 ** random.uniform(0, 4)
    p = random.choice([0.3, 0.5, 0.9, 1.5, 2, 3])
    tilt = random.choice([0, 1e-6, 1e-4, 1e-2])
    landmarks += [c * unit, far * unit, b * unit]
    terms = [
        lambda t, m: -a * m.exp(-((sharp * (t - c)) ** 2)),
        lambda t, m: -a / (1 + (sharp * (t - c)) ** 2),
        lambda t, m: -3 * a * m.exp(-((t / far * 20 - 20) ** 2)),
        lambda t, m: ((t - b) * (t - c)) ** 2 + tilt * t,
        lambda t, m: t * t * t * t - a * t * t * t + b * t,
        lambda t, m: t - 9 * a * t**p / (t**p + b),
        lambda t, m: b * t - t * (50 * a / (t + c)) ** (1 / (0.6 + b / 4)),
        lambda t, m: -(t - b) * m.exp(a - t) / (c + m.exp(a - t)),
        lambda t, m: t / 3 - 4 * a * m.exp(t) / (9 * c + m.exp(t)),
        lambda t, m: m.min(a * t, b + t / 4) + abs(t - c) - m.min(2 * t, b),
        lambda t, m: m.max(a - t, (t - c) ** 2) - m.min(abs(t - b), 1),
        lambda t, m: t * m.log(t) - a * t,
        lambda t, m: t / far - a * m.log(t),
        lambda t, m: a * (t - b) ** 0.5 + abs(t - c),
        lambda t, m: a / t + b * t**p,
        lambda t, m: a * t / (1 + t * t),
    ]
    term = terms[random.integers(len(terms))]
    return lambda x, m: term(x * (1 / unit), m)


def random_case(seed):
    random = np.random.default_rng(seed)
    size = random.choice([1, 1, 2])
    unit = random.choice([1, 1, 1, 1e-3, 1e4])
    money = random.choice([1, 1, 0.01, 1e-5, 1e5])
    landmarks = []
    parts = [(k, random_term(random, unit, landmarks)) for k in range(size) for _ in range(random.integers(1, 3))]
    joint = random_term(random, unit, landmarks)
    link = random.integers(3) if size == 2 else 0
    weight, budget = np.round(random.uniform(0.5, 4, 2), 2)

    def objective(x, m):
        total = sum(term(x[k], m) for k, term in parts)
        if link == 1:
            total = total + joint(x[0] + weight * x[1], m)
        if link == 2:
            total = total - weight * x[0] / (unit + x[0] * x[0] * (1 / unit) + x[1] * x[1] * (1 / unit))
        return money * total

    rows = [
        [],
        [lambda x, m: x[0] + weight * x[-1] - 2 * budget * unit],
        [lambda x, m: budget - (x[0] * (1 / unit)) ** 2 - (x[-1] * (1 / unit)) ** 2],
    ][random.choice([0, 0, 1, 2])]
    lower = unit * random.choice([0, 0, 0, 0.01, -3, -np.inf], size)
    upper = unit * random.choice([np.inf, np.inf, 6, 1000], size)
    integer = (random.random(size) < 0.15) & (unit == 1)
    return Case(objective, rows, lower, upper, integer, landmarks, 1e-5 * min(money, 1))


@np.errstate(all="ignore")
def values_at(case, x, slack=0.0):
    values = case.objective(x, PLAIN)
    feasible = np.isfinite(values)
    for row in case.rows:
        feasible &= row(x, PLAIN) <= slack
    return np.where(feasible, values, np.inf)


def grid_minimum(case):
    """The least value on a grid, after zooming in on its best points."""
    size = len(case.lower)
    count = 20_000 if size == 1 else 120
    unit = case.landmarks[0]
    spread = unit * np.concatenate([np.geomspace(1e-9, 1e7, count // 2), np.linspace(0, 8, count)])
    line = np.concatenate([spread, -spread[::4], case.landmarks])

    def best_of(lines, keep):
        lines = [np.rint(each) if whole else each for each, whole in zip(lines, case.integer, strict=True)]
        lower = np.where(case.integer, np.ceil(case.lower), case.lower)
        lines = [np.unique(each.clip(low, high)) for each, low, high in zip(lines, lower, case.upper, strict=True)]
        points = np.array([each.ravel() for each in np.meshgrid(*lines)])
        values = values_at(case, points)
        best = np.argsort(values)[:keep]
        return points.T[best], values[best]

    least = np.inf
    for x in best_of([line] * size, 4)[0]:
        for width in 0.3 * 0.3 ** np.arange(16):
            [x], [value] = best_of([at + width * abs(at) * np.linspace(-1, 1, 21) for at in x], 1)
            least = min(least, value)
    return least


def judged(seed):
    """The answer for this seed's program, once it has passed every check."""
    case = random_case(seed)
    program = program_of(case.objective, case.lower, case.upper, case.rows, case.integer)
    start = np.random.default_rng(seed).choice(case.landmarks, len(case.lower))
    found = minimise(program, start, case.gap, Clock(), seconds=0.5)
    least = grid_minimum(case)
    noise = 1e-11 * abs(least) + 1e-3 * case.gap if least < np.inf else 0
    assert found.bound <= least + noise, (seed, found, least)
    if found.status in ("optimal", "unattained"):
        assert found.value <= least + case.gap + noise, (seed, found, least)
        true = values_at(case, found.x[:, None], slack=1e-6 * max(1, case.landmarks[0]))[0]
        assert abs(true - found.value) <= case.gap + noise, (seed, found, true)
    if found.status == "unbounded":
        assert values_at(case, found.x[:, None])[0] <= least + noise, (seed, found, least)
    return found


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    tally = Counter()
    for seed in range(first, first + count):
        found = judged(seed)
        tally[found.status, found.cause or found.method] += 1
    print(*sorted(tally.items()), sep="\n")

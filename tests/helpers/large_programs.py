"""Seeded programs of one player, each built so that its answer is known without Zero's solvers.

A longer run: python tests/helpers/large_programs.py FIRST_SEED COUNT SIZE [FAMILY ...]
"""

import itertools
import sys
import time

import numpy as np

import zero_engine as zero


def player_of(name, cost, Q, matrix, relations, sides, lower, upper, integer=None):
    """A player who minimises ``cost·x + xᵀQx``."""
    names = [f"x{k}" for k in range(len(cost))]
    kinds = np.where(np.zeros(len(cost)) if integer is None else integer, "integer", "continuous")
    variables = [
        {"name": x, "kind": str(kind), "lower": low, "upper": high}
        for x, kind, low, high in zip(names, kinds, lower, upper, strict=True)
    ]
    rows = [
        {"name": f"r{i}", "terms": {names[k]: row[k] for k in np.flatnonzero(row)}, "relation": str(r), "rhs": side}
        for i, (row, r, side) in enumerate(zip(matrix, relations, sides, strict=True))
        if row.any()
    ]
    products = [(names[a], names[b], Q[a, b] * (1 + (a < b))) for a, b in np.argwhere(np.triu(Q))]
    objective = {"sense": "min", "linear": dict(zip(names, cost, strict=True)), "products": products}
    return {"name": name, "variables": variables, "constraints": rows, "objective": objective}


def game_of(*players):
    return zero.IntegerGame.model_validate({"players": players})


def convex(seed, size, rank, outcome="optimal"):
    """An LP or QP around a planted optimum, with equalities, free variables and ties. Odd seeds are in other units."""
    rng = np.random.default_rng(seed)
    count = int(size * rng.choice([0.25, 0.5, 1.0]))

    def scattered(rows, each):
        return rng.integers(-99, 100, (rows, size)) * (rng.random((rows, size)) < each / size) * 1.0

    matrix, roots = scattered(count, rng.choice([4, 10])), np.sign(scattered(int(rank * size), 3))
    x = rng.integers(0, 20, size) * (rng.random(size) < 0.6) * 1.0
    lower = np.where(rng.random(size) < 0.1, -np.inf, 0.0)
    upper = np.where(rng.random(size) < 0.3, x + rng.choice([0, 5, 1e6], size), np.inf)
    if outcome == "unbounded":
        ray = np.isinf(upper) * rng.integers(0, 3, size) * 1.0
        ray[0], upper[0] = 1.0, np.inf
        matrix[:, 0] -= matrix @ ray
        roots[:, 0] -= roots @ ray
    Q = roots.T @ roots
    equal = rng.random(count) < 0.3
    tight = equal | (rng.random(count) < 0.6)
    sides = matrix @ x - ~tight * rng.integers(1, 50, count)
    duals = tight * rng.integers(0, 5, count)
    pressure = rng.integers(0, 40, size) * (1.0 * (x == lower) - (x == upper))
    cost = matrix.T @ duals + pressure - 2 * Q @ x
    value = cost @ x + x @ Q @ x
    if outcome == "unbounded":
        cost[0] -= cost @ ray + 1
    if outcome == "infeasible":
        weights = rng.integers(0, 3, count)
        matrix[-1], sides[-1] = -weights[:-1] @ matrix[:-1], 1 - weights[:-1] @ sides[:-1]
    units, row_units, money = np.ones(size), np.ones(count), 1.0
    if seed % 2:
        units, row_units = 10.0 ** rng.integers(-2, 3, size), 10.0 ** rng.integers(-2, 3, count)
        money = 10.0 ** rng.integers(-3, 4)
    objective = cost * units * money, Q * units * units[:, None] * money
    rows = matrix * units * row_units[:, None], np.where(equal, "=", ">="), sides * row_units
    answer = {"optimal": value * money, "unbounded": "no_equilibrium", "infeasible": "infeasible"}[outcome]
    return game_of(player_of("P", *objective, *rows, lower / units, upper / units)), answer


def least_in_box(cost, Q, upper):
    """The minimum over a box from 0, with each variable at a bound or where the cost is level."""
    best = np.inf
    for places in map(np.array, itertools.product((0, 1, 2), repeat=len(cost))):
        x, free = np.where(places == 1, upper, 0.0), places == 2
        if free.any() and abs(np.linalg.det(Q[free][:, free])) > 0:
            x[free] = np.linalg.solve(2 * Q[free][:, free], -(cost + 2 * Q @ x)[free])
        if ((x >= 0) & (x <= upper)).all():
            best = min(best, cost @ x + x @ Q @ x)
    return best


def block_player(name, rng, count, is_convex=False, money=1.0):
    """Blocks of one integer and a few quantities, with a limit on the integers' sum; and the least cost."""
    width = int(rng.integers(2, 5))
    size, most = count * width, int(rng.integers(1, 2 * count))
    cost = rng.integers(-9, 10, size) * rng.choice([0.01, 1, 1], size) * money
    cost[::width] = np.where(rng.random(count) < 0.2, rng.integers(-5, 6, count), cost[::width])
    upper, Q = rng.choice([2.0, 5.0, 1e4 if money == 1 else 9.0], size), np.zeros((size, size))
    upper[::width] = rng.choice([1, 1, 2], count)
    rows, totals = [], {0: 0.0}
    for start in range(0, size, width):
        own, rest = slice(start, start + width), slice(start + 1, start + width)
        terms = rng.integers(-9, 10, (width, width)) * (rng.random((width, width)) < 0.5)
        Q[own, own] = money * (terms @ terms.T / 16 if is_convex else (terms + terms.T) * rng.choice([0.01, 1]))
        if switched := rng.random() < 0.5:
            rows.append(np.eye(size)[start + 1] - upper[start + 1] * np.eye(size)[start])
        reached = {}
        for level in range(int(upper[start]) + 1):
            box = upper[rest].copy()
            box[0] *= bool(level or not switched)
            value = (cost[start] + Q[start, start] * level) * level
            value += least_in_box(cost[rest] + 2 * level * Q[start, rest], Q[rest, rest], box)
            for used, total in totals.items():
                reached[used + level] = min(reached.get(used + level, np.inf), total + value)
        totals = reached
    integer = np.arange(size) % width == 0
    limits = np.array([*rows, integer * 1.0]), ["<="] * (len(rows) + 1), [0.0] * len(rows) + [most]
    player = player_of(name, cost, Q, *limits, np.zeros(size), upper, integer)
    return player, min(total for used, total in totals.items() if used <= most)


def blocks(seed, size, is_convex=False, money=1.0, players=1):
    rng = np.random.default_rng(seed)
    each, values = zip(*(block_player(f"P{k}", rng, size // 10, is_convex, money) for k in range(players)), strict=True)
    return game_of(*each), sum(values)


def wide(seed, size, shape):
    """Binaries with costs from cents to billions, tied by products to a few quantities and to an idle, wide one.

    The `shape` of the products is "convex", "convex when fixed" or "any".
    """
    rng = np.random.default_rng(seed)
    count, money = size // 15, 10.0 ** rng.choice([0, 2, 4, 6, 8])
    total, rest = count + 4, slice(count, count + 3)
    cost = rng.integers(-900, 901, total) / 100 * np.where(rng.random(total) < 0.4, money, 1.0)
    cost[rest] = rng.integers(-9, 10, 3) * money
    upper = np.array([*[1.0] * count, *rng.choice([2.0, 5.0, 100.0], 3), rng.choice([1e2, 1e6])])
    idle_price = 5000.0
    if seed % 2:  # only the costs of the binaries are wide
        cost[rest] /= money
        money, idle_price, upper[-1] = 1.0, 5.0, 10.0
    roots = rng.integers(-3, 4, (3, total)) * np.sqrt(money) * (rng.random((3, total)) < 0.8)
    roots[:, :count] *= rng.choice([0, 1, 1 / money], count)
    roots[:, -1] = 0.0
    Q = roots.T @ roots
    Q[rest, rest] += np.diag([1, 1, -9 if shape == "any" else 1]) * money
    if shape != "convex":
        Q[0, -1] = Q[-1, 0] = -idle_price
    weights = np.array([*rng.integers(1, 9, count), 0, 0, 0, 0.0])
    # The last variable could earn only with the first binary, which shuts it out.
    idle = np.eye(total)[-1] + upper[-1] * np.eye(total)[0]
    cost[-1] = 0.0
    best = np.inf
    for choice in itertools.product((0.0, 1.0), repeat=count):
        x = np.array([*choice, 0, 0, 0, 0])
        if weights @ x <= weights.sum() // 2:
            best = min(best, (cost + Q @ x) @ x + least_in_box((cost + 2 * Q @ x)[rest], Q[rest, rest], upper[rest]))
    loose = np.ones(total)
    rows = np.array([weights, idle, loose]), ["<="] * 3, [weights.sum() // 2, upper[-1], upper.sum()]
    return game_of(player_of("P", cost, Q, *rows, np.zeros(total), upper, np.arange(total) < count)), best


FAMILIES = {
    "lp": lambda seed, size: convex(seed, size, 0),
    "infeasible": lambda seed, size: convex(seed, size, 0, "infeasible"),
    "unbounded": lambda seed, size: convex(seed, size, 0, "unbounded"),
    "qp": lambda seed, size: convex(seed, size, 2),
    "semidefinite": lambda seed, size: convex(seed, size, 0.3),
    "unbounded-qp": lambda seed, size: convex(seed, size, 0.3, "unbounded"),
    "blocks": blocks,
    "blocks-in-a-game": lambda seed, size: blocks(seed, size, players=2),
    "blocks-in-millions": lambda seed, size: blocks(seed, size, money=1e6),
    "convex-in-millions": lambda seed, size: blocks(seed, size, is_convex=True, money=1e8),
    "wide-convex": lambda seed, size: wide(seed, size, "convex"),
    "wide-convex-when-fixed": lambda seed, size: wide(seed, size, "convex when fixed"),
    "wide-non-convex": lambda seed, size: wide(seed, size, "any"),
}


def fault_of(game, answer, time_limit=60):
    """How Zero's result differs from the answer, which is a status or the least cost; or None."""
    result = zero.solve(game, zero.Options(time_limit=time_limit))
    if isinstance(answer, str) or not result.equilibria:
        return None if result.status == answer else f"{result.status}: {result.message}"
    found = -result.equilibria[0].welfare
    return None if abs(found - answer) <= 1e-4 + 1e-13 * abs(answer) else f"WRONG: {found}, not {answer}"


if __name__ == "__main__":
    first, count, size = map(int, sys.argv[1:4])
    for family in sys.argv[4:] or FAMILIES:
        seconds = []
        for seed in range(first, first + count):
            program = FAMILIES[family](seed, size)
            started = time.process_time()
            if fault := fault_of(*program, time_limit=8):
                print(f"{family}, seed {seed}: {fault[:200]}", flush=True)
            seconds.append(time.process_time() - started)
        slowest = f"{max(seconds):.2f} s (seed {first + np.argmax(seconds)})"
        print(f"{family}: median {np.median(seconds):.2f} s, slowest {slowest}", flush=True)

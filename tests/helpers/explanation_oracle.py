"""Explanations against brute force on seeded games. A longer run: ``python explanation_oracle.py FIRST COUNT``."""

import itertools
import random
import sys
from collections import Counter

import brute_force
import numpy as np
import small_games
from scipy.optimize import linprog

import zero_engine as zero
from zero_engine import explaining


def close(one, other, room=1e-6):
    return abs(one - other) <= room * max(1, abs(one), abs(other))


def check_integer_game(seed):
    """Slack, terms and forced plans. Returns the statuses of the plans."""
    game = brute_force.random_ipg(seed)
    result = explaining.with_constraints(game, zero.solve(game))
    statuses = []
    for outcome in result.equilibria:
        means = [player.expected for player in outcome.players]
        for index, (player, found) in enumerate(zip(game.players, outcome.players, strict=True)):
            values = dict(zip(found.variables, found.expected, strict=True))
            rows = {row.name: row for row in found.constraints}
            assert len(rows) == len(player.constraints)
            for each in player.constraints:
                used = sum(weight * values[name] for name, weight in each.terms.items())
                assert close(rows[each.name].used, used) and rows[each.name].limit == each.rhs
                assert close(rows[each.name].slack, abs(each.rhs - used))
            sign = 1 if player.objective.sense == "max" else -1
            now = brute_force.gain(game, index, means)
            terms = explaining.payoff_terms(game, outcome, player.name)
            assert close(sign * sum(term.value for term in terms), now)
            at = seed % len(player.variables)
            variable = player.variables[at]
            for value in range(int(variable.lower), int(variable.upper) + 1):
                plan = explaining.why_not(game, outcome, player.name, {variable.name: value})
                statuses.append(plan.status)
                _check_plan(game, index, means, at, value, plan)
    return statuses


def _check_plan(game, index, means, at, value, plan):
    def plans(names):
        player = game.players[index]
        kept = player.replace(constraints=[row for row in player.constraints if row.name in names])
        return [x for x in brute_force.strategies(kept) if x[at] == value]

    def gain(x):
        return brute_force.gain(game, index, [*means[:index], x, *means[index + 1 :]])

    feasible = plans([row.name for row in game.players[index].constraints])
    if not feasible:
        assert plan.status == "infeasible" and not plans(plan.forbidden_by)
        assert all(plans(set(plan.forbidden_by) - {name}) for name in plan.forbidden_by)
        return
    chosen = tuple(plan.plan.values())
    assert chosen in feasible and close(gain(chosen), max(map(gain, feasible)), 1e-4)
    assert close(plan.loss, gain(means[index]) - gain(chosen))


def check_uniqueness(seed):
    """What is said of a game of two players, and how many extreme equilibria it has."""
    game = brute_force.random_ipg(seed, players=2)
    listed, gains = brute_force.tables(game) if all(map(brute_force.strategies, game.players)) else ([[]], None)
    if not 0 < min(map(len, listed)) <= max(map(len, listed)) <= 7:
        return "skipped"
    pairs = brute_force.extreme_equilibria(*gains)
    count = len({tuple(np.round(np.concatenate(pair), 6) + 0.0) for pair in pairs})
    for options in (zero.Options(), zero.Options(pure=True, all=True), zero.Options(all=True)):
        result = explaining.with_uniqueness(game, zero.solve(game, options), options, seconds=20)
        assert result.uniqueness != ("unique" if count > 1 else "several")
        if result.alternative is not None:
            brute_force.assert_equilibrium(game, result.alternative)
    return result.uniqueness


def check_shared_uniqueness(seed):
    """Integer games with a shared constraint, in which only pure equilibria are defined."""
    game = small_games.random_pair(random.Random(seed), shared=True)
    ranges = [range(int(each.variables[0].lower), int(each.variables[0].upper) + 1) for each in game.players]

    def is_content(index, x):
        moves = [(own, x[1]) if index == 0 else (x[0], own) for own in ranges[index]]
        gains = [small_games.gain(game, index, move) for move in moves if small_games.allows(game, index, move)]
        return small_games.allows(game, index, x) and small_games.gain(game, index, x) == max(gains)

    count = sum(is_content(0, x) and is_content(1, x) for x in itertools.product(*ranges))
    result = explaining.with_uniqueness(game, zero.solve(game), seconds=20)
    assert result.uniqueness == {0: "unknown", 1: "unique"}.get(count, "several")
    return result.uniqueness


def check_quadratic_uniqueness(seed):
    """Continuous games with one variable each, whose pure equilibria are found by trying every case of the bounds."""
    game = small_games.random_pair(random.Random(seed), kinds=("continuous",))
    result = explaining.with_uniqueness(game, zero.solve(game, zero.Options(time_limit=5)), seconds=20)
    if result.uniqueness == "unique":
        points = _pure_equilibria(game)
        assert len(points) == 1
        assert np.allclose(points[0], [player.expected[0] for player in result.equilibria[0].players], atol=1e-2)
    return result.uniqueness


def _pure_equilibria(game):
    ends = [(player.variables[0].lower, player.variables[0].upper) for player in game.players]
    found = {}
    for case in itertools.product(*((low, None, high) for low, high in ends)):
        matrix, sides = np.eye(2), np.zeros(2)
        for k, (player, end) in enumerate(zip(game.players, case, strict=True)):
            goal = player.objective
            sides[k] = -goal.linear.get("x", 0) if end is None else end
            if end is None:
                matrix[k, [k, 1 - k]] = 2 * goal.products[0].coefficient, goal.interactions[0].coefficient
        x = np.linalg.lstsq(matrix, sides)[0]
        if all(
            low - 1e-9 <= x[k] <= high + 1e-9 and _is_best(game, k, x, low, high) for k, (low, high) in enumerate(ends)
        ):
            found[tuple(np.round(x, 6) + 0.0)] = x
    return list(found.values())


def _is_best(game, index, x, low, high):
    trials = [np.where(np.arange(2) == index, own, x) for own in (*np.linspace(low, high, 41), x[index] + 1e-3)]
    best = max(small_games.gain(game, index, point) for point in trials if point[index] <= high)
    return small_games.gain(game, index, x) >= best - 1e-9


def check_prices(seed):
    """A linear program with ties and degenerate corners: each price against solving again with a little more room."""
    rng = np.random.default_rng(seed)
    gains, matrix = rng.integers(-1, 6, 3), rng.integers(-1, 3, (4, 3))
    relations = rng.choice(["<=", "<=", ">=", "="], 4).tolist()
    signs = np.where(np.array(relations) == ">=", -1, 1)
    equal = np.array(relations) == "="
    limits = matrix @ rng.integers(0, 3, 3) + signs * rng.integers(0, 2, 4) * ~equal
    names = ["x", "y", "z"]
    rows = [
        zero.Constraint(name=f"r{k}", terms=dict(zip(names, row, strict=True)), relation=relations[k], rhs=limit)
        for k, (row, limit) in enumerate(zip(matrix.tolist(), limits.tolist(), strict=True))
    ]
    objective = zero.Objective(sense="max", linear=dict(zip(names, gains.tolist(), strict=True)))
    variables = [zero.Variable(name=name, upper=4) for name in names]
    game = zero.IntegerGame(players=[zero.Player(name="P", variables=variables, constraints=rows, objective=objective)])

    def best(room):
        sides = signs * limits + room
        upper = (signs[:, None] * matrix)[~equal], sides[~equal]
        found = linprog(-gains, *upper, matrix[equal], sides[equal], bounds=(0, 4))
        return -found.fun if found.status == 0 else None

    (player,) = explaining.with_constraints(game, zero.solve(game)).equilibria[0].players
    for row in player.constraints:
        roomier = best(1e-3 * (np.arange(4) == int(row.name[1])))
        assert row.price is None if roomier is None else close(row.price, (roomier - best(0)) / 1e-3, 1e-5)
    return [row.price for row in player.constraints]


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    seeds = range(first, first + count)
    print("Forced plans:", Counter(status for seed in seeds for status in check_integer_game(seed)))
    print("Finite games:", Counter(map(check_uniqueness, seeds)))
    print("Shared constraints:", Counter(map(check_shared_uniqueness, seeds)))
    print("Quadratic games:", Counter(map(check_quadratic_uniqueness, seeds)))
    print("Prices that are not 0:", sum(bool(price) for seed in seeds for price in check_prices(seed)))

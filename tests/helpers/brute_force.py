"""Seeded random games, and answers to them that use none of the engine's numerical code."""

import itertools
from fractions import Fraction

import numpy as np

import zero_engine as zero


def random_ipg(seed, players=None, scale=1.0):
    """Unequal players with general integers, all three relations, both senses and, for odd seeds, many ties."""
    rng = np.random.default_rng(seed)
    count = players or int(rng.integers(1, 4))
    spread = 2 if seed % 2 else 20
    names = [[f"x{j}" for j in range(rng.integers(1, 4))] for _ in range(count)]

    def coefficient():
        return float(rng.integers(-spread, spread + 1)) * scale

    built = []
    for i, own in enumerate(names):
        variables = []
        for name in own:
            lower, binary = int(rng.integers(-2, 2)), rng.random() < 0.5
            bounds = {} if binary else {"lower": lower, "upper": lower + int(rng.integers(0, 4))}
            variables.append(zero.Variable(name=name, kind="binary" if binary else "integer", **bounds))
        inside = np.array([rng.integers(v.lower, v.upper + 1) for v in variables])
        constraints = []
        for k in range(rng.integers(0, 3)):
            row, relation = rng.integers(-5, 6, len(own)), str(rng.choice(["<=", ">=", "="], p=[0.5, 0.4, 0.1]))
            rhs = row @ inside + {"<=": 1, ">=": -1, "=": 0}[relation] * rng.integers(0, 9) / 2
            terms = dict(zip(own, row.tolist(), strict=True))
            constraints.append(zero.Constraint(name=f"c{k}", terms=terms, relation=relation, rhs=rhs))
        others = [(f"P{k}", name) for k in range(count) if k != i for name in names[k]]
        objective = zero.Objective(
            sense=str(rng.choice(["min", "max"])),
            linear={name: coefficient() for name in own},
            interactions=[(name, *other, coefficient()) for name in own for other in others if rng.random() < 0.8],
            opponent_terms=[(*other, coefficient()) for other in others if rng.random() < 0.3],
            constant=coefficient(),
        )
        built.append(zero.Player(name=f"P{i}", variables=variables, constraints=constraints, objective=objective))
    return zero.IntegerGame(players=built)


def random_knapsack(seed):
    """Small knapsack games with ties in profits and weights, and with weightless items."""
    rng = np.random.default_rng(seed)
    count, top = int(rng.integers(2, 4)), int(rng.choice([3, 30]))
    names = [f"x{j}" for j in range(7 - count)]
    players = []
    for i in range(count):
        weights = rng.integers(-2 if seed % 5 == 0 else 0, top + 1, len(names))
        terms = dict(zip(names, weights.tolist(), strict=True))
        capacity = zero.Constraint(name="capacity", terms=terms, rhs=int(abs(weights).sum() * rng.uniform(0.2, 0.9)))
        objective = zero.Objective(
            sense="max",
            linear={name: int(rng.integers(0, top + 1)) for name in names},
            interactions=[
                (x, f"P{k}", x, int(rng.integers(-top, top + 1))) for x in names for k in range(count) if k != i
            ],
        )
        variables = [zero.Variable(name=name, kind="binary") for name in names]
        players.append(zero.Player(name=f"P{i}", variables=variables, constraints=[capacity], objective=objective))
    return zero.IntegerGame(players=players)


def strategies(player):
    names = [variable.name for variable in player.variables]
    ranges = [range(int(variable.lower), int(variable.upper) + 1) for variable in player.variables]

    def holds(constraint, x):
        excess = sum(value * x[names.index(name)] for name, value in constraint.terms.items()) - constraint.rhs
        return {"<=": excess <= 1e-9, ">=": excess >= -1e-9, "=": abs(excess) <= 1e-9}[constraint.relation]

    return [x for x in itertools.product(*ranges) if all(holds(constraint, x) for constraint in player.constraints)]


def gain(game, index, profile):
    """A player's payoff, negated if it minimises. Entries of the profile may be arrays."""
    value = {
        (player.name, variable.name): x
        for player, point in zip(game.players, profile, strict=True)
        for variable, x in zip(player.all_variables, point, strict=True)
    }
    me, objective = game.players[index].name, game.players[index].objective
    total = objective.constant + sum(c * value[me, name] for name, c in objective.linear.items())
    total = total + sum(c * value[me, a] * value[other, b] for a, other, b, c in objective.interactions)
    total = total + sum(c * value[other, b] for other, b, c in objective.opponent_terms)
    return total if objective.sense == "max" else -total


def tables(game):
    """Each player's strategies, and its gain at every profile."""
    listed = [strategies(player) for player in game.players]
    grids = np.meshgrid(*(range(len(points)) for points in listed), indexing="ij")
    profile = [np.moveaxis(np.array(points)[grid], -1, 0) for points, grid in zip(listed, grids, strict=True)]
    return listed, [gain(game, i, profile) + np.zeros(grids[0].shape) for i in range(len(listed))]


def pure_equilibria(game):
    """A map from each pure equilibrium to the players' gains, and the social optimum."""
    listed, gains = tables(game)
    tie = 1e-12 * max(abs(table).max() for table in gains)
    stable = np.all([table >= table.max(axis=i, keepdims=True) - tie for i, table in enumerate(gains)], axis=0)
    found = {
        tuple(points[k] for points, k in zip(listed, cell, strict=True)): [table[cell] for table in gains]
        for cell in map(tuple, np.argwhere(stable))
    }
    return found, sum(gains).max()


def assert_equilibrium(game, outcome, scale=1.0):
    means = [np.array([p.probability for p in each.support]) @ [p.x for p in each.support] for each in outcome.players]
    for index, (player, reported) in enumerate(zip(game.players, outcome.players, strict=True)):
        points = strategies(player)
        assert all(play.x in points and play.probability > 0 for play in reported.support)
        assert abs(sum(play.probability for play in reported.support) - 1) < 1e-9
        actual = gain(game, index, means)
        best = max(gain(game, index, [*means[:index], x, *means[index + 1 :]]) for x in points)
        assert best - actual <= 3e-4 * scale
        assert abs(actual - reported.payoff * (1 if player.objective.sense == "max" else -1)) <= 1e-7 * scale


def _best_response_vertices(table):
    """Vertices of {x in the simplex, v : xᵀ·table <= v}, by trying every square system."""
    rows, columns = table.shape
    found = set()
    for size in range(1, min(rows, columns) + 1):
        for support in itertools.combinations(range(rows), size):
            for tight in itertools.combinations(range(columns), size):
                system = np.block([[table[np.ix_(support, tight)].T, -np.ones((size, 1))], [np.ones(size), 0]])
                if abs(np.linalg.det(system)) > 1e-6:
                    solution, x = np.linalg.solve(system, np.eye(size + 1)[-1]), np.zeros(rows)
                    x[list(support)] = solution[:-1]
                    if x.min() > -1e-9 and (x @ table).max() < solution[-1] + 1e-9:
                        found.add(tuple(Fraction(value).limit_denominator(10**6) for value in x))
    return [np.array(x, dtype=float) for x in found]


def extreme_equilibria(first, second):
    return [
        (x, y)
        for x in _best_response_vertices(second)
        for y in _best_response_vertices(first.T)
        if x @ first @ y > (first @ y).max() - 1e-9 and x @ second @ y > (x @ second).max() - 1e-9
    ]


def random_nasp(seed, markets, interactions=True):
    """Two leaders with up to two followers. Some variables are unbounded, so some games have no equilibrium."""
    rng = np.random.default_rng(seed)

    def number(size=4):
        return float(rng.integers(-size, size + 1))

    scopes = [["x", *(f"y{k}" for k in range(rng.integers(0, 3)))] for _ in range(2)]
    leaders = []
    for i, scope in enumerate(scopes):
        followers = []
        for y in scope[1:]:
            products = [(y, y, float(rng.integers(0, 3))), *((y, name, number(2)) for name in scope if name != y)]
            limit = zero.Constraint(name="limit", terms={y: 1, "x": number(2)}, rhs=float(rng.integers(0, 5)))
            followers.append(
                zero.Follower(
                    name=f"F{y}",
                    variables=[
                        zero.Variable(name=y, lower=-float(rng.integers(0, 2)), upper=float(rng.integers(1, 5)))
                    ],
                    constraints=[limit] * int(rng.random() < 0.5),
                    objective=zero.FollowerObjective(linear={y: number()}, products=products),
                )
            )
        shape = rng.choice(["box", "ray", "binary"], p=[0.55, 0.35, 0.1])
        bounds = {"box": {"lower": -1, "upper": 3}, "ray": {}, "binary": {"kind": "binary"}}[shape]
        pairs = [(a, f"L{1 - i}", b, number()) for a in scope for b in scopes[1 - i] if rng.random() < 0.7]
        rule = zero.Constraint(name="rule", terms={name: number(2) for name in scope}, rhs=float(rng.integers(0, 5)))
        leaders.append(
            zero.Leader(
                name=f"L{i}",
                variables=[zero.Variable(name="x", **bounds)],
                constraints=[rule] * int(rng.random() < 0.4),
                objective=zero.Objective(linear={name: number() for name in scope}, interactions=pairs * interactions),
                followers=followers,
            )
        )
    terms = [(f"L{i}", str(rng.choice(scope)), float(rng.choice([-1, 1, 2]))) for i, scope in enumerate(scopes)]
    market = zero.Market(name="M", terms=terms, relation=str(rng.choice([">=", "="])), demand=number(3))
    return zero.StackelbergGame(players=leaders, markets=[market] * markets)

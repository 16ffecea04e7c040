"""Small bilevel programs with awkward numbers, and their optima by brute force in fractions.

Each follower has one variable, so its answer is optimal exactly if its slope is zero or presses on an active limit.
That needs no multipliers. With a linear objective, an optimum lies where as many bounds, rows and zero slopes meet as
there are continuous variables, and all such points are tried.
"""

import itertools
import math
import random
from fractions import Fraction

import zero_engine as zero

KINDS = ("plain", "cents", "big M", "penalty", "integers")


def exact(number):
    return Fraction(repr(float(number)))


def awkward_bilevel(seed, kind):
    """A leader with one continuous variable and an integer, and one or two followers. All is bounded."""
    rng = random.Random(f"{kind} {seed}")

    def number(size=5):
        return rng.randint(-100 * size, 100 * size) / 100 if kind == "cents" else rng.randint(-size, size)

    ys = [f"y{k}" for k in range(rng.randint(1, 2))]
    names = ["x", "b", *ys]
    switch = {"kind": "integer", "lower": rng.randint(-2, 0), "upper": rng.randint(1, 4)}
    variables = [
        zero.Variable(name="x", upper=math.inf if kind == "big M" else rng.randint(2, 9)),
        zero.Variable(name="b", **(switch if kind == "integers" else {"kind": "binary"})),
    ]
    rows = [zero.Constraint(name="rule", terms={name: number(3) for name in names}, rhs=number() + 4)]
    rows *= rng.random() < 0.6
    costs = {name: number(9) for name in names}
    big = 10.0 ** rng.randint(5, 12)
    if kind == "big M":
        rows.append(zero.Constraint(name="switch", terms={"x": 1, "b": -big}))
        if rng.random() < 0.7:
            rows.append(zero.Constraint(name="room", terms={"x": 1, ys[0]: 2}, rhs=rng.randint(8, 20)))
        else:
            costs["x"] = abs(costs["x"]) + 0.5
    if kind == "cents":
        money = 10 ** rng.randint(0, 7)
        costs = {name: round(value * money + rng.randint(-2, 2) / 100, 2) for name, value in costs.items()}
    if kind == "penalty":
        costs = {name: value + rng.randint(-2, 2) / 100 for name, value in costs.items()}
        costs[rng.choice(names)] = 10.0 ** rng.randint(5, 10)
    followers = []
    for y in ys:
        products = [(y, y, abs(number(2))), *((y, name, number(2)) for name in names if name != y)]
        limits = [zero.Constraint(name="limit", terms={y: 1, "x": number(2), "b": number(2)}, rhs=abs(number()) + 1)]
        limits *= rng.random() < 0.5
        if kind == "big M" and rng.random() < 0.4:
            limits.append(zero.Constraint(name="open", terms={y: 1, "b": -big}))
        if kind == "penalty" and rng.random() < 0.3:
            products.append((y, "b", 10.0 ** rng.randint(5, 10)))
        followers.append(
            zero.Follower(
                name=f"F{y}",
                variables=[zero.Variable(name=y, upper=rng.randint(1, 6))],
                constraints=limits,
                objective=zero.FollowerObjective(linear={y: number()}, products=products),
            )
        )
    objective = zero.Objective(linear=costs)
    leader = zero.Leader(name="L", variables=variables, constraints=rows, objective=objective, followers=followers)
    return zero.StackelbergGame(players=[leader])


def limits_of(owner):
    """The owner's bounds and rows as (terms, rhs), each read as terms <= rhs."""
    limits = []
    for variable in owner.variables:
        bounds = (-1, variable.lower), (1, variable.upper)
        limits += [({variable.name: sign}, sign * exact(bound)) for sign, bound in bounds if math.isfinite(bound)]
    for row in owner.constraints:
        for sign in {"<=": [1], ">=": [-1], "=": [1, -1]}[row.relation]:
            limits.append(({name: sign * exact(value) for name, value in row.terms.items()}, sign * exact(row.rhs)))
    return limits


def _slope(follower):
    """The slope of a minimising follower, as (terms, minus its constant)."""
    own, terms = follower.variables[0].name, {}
    for _, other, value in follower.objective.products:
        terms[other] = terms.get(other, 0) + exact(value) * (2 if other == own else 1)
    return terms, -exact(follower.objective.linear.get(own, 0))


def excess(limit, point):
    terms, rhs = limit
    return sum(value * point[name] for name, value in terms.items()) - rhs


def intersection(planes, names, fixed):
    rows = [
        [Fraction(terms.get(name, 0)) for name in names] + [rhs - sum(terms.get(k, 0) * v for k, v in fixed.items())]
        for terms, rhs in planes
    ]
    for k in range(len(names)):
        pivot = next((r for r in range(k, len(rows)) if rows[r][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [value / rows[k][k] for value in rows[k]]
        for r, row in enumerate(rows):
            if r != k and row[k]:
                rows[r] = [a - row[k] * b for a, b in zip(row, rows[k], strict=True)]
    return fixed | {name: row[-1] for name, row in zip(names, rows, strict=True)}


def vertices(leader):
    """Every vertex of every piece of the leader's set, as a dict of fractions."""
    followers = [(each.variables[0].name, limits_of(each), _slope(each)) for each in leader.followers]
    limits = limits_of(leader) + [limit for _, own, _ in followers for limit in own]
    names = [variable.name for variable in leader.all_variables if variable.kind == "continuous"]
    planes = [plane for plane in limits + [slope for *_, slope in followers] if any(map(plane[0].get, names))]
    ranges = {v.name: range(int(v.lower), int(v.upper) + 1) for v in leader.variables if v.kind != "continuous"}

    def optimal(name, own, slope, point):
        pull = -excess(slope, point)
        return not pull or any(limit[0].get(name, 0) * pull > 0 and not excess(limit, point) for limit in own)

    found = []
    for values in itertools.product(*ranges.values()):
        for chosen in itertools.combinations(planes, len(names)):
            point = intersection(chosen, names, dict(zip(ranges, values, strict=True)))
            if point is None or point in found or any(excess(limit, point) > 0 for limit in limits):
                continue
            if all(optimal(*follower, point) for follower in followers):
                found.append(point)
    return found


def cost_at(leader, point, others=None):
    """The leader's objective. `others` holds each opponent's point by name."""
    objective = leader.objective
    cost = sum(exact(value) * point[name] for name, value in objective.linear.items())
    cost += sum(exact(value) * point[a] * point[b] for a, b, value in objective.products)
    return cost + sum(exact(value) * point[a] * others[who][b] for a, who, b, value in objective.interactions)


def judge_bilevel(game, result):
    """ "right", "undecided", or what is wrong with the result."""
    if not result.answered:
        return "undecided"
    (leader,) = game.players
    best = min((cost_at(leader, point) for point in vertices(leader)), default=None)
    if best is None:
        return "right" if result.status == "infeasible" else f"{result.status}, but the program is infeasible"
    if result.status != "equilibrium":
        return f"{result.status}, but the optimum is {float(best)}"
    (player,) = result.equilibria[0].players
    terms = sum(
        abs(leader.objective.linear.get(k, 0) * v) for k, v in zip(player.variables, player.expected, strict=True)
    )
    right = abs(exact(player.payoff) - best) <= 1e-4 + 1e-11 * terms
    return "right" if right else f"the optimum is {float(best)}, not {player.payoff}"

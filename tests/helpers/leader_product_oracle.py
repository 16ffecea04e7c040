"""Small bilevel programs whose leader has products, and their optima by brute force in fractions.

For each value of the integers, the leader's set is a bounded union of polyhedra. Every face of them lies where some
bounds, rows and zero slopes of the followers meet. A quadratic function has a minimum that is the only stationary point
in the affine hull of such a face, so all those points are tried.

A follower has one variable, or splits a demand between two routes. Either way it has one direction to move in, so its
answer is optimal exactly if its slope that way is zero or presses on an active limit. That needs no multipliers.
"""

import itertools
import random
from fractions import Fraction

from leader_oracle import cost_at, exact, excess, intersection, limits_of

import zero_engine as zero

KINDS = ("plain", "idle products", "wide bounds", "large flows")


def bilevel_with_products(seed, kind):
    rng = random.Random(f"{kind} {seed}")
    leader = _toll_setter(rng) if kind == "large flows" else _leader(rng, kind)
    return zero.StackelbergGame(players=[leader])


def _cents(rng, low, high):
    return rng.randint(100 * low, 100 * high) / 100


def _leader(rng, kind):
    """A continuous variable and two integers, over one or two followers."""
    ys = [f"y{k}" for k in range(rng.randint(1, 2))]
    names = ["x", "a", "b", *ys]

    def upper():
        wide = kind != "plain" and rng.random() < 0.7
        return 10 ** rng.randint(3, 6) if wide else rng.randint(2, 9)

    variables = [
        zero.Variable(name="x", upper=upper()),
        zero.Variable(name="a", kind="binary"),
        zero.Variable(name="b", kind="integer", upper=rng.randint(1, 2)),
    ]
    rule = zero.Constraint(name="rule", terms={name: rng.randint(-3, 3) for name in names}, rhs=rng.randint(-1, 9))
    products = [(rng.choice(names), rng.choice(names), _cents(rng, -5, 5)) for _ in range(rng.randint(1, 3))]
    followers = []
    for y in ys:
        cost = _cents(rng, -5, 5)
        terms = [(y, y, rng.randint(0, 2)), *((y, name, rng.randint(-2, 2)) for name in names if name != y)]
        if kind == "idle products" and y == "y0":
            # This follower stays at zero, unless the leader pays it to move.
            cost = _cents(rng, 1, 5)
            terms = [(y, "a", -rng.choice([0, 0, 3]))]
            products.append((rng.choice(["x", "a", "b"]), y, rng.choice([-1, -1, 1]) * 10 ** rng.randint(2, 6)))
        row = {y: 1, "x": rng.randint(-2, 2), "b": rng.randint(-2, 2)}
        followers.append(
            zero.Follower(
                name=f"F{y}",
                variables=[zero.Variable(name=y, upper=upper())],
                constraints=[zero.Constraint(name="limit", terms=row, rhs=rng.randint(1, 6))] * (rng.random() < 0.5),
                objective=zero.FollowerObjective(linear={y: cost}, products=terms),
            )
        )
    objective = zero.Objective(linear={name: _cents(rng, -9, 9) for name in names}, products=products)
    rows = [rule] * (rng.random() < 0.6)
    return zero.Leader(name="L", variables=variables, constraints=rows, objective=objective, followers=followers)


def _toll_setter(rng):
    """Tolls on one or both of two routes, and a small fee or grant for works that change a route."""
    flow = 10 ** rng.randint(3, 6)
    demand = rng.randint(1, 9) * flow
    tolls = ["t0", "t1"][: rng.randint(1, 2)]
    variables = [zero.Variable(name=name, upper=rng.randint(5, 20)) for name in tolls]
    paid = [(f"y{k}", name, 1) for k, name in enumerate(tolls)]
    congestion = [(y, y, rng.randint(1, 4) / flow) for y in ("y0", "y1") if rng.random() < 0.3]
    follower = zero.Follower(
        name="Drivers",
        variables=[zero.Variable(name=y, upper=10 * flow) for y in ("y0", "y1")],
        constraints=[
            zero.Constraint(name="demand", terms={"y0": 1, "y1": 1}, relation="=", rhs=demand),
            zero.Constraint(name="room", terms={"y0": 1, "z": -rng.randint(0, 5) * flow}, rhs=rng.randint(1, 5) * flow),
        ],
        objective=zero.FollowerObjective(
            linear={"y0": _cents(rng, 8, 16), "y1": _cents(rng, 5, 14)},
            products=[*paid, *congestion, (rng.choice(["y0", "y1"]), "z", _cents(rng, -1, 1))],
        ),
    )
    objective = zero.Objective(linear={"z": _cents(rng, -5, 5)}, products=[(t, y, -1) for y, t, _ in paid])
    works = zero.Variable(name="z", kind="binary")
    return zero.Leader(name="L", variables=[works, *variables], objective=objective, followers=[follower])


def _move(follower):
    """The one direction in which the follower can move."""
    return dict(zip((variable.name for variable in follower.variables), (1, -1), strict=False))


def _slope(objective, move):
    """The slope of a quadratic objective along a move, as (terms, minus its constant)."""
    terms = {}
    for first, second, value in objective.products:
        for moved, other in ((first, second), (second, first)):
            terms[other] = terms.get(other, 0) + exact(value) * move.get(moved, 0)
    return terms, -sum(exact(value) * move.get(name, 0) for name, value in objective.linear.items())


def _along(terms, move):
    return sum(value * move.get(name, 0) for name, value in terms.items())


def _moves_within(planes, names):
    """A basis of the moves that keep the planes, or None if these are dependent."""
    moves = [{name: Fraction(1)} for name in names]
    for terms, _ in planes:
        pivot = next((move for move in moves if _along(terms, move)), None)
        if pivot is None:
            return None
        shares = [(move, _along(terms, move) / _along(terms, pivot)) for move in moves if move is not pivot]
        moves = [{name: move.get(name, 0) - share * pivot.get(name, 0) for name in names} for move, share in shares]
    return moves


def _answers_optimally(follower, point):
    move = _move(follower)
    pull = -excess(_slope(follower.objective, move), point)
    return not pull or any(_along(each[0], move) * pull > 0 and not excess(each, point) for each in limits_of(follower))


def optimum(leader):
    """The least cost of a minimising leader and a point that has it, or None if it has no strategy."""
    limits = [limit for owner in (leader, *leader.followers) for limit in limits_of(owner)]
    names = [variable.name for variable in leader.all_variables if variable.kind == "continuous"]
    slopes = [_slope(follower.objective, _move(follower)) for follower in leader.followers]
    planes = [plane for plane in limits + slopes if any(map(plane[0].get, names))]
    ranges = {v.name: range(int(v.lower), int(v.upper) + 1) for v in leader.variables if v.kind != "continuous"}
    best = None
    for count in range(len(names) + 1):
        for face in itertools.combinations(planes, count):
            moves = _moves_within(face, names)
            if moves is None:
                continue
            equations = [*face, *(_slope(leader.objective, move) for move in moves)]
            for values in itertools.product(*ranges.values()):
                point = intersection(equations, names, dict(zip(ranges, values, strict=True)))
                if point is None:
                    break
                if any(excess(limit, point) > 0 for limit in limits):
                    continue
                if all(_answers_optimally(follower, point) for follower in leader.followers):
                    cost = cost_at(leader, point)
                    best = (cost, point) if best is None or cost < best[0] else best
    return best


def judge(game, options):
    """ "right", "undecided", or what is wrong with the answer of `solve`, or with that of `verify` at the optimum."""
    result = zero.solve(game, options)
    if not result.answered:
        return "undecided"
    (leader,) = game.players
    best = optimum(leader)
    if best is None:
        return "right" if result.status == "infeasible" else f"{result.status}, but the program is infeasible"
    cost, point = best
    if result.status != "equilibrium":
        return f"{result.status}, but the optimum is {float(cost)}"
    (player,) = result.equilibria[0].players
    # Only the terms at the optimum add round-off. An idle product adds none.
    terms = sum(abs(value * point[name]) for name, value in leader.objective.linear.items())
    terms += sum(abs(value * point[a] * point[b]) for a, b, value in leader.objective.products)
    if abs(exact(player.payoff) - cost) > 1e-4 + 1e-11 * terms:
        return f"the optimum is {float(cost)}, not {player.payoff}"
    play = zero.Play(probability=1, x=[float(point[name]) for name in player.variables])
    try:
        accepted = zero.verify(game, [[play]], options=options).is_equilibrium
    except zero.ZeroError:
        return "undecided"
    return "right" if accepted else f"verify refuses the optimum {play.x}"

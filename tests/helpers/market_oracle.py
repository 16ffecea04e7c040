"""An oracle for markets among leaders, which shares no code with the engine and uses no multipliers of followers.

Each follower has one variable. Its answer is optimal if its slope is zero, or if the slope presses it against an
active limit. Choosing one such case for each follower gives a polytope, whose vertices are listed by brute force.

All sets are bounded, so an equilibrium exists exactly if some mixtures of vertices clear the markets. Without
interactions, the equilibria are the clearing mixtures of least total cost, and a pure one takes one polytope a leader.
"""

import itertools

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import zero_engine as zero

NEAR = 1e-6
METHODS = (
    {},
    {"algorithm": "inner-approximation"},
    {"algorithm": "cut-and-play"},
    {"algorithm": "full-enumeration"},
    {"algorithm": "combinatorial", "pure": True},
    {"pure": True},
)


def market_game(seed, interactions=False):
    """Two or three leaders with one or two followers each, in one or two markets. Costs have cents."""
    rng = np.random.default_rng([seed, 18])

    def whole(low, high):
        return float(rng.integers(low, high + 1))

    def follower(y, scope):
        products = [(y, y, whole(0, 2)), *((y, name, whole(-2, 2)) for name in scope if name != y)]
        limit = zero.Constraint(name="limit", terms={y: rng.choice([-1, 1]), "x": whole(-2, 2)}, rhs=whole(0, 4))
        sign = rng.choice([-1, 1])
        objective = zero.FollowerObjective(
            sense="min" if sign > 0 else "max",
            linear={y: sign * whole(-5, 3)},
            products=[(a, b, sign * value) for a, b, value in products],
        )
        variable = zero.Variable(name=y, upper=whole(1, 4))
        return zero.Follower(name=y, variables=[variable], constraints=[limit] * int(whole(0, 1)), objective=objective)

    scopes = {f"L{k}": ["x", "y", "z"][: rng.integers(2, 4)] for k in range(rng.integers(2, 4))}
    leaders = []
    for name, scope in scopes.items():
        pairs = [(rng.choice(scope), other, "x", whole(-3, 3)) for other in scopes if other != name]
        objective = zero.Objective(
            sense=rng.choice(["min", "max"]),
            linear={variable: whole(-500, 500) / 100 for variable in scope},
            interactions=pairs * interactions,
        )
        choice = zero.Variable(name="x", kind=rng.choice(["continuous", "integer"], p=[0.8, 0.2]), upper=whole(1, 3))
        followers = [follower(y, scope) for y in scope[1:]]
        leaders.append(zero.Leader(name=name, variables=[choice], objective=objective, followers=followers))
    markets = [
        zero.Market(
            name=f"M{k}",
            terms=[(name, rng.choice(scope), rng.choice([-1, 1, 1, 2])) for name, scope in scopes.items()],
            relation=rng.choice([">=", "="]),
            demand=whole(0, 3) / 2,
        )
        for k in range(rng.integers(1, 3))
    ]
    return zero.StackelbergGame(players=leaders, markets=markets)


class Strategies:
    """A leader's set. An affine function is a vector of coefficients with its constant at the end."""

    def __init__(self, leader):
        self.names = [variable.name for variable in leader.all_variables]
        self.limits = [self.affine({name: -1}) for name in self.names]
        self.limits += [self.affine({variable.name: 1}, -variable.upper) for variable in leader.all_variables]
        self.limits += [self.affine(row.terms, -row.rhs) for each in leader.followers for row in each.constraints]
        cases = [self._cases(follower) for follower in leader.followers]
        (choice,) = leader.variables
        if choice.kind == "integer":
            values = [self.affine({"x": 1}, -value) for value in range(int(choice.upper) + 1)]
            cases.append([[value, -value] for value in values])
        self.polytopes = [np.array([*self.limits, *itertools.chain(*case)]) for case in itertools.product(*cases)]
        planes = np.unique(np.vstack(self.polytopes), axis=0)
        systems = np.array(list(itertools.combinations(planes, len(self.names))))
        systems = systems[np.abs(np.linalg.det(systems[:, :, :-1])) > 0.5]
        corners = np.unique(np.linalg.solve(systems[:, :, :-1], -systems[:, :, -1:])[:, :, 0].round(12), axis=0)
        self.vertices = [corners[_inside(polytope, corners)] for polytope in self.polytopes]

    def affine(self, terms, constant=0.0):
        return np.array([*(terms.get(name, 0.0) for name in self.names), constant])

    def holds(self, x):
        return any(_inside(polytope, np.array([x]))[0] for polytope in self.polytopes)

    def _cases(self, follower):
        """The ways in which the follower can be at an optimum, each as functions that are at most zero."""
        (y,), objective = follower.variables, follower.objective
        slope = self.affine({}, objective.linear.get(y.name, 0.0))
        for _, other, value in objective.products:
            slope += self.affine({other: 2 * value if other == y.name else value})
        slope *= 1 if objective.sense == "min" else -1
        limits = [self.affine({y.name: -1}), self.affine({y.name: 1}, -y.upper)]
        limits += [self.affine(row.terms, -row.rhs) for row in follower.constraints]
        column = self.names.index(y.name)
        return [[slope, -slope], *([-limit, np.sign(limit[column]) * slope] for limit in limits)]


def _inside(polytope, points):
    return (points @ polytope[:, :-1].T + polytope[:, -1] <= NEAR).all(axis=1)


def _sign(leader):
    return 1 if leader.objective.sense == "min" else -1


def _supply(game, leader, strategies):
    terms = [{name: value for who, name, value in market.terms if who == leader.name} for market in game.markets]
    return np.array([strategies.affine(each)[:-1] for each in terms])


def least_cost(game, sets, pure):
    """The least total of the linear costs at which the markets clear, or None if they cannot."""
    pieces = [(k, vertices) for k, each in enumerate(sets) for vertices in each.vertices]
    columns, costs = [], []
    for number, (k, vertices) in enumerate(pieces):
        leader, in_piece = game.players[k], np.eye(len(pieces))[number]
        columns += [[*_supply(game, leader, sets[k]) @ x, *np.zeros(len(sets)), *in_piece] for x in vertices]
        costs += list(_sign(leader) * vertices @ sets[k].affine(leader.objective.linear)[:-1])
    # The last columns are the pieces' probabilities.
    for number, (k, _) in enumerate(pieces):
        columns.append([*np.zeros(len(game.markets)), *np.eye(len(sets))[k], *-np.eye(len(pieces))[number]])
    totals = [1] * len(sets) + [0] * len(pieces)
    lower = [market.demand for market in game.markets] + totals
    upper = [market.demand if market.relation == "=" else np.inf for market in game.markets] + totals
    return milp(
        costs + [0] * len(pieces),
        constraints=LinearConstraint(np.array(columns).T, lower, upper),
        integrality=[0] * len(costs) + [pure] * len(pieces),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    ).fun


def fault_of(game, sets, outcome):
    """Why the outcome is no equilibrium, or None."""
    prices = np.array(outcome.prices)
    means = {each.name: sum(play.probability * np.array(play.x) for play in each.support) for each in outcome.players}
    excess = -np.array([market.demand for market in game.markets])
    for leader, strategies, player in zip(game.players, sets, outcome.players, strict=True):
        if not all(play.probability > 0 and strategies.holds(play.x) for play in player.support):
            return f"{leader.name} plays no strategy"
        cost = strategies.affine(leader.objective.linear)[:-1]
        for own, other, _, value in leader.objective.interactions:
            cost[strategies.names.index(own)] += value * means[other][0]
        supply = _supply(game, leader, strategies)
        cost = _sign(leader) * cost - prices @ supply
        paid = cost @ means[leader.name]
        if abs(paid - _sign(leader) * player.payoff) > NEAR:
            return f"the payoff of {leader.name} is wrong"
        if abs(paid - (np.vstack(strategies.vertices) @ cost).min()) > 1e-4:
            return f"{leader.name} plays no best response"
        excess += supply @ means[leader.name]
    for market, spare, price in zip(game.markets, excess, prices, strict=True):
        if abs(spare if market.relation == "=" else min(spare, price)) > 10 * NEAR:
            return f"{market.name} does not clear"
    return None


def judge(seed):
    """``right``, ``undecided``, or what is wrong. Only a game without interactions is asked for a pure equilibrium."""
    method = METHODS[seed % len(METHODS)]
    pure = method.get("pure", False)
    game = market_game(seed, interactions=not pure and seed // len(METHODS) % 2 == 1)
    sets = [Strategies(leader) for leader in game.players]
    least = least_cost(game, sets, pure=False)
    exists = least is not None
    if exists and pure:
        least_pure = least_cost(game, sets, pure=True)
        exists = least_pure is not None and least_pure <= least + 10 * NEAR
    result = zero.solve(game, zero.Options(**method, time_limit=10))
    if not result.answered:
        return "undecided"
    if bool(result.equilibria) != exists:
        return f"the verdict {result.status} is wrong"
    return (exists and fault_of(game, sets, result.equilibria[0])) or "right"

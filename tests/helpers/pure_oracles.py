"""Seeded games for ZERO Regrets, and their pure equilibria by methods that share no code with it."""

import itertools
import math
from fractions import Fraction

import numpy as np
from brute_force import random_ipg, strategies

import zero_engine as zero


def extended(seed, products=None, shared=False):
    """A random integer game with ``convex`` or ``any`` own products, opponents' products and shared constraints."""
    rng = np.random.default_rng([seed, 1])
    game = random_ipg(seed, players=2 + (seed % 3 == 0))
    everything = [(player.name, variable.name) for player in game.players for variable in player.variables]

    def some(items, count):
        return [items[k] for k in rng.permutation(len(items))[:count]]

    players = []
    for player in game.players:
        names, sign = [variable.name for variable in player.variables], 1 if player.objective.sense == "min" else -1
        root = rng.integers(-3, 4, (len(names), len(names)))
        matrix = sign * (root @ root.T if products == "convex" else root)
        others = [pair for pair in everything if pair[0] != player.name]
        objective = dict(player.objective) | {
            "products": [(names[a], names[b], float(value)) for (a, b), value in np.ndenumerate(matrix) if products],
            "opponent_products": [(*some(others, 1)[0], *some(others, 1)[0], 3.0)] if products else [],
        }
        players.append(zero.Player(**dict(player) | {"objective": zero.Objective(**objective)}))
    inside = values_of(game, [some(strategies(player), 1)[0] for player in game.players])
    rows = []
    for number in range(rng.integers(1, 3) * shared):
        terms = [(*pair, float(rng.choice([-2, -1, 1, 1, 2, 3]))) for pair in some(everything, 4)]
        relation = str(rng.choice(["<=", ">=", "="], p=[0.6, 0.3, 0.1]))
        room = {"<=": 1, ">=": -1, "=": 0}[relation] * rng.integers(0, 4) / 2
        rhs = sum(value * inside[who, name] for who, name, value in terms) + room
        binds = [players[0].name] if rng.random() < 0.3 else []
        rows.append(zero.SharedConstraint(name=f"s{number}", terms=terms, relation=relation, rhs=rhs, binds=binds))
    return zero.IntegerGame(players=players, shared=rows)


def values_of(game, profile):
    return {
        (player.name, variable.name): value
        for player, point in zip(game.players, profile, strict=True)
        for variable, value in zip(player.variables, point, strict=True)
    }


def payoff(player, value):
    """A player's payoff as a gain, in exact fractions."""
    me, objective = player.name, player.objective
    terms = [
        (objective.constant,),
        *((c, value[me, a]) for a, c in objective.linear.items()),
        *((c, value[me, a], value[me, b]) for a, b, c in objective.products),
        *((c, value[me, a], value[other, b]) for a, other, b, c in objective.interactions),
        *((c, value[other, b]) for other, b, c in objective.opponent_terms),
        *((c, value[one, a], value[other, b]) for one, a, other, b, c in objective.opponent_products),
    ]
    total = sum(math.prod(factors, start=int(c) if c == int(c) else Fraction(c)) for c, *factors in terms)
    return total if objective.sense == "max" else -total


def keeps(row, value):
    excess = sum(c * value[who, name] for who, name, c in row.terms) - row.rhs
    return {"<=": excess <= 0, ">=": excess >= 0, "=": excess == 0}[row.relation]


def regrets_and_welfare(game):
    """For each feasible profile of an all-integer game, its largest regret and its welfare."""
    gains, missed, best = {}, {}, {}
    for profile in itertools.product(*map(strategies, game.players)):
        value = values_of(game, profile)
        gains[profile] = [payoff(player, value) for player in game.players]
        missed[profile] = {name for row in game.shared if not keeps(row, value) for name in row.bound_players}
        for index, player in enumerate(game.players):
            others = index, profile[:index] + profile[index + 1 :]
            if player.name not in missed[profile]:
                best[others] = max(best.get(others, -math.inf), gains[profile][index])
    return {
        profile: (max(best[i, profile[:i] + profile[i + 1 :]] - gain for i, gain in enumerate(own)), sum(own))
        for profile, own in gains.items()
        if not missed[profile]
    }


def entry_game(margins, fees, most=100.0, unit=1.0):
    """Cournot firms that earn ``q·(margin - total) - fee`` if they enter. `unit` restates the quantities."""
    names = [f"F{k}" for k in range(len(margins))]
    return zero.IntegerGame(
        players=[
            zero.Player(
                name=name,
                variables=[zero.Variable(name="q"), zero.Variable(name="enter", kind="binary")],
                constraints=[zero.Constraint(name="plant", terms={"q": 1, "enter": -most / unit})],
                objective=zero.Objective(
                    sense="max",
                    linear={"q": margin * unit, "enter": -fee},
                    products=[("q", "q", -(unit**2))],
                    interactions=[("q", other, "q", -(unit**2)) for other in names if other != name],
                ),
            )
            for name, margin, fee in zip(names, margins, fees, strict=True)
        ]
    )


def entry_equilibria(margins, fees):
    """The quantities and the welfare of each pure equilibrium, from Cournot's formula for each set of entrants."""
    found = []
    for entered in itertools.product((0, 1), repeat=len(margins)):
        total = Fraction(sum(itertools.compress(margins, entered)), sum(entered) + 1)
        made = [(margin - total) * inside for margin, inside in zip(margins, entered, strict=True)]
        if all(
            q > 0 and q * q >= fee if inside else max(margin - total, 0) ** 2 <= 4 * fee
            for q, inside, margin, fee in zip(made, entered, margins, fees, strict=True)
        ):
            welfare = sum(q * q for q in made) - sum(itertools.compress(fees, entered))
            found.append((tuple(map(float, made)), float(welfare)))
    return sorted(found)


def fixed_charge_game(seed, big_m=None, unit=1.0):
    """Each player may open a plant and make up to its capacity, or ``big_m·open``. Its price depends on who is open.

    Also returns the game in which it makes all or nothing. No price is ever 0, so they have the same equilibria.
    """
    rng = np.random.default_rng(seed)
    names = [f"P{k}" for k in range(2 + seed % 2)]
    mixed, whole = [], []
    for name in names:
        capacity, price, fee = int(rng.integers(1, 9)), int(rng.integers(-2, 9)) + 0.5, int(rng.integers(-3, 12)) + 0.25
        rivals = [(other, *rng.integers(-6, 7, 2).tolist()) for other in names if other != name]
        for players, kind, size in ((mixed, "continuous", unit), (whole, "binary", capacity)):
            players.append((name, kind, size, capacity, price, fee, rivals))
    sizes = [{name: size for name, _, size, *_ in players} for players in (mixed, whole)]

    def build(name, kind, size, capacity, price, fee, rivals, sizes):
        most = (big_m or capacity) if kind == "continuous" else capacity
        interactions = [("make", other, "open", a * size) for other, a, _ in rivals]
        interactions += [("open", other, "make", b * sizes[other]) for other, _, b in rivals]
        return zero.Player(
            name=name,
            variables=[
                zero.Variable(name="make", kind=kind, upper=capacity / size),
                zero.Variable(name="open", kind="binary"),
            ],
            constraints=[zero.Constraint(name="plant", terms={"make": size, "open": -most})],
            objective=zero.Objective(
                sense="max", linear={"make": price * size, "open": -fee}, interactions=interactions
            ),
        )

    pairs = zip((mixed, whole), sizes, strict=True)
    return [zero.IntegerGame(players=[build(*each, size) for each in players]) for players, size in pairs]


class PlantGame:
    """Two players who open a plant or not, and make up to 4, with any curvature and perhaps a shared capacity.

    Each minimises ``a·q² + (b + c·q' + d·open')·q + (f + g·q' + h·open')·open``, whose best response has a formula.
    """

    def __init__(self, seed, curved=True, capacity=None):
        rng = np.random.default_rng(seed)
        self.numbers = rng.integers([-1, -8, -3, -4, -2, -2, -4], [3, 3, 4, 5, 7, 3, 5], (2, 7))
        self.numbers[:, [0, 2]] *= curved
        self.capacity = capacity
        players = [
            zero.Player(
                name=name,
                variables=[zero.Variable(name="q"), zero.Variable(name="open", kind="binary")],
                constraints=[zero.Constraint(name="plant", terms={"q": 1, "open": -4})],
                objective=zero.Objective(
                    sense="min",
                    linear={"q": b, "open": f},
                    products=[("q", "q", a)] * bool(a),
                    interactions=[
                        ("q", it, "q", c),
                        ("q", it, "open", d),
                        ("open", it, "q", g),
                        ("open", it, "open", h),
                    ],
                ),
            )
            for name, it, (a, b, c, d, f, g, h) in zip("AB", "BA", self.numbers.tolist(), strict=True)
        ]
        terms = [("A", "q", 1), ("B", "q", 1)]
        shared = [] if capacity is None else [zero.SharedConstraint(name="pipe", terms=terms, rhs=capacity)]
        self.game = zero.IntegerGame(players=players, shared=shared)

    def regret_and_welfare(self, profiles):
        """For rows of (q, open, q', open')."""
        regrets, welfare = [], 0
        for (a, b, c, d, f, g, h), order in zip(self.numbers, ([0, 1, 2, 3], [2, 3, 0, 1]), strict=True):
            q, opened, their_q, their_open = profiles[:, order].T
            slope, fee = b + c * their_q + d * their_open, f + g * their_q + h * their_open
            most = np.minimum(4, (self.capacity or np.inf) - their_q)
            options = [0 * most, most, np.clip(-slope / (2 * a or 1), 0, most)]
            least = np.minimum(0, fee + np.min([a * each**2 + slope * each for each in options], axis=0))
            cost = a * q**2 + slope * q + fee * opened
            regrets.append(cost - least)
            welfare = welfare - cost
        return np.max(regrets, axis=0), welfare

    def grid(self):
        """The feasible profiles in steps of 1/24."""
        own = [(0, 0), *((k / 24, 1) for k in range(97))]
        profiles = np.array([first + second for first in own for second in own])
        return profiles[profiles[:, 0] + profiles[:, 2] <= (self.capacity or np.inf) + 1e-12]

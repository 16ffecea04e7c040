"""Games that are short to write, and an evaluation of their payoffs that shares nothing with the engine."""

from fractions import Fraction

import zero_engine
from zero_engine import Constraint, IntegerGame, Objective, Play, Player, SharedConstraint, Variable


def player(name, *, kind="integer", lower=0, upper=1, sense="max", rows=(), **terms):
    """A player with the one variable x."""
    return Player(
        name=name,
        variables=[Variable(name="x", kind=kind, lower=lower, upper=upper)],
        constraints=[Constraint(name=f"c{at}", terms={"x": a}, rhs=rhs) for at, (a, rhs) in enumerate(rows)],
        objective=Objective(sense=sense, **terms),
    )


def duopoly(capacity=None):
    """Cournot's game with the equilibrium (40, 10), perhaps with a capacity for both together."""
    firms = [
        player(
            name,
            kind="continuous",
            upper="inf",
            linear={"x": margin},
            products=[("x", "x", -1)],
            interactions=[("x", rival, "x", -1)],
        )
        for name, rival, margin in (("A", "B", 90), ("B", "A", 60))
    ]
    shared = SharedConstraint(name="pipeline", terms=[("A", "x", 1), ("B", "x", 1)], rhs=capacity or 0)
    return IntegerGame(players=firms, shared=[shared] if capacity else [])


def random_pair(rng, kinds=("integer",), shared=False):
    """Two players with one variable each, and every kind of term."""

    def number():
        return rng.randint(-30, 30) / 10

    players = [
        player(
            name,
            kind=rng.choice(kinds),
            lower=rng.randint(-2, 0),
            upper=rng.randint(2, 3),
            sense=rng.choice(["min", "max"]),
            constant=number(),
            linear={"x": number()},
            products=[("x", "x", rng.choice([0, number()]))],
            interactions=[("x", rival, "x", number())],
            opponent_terms=[(rival, "x", number())],
            opponent_products=[(rival, "x", rival, "x", number())],
        )
        for name, rival in ("AB", "BA")
    ]
    terms = [("A", "x", rng.randint(1, 2)), ("B", "x", rng.choice([-1, 1]))]
    row = SharedConstraint(name="both", terms=terms, rhs=rng.randint(0, 2), binds=rng.choice([(), ("A",)]))
    return IntegerGame(players=players, shared=[row] * shared)


def payoff(game, index, point):
    """The exact payoff in a game from `random_pair`."""
    objective = game.players[index].objective
    own, other = Fraction(point[index]), Fraction(point[1 - index])
    terms = [
        (objective.constant, 1),
        (objective.linear.get("x", 0), own),
        (objective.products[0].coefficient, own * own),
        (objective.interactions[0].coefficient, own * other),
        (objective.opponent_terms[0].coefficient, other),
        (objective.opponent_products[0].coefficient, other * other),
    ]
    return sum(Fraction(str(coefficient)) * value for coefficient, value in terms)


def gain(game, index, point):
    return payoff(game, index, point) * (1 if game.players[index].objective.sense == "max" else -1)


def allows(game, index, point, slack=0):
    """Whether the shared constraints that bind a player hold."""
    values = dict(zip("AB", point, strict=True))
    rows = [row for row in game.shared if "AB"[index] in row.bound_players]
    return all(sum(c * values[who] for who, _, c in row.terms) <= row.rhs + slack for row in rows)


def judged(game, *values, **options):
    """The outcome in which each player's one variable has this value."""
    profile = [[Play(probability=1, x=(value,))] for value in values]
    return zero_engine.verify(game, profile, options=zero_engine.Options(**options))

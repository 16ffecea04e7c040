"""Small games of each kind, and awkward names, for the modelling tests."""

from zero_engine import (
    Constraint,
    Country,
    EnergyGame,
    Follower,
    FollowerObjective,
    IntegerGame,
    Leader,
    Link,
    Market,
    Objective,
    Player,
    Producer,
    SharedConstraint,
    StackelbergGame,
    Variable,
)

AWKWARD_NAMES = [
    "<b>x</b>", "=1+1", "max", "Min", "a b", 'say "hi"', "it's", "x.y", "1st", "e", "e5", "E", "x²", "é", "名前",
    "x[1,2]", "x[", "“q”", "inf", "a:b", "-", "name", "lower", "terms", "objective", "coefficient", "links",
]  # fmt: skip


def knapsack():
    def player(name, other, profits, weights, losses):
        return Player(
            name=name,
            variables=[Variable(name=x, kind="binary") for x in ("x1", "x2")],
            constraints=[Constraint(name="weight", terms={"x1": weights[0], "x2": weights[1]}, rhs=5)],
            objective=Objective(
                sense="max",
                linear={"x1": profits[0], "x2": profits[1]},
                interactions=[("x1", other, "x1", losses[0]), ("x2", other, "x2", losses[1])],
            ),
        )

    return IntegerGame(
        players=[player("Blue", "Red", (1, 2), (3, 4), (-2, -3)), player("Red", "Blue", (3, 5), (2, 5), (-5, -4))]
    )


def firms():
    def firm(name, other):
        objective = Objective(
            sense="max",
            linear={"q": 90},
            interactions=[("q", other, "q", -1)],
            products=[("q", "q", -1), ("q", "ads", 0.5)],
            opponent_products=[(other, "q", other, "ads", 2)],
        )
        variables = [Variable(name="q", upper=100), Variable(name="ads", upper=1)]
        return Player(name=name, variables=variables, objective=objective)

    shared = [
        SharedConstraint(name="pipe", terms=[("A", "q", 1), ("B", "q", 1)], rhs=45),
        SharedConstraint(name="follow", terms=[("A", "q", 1), ("B", "ads", -30)], binds=["A"]),
    ]
    return IntegerGame(players=[firm("A", "B"), firm("B", "A")], shared=shared)


def leaders():
    def leader(name, other):
        follower = Follower(
            name="Firm",
            variables=[Variable(name="y", upper=4)],
            constraints=[Constraint(name="room", terms={"y": 1, "x": -1})],
            objective=FollowerObjective(linear={"y": -3}, products=[("y", "y", 0.5), ("y", "x", 1)]),
        )
        return Leader(
            name=name,
            variables=[Variable(name="x", upper=2)],
            constraints=[Constraint(name="total", terms={"x": 1, "y": 1}, rhs=5)],
            objective=Objective(
                linear={"x": 1, "y": -2}, interactions=[("y", other, "y", 1)], opponent_terms=[(other, "x", 2)]
            ),
            followers=[follower],
        )

    market = Market(name="Power", terms=[("A", "y", 1), ("B", "y", 1)], demand=1)
    return StackelbergGame(players=[leader("A", "B"), leader("B", "A")], markets=[market])


def countries():
    return EnergyGame(
        countries=[Country(name=name, producers=[Producer(name="Coal", emission_cost=5)]) for name in ("N", "S", "W")],
        links=[Link(origin="N", destination="S", cost=2), Link(origin="S", destination="W")],
    )

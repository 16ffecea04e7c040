"""The games that the files in samples/version-1 hold. Those files never change: every release must open them."""

import math

import zero_engine as zero

IPG = zero.IntegerGame(
    name="Cafés",
    description="Two cafés.\nOne street.",
    players=[
        zero.Player(
            name="Zoë",
            variables=[
                zero.Variable(name="open", kind="binary"),
                zero.Variable(name="tables", kind="integer", lower=-1, upper=4),
                zero.Variable(name="loan", lower=-math.inf, upper=2.5),
            ],
            constraints=[
                zero.Constraint(name="room", terms={"tables": 1, "open": -4}),
                zero.Constraint(name="books", terms={"tables": 0.5, "loan": -1}, relation="="),
            ],
            objective=zero.Objective(
                sense="max",
                linear={"tables": 3, "open": -2},
                interactions=[("tables", "Rival", "stall", -1), ("open", "Rival", "stall", 2)] * 2,
                opponent_terms=[("Rival", "stall", -0.25)],
                constant=10,
            ),
        ),
        zero.Player(
            name="Rival",
            variables=[zero.Variable(name="stall", kind="integer", upper=1)],
            constraints=[zero.Constraint(name="least", terms={"stall": 1}, relation=">=")],
            objective=zero.Objective(linear={"stall": -1}, interactions=[("stall", "Zoë", "open", 0.5)]),
        ),
    ],
)

NASP = zero.StackelbergGame(
    name="One market",
    players=[
        zero.Leader(
            name="State",
            variables=[zero.Variable(name="tax", upper=2)],
            constraints=[zero.Constraint(name="cap", terms={"q": 1}, rhs=3)],
            objective=zero.Objective(linear={"q": 1}),
            followers=[
                zero.Follower(
                    name="Firm",
                    variables=[zero.Variable(name="q")],
                    constraints=[zero.Constraint(name="plant", terms={"q": 1}, rhs=5)],
                    objective=zero.FollowerObjective(
                        sense="max", linear={"q": 4}, products=[("q", "q", -0.5), ("q", "tax", -1)]
                    ),
                )
            ],
        )
    ],
    markets=[zero.Market(name="power", terms=[("State", "q", 1)], relation="=", demand=2.5)],
)

ENERGY = zero.EnergyGame(
    name="Two shores",
    countries=[
        zero.Country(
            name="North",
            demand_intercept=350,
            demand_slope=0.5,
            import_limit=40,
            price_limit=320,
            tax_scheme="carbon",
            tax_revenue=True,
            producers=[
                zero.Producer(name="Gas", capacity=80, linear_cost=14, quadratic_cost=0.9, emission_cost=2, tax_cap=9)
            ],
        ),
        zero.Country(name="South", export_limit=0, producers=[zero.Producer(name="Wind")]),
    ],
    links=[zero.Link(origin="South", destination="North", cost=1.5)],
)

"""Small games whose equilibria are known in closed form for any value of their numbers."""

from zero_engine import FormulaGame, IntegerGame

MARKET = FormulaGame(
    name="Market",
    numbers={"a": 100, "tax": 0},
    tables=[{"name": "Firms", "keys": ["firm"], "columns": ["firm", "cost"], "rows": [["A", 10], ["B", 20]]}],
    definitions=[
        {"name": "emissions", "formula": "sum(g in firm: g.q)"},
        {"name": "price", "formula": "a - emissions"},
    ],
    players=[
        {
            "name": "Firm",
            "for": "f in firm",
            "variables": [{"name": "q", "upper": 1000}],
            "objective": "max (price - cost[f] - tax) * q",
        }
    ],
)

TWO_FIRMS = IntegerGame(
    players=[
        {
            "name": "Blue",
            "variables": [{"name": "x", "kind": "binary"}],
            "constraints": [{"name": "room", "terms": {"x": 1}, "relation": "<=", "rhs": 5}],
            "objective": {"sense": "max", "linear": {"x": 1}, "interactions": [("x", "Red", "y", 1)]},
        },
        {"name": "Red", "variables": [{"name": "y", "kind": "integer", "upper": 3}]},
    ]
)


def two_players(objective, **variable):
    """Players A and B with one variable x each. In `objective`, OTHER stands for the rival's."""
    players = [
        {"name": name, "variables": [{"name": "x", **variable}], "objective": objective.replace("OTHER", f"{other}.x")}
        for name, other in ("AB", "BA")
    ]
    return FormulaGame(numbers={"c": 0}, players=players)

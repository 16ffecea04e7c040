"""Textbook models in which each player takes prices or travel times as given."""

import itertools
import random
from typing import Annotated

from zero_engine.games import FormulaGame, FormulaMarket, FormulaPlayer
from zero_engine.templates.base import Seed, nonlinear_template, size
from zero_engine.templates.parts import constraint, definition, numbered, table, variable


@nonlinear_template("Wardrop traffic")
def wardrop_traffic(
    towns: Annotated[int, size("Towns", "How many towns there are. Roads join each to the next two.", 40, least=3)] = 5,
    trips: Annotated[int, size("Trips", "How many groups of drivers there are, each with its own ends.", 20)] = 2,
    seed: Seed = 0,
) -> FormulaGame:
    """Drivers take the quickest route and ignore the delay that they cause. Pricing that delay cuts the total time."""
    rng = random.Random(seed)
    places = numbered("Town", towns)
    roads = []
    for step in (1, 2):
        for first, second in zip(places, places[step:], strict=False):
            data = step * rng.randint(4, 8), 5 * rng.randint(2, 4) * (trips + 1)
            roads += [(first, second, *data), (second, first, *data)]
    journeys = []
    for number, name in enumerate(numbered("Trip", trips)):
        start = rng.randrange(towns - 2) if number else 0
        end = rng.randrange(start + 2, towns) if number else towns - 1
        journeys.append((name, places[start], places[end], 10 * rng.randint(5, 8)))
    road = "(i, j) in Roads"
    balance = (
        "sum((n, j) in Roads: cars[n, j]) - sum((i, n) in Roads: cars[i, n])"
        " = traffic * drivers[k] * ((n = origin[k]) - (n = destination[k]))"
    )
    drivers = FormulaPlayer(
        name="Drivers",
        over="k in trip",
        variables=(variable("cars", road),),
        constraints=(constraint("balance", balance, "n in town"),),
        objective=f"min sum({road}: (time[i, j] + toll[i, j]) * cars[i, j])",
        takes_as_given=("time", "toll"),
    )
    definitions = (
        definition("flow", "sum(g in trip: g.cars[i, j])", road),
        definition("time", "free_time[i, j] * (1 + 0.15 * (flow[i, j] / capacity[i, j])^4)", road),
        # One more car delays all the others by flow × d time / d flow.
        definition("toll", "pricing * 4 * (time[i, j] - free_time[i, j])", road),
        definition("total_time", f"sum({road}: time[i, j] * flow[i, j])"),
    )
    tables = (
        table("Towns", "town", "", [(town,) for town in places]),
        table("Roads", "from to", "free_time capacity", roads),
        table("Trips", "trip", "origin destination drivers", journeys),
    )
    return FormulaGame(numbers={"pricing": 0, "traffic": 1}, tables=tables, players=(drivers,), definitions=definitions)


@nonlinear_template("Spatial prices")
def spatial_prices(
    regions: Annotated[int, size("Regions", "How many regions make, use and trade the good.", 30, least=2)] = 3,
    seed: Seed = 0,
) -> FormulaGame:
    """Regions trade one good in competitive markets. No two prices differ by more than the freight and the tariff."""
    rng = random.Random(seed)
    names = numbered("Region", regions)
    rows = [
        (name, rng.randint(5, 40), rng.randint(2, 8) / 4, rng.randint(70, 120), rng.randint(2, 8) / 4) for name in names
    ]
    routes = []
    for first, second in itertools.combinations(names, 2):
        freight = rng.randint(20, 60) / 10
        routes += [(first, second, freight), (second, first, freight)]
    route = "(i, j) in Routes"
    producer = FormulaPlayer(
        name="Producer",
        over="r in region",
        variables=(variable("make"),),
        objective="max (price[r] - cost[r]) * make - cost_slope[r] * make^2 / 2",
    )
    consumer = FormulaPlayer(
        name="Consumer",
        over="r in region",
        variables=(variable("buy"),),
        objective="max (worth[r] - price[r]) * buy - worth_slope[r] * buy^2 / 2",
    )
    trader = FormulaPlayer(
        name="Trader",
        variables=(variable("ship", route),),
        objective=f"max sum({route}: (price[j] - price[i] - fuel * freight[i, j] - tariff) * ship[i, j])",
    )
    supply = "Producer[r].make + sum((i, r) in Routes: ship[i, r])"
    demand = "Consumer[r].buy + sum((r, j) in Routes: ship[r, j])"
    definitions = (
        definition("trade", f"sum({route}: ship[i, j])"),
        definition("tariff_revenue", "tariff * trade"),
        definition("consumer_surplus", "sum(r in region: payoff(Consumer[r]))"),
        definition("producer_surplus", "sum(r in region: payoff(Producer[r]))"),
    )
    tables = (
        table("Regions", "region", "cost cost_slope worth worth_slope", rows),
        table("Routes", "from to", "freight", sorted(routes)),
    )
    return FormulaGame(
        numbers={"tariff": 0, "fuel": 1},
        tables=tables,
        players=(producer, consumer, trader),
        definitions=definitions,
        markets=(FormulaMarket(name="price", over="r in region", formula=f"{supply} >= {demand}"),),
    )


@nonlinear_template("Exchange economy")
def exchange_economy(
    consumers: Annotated[int, size("Consumers", "How many consumers trade.", 50, least=2)] = 3,
    goods: Annotated[int, size("Goods", "How many goods there are, besides money.", 20)] = 2,
    seed: Seed = 0,
) -> FormulaGame:
    """Consumers trade what they own at prices that clear every market. Redistribution moves the prices too."""
    rng = random.Random(seed)
    rows = [
        (name, good, rng.randint(1, 9) / 10, rng.randint(1, 20))
        for name in numbered("Consumer", consumers)
        for good in ("Money", *numbered("Good", goods))
    ]
    consumer = FormulaPlayer(
        name="Consumer",
        over="i in consumer",
        variables=(variable("x", "k in good"),),
        constraints=(constraint("budget", "sum(k in good: price[k] * x[k]) <= income[i]"),),
        objective="max sum(k in good: taste[i, k] * log(x[k]))",
    )
    after_sharing = "(1 - sharing) * owns[j, k] + sharing * stock[k] / sum(h in consumer: 1)"
    definitions = (
        definition("stock", "sum(j in consumer: owns[j, k])", "k in good"),
        definition("income", f"sum(k in good: price[k] * ({after_sharing}))", "j in consumer"),
    )
    market = FormulaMarket(
        name="price", over="k in good", formula="stock[k] >= sum(j in consumer: j.x[k])", numeraire="Money"
    )
    return FormulaGame(
        numbers={"sharing": 0},
        tables=(table("Consumers", "consumer good", "taste owns", rows),),
        players=(consumer,),
        definitions=definitions,
        markets=(market,),
    )

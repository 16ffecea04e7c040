"""Games with quadratic payoffs or shared constraints. Each is written once, as formulas."""

import itertools
import random
from typing import Annotated

from pydantic import Field

from zero_engine.games import FormulaFollower, FormulaGame, FormulaPlayer
from zero_engine.templates.base import Seed, formula_template, require_room, share, size
from zero_engine.templates.parts import constraint, numbered, table, variable


@formula_template("Cournot with entry costs")
def cournot(
    firms: Annotated[int, size("Firms", "How many firms compete.", 1_000)] = 3,
    markets: Annotated[int, size("Markets", "How many markets each firm can sell in.", 100)] = 2,
    seed: Seed = 0,
    entry_cost: Annotated[
        float,
        Field(ge=0, le=1e6, title="Entry cost", description="What it costs to sell in a market. With 0, all are in."),
    ] = 300.0,
) -> FormulaGame:
    """Firms choose which markets to enter and how much to sell there. A market's price falls with its total sales.

    With no entry cost there is nothing to enter, and the game is convex and continuous.
    """
    require_room(firms * firms * markets)
    rng = random.Random(seed)
    demand = [(market + 1, 10 * rng.randint(9, 14), rng.choice((0.5, 1, 2))) for market in range(markets)]
    costs = [(name, market + 1, rng.randint(10, 40)) for name in numbered("Firm", firms) for market in range(markets)]
    tables = (table("Markets", "market", "intercept slope", demand), table("Costs", "firm market", "cost", costs))
    most = "intercept[m] / slope[m]"
    profit = "q[m] * (intercept[m] - slope[m] * sum(g in firm: g.q[m]) - cost[f, m] - tax)"
    sales = variable("q", "m in market", upper=most)
    firm = FormulaPlayer(name="Firm", over="f in firm", variables=(sales,), objective=f"max sum(m in market: {profit})")
    if not entry_cost:
        return FormulaGame(numbers={"tax": 0}, tables=tables, players=(firm,))
    entrant = firm.replace(
        variables=(variable("enter", "m in market", "binary"), sales),
        constraints=(constraint("entered", f"q[m] <= {most} * enter[m]", "m in market"),),
        objective=f"max sum(m in market: {profit} - entry_cost * enter[m])",
    )
    return FormulaGame(numbers={"entry_cost": entry_cost, "tax": 0}, tables=tables, players=(entrant,))


@formula_template("Lot sizing")
def lot_sizing(
    firms: Annotated[int, size("Firms", "How many firms compete.", 50)] = 2,
    periods: Annotated[int, size("Periods", "How many periods they plan for.", 200)] = 6,
    seed: Seed = 0,
) -> FormulaGame:
    """Firms plan when to set up, how much to make and what to stock. A period's price falls with its total sales."""
    rng = random.Random(seed)
    demand = [(period + 1, rng.randint(24, 36), rng.choice((1, 2))) for period in range(periods)]
    costs = [
        (name, period + 1, 5 * rng.randint(3, 8), rng.randint(4, 9))
        for name in numbered("Firm", firms)
        for period in range(periods)
    ]
    still_to_sell = "sum(s in period, s >= t: intercept[s] / slope[s])"
    firm = FormulaPlayer(
        name="Firm",
        over="f in firm",
        variables=(
            variable("run", "t in period", "binary"),
            variable("make", "t in period", upper=still_to_sell),
            variable("stock", "t in period", upper="sum(s in period, s > t: intercept[s] / slope[s])"),
            variable("sell", "t in period", upper="intercept[t] / slope[t]"),
        ),
        constraints=(
            constraint("balance", "stock[t - 1] + make[t] = sell[t] + stock[t]", "t in period"),
            constraint("running", f"make[t] <= {still_to_sell} * run[t]", "t in period"),
        ),
        objective=(
            "max sum(t in period: sell[t] * (intercept[t] - slope[t] * sum(g in firm: g.sell[t]))"
            " - setup[f, t] * run[t] - unit_cost[f, t] * make[t] - holding * stock[t])"
        ),
    )
    tables = (
        table("Periods", "period", "intercept slope", demand),
        table("Costs", "firm period", "setup unit_cost", costs),
    )
    return FormulaGame(numbers={"holding": 1}, tables=tables, players=(firm,))


@formula_template("Toll setting")
def toll_setting(
    towns: Annotated[int, size("Towns", "How many towns lie along the free road.", 40, least=3)] = 5,
    groups: Annotated[int, size("Groups", "How many groups of drivers there are, each with its own trip.", 40)] = 3,
    seed: Seed = 0,
) -> FormulaGame:
    """An operator sets tolls on its motorways, and drivers then take their cheapest route. It earns toll × flow.

    A free road joins each town to the next, and a quicker motorway joins it to the one after that.
    """
    rng = random.Random(seed)
    free = [rng.randint(5, 9) for _ in range(towns - 1)]
    roads = [(town, town + 1, time, 0) for town, time in enumerate(free, start=1)]
    for town, (first, second) in enumerate(itertools.pairwise(free), start=1):
        roads.append((town, town + 2, first + second - rng.randint(2, 7), 1))
    trips = []
    for name in numbered("Group", groups):
        start = rng.randint(1, towns - 2)
        trips.append((name, start, rng.randint(start + 2, towns), 10 * rng.randint(1, 6)))
    leaving, arriving = "sum((n, j) in Roads: flow[n, j])", "sum((i, n) in Roads: flow[i, n])"
    motorways = "(i, j) in Roads, tolled[i, j] = 1"
    drivers = FormulaFollower(
        name="Drivers",
        over="k in group",
        variables=(variable("flow", "(i, j) in Roads", upper="drivers[k]"),),
        constraints=(
            constraint("setting_out", f"{leaving} - {arriving} = drivers[k]", "n in town, n = origin[k]"),
            constraint("passing", f"{leaving} = {arriving}", "n in town, n != origin[k], n != destination[k]"),
        ),
        objective=(
            "min sum((i, j) in Roads: value_of_time * time[i, j] * flow[i, j])"
            f" + sum({motorways}: toll[i, j] * flow[i, j])"
        ),
    )
    operator = FormulaPlayer(
        name="Operator",
        variables=(variable("toll", motorways, upper="highest_toll"),),
        objective=f"max sum(k in group, {motorways}: toll[i, j] * k.flow[i, j])",
        followers=(drivers,),
    )
    tables = (
        table("Towns", "town", "", [(town + 1,) for town in range(towns)]),
        table("Roads", "from to", "time tolled", sorted(roads)),
        table("Trips", "group", "origin destination drivers", trips),
    )
    return FormulaGame(numbers={"highest_toll": 10, "value_of_time": 1}, tables=tables, players=(operator,))


@formula_template("Shared resource")
def shared_resource(
    farms: Annotated[int, size("Farms", "How many farms draw on the water.", 500)] = 3,
    seasons: Annotated[int, size("Seasons", "How many seasons there are, each with its own supply.", 50)] = 2,
    seed: Seed = 0,
    supply: Annotated[float, share("Supply", "The share of what the farms would use if water were free.")] = 0.4,
    whole: Annotated[bool, Field(title="Whole units", description="Whether water comes only in whole units.")] = False,
) -> FormulaGame:
    """Farms draw on one supply of water. Each unit is worth less than the last, and costs more the more all draw."""
    require_room(farms * farms * seasons)
    rng = random.Random(seed)
    names = numbered("Farm", farms)
    needs = [
        (name, season + 1, 4 * rng.randint(3, 10), rng.choice((1, 2))) for name in names for season in range(seasons)
    ]
    # A farm that paid nothing would draw until one more unit is worth nothing.
    wanted = [
        sum(worth / (2 * decline) for _, at, worth, decline in needs if at == season + 1) for season in range(seasons)
    ]
    farm = FormulaPlayer(
        name="Farm",
        over="f in farm",
        variables=(
            variable("draw", "t in season", "integer" if whole else "continuous", "worth[f, t] / decline[f, t]"),
        ),
        objective=(
            "max sum(t in season: worth[f, t] * draw[t] - decline[f, t] * draw[t]^2"
            " - pumping * draw[t] * sum(g in farm: g.draw[t]))"
        ),
    )
    tables = (
        table("Seasons", "season", "water", [(t + 1, round(supply * amount)) for t, amount in enumerate(wanted)]),
        table("Needs", "farm season", "worth decline", needs),
    )
    return FormulaGame(
        numbers={"rain": 1, "pumping": round(0.75 / farms, 4)},
        tables=tables,
        players=(farm,),
        shared=(constraint("supply", "sum(f in farm: f.draw[t]) <= rain * water[t]", "t in season"),),
    )

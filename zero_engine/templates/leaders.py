"""Games among governments that steer their own producers."""

import itertools
import math
import random
from typing import Annotated

from pydantic import Field

from zero_engine.games import Country, EnergyGame, FormulaFollower, FormulaGame, FormulaPlayer, Link, Producer
from zero_engine.games.energy import TaxScheme
from zero_engine.templates.base import Seed, editor_template, formula_template, size
from zero_engine.templates.energy_form import as_formulas
from zero_engine.templates.parts import constraint, numbered, table, variable
from zero_engine.templates.plain_form import PlainForm

_TECHNOLOGIES = (
    ("Coal", (150, 200), (300, 500)),
    ("Gas", (190, 240), (100, 200)),
    ("Solar", (220, 260), (25, 50)),
)
"""Each technology's name and the ranges of its linear cost and its emission cost."""


@formula_template("Bilevel game", PlainForm(names={"spending": "budget".format}))
def bilevel(
    leaders: Annotated[int, size("Leaders", "How many governments compete. One gives a bilevel program.", 20)] = 2,
    followers: Annotated[int, size("Followers", "How many firms, one an industry, each government has.", 20)] = 2,
    seed: Seed = 0,
) -> FormulaGame:
    """Governments split a budget of subsidies among their firms, which then choose their output.

    A firm produces only once its subsidy covers its loss on the first unit, and its costs rise with all output at
    home. A government values its firms' output, the less so the more that other countries make in the same industry.
    """
    rng = random.Random(seed)
    governments = numbered("Government", leaders)
    firms = []
    for government in governments:
        capacities = {name: rng.randint(3, 6) for name in numbered("Firm", followers)}
        firms += [(government, name, capacity, rng.randint(2, 6)) for name, capacity in capacities.items()]
    rows, overlaps = [], []
    for government, name, capacity, loss in firms:
        rows.append((government, name, capacity, loss, rng.randint(6, 10)))
        overlaps += [(government, rival, name, rng.randint(1, 4) / 2) for rival in governments if rival != government]
    firm = FormulaFollower(
        name="Firm",
        over="k in firm",
        variables=(variable("output", "", upper="capacity[g, k]"),),
        objective="max output * (subsidy[k] - loss[g, k] - output - crowding * sum(m in firm, m != k: m.output))",
    )
    leader = FormulaPlayer(
        name="Government",
        over="g in government",
        variables=(variable("subsidy", "k in firm", upper="largest_subsidy"),),
        constraints=(constraint("spending", "sum(k in firm: subsidy[k]) <= budget"),),
        objective=(
            "max sum(k in firm: output[k] * (value[g, k] - sum((g, h, k) in Overlaps: overlap[g, h, k] * h.output[k]))"
            " - subsidy[k])"
        ),
        followers=(firm,),
    )
    numbers = {"budget": 9 * followers, "largest_subsidy": 20, "crowding": 0.5}
    tables = (
        table("Firms", "government firm", "capacity loss value", rows),
        table("Overlaps", "government rival firm", "overlap", overlaps),
    )
    return FormulaGame(numbers=numbers, tables=tables, players=(leader,))


@editor_template("Energy trade", as_formulas)
def energy_trade(
    countries: Annotated[int, size("Countries", "How many countries trade. All pairs are linked.", 200)] = 3,
    producers: Annotated[int, size("Producers", "How many producers each country has.", 50)] = 2,
    seed: Seed = 0,
    tax_scheme: Annotated[
        TaxScheme, Field(title="Tax scheme", description="A tax for each producer, one on output, or one on carbon.")
    ] = "per-producer",
    tax_revenue: Annotated[
        bool, Field(title="Tax revenue", description="Whether governments value the taxes that they raise.")
    ] = False,
) -> EnergyGame:
    """Governments tax their producers and trade energy, to cut emissions while keeping the price below a limit.

    Each country can meet its limit without trade, so an equilibrium exists.
    """
    rng = random.Random(seed)
    built = []
    for number in range(countries):
        intercept, slope = 25 * rng.randint(11, 16), rng.randint(5, 9) / 10
        shared_cap = {"single": 25 * rng.randint(2, 8), "carbon": rng.randint(2, 8) / 4}.get(tax_scheme)
        firms = tuple(_producer(rng, number + k, k // len(_TECHNOLOGIES), shared_cap) for k in range(producers))
        untaxed = _untaxed_price(intercept, slope, firms)
        country = Country(
            name=f"Country {number + 1}",
            demand_intercept=intercept,
            demand_slope=slope,
            price_limit=math.ceil(untaxed + rng.uniform(0.1, 0.5) * (intercept - untaxed)),
            tax_scheme=tax_scheme,
            tax_revenue=tax_revenue,
            producers=firms,
        )
        built.append(country)
    links = []
    for first, second in itertools.combinations([country.name for country in built], 2):
        cost = rng.randint(1, 5)
        links += [Link(origin=first, destination=second, cost=cost), Link(origin=second, destination=first, cost=cost)]
    return EnergyGame(countries=tuple(built), links=tuple(links))


def _producer(rng: random.Random, technology: int, repeat: int, shared_cap: float | None) -> Producer:
    name, costs, emissions = _TECHNOLOGIES[technology % len(_TECHNOLOGIES)]
    return Producer(
        name=f"{name} {repeat + 1}" if repeat else name,
        capacity=10 * rng.randint(5, 20),
        linear_cost=rng.randrange(*costs, 5),
        quadratic_cost=rng.randint(1, 6) / 10,
        emission_cost=rng.randrange(*emissions, 5),
        tax_cap=shared_cap or 25 * rng.randint(2, 12),
    )


def _untaxed_price(intercept: float, slope: float, producers: tuple[Producer, ...]) -> float:
    """The Cournot price with no tax and no trade, by bisection: each producer's output rises with the price."""
    low, high = 0.0, intercept
    for _ in range(50):
        price = (low + high) / 2
        output = sum(min(max((price - p.linear_cost) / (p.quadratic_cost + slope), 0), p.capacity) for p in producers)
        low, high = (price, high) if intercept - slope * output > price else (low, price)
    return high

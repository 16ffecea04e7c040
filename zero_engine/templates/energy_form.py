"""The energy template's game as formulas: governments lead, producers follow, and exports meet in markets."""

from __future__ import annotations

from zero_engine.games import (
    Country,
    EnergyGame,
    FormulaFollower,
    FormulaGame,
    FormulaMarket,
    FormulaPlayer,
    Table,
)
from zero_engine.templates.parts import constraint, definition, table, variable

_PRODUCERS = "(c, p) in Producers"
_ORIGINS = "(o, c) in Links"


def as_formulas(game: EnergyGame) -> FormulaGame:
    """For countries that all have the first one's tax rules, a price limit, tax caps and no limits on trade."""
    rules = game.countries[0]
    tax, cap = ("tax[p]", "tax_cap[c, p]") if _taxes_each(rules) else ("tax", "tax_cap[c]")
    weight = "emission_cost[c, p] * " if rules.tax_scheme == "carbon" else ""
    producer = FormulaFollower(
        name="Producer",
        over=_PRODUCERS,
        variables=(variable("output", upper="capacity[c, p]"),),
        objective=(
            f"min (linear_cost[c, p] + {weight}{tax} - home_price[c]) * output + quadratic_cost[c, p] * output^2 / 2"
        ),
    )
    variables = [
        variable("tax", _PRODUCERS if _taxes_each(rules) else "", upper=cap),
        variable("export"),
        variable("import", _ORIGINS),
    ]
    constraints = [
        constraint("some_consumption", "consumption[c] >= 0"),
        constraint("affordable", "home_price[c] <= tolerated * price_limit[c]"),
        constraint("no_buyer", "export <= 0", "sum((c, d) in Links: 1) = 0"),
    ]
    objective = (
        f"min sum({_PRODUCERS}: emission_cost[c, p] * output[p]) - price[c] * export"
        f" + sum({_ORIGINS}: (price[o] + fuel * transport[o, c]) * import[o])"
    )
    if rules.tax_revenue:
        # As in the energy game, tax × output is replaced by its McCormick envelope.
        variables.append(variable("revenue", _PRODUCERS))
        constraints.append(constraint("by_tax", f"revenue[p] <= {weight}capacity[c, p] * {tax}", _PRODUCERS))
        constraints.append(constraint("by_output", f"revenue[p] <= {weight}{cap} * output[p]", _PRODUCERS))
        objective += f" - sum({_PRODUCERS}: revenue[p])"
    government = FormulaPlayer(
        name="Government",
        over="c in country",
        variables=tuple(variables),
        constraints=tuple(constraints),
        objective=objective,
        followers=(producer,),
    )
    consumption = f"sum({_PRODUCERS}: c.output[p]) + sum({_ORIGINS}: c.import[o]) - c.export"
    definitions = (
        definition("consumption", consumption, "c in country"),
        definition("home_price", "intercept[c] - slope[c] * consumption[c]", "c in country"),
        definition("emissions", f"sum({_PRODUCERS}: emission_cost[c, p] * c.output[p])"),
    )
    market = FormulaMarket(name="price", over="c in country", formula="c.export >= sum((c, d) in Links: d.import[c])")
    return FormulaGame(
        numbers={"tolerated": 1, "fuel": 1},
        tables=_tables(game),
        players=(government,),
        definitions=definitions,
        markets=(market,),
    )


def _taxes_each(country: Country) -> bool:
    return country.tax_scheme == "per-producer"


def _tables(game: EnergyGame) -> tuple[Table, ...]:
    """The tax cap is a column of the producers if each has its own tax, and else of the countries."""
    each = _taxes_each(game.countries[0])
    demand = "intercept slope price_limit" + ("" if each else " tax_cap")
    costs = "capacity linear_cost quadratic_cost emission_cost" + (" tax_cap" if each else "")
    countries, producers = [], []
    for country in game.countries:
        row = country.name, country.demand_intercept, country.demand_slope, country.price_limit
        countries.append(row if each else (*row, country.producers[0].tax_cap))
        for producer in country.producers:
            producers.append((country.name, producer.name, *(getattr(producer, name) for name in costs.split())))
    links = [(link.origin, link.destination, link.cost) for link in game.links]
    return (
        table("Countries", "country", demand, countries),
        table("Producers", "country producer", costs, producers),
        table("Links", "origin destination", "transport", links),
    )

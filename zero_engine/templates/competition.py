"""Textbook games with nonlinear payoffs, in which each player knows its effect on the others."""

import random
from typing import Annotated

from zero_engine.games import FormulaGame, FormulaPlayer, FormulaVariable
from zero_engine.templates.base import Seed, nonlinear_template, size
from zero_engine.templates.parts import definition, numbered, table, variable

_PLANTS = ((18, 24, 0.9), (28, 34, 0.4), (38, 44, 0.0))
"""Coal, gas and wind: the least and the greatest unit cost, and the carbon in a unit."""

_SURPLUS = (
    "price * Q * ((1 - (price / reference_price)^(elasticity - 1)) / (elasticity - 1 + (elasticity = 1))"
    " + (elasticity = 1) * log(reference_price / price))"
)
"""The integral of demand from the price to a reference price. Up to infinity, it diverges for an elasticity up to 1."""


@nonlinear_template("Carbon tax")
def carbon_tax(
    firms: Annotated[int, size("Firms", "How many firms compete.", 200, least=2)] = 3, seed: Seed = 0
) -> FormulaGame:
    """Cournot firms with isoelastic demand pay a carbon tax. Output moves to clean firms, and buyers bear the cost."""
    rng = random.Random(seed)
    rows = []
    for number, name in enumerate(numbered("Firm", firms)):
        least, most, carbon = _PLANTS[number % len(_PLANTS)]
        rows.append((name, rng.randint(10 * least, 10 * most) / 10, carbon))
    firm = FormulaPlayer(
        name="Firm",
        over="f in firm",
        variables=(variable("q"),),
        objective="max (price - cost[f] - tax * carbon[f]) * q",
    )
    definitions = (
        definition("Q", "sum(g in firm: g.q)"),
        definition("price", "50 * (demand / Q)^(1 / elasticity)"),
        definition("emissions", "sum(g in firm: carbon[g] * g.q)"),
        definition("tax_revenue", "tax * emissions"),
        definition("consumer_surplus", _SURPLUS),
    )
    return FormulaGame(
        numbers={"tax": 10, "elasticity": 1.5, "demand": 100, "reference_price": 500},
        tables=(table("Firms", "firm", "cost carbon", rows),),
        players=(firm,),
        definitions=definitions,
    )


@nonlinear_template("Logit prices")
def logit_prices(
    firms: Annotated[int, size("Firms", "How many firms compete, each with one product.", 50)] = 3, seed: Seed = 0
) -> FormulaGame:
    """Firms set prices, and buyers choose by the logit model. A larger market share brings a larger mark-up."""
    rng = random.Random(seed)
    rows = [(name, rng.randint(30, 50) / 10, rng.randint(10, 20) / 10) for name in numbered("Firm", firms)]
    firm = FormulaPlayer(
        name="Firm",
        over="f in firm",
        variables=(FormulaVariable(name="price", lower="cost[f]", upper="highest_price"),),
        objective="max buyers * (price - cost[f]) * share[f]",
    )
    definitions = (
        definition("appeal", "exp(quality[g] - sensitivity * g.price)", "g in firm"),
        definition("share", "appeal[g] / (1 + sum(h in firm: appeal[h]))", "g in firm"),
        definition("mean_price", "sum(g in firm: appeal[g] * g.price) / sum(g in firm: appeal[g])"),
        definition("consumer_surplus", "buyers * log(1 + sum(g in firm: appeal[g])) / sensitivity"),
    )
    return FormulaGame(
        numbers={"sensitivity": 1, "buyers": 100, "highest_price": 20},
        tables=(table("Firms", "firm", "quality cost", rows),),
        players=(firm,),
        definitions=definitions,
    )


@nonlinear_template("Contest")
def contest(
    contestants: Annotated[int, size("Contestants", "How many compete for the prize.", 200, least=2)] = 3,
    seed: Seed = 0,
) -> FormulaGame:
    """The chance of a prize is one's share of all effort. Rivalry burns much of its worth, and the weak stay out."""
    rng = random.Random(seed)
    rows = [(name, rng.randint(60, 140) / 100) for name in numbered("Contestant", contestants)]
    contestant = FormulaPlayer(
        name="Contestant",
        over="i in contestant",
        variables=(variable("effort"),),
        objective="max prize * keenness[i] * chance[i] - effort",
    )
    definitions = (
        definition("total_effort", "sum(j in contestant: j.effort)"),
        definition("chance", "(j.effort + luck) / sum(k in contestant: k.effort + luck)", "j in contestant"),
        definition("share_burnt", "total_effort / sum(j in contestant: prize * keenness[j] * chance[j])"),
    )
    return FormulaGame(
        numbers={"prize": 100, "luck": 0},
        tables=(table("Contestants", "contestant", "keenness", rows),),
        players=(contestant,),
        definitions=definitions,
    )


@nonlinear_template("Public good")
def public_good(
    households: Annotated[int, size("Households", "How many households can give.", 200)] = 4, seed: Seed = 0
) -> FormulaGame:
    """Households give to a good that all enjoy. The poorer ones ride free, and a tax for it crowds out gifts."""
    rng = random.Random(seed)
    rows = [(name, 5 * rng.randint(12, 24), rng.randint(8, 12) / 10) for name in numbered("Household", households)]
    household = FormulaPlayer(
        name="Household",
        over="h in household",
        variables=(variable("gift", upper="(1 - tax_rate) * income[h]"),),
        objective="max log((1 - tax_rate) * income[h] - gift) + taste[h] * log(provision)",
    )
    definitions = (
        definition("gifts", "sum(g in household: g.gift)"),
        definition("provision", "gifts + grant + tax_rate * sum(g in household: income[g])"),
    )
    return FormulaGame(
        numbers={"tax_rate": 0, "grant": 0},
        tables=(table("Households", "household", "income taste", rows),),
        players=(household,),
        definitions=definitions,
    )

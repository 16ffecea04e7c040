"""The energy-trade model as a Nash game among Stackelberg players."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from zero_engine.games import (
    Constraint,
    EnergyGame,
    Follower,
    FollowerObjective,
    Leader,
    Link,
    Market,
    Objective,
    Producer,
    Product,
    StackelbergGame,
    Term,
    Variable,
)
from zero_engine.mathopt.arrays import Vector


def _import_name(origin: str) -> str:
    return f"import from {origin}"


class Layout:
    """The variables of one country.

    As a leader it has the taxes, the export, the imports along its links, the revenue terms, and then its followers'
    outputs. A result shows the outputs, the taxes, the export and an import from every country.
    """

    def __init__(self, game: EnergyGame, index: int) -> None:
        self.country = country = game.countries[index]
        producers = country.producers
        self.outputs = [f"output of {producer.name}" for producer in producers]
        separate = country.tax_scheme == "per-producer"
        self.taxes = [f"tax on {producer.name}" for producer in producers] if separate else ["tax"]
        self.imports = [_import_name(other.name) for other in game.countries]
        self.revenues = [f"revenue from {producer.name}" for producer in producers] if country.tax_revenue else []
        self.tax_of = list(range(len(producers))) if separate else [0] * len(producers)
        self.weights = [p.emission_cost if country.tax_scheme == "carbon" else 1.0 for p in producers]
        self.caps = [producer.tax_cap for producer in producers[: len(self.taxes)]] or [0.0] * len(self.taxes)
        self.names = (*self.outputs, *self.taxes, "export", *self.imports)
        order = (*self.taxes, "export", *self.imports, *self.revenues, *self.outputs)
        self._position = {name: position for position, name in enumerate(order)}
        self.shown = np.array([self._position[name] for name in self.names], dtype=np.intp)

    def highest_tax(self, tax: int) -> float:
        """The cap or, without one, the least rate at which every producer that pays the tax would stop."""
        if (cap := self.caps[tax]) is not None:
            return cap
        payers = zip(self.country.producers, self.tax_of, self.weights, strict=True)
        rates = [(self.country.demand_intercept - p.linear_cost) / w for p, k, w in payers if k == tax and w > 0]
        return max([0.0, *rates])

    def revenue_bounds(self, producer: int) -> dict[str, float]:
        """The McCormick bounds: revenue is at most each of these variables times its factor."""
        tax, weight = self.tax_of[producer], self.weights[producer]
        capacity = self.country.producers[producer].capacity
        return {self.taxes[tax]: weight * capacity, self.outputs[producer]: weight * self.highest_tax(tax)}

    def complete(self, shown: Vector) -> Vector:
        """The leader's whole strategy, with the largest revenue terms that the shown values allow."""
        x = np.zeros(len(self._position))
        x[self.shown] = shown
        for producer, revenue in enumerate(self.revenues):
            bounds = self.revenue_bounds(producer).items()
            x[self._position[revenue]] = min(factor * x[self._position[name]] for name, factor in bounds)
        return x


@lru_cache(maxsize=1024)
def _variable(name: str, upper: float) -> Variable:
    """Every country has the same imports, and a variable is immutable."""
    return Variable(name=name, upper=upper)


def _follower(layout: Layout, index: int, producer: Producer, consumption: dict[str, float]) -> Follower:
    country, output = layout.country, layout.outputs[index]
    products = [Product(output, name, country.demand_slope * sign) for name, sign in consumption.items()]
    products.append(Product(output, output, producer.quadratic_cost / 2))
    products.append(Product(output, layout.taxes[layout.tax_of[index]], layout.weights[index]))
    objective = FollowerObjective(linear={output: producer.linear_cost - country.demand_intercept})
    # The products hold the country's own numbers. Validating them again would take longer than solving a large game.
    objective = objective.model_copy(update={"products": tuple(each for each in products if each.coefficient)})
    return Follower(
        name=producer.name, variables=(Variable(name=output, upper=producer.capacity),), objective=objective
    )


def country_as_leader(game: EnergyGame, index: int, links: Sequence[Link] | None = None) -> Leader:
    """The government as a leader, with its producers as followers. Export prices come from the markets.

    Giving the country's own `links` spares a search of them all.
    """
    links = game.links if links is None else links
    layout, country = Layout(game, index), game.countries[index]
    transport = {_import_name(link.origin): link.cost for link in links if link.destination == country.name}
    exports = any(link.origin == country.name for link in links)
    uppers = {tax: math.inf if cap is None else cap for tax, cap in zip(layout.taxes, layout.caps, strict=True)}
    uppers["export"] = math.inf if exports else 0.0
    uppers |= {name: math.inf if name in transport else 0.0 for name in layout.imports}
    uppers |= dict.fromkeys(layout.revenues, math.inf)
    net_import = dict.fromkeys(transport, 1.0) | {"export": -1.0}
    consumption = dict.fromkeys(layout.outputs, 1.0) | net_import

    constraints = [Constraint(name="consumption", terms=consumption, relation=">=")]
    if country.import_limit is not None:
        constraints.append(Constraint(name="import limit", terms=net_import, rhs=country.import_limit))
    if country.export_limit is not None:
        constraints.append(Constraint(name="export limit", terms=net_import, relation=">=", rhs=-country.export_limit))
    if country.price_limit is not None:
        terms = {name: -country.demand_slope * sign for name, sign in consumption.items()}
        room = country.price_limit - country.demand_intercept
        constraints.append(Constraint(name="price limit", terms=terms, rhs=room))
    for producer, revenue in enumerate(layout.revenues):
        for side, (name, factor) in zip(("tax", "output"), layout.revenue_bounds(producer).items(), strict=True):
            constraints.append(Constraint(name=f"{side} bound on {revenue}", terms={revenue: 1.0, name: -factor}))

    emissions = {name: p.emission_cost for name, p in zip(layout.outputs, country.producers, strict=True)}
    return Leader(
        name=country.name,
        variables=tuple(_variable(name, upper) for name, upper in uppers.items()),
        constraints=tuple(constraints),
        objective=Objective(linear=emissions | transport | dict.fromkeys(layout.revenues, -1.0)),
        followers=tuple(_follower(layout, k, producer, consumption) for k, producer in enumerate(country.producers)),
    )


def to_stackelberg(game: EnergyGame) -> StackelbergGame:
    """The general game that an energy-trade game stands for, with one export market for each country."""
    terms = {country.name: [Term(country.name, "export", 1.0)] for country in game.countries}
    links: dict[str, list[Link]] = {country.name: [] for country in game.countries}
    for link in game.links:
        links[link.origin].append(link)
        links[link.destination].append(link)
        terms[link.origin].append(Term(link.destination, _import_name(link.origin), -1.0))
    markets = [Market(name=name, terms=tuple(supply)) for name, supply in terms.items()]
    leaders = tuple(country_as_leader(game, index, own) for index, own in enumerate(links.values()))
    return StackelbergGame(name=game.name, description=game.description, players=leaders, markets=tuple(markets))

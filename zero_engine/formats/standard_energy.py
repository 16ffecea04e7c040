"""ZERO's energy-trade instance: one JSON file."""

from __future__ import annotations

from typing import Any

from zero_engine.errors import GameError
from zero_engine.formats import limits
from zero_engine.formats.documents import Node, json_text
from zero_engine.formats.extra_key import EXTRA_KEY, extra_fields, read_extra
from zero_engine.games import Country, EnergyGame
from zero_engine.games.base import INFINITE

ROOT_KEY = "Countries"

_SCHEMES = ("per-producer", "single", "carbon")
_DEMAND = {"demand_intercept": "Alpha", "demand_slope": "Beta"}
_LIMITS = {"import_limit": "ImportLimit", "export_limit": "ExportLimit", "price_limit": "PriceLimit"}
_PRODUCERS = {
    "name": "Names",
    "capacity": "Capacities",
    "linear_cost": "LinearCosts",
    "quadratic_cost": "QuadraticCosts",
    "emission_cost": "EmissionCosts",
    "tax_cap": "TaxCaps",
}


def read_energy(document: Node, notices: list[str]) -> EnergyGame:
    """The game in a standard energy document."""
    nodes = document[ROOT_KEY].items()
    if len(nodes) > limits.MAX_PLAYERS:
        document[ROOT_KEY].fail(f"has more countries than the limit of {limits.MAX_PLAYERS:,}")
    document.check_count("nCountries", len(nodes), "the list Countries has", limits.MAX_PLAYERS)
    countries = [_country(node, notices) for node in nodes]
    names = [country["name"] for country in countries]
    links = [link for origin, node in enumerate(nodes) for link in _links(node, origin, names, notices)]
    try:
        game = EnergyGame(**read_extra(document)[0], countries=countries, links=links)  # type: ignore[arg-type]
    except GameError as error:
        Node(None, document.path, f"{error.where} ({_key(error)})" if _key(error) else error.where).fail(error.cause)
    notices.extend(filter(None, map(_caps_notice, game.countries)))
    return game


def _key(error: GameError) -> str:
    """The file's own word for the field that an error is about."""
    field = str(error.place[-1]) if error.place else ""
    if "producers" in error.place:
        return _PRODUCERS.get(field, "")
    return {"name": "Name", "cost": "TransportationCosts", **_DEMAND, **_LIMITS}.get(field, "")


def _limit(node: Node | None) -> float | None:
    value = -1.0 if node is None or node.value is None else node.number()
    return value if 0 <= value < INFINITE else None


def _country(node: Node, notices: list[str]) -> dict[str, Any]:
    leader, followers = node["LeaderParam"], node["Followers"]
    columns = {field: followers[key].items() for field, key in _PRODUCERS.items()}
    size = len(columns["name"])
    for field, key in _PRODUCERS.items():
        if len(columns[field]) != size:
            followers[key].fail(f"has {len(columns[field])} entries, but Names has {size}")
    node.check_count("nFollowers", size, "the lists of Followers have")
    producers = [
        {
            field: cell.text() if field == "name" else _limit(cell) if field == "tax_cap" else cell.finite()
            for field, cell in zip(columns, cells, strict=True)
        }
        for cells in zip(*columns.values(), strict=True)
    ]
    scheme, revenue = leader.get("TaxationType"), leader.get("TaxRevenue")
    if scheme is not None and scheme.number() not in (0, 1, 2):
        scheme.fail(f"must be 0 (a tax for each producer), 1 (one tax) or 2 (a carbon tax), not {scheme.number():g}")
    # A misspelt or misplaced optional key would otherwise change the game unseen.
    known_beside = ("nFollowers", "Name", "DemandParam", "TransportationCosts", "LeaderParam", "Followers")
    for rest in (leader.without(*_LIMITS.values(), "TaxationType", "TaxRevenue"), node.without(*known_beside)):
        notices.extend(f"The key {entry.where} is not known and was ignored." for entry in rest.entries().values())
    return {
        "name": node["Name"].text().strip(),
        **{field: node["DemandParam"][key].finite() for field, key in _DEMAND.items()},
        **{field: _limit(leader.get(key) if key in leader else leader[key]) for field, key in _LIMITS.items()},
        "tax_scheme": _SCHEMES[scheme.count() if scheme else 0],
        "tax_revenue": revenue.flag() if revenue else False,
        "producers": producers,
    }


def _links(country: Node, origin: int, names: list[str], notices: list[str]) -> list[dict[str, Any]]:
    costs = country["TransportationCosts"].items()
    if len(costs) != len(names):
        country["TransportationCosts"].fail(f"has {len(costs)} entries, but there are {len(names)} countries")
    links = []
    for destination, node in enumerate(costs):
        cost = node.finite()
        if cost and destination == origin:
            notices.append(f"The transport cost from '{names[origin]}' to itself is not 0, and was ignored.")
        elif cost < 0:
            node.fail(f"must be positive, or 0 for no link, not {cost:g}")
        elif cost:
            links.append({"origin": names[origin], "destination": names[destination], "cost": cost})
    return links


def _caps_notice(country: Country) -> str:
    if country.tax_scheme == "per-producer" or len({producer.tax_cap for producer in country.producers}) < 2:
        return ""
    cap = country.producers[0].tax_cap
    first = "no limit" if cap is None else f"{cap:g}"
    return f"'{country.name}' has one tax, but its producers' caps differ. The first one counts: {first}."


def energy_text(game: EnergyGame) -> str:
    """The game as a standard energy file."""
    costs = {(link.origin, link.destination): link.cost for link in game.links}

    def written(item: object, field: str) -> Any:
        value = getattr(item, field)
        return -1.0 if value is None else value

    countries = [
        {
            "nFollowers": len(country.producers),
            "Name": country.name,
            "DemandParam": {key: written(country, field) for field, key in _DEMAND.items()},
            "TransportationCosts": [costs.get((country.name, other.name), 0.0) for other in game.countries],
            "LeaderParam": {
                **{key: written(country, field) for field, key in _LIMITS.items()},
                "TaxRevenue": country.tax_revenue,
                "TaxationType": _SCHEMES.index(country.tax_scheme),
            },
            "Followers": {
                key: [written(producer, field) for producer in country.producers] for field, key in _PRODUCERS.items()
            },
        }
        for country in game.countries
    ]
    return json_text({"nCountries": len(countries), ROOT_KEY: countries, EXTRA_KEY: extra_fields(game)})

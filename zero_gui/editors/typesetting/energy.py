"""The problems of governments and their producers."""

from __future__ import annotations

from collections.abc import Iterator

from zero_engine import Country, EnergyGame
from zero_gui.editors.typesetting.markup import MOST_PARTS, THIN, Brief, block, few, heading_of, muted, short


def _indexed(letter: str, name: str) -> str:
    return f"<i>{letter}</i><sub>{short(name)}</sub>"


def _tax(country: Country, position: int) -> tuple[float, str]:
    """The tax that a producer pays for each unit, as a weight and a rate."""
    producer = country.producers[position]
    rate = _indexed("t", producer.name) if country.tax_scheme == "per-producer" else "<i>t</i>"
    return producer.emission_cost if country.tax_scheme == "carbon" else 1.0, rate


def _tax_range(setter: Brief, country: Country, position: int) -> str:
    _, rate = _tax(country, position)
    cap = country.producers[position].tax_cap
    return f"{rate} ≥ 0" if cap is None else f"0 ≤ {rate} ≤ {setter.number(cap)}"


def government(game: EnergyGame, index: int) -> str:
    """The government's problem."""
    setter = Brief(game)
    country, links = game.countries[index], game.links
    count, incoming = len(country.producers), [link for link in links if link.destination == country.name]
    exports = [(-1.0, "<i>e</i>")] if any(link.origin == country.name for link in links) else []
    imports = [(1.0, _indexed("m", link.origin)) for link in incoming]
    bought = [
        (1.0, f"({setter.number(link.cost)}&nbsp;+&nbsp;{setter.price(link.origin)}){THIN}{symbol}")
        for link, (_, symbol) in zip(incoming, imports, strict=True)
    ]
    earned = [(-1.0, f"{setter.price(country.name)}{THIN}<i>e</i>")] if exports else []
    earned += [(-1.0, "<i>R</i>")] if country.tax_revenue else []
    harm = ((each.emission_cost, _indexed("q", each.name)) for each in country.producers)
    outputs = ((1.0, _indexed("q", each.name)) for each in country.producers)
    net_import = setter.sum((imports, len(imports)), (exports, len(exports)))
    price = setter.sum(([(country.demand_intercept, ""), (-country.demand_slope, "<i>Q</i>")], 2))
    limit = "" if country.price_limit is None else f" ≤&nbsp;{setter.number(country.price_limit)}"
    lines = [
        f"<i>Q</i> = {setter.sum((outputs, count), (imports, len(imports)), (exports, len(exports)))} ≥&nbsp;0",
        f"<i>p</i> = {price}{limit}",
    ]
    if country.import_limit is not None and imports:
        lines.append(f"{net_import} ≤&nbsp;{setter.number(country.import_limit)}")
    if country.export_limit is not None and exports:
        lines.append(f"{net_import} ≥&nbsp;{setter.number(-country.export_limit)}")
    taxed = country.producers if country.tax_scheme == "per-producer" else country.producers[:1]
    caps = (_tax_range(setter, country, position) for position in range(len(taxed)))
    lines += few(caps, len(taxed), "taxes")
    total = setter.sum((harm, count), (bought, len(bought)), (earned, len(earned)))
    return block(heading_of(country.name, index, "taxes and trades"), "minimise", total, lines)


def _producer(setter: Brief, country: Country, position: int, index: int) -> str:
    producer = country.producers[position]
    output, (weight, rate) = _indexed("q", producer.name), _tax(country, position)
    terms = [
        (1.0, f"<i>p</i>{THIN}{output}"),
        (-producer.linear_cost, output),
        (-producer.quadratic_cost / 2, f"{output}<sup>2</sup>"),
        (-weight, f"{rate}{THIN}{output}"),
    ]
    bounds = [f"0 ≤ {output} ≤ {setter.number(producer.capacity)}"]
    return block(heading_of(producer.name, index, "produces"), "maximise", setter.sum((terms, len(terms))), bounds)


def country_blocks(game: EnergyGame, index: int) -> Iterator[str]:
    """The problems of a country's government and producers."""
    country = game.countries[index]
    count = len(country.producers)
    yield government(game, index)
    yield from few((_producer(Brief(game), country, k, index) for k in range(count)), count, "producers", MOST_PARTS)
    legend = (
        "<i>q</i> output, <i>t</i> tax, <i>m</i> import, <i>e</i> export, <i>Q</i> consumption, "
        "<i>p</i> domestic price, <i>π</i> export price"
    )
    legend += ", <i>R</i> a relaxation of the tax revenue" * country.tax_revenue
    yield f"<p><small>{muted(legend)}</small></p>"

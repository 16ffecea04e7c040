"""The templates and the examples, by topic."""

from __future__ import annotations

import unicodedata
from pathlib import Path
from typing import NamedTuple

from zero_engine.examples import list_examples
from zero_engine.templates import TEMPLATES

TOPICS = {
    "Packing, location and production": (
        "template-knapsack",
        "template-facility-location",
        "template-lot-sizing",
        "example-knapsack_two_items",
        "example-food_trucks",
        "example-two_workshops",
        "example-lot_sizing",
    ),
    "Competing firms": (
        "template-cournot",
        "template-logit-prices",
        "example-cournot_duopoly",
        "example-cournot_with_entry",
    ),
    "Energy and climate": (
        "template-carbon-tax",
        "template-unit-commitment",
        "template-energy-trade",
        "example-power_market",
        "example-energy_two_countries",
        "example-energy_mixed",
        "example-energy_three_taxes",
    ),
    "Roads and networks": (
        "template-wardrop-traffic",
        "template-toll-setting",
        "example-braess_paradox",
        "example-delivery_routes",
        "example-toll_roads",
    ),
    "Markets and trade": ("template-spatial-prices", "template-exchange-economy", "example-bread_for_cheese"),
    "Commons and public policy": (
        "template-shared-resource",
        "template-public-good",
        "template-bilevel",
        "example-shared_well",
        "example-common_fishery",
        "example-bilevel_program",
    ),
    "Conflict and chance": (
        "template-payoff-matrix",
        "template-critical-node",
        "template-contest",
        "example-rock_paper_scissors",
        "example-hide_and_seek",
        "example-inspector_and_smuggler",
    ),
}
"""The keys of each topic's games, in order. The picture of a game is assets/gallery/KEY.svg."""

NO_TOPIC = "More games"


def _plain(text: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))


class Listing(NamedTuple):
    """A game of the gallery. Its `source` is a template's name, or an example's path."""

    key: str
    topic: str
    title: str
    description: str
    source: str | Path

    @property
    def sort(self) -> str:
        """Whether it is a template or an example."""
        return "Example" if isinstance(self.source, Path) else "Template"

    def matches(self, search: str) -> bool:
        """Whether each word is somewhere in its texts, whatever the case, the accents or the plural."""
        text = _plain(f"{self.key} {self.topic} {self.title} {self.description}")
        return all(word.removesuffix("s") in text for word in _plain(search).split())


def listings() -> list[Listing]:
    """All templates and examples, in the order of `TOPICS`."""
    games = {}
    for name, template in TEMPLATES.items():
        games[f"template-{name}"] = Listing("", NO_TOPIC, template.title, template.description, name)
    for each in list_examples(formulas=True):
        games[f"example-{each.path.stem}"] = Listing("", NO_TOPIC, each.title, each.description, each.path)
    placed = [
        games.pop(key)._replace(key=key, topic=topic) for topic, keys in TOPICS.items() for key in keys if key in games
    ]
    return placed + [game._replace(key=key) for key, game in games.items()]

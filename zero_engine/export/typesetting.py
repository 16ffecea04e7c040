"""The objectives, rows and ranges of a game of single numbers as mathematics, in rich text or in LaTeX."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter
from typing import Any

from zero_engine.exact import as_fraction
from zero_engine.formulas.markup import MARKUPS, MarkupName
from zero_engine.games import AnyGame, Constraint, Follower, Leader, Market, Player, SharedConstraint, Variable
from zero_engine.games.terms import Factors, Part, monomials_by_field

Terms = tuple[Iterable[tuple[float, str]], int]
"""Coefficients with the symbols that they multiply, and how many there are."""

_INDEXED_NAME = {"html": re.compile(r"([^\W\d_]+)_?(\d+(?:_\d+)*)"), "latex": re.compile("([A-Za-z])([0-9]+)")}
"""A stem and its index. LaTeX is read without the tables beside it, so there ``x_1`` must not look like ``x1``."""


class Typesetter:
    """Writes everything out. A shorter or coloured view overrides `label`, `number`, `of_player` and `listed`."""

    def __init__(self, game: AnyGame, markup: MarkupName = "html") -> None:
        self.game = game
        self._markup = MARKUPS[markup]
        self._symbols = self._markup.symbols
        self._indexed = _INDEXED_NAME[markup]
        # A large game repeats the same few names and numbers.
        self._variable = cache(self._indexed_name)
        self._text = cache(lambda name: self._markup.text(self.label(name)))
        self._size = cache(self.number)

    def label(self, name: str) -> str:
        """The plain text that stands for one of the user's names."""
        return name

    def number(self, value: float) -> str:
        """A number as it was typed."""
        typed = value if math.isinf(value) else float(as_fraction(value))
        text = self._markup.number(abs(typed))
        if fraction := re.fullmatch(r"(\d+)/(\d+)", text):
            text = self._markup.fraction(*fraction.groups()) or text
        return self._symbols["negative"] + text if value < 0 else text

    def of_player(self, symbol: str, player: str) -> str:
        """The symbol of a variable that belongs to another player."""
        return symbol

    def listed(self, items: Iterable[Any], count: int, write: Callable[[Any], str], noun: str) -> list[str]:
        """The `count` items, each written. `noun` is "terms", "variables" or "ranges"."""
        return [write(item) for item in items]

    def sum(self, *groups: Terms) -> str:
        """The terms added up, without those whose coefficient is 0."""
        text = "".join(term for terms, count in groups for term in self.listed(terms, count, self._signed, "terms"))
        if text.startswith(self._symbols["-"]):
            return self._symbols["first minus"] + text.removeprefix(self._symbols["-"])
        return text.removeprefix(self._symbols["+"]) or "0"

    def objective(self, player: Player | Leader, follower: Follower | None = None) -> str:
        """The objective of a player, with what it earns in markets, or that of one of its followers."""
        objective = (follower or player).objective
        groups = self._terms(objective.model_copy(update={"constant": 0.0}), player.name)
        earning = 1 if objective.sense == "max" else -1
        trades = [
            (earning * coefficient, self.price(market.name) + self._symbols["between letters"] + self._variable(name))
            for market in (() if follower else getattr(self.game, "markets", ()))
            for owner, name, coefficient in market.terms
            if owner == player.name
        ]
        return self.sum(*groups, (trades, len(trades)), ([(objective.constant, "")], 1))

    def row(self, row: Constraint | SharedConstraint | Market, owner: str = "") -> str:
        """A constraint, or how a market clears. The variables of the player `owner` are not marked as its own."""
        side = row.demand if isinstance(row, Market) else row.rhs
        return self.sum(*self._terms(row, owner)) + self._symbols[row.relation] + self.number(side)

    def ranges(self, variables: Sequence[Variable]) -> list[str]:
        """A line for each group of variables that have the same kind and bounds."""
        groups: dict[tuple[str, float, float], list[str]] = {}
        for key, alike in groupby(variables, attrgetter("kind", "lower", "upper")):
            groups.setdefault(key, []).extend(map(attrgetter("name"), alike))
        return self.listed(groups, len(groups), lambda key: self._range(groups[key], *key), "ranges")

    def price(self, market: str) -> str:
        """The price in the market of this name."""
        return self._markup.scripts(self._markup.name("pi"), self._text(market))

    def _terms(self, part: Part, owner: str) -> list[Terms]:
        return [
            (((coefficient, self._product(owner, factors)) for coefficient, factors in terms), count)
            for terms, count in monomials_by_field(part, owner)
        ]

    def _signed(self, term: tuple[float, str]) -> str:
        coefficient, symbol = term
        if not coefficient:
            return ""
        size = "" if symbol and abs(coefficient) == 1 else self._size(abs(coefficient))
        return self._symbols["-" if coefficient < 0 else "+"] + self._symbols["next to"].join(
            filter(None, (size, symbol))
        )

    def _indexed_name(self, name: str) -> str:
        """The digits that end a name are set as a subscript."""
        match = self._indexed.fullmatch(name)
        stem, index = match.groups() if match else (name, "")
        return self._markup.scripts(self._markup.name(self.label(stem)), index.replace("_", ","))

    def _factor(self, owner: str, player: str, name: str) -> str:
        if player == owner:
            return self._variable(name)
        return self.of_player(self._markup.scripts(self._variable(name), above=self._text(player)), player)

    def _product(self, owner: str, factors: Factors) -> str:
        symbols = [self._factor(owner, *factor) for factor in factors]
        if len(factors) == 1:
            return symbols[0]
        if factors[0] == factors[1]:
            base = symbols[0] if factors[0][0] == owner else self._markup.enclosed(symbols[0])
            return base + self._symbols["squared"]
        # Names that are words would run together without a dot.
        letters = all(len(name.rstrip("0123456789_")) == 1 for _, name in factors)
        return self._symbols["between letters" if letters else "times"].join(symbols)

    def _range(self, names: list[str], kind: str, lower: float, upper: float) -> str:
        symbols = self._symbols
        text = symbols["in a list"].join(self.listed(names, len(names), self._variable, "variables"))
        if lower == upper:
            return text + symbols["="] + self.number(lower)
        if kind == "binary":
            return text + symbols["in"] + self._markup.enclosed("0, 1", "{")
        if math.isfinite(upper):
            text += symbols["<="] + self.number(upper)
            text = self.number(lower) + symbols["<="] + text if math.isfinite(lower) else text
        elif math.isfinite(lower):
            text += symbols[">="] + self.number(lower)
        else:
            text += symbols["space"] + self._markup.text("free")
        return text if kind == "continuous" else text + symbols[","] + self._markup.text("integer")

"""Gambit's strategic-form file, ``.nfg``, in its payoff form and its outcome form.

Both list the cells with the first player's strategy varying fastest. The payoff form gives each cell's payoffs. The
outcome form lists outcomes, and then each cell's outcome by number, with 0 for no payoff.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from zero_engine.building import PayoffTable
from zero_engine.errors import FileError
from zero_engine.formats import limits
from zero_engine.formats.text import blaming, to_count, to_number
from zero_engine.games import IntegerGame
from zero_engine.games.base import INFINITE

_START = re.compile(r"\s*+[NE]FG\s++\d", re.IGNORECASE)
_TOKEN = re.compile(r'"(?:\\.|[^"\\])*+"?|“[^”]*+”|[{}]|[^\s{}",]++', re.DOTALL)
_ESCAPE = re.compile(r'\\(?P<mark>["\\])|<U\+(?P<code>(?:[0-9A-F]|10)?[0-9A-F]{4})>')
"""Gambit writes a backslash before a quote or a backslash. Zero's export writes what Gambit cannot read by its code."""


def is_gambit(text: str) -> bool:
    """Whether the text begins as one of Gambit's files does."""
    return bool(_START.match(text))


def _unescaped(escape: re.Match[str]) -> str:
    character = escape["mark"] or chr(int(escape["code"], 16))
    return character if character.isprintable() else escape[0]


class _Tokens:
    def __init__(self, text: str, path: Path) -> None:
        self._text, self._path = text, path
        self._matches = _TOKEN.finditer(text)
        self._position = 0
        self._next = next(self._matches, None)

    def fail(self, cause: str) -> NoReturn:
        line = self._text.count("\n", 0, self._position) + 1
        raise FileError(self._path, cause, f"line {line}")

    def peek(self) -> str:
        return "" if self._next is None else self._next[0]

    def take(self, what: str) -> str:
        if self._next is None:
            self.fail(f"{what} is missing, so the file may be cut short")
        token, self._position = self._next[0], self._next.start()
        self._next = next(self._matches, None)
        return token

    def expect(self, mark: str) -> None:
        if (token := self.take(f"a {mark}")) != mark:
            self.fail(f"a {mark} must come here, not '{token:.20}'")

    def at_text(self) -> bool:
        return self.peek().startswith(('"', "“"))

    def text(self, what: str) -> str:
        is_text = self.at_text()
        token = self.take(what)
        if not is_text:
            self.fail(f"{what} must be in double quotes, but '{token:.20}' is not")
        return _ESCAPE.sub(_unescaped, token[1:-1])

    def texts(self, what: str) -> list[str]:
        self.expect("{")
        texts = []
        while self.peek() != "}":
            texts.append(self.text(what))
        self.expect("}")
        return texts

    def payoffs(self, until: str) -> list[float]:
        """The numbers up to a mark. A comma only separates them."""
        values: list[float] = []
        while self.peek() != until:
            values.append(self._number(self.take("a payoff")))
        return values

    def _number(self, word: str) -> float:
        value = to_number(word, self.fail)
        return value if abs(value) < INFINITE else self.fail(f"a payoff must be below 1e20 in size, not {value:g}")

    def count(self, what: str, limit: int) -> int:
        def fail(cause: str) -> NoReturn:
            self.fail(f"{what}: {cause}")

        return to_count(to_number(self.take(what), fail), limit, fail)


def read_gambit(text: str, path: Path) -> IntegerGame:
    """The game of two players who maximise."""
    tokens = _Tokens(text.replace("\ufeff", " ").replace("\u200b", " "), path)
    if tokens.take("NFG").upper() != "NFG":
        tokens.fail("this is a game tree, which Zero cannot hold: in Gambit, export its strategic form as an .nfg file")
    if tokens.take("the version") != "1" or tokens.take("the letter R").upper() not in ("R", "D"):
        tokens.fail("the file must begin with NFG 1 R")
    title = tokens.text("the title")
    players = tokens.texts("a player's name")
    if len(players) != 2:
        cause = f"this is a table for {len(players)} player{'s' * (len(players) != 1)}, but Zero opens tables for two"
        tokens.fail(f"{cause}. State the game with a binary variable for each choice, if its payoffs add up by pairs")
    sizes, labels = _strategies(tokens)
    description = tokens.text("the comment") if tokens.at_text() else ""
    cells = math.prod(sizes)
    payoffs = _by_outcome(tokens, cells) if tokens.peek() == "{" else tokens.payoffs("")
    if len(payoffs) != 2 * cells:
        hint = ", so the file may be cut short" if len(payoffs) < 2 * cells else ": correct the numbers of strategies"
        tokens.fail(f"a {sizes[0]} × {sizes[1]} game needs {2 * cells} payoffs, but there are {len(payoffs)}{hint}")
    first, second = ([own[row :: sizes[0]] for row in range(sizes[0])] for own in (payoffs[::2], payoffs[1::2]))
    with blaming(path):
        table = PayoffTable(first, second, *labels, _names(players, "Player "))
        return table.to_game(" ".join(title.split()), description)


def _strategies(tokens: _Tokens) -> tuple[list[int], tuple[list[str], list[str]]]:
    """Each player's number of strategies, and their names if the file has them."""
    tokens.expect("{")
    labels: tuple[list[str], list[str]] = ([], [])
    if tokens.peek() == "{":
        labels = _names(tokens.texts("a strategy's name"), "r"), _names(tokens.texts("a strategy's name"), "c")
        sizes = list(map(len, labels))
    else:
        sizes = [tokens.count("a number of strategies", limits.MAX_DIMENSION) for _ in range(2)]
    tokens.expect("}")
    if not all(sizes):
        tokens.fail("each player needs at least one strategy")
    if 2 * math.prod(sizes) > limits.MAX_CELLS:
        tokens.fail(f"the game has more payoffs than the limit of {limits.MAX_CELLS:,}")
    return sizes, labels


def _by_outcome(tokens: _Tokens, cells: int) -> list[float]:
    outcomes = [[0.0, 0.0]]
    tokens.expect("{")
    while tokens.peek() != "}":
        tokens.expect("{")
        if tokens.at_text():
            tokens.text("an outcome's name")
        outcomes.append(tokens.payoffs("}"))
        tokens.expect("}")
        if len(outcomes[-1]) != 2:
            tokens.fail(f"an outcome needs two payoffs with decimal points, but this one has {len(outcomes[-1])}")
    tokens.expect("}")
    payoffs: list[float] = []
    while tokens.peek() and len(payoffs) <= 2 * cells:
        payoffs += outcomes[tokens.count("an outcome's number", len(outcomes) - 1)]
    return payoffs


def _names(labels: Sequence[str], stem: str) -> list[str]:
    """Gambit's labels may be empty or repeat. One that is a number gains the stem, so that algebra can name it."""
    names: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for number, label in enumerate(labels, 1):
        plain = "".join(filter(str.isprintable, " ".join(label.split()))).strip() or str(number)
        name = first = stem + plain if plain.isdigit() else plain
        while name in names:
            copies[first] += 1
            name = f"{first} ({copies[first] + 1})"
        names[name] = None
    return list(names)

"""How the window shows the engine's mathematics: in colour, with long names, numbers, sums and lists cut short."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any

from zero_engine.algebra import format_number
from zero_engine.export import Typesetter
from zero_gui import theme

_MOST_TERMS = 20
_MOST_LINES = 12
_MOST_VARIABLES = 5
_LONGEST_NAME = 30
_LONGEST_NUMBER = 8
MOST_PARTS = 4
THIN = "&#8201;"
_UNBROKEN_THIN = '<span style="font-size: 8pt">&nbsp;</span>'  # Qt breaks lines at the narrow no-break space
_UNBROKEN = re.compile(r"<(?:i|sub|sup)>[^<]*|(?<= )[+−≤≥∈] |\{0, 1\}")
"""Where a line must not break: inside a name, and between an operator and what follows it."""


class Brief(Typesetter):
    """Reads only as many terms as it shows, so that a large game is shown as quickly as a small one."""

    def label(self, name: str) -> str:
        return _shortened(name)

    def number(self, value: float) -> str:
        if math.isinf(value) or len(format_number(abs(value))) <= _LONGEST_NUMBER:
            return super().number(value)
        return ("−" if value < 0 else "") + f"{abs(value):.6g}"

    def of_player(self, symbol: str, player: str) -> str:
        names = [each.name for each in getattr(self.game, "players", ())]
        return coloured(symbol, names.index(player))

    def listed(self, items: Iterable[Any], count: int, write: Callable[[Any], str], noun: str) -> list[str]:
        if noun == "terms" and count > _MOST_TERMS:
            shown = _MOST_TERMS // 2
            return [*map(write, islice(items, shown)), " + … " + muted(f"({count - shown:,}&nbsp;more&nbsp;terms)")]
        if noun == "variables" and count > _MOST_VARIABLES:
            first, second, *_, last = items
            return [write(first), write(second), "…", write(last)]
        return few(map(write, items), count, noun) if noun == "ranges" else list(map(write, items))


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def short(name: str) -> str:
    """A name as HTML, cut short if it is long."""
    return escape(_shortened(name)).replace(" ", "&nbsp;")


def coloured(html: str, player: int) -> str:
    """`html` in a player's colour."""
    return f'<span style="color: {theme.player_colour(player).name()}">{html}</span>'


def muted(html: str) -> str:
    """`html` in grey."""
    return f'<span style="color: {theme.colours().muted.name()}">{html}</span>'


def few(lines: Iterable[str], count: int, noun: str, most: int = _MOST_LINES) -> list[str]:
    """The first of `count` lines, and how many more there are."""
    return [*islice(lines, most), *([muted(f"… and {count - most:,} more {noun}")] if count > most else [])]


def block(heading: str, sense: str, objective: str, conditions: Sequence[str]) -> str:
    """A program under its heading. Without a `sense`, only its conditions."""
    rows = [(sense, objective)] if sense else []
    rows += [("subject&nbsp;to" if sense and not index else "", line) for index, line in enumerate(conditions)]
    cells = "".join(f'<tr><td align="right">{muted(lead)}</td><td>{_unbroken(line)}</td></tr>' for lead, line in rows)
    return f'<p style="margin: 8px 0 2px 0">{heading}</p><table cellpadding="3" cellspacing="0">{cells}</table>'


def _unbroken(html: str) -> str:
    return _UNBROKEN.sub(lambda found: found[0].replace(" ", "&nbsp;"), html).replace(THIN, _UNBROKEN_THIN)


def heading_of(name: str, player: int, words: str = "") -> str:
    """A name in its player's colour."""
    return coloured(f"<b>{short(name)}</b>", player) + (f" {muted(words)}" if words else "")

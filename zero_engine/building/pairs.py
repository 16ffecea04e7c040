"""Reading the cells of a payoff table: one pair, or a block of them with its headings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from zero_engine.algebra import AlgebraError, parse_number
from zero_engine.algebra.errors import AmbiguousNumberError, shown
from zero_engine.errors import GameError
from zero_engine.games.base import INFINITE

Pair = tuple[float, float]

_HOW = "write both players' payoffs, as 4, 3 or as 2,5; 1,5"
_SEPARATORS = (re.compile(";"), re.compile(r",\s|\s,"), re.compile(","))
"""The surest first: beside a semicolon, or a comma with a space, a bare comma is a decimal comma."""
_TAIL_OF_A_NUMBER = re.compile("0[0-9]")


def parse_pair(text: str) -> Pair:
    """Read two payoffs: ``4,4``, ``(4, 4)``, ``4; 4``, ``3,5; 2,5`` or ``1/2, -1/3``.

    Text with more than one reading, such as ``3,5,2`` or ``1,000``, is refused.
    """
    typed = text.strip()
    body = typed[1:-1].strip() if typed[:1] + typed[-1:] in ("()", "[]") else typed
    if not body:
        raise AlgebraError(f"the cell is empty: {_HOW}")
    parts = next((parts for mark in _SEPARATORS if len(parts := mark.split(body)) > 1), [body])
    if len(parts) == 1 or not all(part.strip() for part in parts):
        raise AlgebraError(f"{shown(typed)} is not a pair: {_HOW}")
    if len(parts) > 2:
        raise AlgebraError(f"{shown(typed)} has {len(parts)} parts, but a table is for two players: {_HOW}")
    if body == ",".join(parts) and _TAIL_OF_A_NUMBER.match(parts[1]):
        raise AlgebraError(f"{shown(typed)} looks like one number: {_HOW}")
    return _payoff(parts[0]), _payoff(parts[1])


def _payoff(text: str) -> float:
    try:
        value = parse_number(text)
    except AmbiguousNumberError:
        raise
    except AlgebraError as error:
        raise AlgebraError(f"{error.cause}: {_HOW}") from None
    if not abs(value) < INFINITE:
        raise AlgebraError(f"{shown(text.strip())} is too large: write a payoff below 1e20 in size")
    return value


def _is_pair(text: str) -> bool:
    try:
        parse_pair(text)
    except AlgebraError:
        return False
    return True


def column_letters(number: int) -> str:
    """A column's name in a spreadsheet: 1 is ``A``."""
    letters = ""
    while number:
        number, digit = divmod(number - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


@dataclass(frozen=True)
class Block:
    """The pairs of a block of cells. Names that the block does not give are left empty."""

    pairs: list[list[Pair]]
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    players: tuple[str, ...]


class _Cells:
    """A block without its empty rows and columns, which remembers where each cell came from."""

    def __init__(self, cells: Sequence[Sequence[str]]) -> None:
        self._cells = cells
        self._rows = [index for index, row in enumerate(cells) if any(text.strip() for text in row)]
        self._columns = sorted({index for row in cells for index, text in enumerate(row) if text.strip()})
        self.height = len(self._rows)
        self.width = len(self._columns)

    def text(self, row: int, column: int) -> str:
        if row < 0 or column < 0:
            return ""
        line = self._cells[self._rows[row]]
        return line[self._columns[column]].strip() if self._columns[column] < len(line) else ""

    def error(self, cause: str, row: int, column: int) -> GameError:
        row, column = self._rows[row], self._columns[column]
        return GameError(cause, (row, column), f"cell {column_letters(column + 1)}{row + 1}")

    def pair(self, row: int, column: int) -> Pair:
        try:
            return parse_pair(self.text(row, column))
        except AlgebraError as error:
            raise self.error(error.cause, row, column) from None

    def filled(self, places: Sequence[tuple[int, int]]) -> list[str]:
        """The distinct texts at some places. A merged cell may repeat its text."""
        return list(dict.fromkeys(text for place in places if (text := self.text(*place))))


def read_block(texts: Sequence[Sequence[str]]) -> Block:
    """Find the pairs in a block of cells, and the names along its edges. An error's place is (row, column)."""
    cells = _Cells(texts)
    top, left = _first_pair(cells)
    rows, columns = range(top, cells.height), range(left, cells.width)
    above = [(top - 1, column) for column in columns]
    beside = [(row, left - 1) for row in rows]
    outer_above = cells.filled([(top - 2, column) for column in columns])
    outer_beside = cells.filled([(row, left - 2) for row in rows])
    # Two lines of headings mean that the inner one is really payoffs, none of which could be read.
    if len(outer_above) == len(columns) > 1:
        cells.pair(*above[0])
    if len(outer_beside) == len(rows) > 1:
        cells.pair(*beside[0])
    pairs = [[cells.pair(row, column) for column in columns] for row in rows]
    only_a_title = left == 0 and len(columns) > 1 and len(cells.filled(above)) == 1
    column_names = () if only_a_title else _names(cells, above)
    players = outer_beside + outer_above
    if len(outer_beside) != 1 or len(outer_above) != 1:
        players = [name.strip() for name in re.split(r"\\|/", cells.text(top - 1, left - 1))]
    named = len(players) == len(set(players)) == 2 and all(players) and bool(column_names)
    return Block(pairs, _names(cells, beside), column_names, tuple(players) if named else ())


def _first_pair(cells: _Cells) -> tuple[int, int]:
    """The top left cell of the payoffs."""
    if not cells.height:
        raise GameError(f"the table is empty: in each cell, {_HOW}")
    found = [
        (row, column)
        for row in range(cells.height)
        for column in range(cells.width)
        if _is_pair(cells.text(row, column))
    ]
    if not found:
        cells.pair(cells.height - 1, cells.width - 1)
    top = found[0][0]
    left = min(column for _, column in found)
    # Strategies may be named like pairs, as (2, 1) is in Colonel Blotto. The corner then gives the headings away.
    if cells.height - top < 2 or cells.width - left < 2:
        return top, left
    headed = bool(cells.text(top - 1, cells.width - 1))
    labelled = bool(cells.text(cells.height - 1, left - 1))
    if headed and not labelled and not cells.text(top - 1, left):
        return top, left + 1
    if labelled and not headed and not cells.text(top, left - 1):
        return top + 1, left
    corner = cells.text(top, left)
    if not headed and not labelled and not re.search("[0-9]", corner):
        return top + 1, left + 1
    return top, left


def _names(cells: _Cells, places: Sequence[tuple[int, int]]) -> tuple[str, ...]:
    if not cells.filled(places):
        return ()
    names: dict[str, None] = {}
    for place in places:
        name = " ".join(cells.text(*place).split())
        if not name:
            raise cells.error("this strategy has no name: type one", *place)
        if name in names:
            raise cells.error(f"two strategies are called {shown(name)}: rename one", *place)
        names[name] = None
    return tuple(names)

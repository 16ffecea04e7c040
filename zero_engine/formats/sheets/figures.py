"""One number as a spreadsheet shows it: with a currency or a unit, thousands marks, or an accountant's brackets."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from zero_engine.algebra import parse_number
from zero_engine.algebra.numbers import MINUS_SIGNS
from zero_engine.formats.sheets import units
from zero_engine.formats.sheets.cells import Cell, is_error, is_missing

PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
"""What nearly every cell of a large table holds, which is read without the slower rules."""

_DASHES = str.maketrans(MINUS_SIGNS + "—", "-" * (len(MINUS_SIGNS) + 1), "\u200e\u200f")
_PARTS = re.compile(
    r"(?P<before>\D*?)"
    r"(?P<digits>(?:(?<![^\W\d])[.,])?\d(?:[\d.,'’\s]*\d)?+(?:[eE][-+]?\d+|\s*/\s*\d+)?+)"
    r"(?P<no_cents>[.,]-{0,2}(?!\d))?(?P<percent>\s*%)?(?P<after>\D*(?:(?<=m)[23])?)"
)
_INFINITE = re.compile(r"[-+]?\s*(?:inf(?:inity)?|∞)", re.IGNORECASE)
_SIGN = re.compile(r"[-+()]")
_SIGNS = {("", ""): "", ("+", ""): "", ("-", ""): "-", ("", "-"): "-", ("(", ")"): "-"}
_IN_DOUBT = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}%?")
_FLAGS = {"true": "1", "false": "0"}


class Figure(NamedTuple):
    """A number's `digits`, with their sign and marks, and the `unit` that stood beside them."""

    digits: str
    unit: str = ""

    @property
    def doubtful_mark(self) -> str:
        """The one mark of a number such as ``1,250``, which may set off either decimals or thousands."""
        found = _IN_DOUBT.fullmatch(self.digits)
        return found[1] if found else ""

    @property
    def shown_mark(self) -> str:
        """The decimal mark that these digits prove, if they do."""
        marks = re.findall("[.,]", self.digits)
        if not marks or self.doubtful_mark:
            return ""
        only_thousands = len(marks) > 1 and len(set(marks)) == 1
        return other_mark(marks[0]) if only_thousands else marks[-1]

    def value(self, decimal: str) -> float:
        """The number, where `decimal` settles a doubtful mark. Raises AlgebraError."""
        if mark := self.doubtful_mark:
            return parse_number(self.digits.replace(mark, "." if mark == decimal else ""))
        return float(self.digits) if PLAIN.fullmatch(self.digits) else parse_number(self.digits)


def other_mark(mark: str) -> str:
    """The comma for the point, and the point for the comma."""
    return "," if mark == "." else "."


@lru_cache(maxsize=2**14)
def to_figure(text: str) -> Figure | None:
    """A cell's text taken apart, or None if it is no number. A word after the digits may be an unknown unit."""
    if PLAIN.fullmatch(text):
        return Figure(text)
    text = text.translate(_DASHES)
    if _INFINITE.fullmatch(text) or text.lower() in _FLAGS:
        return Figure(_FLAGS.get(text.lower(), text))
    if text.count("-") == 1 and units.is_money(currency := text.strip("- \u00a0\u202f")):
        return Figure("0", currency)  # as the accounting format writes zero
    if not (parts := _PARTS.fullmatch(text)):
        return None
    sides = parts["before"], parts["after"]
    sign = _SIGNS.get(("".join(_SIGN.findall(sides[0])), "".join(_SIGN.findall(sides[1]))))
    unit = _unit(*(_SIGN.sub("", side) for side in sides))
    if sign is None or unit is None:
        return None
    cents = f"{parts['no_cents'][0]}0" if parts["no_cents"] else ""
    return Figure(sign + parts["digits"] + cents + "%" * bool(parts["percent"]), unit)


def _unit(before: str, after: str) -> str | None:
    first, last = before.strip(), after.strip()
    if first and last:
        return units.joined(first, last)
    if first:  # t1 and L 2 are names
        is_measure = len(first) == 2 or first[0].isupper()
        stands_apart = len(first) > 1 and before[-1].isspace()
        return first if units.is_money(first) or (units.quantity(first) and is_measure and stands_apart) else None
    return last if not last or units.quantity(last) or (after[0].isspace() and units.may_be_unit(last)) else None


def looks_numeric(cell: Cell) -> bool:
    """Whether a cell is meant as a number, even if it cannot be read as one."""
    if not isinstance(cell, str) or PLAIN.fullmatch(cell):
        return True
    figure = to_figure(cell)
    return figure is not None and (not figure.unit or bool(units.quantity(figure.unit)))


def mostly_text(cells: Sequence[Cell]) -> bool:
    """Whether fewer than half of the cells that have a value are numbers."""
    present = [cell for cell in cells if not is_missing(cell) and not is_error(cell)]
    return 2 * sum(map(looks_numeric, present)) < len(present)

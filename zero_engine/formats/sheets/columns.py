"""The numbers of a table, read column by column, since a column shares its decimal mark and its unit."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from zero_engine.algebra import AlgebraError
from zero_engine.algebra.errors import shown
from zero_engine.errors import FileError
from zero_engine.formats.sheets import units
from zero_engine.formats.sheets.cells import Cell, is_missing
from zero_engine.formats.sheets.figures import Figure, other_mark, to_figure
from zero_engine.formats.sheets.sheet import Sheet
from zero_engine.formats.text import number_text

_CHOOSE = "choose the decimal mark"


class DecimalMarkError(FileError):
    """A number such as ``1,250`` has two readings, and a choice of decimal mark would settle it."""


class DecimalGuess(str):
    """The notice that a decimal mark was guessed."""


class Entry(NamedTuple):
    """A cell, or one half of a pair, with its place in the sheet's rows."""

    row: int
    column: int
    cell: Cell


def read_numbers(
    sheet: Sheet, columns: Mapping[str, Sequence[Entry]], notices: list[str], used: Collection[str] | None = None
) -> dict[str, list[float | None]]:
    """The number of each entry, or None where it is empty. Raises FileError.

    A column's decimal mark is the sheet's chosen one, or else the one that its own numbers prove. Failing that it is
    guessed, from its currency and from the other columns, of which only those that the game has `used` count.
    """
    read = {name: _Column(sheet, name, entries) for name, entries in columns.items()}
    elsewhere = _only(mark for name, column in read.items() if used is None or name in used for mark in column.proved)
    return {name: column.numbers(elsewhere, notices) for name, column in read.items()}


def _only(marks: Iterable[str]) -> str:
    found = set(marks)
    return found.pop() if len(found) == 1 else ""


class _Column:
    def __init__(self, sheet: Sheet, name: str, entries: Sequence[Entry]) -> None:
        self.sheet = sheet
        self.name = name
        self.entries = entries
        self.first: dict[str, Entry] = {}  # each distinct text is read once
        for entry in entries:
            if isinstance(entry.cell, str) and not is_missing(entry.cell):
                self.first.setdefault(entry.cell, entry)
        self.figures = {text: to_figure(text) or self._refuse(text) for text in self.first}
        self.proved = {figure.shown_mark for figure in self.figures.values()} - {""}
        self.doubtful = {text: figure for text, figure in self.figures.items() if figure.doubtful_mark}

    def _refuse(self, text: str, cause: str = "") -> Figure:
        cause = cause or f"{shown(text)} is not a number"
        self.sheet.fail(f"{cause}: '{self.name}' needs a number here, written in full", *self.first[text][:2])

    def numbers(self, elsewhere: str, notices: list[str]) -> list[float | None]:
        self._check_units(notices)
        decimal = self.sheet.decimal or (self._decimal(elsewhere, notices) if self.doubtful else "")
        values = {}
        for text, figure in self.figures.items():
            try:
                values[text] = figure.value(decimal)
            except AlgebraError as error:
                self._refuse(text, error.cause)
        return [values.get(cell) if isinstance(cell, str) else cell for _, _, cell in self.entries]

    def _check_units(self, notices: list[str]) -> None:
        """Units are left out, which is safe only if no two of them measure the same thing."""
        examples = {figure.unit: text for text, figure in reversed(self.figures.items())}
        by_quantity: dict[str, str] = {}
        for unit in filter(None, examples):
            quantity = units.quantity(unit)
            # A word that stands beside only some of the numbers is a remark on those.
            if not quantity and ("" in examples or any(isinstance(entry.cell, float) for entry in self.entries)):
                self._refuse(examples[unit])
            other = by_quantity.setdefault(quantity, unit)
            if units.spelling(other) != units.spelling(unit):
                cause = f"'{self.name}' has numbers in both {unit} and {other}: convert them to one unit"
                self.sheet.fail(cause, *self.first[examples[other]][:2])
        if by_quantity:
            listed = ", ".join(by_quantity.values())
            notices.append(f"The numbers of '{self.name}' were read without their unit: {listed}.")

    def _decimal(self, elsewhere: str, notices: list[str]) -> str:
        text, figure = next(iter(self.doubtful.items()))
        where = self.sheet.where(*self.first[text][:2])
        decimal = _only(self.proved) if self.proved else self._guess(elsewhere)
        if not decimal:
            fraction, whole = map(number_text, sorted(map(figure.value, ".,"), key=abs))
            cause = f"'{text}' is ambiguous, either {whole} or {fraction}: {_CHOOSE}"
            raise DecimalMarkError(self.sheet.path, cause, where)
        reading = f"'{text}' at {where} was read as {number_text(figure.value(decimal))}"
        if not self.proved:
            notices.append(DecimalGuess(f"{reading}. If that is wrong, {_CHOOSE}."))
        elif decimal != figure.doubtful_mark:
            notices.append(f"{reading}, by the decimal mark of the other numbers of '{self.name}'.")
        return decimal

    def _guess(self, elsewhere: str) -> str:
        """The likely decimal mark of a column whose only marks are doubtful. Empty if the signs disagree."""
        figures = list(self.doubtful.values())
        mark = _only(figure.doubtful_mark for figure in figures)
        if not mark or elsewhere == other_mark(mark):
            return mark and elsewhere
        separator = self.sheet.separator
        # No number format writes both 950 and 2.500, unless that is 2500.
        padded = any(figure.digits.endswith("0") for figure in figures)
        whole = [len(each.digits.lstrip("-")) for each in self.figures.values() if each.digits.lstrip("-").isdigit()]
        looks_grouped = padded and bool(whole) and max(whole) <= 3
        if all(units.is_money(figure.unit) for figure in figures):  # which seldom has three decimals
            is_customary = separator == ";" if mark == "," else figures[0].unit[-1] in "$£"
            is_disputed = elsewhere == mark or (is_customary and not looks_grouped)
            return "" if is_disputed else other_mark(mark)
        if mark == "." and separator == ",":
            return mark
        if looks_grouped:
            return ""
        if mark == "." and separator == ";":  # such files mostly come from where a point sets off thousands
            return "" if padded else elsewhere
        return mark if mark == "." else elsewhere

"""Reading the currencies, units and thousands marks of a pasted block, before it is placed."""

from __future__ import annotations

import re

from PySide6.QtCore import QLocale

from zero_engine import FileError
from zero_engine.spreadsheets import DecimalGuess, DecimalMarkError, looks_numeric, plain_numbers
from zero_gui.editors.pasting.base import Ask, is_word
from zero_gui.editors.sheets.base import Block, CellError, Position, Sheet
from zero_gui.editors.sheets.payoffs import PayoffSheet

_BARE_PAIR = re.compile(r"\(?[-−]?[\d.]+, ?[-−]?[\d.]+\)?")
_MARKS = {".": "Decimal point", ",": "Decimal comma"}


def with_plain_numbers(sheet: Sheet, corner: Position, block: Block, ask: Ask) -> tuple[Block, str]:
    """The block with plain numbers and pairs, and a note on what was left out. A doubtful decimal mark is asked for."""
    names = _names(sheet, corner, block)

    def read(decimal: str, notices: list[str]) -> Block:
        return plain_numbers(block, names=names, decimal=decimal, notice=notices.append)

    notices: list[str] = []
    try:
        try:
            plain = read("", notices)
            if not any(isinstance(notice, DecimalGuess) for notice in notices) or _is_own_style(block, plain):
                return plain, " ".join(text for text in notices if not isinstance(text, DecimalGuess))
        except DecimalMarkError:
            plain = block
        notices.clear()
        readings = {mark: read(mark, notices) for mark in _MARKS}
    except FileError as error:
        raise CellError(f"In the copy, {error.where}: {error.cause}.") from None
    return _chosen(block, readings, plain, ask), " ".join(dict.fromkeys(notices))


def _names(sheet: Sheet, corner: Position, block: Block) -> set[Position]:
    """The cells that may only look like numbers: a strategy called ``$5``, or the pair ``1,250``."""
    top, left = corner
    cells = {(row, column) for row, line in enumerate(block) for column in range(len(line))}
    width = max(map(len, block))
    has_words = any(is_word(text.strip()) and not looks_numeric(text.strip()) for text in block[0][1:])
    is_headed = len(block) > 1 and width > 1 and (has_words or not block[0][0].strip())
    edges = {(row, column) for row, column in cells if is_headed and 0 in (row, column)}
    if isinstance(sheet, PayoffSheet):
        is_along_an_edge = (top == 0 and len(block) == 1) or (left == 0 and width == 1)
        has_pairs = all(_BARE_PAIR.fullmatch(block[row][column].strip()) for row, column in cells - edges)
        return cells if is_along_an_edge or has_pairs else edges
    for_text = {index for index, column in enumerate(sheet.columns[left:]) if not column.cell.numeric}
    if is_headed:
        return {(row, column) for row, column in edges if row == 0 or 0 in for_text}
    return {(row, column) for row, column in cells if column in for_text}


def _is_own_style(block: Block, plain: Block) -> bool:
    """Whether the numbers are already written as Zero copies them, such as 1.125, on a computer that writes so too."""

    def texts(cells: Block) -> list[str]:
        return [text.strip().strip("()").replace(";", ",") for line in cells for text in line]

    return QLocale().decimalPoint() == "." and texts(block) == texts(plain)


def _chosen(block: Block, readings: dict[str, Block], guess: Block, ask: Ask) -> Block:
    """Ask by way of the first cell that the two marks read differently. The guess is offered first."""
    marks = sorted(readings, key=lambda mark: readings[mark] != guess)
    for lines in zip(block, *(readings[mark] for mark in marks), strict=True):
        for text, *values in zip(*lines, strict=True):
            if values[0] != values[1]:
                choices = [f"{_MARKS[mark]}: {value}" for mark, value in zip(marks, values, strict=True)]
                question = f"'{text.strip()}' can be read in two ways. Which decimal mark do these numbers have?"
                return readings[marks[ask(question, choices)]]
    return readings[marks[0]]

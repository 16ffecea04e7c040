"""Cells that hold two payoffs, each written as any number of a table may be."""

from __future__ import annotations

import re
from collections.abc import Sequence

from zero_engine.formats.sheets.cells import Cell, label
from zero_engine.formats.sheets.figures import looks_numeric

_SEPARATORS = tuple(map(re.compile, (";", r",\s|\s,", r",(?=\D)|(?<=\D),", ",")))
"""The surest first. A comma between digits may also be a decimal comma or set off thousands."""

_TAIL_OF_A_NUMBER = re.compile("0[0-9]")


def payoffs_in(cell: Cell, decimal: str = "") -> Sequence[str]:
    """The texts of the two or more numbers in a cell, or nothing if it is no such list."""
    text = label(cell)
    bodies = [text[1:-1], text] if text[:1] + text[-1:] in ("()", "[]") else [text]
    for body in bodies:
        separator = next((each for each in _SEPARATORS if each.search(body)), None)
        parts = [part.strip() for part in separator.split(body)] if separator else []
        if separator is _SEPARATORS[-1] and looks_numeric(body):
            is_one_number = decimal == "," and body == text
            if is_one_number or _TAIL_OF_A_NUMBER.match(parts[1]) or not re.fullmatch(r"[-+−–\d.,]+", body):
                continue
        if parts and all(map(looks_numeric, parts)):
            return parts
    return ()


def is_pair(cell: Cell, decimal: str = "") -> bool:
    """Whether a cell holds two numbers."""
    return len(payoffs_in(cell, decimal)) == 2

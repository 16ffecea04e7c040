"""A single cell: its text as a name, and whether it is empty or an error."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from zero_engine.formats.text import number_text

Cell = str | float
"""Text without outer spaces, or a number that a workbook stored as one. An empty cell is ``""``."""

Row = tuple[Cell, ...]

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose value the workbook does not hold."""

_EMPTY = {
    "na",
    "n/a",
    "n.a.",
    "n. a.",
    "n/d",
    "n.d.",
    "k.a.",
    "k. a.",
    "nan",
    "null",
    "none",
    "<na>",
    "-",
    "--",
    "–",
    "—",
}
_ERROR = re.compile(  # as Excel and LibreOffice write them, in any language
    r"#[¡¿]?[^\W\d][\w/. ]*[!?]|#(?:N/[ADB]|NV|N/B|Н/Д|I/T|SAKNAS|PUUTTUU|GETTING_DATA)|#{3,}|(?:Err|Fehler)\s?:\d{3}"
)


def label(cell: Cell) -> str:
    """A cell as a name, on one line."""
    return unicodedata.normalize("NFC", " ".join(cell.split())) if isinstance(cell, str) else number_text(cell)


@lru_cache(maxsize=2**14)  # members repeat from row to row
def as_member(cell: Cell) -> Cell:
    """A number if the text is just how we would write one, so that ``007`` stays as it is."""
    text = label(cell)
    try:
        number = float(text)
    except ValueError:
        return text
    return number if math.isfinite(number) and number_text(number) == text else text


def filled(row: Iterable[Cell]) -> list[int]:
    """The columns in which a row has something."""
    return [column for column, cell in enumerate(row) if cell != ""]


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, or says that it is."""
    return isinstance(cell, str) and (not cell or cell.lower() in _EMPTY)


def is_error(cell: Cell) -> bool:
    """Whether a cell holds a spreadsheet's error, such as ``#REF!``, in place of a value."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))

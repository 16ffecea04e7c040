"""Writing tables as a workbook, with XlsxWriter."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from zero_engine.errors import FileError
from zero_engine.formats.atomic import write_atomically
from zero_engine.formats.text import PathLike

# What Excel can hold.
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_LONGEST_SHEET_NAME = 31
_COLUMN_WIDTHS = (10, 60)


def write_workbook(path: PathLike, sheets: Mapping[str, Iterable[Iterable[object]]]) -> None:
    """Save tables as an ``.xlsx`` workbook, with each one's first row as its headings. Raises FileError.

    Numbers are stored as numbers and None as an empty cell. Anything else is stored as text, never as a formula or
    a link. A sheet's name is changed only as far as Excel demands.
    """
    import xlsxwriter

    path = Path(path)
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for name, rows in zip(_sheet_names(sheets), sheets.values(), strict=True):
            _fill(workbook.add_worksheet(name), [list(row) for row in rows], bold, path)
    write_atomically(path, stream.getvalue())


def _fill(sheet: Any, rows: list[list[object]], bold: Any, path: Path) -> None:
    if len(rows) > _MOST_ROWS or any(len(row) > _MOST_COLUMNS for row in rows):
        cause = f"a sheet holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns: save the table as .csv"
        raise FileError(path, cause, f"sheet '{sheet.name}'")
    widths: dict[int, int] = {}
    for index, row in enumerate(rows):
        style = None if index else bold
        for column, cell in enumerate(row):
            if isinstance(cell, bool):
                sheet.write_boolean(index, column, cell, style)
            elif isinstance(cell, Real) and math.isfinite(cell):
                sheet.write_number(index, column, float(cell) + 0.0, style)
            elif cell is not None:
                text = _storable(str(cell))
                if len(text) > _LONGEST_TEXT:
                    raise FileError(path, f"a cell holds at most {_LONGEST_TEXT:,} letters: save the table as .csv")
                _write_text(sheet, index, column, text, style)
                widths[column] = max(widths.get(column, 0), len(text) + 2)
    narrowest, widest = _COLUMN_WIDTHS
    for column, width in widths.items():
        sheet.set_column(column, column, min(max(width, narrowest), widest))
    sheet.freeze_panes(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would store this as markup. In pieces, it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _sheet_names(names: Iterable[str]) -> list[str]:
    taken = {"history"}  # which Excel keeps for itself
    chosen = []
    for name in names:
        stem = re.sub(r"[\x00-\x1f:*?/\\]", " ", _storable(name)).replace("[", "(").replace("]", ")")
        stem = _shortened(stem.strip("' "), _LONGEST_SHEET_NAME).rstrip("' ") or "Sheet"
        free, copy = stem, 1
        while free.lower() in taken:
            copy += 1
            free = f"{_shortened(stem, _LONGEST_SHEET_NAME - len(str(copy)) - 1)} {copy}"
        taken.add(free.lower())
        chosen.append(free)
    return chosen


def _shortened(name: str, length: int) -> str:
    """Excel counts in units of UTF-16, of which an emoji takes two."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")

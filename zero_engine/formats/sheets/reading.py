"""The sheets of a file of either kind, or of pasted text."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from zero_engine.formats.sheets.delimited import delimited_sheet
from zero_engine.formats.sheets.sheet import Sheet
from zero_engine.formats.sheets.workbooks import is_workbook, workbook_sheets
from zero_engine.formats.text import PathLike, decode, read_bytes, require_size, tell, tidy

TEXT_SUFFIXES = (".csv", ".tsv")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
SHEET_SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
"""The endings of the files that hold tables."""
PASTED = Path("The pasted text")


def read_sheets(path: PathLike, *, decimal: str = "", notice: Callable[[str], None] | None = None) -> list[Sheet]:
    """The visible tables of a workbook, or the one of a CSV or TSV file, named after the file. Raises FileError.

    `decimal` is ``"."`` or ``","``, and settles numbers such as ``1,250``.
    """
    path = Path(path)
    data = read_bytes(path)
    notices: list[str] = []
    if is_workbook(data):
        sheets = workbook_sheets(data, path, notices)
    else:
        sheets = [_with_cells(delimited_sheet(decode(data, path, notices), path.stem, path))]
    tell(notice, notices)
    return [replace(sheet, decimal=decimal) for sheet in sheets]


def sheet_from_text(text: str, name: str = "Table", *, decimal: str = "") -> Sheet:
    """The table in text that was copied from a spreadsheet or a CSV file. Raises FileError."""
    require_size(PASTED, len(text), "it is")
    sheet = _with_cells(delimited_sheet(tidy(text), name, PASTED, "\t" if "\t" in text else ""))
    return replace(sheet, decimal=decimal)


def _with_cells(sheet: Sheet) -> Sheet:
    return sheet if sheet.rows else sheet.fail("every cell is empty")

"""Cells from text, whichever separator it has: a CSV or TSV file, or what a spreadsheet puts on the clipboard."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, pairwise
from pathlib import Path

from zero_engine.errors import FileError
from zero_engine.formats.sheets.cells import Row, label
from zero_engine.formats.sheets.figures import looks_numeric, mostly_text
from zero_engine.formats.sheets.sheet import Sheet, require_cells
from zero_engine.formats.sheets.surroundings import find_table, has_figures

_SEPARATORS = "\t;,|"
"""In the order of preference. A comma comes late, since it also stands inside decimals and pairs."""

_DECLARED = re.compile(r'"?sep=(.)"?[^\S\n]*(?=\n)', re.IGNORECASE)
_SAMPLE_ROWS = 200
_OPEN_PAIR = re.compile(r"\s*[(\[]\s*[-+−–]?[\d.][^()\[\]]*")
_REST_OF_PAIR = re.compile(r"\s*[-+−–]?[\d.][^()\[\]]*[)\]]?\s*")
_SPLIT_NUMBER = re.compile(r"\D{0,4}[1-9]\d{0,2},\d{3}(?:\.\d+)?\D{0,4}")
_FIGURE = re.compile(r"\s*[(\[]?\s*[-+−–]?\.?\d")


def delimited_sheet(text: str, name: str, path: Path, separator: str = "") -> Sheet:
    """The table in a text. Without a `separator`, the one that fits best is taken."""
    if declared := _DECLARED.match(text):  # Excel's way to name the separator
        text, separator = text[declared.end() :], declared[1]
    if separator in ("", '"'):
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text, candidate))
    rows: list[list[str]] = []
    count = 0
    try:
        for row in _rows(text, separator):
            rows.append(row)
            count += len(row) or 1
            require_cells(path, count)
    except csv.Error as error:
        raise FileError(path, _cause(error), f"row {len(rows) + 1}") from None
    notices = _restore_corner(rows, separator, is_quoted=text.startswith('"') and '\n"' in text)
    sheet = find_table(name, rows, path, separator)
    return replace(sheet, lengths=tuple(map(len, rows)), notices=(*notices, *sheet.notices))


def refuse_shifted_rows(sheet: Sheet) -> None:
    """Refuse a row with more fields than the headings, unless it plainly ends in a remark.

    A spreadsheet gives all rows the same number of fields, so this comes from typing, as of ``1,250`` without quotes.
    """
    if not sheet.lengths:
        return
    rows = [sheet.cells[number - 1] for number in sheet.row_numbers]
    lengths = [sheet.lengths[number - 1] for number in sheet.row_numbers]
    first = 2 if len(rows) > 2 and not has_figures(rows[1]) and rows[1][0] == "" else 1  # headings may take two rows
    width = max(map(len, rows[:first]))
    for index in range(first, len(rows)):
        row = rows[index]
        if lengths[index] <= max(lengths[:first]) or label(row[0]).startswith("# "):
            continue
        is_split = sheet.separator == "," and _has_split_number(row)
        if len(row) <= width:
            is_shifted = is_split and lengths[index] > min(lengths[first:])
        else:
            last = [other[width - 1] for other in rows[first:] if len(other) == width]
            is_shifted = is_split or looks_numeric(row[width]) or (looks_numeric(row[width - 1]) and mostly_text(last))
        if is_shifted:
            advice = f"put quotes around a name or a number that holds '{sheet.separator}', or add the missing heading"
            sheet.fail(f"this row has a cell too many for the headings: {advice}", index)


def _has_split_number(row: Row | Sequence[str]) -> bool:
    return any(_SPLIT_NUMBER.fullmatch(f"{before},{after}") for before, after in pairwise(row))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    if '"' in text:  # spaces after a closing quotation mark would be an error
        text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ", strict=True)
    return map(_with_whole_pairs, reader)


def _cause(error: csv.Error) -> str:
    if "field limit" in str(error):
        return "a cell is far too long, so a quotation mark may be missing"
    if "end of data" in str(error):
        return "a quotation mark is never closed, so the file may be cut short"
    return "a cell goes on after its closing quotation mark: inside quotes, write that mark twice"


def _with_whole_pairs(row: list[str]) -> list[str]:
    """Join ``(4`` and ``4)``, which were typed without quotes."""
    cells: list[str] = []
    for cell in row:
        if cells and _OPEN_PAIR.fullmatch(cells[-1]) and _REST_OF_PAIR.fullmatch(cell):
            cells[-1] += f"; {cell}"
        else:
            cells.append(cell)
    return cells


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many rows in succession the separator splits, and how many of those it splits equally."""
    widths: list[int] = []
    try:
        for row in islice(_rows(text[: 2**20], separator), _SAMPLE_ROWS):
            if len(row) > 1 or any(cell.strip() for cell in row):
                widths.append(len(row))
    except csv.Error:
        pass  # the rows before the fault still tell
    runs = [list(run) for is_split, run in groupby(widths, key=lambda width: width > 1) if is_split]
    longest = max(runs, key=len, default=[])
    if len(longest) < min(2, len(widths)):
        return 0, 0
    return len(longest), max(Counter(longest).values(), default=0)


def _restore_corner(rows: list[list[str]], separator: str, is_quoted: bool) -> list[str]:
    """R leaves out the empty cell above the row names, which would shift every heading. Returns a notice."""
    used = [row for row in rows if any(row)]
    if len(used) < 2 or len(used[0]) < 2 or not all(used[0]):
        return []
    headings, *body = used
    names = [row[0] for row in body]
    if len(set(names)) < len(names) or not all(len(row) == len(headings) + 1 and row[-1] for row in body):
        return []
    if all(map(str.isdigit, names)):
        is_counted = names == [str(number + 1) for number in range(len(names))]
        are_names = is_quoted or not _FIGURE.match(body[0][1]) or (is_counted and separator != ",")
    else:
        # Without R's quotes, each row may as well hold a number with a comma, such as 1,250 or 1,5.
        may_be_split = separator == "," and not is_quoted and all(row[1].strip("-").isdigit() for row in body)
        are_names = is_quoted or (all(map(_FIGURE.match, body[0][1:])) and not may_be_split)
    if not are_names:
        return []
    headings.insert(0, "")
    return ["Every row has one cell more than the headings, so the first was taken for the row's name, as R writes it."]

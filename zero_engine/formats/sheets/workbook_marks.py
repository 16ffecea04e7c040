"""What python-calamine does not tell of a workbook: its errors, uncalculated formulas, merges and hidden lines."""

from __future__ import annotations

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

from zero_engine.formats.sheets.cells import UNCALCULATED

_WORTH_PARSING = re.compile(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]|mergeCell""")
_TRUE = ("1", "true")


@dataclass
class Marks:
    """The marks of one sheet. Rows and columns are counted from 0."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


def read_marks(data: bytes) -> dict[str, Marks]:
    """The marks by the name of their sheet. A damaged file may raise any exception."""
    marks: dict[str, Marks] = defaultdict(Marks)
    if not data.startswith(b"PK"):
        _read_xls(data, marks)
        return marks
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            _read_ods(archive.open("content.xml"), marks)
        elif "xl/workbook.xml" in archive.namelist():
            _read_xlsx(archive, marks)
    return marks


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _elements(stream: IO[bytes], *tags: str) -> Iterator[tuple[str, Element]]:
    """Each whole element with one of these tags. It is emptied afterwards, so that a large sheet is never held."""
    for _, element in iterparse(stream):
        if (tag := _local(element.tag)) in tags:
            yield tag, element
            element.clear()


def _position(reference: str) -> tuple[int, int]:
    """``B3`` gives (2, 1)."""
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1


def _read_xlsx(archive: zipfile.ZipFile, marks: dict[str, Marks]) -> None:
    workbook = fromstring(archive.read("xl/workbook.xml"))
    parts = {each.get("Id"): each.get("Target", "") for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    names = {name.lower(): name for name in archive.namelist()}
    formulas: dict[tuple[str, tuple[int, int]], str] = {}
    for sheet in map(_attributes, workbook.iterfind(".//{*}sheet")):
        part = "xl/" + parts.get(sheet.get("id"), "").lower().removeprefix("/").removeprefix("xl/")
        if part in names and _WORTH_PARSING.search(text := archive.read(names[part])):
            values = _read_xlsx_sheet(text, marks[sheet["name"]])
            formulas.update({(sheet["name"], position): value for position, value in values.items()})
    # A program that writes formulas without calculating them stores 0, and asks for a calculation on opening.
    is_pending = any(each.get("fullCalcOnLoad") in _TRUE for each in workbook.iterfind("{*}calcPr"))
    if is_pending and set(formulas.values()) <= {"", "0"}:
        for name, position in formulas:
            marks[name].errors[position] = UNCALCULATED


def _read_xlsx_sheet(text: bytes, marks: Marks) -> dict[tuple[int, int], str]:
    """Returns the stored value of each formula."""
    formulas = {}
    row = -1
    for tag, element in _elements(io.BytesIO(text), "row", "col", "mergeCell"):
        is_hidden = element.get("hidden") in _TRUE
        if tag == "mergeCell":
            corners = [_position(corner) for corner in element.attrib["ref"].split(":")]
            (top, left), (bottom, right) = corners[0], corners[-1]
            marks.merged.append((range(top, bottom + 1), range(left, right + 1)))
        elif tag == "col" and is_hidden:
            marks.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif tag == "row":
            row = int(element.get("r", row + 2)) - 1
            marks.hidden_rows += [range(row, row + 1)] * is_hidden
            column = -1
            for cell in element:
                column = _position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                inside = {_local(child.tag): child.text or "" for child in cell}
                if cell.get("t") == "e":
                    marks.errors[row, column] = inside.get("v") or "#VALUE!"
                elif "f" in inside and "is" not in inside:
                    formulas[row, column] = inside.get("v", "")
                    if not inside.get("v") and not ("v" in inside and cell.get("t") == "str"):
                        marks.errors[row, column] = UNCALCULATED
    return formulas


def _read_ods(stream: IO[bytes], marks: dict[str, Marks]) -> None:
    sheet = Marks()
    counts = {"row": 0, "column": 0}
    for tag, element in _elements(stream, "table", "table-row", "table-column"):
        attributes = _attributes(element)
        if tag == "table":
            marks[attributes.get("name", "")] = sheet
            sheet = Marks()
            counts = {"row": 0, "column": 0}
            continue
        line = tag.removeprefix("table-")
        span = range(counts[line], counts[line] + int(attributes.get(f"number-{line}s-repeated", 1)))
        counts[line] = span.stop
        if attributes.get("visibility") in ("collapse", "filter"):
            (sheet.hidden_rows if line == "row" else sheet.hidden_columns).append(span)
        _read_ods_cells(element, span.start, sheet)


def _read_ods_cells(cells: Element, row: int, marks: Marks) -> None:
    column = 0
    for cell in cells:
        attributes = _attributes(cell)
        types = [value for name, value in cell.items() if _local(name) == "value-type"]
        if "error" in types:
            marks.errors[row, column] = cell.findtext("{*}p") or "#VALUE!"
        elif "formula" in attributes and not types and not len(cell):
            marks.errors[row, column] = UNCALCULATED
        height, width = (int(attributes.get(f"number-{lines}-spanned", 1)) for lines in ("rows", "columns"))
        if height * width > 1:
            marks.merged.append((range(row, row + height), range(column, column + width)))
        column += int(attributes.get("number-columns-repeated", 1))


def _read_xls(data: bytes, marks: dict[str, Marks]) -> None:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    for sheet in book.sheets():
        marks[sheet.name] = Marks(
            errors={
                (row, column): xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                for row, cells in enumerate(sheet.get_rows())
                for column, cell in enumerate(cells)
                if cell.ctype == xlrd.XL_CELL_ERROR
            },
            merged=[(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells],
            hidden_rows=[range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden],
            hidden_columns=[range(column, column + 1) for column, info in sheet.colinfo_map.items() if info.hidden],
        )

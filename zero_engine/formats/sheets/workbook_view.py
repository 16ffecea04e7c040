"""A workbook's sheet as its author sees it: with errors and merged values, and without what is hidden."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from zero_engine.building.pairs import column_letters
from zero_engine.formats.sheets.cells import Cell, filled, is_error, label
from zero_engine.formats.sheets.figures import looks_numeric
from zero_engine.formats.sheets.sheet import Sheet, require_cells, some_of
from zero_engine.formats.sheets.surroundings import find_table
from zero_engine.formats.sheets.workbook_marks import Marks


def visible_table(name: str, rows: list[list[Cell]], marks: Marks, path: Path) -> Sheet:
    """The table among a sheet's stored values, which begin with A1 and are changed in place."""
    height = max([len(rows), *(row + 1 for row, _ in marks.errors)])
    width = max([0, *map(len, rows), *(column + 1 for _, column in marks.errors)])
    require_cells(path, height * width)
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), error in marks.errors.items():
        rows[row][column] = error if is_error(error) else "#VALUE!"
    merged_rows = _within([down for down, _ in marks.merged], height)
    stored = {row + 1: tuple(rows[row]) for row in merged_rows}
    notices = _spread_merged(name, rows, marks)
    hidden_rows = [(row + 1, tuple(rows[row])) for row in _within(marks.hidden_rows, height) if filled(rows[row])]
    hidden_columns = [c for c in _within(marks.hidden_columns, width) if any(cells[c] != "" for cells in rows)]
    for number, _ in hidden_rows:
        rows[number - 1] = [""] * width
    for cells in rows:
        for column in hidden_columns:
            cells[column] = ""
    hidden = [f"column {column_letters(column + 1)}" for column in hidden_columns]
    hidden += [f"row {number}" for number, _ in hidden_rows]
    if hidden:
        notices.append(f"What is hidden in sheet '{name}' was left out: {some_of(hidden)}. Unhide it to have it read.")
    sheet = find_table(name, rows, path)
    return replace(sheet, notices=(*notices, *sheet.notices), stored_rows=tuple((dict(hidden_rows) | stored).items()))


def _within(spans: list[range], size: int) -> list[int]:
    return sorted({line for span in spans for line in range(span.start, min(span.stop, size))})


def _spread_merged(name: str, rows: list[list[Cell]], marks: Marks) -> list[str]:
    """Give a merged value to each of its cells. A title stays one cell, and so does a cell that is merely wide."""
    if not marks.merged:
        return []
    used_rows = {row for row, cells in enumerate(rows) if filled(cells)}
    used_columns = {column for cells in rows for column in filled(cells)}
    spread = []
    for down, across in sorted(marks.merged, key=lambda area: (area[0].start, area[1].start)):
        top, left = down.start, across.start
        if top not in used_rows or left not in used_columns or (value := rows[top][left]) == "":
            continue
        is_figure = looks_numeric(value) or bool(re.search(r"\d\W*[,;]\W*\d", label(value)))
        follows_a_cell = left > 0 and rows[top][left - 1] != ""
        is_title = not follows_a_cell and not (is_figure and len(filled(rows[top])) > 1)
        columns = [left] if is_title else [column for column in used_columns if column in across]
        cells = [
            (row, column) for row in range(top, min(down.stop, len(rows))) if row in used_rows for column in columns
        ]
        for row, column in cells:
            rows[row][column] = value
        if is_figure and len(cells) > 1:
            spread.append(f"{column_letters(left + 1)}{top + 1}")
    return [f"In sheet '{name}', a merged value counts for each of its cells: {some_of(spread)}."] if spread else []

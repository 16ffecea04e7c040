"""Telling a table from what people put around it: titles above, and notes beside and below."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from zero_engine.building.pairs import column_letters
from zero_engine.formats.sheets.cells import Cell, Row, filled, label
from zero_engine.formats.sheets.figures import looks_numeric
from zero_engine.formats.sheets.sheet import Sheet, require_cells

_PLAIN = str.maketrans("０１２３４５６７８９．", "0123456789.", "\ufeff\u200b")
_MOST_TITLE_ROWS = 50
_NOTE = re.compile(r"(?:notes?|sources?)\s*:|\*\s", re.IGNORECASE)


def find_table(name: str, cells: Iterable[Sequence[Cell]], path: Path, separator: str = "") -> Sheet:
    """The table among the cells of a file, which begin with A1."""
    whole = list(map(_trimmed, cells))
    notices = _clear_side_notes(whole)
    numbered = [(number, row) for number, row in enumerate(whole, 1) if row]
    start = _heading_row([row for _, row in numbered])
    table = numbered[start:]
    columns = sorted({column for _, row in table for column in filled(row)})

    def cut(row: Row) -> Row:
        return tuple(row[column] if column < len(row) else "" for column in columns)

    require_cells(path, len(table) * len(columns))
    return Sheet(
        name=name,
        rows=tuple(cut(row) for _, row in table),
        above=tuple(row for _, row in numbered[:start]),
        row_numbers=tuple(number for number, _ in table),
        column_numbers=tuple(column + 1 for column in columns),
        path=path,
        separator=separator,
        tab="" if separator else name,
        cells=tuple(whole),
        notices=tuple(notices),
    )


def _trimmed(row: Sequence[Cell]) -> Row:
    cells = [cell.translate(_PLAIN).strip() if isinstance(cell, str) else cell for cell in row]
    while cells and cells[-1] == "":
        cells.pop()
    return tuple(cells)


def adjacent_runs(columns: Iterable[int]) -> list[list[int]]:
    """Columns in groups, which empty ones set apart."""
    runs: list[list[int]] = []
    for column in sorted(columns):
        if runs and runs[-1][-1] == column - 1:
            runs[-1].append(column)
        else:
            runs.append([column])
    return runs


def has_figures(row: Row) -> bool:
    """Whether a row has a number after its first cell, which may be a name."""
    return any(looks_numeric(row[column]) for column in filled(row)[1:])


def _clear_side_notes(rows: list[Row]) -> list[str]:
    """Empty the cells that stand apart beside the table and are no table or column themselves. Returns notices."""
    counts = Counter(column for row in rows for column in filled(row))
    runs = adjacent_runs(counts)
    if len(runs) < 2:
        return []

    def part(run: list[int]) -> dict[int, Row]:
        return {index: cells for index, row in enumerate(rows) if (cells := _trimmed(row[run[0] : run[-1] + 1]))}

    main = max(runs, key=lambda run: sum(counts[column] for column in run))
    table = part(main)
    top = list(table)[_heading_row(list(table.values()))]
    table_rows = [index for index in table if index >= top]
    notices = []
    for run in runs:
        beside = {index: cells for index, cells in part(run).items() if index >= top}
        if run is not main and len(main) > 1 and beside and _is_side_note(beside, table_rows, run[0] < main[0]):
            index, cells = next(iter(beside.items()))
            first = filled(cells)[0]
            where = f"{column_letters(run[first] + 1)}{index + 1}"
            notices.append(f"The note beside the table, “{label(cells[first]):.40}” in cell {where}, was left out.")
            for index in beside:
                rows[index] = _trimmed([*rows[index][: run[0]], *[""] * len(run), *rows[index][run[-1] + 1 :]])
    return notices


def _is_side_note(cells: dict[int, Row], table_rows: list[int], is_left: bool) -> bool:
    """A single line, remarks without a heading, or names that each have a number, such as ``rate, 0.05``."""
    rows = list(cells.values())
    is_titled = len(rows[0]) == 1 < max(map(len, rows))
    if not is_titled and set(cells) >= set(table_rows[is_left:]):  # columns of the table
        return False
    if len(rows) == 1:
        return True
    if max(map(len, rows)) == 1:
        return table_rows[0] not in cells
    is_named = all(len(row) <= 2 and row[0] != "" and not looks_numeric(row[0]) for row in rows)
    return is_named and has_figures(next(row for row in rows if len(row) == 2))


def _heading_row(rows: Sequence[Row]) -> int:
    """The first row that spans most of the columns in use below it. The first column may lack a heading."""
    last_use = {column: index for index, row in enumerate(rows) for column in filled(row)}
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        below = sorted(column for column, last in last_use.items() if last > index)
        headed = set(below[1:] or below)
        if isinstance(row[0], str) and row[0].startswith("# ") and len(filled(row)) != len(below):
            continue
        spanned = 2 * len(headed.intersection(filled(row)))
        beneath = [column for column in headed if column >= filled(row)[0]]  # each heading may stand over two
        if spanned > len(headed) or (spanned >= len(beneath) > 0 and _heads(row, rows[index + 1])):
            return index
    return 0


def _heads(row: Row, following: Row) -> bool:
    """Whether a row is plainly the headings of the next, which is not a row of headings itself."""
    is_data = has_figures(following) and filled(following)[0] <= filled(row)[0]
    return len(filled(row)) > 1 and not has_figures(row) and is_data


def without_notes(sheet: Sheet, notices: list[str]) -> Sheet:
    """The table less its comments, and less the lines of text that stand apart below it."""
    notices += sheet.notices
    kept = [index for index, row in enumerate(sheet.rows) if not index or not _is_comment(row, sheet.rows[0])]
    start = len(kept)
    while len(sheet.rows[0]) > 1 and start > 2 and _is_lone_text(sheet.rows[kept[start - 1]]):
        start -= 1
    for position in range(start, len(kept)):
        index = kept[position]
        text = label(sheet.rows[index][0])
        if sheet.row_numbers[index] > sheet.row_numbers[index - 1] + 1 or _NOTE.match(text):
            notices.append(f"The note below the table, “{text:.40}” in {sheet.where(index)}, was left out.")
            return _only_rows(sheet, kept[:position])
    return _only_rows(sheet, kept)


def _only_rows(sheet: Sheet, kept: Iterable[int]) -> Sheet:
    """The table with some of its rows, less the columns that those leave empty."""
    rows = [(sheet.row_numbers[index], sheet.rows[index]) for index in kept]
    columns = sorted({column for _, row in rows for column in filled(row)})
    return replace(
        sheet,
        rows=tuple(tuple(row[column] for column in columns) for _, row in rows),
        row_numbers=tuple(number for number, _ in rows),
        column_numbers=tuple(sheet.column_numbers[column] for column in columns),
    )


def _is_lone_text(row: Row) -> bool:
    return filled(row) == [0] and isinstance(row[0], str)


def _is_comment(row: Row, headings: Row) -> bool:
    return isinstance(row[0], str) and row[0].startswith("# ") and len(filled(row)) < len(headings)

"""Several tables on one sheet, set apart by empty rows or columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from zero_engine.formats.sheets.cells import Row, filled, label
from zero_engine.formats.sheets.figures import looks_numeric
from zero_engine.formats.sheets.sheet import Sheet
from zero_engine.formats.sheets.surroundings import adjacent_runs, find_table, has_figures

_Region = list[tuple[int, Row]]
"""Rows that hold something, each with its index in the file. Cells outside the region are blanked."""


def split_blocks(sheet: Sheet) -> list[Sheet]:
    """The tables on a sheet, each named by its title if there are several.

    A gap begins a new table only if what follows has headings of its own, so that an empty row or column inside one
    table changes nothing.
    """
    regions = _split([(index, row) for index, row in enumerate(sheet.cells) if row])
    if len(regions) < 2:
        return [sheet]
    blocks = []
    for region in regions:
        rows = dict(region)
        block = find_table(sheet.name, [rows.get(index, ()) for index in range(max(rows) + 1)], sheet.path)
        own = {part: getattr(block, part) for part in ("rows", "above", "row_numbers", "column_numbers", "cells")}
        blocks.append(replace(sheet, name=block.title or sheet.name, notices=sheet.notices + block.notices, **own))
    return blocks


def _split(region: _Region) -> list[_Region]:
    parts = _stacked(region)
    if len(parts) > 1:
        return [block for part in parts for block in _side_by_side(part)]
    return [block for part in _side_by_side(region) for block in _stacked(part)]


def _stacked(region: _Region) -> list[_Region]:
    parts: list[_Region] = [[]]
    has_data = False
    for position, (index, row) in enumerate(region):
        after_gap = position > 0 and index > region[position - 1][0] + 1
        if after_gap and has_data and _opens_table([row for _, row in region[position : position + 3]]):
            parts.append([])
            has_data = False
        has_data = has_data or (bool(parts[-1]) and has_figures(row))  # a title may hold a year
        parts[-1].append((index, row))
    return parts


def _opens_table(rows: Sequence[Row]) -> bool:
    """Headings with figures below them, perhaps under a title. Under a title, the headings may be numbers."""
    if len(filled(rows[0])) == 1:
        return len(rows) > 1 and len(filled(rows[1])) > 1 and (not has_figures(rows[1]) or _lacks_corner(rows[1:]))
    return len(rows) > 1 and has_figures(rows[1]) and (not has_figures(rows[0]) or _lacks_corner(rows))


def _lacks_corner(rows: Sequence[Row]) -> bool:
    return len(rows) > 1 and filled(rows[0])[0] > filled(rows[1])[0] and len(rows[0]) == len(rows[1])


def _side_by_side(region: _Region) -> list[_Region]:
    columns = {column for _, row in region for column in filled(row)}
    runs = adjacent_runs(columns)
    starts = [0]
    for before, run in pairwise(runs):
        if len(run) > 1 and _holds_names(region, run[0]) and not _holds_names(region, before[-1]):
            starts.append(run[0])
    ends = [*starts[1:], max(columns, default=0) + 1]
    parts = [
        [(index, ("",) * start + row[start:end]) for index, row in region]
        for start, end in zip(starts, ends, strict=True)
    ]
    return [[(index, row) for index, row in part if filled(row)] for part in parts]


def _holds_names(region: _Region, column: int) -> bool:
    return not any(looks_numeric(label(row[column])) for _, row in region if column < len(row))

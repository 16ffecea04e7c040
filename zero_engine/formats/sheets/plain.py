"""Rewriting the numbers in a block of cells as plain ones, for readers that take a cell at a time."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from zero_engine.building.pairs import column_letters
from zero_engine.formats.sheets.cells import label
from zero_engine.formats.sheets.columns import Entry, read_numbers
from zero_engine.formats.sheets.figures import looks_numeric, to_figure
from zero_engine.formats.sheets.pair_cells import is_pair, payoffs_in
from zero_engine.formats.sheets.reading import PASTED
from zero_engine.formats.sheets.sheet import Sheet
from zero_engine.formats.text import number_text, tell

_PLAYERS = ("first payoff", "second payoff")


def plain_numbers(
    cells: Sequence[Sequence[str]],
    *,
    names: Collection[tuple[int, int]] = (),
    decimal: str = "",
    notice: Callable[[str], None] | None = None,
) -> list[list[str]]:
    """Copied cells, with ``2.500 €`` as ``2500``, also inside pairs of payoffs. All else stays as it is.

    `names` are the cells, by row and column, that must not be taken for a single number. Raises FileError.
    """
    width = max(map(len, cells), default=0)
    rows = tuple((*(text.strip() for text in row), *[""] * (width - len(row))) for row in cells)
    numbers = tuple(range(1, len(rows) + 1)), tuple(range(1, width + 1))
    sheet = Sheet("", rows, (), *numbers, path=PASTED, separator="\t", decimal=decimal)
    notices: list[str] = []
    texts = plain_pairs(sheet, notices) | _plain_singles(sheet, names, notices)
    tell(notice, notices)
    return [[texts.get((row, column), text) for column, text in enumerate(line)] for row, line in enumerate(cells)]


def _needs_rewriting(text: str) -> bool:
    """Not ``2/9``, which should stay a fraction, nor ``3,5``, which may yet turn out to be a pair."""
    figure = to_figure(text)
    return figure is not None and (figure.digits != text.replace("−", "-") or bool(figure.doubtful_mark))


def _plain_singles(sheet: Sheet, names: Collection[tuple[int, int]], notices: list[str]) -> dict[tuple[int, int], str]:
    columns: dict[str, list[Entry]] = {}
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            is_single = looks_numeric(cell) and not label(cell).isalpha() and not payoffs_in(cell, ",")
            if is_single and (row, column) not in names:
                name = f"column {column_letters(column + 1)}" if len(sheet.rows) > 1 else "row 1"
                columns.setdefault(name, []).append(Entry(row, column, cell))
    dressed = {entry for entries in columns.values() for entry in entries if _needs_rewriting(label(entry.cell))}
    if not dressed:
        return {}
    return {
        (entry.row, entry.column): number_text(number)
        for name, numbers in read_numbers(sheet, columns, notices).items()
        for entry, number in zip(columns[name], numbers, strict=True)
        if entry in dressed and number is not None
    }


def plain_pairs(sheet: Sheet, notices: list[str]) -> dict[tuple[int, int], str]:
    """The plain text of each pair that has a currency, a unit or a doubtful mark, by its row and column."""
    pairs = {
        (row, column): payoffs_in(cell)
        for row, cells in enumerate(sheet.rows)
        for column, cell in enumerate(cells)
        if is_pair(cell)
    }
    dressed = {position for position, parts in pairs.items() if any(map(_needs_rewriting, parts))}
    if not dressed:
        return {}
    sides = {
        player: [Entry(*position, parts[side]) for position, parts in pairs.items()]
        for side, player in enumerate(_PLAYERS)
    }
    first, second = read_numbers(sheet, sides, notices).values()
    numbers = dict(zip(pairs, zip(first, second, strict=True), strict=True))
    return {position: "; ".join(number_text(each or 0) for each in numbers[position]) for position in dressed}

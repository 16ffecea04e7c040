"""A sheet as a payoff table: two players' strategies along the edges, and a pair of payoffs in each cell."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from zero_engine.building import PayoffTable
from zero_engine.errors import FileError, GameError
from zero_engine.formats.sheets.blocks import split_blocks
from zero_engine.formats.sheets.cells import Cell, filled, is_error, label
from zero_engine.formats.sheets.columns import DecimalGuess, Entry, read_numbers
from zero_engine.formats.sheets.delimited import delimited_sheet, refuse_shifted_rows
from zero_engine.formats.sheets.figures import looks_numeric, mostly_text
from zero_engine.formats.sheets.pair_cells import is_pair, payoffs_in
from zero_engine.formats.sheets.plain import plain_pairs
from zero_engine.formats.sheets.reading import PASTED
from zero_engine.formats.sheets.sheet import Sheet, some_of
from zero_engine.formats.sheets.surroundings import find_table, without_notes
from zero_engine.formats.text import blaming, number_text, tell
from zero_engine.games import IntegerGame

_SAMPLE = 12
"""The rows and columns that are looked at to tell what a sheet is."""

_ONE_NUMBER_EACH = (
    "a table with one number in each cell is a symmetric game, and needs the same strategies in the same order along "
    "both edges. For another game, write a pair in each cell"
)
_AS_DATA = "If it is data for a formula game, open that game and load the table there, or pass it with --data"


def is_payoff_table(sheet: Sheet) -> bool:
    """Whether most of the inner cells are pairs, or the sheet has the shape of another kind of payoff table."""
    return _has_mostly_pairs(sheet) or _has_two_columns_each(sheet) or (_is_matrix(sheet) and _has_equal_edges(sheet))


def has_pairs(text: str, path: Path) -> bool:
    """Whether a text that is called anything holds a payoff table."""
    try:
        return is_payoff_table(delimited_sheet(text, path.stem, path))
    except FileError:
        return False


def payoff_game(sheets: Sequence[Sheet], notices: list[str], decimal: str = "") -> IntegerGame:
    """The game on the first sheet that holds one. Both players maximise."""
    if not sheets[0].rows:
        sheets[0].fail("every cell is empty")
    sheets = [replace(sheet, decimal=decimal) for sheet in sheets]
    sheet = next((each for each in sheets if _has_two_columns_each(each) or _has_mostly_pairs(each)), None)
    table = None if sheet is not None else _from_matrices(sheets, notices)
    if table is None:
        sheet = _checked(sheet or sheets[0], notices)
        table = _with_pairs(sheet, notices)
        if len(sheets) > 1:
            notices.append(f"Of the workbook's {len(sheets)} sheets, '{sheet.name}' was read.")
    notices[:] = dict.fromkeys(notices)
    with blaming(sheets[0].path):
        return _without_totals(table, notices).to_game()


def payoff_cells(cells: Sequence[Sequence[str]], *, notice: Callable[[str], None] | None = None) -> list[list[str]]:
    """A copied payoff table with one cell for each pair, and without its totals and notes.

    Cells that need no such change, or that are no payoff table, come back as they are.
    """
    notices: list[str] = []
    table = None
    with suppress(FileError, GameError):
        sheet = find_table("", cells, PASTED, "\t")
        is_paired = _has_two_columns_each(sheet) or _has_mostly_pairs(sheet)
        if is_paired or _is_matrix(sheet):
            sheet = _checked(replace(sheet, decimal="."), notices)
            table = _without_totals(_with_pairs(sheet, notices) if is_paired else _as_both(sheet, notices), notices)
    if table is None or not notices or not table.rows or not table.columns:
        return list(map(list, cells))
    tell(notice, notices)
    lines = [[" \\ ".join(table.players), *table.columns]]
    for name, *sides in zip(table.rows, table.first, table.second, strict=True):
        pairs = zip(*sides, strict=True)
        lines.append([name, *("; ".join(map(number_text, pair[: 1 + is_paired])) for pair in pairs)])
    return lines


def _with_pairs(sheet: Sheet, notices: list[str]) -> PayoffTable:
    return _from_two_columns(sheet, notices) if _has_two_columns_each(sheet) else _from_pairs(sheet, notices)


def _as_both(sheet: Sheet, notices: list[str]) -> PayoffTable:
    """A table of single numbers, as if both players got them."""
    numbers = _numbers(sheet, notices)
    return PayoffTable(numbers, numbers, *_edges(sheet))


def _checked(sheet: Sheet, notices: list[str]) -> Sheet:
    sheet = without_notes(sheet, notices)
    sheet.refuse_errors(range(len(sheet.rows[0])))
    return sheet


def _without_totals(table: PayoffTable, notices: list[str]) -> PayoffTable:
    """The table less the rows and columns that have both the name and the numbers of a total or an average.

    The name is needed here, since a strategy may well pay the mean of others.
    """
    from zero_engine.formats.sheets.totals import find_summaries  # NumPy must not slow the start

    for _ in ("rows", "columns"):
        lines = [(*first, *second) for first, second in zip(table.first, table.second, strict=True)]
        totals = find_summaries([(name,) for name in table.rows], lines, only_named=True).sure
        kept = [row for row in range(len(lines)) if row not in totals]
        names = [table.rows[row] for row in kept] if table.rows else []
        if totals:
            listed = some_of([f"'{table.rows[row]}'" for row in totals])
            notices.append(f"Left out as totals or averages of the other strategies: {listed}.")
        first, second = (list(zip(*(side[row] for row in kept), strict=True)) for side in (table.first, table.second))
        table = PayoffTable(first, second, table.columns, names, table.players)  # transposed, and so back in the end
    return table


def _inner(sheet: Sheet) -> list[Cell]:
    return [cell for row in sheet.rows[1:_SAMPLE] for cell in row[1:_SAMPLE] if cell != ""]


def _has_mostly_pairs(sheet: Sheet) -> bool:
    inner = _inner(sheet)
    return 2 * sum(is_pair(cell, sheet.decimal) for cell in inner) > len(inner)


def _is_matrix(sheet: Sheet) -> bool:
    """Whether the inner cells are single numbers, but for a few faults. Among such, ``1,5`` is one too."""
    inner = _inner(sheet)
    numbers = sum(looks_numeric(cell) or is_error(cell) for cell in inner)
    return 2 * numbers > len(inner) and not _has_mostly_pairs(sheet) and not any(is_pair(cell, ",") for cell in inner)


def _has_two_columns_each(sheet: Sheet) -> bool:
    """Whether each heading stands over two columns of numbers: once, as in a merged cell, or twice."""
    sheet = _without_player_column(sheet)
    corner, *headings = _strategy_row(sheet) or [""]
    if looks_numeric(corner):
        return False
    named, after = headings[::2], headings[1::2]
    is_doubled = len(named) == len(after) > 1 and all(two in ("", one) for one, two in zip(named, after, strict=True))
    return is_doubled and "" not in named and len(set(named)) == len(named) and _is_matrix(replace(sheet, decimal=","))


def _without_player_column(sheet: Sheet) -> Sheet:
    """The table less a first column that only names the row player."""
    if len(sheet.rows) < 3 or len({row[0] for row in sheet.rows} - {""}) > 1 or not mostly_text(sheet.rows[-1][1:2]):
        return sheet
    return replace(sheet, rows=tuple(row[1:] for row in sheet.rows), column_numbers=sheet.column_numbers[1:])


def _strategy_row(sheet: Sheet) -> Sequence[Cell]:
    """The headings, or the row above if the headings only repeat the two players' names."""
    headings = sheet.rows[0] if sheet.rows else ()
    return sheet.row_above if len(set(headings[1::2])) == 1 and len(filled(sheet.row_above)) > 1 else headings


def _edges(sheet: Sheet) -> tuple[list[str], list[str]]:
    return [label(row[0]) for row in sheet.rows[1:]], list(map(label, sheet.rows[0][1:]))


def _has_equal_edges(sheet: Sheet) -> bool:
    rows, columns = (list(map(str.casefold, names)) for names in _edges(sheet))
    return len(rows) > 1 and rows == columns


def _from_matrices(sheets: Sequence[Sheet], notices: list[str]) -> PayoffTable | None:
    """A game with one number in each cell: a matrix for each player, or one for both in a symmetric game."""
    blocks = [block for sheet in sheets for block in split_blocks(sheet) if _is_matrix(block)]
    matrices = [_checked(block, notices) for block in blocks]
    if len(matrices) == 2 and _edges(matrices[0]) == _edges(matrices[1]):
        notices.append(
            "Each cell has one number, so the first table was read as the row player's payoffs, and the second as the "
            "column player's, with the same rows and columns."
        )
        return PayoffTable(_numbers(matrices[0], notices), _numbers(matrices[1], notices), *_edges(matrices[0]))
    if len(matrices) == 1 and _share_names(*_edges(matrices[0])):
        with blaming(sheets[0].path):
            table = _without_totals(_as_both(matrices[0], notices), notices)
        if list(map(str.casefold, table.rows)) != list(map(str.casefold, table.columns)):
            matrices[0].fail(f"{_ONE_NUMBER_EACH}. {_AS_DATA}")
        notices.append(
            "Each cell has one number, so the table was read as a symmetric game: the number is the payoff of "
            "whoever picks its row. For any other game, write both payoffs in each cell, as (4, 3)."
        )
        return PayoffTable(table.first, list(zip(*table.first, strict=True)), table.rows, table.columns)
    return None


def _share_names(rows: Sequence[str], columns: Sequence[str]) -> bool:
    return len(set(map(str.casefold, rows)).intersection(map(str.casefold, columns))) > 1


def _numbers(sheet: Sheet, notices: list[str], columns: range | None = None) -> list[list[float]]:
    refuse_shifted_rows(sheet)
    columns = columns or range(1, len(sheet.rows[0]))
    entries = [Entry(row, column, cells[column]) for row, cells in enumerate(sheet.rows) if row for column in columns]
    (numbers,) = read_numbers(sheet, {"payoff": entries}, notices).values()
    rows: dict[int, list[float]] = {}
    for (row, column, _), number in zip(entries, numbers, strict=True):
        if number is None:
            sheet.fail("this payoff is missing: write one number in every cell, or a pair in every cell", row, column)
        rows.setdefault(row, []).append(number)
    return list(rows.values())


def _from_two_columns(sheet: Sheet, notices: list[str]) -> PayoffTable:
    sheet = _without_player_column(sheet)
    headings = _strategy_row(sheet)
    if headings == sheet.rows[0] and len(sheet.rows) > 2 and sheet.rows[1][0] == "" and mostly_text(sheet.rows[1]):
        sheet = replace(sheet, rows=sheet.rows[1:], row_numbers=sheet.row_numbers[1:])
    names = list(map(label, sheet.rows[0][1:3]))
    players = names if headings != sheet.rows[0] and all(names) and names[0] != names[1] else []
    first, second = (_numbers(sheet, notices, range(start, len(headings), 2)) for start in (1, 2))
    notices.append("Each strategy has two columns, which were read as the row player's payoff and the column player's.")
    with blaming(sheet.path):
        return PayoffTable(first, second, _edges(sheet)[0], list(map(label, headings[1::2])), players)


def _from_pairs(sheet: Sheet, notices: list[str]) -> PayoffTable:
    plain = plain_pairs(sheet, notices)
    rows = [[plain.get((r, c), label(cell)) for c, cell in enumerate(cells)] for r, cells in enumerate(sheet.rows)]
    # The row above the headings may name the second player.
    top = () if any(map(is_pair, sheet.row_above)) else sheet.row_above
    try:
        table = PayoffTable.from_cells([list(map(label, top)), *rows])
    except GameError as error:
        has_payoffs = any(payoffs_in(cell) for row in sheet.rows for cell in row)
        cause = error.cause if has_payoffs else f"{error.cause}. {_AS_DATA}"
        row, column = error.place if len(error.place) == 2 else (0, 0)
        if isinstance(row, int) and isinstance(column, int) and row:
            sheet.fail(cause, row - 1, column)
        sheet.fail(cause)
    inner = _inner(sheet)
    may_be_numbers = not sheet.decimal and sheet.separator != "," and not any(is_pair(cell, ",") for cell in inner)
    if inner and may_be_numbers and _has_equal_edges(sheet):
        advice = "If each cell is one number, choose the decimal comma"
        notices.append(DecimalGuess(f"'{inner[0]}' and the like were read as pairs of payoffs. {advice}."))
    return table

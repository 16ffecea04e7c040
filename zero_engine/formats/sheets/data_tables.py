"""Sheets as the tables of a formula game."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from zero_engine.errors import ZeroError
from zero_engine.formats.documents import fold
from zero_engine.formats.sheets.cells import as_member, label
from zero_engine.formats.sheets.delimited import refuse_shifted_rows
from zero_engine.formats.sheets.figures import looks_numeric
from zero_engine.formats.sheets.layouts import Members, identifier, known_layout, new_layout
from zero_engine.formats.sheets.sheet import Sheet
from zero_engine.formats.sheets.surroundings import without_notes
from zero_engine.formats.text import blaming, tell
from zero_engine.games import FormulaGame, Table

if TYPE_CHECKING:
    from zero_engine.formats.sheets.records import Records

Notice = Callable[[str], None] | None


def to_table(
    sheets: Sheet | Sequence[Sheet],
    name: str = "",
    *,
    like: Table | None = None,
    game: FormulaGame | None = None,
    keys: Sequence[str] | None = None,
    grid: bool | None = None,
    source: str = "",
    notice: Notice = None,
) -> Table:
    """A data table from a sheet, in the long form or as a grid. Several sheets are joined by their keys.

    With `like`, the result takes that table's place: headings are matched to its columns in any order, and a grid
    fills the columns that it names and leaves the others. The `game` helps to tell a grid's sides apart. Without
    `like`, the table is new: `keys` and `grid` say what is otherwise guessed. Raises FileError, which names the cell.
    """
    from zero_engine.formats.sheets.records import Expected, SheetRecords  # NumPy must not slow the start

    parts = [sheets] if isinstance(sheets, Sheet) else list(sheets)
    notices: list[str] = []
    parts = [without_notes(part, notices) for part in parts]
    for part in parts:
        refuse_shifted_rows(part)
    members = _members([*filter(None, [like]), *(game.tables if game else ())])
    known = None
    if like is not None and like.keys:
        known = like.columns
        values = [column for column in like.columns if column not in like.keys]
        layouts = [known_layout(part, like.keys, values, members, notices) for part in parts]
        keys = like.keys
    else:
        layouts = [new_layout(part, keys, grid, notices) for part in parts]
        keys = [*layouts[0].keys, *filter(None, [layouts[0].across])]
    expected = Expected(keys, members, known, _text_columns(like), lambda key: _is_ordered(game, key))
    records: Records = {}
    for part, layout in zip(parts, layouts, strict=True):
        if {*layout.keys, layout.across} - {""} != set(keys):
            part.fail(f"this table must have the same keys as the first one: {', '.join(keys)}")
        SheetRecords(part, layout, expected, notices).add_to(records)
    if not records:
        parts[0].fail("the table has headings but no rows: add some below them")
    notices += _lookalikes(keys, records)
    given = list(dict.fromkeys(value for layout in layouts for value, _ in layout.values.values()))
    columns = [*keys, *given]
    if like is not None and like.keys:
        columns = list(dict.fromkeys((*like.columns, *given)))
        _complete(records, like, given, all(layout.across for layout in layouts), notices)
    rows = [
        [(dict(zip(keys, key, strict=True)) | row).get(column) for column in columns] for key, row in records.items()
    ]
    name = name or (like.name if like else identifier(parts[0].name) or "Table")
    decimal = parts[0].decimal if source else ""
    with blaming(parts[0].path):
        table = Table(name=name, keys=keys, columns=columns, rows=rows, source=source, decimal=decimal)  # type: ignore[arg-type]
    tell(notice, dict.fromkeys(notices))
    return table


def _is_ordered(game: FormulaGame | None, key: str) -> bool:
    from zero_engine.formulas import is_ordered

    try:
        return game is not None and is_ordered(game, key)
    except ZeroError:  # an unfinished game cannot tell
        return False


def _lookalikes(keys: Sequence[str], records: Records) -> Iterator[str]:
    """A notice for each key with two members that are probably one, spelt in two ways."""
    for key, members in zip(keys, zip(*records, strict=True), strict=True):
        seen: dict[str, str] = {}
        for member in map(label, dict.fromkeys(members)):
            first = seen.setdefault(fold(member).rstrip("."), member)
            if first != member and not looks_numeric(member):
                yield f"'{first}' and '{member}' count as two members of {key}. If they are one, spell them alike."
                break


def _members(tables: Sequence[Table]) -> Members:
    members: dict[str, set[str]] = {}
    for table in tables:
        for key in table.keys:
            column = table.columns.index(key)
            members.setdefault(key, set()).update(
                label(cell) for row in table.rows if (cell := row[column]) is not None
            )
    return members


def _text_columns(table: Table | None) -> dict[str, bool]:
    """For each column that has values, whether they are text."""
    if table is None:
        return {}
    columns = zip(table.columns, zip(*table.rows, strict=True), strict=False)
    present = {name: [cell for cell in cells if cell is not None] for name, cells in columns}
    return {name: not all(map(looks_numeric, cells)) for name, cells in present.items() if cells}


def _complete(records: Records, like: Table, given: Sequence[str], is_grid: bool, notices: list[str]) -> None:
    """A grid changes only its own columns. A long table is whole, so no old number stands in for a lost column."""
    absent = [column for column in like.columns if column not in (*like.keys, *given)]
    if not absent:
        return
    if not is_grid:
        notices.append(f"The new rows of '{like.name}' have no column {_quoted(absent)}, which is now empty.")
        return
    for row in like.rows:
        old = {column: "" if cell is None else cell for column, cell in zip(like.columns, row, strict=True)}
        if (record := records.get(tuple(as_member(old[key]) for key in like.keys))) is not None:
            record.update({column: old[column] for column in absent})
    kept = [column for column in absent if any(record.get(column) not in (None, "") for record in records.values())]
    empty = [column for column in absent if column not in kept]
    if kept:
        held = ", ".join(given)
        notices.append(f"In '{like.name}', {_quoted(kept)} kept the old values, since the grid holds only {held}.")
    if empty:
        notices.append(f"'{like.name}' has no values yet for {_quoted(empty)}: bring in a grid for each.")


def _quoted(columns: Sequence[str]) -> str:
    return ", ".join(f"'{column}'" for column in columns)

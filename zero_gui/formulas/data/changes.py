"""What a reload would change in the game's tables, in words."""

from __future__ import annotations

from collections.abc import Iterator

from zero_engine import FormulaGame, Table
from zero_gui.formulas.data.members import Cell, listed, member, value_columns


def changes(old: FormulaGame, new: FormulaGame) -> list[str]:
    """A line for each difference between the tables of two games. Those about whole rows and columns come first."""
    before = {table.name: table for table in old.tables}
    lines = [f"{table.name} is a new table." for table in new.tables if table.name not in before]
    pairs = [(before[table.name], table) for table in new.tables if before.get(table.name, table) != table]
    for describe in (_changes_of_shape, _changed_cells):
        lines += [line for pair in pairs for line in describe(*pair)]
    return lines


def _by_key(table: Table) -> dict[str, dict[str, Cell]]:
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    return {" / ".join(member(row[key]) for key in table.keys) or "(no key)": row for row in rows}


def _changes_of_shape(old: Table, new: Table) -> Iterator[str]:
    rows = _by_key(old), _by_key(new)
    for noun, (before, after) in (("column", (old.columns, new.columns)), ("row", rows)):
        for verb, one, other in (("loses", before, after), ("gains", after, before)):
            if names := [name for name in one if name not in other]:
                yield f"{new.name} {verb} the {noun}{'s' * (len(names) > 1)} {listed(names)}."
    if [key for key in rows[0] if key in rows[1]] != [key for key in rows[1] if key in rows[0]]:
        yield f"The rows of {new.name} come in another order."


def _changed_cells(old: Table, new: Table) -> Iterator[str]:
    before = _by_key(old)
    columns = [column for column in value_columns(new) if column in old.columns]
    for key, row in _by_key(new).items():
        for column in columns if key in before else ():
            if row[column] != before[key][column]:
                was, becomes = (member(each[column]) or "empty" for each in (before[key], row))
                yield f"{new.name}: {column} of {key} goes from {was} to {becomes}."

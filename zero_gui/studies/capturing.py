"""Making a scenario of the game as it stands."""

from __future__ import annotations

import math
from collections.abc import Collection
from contextlib import suppress

from zero_engine import AnyGame, FormulaGame, GameError, Scenario, Table, algebra, edits, formulas, studies

_MOST_CELLS = 50
"""With more changed cells than this, a scenario holds the whole table."""
_NAMED_VALUES = 2


def value_of(game: AnyGame, name: str) -> float:
    """The number of this name, where infinity is no limit. Raises GameError."""
    value = studies.cell_at(game, studies.parse_place(game, name)).value
    return math.inf if value is None else value


def _changed_cells(game: FormulaGame, index: int, old: Table) -> dict[str, float] | None:
    """The cells in which a table differs from `old`, or None unless those are a few numbers."""
    new = game.tables[index]
    if (old.keys, old.columns, len(old.rows)) != (new.keys, new.columns, len(new.rows)):
        return None
    values = {}
    for row, (old_row, new_row) in enumerate(zip(old.rows, new.rows, strict=True)):
        for column, (was, now) in enumerate(zip(old_row, new_row, strict=True) if old_row != new_row else ()):
            if was == now:
                continue
            if not (isinstance(was, float) and isinstance(now, float)) or new.columns[column] in new.keys:
                return None
            values[formulas.value_name(game, ("tables", index, "rows", row, column))] = now
            if len(values) > _MOST_CELLS:
                return None
    return values


def _changes(before: AnyGame, after: AnyGame) -> tuple[dict[str, float], list[Table]]:
    """The cells and tables that both games have and that differ, as they are in `after`."""
    values: dict[str, float] = {}
    tables: list[Table] = []
    if isinstance(before, FormulaGame) and isinstance(after, FormulaGame):
        old_tables = {table.name: table for table in before.tables}
        for index, table in enumerate(after.tables):
            old = old_tables.get(table.name, table)
            if (cells := _changed_cells(after, index, old)) is not None:
                values |= cells
            elif old.columns == table.columns:  # else the formulas fit only one of them
                tables.append(table.replace(source="", decimal=""))
    elif before.kind == after.kind:
        old_cells, new_cells = ({(c.text, c.value) for c in studies.numeric_cells(game)} for game in (before, after))
        for name in sorted({name for name, _ in old_cells ^ new_cells}):
            with suppress(GameError):
                if value_of(before, name) != value_of(after, name):
                    values[name] = value_of(after, name)
    return values, tables


def captured(game: AnyGame, name: str, opened: AnyGame, last: AnyGame | None, earlier: Collection[str]) -> AnyGame:
    """The game with a new scenario: its named numbers, and the cells edited since it was `opened`.

    The scenarios named in `earlier` were made in the same way, the last of them from the game `last`. Whatever was
    edited since then goes into the new scenario, and into those with its old value, so that they keep their answers.
    """
    values = dict(game.numbers) if isinstance(game, FormulaGame) else {}
    if len(edited := _changes(opened, game)[0]) <= _MOST_CELLS:  # more is new data, and no case to compare
        values |= edited
    scenarios = list(game.scenarios)
    tables: list[Table] = []
    if last is not None:
        edited, tables = _changes(last, game)
        values |= edited
        old = _changes(game, last)
        scenarios = [_keeping(each, game, *old) if each.name in earlier else each for each in scenarios]
    name = name.strip() or edits.free_name(_description(values, last or opened), (each.name for each in scenarios))
    return game.replace(scenarios=[*scenarios, Scenario(name=name, set=values, tables=tuple(tables))])


def _keeping(scenario: Scenario, game: AnyGame, values: dict[str, float], tables: list[Table]) -> Scenario:
    """The scenario with these values and tables too, except where it has its own."""
    own = {table.name for table in scenario.tables}
    if isinstance(game, FormulaGame):
        owners = {name: game.tables[int(formulas.value_place(game, name)[1])].name for name in values}
        values = {name: value for name, value in values.items() if owners[name] not in own}
    tables = [*scenario.tables, *(table for table in tables if table.name not in own)]
    return scenario.replace(set={**values, **scenario.set}, tables=tables)


def _description(values: dict[str, float], before: AnyGame) -> str:
    """A name such as ``tax = 30``, from the values that have just changed."""
    changed = []
    for name, value in values.items():
        with suppress(GameError):
            if value_of(before, name) != value:
                label = studies.cell_at(before, studies.parse_place(before, name)).label
                changed.append(f"{label} = {algebra.format_number(value)}")
    return ", ".join(changed) if 0 < len(changed) <= _NAMED_VALUES else "Scenario 1"

"""Making a scenario of the game as it stands."""

from __future__ import annotations

import math
from collections.abc import Collection
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from zero_engine import AnyGame, FormulaGame, GameError, Scenario, Table, algebra, edits, formulas, studies

_MOST_CELLS = 50
"""With more changed cells than this, a scenario holds the whole table."""
_NAMED_VALUES = 2


T = TypeVar("T")


class _Change(NamedTuple, Generic[T]):
    was: T
    now: T


def value_of(game: AnyGame, name: str) -> float:
    """The number of this name, where infinity is no limit. Raises GameError."""
    value = studies.cell_at(game, studies.parse_place(game, name)).value
    return math.inf if value is None else value


def _changed_cells(game: FormulaGame, index: int, old: Table) -> dict[str, _Change[float]] | None:
    """The numbers in which a table differs from `old`, or None if more has changed than those and members' names."""
    new = game.tables[index]
    if (len(old.columns), len(old.rows)) != (len(new.columns), len(new.rows)):
        return None
    values = {}
    for column, name in enumerate(new.columns):
        before, after = ([row[column] for row in table.rows] for table in (old, new))
        members = set(after) if name in new.keys else set()
        for row, (was, now) in enumerate(zip(before, after, strict=True)):
            is_renamed = name in new.keys and was not in members
            if was == now or is_renamed:
                continue
            if name in new.keys or not (isinstance(was, float) and isinstance(now, float)):
                return None
            values[formulas.value_name(game, ("tables", index, "rows", row, column))] = _Change(was, now)
            if len(values) > _MOST_CELLS:
                return None
    return values


def _changes(before: AnyGame, after: AnyGame) -> tuple[dict[str, _Change[float]], list[_Change[Table]]]:
    """The cells and tables that both games have and that differ, by their names in `after`."""
    values: dict[str, _Change[float]] = {}
    tables: list[_Change[Table]] = []
    if isinstance(before, FormulaGame) and isinstance(after, FormulaGame):
        old_tables = {table.name: table for table in before.tables}
        for index, table in enumerate(after.tables):
            if (old := old_tables.get(table.name, table)) is table:
                continue
            if (cells := _changed_cells(after, index, old)) is not None:
                values |= cells
            elif old.columns == table.columns:  # else the formulas fit only one of them
                tables.append(_Change(old.replace(source="", decimal=""), table.replace(source="", decimal="")))
    elif before.kind == after.kind:
        old_cells, new_cells = ({(c.text, c.value) for c in studies.numeric_cells(game)} for game in (before, after))
        for name in sorted({name for name, _ in old_cells ^ new_cells}):
            with suppress(GameError):  # only one of the games has it
                values[name] = _Change(value_of(before, name), value_of(after, name))
    return values, tables


def captured(game: AnyGame, name: str, opened: AnyGame, last: AnyGame | None, earlier: Collection[str]) -> AnyGame:
    """The game with a new scenario: its named numbers, and the cells edited since it was `opened`.

    The scenarios named in `earlier` were made in the same way, the last of them from the game `last`. Whatever was
    edited since then goes into the new scenario, and into those with its old value, so that they keep their answers.
    """
    since_opened, _ = _changes(opened, game)
    if len(since_opened) > _MOST_CELLS:  # that is new data, and no case to compare
        since_opened = {}
    cells, tables = _changes(last or game, game)
    values = dict(game.numbers) if isinstance(game, FormulaGame) else {}
    values |= {cell: change.now for cell, change in (since_opened | cells).items()}
    name = name.strip() or edits.free_name(_description(values, last or opened), (each.name for each in game.scenarios))
    scenarios = [_keeping(each, game, cells, tables) if each.name in earlier else each for each in game.scenarios]
    return game.replace(
        scenarios=[*scenarios, Scenario(name=name, set=values, tables=tuple(each.now for each in tables))]
    )


def _keeping(
    scenario: Scenario, game: AnyGame, cells: dict[str, _Change[float]], tables: list[_Change[Table]]
) -> Scenario:
    """The scenario with these cells and tables as they were, except where it has its own."""
    own = {table.name for table in scenario.tables}
    values = {name: change.was for name, change in cells.items()}
    if isinstance(game, FormulaGame):
        owners = {name: game.tables[int(formulas.value_place(game, name)[1])].name for name in values}
        values = {name: value for name, value in values.items() if owners[name] not in own}
    kept = [change.was for change in tables if change.was.name not in own]
    return scenario.replace(set={**values, **scenario.set}, tables=[*scenario.tables, *kept])


def _description(values: dict[str, float], before: AnyGame) -> str:
    """A name such as ``tax = 30``, from the values that have just changed."""
    changed = []
    for name, value in values.items():
        with suppress(GameError):
            if value_of(before, name) != value:
                label = studies.cell_at(before, studies.parse_place(before, name)).label
                changed.append(f"{label} = {algebra.format_number(value)}")
    return ", ".join(changed) if 0 < len(changed) <= _NAMED_VALUES else "Scenario 1"

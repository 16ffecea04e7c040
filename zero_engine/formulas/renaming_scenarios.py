"""Carrying a new name into a formula game's scenarios."""

from __future__ import annotations

import math
from contextlib import suppress

from zero_engine.errors import GameError
from zero_engine.formulas.members import label, number_in
from zero_engine.formulas.values import value_name, value_place, with_table
from zero_engine.games import FormulaGame, Scenario, Table
from zero_engine.games.tables import Cell


def with_renamed_scenarios(before: FormulaGame, after: FormulaGame) -> FormulaGame:
    """`after`, which is `before` with one name changed and everything in its old position, with scenarios to match."""
    return after.replace(scenarios=[_scenario(scenario, before, after) for scenario in before.scenarios])


def _scenario(scenario: Scenario, before: FormulaGame, after: FormulaGame) -> Scenario:
    pairs = {old.name: (old, new) for old, new in zip(before.tables, after.tables, strict=True)}
    keys = [change for old, new in pairs.values() for change in _changed_members(old, new, old.keys).values()]
    texts = dict(change for change in keys if math.isnan(number_in(change[0])))
    tables = []
    for table in scenario.tables:
        if table.name in pairs:
            before = with_table(before, table)
            table = _table(scenario, table, *pairs[table.name], texts, bool(keys))
            after = with_table(after, table)
        tables.append(table)
    values = {_value_name(name, before, after): value for name, value in scenario.set.items()}
    return scenario.replace(set=values, tables=tables)


def _changed_members(old: Table, new: Table, columns: tuple[str, ...]) -> dict[str, tuple[str, Cell]]:
    """For each of these columns in which a member was renamed, its old label and its new cell."""
    return {
        column: (label(was), now)
        for old_row, new_row in zip(old.rows, new.rows, strict=True)
        for column, was, now in zip(old.columns, old_row, new_row, strict=True)
        if was != now and was is not None and column in columns
    }


def _table(scenario: Scenario, table: Table, old: Table, new: Table, texts: dict[str, Cell], of_member: bool) -> Table:
    """A scenario's version of `old`, renamed as `new` is. A member in `texts` is one wherever it stands."""
    changed = _changed_members(old, new, old.columns) if of_member else {}
    rows = [list(row) for row in table.rows]
    for at, column in enumerate(table.columns):
        members = dict([changed[column]]) if column in changed else texts
        present = {label(row[at]) for row in rows}
        for was, now in members.items():
            if was in present and label(now) in present:
                cause = f"the name '{label(now)}' is used twice: choose another"
                raise GameError(cause, ("scenarios",), f"scenario '{scenario.name}', table {table.name}")
        for row in rows:
            row[at] = members.get(label(row[at]), row[at])
    names = dict(zip(old.columns, new.columns, strict=True))
    columns = [names.get(name, name) for name in table.columns]
    return table.replace(name=new.name, columns=columns, keys=[names.get(key, key) for key in table.keys], rows=rows)


def _value_name(name: str, before: FormulaGame, after: FormulaGame) -> str:
    if name in before.numbers:
        return list(after.numbers)[list(before.numbers).index(name)]
    try:
        place = value_place(before, name)
    except GameError:  # it names nothing, as the scenario will say when it is used
        return name
    with suppress(GameError):
        if value_place(after, name) == place:
            return name
    return value_name(after, place)

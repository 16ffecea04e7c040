"""Edits of a formula game, as pure functions from a game to a new game. A formula that they break stays as typed."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Mapping
from typing import Any

from zero_engine.errors import GameError, Place, no_such_place
from zero_engine.formulas.members import label, number_in
from zero_engine.formulas.places import get_at, put, roles, title
from zero_engine.formulas.renaming import rename
from zero_engine.games import (
    FormulaConstraint,
    FormulaDefinition,
    FormulaFollower,
    FormulaGame,
    FormulaMarket,
    FormulaPlayer,
    FormulaVariable,
    Table,
)


def set_at(game: FormulaGame, place: Place, value: Any) -> FormulaGame:
    """The game with `value` at `place`. A new name reaches every formula, but a cell changes alone."""
    return set_many(game, {place: value})


def set_many(game: FormulaGame, values: Mapping[Place, Any]) -> FormulaGame:
    """Like `set_at` for several places. Each table is rebuilt once, however many of its cells change."""
    cells: dict[Place, dict[Place, Any]] = {}
    for place, value in values.items():
        match place:
            case ("tables", int(), "rows", int(), int()):
                cells.setdefault(place[:2], {})[place] = value
            case ("tables", int(), "columns", int()):
                game = rename(game, place, value)
            case (*_, int(), "name"):
                game = rename(game, place, value)
            case _:
                game = put(game, place, value)
    for at, changes in cells.items():
        game = _with_cells(game, at, changes)
    return game


def _with_cells(game: FormulaGame, at: Place, changes: Mapping[Place, Any]) -> FormulaGame:
    table: Table = get_at(game, at)
    rows = [list(row) for row in table.rows]
    for place, value in changes.items():
        row, column = int(place[3]), int(place[4])
        if not (0 <= row < len(rows) and 0 <= column < len(table.columns)):
            raise no_such_place(place)
        number = number_in(value.strip()) if isinstance(value, str) else math.nan
        keeps_spelling = table.columns[column] in table.keys and label(number) != value  # the member 007 is not 7
        rows[row][column] = value if math.isnan(number) or keeps_spelling else number
    try:
        changed = table.replace(rows=rows)
    except GameError as error:
        raise GameError(error.cause, at + error.place, title(game, at + error.place)) from None
    return put(game, at, changed)


def insert(game: FormulaGame, place: Place, item: Any = None, index: int | None = None) -> FormulaGame:
    """The game with one more entry in the list at `place`, at `index` or else at the end.

    Without `item` the entry is blank, with a free name. For ``numbers`` an item is a name and a value, and for a
    table's ``columns`` it is a name.
    """
    entries = get_at(game, place)
    if not isinstance(entries, tuple | Mapping) or isinstance(place[-1], int):
        raise no_such_place(place)
    index = len(entries) if index is None else index
    item = _blank(game, place) if item is None else item
    if place == ("numbers",):
        if item[0] in game.numbers:
            raise GameError(f"the name '{item[0]}' is used twice: choose another", place, "numbers")
        pairs = list(game.numbers.items())
        return put(game, place, dict([*pairs[:index], item, *pairs[index:]]))
    longer = (*tuple(entries)[:index], item, *tuple(entries)[index:])
    if place[-1] != "columns":
        return put(game, place, longer)
    table: Table = get_at(game, place[:2])
    rows = [(*row[:index], None, *row[index:]) for row in table.rows]
    return put(game, place[:2], {**vars(table), "columns": longer, "rows": rows})


def _blank(game: FormulaGame, place: Place) -> Any:
    entries = get_at(game, place)
    words = {*game.numbers, *(name for table in game.tables for name in table.columns)}
    words |= {each.name for each in (*game.definitions, *game.markets)}
    words |= {each.name for player in game.players for each in player.definitions}
    names = {getattr(entry, "name", "") for entry in entries}
    match place[-1]:
        case "numbers":
            return _free("number", words | _variable_names(game, ())), 1.0
        case "columns":
            return _free("value", words | _variable_names(game, ()))
        case "rows":
            return (None,) * len(get_at(game, place[:2]).columns)
        case "tables":
            key = _free("item", words)
            value = _free("value", words | _variable_names(game, ()))
            return Table(name=_free("Table", names), keys=(key,), columns=(key, value))
        case "players":
            return FormulaPlayer(name=_free("Player", names))
        case "followers":
            return FormulaFollower(name=_free("Follower", names))
        case "variables":
            stem = "y" if "followers" in place else "x"
            return FormulaVariable(name=_free(stem, words | _variable_names(game, place[:2])))
        case "definitions":
            return FormulaDefinition(name=_free("total", words | _variable_names(game, ())))
        case "markets":
            return FormulaMarket(name=_free("price", words | _variable_names(game, ())))
        case "constraints" | "shared":
            return FormulaConstraint(name=_free("limit", names))
    raise GameError("say what to insert", place, title(game, place))


def _variable_names(game: FormulaGame, within: Place) -> set[str]:
    return {variable.name for at, role in roles(game) if at[: len(within)] == within for variable in role.variables}


def _free(stem: str, taken: Collection[str]) -> str:
    numbered = (f"{stem}{number}" for number in itertools.count(2))
    return next(name for name in itertools.chain([stem], numbered) if name not in taken)


def delete(game: FormulaGame, *places: Place) -> FormulaGame:
    """The game without the entries at `places`, which are all counted before any is taken out."""
    by_list: dict[Place, set[str | int]] = {}
    for place in places:
        get_at(game, place)
        if len(place) < 2 or not isinstance(get_at(game, place[:-1]), tuple | Mapping):
            raise no_such_place(place)
        by_list.setdefault(place[:-1], set()).add(place[-1])
    # Inner lists come first, while the places around them still hold.
    for at in sorted(by_list, key=len, reverse=True):
        game = _without(game, at, by_list[at])
    return game


def _without(game: FormulaGame, at: Place, gone: set[str | int]) -> FormulaGame:
    def rest(entries: tuple[Any, ...]) -> list[Any]:
        return [entry for index, entry in enumerate(entries) if index not in gone]

    if at == ("numbers",):
        return put(game, at, {name: value for name, value in game.numbers.items() if name not in gone})
    if at[-1] != "columns":
        return put(game, at, rest(get_at(game, at)))
    table: Table = get_at(game, at[:2])
    columns = rest(table.columns)
    keys = [key for key in table.keys if key in columns]
    return put(game, at[:2], table.replace(columns=columns, keys=keys, rows=[rest(row) for row in table.rows]))

"""Other numbers and other tables for the same formulas."""

from __future__ import annotations

import re
from collections.abc import Mapping

from zero_engine.algebra import AlgebraError, parse_number
from zero_engine.algebra.tokens import in_quotes
from zero_engine.errors import GameError, Place, no_such_place
from zero_engine.formulas.errors import code, count_of_indices, key_in_words, listed, way_forward
from zero_engine.formulas.members import label
from zero_engine.formulas.places import get_at, put
from zero_engine.games import FormulaGame, Table

_CELL = re.compile(r"(?P<column>.+?)\s*\[(?P<members>.*)\]", re.DOTALL)
_MEMBER = re.compile(r"""\s*(?:"(?P<double>(?:[^"]|"")*+)"|'(?P<single>[^']*+)'|(?P<bare>[^,]*+))\s*,""")


def with_numbers(game: FormulaGame, numbers: Mapping[str, float]) -> FormulaGame:
    """The game with other values for some of its named numbers."""
    _require_formulas(game)
    for name in numbers:
        if name not in game.numbers:
            raise _no_number(game, name)
    return game.replace(numbers={**game.numbers, **numbers})


def with_values(game: FormulaGame, values: Mapping[str, float | str]) -> FormulaGame:
    """The game with other values for named numbers and cells: ``{"capacity": 90, "weight[Red, stove]": 2}``."""
    for name, value in values.items():
        place = value_place(game, name)
        game = put(game, place, _read(name, value, place))
    return game


def _read(name: str, value: float | str, place: Place) -> float | str:
    try:
        return parse_number(value) if isinstance(value, str) else value
    except AlgebraError as error:
        if place[0] == "numbers":
            raise GameError(error.cause, place, name) from None
        return value  # a cell may hold a member


def with_table(game: FormulaGame, table: Table) -> FormulaGame:
    """The game with `table` in place of the one of its name, or added if there is none."""
    _require_formulas(game)
    if all(other.name != table.name for other in game.tables):
        return game.replace(tables=(*game.tables, table))
    return game.replace(tables=tuple(table if other.name == table.name else other for other in game.tables))


def value_place(game: FormulaGame, name: str) -> Place:
    """The place of a named number, or of a cell: ``budget[Red]``, ``weight[Red, "stove"]``, ``Firms.cost[Red]``."""
    _require_formulas(game)
    name = name.strip()
    if name in game.numbers:
        return "numbers", name
    match = _CELL.fullmatch(name)
    if match is None:
        raise _no_number(game, name)
    members = _members(match["members"])
    index, column = _column(game, match["column"], len(members))
    table = game.tables[index]
    positions = [table.columns.index(key) for key in table.keys]
    keys = [[label(row[at]) for at in positions] for row in table.rows]
    if members not in keys:
        advice = way_forward(", ".join(members), map(", ".join, keys), f"name a row of the table {table.name}")
        raise GameError(
            f"{code(table.columns[column])} has no row for {key_in_words(members)}{advice}", ("tables", index)
        )
    return "tables", index, "rows", keys.index(members), column


def value_name(game: FormulaGame, place: Place) -> str:
    """The name by which `value_place` finds the number or the cell at `place`."""
    get_at(game, place)
    if place[0] == "numbers" and len(place) == 2:
        return str(place[1])
    if place[0] != "tables" or len(place) != 5:
        raise no_such_place(place)
    table: Table = get_at(game, place[:2])
    row, column = table.rows[int(place[3])], table.columns[int(place[4])]
    members = [label(row[table.columns.index(key)]) for key in table.keys]
    written = ", ".join(in_quotes(member) if re.search("""[,"']""", member) else member for member in members)
    shared = sum(column in other.columns and column not in other.keys for other in game.tables) > 1
    return f"{table.name}.{column}[{written}]" if shared else f"{column}[{written}]"


def _members(text: str) -> list[str]:
    members = []
    for match in _MEMBER.finditer(text + ","):
        member = match[str(match.lastgroup)]
        members.append(member.replace('""', '"') if match.lastgroup == "double" else member.strip())
    return members


def _data_columns(game: FormulaGame) -> list[tuple[int, int, str]]:
    return [
        (index, at, name)
        for index, table in enumerate(game.tables)
        for at, name in enumerate(table.columns)
        if name not in table.keys
    ]


def _column(game: FormulaGame, typed: str, width: int) -> tuple[int, int]:
    """The table and the position in it of the data column that `typed` names."""
    columns = _data_columns(game)
    spellings = (typed, typed.replace('"', ""))
    named = [
        (index, at)
        for index, at, name in columns
        if {name, f"{game.tables[index].name}.{name}"}.intersection(spellings)
    ]
    if not named:
        names = [name for _, _, name in columns]
        advice = f"use {listed([code(name) for name in names], 'or')}" if names else "the game's tables hold no data"
        raise GameError(f"there is no column {code(typed)}{way_forward(typed, names, advice)}", ("tables",))
    fitting = [(index, at) for index, at in named if len(game.tables[index].keys) == width]
    if not fitting:
        index = named[0][0]
        takes = count_of_indices(game.tables[index].keys)
        raise GameError(f"{code(typed)} takes {takes}, not {width}: give a member of each", ("tables", index))
    if len(fitting) > 1:
        choices = listed([f"{game.tables[index].name}.{typed}" for index, _ in fitting], "or")
        raise GameError(f"several tables have a column {code(typed)}: write {choices}", ("tables",))
    return fitting[0]


def _no_number(game: FormulaGame, name: str) -> GameError:
    for index, at, column in _data_columns(game):
        if column == name and game.tables[index].rows:
            example = value_name(game, ("tables", index, "rows", 0, at))
            return GameError(f"{code(name)} is a column: name one of its cells, as in {example}", ("numbers",))
    known = listed([code(each) for each in game.numbers], "or")
    advice = f"use {known}" if known else "the game has none, so name a cell, as in cost[A]"
    return GameError(f"there is no number {code(name)}{way_forward(name, game.numbers, advice)}", ("numbers",))


def _require_formulas(game: object) -> None:
    if not isinstance(game, FormulaGame):
        raise GameError("only a formula game has named numbers and tables: change this game's own cells instead")

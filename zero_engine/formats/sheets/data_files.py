"""Giving a formula game new data from a file, whose names say which table is which."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from zero_engine.errors import FileError, GameError
from zero_engine.formats.sheets.blocks import split_blocks
from zero_engine.formats.sheets.data_tables import Notice, to_table
from zero_engine.formats.sheets.layouts import matching
from zero_engine.formats.sheets.reading import read_sheets
from zero_engine.formats.sheets.sheet import Sheet
from zero_engine.formats.text import PathLike
from zero_engine.games import AnyGame, FormulaGame, Table


def with_data(
    game: AnyGame, path: PathLike, *, table: str | None = None, decimal: str = "", notice: Notice = None
) -> FormulaGame:
    """The game with new data from a file. Raises FileError, and GameError unless the game is one of formulas.

    A CSV file replaces the table that has its name, and a workbook each table that has a sheet of its name. A grid
    may also be named after the column that it holds. With `table`, the file replaces that one, whatever its name.
    Without `decimal`, a table that came from this very file keeps the decimal mark that was chosen then.
    """
    if not isinstance(game, FormulaGame):
        raise GameError("this game has no tables to replace: only a formula game takes data")
    path = Path(path)
    names = [each.name for each in game.tables]
    listed = f"Its tables are: {', '.join(names)}" if names else "It has no tables yet"
    sheets = read_sheets(path, notice=notice)
    found: dict[str, list[Sheet]] = {}
    if table is not None:
        if (name := matching(table, names)) is None:
            raise GameError(f"the game has no table '{table}'. {listed}")
        found[name] = split_blocks(next((each for each in sheets if _owner(each.name, game) == name), sheets[0]))
    for sheet in sheets if table is None else ():
        owner = _owner(sheet.name, game) or (_owner(path.stem, game) if len(sheets) == 1 else None)
        for block in split_blocks(sheet):
            if name := _owner(block.title, game) or owner:
                found.setdefault(name, []).append(block)
            elif notice is not None and len(sheets) + len(found) > 1:
                notice(f"'{block.name}' in {path.name} has the name of no table, and was not used.")
    if not found:
        what = "this file" if sheets[0].separator else "a sheet of this workbook"
        advice = f"Rename it, or say which one is meant, as in --data {names[0]}={path.name}" if names else ""
        raise FileError(path, f"the game has no table with the name of {what}. {listed}. {advice}".strip())
    source = os.path.abspath(path)

    def renewed(old: Table) -> Table:
        mark = decimal or (old.decimal if old.source == source else "")
        blocks = [replace(block, decimal=mark) for block in found[old.name]]
        return to_table(blocks, like=old, game=game, source=source, notice=notice)

    return game.replace(tables=[renewed(old) if old.name in found else old for old in game.tables])


def _owner(text: str, game: FormulaGame) -> str | None:
    """The table that is called so, or the one with two keys that has such a column."""
    if name := matching(text, [table.name for table in game.tables]):
        return name
    for table in game.tables:
        if len(table.keys) == 2 and matching(text, [column for column in table.columns if column not in table.keys]):
            return table.name
    return None

"""Where each block of a spreadsheet goes among the game's tables, and putting it there. Nothing here needs Qt."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from zero_engine import FormulaGame, Table, ZeroError, formulas
from zero_engine.spreadsheets import Sheet, to_table
from zero_gui.formulas.data.members import after_replacing, value_columns

OPEN = "?"
"""In place of a name that the user has still to choose."""


class Target(NamedTuple):
    """Where a block goes. With a `column`, the block is a grid that fills that column of the table."""

    verb: Literal["ask", "new", "replace", "skip"]
    table: str = ""
    column: str = ""


@dataclass
class Plan:
    """What to do with one block. It is `sure` if names decide it, so that the user need not be asked.

    A new table gets the `name`. If it is read as a grid, `grid` names its rows, its columns and its values.
    `headings` gives the column of a replaced table that each of the block's columns is, or "" to leave it out.
    `side` is the key down the side of a grid that fills a column.
    """

    block: Sheet
    target: Target
    sure: bool = False
    name: str = ""
    grid: tuple[str, str, str] | None = None
    headings: list[str] = field(default_factory=list)
    side: str = ""


class Outcome(NamedTuple):
    """The game after an import, the names of the tables that came in, and what the user should know."""

    game: FormulaGame
    tables: list[str]
    notices: list[str]


def table_named(game: FormulaGame, name: str) -> Table:
    """A table that the game has."""
    return next(table for table in game.tables if table.name == name)


def targets(game: FormulaGame) -> list[Target]:
    """Everywhere that a block may go."""
    found = [Target("new")]
    for table in game.tables:
        found.append(Target("replace", table.name))
        if len(table.keys) == 2:
            found += [Target("replace", table.name, column) for column in value_columns(table)]
    return [*found, Target("skip")]


def notices_of_reading(game: FormulaGame, plan: Plan) -> list[str] | None:
    """What reading the block as it stands would remark, or None if that would not fill every column that it is for."""
    table = table_named(game, plan.target.table)
    notices: list[str] = []
    try:  # the decimal mark has no bearing on the names
        read = to_table(replace(_prepared(plan), decimal="."), like=table, game=game, notice=notices.append)
    except ZeroError:
        return None
    wanted = [plan.target.column] if plan.target.column else table.columns
    is_whole = all(any(row[read.columns.index(column)] is not None for row in read.rows) for column in wanted)
    return notices if is_whole else None


def choose_decimal(plans: Sequence[Plan], decimal: str) -> None:
    """Have every block read with this decimal mark, or with none chosen."""
    for plan in plans:
        plan.block = replace(plan.block, decimal=decimal)


def _prepared(plan: Plan) -> Sheet:
    """The block, under the headings and the title that the plan gives it."""
    block = plan.block
    if plan.target.column:
        corner = "" if plan.side == OPEN else plan.side
        rows = ((corner, *block.rows[0][1:]), *block.rows[1:])
        return replace(block, name=plan.target.column, above=((plan.target.column,),), rows=rows)
    if not plan.headings:
        return block
    kept = [column for column, heading in enumerate(plan.headings) if heading]
    rows = tuple(tuple(row[column] for column in kept) for row in (plan.headings, *block.rows[1:]))
    return replace(block, rows=rows, column_numbers=tuple(block.column_numbers[column] for column in kept))


def _new_table(plan: Plan, name: str, source: str, notices: list[str]) -> Table:
    if plan.grid is None:
        return to_table(plan.block, name, grid=False, source=source, notice=notices.append)
    down, across, value = plan.grid
    table = to_table(plan.block, name, keys=(down, across), grid=True, source=source, notice=notices.append)
    return table.replace(columns=(down, across, value))


def carry_out(game: FormulaGame, plans: Sequence[Plan], source: str = "") -> Outcome:
    """Raises a `ZeroError` that names the cell at fault. Blocks that go to one table are joined by their keys."""
    notices: list[str] = []
    tables = []
    for name in dict.fromkeys(plan.target.table for plan in plans if plan.target.verb == "replace"):
        own = [plan for plan in plans if plan.target.table == name]
        old = table_named(game, name)
        if old.keys:
            blocks = [_prepared(plan) for plan in own]
            tables.append(to_table(blocks, like=old, game=game, source=source, notice=notices.append))
        else:
            tables.append(_new_table(own[0], name, source, notices))
    new = game
    for table in tables:
        new = formulas.with_table(new, table)
    new = after_replacing(game, new, [table.name for table in tables], notices)
    for plan in plans:
        if plan.target.verb == "new":
            tables.append(_new_table(plan, plan.name, source, notices))
            new = formulas.insert(new, ("tables",), tables[-1])
    return Outcome(new, [table.name for table in tables], list(dict.fromkeys(notices)))

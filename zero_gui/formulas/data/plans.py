"""Deciding which table of the game each block of a spreadsheet is, and putting it there. Nothing here needs Qt."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from zero_engine import FormulaGame, Table, ZeroError, edits, formulas
from zero_engine.spreadsheets import Sheet, identifier, looks_numeric, matching, to_table
from zero_gui.formulas.data.members import after_replacing, member, value_columns


class Target(NamedTuple):
    """Where a block goes. With a `column`, the block is a grid that fills that column of the table."""

    verb: Literal["new", "replace", "skip"]
    table: str = ""
    column: str = ""


@dataclass
class Plan:
    """What to do with one block. It is `sure` if names decide it, so that the user need not be asked.

    A new table gets the `name`. If it is read as a grid, `grid` names its rows, its columns and its values.
    `headings` gives the column of a replaced table that each of the block's columns is, or "" to leave it out.
    """

    block: Sheet
    target: Target
    sure: bool = False
    name: str = ""
    grid: tuple[str, str, str] | None = None
    headings: list[str] = field(default_factory=list)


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


def _is_numeric(block: Sheet, column: int) -> bool:
    """Whether most cells are numbers. The others may be gaps such as ``n/a``."""
    cells = [row[column] for row in block.rows[1:] if row[column] != ""]
    return 2 * sum(map(looks_numeric, cells)) >= len(cells)


def _named_target(game: FormulaGame, block: Sheet) -> Target | None:
    """The table, or the column of one with two keys, that has the block's name or its headings."""
    places = {each.column or each.table: each for each in targets(game) if each.verb == "replace"}
    for text in (block.title, block.rows[0][0] if len(block.rows[0]) > 2 else "", block.name):
        name = matching(text, list(places))
        if name and (places[name].column or text != block.rows[0][0]):
            return places[name]
    for table in game.tables:
        found = {matching(cell, table.columns) for cell in block.rows[0]}
        wanted = value_columns(table)
        if (wanted and found >= set(wanted)) or (found == set(table.keys) and not wanted):
            return Target("replace", table.name)
    return None


def _shaped_target(game: FormulaGame, block: Sheet, taken: set[Target], selected: str) -> Target | None:
    """A table with the block's shape. Until the game has formulas, its tables are being gathered and not replaced."""
    if selected and not table_named(game, selected).rows:
        return Target("replace", selected)
    if not any(player.objective for player in game.players):
        return None
    width = len(block.rows[0])
    texts = sum(not _is_numeric(block, column) for column in range(width))
    tables = [table for table in game.tables if table.name == selected or not table.source]
    tables = [table for table in tables if Target("replace", table.name) not in taken]
    tables.sort(key=lambda table: table.name != selected)
    of_width = [table for table in tables if len(table.columns) == width]
    lists = [Target("replace", table.name) for table in of_width if len(table.keys) == texts]
    numbered = [Target("replace", table.name) for table in of_width if len(table.keys) > texts]
    pairs = [table for table in tables if len(table.keys) == 2 and texts <= 1 and width > 2]
    grids = [Target("replace", table.name, column) for table in pairs for column in value_columns(table)]
    # In a grid each row has a name of its own, while the first key of a list repeats.
    repeats = len({row[0] for row in block.rows[1:]}) < len(block.rows) - 1
    likely = [*lists, *numbered] if repeats else [*lists, *grids, *numbered]
    return next((target for target in likely if target not in taken), None)


def guessed_headings(block: Sheet, table: Table) -> list[str]:
    """Headings go to the columns of their names. The others pair off in order, with text columns as keys first."""
    headings = [matching(cell, table.columns) or "" for cell in block.rows[0]]
    free = [column for column, heading in enumerate(headings) if not heading]
    keys = [key for key in table.keys if key not in headings]
    key_columns = sorted(sorted(free, key=lambda column: _is_numeric(block, column))[: len(keys)])
    names = dict(zip(key_columns, keys, strict=False))
    values = [column for column in value_columns(table) if column not in headings]
    names |= dict(zip((column for column in free if column not in key_columns), values, strict=False))
    return [
        heading or names.get(column) or identifier(member(block.rows[0][column]))
        for column, heading in enumerate(headings)
    ]


def _reads_by_name(game: FormulaGame, plan: Plan) -> bool:
    """Whether the block gives every column of its table under that column's own name."""
    table = table_named(game, plan.target.table)
    try:  # the decimal mark has no bearing on the names
        read = to_table(replace(_prepared(plan), decimal="."), like=table, game=game)
    except ZeroError:
        return False
    wanted = [plan.target.column] if plan.target.column else table.columns
    return all(any(row[read.columns.index(column)] is not None for row in read.rows) for column in wanted)


def aim(game: FormulaGame, plan: Plan, target: Target) -> None:
    """Send a block elsewhere."""
    plan.target, plan.headings, plan.sure = target, [], False
    if target.verb == "replace" and (table := table_named(game, target.table)).keys:
        plan.sure = _reads_by_name(game, plan)
        if not plan.sure and not target.column:
            plan.headings = guessed_headings(plan.block, table)


def guessed_grid(block: Sheet, game: FormulaGame) -> tuple[str, str, str]:
    """Names for the rows, the columns and the values of a block that is read as a new grid."""
    corner = [identifier(part) for part in member(block.rows[0][0]).replace("/", "\\").split("\\")]
    along = {member(cell) for cell in block.rows[0][1:]}
    sets = [key for key, names in formulas.sets(game).items() if along & set(names)]
    across = corner[1] if len(corner) > 1 else sets[0] if sets else "player"
    return corner[0] or "item", across, identifier(block.title or block.name).lower() or "value"


def guess(game: FormulaGame, blocks: Sequence[Sheet], selected: str = "") -> list[Plan]:
    """A plan for each block. Where names do not tell, the `selected` table is the first to be tried."""
    named = [_named_target(game, block) for block in blocks]
    taken = {target for target in named if target}
    names = {table.name for table in game.tables}
    plans = []
    for block, by_name in zip(blocks, named, strict=True):
        target = by_name or _shaped_target(game, block, taken, selected) or Target("new")
        taken.add(target)
        stem = identifier(block.name) or "Table"
        plan = Plan(block, target, name=edits.free_name(stem, names) if stem in names else stem)
        names.add(plan.name)
        corner, numbers = member(block.rows[0][0]), range(1, len(block.rows[0]))
        if (not corner or "\\" in corner) and numbers and all(_is_numeric(block, column) for column in numbers):
            plan.grid = guessed_grid(block, game)
        aim(game, plan, target)
        plan.sure = plan.sure and by_name is not None
        plans.append(plan)
    return plans


def choose_decimal(plans: Sequence[Plan], decimal: str) -> None:
    """Have every block read with this decimal mark, or with none chosen."""
    for plan in plans:
        plan.block = replace(plan.block, decimal=decimal)


def _prepared(plan: Plan) -> Sheet:
    """The block, under the headings and the title that the plan gives it."""
    block = plan.block
    if plan.target.column:
        corner = block.rows[0][0]
        is_side = corner != "" and not matching(corner, [plan.target.column])
        rows = ((corner if is_side else "", *block.rows[0][1:]), *block.rows[1:])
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

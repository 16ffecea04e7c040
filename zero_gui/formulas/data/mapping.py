"""Working out which table each block of a spreadsheet is, and which column each heading.

Names decide, and so do members: what one block shows to be the sites is recognised along the edge of another. What
neither decides is left open for the user. Order and shape count only in `fill_by_position`, which the user asks for.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from zero_engine import FormulaGame, Table, edits, formulas
from zero_engine.spreadsheets import Sheet, identifier, looks_numeric, matching
from zero_gui.formulas.data import clues
from zero_gui.formulas.data.clues import Sets, is_numeric, mentioned, only
from zero_gui.formulas.data.members import member, members_of, value_columns
from zero_gui.formulas.data.plans import OPEN, Plan, Target, notices_of_reading, table_named, targets

_ASK = Target("ask")


def plan_for(game: FormulaGame, blocks: Sequence[Sheet], selected: str = "") -> list[Plan]:
    """A plan for each block. Where nothing else tells, a block that fits the `selected` table is meant for it."""
    names = {table.name for table in game.tables}
    plans = []
    for block in blocks:
        plan = Plan(block, _ASK, name=edits.free_name(identifier(block.name) or "Table", names).replace(" ", "_"))
        names.add(plan.name)
        if clues.has_grid_corner(block) and clues.has_grid_shape(block):
            plan.grid = guessed_grid(block, game)
        if target := _named_target(game, block):
            aim(game, plan, target)
        elif len(blocks) == 1 and (target := _shaped_target(game, block, [], selected)) and target.table == selected:
            aim(game, plan, target)
            plan.sure = False
        plans.append(plan)
    deduce(game, plans)
    for plan in plans:
        if plan.target == _ASK and _shaped_target(game, plan.block, plans, selected) is None:
            aim(game, plan, Target("new"))
        plan.sure = plan.sure and not questions(game, [plan])
    return plans


def aim(game: FormulaGame, plan: Plan, target: Target) -> None:
    """Send a block elsewhere. Its headings and its sides are open again, unless it has the table's own names."""
    plan.target = target
    plan.headings = []
    plan.side = OPEN if target.column else ""
    plan.sure = False
    if target.verb != "replace" or not (table := table_named(game, target.table)).keys:
        return
    notices = notices_of_reading(game, plan)
    is_by_position = notices is not None and any("taken for" in notice for notice in notices)
    plan.sure = notices is not None and (bool(target.column) or not is_by_position)
    has_headings = not all(map(looks_numeric, plan.block.rows[0][len(table.keys) :])) or notices is None
    if not plan.sure and not target.column and has_headings:
        plan.headings = [OPEN] * len(plan.block.rows[0])


def deduce(game: FormulaGame, plans: Sequence[Plan]) -> None:
    """Settle whatever is open and follows from what is settled."""
    while True:
        before = [(plan.target, plan.side, list(plan.headings)) for plan in plans]
        for plan in plans:
            if _is_open(plan):
                _advance(game, plan, plans)
        if before == [(plan.target, plan.side, plan.headings) for plan in plans]:
            return


def questions(game: FormulaGame, plans: Sequence[Plan]) -> list[str]:
    """What the user must still say."""
    asked = []
    for plan in filter(_is_open, plans):
        name = plan.block.name
        if plan.target == _ASK:
            asked.append(f"Where does “{name}” go?")
        elif plan.side == OPEN:
            asked.append(f"Are the rows of “{name}” {' or '.join(table_named(game, plan.target.table).keys)}?")
        else:
            missing = _missing(plan, table_named(game, plan.target.table))
            asked.append(f"Which column of “{name}” is {', and which is '.join(missing)}?")
    return asked


def fill_by_position(game: FormulaGame, plans: Sequence[Plan]) -> None:
    """Answer every question with a guess from the blocks' shapes and the order of their columns."""
    for plan in sorted(plans, key=lambda plan: -len(plan.block.rows)):  # a table of pairs is longer than a list
        if plan.target == _ASK:
            aim(game, plan, _shaped_target(game, plan.block, plans, "") or Target("new"))
            deduce(game, plans)
        if plan.side == OPEN:  # players are few, and come first among the keys
            first, second = table_named(game, plan.target.table).keys
            plan.side = first if len(plan.block.rows) < len(plan.block.rows[0]) else second
        if OPEN in plan.headings:
            _pair_off(plan, table_named(game, plan.target.table))
            deduce(game, plans)
    deduce(game, plans)


def guessed_grid(block: Sheet, game: FormulaGame) -> tuple[str, str, str]:
    """Names for the rows, the columns and the values of a block that is read as a new grid."""
    corner = [identifier(part) for part in member(block.rows[0][0]).replace("/", "\\").split("\\")]
    sets = [key for key, names in formulas.sets(game).items() if clues.along(block) & set(names)]
    across = corner[1] if len(corner) > 1 else sets[0] if sets else "player"
    return corner[0] or "item", across, identifier(block.title or block.name).lower() or "value"


def _is_open(plan: Plan) -> bool:
    return plan.target == _ASK or plan.side == OPEN or OPEN in plan.headings


def _advance(game: FormulaGame, plan: Plan, plans: Sequence[Plan]) -> None:
    sets = _known_sets(game, [each for each in plans if each is not plan])
    if plan.target == _ASK and (target := _deduced_target(game, plan.block, plans, sets)):
        aim(game, plan, target)
        plan.sure = False
    if plan.side == OPEN:
        plan.side = _side(plan.block, table_named(game, plan.target.table).keys, sets)
    if OPEN in plan.headings:
        _settle_headings(plan, table_named(game, plan.target.table), sets)


def _keys(game: FormulaGame) -> list[str]:
    return list(dict.fromkeys(key for table in game.tables for key in table.keys))


def _known_sets(game: FormulaGame, plans: Sequence[Plan]) -> Sets:
    """The members that the blocks give each key, and those of the game that are more than a count."""
    sets: dict[str, set[str]] = defaultdict(set)
    for plan in plans:
        for key, members in _shown_members(game, plan):
            sets[key] |= members
    for key in _keys(game):
        own = {name for name in members_of(game.tables, key) if not looks_numeric(name)}
        if own and not sets.get(key):
            sets[key] = own
    return dict(sets)


def _shown_members(game: FormulaGame, plan: Plan) -> Iterator[tuple[str, set[str]]]:
    block, keys = plan.block, _keys(game)
    if plan.target.column:
        if plan.side != OPEN:
            for key in table_named(game, plan.target.table).keys:
                yield key, clues.down(block) if key == plan.side else clues.along(block)
        return
    names = plan.headings or [_key_heading(block, column, keys) for column in range(len(block.rows[0]))]
    yield from ((name, clues.down(block, column)) for column, name in enumerate(names) if name in keys)
    is_list = clues.is_unique(block, 0) and (len(names) <= 2 or not clues.has_grid_shape(block))
    if is_list and names[0] not in keys and (subject := matching(block.title or block.name, keys)):
        yield subject, clues.down(block)


def _key_heading(block: Sheet, column: int, keys: Sequence[str]) -> str:
    """The key that a heading names. Over numbers it must be the whole heading, for ``Site cost`` is no key."""
    heading = member(block.rows[0][column])
    return (matching(heading, keys) if is_numeric(block, column) else mentioned(heading, keys)) or ""


def _may_be_grid(block: Sheet, table: Table) -> bool:
    names_columns = any(mentioned(cell, value_columns(table)) for cell in block.rows[0][1:])
    names_keys = any(matching(cell, table.keys) for cell in block.rows[0][1:])
    return len(table.keys) == 2 and clues.has_grid_shape(block) and not names_columns and not names_keys


def _is_grid(block: Sheet, sets: Sets, plans: Sequence[Plan]) -> bool:
    """Whether the headings are members: numbers, those of a key, or the rows of another block."""
    top = clues.along(block)
    are_rows = any(top <= clues.down(plan.block, at) for plan in plans for at in range(len(plan.block.rows[0])))
    return clues.has_grid_corner(block) or all(map(looks_numeric, top)) or are_rows or bool(clues.set_of(top, sets))


def _named_target(game: FormulaGame, block: Sheet) -> Target | None:
    """The table, or the column of one with two keys, that has the block's name or its headings."""
    places = {each.column or each.table: each for each in targets(game) if each.verb == "replace"}
    for text in (block.title, block.rows[0][0] if len(block.rows[0]) > 2 else "", block.name):
        name = matching(text, list(places))
        is_named = name and (places[name].column or text != block.rows[0][0])
        if name and is_named and (target := _fitted(game, block, places[name])):
            return target
    for table in game.tables:
        found = {matching(cell, table.columns) for cell in block.rows[0]}
        wanted = value_columns(table)
        is_about_another = matching(block.rows[0][0], _keys(game)) not in (None, *table.keys)
        if (wanted and found >= set(wanted) and not is_about_another) or (found == set(table.keys) and not wanted):
            return Target("replace", table.name)
    return None


def _fitted(game: FormulaGame, block: Sheet, target: Target) -> Target | None:
    """A target as the block's shape allows it. A list of sites has the name of a table of firms and sites by chance."""
    table = table_named(game, target.table)
    values = value_columns(table)
    if _may_be_grid(block, table) and (target.column or _is_grid(block, _known_sets(game, []), [])):
        return target._replace(column=target.column or only(values) or "")
    names_values = any(mentioned(cell, values) for row in (*block.rows[:2], block.row_above) for cell in row)
    names_keys = all(any(matching(cell, [key]) for cell in block.rows[0]) for key in table.keys)
    if len(table.keys) > 1 and clues.is_unique(block, 0) and not names_values and not names_keys:
        return None
    return Target("replace", table.name)


def _is_free(target: Target, plans: Sequence[Plan]) -> bool:
    taken = [plan.target for plan in plans if plan.target.table == target.table]
    return not any(not target.column or each.column in ("", target.column) for each in taken)


def _has_formulas(game: FormulaGame) -> bool:
    """Until it has, a game's tables are being gathered and not replaced."""
    return any(player.objective for player in game.players)


def _deduced_target(game: FormulaGame, block: Sheet, plans: Sequence[Plan], sets: Sets) -> Target | None:
    """The one free place that fits the block's members, or a word of its title or its headings."""
    if not _has_formulas(game):
        return None
    free = [each for each in targets(game) if each.verb == "replace" and _is_free(each, plans)]
    grids = [each for each in free if each.column and _may_be_grid(block, table_named(game, each.table))]
    top = clues.set_of(clues.along(block), sets)
    side = _key_heading(block, 0, _keys(game)) or clues.set_of(clues.down(block), sets)
    edges = {key for key in (top, side) if key}
    grids = [each for each in grids if edges <= set(table_named(game, each.table).keys)]
    titled = mentioned(f"{block.title} {block.name} {member(block.rows[0][0])}", [each.column for each in grids])
    if titled and len(block.rows[0]) > 2:
        return only(each for each in grids if each.column == titled)
    if grids and edges and _is_grid(block, sets, plans):
        return only(grids)

    columns = range(len(block.rows[0]))
    keys = {_key_heading(block, at, _keys(game)) or clues.set_of(clues.down(block, at), sets) for at in columns}
    keys.discard(None)
    tables = [table_named(game, each.table) for each in free if not each.column]
    tables = [table for table in tables if keys <= set(table.columns)]
    tables = [table for table in tables if len(table.keys) > 1 or any(clues.is_unique(block, at) for at in columns)]
    named = [table for table in tables if any(mentioned(cell, value_columns(table)) for cell in block.rows[0])]
    table = only(named) or only(table for table in tables if keys and keys == set(table.keys))
    return None if table is None else Target("replace", table.name)


def _side(block: Sheet, keys: Sequence[str], sets: Sets) -> str:
    """The key down the side of a grid, as its corner or its members tell."""
    own = {key: sets[key] for key in keys if key in sets}
    corner = member(block.rows[0][0]).replace("/", "\\").split("\\")[0]
    side = mentioned(corner, keys) or clues.set_of(clues.down(block), own)
    top = clues.set_of(clues.along(block), own)
    if side is None and top is not None:
        return only(key for key in keys if key != top) or OPEN
    if side is None and clues.down(block) & clues.along(block):
        return keys[0]  # distances run from the side to the top
    return side or OPEN


def _missing(plan: Plan, table: Table) -> list[str]:
    return [column for column in table.columns if column not in plan.headings]


def _open_columns(plan: Plan) -> list[int]:
    return [column for column, heading in enumerate(plan.headings) if heading == OPEN]


def _settle_headings(plan: Plan, table: Table, sets: Sets) -> None:
    block, values = plan.block, value_columns(table)
    top = block.rows[0]
    readings = (
        lambda column: matching(top[column], table.columns),
        lambda column: clues.set_of(clues.down(block, column), sets),
        lambda column: mentioned(top[column], values) or _key_heading(block, column, table.keys),
        lambda column: is_numeric(block, column) and mentioned(block.title or block.name, values),
    )
    for reading in readings:
        read = {column: reading(column) for column in _open_columns(plan)}
        for name in _missing(plan, table):
            if (found := only(column for column in read if read[column] == name)) is not None:
                plan.headings[found] = name
    _settle_last_key(plan, table)
    if not _missing(plan, table):
        _keep_the_rest(plan)


def _settle_last_key(plan: Plan, table: Table) -> None:
    """With all else known, the one column of text is the last key if the rows need it to be told apart."""
    key = only(_missing(plan, table))
    text = only(column for column in _open_columns(plan) if not is_numeric(plan.block, column))
    if key is None or key not in table.keys or text is None:
        return
    others = [plan.headings.index(other) for other in table.keys if other != key]

    def count(columns: Sequence[int]) -> int:
        return len({tuple(row[column] for column in columns) for row in plan.block.rows[1:]})

    if count(others) < count([*others, text]) == len(plan.block.rows) - 1:
        plan.headings[text] = key


def _keep_the_rest(plan: Plan) -> None:
    for column in _open_columns(plan):
        name = identifier(member(plan.block.rows[0][column]))
        plan.headings[column] = "" if name in plan.headings else name


def _pair_off(plan: Plan, table: Table) -> None:
    """The open headings take the missing columns in order, with text columns as keys first."""
    missing = _missing(plan, table)
    keys = [name for name in missing if name in table.keys]
    texts_first = sorted(_open_columns(plan), key=lambda column: is_numeric(plan.block, column))
    for column, key in zip(sorted(texts_first[: len(keys)]), keys, strict=False):
        plan.headings[column] = key
    for column, name in zip(_open_columns(plan), _missing(plan, table), strict=False):
        plan.headings[column] = name
    _keep_the_rest(plan)


def _shaped_target(game: FormulaGame, block: Sheet, plans: Sequence[Plan], selected: str) -> Target | None:
    """The likeliest free place of the block's shape."""
    if selected and not table_named(game, selected).rows:
        return Target("replace", selected)
    if not _has_formulas(game):
        return None
    width = len(block.rows[0])
    texts = sum(not is_numeric(block, column) for column in range(width))
    tables = [table for table in game.tables if table.name == selected or not table.source]
    tables.sort(key=lambda table: table.name != selected)
    of_width = [table for table in tables if len(table.columns) == width]
    lists = [Target("replace", table.name) for table in of_width if len(table.keys) == texts]
    numbered = [Target("replace", table.name) for table in of_width if len(table.keys) > texts]
    pairs = [table for table in tables if width > 2 and _may_be_grid(block, table)]
    grids = [Target("replace", table.name, column) for table in pairs for column in value_columns(table)]
    return next((target for target in (*lists, *grids, *numbered) if _is_free(target, plans)), None)

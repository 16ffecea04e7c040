"""What the cells of a data sheet stand for: a row for each key in the long form, or a cell for each in a grid."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from zero_engine.formats.documents import fold
from zero_engine.formats.sheets.cells import Cell, filled, label
from zero_engine.formats.sheets.figures import looks_numeric, mostly_text
from zero_engine.formats.sheets.sheet import Sheet

Members = Mapping[str, Collection[str]]
"""The members that each key is known to have."""

_HEADING_ROWS = 10
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_CORNER = re.compile(r"\s*[\\/×]\s*")
_JOINT = r"[\s_\-.:,\[\]()]"


@dataclass(frozen=True)
class Layout:
    """Where a sheet has its keys and its values. The rows from `first_row` on hold the data.

    `keys` gives the column of each key that has one. In a grid the key `across` has none: its members head the
    columns. `values` gives each value column's name, and in a grid its member.
    """

    first_row: int
    keys: dict[str, int]
    values: dict[int, tuple[str, Cell]]
    across: str = ""


def identifier(text: str) -> str:
    """A heading as a name that a formula can use: ``Unit cost (€)`` gives ``Unit_cost``."""
    name = re.sub(r"\W+", "_", _UNIT.sub("", text) or text).strip("_")
    return f"_{name}" if name[:1].isdigit() else name


def matching(heading: Cell, names: Sequence[str]) -> str | None:
    """The name that a heading stands for, whatever its case, its unit in brackets or its plural."""
    text = label(heading)
    if text in names:
        return text
    for plain in (fold, lambda name: fold(identifier(name)), lambda name: fold(identifier(name)).removesuffix("s")):
        found = [name for name in names if plain(name) == plain(text)]
        if len(found) == 1 and text:
            return found[0]
    return None


def _body(sheet: Sheet, column: int, first_row: int = 1) -> list[Cell]:
    return [row[column] for row in sheet.rows[first_row:] if row[column] != ""]


def _is_text(sheet: Sheet, column: int) -> bool:
    return mostly_text(_body(sheet, column))


def _is_row_count(sheet: Sheet, column: int) -> bool:
    """Whether a column only numbers the rows, as pandas and R write it."""
    cells = list(map(label, _body(sheet, column)))
    counts = ([str(number + start) for number in range(len(cells))] for start in (0, 1))
    return not column and sheet.rows[0][0] == "" and cells in counts


def _named_columns(sheet: Sheet, row: int, known: Sequence[str], notices: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, heading in enumerate(sheet.rows[row]):
        name = matching(heading, known) or identifier(label(heading))
        if name in columns:
            sheet.fail(f"two columns are called '{name}': rename one", row, column)
        if name:
            columns[name] = column
        elif not _is_row_count(sheet, column):
            notices.append(f"The column without a heading at {sheet.where(row, column)} was left out.")
    return columns


def _long(first_row: int, columns: Mapping[str, int], keys: Sequence[str]) -> Layout:
    values: dict[int, tuple[str, Cell]] = {column: (name, "") for name, column in columns.items() if name not in keys}
    return Layout(first_row, {key: columns[key] for key in keys}, values)


def _grid(sheet: Sheet, down: str, across: str, value: str) -> Layout:
    for column, heading in enumerate(sheet.rows[0]):
        if column and heading == "":
            sheet.fail(f"this column needs the name of its {across} as a heading", 0, column)
    return Layout(1, {down: 0}, {column: (value, cell) for column, cell in enumerate(sheet.rows[0]) if column}, across)


def new_layout(sheet: Sheet, keys: Sequence[str] | None, grid: bool | None, notices: list[str]) -> Layout:
    """The layout of a table that the game does not have yet. Keys that are not given are guessed."""
    corner = [identifier(part) for part in _CORNER.split(label(sheet.rows[0][0]))]
    width = len(sheet.rows[0])
    if grid is None:
        is_marked = corner == [""] or len(corner) == 2
        grid = is_marked and width > 1 and not any(_is_text(sheet, column) for column in range(1, width))
    if not grid:
        columns = _named_columns(sheet, 0, keys or (), notices)
        if not columns:
            sheet.fail("the first row must hold the columns' names", 0)
        for key in keys or ():
            if key not in columns:
                sheet.fail(f"there is no column '{key}'. The headings are: {', '.join(columns)}", 0)
        return _long(1, columns, keys or _guessed_keys(sheet, columns))
    names = list(keys or (*corner, "")[:2])
    if len(names) != 2:
        sheet.fail("a grid has two keys: one down its side and one along its top")
    down, across = names[0] or "item", names[1] or "player"
    value = identifier(sheet.title or sheet.name).lower()
    return _grid(sheet, down, across + "_2" * (across == down), value if value not in ("", down, across) else "value")


def _guessed_keys(sheet: Sheet, columns: Mapping[str, int]) -> list[str]:
    """The first columns, as many as tell the rows apart. A road's second end is a key even if the first would do."""
    names = list(columns)
    count = 1
    while count < len(names):
        keys = [tuple(row[columns[name]] for name in names[:count]) for row in sheet.rows[1:]]
        following = columns[names[count]]
        is_text = _is_text(sheet, following)
        is_other_end = is_text and not {key[-1] for key in keys}.isdisjoint(_body(sheet, following))
        is_last_value = count == len(names) - 1 and not is_text
        if is_last_value or (len(set(keys)) == len(keys) and not is_other_end):
            break
        count += 1
    return names[:count]


def known_layout(
    sheet: Sheet, keys: Sequence[str], values: Sequence[str], members: Members, notices: list[str]
) -> Layout:
    """The layout of a sheet that holds a table with these key and value columns."""
    known = [*keys, *values]
    headings = [[matching(cell, known) for cell in row] for row in sheet.rows[:_HEADING_ROWS]]
    with_keys = [row for row, names in enumerate(headings) if any(names) and set(keys) <= set(names)]
    if with_keys:  # a merged heading may put the keys into two rows
        row = max(with_keys, key=lambda row: len(set(headings[row]).intersection(known)))
        return _long(row + 1, _named_columns(sheet, row, known, notices), keys)
    if len(keys) == 2 and (layout := _wide(sheet, keys, values, members, notices)):
        return layout
    if layout := _by_position(sheet, keys, values, headings[0], notices):
        return layout
    width = len(sheet.rows[0])
    is_grid = width > 1 and not any(_is_text(sheet, column) for column in range(1, width))
    if len(keys) == 2 and values and is_grid and not set(headings[0][1:]) & set(known):
        down, across = _sides(sheet, keys, sheet.rows[0][1:], members, notices)
        return _grid(sheet, down, across, _grid_value(sheet, values))
    found = ", ".join(label(cell) for cell in sheet.rows[0][:8] if cell != "")
    return sheet.fail(
        f"the headings must be {', '.join(known)}, in any order, but they are {found:.200}: rename them", 0
    )


def _by_position(
    sheet: Sheet, keys: Sequence[str], values: Sequence[str], names: Sequence[str | None], notices: list[str]
) -> Layout | None:
    """A table whose one key has another heading or none, or whose rows come without any headings."""
    known = [*keys, *values]
    lacking = [key for key in keys if key not in names]
    unknown = [column for column, name in enumerate(names) if name is None]
    if set(values) <= set(names) and len(lacking) == 1 and unknown and (values or len(keys) > 1):
        column = next((column for column in unknown if _is_text(sheet, column)), unknown[0])
        notices.append(f"The column at {sheet.where(0, column)} was taken for '{lacking[0]}'.")
        found = {name: column for column, name in enumerate(names) if name}
        return _long(1, {lacking[0]: column} | found, keys)
    top = sheet.rows[0]
    has_figures = values and all(map(looks_numeric, top[len(keys) :]))
    is_grid = len(keys) == 2 and len(top) > 1 and looks_numeric(top[1]) and not looks_numeric(top[0])
    if not any(names) and len(filled(top)) == len(top) == len(known) and has_figures and not is_grid:
        notices.append(f"The rows have no headings, so their columns were taken for {', '.join(known)}.")
        return _long(0, {name: column for column, name in enumerate(known)}, keys)
    return None


def _wide(
    sheet: Sheet, keys: Sequence[str], values: Sequence[str], members: Members, notices: list[str]
) -> Layout | None:
    """A grid with several values for each member: headed ``Blue profit``, or in two rows, ``Blue`` over ``profit``."""
    top = sheet.rows[0][1:]
    over = sheet.row_above[1:]
    readings: list[tuple[int, list[tuple[str, Cell] | None]]] = [
        (1, [_split_heading(label(cell), values) for cell in top])
    ]
    stacks = [(1, over, top)]
    if len(sheet.rows) > 1 and (sheet.rows[1][0] == "" or matching(sheet.rows[1][0], keys)):
        stacks.append((2, top, sheet.rows[1][1:]))
    for first_row, upper, lower in stacks:
        # A merged cell has its text only in its first column.
        upper = tuple(accumulate(upper, lambda before, cell: before if cell == "" else cell))
        readings.append((first_row, [_joined(name, member, values) for member, name in zip(upper, lower, strict=True)]))
        readings.append((first_row, [_joined(name, member, values) for name, member in zip(upper, lower, strict=True)]))
    for first_row, reading in readings:
        columns = {column: entry for column, entry in enumerate(reading, 1) if entry}
        if columns and len(columns) == len(top) and not all(matching(member, values) for _, member in columns.values()):
            down, across = _sides(sheet, keys, [member for _, member in columns.values()], members, notices, first_row)
            return Layout(first_row, {down: 0}, columns, across)
    return None


def _joined(name: Cell, member: Cell, values: Sequence[str]) -> tuple[str, Cell] | None:
    value = matching(name, values)
    return (value, member) if value and member != "" else None


def _split_heading(text: str, values: Sequence[str]) -> tuple[str, Cell] | None:
    for value in sorted(values, key=len, reverse=True):
        name = re.escape(value).replace("_", _JOINT)
        for pattern in (rf"{name}{_JOINT}+(.+?)[\])]?", rf"(.+?){_JOINT}+{name}[\])]?"):
            if found := re.fullmatch(pattern, text, re.IGNORECASE):
                return value, found[1]
    return None


def _sides(
    sheet: Sheet, keys: Sequence[str], top: Sequence[Cell], members: Members, notices: list[str], first_row: int = 1
) -> tuple[str, str]:
    """The key down the side and the key along the top: as the corner says, or as known members tell."""
    one, two = keys
    corner = next((label(row[0]) for row in sheet.rows[:first_row] if row[0] != ""), "")
    down = matching(_CORNER.split(corner)[0], keys)
    if down is None:
        side, along = set(map(label, _body(sheet, 0, first_row))), set(map(label, top))

        def fit(down: str, across: str) -> int:
            return len(side.intersection(members.get(down, ()))) + len(along.intersection(members.get(across, ())))

        down = one if fit(one, two) > fit(two, one) else two
        if fit(one, two) == fit(two, one):
            # Distances run from the side to the top. Otherwise, players are few and come first among the keys.
            down = one if side & along or len(side) < len(along) else two
            notices.append(f"The grid's rows were taken for '{down}'. Write a key's name in its corner to choose.")
    return (one, two) if down == one else (two, one)


def _grid_value(sheet: Sheet, values: Sequence[str]) -> str:
    """The column that a grid holds: the only one, or the one that its title, corner or sheet names."""
    for text in (label(sheet.rows[0][0]), sheet.title, sheet.name):
        named = {matching(word, values) for word in (text, *re.findall(r"\w+", text))} - {None}
        if len(named) == 1:
            return str(named.pop())
    if len(values) > 1:
        sheet.fail(f"a grid holds one of {', '.join(values)}: write its name above the grid or in its corner")
    return values[0]

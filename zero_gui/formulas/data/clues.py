"""What a block's headings and cells say about it. Nothing here needs Qt."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from zero_engine.spreadsheets import Sheet, looks_numeric, matching
from zero_gui.formulas.data.members import Cell, member

T = TypeVar("T")
Sets = Mapping[str, Collection[str]]
"""The members that each key is known to have."""


def is_numeric(block: Sheet, column: int) -> bool:
    """Whether most cells are numbers. The others may be gaps such as ``n/a``."""
    cells = [row[column] for row in block.rows[1:] if row[column] != ""]
    return 2 * sum(map(looks_numeric, cells)) >= len(cells)


def down(block: Sheet, column: int = 0) -> set[str]:
    """The different cells below a heading."""
    return {member(row[column]) for row in block.rows[1:]} - {""}


def along(block: Sheet) -> set[str]:
    """The headings after the first."""
    return set(map(member, block.rows[0][1:])) - {""}


def is_unique(block: Sheet, column: int) -> bool:
    """Whether a column alone tells the rows apart."""
    return len(down(block, column)) == sum(row[column] != "" for row in block.rows[1:])


def has_grid_shape(block: Sheet) -> bool:
    """Whether each row has a name of its own, and then only numbers."""
    columns = range(1, len(block.rows[0]))
    return bool(columns) and is_unique(block, 0) and all(is_numeric(block, column) for column in columns)


def has_grid_corner(block: Sheet) -> bool:
    """Whether the first heading is empty, or names both sides."""
    corner = member(block.rows[0][0])
    return not corner or "\\" in corner


def mentioned(text: Cell, names: Sequence[str]) -> str | None:
    """The name that a heading stands for, or the only one among its words: ``Opening cost`` gives ``opening``."""
    if name := matching(member(text), names):
        return name
    return only({matching(word, names) for word in re.findall(r"[^\W_]+", member(text))} - {None})


def set_of(cells: Collection[str], sets: Sets) -> str | None:
    """The one key whose members these mostly are. Numbers must be all its members, since many sets count from 1."""
    if all(map(looks_numeric, cells)):
        return only(key for key, members in sets.items() if len(cells) > 2 and set(cells) == set(members))
    return only(key for key, members in sets.items() if 2 * sum(cell in members for cell in cells) > len(cells))


def only(candidates: Iterable[T]) -> T | None:
    """The candidate, if there is exactly one."""
    found = list(candidates)
    return found[0] if len(found) == 1 else None

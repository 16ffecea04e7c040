"""The order of a grid's cells as rows of a table. A set lists its members in the order in which they first appear."""

from __future__ import annotations

from collections.abc import Sequence

Position = tuple[int, int]


def keeps_order(cells: Sequence[Position], axis: int) -> bool:
    """Whether the rows (axis 0) or the columns (axis 1) first appear in their own order."""
    appearances = list(dict.fromkeys(cell[axis] for cell in cells))
    return appearances == sorted(appearances)


def in_order_of_edges(cells: Sequence[Position], favoured: int) -> list[Position]:
    """The filled cells, given row by row, so that both rows and columns first appear in their own order.

    Where empty cells make that impossible, as an empty first cell does, the `favoured` axis keeps its order.
    """
    lines: tuple[dict[int, list[Position]], ...] = ({}, {})
    for cell in cells:
        for axis in (0, 1):
            lines[axis].setdefault(cell[axis], []).append(cell)
    waiting = [dict.fromkeys(sorted(each)) for each in lines]
    openers = []
    while any(waiting):
        due = [next(iter(each), None) for each in waiting]
        choices = [
            cell for axis in (favoured, 1 - favoured) if (line := due[axis]) is not None for cell in lines[axis][line]
        ]
        in_turn = (cell for cell in choices if all(cell[a] == due[a] or cell[a] not in waiting[a] for a in (0, 1)))
        openers.append(next(in_turn, choices[0]))
        for axis in (0, 1):
            waiting[axis].pop(openers[-1][axis], None)
    return list(dict.fromkeys([*openers, *cells]))

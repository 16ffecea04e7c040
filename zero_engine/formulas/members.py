"""Members by number. All sets share the numbering, so a road's end and a node of the same name are one member."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from zero_engine.algebra import AlgebraError, parse_number
from zero_engine.formulas.keys import NOWHERE, Floats, Ints
from zero_engine.games.tables import Cell


def label(cell: Cell) -> str:
    """The name of the member that a cell holds: the number 3.0 is the member ``3``."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    return cell or ""


def number_in(cell: Cell) -> float:
    """The number that a cell holds, also if it is written as text, or else NaN."""
    if not isinstance(cell, str):
        return math.nan if cell is None else cell
    if cell[:1].isalpha() and cell[:3].lower() != "inf":
        return math.nan
    try:
        return parse_number(cell)
    except AlgebraError:
        return math.nan


class Members:
    """The members that one expansion has met."""

    def __init__(self) -> None:
        self.labels: list[str] = []
        self._ids: dict[str, int] = {}
        self._numbers = np.zeros(0)

    def id(self, text: str) -> int:
        """The number of the member with this name, which is added if it is new."""
        found = self._ids.get(text)
        if found is None:
            found = self._ids[text] = len(self.labels)
            self.labels.append(text)
        return found

    def of_cells(self, cells: Sequence[Cell]) -> Ints:
        """The member in each cell, and `NOWHERE` for an empty one."""
        ids = {cell: NOWHERE if cell is None else self.id(label(cell)) for cell in dict.fromkeys(cells)}
        return np.fromiter(map(ids.__getitem__, cells), dtype=np.int64, count=len(cells))

    def of_numbers(self, values: Floats) -> Ints:
        """The members that are named by these numbers."""
        distinct, which = np.unique(values, return_inverse=True)
        return self.of_cells(distinct.tolist())[which]

    def numbers(self, ids: Ints) -> Floats:
        """The number that each member's name is, or NaN."""
        if len(self._numbers) <= len(self.labels):
            known = self._numbers[:-1]
            added = [number_in(text) for text in self.labels[len(known) :]]
            self._numbers = np.concatenate([known, added, [math.nan]])  # the last entry is for NOWHERE
        return self._numbers[ids]

    def names(self, ids: Ints) -> list[str]:
        """The name of each member."""
        return list(map(self.labels.__getitem__, ids.tolist()))

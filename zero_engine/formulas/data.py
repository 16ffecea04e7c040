"""A game's numbers, sets and data columns, as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zero_engine.formulas.errors import FormulaError, key_in_words
from zero_engine.formulas.keys import NOWHERE, Floats, Ints, Keys
from zero_engine.formulas.members import Members, label, number_in
from zero_engine.games import FormulaGame, Table
from zero_engine.games.tables import Cell


@dataclass
class Tuples:
    """What a range runs over: a set, or the keys of a table. `sets` names the set of each of the `columns`."""

    name: str
    sets: tuple[str, ...]
    columns: list[Ints]
    size: int

    @cached_property
    def keys(self) -> Keys:
        """To find rows by all their members."""
        return Keys(self.columns, self.size)


@dataclass
class Column:
    """Data with one cell for each row of `table`."""

    name: str
    table: Tuples
    cells: Sequence[Cell]
    members: Members

    @cached_property
    def numbers(self) -> Floats:
        """Each cell's number, or NaN."""
        return np.array([cell if type(cell) is float else number_in(cell) for cell in self.cells], dtype=float)

    @cached_property
    def ids(self) -> Ints:
        """Each cell as a member, or `NOWHERE`."""
        return self.members.of_cells(self.cells)

    @cached_property
    def has_text(self) -> bool:
        """Whether a cell holds text that is no number."""
        return any(self.cells[row] is not None for row in np.flatnonzero(np.isnan(self.numbers)).tolist())


class Data:
    """What formulas may name, other than variables. Rows that cannot be used are left out, and listed in `errors`."""

    def __init__(self, game: FormulaGame) -> None:
        self.numbers = game.numbers
        self.members = Members()
        self.tables: dict[str, Tuples] = {}
        self.columns: dict[str, list[Column]] = {}
        self.intervals: dict[str, Tuples] = {}
        self.errors: list[FormulaError] = []
        self.used_in_order: set[str] = set()
        for index, table in enumerate(game.tables):
            self._add(table, index)
        names = dict.fromkeys(key for table in game.tables for key in table.keys)
        self.sets = {name: self._set(name) for name in names}

    @cached_property
    def texts(self) -> set[str]:
        """Every member of a set, and every text in a data column."""
        members = {name for each in self.sets.values() for name in self.members.names(each.columns[0])}
        columns = (column for alike in self.columns.values() for column in alike if column.has_text)
        return members | {label(cell) for column in columns for cell in column.cells}

    def _set(self, name: str) -> Tuples:
        columns = [table.columns[table.sets.index(name)] for table in self.tables.values() if name in table.sets]
        appearances = np.concatenate(columns)
        first = np.sort(np.unique(appearances, return_index=True)[1])
        return Tuples(name, (name,), [appearances[first]], len(first))

    def _add(self, table: Table, index: int) -> None:
        numbered = [number for number, row in enumerate(table.rows) if row.count(None) < len(row)]
        if numbered and not table.keys:
            cause = "it has no key: mark the columns that say what each row is about, such as the firm"
            self.errors.append(FormulaError(cause, ("tables", index, "keys"), f"table {table.name}"))
        keys = self._keys(table, numbered)
        usable = self._usable(table, index, numbered, keys)
        if len(usable) < len(numbered):
            numbered = usable
            keys = self._keys(table, numbered)
        self.tables[table.name] = keys
        for at, name in enumerate(table.columns):
            if name not in table.keys:
                cells = [table.rows[number][at] for number in numbered]
                self.columns.setdefault(name, []).append(Column(name, keys, cells, self.members))

    def _keys(self, table: Table, numbered: list[int]) -> Tuples:
        positions = [table.columns.index(key) for key in table.keys]
        columns = [self.members.of_cells([table.rows[number][at] for number in numbered]) for at in positions]
        return Tuples(table.name, table.keys, columns, len(numbered))

    def _usable(self, table: Table, index: int, numbered: list[int], keys: Tuples) -> list[int]:
        """The rows whose key is whole and new. The first fault of each kind is reported."""
        usable = np.ones(keys.size, dtype=bool)

        def report(row: int, key: str, cause: str) -> None:
            place = ("tables", index, "rows", numbered[row], table.columns.index(key))
            self.errors.append(FormulaError(cause, place, f"table {table.name}, row {numbered[row] + 1}"))

        for key, column in zip(table.keys, keys.columns, strict=True):
            if len(empty := np.flatnonzero(column == NOWHERE)):
                report(empty[0], key, f"the key `{key}` is empty: fill it in, or delete the row")
                usable[empty] = False
        repeated = keys.keys.repeated()
        repeated = repeated[usable[repeated]]
        if table.keys and len(repeated):
            row = repeated[0]
            earlier = numbered[keys.keys.first[keys.keys.groups[row]]]
            members = key_in_words([self.members.labels[column[row]] for column in keys.columns])
            advice = "delete one of them, or make another column a key too"
            report(row, table.keys[0], f"{members} is already in row {earlier + 1}: {advice}")
        usable[repeated] = False
        return numbered if usable.all() else [numbered[row] for row in np.flatnonzero(usable)]

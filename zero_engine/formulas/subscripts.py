"""What stands in brackets, as members: indices, quoted members, neighbours and data. And the data that they pick."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.algebra.errors import nearest
from zero_engine.algebra.tokens import in_quotes, quote
from zero_engine.formulas.data import Column, Data
from zero_engine.formulas.errors import Fault, code, count_of_indices, key_in_words, listed, way_forward
from zero_engine.formulas.frames import Frame, Index
from zero_engine.formulas.keys import NOWHERE, Floats, Ints, Mask, picked
from zero_engine.formulas.members import label
from zero_engine.formulas.polynomials import Polynomials, whole_if_near

Numbers = Callable[[syntax.Node, Frame], Polynomials]
"""Works out a part of a formula that may hold no variable."""


class Shift(NamedTuple):
    """``t - 1``: an index, and the terms that say how far to move from it."""

    start: Index
    offset: syntax.Addition


def bare(node: syntax.Node) -> syntax.Node:
    """The node without the parentheses around it."""
    while isinstance(node, syntax.Group):
        node = node.inner
    return node


def word(node: syntax.Node) -> str | None:
    """The name, if the node is a single word without quotes."""
    is_word = isinstance(node, syntax.Name) and node.alone and node.name.kind == "name"
    return node.name.text if isinstance(node, syntax.Name) and is_word else None


def quoted(node: syntax.Node) -> str | None:
    """The text, if the node is only a text in quotes."""
    is_text = isinstance(node, syntax.Name) and node.alone and node.name.kind == "quoted"
    return node.name.text if isinstance(node, syntax.Name) and is_text else None


def index_of(node: syntax.Node, frame: Frame) -> Index | None:
    """The index that the node is, if it is one."""
    return frame.indices.get(word(bare(node)) or "")


def shift_of(node: syntax.Node, frame: Frame) -> Shift | None:
    """The node as a step from one index through its set, if it is that."""
    node = bare(node)
    if not isinstance(node, syntax.Addition):
        return None
    indices = [(sign, index) for sign, term in node.terms if (index := index_of(term, frame))]
    if len(indices) != 1 or indices[0][0] < 0 or not indices[0][1].set:
        return None
    rest = [(sign, term) for sign, term in node.terms if not index_of(term, frame)]
    return Shift(indices[0][1], syntax.Addition(node.start, node.end, rest))


def any_nowhere(columns: Sequence[Ints], size: int) -> Mask:
    """The rows in which a subscript fell off the end."""
    off = np.zeros(size, dtype=bool)
    for column in columns:
        off |= column == NOWHERE
    return off


class Subscripts:
    """Reads parts of a formula as members."""

    def __init__(self, data: Data, numbers: Numbers, defined: Container[str]) -> None:
        self._defined = defined
        self.data = data
        self.numbers = numbers
        self._spans: dict[int, tuple[Ints, float, float]] = {}

    def members(self, node: syntax.Node, frame: Frame) -> Ints:
        """The member that the node stands for in each row, or `NOWHERE` beyond the end of a set."""
        node = bare(node)
        if index := index_of(node, frame):
            return index.ids
        if (text := quoted(node)) is not None:
            return frame.everywhere(text)
        if shift := shift_of(node, frame):
            return self._neighbours(shift, frame)
        name = word(node)
        if name is not None and not any(name in each for each in (self.data.numbers, self.data.columns, self._defined)):
            raise self._no_index(name, node, frame)
        if isinstance(node, syntax.Name) and (column := self.column(node, frame)):
            rows = self._rows(column, node, frame)
            ids = picked(column.ids, rows, NOWHERE)
            self._require_cells(column, rows, (ids == NOWHERE) & (rows != NOWHERE), node, frame)
            return ids
        value = self.numbers(node, frame)
        return np.where(value.dropped, NOWHERE, self.data.members.of_numbers(whole_if_near(value.constant)))

    def for_keys(self, nodes: Sequence[syntax.Node], keys: Sequence[Ints], frame: Frame) -> list[Ints]:
        """Subscripts as members of the key columns `keys`. A sum of numbers beyond a column's is `NOWHERE`."""
        columns = []
        for node, key in zip(nodes, keys, strict=True):
            ids = self.members(node, frame)
            if isinstance(bare(node), syntax.Addition) and not shift_of(node, frame) and len(key):
                wanted = self.data.members.numbers(ids)
                least, most = self._span(key)
                ids = np.where((wanted < least) | (wanted > most), NOWHERE, ids)
            columns.append(ids)
        return columns

    def _span(self, key: Ints) -> tuple[float, float]:
        """The least and the greatest number in a key column."""
        if id(key) not in self._spans:
            present = self.data.members.numbers(key)
            self._spans[id(key)] = key, present.min(), present.max()  # holding the column keeps its id from reuse
        return self._spans[id(key)][1:]

    def positions(self, ids: Ints, set_name: str) -> Ints:
        """Where members stand in a set, or `NOWHERE`."""
        self.data.used_in_order.add(set_name)
        return self.data.sets[set_name].keys.find([ids], len(ids))

    def steps(self, shift: Shift, frame: Frame) -> Floats:
        """How far a shift moves in each row."""
        steps = whole_if_near(self.numbers(shift.offset, frame).constant)
        cause = "a step to a neighbour must be a whole number, as in t - 1"
        frame.refuse(~np.isfinite(steps) | (steps != np.rint(steps)), cause, shift.offset.start)
        return steps

    def _neighbours(self, shift: Shift, frame: Frame) -> Ints:
        members = self.data.sets[shift.start.set].columns[0]
        target = self.positions(shift.start.ids, shift.start.set) + self.steps(shift, frame)
        inside = (target >= 0) & (target < len(members))
        return picked(members, np.where(inside, target, NOWHERE).astype(np.int64), NOWHERE)

    def _no_index(self, name: str, node: syntax.Node, frame: Frame) -> AlgebraError:
        cause = f"{code(name)} is not an index here"
        if name in self.data.texts:
            return AlgebraError(f"{cause}; write {in_quotes(name)} in quotes for that member", node.start)
        if name in self.data.sets:
            return AlgebraError(f"{cause}, but a set: run over it, as in sum(k in {name}: ...)", node.start)
        there = f"use {listed([code(each) for each in frame.indices], 'or')}, or " if frame.indices else ""
        advice = f"{there}give it a range in 'for' or in a sum"
        return AlgebraError(cause + way_forward(name, frame.indices, advice), node.start)

    def column(self, node: syntax.Name, frame: Frame) -> Column | None:
        """The data column that the node names with the right number of indices, if there is one."""
        columns = self.data.columns.get(node.name.text, [])
        if node.owner is not None:
            is_player = node.group or (node.owner.kind == "name" and node.owner.text in frame.indices)
            table = "" if is_player else node.owner.text
            columns = [column for column in columns if column.table.name == table]
        fitting = [column for column in columns if len(column.table.sets) == len(node.subscripts)]
        if len(fitting) > 1:
            name = quote(node.name.text, indexed=True)
            choices = listed([f"{quote(column.table.name, indexed=True)}.{name}" for column in fitting], "or")
            raise AlgebraError(f"several tables have a column {code(node.name.text)}: write {choices}", node.start)
        return fitting[0] if fitting else None

    def wrong_count(self, node: syntax.Name) -> AlgebraError:
        """The error for a column that is given too few or too many indices."""
        takes = count_of_indices(self.data.columns[node.name.text][0].table.sets)
        cause = f"{code(node.name.text)} takes {takes}, but has {len(node.subscripts) or 'none'} here"
        return AlgebraError(f"{cause}: give one in brackets for each key of its table", node.start)

    def values(self, column: Column, node: syntax.Name, frame: Frame) -> Polynomials:
        """The numbers that the node picks from a column."""
        rows = self._rows(column, node, frame)
        values = picked(column.numbers, rows, 0.0)
        self._require_cells(column, rows, np.isnan(values), node, frame)
        return Polynomials.of_numbers(values, rows == NOWHERE)

    def _rows(self, column: Column, node: syntax.Name, frame: Frame) -> Ints:
        """The table's row for each row of the frame. Only a subscript that fell off the end may have none."""
        table = column.table
        keys = self.for_keys(node.subscripts, table.columns, frame)
        rows = table.keys.find(keys, frame.size)
        missing = (rows == NOWHERE) & ~any_nowhere(keys, frame.size)
        if missing.any():
            row = int(missing.argmax())
            members = [self.data.members.labels[key[row]] for key in keys]
            cause = f"{code(column.name)} has no row for {key_in_words(members)}{self._advice(column, members)}"
            raise Fault(cause, node.start, frame.at(row), names_members=True)
        return rows

    def _advice(self, column: Column, members: list[str]) -> str:
        table = column.table
        present = [set(self.data.members.names(key)) for key in table.columns]
        strangers = [(member, known) for member, known in zip(members, present, strict=True) if member not in known]
        if strangers and all(member in known for member, known in zip(reversed(members), present, strict=True)):
            return f"; its indices come in the order {', '.join(table.sets)}"
        for member, known in strangers:
            # Members that differ only in their numbers, as in item 1 and item 2, are no slips of the pen.
            near = nearest(member, known)
            if near is not None and near.rstrip("0123456789") != member.rstrip("0123456789"):
                return f"; did you mean {code(near)} for {code(member)}? Else add the row to the table {table.name}"
        return f"; add one to the table {table.name}, or range over that table alone"

    def _require_cells(self, column: Column, rows: Ints, wrong: Mask, node: syntax.Name, frame: Frame) -> None:
        if not wrong.any():
            return
        at = int(wrong.argmax())
        key = key_in_words([self.data.members.labels[ids[rows[at]]] for ids in column.table.columns])
        cell = column.cells[rows[at]]
        if cell is None:
            cause = f"{code(column.name)} is empty for {key}: fill it in, in the table {column.table.name}"
        else:
            cause = f"{code(column.name)} holds {code(label(cell))} for {key}, which is not a number"
            cause += f": correct it in the table {column.table.name}"
        raise Fault(cause, node.start, frame.at(at), names_members=True)

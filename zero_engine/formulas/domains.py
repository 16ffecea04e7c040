"""The ranges and conditions of a ``for`` or a ``sum``, which turn each row of a frame into many."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.formulas.conditions import Conditions
from zero_engine.formulas.data import Tuples
from zero_engine.formulas.errors import TooLarge, code, count_of_indices, listed, way_forward
from zero_engine.formulas.frames import Frame, Index, Shelf
from zero_engine.formulas.keys import NOWHERE, Ints, Keys, Mask
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.members import label
from zero_engine.formulas.polynomials import whole_if_near
from zero_engine.formulas.subscripts import Subscripts, word

_MOST_CARRIED = 16
"""Each range copies the indices so far. Beyond this many, those that no later range or condition reads are shelved."""


def names_in(node: syntax.Node) -> set[str]:
    """The words in a node that may be indices."""
    names = set()
    for each in syntax.walk(node):
        if isinstance(each, syntax.Name | syntax.Payoff) and each.owner:
            names.add(each.owner.text)
        elif isinstance(each, syntax.Name) and each.alone:
            names.add(each.name.text)
    return names


class Domains:
    """Expands domains."""

    def __init__(self, subscripts: Subscripts, budget: Budget) -> None:
        self._subscripts = subscripts
        self._conditions = Conditions(subscripts)
        self._data = subscripts.data
        self._budget = budget

    def expand(self, domain: syntax.Domain, outer: Frame) -> tuple[Frame, Ints]:
        """The combinations for each row of `outer`, in order, and the row of `outer` that each came from."""
        frame, parents = outer, np.arange(outer.size)
        shelf = Shelf()
        last_use = {name: number for number, part in enumerate(domain.parts) for name in names_in(part)}
        for number, part in enumerate(domain.parts):
            if len(frame.indices) > _MOST_CARRIED:
                frame = shelf.put(frame, [name for name in frame.indices if last_use.get(name, -1) < number])
            if isinstance(part, syntax.Range) and self._new_indices(part, frame, outer, first=not number):
                later = (domain.parts[each] for each in range(number + 1, len(domain.parts)))
                frame, rows = self._extend(part, later, frame)
            else:
                rows = np.flatnonzero(self.holds(part, frame))
                frame = frame.take(rows)
            parents = parents[rows]
            shelf.follow(rows)
        return shelf.restore(frame, partial(self._budget.step, position=domain.start)), parents

    def _new_indices(self, part: syntax.Range, frame: Frame, outer: Frame, first: bool) -> bool:
        """Whether the range brings new indices. Without any, it only asks whether a key is there."""
        words = [(name, node) for node in part.pattern if (name := word(node)) is not None]
        new = [(name, node) for name, node in words if name not in frame.indices]
        if first and len(part.pattern) == 1 and words and words[0][0] in outer.indices and not part.negated:
            cause = f"{code(words[0][0])} is already an index here: give this one another name"
            raise AlgebraError(cause, part.start)
        for name, node in new:
            if part.negated:
                raise AlgebraError(f"'not in' only tests indices: give {code(name)} a range before it", node.start)
            if len(part.pattern) > 1 and name in self._data.numbers:
                raise AlgebraError(f"{code(name)} is a named number: give this index another name", node.start)
        return bool(new)

    def holds(self, part: syntax.Range | syntax.Comparison, frame: Frame) -> Mask:
        """Where a condition is true, or a key of known indices is in a set."""
        self._budget.step(frame.size, part.start)
        if isinstance(part, syntax.Comparison):
            return self._conditions.holds(part, frame)
        source = self._source(part, frame)
        keys = [self._fixed(node, frame) for node in part.pattern]
        return (source.keys.find(keys, frame.size) == NOWHERE) == part.negated

    def _fixed(self, node: syntax.Node, frame: Frame) -> Ints:
        self._conditions.require_known(node, frame, strict=True)
        return self._subscripts.members(node, frame)

    def _extend(self, part: syntax.Range, later: Iterable[syntax.Node], frame: Frame) -> tuple[Frame, Ints]:
        source = self._source(part, frame)
        new: dict[str, Index] = {}
        inner_keys, outer_keys = [], []
        for node, ids, set_name in zip(part.pattern, source.columns, source.sets, strict=True):
            name = word(node)
            if name in new:
                cause = f"{code(name)} stands here twice: give each index its own name, and compare them with ="
                raise AlgebraError(cause, node.start)
            if name is None or name in frame.indices:
                inner_keys.append(ids)
                outer_keys.append(self._fixed(node, frame))
            else:
                new[name] = Index(ids, set_name)
        inner = Frame(frame.members, source.size, new)
        for inner_key, outer_key in self._equalities(later, inner, frame):
            inner_keys.append(inner_key)
            outer_keys.append(outer_key)
        allow = partial(self._budget.step, position=part.start, what="combinations of indices")
        outer_rows, inner_rows = Keys(inner_keys, source.size).join(outer_keys, frame.size, allow)
        return frame.take(outer_rows).with_indices(inner.take(inner_rows).indices), outer_rows

    def _equalities(self, later: Iterable[syntax.Node], inner: Frame, outer: Frame) -> list[tuple[Ints, Ints]]:
        """Keys for a join, from the conditions that equate something of the new indices with something of the old.

        With them, the roads into each node cost as much as there are roads, and not nodes × roads. The conditions are
        still decided in their turn, so one that cannot be used here loses nothing but speed.
        """
        keys = []
        both = Frame(outer.members, 0, outer.indices | inner.indices)
        for condition in later:
            if not isinstance(condition, syntax.Comparison):
                break
            if condition.relation.kind != "=":
                continue
            for new, old in ((condition.left, condition.right), (condition.right, condition.left)):
                if names_in(new) & outer.indices.keys() or names_in(old) & inner.indices.keys():
                    continue
                try:
                    if self._conditions.compares_members(condition, both):
                        self._conditions.require_known(old, outer, strict=word(new) in inner.indices)
                        keys.append((self._subscripts.members(new, inner), self._subscripts.members(old, outer)))
                except TooLarge:
                    raise
                except AlgebraError:
                    return keys
        return keys

    def _source(self, part: syntax.Range, frame: Frame) -> Tuples:
        if isinstance(part.source, syntax.Interval):
            source = self._interval(part.source, frame)
        else:
            source = self._named(part.source.text, part.source.position, len(part.pattern))
        if len(source.sets) != len(part.pattern):
            cause = f"{code(source.name)} gives {count_of_indices(source.sets)}, not {len(part.pattern)}"
            example = "k" if len(source.sets) < 2 else f"({', '.join(f'k{n + 1}' for n in range(len(source.sets)))})"
            advice = f"write {example} before 'in'" if source.sets else "mark a column of that table as a key"
            raise AlgebraError(f"{cause}: {advice}", part.start)
        return source

    def _named(self, name: str, position: int, width: int) -> Tuples:
        sets, tables = self._data.sets, self._data.tables
        if name in sets and (width == 1 or name not in tables):
            return sets[name]
        if name in tables:
            return tables[name]
        if name in self._data.columns:
            table = self._data.columns[name][0].table.name
            raise AlgebraError(f"{code(name)} is data, not a set: make it a key of the table {table}", position)
        known = [*sets, *tables]
        advice = f"use {listed([code(each) for each in known], 'or')}" if known else "add a table with that key"
        raise AlgebraError(f"there is no set or table {code(name)}{way_forward(name, known, advice)}", position)

    def _interval(self, interval: syntax.Interval, frame: Frame) -> Tuples:
        if used := sorted(names_in(interval) & frame.indices.keys()):
            cause = f"the ends of a range cannot depend on {code(used[0])}: add a condition such as k <= {used[0]}"
            raise AlgebraError(cause, interval.start)
        ends = []
        for node in (interval.first, interval.last):
            value = float(whole_if_near(self._subscripts.numbers(node, Frame(frame.members, 1, {})).constant)[0])
            if not value.is_integer():
                cause = f"the ends of a range must be whole numbers, not {value:g}: use floor() or ceil()"
                raise AlgebraError(cause, node.start)
            ends.append(value)
        name = "..".join(map(label, ends))
        if name not in self._data.intervals:
            count = max(int(ends[1]) - int(ends[0]) + 1, 0)
            self._budget.members(count, interval.start)
            ids = frame.members.of_numbers(ends[0] + np.arange(count, dtype=np.float64))
            self._data.intervals[name] = Tuples(name, ("",), [ids], count)
        return self._data.intervals[name]

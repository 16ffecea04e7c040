"""Conditions, which compare members or data."""

from __future__ import annotations

import operator

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.algebra.errors import nearest
from zero_engine.formulas.errors import code, way_forward
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import NOWHERE, Floats, Mask
from zero_engine.formulas.polynomials import without_residue
from zero_engine.formulas.subscripts import Subscripts, bare, index_of, quoted, shift_of, word

_RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def compared(difference: Floats, condition: syntax.Comparison) -> Mask:
    """Where the condition holds, given its left side less its right."""
    return _RELATIONS[condition.relation.kind](difference, 0)


class Conditions:
    """Decides conditions for all rows of a frame."""

    def __init__(self, subscripts: Subscripts) -> None:
        self._subscripts = subscripts
        self._data = subscripts.data

    def holds(self, condition: syntax.Comparison, frame: Frame) -> Mask:
        """Where the condition is true."""
        compare = _RELATIONS[condition.relation.kind]
        sides = condition.left, condition.right
        if not self.compares_members(condition, frame):
            return self._by_number(condition, frame)
        self.require_known(sides[0], frame, strict=index_of(sides[1], frame) is not None)
        self.require_known(sides[1], frame, strict=index_of(sides[0], frame) is not None)
        left, right = (self._subscripts.members(side, frame) for side in sides)
        if condition.relation.kind in ("=", "!="):
            return compare((left == right) & (left != NOWHERE), True)
        if not any(shift_of(side, frame) for side in sides):
            numbers = self._data.members.numbers(np.stack([left, right]))
            if not np.isnan(numbers).any():
                return compare(*numbers)
        return compare(*self._in_order(condition, frame))

    def compares_members(self, condition: syntax.Comparison, frame: Frame) -> bool:
        """Whether the sides are read as members, and not as numbers."""
        sides = condition.left, condition.right
        is_member = [self._is_member(side, frame) for side in sides]
        is_shift = [shift_of(side, frame) is not None for side in sides]
        if all(member or shift for member, shift in zip(is_member, is_shift, strict=True)):
            counts = any((index := index_of(side, frame)) and not index.set for side in sides)
            return not (counts and any(is_shift))
        return any(is_member) and condition.relation.kind in ("=", "!=")

    def require_known(self, node: syntax.Node, frame: Frame, strict: bool) -> None:
        """Refuse a quoted member that is in no table, since a slip there would change the game in silence.

        Unless `strict`, it passes if no member is near it: a column of kinds need not hold every kind.
        """
        text = quoted(bare(node))
        if text is None or not frame.size or text in self._data.texts:
            return
        if strict or nearest(text, self._data.texts) is not None:
            advice = way_forward(text, self._data.texts, "add it to a table, or remove this condition")
            raise AlgebraError(f"no table has the member {code(text)}{advice}", node.start)

    def _is_member(self, node: syntax.Node, frame: Frame) -> bool:
        node = bare(node)
        if not isinstance(node, syntax.Name):
            return False
        if node.alone:
            is_number = node.name.text in self._data.numbers
            return word(node) in frame.indices or (quoted(node) is not None and not is_number)
        column = self._subscripts.column(node, frame)
        return column is not None and column.has_text

    def _by_number(self, condition: syntax.Comparison, frame: Frame) -> Mask:
        left, right = (self._subscripts.numbers(side, frame) for side in (condition.left, condition.right))
        size = np.abs(left.constant) + np.abs(right.constant)
        difference = np.where(left.constant == right.constant, 0.0, left.constant - right.constant)
        return compared(without_residue(difference, size), condition) & ~left.dropped & ~right.dropped

    def _in_order(self, condition: syntax.Comparison, frame: Frame) -> list[Floats]:
        """Where the two sides stand in a set that holds both. A neighbour may stand beyond its ends."""
        starts, steps, sets = [], [], []
        for side in (condition.left, condition.right):
            shift = shift_of(side, frame)
            index = shift.start if shift else index_of(side, frame)
            starts.append(index.ids if index else self._subscripts.members(side, frame))
            steps.append(self._subscripts.steps(shift, frame) if shift else np.zeros(frame.size))
            sets += [index.set] if index and index.set else []
        for name in (*sets, *self._data.sets):
            if all((self._data.sets[name].keys.find([ids], frame.size) != NOWHERE).all() for ids in starts):
                return [self._subscripts.positions(ids, name) + step for ids, step in zip(starts, steps, strict=True)]
        cause = "no set holds the members on both sides, so they have no order: compare them with = or !="
        raise AlgebraError(cause, condition.relation.position)

"""The variables, constraints and linear objective of a player, leader or follower."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

from zero_engine import Constraint, Follower, Game, Leader, Place, Variable, ZeroError, algebra, edits
from zero_gui.editors.sheets.base import (
    Block,
    CellError,
    Column,
    ListSheet,
    Position,
    Sheet,
    after,
    name_column,
    reason,
)
from zero_gui.editors.sheets.cells import COEFFICIENT, NUMBER, RELATION, Cell, Choice, Number

_KINDS = {"binary": "Binary", "integer": "Integer", "continuous": "Continuous"}
_INEQUALITY = re.compile(r"\S\s*(?:[<>]=|[≤≥]|\s==?\s)\s*\S")
_RELATION_SIGNS = {*RELATION.labels, *RELATION.labels.values(), *RELATION.spellings}


def indices(owner: Place) -> tuple[int, ...]:
    """A player or follower as the algebra functions name it."""
    return tuple(int(step) for step in owner[1::2])


def visible_variables(game: Game, owner: Place) -> Sequence[Variable]:
    """The variables that the owner's constraints may hold, its own first."""
    if len(owner) == 2:
        return edits.get_at(game, owner).all_variables
    own = edits.get_at(game, owner).variables
    names = {variable.name for variable in own}
    return [*own, *(each for each in edits.get_at(game, owner[:2]).all_variables if each.name not in names)]


@lru_cache(maxsize=2**16)
def _term_column(name: str) -> Column:
    return Column(name, name, COEFFICIENT, width=3)


def _in_order(game: Game, owner: Place, changes: Mapping[Place, Any]) -> dict[Place, Any]:
    """The same changes, but a sum that gains a term is written whole, in the order of the variables."""
    sums: dict[Place, dict[Any, float]] = {}
    for place, value in changes.items():
        if place[-2] in ("terms", "linear"):
            sums.setdefault(place[:-1], {})[place[-1]] = value
    ordered = dict(changes)
    for at, terms in sums.items():
        old = edits.get_at(game, at)
        if terms.keys() - old.keys():
            merged = {**old, **terms}
            names = (variable.name for variable in visible_variables(game, owner))
            ordered[at] = {name: merged[name] for name in names if name in merged}
            for name in terms:
                del ordered[(*at, name)]
    return ordered


class VariableSheet(ListSheet):
    title = "Variables"
    noun = "variable"
    hint = "What this player decides. A bound may be a number such as 2/9 or 1e3, or inf."
    path = ("variables",)

    def _columns(self) -> Sequence[Column]:
        kinds = dict(_KINDS)
        if isinstance(self.subject, Leader | Follower):
            del kinds["integer"]
        if isinstance(self.subject, Follower):
            del kinds["binary"]
        return (
            name_column("A new name reaches every term that uses the variable."),
            Column("kind", "Type", Choice(kinds, {"real": "continuous"}), "The values that the variable takes.", 13),
            Column("lower", "Lower bound", NUMBER, "The least value, or -inf for none."),
            Column("upper", "Upper bound", Number(blank=math.inf), "The greatest value, or inf for none."),
        )

    def write(self, texts: Mapping[Position, str]) -> Game:
        """Types go first, since they decide what a blank bound means and which bounds are allowed."""
        kinds = {position: text for position, text in texts.items() if position[1] == 1}
        if not kinds or len(kinds) == len(texts):
            return super().write(texts)
        return self.of(super().write(kinds)).write({key: text for key, text in texts.items() if key not in kinds})

    def cell(self, row: int, column: int) -> Cell:
        binary = self.columns[column].key == "upper" and self.rows[row].kind == "binary"
        return Number(blank=1.0) if binary else self.columns[column].cell


class ConstraintSheet(ListSheet):
    """A name, a coefficient for each variable, the relation and the right-hand side."""

    title = "Constraints"
    noun = "constraint"
    hint = "Type a constraint as algebra, fill in its coefficients, or paste rows from a spreadsheet."
    path = ("constraints",)

    def _columns(self) -> Sequence[Column]:
        names = [variable.name for variable in visible_variables(self.game, self.owner)]
        return (
            name_column(),
            *(_term_column(name) for name in names),
            Column("relation", "", RELATION, "The relation: <=, >= or =.", 3),
            Column("rhs", "Limit", NUMBER, "The right-hand side.", 5),
        )

    def _is_term(self, column: int) -> bool:
        return 0 < column < len(self.columns) - 2

    def place(self, row: int, column: int) -> Place | None:
        key = self.columns[column].key
        return (*self.items, row, "terms", key) if self._is_term(column) else (*self.items, row, key)

    def value(self, row: int, column: int) -> Any:
        if self._is_term(column):
            return self.rows[row].terms.get(self.columns[column].key, 0.0)
        return super().value(row, column)

    def tip(self, row: int, column: int) -> str:
        if self._is_term(column):
            return f"The coefficient of {self.columns[column].key} in {self.rows[row].name}."
        return super().tip(row, column)

    def write(self, texts: Mapping[Position, str]) -> Game:
        """A whole constraint that is typed or pasted where only a name was due is read as algebra."""
        filled = {row for row, column in texts if column}
        lines = {row: text for (row, _), text in texts.items() if row not in filled and _INEQUALITY.search(text)}
        constraints: dict[Place, Constraint] = {}
        for row, text in lines.items():
            if text.strip() != self.rows[row].name:
                try:
                    parsed = algebra.parse_constraint(text, self.game, indices(self.owner), self.rows[row].name)
                except ZeroError as error:
                    raise CellError(reason(error), (row, 0)) from None
                constraints[(*self.items, row)] = parsed
        if not constraints:
            return super().write(texts)
        try:
            sheet = self.of(edits.set_many(self.game, constraints))
        except ZeroError as error:
            raise CellError(reason(error)) from None
        return sheet.write({position: text for position, text in texts.items() if position[0] not in lines})

    def _completed(self, changes: dict[Place, Any]) -> dict[Place, Any]:
        return _in_order(self.game, self.owner, changes)

    def _column_of(self, rest: Place) -> int:
        keys = [column.key for column in self.columns]
        if len(rest) == 2 and rest[1] in keys[1:-2]:
            return keys.index(rest[1], 1)
        return len(keys) - 2 if rest == ("relation",) else len(keys) - 1 if rest == ("rhs",) else 0

    def _grown(self, rows: int, left: int, block: Block) -> Game:
        """Also add variables, when the block has more coefficients than fit before the relation."""
        game = super()._grown(rows, left, block)
        relation = len(self.columns) - 2
        signs = [j for line in block for j, text in enumerate(line) if text.strip() in _RELATION_SIGNS]
        missing = left + (signs[0] if signs else max(map(len, block))) - relation
        if missing > 0 and (left < relation or (relation == 1 == left and len(block[0]) > 1)):
            return edits.add(game, (*self.owner, "variables"), missing)
        return game


class ObjectiveSheet(Sheet):
    """The linear part of the objective, a row for each variable."""

    title = "Objective"
    hint = "The worth of each variable on its own. Products of two variables are in the next table."
    needs = "Add a variable first."

    @cached_property
    def _names(self) -> Sequence[str]:
        variables = self.subject.variables if isinstance(self.subject, Follower) else self.subject.all_variables
        return [variable.name for variable in variables]

    def _columns(self) -> Sequence[Column]:
        return (Column("linear", "Coefficient", COEFFICIENT, "What one unit adds to the objective.", 14),)

    @property
    def row_count(self) -> int:
        return len(self._names)

    def row_title(self, row: int) -> str:
        return self._names[row]

    def place(self, row: int, column: int) -> Place | None:
        return (*self.owner, "objective", "linear", self._names[row])

    def value(self, row: int, column: int) -> Any:
        return self.subject.objective.linear.get(self._names[row], 0.0)

    def _completed(self, changes: dict[Place, Any]) -> dict[Place, Any]:
        return _in_order(self.game, self.owner, changes)

    def locate(self, place: Place) -> Position | None:
        rest = after((*self.owner, "objective"), place)
        if rest is None or rest[:1] not in ((), ("linear",), ("sense",), ("constant",)):
            return None
        return self._names.index(rest[1]) if rest[1:] and rest[1] in self._names else 0, 0

    def _grown(self, rows: int, left: int, block: Block) -> Game:
        # A leader's new variables would come before its followers', and shift the rows under the paste.
        if rows <= self.row_count or self.row_count != len(self.subject.variables):
            return self.game
        return edits.add(self.game, (*self.owner, "variables"), rows - self.row_count)

"""The variables and the linear objective of a player, leader or follower."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from zero_engine import Follower, Game, Place, Variable, edits
from zero_gui.editors.sheets.base import Block, CellError, Column, NamedList, Position, Sheet, after, name_column
from zero_gui.editors.sheets.cells import COEFFICIENT, NUMBER, Cell, Choice, Number, is_number

_KINDS = {"binary": "Binary", "integer": "Integer", "continuous": "Continuous"}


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


def in_order(game: Game, owner: Place, changes: Mapping[Place, Any]) -> dict[Place, Any]:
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


class VariableSheet(NamedList):
    title = "Variables"
    noun = "variable"
    hint = "What this player decides. A bound may be a number such as 2/9 or 1e3, or inf."
    path = ("variables",)

    def _columns(self) -> Sequence[Column]:
        spellings = {"real": "continuous"}
        kinds = Choice(_KINDS, spellings)
        if isinstance(self.subject, Follower):
            why = "Only a leader's variables can be binary or integer."
            kinds = Choice({"continuous": "Continuous"}, spellings, why)
        return (
            name_column("A new name reaches every term that uses the variable."),
            Column("kind", "Type", kinds, "The values that the variable takes.", 13),
            Column("lower", "Lower bound", NUMBER, "The least value, or -inf for none."),
            Column("upper", "Upper bound", Number(blank=math.inf), "The greatest value, or inf for none."),
        )

    def write(self, texts: Mapping[Position, str]) -> Game:
        """Types go first, since they decide what a blank bound means and which bounds are allowed."""
        for (row, column), text in texts.items():
            if column == 0:
                self._require_name(row, text.strip())
        kinds = {position: text for position, text in texts.items() if position[1] == 1}
        if not kinds or len(kinds) == len(texts):
            return super().write(texts)
        return self.of(super().write(kinds)).write({key: text for key, text in texts.items() if key not in kinds})

    def _require_name(self, row: int, text: str) -> None:
        """A number in this column is nearly always a slip. A variable that already has such a name keeps it."""
        if text != self.rows[row].name and any(map(str.isdigit, text)) and is_number(text):
            raise CellError(f"'{text[:40]}' is a number, not a name. Start with a letter, as in x1.", (row, 0))

    def _completed(self, changes: dict[Place, Any]) -> dict[Place, Any]:
        """The upper bound 1 belongs to the type Binary, and goes with it."""
        lifted: dict[Place, Any] = {}
        for place in changes:
            variable = self.rows[int(place[-2])]
            if place[-1] == "kind" and (variable.kind, variable.lower, variable.upper) == ("binary", 0, 1):
                lifted[(*place[:-1], "upper")] = math.inf
        return lifted | changes

    def remark(self, after: Game) -> str:
        pairs = zip(self.rows, edits.get_at(after, self.items), strict=False)
        for old, new in pairs if len(self.rows) == len(edits.get_at(after, self.items)) else ():
            if old.kind == "binary" != new.kind and new.upper == math.inf:
                return f"{new.name} is no longer binary, so its upper bound 1 is lifted. Type a bound if it needs one."
            if old.kind != "binary" == new.kind and (old.lower, old.upper) != (new.lower, new.upper):
                return f"{new.name} is now binary, so its bounds are 0 and 1."
        return ""

    def cell(self, row: int, column: int) -> Cell:
        binary = self.columns[column].key == "upper" and self.rows[row].kind == "binary"
        return Number(blank=1.0) if binary else self.columns[column].cell


def binary_square(before: Any, after: Any) -> str:
    """A warning if a player's objective has gained the square of a binary variable, the type that a new one gets."""
    old, new = ({a for a, b, value in each.objective.products if a == b and value} for each in (before, after))
    for variable in after.variables if new - old else ():
        if variable.kind == "binary" and variable.name in new - old:
            return f"{variable.name} is binary: only 0 or 1. If it is a quantity, change its type under Variables."
    return ""


class ObjectiveSheet(Sheet):
    """The linear part of the objective, a row for each variable."""

    title = "Objective"
    hint = "The worth of each variable on its own. Products of two variables are in the next tables."
    needs = "Add a variable under Variables first."
    by_name = True

    def __init__(self, game: Game, owner: Place) -> None:
        super().__init__(game, owner)
        self.row_list = (*owner, "variables")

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
        return in_order(self.game, self.owner, changes)

    def remark(self, after: Game) -> str:
        return binary_square(self.subject, edits.get_at(after, self.owner))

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

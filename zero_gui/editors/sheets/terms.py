"""An objective's interactions, products and opponent-only terms, as matrices."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from zero_engine import Follower, Game, Place, Variable, edits
from zero_gui.editors.sheets.base import Column, Position, Sheet, after
from zero_gui.editors.sheets.cells import COEFFICIENT
from zero_gui.editors.sheets.program import binary_square, visible_variables

Key = tuple[str, ...]


class Line(NamedTuple):
    """A row of a matrix: the names that pick out its terms, and its heading."""

    key: Key
    title: str
    player: int | None = None


class VariableLines(Sequence[Line]):
    """A line for each variable, made when asked for: each edit makes a new sheet, and few lines are in sight."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self._variables = variables

    def __len__(self) -> int:
        return len(self._variables)

    def __getitem__(self, index: Any) -> Any:
        name = self._variables[index].name
        return Line((name,), name)


def opponent_variables(game: Game, owner: Place) -> Iterator[Line]:
    """The variables of all players but `owner`."""
    for index, player in enumerate(edits.get_at(game, ("players",))):
        if ("players", index) != owner:
            for variable in player.all_variables:
                yield Line((player.name, variable.name), f"{player.name}.{variable.name}", index)


def totals(terms: Sequence[Any]) -> dict[Key, float]:
    """The coefficients by the terms' names, with repeats added up."""
    sums: dict[Key, float] = {}
    for term in terms:
        names = term[:-1]
        sums[names] = sums.get(names, 0.0) + term[-1]
    return sums


class TermMatrix(Sheet):
    """The list of terms at `path` as a matrix. A term's names are its row's key and then its column's."""

    path: Place = ()
    by_name = True

    @cached_property
    def lines(self) -> Sequence[Line]:
        """The rows."""
        return self._lines()

    @abstractmethod
    def _lines(self) -> Sequence[Line]: ...

    @cached_property
    def _terms(self) -> Sequence[Any]:
        return edits.get_at(self.game, (*self.owner, *self.path))

    @cached_property
    def _totals(self) -> dict[Key, float]:
        return totals(self._terms)

    @property
    def row_count(self) -> int:
        return len(self.lines)

    def row_title(self, row: int) -> str:
        return self.lines[row].title

    def row_names(self, row: int) -> Sequence[str]:
        return self.lines[row].title, self.lines[row].key[-1]

    def column_names(self, column: int) -> Sequence[str]:
        key, title = self.columns[column][:2]
        return (title, *key[-1:]) if isinstance(key, tuple) else (title,)

    def row_player(self, row: int) -> int | None:
        return self.lines[row].player

    def place(self, row: int, column: int) -> Place | None:
        return (*self.owner, *self.path, *self.lines[row].key, *self.columns[column].key)

    def value(self, row: int, column: int) -> Any:
        return self._totals.get(self.lines[row].key + self.columns[column].key, 0.0)

    def tip(self, row: int, column: int) -> str:
        heading = self.columns[column]
        return heading.tip or f"The coefficient of {self.lines[row].title} × {heading.title}."

    def locate(self, place: Place) -> Position | None:
        names = after((*self.owner, *self.path), place)
        if names and isinstance(names[0], int):
            names = self._names_of(names[0])
        if names is None:
            return None
        row = next((i for i, line in enumerate(self.lines) if names[: len(line.key)] == line.key), 0)
        return row, next((j for j, each in enumerate(self.columns) if names[-len(each.key) :] == each.key), 0)

    def _names_of(self, index: int) -> Place:
        return self._terms[index][:-1] if index < len(self._terms) else ()


class InteractionMatrix(TermMatrix):
    title = "Interactions"
    hint = "Each cell multiplies a variable of this player (row) with one of an opponent (column) in the objective."
    needs = "Give this player and at least one other player a variable first."
    path = ("objective", "interactions")

    def _lines(self) -> Sequence[Line]:
        return VariableLines(self.subject.all_variables)

    def _columns(self) -> Sequence[Column]:
        lines = opponent_variables(self.game, self.owner)
        return [Column(line.key, line.title, COEFFICIENT, player=line.player) for line in lines]


class SameNameMatrix(InteractionMatrix):
    """The interactions between variables of the same name, as in a knapsack game: a column for each opponent."""

    hint = "Each cell multiplies a variable of this player (row) with the opponent's variable of the same name."

    @cached_property
    def _names(self) -> dict[str, set[str]]:
        players = edits.get_at(self.game, ("players",))
        return {player.name: {variable.name for variable in player.all_variables} for player in players}

    @cached_property
    def suffices(self) -> bool:
        """Whether this form has cells, and shows every term."""
        own = self._names[self.subject.name]
        has_cells = any(not own.isdisjoint(self._names[column.title]) for column in self.columns)
        return has_cells and all(term.variable == term.other for term in self._terms)

    def _columns(self) -> Sequence[Column]:
        players = enumerate(edits.get_at(self.game, ("players",)))
        others = ((index, player.name) for index, player in players if player is not self.subject)
        return [Column((name,), name, COEFFICIENT, width=8, player=index) for index, name in others]

    def place(self, row: int, column: int) -> Place | None:
        name, opponent = self.lines[row].title, self.columns[column].title
        return (*self.owner, *self.path, name, opponent, name) if name in self._names[opponent] else None

    def value(self, row: int, column: int) -> Any:
        name = self.lines[row].title
        return self._totals.get((name, self.columns[column].title, name), 0.0)

    def tip(self, row: int, column: int) -> str:
        name = self.lines[row].title
        return f"The coefficient of {name} × {self.columns[column].title}.{name}."

    def locate(self, place: Place) -> Position | None:
        depth = len(self.owner) + len(self.path)
        return super().locate(place[: depth + 2] if isinstance(place[-1], str) else place) if place else None

    def _names_of(self, index: int) -> Place:
        return super()._names_of(index)[:2]


def _first_variables(subject: Any) -> Sequence[Variable]:
    return subject.variables if isinstance(subject, Follower) else subject.all_variables


def first_factors(subject: Any) -> list[str]:
    """The variables that may come first in a product of the subject's objective."""
    return [variable.name for variable in _first_variables(subject)]


class ProductMatrix(TermMatrix):
    title = "Products"
    needs = "Add a variable under Variables first."
    path = ("objective", "products")

    def __init__(self, game: Game, owner: Place) -> None:
        super().__init__(game, owner)
        self.hint = (
            "Each cell multiplies this follower's variable (row) with its own, its leader's or a fellow's (column)."
            if isinstance(self.subject, Follower)
            else "Each cell adds its number × row × column to the objective. Squares are on the diagonal."
        )

    def _lines(self) -> Sequence[Line]:
        return VariableLines(_first_variables(self.subject))

    def remark(self, after: Game) -> str:
        return binary_square(self.subject, edits.get_at(after, self.owner))

    def _columns(self) -> Sequence[Column]:
        return [Column((each.name,), each.name, COEFFICIENT) for each in visible_variables(self.game, self.owner)]


class OpponentSheet(TermMatrix):
    title = "Opponent terms"
    hint = "What the others' choices add to this player's payoff, whatever it does. They change no best response."
    needs = "Give another player a variable first."
    path = ("objective", "opponent_terms")

    def _lines(self) -> Sequence[Line]:
        return list(opponent_variables(self.game, self.owner))

    def _columns(self) -> Sequence[Column]:
        return (Column((), "Coefficient", COEFFICIENT, "What one unit adds to this player's objective.", 14),)

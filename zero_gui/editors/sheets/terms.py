"""Terms that join two things: interactions, a follower's products, opponent-only terms and market supply."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from zero_engine import Game, Place, edits
from zero_gui.editors.sheets.base import Column, ListSheet, Position, Sheet, after, name_column
from zero_gui.editors.sheets.cells import COEFFICIENT, NUMBER, RELATION, Cell, Choice, Reference
from zero_gui.editors.sheets.program import visible_variables

Key = tuple[str, ...]


class Line(NamedTuple):
    """A row of a matrix: the names that pick out its terms, and its heading."""

    key: Key
    title: str
    player: int | None = None


def _opponent_variables(game: Game, owner: Place) -> Iterator[Line]:
    for index, player in enumerate(edits.get_at(game, ("players",))):
        if ("players", index) != owner:
            for variable in player.all_variables:
                yield Line((player.name, variable.name), f"{player.name}.{variable.name}", index)


def _totals(terms: Sequence[Any]) -> dict[Key, float]:
    totals: dict[Key, float] = {}
    for term in terms:
        totals[term[:-1]] = totals.get(term[:-1], 0.0) + term[-1]
    return totals


class TermMatrix(Sheet):
    """The list of terms at `path` as a matrix. A term's names are its row's key and then its column's."""

    path: Place = ()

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
        return _totals(self._terms)

    @property
    def row_count(self) -> int:
        return len(self.lines)

    def row_title(self, row: int) -> str:
        return self.lines[row].title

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
    needs = "This player and at least one other player need a variable."
    path = ("objective", "interactions")

    def _lines(self) -> Sequence[Line]:
        return [Line((variable.name,), variable.name) for variable in self.subject.all_variables]

    def _columns(self) -> Sequence[Column]:
        lines = _opponent_variables(self.game, self.owner)
        return [Column(line.key, line.title, COEFFICIENT, player=line.player) for line in lines]


class ProductMatrix(TermMatrix):
    title = "Products"
    hint = "Each cell multiplies a variable of this follower (row) with its own, its leader's or a fellow's (column)."
    needs = "Add a variable first."
    path = ("objective", "products")

    def _lines(self) -> Sequence[Line]:
        return [Line((variable.name,), variable.name) for variable in self.subject.variables]

    def _columns(self) -> Sequence[Column]:
        return [Column((each.name,), each.name, COEFFICIENT) for each in visible_variables(self.game, self.owner)]


class OpponentSheet(TermMatrix):
    title = "Opponent terms"
    hint = "What the others' choices add to this player's payoff, whatever it does. They change no best response."
    needs = "Another player needs a variable."
    path = ("objective", "opponent_terms")

    def _lines(self) -> Sequence[Line]:
        return list(_opponent_variables(self.game, self.owner))

    def _columns(self) -> Sequence[Column]:
        return (Column((), "Coefficient", COEFFICIENT, "What one unit adds to this player's objective.", 14),)


class InteractionList(ListSheet):
    title = "Interactions"
    noun = "interaction"
    hint = "Each row adds coefficient × variable × the opponent's variable to the objective."
    path = ("objective", "interactions")

    @cached_property
    def _opponents(self) -> dict[str, Reference]:
        players = (player for player in edits.get_at(self.game, ("players",)) if player is not self.subject)
        return {player.name: Reference([variable.name for variable in player.all_variables]) for player in players}

    def _columns(self) -> Sequence[Column]:
        own = Reference([variable.name for variable in self.subject.all_variables])
        return (
            Column("variable", "Variable", own, "A variable of this player.", 12),
            Column("player", "Opponent", Reference(list(self._opponents)), "Another player.", 14),
            Column("other", "Its variable", Reference(()), "A variable of that opponent.", 12),
            Column("coefficient", "Coefficient", NUMBER, "What their product is multiplied by."),
        )

    def cell(self, row: int, column: int) -> Cell:
        return self._opponents[self.rows[row].player] if column == 2 else self.columns[column].cell

    def _completed(self, changes: dict[Place, Any]) -> dict[Place, Any]:
        """A row that gets another opponent takes a variable of that opponent, unless one is given."""
        others = {}
        for place, player in changes.items():
            names = self._opponents[player].names if place[-1] == "player" and player in self._opponents else ()
            if names and self.rows[int(place[-2])].other not in names:
                others[(*place[:-1], "other")] = names[0]
        return others | changes


class ProductList(ListSheet):
    title = "Products"
    noun = "product"
    hint = "Each row adds coefficient × variable × the other variable to the objective, which must stay convex."
    path = ("objective", "products")

    def _columns(self) -> Sequence[Column]:
        own = Reference([variable.name for variable in self.subject.variables])
        every = Reference([variable.name for variable in visible_variables(self.game, self.owner)])
        return (
            Column("variable", "Variable", own, "A variable of this follower.", 12),
            Column("other", "Times", every, "Its own variable, its leader's or a fellow follower's.", 12),
            Column("coefficient", "Coefficient", NUMBER, "What their product is multiplied by."),
        )


class MarketSheet(ListSheet):
    title = "Markets"
    noun = "market"
    hint = "A market clears at a price that the leaders take as given. Who sells and who buys is in the next table."
    path = ("markets",)

    def _columns(self) -> Sequence[Column]:
        relation = Choice({">=": "≥", "=": "="}, RELATION.spellings)
        clearing = "With ≥ the price is not negative, and 0 if anything is left over. With = it has any sign."
        return (
            name_column(),
            Column("relation", "Net supply is", relation, clearing),
            Column("demand", "Demand", NUMBER, "What is bought from outside the game, at any price.", 10),
        )

    def locate(self, place: Place) -> Position | None:
        return None if place[2:3] == ("terms",) else super().locate(place)


class SupplySheet(TermMatrix):
    """The terms of all markets, a column for each."""

    title = "Supply"
    hint = "What one unit of a variable sells (positive) or buys (negative). Its leader earns the price times that."
    needs = "Add a market, and give a leader a variable."

    def _lines(self) -> Sequence[Line]:
        return list(_opponent_variables(self.game, ()))

    def _columns(self) -> Sequence[Column]:
        tip = "Net supply for each unit: positive sells, negative buys."
        return [Column(_totals(market.terms), market.name, COEFFICIENT, tip, 10) for market in self.subject.markets]

    def place(self, row: int, column: int) -> Place | None:
        return ("markets", column, "terms", *self.lines[row].key)

    def value(self, row: int, column: int) -> Any:
        return self.columns[column].key.get(self.lines[row].key, 0.0)

    def locate(self, place: Place) -> Position | None:
        if place[:1] != ("markets",) or place[2:3] != ("terms",):
            return None
        column, names = int(place[1]), place[3:]
        if names and isinstance(names[0], int):
            names = edits.get_at(self.game, place[:4])[:2]
        return next((i for i, line in enumerate(self.lines) if line.key == names), 0), column

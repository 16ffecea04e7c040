"""A two-player game as the table of a textbook: strategies along the edges, and a pair of payoffs in each cell."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from zero_engine import (
    Game,
    GameError,
    IntegerGame,
    PayoffTable,
    Place,
    Scenario,
    ZeroError,
    edits,
    parse_pair,
    variable_names,
)
from zero_engine.algebra import format_number
from zero_gui.editors.sheets.base import Block, CellError, Column, Position, Sheet, reason
from zero_gui.editors.sheets.cells import KEEP, NAME, NUMBER, Cell

TABLE: Place = ("table",)
"""No field of a game, but the start of the place of each cell: ``("table", row, column)``."""
_MOST_PAIRS = 100_000
BLANK_NAMES = ("Top", "Bottom"), ("Left", "Right")

Pair = tuple[float, float]


def blank_payoff_table() -> Game:
    """A table of two rows and two columns, to be typed or pasted over."""
    zeros = [[0, 0], [0, 0]]
    return PayoffTable(zeros, zeros, *BLANK_NAMES).to_game()


class _LastTable:
    """Remembers the table of the game that was last asked about: the outline and the grid ask many times."""

    def __init__(self) -> None:
        self._game: Game | None = None
        self._table: PayoffTable | None = None

    def __call__(self, game: Game) -> PayoffTable | None:
        if not isinstance(game, IntegerGame) or len(game.players) != 2:
            return None
        if game is not self._game:
            pairs = len(game.players[0].variables) * len(game.players[1].variables)
            self._game, self._table = game, PayoffTable.from_game(game) if pairs <= _MOST_PAIRS else None
        return self._table


table_of = _LastTable()


class PairCell(Cell):
    """Both players' payoffs."""

    blank = (0.0, 0.0)

    def text(self, value: Any) -> str:
        return "" if value is None else ", ".join(map(format_number, value))

    def display(self, value: Any) -> str:
        return "" if value is None else ", ".join(map(NUMBER.display, value))

    def copied(self, value: Any) -> str:
        return "" if value is None else f"({self.text(value)})"  # a spreadsheet leaves this as text

    def parse(self, text: str) -> Pair:
        return parse_pair(text)


class _Corner(Cell):
    """Both players' names."""

    def text(self, value: Any) -> str:
        return " \\ ".join(value)

    def parse(self, text: str) -> tuple[str, ...]:
        names = tuple(name.strip() for name in text.split("\\" if "\\" in text else "/"))
        if len(names) != 2 or not all(names):
            raise GameError("the corner names both players: write them as Ann \\ Bob")
        return names


PAIR = PairCell()
_CORNER = _Corner()


class Grid:
    """A payoff table that is being changed. Side 0 is the rows, and side 1 the columns."""

    def __init__(self, table: PayoffTable) -> None:
        self.players = table.players
        self.senses = table.senses
        self.names = [list(table.rows), list(table.columns)]
        self.pairs = [list(zip(*lines, strict=True)) for lines in zip(table.first, table.second, strict=True)]

    def resize(self, height: int, width: int) -> None:
        """Cut off strategies, or add some whose payoffs are 0."""
        if height * width > _MOST_PAIRS:
            raise CellError(f"A payoff table holds at most {_MOST_PAIRS:,} pairs. Leave some strategies out.")
        for names, count, stem in zip(self.names, (height, width), "rc", strict=True):
            del names[count:]
            while len(names) < count:
                names.append(edits.free_name(f"{stem}{len(names) + 1}", names))
        lines = (self.pairs + [[]] * height)[:height]
        self.pairs = [(line + [PAIR.blank] * width)[:width] for line in lines]

    def grow(self, height: int, width: int) -> None:
        """Have at least this many strategies."""
        self.resize(max(height, len(self.names[0])), max(width, len(self.names[1])))

    def remove(self, side: int, doomed: Sequence[int]) -> None:
        """Take some of a player's strategies away."""
        kept = [index for index in range(len(self.names[side])) if index not in doomed]
        if not kept:
            raise CellError("A player needs a strategy. Add another one first.")
        self.names[side] = [self.names[side][index] for index in kept]
        self.pairs = [[line[j] for j in kept] for line in self.pairs] if side else [self.pairs[i] for i in kept]

    def put(self, row: int, column: int, value: Any) -> None:
        """Set a cell, counting the names as row 0 and column 0."""
        if row and column:
            self.pairs[row - 1][column - 1] = value
        elif row or column:
            self.names[bool(column)][row + column - 1] = value
        else:
            self.players = value

    def game(self, like: Game) -> Game:
        """The game of this table, with the name, description and scenarios of another."""
        first, second = ([[pair[side] for pair in line] for line in self.pairs] for side in (0, 1))
        table = PayoffTable(first, second, self.names[0], self.names[1], self.players, self.senses)
        try:
            game = table.to_game(like.name, like.description)
            return game.replace(scenarios=_scenarios_for(game, like)) if like.scenarios else game
        except GameError as error:
            raise CellError(reason(error)) from None


class PayoffSheet(Sheet):
    """Row 0 and column 0 hold the names, as in a spreadsheet. Typing in the last row or column adds a strategy."""

    title = "Payoff table"
    hint = "Type a pair such as 3, 2 in each cell, or paste a table. Best responses are underlined."
    row_scale = 1.6
    first_cell = (1, 1)
    _MOST_UNHEADED = (8, 5)
    """A table of more rows or columns scrolls, so headings repeat its names."""

    def __init__(self, game: Game, owner: Place) -> None:
        super().__init__(game, owner)
        table = table_of(game)
        assert table is not None
        self.table = table
        self.height, self.width = len(table.rows), len(table.columns)
        self.headed = self.height > self._MOST_UNHEADED[0] or self.width > self._MOST_UNHEADED[1]

    @property
    def last_cell(self) -> Position:
        return self.height, self.width

    @cached_property
    def is_blank(self) -> bool:
        """Whether every payoff is 0."""
        return not any(map(any, self.table.first + self.table.second))

    @cached_property
    def best(self) -> tuple[list[float], list[float]]:
        """The row player's best payoff in each column, and the column player's in each row."""
        first, second = (max if sense == "max" else min for sense in self.table.senses)
        return list(map(first, zip(*self.table.first, strict=True))), list(map(second, self.table.second))

    def _columns(self) -> Sequence[Column]:
        strategies = (Column(name, name, PAIR, width=10) for name in self.table.columns)
        return Column("name", "", NAME, width=13), *strategies, Column(None, "", PAIR, width=10)

    @property
    def row_count(self) -> int:
        return self.height + 2

    def row_title(self, row: int) -> str:
        return self.table.rows[row - 1] if 0 < row <= self.height else ""

    def place(self, row: int, column: int) -> Place | None:
        return (*TABLE, row, column)

    def locate(self, place: Place) -> Position | None:
        if place[:1] != TABLE:
            return None
        return (int(place[1]), int(place[2])) if len(place) == 3 else (1, 1)

    def cell(self, row: int, column: int) -> Cell:
        return PAIR if row and column else NAME if row or column else _CORNER

    def value(self, row: int, column: int) -> Any:
        table = self.table
        if row > self.height or column > self.width:
            return None if row and column else ""
        if row and column:
            return table.first[row - 1][column - 1], table.second[row - 1][column - 1]
        return table.rows[row - 1] if row else table.columns[column - 1] if column else table.players

    def tip(self, row: int, column: int) -> str:
        players = self.table.players
        if row > self.height or column > self.width:
            return "Type here to add a strategy."
        if row and column:
            return f"First the payoff of {players[0]}, then that of {players[1]}."
        return f"A strategy of {players[bool(column)]}." if row or column else "The players: rows \\ columns."

    def write(self, texts: Mapping[Position, str]) -> Game:
        values: dict[Position, Any] = {}
        for (row, column), text in texts.items():
            inside = row <= self.height and column <= self.width
            if (not inside and not text.strip()) or (inside and text == self.text(row, column)):
                continue
            cell = self.cell(row, column)
            try:
                value = cell.parse(text.strip()) if text.strip() else cell.blank
            except ZeroError as error:
                raise CellError(reason(error), (row, column)) from None
            if value is not KEEP and value != self.value(row, column):
                values[row, column] = value
        if not values:
            return self.game
        grid = Grid(self.table)
        grid.grow(max(row for row, _ in values), max(column for _, column in values))
        for position, value in values.items():
            grid.put(*position, value)
        return grid.game(self.game)

    def paste(self, top: int, left: int, block: Block) -> Game:
        return self.write({(top + i, left + j): text for i, line in enumerate(block) for j, text in enumerate(line)})


def _scenarios_for(game: Game, old: Game) -> tuple[Scenario, ...]:
    """The scenarios of `old`, with the names of `game` if that has as many players and strategies."""
    before, after = variable_names(old), variable_names(game)
    if list(map(len, before.values())) != list(map(len, after.values())):
        return old.scenarios
    names: dict[Place, str] = {}
    for index, (player, strategies) in enumerate(after.items()):
        names["players", index, "name"] = player
        names |= {("players", index, "variables", at, "name"): name for at, name in enumerate(strategies)}
    return edits.set_many(old, names).scenarios

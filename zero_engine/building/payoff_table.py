"""Two-player payoff tables, and the integer games that stand for them.

A player has a binary variable for each strategy and picks exactly one. The payoff of a cell is the coefficient of
the product of its row's and its column's variable.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from zero_engine.building.pairs import read_block
from zero_engine.errors import GameError
from zero_engine.games import IntegerGame, Player
from zero_engine.games.parts import Sense
from zero_engine.games.terms import monomials

Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, init=False)
class PayoffTable:
    """``first[r][c]`` and ``second[r][c]`` are the payoffs when the first player picks row r and the second column c.

    `rows`, `columns` and `players` are names. Where they are left empty, `to_game` makes some up.
    """

    first: Matrix
    second: Matrix
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    players: tuple[str, ...]
    senses: tuple[Sense, Sense]

    def __init__(
        self,
        first: Any,
        second: Any,
        rows: Sequence[str] = (),
        columns: Sequence[str] = (),
        players: Sequence[str] = (),
        senses: tuple[Sense, Sense] = ("max", "max"),
    ) -> None:
        first, second = _matrix("first", first), _matrix("second", second)
        height, width = len(first), len(first[0])
        if (len(second), len(second[0])) != (height, width):
            raise GameError(f"must have {height} rows of {width} payoffs, like the first player's", where="second")
        fields = {
            "first": first,
            "second": second,
            "rows": _names("rows", rows, height),
            "columns": _names("columns", columns, width),
            "players": _names("players", players, 2),
            "senses": _names("senses", senses, 2) or ("max", "max"),
        }
        self.__dict__.update(fields)

    @classmethod
    def from_cells(cls, cells: Sequence[Sequence[str]]) -> PayoffTable:
        """Read rows of text with a pair in each cell, and perhaps strategy names along the top and the left.

        A title and empty rows or columns change nothing. The players are named in the corner, as ``Ann \\ Bob``,
        or outside the strategies' names. An error's `place` is the cell's row and column, from 0.
        """
        block = read_block(cells)
        first, second = ([[pair[side] for pair in row] for row in block.pairs] for side in (0, 1))
        return cls(first, second, block.rows, block.columns, block.players)

    @classmethod
    def from_game(cls, game: object) -> PayoffTable | None:
        """The table of a game in which two players each pick one of their variables, or None for any other game."""
        if not isinstance(game, IntegerGame) or len(game.players) != 2 or game.shared:
            return None
        if not all(map(_picks_one, game.players)):
            return None
        one, two = game.players
        rows, columns = ([variable.name for variable in player.variables] for player in game.players)
        first = _payoffs(one, rows, columns)
        second = list(zip(*_payoffs(two, columns, rows), strict=True))
        return cls(first, second, rows, columns, (one.name, two.name), (one.objective.sense, two.objective.sense))

    def to_game(self, name: str = "", description: str = "") -> IntegerGame:
        """The game. A player's variables are its strategies, in order."""
        one, two = (str(player).strip() for player in self.players or ("Row", "Column"))
        rows = [row.strip() for row in self.rows] or [f"r{index + 1}" for index in range(len(self.first))]
        columns = [name.strip() for name in self.columns] or [f"c{index + 1}" for index in range(len(self.first[0]))]
        players: Any = [
            _player(one, rows, two, columns, self.first, self.senses[0]),
            _player(two, columns, one, rows, tuple(zip(*self.second, strict=True)), self.senses[1]),
        ]
        return IntegerGame(name=name, description=description, players=players)


def _matrix(label: str, rows: Any) -> Matrix:
    try:
        matrix = tuple(tuple(float(value) for value in row) for row in rows)
    except (TypeError, ValueError, OverflowError):
        raise GameError("must be rows of numbers, such as [[4, 0], [3, 2]]", where=label) from None
    if not matrix or not matrix[0] or any(len(row) != len(matrix[0]) for row in matrix):
        raise GameError("must have at least one payoff, and equally many in each row", where=label)
    return matrix


def _names(label: str, names: Sequence[str], count: int) -> tuple[str, ...]:
    if isinstance(names, str) or len(names) not in (0, count):
        raise GameError(f"must be a list of {count} names", where=label)
    return tuple(map(str, names))


def _player(name: str, own: list[str], rival: str, theirs: list[str], payoffs: Matrix, sense: Sense) -> dict[str, Any]:
    interactions = [
        (mine, rival, other, payoff)
        for mine, line in zip(own, payoffs, strict=True)
        for other, payoff in zip(theirs, line, strict=True)
        if payoff
    ]
    return {
        "name": name,
        "variables": [{"name": strategy, "kind": "binary"} for strategy in own],
        "constraints": [{"name": "pick_one", "terms": dict.fromkeys(own, 1.0), "relation": "=", "rhs": 1.0}],
        "objective": {"sense": sense, "interactions": interactions},
    }


def _picks_one(player: Player) -> bool:
    """Whether the constraints say just that the variables add up to 1. A standard file needs two rows for that."""
    for variable in player.variables:
        if variable.kind == "continuous" or variable.lower != 0 or variable.upper < 1:
            return False
    sides: set[str] = set()
    for row in player.constraints:
        if len(row.terms) != len(player.variables) or set(row.terms.values()) != {row.rhs}:
            return False
        if row.relation == "=":
            sides |= {"at most", "at least"}
        else:
            sides.add("at most" if (row.relation == "<=") == (row.rhs > 0) else "at least")
    return len(sides) == 2


def _payoffs(player: Player, own: list[str], theirs: list[str]) -> list[list[float]]:
    """The player's payoffs, with a row for each of its own strategies."""
    # None stands for whatever that side picks.
    terms: dict[tuple[str | None, str | None], list[float]] = defaultdict(list)
    for value, factors in monomials(player.objective, player.name):
        picks = dict(factors)
        # Two strategies of one player are never picked together, so their product is 0.
        if len(picks) == len(factors) or factors[0] == factors[1]:
            mine = picks.pop(player.name, None)
            terms[mine, next(iter(picks.values()), None)].append(value)

    def payoff(mine: str, other: str) -> float:
        keys = (mine, other), (mine, None), (None, other), (None, None)
        return math.fsum([value for key in keys for value in terms.get(key, ())])

    return [[payoff(mine, other) for other in theirs] for mine in own]

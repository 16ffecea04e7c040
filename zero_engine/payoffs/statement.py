"""A game as its user stated it, worked out term by term. It shares no array with the compiled game."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from zero_engine.games import IntegerGame, Leader, Player, StackelbergGame
from zero_engine.games.terms import Part, term_lists
from zero_engine.mathopt.arrays import Indices, Vector, sums

ONE = -1
"""A point's last entry is 1, so that every term has two factors."""

JOINT = -1
"""The owner of a shared constraint or a market."""

NOBODY = -2
"""The owner of a shared constraint that binds no player, and so is not compiled."""


class Sums(NamedTuple):
    """Sums of terms, and the sums of the terms' sizes, which tell how much round-off they may hold."""

    values: Vector
    sizes: Vector


class TermTable(NamedTuple):
    """`count` sums. Term k adds ``coefficients[k] · point[firsts[k]] · point[seconds[k]]`` to the sum ``rows[k]``."""

    count: int  # type: ignore[assignment]
    rows: Indices
    firsts: Indices
    seconds: Indices
    coefficients: Vector

    def at(self, point: Vector) -> Sums:
        """The sums at a point."""
        return self.with_products(point[self.firsts] * point[self.seconds])

    def with_products(self, products: Vector) -> Sums:
        """The sums, given the product of each term's factors."""
        terms = self.coefficients * products
        return Sums(sums(self.rows, terms, self.count), sums(self.rows, np.abs(terms), self.count))


class Row(NamedTuple):
    """A constraint of the player `owner` or of its followers, or a `JOINT` one."""

    name: str
    owner: int
    relation: str


class Statement:
    """A point holds every player's `all_variables` in the user's units, then the prices, and then 1.

    `units` is what 1 stands for in each player's compiled variables, if they were rescaled.
    """

    source: Callable[[Statement, Vector], Iterator[str]] | None = None
    """If the model was expanded from formulas: yields where they differ from the statement at a point."""

    def __init__(self, model: IntegerGame | StackelbergGame, units: Sequence[Vector] | None = None) -> None:
        self.model = model
        self.players: Sequence[Player | Leader] = model.players
        self.variables = [variable for player in self.players for variable in player.all_variables]
        self.size = len(self.variables)
        self.units = np.ones(self.size) if units is None else np.concatenate(units)
        self.markets = model.markets if isinstance(model, StackelbergGame) else ()
        self.shared = model.shared if isinstance(model, IntegerGame) else ()
        self.slices: list[slice] = []
        self._columns: dict[str, dict[str, int]] = {}
        for player in self.players:
            start = self.slices[-1].stop if self.slices else 0
            self._columns[player.name] = {each.name: start + k for k, each in enumerate(player.all_variables)}
            self.slices.append(slice(start, start + len(self._columns[player.name])))
        self.owners: Indices = np.full(self.size + len(self.markets) + 1, JOINT)
        for index, own in enumerate(self.slices):
            self.owners[own] = index
        self.signs = np.array([1.0 if player.objective.sense == "min" else -1.0 for player in self.players])
        self.payoffs = self._payoffs()
        """Each player's objective in its own sense, with what it earns in the markets."""
        self.rows: list[Row] = []
        self.excesses = self._excesses()
        """Each of the `rows`' left side less its right side."""
        self.row_owners: Indices = np.array([row.owner for row in self.rows], dtype=np.intp)
        self.has_upper_side = np.array([row.relation != ">=" for row in self.rows], dtype=bool)
        self.has_lower_side = np.array([row.relation != "<=" for row in self.rows], dtype=bool)

    def point(self, values: Vector, prices: Vector | None = None) -> Vector:
        """The point with these values of the variables."""
        return np.concatenate([values, np.zeros(len(self.markets)) if prices is None else prices, [1.0]])

    def table(self, parts: Iterable[tuple[Part, str]], constants: Sequence[float]) -> TermTable:
        """A sum for each objective or row, which comes with the name of its player."""
        table = _Builder(constants)
        for row, (part, owner) in enumerate(parts):
            for terms in term_lists(part, owner):
                table.add(row, terms.coefficients, *(self._find(*factor) for factor in terms.factors))
        return table.finish()

    def _find(self, players: Sequence[str], names: Sequence[str]) -> Iterable[int]:
        by_player: Iterable[Mapping[str, int]] = map(self._columns.__getitem__, players)
        return map(dict.__getitem__, by_player, names)  # type: ignore[arg-type]

    def _payoffs(self) -> TermTable:
        objectives = [(player.objective, player.name) for player in self.players]
        own = self.table(objectives, [objective.constant for objective, _ in objectives])
        if not self.markets:
            return own
        trades = self.table([(market, "") for market in self.markets], [0.0] * len(self.markets))
        _, markets, goods, _, amounts = trades
        traders = self.owners[goods]
        earnings = traders, goods, self.size + markets, -self.signs[traders] * amounts
        joined: list[Any] = [np.concatenate(pair) for pair in zip(own[1:], earnings, strict=True)]
        return TermTable(own.count, *joined)

    def _excesses(self) -> TermTable:
        parts: list[tuple[Part, str]] = []
        sides = []
        for index, player in enumerate(self.players):
            for role in (player, *getattr(player, "followers", ())):
                self.rows += [Row(each.name, index, each.relation) for each in role.constraints]
                parts += [(each, player.name) for each in role.constraints]
                sides += [each.rhs for each in role.constraints]
        self.rows += [Row(each.name, JOINT if each.bound_players else NOBODY, each.relation) for each in self.shared]
        self.rows += [Row(each.name, JOINT, each.relation) for each in self.markets]
        parts += [(each, "") for each in self.shared]
        parts += [(each, "") for each in self.markets]
        sides += [each.rhs for each in self.shared] + [each.demand for each in self.markets]
        return self.table(parts, [-side for side in sides])


class _Builder:
    """Collects the columns of a `TermTable`, starting from each sum's constant."""

    def __init__(self, constants: Sequence[float]) -> None:
        self._count = len(constants)
        self._rows = [row for row, constant in enumerate(constants) if constant]
        self._coefficients = [constant for constant in constants if constant]
        self._firsts = [ONE] * len(self._rows)
        self._seconds = [ONE] * len(self._rows)

    def add(
        self, row: int, coefficients: Sequence[float], firsts: Iterable[int], seconds: Iterable[int] | None = None
    ) -> None:
        self._rows += [row] * len(coefficients)
        self._coefficients += coefficients
        self._firsts += firsts
        self._seconds += [ONE] * len(coefficients) if seconds is None else seconds

    def finish(self) -> TermTable:
        rows, firsts, seconds = (np.array(each, dtype=np.intp) for each in (self._rows, self._firsts, self._seconds))
        return TermTable(self._count, rows, firsts, seconds, np.array(self._coefficients, dtype=float))

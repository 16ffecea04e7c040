"""A game as its user stated it, worked out term by term. It shares no array with the compiled game."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, repeat
from operator import getitem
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
        self.follower_payoffs = [self._follower_payoffs(each) for each in self.players if isinstance(each, Leader)]
        """For each leader, its followers' objectives in their own senses."""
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
        rows = [row for row, constant in enumerate(constants) if constant]
        counts = [1] * len(rows)
        coefficients: list[Iterable[float]] = [[constants[row] for row in rows]]
        firsts: list[Iterable[int]] = [repeat(ONE, len(rows))]
        seconds: list[Iterable[int]] = [repeat(ONE, len(rows))]
        for row, (part, owner) in enumerate(parts):
            for terms in term_lists(part, owner):
                rows.append(row)
                counts.append(len(terms.keys))
                coefficients.append(terms.coefficients)
                firsts.append(self._find(*terms.factors[0]))
                seconds.append(self._find(*terms.factors[1]) if len(terms.factors) > 1 else repeat(ONE, counts[-1]))
        total = sum(counts)
        return TermTable(
            count=len(constants),
            rows=np.array(rows, dtype=np.intp).repeat(counts),
            firsts=np.fromiter(chain.from_iterable(firsts), np.intp, total),
            seconds=np.fromiter(chain.from_iterable(seconds), np.intp, total),
            coefficients=np.fromiter(chain.from_iterable(coefficients), float, total),
        )

    def _find(self, players: Sequence[str], names: Sequence[str]) -> Iterable[int]:
        return map(getitem, map(self._columns.__getitem__, players), names)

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

    def _follower_payoffs(self, leader: Leader) -> TermTable:
        objectives = [follower.objective for follower in leader.followers]
        return self.table([(each, leader.name) for each in objectives], [each.constant for each in objectives])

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

"""Assembling a linear or quadratic game: an integer game or, with followers, a game among leaders."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from zero_engine.formulas.assembly import Assembly, Run, spans
from zero_engine.formulas.bulk import records, unchecked
from zero_engine.formulas.compiling import Compilation, Rows
from zero_engine.formulas.keys import Ints, Mask
from zero_engine.formulas.markets import Trades
from zero_engine.formulas.polynomials import Terms
from zero_engine.formulas.variables import Role
from zero_engine.games import (
    Constraint,
    Follower,
    FollowerObjective,
    IntegerGame,
    Interaction,
    Leader,
    Market,
    Objective,
    OpponentProduct,
    Player,
    Product,
    SharedConstraint,
    StackelbergGame,
    Term,
)
from zero_engine.games.base import FrozenTerms

T = TypeVar("T")


def _by_row(entries: Sequence[T], rows: Ints, size: int) -> list[tuple[T, ...]]:
    return [tuple(entries[start:stop]) for start, stop in spans(rows, size)]


class PlainAssembly(Assembly):
    """A player's own row that holds an opponent's variable becomes a shared one that binds this player alone."""

    def __init__(self, compilation: Compilation) -> None:
        super().__init__(compilation)
        self._names = np.array([name for names in self._family_names.values() for name in names], dtype=object)
        self._player = self._context.owners
        self._labels = np.array(self._context.data.members.labels, dtype=object)
        self._trades = Trades(self._context, compilation.markets.values())

    def game(self) -> IntegerGame | StackelbergGame:
        context = self._context
        if context.prices:
            self._require_plain_prices()
        fields: dict[str, Any] = {"name": context.game.name, "description": context.game.description}
        fields["players"] = tuple(player for role in context.roles if not role.leader for player in self._of(role))
        if context.has_followers:
            return StackelbergGame.model_construct(**fields, markets=self._markets())
        return IntegerGame.model_construct(**fields, shared=self._shared())

    def _require_plain_prices(self) -> None:
        for rows, sides in (self._compilation.rows | self._compilation.markets).items():
            self._trades.require_no_price(sides, (*rows.place, "formula"), rows.frame)
        for role, goal in self._compilation.goals.items():
            if role.leader:
                self._trades.require_no_price(goal.value, (*role.place, "objective"), role.frame)

    def _of(self, role: Role) -> list[Player | Leader]:
        sources, fields = self._parts(role, self._objectives(role))
        self.layout.players += sources
        followers: list[list[Follower]] = [[] for _ in sources]
        for other in self._context.roles:
            if other.leader is role:
                parts = self._parts(other, self._follower_objectives(other))
                for parent, source, each in zip(other.parents.tolist(), *parts, strict=True):
                    sources[parent].followers.append(source)
                    followers[parent].append(Follower.model_construct(**each))
        for source, each, own in zip(sources, fields, followers, strict=True):
            variables = [*each["variables"], *(variable for follower in own for variable in follower.variables)]
            runs = [run for part in (source, *source.followers) for run in part.variables]
            self._require_distinct(variables, runs, "variables")
        if not self._context.has_followers:
            return [Player.model_construct(**each) for each in fields]
        return [
            Leader.model_construct(**each, followers=tuple(own)) for each, own in zip(fields, followers, strict=True)
        ]

    def _is_shared(self, rows: Rows) -> Mask:
        shared = np.full(rows.frame.size, rows.role is None)
        if rows.frame.player is not None:
            terms = self._compilation.rows[rows].of_degree(1)
            shared[terms.rows[self._player[terms.factors[0]] != rows.frame.player[terms.rows]]] = True
        return shared

    def _constraints(self, rows: Rows) -> tuple[list[int], list[Constraint]]:
        sides, restricting = self._compilation.rows[rows], self._restricting(rows)
        kept = restricting[~self._is_shared(rows)[restricting]].tolist()
        names, rhs = self._row_names(rows), (0.0 - sides.constant).tolist()
        terms = self._linear(sides.of_degree(1), rows.frame.size)
        fields = ({"name": names[k], "terms": terms[k], "relation": rows.case.relation, "rhs": rhs[k]} for k in kept)
        return kept, unchecked(Constraint, fields)

    def _shared(self) -> tuple[SharedConstraint, ...]:
        shared: list[SharedConstraint] = []
        for rows in sorted(self._compilation.rows, key=lambda rows: rows.role is not None):
            restricting = self._restricting(rows)
            kept = restricting[self._is_shared(rows)[restricting]].tolist()
            if kept:
                shared += self._shared_rows(rows, kept)
                self.layout.shared.append(Run(rows, kept))
        self._require_distinct(shared, self.layout.shared, "shared constraints")
        return tuple(shared)

    def _shared_rows(self, rows: Rows, kept: list[int]) -> list[SharedConstraint]:
        sides, names = self._compilation.rows[rows], self._row_names(rows)
        binds: list[tuple[str, ...]] = [()] * rows.frame.size
        if rows.frame.player is not None:
            binds = [(player,) for player in rows.frame.members.names(rows.frame.player)]
            names = [f"{player}.{name}" for (player,), name in zip(binds, names, strict=True)]
        terms = self._listed(Term, sides.of_degree(1), rows.frame.size, qualified=(True,))
        alike, rhs = {"relation": rows.case.relation}, (0.0 - sides.constant).tolist()
        fields = ({"name": names[k], "terms": terms[k], **alike, "rhs": rhs[k], "binds": binds[k]} for k in kept)
        return unchecked(SharedConstraint, fields)

    def _markets(self) -> tuple[Market, ...]:
        markets: list[Market] = []
        for names, (rows, spare) in zip(self._market_names, self._compilation.markets.items(), strict=True):
            terms = self._listed(Term, spare.of_degree(1), rows.frame.size, qualified=(True,))
            alike, demand = {"relation": rows.case.relation}, (0.0 - spare.constant).tolist()
            fields = ({"name": name, "terms": terms[k], **alike, "demand": demand[k]} for k, name in enumerate(names))
            markets += unchecked(Market, fields)
        self._require_distinct(markets, self.layout.markets, "markets")
        return tuple(markets)

    def _listed(self, record: type[T], terms: Terms, size: int, qualified: tuple[bool, ...]) -> list[tuple[T, ...]]:
        """For each row its terms as records: each factor's name, after its player's if `qualified`, then the number."""
        self._context.clock.check()
        columns = []
        for factor, with_player in zip(terms.factors, qualified, strict=True):
            if with_player:
                columns.append(self._labels[self._player[factor]].tolist())
            columns.append(self._names[factor].tolist())
        return _by_row(records(record, *columns, terms.values.tolist()), terms.rows, size)

    def _linear(self, terms: Terms, size: int) -> list[FrozenTerms]:
        pairs = list(zip(self._names[terms.factors[0]].tolist(), terms.values.tolist(), strict=True))
        return [FrozenTerms(pairs[start:stop]) for start, stop in spans(terms.rows, size)]

    def _objectives(self, role: Role) -> list[Objective]:
        goal, size = self._compilation.goals[role], role.frame.size
        value = goal.value
        if self._context.prices:
            value = self._trades.without_earnings(value, 1.0 if goal.sense == "max" else -1.0, role)
        single, double = value.of_degree(1), value.of_degree(2)
        (own,) = (self._player[factor] == role.ids[single.rows] for factor in single.factors)
        first, second = (self._player[factor] == role.ids[double.rows] for factor in double.factors)
        lists = {
            "linear": self._linear(single.take(own), size),
            "interactions": self._listed(
                Interaction, _own_first(double, first).take(first != second), size, (False, True)
            ),
            "opponent_terms": self._listed(Term, single.take(~own), size, (True,)),
            "constant": (goal.value.constant + 0.0).tolist(),
            "products": self._listed(Product, double.take(first & second), size, (False, False)),
            "opponent_products": self._listed(OpponentProduct, double.take(~first & ~second), size, (True, True)),
        }
        rows = ({name: entries[row] for name, entries in lists.items()} for row in range(size))  # type: ignore[index]
        return unchecked(Objective, ({"sense": goal.sense, **fields} for fields in rows))

    def _follower_objectives(self, role: Role) -> list[FollowerObjective]:
        """Terms without a variable of the follower's own cannot change its choice, and are kept apart."""
        goal, size = self._compilation.goals[role], role.frame.size
        owner = np.full(len(self._names), -1)
        for family in self._context.variables:
            if family.role is role:
                owner[family.start : family.start + family.frame.size] = family.parents
        single, double = goal.value.of_degree(1), goal.value.of_degree(2)
        first, second = (owner[factor] == double.rows for factor in double.factors)
        own = owner[single.factors[0]] == single.rows
        lists = {
            "linear": self._linear(single.take(own), size),
            "products": self._listed(Product, _own_first(double, first).take(first | second), size, (False, False)),
            "given_terms": self._linear(single.take(~own), size),
            "given_products": self._listed(Product, double.take(~first & ~second), size, (False, False)),
            "constant": (goal.value.constant + 0.0).tolist(),
        }
        rows = ({name: entries[row] for name, entries in lists.items()} for row in range(size))  # type: ignore[index]
        return unchecked(FollowerObjective, ({"sense": goal.sense, **fields} for fields in rows))


def _own_first(products: Terms, first_is_own: Mask) -> Terms:
    left, right = products.factors
    return products._replace(factors=(np.where(first_is_own, left, right), np.where(first_is_own, right, left)))

"""Keeping every term in step with the players, variables and countries that it names.

The copies made here are unchecked, so that the finished game is validated only once.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from zero_engine.edits.places import G, get_at
from zero_engine.errors import Place
from zero_engine.games import (
    EnergyGame,
    Follower,
    Game,
    Interaction,
    Leader,
    OpponentProduct,
    Product,
    SharedConstraint,
    Term,
)
from zero_engine.games.base import Frozen, FrozenTerms

M = TypeVar("M", bound=Frozen)
NewNames = Mapping[str, str | None]


def unchecked(model: M, **changes: Any) -> M:
    """A copy with some fields changed, not validated."""
    return model.model_copy(update=changes)


def put(node: Any, place: Place, value: Any) -> Any:
    """A copy of `node` with `value` at `place`, not validated."""
    if not place:
        return value
    step, rest = place[0], place[1:]
    if isinstance(step, int):
        return (*node[:step], put(node[step], rest, value), *node[step + 1 :])
    return unchecked(node, **{step: put(getattr(node, step), rest, value)})


@dataclass
class Renaming:
    """New names by old ones, all taking effect at once. None stands for something that is deleted."""

    players: dict[str, str | None] = field(default_factory=dict)
    variables: dict[str, dict[str, str | None]] = field(default_factory=dict)

    def record(self, game: Game, item: Place, name: str | None) -> None:
        """Note that the item at `item` gets a new name or goes."""
        if len(item) == 2 and item[0] in ("players", "countries"):
            self.players[get_at(game, item).name] = name
        elif item[-2] == "variables":
            self.variables.setdefault(get_at(game, item[:2]).name, {})[get_at(game, item).name] = name
        elif item[-2] == "followers" and name is None:
            gone = dict.fromkeys(variable.name for variable in get_at(game, item).variables)
            self.variables.setdefault(get_at(game, item[:2]).name, {}).update(gone)

    def finish(self, game: G, owners: list[str]) -> G:
        """Update the terms of `game`, whose players were called `owners` before, and validate it."""
        return self._apply(game, owners).replace()

    def _apply(self, game: Any, owners: list[str]) -> Any:
        if not self.players and not self.variables:
            return game
        if isinstance(game, EnergyGame):
            ends = [(self._player(link.origin), self._player(link.destination), link) for link in game.links]
            return unchecked(game, links=tuple(unchecked(x, origin=a, destination=b) for a, b, x in ends if a and b))
        changes = {"players": tuple(map(self._follow, game.players, owners))}
        if game.kind == "nasp":
            changes["markets"] = tuple(unchecked(market, terms=self._terms(market.terms)) for market in game.markets)
        else:
            changes["shared"] = tuple(filter(None, map(self._shared, game.shared)))
        return unchecked(game, **changes)

    def _shared(self, row: SharedConstraint) -> SharedConstraint | None:
        """A constraint goes with the last player whom it binds: an empty `binds` would turn it on all the others."""
        binds = tuple(filter(None, map(self._player, row.binds)))
        if row.binds and not binds:
            return None
        return unchecked(row, terms=self._terms(row.terms), binds=binds)

    def _variable(self, player: str, variable: str) -> tuple[str, str] | None:
        new_player = self._player(player)
        new_variable = self.variables.get(player, _UNCHANGED).get(variable, variable)
        return (new_player, new_variable) if new_player and new_variable else None

    def _player(self, name: str) -> str | None:
        return self.players.get(name, name)

    def _terms(self, terms: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple(
            Term(*new, coefficient)
            for player, variable, coefficient in terms
            if (new := self._variable(player, variable))
        )

    def _opponent_products(self, rows: tuple[OpponentProduct, ...]) -> tuple[OpponentProduct, ...]:
        return tuple(
            OpponentProduct(*first, *second, coefficient)
            for player, variable, other_player, other, coefficient in rows
            if (first := self._variable(player, variable)) and (second := self._variable(other_player, other))
        )

    def _interactions(self, rows: tuple[Interaction, ...], own: NewNames) -> tuple[Interaction, ...]:
        kept = []
        for row in rows:
            variable, player, other, coefficient = row
            theirs = self.variables.get(player, _UNCHANGED)
            if variable not in own and player not in self.players and other not in theirs:
                kept.append(row)
            elif (a := own.get(variable, variable)) and (b := self._player(player)) and (c := theirs.get(other, other)):
                kept.append(Interaction(a, b, c, coefficient))
        return tuple(kept)

    def _follow(self, player: Any, owner: str) -> Any:
        own = self.variables.get(owner, _UNCHANGED)
        objective = unchecked(
            player.objective,
            linear=_renamed(player.objective.linear, own),
            interactions=self._interactions(player.objective.interactions, own),
            opponent_terms=self._terms(player.objective.opponent_terms),
            products=_renamed_products(player.objective.products, own),
            opponent_products=self._opponent_products(player.objective.opponent_products),
        )
        changes = {"objective": objective, "constraints": _renamed_constraints(player, own)}
        if isinstance(player, Leader) and own:
            changes["followers"] = tuple(renamed_follower(follower, own) for follower in player.followers)
        return unchecked(player, **changes)


_UNCHANGED: NewNames = {}


def _renamed(terms: Mapping[str, float], names: NewNames) -> Mapping[str, float]:
    if terms.keys().isdisjoint(names.keys()):
        return terms
    return FrozenTerms({new: value for old, value in terms.items() if (new := names.get(old, old))})


def _renamed_constraints(owner: Any, names: NewNames) -> tuple[Any, ...]:
    return tuple(
        row if (terms := _renamed(row.terms, names)) is row.terms else unchecked(row, terms=terms)
        for row in owner.constraints
    )


def _renamed_products(products: tuple[Product, ...], names: NewNames) -> tuple[Product, ...]:
    return tuple(
        Product(first, second, coefficient)
        for variable, other, coefficient in products
        if (first := names.get(variable, variable)) and (second := names.get(other, other))
    )


def renamed_follower(follower: Follower, names: NewNames) -> Follower:
    """`follower` with the variables in its constraints and objective renamed."""
    objective = unchecked(
        follower.objective,
        linear=_renamed(follower.objective.linear, names),
        products=_renamed_products(follower.objective.products, names),
        given_terms=_renamed(follower.objective.given_terms, names),
        given_products=_renamed_products(follower.objective.given_products, names),
    )
    return unchecked(follower, objective=objective, constraints=_renamed_constraints(follower, names))


def owner_names(game: Game) -> list[str]:
    """The names of the players or countries."""
    return [owner.name for owner in (game.countries if isinstance(game, EnergyGame) else game.players)]

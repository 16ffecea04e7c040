"""Keeping every term in step with the players, variables and countries that it names.

The copies made here are unchecked, so that the finished game is validated only once.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from zero_engine.edits.places import ROW_TYPES, get_at
from zero_engine.errors import Place
from zero_engine.games import EnergyGame, Game, Leader, SharedConstraint
from zero_engine.games.base import Frozen, FrozenTerms
from zero_engine.games.terms import TERM_FIELDS

M = TypeVar("M", bound=Frozen)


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

    def finish(self, game: Any, owners: list[str]) -> Any:
        """Update the terms of `game`, whose players were called `owners` before, and validate it."""
        if not self.players and not self.variables:
            return game.replace()
        if isinstance(game, EnergyGame):
            ends = [(self._player(link.origin), self._player(link.destination), link) for link in game.links]
            return game.replace(links=[unchecked(link, origin=a, destination=b) for a, b, link in ends if a and b])
        return self.joint_rows(unchecked(game, players=tuple(map(self.problem, game.players, owners)))).replace()

    def place(self, game: Game, place: Place) -> Place:
        """The place of a number in `game`, with the new names for those that pick a term or a link."""
        depth = next((at for at, step in enumerate(place) if step in TERM_FIELDS or step == "links"), len(place))
        start, names = place[: depth + 1], [str(name) for name in place[depth + 1 :]]
        if not names:
            return place
        if start[-1] == "links":
            return (*start, *(self._player(name) or name for name in names))
        owner = get_at(game, place[:2]).name if place[0] == "players" else ""
        if len(names) == 1:
            return (*start, self.variables.get(owner, {}).get(names[0]) or names[0])
        (row,) = self._rows((ROW_TYPES[start[-1]](*names, 0.0),), str(start[-1]), owner)
        return (*start, *row[:-1])

    def problem(self, problem: Any, owner: str) -> Any:
        """The player `owner`, or one of its followers, with the terms of its objective and constraints updated."""
        changes = {"objective": self._part(problem.objective, owner)}
        if owner in self.variables:
            changes["constraints"] = tuple(self._part(row, owner) for row in problem.constraints)
            if isinstance(problem, Leader):
                changes["followers"] = tuple(self.problem(follower, owner) for follower in problem.followers)
        return unchecked(problem, **changes)

    def joint_rows(self, game: Any) -> Any:
        """The game with its markets or shared constraints updated."""
        if game.kind == "nasp":
            return unchecked(game, markets=tuple(map(self._part, game.markets)))
        return unchecked(game, shared=tuple(filter(None, map(self._shared, game.shared))))

    def _shared(self, row: SharedConstraint) -> SharedConstraint | None:
        """A constraint goes with the last player whom it binds: an empty `binds` would turn it on all the others."""
        binds = self._merged(row.binds, tuple(filter(None, map(self._player, row.binds))))
        return None if row.binds and not binds else unchecked(self._part(row), binds=binds)

    def _player(self, name: str) -> str | None:
        return self.players.get(name, name)

    def _part(self, part: M, owner: str = "") -> M:
        """An objective or a row with its terms updated."""
        own = self.variables.get(owner, {})
        changes = {}
        for name, terms in part.__dict__.items():
            if name in TERM_FIELDS and isinstance(terms, tuple):
                changes[name] = self._merged(terms, tuple(self._rows(terms, name, owner)))
            elif name in TERM_FIELDS and not terms.keys().isdisjoint(own.keys()):
                renamed = FrozenTerms({new: value for old, value in terms.items() if (new := own.get(old, old))})
                changes[name] = self._merged(terms, renamed)
        return unchecked(part, **changes) if changes else part

    def _rows(self, rows: tuple[Any, ...], field: str, owner: str) -> Iterator[Any]:
        old_names = set(self.players).union(*self.variables.values())
        for row in rows:
            if old_names.isdisjoint(row):
                yield row
                continue
            renamed = list(row)
            for who, name in TERM_FIELDS[field]:
                player = owner if who is None else row[who]
                renamed[name] = self.variables.get(player, {}).get(row[name], row[name])
                if who is not None:
                    renamed[who] = self._player(player)
            if None not in renamed:
                yield row._make(renamed)

    def _merged(self, old: Any, renamed: Any) -> Any:
        return renamed


class Copying(Renaming):
    """Keeps every term, and repeats under the new names those that have an old one."""

    def _merged(self, old: Any, renamed: Any) -> Any:
        if isinstance(old, Mapping):
            return FrozenTerms({**old, **renamed})
        return old + tuple(copy for row, copy in zip(old, renamed, strict=True) if copy != row)


def owner_names(game: Game) -> list[str]:
    """The names of the players or countries."""
    return [owner.name for owner in (game.countries if isinstance(game, EnergyGame) else game.players)]

"""Changing the values in a game."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from zero_engine.edits.naming import cell_at, parse_place
from zero_engine.edits.places import ROW_TYPES, G, child, get_at, is_row, located, row_fields, row_values
from zero_engine.edits.references import Renaming, owner_names, unchecked
from zero_engine.errors import GameError, Place, no_such_place
from zero_engine.games import Game, Link, Variable
from zero_engine.games.base import INFINITE, Frozen, FrozenTerms, Name, Number

Changes = list[tuple[Place, Any]]

_LOCAL_FIELDS = frozenset({"lower", "upper", "rhs", "relation", "sense", "constant", "coefficient", "demand"})
"""Fields that no enclosing model checks, so that a change need not validate the rest of the game."""


class _Typed(Frozen):
    """Checks one value as the models do."""

    name: Name = "name"
    number: Number = 0.0


def set_at(game: G, place: Place, value: Any) -> G:
    """`game` with `value` at `place`. A new name reaches every term that used the old one."""
    return set_many(game, [(place, value)])


def set_many(game: G, changes: Mapping[Place, Any] | Iterable[tuple[Place, Any]]) -> G:
    """Make several changes at once, such as a paste, at about the cost of one.

    Only the final game must be valid, so two names can be swapped and both bounds moved. Places and values use the
    names from before the change.
    """
    values: Changes = []
    names: dict[Place, Any] = {}
    for place, value in dict(changes).items():
        if not place:
            raise no_such_place(place)
        if len(place) > 2 and place[-1] == "name" and isinstance(place[-2], int):
            names[place[:-1]] = value
        elif isinstance(place[-1], int) and isinstance(value, Frozen) and "name" in value.__dict__:
            names[place] = value.__dict__["name"]
            values.append((place, unchecked(value, name=get_at(game, (*place, "name")))))
        else:
            values.append((place, value))
    if values:
        is_one_term = len(values) == 1 and _is_known_interaction(game, values[0][0])
        check = not is_one_term and not all(_is_local(game, place) for place, _ in values)
        game = _Writer(game, check).write(game, values, 0)
    return _rename(game, names) if names else game


def _is_local(game: Game, place: Place) -> bool:
    try:
        parent = get_at(game, place[:-1])
    except GameError:  # the place names a row by its variables, or leads nowhere
        return False
    return place[-1] in (parent if isinstance(parent, Mapping) else _LOCAL_FIELDS)


def _is_known_interaction(game: Game, place: Place) -> bool:
    """Whether the place gives the names of an interaction that the game has, and has therefore checked."""
    at, names = place[:-3], place[-3:]
    return at[-2:] == ("objective", "interactions") and any(row[:-1] == names for row in get_at(game, at))


class _Writer:
    """Copies the models on the way to each change. Without `check`, it validates only those that hold one."""

    def __init__(self, game: Game, check: bool) -> None:
        self.game = game
        self.check = check

    def write(self, node: Any, changes: Changes, depth: int) -> Any:
        place, value = changes[-1]
        if len(place) == depth:
            return value
        at = place[:depth]
        if isinstance(node, Mapping):
            return self._write_terms(node, changes, depth)
        if type(node) is tuple and at[-1] in ROW_TYPES:
            by_names = [change for change in changes if isinstance(change[0][depth], str)]
            if by_names:
                by_index = [change for change in changes if isinstance(change[0][depth], int)]
                return self._write_rows(self.write(node, by_index, depth) if by_index else node, by_names, at)
        groups: dict[Any, Changes] = {}
        for change in changes:
            if len(change[0]) == depth:
                raise located(self.game, "cannot be changed together with one of its parts", at)
            groups.setdefault(change[0][depth], []).append(change)
        parts = {step: self.write(child(node, step, group[0][0]), group, depth + 1) for step, group in groups.items()}
        if isinstance(node, Frozen):
            return self._write_model(node, parts, at, any(len(place) == depth + 1 for place, _ in changes))
        items = list(node)
        for step, part in parts.items():
            items[node._fields.index(step) if isinstance(step, str) else step] = part
        if is_row(node):
            return type(node)(*items[:-1], self._number(items[-1], (*at, "coefficient")))
        return tuple(items)

    def _write_model(self, model: Frozen, fields: dict[str, Any], at: Place, holds_change: bool) -> Frozen:
        if isinstance(model, Variable) and fields.get("kind") == "binary" and not {model.lower, model.upper} <= {0, 1}:
            fields = {"lower": 0.0, "upper": 1.0, **fields}
        if not holds_change and not self.check:
            return unchecked(model, **fields)
        try:
            return model.replace(**fields)
        except GameError as error:
            raise located(self.game, error.cause, at + error.place) from None

    def _number(self, value: Any, place: Place) -> float:
        if type(value) is float and abs(value) < INFINITE:
            return value + 0.0
        try:
            return _Typed(number=value).number
        except GameError as error:
            raise located(self.game, error.cause, place) from None

    def _write_terms(self, terms: Mapping[str, float], changes: Changes, depth: int) -> FrozenTerms:
        written = dict(terms)
        for place, value in changes:
            name = place[-1]
            if len(place) != depth + 1 or not isinstance(name, str):
                raise no_such_place(place)
            written[name] = self._number(value, place)
            if not written[name]:
                del written[name]
        return FrozenTerms(written)

    def _write_rows(self, rows: tuple[Any, ...], changes: Changes, at: Place) -> tuple[Any, ...]:
        """Give each named row its number. Repeats of it are merged, and 0 or None removes it."""
        pending = {place[len(at) :]: value for place, value in changes}
        named = set(pending)
        written = []
        for row in rows:
            names = row_values(row)[:-1]
            if names not in named:
                written.append(row)
            elif names in pending:
                written += self._row(at, names, pending.pop(names))
        for names, value in pending.items():
            written += self._row(at, names, value)
        return tuple(written)

    def _row(self, at: Place, names: Place, value: Any) -> list[Any]:
        if len(names) != len(row_fields(at[-1])) - 1:
            raise no_such_place(at + names)
        number = 0.0 if value is None else self._number(value, at + names)
        if not number:
            return []
        if at[-1] != "links":
            return [ROW_TYPES[at[-1]](*names, number)]
        try:
            return [Link(origin=str(names[0]), destination=str(names[1]), cost=number)]
        except GameError as error:
            raise GameError(error.cause, at + names, f"the link from '{names[0]}' to '{names[1]}'") from None


def _rename(game: G, names: Mapping[Place, Any]) -> G:
    renaming = Renaming()
    changed: dict[Place, str] = {}
    for item, name in names.items():
        old = get_at(game, (*item, "name"))
        try:
            name = _Typed(name=name).name
        except GameError as error:
            raise located(game, error.cause, (*item, "name")) from None
        if name != old:
            renaming.record(game, item, name)
            changed[item] = name
    if not changed:
        return game
    renamed = game
    # Outer items go first, so that they do not overwrite the inner ones.
    for length in sorted(set(map(len, changed))):
        level = [(at, unchecked(get_at(renamed, at), name=new)) for at, new in changed.items() if len(at) == length]
        renamed = _Writer(game, check=False).write(renamed, level, 0)
    try:
        renamed = renaming.finish(renamed, owner_names(game))
    except GameError as error:
        clashing = (item for item, new in changed.items() if f"'{new}'" in error.cause)
        raise located(game, error.cause, (*next(clashing, error.place[:-1]), "name")) from None
    if not game.scenarios:
        return renamed

    def new_text(text: str) -> str:
        try:
            place = renaming.place(game, parse_place(game, text))
        except GameError:  # it names nothing, as the scenario will say when it is used
            return text
        with suppress(GameError):
            if parse_place(renamed, text) == place:
                return text
        return cell_at(renamed, place).text

    scenarios = [each.replace(set={new_text(text): to for text, to in each.set.items()}) for each in renamed.scenarios]
    return unchecked(renamed, scenarios=tuple(scenarios))

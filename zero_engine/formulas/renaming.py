"""Renaming, which reaches every formula and changes the meaning of none."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Container, Iterable
from typing import TypeVar

from zero_engine.algebra import AlgebraError
from zero_engine.algebra.tokens import in_quotes, quote, tokenise
from zero_engine.errors import GameError, Place
from zero_engine.formulas import places
from zero_engine.formulas.errors import code
from zero_engine.formulas.members import label, number_in
from zero_engine.formulas.references import Reference, References, column_as_set
from zero_engine.formulas.renaming_scenarios import with_renamed_scenarios
from zero_engine.games import FormulaGame, Table, Variable
from zero_engine.games.tables import Cell

T = TypeVar("T")
Applies = Callable[[Reference], bool]


def rename(game: FormulaGame, place: Place, new: str) -> FormulaGame:
    """The game with another name for what is at `place`, in every formula and scenario too.

    That is a number, a table, a column, a player, a follower, a variable, a constraint, a definition or a market. A
    key column is renamed in every table that shares its set, and a key's cell stands for that member. Raises
    `GameError` if the name is taken, or if a formula would then mean something else.
    """
    renamed = _rename(game, place, new)
    return with_renamed_scenarios(game, renamed) if game.scenarios else renamed


def _rename(game: FormulaGame, place: Place, new: str) -> FormulaGame:
    if len(place) % 2 and place[-1] == "name":
        place = place[:-1]
    value = places.get_at(game, place)
    new = _checked(game, place, label(new) if isinstance(new, float) else new)
    match place:
        case ("numbers", str(old)):
            return _number(game, old, new)
        case ("tables", int()):
            renamed = places.put(game, (*place, "name"), new)
            return _rewritten(References(game), renamed, value.name, new, lambda each: each.kind == "table")
        case ("tables", int(), "columns" | "keys", int()):
            return _column(game, place[:2], value, new)
        case ("tables", int(), "rows", int(), int(at)):
            table = places.get_at(game, place[:2])
            if value is None or table.columns[at] not in table.keys:
                return places.put(game, place, _as_cell(new))
            return _member(game, place, label(value), new, table.columns[at])
        case (*_, "variables", int()):
            return _variable(game, place, value.name, new)
        case (*_, "definitions" | "markets", int()):
            return _definition(game, place, value.name, new)
        case (*_, "constraints" | "shared", int()):
            return places.put(game, (*place, "name"), new)
        case (*_, "players" | "followers", int()):
            if value.over.strip():
                renamed = places.put(game, (*place, "name"), new)
                return _rewritten(References(game), renamed, value.name, new, lambda each: place in each.targets)
            return _member(game, place, value.name, new, "")
    raise GameError("this has no name to change", place, places.title(game, place))


def _checked(game: FormulaGame, place: Place, name: str) -> str:
    try:
        return Variable(name=name).name
    except GameError as error:
        raise GameError(f"a name {error.cause}", place, places.title(game, place)) from None


def _taken(game: FormulaGame, place: Place, new: str) -> GameError:
    return GameError(f"the name '{new}' is used twice: choose another", place, places.title(game, place))


def _number(game: FormulaGame, old: str, new: str) -> FormulaGame:
    if new != old and (new in game.numbers or new in References(game).definitions):
        raise _taken(game, ("numbers", old), new)
    renamed = game.replace(numbers={new if name == old else name: value for name, value in game.numbers.items()})
    return _rewritten(References(game), renamed, old, new, lambda each: each.kind == "number")


def _column(game: FormulaGame, at: Place, old: str, new: str) -> FormulaGame:
    own: Table = places.get_at(game, at)
    is_key = old in own.keys
    place = (*at, "columns", own.columns.index(old))

    def changed(table: Table) -> Table:
        if table is not own and not (is_key and old in table.keys):
            return table
        if new != old and new in table.columns:
            raise _taken(game, place, new)
        columns, keys = ([new if name == old else name for name in names] for names in (table.columns, table.keys))
        return table.model_copy(update={"columns": tuple(columns), "keys": tuple(keys)})

    renamed = game.replace(tables=tuple(map(changed, game.tables)))
    applies: Applies = (lambda each: each.kind == "set") if is_key else (lambda each: place in each.targets)
    return _rewritten(References(game), renamed, old, new, applies)


def _connected(start: set[T], groups: Iterable[Iterable[T]]) -> set[T]:
    """All that can be reached from `start` through groups that overlap."""
    waiting = [set(group) for group in groups]
    while touching := [group for group in waiting if group & start]:
        start = start.union(*touching)
        waiting = [group for group in waiting if not group <= start]
    return start


def _variable(game: FormulaGame, place: Place, old: str, new: str) -> FormulaGame:
    """Where one ``g.x`` runs over the variables of several players as they are written, all of those are renamed."""
    references = References(game)
    together = _connected({place}, (each.targets for each in references.everywhere() if each.kind == "variable"))
    renamed = game
    for each in together:
        others = references.variables.get(new, []) if new != old else []
        if any(other.place[:2] == each[:2] for other in others) or (new != old and new in references.definitions):
            raise _taken(game, place, new)
        renamed = places.put(renamed, (*each, "name"), new)
    return _rewritten(references, renamed, old, new, lambda each: not together.isdisjoint(each.targets))


def _definition(game: FormulaGame, place: Place, old: str, new: str) -> FormulaGame:
    """As with a variable, and also wherever a player takes it as given."""
    references = References(game)
    together = _connected({place}, (each.targets for each in references.everywhere() if each.kind == "definition"))
    alike = {each.place for each in references.definitions[old]}
    owners = {places.role_place(each) for each in together}
    others = {places.role_place(each.place) for each in references.definitions.get(new, [])}
    clashes = bool(others) and (() in owners | others or not owners.isdisjoint(others))
    if new != old and (clashes or new in game.numbers or new in references.variables):
        raise _taken(game, place, new)
    renamed = game
    for each in together:
        renamed = places.put(renamed, (*each, "name"), new)
        if each[0] == "markets" and not places.get_at(game, each).over.strip():
            renamed = _with_numeraire(renamed, each, {0}, old, new)
    for index, player in enumerate(game.players):
        if old in player.takes_as_given and new != old:
            both = [new] if together == alike else [old, new]  # a name stands for every player's definition of it
            names = [name for given in player.takes_as_given for name in (both if given == old else [given])]
            renamed = places.put(renamed, ("players", index, "takes_as_given"), names)
    return _rewritten(references, renamed, old, new, lambda each: not together.isdisjoint(each.targets))


def _with_numeraire(game: FormulaGame, market: Place, positions: Container[int], old: str, new: str) -> FormulaGame:
    """The game with `new` for `old` at these positions among the members of a market's numeraire."""
    place = (*market, "numeraire")
    typed = label(places.get_at(game, place))
    members = [typed] if typed == old else [member.strip(' "') for member in typed.split(",")]
    renamed = [new if member == old and at in positions else member for at, member in enumerate(members)]
    return game if renamed == members else places.put(game, place, ", ".join(renamed))


def _as_cell(name: str) -> Cell:
    number = number_in(name)
    return number if math.isfinite(number) and label(number) == name else name


def _member(game: FormulaGame, place: Place, old: str, new: str, set_name: str) -> FormulaGame:
    """A text is one member wherever it stands. A number is so only in the sets that formulas match up with this one."""
    if new == old:
        return game
    references = References(game)
    linked = _connected({set_name}, references.matched_sets())
    is_text = math.isnan(number_in(old))
    renamed = game
    for index, table in enumerate(game.tables):
        sets = [
            name if name in table.keys else column_as_set(("tables", index, "columns", at))
            for at, name in enumerate(table.columns)
        ]
        columns = [at for at, name in enumerate(sets) if is_text or name in linked]
        changed = [at for at in columns if any(label(row[at]) == old for row in table.rows)]
        if any(new in references.members(sets[at]) for at in changed):
            raise _taken(game, place, new)
        rows = [list(row) for row in table.rows] if changed else []
        for row in rows:
            for at in changed:
                row[at] = _as_cell(new) if label(row[at]) == old else row[at]
        renamed = places.put(renamed, ("tables", index, "rows"), rows) if changed else renamed
    for index in range(len(game.markets)):
        market_sets = references.scope_at(("markets", index, "formula")).values()
        positions = {at for at, name in enumerate(market_sets) if is_text or name in linked}
        renamed = _with_numeraire(renamed, ("markets", index), positions, old, new)
    names_players = is_text or not set_name
    for where, role in places.roles(game):
        if role.over.strip():
            names_players |= references.set_of_role(where) in linked
        elif role.name == old and (is_text or where == place):
            renamed = places.put(renamed, (*where, "name"), new)

    def applies(reference: Reference) -> bool:
        if reference.kind == "member":
            return is_text or (bool(reference.within) and reference.within in linked)
        return reference.kind == "player" and names_players

    return _rewritten(references, renamed, old, new, applies)


def _rewritten(before: References, renamed: FormulaGame, old: str, new: str, applies: Applies) -> FormulaGame:
    """`renamed`, with `new` for each reference to `old` that `applies`."""
    if new == old:
        return before.game
    meanings: dict[Place, list[Reference]] = {}
    for place in places.formula_places(before.game):
        text, references = places.get_at(before.game, place), before.at(place)
        if references is None:
            changed = _words(text, old) if isinstance(text, str) else []
        else:
            meanings[place] = references
            changed = [each for each in references if each.name == old and applies(each)]
        for each in sorted(changed, key=lambda each: -each.start):
            written = _written(new, each, before.scope_at(place))
            text = _beside(_beside(text[: each.start], written), text[each.end :])
        if changed:
            renamed = places.put(renamed, place, text)
    _require_same_meanings(meanings, References(renamed), new)
    return renamed


def _beside(left: str, right: str) -> str:
    """Two texts, with a space where they would run together into one token, as 2 and e1 would."""
    meeting = left[-1:] + right[:1]
    return f"{left} {right}" if re.fullmatch(r'""|\w\w', meeting) else left + right


def _written(new: str, reference: Reference, indices: Iterable[str]) -> str:
    if reference.kind == "member":
        return new if new.isascii() and new.isdigit() and label(float(new)) == new else in_quotes(new)
    if reference.kind == "player" and new in indices:
        return in_quotes(new)
    return quote(new, indexed=True)


def _words(text: str, old: str) -> list[Reference]:
    """In a formula that cannot be read, every word that is the old name."""
    try:
        tokens = tokenise(text, indexed=True)
    except AlgebraError:
        return []
    named = [token for token in tokens if token.text == old and token.kind in ("name", "quoted")]
    return [Reference("member" if each.kind == "quoted" else "unknown", old, each.position, each.end) for each in named]


def _require_same_meanings(meanings: dict[Place, list[Reference]], after: References, new: str) -> None:
    for place, references in meanings.items():
        now = after.at(place) or []
        same = len(now) == len(references) and all(
            was.kind in ("unknown", "unclear") or was.guessed or (was.kind, was.targets) == (each.kind, each.targets)
            for was, each in zip(references, now, strict=True)
        )
        if not same:
            where = places.title(after.game, place)
            raise GameError(f"{code(new)} already means something else there: choose another name", place, where)

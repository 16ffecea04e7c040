"""Help while a formula is typed: its first error, and the names that may come next."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from zero_engine.algebra import format_number, syntax
from zero_engine.algebra.tokens import quote
from zero_engine.errors import Place, no_such_place
from zero_engine.formulas import places
from zero_engine.formulas.compiling import Compilation
from zero_engine.formulas.errors import FormulaError
from zero_engine.formulas.operations import ROUNDING
from zero_engine.formulas.references import References, Scope
from zero_engine.games import FormulaGame

_RANGE = re.compile(r"""(?:\((?P<many>[^()]*)\)|(?<!\w)(?P<one>\w+))\s*(?:\bin\b|∈)\s*(?P<source>\w+|"[^"]*")""")
_AFTER_IN = re.compile(r"""(?:\bin\s|∈)\s*"?\w*$""")
_AFTER_POINT = re.compile(r"""(?:[^\W\d]\w*|["\]])\.\w*$""")
_RECENT = 2000
"""How many characters before the cursor are searched for indices."""


class Completion(NamedTuple):
    """`text` is ready to insert, and `detail` says what it is."""

    text: str
    kind: Literal[
        "index", "variable", "definition", "price", "column", "number", "set", "table", "player", "function", "keyword"
    ]
    detail: str


def check_formula(game: FormulaGame, place: Place, text: str) -> FormulaError | None:
    """The error that `text` would have at `place`, if any. Other formulas are worked out only as far as it needs."""
    if not place or place[-1] not in places.FORMULA_FIELDS:
        raise no_such_place(place)
    errors = Compilation(places.put(game, place, text), only=place).errors
    return next((error for error in errors if error.place == place), None)


def completions(game: FormulaGame, place: Place, text: str = "") -> list[Completion]:
    """What may be typed in the formula at `place`, after `text`. Subscripts are filled in where they are clear."""
    places.get_at(game, place)
    references = References(game)
    text = text[-_RECENT:]
    scope = references.scope_at(place) | _indices_in(text, references)
    sets = list(_sets(references))
    if _AFTER_IN.search(text):
        return sets
    if _AFTER_POINT.search(text):
        owned = [*_variables(references, place, scope, qualified=True), *_definitions(references, place, scope, True)]
        return list(dict.fromkeys(owned))
    found = [Completion(name, "index", f"index in {each}" if each else "index") for name, each in scope.items()]
    if place[-1] in ("formula", "objective"):
        found += _variables(references, place, scope, qualified=False)
        found += _players(references, place)
    found += _definitions(references, place, scope, qualified=False)
    found += _data(references, scope)
    found += sets
    found += _words(place, text)
    return list(dict.fromkeys(found))


def _words(place: Place, text: str) -> Iterator[Completion]:
    """The functions and keywords that may stand at `place`."""
    yield Completion("sum(", "function", "sum(j in item: x[j])")
    for name in (*syntax.FUNCTIONS, "ln"):
        detail = f"{name}(a, b) or {name}(j in item: x[j])" if name in ("min", "max") else "a function"
        yield Completion(f"{name}(", "function", "a function of data" if name in ROUNDING else detail)
    if place[-1] == "formula" and place[-3] == "definitions":
        yield Completion("payoff(", "function", "a player's objective, to report it")
    if place[-1] == "formula" and place[-3] in ("constraints", "shared"):
        words = text.split()
        if len(words) < 2 and "if".startswith(text.lstrip()):
            yield Completion("if ", "keyword", "if on = 1 then q >= 16 else q = 0")
        elif words[0] == "if" and "else" not in words:
            yield Completion("else " if "then" in words else "then ", "keyword", "if on = 1 then q >= 16 else q = 0")


def _definitions(references: References, place: Place, scope: Scope, qualified: bool) -> Iterator[Completion]:
    for name, definitions in references.definitions.items():
        for at, sets in definitions:
            owner = places.role_place(at)
            text = _subscripted(quote(name, indexed=True), sets, scope)
            if at == place[:-1] or not (bool(owner) if qualified else owner in ((), place[:2])):
                continue
            if at[0] != "markets":
                yield Completion(text, "definition", f"= {places.get_at(references.game, at).formula:.60}")
            elif place[-1] in ("formula", "objective"):
                yield Completion(text, "price", f"market price{_by(sets)}")


def _indices_in(text: str, references: References) -> Scope:
    """The indices that a text brings, which need not be finished."""
    scope: Scope = {}
    for match in _RANGE.finditer(text):
        names = [name.strip() for name in (match["one"] or match["many"]).split(",")]
        sets = references.sets_of(match["source"].strip('"'), len(names))
        scope |= {name: each for name, each in zip(names, sets, strict=True) if name.isidentifier()}
    return scope


def _subscripted(name: str, sets: Sequence[str], scope: Scope) -> str:
    """The name with an index for each set, if there is one for each. The earliest that fits is taken."""
    chosen: list[str] = []
    for set_name in sets:
        index = next((each for each in scope if scope[each] == set_name and each not in chosen), None)
        if index is None:
            return name
        chosen.append(index)
    return f"{name}[{', '.join(chosen)}]" if chosen else name


def _by(sets: Sequence[str]) -> str:
    return f" by {', '.join(each or 'number' for each in sets)}" if sets else ""


def _sets(references: References) -> Iterator[Completion]:
    for name in references.set_names:
        yield Completion(quote(name, indexed=True), "set", "set")
    for name, table in references.tables.items():
        yield Completion(quote(name, indexed=True), "table", f"table{_by(table.keys)}")


def _data(references: References, scope: Scope) -> Iterator[Completion]:
    for name, columns in references.columns.items():
        for column in columns:
            table = places.get_at(references.game, column.place[:2]).name
            written = quote(name, indexed=True)
            if sum(len(other.sets) == len(column.sets) for other in columns) > 1:
                written = f"{quote(table, indexed=True)}.{written}"
            yield Completion(_subscripted(written, column.sets, scope), "column", f"in {table}{_by(column.sets)}")
    for name, value in references.game.numbers.items():
        yield Completion(quote(name, indexed=True), "number", f"= {format_number(value)}")


def _variables(references: References, place: Place, scope: Scope, qualified: bool) -> Iterator[Completion]:
    role = places.role_place(place)
    for name, variables in references.variables.items():
        for variable in variables:
            owner = places.role_place(variable.place)
            is_near = bool(role) and owner[:2] == role[:2]
            is_single = len(variables) == 1 and not places.get_at(references.game, owner[:2]).over.strip()
            if not (qualified or is_near or (is_single and _sees_opponents(references.game, place))):
                continue
            model = places.get_at(references.game, owner)
            follower_is_clear = len(owner) > 2 and model.over.strip() and (owner == role or (qualified and is_near))
            sets = variable.sets[1:] if follower_is_clear else variable.sets
            text = _subscripted(quote(name, indexed=True), sets, scope)
            yield Completion(text, "variable", f"variable of {model.name}{_by(sets)}")


def _sees_opponents(game: FormulaGame, place: Place) -> bool:
    if place[0] == "players" and "constraints" in place:
        return not any(player.followers for player in game.players)
    return "followers" not in place


def _players(references: References, place: Place) -> Iterator[Completion]:
    for index, player in enumerate(references.game.players if _sees_opponents(references.game, place) else ()):
        if not player.over.strip() and place[:2] != ("players", index):
            written = quote(player.name, indexed=True)
            yield Completion(f"{written}.", "player", "player")

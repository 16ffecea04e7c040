"""The places of a formula game that hold formulas: how each is read, and what it is called."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import suppress
from typing import Any

from zero_engine.algebra import AlgebraError, parse_number, syntax
from zero_engine.algebra.parsing import Parser
from zero_engine.errors import GameError, Place, no_such_place
from zero_engine.games import FormulaFollower, FormulaGame
from zero_engine.games.base import Frozen

FORMULA_FIELDS = ("over", "lower", "upper", "start", "formula", "objective")
NUMBER_FIELDS = ("lower", "upper", "start")
"""The fields of a variable that hold a number or a formula of data."""

_LATER_FUNCTION = re.compile(rf"\b(?:{'|'.join(syntax.LATER_FUNCTIONS)})\b", re.IGNORECASE)
_BEFORE_IN = re.compile(r"""\)*(?:\s*,[^()]{0,200}\))?\s*(?:in\b|∈)""")
_WHAT_TO_WRITE = {
    **dict.fromkeys(("constraints", "shared"), "a comparison, such as x <= 5, or delete the constraint"),
    "definitions": "what the name stands for, such as a - b * Q, or delete the definition",
    "markets": "supply >= demand, or delete the market",
}


def get_at(game: FormulaGame, place: Place) -> Any:
    """The value at `place`, such as ``("numbers", "capacity")`` or ``("tables", 0, "rows", 2, 1)``."""
    node: Any = game
    for step in place:
        if isinstance(node, Frozen) and step in node.__dict__:
            node = node.__dict__[str(step)]
        elif isinstance(node, Mapping) and step in node:
            node = node.get(step)
        elif isinstance(node, tuple) and isinstance(step, int) and 0 <= step < len(node):
            node = node[step]
        else:
            raise no_such_place(place)
    return node


def put(game: FormulaGame, place: Place, value: Any) -> FormulaGame:
    """The game with `value` at `place`, and nothing else changed."""
    get_at(game, place)
    try:
        return _with(game, place, value)
    except GameError as error:
        raise GameError(error.cause, place, title(game, place)) from None


def _with(node: Any, steps: Place, value: Any) -> Any:
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    if isinstance(node, Frozen):
        return node.replace(**{str(step): _with(getattr(node, str(step)), rest, value)})
    if isinstance(node, Mapping):
        return {**node, step: _with(node[step], rest, value)}
    return (*node[:step], _with(node[step], rest, value), *node[int(step) + 1 :])  # type: ignore[misc]


def roles(game: FormulaGame) -> Iterator[tuple[Place, FormulaFollower]]:
    """Each player, and after it its followers."""
    for index, player in enumerate(game.players):
        yield ("players", index), player
        for number, follower in enumerate(player.followers):
            yield ("players", index, "followers", number), follower


def role_place(place: Place) -> Place:
    """The place of the player or follower in which `place` lies, or () if it lies in none."""
    if place[:1] != ("players",) or len(place) < 2:
        return ()
    return place[:4] if place[2:3] == ("followers",) and len(place) > 3 else place[:2]


def formula_places(game: FormulaGame) -> Iterator[Place]:
    """Every place that holds a formula, or may."""
    for at, role in roles(game):
        yield (*at, "over")
        for index in range(len(role.variables)):
            yield from ((*at, "variables", index, field) for field in ("over", *NUMBER_FIELDS))
        yield (*at, "objective")
        yield from _listed(role, at, "constraints", "definitions")
    yield from _listed(game, (), "shared", "definitions", "markets")


def _listed(owner: Frozen, at: Place, *lists: str) -> Iterator[Place]:
    for name in lists:
        for index in range(len(getattr(owner, name, ()))):
            yield from ((*at, name, index, field) for field in ("over", "formula"))


def shadowing_names(game: FormulaGame) -> set[str]:
    """The game's numbers, variables and indices that are spelt like one of `LATER_FUNCTIONS`."""
    names = [*game.numbers, *(variable.name for _, role in roles(game) for variable in role.variables)]
    for place in formula_places(game):
        if isinstance(text := get_at(game, place), str):
            names += [found[0] for found in _LATER_FUNCTION.finditer(text) if _BEFORE_IN.match(text, found.end())]
    return {name for name in names if name.lower() in syntax.LATER_FUNCTIONS}


def enclosing_domains(place: Place) -> list[Place]:
    """The places of each ``for`` whose indices the formula at `place` may use, the outermost first."""
    parts = [place[:length] for length in range(2, len(place), 2)]
    return [(*part, "over") for part in parts if (*part, "over") != place]


def parse(text: str, place: Place, names: Container[str] = (), check: Callable[[], None] | None = None) -> syntax.Node:
    """The tree of a formula that stands at this place, in a game with these `shadowing_names`.

    Raises `AlgebraError`, and whatever `check` raises.
    """
    field = place[-1]
    if field in NUMBER_FIELDS:
        with suppress(AlgebraError):
            return syntax.Numeral(0, len(text), parse_number(text), text.strip(), "")
    parser = Parser(text, indexed=True, check=check, names=names)
    if field in NUMBER_FIELDS:
        return parser.expression()
    if field == "over":
        return parser.domain()
    if field == "formula":
        part = str(place[-3])
        if not text.strip():
            raise AlgebraError(f"the formula is empty: write {_WHAT_TO_WRITE[part]}")
        return {"definitions": parser.definition, "markets": parser.constraint}.get(part, parser.rule)()
    goal = parser.objective() if text.strip() else None
    if goal is None or goal.sense is None:
        raise AlgebraError("write max or min, and then the payoff or the cost")
    return goal


def title(game: FormulaGame, place: Place) -> str:
    """What the user calls a place: ``room``, ``objective of Firm`` or ``upper bound of q``."""
    if len(place) < 2:
        return "".join(map(str, place))
    if place[0] == "numbers":
        return f"number {place[1]}"
    if place[0] == "tables":
        row = f", row {int(place[3]) + 1}" if place[2:3] == ("rows",) and len(place) > 3 else ""
        return f"table {get_at(game, place[:2]).name}{row}"
    role = role_place(place)
    if role and place[len(role) : len(role) + 1] == ("takes_as_given",):
        return f"'takes as given' of {get_at(game, role).name}"
    part = place[: len(role) + 2] if len(place) >= len(role) + 2 else role
    words = get_at(game, part).name
    if role and part != role and sum(1 for _ in roles(game)) > 1:
        words += f" of {get_at(game, role).name}"
    field = place[len(part)] if len(place) > len(part) else ""
    prefixes = {"over": "'for'", "lower": "lower bound", "upper": "upper bound"}
    prefixes |= {name: name for name in ("objective", "start", "numeraire")}
    return f"{prefixes[field]} of {words}" if field in prefixes else words

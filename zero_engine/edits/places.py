"""Reading a game by place, and finding names that are free."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from zero_engine.errors import GameError, Place, no_such_place
from zero_engine.games import (
    EnergyGame,
    Game,
    Interaction,
    Link,
    OpponentProduct,
    Product,
    Term,
    Variable,
)
from zero_engine.games.base import Frozen, describe_place, require_known
from zero_engine.games.parts import check_reference
from zero_engine.games.terms import TERM_FIELDS

G = TypeVar("G", bound=Game)

ROW_TYPES: Mapping[str | int, Any] = {
    "interactions": Interaction,
    "opponent_terms": Term,
    "terms": Term,
    "products": Product,
    "given_products": Product,
    "opponent_products": OpponentProduct,
    "links": Link,
}
"""The lists whose rows are some names and then one number."""


def row_fields(field: str | int) -> tuple[str, ...]:
    """The fields of a row in the list `field`. The last one is the number."""
    return tuple(Link.model_fields) if field == "links" else ROW_TYPES[field]._fields


def row_values(row: Any) -> tuple[Any, ...]:
    """The names of a row, and then its number."""
    return row if isinstance(row, tuple) else (row.origin, row.destination, row.cost)


def is_row(node: object) -> bool:
    """Whether `node` is an interaction, a term or a product."""
    return isinstance(node, Interaction | Term | Product | OpponentProduct)


def located(game: Game, cause: str, place: Place) -> GameError:
    """An error whose place is put in the words of `game`."""
    return GameError(cause, place, describe_place(game, place))


def child(node: Any, step: str | int, place: Place) -> Any:
    """One step along `place`."""
    if isinstance(node, Frozen) and step in node.__dict__:
        return node.__dict__[str(step)]
    if is_row(node) and step in node._fields:
        return getattr(node, str(step))
    if isinstance(node, tuple) and isinstance(step, int) and 0 <= step < len(node):
        return node[step]
    raise no_such_place(place)


def get_at(game: Game, place: Place) -> Any:
    """The value at `place`. An absent coefficient is 0 and an absent link is None."""
    node: Any = game
    for depth, step in enumerate(place):
        if isinstance(node, Mapping) and depth == len(place) - 1:
            if step not in node:
                _require_variable(game, place)
            return node.get(step, 0.0)
        if type(node) is tuple and isinstance(step, str) and place[depth - 1] in ROW_TYPES:
            return _number_by_names(game, node, place[:depth], place[depth:])
        node = child(node, step, place)
    return node


def _require_variable(game: Game, place: Place) -> None:
    own_only = "followers" in place[:3] and place[-2] == "linear"
    variables = get_at(game, place[:4]).variables if own_only else get_at(game, place[:2]).all_variables
    if not any(variable.name == place[-1] for variable in variables):
        raise located(game, f"there is no variable '{place[-1]}'", place).coded("unknown_variable")


def _number_by_names(game: Game, rows: tuple[Any, ...], at: Place, names: Place) -> float | None:
    if len(names) != len(row_fields(at[-1])) - 1:
        raise no_such_place(at + names)
    numbers = [values[-1] for values in map(row_values, rows) if values[:-1] == names]
    if numbers:
        return sum(numbers)
    try:
        _require_row(game, at, [str(name) for name in names])
    except GameError as error:
        raise GameError(error.cause, at + names, describe_place(game, at)) from None
    return None if at[-1] == "links" else 0.0


def _require_row(game: Game, at: Place, names: list[str]) -> None:
    if isinstance(game, EnergyGame):
        game.replace(links=(Link(origin=names[0], destination=names[1]),))
        return
    scopes = {player.name: {variable.name for variable in player.all_variables} for player in game.players}
    owner = get_at(game, at[:2]).name if at[0] == "players" else None
    for who, name in TERM_FIELDS[str(at[-1])]:
        if who is not None:
            check_reference(scopes, names[who], names[name], at)
            if names[who] == owner:
                raise GameError("the term must name another player")
        elif at[-1] == "given_products":
            require_known([names[name]], set(given_variables(game, at)), at)
        else:
            variables = first_factors(game, at) if name == 0 else get_at(game, at[:2]).all_variables
            require_known([names[name]], {variable.name for variable in variables}, at)


def first_factors(game: Game, at: Place) -> tuple[Variable, ...]:
    """The variables that may come first in the list of products at `at`."""
    return get_at(game, at[:4]).variables if at[2] == "followers" else get_at(game, at[:2]).all_variables


def given_variables(game: Game, at: Place) -> list[str]:
    """The variables that the follower at `at` takes as given: its leader's and its fellows'."""
    own = {variable.name for variable in get_at(game, at[:4]).variables}
    return [variable.name for variable in get_at(game, at[:2]).all_variables if variable.name not in own]


def free_names(stem: str, taken: Iterable[str]) -> Iterator[str]:
    """Distinct names like `stem` that are not taken, starting with `stem` itself if it is free."""
    used = set(taken)
    match = re.search(r"(?<![0-9])[0-9]{1,9}$", stem)
    prefix, first = (
        (stem[: match.start()], int(match[0]) + 1) if match else (stem + ("_" if stem.islower() else " "), 2)
    )
    numbered = (f"{prefix}{number}" for number in itertools.count(first))
    return (name for name in itertools.chain([stem], numbered) if name not in used)


def free_name(stem: str, taken: Iterable[str]) -> str:
    """`stem` if it is free, else the next name like it: x1 gives x2, Blue gives Blue 2 and load gives load_2."""
    return next(free_names(stem, taken))

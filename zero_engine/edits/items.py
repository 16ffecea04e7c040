"""Adding, duplicating and deleting the items of a game's lists."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from zero_engine.edits.places import (
    G,
    first_factors,
    free_name,
    free_names,
    get_at,
    given_variables,
    is_row,
    located,
    row_values,
)
from zero_engine.edits.references import Copying, Renaming, owner_names, put, unchecked
from zero_engine.errors import GameError, Place
from zero_engine.games import (
    Constraint,
    Country,
    Follower,
    Game,
    Interaction,
    Leader,
    Link,
    Market,
    OpponentProduct,
    Player,
    Producer,
    Product,
    Scenario,
    SharedConstraint,
    Term,
    Variable,
)
from zero_engine.games.parts import VariableKind

_NAMED: Mapping[str | int, tuple[Any, str]] = {
    "constraints": (Constraint, "c1"),
    "followers": (Follower, "Follower 1"),
    "markets": (Market, "Market 1"),
    "shared": (SharedConstraint, "shared1"),
    "countries": (Country, "Country 1"),
    "scenarios": (Scenario, "Scenario 1"),
    "producers": (Producer, "Producer 1"),
}
_NEEDS: Mapping[str | int, str] = {
    "interactions": "an interaction needs a variable of this player and a variable of another player: add those first",
    "opponent_terms": "an opponent-only term needs another player with a variable: add one first",
    "opponent_products": "an opponents' product needs another player with a variable: add one first",
    "products": "a product needs a variable: add one under Variables first",
    "given_products": "a given product needs a variable of the leader or of another follower: add one first",
    "terms": "a term needs a player with a variable: add one first",
    "binds": "the constraint needs a player whom it does not bind yet: add one first",
    "tables": "a scenario's table needs a formula game, whose table it replaces",
    "links": "a new link needs two countries that are not yet joined in that direction: add a country first",
}


def add(game: G, list_place: Place, count: int = 1) -> G:
    """`game` with `count` new items at the end of a list.

    They have free names. A variable has the kind of the one before it. A new term joins variables that have none yet
    where it can, and has the coefficient 0.
    """
    items = _list_at(game, list_place)
    fresh = tuple(itertools.islice(_fresh_items(game, list_place, items), max(count, 0)))
    if len(fresh) < count:
        raise located(game, _NEEDS[list_place[-1]], list_place)
    return put(game, list_place, items + fresh).replace()


def duplicate(game: G, item_place: Place) -> G:
    """`game` with a copy of an item right after it.

    A variable's copy has the same coefficients in its owner's problem, a player's copy takes part in the same markets
    and shared constraints, and a country's copy has the same links. Other players' objectives stay as they are.
    """
    item = _item_at(game, item_place)
    at, index = item_place[:-1], int(item_place[-1])
    items = get_at(game, at)
    copy = item
    if isinstance(item, Link):
        reverse = unchecked(item, origin=item.destination, destination=item.origin)
        free = list(_fresh_items(game, at, items))
        if not free:
            raise located(game, _NEEDS["links"], at)
        ends = next((link for link in free if row_values(link)[:2] == row_values(reverse)[:2]), free[0])
        copy = unchecked(ends, cost=item.cost)
    elif isinstance(item, str):
        return add(game, at)
    elif not is_row(item):
        copy = unchecked(item, name=free_name(item.name, _taken_names(game, at)))
    if isinstance(item, Follower):
        copy = _with_fresh_variables(copy, set(_taken_names(game, (*item_place, "variables"))))
    changed = put(game, at, (*items[: index + 1], copy, *items[index + 1 :]))
    if isinstance(item, Variable):
        player = get_at(changed, at[:2])
        copying = Copying(variables={player.name: {item.name: copy.name}})
        changed = copying.joint_rows(put(changed, at[:2], copying.problem(player, player.name)))
    elif isinstance(item, Player | Leader):
        changed = Copying(players={item.name: copy.name}).joint_rows(changed)
    elif isinstance(item, Country):
        for end in ("origin", "destination"):
            copies = [link.replace(**{end: copy.name}) for link in changed.links if getattr(link, end) == item.name]
            changed = unchecked(changed, links=(*changed.links, *copies))
    return changed.replace()


def delete(game: G, item_places: Iterable[Place]) -> G:
    """`game` without the items, and without every term that named one of them."""
    renaming = Renaming()
    doomed: dict[Place, set[str | int]] = {}
    for place in item_places:
        _item_at(game, place)
        renaming.record(game, place, None)
        doomed.setdefault(place[:-1], set()).add(place[-1])
    # Inner lists go first, while the indices that lead to them still hold.
    for at in sorted(doomed, key=len, reverse=True):
        game = put(game, at, tuple(item for index, item in enumerate(get_at(game, at)) if index not in doomed[at]))
    return renaming.finish(game, owner_names(game))


def _list_at(game: Game, place: Place) -> tuple[Any, ...]:
    items = get_at(game, place)
    if type(items) is not tuple:
        raise located(game, "is not a list", place)
    return items


def _item_at(game: Game, place: Place) -> Any:
    if not place or not isinstance(place[-1], int):
        raise GameError("is not an item of a list", place, ".".join(map(str, place)))
    _list_at(game, place[:-1])
    return get_at(game, place)


def _taken_names(game: Game, at: Place) -> list[str]:
    return [item.name for item in (get_at(game, at[:2]).all_variables if at[-1] == "variables" else get_at(game, at))]


def _fresh_items(game: Game, at: Place, items: tuple[Any, ...]) -> Iterator[Any]:
    field = at[-1]
    if field == "variables":
        kind: VariableKind = items[-1].kind if items else "binary" if game.kind == "ipg" else "continuous"
        names = free_names("y1" if len(at) > 3 else "x1", _taken_names(game, at))
        return (Variable(name=name, kind=kind) for name in names)
    if field == "tables":
        return iter(())
    if field == "binds":
        return (name for name in owner_names(game) if name not in items)
    if field == "players":
        model, stem = (Player, "Player 1") if game.kind == "ipg" else (Leader, "Leader 1")
    elif field in _NAMED:
        model, stem = _NAMED[field]
    else:
        return _fresh_rows(game, at, {row_values(row)[:-1] for row in items})
    return (model(name=name) for name in free_names(stem, _taken_names(game, at)))


def _fresh_rows(game: Game, at: Place, used: set[Place]) -> Iterator[Any]:
    if at[-1] == "links":
        pairs = itertools.permutations(owner_names(game), 2)
        yield from (Link(origin=a, destination=b) for a, b in pairs if (a, b) not in used)
        return
    for row in _possible_rows(game, at):
        if row[:-1] not in used:
            used.add(row[:-1])
            yield row
    yield from itertools.cycle(itertools.islice(_possible_rows(game, at), 1))


def _possible_rows(game: Any, at: Place) -> Iterator[Any]:
    """Rows for a list, the likeliest first: squares, and variables in the same position."""
    if at[-1] == "products":
        own = [variable.name for variable in first_factors(game, at)]
        yield from (Product(name, name, 0.0) for name in own)
        yield from (Product(name, other.name, 0.0) for name in own for other in get_at(game, at[:2]).all_variables)
        return
    if at[-1] == "given_products":
        pairs = itertools.combinations_with_replacement(given_variables(game, at), 2)
        yield from (Product(first, second, 0.0) for first, second in pairs)
        return
    others = [player for index, player in enumerate(game.players) if ("players", index) != at[:2]]
    if at[-1] == "opponent_products":
        factors = [(player.name, variable.name) for player in others for variable in player.all_variables]
        yield from (OpponentProduct(*factor, *factor, 0.0) for factor in factors)
        yield from (OpponentProduct(*first, *second, 0.0) for first, second in itertools.combinations(factors, 2))
        return
    if at[-1] != "interactions":
        yield from (Term(player.name, variable.name, 0.0) for player in others for variable in player.all_variables)
        return
    variables = get_at(game, at[:2]).all_variables
    for pair in (zip, itertools.product):
        for player in others:
            for mine, theirs in pair(variables, player.all_variables):
                yield Interaction(mine.name, player.name, theirs.name, 0.0)


def _with_fresh_variables(follower: Follower, taken: set[str]) -> Follower:
    names: dict[str, str] = {}
    for variable in follower.variables:
        names[variable.name] = free_name(variable.name, taken)
        taken.add(names[variable.name])
    variables = tuple(unchecked(variable, name=names[variable.name]) for variable in follower.variables)
    return unchecked(Renaming(variables={"": dict(names)}).problem(follower, ""), variables=variables)

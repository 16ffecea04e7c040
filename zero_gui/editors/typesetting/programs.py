"""The problems of players, leaders and followers, and what joins them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from zero_engine import (
    Follower,
    IntegerGame,
    Leader,
    OpponentProduct,
    Product,
    SharedConstraint,
    StackelbergGame,
    Variable,
)
from zero_gui.editors.typesetting.markup import (
    MOST_PARTS,
    THIN,
    Terms,
    block,
    coloured,
    few,
    heading_of,
    muted,
    number,
    price_of,
    short,
    sum_of,
    symbol_of,
    times,
)

_RELATIONS = {"<=": "≤", ">=": "≥", "=": "="}
_SENSES = {"min": "minimise", "max": "maximise"}


def _linear(terms: Any) -> tuple[Terms, int]:
    return ((value, symbol_of(name)) for name, value in terms.items()), len(terms)


def _domains(variables: Sequence[Variable]) -> list[str]:
    groups: dict[tuple[str, float, float], list[str]] = {}
    for key, alike in groupby(variables, attrgetter("kind", "lower", "upper")):
        groups.setdefault(key, []).extend(map(attrgetter("name"), alike))
    return few((_domain(names, *key) for key, names in groups.items()), len(groups), "ranges")


def _domain(names: list[str], kind: str, lower: float, upper: float) -> str:
    listed = [*map(symbol_of, names[:2]), "…", symbol_of(names[-1])] if len(names) > 5 else list(map(symbol_of, names))
    symbols, whole = ", ".join(listed), "" if kind == "continuous" else ", integer"
    if lower == upper:
        return f"{symbols} = {number(lower)}"
    if kind == "binary":
        return f"{symbols} ∈&nbsp;{{0,&nbsp;1}}"
    if math.isinf(upper):
        return f"{symbols} free{whole}" if math.isinf(lower) else f"{symbols} ≥&nbsp;{number(lower)}{whole}"
    return f"{'' if math.isinf(lower) else number(lower) + '&nbsp;≤ '}{symbols} ≤&nbsp;{number(upper)}{whole}"


def _inequality(terms: tuple[Terms, int], row: Any, label: str = "") -> str:
    name = muted(f"<small>({short(row.name)}{label})</small>")
    return f"{sum_of(terms)} {_RELATIONS[row.relation]}&nbsp;{number(row.rhs)} &nbsp;{name}"


def _conditions(owner: Any, shared: Sequence[str] = ()) -> list[str]:
    lines = (_inequality(_linear(each.terms), each) for each in owner.constraints)
    return [*few(lines, len(owner.constraints), "constraints"), *shared, *_domains(owner.variables)]


def _products(products: Sequence[Product]) -> tuple[Terms, int]:
    terms = (
        (value, f"{symbol_of(own)}<sup>2</sup>" if own == other else times(own, other, symbol_of(other)))
        for own, other, value in products
    )
    return terms, len(products)


def _foreign(game: Any, player: str, variable: str) -> str:
    index = next(index for index, each in enumerate(game.players) if each.name == player)
    return coloured(f"{symbol_of(variable)}<sup>{short(player)}</sup>", index)


def _foreign_product(game: Any, product: OpponentProduct) -> str:
    first, second = _foreign(game, *product[:2]), _foreign(game, *product[2:4])
    return f"({first})<sup>2</sup>" if product[:2] == product[2:4] else f"{first}{THIN}{second}"


def _shared_terms(game: Any, row: SharedConstraint, owner: str | None = None) -> tuple[Terms, int]:
    """The terms as the player `owner` sees them, with its own variables unmarked."""
    terms = (
        (value, symbol_of(variable) if player == owner else _foreign(game, player, variable))
        for player, variable, value in row.terms
    )
    return terms, len(row.terms)


def _shared_of(game: Any, player: str) -> list[str]:
    rows = [row for row in getattr(game, "shared", ()) if player in row.bound_players]
    lines = (_inequality(_shared_terms(game, row, player), row, ", shared") for row in rows)
    return few(lines, len(rows), "shared constraints")


def shared_blocks(game: IntegerGame) -> Iterator[str]:
    """Each shared constraint, and whom it binds."""
    for row in game.shared:
        line = f"{sum_of(_shared_terms(game, row))} {_RELATIONS[row.relation]}&nbsp;{number(row.rhs)}"
        bound = few(map(short, row.bound_players), len(row.bound_players), "players")
        heading = f"<b>{short(row.name)}</b> " + muted(f"binds {', '.join(bound) or 'nobody yet'}")
        yield block(heading, "", "", [line])


def follower_block(follower: Follower, player: int) -> str:
    """A follower's problem."""
    objective = follower.objective
    total = sum_of(_linear(objective.all_terms), _products(objective.all_products), ([(objective.constant, "")], 1))
    heading = heading_of(follower.name, player, "follows")
    return block(heading, _SENSES[objective.sense], total, _conditions(follower))


def player_blocks(game: Any, index: int) -> Iterator[str]:
    """The problems of a player and of its followers."""
    player = game.players[index]
    objective = player.objective
    interactions = (
        (value, times(own, other, _foreign(game, name, other))) for own, name, other, value in objective.interactions
    )
    opponents = ((value, _foreign(game, name, other)) for name, other, value in objective.opponent_terms)
    theirs = ((each.coefficient, _foreign_product(game, each)) for each in objective.opponent_products)
    earning = 1 if objective.sense == "max" else -1
    trades = [
        (earning * term.coefficient, f"{price_of(market.name)}{THIN}{symbol_of(term.variable)}")
        for market in getattr(game, "markets", ())
        for term in market.terms
        if term.player == player.name
    ]
    total = sum_of(
        _linear(objective.linear),
        _products(objective.products),
        (interactions, len(objective.interactions)),
        (opponents, len(objective.opponent_terms)),
        (theirs, len(objective.opponent_products)),
        (trades, len(trades)),
        ([(objective.constant, "")], 1),
    )
    followers = player.followers if isinstance(player, Leader) else ()
    conditions = _conditions(player, _shared_of(game, player.name))
    conditions += ["an equilibrium among its followers"] if followers else []
    yield block(heading_of(player.name, index), _SENSES[objective.sense], total, conditions)
    yield from few((follower_block(each, index) for each in followers), len(followers), "followers", MOST_PARTS)


def market_blocks(game: StackelbergGame) -> Iterator[str]:
    """How each market clears."""
    for market in game.markets:
        terms = ((value, _foreign(game, player, variable)) for player, variable, value in market.terms)
        clearing = f"{sum_of((terms, len(market.terms)))} {_RELATIONS[market.relation]}&nbsp;{number(market.demand)}"
        price = "free" if market.relation == "=" else "≥ 0, and 0 if supply is left over"
        yield block(f"<b>{short(market.name)}</b>", "", "", [clearing, f"{price_of(market.name)} {price}"])

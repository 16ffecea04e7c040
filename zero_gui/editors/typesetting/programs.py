"""The problems of players, leaders and followers, and what joins them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from zero_engine import Constraint, IntegerGame, Leader, SharedConstraint, StackelbergGame
from zero_gui.editors.typesetting.markup import MOST_PARTS, Brief, block, few, heading_of, muted, short

_SENSES = {"min": "minimise", "max": "maximise"}


def _rows(setter: Brief, rows: Any, owner: str, noun: str) -> list[str]:
    def line(row: Constraint | SharedConstraint) -> str:
        name = short(row.name) + (", shared" if isinstance(row, SharedConstraint) else "")
        return f"{setter.row(row, owner)} &nbsp;{muted(f'<small>({name})</small>')}"

    return few(map(line, rows), len(rows), noun)


def shared_blocks(game: IntegerGame) -> Iterator[str]:
    """Each shared constraint, and whom it binds."""
    for row in game.shared:
        bound = few(map(short, row.bound_players), len(row.bound_players), "players")
        heading = f"<b>{short(row.name)}</b> " + muted(f"binds {', '.join(bound) or 'nobody yet'}")
        yield block(heading, "", "", [Brief(game).row(row)])


def follower_block(game: Any, index: int, position: int) -> str:
    """The problem of one follower of the leader `index`."""
    setter = Brief(game)
    leader = game.players[index]
    follower = leader.followers[position]
    conditions = _rows(setter, follower.constraints, leader.name, "constraints") + setter.ranges(follower.variables)
    heading = heading_of(follower.name, index, "follows")
    return block(heading, _SENSES[follower.objective.sense], setter.objective(leader, follower), conditions)


def player_blocks(game: Any, index: int) -> Iterator[str]:
    """The problems of a player and of its followers."""
    setter = Brief(game)
    player = game.players[index]
    shared = [row for row in getattr(game, "shared", ()) if player.name in row.bound_players]
    followers = len(player.followers) if isinstance(player, Leader) else 0
    conditions = _rows(setter, player.constraints, player.name, "constraints")
    conditions += _rows(setter, shared, player.name, "shared constraints")
    conditions += setter.ranges(player.variables)
    conditions += ["an equilibrium among its followers"] if followers else []
    yield block(heading_of(player.name, index), _SENSES[player.objective.sense], setter.objective(player), conditions)
    yield from few((follower_block(game, index, each) for each in range(followers)), followers, "followers", MOST_PARTS)


def market_blocks(game: StackelbergGame) -> Iterator[str]:
    """How each market clears."""
    setter = Brief(game)
    for market in game.markets:
        price = "free" if market.relation == "=" else "≥ 0, and 0 if supply is left over"
        lines = [setter.row(market), f"{setter.price(market.name)} {price}"]
        yield block(f"<b>{short(market.name)}</b>", "", "", lines)

"""The one key that we add to a standard file. ZERO ignores it; it holds what the standard fields cannot."""

from __future__ import annotations

from typing import Any

from zero_engine.formats.documents import Node
from zero_engine.games import Game

EXTRA_KEY = "Zero"
VERSION = 1


def extra_fields(game: Game) -> dict[str, Any]:
    """What the key holds for a game of any kind."""
    return {"version": VERSION, "name": game.name, "description": game.description}


def read_extra(document: Node) -> tuple[dict[str, str], Node | None]:
    """The game's name and description, and the key itself if the file has it."""
    extra = document.get(EXTRA_KEY)
    if extra is None:
        return {}, None
    extra.check_version(VERSION)
    return {key: node.text() for key in ("name", "description") if (node := extra.get(key))}, extra

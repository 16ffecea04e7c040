"""What an exported document is called."""

from __future__ import annotations

from zero_engine.analysis.tables import player_names
from zero_engine.errors import GameError
from zero_engine.formulas.errors import listed
from zero_engine.games import AnyGame, EnergyGame

_NAMED_PLAYERS = 4


def title_of(game: AnyGame, fallback: str = "") -> str:
    """The game's name, else the fallback, which is usually its file's name, else who plays it."""
    if title := game.name.strip() or fallback.strip():
        return title
    try:
        names = player_names(game)
    except GameError:  # its formulas do not expand
        return "An unfinished game"
    if isinstance(game, EnergyGame):
        return f"Energy trade of {listed(names) if 0 < len(names) <= _NAMED_PLAYERS else f'{len(names)} countries'}"
    if len(names) == 1:
        return f"The problem of {names[0]}"
    if len(names) == 2:
        return f"{names[0]} against {names[1]}"
    return f"A game among {listed(names) if 0 < len(names) <= _NAMED_PLAYERS else f'{len(names)} players'}"

"""What to typeset for an entry of the outline."""

from __future__ import annotations

from zero_engine import (
    EnergyGame,
    Game,
    IntegerGame,
    Place,
    StackelbergGame,
)
from zero_gui.editors.typesetting.energy import country_blocks, government
from zero_gui.editors.typesetting.markup import (
    MOST_PARTS,
    few,
)
from zero_gui.editors.typesetting.programs import follower_block, market_blocks, player_blocks, shared_blocks


def typeset(game: Game, place: Place) -> str:
    """The problem of the player, follower or country at `place`. Any other place gives the first few players."""
    if len(place) == 4:
        return follower_block(game, int(place[1]), int(place[3]))
    if len(place) == 2:
        return "".join((country_blocks if isinstance(game, EnergyGame) else player_blocks)(game, int(place[1])))  # type: ignore[arg-type]
    if isinstance(game, EnergyGame):
        count = len(game.countries)
        return "".join(few((government(game, index) for index in range(count)), count, "countries", MOST_PARTS))
    if isinstance(game, StackelbergGame) and place == ("markets",):
        return "".join(few(market_blocks(game), len(game.markets), "markets"))
    if isinstance(game, IntegerGame) and place == ("shared",) and game.shared:
        return "".join(few(shared_blocks(game), len(game.shared), "shared constraints"))
    count = len(game.players)
    return "".join(few(("".join(player_blocks(game, index)) for index in range(count)), count, "players", MOST_PARTS))

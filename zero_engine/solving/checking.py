"""Running the certificate on a profile that a user gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from zero_engine.errors import GameError
from zero_engine.games import AnyGame
from zero_engine.games.base import INFINITE
from zero_engine.judging.stated import audit
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.game import NumericPlayer, StrategicGame
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import Outcome, Play
from zero_engine.solving.preparing import Prepared
from zero_engine.strategy_sets.base import Mixture


def check(
    game: AnyGame | StrategicGame,
    profile: Sequence[Sequence[Play]],
    prices: Sequence[float] | None,
    options: Options,
    stop: StopToken | None,
    shadow_prices: Mapping[str, float] | None = None,
) -> Outcome:
    """See `zero_engine.verify`."""
    search = Prepared(game, Clock(options.time_limit, stop)).search(options)
    numeric = search.game
    if len(profile) != len(numeric.players):
        raise GameError(f"the game has {len(numeric.players)} players, but the profile has {len(profile)}")
    mixtures = [
        mixture_of(player, plays, index)
        for index, (player, plays) in enumerate(zip(numeric.players, profile, strict=True))
    ]
    given = np.array([] if prices is None else prices, dtype=float)
    if len(given) != len(numeric.market_names):
        raise GameError(
            f"{len(numeric.market_names)} are needed, one for each market, but there are {len(given)}",
            ("prices",),
            "prices",
        )
    if not np.all(np.abs(given) < INFINITE):
        raise GameError("must be finite numbers", ("prices",), "prices")
    if fault := audit(numeric):
        raise Stalled(fault)
    return search.check(mixtures, given / numeric.price_units, _in_order(numeric, shadow_prices))


def _in_order(game: StrategicGame, shadow_prices: Mapping[str, float] | None) -> Vector | None:
    if shadow_prices is None:
        return None
    names = () if game.joint_rows is None else game.joint_rows.names
    at = ("shadow_prices",), "shadow prices"
    if set(shadow_prices) != set(names):
        raise GameError(f"one is needed for each shared constraint: {', '.join(names) or 'this game has none'}", *at)
    values = np.array([shadow_prices[name] for name in names], dtype=float)
    if not np.all(np.abs(values) < INFINITE):
        raise GameError("must be finite numbers", *at)
    return values


def mixture_of(player: NumericPlayer, plays: Sequence[Play], index: int) -> Mixture:
    """The mixture that a result shows as these plays. Raises `GameError` if they do not fit the player."""
    where = f"player '{player.name}'"
    if not plays:
        raise GameError("needs at least one strategy", ("players", index), where)
    for number, play in enumerate(plays):
        at = ("players", index, "support", number), f"{where}, strategy {number + 1}"
        if len(play.x) != len(player.variables):
            raise GameError(f"needs {len(player.variables)} values, but has {len(play.x)}", *at)
        if not np.all(np.abs([play.probability, *play.x]) < INFINITE):
            raise GameError("must hold finite numbers", *at)
    played = [play for play in plays if play.probability] or plays
    points = [player.from_user(play.x) for play in played]
    return Mixture(np.array([play.probability for play in played]), np.array(points))

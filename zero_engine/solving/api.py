"""Solving and checking games. The solvers are loaded on first use, which keeps start-up quick."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from zero_engine.errors import GameError
from zero_engine.games import AnyGame, EnergyGame, FormulaGame, Game, IntegerGame, StackelbergGame
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.runs.clock import Clock, Interrupted
from zero_engine.runs.options import Options
from zero_engine.runs.progress import Progress, StopToken
from zero_engine.runs.results import Outcome, Play, Result

if TYPE_CHECKING:
    from zero_engine.payoffs.game import StrategicGame

_LISTING_SECONDS = 2.0


def solve(
    game: AnyGame | StrategicGame,
    options: Options | None = None,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: StopToken | None = None,
) -> Result:
    """Answer the question in `options`; by default, find one equilibrium.

    `progress` is called on the solving thread. Raises `GameError` for an unfinished game, and `UnsupportedError` if
    the algorithm cannot take the game or the question.
    """
    from zero_engine.solving.running import run

    if not isinstance(game, FormulaGame):
        return run(game, options or Options(), progress, stop)
    from zero_engine.diagnostics.formulas import in_formulas
    from zero_engine.solving.reporting import Reporter

    try:
        if not game.has_definitions:
            return run(game, options or Options(), progress, stop)
        reporter = Reporter(game)
        watch = progress and (lambda event: progress(reporter.progress(event)))
        return reporter.result(run(game, options or Options(), watch, stop))
    except GameError as error:
        raise in_formulas(game, error) from None


def verify(
    game: AnyGame | StrategicGame,
    profile: Sequence[Sequence[Play]],
    *,
    prices: Sequence[float] | None = None,
    shadow_prices: Mapping[str, float] | None = None,
    options: Options | None = None,
    stop: StopToken | None = None,
) -> Outcome:
    """The payoffs, regrets, best responses and certificate of any profile: for each player, its support.

    With `shadow_prices`, the certificate also checks that they make the profile a variational equilibrium.
    Raises `GameError` if the profile does not fit the game, and `ZeroError` if the check is stopped or times out.
    """
    from zero_engine.solving.checking import check
    from zero_engine.solving.reporting import Reporter

    outcome = check(game, profile, prices, options or Options(), stop, shadow_prices)
    return Reporter(game).outcome(outcome) if isinstance(game, FormulaGame) and game.has_definitions else outcome


def variable_names(game: AnyGame | NonlinearGame) -> dict[str, tuple[str, ...]]:
    """For each player, the names of the entries of its strategies."""
    game = _expanded(game)
    if isinstance(game, EnergyGame):
        from zero_engine.leaders.energy import Layout

        return {country.name: Layout(game, index).names for index, country in enumerate(game.countries)}
    return {player.name: tuple(variable.name for variable in player.all_variables) for player in game.players}


def market_names(game: AnyGame | NonlinearGame) -> tuple[str, ...]:
    """The names of the entries of ``prices``."""
    if isinstance(game, FormulaGame) and not game.markets:
        return ()
    game = _expanded(game) if isinstance(game, FormulaGame) else game
    if isinstance(game, IntegerGame):
        return ()
    return tuple(each.name for each in (game.countries if isinstance(game, EnergyGame) else game.markets))


def to_stackelberg(game: EnergyGame) -> StackelbergGame:
    """The general game that an energy-trade game stands for."""
    from zero_engine.leaders import energy

    return energy.to_stackelberg(game)


def pure_strategies(game: IntegerGame | FormulaGame, player: int, limit: int) -> tuple[tuple[float, ...], ...] | None:
    """All strategies of the player with this index, in lexicographic order.

    None if there are more than `limit`, or if they cannot be listed within two seconds.
    """
    from zero_engine.numeric.compile import strategies_of
    from zero_engine.strategy_sets.base import list_strategies

    expanded = _expanded(game)
    if not isinstance(expanded, IntegerGame) or not expanded.players[player].variables:
        return None
    try:
        points = list_strategies(strategies_of(expanded.players[player]), limit, Clock(_LISTING_SECONDS))
    except Interrupted:
        return None
    return None if points is None else tuple(tuple(point.tolist()) for point in points)


def _expanded(game: AnyGame | NonlinearGame) -> Game | NonlinearGame:
    if not isinstance(game, FormulaGame):
        return game
    from zero_engine.formulas import expand  # loads NumPy

    return expand(game)

"""The explanations that take time, and are computed on request. The solvers are loaded on first use."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from zero_engine.explaining.records import ForcedPlan, PayoffTerm
from zero_engine.games import AnyGame, FormulaGame
from zero_engine.runs.clock import Clock
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import Outcome, Result

if TYPE_CHECKING:
    from zero_engine.explaining.forcing import Forcing

SEARCH_SECONDS = 2.0


def with_uniqueness(
    game: AnyGame,
    result: Result,
    options: Options | None = None,
    *,
    seconds: float = SEARCH_SECONDS,
    stop: StopToken | None = None,
) -> Result:
    """The result after a try to prove its equilibrium `unique`, and then a quick search for an `alternative`.

    `options` are those of the solve. The search takes the same steps every time, but ends after `seconds`.
    """
    if result.uniqueness != "unknown" or not result.equilibria or seconds <= 0:
        return result
    from zero_engine.explaining.uniqueness import examine

    uniqueness, alternative = examine(game, result.equilibria[0], options or Options(), seconds, stop)
    return result.model_copy(update={"uniqueness": uniqueness, "alternative": alternative})


def with_constraints(game: AnyGame, result: Result, *, stop: StopToken | None = None) -> Result:
    """The result with each player's `constraints`, the binding ones first, in its equilibria or its nearest profile.

    Raises `ZeroError` if it is stopped.
    """
    if not result.equilibria and result.nearest is None:
        return result
    from zero_engine.explaining.constraints import Slacks
    from zero_engine.explaining.reading import Reading

    slacks = Slacks(Reading(game, Clock(stop=stop)))
    equilibria = tuple(map(slacks.outcome, result.equilibria))
    nearest = result.nearest and slacks.outcome(result.nearest)
    return result.model_copy(update={"equilibria": equilibria, "nearest": nearest})


def payoff_terms(
    game: AnyGame, outcome: Outcome, player: str, *, stop: StopToken | None = None
) -> tuple[PayoffTerm, ...]:
    """A player's payoff by the terms of its formula as typed, and by item. A game of numbers has kinds of term."""
    from zero_engine.explaining.reading import Reading
    from zero_engine.explaining.terms import terms_of

    reading = Reading(game, Clock(stop=stop))
    return terms_of(reading, reading.belief(outcome), _index_of(player, outcome))


def why_not(
    game: AnyGame,
    outcome: Outcome,
    player: str,
    values: Mapping[str, float],
    options: Options | None = None,
    *,
    stop: StopToken | None = None,
) -> ForcedPlan:
    """The player's best plan if these variables must have these values, while the others keep to the outcome.

    Raises `GameError` for a name or a value that does not fit, and `ZeroError` if it is stopped or times out.
    """
    from zero_engine.solving.blas import single_threaded_blas

    with single_threaded_blas():
        return _forcing(game, outcome, player, values, options or Options(), stop).plan()


def let_others_respond(
    game: AnyGame,
    outcome: Outcome,
    player: str,
    values: Mapping[str, float],
    options: Options | None = None,
    *,
    stop: StopToken | None = None,
) -> Result:
    """An equilibrium of the game in which the player is held to these values, sought from the outcome first."""
    from zero_engine.solving.blas import single_threaded_blas
    from zero_engine.solving.reporting import Reporter

    with single_threaded_blas():
        result = _forcing(game, outcome, player, values, options or Options(), stop).equilibrium(stop)
    return Reporter(game).result(result) if isinstance(game, FormulaGame) and game.has_definitions else result


def _index_of(player: str, outcome: Outcome) -> int:
    from zero_engine.explaining.forcing import position_of

    return position_of(player, [each.name for each in outcome.players], "player")


def _forcing(
    game: AnyGame, outcome: Outcome, player: str, values: Mapping[str, float], options: Options, stop: StopToken | None
) -> Forcing:
    from zero_engine.explaining.forcing import Forcing
    from zero_engine.explaining.reading import Reading

    reading = Reading(game, Clock(options.time_limit, stop))
    return Forcing(reading, outcome, _index_of(player, outcome), values, options)

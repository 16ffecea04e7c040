"""The explanations that take time, and are computed on request. The solvers are loaded on first use."""

from __future__ import annotations

from zero_engine.games import AnyGame
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import Result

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

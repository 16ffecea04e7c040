"""Warning that a difference between results may come from the choice among equilibria, and not from the data."""

from __future__ import annotations

from collections.abc import Iterable

from zero_engine.runs.results import Result

_MOST_NAMED = 4


def has_several(result: Result | None) -> bool:
    """Whether the game is known to have more than one equilibrium."""
    return result is not None and result.uniqueness == "several"


def several_warning(results: Iterable[tuple[str, Result | None]]) -> str:
    """A warning that names the results, given with their names, whose games have several equilibria; or no text."""
    names = [name for name, result in results if has_several(result)]
    if not names:
        return ""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return (
        f"There are several equilibria for {'; '.join(names[:_MOST_NAMED])}{more}. "
        "One is shown, so a difference may come from that choice and not from the numbers."
    )

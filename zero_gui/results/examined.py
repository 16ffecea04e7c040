"""What has been found out about the uniqueness of each run's equilibrium, for as long as the run lives."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from zero_engine import Result
from zero_gui.solving import Run

EXAMINED: WeakKeyDictionary[Run, Result] = WeakKeyDictionary()


def examined(run: Run) -> Result | None:
    """The run's result with what is known of its uniqueness, or None if that is still to be looked into."""
    result = run.result
    if result is not None and (result.uniqueness != "unknown" or not result.equilibria):
        return result
    return EXAMINED.get(run)

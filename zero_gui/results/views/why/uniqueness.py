"""Whether a run's equilibrium is the only one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from zero_engine import Result, StopToken, explaining
from zero_gui.results.examined import EXAMINED, examined
from zero_gui.results.views.base import selectable
from zero_gui.solving import LatestTask, Run
from zero_gui.widgets import PlainLabel

_PAUSE_MS = 400
"""The search waits this long, so that it takes nothing from a moving slider or from the first paint."""


def _examine(runs: Sequence[Run], stop: StopToken) -> dict[Run, Result]:
    return {run: explaining.with_uniqueness(run.game, run.result, run.options, stop=stop) for run in runs if run.result}


class UniquenessNote(PlainLabel):
    """A line that says it for one run, or warns for several that are compared. Each run is searched only once."""

    def __init__(self) -> None:
        super().__init__(role="muted", wrap=True)
        selectable(self)
        self._runs: Mapping[str, Run] = {}
        self._comparing = False
        self._search = LatestTask(self)
        self._search.succeeded.connect(self._keep)
        self._search.failed.connect(self.hide)

    def describe(self, run: Run) -> None:
        """Say whether the run's equilibrium is unique."""
        self._comparing = False
        self._follow({"": run})

    def warn_of(self, runs: Mapping[str, Run]) -> None:
        """Warn if one of these runs, by their names, has several equilibria."""
        self._comparing = True
        self._follow(runs)

    def shutdown(self) -> None:
        """End the search."""
        self._search.shutdown()

    def _follow(self, runs: Mapping[str, Run]) -> None:
        is_under_way = runs == self._runs and self._search.busy
        self._runs = runs
        waiting = [run for run in dict.fromkeys(runs.values()) if run.result is not None and examined(run) is None]
        if not waiting:
            self._search.drop()
        elif not is_under_way:
            self._search.request(partial(_examine, waiting), _PAUSE_MS)
        self._say()

    def _keep(self, results: dict[Run, Result]) -> None:
        EXAMINED.update(results)
        self._say()

    def _say(self) -> None:
        known = {name: result for name, run in self._runs.items() if (result := examined(run)) is not None}
        if self._comparing:
            text = explaining.comparison_warning(known)
        elif known:
            text = explaining.explain_uniqueness(known[""])
        else:
            text = "Looking for other equilibria…" if self._runs[""].equilibria else ""
        role = "warning" if any(result.uniqueness == "several" for result in known.values()) else "muted"
        if role != self.property("role"):
            self.set_role(role)
        self.setText(text)
        self.setVisible(bool(text))

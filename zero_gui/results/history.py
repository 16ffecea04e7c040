"""The kept runs of the open game."""

from __future__ import annotations

from collections import deque
from functools import cache

from PySide6.QtCore import QObject, Signal

import zero_engine
from zero_engine import AnyGame, Result, analysis
from zero_gui.document import Document, same_problem
from zero_gui.solving import Run

_REMEMBERED_GAMES = 8


@cache
def algorithm_title(name: str) -> str:
    """An algorithm as the drop-down calls it."""
    return next((info.title for info in zero_engine.available_algorithms() if info.name == name), name)


def duration(seconds: float) -> str:
    """A time in the unit that suits it."""
    if seconds < 1:
        return f"{max(1, round(1000 * seconds))} ms"
    return f"{seconds:.1f} s" if seconds < 120 else f"{int(seconds // 60)} min {int(seconds % 60)} s"


def run_caption(run: Run) -> str:
    """What ran, and for how long."""
    if run.result is None:
        return "Not solved" if not run.running else "Finishing…" if run.settled else "Solving…"
    return f"{algorithm_title(run.result.algorithm)} · {duration(run.result.seconds)}"


def name_of(run: Run) -> str:
    """The name that the user gave, or else what sets a run apart: its origin, its changes or its question."""
    if run.name or run.origin or not run.changes:
        return run.name or run.origin or run.question
    return run.changes if run.options.question == "one" else f"{run.changes} · {run.question}"


def has_findings(result: Result) -> bool:
    """Whether a result has anything that is worth keeping."""
    return bool(result.equilibria) or result.nearest is not None or result.status == "no_equilibrium"


class History(QObject):
    """`runs` has the newest first. The runs of a game that was closed return when the same game is opened again.

    `settled` gives a run that has ended or has a new title, and `dropped` one that is gone. `switched` follows the
    opening of another game.
    """

    changed = Signal()
    settled = Signal(object)
    dropped = Signal(object)
    switched = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.runs: list[Run] = []
        self._document = document
        self._reserved = 0
        self._game = document.game
        self._current: dict[Run, bool] = {}
        self._closed: deque[tuple[AnyGame, list[Run]]] = deque(maxlen=_REMEMBERED_GAMES)
        document.changed.connect(self._follow)
        document.replaced.connect(self._switch)

    def add(self, run: Run) -> None:
        """Keep a run, and no longer those that failed. The caller is about to show it, so `changed` does not follow."""
        if run in self.runs:
            return
        for failed in [each for each in self.runs if each.error is not None and not each.name]:
            self._drop(failed)
        run.number = max([self._reserved, *(each.number for each in self.runs)]) + 1
        self._tell_apart(run)
        self.runs.insert(0, run)
        self.settle(run)

    def add_live(self, run: Run) -> None:
        """Keep a live run in place of the newest, if that is live too and was not saved."""
        if self.runs and self.runs[0].live and not self.runs[0].saved:
            self._drop(self.runs[0])
        self.add(run)

    def settle(self, run: Run | None) -> None:
        """Note that a run may have ended."""
        if run is not None and run in self.runs and not run.running:
            self.settled.emit(run)

    def reserve(self, number: int) -> None:
        """Leave the numbers up to this one to runs that are still to be restored."""
        self._reserved = number

    def restore(self, run: Run) -> None:
        """Put a run from an earlier day in the place of its number."""
        self.runs.insert(sum(each.number > run.number for each in self.runs), run)
        self.changed.emit()

    def rename(self, run: Run, name: str) -> None:
        """Name a run, which a slider then no longer replaces. An empty name brings back the default."""
        name = " ".join(name.split())
        if name != name_of(run):
            run.name = name
            run.live = False
            self.settle(run)
            self.changed.emit()

    def unsaved(self) -> list[Run]:
        """The user's own solves that found something which no file holds."""
        own = [run for run in self.runs if not (run.origin or run.live or run.saved)]
        return [run for run in own if run.result is not None and has_findings(run.result)]

    def remove(self, run: Run) -> None:
        """Forget a run."""
        self._drop(run)
        self.changed.emit()

    def answered(self) -> list[Run]:
        """The runs that have a result."""
        return [run for run in self.runs if run.result is not None]

    @property
    def comparable(self) -> bool:
        """Whether there are two runs, or two equilibria, to put side by side."""
        return sum(max(1, len(run.equilibria)) for run in self.answered()) > 1

    def title(self, run: Run) -> str:
        """A run's number and name."""
        return f"{run.number}. {name_of(run)}" + ", live" * run.live

    def is_current(self, run: Run) -> bool:
        """Whether the run solved the game as it now stands."""
        if run not in self._current:
            self._current[run] = same_problem(run.game, self._game)
        return self._current[run]

    def _drop(self, run: Run) -> None:
        self.runs.remove(run)
        self._current.pop(run, None)
        self.dropped.emit(run)

    def _tell_apart(self, run: Run) -> None:
        """Note how a run's game differs from that of the solve before. The first solve is told apart by the second."""
        before = next((each for each in self.runs if not each.origin), None)
        if run.origin or before is None:
            return
        run.changes = analysis.name_changes(before.game, run.game) or before.changes
        if not before.changes and " = " in run.changes:
            before.changes = analysis.name_changes(run.game, before.game)
            self.settled.emit(before)

    def _follow(self) -> None:
        self._game = self._document.game
        self._current.clear()
        self.changed.emit()

    def _switch(self) -> None:
        if answered := self.answered():
            self._closed.appendleft((self._game, answered))
        self.runs = []
        for position, (game, runs) in enumerate(self._closed):
            if game == self._document.game:
                self.runs = runs
                del self._closed[position]
                break
        self._reserved = 0
        self._follow()
        self.switched.emit()

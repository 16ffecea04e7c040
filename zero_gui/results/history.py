"""The kept runs of the open game."""

from __future__ import annotations

from collections import deque

from PySide6.QtCore import QObject, Signal

import zero_engine
from zero_engine import AnyGame, Result
from zero_gui.document import Document
from zero_gui.solving import Run

_REMEMBERED_GAMES = 8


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


def _has_findings(result: Result) -> bool:
    return bool(result.equilibria) or result.nearest is not None or result.status == "no_equilibrium"


class History(QObject):
    """`runs` has the newest first. The runs of a game that was closed return when the same game is opened again."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.runs: list[Run] = []
        self._document = document
        self._game = document.game
        self._current: dict[Run, bool] = {}
        self._closed: deque[tuple[AnyGame, list[Run]]] = deque(maxlen=_REMEMBERED_GAMES)
        document.changed.connect(self._follow)
        document.replaced.connect(self._switch)

    def add(self, run: Run) -> None:
        """Keep a run. The caller is about to show it, so no signal follows."""
        if run not in self.runs:
            run.number = max((each.number for each in self.runs), default=0) + 1
            self.runs.insert(0, run)

    def add_live(self, run: Run) -> None:
        """Keep a live run in place of the newest, if that is live too and was not saved."""
        if self.runs and self.runs[0].live and not self.runs[0].saved:
            self._current.pop(self.runs.pop(0), None)
        self.add(run)

    def unsaved(self) -> list[Run]:
        """The user's own solves that found something which no file holds."""
        own = [run for run in self.runs if not (run.origin or run.live or run.saved)]
        return [run for run in own if run.result is not None and _has_findings(run.result)]

    def remove(self, run: Run) -> None:
        """Forget a run."""
        self.runs.remove(run)
        self._current.pop(run, None)
        self.changed.emit()

    def answered(self) -> list[Run]:
        """The runs that have a result."""
        return [run for run in self.runs if run.result is not None]

    @property
    def comparable(self) -> bool:
        """Whether there are two runs, or two equilibria, to put side by side."""
        return sum(max(1, len(run.equilibria)) for run in self.answered()) > 1

    def title(self, run: Run) -> str:
        """A run's number, with its origin or its question."""
        return f"{run.number}. {run.origin or run.question}" + ", live" * run.live

    def is_current(self, run: Run) -> bool:
        """Whether the run solved the game as it now stands."""
        if run not in self._current:
            self._current[run] = run.game.__dict__ == self._game.__dict__
        return self._current[run]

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
        self._follow()

"""The normal forms of runs, listed in the background."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, Signal

from zero_engine import AnyGame, IntegerGame, StopToken
from zero_gui.results.history import History
from zero_gui.results.views.matrix import MarkedMatrix, marked_matrix
from zero_gui.solving import LatestTask, Run

_MOST_VARIABLES = 100


def _list(run: Run, game: AnyGame, _: StopToken) -> tuple[Run, MarkedMatrix | None]:
    return run, marked_matrix(game, run.options.tolerance)


def _may_have_matrix(run: Run) -> bool:
    game = run.expanded
    if not isinstance(game, IntegerGame) or len(game.players) != 2:
        return False
    if any(len(player.variables) > _MOST_VARIABLES for player in game.players):
        return False
    # A continuous variable seldom has few values, and finding out would slow every move of a slider.
    return not run.live or all(each.kind != "continuous" for player in game.players for each in player.variables)


class Matrices(QObject):
    """Lists one run's matrix at a time, and keeps it for as long as the run. `listed` follows each attempt."""

    listed = Signal()

    def __init__(self, history: History, parent: QObject) -> None:
        super().__init__(parent)
        self._history = history
        self._known: dict[Run, MarkedMatrix | None] = {}
        self._listing = LatestTask(self)
        self._listing.succeeded.connect(self._keep)
        self._listing.failed.connect(self.listed)

    @property
    def busy(self) -> bool:
        """Whether a matrix is being listed."""
        return self._listing.busy

    def of(self, run: Run) -> MarkedMatrix | None:
        """The run's matrix, if it is small and has been listed."""
        return self._known.get(run)

    def request(self, run: Run) -> None:
        """Start to list the matrix of a finished run, unless that was tried or another is under way."""
        if run not in self._known and run.result is not None and not self.busy and _may_have_matrix(run):
            self._known = {each: matrix for each, matrix in self._known.items() if each in self._history.runs}
            self._known[run] = None
            self._listing.request(partial(_list, run, run.game))

    def shutdown(self) -> None:
        """End the background work."""
        self._listing.shutdown()

    def _keep(self, answer: tuple[Run, MarkedMatrix | None]) -> None:
        run, matrix = answer
        self._known[run] = matrix
        self.listed.emit()

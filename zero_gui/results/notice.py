"""The line below the results that says when a run is not about the game as it stands."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

from zero_gui.results.advice import Choices
from zero_gui.solving import Run, SolveController
from zero_gui.widgets import Banner


class RunNotice(Banner):
    """`game_requested` gives a run from a file whose game the user wants to open."""

    game_requested = Signal(object)

    def __init__(self, controller: SolveController) -> None:
        super().__init__()
        self._controller = controller
        self._about: tuple[Run | None, bool] | None = None

    def describe(self, run: Run | None, current: bool) -> None:
        """Speak of a run, which may be `current`. A dismissed notice stays away until either changes."""
        if self._about == (run, current):
            return
        self._about = (run, current)
        notes = " ".join(run.notices) if run else ""
        apply = self._controller.document.apply
        if run is None or (current and not notes):
            self.hide()
        elif current:
            self.present(notes, "warning")
        elif run.foreign:
            text = f"{run.origin} is about another game than the open one. {notes}"
            self.present(text, "warning" if notes else "info", {"Open its game": partial(self._open_game, run)})
        elif run.origin:
            use = {"Use in the model": partial(apply, run.game, f"Use {run.origin}")}
            self.present(f"This is a point of a sweep, where {run.origin}.", "info", use)
        else:
            restore = partial(apply, run.game, f"Restore the game of run {run.number}")
            choices: Choices = {"Solve again": self._controller.solve, "Restore that game": restore}
            self.present("Out of date: the game has changed since this solve.", "warning", choices)

    def announce_saved(self, path: Path) -> None:
        """Name a file that was written, unless a warning is on show."""
        if self.isHidden() or self.property("tone") == "info":
            self.present(f"Saved {path}")

    def _open_game(self, run: Run) -> None:
        self._about = None
        self.game_requested.emit(run)

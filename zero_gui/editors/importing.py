"""Giving a player the program from an LP or MPS file."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

import zero_engine
from zero_engine import Game, GameError, Place, Player, edits
from zero_gui.document import Document
from zero_gui.editors.subjects import subject_at
from zero_gui.solving import LatestTask, error_text
from zero_gui.widgets import dialogs


def with_model(game: Game, owner: Place, model: Player) -> Game:
    """`game` with the owner's variables, constraints and linear objective taken from `model`.

    Interactions, products and market terms stay where the model has a variable of the same name. A
    model with products brings its own.
    """
    at = (*owner, "variables")
    imported = {variable.name for variable in model.variables}
    gone = [(*at, index) for index, each in enumerate(edits.get_at(game, at)) if each.name not in imported]
    game = edits.delete(game, gone)
    objective = edits.get_at(game, owner).objective
    fields = {
        name: getattr(model.objective, name) for name in ("sense", "linear", "constant") if hasattr(objective, name)
    }
    if model.objective.products:
        fields["products"] = model.objective.products
    parts = {"variables": model.variables, "constraints": model.constraints, "objective": objective.replace(**fields)}
    return edits.set_many(game, {(*owner, name): part for name, part in parts.items()})


def _read(path: Path, _: object) -> tuple[Player, list[str]]:
    notices: list[str] = []
    return zero_engine.import_model(path, notice=notices.append), notices


class Importer(QObject):
    """Reads in the background, then changes the game as one undo step. `reported` says how it is going."""

    reported = Signal(str)

    def __init__(self, document: Document, page: QWidget) -> None:
        super().__init__(page)
        self._document = document
        self._page = page
        self._task = LatestTask(self)
        self._task.succeeded.connect(self._apply)
        self._task.failed.connect(self._fail)
        self._subject = subject_at(document.game, ())
        document.replaced.connect(self.shutdown)

    def start(self, path: Path, owner: Place) -> None:
        """Import into the player, leader or follower at `owner`."""
        self._subject = subject_at(self._document.game, owner)
        self._task.request(partial(_read, path))
        self.reported.emit(f"Reading {path.name}…")

    def shutdown(self) -> None:
        """Drop an import that is under way."""
        self._task.drop()

    def _apply(self, answer: tuple[Player, list[str]]) -> None:
        (model, notices), subject, game = answer, self._subject, self._document.game
        try:
            if subject_at(game, subject.place) != subject:
                raise GameError(
                    f"'{subject.title}' was renamed or deleted while the file was being read: import it again"
                )
            self._document.apply(with_model(game, subject.place, model), "import", subject.place)
        except GameError as error:
            self._fail(error)
            return
        sizes = f"variables: {len(model.variables):,}, constraints: {len(model.constraints):,}"
        summary = f"{subject.title} now has the imported model ({sizes}). Undo brings back what it had."
        self.reported.emit(" ".join([summary, *notices]))

    def _fail(self, error: BaseException) -> None:
        self.reported.emit("Nothing was imported.")
        dialogs.show_error(self._page, "Could not import", error_text(error))

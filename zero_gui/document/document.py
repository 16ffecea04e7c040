"""The open game and the history of its edits."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Generic, Literal, NamedTuple, TypeVar, cast

from PySide6.QtCore import QObject, Signal

from zero_engine import AnyGame, IntegerGame, Place

SaveFormat = Literal["zero", "standard"]
G = TypeVar("G", bound=AnyGame)


def same_problem(first: AnyGame, second: AnyGame) -> bool:
    """Whether two games are equal apart from their scenarios, which play no part in a solve."""
    return {**first.__dict__, "scenarios": ()} == {**second.__dict__, "scenarios": ()}


class _Step(NamedTuple):
    before: Any
    after: Any
    label: str
    place: Place | None
    gesture: object


class Document(QObject, Generic[G]):
    """Games are immutable and share their unchanged parts, so an undo step is just the games before and after.

    `changed` follows any edit, undo or redo, and `replaced` the opening of another game. `state_changed` follows
    both, and also a save. `revisited` gives the place of an edit that was just undone or redone, and
    `gesture_revisited` gives it too if that edit was a gesture.
    """

    changed = Signal()
    replaced = Signal()
    state_changed = Signal()
    revisited = Signal(object)
    gesture_revisited = Signal(object)

    def __init__(self, game: G | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._game: G = cast(G, IntegerGame()) if game is None else game
        self._saved: G | None = self._game
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        self.path: Path | None = None
        self.format: SaveFormat = "zero"

    @property
    def game(self) -> G:
        """The game as it stands."""
        return self._game

    @property
    def opened(self) -> G:
        """The game before all the edits that can be undone."""
        return self._done[0].before if self._done else self._game

    @property
    def title(self) -> str:
        """What to call the game: its file's name without the ending, else its own name."""
        return self.path.stem if self.path else " ".join(self._game.name.split()) or "Untitled"

    @property
    def modified(self) -> bool:
        """Whether closing would lose something."""
        return self._game is not self._saved

    @property
    def undo_label(self) -> str | None:
        """The edit that `undo` would take back."""
        return self._done[-1].label if self._done else None

    @property
    def redo_label(self) -> str | None:
        """The edit that `redo` would make again."""
        return self._undone[-1].label if self._undone else None

    def apply(self, game: G, label: str, place: Place | None = None, *, gesture: object = None) -> None:
        """Make `game` the open game, as one undo step. An edit that changes nothing is no step.

        Edits in a row that have the same `gesture`, such as those of one drag, are one step together.
        """
        if game.__dict__ == self._game.__dict__:
            return
        before = self._game
        if gesture is not None and self._done and self._done[-1].gesture is gesture and before is not self._saved:
            before = self._done.pop().before
        if before is not self._game and game.__dict__ == before.__dict__:
            game = before  # the gesture came back to where it began
        else:
            self._done.append(_Step(before, game, label, place, gesture))
        self._undone.clear()
        self._show(game)

    def undo(self) -> None:
        """Take back the last edit, if there is one."""
        if self._done:
            step = self._done.pop()
            self._undone.append(step)
            self._revisit(step, step.before)

    def redo(self) -> None:
        """Make the last undone edit again, if there is one."""
        if self._undone:
            step = self._undone.pop()
            self._done.append(step)
            self._revisit(step, step.after)

    def replace(
        self, game: G, path: Path | None = None, format: SaveFormat = "zero", *, modified: bool = False
    ) -> None:
        """Open another game, with no history."""
        self._game, self.path, self.format = game, path, format
        self._saved = None if modified else game
        self._done.clear()
        self._undone.clear()
        self.replaced.emit()
        self.state_changed.emit()

    def mark_saved(self, path: Path, format: SaveFormat) -> None:
        """Note that the game as it stands is now in this file."""
        self._saved, self.path, self.format = self._game, path, format
        self.state_changed.emit()

    def mark_unsaved(self) -> None:
        """Note that no file holds this game any more."""
        self._saved = None
        self.state_changed.emit()

    def _show(self, game: G) -> None:
        self._game = game
        self.changed.emit()
        self.state_changed.emit()

    def _revisit(self, step: _Step, game: G) -> None:
        self._show(game)
        if step.place is not None:
            self.revisited.emit(step.place)
        if step.gesture is not None:
            self.gesture_revisited.emit(step.place)

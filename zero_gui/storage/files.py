"""Opening and saving the document, with the questions that keep work from being lost."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

import zero_engine
from zero_engine import GAME_SUFFIXES, AnyGame, ResultFileError, ZeroError
from zero_engine.spreadsheets import SHEET_SUFFIXES, DecimalGuess, DecimalMarkError
from zero_gui import settings
from zero_gui.document.document import Document, SaveFormat
from zero_gui.solving.threads import WORKERS
from zero_gui.storage.autosave import Autosave
from zero_gui.storage.disk import DiskState
from zero_gui.storage.recovery import Origin, RecoverySlot
from zero_gui.storage.stakes import Stakes
from zero_gui.widgets import Banner, dialogs, first_lines

_SAVE_FILTERS: dict[SaveFormat, str] = {
    "zero": "Zero game, one file (*.json)",
    "standard": "Standard instance (*.json)",
}
_DECIMAL_MARKS = {"Decimal point": ".", "Decimal comma": ","}
_WATCH_MS = 1500


def has_ending(path: Path, endings: Iterable[str]) -> bool:
    """Whether a file's name ends in one of these, which may be double, as ``.mps.gz`` is."""
    return path.name.lower().endswith(tuple(endings))


def file_filter(title: str, endings: Iterable[str]) -> str:
    """An entry for the list of kinds in a file dialog."""
    return f"{title} ({' '.join(f'*{ending}' for ending in endings)})"


_ENDINGS = [ending for endings in GAME_SUFFIXES.values() for ending in endings]
_IMPORTED_ENDINGS = [ending for ending in _ENDINGS if ending != ".json"]
_OPEN_FILTERS = [
    file_filter("Games and results", _ENDINGS),
    *(file_filter(kind, endings) for kind, endings in GAME_SUFFIXES.items()),
    "All files (*)",
]


@contextmanager
def busy() -> Iterator[None]:
    """Show the waiting cursor."""
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def _save_format(opened: zero_engine.Opened) -> SaveFormat:
    return "standard" if opened.format == "standard" else "zero"


class GameFiles(QObject):
    """Every method that would drop the open game first asks about unsaved work, and returns False if it gave up.

    `finish_editing` stores what is still being typed. `stakes` tells what else would go with the game, given whether
    the window is closing. `result_found` gives a file that holds a result, not a game. `data_found` gives a
    spreadsheet that is no game by itself, with the reason.
    """

    recent_changed = Signal()
    result_found = Signal(object)
    data_found = Signal(object, str)

    def __init__(
        self,
        document: Document,
        banner: Banner,
        finish_editing: Callable[[], bool],
        stakes: Callable[[bool], Stakes],
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self._document = document
        self._banner = banner
        self._finish_editing = finish_editing
        self._stakes = stakes
        self._window = window
        self._disk = DiskState()
        self._announced: dict[str, str] = {}
        self.autosave = Autosave(document, self._origin, self)
        self.autosave.failed.connect(self._warn_of_autosave)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self.check_disk)
        self._watch.start()

    def may_close(self, closing: bool = False) -> bool:
        """Whether the open game may go, with its solve and its results: each is saved, or the user does not want it."""
        valid = self._finish_editing()
        while True:
            stakes = self._stakes(closing)
            sentences = list(stakes.sentences)
            savers: dict[str, Callable[[], bool]] = {}
            if self._document.modified or not valid:
                sentences.insert(0, f"Save the changes to “{self._document.title}”?")
                savers["Save"] = self.save
            elif sentences:
                sentences.insert(0, f"Discard the work on “{self._document.title}”?")
            else:
                return True
            if stakes.savers and self._document.path is None:
                sentences.append("If you save the game, its runs come back whenever you open it.")
                savers = savers or {"Save game…": self.save}
            savers |= stakes.savers
            title = "Unsaved changes" if "Save" in savers else "Unsaved results"
            answer = dialogs.ask(self._window, title, "\n\n".join(sentences), [*savers, "Discard", dialogs.CANCEL])
            if answer not in savers:
                return answer == "Discard"
            if not savers[answer]():
                return False

    def start(self, game: AnyGame) -> bool:
        """Open a game that has no file."""
        if not self.may_close():
            return False
        self._replace(game, DiskState())
        return True

    def ask_to_open(self) -> None:
        """Let the user pick a file, and open it."""
        if (path := dialogs.open_file(self._window, "Open", _OPEN_FILTERS)) is not None:
            self.open(path)

    def open(self, path: Path, *, as_copy: bool = False, decimal: str = "") -> bool:
        """Open a game or a result. A copy, as of an example, is never saved back to `path`."""
        path = path.absolute()
        self._finish_editing()
        asked = self._document.modified
        opened = self._read(path, decimal)
        if opened is None or not self.may_close():
            return False
        if asked and path == self._document.path:  # the answer may have been to save to this very file
            opened = self._read(path) or opened
        self._show(opened, path, as_copy)
        return True

    def _read(self, path: Path, decimal: str = "") -> zero_engine.Opened | None:
        try:
            with busy(), WORKERS.collection_paused():
                return zero_engine.read(path, decimal=decimal)
        except DecimalMarkError as error:
            answer = dialogs.ask(self._window, "Decimal mark", str(error), [*_DECIMAL_MARKS, dialogs.CANCEL])
            return self._read(path, _DECIMAL_MARKS[answer]) if answer in _DECIMAL_MARKS else None
        except ResultFileError:
            self.result_found.emit(path)
            return None
        except ZeroError as error:
            if not path.exists():
                self.set_recent([each for each in settings.recent_files() if each != path])
            if path.exists() and has_ending(path, SHEET_SUFFIXES):
                self.data_found.emit(path, str(error))
            else:
                dialogs.show_error(self._window, "Could not open", str(error))
            return None

    def _show(self, opened: zero_engine.Opened, path: Path, as_copy: bool = False) -> None:
        if as_copy or opened.imported:
            self._replace(opened.game if opened.game.name else opened.game.replace(name=path.stem), DiskState())
        else:
            self._replace(opened.game, DiskState.of(opened.files), path, _save_format(opened))
        if not as_copy:
            self.set_recent([path, *settings.recent_files()])
        if any(isinstance(notice, DecimalGuess) for notice in opened.notices):
            again = {words: partial(self.open, path, decimal=mark) for words, mark in _DECIMAL_MARKS.items()}
            self._banner.present(first_lines(opened.notices), "warning", again)
        else:
            self._tell(opened.notices)

    def _tell(self, notices: Sequence[str], tone: str = "info") -> None:
        if notices:
            self._banner.present(first_lines(notices), tone)

    def _replace(
        self,
        game: AnyGame,
        disk: DiskState,
        path: Path | None = None,
        format: SaveFormat = "zero",
        modified: bool = False,
    ) -> None:
        self._disk, self._announced = disk, {}
        self._banner.hide()
        with WORKERS.collection_paused():  # the first game also builds the pages
            self._document.replace(game, path, format, modified=modified)

    def recover(self, slot: RecoverySlot) -> bool:
        """Take up the work in an abandoned copy, which is deleted once this window has a copy of its own."""
        try:
            game = zero_engine.load(slot.file)
        except ZeroError as error:
            dialogs.show_error(self._window, "Could not recover", str(error))
            return False
        if not self.may_close():
            return False
        origin = slot.origin()
        path = None if origin.path is None else Path(origin.path)
        self._replace(game, DiskState(origin.digests), path, origin.format, modified=True)
        if self.autosave.copy_now():
            slot.clear()
        return True

    def save(self) -> bool:
        """Save to the game's file, or ask for one."""
        path = self._document.path
        if path is None:
            return self.save_as()
        if not self._ready():
            return False
        if any(self._disk.changes().values()):
            text = f"“{path.name}” has been changed by another program. Saving would replace those changes."
            answer = dialogs.ask(self._window, "Changed on disk", text, ["Save as…", "Overwrite", dialogs.CANCEL])
            if answer != "Overwrite":
                return answer != dialogs.CANCEL and self.save_as()
        return self._write(path, self._document.format)

    def save_as(self) -> bool:
        """Ask for a file and a format, and save."""
        if not self._ready():
            return False
        formats = sorted(_SAVE_FILTERS, key=lambda format: format != self._document.format)
        if self._document.game.kind in ("nasp", "formulas"):
            formats = ["zero"]
        name = self._document.path or f"{self._document.title}.json"
        chosen = dialogs.save_file(self._window, "Save as", name, [_SAVE_FILTERS[format] for format in formats])
        if chosen is None:
            return False
        if has_ending(chosen[0], _IMPORTED_ENDINGS):
            text = f"Zero reads files like “{chosen[0].name}”, but does not write them. Use a name that ends in .json."
            dialogs.show_error(self._window, "Not saved", text)
            return False
        return self._write(chosen[0], formats[chosen[1]])

    def _ready(self) -> bool:
        """Whether nothing on screen would be left out of the file."""
        if self._finish_editing():
            return True
        dialogs.show_error(self._window, "Not saved", "The entry in red is not valid. Correct it, or press Esc there.")
        return False

    def _write(self, path: Path, format: SaveFormat) -> bool:
        notices: list[str] = []
        try:
            with busy():
                written = zero_engine.save(self._document.game, path, format, notice=notices.append)
        except ZeroError as error:
            self.autosave.copy_now()
            text = f"{error}\n\nThe game is still open, and no file was changed."
            dialogs.show_error(self._window, "Could not save", text)
            return False
        self._disk, self._announced = DiskState.of(written), {}
        self._banner.hide()
        self._tell(notices, "warning")
        self._document.mark_saved(path.absolute(), format)
        self.set_recent([path.absolute(), *settings.recent_files()])
        return True

    def set_recent(self, paths: list[Path]) -> None:
        """Replace the list of recent files."""
        settings.set_recent_files(paths)
        self.recent_changed.emit()

    def check_disk(self) -> None:
        """Say so, once for each change, if the game's files are no longer as they were."""
        changes = self._disk.changes()
        if changes == self._announced:
            return
        self._announced = changes
        if not changes:
            self._banner.hide()
            return
        was_edited = self._document.modified
        self._document.mark_unsaved()
        name, digest = next(iter(changes.items()))
        if digest:
            text = f"“{Path(name).name}” has been changed by another program."
            text += " Reload replaces your unsaved edits, and Undo brings them back." * was_edited
            self._banner.present(text, "warning", {"Reload": self._reload, "Keep this version": self._banner.hide})
        else:
            self._banner.present(f"“{Path(name).name}” has been moved or deleted.", "warning", {"Save": self.save})

    def _reload(self) -> None:
        """Take the file's game as one more edit, so that Undo brings back the version that was open."""
        path = self._document.path
        if path is not None and (opened := self._read(path)) is not None:
            if opened.game.kind != self._document.game.kind or opened.imported:
                self.open(path)
                return
            self._disk, self._announced = DiskState.of(opened.files), {}
            self._document.apply(opened.game, "reload")
            self._document.mark_saved(path, _save_format(opened))

    def shutdown(self) -> None:
        """For a window that closes in order."""
        self._watch.stop()
        self.autosave.shutdown()

    def _origin(self) -> Origin:
        document = self._document
        return Origin(
            document.title, str(document.path) if document.path else None, document.format, self._disk.digests
        )

    def _warn_of_autosave(self, cause: str) -> None:
        self._banner.present(f"Autosave is not working, so save often. {cause}", "warning")

"""What all studies share: rows that arrive from a background task, with Stop and Export."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from zero_engine import FileError, Options, Result, spreadsheets
from zero_gui import theme
from zero_gui.results.files import write_csv
from zero_gui.results.tables import TableView
from zero_gui.results.views.base import row_of
from zero_gui.solving import Run, SolveController, Task, TaskToken, error_text
from zero_gui.widgets import Banner, ElidedLabel, dialogs, named

Item = TypeVar("Item")

_STATUS_WORDS = {"no_equilibrium": "none exists", "cancelled": "stopped"}


def status_words(result: Result | None) -> str:
    """A result's status for a narrow column."""
    return "error" if result is None else _STATUS_WORDS.get(result.status, result.status.replace("_", " "))


def _stream(produce: Callable[[TaskToken], Iterable[Any]], token: TaskToken) -> bool:
    for item in produce(token):
        token.report(item)
    return token.stopped


class Study(QWidget, Generic[Item]):
    """A subclass lays out the parts, calls `begin`, and says how its items are shown, opened and exported.

    `settled` follows the end of a study, also an early one.
    """

    settled = Signal()

    HINT = "Double-click a row to open its result."

    def __init__(self, controller: SolveController, verb: str, noun: str) -> None:
        super().__init__()
        self.controller = controller
        self.items: list[Item] = []
        self.options = Options()
        self.saved = False
        self._noun = noun
        self._total = 0
        self._task: Task | None = None
        self._runs: dict[int, Run] = {}
        self.start_button, self.stop_button = QPushButton(verb), QPushButton("Stop")
        self.export_button = QPushButton("Export…")
        self.start_button.setProperty("primary", True)
        for button, icon in ((self.start_button, "solve"), (self.stop_button, "stop"), (self.export_button, "export")):
            theme.set_icon(button, icon)
        self.progress = named(QProgressBar(textVisible=False), "Progress")
        self.progress.setFixedSize(160, 6)
        self.status = ElidedLabel(role="muted")
        self.notice = Banner()
        self.table = TableView(noun.capitalize())
        self.table.allow_sorting()
        self.table.activated.connect(self._open_row)
        self.start_button.clicked.connect(self.start)
        self.stop_button.clicked.connect(self.stop)
        self.export_button.clicked.connect(self._export)

    @property
    def running(self) -> bool:
        """Whether items are still arriving."""
        return self._task is not None

    @property
    def unsaved(self) -> bool:
        """Whether there are rows that no file holds."""
        return bool(self.items) and not self.saved

    def start(self) -> None:
        """Read the form and call `begin`."""
        raise NotImplementedError

    def show_items(self) -> None:
        """Bring the views up to date with `items`."""
        raise NotImplementedError

    def run_of(self, item: Item) -> Run | str:
        """An item's result as a run, or the reason why it has none."""
        raise NotImplementedError

    def csv(self) -> tuple[str, str]:
        """A name for the exported file, and its text."""
        raise NotImplementedError

    def rows(self) -> Sequence[Sequence[object]]:
        """The exported table for a workbook, headings first. Without one, only CSV is offered."""
        return ()

    def item_at(self, index: QModelIndex) -> int | None:
        """The item that a cell of the table belongs to."""
        return self.table.source.order[index.row()]

    def status_row(self) -> QHBoxLayout:
        """The progress, with the button that exports."""
        return row_of(self.progress, (self.status, 1), self.export_button)

    def begin(self, produce: Callable[[TaskToken], Iterable[Item]], total: int) -> None:
        """Drop the last study's items, and gather `total` new ones in the background; 0 if that is not known."""
        self.clear()
        self._total, self.options = total, self.controller.options
        self._task = Task(partial(_stream, produce), self)
        self._task.reported.connect(self._receive)
        self._task.succeeded.connect(self._end)
        self._task.failed.connect(self._fail)
        self._receive([])
        self._task.start()

    def show_finished(self, items: list[Item]) -> None:
        """Show the items of a study that ended earlier."""
        self.clear()
        self.items = items
        self._settle(f"{len(items):,} {self._noun} from last time.")

    def stop(self) -> None:
        """End early, and keep what has arrived."""
        if self._task is not None:
            self._task.stop()
            self.stop_button.setEnabled(False)

    def clear(self) -> None:
        """Abandon any running study, and forget its items."""
        if self._task is not None:
            self._task.cancel()
        self.items, self._runs, self.saved = [], {}, False
        self.notice.hide()
        self._settle("")

    def shutdown(self) -> None:
        """End the background work."""
        if self._task is not None:
            self._task.shutdown()

    def open_item(self, index: int) -> None:
        """Show an item's result on the results page."""
        run = self._runs.get(index) or self.run_of(self.items[index])
        if isinstance(run, str):
            self.notice.present(run, "bad")
        else:
            self._runs[index] = run
            self.controller.run_added.emit(run)

    def _open_row(self, index: QModelIndex) -> None:
        if (item := self.item_at(index)) is not None:
            self.open_item(item)

    def _count(self) -> str:
        total = f" of {self._total:,}" if self._total else ""
        return f"{len(self.items):,}{total} {self._noun}"

    def _receive(self, items: list[Item]) -> None:
        self.items += items
        self.progress.setRange(0, self._total)
        self.progress.setValue(len(self.items))
        self._show(f"{self._count()} done")

    def _end(self, stopped: bool) -> None:
        early = stopped and not 0 < self._total == len(self.items)
        self._settle(f"Stopped after {self._count()}." if early else f"{self._count()} done.")
        self.settled.emit()

    def _fail(self, error: BaseException) -> None:
        self._settle(f"Ended after {self._count()}.")
        self.notice.present(error_text(error), "bad")

    def _settle(self, status: str) -> None:
        if self._task is not None:
            self._task.deleteLater()
        self._task = None
        self._show(status)

    def _show(self, status: str) -> None:
        self.status.setText(f"{status} {self.HINT}" if self.items and not self.running else status)
        self.progress.setVisible(self.running)
        live, idle = (self.stop_button, self.start_button) if self.running else (self.start_button, self.stop_button)
        live.setEnabled(True)
        if idle.hasFocus():
            live.setFocus()
        idle.setEnabled(False)
        self.export_button.setEnabled(bool(self.items))
        self.show_items()

    def _export(self) -> None:
        name, text = self.csv()
        rows = self.rows()
        filters = ["CSV (*.csv)", "Excel workbook (*.xlsx)"] if rows else ["CSV (*.csv)"]
        if (chosen := dialogs.save_file(self, "Export", name, filters)) is None:
            return
        is_workbook = {".xlsx": True, ".csv": False}.get(chosen[0].suffix.lower(), chosen[1] == 1)
        try:
            if rows and is_workbook:
                spreadsheets.write_workbook(chosen[0], {self._noun.capitalize(): rows})
            else:
                write_csv(chosen[0], text)
        except FileError as error:
            dialogs.show_error(self, "The file was not written", str(error))
        else:
            self.saved = not self.running
            self.notice.present(f"Saved {chosen[0]}")

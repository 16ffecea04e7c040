"""Keeping the runs and studies of the open game, and fetching them again, in the background."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from zero_engine import FileError, ZeroError
from zero_gui.document import Document
from zero_gui.settings import state_folder
from zero_gui.solving import LatestTask, Task, TaskToken, error_text
from zero_gui.storage.records import NewerRecordError, Record, Shelf

_DELAY_MS = 1000
"""Each change starts the wait anew, so that nothing is written during a slider's drag."""


class _Chores:
    """Changes to the disk, made in order by whichever thread asks. It holds no Qt object."""

    def __init__(self) -> None:
        self.waiting: deque[Callable[[], None]] = deque()
        self.faults: deque[str] = deque()
        self._lock = threading.Lock()

    def work_off(self, _: object = None) -> None:
        with self._lock:
            while self.waiting:
                try:
                    self.waiting.popleft()()
                except ZeroError as error:
                    self.faults.append(str(error))


def _fetch(chores: _Chores, shelf: Shelf, keys: Sequence[str], token: TaskToken) -> None:
    chores.work_off()
    for key in filter(shelf.holds, keys):
        found: Record | Exception
        try:
            found = shelf.read(key, token)
        except Exception as error:  # whatever one record does, the others are still worth having
            found = error
        if token.stopped:
            return
        token.report((key, found))


class RunStore(QObject):
    """The shelf of the game's file, which is None while it has no file. Saving as another file takes the records along.

    `opened` follows the opening of a game, and `moved` its saving under a new name. `troubled` gives a warning,
    and `announced` other news for the user.
    """

    opened = Signal()
    moved = Signal()
    troubled = Signal(str)
    announced = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._path: Path | None = None
        self.shelf: Shelf | None = None
        self._changes: dict[str, Record | None] = {}
        self._under_way: dict[str, Record | None] = {}
        self._lost = 0
        self._chores = _Chores()
        self._task: Task | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._write_in_background)
        document.replaced.connect(self._open)
        document.state_changed.connect(self._follow_path)

    def keep(self, key: str, record: Record | None) -> None:
        """Store a record shortly, or with None delete it."""
        if self.shelf is not None:
            self._changes[key] = record
            self._timer.start()

    def holds(self, key: str) -> bool:
        """Whether this record is stored, or about to be."""
        coming = self._under_way | self._changes
        if key in coming:
            return coming[key] is not None
        return self.shelf is not None and self.shelf.holds(key)

    def reader(self, keys: Sequence[str]) -> Callable[[TaskToken], None]:
        """Work for a task, which reports each key that has a record, with that record or the error that it raised."""
        assert self.shelf is not None
        self._queue_changes()
        return partial(_fetch, self._chores, self.shelf, keys)

    def give_up(self, key: str, error: Exception) -> None:
        """Say that a record could not be brought back, and try it no more unless a newer release can read it."""
        if self.shelf is not None and not isinstance(error, NewerRecordError):
            self.shelf.set_aside(key)
        self._lost += 1
        what = "An earlier run or study" if self._lost == 1 else f"{self._lost} earlier runs or studies"
        cause = error_text(error) if isinstance(error, FileError) else "Its record is damaged."
        self.troubled.emit(f"{what} of this game could not be brought back. The game itself is not affected. {cause}")

    def flush(self) -> None:
        """Write all that is waiting before returning."""
        self._queue_changes()
        self._chores.work_off()
        self._tell()

    def shutdown(self) -> None:
        """For a window that closes."""
        self.flush()
        self._timer.stop()
        if self._task is not None:
            self._task.shutdown()

    def _use_path(self) -> None:
        self._queue_changes()
        self._under_way = {}
        self._path = self._document.path
        self.shelf = None if self._path is None else Shelf(state_folder() / "runs", self._path)

    def _open(self) -> None:
        self._use_path()
        self._lost = 0
        self.opened.emit()

    def _follow_path(self) -> None:
        if self._document.path == self._path:
            return
        old = self.shelf
        self._use_path()
        if self.shelf is not None and (old is None or old.folder != self.shelf.folder):
            self._chores.waiting.append(partial(self.shelf.copy_from, old))
            self._timer.start()
            self.moved.emit()

    def _queue_changes(self) -> None:
        if self.shelf is None or not self._changes:
            return
        for key, record in self._changes.items():
            chore = partial(self.shelf.remove, key) if record is None else partial(self.shelf.write, key, record)
            self._chores.waiting.append(chore)
        self._chores.waiting.append(self.shelf.make_room)
        self._under_way |= self._changes
        self._changes = {}

    def _write_in_background(self) -> None:
        if self._task is not None:
            self._timer.start()
            return
        self._queue_changes()
        self._task = Task(self._chores.work_off, self)
        self._task.failed.connect(lambda error: self._chores.faults.append(error_text(error)))
        self._task.finished.connect(self._end_task)
        self._task.start()

    def _end_task(self) -> None:
        if self._task is not None:
            self._task.deleteLater()
        self._task = None
        self._tell()

    def _tell(self) -> None:
        if not self._chores.waiting:
            self._under_way = {}
        if self._chores.faults:
            self.troubled.emit(f"A run or a study could not be kept for next time. {self._chores.faults.pop()}")
            self._chores.faults.clear()


class Fetcher(QObject):
    """Brings records back, and hands each to `take`. If that cannot make sense of one, the record is damaged."""

    ended = Signal()

    def __init__(self, store: RunStore, take: Callable[[str, Record], None], parent: QObject) -> None:
        super().__init__(parent)
        self._store = store
        self._take = take
        self._reading = LatestTask(self)
        self._reading.reported.connect(self._receive)
        self._reading.succeeded.connect(self.ended)

    @property
    def busy(self) -> bool:
        """Whether records are still being checked."""
        return self._reading.busy

    def fetch(self, keys: Sequence[str]) -> None:
        """Read these in order, in place of those that were asked for before."""
        self._reading.drop()
        if keys and self._store.shelf is not None:
            self._reading.request(self._store.reader(keys))

    def shutdown(self) -> None:
        """End the background work."""
        self._reading.shutdown()

    def _receive(self, found: list[tuple[str, Record | Exception]]) -> None:
        for key, record in found:
            if isinstance(record, Exception):
                self._store.give_up(key, record)
                continue
            try:
                self._take(key, record)
            except (LookupError, TypeError, ValueError, ZeroError) as error:
                self._store.give_up(key, error)

"""Background work of which only the latest request matters."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from zero_gui.solving.task import Task, TaskToken


class LatestTask(QObject):
    """Runs one `Task` at a time, and passes on its signals. A new request drops the one before."""

    reported = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: Task | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._start)

    @property
    def busy(self) -> bool:
        """Whether an answer is still to come."""
        return self._task is not None

    def request(self, work: Callable[[TaskToken], Any], pause_ms: int = 0) -> None:
        """Start the work after a pause, in which a further request may take its place at no cost."""
        self.drop()
        self._task = Task(work, self)
        self._task.reported.connect(self.reported)
        self._task.succeeded.connect(self._succeed)
        self._task.failed.connect(self._fail)
        self._pause.start(pause_ms)

    def drop(self) -> None:
        """Cancel what is waiting or under way."""
        self._pause.stop()
        if self._task is not None:
            self._task.cancel()
            self._task.deleteLater()
            self._task = None

    def shutdown(self) -> None:
        """Cancel, and wait a moment for the work, for a window that closes."""
        if self._task is not None:
            self._task.shutdown()
        self.drop()

    def _start(self) -> None:
        if self._task is not None:
            self._task.start()

    def _succeed(self, value: object) -> None:
        self.drop()
        self.succeeded.emit(value)

    def _fail(self, error: BaseException) -> None:
        self.drop()
        self.failed.emit(error)

"""The one way in which the window runs work in the background."""

from __future__ import annotations

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from zero_engine import StopToken, ZeroError
from zero_gui.solving.threads import WORKERS

_POLL_MS = 15
_REPORT_MS = 120
_SHUTDOWN_SECONDS = 0.6
_BUSY_SECONDS = (0.025, 0.25)
"""A window that has not polled for this long is busy. After longer it is blocked, and waiting would not help it."""

_log = logging.getLogger(__name__)


def error_text(error: BaseException) -> str:
    """What to tell the user about an error, expected or not."""
    if isinstance(error, ZeroError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory."
    return f"An internal error occurred ({type(error).__name__}: {error})."


class TaskToken(StopToken):
    """A stop token through which the work can also send partial results.

    Work that asks whether it is `stopped` gives way to a busy window, which would otherwise have to share the
    interpreter with it and take two or three times as long to paint.
    """

    def __init__(self) -> None:
        super().__init__()
        self._reports: deque[Any] = deque()
        self.polled = time.monotonic()

    @property
    def stopped(self) -> bool:
        """Whether `stop` was called."""
        while _BUSY_SECONDS[0] < time.monotonic() - self.polled < _BUSY_SECONDS[1] and not super().stopped:
            time.sleep(0.004)
        return super().stopped

    def report(self, item: Any) -> None:
        """Queue an item for `Task.reported`. Any thread may call this."""
        self._reports.append(item)

    def take_reports(self) -> list[Any]:
        """The items queued since the last call, in order."""
        return [self._reports.popleft() for _ in range(len(self._reports))]


class _Job:
    """The worker's side of a task. It holds no Qt object of its own and emits no signal."""

    def __init__(self, work: Callable[[TaskToken], Any]) -> None:
        self.work = work
        self.token = TaskToken()
        self.value: Any = None
        self.error: BaseException | None = None

    def __call__(self) -> None:
        try:
            self.value = self.work(self.token)
        except BaseException as error:  # a plug-in may even call sys.exit
            if not isinstance(error, ZeroError):
                _log.debug("A background task failed", exc_info=True)
            self.error = error


class Task(QObject):
    """Runs ``work(token)`` once, on another thread. The work must not touch Qt objects.

    All signals arrive on the window's thread: `reported` with batches of what the work passed to ``token.report``,
    then `succeeded` with its value or `failed` with its exception (see `error_text`), then `finished`.
    """

    reported = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)
    finished = Signal()

    def __init__(
        self, work: Callable[[TaskToken], Any], parent: QObject | None = None, *, poll_ms: int = _POLL_MS
    ) -> None:
        super().__init__(parent)
        self._job = _Job(work)
        self._done: threading.Event | None = None
        self._polls = 0
        self._polls_per_report = _REPORT_MS // poll_ms
        self._timer = QTimer(self, interval=poll_ms, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._poll)
        self._cancelled = False

    @property
    def running(self) -> bool:
        """Whether the task has started and its last signal is still to come."""
        return self._timer.isActive()

    def start(self) -> None:
        """Begin the work, unless it was cancelled."""
        if self._cancelled:
            return
        if self._done is not None:
            raise RuntimeError("a task runs only once")
        self._done = WORKERS.start(self._job)
        self._timer.start()

    def stop(self) -> None:
        """Ask the work to end early. What it returns is still delivered."""
        self._job.token.stop()

    def cancel(self) -> None:
        """Ask the work to end, and drop every signal that is still to come."""
        self.stop()
        self._cancelled = True
        self._timer.stop()

    def shutdown(self) -> None:
        """Cancel, and wait a moment for the work. Work that ignores its token is left behind, not waited for."""
        self.cancel()
        if self._done is not None:
            self._done.wait(_SHUTDOWN_SECONDS)
            WORKERS.reap()

    def _poll(self) -> None:
        done = self._done is not None and self._done.is_set()
        self._polls += 1
        self._job.token.polled = time.monotonic()
        if done:
            self._timer.stop()
            WORKERS.reap()
        if (done or self._polls % self._polls_per_report == 0) and (reports := self._job.token.take_reports()):
            self.reported.emit(reports)
        if done and not self._cancelled:
            if self._job.error is None:
                self.succeeded.emit(self._job.value)
            else:
                self.failed.emit(self._job.error)
            self.finished.emit()

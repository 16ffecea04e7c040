"""Worker threads that are safe to run beside Qt."""

from __future__ import annotations

import gc
import queue
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QCoreApplication, QTimer

_WATCH_MS = 100
_TIDY_MS = 300_000
# Painting gives up the interpreter lock hundreds of times a frame, and each time waits this long to get it back.
_SWITCH_SECONDS = 1e-4
_SLOW_COLLECTION_SECONDS = 0.008


class _Thread(threading.Thread):
    """Does one piece of work after another, and joins the idle threads in between.

    SCIP has room for only 64 threads in the life of a process, so the window does not start one for each task.
    """

    def __init__(self, idle: list[_Thread]) -> None:
        super().__init__(name="zero-worker", daemon=True)
        self.jobs: queue.SimpleQueue[tuple[Callable[[], None], threading.Event]] = queue.SimpleQueue()
        self._idle = idle
        self.start()

    def run(self) -> None:
        while True:
            work, done = self.jobs.get()
            work()
            del work  # the window's thread must be the one that drops the last reference
            self._idle.append(self)
            done.set()


class _Workers:
    """Keeps garbage collection on the window's thread for as long as any worker is busy.

    Python collects cycles on whichever thread happens to allocate, and a Qt object that is destroyed on a worker
    crashes the process. For the same reason each worker's function is held here until it has returned.
    """

    def __init__(self) -> None:
        self._busy: dict[threading.Event, object] = {}
        self._idle: list[_Thread] = []
        self._timer: QTimer | None = None
        self._tidy: QTimer | None = None
        self._switch_interval = sys.getswitchinterval()
        self._was_collecting = True

    def start(self, work: Callable[[], None]) -> threading.Event:
        """Begin work that raises nothing, on an idle thread if there is one. The event is set when it is done."""
        thread = self._idle.pop() if self._idle else _Thread(self._idle)
        done = self._hold(work)
        thread.jobs.put((work, done))
        return done

    @contextmanager
    def collection_paused(self) -> Iterator[None]:
        """Count the window's own thread as a worker, for a step that makes many objects and little garbage."""
        done = self._hold(None)
        try:
            yield
        finally:
            done.set()
            self.reap()

    def reap(self) -> None:
        """Let go of the work that is done."""
        if not self._busy:
            return
        self._busy = {done: work for done, work in self._busy.items() if not done.is_set()}
        if not self._busy:
            self._hand_back()

    def _hold(self, work: object) -> threading.Event:
        if not self._busy:
            self._take_over()
        done = threading.Event()
        self._busy[done] = work
        return done

    def _take_over(self) -> None:
        self._was_collecting = gc.isenabled()
        self._switch_interval = sys.getswitchinterval()
        gc.disable()
        gc.freeze()  # a full collection then visits only what the workers made, which is quick
        sys.setswitchinterval(_SWITCH_SECONDS)
        if self._timer is None:
            self._timer = QTimer(QCoreApplication.instance(), interval=_WATCH_MS)
            self._timer.timeout.connect(self._watch)
            self._tidy = QTimer(QCoreApplication.instance(), interval=_TIDY_MS, singleShot=True)
            self._tidy.timeout.connect(self._collect_when_idle)
        self._timer.start()

    def _hand_back(self) -> None:
        if self._timer is not None:
            self._timer.stop()
        sys.setswitchinterval(self._switch_interval)
        gc.freeze()  # resets the counts, or a full collection would stall the window just as the answer is drawn
        gc.unfreeze()
        if self._was_collecting:
            gc.enable()
        if self._tidy is not None and not self._tidy.isActive():
            self._tidy.start()

    def _collect_when_idle(self) -> None:
        """Frequent tasks keep resetting the counts, so Python itself might never make a full collection."""
        if not self._busy and self._was_collecting:
            gc.collect()

    def _watch(self) -> None:
        if gc.get_count()[0] > gc.get_threshold()[0]:
            began = time.monotonic()
            gc.collect()
            if time.monotonic() - began > _SLOW_COLLECTION_SECONDS:
                gc.freeze()  # a search's growing tables would make each further collection slower
        self.reap()


WORKERS = _Workers()

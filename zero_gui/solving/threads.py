"""Worker threads that are safe to run beside Qt."""

from __future__ import annotations

import gc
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


class _Workers:
    """Keeps garbage collection on the window's thread for as long as any worker lives.

    Python collects cycles on whichever thread happens to allocate, and a Qt object that is destroyed on a worker
    crashes the process. For the same reason each worker's function is held here until its thread has ended.
    """

    def __init__(self) -> None:
        self._alive: dict[threading.Thread, object] = {}
        self._timer: QTimer | None = None
        self._tidy: QTimer | None = None
        self._switch_interval = sys.getswitchinterval()
        self._was_collecting = True

    def start(self, work: Callable[[], None]) -> threading.Thread:
        thread = threading.Thread(target=work, name="zero-worker", daemon=True)
        if not self._alive:
            self._take_over()
        self._alive[thread] = work
        thread.start()
        return thread

    @contextmanager
    def collection_paused(self) -> Iterator[None]:
        """Count the window's own thread as a worker, for a step that makes many objects and little garbage."""
        thread = threading.current_thread()
        if thread in self._alive:
            yield
            return
        if not self._alive:
            self._take_over()
        self._alive[thread] = None
        try:
            yield
        finally:
            del self._alive[thread]
            if not self._alive:
                self._hand_back()

    def reap(self) -> None:
        if not self._alive:
            return
        self._alive = {thread: work for thread, work in self._alive.items() if thread.is_alive()}
        if not self._alive:
            self._hand_back()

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
        if not self._alive and self._was_collecting:
            gc.collect()

    def _watch(self) -> None:
        if gc.get_count()[0] > gc.get_threshold()[0]:
            began = time.monotonic()
            gc.collect()
            if time.monotonic() - began > _SLOW_COLLECTION_SECONDS:
                gc.freeze()  # a search's growing tables would make each further collection slower
        self.reap()


WORKERS = _Workers()

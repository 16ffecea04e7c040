"""The engine's threads, which are few and live as long as the process.

CppAD, with which SCIP differentiates, gives a number to each thread that uses it and never takes one back. The 65th
thread crashes the process. So nonlinear models are solved only on these threads and on the main one, whoever asks.
"""

from __future__ import annotations

import contextvars
import os
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from typing import Any, TypeVar

from zero_engine.runs.clock import Clock

T = TypeVar("T")
Job = tuple[Callable[[], Any], Future[Any]]

MOST_THREADS = 30
"""Under half of CppAD's 64, since a forked process inherits the count but not the threads."""
_RETRY_SECONDS = 0.005


class _SolverThread(threading.Thread):
    """Does one job after another, and joins the idle threads in between."""

    def __init__(self) -> None:
        super().__init__(name="zero-solver", daemon=True)
        self.jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()

    def run(self) -> None:
        while True:
            self._do(*self.jobs.get())

    def _do(self, work: Callable[[], Any], future: Future[Any]) -> None:
        try:
            settle = partial(future.set_result, work())
        except BaseException as error:
            settle = partial(future.set_exception, error)
        _idle.append(self)  # first, so that the caller's next job finds this thread free
        settle()


_idle: list[_SolverThread] = []
"""A stack with the threads that are not yet started at the bottom, so that one starts only if the others are busy."""


def _renew_threads() -> None:
    _idle[:] = [_SolverThread() for _ in range(MOST_THREADS)]


_renew_threads()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_threads)


def try_in_background(work: Callable[[], T]) -> Future[T] | None:
    """Start the work on one of the engine's threads, or return None if all are busy."""
    try:
        thread = _idle.pop()
    except IndexError:
        return None
    if not thread.is_alive():
        thread.start()
    future: Future[T] = Future()
    thread.jobs.put((partial(contextvars.copy_context().run, work), future))
    return future


def on_lasting_thread(work: Callable[[], T], clock: Clock) -> T:
    """Do the work here if this is the main thread or one of the engine's, and else wait for one of the latter."""
    here = threading.current_thread()
    if here is threading.main_thread() or isinstance(here, _SolverThread):
        return work()
    while (future := try_in_background(work)) is None:
        clock.check()
        time.sleep(_RETRY_SECONDS)
    return future.result()


def map_in_threads(work: Callable[[int], T], items: Sequence[int], threads: int) -> list[T]:
    """``work(item)`` for each item, on up to this many threads. Of several errors, the first item's is raised.

    The calling thread is one of them, so the work gets done even when no other is free.
    """
    futures: list[Future[T]] = [Future() for _ in items]
    waiting = deque(zip(items, futures, strict=True))

    def work_off() -> None:
        while True:
            try:
                item, future = waiting.popleft()
            except IndexError:
                return
            try:
                future.set_result(work(item))
            except BaseException as error:
                waiting.clear()
                future.set_exception(error)

    helpers = [try_in_background(work_off) for _ in range(threads - 1)]
    work_off()
    wait([helper for helper in helpers if helper is not None])
    return [future.result() for future in futures]


class SharedSetting:
    """A setting of the whole process, which is in force while any of the `users`, by thread, is inside a block."""

    def __init__(self, setting: Callable[[], AbstractContextManager[object]]) -> None:
        self.users: list[int] = []
        self._setting = setting
        self._in_force = ExitStack()
        self._lock = threading.Lock()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self.users:
                self._in_force.enter_context(self._setting())
            self.users.append(threading.get_ident())
        try:
            yield
        finally:
            with self._lock:
                self.users.remove(threading.get_ident())
                if not self.users:
                    self._in_force.close()

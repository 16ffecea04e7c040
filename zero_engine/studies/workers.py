"""Solving in other processes, so that a crash or a stop costs one game and nothing else.

A worker is a fresh interpreter that talks over its standard streams. Unlike with `multiprocessing`, it never imports
the caller's main module, which may be the window or a script without a guard. It ends when its input closes, so it
cannot outlive its parent, however the parent ends.
"""

from __future__ import annotations

import contextlib
import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from typing import Any, BinaryIO

from zero_engine.errors import ZeroError
from zero_engine.games import AnyGame
from zero_engine.runs.options import Options
from zero_engine.solving.registry import built_in
from zero_engine.studies.jobs import Answer, attempt, in_words

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_NOT_INSTALLED = 86
# Nothing may be printed on the stream that carries the answers, not even by an import or by a solver's C code. Nor may
# anything else touch the stream of jobs: on Windows, a library that looks at it as it loads waits for the pending read.
_START = (
    "import os; answers = os.fdopen(os.dup(1), 'wb'); os.dup2(2, 1)\n"
    "requests = os.fdopen(os.dup(0), 'rb'); os.dup2(os.open(os.devnull, os.O_RDONLY), 0)\n"
    "try: from zero_engine.studies.workers import load_solvers, serve; load_solvers()\n"
    f"except ImportError: os._exit({_NOT_INSTALLED})\n"
    "serve(requests, answers)"
)


def load_solvers() -> None:
    """Import the algorithms with their compiled libraries, which must happen before a thread waits for jobs."""
    importlib.import_module("zero_engine.solving.running")
    for algorithm in built_in().values():
        with contextlib.suppress(ImportError):  # a game that needs this algorithm will report the cause
            algorithm.runner()


def serve(requests: BinaryIO, answers: BinaryIO) -> None:
    """The worker's side: answer each job that comes in."""
    jobs: queue.SimpleQueue[tuple[AnyGame, Options]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            pickle.dump(attempt(*jobs.get()), answers)
            answers.flush()
    except OSError:
        os._exit(0)


def _spawn() -> subprocess.Popen[bytes]:
    # In a group of its own, a worker does not get the terminal's Ctrl+C: its parent ends it.
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        **apart,
    )


class Worker:
    """A solver process that starts with the first job and again after a crash. Any thread may close it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: Any = None
        self._closed = False

    def solve(self, game: AnyGame, options: Options) -> Answer:
        """Wait for the answer to one game."""
        try:
            with self._lock:
                if self._closed:
                    return Answer(None, "the worker was stopped")
                if self._process is not None and self._process.poll() is not None:
                    _end(self._process)
                    self._process = None
                self._process = self._process or _spawn()
                process: Any = self._process
        except OSError as error:
            return Answer(None, f"a worker could not be started: {error.strerror or error}")
        try:
            pickle.dump((game, options), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.5)
            return Answer(None, _obituary(_end(process)))
        except Exception as error:
            _end(process)
            return Answer(None, in_words(error))

    def close(self) -> None:
        """End the process now, and start no other."""
        with self._lock:
            self._closed = True
            if self._process is not None:
                _end(self._process)


def _end(process: Any) -> int:
    process.kill()
    status = process.wait()
    for stream in (process.stdin, process.stdout):
        with contextlib.suppress(OSError):
            stream.close()
    return status


def _obituary(status: int) -> str:
    if status == _NOT_INSTALLED:
        return f"a worker could not start: {sys.executable} cannot import Zero"
    if status >= 0:
        return f"the worker crashed on this game, with the exit status {status}"
    if status == -signal.SIGKILL:
        return "the worker was killed while solving this game, perhaps for lack of memory"
    return f"the worker crashed on this game: {signal.strsignal(-status) or f'signal {-status}'}"


class LocalRunner:
    """Runs jobs in worker processes on this machine, with a thread here to attend each."""

    def __init__(self, count: int) -> None:
        self.finished: queue.SimpleQueue[tuple[int, Answer] | ZeroError] = queue.SimpleQueue()
        self.room = 2 * count  # the next job is read while the last one runs
        self._jobs: queue.SimpleQueue[tuple[int, AnyGame, Options] | None] = queue.SimpleQueue()
        self._workers = [Worker() for _ in range(count)]
        for worker in self._workers:
            threading.Thread(target=self._attend, args=(worker,), name="zero-batch", daemon=True).start()

    def submit(self, key: int, game: AnyGame, options: Options) -> None:
        """Queue a job for the first worker that is free."""
        self._jobs.put((key, game, options))

    def close(self) -> None:
        """End every worker."""
        for worker in self._workers:
            worker.close()
            self._jobs.put(None)

    def _attend(self, worker: Worker) -> None:
        for key, game, options in iter(self._jobs.get, None):
            self.finished.put((key, worker.solve(game, options)))

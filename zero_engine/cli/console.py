"""The terminal: answers on standard output, everything else on standard error, and Ctrl-C as a request to stop."""

from __future__ import annotations

import io
import json
import os
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, redirect_stdout, suppress
from enum import IntEnum
from pathlib import Path
from typing import Any, TextIO

from zero_engine import FileError, Result, StopToken, ZeroError

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PLAIN_SIGNS = str.maketrans(
    {"−": "-", "∞": "inf", "✓": "+", "✗": "x", "×": "x", "…": "...", "“": '"', "”": '"', "≤": "<=", "≥": ">="}
)
_STATUS_SECONDS = 0.2


class Exit(IntEnum):
    """The exit statuses."""

    ANSWERED = 0
    NOT_AN_EQUILIBRIUM = 1
    TARGET_MISSED = 1
    BAD_INPUT = 2
    STOPPED = 3
    FAULT = 4


def exit_of(result: Result | None) -> Exit:
    """The exit status for one game. No result means that it was refused."""
    return Exit.BAD_INPUT if result is None else Exit.ANSWERED if result.answered else Exit.STOPPED


def worst(statuses: Iterable[Exit]) -> Exit:
    """The exit status of a command for many games. A fault outranks bad input, which outranks an early stop."""
    order = [Exit.ANSWERED, Exit.NOT_AN_EQUILIBRIUM, Exit.STOPPED, Exit.BAD_INPUT, Exit.FAULT]
    return max(statuses, key=order.index, default=Exit.ANSWERED)


def _printable(text: str, stream: TextIO) -> str:
    """Text from a file can neither steer the terminal nor fail to be encoded."""
    text = _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)
    encoding = stream.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.translate(_PLAIN_SIGNS)
    return text.encode(encoding, "backslashreplace").decode(encoding)


class Console:
    """Where a command writes. `stop` is set by the first Ctrl-C; the second ends the process at once."""

    def __init__(self) -> None:
        self.stop = StopToken()
        self._out: TextIO = sys.stdout
        self._status_width = 0
        self._status_time = time.monotonic()

    def say(self, text: str = "") -> None:
        """Print part of the answer."""
        self._clear_status()
        print(_printable(text, self._out), file=self._out, flush=True)

    def say_json(self, value: dict[str, Any]) -> None:
        """Print an object on one line."""
        self.say(json.dumps(value, allow_nan=False))

    def say_document(self, text: str) -> None:
        """Print the text of a file. It is UTF-8 whatever the terminal's encoding, since it may be redirected."""
        if isinstance(self._out, io.TextIOWrapper):
            self._out.reconfigure(encoding="utf-8")
        print(text, end="", file=self._out, flush=True)

    def note(self, text: str) -> None:
        """Print a notice or a step."""
        self._clear_status()
        print(_printable(text, sys.stderr), file=sys.stderr, flush=True)

    def status(self, text: str) -> None:
        """On a terminal, show how far a long job is, on a line that the next message replaces."""
        if time.monotonic() > self._status_time + _STATUS_SECONDS and sys.stderr.isatty():
            self._status_time = time.monotonic()
            line = _printable(text, sys.stderr)[: shutil.get_terminal_size().columns - 1]
            print("\r" + line.ljust(self._status_width), end="", file=sys.stderr, flush=True)
            self._status_width = len(line)

    def _clear_status(self) -> None:
        if self._status_width:
            print("\r" + " " * self._status_width + "\r", end="", file=sys.stderr, flush=True)
            self._status_width = 0

    def report(self, error: Exception, file: Path | None = None) -> Exit:
        """Print an error and return the exit status that goes with it."""
        about = "" if file is None or isinstance(error, FileError) else f"{file}: "
        if isinstance(error, ZeroError):
            self.note(f"zero: {about}{error}")
            return Exit.BAD_INPUT
        cause = "there is not enough memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"
        self.note(f"zero: {about}could not go on: {cause}")
        return Exit.FAULT

    def run(self, command: Callable[[], Exit]) -> Exit:
        """Run a command on a thread of its own: Python sees Ctrl-C only on the main one, and never inside a solver."""
        ended: Future[Exit] = Future()
        done = threading.Event()

        def work() -> None:
            try:
                ended.set_result(command())
            except BaseException as error:
                ended.set_exception(error)
            done.set()

        with self._only_answers_on_stdout():
            threading.Thread(target=work, name="zero-command", daemon=True).start()
            while not done.is_set():
                try:
                    done.wait(0.1)
                except KeyboardInterrupt:
                    if self.stop.stopped:
                        os._exit(Exit.STOPPED)
                    self.stop.stop()
                    self.note("Stopping. Press Ctrl-C again to quit at once.")
            self._clear_status()
            return ended.result()

    @contextmanager
    def _only_answers_on_stdout(self) -> Iterator[None]:
        """Send whatever a solver library or a plug-in prints to standard error, so that it cannot spoil JSON."""
        original = self._out
        with redirect_stdout(sys.stderr):
            if original is not sys.__stdout__:
                yield
                return
            self._out = open(os.dup(1), "w", encoding=original.encoding)  # noqa: SIM115
            os.dup2(2, 1)
            try:
                yield
            finally:
                os.dup2(self._out.fileno(), 1)
                with suppress(OSError):  # the reader of a pipe may have gone
                    self._out.close()
                self._out = original

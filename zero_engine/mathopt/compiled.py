"""Kernels: small numerical loops that Numba compiles once, and keeps on disk.

Numba renews a stored kernel only when the kernel's own file changes. So a kernel calls no kernel of another module,
and takes its thresholds as arguments. It makes no arrays either: its caller hands it room to work in.
"""

from __future__ import annotations

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from zero_engine.runs.clock import Clock

Function = TypeVar("Function", bound=Callable[..., Any])

_LEAN: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
"""Without checks for division by zero and without reference counts, compiling takes a fraction of the time."""

_SECONDS_A_LOOK = 0.02


def kernel(function: Function) -> Function:
    """The function as machine code that runs without the GIL."""
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, **_LEAN))
    except RuntimeError:  # there is no folder to keep it in
        return cast(Function, numba.njit(function, nogil=True, **_LEAN))


def subroutine(function: Function) -> Function:
    """The same for a function that only kernels call. Python must not: it has no entry for that."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_LEAN))


def load(exercise: Callable[[], None], clock: Clock, announce: Callable[[], None]) -> None:
    """Load the kernels that a module-level function calls, and `announce` it if they must be compiled first.

    Another process compiles them, so that this one can stop at once. That process carries on for the next solve.
    """
    with suppress(_NotStored), _before("numba:compile", _refuse):
        exercise()
        return
    announce()
    with suppress(OSError):
        compiler = _compiler(exercise.__module__, exercise.__name__)
        while compiler.poll() is None:
            clock.check()
            time.sleep(_SECONDS_A_LOOK)
    with _before("numba:run_pass", clock.check):  # it compiles here only if nothing could be stored
        try:
            exercise()
        except Exception:
            clock.check()  # Numba may wrap the interruption in an error of its own
            raise


@cache
def _compiler(module: str, function: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {module}; {module}.{function}()"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


class _NotStored(Exception):
    """A kernel is not on disk."""


def _refuse() -> None:
    raise _NotStored


class _Listener(event.Listener):
    def __init__(self, action: Callable[[], None]) -> None:
        self._action, self._thread = action, threading.get_ident()

    def on_start(self, _: event.Event) -> None:
        if threading.get_ident() == self._thread:
            self._action()

    def on_end(self, _: event.Event) -> None:
        pass


def _before(kind: str, action: Callable[[], None]) -> AbstractContextManager[object]:
    """Within the block, the action precedes each such step of Numba on this thread."""
    return event.install_listener(kind, _Listener(action))

"""Kernels: small numerical loops that Numba compiles on first use, and keeps on disk.

Numba renews a stored kernel only when the kernel's own file changes. So a kernel calls no kernel of another module,
and takes its thresholds as arguments. It makes no arrays either: its caller hands it room to work in.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from zero_engine.runs.clock import Clock

Function = TypeVar("Function", bound=Callable[..., Any])

_LEAN: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
"""Without checks for division by zero and without reference counts, compiling takes a fraction of the time."""


def kernel(function: Function) -> Function:
    """The function as machine code that runs without the GIL."""
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, **_LEAN))
    except RuntimeError:  # there is no folder to keep it in
        return cast(Function, numba.njit(function, nogil=True, **_LEAN))


def subroutine(function: Function) -> Function:
    """The same for a function that only kernels call. Python must not: it has no entry for that."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_LEAN))


class _Listener(event.Listener):
    def __init__(self, clock: Clock, announce: Callable[[], None]) -> None:
        self._clock, self._announce = clock, announce
        self._thread, self._announced = threading.get_ident(), False

    def on_start(self, _: event.Event) -> None:
        if threading.get_ident() != self._thread:
            return
        if not self._announced:
            self._announced = True
            self._announce()
        self._clock.check()

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def compiling(clock: Clock, announce: Callable[[], None]) -> Iterator[None]:
    """Within the block, compiling is announced once, and ends between two of its passes if the solve must end."""
    with event.install_listener("numba:run_pass", _Listener(clock, announce)):
        try:
            yield
        except Exception:
            clock.check()  # Numba may wrap the interruption in an error of its own
            raise

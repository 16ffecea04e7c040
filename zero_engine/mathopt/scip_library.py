"""What Zero needs of SCIP's C library beyond PySCIPOpt. Each part does nothing where its symbol is missing."""

from __future__ import annotations

import atexit
import ctypes
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import pyscipopt

from zero_engine.runs.threads import SharedSetting

_GOOD_STREAM = 0
_FAILED_STREAM = 4
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


@cache
def _address(symbol: str) -> int | None:
    extension = Path(pyscipopt.scip.__file__)
    # Windows does not look up a symbol in a library's dependencies, so the bundled SCIP is named as well.
    for library in (extension, *extension.parents[1].glob("[Pp]y[Ss][Cc][Ii][Pp][Oo]pt.libs/libscip*")):
        with suppress(OSError, AttributeError):
            return ctypes.cast(ctypes.CDLL(str(library))[symbol], ctypes.c_void_p).value
    return None


@cache
def native(name: str, *arguments: Any) -> Callable[..., int] | None:
    """A function of the library, called without the GIL. `arguments` are the types after its first, a pointer."""
    address = _address(name)
    return None if address is None else ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, *arguments)(address)


def pointer_to(model: pyscipopt.Model) -> int:
    """The ``SCIP*`` of a model."""
    return int(_capsule_pointer(model.to_ptr(False), b"scip"))


def _set_cerr_state(state: int) -> None:
    """Call ``std::cerr.clear(state)`` in GNU's C++ library. A stream that has failed prints nothing."""
    stream = _address("_ZSt4cerr")
    clear = native("_ZNSt9basic_iosIcSt11char_traitsIcEE5clearESt12_Ios_Iostate", ctypes.c_int)
    if stream is not None and clear is not None:
        # The Itanium C++ ABI keeps the offset of a virtual base three words before an object's virtual functions.
        functions = ctypes.c_size_t.from_address(stream).value
        offset = ctypes.c_ssize_t.from_address(functions - 3 * ctypes.sizeof(ctypes.c_void_p)).value
        clear(stream + offset, state)


@contextmanager
def _without_cerr() -> Iterator[None]:
    _set_cerr_state(_FAILED_STREAM)
    yield
    _set_cerr_state(_GOOD_STREAM)


silenced = SharedSetting(_without_cerr)
"""Drops the two kinds of message that `hideOutput` lets through. Zero reports such trouble in its own words.

SCIP's errors go to one printer for the whole process, so ours passes on those of threads that are not silenced.
SoPlex writes its warnings to C++'s ``std::cerr``, which is off while any thread is silenced. Python's streams and
the file descriptors are left alone.
"""


@ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)
def _print_error(_data: int | None, _file: int | None, message: bytes | None) -> None:
    if message and threading.get_ident() not in silenced.users:
        with suppress(OSError):
            os.write(2, message)


if _set_printer := native("SCIPmessageSetErrorPrinting", ctypes.c_void_p):
    _set_printer(_print_error, None)
    atexit.register(_set_printer, None, None)  # SCIP must not call into an interpreter that is gone

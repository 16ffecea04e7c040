"""Loading the library on which Numba rests, without holding up other threads."""

from __future__ import annotations

import ctypes
import importlib.util
import os
import sys
from contextlib import suppress
from pathlib import Path


def preload_llvm() -> None:
    """Python would load it with the GIL held for a tenth of a second. A call into the C library leaves the GIL free."""
    package = importlib.util.find_spec("llvmlite")
    if sys.platform == "win32" or package is None or package.origin is None:
        return
    with suppress(OSError, AttributeError):  # the import that follows then loads it, or says why it cannot
        for library in Path(package.origin).parent.glob("binding/libllvmlite.*"):
            ctypes.CDLL(None).dlopen(os.fsencode(library), os.RTLD_NOW | os.RTLD_LOCAL)

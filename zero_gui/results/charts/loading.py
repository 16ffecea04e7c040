"""Importing pyqtgraph on the window's thread, in steps short enough not to be felt.

In one go the import takes about half a second. It cannot be left to a worker: it makes PySide create its lazy types,
and the window crashes if it uses one that is half made.
"""

from __future__ import annotations

import ast
import importlib
import importlib.util
import sys
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader

from PySide6 import QtCore, QtGui, QtWidgets


def _import_by_statements(name: str) -> Iterator[None]:
    """Import a package as Python would, with a pause after each statement of its ``__init__`` and its subpackages'.

    Anything else, such as a plain module or a package without source, is left to the usual import.
    """
    parent, _, child = name.rpartition(".")
    if parent:
        yield from _import_by_statements(parent)
    spec = None if name in sys.modules else importlib.util.find_spec(name)
    if spec is None or spec.submodule_search_locations is None or not isinstance(spec.loader, SourceFileLoader):
        return
    package = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        for statement in ast.parse(spec.loader.get_source(name) or "").body:
            if isinstance(statement, ast.ImportFrom) and statement.level == 1 and statement.module:
                yield from _import_by_statements(f"{name}.{statement.module}")
            exec(compile(ast.Module([statement], []), spec.loader.path, "exec", dont_inherit=True), vars(package))
            yield
    except Exception:
        del sys.modules[name]
        raise
    if parent:
        setattr(sys.modules[parent], child, package)


def loading_steps() -> Iterator[None]:
    """Once these are exhausted, the canvas module is imported."""
    for module in (QtCore, QtGui, QtWidgets):
        for name in dir(module):
            getattr(module, name)  # pyqtgraph copies all of these names in one statement
            yield
    yield from _import_by_statements("pyqtgraph")
    importlib.import_module("zero_gui.results.charts.canvas")

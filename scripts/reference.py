#!/usr/bin/env python3
"""Write docs/reference.md from the docstrings of the public names: .venv/bin/python scripts/reference.py"""

from __future__ import annotations

import ast
import importlib
import inspect
import itertools
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = "zero_engine"
SUBMODULES = "algebra analysis blocks edits examples explaining export extend formulas spreadsheets studies templates"
MODULES = (PACKAGE, *(f"{PACKAGE}.{name}" for name in SUBMODULES.split()))

_HEAD = """# Reference

Every public name, with the first paragraph of its docstring; `help(name)` gives the rest. These names keep working in
later releases. [Python API](python-api.md) shows them in use. `scripts/reference.py` writes this page.
"""


def documented_constants() -> dict[str, str]:
    """The strings that follow module-level assignments, which Python does not keep."""
    found = {}
    for path in sorted((ROOT / PACKAGE).rglob("*.py")):
        for statement, following in itertools.pairwise(ast.parse(path.read_text(encoding="utf-8")).body):
            match statement, following:
                case (
                    ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)),
                    ast.Expr(value=ast.Constant(value=str(text))),
                ):
                    found[name] = text
    return found


def _summary(text: str) -> str:
    return " ".join(text.split("\n\n")[0].split()).replace("``", "`").replace("|", "\\|")


def _call(name: str, function: object) -> str:
    """The function's name with its required parameters."""
    parameters = inspect.signature(function).parameters.values()  # type: ignore[arg-type]
    required = [each.name for each in parameters if each.default is each.empty and each.kind != each.VAR_KEYWORD]
    return f"{name}({', '.join(required + ['…'] * (len(required) < len(parameters)))})"


def lines() -> Iterator[str]:
    """The page."""
    constants = documented_constants()
    yield _HEAD
    for module in map(importlib.import_module, MODULES):
        yield f"## {module.__name__}\n\n{_summary(module.__doc__ or '')}\n\n| Name | What it is |\n|---|---|"
        for name in sorted(module.__all__, key=str.lower):
            value = getattr(module, name)
            is_own = inspect.isclass(value) or inspect.isroutine(value)
            text = (inspect.getdoc(value) if is_own else None) or constants.get(name) or inspect.getdoc(value)
            yield f"| `{_call(name, value) if inspect.isroutine(value) else name}` | {_summary(text or '')} |"
        yield ""


if __name__ == "__main__":
    (ROOT / "docs" / "reference.md").write_text("\n".join(lines()), encoding="utf-8")

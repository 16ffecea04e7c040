"""Short ways to write the parts of a template's formula game."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from zero_engine.games import FormulaConstraint, FormulaDefinition, FormulaVariable, Table
from zero_engine.games.parts import VariableKind


def numbered(stem: str, count: int) -> list[str]:
    """``Firm 1``, ``Firm 2`` and so on."""
    return [f"{stem} {number + 1}" for number in range(count)]


def table(name: str, keys: str, data: str, rows: Iterable[Sequence[Any]]) -> Table:
    """A table whose `keys` and `data` columns are named with spaces between them."""
    columns = (*keys.split(), *data.split())
    return Table(name=name, keys=tuple(keys.split()), columns=columns, rows=tuple(map(tuple, rows)))


def variable(name: str, over: str = "", kind: VariableKind = "continuous", upper: float | str = "") -> FormulaVariable:
    """A variable from 0 up."""
    return FormulaVariable(name=name, over=over, kind=kind, upper=upper)


def constraint(name: str, formula: str, over: str = "") -> FormulaConstraint:
    """A constraint."""
    return FormulaConstraint(name=name, over=over, formula=formula)


def definition(name: str, formula: str, over: str = "") -> FormulaDefinition:
    """A named quantity."""
    return FormulaDefinition(name=name, over=over, formula=formula)

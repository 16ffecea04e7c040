"""Functions of expressions. Each gives a plain number if it is given only numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

from zero_engine.building.expressions import Expression, Operand, call
from zero_engine.errors import GameError


def sqrt(value: Operand) -> Any:
    """The square root."""
    return call("sqrt", [value]) if isinstance(value, Expression) else math.sqrt(value)


def exp(value: Operand) -> Any:
    """The exponential."""
    return call("exp", [value]) if isinstance(value, Expression) else math.exp(value)


def log(value: Operand) -> Any:
    """The natural logarithm."""
    return call("log", [value]) if isinstance(value, Expression) else math.log(value)


def minimum(*values: Operand | Iterable[Operand]) -> Any:
    """The least of several values, or of those in one iterable."""
    return _extreme(min, values)


def maximum(*values: Operand | Iterable[Operand]) -> Any:
    """The greatest of several values, or of those in one iterable."""
    return _extreme(max, values)


def _extreme(builtin: Callable[..., Any], given: tuple[Any, ...]) -> Any:
    values = list(given[0] if len(given) == 1 and isinstance(given[0], Iterable) else given)
    if not values:
        raise GameError(f"the {builtin.__name__}imum of nothing has no value: give one value or more")
    if len(values) > 1 and any(isinstance(value, Expression) for value in values):
        return call(builtin.__name__, values)
    return builtin(values)

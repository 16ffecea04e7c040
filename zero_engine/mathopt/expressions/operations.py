"""The operations of an expression graph. Each class holds all the rules of one operation ``w = f(a, b)``.

The rules work on arrays. `p` is the constant exponent of a power; operations of one argument ignore `b`.
"""

from __future__ import annotations

from enum import IntEnum
from typing import Any

import numpy as np

from zero_engine.mathopt.arrays import Vector


class Op(IntEnum):
    """What a node does to its first argument a, and to its second argument b if it has one."""

    IDENTITY = 0
    PRODUCT = 1
    QUOTIENT = 2
    POWER = 3
    EXP = 4
    LOG = 5
    ABS = 6
    MIN = 7
    MAX = 8


class Rules:
    """The rules of the identity, which the other operations replace."""

    binary = False

    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        """w, which is not finite where it is undefined."""
        return a

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        """∂w/∂a and ∂w/∂b. At a kink, the mean of the two sides."""
        return 1.0, 0.0

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        """∂²w/∂a², ∂²w/∂a∂b and ∂²w/∂b². At a kink, 0."""
        return 0.0, 0.0, 0.0


class _Product(Rules):
    binary = True

    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return a * b

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return b, a

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return 0.0, 1.0, 0.0


class _Quotient(Rules):
    binary = True

    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return a / b

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return 1 / b, -w / b

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return 0.0, -1 / b**2, 2 * w / b**2


class _Power(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.where(np.isnan(a), a, a**p)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return np.where(p == 0, 0.0, p * a ** (p - 1)), 0.0

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return np.where(p * (p - 1) == 0, 0.0, p * (p - 1) * a ** (p - 2)), 0.0, 0.0


class _Exp(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.exp(a)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return w, 0.0

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return w, 0.0, 0.0


class _Log(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.log(a)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return 1 / a, 0.0

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return -1 / a**2, 0.0, 0.0


class _Abs(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.abs(a)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return np.sign(a), 0.0


class _Extreme(Rules):
    """The larger argument if `sign` is 1, and the smaller if it is -1."""

    binary = True

    def __init__(self, sign: int) -> None:
        self._sign = sign
        self._pick = np.maximum if sign > 0 else np.minimum

    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return self._pick(a, b)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        share = (1 + self._sign * np.sign(a - b)) / 2
        return share, 1 - share


RULES: dict[int, Rules] = {
    Op.IDENTITY: Rules(),
    Op.PRODUCT: _Product(),
    Op.QUOTIENT: _Quotient(),
    Op.POWER: _Power(),
    Op.EXP: _Exp(),
    Op.LOG: _Log(),
    Op.ABS: _Abs(),
    Op.MIN: _Extreme(-1),
    Op.MAX: _Extreme(1),
}

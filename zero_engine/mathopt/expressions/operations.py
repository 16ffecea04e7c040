"""The operations of an expression graph. Each class holds all the rules of one operation ``w = f(a, b)``.

The rules work on arrays. `p` is the constant exponent of a power; operations of one argument ignore `b`.
"""

from __future__ import annotations

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.expressions.intervals import Growth, Interval, exactly
from zero_engine.tolerances.nonlinear import LOG_ORDER

_STEEPEST = 1024.0
"""An exponential counts as a power of at most this order."""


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


class Shape(NamedTuple):
    """What is known of functions over a box. One that is both convex and concave is affine."""

    convex: Mask
    concave: Mask
    constant: Mask
    range: Interval

    def inside(self, convex: Any, concave: Any, rising: Any, falling: Any) -> tuple[Mask, Mask]:
        """Whether g of these is convex, and whether it is concave, for a function g with the given properties."""
        affine = self.convex & self.concave
        return (
            convex & (affine | rising & self.convex | falling & self.concave),
            concave & (affine | rising & self.concave | falling & self.convex),
        )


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

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        """Bounds on w wherever it is defined."""
        return a

    def undefined(self, a: Interval, b: Interval, p: Vector) -> tuple[Any, Any]:
        """Whether w may be undefined somewhere in these ranges, and whether it is undefined everywhere."""
        return False, False

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        """Bounds on the slope in each argument, with both sides of any kink."""
        return (exactly(np.ones_like(w.low)),)

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        """How w grows with its arguments."""
        return a

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        """Whether composition rules show w to be convex, and whether concave."""
        return a.convex, a.concave


class _Product(Rules):
    binary = True

    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return a * b

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return b, a

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return 0.0, 1.0, 0.0

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        return a * b

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        return b, a

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        return Growth(a.factor * b.factor, a.order + b.order)

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        return a.constant & b.constant, a.constant & b.constant


class _Quotient(Rules):
    binary = True

    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return a / b

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return 1 / b, -w / b

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return 0.0, -1 / b**2, 2 * w / b**2

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        return a * b.reciprocal()

    def undefined(self, a: Interval, b: Interval, p: Vector) -> tuple[Any, Any]:
        return (b.low <= 0) & (b.high >= 0), (b.low == 0) & (b.high == 0)

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        inverse = b.reciprocal()
        return inverse, -w * inverse

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        return Growth(a.factor * b.factor.reciprocal(), a.order - b.order)

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        convex, concave = b.inside(b.range.low >= 0, b.range.high <= 0, False, True)
        positive = a.range.low >= 0
        return a.constant & np.where(positive, convex, concave), a.constant & np.where(positive, concave, convex)


class _Power(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.where(np.isnan(a), a, a**p)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return np.where(p == 0, 0.0, p * a ** (p - 1)), 0.0

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return np.where(p * (p - 1) == 0, 0.0, p * (p - 1) * a ** (p - 2)), 0.0, 0.0

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        return a.power(p)

    def undefined(self, a: Interval, b: Interval, p: Vector) -> tuple[Any, Any]:
        fractional = p % 1 != 0
        somewhere = fractional & (a.low < 0) | (p < 0) & (a.low <= 0) & (a.high >= 0)
        everywhere = fractional & (a.high < 0) | (p < 0) & (a.high == 0) & (fractional | (a.low == 0))
        return somewhere, everywhere

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        # Below its domain, a root is continued by 0.
        return ((a.power(p - 1) * exactly(p)).with_zero((a.low < 0) & (p % 1 != 0)),)

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        return Growth(a.factor.power(p), a.order * p)

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        positive = (a.range.low >= 0) | (p % 1 != 0)
        even = (p > 0) & (p % 2 == 0)
        convex = even | positive & ((p >= 1) | (p <= 0))
        concave = positive & (p >= 0) & (p <= 1)
        return a.inside(convex, concave, positive & (p >= 0), positive & (p <= 0) | even & (a.range.high <= 0))


class _Exp(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.exp(a)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return w, 0.0

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return w, 0.0, 0.0

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        return a.exp()

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        return (w,)

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        # As t^k ≥ 1 + k·log t, exp(c·t^k) is beyond exp(c)·t^(c·k) on the side of c's sign.
        least = np.maximum(a.factor.low, 0.0) + np.minimum(a.factor.high, 0.0)
        return Growth(a.flat().exp(), np.where(a.order > 0, np.clip(least * a.order, -_STEEPEST, _STEEPEST), 0.0))

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        return a.inside(True, False, True, False)


class _Log(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.log(a)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return 1 / a, 0.0

    def bends(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any, Any]:
        return -1 / a**2, 0.0, 0.0

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        return a.log()

    def undefined(self, a: Interval, b: Interval, p: Vector) -> tuple[Any, Any]:
        return a.low <= 0, a.high <= 0

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        return (a.reciprocal(),)

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        # log(c·t^k) = log c + k·log t, and 0 ≤ log t ≤ t^ε/(e·ε).
        of_t = exactly(a.order) * Interval(0.0, 1 / (np.e * LOG_ORDER))
        return Growth(a.factor.log().with_zero(a.order != 0) + of_t, np.where(a.order != 0, LOG_ORDER, 0.0))

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        return a.inside(False, True, True, False)


class _Abs(Rules):
    def value(self, a: Vector, b: Vector, p: Vector) -> Vector:
        return np.abs(a)

    def slopes(self, a: Vector, b: Vector, w: Vector, p: Vector) -> tuple[Any, Any]:
        return np.sign(a), 0.0

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        return abs(a)

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        return (Interval(np.where(a.low >= 0, 1.0, -1.0), np.where((a.high > 0) | (a.low >= 0), 1.0, -1.0)),)

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        return Growth(abs(a.factor), a.order)

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        return a.inside(True, False, a.range.low >= 0, a.range.high <= 0)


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

    def range(self, a: Interval, b: Interval, p: Vector) -> Interval:
        return Interval(self._pick(a.low, b.low), self._pick(a.high, b.high))

    def slope_ranges(self, a: Interval, b: Interval, w: Interval, p: Vector) -> tuple[Interval, ...]:
        above, below = a.low > b.high, a.high < b.low
        first, second = (above, below) if self._sign > 0 else (below, above)
        return Interval(1.0 * first, 1.0 - second), Interval(1.0 * second, 1.0 - first)

    def growth(self, a: Growth, b: Growth, p: Vector) -> Growth:
        order = np.maximum(a.order, b.order)
        either = self.range(a.raised_to(order), b.raised_to(order), p)
        first, second = (share.low == 1 for share in self.slope_ranges(a.flat(), b.flat(), either, p))
        factor = a.factor.where(first, b.factor.where(second, either))
        return Growth(factor, np.where(first, a.order, np.where(second, b.order, order)))

    def curvature(self, a: Shape, b: Shape, p: Vector) -> tuple[Mask, Mask]:
        return a.convex & b.convex & (self._sign > 0), a.concave & b.concave & (self._sign < 0)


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

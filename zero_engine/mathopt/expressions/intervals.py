"""Arrays of intervals with outward rounding, and of orders of growth for ranges that have no end.

Callers silence NumPy's warnings: infinite ends are usual here.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.tolerances.nonlinear import HUGE, OUTWARD


class Interval:
    """The numbers from `low` to `high`, entry by entry. An infinite end is not attained, so 0 times it is 0."""

    __slots__ = ("high", "low")

    def __init__(self, low: Any, high: Any) -> None:
        self.low: Vector = low
        self.high: Vector = high

    @staticmethod
    def rounded(low: Vector, high: Vector) -> Interval:
        """The interval between two computed ends, moved out by their round-off."""
        low = np.minimum(low, HUGE)
        high = np.maximum(high, -HUGE)
        return Interval(low - OUTWARD * np.abs(low), high + OUTWARD * np.abs(high))

    def __getitem__(self, index: Any) -> Interval:
        return Interval(self.low[index], self.high[index])

    def __setitem__(self, index: Any, other: Interval) -> None:
        self.low[index] = other.low
        self.high[index] = other.high

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __add__(self, other: Interval) -> Interval:
        return Interval.rounded(self.low + other.low, self.high + other.high)

    def __mul__(self, other: Interval) -> Interval:
        ends = np.array([self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high])
        ends[np.isnan(ends)] = 0.0
        return Interval.rounded(ends.min(axis=0), ends.max(axis=0))

    def __abs__(self) -> Interval:
        return Interval(np.maximum(np.maximum(self.low, -self.high), 0.0), np.maximum(-self.low, self.high))

    def __and__(self, other: Interval) -> Interval:
        return Interval(np.maximum(self.low, other.low), np.minimum(self.high, other.high))

    def where(self, chosen: Mask, other: Interval) -> Interval:
        """These intervals where `chosen`, and the others elsewhere."""
        return Interval(np.where(chosen, self.low, other.low), np.where(chosen, self.high, other.high))

    def with_zero(self, chosen: Mask) -> Interval:
        """The `chosen` intervals stretched to hold 0."""
        return Interval(np.minimum(self.low, 0.0), np.maximum(self.high, 0.0)).where(chosen, self)

    def reciprocal(self) -> Interval:
        """1/x for the x that are not 0."""
        low = np.where((self.low < 0) & (self.high >= 0), -np.inf, 1 / self.high)
        high = np.where((self.low <= 0) & (self.high > 0), np.inf, 1 / self.low)
        return Interval.rounded(low, high)

    def power(self, p: Vector) -> Interval:
        """x^p for the x at which it is defined."""
        size = np.abs(p)
        if self.low.min(initial=1.0) > 0:
            ends = self.low**p, self.high**p
            return Interval.rounded(np.minimum(*ends), np.maximum(*ends))
        base = abs(self).where(size % 2 == 0, self.where(size % 2 == 1, self._positive_part()))
        raised = Interval.rounded(base.low**size, base.high**size)
        return raised.reciprocal().where(p < 0, raised) if (p < 0).any() else raised

    def exp(self) -> Interval:
        """e^x."""
        return Interval.rounded(np.exp(self.low), np.maximum(np.exp(self.high), 1 / HUGE))

    def log(self) -> Interval:
        """log x for the positive x."""
        positive = self._positive_part()
        return Interval.rounded(np.log(positive.low), np.log(positive.high))

    def _positive_part(self) -> Interval:
        return Interval(np.maximum(self.low, 0.0), np.maximum(self.high, 0.0))


def exactly(values: Any) -> Interval:
    """Intervals of one number each."""
    return Interval(values, values)


class Growth(NamedTuple):
    """A function of t ≥ 1 whose value always lies in ``factor·t^order``.

    It tells which term of a sum wins as t grows, where plain intervals give ``inf - inf`` or ``0·inf``.
    """

    factor: Interval
    order: Vector

    def raised_to(self, order: Vector) -> Interval:
        """The factor that holds with an order that is at least as high."""
        return self.factor.with_zero(self.order < order)

    def flat(self) -> Interval:
        """The values over all t."""
        low, high = self.factor.low, self.factor.high
        growing = Interval(np.where(low < 0, -np.inf, low), np.where(high > 0, np.inf, high))
        return growing.where(self.order > 0, self.factor.with_zero(self.order < 0))

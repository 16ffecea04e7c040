"""The one reading of a float as a fraction, for all exact arithmetic on a user's numbers."""

from __future__ import annotations

import math
from fractions import Fraction

from zero_engine.tolerances import linear


def as_fraction(value: float) -> Fraction:
    """The fraction that a user most likely meant: 1/10 for 0.1, and 2/9 for the float nearest to it."""
    value = float(value)
    if value.is_integer():
        return Fraction(value)
    room = 4 * math.ulp(value)
    short = f"{value:.13g}"
    if abs(float(short) - value) <= room:
        return Fraction(short)
    # Some fraction is this near to any float, once its denominator squared reaches 1 / room. It must be far simpler.
    simplest = min(linear.SIMPLE_DENOMINATOR, max(int(0.03 / math.sqrt(room)), 1))
    simple = Fraction(value).limit_denominator(simplest)
    if abs(float(simple) - value) <= room:
        return simple
    rounded = f"{value:.15g}"
    return Fraction(rounded if abs(float(rounded) - value) <= room / 2 else repr(value))

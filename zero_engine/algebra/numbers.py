"""Reading and writing single numbers."""

from __future__ import annotations

import math
import re
from fractions import Fraction

from zero_engine.algebra.errors import AlgebraError, AmbiguousNumberError, shown

MINUS_SIGNS = "−–‒﹣－"
_PLAIN_SIGNS = str.maketrans(MINUS_SIGNS + "⁄∕\u00a0\u202f\u2009’", "-" * len(MINUS_SIGNS) + "//   '")
_INFINITY = ("inf", "infinity", "∞")
_LITERAL = re.compile(r"(?P<digits>[0-9.,][0-9.,' ]*)(?:[eE](?P<exponent>[-+]?[0-9]+))?")
_DECIMAL = re.compile(r"[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_GROUPED = re.compile(  # in threes, or as in India: 12,50,000
    r"(?P<whole>[1-9][0-9]{0,2}([.,' ])(?:(?:[0-9]{3}\2)*|(?<=,)(?<![0-9]{3},)(?:[0-9]{2},)+)[0-9]{3})"
    r"(?:(?!\2)[.,](?P<part>[0-9]*))?"
)
_LARGEST_DENOMINATOR = 1000


def parse_number(text: str) -> float:
    """Read ``3``, ``-2/9``, ``1e3``, ``inf``, ``15%``, ``0,5`` or ``1,234.5``.

    A single point is always a decimal point. ``1,234`` could be either of two numbers and is refused.
    """
    body = text.translate(_PLAIN_SIGNS).strip()
    if not body:
        raise AlgebraError("type a number")
    sign = -1.0 if body[0] == "-" else 1.0
    body = body[1:].lstrip() if body[0] in "+-" else body
    if body.lower() in _INFINITY:
        return sign * math.inf
    if body.endswith("%"):
        return sign * read_literal(body[:-1].rstrip(), text, shift=-2) + 0.0
    numerator, slash, denominator = body.partition("/")
    value = read_literal(numerator.rstrip(), text)
    if slash:
        divisor = read_literal(denominator.lstrip(), text)
        if not divisor:
            raise AlgebraError(f"{shown(text.strip())} divides by zero")
        value /= divisor
        if math.isinf(value):
            raise AlgebraError(f"{shown(text.strip())} is too large")
    return sign * value + 0.0


def read_literal(literal: str, typed: str, position: int = 0, shift: int = 0) -> float:
    """The value of an unsigned decimal, times ``10 ** shift``. Errors quote `typed` and point at `position`."""
    match = _LITERAL.fullmatch(literal.translate(_PLAIN_SIGNS))
    digits, exponent = (match["digits"], match["exponent"] or "0") if match else ("", "0")
    if _AMBIGUOUS.fullmatch(digits) and match and not match["exponent"]:
        thousands, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise AmbiguousNumberError(f"'{digits}' is ambiguous: write {thousands} or {decimal}", position)
    if _DECIMAL.fullmatch(digits):
        digits = digits.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped['whole'].replace(grouped[2], '')}.{grouped['part'] or ''}"
    else:
        raise AlgebraError(f"{shown(typed.strip())} is not a number", position).coded("not_a_number")
    value = float(f"{digits}e{int(exponent) + shift if len(exponent) < 10 else exponent}")
    if math.isinf(value) or (not value and digits.strip("0.")):
        raise AlgebraError(f"{shown(typed.strip())} is too {'large' if value else 'small'}", position)
    return value


def format_number(value: float) -> str:
    """Short text that `parse_number` reads back as exactly `value`: ``3``, ``0.25``, ``2/9``, ``1e-7``, ``inf``."""
    value = float(value)
    if value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    text = repr(value)
    if len(text) > 12 and abs(value) < 1e6:
        fraction = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
        if float(fraction) == value:
            return str(fraction)
    digits, mark, exponent = text.partition("e")
    return f"{digits}e{int(exponent)}" if mark else text


def format_probability(p: float) -> str:
    """A fraction such as ``2/9`` where one fits, else a decimal that is never rounded to 0 or 1."""
    if not math.isfinite(p):
        return str(p)
    fraction = Fraction(p).limit_denominator(_LARGEST_DENOMINATOR)
    # Fractions with small denominators lie about 3e-6 apart, so one in a thousand or so fits by chance.
    if abs(p - fraction) <= (1e-9 if fraction.denominator > 1 else 1e-12):
        return str(fraction)
    return next(text for digits in range(4, 18) if float(text := f"{p:.{digits}g}") != 1)

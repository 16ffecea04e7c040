"""Products, quotients, powers and functions, row by row. What no polynomial holds is left to the mode."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np

from zero_engine.formulas.keys import Floats, Ints
from zero_engine.formulas.modes import Mode, Operation, Site
from zero_engine.formulas.polynomials import Allow, Polynomials, whole_if_near

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": lambda x: np.log(np.where(x > 0, x, np.nan)),
    "floor": lambda x: np.floor(whole_if_near(x)),
    "ceil": lambda x: np.ceil(whole_if_near(x)),
    "round": lambda x: np.sign(x) * np.floor(whole_if_near(np.abs(x) + 0.5)),
}
ROUNDING = ("floor", "ceil", "round")
"""The functions that apply to data alone."""


class Operations:
    """Each takes the `Site` of the operation. A term may multiply `degree` columns."""

    def __init__(self, mode: Mode, degree: int) -> None:
        self._mode = mode
        self.degree = degree

    def allow(self, site: Site) -> Allow:
        """Counts the terms of a step."""
        return functools.partial(self._mode.budget.step, position=site.node.start)

    def product(self, left: Polynomials, right: Polynomials, site: Site) -> Polynomials:
        """``left * right``."""
        if left.degree + right.degree > self.degree:
            return self._mode.apply("*", [left, right], site)
        return left.times(right, self.allow(site))

    def quotient(self, value: Polynomials, divisor: Polynomials, site: Site, below: Site) -> Polynomials:
        """``value / divisor``, where the divisor is written at `below`."""
        fixed = divisor.lengths == 0 if divisor.degree else True
        zero = fixed & (divisor.constant == 0) & ~divisor.dropped & ~value.dropped
        if divisor.degree < 2:
            cause = f"this divides by {below.excerpt}, which is 0: change the data, or add a condition"
            self._mode.undefined(zero, cause, below)
        if divisor.degree:
            return self._mode.apply("/", [value, divisor], site)
        return value.over(Polynomials.of_numbers(np.where(zero, np.nan, divisor.constant), divisor.dropped))

    def power(self, base: Polynomials, exponent: Polynomials, site: Site, written: float = 1.0) -> Polynomials:
        """``base ^ exponent``. `written` is the exponent if there are no rows."""
        if exponent.degree:
            if not base.degree:
                cause = f"the base of {site.excerpt} must be positive, since its exponent varies: change the data"
                self._mode.undefined((base.constant <= 0) & ~base.dropped, cause, site)
            return self.function("exp", self.product(exponent, self.function("log", base, site), site), site)
        if not base.degree:
            undefined = np.isnan(base.constant) | np.isnan(exponent.constant)
            return self._defined(np.where(undefined, np.nan, base.constant**exponent.constant), [base, exponent], site)
        power = float(exponent.constant[0]) if site.frame.size else written
        if power not in (1, 2) or power * base.degree > self.degree or (exponent.constant != power).any():
            return self._mode.apply("^", [base, exponent], site)
        return base if power == 1 else base.times(base, self.allow(site))

    def function(self, name: str, argument: Polynomials, site: Site) -> Polynomials:
        """A function of one argument."""
        name = "log" if name == "ln" else name
        if not argument.degree:
            return self._defined(_FUNCTIONS[name](argument.constant), [argument], site)
        if name == "sqrt":
            return self._mode.apply("^", [argument, Polynomials.of_numbers(np.full(site.frame.size, 0.5))], site)
        return self._mode.apply(cast(Operation, name), [argument], site)

    def extreme(self, name: str, left: Polynomials, right: Polynomials, site: Site) -> Polynomials:
        """The min or the max of two. What fell off the end of a set is not compared."""
        pick, neutral = (np.minimum, np.inf) if name == "min" else (np.maximum, -np.inf)
        none = np.zeros(site.frame.size, dtype=bool)
        sides = [Polynomials(np.where(one.dropped, neutral, one.constant), one.terms, none) for one in (left, right)]
        if left.degree or right.degree:
            value = self._mode.apply(cast(Operation, name), sides, site)
        else:
            value = Polynomials.of_numbers(pick(sides[0].constant, sides[1].constant))
        dropped = left.dropped & right.dropped
        return Polynomials(np.where(dropped, 0.0, value.constant), value.terms, dropped)

    def extreme_of_groups(self, name: str, value: Polynomials, groups: Ints, size: int, site: Site) -> Polynomials:
        """The min or the max of the rows in each of `size` ordered `groups`. That of no rows is inf or -inf."""
        allow = self.allow(site)
        rows = np.flatnonzero(~value.dropped)
        value = value.of_rows(rows, allow)
        groups, frame = groups[rows], site.frame.take(rows)
        while True:  # each round compares neighbours, and so halves every group
            counts = np.bincount(groups, minlength=size)
            rank = np.arange(len(groups)) - (counts.cumsum() - counts)[groups]
            firsts = np.flatnonzero(rank % 2 == 0)
            seconds = firsts + (rank[firsts] + 1 < counts[groups[firsts]])
            groups, frame = groups[firsts], frame.take(firsts)
            pair = value.of_rows(firsts, allow), value.of_rows(seconds, allow)
            value = self.extreme(name, *pair, site._replace(frame=frame))
            if counts.max(initial=0) <= 2:
                break
        nothing = np.where(counts == 0, np.inf if name == "min" else -np.inf, 0.0)
        return value.summed(groups, size).plus(Polynomials.of_numbers(nothing))

    def _defined(self, values: Floats, arguments: Sequence[Polynomials], site: Site) -> Polynomials:
        dropped = np.logical_or.reduce([argument.dropped for argument in arguments])
        cause = f"{site.excerpt} has no value: change the data, or add a condition"
        self._mode.undefined(np.isnan(values) & ~dropped, cause, site)
        return Polynomials.of_numbers(values, dropped)

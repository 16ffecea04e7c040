"""Numbers as they are read: short, but never so short that a difference is lost, nor so long that one is invented."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import pairwise
from typing import Self

from zero_engine import algebra
from zero_engine.runs.results import Outcome, PlayerResult
from zero_engine.tolerances import DEFAULT_REGRET
from zero_engine.tolerances.display import LAST_PLACES, NOISE, SOLVER_GAP, SOLVER_SHARE, TYPED_DIGITS

BRIEF_DIGITS = 3
_USUAL_DIGITS = 6
_MOST_DIGITS = 17
_CENTS_FROM = 1e4
_EXPONENT_FROM = 1e16


class Probability(float):
    """A number that reads best as a fraction, where one fits."""


class Precise(float):
    """A number that is shown with at least `digits` significant digits, however small it is."""

    digits: int

    def __new__(cls, value: float, digits: int = _USUAL_DIGITS) -> Self:
        number = super().__new__(cls, value)
        number.digits = digits
        return number


def figure(value: float) -> str:
    """A number for reading: about six significant digits, without floating-point noise."""
    if isinstance(value, Probability) and 0 < value < 1 - LAST_PLACES:
        text = algebra.format_probability(float(value))
        return {"0": f"{value:.4g}", "1": f"{value:.15g}"}.get(text, text)
    if isinstance(value, Precise):
        return _written(value, value.digits)
    return "0" if abs(value) < NOISE else _written(value, _USUAL_DIGITS)


def _written(value: float, digits: int) -> str:
    size = abs(value)
    if math.isinf(size):
        text = "∞"
    elif _CENTS_FROM <= size < _EXPONENT_FROM:
        decimals = max(2, digits - len(str(int(size))))
        text = f"{size:.{decimals}f}".rstrip("0").rstrip(".")
    else:
        text = f"{size:.{digits}g}"
    return f"−{text}" if value < 0 else text


def at_most(value: float, digits: int = _USUAL_DIGITS) -> str:
    """A figure that is rounded up, for a sentence that gives it as an upper limit."""
    return _directed(value, digits, ROUND_CEILING)


def at_least(value: float, digits: int = _USUAL_DIGITS) -> str:
    """A figure that is rounded down, for a sentence that gives it as a lower limit."""
    return _directed(value, digits, ROUND_FLOOR)


def percent(gap: float) -> str:
    """A gap as a percentage that is never rounded down."""
    return f"{at_most(100 * gap, BRIEF_DIGITS)} %"


def _directed(value: float, digits: int, rounding: str) -> str:
    if not math.isfinite(value):
        return figure(value)
    if abs(value) >= _CENTS_FROM:
        digits = max(digits, len(str(int(abs(value)))) + 2)
    # The first rounding keeps 4.000000000001 from becoming 4.00001.
    tidy = Decimal(f"{value:.{max(digits, 10)}g}")
    return _written(float(Context(digits, rounding).create_decimal(tidy)), digits)


def differ(first: float, second: float, scale: float = 1.0) -> bool:
    """Whether two computed numbers differ by more than round-off, among numbers of this `scale`."""
    size = max(abs(first), abs(second))
    if math.isinf(size):
        return first != second
    round_off = max(LAST_PLACES * size, min(SOLVER_SHARE * size, SOLVER_GAP), NOISE * min(1.0, scale))
    return abs(first - second) > round_off


def told_apart(values: Iterable[float], scale: float = 1.0) -> list[float]:
    """The same numbers, marked so that `figure` writes any two that `differ` differently."""
    numbers = list(values)
    tidy = {value: value if differ(value, 0.0, scale) else 0.0 for value in set(numbers)}
    digits = _USUAL_DIGITS
    for low, high in pairwise(sorted(set(tidy.values()))):
        while digits < _MOST_DIGITS and differ(low, high, scale) and _written(low, digits) == _written(high, digits):
            digits += 1
    marked = {value: Precise(shown, digits) for value, shown in tidy.items()}
    return [marked[value] for value in numbers]


def probabilities(values: Iterable[float]) -> list[float]:
    """The same probabilities, marked so that all read as fractions or, if one fits none, all as decimals."""
    marked = [Probability(value) for value in values]
    if all("/" in text or text in ("0", "1") for text in map(figure, marked)):
        return list(marked)
    ends = [told_apart([value, 1.0], scale=0)[0] for value in marked]
    return [value if figure(value) != "1" else Precise(value, TYPED_DIGITS) for value in ends]


def payoff_scale(players: Iterable[PlayerResult]) -> float:
    """How small these players' payoffs are meant to be, as their allowances tell. 1 is ordinary scale."""
    return min([1.0, *(player.allowed_regret / DEFAULT_REGRET for player in players)])


def shown_regret(player: PlayerResult) -> float:
    """The regret, which is infinite if it has no bound, and 0 if it is only the round-off of the payoff."""
    if player.regret is None:
        return math.inf
    round_off = max(LAST_PLACES * abs(player.payoff), NOISE * payoff_scale([player]))
    return 0.0 if player.regret <= min(round_off, player.allowed_regret) else Precise(player.regret)


def best_if_exceeded(outcome: Outcome, player: PlayerResult) -> float | None:
    """The payoff of the best response, if the player gets more than that by a strategy that is not feasible."""
    if outcome.is_feasible or player.best_payoff is None:
        return None
    excess = player.payoff - player.best_payoff if player.sense == "max" else player.best_payoff - player.payoff
    if excess <= max(player.allowed_regret, LAST_PLACES * abs(player.payoff)):
        return None
    return told_apart([player.payoff, player.best_payoff], payoff_scale([player]))[1]


def payoff_and_best(player: PlayerResult) -> tuple[float, float | None]:
    """The payoff and that of the best response, which look alike only if there is no regret to show."""
    scale = payoff_scale([player])
    if player.best_payoff is None:
        return told_apart([player.payoff], scale)[0], None
    best = player.best_payoff if shown_regret(player) else player.payoff
    payoff, best_payoff = told_apart([player.payoff, best], scale)
    return payoff, best_payoff

"""Numbers and strategies as they are read."""

from __future__ import annotations

import math
from collections.abc import Sequence

from zero_engine import algebra
from zero_engine.games import EnergyGame, Game

NOISE = 1e-11
NAMED_VARIABLES = 6


class Probability(float):
    """A number that reads best as a fraction, where one fits."""


def figure(value: float) -> str:
    """A number for reading: about six significant digits, without floating-point noise."""
    if isinstance(value, Probability) and NOISE < value < 1 - NOISE:
        return algebra.format_probability(float(value))
    if abs(value) < NOISE:
        return "0"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{abs(value):.2f}".rstrip("0").rstrip(".") if 1e4 <= abs(value) < 1e15 else f"{abs(value):.6g}"
    return f"−{text}" if value < 0 else text


def counted(count: int, one: str, many: str) -> str:
    """A count with its noun: ``1 equilibrium``, ``3 equilibria``."""
    return f"{count:,} {one if count == 1 else many}"


def binary_flags(game: Game, player: int) -> tuple[bool, ...]:
    """For each variable of a player, whether it is a yes-or-no choice. Empty for a country."""
    if isinstance(game, EnergyGame):
        return ()
    return tuple(
        variable.kind != "continuous" and variable.lower >= 0 and variable.upper <= 1
        for variable in game.players[player].all_variables
    )


def strategy_label(names: Sequence[str], x: Sequence[float], binary: bool, limit: int | None = NAMED_VARIABLES) -> str:
    """A pure strategy in short: what is chosen if all variables are `binary`, else their values."""
    brief = binary or len(names) > 3
    used = [(name, value) for name, value in zip(names, x, strict=True) if not brief or abs(value) > NOISE]
    if not used:
        return "nothing" if binary else "all zero"
    label = ", ".join(
        name if binary and abs(value - 1) < 1e-6 else f"{name} = {figure(value)}" for name, value in used[:limit]
    )
    return label if limit is None or len(used) <= limit else f"{label} and {len(used) - limit:,} more"

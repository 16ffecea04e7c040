"""Strategies, counts and payoffs in words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from zero_engine.analysis.numbers import figure, told_apart
from zero_engine.games import EnergyGame, Game, NonlinearGame
from zero_engine.tolerances import INTEGRALITY
from zero_engine.tolerances.display import NOISE

NAMED_VARIABLES = 6


def counted(count: int, one: str, many: str) -> str:
    """A count with its noun: ``1 equilibrium``, ``3 equilibria``."""
    return f"{count:,} {one if count == 1 else many}"


def spoken_name(name: str, noun: str) -> str:
    """A name as the subject of a sentence. A bare number would read as a figure, so it gets its noun: ``Firm 1``."""
    return name if any(letter.isalpha() for letter in name) else f"{noun} {name}"


def objective_word(senses: Iterable[str], *, plural: bool = False) -> str:
    """What to call the objectives of players with these senses: a minimiser's is a cost."""
    used = set(senses)
    words = [word for sense, word in (("max", "payoff"), ("min", "cost")) if sense in used] or ["payoff"]
    return " and ".join(f"{word}s" for word in words) if plural else " or ".join(words)


def binary_flags(game: Game | NonlinearGame, player: int) -> tuple[bool, ...]:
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
        name if binary and abs(value - 1) <= INTEGRALITY else f"{name} = {figure(value)}"
        for name, value in used[:limit]
    )
    return label if limit is None or len(used) <= limit else f"{label} and {len(used) - limit:,} more"


def strategies_told_apart(strategies: Sequence[Sequence[float]]) -> list[Sequence[float]]:
    """The same strategies, with each variable's values marked so that unequal ones read differently."""
    if len(strategies) < 2 or not strategies[0]:
        return list(strategies)
    return list(zip(*(told_apart(values) for values in zip(*strategies, strict=True)), strict=True))

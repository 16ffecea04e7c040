"""Every payoff of a small game in whole-number arithmetic, so that a tie is a tie and a cent is a cent."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zero_engine.exact import as_fraction
from zero_engine.games import IntegerGame, Player
from zero_engine.games.terms import Factor, monomials

Strategies = Sequence[Sequence[Sequence[float]]]

_exact = lru_cache(maxsize=4096)(as_fraction)


class ExactPayoffs(NamedTuple):
    """One player's payoff in each profile is its entry of `numerators`, a Python integer, over `denominator`."""

    numerators: NDArray[Any]
    denominator: int

    def rounded(self) -> NDArray[np.float64]:
        """The nearest floats."""
        return (self.numerators / self.denominator).astype(float)


def term_size(player: Player, strategies: Strategies) -> float:
    """A bound on the sum of the sizes of a payoff's terms, which may cancel in the payoff itself."""
    largest = max(abs(value) for each in strategies for x in each for value in x)
    terms = monomials(player.objective)
    return sum(abs(coefficient) * largest ** len(factors) for coefficient, factors in terms if factors)


def exact_payoffs(game: IntegerGame, strategies: Strategies) -> tuple[ExactPayoffs, ...]:
    """For each player, in its own sense, its payoff in every profile of these strategies."""
    shape = tuple(map(len, strategies))
    unit = math.lcm(*(_exact(value).denominator for each in strategies for x in each for value in x))
    values: dict[Factor, NDArray[Any]] = {}
    for axis, player in enumerate(game.players):
        along = [size if other == axis else 1 for other, size in enumerate(shape)]
        for position, variable in enumerate(player.variables):
            column = [int(_exact(x[position]) * unit) for x in strategies[axis]]
            values[player.name, variable.name] = np.array(column, dtype=object).reshape(along)
    return tuple(_payoffs_of(player, values, unit, shape) for player in game.players)


def _payoffs_of(player: Player, values: dict[Factor, NDArray[Any]], unit: int, shape: tuple[int, ...]) -> ExactPayoffs:
    stated = monomials(player.objective, player.name)
    terms = [(_exact(coefficient) / unit ** len(factors), factors) for coefficient, factors in stated]
    denominator = math.lcm(*(coefficient.denominator for coefficient, _ in terms))
    # Terms over the same players are added first, while their arrays are still small.
    sums: dict[frozenset[str], Any] = {}
    for coefficient, factors in terms:
        term = math.prod((values[factor] for factor in factors), start=int(coefficient * denominator))
        owners = frozenset(owner for owner, _ in factors)
        sums[owners] = sums.get(owners, 0) + term
    return ExactPayoffs(sum(sums.values(), np.zeros(shape, dtype=object)), denominator)

"""The costs of listed strategies in fractions, with each number of the game read as the decimal that was typed."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from zero_engine.exact import as_fraction
from zero_engine.mathopt.arrays import Vector, entries
from zero_engine.payoffs.bilinear import NumericGame

Exact = NDArray[np.object_]
"""An array of fractions and integers."""


def exact(values: Vector) -> Exact:
    """The fractions that the floats stand for. Whole ones become integers, whose arithmetic is quicker."""
    numbers = [int(value) if value.is_integer() else as_fraction(value) for value in values.ravel().tolist()]
    return np.array(numbers, dtype=object).reshape(values.shape)


class ExactCosts:
    """What the strategies cost, given as the rows of one array for each player."""

    def __init__(self, game: NumericGame, listed: Sequence[Vector]) -> None:
        self._game = game
        self._points = [exact(points) for points in listed]
        for points, strategies in zip(self._points, game.sets, strict=True):
            if strategies.quadratic is not None:
                rows, columns, values = entries(strategies.quadratic)
                points[:, -1] = (points[:, rows] * points[:, columns]) @ exact(values)

    def alone(self, player: int) -> Exact:
        """The part of each strategy's cost that depends on nobody else."""
        return self._points[player] @ exact(self._game.linear[self._game.slices[player]])

    def against(self, player: int, other: int) -> Exact:
        """What each of the player's strategies, a row each, costs more because of each of the other's."""
        game = self._game
        rows, columns, values = entries(game.interaction[game.slices[player]][:, game.slices[other]])
        mine, theirs = self._points[player], self._points[other]
        if not len(values):
            return np.full((len(mine), len(theirs)), Fraction(0), dtype=object)
        return (mine[:, rows] * exact(values)) @ theirs[:, columns].T

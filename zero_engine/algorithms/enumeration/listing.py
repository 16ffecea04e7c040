"""What enumeration asks of a game whose strategies are listed, whatever its payoffs are."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector


class Listing(ABC):
    """Each player's strategies as the rows of its `points`. An array over all profiles has an axis a player."""

    def __init__(self, points: Sequence[Vector]) -> None:
        self.points = points
        self.shape = [len(each) for each in points]

    def profile(self, rows: Sequence[int]) -> Vector:
        """The joint vector of one row of each list."""
        return np.concatenate([x[row] for x, row in zip(self.points, rows, strict=True)])

    def least(self, values: Vector) -> Vector:
        """The profile with the least of these values."""
        return self.profile([int(row) for row in np.unravel_index(values.argmin(), self.shape)])

    @property
    @abstractmethod
    def feasible(self) -> Mask:
        """Which profiles can be played."""

    @abstractmethod
    def regrets(self, player: int, allowed: float) -> tuple[Vector, Mask]:
        """The player's regret at each feasible profile, and where the certificate may accept it."""

    @abstractmethod
    def costs(self, x: Vector) -> Vector:
        """What each player pays at one profile."""

    @abstractmethod
    def cheapest(self) -> Vector:
        """The feasible profile at which the players together pay least."""

"""What the players expect of each other."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.strategy_sets.base import Mixture


class Belief(NamedTuple):
    """Each player draws from its mixture independently. `mean` joins the expected strategies in one vector."""

    profile: Sequence[Mixture]
    mean: Vector
    prices: Vector | None = None

    @classmethod
    def of(cls, profile: Sequence[Mixture], prices: Vector | None = None) -> Belief:
        """The belief that this profile is played."""
        return cls(profile, np.concatenate([_mean(mixture) for mixture in profile]), prices)

    def given(self, player: int, point: Vector) -> Belief:
        """The same belief, but for one player's pure strategy."""
        profile = list(self.profile)
        profile[player] = Mixture.pure(point)
        return Belief.of(profile, self.prices)

    def pure_profiles(self) -> Iterator[tuple[float, Vector]]:
        """Each combination of the players' strategies as one vector, after its probability."""
        for draws in itertools.product(*(zip(*mixture, strict=True) for mixture in self.profile)):
            probabilities, points = zip(*draws, strict=True)
            yield math.prod(probabilities), np.concatenate(points)


def _mean(mixture: Mixture) -> Vector:
    """The expected strategy, with no round-off where all the points agree."""
    agreed = (mixture.points == mixture.points[0]).all(axis=0)
    return np.where(agreed & mixture.adds_up, mixture.points[0], mixture.mean)

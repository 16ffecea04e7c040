"""Integer dynamics: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits


def _limits(traits: Traits, question: str) -> Obstacle | None:
    if traits.continuous_player and traits.convex_with_fixed_integers:
        return None
    return Obstacle("needs continuous variables in which every player's problem is convex")


ALGORITHM = Algorithm(
    name="integer-dynamics",
    title="Integer dynamics",
    description="Players take turns at their integers, and one LCP settles the rest. Quick, but no proof.",
    kinds=("ipg",),
    questions=("one", "pure"),
    features=("quadratic",),
    limits=_limits,
)

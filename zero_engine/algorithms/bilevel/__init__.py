"""Bilevel: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits


def _limits(traits: Traits, question: str) -> Obstacle | None:
    return Obstacle("takes one leader and no markets") if len(traits.players) > 1 or traits.has_markets else None


ALGORITHM = Algorithm(
    name="bilevel",
    title="Bilevel",
    description="Branch and bound to the global optimum of one leader.",
    kinds=("nasp",),
    questions=("one", "pure"),
    features=("quadratic",),
    limits=_limits,
)

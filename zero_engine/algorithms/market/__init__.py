"""Market: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits


def _limits(traits: Traits, question: str) -> Obstacle | None:
    if traits.has_interactions:
        return Obstacle("needs leaders who interact only through prices, but this game has interaction terms")
    return None


ALGORITHM = Algorithm(
    name="market",
    title="Market",
    description="One linear program, for leaders who interact only through prices.",
    kinds=("nasp", "energy"),
    questions=("one", "pure"),
    features=("quadratic",),
    limits=_limits,
)

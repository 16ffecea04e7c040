"""Single program: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits


def _limits(traits: Traits, question: str) -> Obstacle | None:
    count = len(traits.players)
    return Obstacle(f"needs one player, not {count}") if count > 1 else None


ALGORITHM = Algorithm(
    name="single-program",
    title="Single program",
    description="For one player: solves its linear, integer or quadratic program directly.",
    kinds=("ipg",),
    questions=("one", "pure"),
    features=("quadratic",),
    limits=_limits,
)

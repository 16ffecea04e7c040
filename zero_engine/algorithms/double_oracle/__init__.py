"""The double oracle method: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits


def _limits(traits: Traits, question: str) -> Obstacle | None:
    if len(traits.all_players) != 2:
        return Obstacle("takes exactly two players")
    if traits.has_markets or traits.has_price_takers:
        return Obstacle("cannot take markets, or a player who takes something as given")
    return None


ALGORITHM = Algorithm(
    name="double-oracle",
    title="Double oracle",
    description="Plays over a table of a few strategies, and adds best responses until none gains. Mixed equilibria.",
    kinds=("nonlinear",),
    questions=("one",),
    options=("seed",),
    features=("nonlinear",),
    limits=_limits,
)

"""Convex LCP: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import PURE_QUESTIONS, Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits
from zero_engine.games import IntegerGame


def _limits(traits: Traits, question: str) -> Obstacle | None:
    if traits.integer_player:
        return Obstacle(f"needs a convex continuous game, but '{traits.integer_player}' has an integer variable")
    if traits.non_convex_player:
        return Obstacle(
            f"needs a convex continuous game, but the problem of '{traits.non_convex_player}' is not convex"
        )
    if question in ("pure-best", "pure-all") and not _is_unique(traits):
        return Obstacle("cannot show that the equilibrium is unique")
    return None


def _is_unique(traits: Traits) -> bool:
    if traits.features != {"quadratic"} or not isinstance(traits.model, IntegerGame):
        return False
    from zero_engine.numeric.monotonicity import is_strictly_monotone  # loads NumPy

    return is_strictly_monotone(traits.model)


ALGORITHM = Algorithm(
    name="convex-lcp",
    title="Convex LCP",
    description="Solves a convex continuous game's optimality conditions, for its pure or variational equilibrium.",
    kinds=("ipg",),
    questions=("one", *PURE_QUESTIONS),
    options=("lcp",),
    features=("quadratic", "shared"),
    limits=_limits,
)

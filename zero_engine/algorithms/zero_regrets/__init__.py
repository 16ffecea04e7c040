"""ZERO Regrets: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import PURE_QUESTIONS, Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits
from zero_engine.games import IntegerGame


def _limits(traits: Traits, question: str) -> Obstacle | None:
    if question == "pure-all" and isinstance(traits.model, IntegerGame) and _splits_an_amount(traits.model):
        cause = "lists only finitely many equilibria, but players who share a continuous amount can split it at will"
        return Obstacle(cause, certain=False)
    return None


def _splits_an_amount(game: IntegerGame) -> bool:
    """Whether a shared constraint holds continuous variables of two players."""
    continuous = {(each.name, v.name) for each in game.players for v in each.variables if v.kind == "continuous"}
    return any(len({who for who, name, _ in row.terms if (who, name) in continuous}) > 1 for row in game.shared)


ALGORITHM = Algorithm(
    name="zero-regrets",
    title="ZERO Regrets",
    description="Searches all pure profiles in one integer program; can prove that none is an equilibrium.",
    kinds=("ipg",),
    questions=PURE_QUESTIONS,
    features=("quadratic", "shared"),
    limits=_limits,
)

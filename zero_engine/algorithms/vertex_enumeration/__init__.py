"""Vertex enumeration: what it takes. `method` has the mathematics."""

from __future__ import annotations

from zero_engine.algorithms.base import Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits, free_variables
from zero_engine.games import Leader, Player

MOST_STRATEGIES = 16
_LIMIT = f"lists mixed equilibria for two players with at most {MOST_STRATEGIES} pure strategies each"

_MOST_VARIABLES_COUNTED = 100
"""Counting the strategies of a larger player would hold up a menu."""


def _limits(traits: Traits, question: str) -> Obstacle | None:
    if len(traits.players) > 2:
        return Obstacle(f"{_LIMIT}, but this game has {len(traits.players)} players")
    for player, size in zip(traits.players, traits.box_sizes, strict=True):
        if size > MOST_STRATEGIES and not _has_few(player):
            return too_many(player.name)
    return None


def too_many(player: str) -> Obstacle:
    """The player is not known to have few enough strategies."""
    return Obstacle(f"{_LIMIT}, but '{player}' has more", certain=False)


def _has_few(player: Player | Leader) -> bool:
    free = free_variables(player)
    if len(free) > _MOST_VARIABLES_COUNTED or any(variable.kind == "continuous" for variable in free):
        return False
    from zero_engine.numeric.inspection import has_few_strategies  # loads NumPy

    return has_few_strategies(player, MOST_STRATEGIES)


ALGORITHM = Algorithm(
    name="vertex-enumeration",
    title="Vertex enumeration",
    description="Lists every extreme equilibrium of a small two-player game, in exact arithmetic.",
    kinds=("ipg",),
    questions=("best", "all"),
    features=("quadratic",),
    limits=_limits,
)

"""Enumeration: what it takes. `method` has the mathematics."""

from __future__ import annotations

import math

from zero_engine.algorithms.base import PURE_QUESTIONS, Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits

MOST_PROFILES = 1_000_000
"""The largest game that is evaluated all at once, as shared rows, nonlinear payoffs and the closest profile need."""

MOST_NUMBERS = 3_000_000
"""The most numbers in one player's list."""

MOST_VARIABLES = 400
"""The payoffs are held in dense matrices."""

MOST_PLAYERS = 24


def _limits(traits: Traits, question: str) -> Obstacle | None:
    players = traits.all_players
    if traits.has_markets:
        return Obstacle("cannot list the prices of markets")
    if len(players) > MOST_PLAYERS or sum(len(each.variables) for each in players) > MOST_VARIABLES:
        return Obstacle(f"takes at most {MOST_PLAYERS} players and {MOST_VARIABLES} variables")
    for player, size in zip(players, traits.box_sizes, strict=True):
        if size * (len(player.variables) + 1) > MOST_NUMBERS:
            return too_many(player.name)
    at_once = question == "pure-closest" or not traits.features.isdisjoint({"shared", "nonlinear"})
    return TOO_MANY_PROFILES if at_once and math.prod(traits.box_sizes) > MOST_PROFILES else None


def too_many(player: str) -> Obstacle:
    """The bounds do not show that the player's strategies are few, though its constraints may."""
    return Obstacle(
        f"cannot list this game: '{player}' has a continuous variable or too many strategies", certain=False
    )


TOO_MANY_PROFILES = Obstacle(f"takes at most {MOST_PROFILES:,} profiles for this question", certain=False)

ALGORITHM = Algorithm(
    name="enumeration",
    title="Enumeration",
    description="Lists each integer player's strategies and compares them all, with no solver.",
    kinds=("ipg", "nonlinear"),
    questions=PURE_QUESTIONS,
    features=("quadratic", "shared", "nonlinear"),
    limits=_limits,
)

"""What each follower earns or pays under its leader's strategy."""

from __future__ import annotations

import math

from zero_engine.runs.results import FollowerResult
from zero_engine.strategy_sets.base import Mixture, StrategySet
from zero_engine.strategy_sets.leader import LeaderSet


def follower_results(strategies: StrategySet, mixture: Mixture) -> tuple[FollowerResult, ...]:
    """Each follower's objective, averaged over the pure strategies. Only a leader has any."""
    if not isinstance(strategies, LeaderSet):
        return ()
    stated = strategies.stated
    points = mixture.points[:, : len(stated.variables)] * stated.units
    values = [dict(zip(stated.variables, point, strict=True)) for point in points.tolist()]
    plays = list(zip(mixture.probabilities.tolist(), values, strict=True))
    return tuple(
        FollowerResult(name=name, sense=sense, payoff=math.fsum(chance * value(x) for chance, x in plays) + 0.0)
        for name, sense, value in stated.goals
    )

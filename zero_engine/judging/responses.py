"""Best responses as the judge takes them: solvers propose one, and may be wrong about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.game import StrategicGame
from zero_engine.payoffs.objectives import PlayerObjective, Untrusted, proof_of
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.strategy_sets.base import StrategySet
from zero_engine.tolerances.judge import LAST_PLACES, ROUND_OFF, SMALLEST_TERM_SHARE

Respond = Callable[[Sequence[PlayerObjective], Sequence[StrategySet]], list[Optimum]]
"""Gives every player's best response within its set."""


def best_response(name: str, strategies: StrategySet, objective: PlayerObjective, clock: Clock) -> Optimum:
    """The player's optimum. A failure names the player."""
    try:
        return objective.minimise(strategies, clock)
    except Untrusted as fault:
        raise _untrusted(name, str(fault)) from fault
    except Stalled as stall:
        raise Stalled(f"no reliable best response was found for '{name}': {stall}") from stall


def joint_deviation(game: StrategicGame, x: Vector, responses: Sequence[Optimum]) -> Vector:
    """The finite responses as one vector. A player without one keeps its part of x."""
    pairs = zip(responses, game.slices, strict=True)
    return np.concatenate([response.x if response.status == "optimal" else x[own] for response, own in pairs])


def confirm(
    name: str, strategies: StrategySet, objective: PlayerObjective, response: Optimum, played: Vector, allowed: float
) -> None:
    """Raise `Stalled` unless a finite response is feasible, and neither what is played nor a rival beats its bound."""
    gap = proof_of(response).gap
    if response.status == "unbounded" or gap == np.inf:
        return
    if response.status == "infeasible":
        if any(strategies.violation(point) is None for point in played):
            raise _untrusted(name, "it finds no strategy, although one is played")
        return
    if fault := strategies.violation(response.x):
        raise _untrusted(name, fault)
    points = np.vstack([played, objective.rivals(strategies, response.x)])
    savings = -objective.gains(points, response.x) - gap
    if not (savings > allowed).any():
        return
    # A typed continuous value may use the rows' allowance, which a best response leaves alone. A rival does not.
    slopes = objective.slopes(response.x)
    shares = np.where(np.arange(len(points)) < len(played), SMALLEST_TERM_SHARE, ROUND_OFF)
    reach = np.maximum(np.abs(points), strategies.units()) * (strategies.precisions() > 0) * (points != response.x)
    doubt = shares * (reach @ slopes) + LAST_PLACES * len(slopes) * (np.abs(response.x - points) @ slopes)
    for index in np.flatnonzero(savings - doubt > allowed):
        if strategies.violation(points[index]) is None:
            raise _untrusted(name, f"another strategy is better by {savings[index]:.6g}")


def _untrusted(name: str, cause: str) -> Stalled:
    return Stalled(f"the solver's best response for '{name}' cannot be trusted: {cause}")

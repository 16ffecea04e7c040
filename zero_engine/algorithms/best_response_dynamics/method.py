"""Best-response dynamics with noise and restarts: a quick way to a pure equilibrium, which proves nothing if it fails.

The players take turns. Each replaces its strategy by a best response to the others' if that gains. A profile that
survives a whole round is a pure equilibrium. In a potential game every gain lowers the potential, so play comes to
rest. In other games it may cycle; it is then shaken, and at last started elsewhere (`search.dynamics`).
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector, largest
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.dynamics import Dynamics, finish
from zero_engine.search.state import Search, Verdict

_STARTS_ALONE = 256
_STARTS_BEFORE_HANDOVER = 8
_FINISHING_ROUNDS = 200


def _converged(game: NumericGame, dynamics: Dynamics, rested: Vector) -> Vector:
    """Where a payoff is smooth, play rests a root of the tolerance from its limit. Go on while the steps shrink."""
    x, last_step = rested.copy(), np.inf
    smooth = any(each.quadratic is not None and each.precisions()[:-1].any() for each in game.sets)
    for _ in range(_FINISHING_ROUNDS if smooth else 0):
        before = x.copy()
        for player, own in enumerate(game.slices):
            response = dynamics.respond(player, dynamics.cost(player, x), x)
            x[own] = x[own] if response is None else response
        step = largest(x - before)
        if not 0 < step < last_step:
            break
        last_step = step
    return x


def best_response_dynamics(game: NumericGame, search: Search) -> Verdict:
    """Find a pure equilibrium, or give up."""
    dynamics = Dynamics(search)
    most = _STARTS_BEFORE_HANDOVER if search.options.algorithm == "auto" else _STARTS_ALONE
    for attempt, (x, shakes) in zip(range(most), dynamics.starts(), strict=False):
        rested = finish(dynamics.come_to_rest(x, shakes))
        search.report(f"Start {attempt + 1} {'came' if rested else 'did not come'} to rest", step=True)
        if rested and (search.offer_pure(_converged(game, dynamics, x)) or search.offer_pure(x)):
            return Verdict(True)
    raise Stalled(
        f"best responses did not come to rest from any of {most} starts (zero-regrets can prove whether they could)"
    )

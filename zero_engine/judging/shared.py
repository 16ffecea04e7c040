"""The certificate's checks of shared constraints and their shadow prices."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.judging.checks import check_of
from zero_engine.judging.responses import Respond
from zero_engine.mathopt.arrays import Vector, entries, sums
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import StrategicGame
from zero_engine.runs.results import Check
from zero_engine.strategy_sets.base import Mixture, describe_miss
from zero_engine.strategy_sets.shared import SharedRows


def shared_rows_hold(game: StrategicGame, shared: SharedRows, profile: Sequence[Mixture], x: Vector) -> Check:
    """Whether the profile is pure, and keeps every shared constraint."""
    mixing = [player.name for player, mixture in zip(game.players, profile, strict=True) if len(mixture.points) > 1]
    faults = [f"{name} mixes, which has no meaning under shared constraints" for name in mixing]
    faults += [f"'{shared.names[miss.position]}' {describe_miss(miss)}" for miss in shared.misses(x)]
    success = "The profile keeps every shared constraint. A deviation counts if it keeps those that bind its player."
    return check_of("Shared constraints hold", faults, success)


def prices_support(
    game: StrategicGame,
    shared: SharedRows,
    belief: Belief,
    shadow_prices: Vector,
    tolerance: float,
    respond: Respond,
) -> Check:
    """Whether each player would make the same choice if it were free of the shared rows, but paid their prices."""
    x = belief.mean
    region = shared.region
    activity = region.matrix @ x
    room = shared.rule.room(x)
    faults = []
    spare = np.minimum(region.row_upper - activity, activity - region.row_lower)
    for row, (name, price) in enumerate(zip(shared.names, shadow_prices.tolist(), strict=True)):
        if not price >= 0 and region.row_lower[row] < region.row_upper[row]:
            faults.append(f"'{name}' has the negative price {price:.6g}")
        elif price and spare[row] > room[row]:
            faults.append(f"'{name}' has {spare[row]:.6g} to spare at the price {price:.6g}")
    rows, columns, values = entries(region.matrix)
    signed = np.where(np.isfinite(region.row_upper), shadow_prices, -shadow_prices)
    charges = values * signed[rows] * shared.binds[rows, game.owner[columns]]
    objectives = game.objectives_against(belief, sums(columns, charges, game.size))
    responses = respond(objectives, None)
    deviation = np.concatenate([response.x for response in responses])
    allowed = game.allowed_regrets(tolerance) + game.round_off(belief, deviation)
    for index, (player, response) in enumerate(zip(game.players, responses, strict=True)):
        gain = objectives[index].regret(belief.profile[index], response.x)
        if response.status != "optimal" or not gain <= allowed[index]:
            faults.append(f"At these prices, {player.name} would choose otherwise")
    success = "Free of the shared constraints but charged their prices, each player would make the same choice."
    return check_of("Shadow prices support the choices", faults, success)

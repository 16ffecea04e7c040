"""The certificate's checks of shared constraints and their shadow prices."""

from __future__ import annotations

from zero_engine.judging.checks import check_of
from zero_engine.judging.responses import Respond, joint_deviation
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import JointRows, StrategicGame
from zero_engine.payoffs.objectives import proof_of
from zero_engine.runs.results import Check
from zero_engine.strategy_sets.base import describe_miss


def shared_rows_hold(game: StrategicGame, belief: Belief) -> Check:
    """Whether the profile is pure, and keeps every shared constraint."""
    pairs = zip(game.players, belief.profile, strict=True)
    mixing = [player.name for player, mixture in pairs if len(mixture.points) > 1]
    faults = [f"{name} mixes, which has no meaning under shared constraints" for name in mixing]
    if (shared := game.joint_rows) is not None:
        misses = shared.misses(belief.mean, belief.prices)
        faults += [f"'{shared.names[miss.position]}' {describe_miss(miss)}" for miss in misses]
    success = "The profile keeps every shared constraint. A deviation counts if it keeps those that bind its player."
    return check_of("Shared constraints hold", faults, success)


def prices_support(
    game: StrategicGame,
    shared: JointRows,
    belief: Belief,
    shadow_prices: Vector,
    tolerance: float,
    respond: Respond,
) -> Check:
    """Whether each player would make the same choice if it were free of the shared rows, but paid their prices."""
    faults = []
    spare = shared.spare(belief.mean, belief.prices)
    for row, (name, price) in enumerate(zip(shared.names, shadow_prices.tolist(), strict=True)):
        if not price >= 0 and not shared.equations[row]:
            faults.append(f"'{name}' has the negative price {price:.6g}")
        elif price and spare[row]:
            faults.append(f"'{name}' has {spare[row]:.6g} to spare at the price {price:.6g}")
    objectives = game.objectives_at_prices(belief, shadow_prices)
    responses = respond(objectives, game.strategies_against(belief, shared=False))
    deviation = joint_deviation(game, belief.mean, responses)
    allowed = game.allowances(objectives, belief, deviation, tolerance)
    for index, (player, response) in enumerate(zip(game.players, responses, strict=True)):
        gain = objectives[index].regret(belief.profile[index], deviation[game.slices[index]])
        if response.status != "optimal" or not gain <= allowed[index]:
            faults.append(f"At these prices, {player.name} would choose otherwise")
        elif not gain + proof_of(response).gap <= allowed[index]:
            faults.append(f"At these prices, the choice of {player.name} is not proved to be its best")
    success = "Free of the shared constraints but charged their prices, each player would make the same choice."
    return check_of("Shadow prices support the choices", faults, success)

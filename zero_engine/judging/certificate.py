"""The judge of every answer. It trusts nothing that an algorithm computed except the strategies and prices."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from zero_engine.judging.checks import check_of
from zero_engine.judging.followers import follower_results
from zero_engine.judging.markets import markets_clear
from zero_engine.judging.regret import base_allowances, round_off
from zero_engine.judging.responses import confirm
from zero_engine.judging.shared import prices_support, shared_rows_hold
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.numeric.game import NumericGame, NumericPlayer
from zero_engine.runs.results import NO_GAIN, Check, Outcome, Play, PlayerResult
from zero_engine.strategy_sets.base import Mixture, StrategySet
from zero_engine.strategy_sets.leader import LeaderSet
from zero_engine.tolerances.judge import LAST_PLACES, PROBABILITY_SUM


class Respond(Protocol):
    """Every player's best response to the costs, with no gap; under the shared constraints if x is given."""

    def __call__(self, costs: Vector, x: Vector | None = None, prices: Vector | None = None) -> list[Optimum]: ...


def joint_deviation(game: NumericGame, x: Vector, responses: Sequence[Optimum]) -> Vector:
    """The finite responses as one vector. A player without one keeps its part of x."""
    pairs = zip(responses, game.slices, strict=True)
    return np.concatenate([response.x if response.status == "optimal" else x[own] for response, own in pairs])


def certify(
    game: NumericGame,
    profile: Sequence[Mixture],
    prices: Vector | None,
    tolerance: float,
    respond: Respond,
    shadow_prices: Vector | None = None,
) -> Outcome:
    """Check a profile. Raises `Stalled` if a best response fails its own check."""
    checks = [_probabilities(game, profile), *_feasibility(game, profile)]
    profile = [_cleaned(strategies, mixture) for strategies, mixture in zip(game.sets, profile, strict=True)]
    x = np.concatenate([_mean(mixture) for mixture in profile])
    costs = game.costs(x, prices)
    responses = respond(costs, x, prices)
    deviation = joint_deviation(game, x, responses)
    moves = [mixture.points - deviation[own] for mixture, own in zip(profile, game.slices, strict=True)]
    spread = np.concatenate([abs(each.probabilities) @ np.abs(move) for each, move in zip(profile, moves, strict=True)])
    mixed = np.concatenate([(mixture.points != mixture.points[0]).any(axis=0) for mixture in profile])
    allowed = base_allowances(game, tolerance) + round_off(game, x, prices, costs, deviation, spread, mixed)
    objectives = game.objectives(x, costs, profile)
    players = []
    for index, (player, mixture, response) in enumerate(zip(game.players, profile, responses, strict=True)):
        own = game.slices[index]
        confirm(player.name, game.strategies_given(index, x), costs[own], response, mixture.points, allowed[index])
        regret = math.fsum((costs[own] * (mixture.probabilities @ moves[index])).tolist())
        if not _adds_up(mixture):  # the response is played with probability 1 all the same
            regret = math.fsum((costs[own] * (x[own] - deviation[own])).tolist())
        players.append(_player(player, mixture, x[own], objectives[index], regret, allowed[index], response))
    if game.shared is not None:
        checks.append(shared_rows_hold(game, game.shared, profile, x))
    checks.append(_regrets(players))
    if game.markets.size and prices is not None:
        checks.append(markets_clear(game, x, prices))
    named_prices = None
    if game.shared is not None and shadow_prices is not None:
        checks.append(prices_support(game, game.shared, x, shadow_prices, tolerance, respond))
        named_prices = dict(zip(game.shared.names, (shadow_prices + 0.0).tolist(), strict=True))
    return Outcome(
        pure=all(len(mixture.probabilities) == 1 for mixture in profile),
        welfare=-math.fsum(objectives.tolist()) + 0.0,
        players=tuple(players),
        prices=None if prices is None or not game.markets.size else tuple((prices * game.price_units + 0.0).tolist()),
        certificate=tuple(checks),
        shadow_prices=named_prices,
    )


def _cleaned(strategies: StrategySet, mixture: Mixture) -> Mixture:
    """The mixture that is meant: a large payoff must not feed on the little by which typed numbers may be off."""
    probabilities, error = mixture.probabilities, abs(mixture.probabilities.sum() - 1)
    if LAST_PLACES * len(probabilities) < error <= PROBABILITY_SUM:
        probabilities = probabilities / probabilities.sum()
    return Mixture(probabilities, np.array([strategies.rounded(point) for point in mixture.points]))


def _mean(mixture: Mixture) -> Vector:
    """The expected strategy, with no round-off where all the points agree."""
    agreed = (mixture.points == mixture.points[0]).all(axis=0)
    return np.where(agreed & _adds_up(mixture), mixture.points[0], mixture.mean)


def _adds_up(mixture: Mixture) -> bool:
    return bool(abs(mixture.probabilities.sum() - 1) <= PROBABILITY_SUM)


def _player(
    player: NumericPlayer,
    mixture: Mixture,
    mean: Vector,
    objective: float,
    regret: float,
    allowed: float,
    response: Optimum,
) -> PlayerResult:
    sign, finite = 1.0 if player.sense == "min" else -1.0, response.status == "optimal"
    order = np.argsort(-mixture.probabilities, kind="stable")
    return PlayerResult(
        name=player.name,
        payoff=sign * objective + 0.0,
        regret=max(regret, 0.0) + 0.0 if finite else None,
        variables=tuple(player.variables),
        expected=player.to_user(mean),
        support=tuple(Play(probability=mixture.probabilities[k], x=player.to_user(mixture.points[k])) for k in order),
        sense=player.sense,
        allowed_regret=allowed,
        best_payoff=sign * (objective - regret) + 0.0 if finite else None,
        best_response=player.to_user(response.x) if finite else None,
        followers=follower_results(player.strategies, mixture),
    )


def _probabilities(game: NumericGame, profile: Sequence[Mixture]) -> Check:
    faults = []
    for player, (probabilities, _) in zip(game.players, profile, strict=True):
        if probabilities.min() < 0:
            faults.append(f"{player.name} has the negative probability {probabilities.min():.6g}")
        elif not abs(probabilities.sum() - 1) <= PROBABILITY_SUM:
            faults.append(f"The probabilities of {player.name} add up to {probabilities.sum():.10g}, not 1")
    return check_of("Probabilities are valid", faults, "Each player's probabilities are non-negative and add up to 1.")


def _feasibility(game: NumericGame, profile: Sequence[Mixture]) -> list[Check]:
    faults: list[str] = []
    follower_faults: list[str] = []
    followers = 0
    for player, mixture in zip(game.players, profile, strict=True):
        strategies = player.strategies
        for number, point in enumerate(mixture.points, 1):
            if isinstance(strategies, LeaderSet):
                followers += len(strategies.followers)
                found = strategies.constraint_violation(point), strategies.follower_violation(point)
            else:
                found = strategies.violation(point), None
            for fault, into in zip(found, (faults, follower_faults), strict=True):
                if fault:
                    into.append(f"{player.name}, strategy {number}: {fault}")
    success = "Every pure strategy that is played meets its player's constraints, bounds and integrality."
    checks = [check_of("Strategies are feasible", faults, success)]
    if followers:
        success = "No follower can improve on its choice, in any scenario."
        checks.append(check_of("Followers respond optimally", follower_faults, success))
    return checks


def _regrets(players: Sequence[PlayerResult]) -> Check:
    faults = []
    for player in players:
        if player.regret is None:
            faults.append(f"{player.name} has no finite best response")
        elif not player.regret <= player.allowed_regret:
            faults.append(f"{player.name} gains {player.regret:.6g} by deviating")
    worst = max(players, key=lambda player: player.regret or 0.0)
    success = (
        f"Each best response was solved to optimality. The largest regret is {worst.regret or 0.0:.3g}, "
        f"where {worst.allowed_regret:.3g} is allowed."
    )
    return check_of(NO_GAIN, faults, success)

"""The judge of every answer. It trusts nothing that an algorithm computed except the strategies and prices."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from zero_engine.judging.checks import check_of
from zero_engine.judging.markets import markets_clear
from zero_engine.judging.responses import Respond, confirm, joint_deviation
from zero_engine.judging.shared import prices_support, shared_rows_hold
from zero_engine.judging.stated import matches_statement
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import NumericPlayer, StrategicGame
from zero_engine.runs.results import NO_GAIN, Check, Outcome, Play, PlayerResult
from zero_engine.strategy_sets.base import HasFollowers, Mixture, StrategySet
from zero_engine.tolerances.judge import LAST_PLACES, PROBABILITY_SUM


def certify(
    game: StrategicGame,
    profile: Sequence[Mixture],
    prices: Vector | None,
    tolerance: float,
    respond: Respond,
    shadow_prices: Vector | None = None,
) -> Outcome:
    """Check a profile. Raises `Stalled` if a best response fails its own check."""
    checks = [_probabilities(game, profile), *_feasibility(game, profile)]
    profile = [_cleaned(strategies, mixture) for strategies, mixture in zip(game.sets, profile, strict=True)]
    belief = Belief.of(profile, prices)
    objectives = game.objectives_against(belief)
    responses = respond(objectives, belief.mean)
    deviation = joint_deviation(game, belief.mean, responses)
    allowed = game.allowed_regrets(tolerance) + game.round_off(belief, deviation)
    costs = game.expected_values(belief)
    players = []
    for index, player in enumerate(game.players):
        mixture = profile[index]
        response = responses[index]
        own = game.slices[index]
        strategies = game.strategies_given(index, belief.mean)
        confirm(player.name, strategies, objectives[index], response, mixture.points, allowed[index])
        regret = objectives[index].regret(mixture, deviation[own])
        players.append(_player(player, mixture, belief.mean[own], costs[index], regret, allowed[index], response))
    if game.shared is not None:
        checks.append(shared_rows_hold(game, game.shared, profile, belief.mean))
    checks.append(_regrets(players))
    if game.markets.size and prices is not None:
        checks.append(markets_clear(game, belief.mean, prices))
    named_prices = None
    if game.shared is not None and shadow_prices is not None:
        checks.append(prices_support(game, game.shared, belief, shadow_prices, tolerance, respond))
        named_prices = dict(zip(game.shared.names, (shadow_prices + 0.0).tolist(), strict=True))
    if game.statement is not None and all(check.passed or check.name == NO_GAIN for check in checks):
        checks.append(matches_statement(game, game.statement, belief, deviation, players))
    return Outcome(
        pure=all(len(mixture.probabilities) == 1 for mixture in profile),
        welfare=-math.fsum(costs.tolist()) + 0.0,
        players=tuple(players),
        prices=None if prices is None or not game.markets.size else tuple((prices * game.price_units + 0.0).tolist()),
        certificate=tuple(checks),
        shadow_prices=named_prices,
    )


def _cleaned(strategies: StrategySet, mixture: Mixture) -> Mixture:
    """Round the points, and rescale probabilities that add up to nearly 1, as a large payoff would magnify the rest."""
    probabilities = mixture.probabilities
    if LAST_PLACES * len(probabilities) < abs(probabilities.sum() - 1) <= PROBABILITY_SUM:
        probabilities = probabilities / probabilities.sum()
    return Mixture(probabilities, np.array([strategies.rounded(point) for point in mixture.points]))


def _player(
    player: NumericPlayer,
    mixture: Mixture,
    mean: Vector,
    objective: float,
    regret: float,
    allowed: float,
    response: Optimum,
) -> PlayerResult:
    sign = 1.0 if player.sense == "min" else -1.0
    finite = response.status == "optimal"
    strategies = player.strategies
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
        followers=strategies.follower_results(mixture) if isinstance(strategies, HasFollowers) else (),
    )


def _probabilities(game: StrategicGame, profile: Sequence[Mixture]) -> Check:
    faults = []
    for player, (probabilities, _) in zip(game.players, profile, strict=True):
        if probabilities.min() < 0:
            faults.append(f"{player.name} has the negative probability {probabilities.min():.6g}")
        elif not abs(probabilities.sum() - 1) <= PROBABILITY_SUM:
            faults.append(f"The probabilities of {player.name} add up to {probabilities.sum():.10g}, not 1")
    return check_of("Probabilities are valid", faults, "Each player's probabilities are non-negative and add up to 1.")


def _feasibility(game: StrategicGame, profile: Sequence[Mixture]) -> list[Check]:
    faults: list[str] = []
    follower_faults: list[str] = []
    followers = 0
    for player, mixture in zip(game.players, profile, strict=True):
        strategies = player.strategies
        for number, point in enumerate(mixture.points, 1):
            if isinstance(strategies, HasFollowers):
                followers += strategies.follower_count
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

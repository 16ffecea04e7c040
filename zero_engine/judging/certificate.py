"""The judge of every answer. It trusts nothing that an algorithm computed except the strategies and prices."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from zero_engine.judging.checks import check_of
from zero_engine.judging.followers import follower_results
from zero_engine.judging.markets import markets_clear
from zero_engine.judging.regrets import regret_checks
from zero_engine.judging.responses import Respond, confirm, joint_deviation
from zero_engine.judging.shared import prices_support, shared_rows_hold
from zero_engine.judging.stated import matches_statement
from zero_engine.judging.typed import matches_formulas
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.game import NumericPlayer, StrategicGame
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.payoffs.objectives import proof_of
from zero_engine.runs.results import NO_GAIN, PROVED, Check, FollowerResult, Outcome, Play, PlayerResult
from zero_engine.strategy_sets.base import HasFollowers, Mixture, StrategySet
from zero_engine.tolerances.judge import LAST_PLACES, PROBABILITY_SUM


def certify(
    game: StrategicGame,
    profile: Sequence[Mixture],
    prices: Vector | None,
    tolerance: float,
    respond: Respond,
    shadow_prices: Vector | None = None,
    *,
    screening: bool = False,
) -> Outcome:
    """Check a profile. Raises `Stalled` if a best response fails its own check.

    `screening` is for responses without proofs, which certify nothing: the user's model is then not read.
    """
    given = profile
    profile = [_cleaned(strategies, mixture) for strategies, mixture in zip(game.sets, given, strict=True)]
    belief = Belief.of(profile, prices)
    objectives = game.objectives_against(belief)
    checks = [_probabilities(game, given), *_feasibility(game, game.strategies_against(belief, shared=False), given)]
    sets = game.strategies_against(belief)
    responses = respond(objectives, sets)
    deviation = joint_deviation(game, belief.mean, responses)
    allowed = game.allowances(objectives, belief, deviation, tolerance)
    costs = game.expected_values(belief)
    players = []
    for index, player in enumerate(game.players):
        mixture = profile[index]
        response = responses[index]
        own = game.slices[index]
        confirm(player.name, sets[index], objectives[index], response, mixture.points, allowed[index])
        regret = objectives[index].regret(mixture, deviation[own])
        followers = tuple(follower_results(game.statement, index, mixture))
        mean = belief.mean[own]
        players.append(_player(player, mixture, mean, costs[index], regret, allowed[index], response, followers))
    if "shared" in game.features:
        checks.append(shared_rows_hold(game, belief))
    checks += regret_checks(players, [proof_of(response) for response in responses])
    if game.market_names and prices is not None:
        checks.append(markets_clear(game, belief, prices))
    named_prices = None
    if game.joint_rows is not None and shadow_prices is not None:
        checks.append(prices_support(game, game.joint_rows, belief, shadow_prices, tolerance, respond))
        named_prices = dict(zip(game.joint_rows.names, (shadow_prices + 0.0).tolist(), strict=True))
    if not screening and all(check.passed or check.name in (NO_GAIN, PROVED) for check in checks):
        if game.statement is not None:
            checks.append(matches_statement(game, game.statement, belief, deviation, players))
        elif isinstance(game, GraphGame):
            checks.append(matches_formulas(game, belief, objectives, deviation, players))
    return Outcome(
        pure=all(len(mixture.probabilities) == 1 for mixture in profile),
        welfare=-math.fsum(costs.tolist()) + 0.0,
        players=tuple(players),
        prices=None if prices is None or not game.market_names else tuple((prices * game.price_units + 0.0).tolist()),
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
    followers: tuple[FollowerResult, ...],
) -> PlayerResult:
    sign = 1.0 if player.sense == "min" else -1.0
    finite = response.status == "optimal"
    order = np.argsort(-mixture.probabilities, kind="stable")
    proof = proof_of(response)
    bounded = finite and bool(proof.method) and proof.gap < math.inf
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
        followers=followers,
        proof=proof.method if bounded else "",
        regret_at_most=max(regret + proof.gap, 0.0) if bounded else None,
    )


def _probabilities(game: StrategicGame, profile: Sequence[Mixture]) -> Check:
    faults = []
    for player, (probabilities, _) in zip(game.players, profile, strict=True):
        if probabilities.min() < 0:
            faults.append(f"{player.name} has the negative probability {probabilities.min():.6g}")
        elif not abs(probabilities.sum() - 1) <= PROBABILITY_SUM:
            faults.append(f"The probabilities of {player.name} add up to {probabilities.sum():.10g}, not 1")
    return check_of("Probabilities are valid", faults, "Each player's probabilities are non-negative and add up to 1.")


def _feasibility(game: StrategicGame, sets: Sequence[StrategySet], profile: Sequence[Mixture]) -> list[Check]:
    faults: list[str] = []
    follower_faults: list[str] = []
    followers = 0
    for player, strategies, mixture in zip(game.players, sets, profile, strict=True):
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

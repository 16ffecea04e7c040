"""Bilevel: the global optimum of one leader.

    minimise  c·x + xᵀQx   subject to the leader's constraints, where each follower's part of x solves its own program.

The followers' programs are convex, so their optimality conditions can take their place (`leaders.conditions`). That
leaves a program with complementarities, which branch and bound solves without any big M (`disjunctive_programs`).
Where the followers have several answers, the leader gets the one that it likes best.

The search reports its best solution and its bound as it goes, and leaves them behind if it is stopped.
"""

from __future__ import annotations

import math

from zero_engine.judging.certificate import NO_GAIN, certify
from zero_engine.leaders.strategies import LeaderSet
from zero_engine.mathopt.tree import Bracket
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Interrupted, Stalled
from zero_engine.runs.results import Check
from zero_engine.search.state import Search, Verdict

_SECONDS_BETWEEN_BOUNDS = 0.1


def bilevel(game: NumericGame, search: Search) -> Verdict:
    """Find the optimum, or prove that the program is unbounded."""
    (leader,) = game.sets
    assert isinstance(leader, LeaderSet)
    watcher = _Watcher(search)
    try:
        leader.minimise(game.linear, search.clock, watcher.note)
        (response,) = search.respond(game.linear)
    except (Interrupted, Stalled):
        _leave_incumbent(search, leader, watcher.bracket)
        raise
    if response.ray is not None:
        return Verdict(False, f"the payoff of '{game.players[0].name}' is unbounded")
    if search.offer_pure(response.x):
        return Verdict(True)
    raise Stalled("the optimum could not be certified")


class _Watcher:
    """Reports each better solution, and now and then a better bound, both as welfare."""

    def __init__(self, search: Search) -> None:
        self._search, self._value, self._reported = search, math.inf, -math.inf
        self.bracket = Bracket()

    def note(self, bracket: Bracket) -> None:
        self.bracket, search, value = bracket, self._search, bracket.best.value
        if value == self._value and search.clock.elapsed < self._reported + _SECONDS_BETWEEN_BOUNDS:
            return
        message = "Found a better solution" if value < self._value else ""
        self._value, self._reported, constant = value, search.clock.elapsed, float(search.game.constants[0])
        figures = {"incumbent": -value - constant, "bound": -bracket.bound - constant}
        figures["nearest_regret"] = value - bracket.bound
        search.report(message, step=True, **{name: figure for name, figure in figures.items() if math.isfinite(figure)})


def _leave_incumbent(search: Search, leader: LeaderSet, bracket: Bracket) -> None:
    """Make the best solution the result's `nearest`. Its true regret is unknown, so the gap stands in for it."""
    game = search.game
    if bracket.best.status != "optimal":
        return
    best = leader.project(bracket.best, game.linear)
    if leader.violation(best.x):
        return
    # The incumbent only stands in for a best response, so no rival may refute it.
    outcome = certify(game, search.mixtures(best.x), None, math.inf, lambda *_, **__: [best])
    (player,), gap = outcome.players, max(best.value - bracket.bound, 0.0)
    player = player.replace(allowed_regret=search.allowed[0])
    figure = "payoff" if player.sense == "max" else "cost"
    search.note = f"The best solution found has the {figure} {player.payoff:.10g}"
    if math.isfinite(gap):
        bound = player.payoff + (gap if player.sense == "max" else -gap)
        search.note += f", and none is better than {bound:.10g}."
        detail = f"The search did not end. {player.name} may gain up to {gap:.6g} by deviating."
        player = player.replace(regret=gap, best_payoff=bound, best_response=None)
    else:
        search.note += "; no bound is known yet."
        detail = f"The search did not end, and has no bound on what {player.name} may gain by deviating."
        player = player.replace(regret=None, best_payoff=None, best_response=None)
    unproved = Check(name=NO_GAIN, passed=False, detail=detail)
    checks = [unproved if check.name == NO_GAIN else check for check in outcome.certificate]
    search.nearest = outcome.replace(players=[player], certificate=checks)

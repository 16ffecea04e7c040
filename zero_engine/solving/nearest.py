"""What a search without an equilibrium has to show: its nearest profile, with true regrets."""

from __future__ import annotations

import math
from collections.abc import Sequence

from zero_engine.errors import GameError
from zero_engine.judging.certificate import certify
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.objectives import PlayerObjective
from zero_engine.runs.clock import Clock, Interrupted, Stalled
from zero_engine.runs.results import Outcome
from zero_engine.search.general import GeneralSearch
from zero_engine.search.nearest import Candidate
from zero_engine.strategy_sets.base import StrategySet

_AFTER_STOP = 0.25
_AFTER_TIME_LIMIT = 2.0
"""The seconds that the last certificate may take, once the solve has been stopped or its time is up."""


def nearest_outcome(search: GeneralSearch, first: Vector | None, stopped: bool) -> Outcome | None:
    """The certificate of the best remembered profile that is feasible, or else of the profile `first`."""
    if search.nearest is not None:
        return search.nearest
    if search.candidate is not None:
        return search.candidate
    candidates = list(search.shortlist.candidates)
    if first is not None and not search.game.market_names:
        candidates.append(Candidate(math.inf, first, None, None))
    clock = search.clock
    if clock.over or stopped:
        search.clock = Clock(_AFTER_STOP if stopped else min(_AFTER_TIME_LIMIT, _AFTER_STOP + clock.elapsed / 10))
    else:
        search.clock = clock.within(_AFTER_TIME_LIMIT + clock.elapsed)
    try:
        outcomes = (_certified(search, candidate) for candidate in candidates)
        return next((outcome for outcome in outcomes if outcome is not None), None)
    finally:
        search.clock = clock


def _certified(search: GeneralSearch, candidate: Candidate) -> Outcome | None:
    def respond(objectives: Sequence[PlayerObjective], sets: Sequence[StrategySet]) -> list[Optimum]:
        return candidate.responses or search.responses_within(objectives, sets)

    try:
        profile = search.mixtures(candidate.profile)
        outcome = certify(search.game, profile, candidate.prices, search.options.tolerance, respond)
    except (Interrupted, Stalled, GameError):  # the last, if a formula is undefined at the profile
        return None
    return outcome if outcome.is_feasible and (outcome.pure or not search.options.pure) else None

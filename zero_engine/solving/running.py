"""Running algorithms on a game, one after another, until one gives a verdict."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from zero_engine.algorithms.base import Refused
from zero_engine.diagnostics.infeasibility import explain_infeasible
from zero_engine.diagnostics.ranges import widest_range
from zero_engine.diagnostics.shared import shared_conflict
from zero_engine.errors import GameError
from zero_engine.games import AnyGame, Game
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.judging.stated import audit
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.payoffs.game import StrategicGame
from zero_engine.payoffs.objectives import LinearObjective
from zero_engine.runs.clock import Clock, Interrupted, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import Progress, StopToken
from zero_engine.runs.results import Result
from zero_engine.search.general import GeneralSearch, Infeasible, NotFound, Unproved, Verdict
from zero_engine.solving import registry, verdicts
from zero_engine.solving.auto import plan, untried
from zero_engine.solving.blas import single_threaded_blas
from zero_engine.solving.preparing import Prepared
from zero_engine.strategy_sets.mixtures import OnlyALimit


def run(
    source: AnyGame | NonlinearGame | StrategicGame,
    options: Options,
    progress: Callable[[Progress], None] | None,
    stop: StopToken | None,
) -> Result:
    """See `zero_engine.solve`."""
    clock = Clock(options.time_limit, stop)
    try:
        prepared = Prepared(source, clock)
    except Interrupted as interruption:
        message = f"{_reason(interruption, options)} while the formulas were being expanded, so nothing was solved."
        return Result(status=interruption.status, message=message, algorithm=options.algorithm, seconds=clock.elapsed)
    traits = prepared.traits
    registry.require_support(options.algorithm, traits, options.question)
    if "shared" in traits.features:
        options = options.replace(pure=True)
    search = prepared.search(options, progress)
    if options.best_for is not None and all(player.name != options.best_for for player in search.game.players):
        raise GameError(f"there is no player '{options.best_for}'", ("best_for",), "best for")
    names = plan(search.game, traits, options.question) if options.algorithm == "auto" else [options.algorithm]
    search.algorithm = names[0]
    search.on_settled = partial(_announce, search)
    with single_threaded_blas():
        if fault := audit(search.game):
            return verdicts.result_of(search, "numerical_trouble", fault)
        return _result(search, prepared, names)


def _result(search: GeneralSearch, prepared: Prepared, names: Sequence[str]) -> Result:
    game = search.game
    first = None
    try:
        starts = search.best_responses([LinearObjective(np.zeros(strategies.size)) for strategies in game.sets])
        for index, start in enumerate(starts):
            if start.status == "infeasible":
                return verdicts.result_of(search, "infeasible", _why_infeasible(prepared.game, search, index))
        first = np.concatenate([start.x for start in starts])
        if isinstance(game, NumericGame) and (conflict := shared_conflict(game, first, search.clock)):
            return verdicts.result_of(search, "infeasible", conflict)
        return _first_verdict(search, names)
    except Interrupted as interruption:
        return verdicts.stopped(search, interruption.status, _reason(interruption, search.options), first)
    except Infeasible as conflict:
        return verdicts.result_of(search, "infeasible", str(conflict))
    except Stalled as stall:
        if isinstance(stall, Unproved | NotFound) and search.candidate is not None and not search.found:
            return verdicts.unproved(search, search.candidate)
        if isinstance(stall, NotFound):
            search.note = " ".join(filter(None, [search.note, untried(prepared.traits, search.options.question)]))
            return verdicts.stopped(search, "numerical_trouble", str(stall), first)
        if isinstance(stall, Refused) and len(names) == 1:
            raise registry.refusal(
                search.algorithm, stall.obstacle.cause, prepared.traits, search.options.question
            ) from None
        search.note = " ".join(filter(None, [search.note, _advice(prepared.game)]))
        return verdicts.stopped(
            search, "numerical_trouble", f"The algorithm {search.algorithm} gave up: {stall}", first
        )


def _reason(interruption: Interrupted, options: Options) -> str:
    if interruption.status == "time_limit":
        return f"The time limit of {options.time_limit:g} s was reached"
    return "The search was stopped"


def _announce(search: GeneralSearch, verdict: Verdict) -> None:
    if search.watched:
        search.report("The question is answered", result=verdicts.concluded(search, verdict, final=False))


def _advice(game: Game | NonlinearGame | StrategicGame) -> str:
    """The row or the terms with the widest range, which is the likeliest cause of trouble, and what to do."""
    widest = None if isinstance(game, StrategicGame | NonlinearGame) else widest_range(game)
    return "" if widest is None else widest.message


def _first_verdict(search: GeneralSearch, names: Sequence[str]) -> Result:
    search.algorithm, *later = names
    search.successor = later[0] if later else None
    search.report(f"Running {search.algorithm}")
    try:
        return verdicts.concluded(search, registry.algorithms()[search.algorithm].runner()(search.game, search))
    except Stalled as stall:
        leaders = search.game.kind in ("nasp", "energy")
        if isinstance(stall, OnlyALimit) and leaders and search.algorithm != "full-enumeration":
            later = ["full-enumeration"]  # the only one that can tell whether another solution is attained
        if not later or isinstance(stall, Unproved | Infeasible):
            raise
        search.report(f"Handing over to {later[0]}, because {stall}")
    return _first_verdict(search, later)


def _why_infeasible(game: Game | NonlinearGame | StrategicGame, search: GeneralSearch, index: int) -> str:
    try:
        if not isinstance(game, StrategicGame | NonlinearGame):
            return explain_infeasible(game, index, search.clock.within(5.0)).message
    except (Interrupted, Stalled):
        pass  # the verdict stands without its explanation
    return f"'{search.game.players[index].name}' has no feasible strategy."

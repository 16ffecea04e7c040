"""Running algorithms and the certificate on a game."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that the controller below finds it)
from threadpoolctl import ThreadpoolController

from zero_engine.diagnostics import require_solvable
from zero_engine.diagnostics.infeasibility import explain_infeasible
from zero_engine.diagnostics.ranges import widest_range
from zero_engine.diagnostics.shared import shared_conflict
from zero_engine.errors import GameError
from zero_engine.formulas.expansion import expansion
from zero_engine.games import AnyGame, FormulaGame, Game
from zero_engine.games.base import INFINITE
from zero_engine.mathopt.arrays import Vector
from zero_engine.numeric.compile import compile_game
from zero_engine.numeric.game import NumericGame, NumericPlayer
from zero_engine.runs.clock import Clock, Interrupted, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import Progress, StopToken
from zero_engine.runs.results import Outcome, Play, Result
from zero_engine.search.state import Search, Verdict
from zero_engine.solving import registry, verdicts
from zero_engine.solving.auto import plan
from zero_engine.strategy_sets.base import Mixture
from zero_engine.strategy_sets.mixtures import OnlyALimit


class _SingleThreadedBlas:
    """Small rank-one updates are slower in threads, and their round-off would depend on the number of cores."""

    def __init__(self) -> None:
        self._controller, self._lock = ThreadpoolController(), threading.Lock()
        self._users, self._restore = 0, lambda: None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._restore = self._controller.limit(limits=1, user_api="blas").restore_original_limits
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._restore()


_single_threaded_blas = _SingleThreadedBlas()


def _expanded(game: AnyGame | NumericGame, clock: Clock) -> Game | NumericGame:
    return expansion(game, clock).game() if isinstance(game, FormulaGame) else game


def _numeric(game: Game | NumericGame) -> NumericGame:
    if isinstance(game, NumericGame):
        return game
    require_solvable(game)
    return compile_game(game)


def _features(game: Game | NumericGame) -> frozenset[str]:
    if not isinstance(game, NumericGame):
        return registry.features_of(game)
    return frozenset(["quadratic"] * game.quadratic + ["shared"] * (game.shared is not None))


def run(
    source: AnyGame | NumericGame, options: Options, progress: Callable[[Progress], None] | None, stop: StopToken | None
) -> Result:
    """See `zero_engine.solve`."""
    clock = Clock(options.time_limit, stop)
    try:
        game = _expanded(source, clock)
    except Interrupted as interruption:
        message = f"{_reason(interruption, options)} while the formulas were being expanded, so nothing was solved."
        return Result(status=interruption.status, message=message, algorithm=options.algorithm, seconds=clock.elapsed)
    features = _features(game)
    model = None if isinstance(game, NumericGame) else game
    registry.require_support(options.algorithm, game.kind, options.question, features, model)
    if "shared" in features:
        options = options.replace(pure=True)
    numeric = _numeric(game)
    if options.best_for is not None and all(player.name != options.best_for for player in numeric.players):
        raise GameError(f"there is no player '{options.best_for}'", ("best_for",), "best for")
    names = [options.algorithm]
    if options.algorithm == "auto":
        able = registry.able(game.kind, options.question, features)
        if game.kind == "ipg" and options.question == "pure":
            able += registry.able(game.kind, "one", features)  # what they find may be pure
        names = [name for name in plan(numeric, options.question) if name in able] or able[:1]
    search = Search(numeric, options, clock, progress)
    with _single_threaded_blas():
        search.algorithm = names[0]
        search.on_settled = partial(_announce, search)
        first = None
        try:
            starts = search.respond(np.zeros(numeric.size))
            for index, start in enumerate(starts):
                if start.status == "infeasible":
                    return verdicts.result_of(search, "infeasible", _why_infeasible(game, numeric, index, clock))
            first = np.concatenate([start.x for start in starts])
            if numeric.shared is not None and (conflict := shared_conflict(numeric, first, clock)):
                return verdicts.result_of(search, "infeasible", conflict)
            return _first_verdict(search, names)
        except Interrupted as interruption:
            return verdicts.stopped(search, interruption.status, _reason(interruption, options), first)
        except Stalled as stall:
            search.note = " ".join(filter(None, [search.note, _advice(game)]))
            reason = f"The algorithm {search.algorithm} gave up: {stall}"
            return verdicts.stopped(search, "numerical_trouble", reason, first)


def _reason(interruption: Interrupted, options: Options) -> str:
    if interruption.status == "time_limit":
        return f"The time limit of {options.time_limit:g} s was reached"
    return "The search was stopped"


def _announce(search: Search, verdict: Verdict) -> None:
    if search.watched:
        search.report("The question is answered", result=verdicts.concluded(search, verdict, final=False))


def _advice(game: Game | NumericGame) -> str:
    """The row or the terms with the widest range, which is the likeliest cause of trouble, and what to do."""
    widest = None if isinstance(game, NumericGame) else widest_range(game)
    return "" if widest is None else widest.message


def _first_verdict(search: Search, names: Sequence[str]) -> Result:
    search.algorithm, *later = names
    search.report(f"Running {search.algorithm}")
    try:
        return verdicts.concluded(search, registry.runner(search.algorithm)(search.game, search))
    except Stalled as stall:
        leaders = search.game.kind in ("nasp", "energy")
        if isinstance(stall, OnlyALimit) and leaders and search.algorithm != "full-enumeration":
            later = ["full-enumeration"]  # the only one that can tell whether another solution is attained
        if not later:
            raise
        search.report(f"Handing over to {later[0]}, because {stall}")
    return _first_verdict(search, later)


def _why_infeasible(game: Game | NumericGame, numeric: NumericGame, index: int, clock: Clock) -> str:
    try:
        if not isinstance(game, NumericGame):
            return explain_infeasible(game, index, clock.within(5.0)).message
    except (Interrupted, Stalled):
        pass  # the verdict stands without its explanation
    return f"'{numeric.players[index].name}' has no feasible strategy."


def check(
    game: AnyGame | NumericGame,
    profile: Sequence[Sequence[Play]],
    prices: Sequence[float] | None,
    options: Options,
    stop: StopToken | None,
    shadow_prices: Mapping[str, float] | None = None,
) -> Outcome:
    """See `zero_engine.verify`."""
    clock = Clock(options.time_limit, stop)
    numeric = _numeric(_expanded(game, clock))
    if len(profile) != len(numeric.players):
        raise GameError(f"the game has {len(numeric.players)} players, but the profile has {len(profile)}")
    mixtures = [
        _mixture(player, plays, index)
        for index, (player, plays) in enumerate(zip(numeric.players, profile, strict=True))
    ]
    given = np.array([] if prices is None else prices, dtype=float)
    if len(given) != numeric.markets.size:
        raise GameError(
            f"{numeric.markets.size} are needed, one for each market, but there are {len(given)}", ("prices",), "prices"
        )
    if not np.all(np.abs(given) < INFINITE):
        raise GameError("must be finite numbers", ("prices",), "prices")
    search = Search(numeric, options, clock)
    return search.check(mixtures, given / numeric.price_units, _in_order(numeric, shadow_prices))


def _in_order(game: NumericGame, shadow_prices: Mapping[str, float] | None) -> Vector | None:
    if shadow_prices is None:
        return None
    names = () if game.shared is None else game.shared.names
    at = ("shadow_prices",), "shadow prices"
    if set(shadow_prices) != set(names):
        raise GameError(f"one is needed for each shared constraint: {', '.join(names) or 'this game has none'}", *at)
    values = np.array([shadow_prices[name] for name in names], dtype=float)
    if not np.all(np.abs(values) < INFINITE):
        raise GameError("must be finite numbers", *at)
    return values


def _mixture(player: NumericPlayer, plays: Sequence[Play], index: int) -> Mixture:
    where = f"player '{player.name}'"
    if not plays:
        raise GameError("needs at least one strategy", ("players", index), where)
    for number, play in enumerate(plays):
        at = ("players", index, "support", number), f"{where}, strategy {number + 1}"
        if len(play.x) != len(player.variables):
            raise GameError(f"needs {len(player.variables)} values, but has {len(play.x)}", *at)
        if not np.all(np.abs([play.probability, *play.x]) < INFINITE):
            raise GameError("must hold finite numbers", *at)
    played = [play for play in plays if play.probability] or plays
    points = [player.from_user(play.x) for play in played]
    return Mixture(np.array([play.probability for play in played]), np.array(points))

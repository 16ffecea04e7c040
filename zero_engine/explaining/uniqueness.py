"""Whether an equilibrium is the only one: two proofs, and a search for another that is the same every time.

The proofs are strict monotonicity, and a complete list in a small game. The search starts the players elsewhere and
lets them respond in turn, and then solves the game with other seeds.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from zero_engine.algorithms.traits import Traits
from zero_engine.errors import GameError, ZeroError
from zero_engine.explaining.profiles import at_rest, for_one_equilibrium, with_starts
from zero_engine.games import AnyGame, FormulaGame, IntegerGame
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.mathopt.arrays import Vector, typical
from zero_engine.numeric.monotonicity import is_strictly_monotone
from zero_engine.payoffs.belief import Belief
from zero_engine.payoffs.objectives import LinearObjective
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import Progress, StopToken
from zero_engine.runs.results import Outcome, Result, Uniqueness, are_distinct
from zero_engine.search.general import GeneralSearch
from zero_engine.solving.blas import single_threaded_blas
from zero_engine.solving.checking import mixture_of
from zero_engine.solving.preparing import Prepared
from zero_engine.solving.registry import may_run
from zero_engine.solving.reporting import Reporter
from zero_engine.solving.running import run
from zero_engine.strategy_sets.base import Mixture

_MOST_FACTORED = 3000
"""The test of monotonicity factors a dense matrix, with a row for each variable."""
_MOST_LISTED = 70_000
"""The most pure profiles, by the variables' bounds, of a game whose equilibria are listed."""
_SHAKES = (1.0, 1e-4, 1.0, 0.3, 3.0, 1.0, 1e-4, 3.0)
"""How much the costs are disturbed for each start. The small ones only break ties."""
_STEPPING_BACK = 4
_SEEDS = 3
_NONLINEAR_STARTS = 6


def examine(
    game: AnyGame, known: Outcome, options: Options, seconds: float, stop: StopToken | None
) -> tuple[Uniqueness, Outcome | None]:
    """See `with_uniqueness`. The outcome is a certified equilibrium other than the `known` one."""
    other = None
    with suppress(ZeroError), single_threaded_blas():  # out of time, stopped, or given up: nothing is then known
        inquiry = _Inquiry(game, known, options, Clock(seconds, stop))
        if inquiry.is_monotone():
            return "unique", None
        listed = inquiry.listed()
        if listed is not None and listed.uniqueness == "unique":
            return "unique", None
        other = next((each for each in inquiry.equilibria(listed) if are_distinct(known, each)), None)
    if other is None:
        return "unknown", None
    if isinstance(game, FormulaGame) and game.has_definitions:
        other = Reporter(game).outcome(other)
    return "several", other


class _Inquiry:
    def __init__(self, game: AnyGame, known: Outcome, options: Options, clock: Clock) -> None:
        self._game = game
        self._known = known
        self._options = for_one_equilibrium(options)
        self._clock = clock
        self._prepared = Prepared(game, clock)
        self._random = np.random.default_rng(options.seed)

    def is_monotone(self) -> bool:
        """Each best response is then a single point, so no equilibrium is mixed, and there is only one pure one."""
        model, traits = self._prepared.game, self._prepared.traits
        if not isinstance(model, IntegerGame) or traits.integer_player or "quadratic" not in traits.features:
            return False
        if "shared" in traits.features and len(model.players) > 1:
            return False
        return sum(len(player.variables) for player in model.players) <= _MOST_FACTORED and is_strictly_monotone(model)

    def listed(self) -> Result | None:
        """The equilibria of a small game, up to the first that is not the known one."""
        traits = self._prepared.traits
        if not _is_small(traits):
            return None
        mixed = "shared" not in traits.features and may_run("vertex-enumeration", traits, "all")
        return self._solve(self._game, self._options.replace(all=True, pure=not mixed), share=0.5)

    def equilibria(self, listed: Result | None) -> Iterator[Outcome]:
        """Certified equilibria, the cheapest to find first. Most are the known one again."""
        yield from listed.equilibria if listed else ()
        model, traits = self._prepared.game, self._prepared.traits
        if "shared" in traits.features and not traits.has_markets:
            yield from self._other_divisions(self._prepared.search(self._options))
        if isinstance(model, NonlinearGame):
            for attempt in range(_NONLINEAR_STARTS):
                options = self._options.replace(seed=attempt + 1)
                yield from self._solutions(with_starts(model, self._drawn(model, attempt)), options)
            return
        if not traits.has_markets:
            yield from self._resting_points(self._prepared.search(self._options))
        for seed in range(1, _SEEDS + 1):
            yield from self._solutions(self._game, self._options.replace(seed=seed, pure=False, order="random"))

    def _solutions(self, game: AnyGame | NonlinearGame, options: Options) -> tuple[Outcome, ...]:
        result = self._solve(game, options)
        return result.equilibria if result else ()

    def _solve(self, game: AnyGame | NonlinearGame, options: Options, share: float = 1.0) -> Result | None:
        stop = StopToken()

        def watch(event: Progress) -> None:
            if event.equilibrium is not None and are_distinct(self._known, event.equilibrium):
                stop.stop()

        with self._clock.interrupting(stop.stop), suppress(ZeroError):  # the question may be refused
            return run(game, options.replace(time_limit=share * self._clock.remaining), watch, stop)
        return None

    def _drawn(self, game: NonlinearGame, attempt: int) -> Vector:
        """Values of all variables: near their lower ends, near their upper ends, and then at random."""
        lower, upper = np.array([(each.lower, each.upper) for player in game.players for each in player.variables]).T
        played = np.concatenate([player.expected for player in self._known.players])
        reach = 4 * np.maximum(np.abs(played), typical(played))
        lower = np.where(np.isfinite(lower), lower, played - reach)
        upper = np.where(np.isfinite(upper), upper, played + reach)
        low, high = {0: (0.01, 0.1), 1: (0.9, 0.99)}.get(attempt, (0.01, 0.99))
        return lower + (upper - lower) * self._random.uniform(low, high, len(played))

    def _known_profile(self, search: GeneralSearch) -> list[Mixture]:
        return [mixture_of(search.game.players[k], each.support, k) for k, each in enumerate(self._known.players)]

    def _settled(self, search: GeneralSearch, start: list[Mixture], order: list[int]) -> Iterator[Outcome]:
        with suppress(Stalled, GameError):  # a formula may have no value on the way
            profile = at_rest(search, start, order, self._clock)
            if profile is not None and (outcome := search.offer(profile)) is not None:
                yield outcome

    def _other_divisions(self, search: GeneralSearch) -> Iterator[Outcome]:
        """Under shared constraints: one player halves its strategy, and the others take up the room first."""
        players = search.game.players
        for index, player in enumerate(players[:_STEPPING_BACK]):
            half = np.array(self._known.players[index].expected) / 2
            whole = player.strategies.precisions()[: len(half)] == 0
            start = self._known_profile(search)
            start[index] = Mixture.pure(player.from_user(np.where(whole, np.trunc(half), half).tolist()))
            yield from self._settled(search, start, sorted(range(len(players)), key=lambda k: k == index))

    def _resting_points(self, search: GeneralSearch) -> Iterator[Outcome]:
        players = search.game.players
        known = self._known_profile(search)
        for attempt, shake in enumerate(_SHAKES):
            order = self._random.permutation(len(players)).tolist()
            shaken = order[len(order) // 2 :] if attempt % 2 == 0 else order
            with suppress(Stalled):
                yield from self._settled(search, self._shaken(search, known, shaken, shake), order)

    def _shaken(self, search: GeneralSearch, known: list[Mixture], players: list[int], shake: float) -> list[Mixture]:
        """The profile after these players have responded to randomly disturbed costs."""
        game = search.game
        profile = list(known)
        for player in players:
            belief = Belief.of(profile)
            objective = game.objectives_against(belief)[player]
            assert isinstance(objective, LinearObjective)
            strategies = game.strategies_given(player, belief.mean)
            noise = self._random.normal(size=strategies.size) * (np.abs(objective.cost) + typical(objective.cost))
            shown = game.players[player].shown
            if shown is not None:  # the other coordinates are products and multipliers, whose costs have a meaning
                noise *= np.isin(np.arange(strategies.size), shown)
            response = strategies.best_response(objective.cost + shake * noise, self._clock)
            if response.status == "optimal":
                profile[player] = Mixture.pure(strategies.rounded(response.x))
        return profile


def _is_small(traits: Traits) -> bool:
    return traits.kind in ("ipg", "nonlinear") and math.prod(traits.box_sizes) <= _MOST_LISTED

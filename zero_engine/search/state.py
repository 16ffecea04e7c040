"""What an algorithm is handed besides the game: options, the clock, best responses, progress and the certificate."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from zero_engine.judging.certificate import certify, joint_deviation
from zero_engine.judging.regret import base_allowances, negligible_round_off, round_off
from zero_engine.judging.responses import without_false_ray
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.numeric.game import NumericGame
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import Progress
from zero_engine.runs.results import Outcome
from zero_engine.runs.threads import map_in_threads
from zero_engine.search.nearest import Candidate, Profile, Shortlist
from zero_engine.search.tidying import tidy_forms
from zero_engine.strategy_sets.base import Mixture, StrategySet
from zero_engine.strategy_sets.integer import MixedIntegerSet
from zero_engine.strategy_sets.quadratic import QuadraticSet
from zero_engine.tolerances.judge import SAME_BITS, SEARCH_MARGIN
from zero_engine.tolerances.quadratic import EXACT_ENOUGH

T = TypeVar("T")

_WORTH_A_THREAD = 0.002
"""Best responses that take fewer seconds each are not worth handing to other threads."""


class Verdict(NamedTuple):
    """An algorithm's claim that it met the request in full. If nothing `exists`, `proof` says in words why."""

    exists: bool
    proof: str = ""


class Standing(NamedTuple):
    """How the players fare at some expected strategies. A regret is negative where x beats every real strategy."""

    costs: Vector
    responses: list[Optimum]
    regrets: Vector
    allowed: Vector
    welfare: float

    @property
    def deviators(self) -> list[int]:
        """The players who gain by deviating, with a margin that keeps the certificate on the safe side."""
        return np.flatnonzero(self.regrets > SEARCH_MARGIN * self.allowed).tolist()

    @property
    def refuters(self) -> list[int]:
        """The players who gain more than the certificate allows. Only they prove that x is no equilibrium."""
        return np.flatnonzero(self.regrets > self.allowed).tolist()


class Search:
    """The state of one solve. An equilibrium enters `found` only through `offer`, which certifies it."""

    def __init__(
        self, game: NumericGame, options: Options, clock: Clock, progress: Callable[[Progress], None] | None = None
    ) -> None:
        self.game, self.options, self.clock = game, options, clock
        self.rng = np.random.default_rng(options.seed)
        self.algorithm = options.algorithm
        self.found: list[Outcome] = []
        self.figures: dict[str, float] = {}
        """What is known of the `Ranking` fields ``bound``, ``social_optimum`` and ``worst_value``, and of
        the result's ``regret_bound``."""
        self.allowed = base_allowances(game, options.tolerance)
        """The regret that counts as none for each player, apart from round-off."""
        for strategies, regret in zip(game.sets, self.allowed.tolist(), strict=True):
            strategies.allow_regret(regret)
        self.gaps: dict[str, float] = {}
        """What a finished search for the ``best``, ``worst``, ``closest`` or ``social`` profile may have missed."""
        self.shortlist = Shortlist()
        self.nearest: Outcome | None = None
        """A bilevel program's best solution, which the result shows as `nearest` in place of a remembered profile."""
        self.note = ""
        """A sentence for the end of the result's message."""
        self.has_kernels = False
        """Whether this solve has loaded the compiled search, so that using it again costs nothing."""
        self.on_settled: Callable[[Verdict], None] | None = None
        self.watched = progress is not None
        self._progress, self._iteration = progress, 0
        self._seen: dict[bytes, Outcome] = {}
        self._slow = False
        # Only SCIP leaves the GIL free for long, and a user's own set need not be safe in threads.
        on_scip = all(_uses_scip(strategies) for strategies in game.sets)
        self._threads = min(options.threads or os.cpu_count() or 1, len(game.sets)) if on_scip else 1

    def report(self, message: str = "", *, step: bool = False, **fields: Any) -> None:
        """Send a `Progress` event with these fields. `step` begins a new iteration."""
        self._iteration += step
        if self._progress is not None:
            if step and not self.found and self.shortlist.regret != np.inf:
                fields.setdefault("nearest_regret", self.shortlist.regret)
                fields.setdefault("regret_bound", self.figures.get("regret_bound"))
            self._progress(Progress(self.algorithm, self.clock.elapsed, self._iteration, message, **fields))

    def report_standing(self, standing: Standing, message: str, **fields: Any) -> None:
        """Report an iteration with its regrets and welfare."""
        regrets = tuple(np.abs(standing.regrets).tolist())
        self.report(message, step=True, regrets=regrets, welfare=standing.welfare, **fields)

    def for_each_player(self, work: Callable[[int], T]) -> list[T]:
        """``work(i)`` for every player, in threads where that pays. The results do not depend on that."""
        players, started = range(len(self.game.sets)), time.perf_counter()
        self.clock.check()
        if self._slow and self._threads > 1:
            results = map_in_threads(work, players, self._threads)
        else:
            results = [work(player) for player in players]
        self._slow = time.perf_counter() - started > _WORTH_A_THREAD * len(players) / self._threads
        return results

    def respond(self, costs: Vector, x: Vector | None = None, prices: Vector | None = None) -> list[Optimum]:
        """Every player's best response to the costs of all variables, with any ray checked.

        Give the profile x and the prices from which the costs came: shared constraints count only then.
        """
        return self.for_each_player(lambda player: self.respond_as(player, costs, x, prices))

    def respond_as(self, player: int, costs: Vector, x: Vector | None, prices: Vector | None) -> Optimum:
        """One player's part of `respond`."""
        game = self.game
        strategies, own, name = game.strategies_given(player, x), game.slices[player], game.players[player].name
        try:
            response = strategies.best_response(costs[own], self.clock)
        except Stalled as stall:
            raise Stalled(f"no reliable best response was found for '{name}': {stall}") from stall
        if response.ray is None:
            return response
        sizes = np.abs(costs) if x is None else game.doubtful_sizes(x, prices)
        return without_false_ray(name, strategies, costs[own], sizes[own], response, self.clock)

    def standing(self, x: Vector, prices: Vector | None = None, responses: list[Optimum] | None = None) -> Standing:
        """Costs, best responses, regrets and welfare at the expected strategies x."""
        costs = self.game.costs(x, prices)
        return self.standing_against(responses or self.respond(costs, x, prices), costs, x, prices)

    def standing_against(self, responses: list[Optimum], costs: Vector, x: Vector, prices: Vector | None) -> Standing:
        """`standing` where the costs and the responses are known."""
        game = self.game
        deviation = joint_deviation(game, x, responses)
        regrets = game.by_player(costs * (x - deviation))
        regrets[[response.status != "optimal" for response in responses]] = np.inf
        noise = self._round_off_bound
        allowed = self.allowed + (round_off(game, x, prices, costs, deviation) if noise is None else noise)
        return Standing(costs, responses, regrets, allowed, -float(game.objectives(x, costs).sum()))

    @cached_property
    def _round_off_bound(self) -> Vector | None:
        return negligible_round_off(self.game, self.allowed)

    def check(
        self, profile: Sequence[Mixture], prices: Vector | None = None, shadow_prices: Vector | None = None
    ) -> Outcome:
        """The profile's certificate, passed or not."""
        return certify(self.game, profile, prices, self.options.tolerance, self.respond, shadow_prices)

    def offer(
        self, profile: Sequence[Mixture], prices: Vector | None = None, shadow_prices: Vector | None = None
    ) -> Outcome | None:
        """Certify a profile. If it is an equilibrium of the kind asked for, keep it, announce it and return it."""
        key = b"|".join(_rough(side).tobytes() for mixture in profile for side in mixture)
        if key not in self._seen:
            outcome = self._tidiest(profile, prices, shadow_prices)
            if not outcome.is_equilibrium or (self.options.pure and not outcome.pure):
                faults = " ".join(check.detail for check in outcome.certificate if not check.passed)
                self.report(f"A candidate was refused. {faults or 'It is not pure.'}")
                return None
            self._seen[key] = outcome
            self.found.append(outcome)
            self.report(f"Certified an equilibrium with welfare {outcome.welfare:.8g}", equilibrium=outcome)
        return self._seen[key]

    def _tidiest(self, profile: Sequence[Mixture], prices: Vector | None, shadow_prices: Vector | None) -> Outcome:
        """The certificate of the tidiest form of the profile that passes, or else of the profile itself."""
        plain = None
        if all(len(mixture.points) == 1 for mixture in profile):
            plain = self.check(profile, prices, shadow_prices)
            if self.options.pure or plain.largest_regret <= EXACT_ENOUGH * self.allowed.min():
                return plain
        for form in tidy_forms(self.game, profile, self.clock):
            if (outcome := self.check(form, prices)).is_equilibrium:
                return outcome
        return plain or self.check(profile, prices, shadow_prices)

    def offer_pure(
        self, x: Vector, prices: Vector | None = None, shadow_prices: Vector | None = None
    ) -> Outcome | None:
        """`offer` for one pure strategy a player, joined in x."""
        return self.offer(self.mixtures(x), prices, shadow_prices)

    def mixtures(self, profile: Profile) -> Sequence[Mixture]:
        """A profile in any of its forms, as a mixture for each player."""
        if callable(profile):
            return profile()
        if not isinstance(profile, np.ndarray):
            return profile
        pairs = zip(self.game.sets, self.game.slices, strict=True)
        return [Mixture.pure(strategies.rounded(profile[own])) for strategies, own in pairs]

    def remember(
        self,
        profile: Profile,
        prices: Vector | None = None,
        *,
        standing: Standing | None = None,
        regret: float | None = None,
    ) -> bool:
        """Keep a feasible profile as the result's `nearest`, if its largest regret is the least so far.

        Give its `standing`, so that no solver has to run after the time is up, or at least its largest `regret`.
        """
        if standing is None and regret is None:
            standing = self.standing(np.concatenate([mixture.mean for mixture in self.mixtures(profile)]), prices)
        largest = max(float(standing.regrets.max()), 0.0) if standing is not None else float(regret or 0.0)
        if not self.shortlist.improved_by(largest):
            return False
        kept = profile.copy() if isinstance(profile, np.ndarray) else profile
        self.shortlist.add(Candidate(largest, kept, prices, None if standing is None else standing.responses))
        return True

    def settle(self, verdict: Verdict) -> None:
        """Announce the answer to the question, before going on to figures that only accompany it."""
        if self.on_settled is not None:
            self.on_settled(verdict)

    def merit(self, outcome: Outcome) -> float:
        """What the question ``best`` maximises: welfare, or one player's payoff as a gain."""
        for player in outcome.players:
            if player.name == self.options.best_for:
                return player.payoff if player.sense == "max" else -player.payoff
        return outcome.welfare


def _uses_scip(strategies: StrategySet) -> bool:
    if isinstance(strategies, QuadraticSet):
        return bool(strategies.base.integer.any()) or not strategies.convex
    return isinstance(strategies, MixedIntegerSet) and strategies.knapsack is None


def _rough(values: Vector) -> Vector:
    """The values without their last bits, so that two computations of one profile look the same. Whole ones stay."""
    fractions, exponents = np.frexp(values)
    rough = np.ldexp(np.round(fractions * 2.0**SAME_BITS), exponents - SAME_BITS)
    return np.where(values == np.round(values), values, rough) + 0.0

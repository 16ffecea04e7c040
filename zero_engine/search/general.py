"""What an algorithm is handed besides a game of any kind: options, the clock, progress and the certificate."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar

import numpy as np

from zero_engine.judging.certificate import certify
from zero_engine.judging.responses import best_response
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.game import StrategicGame
from zero_engine.payoffs.objectives import PlayerObjective
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.runs.options import Options
from zero_engine.runs.progress import Progress
from zero_engine.runs.results import Outcome
from zero_engine.runs.threads import map_in_threads
from zero_engine.search.nearest import Profile, Shortlist
from zero_engine.strategy_sets.base import Mixture, StrategySet
from zero_engine.tolerances.judge import SAME_BITS
from zero_engine.tolerances.quadratic import EXACT_ENOUGH

T = TypeVar("T")

Sought = Literal["any", "all", "best", "worst", "closest", "social"]
"""What a search among profiles looks for."""

_WORTH_A_THREAD = 0.002
"""Best responses that take fewer seconds each are not worth handing to other threads."""


class Verdict(NamedTuple):
    """An algorithm's claim that it met the request in full. If nothing `exists`, `proof` says in words why."""

    exists: bool
    proof: str = ""


class NotFound(Stalled):
    """A method that proves nothing when it fails has run to its end. The text is a sentence on what it met."""


class Infeasible(Stalled):
    """It is proved that no profile keeps all the constraints. The text is a sentence that says so."""


class Unproved(Stalled):
    """The search's `candidate` could be neither refuted nor proved, and no other method would change that."""


class Figures(TypedDict, total=False):
    """What is known of the `Ranking` fields of these names, of ``regret_bound``, and of the social optimum."""

    bound: float
    social_optimum: float
    social_profile: Vector
    worst_value: float
    regret_bound: float


class GeneralSearch:
    """The state of one solve. An equilibrium enters `found` only through `offer`, which certifies it."""

    def __init__(
        self, game: StrategicGame, options: Options, clock: Clock, progress: Callable[[Progress], None] | None = None
    ) -> None:
        self.game = game
        self.options = options
        self.clock = clock
        self.rng = np.random.default_rng(options.seed)
        self.algorithm = options.algorithm
        self.successor: str | None = None
        """The algorithm that takes over if this one stalls."""
        self.found: list[Outcome] = []
        self.figures: Figures = {}
        self.allowed = game.allowed_regrets(options.tolerance)
        """The regret that counts as none for each player, apart from round-off."""
        for strategies, regret in zip(game.sets, self.allowed.tolist(), strict=True):
            strategies.allow_regret(regret)
        self.gaps: dict[Sought, float] = {}
        """What each finished search may have missed."""
        self.shortlist = Shortlist()
        self.nearest: Outcome | None = None
        """A bilevel program's best solution, which the result shows as `nearest` in place of a remembered profile."""
        self.candidate: Outcome | None = None
        """The last profile that nothing has refuted, but whose proof has not ended."""
        self.note = ""
        """A sentence for the end of the result's message."""
        self.on_settled: Callable[[Verdict], None] | None = None
        self.watched = progress is not None
        self._progress = progress
        self._iteration = 0
        self._seen: dict[bytes, Outcome] = {}
        self._slow = False
        parallel = all(strategies.frees_the_gil for strategies in game.sets)
        self._threads = min(options.threads or os.cpu_count() or 1, len(game.sets)) if parallel else 1

    def close(self) -> None:
        """A search holds nothing that must be closed, since the engine's threads outlive it."""

    def report(self, message: str = "", *, step: bool = False, **fields: Any) -> None:
        """Send a `Progress` event with these fields. `step` begins a new iteration."""
        self._iteration += step
        if self._progress is not None:
            if step and not self.found and self.shortlist.regret != np.inf:
                fields.setdefault("nearest_regret", self.shortlist.regret)
                fields.setdefault("regret_bound", self.figures.get("regret_bound"))
            self._progress(Progress(self.algorithm, self.clock.elapsed, self._iteration, message, **fields))

    def for_each_player(self, work: Callable[[int], T]) -> list[T]:
        """``work(i)`` for every player, in threads where that pays. The results do not depend on that."""
        players = range(len(self.game.sets))
        started = time.perf_counter()
        self.clock.check()
        if self._slow and self._threads > 1:
            results = map_in_threads(work, players, self._threads)
        else:
            results = [work(player) for player in players]
        self._slow = time.perf_counter() - started > _WORTH_A_THREAD * len(players) / self._threads
        return results

    def best_responses(self, objectives: Sequence[PlayerObjective], x: Vector | None = None) -> list[Optimum]:
        """Each player's optimum. Shared constraints count only if the profile x is given."""
        return self.for_each_player(lambda player: self._best_response(player, objectives[player], x))

    def _best_response(self, player: int, objective: PlayerObjective, x: Vector | None) -> Optimum:
        strategies = self.game.strategies_given(player, x)
        return best_response(self.game.players[player].name, strategies, objective, self.clock)

    def responses_within(self, objectives: Sequence[PlayerObjective], sets: Sequence[StrategySet]) -> list[Optimum]:
        """Each player's optimum over its entry of `sets`."""
        players = self.game.players
        return self.for_each_player(lambda k: best_response(players[k].name, sets[k], objectives[k], self.clock))

    def check(
        self, profile: Sequence[Mixture], prices: Vector | None = None, shadow_prices: Vector | None = None
    ) -> Outcome:
        """The profile's certificate, passed or not."""
        return certify(self.game, profile, prices, self.options.tolerance, self.responses_within, shadow_prices)

    def screen(self, profile: Sequence[Mixture], prices: Vector | None = None) -> Outcome:
        """A quick certificate without proofs. A profile that it cannot refute is announced as the `candidate`."""

        def estimates(objectives: Sequence[PlayerObjective], sets: Sequence[StrategySet]) -> list[Optimum]:
            return self.for_each_player(lambda player: objectives[player].estimate(sets[player], self.clock))

        outcome = certify(self.game, profile, prices, self.options.tolerance, estimates, screening=True)
        if outcome.is_unproved:
            self.candidate = outcome
            self.report("Found a candidate, and now proving each best response", candidate=outcome)
        return outcome

    def offer(
        self, profile: Sequence[Mixture], prices: Vector | None = None, shadow_prices: Vector | None = None
    ) -> Outcome | None:
        """Certify a profile. If it is an equilibrium of the kind asked for, keep it, announce it and return it."""
        outcome = self.examine(profile, prices, shadow_prices)
        return outcome if self._is_wanted(outcome) else None

    def examine(
        self, profile: Sequence[Mixture], prices: Vector | None = None, shadow_prices: Vector | None = None
    ) -> Outcome:
        """Like `offer`, but it returns the certificate of a refused profile too."""
        key = b"|".join(_rough(side).tobytes() for mixture in profile for side in mixture)
        if key not in self._seen:
            outcome = self._tidiest(profile, prices, shadow_prices)
            self.candidate = outcome if outcome.is_unproved else None
            if not self._is_wanted(outcome):
                faults = " ".join(check.detail for check in outcome.certificate if not check.passed)
                self.report(f"A candidate was refused. {faults or 'It is not pure.'}")
                return outcome
            self._seen[key] = outcome
            self.found.append(outcome)
            self.report(f"Certified an equilibrium with welfare {outcome.welfare:.8g}", equilibrium=outcome)
        return self._seen[key]

    def _is_wanted(self, outcome: Outcome) -> bool:
        return outcome.is_equilibrium and (outcome.pure or not self.options.pure)

    def _tidiest(self, profile: Sequence[Mixture], prices: Vector | None, shadow_prices: Vector | None) -> Outcome:
        """The certificate of the tidiest form of the profile that passes, or else of the profile itself."""
        plain = None
        if all(len(mixture.points) == 1 for mixture in profile):
            plain = self.check(profile, prices, shadow_prices)
            if self.options.pure or plain.largest_regret <= EXACT_ENOUGH * self.allowed.min():
                return plain
        for form in self._tidy_forms(profile):
            if (outcome := self.check(form, prices)).is_equilibrium:
                return outcome
        return plain or self.check(profile, prices, shadow_prices)

    def _tidy_forms(self, profile: Sequence[Mixture]) -> Iterable[Sequence[Mixture]]:
        """Plainer profiles that may be the same equilibrium, the plainest first."""
        return ()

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


def _rough(values: Vector) -> Vector:
    """The values without their last bits, so that two computations of one profile look the same. Whole ones stay."""
    fractions, exponents = np.frexp(values)
    rough = np.ldexp(np.round(fractions * 2.0**SAME_BITS), exponents - SAME_BITS)
    return np.where(values == np.round(values), values, rough) + 0.0

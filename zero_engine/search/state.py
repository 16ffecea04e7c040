"""What an algorithm for bilinear games is handed: a search that also knows best responses to costs, and regrets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from zero_engine.judging.responses import joint_deviation
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.search.general import GeneralSearch, Verdict
from zero_engine.search.nearest import Candidate, Profile
from zero_engine.search.tidying import tidy_forms
from zero_engine.strategy_sets.base import Mixture
from zero_engine.tolerances.judge import SEARCH_MARGIN

__all__ = ["Search", "Standing", "Verdict"]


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


class Search(GeneralSearch):
    """The state of one solve of a `NumericGame`, in which a mixed profile matters only through its mean x."""

    game: NumericGame

    def respond(self, costs: Vector, x: Vector | None = None, prices: Vector | None = None) -> list[Optimum]:
        """Every player's best response to the costs of all variables, with any ray checked.

        Give the profile x and the prices from which the costs came: shared constraints count only then.
        """
        return self.for_each_player(lambda player: self.respond_as(player, costs, x, prices))

    def respond_as(self, player: int, costs: Vector, x: Vector | None, prices: Vector | None) -> Optimum:
        """One player's part of `respond`."""
        return self._best_response(player, self.game.objective(player, costs, x, prices), x)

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
        allowed = self.allowed + (game.gain_errors(x, prices, costs, deviation) if noise is None else noise)
        return Standing(costs, responses, regrets, allowed, -float(game.objectives(x, costs).sum()))

    @cached_property
    def _round_off_bound(self) -> Vector | None:
        return self.game.negligible_gain_errors(self.allowed)

    def report_standing(self, standing: Standing, message: str, **fields: Any) -> None:
        """Report an iteration with its regrets and welfare."""
        regrets = tuple(np.abs(standing.regrets).tolist())
        self.report(message, step=True, regrets=regrets, welfare=standing.welfare, **fields)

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

    def _tidy_forms(self, profile: Sequence[Mixture]) -> Iterable[Sequence[Mixture]]:
        return tidy_forms(self.game, profile, self.clock)

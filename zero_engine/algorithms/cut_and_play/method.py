"""Cut-and-Play: play over outer polyhedra, then cut or branch.

Costs are linear in a player's own strategy, so the means of the mixed equilibria are the equilibria of the game in
which player i chooses from the convex hull of its set Xᵢ. Each player keeps a polyhedron Pᵢ that contains that hull.

1. Solve the game over the Pᵢ. The optimality conditions of all its linear programs are one LCP.
2. If xᵢ costs less than the best response y, add the value cut ``cost·x >= cost·y``. Try cover and rounding cuts too.
3. Otherwise write xᵢ as a mixture of strategies, or find a hyperplane that separates it from the hull, and add that.
4. When every xᵢ is a mixture, it is optimal over a superset of the hull and lies in the hull: an equilibrium.

Cuts close the last of the gap slowly, and cannot be shallower than round-off. So from time to time the point is
*polished*: the game is solved over the few known strategies that are nearly best responses to it. If round-off stops
the cuts altogether, sampled generation goes on from those strategies, and the result says so.

A relaxed game without a solution proves nothing, unless every Pᵢ is the hull itself.

Source: Carvalho, Dragotto, Lodi and Sankaranarayanan, "The Cut-and-Play algorithm".
"""

from __future__ import annotations

import itertools
from collections import Counter
from contextlib import suppress
from functools import partial

import numpy as np

from zero_engine.algorithms.cut_and_play.relaxed import RelaxedGame
from zero_engine.algorithms.cut_and_play.separation import Combination, Oracle
from zero_engine.mathopt.arrays import Vector, largest
from zero_engine.mathopt.integer.integer_cuts import Inequality
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.runs.progress import Cut
from zero_engine.search.mixed.generation import generate, require_bounded
from zero_engine.search.mixed.polymatrix import SampledGame
from zero_engine.search.polyhedra.obstacles import find_shortage, find_unbounded, no_solution
from zero_engine.search.polyhedra.polyhedral import Solution
from zero_engine.search.state import Search, Standing, Verdict
from zero_engine.strategy_sets.base import StrategySet
from zero_engine.strategy_sets.mixtures import OnlyALimit, mix
from zero_engine.tolerances.mixed import VALUE_CUT

_BRANCHING_PERIOD = 25
"""Branching enlarges the LCP and loses its warm start. Unless that is a plain LP, it waits for this many rounds."""

_POLISHING_PERIOD = 4
_POLISHING_ROUNDS = 4
_POLISHED = 20
"""Polishing starts with so many strategies of a player, and up to twice as many more if its point is fractional."""

_RECENT_CUTS = 12

_DRAWN_SIZE = 3
"""Progress events carry the cuts of players with at most this many variables."""


class _Outer:
    """One player's outer polyhedron, and what is known of its strategies."""

    def __init__(self, strategies: StrategySet) -> None:
        self.strategies = strategies
        self.refinement = strategies.refinement()
        self.oracle = Oracle(strategies)
        self.cuts: list[Inequality] = []
        self.rounds = 0
        self.combination: Combination | None = None
        """What the last point is made of, if that is known."""

    def has(self, cut: Inequality) -> bool:
        """Whether this is one of the last cuts."""
        recent = self.cuts[-_RECENT_CUTS:]
        return any(cut.rhs == old.rhs and np.array_equal(cut.coefficients, old.coefficients) for old in recent)


class _Run:
    """The state of one run."""

    def __init__(self, game: NumericGame, search: Search) -> None:
        self._game, self._search = game, search
        self._outers = [_Outer(strategies) for strategies in game.sets]
        self._relaxed, self._counts = RelaxedGame(search), Counter[str]()
        self._x = np.zeros(game.size)
        self._cuts_dropped = False

    def cut(self) -> Verdict:
        """Play and cut until there is a verdict."""
        search, outers = self._search, self._outers
        for lap in itertools.count(1):
            bases = [each.refinement.polyhedron for each in outers]
            solution = self._relaxed.solve_with_cuts(bases, [each.cuts for each in outers])
            if solution is None:
                if verdict := self._refine():
                    return verdict
                continue
            self._x = solution.x
            if not self._tighten(solution):
                profile = [mix(each.strategies, *each.combination, search.clock) for each in outers if each.combination]
                if search.offer(profile, solution.prices):
                    break
                raise Stalled("its last point could not be certified, and no cut removes it")
            if lap % _POLISHING_PERIOD == 0 and not self._game.markets.size:
                with suppress(Stalled):
                    if self.polish(_POLISHING_ROUNDS):
                        break
        return Verdict(True)

    def polish(self, rounds: int | None) -> bool:
        """Play over the known strategies that cost least at the last point. True if that gave an equilibrium."""
        search, costs = self._search, self._game.costs(self._x)
        if not all(outer.oracle.points for outer in self._outers):
            responses = search.respond(costs)
            require_bounded(search, responses)
            self._learn(responses)
        sample, chosen = SampledGame(search, self._x), []
        for player, (outer, own) in enumerate(zip(self._outers, self._game.slices, strict=True)):
            points = np.array(outer.oracle.points)
            most = _POLISHED + 2 * min(int((self._x[own] != self._x[own].round()).sum()), _POLISHED)
            chosen += [(player, points[k]) for k in np.argsort(points @ costs[own], kind="stable")[:most]]
        sample.add(chosen)
        for lap, standing in enumerate(generate(search, sample), 1):
            self._learn(standing.responses)
            search.report(f"Polished the point over {sample.size} strategies")
            if rounds is not None and lap >= rounds and standing.deviators:
                return False
        return True

    def _learn(self, responses: list[Optimum]) -> None:
        for outer, response in zip(self._outers, responses, strict=True):
            outer.oracle.learn(response)

    def _refine(self) -> Verdict | None:
        """The relaxed game has no equilibrium. Prove that the game has none, or change the polyhedra."""
        search, outers = self._search, self._outers
        regions = [outer.refinement.polyhedron for outer in outers]
        if all(outer.refinement.exact for outer in outers):
            if not any(outer.cuts for outer in outers):
                return no_solution(search, regions)
            # A cut carries round-off, so no proof may rest on it. The hulls imply every valid one.
            if self._cuts_dropped:
                raise Stalled("round-off in its cuts hides whether the game has an equilibrium")
            self._cuts_dropped = True
            for outer in outers:
                outer.cuts = []
            self._relaxed = RelaxedGame(search)
            return None
        if proof := find_shortage(search, regions) or find_unbounded(search):
            return proof
        branched = sum(outer.refinement.branch(None, search.clock) for outer in outers)
        if not branched:
            raise Stalled("the relaxed game has no equilibrium, and its unbounded sets cannot be refined further")
        self._counts["branching"] += branched
        search.report("The relaxed game has no equilibrium: branching", step=True, cuts=dict(self._counts))
        return None

    def _tighten(self, solution: Solution) -> bool:
        """Cut off each player's point that is no mixed strategy. False if all are."""
        search, game = self._search, self._game
        costs = game.costs(solution.x, solution.prices)
        for outer, own in zip(self._outers, game.slices, strict=True):
            x = solution.x[own]
            outer.combination = Combination([(1.0, x)], []) if outer.strategies.violation(x) is None else None
        responses = search.for_each_player(partial(self._response, solution, costs))
        standing = search.standing_against(responses, costs, solution.x, solution.prices)
        self._learn(standing.responses)
        for player, outer in enumerate(self._outers):
            if outer.combination is not None and standing.regrets[player] < -standing.allowed[player]:
                # Only widened rows let a strategy beat the best response, which meets them exactly.
                outer.combination = Combination([(1.0, standing.responses[player].x)], [])
        found = [self._quick_cuts(solution.x, standing, player) for player in range(len(game.sets))]
        # A cut moves every point of a game with interactions, so the oracle's work on the others would be lost.
        if not (any(found) and game.interaction.nnz):
            found = search.for_each_player(partial(self._separate, solution.x, found))
        period = _BRANCHING_PERIOD if game.interaction.nnz else 1
        drawn: list[Cut] = []
        for player, (outer, cuts) in enumerate(zip(self._outers, found, strict=True)):
            outer.cuts += cuts
            self._counts.update(cut.kind for cut in cuts)
            outer.rounds += bool(cuts)
            if cuts and outer.rounds % period == 0 and outer.refinement.branch(solution.points[player], search.clock):
                self._counts["branching"] += 1
            if outer.strategies.size <= _DRAWN_SIZE:
                drawn += [Cut(player, cut.kind, tuple(cut.coefficients.tolist()), cut.rhs) for cut in cuts]
        added = sum(map(len, found))
        if search.watched:
            search.report_standing(
                standing,
                f"Added {added} cut{'s' * (added > 1)}" if added else "Every point is a mixed strategy",
                cuts=dict(self._counts),
                points=tuple(tuple(solution.x[own].tolist()) for own in game.slices),
                new_cuts=tuple(drawn),
            )
        return added > 0

    def _response(self, solution: Solution, costs: Vector, player: int) -> Optimum:
        """The player's best response. A point that is a strategy is one, as it is best in a polyhedron of them all."""
        outer, own = self._outers[player], self._game.slices[player]
        strategies, x = outer.strategies, solution.x[own]
        if outer.combination is not None and not outer.refinement.widened:
            # Beside a large penalty, rounding can make a point that passes into one that does not.
            point = strategies.rounded(x)
            if np.array_equal(point, x) or strategies.violation(point) is None:
                return Optimum("optimal", point, float(costs[own] @ point))
        return self._search.respond_as(player, costs, solution.x, solution.prices)

    def _quick_cuts(self, joint: Vector, standing: Standing, player: int) -> list[Inequality]:
        """New cuts that remove the player's point and need no oracle."""
        outer, own = self._outers[player], self._game.slices[player]
        x, cost = joint[own], standing.costs[own]
        if outer.combination is not None:
            return []
        cuts = outer.refinement.cuts(x, self._search.options.cuts) or outer.oracle.overweight(x)
        unit = largest(cost)
        if standing.regrets[player] < -max(standing.allowed[player], VALUE_CUT * unit):
            cuts.append(Inequality("value", -cost / unit, -standing.responses[player].value / unit))
        return [cut for cut in cuts if not outer.has(cut)]

    def _separate(self, joint: Vector, quick: list[list[Inequality]], player: int) -> list[Inequality]:
        """The player's quick cuts, or else the oracle's cut; none if its point is the mean of a mixed strategy."""
        outer = self._outers[player]
        if quick[player] or outer.combination is not None:
            return quick[player]
        answer = outer.oracle.separate(joint[self._game.slices[player]], self._search.clock)
        if isinstance(answer, Combination):
            outer.combination = answer
            return []
        if outer.has(answer):
            raise Stalled("a cut is too shallow for the LCP solver to respect it")
        return [answer]


def cut_and_play(game: NumericGame, search: Search) -> Verdict:
    """Find one equilibrium, or prove that there is none."""
    run = _Run(game, search)
    try:
        return run.cut()
    except Stalled as stall:
        if game.markets.size or isinstance(stall, OnlyALimit):
            raise
        with suppress(Stalled):
            run.polish(None)
            search.note = "Round-off stopped the cuts, so sampled generation finished from the strategies they had met."
            return Verdict(True)
        raise

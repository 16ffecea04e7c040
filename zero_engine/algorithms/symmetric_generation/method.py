"""Symmetric generation: the equilibrium in which players who are all alike all play the same mixed strategy.

It is sampled generation for one population. With a sample of strategies y, let ``B[a, b]`` be the cost of ``y_a`` when
all the others play ``y_b``, moved so that every entry is positive. A solution of ``0 <= z ⟂ B z - 1 >= 0``, divided by
its sum, is a symmetric equilibrium of the sample. The best response to it joins the sample, until it gains nothing.

Such an equilibrium always exists (Nash, 1951), but can be one that no other method here reaches: in a market with room
for one firm, they find the monopoly, and this finds the entry by chance.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.complementarity.ladder import lcp_solutions
from zero_engine.mathopt.complementarity.lcp import LCP
from zero_engine.mathopt.complementarity.nash_solver import solve_by_lemke
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.base import Mixture

_MOST_STRATEGIES = 300


def symmetric_generation(game: NumericGame, search: Search) -> Verdict:
    """Find a symmetric equilibrium of a symmetric game whose best responses stay bounded."""
    count, own = len(game.sets), game.slices[0]
    crowding = (count - 1) * game.interaction[own][:, game.slices[1]]
    sample, mean = np.zeros((0, game.sets[0].size)), np.zeros(game.sets[0].size)
    profile: list[Mixture] = []
    while len(sample) < _MOST_STRATEGIES:
        x = np.tile(mean, count)
        response = game.sets[0].best_response(game.costs(x)[own], search.clock)
        if response.status != "optimal":
            raise Stalled("a best response is unbounded")
        if profile:
            standing = search.standing(x, responses=[response] * count)
            search.remember(profile, standing=standing)
            search.report_standing(standing, f"Solved the game over {len(sample)} strategies")
            if not standing.deviators and search.offer(profile):
                return Verdict(True)
        if (sample == response.x).all(axis=1).any():
            raise Stalled("round-off hides a profitable deviation from the sampled game")
        sample = np.vstack([sample, response.x])
        weights = _symmetric_weights((sample @ game.linear[own])[:, None] + sample @ (crowding @ sample.T), search)
        profile = [Mixture(weights[weights > 0], sample[weights > 0])] * count
        mean = profile[0].mean
    raise Stalled(f"the sample has grown beyond {_MOST_STRATEGIES} strategies")


def _symmetric_weights(costs: Vector, search: Search) -> Vector:
    costs = costs - costs.min(axis=0)
    lemke = partial(solve_by_lemke, rng=search.rng, clock=search.clock)
    z = next(lcp_solutions(LCP(1 + costs / (costs.max() or 1.0), -1.0), search.clock, lemke=lemke))
    if z is None:
        raise Stalled("round-off hid the equilibrium of its sample")
    return z / z.sum()

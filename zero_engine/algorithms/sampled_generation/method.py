"""Sampled generation: solve the game over a few pure strategies, and add best responses until none gains.

Player i minimises ``(c + C x)ᵢ·xᵢ`` over its set. That is linear in each player's strategy, so a mixed profile matters
only through its means, and the game over samples Sᵢ is a polymatrix game. Its equilibria solve the LCP

    0 <= p(s) ⟂ (c + C x)ᵢ·s - vᵢ >= 0  for s in Sᵢ,    Σ p(s) = 1,    xᵢ = Σ p(s) s.

1. Solve that LCP, from the basis of the last one.
2. Find each player's best response to x over its whole set.
3. If nobody gains, p is an equilibrium of the whole game. Otherwise add the responses that gain, and repeat.

With many players, the first strategies answer a belief from fictitious play, which is near an equilibrium in most
variables. A finite set has finitely many strategies to add, so the method ends.

The equilibrium is often pure if the method ends soon, so ``auto`` gives it a few rounds when a pure one is asked for.

Source: Carvalho, Lodi and Pedroso, "Computing equilibria for integer programming games".
"""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.mixed.generation import generate, require_bounded
from zero_engine.search.mixed.polymatrix import MANY_PLAYERS, SampledGame
from zero_engine.search.state import Search, Verdict

_FICTITIOUS_ROUNDS = 3
"""For each player of the game."""

_WIDE_SUPPORT = 45
"""Knapsack players who mix this many strategies are likely to play a point of the relaxed game that needs no cut."""

_ROUNDS_FOR_PURE = 24
"""A search that ends in a pure equilibrium seldom takes half as many. Later rounds are dearer, and mostly mix."""


def sampled_generation(game: NumericGame, search: Search) -> Verdict:
    """Find one equilibrium of a game whose best responses stay bounded."""
    knapsacks = all(each.knapsack is not None for each in game.sets)
    many = len(game.sets) >= MANY_PLAYERS
    belief = _fictitious_play(game, search) if knapsacks and many else np.zeros(game.size)
    responses = search.respond(game.costs(belief))
    require_bounded(search, responses)
    sample = SampledGame(search, belief if belief.any() else None)
    sample.add(enumerate(response.x for response in responses))
    if search.options.pure:
        return _try_for_pure(search, sample)
    may_hand_over = knapsacks and not many and search.options.algorithm == "auto"
    for standing in generate(search, sample):
        search.report_standing(standing, f"Solved the game over {sample.size} strategies")
        if may_hand_over and standing.deviators and sample.widest_support > _WIDE_SUPPORT:
            raise Stalled(f"a player mixes more than {_WIDE_SUPPORT} strategies")
    return Verdict(True)


def _try_for_pure(search: Search, sample: SampledGame) -> Verdict:
    """Offer the means of the equilibrium as a pure profile, or give up. No mixed profile is kept as the nearest."""
    for _ in range(_ROUNDS_FOR_PURE):
        x = sample.solve()
        standing = search.standing(x)
        require_bounded(search, standing.responses)
        search.report(f"Solved the game over {sample.size} strategies", step=True)
        if sample.add((player, standing.responses[player].x) for player in standing.deviators) or sample.rough:
            continue
        if search.offer_pure(x):
            return Verdict(True)
        break
    raise Stalled("its samples led to no pure equilibrium")


def _fictitious_play(game: NumericGame, search: Search) -> Vector:
    """A running mean of best responses to itself, in which the later ones count for more."""
    belief = np.zeros(game.size)
    for lap in range(_FICTITIOUS_ROUNDS * len(game.sets)):
        responses = search.respond(game.costs(belief))
        belief += (np.concatenate([response.x for response in responses]) - belief) / (2 + lap / 3)
    return belief

"""One equilibrium of a two-player table of costs, by Lemke's method along the tracing procedure from a prior."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from zero_engine.mathopt.arrays import Indices, Vector
from zero_engine.mathopt.complementarity.exact_lemke import exact_lemke
from zero_engine.mathopt.complementarity.lemke import AT_LOWER, BASIC, ScaledLCP, lemke
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.judge import PROBABILITY
from zero_engine.tolerances.mixed import LARGEST_SAMPLED_COST, PRIOR_NOISE

_STARTS = 8
_PIVOTS_PER_STRATEGY = 40
_MOST_IN_FRACTIONS = 60


def bimatrix_equilibrium(
    costs: Vector, prior: Sequence[Vector], rng: np.random.Generator, clock: Clock
) -> list[Vector]:
    """Each player's probabilities. `costs` has the shape (2, rows, columns), and `prior` weighs the strategies."""
    kept = _undominated(costs)
    table = costs[:, kept[0]][:, :, kept[1]]
    lcp = _lcp(table)
    members = np.split(np.arange(2, len(lcp.q)), [len(kept[0])])
    weights = np.concatenate([np.zeros(2), *(each[rows] for each, rows in zip(prior, kept, strict=True))])
    z = _solution(lcp, members, lcp.M @ weights, rng, clock)
    mixtures = [np.zeros(count) for count in costs.shape[1:]]
    for mixture, rows, mine in zip(mixtures, kept, members, strict=True):
        mixture[rows] = np.where(z[mine] > PROBABILITY, z[mine], 0.0)
        mixture /= mixture.sum()
    return mixtures


def _undominated(costs: Vector) -> list[Indices]:
    """The strategies left when strictly dominated ones are struck out in turn. Those often have the largest costs."""
    kept = [np.arange(count) for count in costs.shape[1:]]
    before = None
    while before != (before := [len(rows) for rows in kept]):
        for player, table in enumerate((costs[0], costs[1].T)):
            own = table[np.ix_(kept[player], kept[1 - player])]
            kept[player] = kept[player][~(own[:, None] > own[None]).all(axis=2).any(axis=1)]
    return kept


def _lcp(table: Vector) -> ScaledLCP:
    """z is each player's least cost, which is free, and then the probability of each row and each column."""
    size = 2 + table.shape[1] + table.shape[2]
    members = slice(2, 2 + table.shape[1]), slice(2 + table.shape[1], size)
    M = np.zeros((size, size))
    for player, costs in enumerate((table[0], table[1].T)):
        regrets = costs - costs.min(axis=0)
        M[members[player], members[1 - player]] = regrets * (LARGEST_SAMPLED_COST / (regrets.max() or 1.0))
        M[members[player], player] = -1.0
        M[player, members[player]] = 1.0
    free = np.arange(size) < 2
    return ScaledLCP(M, np.where(free, -1.0, 0.0), np.where(free, -np.inf, 0.0), np.full(size, np.inf))


def _solution(
    lcp: ScaledLCP, members: Sequence[Indices], prior_costs: Vector, rng: np.random.Generator, clock: Clock
) -> Vector:
    """A path starts at the best responses to the prior. Each failure adds noise to it, and the last try is exact."""
    size = len(lcp.q)
    for attempt in range(_STARTS):
        costs = prior_costs + rng.uniform(0, PRIOR_NOISE * 10**attempt, size)
        inside = [0, 1, *(int(mine[costs[mine].argmin()]) for mine in members)]
        basis = np.full(size, AT_LOWER, dtype=np.int8)
        basis[inside] = BASIC
        cover = np.zeros(size)
        for mine in members:
            cover[mine] = costs[mine] - costs[mine].min()
        if (z := lemke(lcp, basis, cover, rng, clock, _PIVOTS_PER_STRATEGY * size).z) is not None:
            return z
    if size <= _MOST_IN_FRACTIONS:
        M = [[Fraction(entry) for entry in row] for row in np.asarray(lcp.M).tolist()]
        if (exact := exact_lemke(M, [Fraction(entry) for entry in lcp.q], 2, inside, rng, clock)) is not None:
            return np.array(exact, dtype=float)
    raise Stalled(f"round-off spoils the table of {size - 2} strategies")

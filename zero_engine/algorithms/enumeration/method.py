"""Enumeration: every question about pure profiles, for integer players whose strategies can be listed. No solver runs.

With the lists ``X_1, …, X_n``, the regret of player i at a profile x is

    cost_i(x) - min {cost_i(y, others) : y in X_i keeps the shared rows that bind i}.

In a small game that is computed for all profiles at once. Longer lists are split into blocks, within which each cost
of a player stays in an interval; a strategy is struck out if one deviation gains at all those costs. The arrays only
preselect, with a margin for their round-off: the certificate decides each profile that is left.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.algorithms.base import Refused
from zero_engine.algorithms.enumeration import MOST_NUMBERS, MOST_PROFILES, TOO_MANY_PROFILES, too_many
from zero_engine.algorithms.enumeration.pruning import Pruner, least_total, profiles_in
from zero_engine.algorithms.enumeration.tables import Block, Tables, TotalCost
from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Interrupted
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.base import list_strategies


def enumeration(game: NumericGame, search: Search) -> Verdict:
    """Find a pure equilibrium, the best one, all of them or the closest profile, or prove that there is none."""
    options, tables = search.options, _tables(game, search)
    small = profiles_in(tables.whole) <= MOST_PROFILES
    if not small and (options.closest or game.shared is not None):
        raise Refused(TOO_MANY_PROFILES)
    search.report(f"Listed {', '.join(str(len(points)) for points in tables.points)} strategies", step=True)
    feasible = None if game.shared is None else tables.keeps(np.ones(game.shared.size, dtype=bool), search.clock)
    candidates = _among_all(search, tables, feasible) if small else _block_by_block(search, tables)
    if options.best and not options.all:
        _offer_extremes(search, list(candidates))
    else:
        for x in candidates:
            if search.offer_pure(x) and not options.all:
                break
    verdict = Verdict(bool(search.found), "every profile of pure strategies leaves some player a better response")
    if options.worst and search.found:
        search.figures["worst_value"] = min(map(search.merit, search.found))
    if options.best:
        search.settle(verdict)
        try:
            search.figures["social_optimum"] = _social_optimum(search, tables, feasible)
        except Interrupted as interruption:  # the question itself is answered
            search.report(f"The social optimum is unknown: {interruption}")
    return verdict


def _tables(game: NumericGame, search: Search) -> Tables:
    lists = []
    for player in game.players:
        points = list_strategies(player.strategies, MOST_NUMBERS // player.strategies.size, search.clock)
        if points is None:
            raise Refused(too_many(player.name))
        lists.append(points)
    return Tables(game, lists)


def _regrets(search: Search, tables: Tables, player: int, block: Block) -> Vector:
    """A player's regret at each profile of a block, against its strategies in the block."""
    search.clock.check()
    costs, shared = tables.own_costs(player, block), tables.game.shared
    if shared is None:
        return costs - costs.min(axis=player, keepdims=True)
    open_ = np.where(tables.keeps(shared.binds[:, player], search.clock), costs, np.inf)
    return costs - open_.min(axis=player, keepdims=True)


def _among_all(search: Search, tables: Tables, feasible: Mask | None) -> Iterator[Vector]:
    """The profiles that may be equilibria. The closest profile is remembered."""
    shape = [len(points) for points in tables.points]
    possible = np.ones(shape, dtype=bool) if feasible is None else feasible.copy()
    largest = np.where(possible, 0.0, np.inf)
    for player, margin in enumerate(search.allowed + tables.errors):
        regrets = _regrets(search, tables, player, tables.whole)
        possible &= regrets <= margin
        np.maximum(largest, regrets, out=largest)
    if np.isfinite(largest.min()):
        search.remember(tables.profile([int(k) for k in np.unravel_index(largest.argmin(), shape)]))
        if search.options.closest:
            search.figures["regret_bound"] = float(largest.min())
    for cell in np.argwhere(possible):
        yield tables.profile(cell.tolist())


def _block_by_block(search: Search, tables: Tables) -> Iterator[Vector]:
    """The profiles that may be equilibria, in a game without shared constraints."""
    margins = search.allowed + tables.errors
    for count, block in enumerate(Pruner(tables, margins, search.clock).leaves(), 1):
        regrets = [_regrets(search, tables, player, block) for player in range(len(block))]
        possible = np.all([each <= margin for each, margin in zip(regrets, margins, strict=True)], axis=0)
        for cell in np.argwhere(possible):
            x = tables.profile([rows[k] for rows, k in zip(block, cell, strict=True)])
            standing = search.standing(x)
            search.remember(x, standing=standing)
            if not standing.refuters:
                yield x
        if count & (count - 1) == 0:
            search.report(f"Searched {count} blocks of profiles", step=True)


def _offer_extremes(search: Search, candidates: list[Vector]) -> None:
    """Offer the best candidate that passes the certificate and, if asked, the worst."""
    game, ranked = search.game, search.options.best_for
    payers = np.array([ranked in (None, player.name) for player in game.players])

    def cost(x: Vector) -> float:
        search.clock.check()
        return float(game.objectives(x, game.costs(x)) @ payers)

    candidates.sort(key=cost)
    for order in (candidates, candidates[::-1])[: 1 + search.options.worst]:
        next((x for x in order if search.offer_pure(x)), None)


def _social_optimum(search: Search, tables: Tables, feasible: Mask | None) -> float:
    game = search.game
    total = TotalCost(game, tables.points)
    if feasible is None:
        rows = least_total(tables, total, search.clock)
    else:
        values = np.where(feasible, total.over(tables.whole), np.inf)
        rows = [int(k) for k in np.unravel_index(values.argmin(), values.shape)]
    x = tables.profile(rows)
    return -float(game.objectives(x, game.costs(x)).sum()) + 0.0

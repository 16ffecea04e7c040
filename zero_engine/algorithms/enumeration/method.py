"""Enumeration: every question about pure profiles, for integer players whose strategies can be listed. No solver runs.

With the lists ``X_1, …, X_n``, the regret of player i at a profile x is

    cost_i(x) - min {cost_i(y, others) : y in X_i keeps the shared rows that bind i}.

In a small game that is computed for all profiles at once. With bilinear payoffs, longer lists are split into blocks,
within which each cost of a player stays in an interval; a strategy is struck out if one deviation gains at all those
costs. The arrays only preselect, with a margin for their round-off: the certificate decides each profile that is left.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from zero_engine.algorithms.base import Refused
from zero_engine.algorithms.enumeration import MOST_NUMBERS, MOST_PROFILES, TOO_MANY_PROFILES, too_many
from zero_engine.algorithms.enumeration.graph_tables import GraphTables
from zero_engine.algorithms.enumeration.listing import Listing
from zero_engine.algorithms.enumeration.pruning import Pruner, least_total
from zero_engine.algorithms.enumeration.tables import Tables, TotalCost
from zero_engine.errors import GameError
from zero_engine.mathopt.arrays import Vector
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.payoffs.game import StrategicGame
from zero_engine.payoffs.nonlinear import GraphGame
from zero_engine.runs.clock import Interrupted
from zero_engine.search.general import GeneralSearch, Infeasible, NotFound, Verdict
from zero_engine.search.nearest import Candidate
from zero_engine.search.state import Search
from zero_engine.strategy_sets.base import list_strategies

_PROOF = "every profile of pure strategies leaves some player a better response"


def enumeration(game: NumericGame | GraphGame, search: GeneralSearch) -> Verdict:
    """Find a pure equilibrium, the best one, all of them or the closest profile, or prove that there is none."""
    options = search.options
    lists = _lists(game, search)
    small = math.prod(map(len, lists)) <= MOST_PROFILES
    if not small and (options.closest or not game.features.isdisjoint({"shared", "nonlinear"})):
        raise Refused(TOO_MANY_PROFILES)
    search.report(f"Listed {', '.join(str(len(points)) for points in lists)} strategies", step=True)
    listing = Tables(game, lists, search.clock) if isinstance(game, NumericGame) else _tabulated(game, lists, search)
    candidates = _among_all(search, listing) if small else _block_by_block(search, listing)
    if options.best and not options.all:
        _offer_extremes(search, listing, list(candidates))
    else:
        for x in candidates:
            if search.offer_pure(x) and not options.all:
                break
    if not search.found and not options.pure:
        raise NotFound(f"No pure equilibrium exists: {_PROOF}")
    verdict = Verdict(bool(search.found), _PROOF)
    if options.worst and search.found:
        search.figures["worst_value"] = min(map(search.merit, search.found))
    if options.best:
        search.settle(verdict)
        try:
            search.figures["social_optimum"] = _social_optimum(search, listing)
        except Interrupted as interruption:  # the question itself is answered
            search.report(f"The social optimum is unknown: {interruption}")
    return verdict


def _lists(game: StrategicGame, search: GeneralSearch) -> list[Vector]:
    lists = []
    for player in game.players:
        points = list_strategies(player.strategies, MOST_NUMBERS // player.strategies.size, search.clock)
        if points is None:
            raise Refused(too_many(player.name))
        lists.append(points)
    return lists


def _tabulated(game: GraphGame, lists: list[Vector], search: GeneralSearch) -> GraphTables:
    """The tables of a nonlinear game. Profiles that leave a formula undefined get a note, or an error if all do."""
    tables = GraphTables(game, lists, search.clock)
    if count := int(tables.undefined.sum()):
        try:
            game.columns_at(tables.least(np.where(tables.undefined, 0.0, 1.0)), None)
        except GameError as error:
            if not tables.feasible.any():
                raise
            profiles = "One profile was" if count == 1 else f"{count:,} profiles were"
            search.note = f"{profiles} left out, since a formula is undefined there: {str(error).rstrip('.')}."
    if not tables.feasible.any():
        raise Infeasible("No profile keeps the shared constraints and the players' own all at once.")
    return tables


def _among_all(search: GeneralSearch, listing: Listing) -> Iterator[Vector]:
    """The profiles that may be equilibria. The closest profile is remembered."""
    possible = listing.feasible.copy()
    largest = np.where(possible, 0.0, np.inf)
    for player, allowed in enumerate(search.allowed.tolist()):
        regrets, acceptable = listing.regrets(player, allowed)
        possible &= acceptable
        np.maximum(largest, regrets, out=largest)
    if np.isfinite(least := float(largest.min())):
        if search.shortlist.improved_by(least):
            search.shortlist.add(Candidate(least, listing.least(largest), None, None))
        if search.options.closest:
            search.figures["regret_bound"] = least
    for cell in np.argwhere(possible):
        yield listing.profile(cell.tolist())


def _block_by_block(search: GeneralSearch, tables: Listing) -> Iterator[Vector]:
    """The profiles that may be equilibria, in a bilinear game without shared constraints."""
    assert isinstance(search, Search) and isinstance(tables, Tables)
    for count, block in enumerate(Pruner(tables, search.allowed + tables.errors, search.clock).leaves(), 1):
        acceptable = [tables.regrets_within(block, *player)[1] for player in enumerate(search.allowed.tolist())]
        for cell in np.argwhere(np.all(acceptable, axis=0)):
            x = tables.profile([rows[k] for rows, k in zip(block, cell, strict=True)])
            standing = search.standing(x)
            search.remember(x, standing=standing)
            if not standing.refuters:
                yield x
        if count & (count - 1) == 0:
            search.report(f"Searched {count} blocks of profiles", step=True)


def _offer_extremes(search: GeneralSearch, listing: Listing, candidates: list[Vector]) -> None:
    """Offer the best candidate that passes the certificate and, if asked, the worst."""
    payers = np.array([search.options.best_for in (None, player.name) for player in search.game.players])

    def cost(x: Vector) -> float:
        search.clock.check()
        return float(listing.costs(x) @ payers)

    candidates.sort(key=cost)
    for order in (candidates, candidates[::-1])[: 1 + search.options.worst]:
        next((x for x in order if search.offer_pure(x)), None)


def _social_optimum(search: GeneralSearch, listing: Listing) -> float:
    if isinstance(listing, Tables) and listing.game.shared is None:
        x = listing.profile(least_total(listing, TotalCost(listing.game, listing.points), search.clock))
    else:
        x = listing.cheapest()
    search.figures["social_profile"] = x
    return -float(listing.costs(x).sum()) + 0.0

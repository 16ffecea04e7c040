"""Market: games in which leaders meet only in markets, solved as one linear program.

Leader i minimises ``(cᵢ − Sᵢᵀπ)·xᵢ`` over its set Xᵢ, at prices π that it takes as given. By duality, (x, π) is an
equilibrium exactly if x is an optimum, and π a dual optimum, of

    minimise Σ cᵢ·xᵢ   subject to   Σ Sᵢxᵢ ≥ demand,   xᵢ in the convex hull of Xᵢ.

The hulls are never built. As in Dantzig and Wolfe's decomposition, a master program mixes known points and rays:

1. Minimise the shortfall in the markets, adding best responses to its duals. If some remains, no equilibrium exists.
2. Minimise the cost, adding best responses to the prices until none gains. The weights are the mixed strategies.
   While the piece of a leader's last response holds a strategy that gains, that is added, which takes only one LP.
3. If a pure equilibrium is wanted, search the pieces that hold a best response to those prices.
"""

from __future__ import annotations

import numpy as np

from zero_engine.leaders.pieces import with_pieces
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.polyhedra.master import Master
from zero_engine.search.polyhedra.obstacles import find_unbounded, no_pure_equilibrium
from zero_engine.search.polyhedra.polyhedral import Lifted
from zero_engine.search.state import Search, Standing, Verdict
from zero_engine.strategy_sets.mixtures import OnlyALimit
from zero_engine.tolerances import ROUND_OFF
from zero_engine.tolerances.leaders import PRICING_SHARE


def market(game: NumericGame, search: Search) -> Verdict:
    """Find an equilibrium, pure if asked, or prove that there is none."""
    master = Master(game)
    for player, response in enumerate(search.respond(game.linear)):
        master.add(player, response)
    if game.markets.size:
        _make_a_start(game, search, master)
        if proof := master.clear(search):
            return proof
    master.close_shortfall()
    priced = _price(game, search, master)
    if priced is None:
        return find_unbounded(search) or Verdict(False, "at any prices, some leader can gain without bound")
    weights, prices, standing = priced
    try:
        profile = master.profile(weights, search.clock)
    except OnlyALimit:
        profile = []
    if not profile or (search.options.pure and any(len(mixture.points) > 1 for mixture in profile)):
        if _pure_optimum(game, search, standing, prices):
            return Verdict(True)
        if not search.options.pure:
            raise OnlyALimit
        return no_pure_equilibrium(search, "no pure best responses to the equilibrium prices clear the markets")
    if search.offer(profile, prices):
        return Verdict(True)
    raise Stalled("the optimum could not be certified")


def _make_a_start(game: NumericGame, search: Search, master: Master) -> None:
    """Try to clear the markets by a high price on any shortfall, which brings columns that are of use later."""
    master.price_shortfall()
    while (optimum := master.program.solve(search.clock)).status == "optimal":
        if master.shortfall(optimum.x) <= ROUND_OFF or _add_columns(game, search, master, optimum.x) is not None:
            return


def _price(game: NumericGame, search: Search, master: Master) -> tuple[Vector, Vector, Standing] | None:
    """The weights and prices at the optimum, and how the leaders stand there. None if the LP is unbounded."""
    while (optimum := master.program.solve(search.clock)).status == "optimal":
        standing = _add_columns(game, search, master, optimum.x)
        if standing is not None:
            return optimum.x, master.prices(), standing
    if optimum.status == "infeasible":
        raise Stalled("the markets clear only within round-off")
    return None


def _add_columns(game: NumericGame, search: Search, master: Master, weights: Vector) -> Standing | None:
    """Add strategies that gain at the master's prices. If there are none, return how the leaders stand."""

    def added(standing: Standing) -> bool:
        improving = np.flatnonzero(standing.regrets > standing.allowed * PRICING_SHARE).tolist()
        return sum(master.add(player, standing.responses[player]) for player in improving) > 0

    x, prices = master.mean(weights), master.prices()
    costs = game.costs(x, prices)
    leaders = with_pieces(game.sets)
    if any(each.has_many_pieces for each in leaders):
        pairs = zip(leaders, game.slices, strict=True)
        good = [each.good_response(costs[own], search.clock) for each, own in pairs]
        if added(search.standing_against(good, costs, x, prices)):
            return None
    standing = search.standing_against(search.respond(costs, x, prices), costs, x, prices)
    search.report_standing(standing, f"Priced {master.program.size} strategies")
    return None if added(standing) else standing


def _pure_optimum(game: NumericGame, search: Search, standing: Standing, prices: Vector) -> bool:
    """Offer a pure equilibrium if there is one.

    Optimal prices support every optimum of the LP, so only pieces that hold a best response to them can take part.
    The search takes their hulls, and fixes the piece of a leader whenever its point is not a pure strategy.
    """
    sets, clock, slack = with_pieces(game.sets), search.clock, float(standing.allowed.min()) / 2
    for each in sets:
        if obstacle := each.obstacle(to_hulls=True):
            raise Stalled(f"its optimum is not pure, and its search for a pure one cannot take {obstacle}")
    values = [response.value for response in standing.responses]
    hulls = [
        each.pieces.hull(clock, each.pieces.union.choices(clock, cost=standing.costs[own], cutoff=value + slack))
        for each, own, value in zip(sets, game.slices, values, strict=True)
    ]
    lifted = Lifted(game, [hull.polyhedron for hull in hulls])
    region = lifted.cleared(tight=prices > ROUND_OFF * min(1.0, float(game.scales.min())))
    program = LinearProgram(region, lifted.vector(standing.costs))
    pending: list[dict[int, int]] = [{}]
    while pending:
        fixed = pending.pop()
        lower, upper = region.lower.copy(), region.upper.copy()
        for player, piece in fixed.items():
            starts = lifted.starts[player] + hulls[player].starts
            for others in (slice(starts[0], starts[piece]), slice(starts[piece + 1], starts[-1])):
                lower[others] = upper[others] = 0.0
        program.set_bounds(lower, upper)
        optimum = program.solve(clock)
        if optimum.value > sum(values) + slack:
            continue
        x = optimum.x[lifted.columns]
        mixing = next((i for i, own in enumerate(game.slices) if i not in fixed and sets[i].violation(x[own])), None)
        if mixing is not None:
            pending += [fixed | {mixing: piece} for piece in range(len(hulls[mixing].pieces))]
        elif search.offer_pure(x, prices):
            return True
        else:
            raise Stalled("a pure optimum could not be certified")
    return False

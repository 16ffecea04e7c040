"""The verdicts of searches over polyhedra: a certified mixture, or a proof of none that a user can act on."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Sparse, Vector, largest
from zero_engine.mathopt.linear.lp import LinearProgram, proved_empty
from zero_engine.mathopt.polyhedron import ConvexHull, Polyhedron, product
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.polyhedra.polyhedral import Lifted, Solution
from zero_engine.search.state import Search, Verdict
from zero_engine.strategy_sets.mixtures import mix
from zero_engine.tolerances.judge import BREAK_EVEN, DEFAULT_REGRET, FEASIBILITY, ROUND_OFF
from zero_engine.tolerances.leaders import REAL_RAY, REAL_WEIGHT

_MOST_RAYS = 200


def exact_sums(weights: Vector, terms: Vector | Sparse) -> Vector:
    """``weights @ terms``, with 0 for each sum that is only round-off. Along a ray, that would grow without bound."""
    sums = weights @ terms
    return np.where(np.abs(sums) > BREAK_EVEN * (np.abs(weights) @ abs(terms)), sums, 0.0)


def conclude(search: Search, hulls: Sequence[ConvexHull], play: Solution) -> Verdict:
    """Read mixed strategies off an equilibrium over hulls of pieces, and certify them."""
    profile = []
    for strategies, hull, point in zip(search.game.sets, hulls, play.points, strict=True):
        parts = [(weight, part[: strategies.size]) for weight, part in hull.parts(point)]
        points = [(weight, part / weight) for weight, part in parts if weight > REAL_WEIGHT]
        rays = [(1.0, part) for weight, part in parts if weight <= REAL_WEIGHT and largest(part) > REAL_RAY]
        profile.append(mix(strategies, points, rays, search.clock))
    if search.offer(profile, play.prices):
        return Verdict(True)
    raise Stalled("the solution over the hulls could not be certified")


def no_pure_equilibrium(search: Search, proof: str) -> Verdict:
    """The verdict of a search over pieces. It is about exact equilibria, which matters under a wide tolerance."""
    if search.options.tolerance > DEFAULT_REGRET:
        proof += ". That rules out an exact equilibrium, but not every profile whose regrets are within the tolerance"
    return Verdict(False, proof)


def shortage(game: NumericGame, markets: Sequence[int] = (), needy: Sequence[int] = ()) -> Verdict:
    """The verdict for markets that no strategies can clear, with the markets and buyers concerned, if known."""
    names = ", ".join(f"'{game.market_names[market]}'" for market in markets)
    if game.kind == "energy":
        buyers = ", ".join(f"'{game.players[player].name}'" for player in needy)
        who = f" ({buyers} must import)" if buyers else ""
        return Verdict(False, f"at the price limits, demand exceeds what all countries can supply{who}")
    where = f" (see {names})" if names else ""
    if game.markets.exact.any():
        return Verdict(False, f"no choice of strategies makes supply meet demand in every market{where}")
    return Verdict(False, f"demand exceeds what all leaders can supply{where}")


def find_shortage(search: Search, outer: Sequence[Polyhedron]) -> Verdict | None:
    """A proof if the markets cannot clear even over polyhedra that contain the strategy sets."""
    game = search.game
    room = FEASIBILITY + ROUND_OFF * np.abs(game.markets.demand)
    return shortage(game) if game.markets.size and _cannot_clear(search, outer, room) else None


def _cannot_clear(search: Search, regions: Sequence[Polyhedron], room: Vector | float = 0.0) -> bool:
    region, markets = Lifted(search.game, regions).cleared(), slice(-search.game.markets.size, None)
    region.row_lower[markets] -= room
    region.row_upper[markets] += room
    return LinearProgram(region).solve(search.clock).status == "infeasible"


def always_unbounded(search: Search, player: int) -> bool:
    """Whether the player is proved to gain without bound, whatever the others' choices and the prices.

    Each ray that a best response finds must cost nothing or more at an equilibrium, which is a linear condition on
    the others. The proof is complete when their relaxations cannot meet all such conditions.
    """
    game, own = search.game, search.game.slices[player]
    lifted = Lifted(game, [strategies.relaxation() for strategies in game.sets])
    prices = [Polyhedron.box(np.where(game.markets.exact, -np.inf, 0.0), np.inf)] if game.markets.size else []
    region = product([*lifted.regions, *prices])[0]
    for _ in range(_MOST_RAYS):
        others = LinearProgram(region).solve(search.clock)
        if others.status == "infeasible":
            return proved_empty(region, search.clock)
        costs = game.costs(others.x[lifted.columns], others.x[lifted.size :])
        ray = game.sets[player].best_response(costs[own], search.clock).ray
        if ray is None:
            break
        with_others = lifted.vector(exact_sums(ray, game.interaction[own]))
        row = np.concatenate([with_others, -exact_sums(ray, game.earnings[own])]) / game.scales[player]
        region = region.with_rows(row, -float(exact_sums(ray, game.linear[own])) / game.scales[player])
    return False


def find_unbounded(search: Search) -> Verdict | None:
    """A proof that names a player who never has a best response."""
    for index, player in enumerate(search.game.players):
        if always_unbounded(search, index):
            return Verdict(False, f"the payoff of '{player.name}' is unbounded, whatever the others do")
    return None


def no_solution(search: Search, hulls: Sequence[Polyhedron]) -> Verdict:
    """The verdict when the game over the exact hulls has no equilibrium, with the plainest reason that holds."""
    if search.game.bounded and not search.game.markets.size:
        raise Stalled("round-off hid the equilibrium that a game with bounded sets always has")
    if proof := find_shortage(search, hulls) or find_unbounded(search):
        return proof
    if search.game.markets.size and _cannot_clear(search, hulls):
        raise Stalled("the markets miss clearing by little more than round-off; check their demands, or use market")
    return Verdict(False, "the game over the exact convex hulls of the strategy sets has no solution")

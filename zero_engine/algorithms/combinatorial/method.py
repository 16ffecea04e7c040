"""Pure equilibria among leaders: try every combination of one piece a leader.

The game over one combination may have several equilibria, of which only some withstand deviations to other pieces.
So a combination is ruled out only when no solution of its LCP withstands the deviations found so far. That is a linear
condition, because at a solution each leader's cost equals the dual objective of its piece.

With products in an objective that condition is not linear. A combination is then ruled out if its LCP has no solution,
or only one, from which somebody deviates. If any other remains, the search proves nothing.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from zero_engine.algorithms.base import Obstacle, Refused
from zero_engine.leaders.pieces import with_pieces
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.complementarity.lcp_mip import solve_by_mip
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Stalled
from zero_engine.search.polyhedra.obstacles import find_shortage, find_unbounded, no_pure_equilibrium
from zero_engine.search.polyhedra.polyhedral import Lifted, PolyhedralGame, Solution
from zero_engine.search.state import Search, Standing, Verdict
from zero_engine.tolerances import ROUND_OFF

Deviations = dict[tuple[int, bytes], Optimum]


def combinatorial(game: NumericGame, search: Search) -> Verdict:
    """Find a pure equilibrium, or prove that there is none."""
    leaders, clock = with_pieces(game.sets), search.clock
    for leader in leaders:
        if cause := leader.obstacle(to_hulls=False):
            raise Refused(Obstacle(f"cannot take {cause}"))
    sets = [each.pieces for each in leaders]
    choices = [list(each.union.choices(clock)) for each in sets]
    if game.markets.size:
        hulls = [each.hull(clock, mine).polyhedron for each, mine in zip(sets, choices, strict=True)]
        if proof := find_shortage(search, hulls):
            return proof
    pieces = [[each.union.piece(choice) for choice in mine] for each, mine in zip(sets, choices, strict=True)]
    total, relaxed = math.prod(map(len, pieces)), PolyhedralGame(search, exact_products=True)
    deviations: Deviations = {}
    undecided = 0
    for number, regions in enumerate(itertools.product(*pieces), 1):
        play = None if find_shortage(search, regions) else relaxed.solve(regions)
        if play is None:
            continue
        lifted, label = Lifted(game, regions, exact_products=True), f"Combination {number} of {total}"
        if lifted.linear:
            _search_linear(search, lifted, play, deviations, label)
        else:
            undecided += not _search_quadratic(search, lifted, play, label)
        if search.found:
            return Verdict(True)
    if proof := find_unbounded(search):
        return proof
    if undecided:
        raise Stalled(
            f"{undecided} of the {total} combinations of pieces have several stationary points, which it cannot all "
            "test when objectives have products. Ask for one equilibrium, pure or mixed"
        )
    reason = f"none of the {total} combinations of pieces holds one" if total > 1 else "the game's LCP has no solution"
    return no_pure_equilibrium(search, reason)


def _test(search: Search, play: Solution, label: str) -> Standing:
    """How the leaders stand. If none gains more than the certificate allows, the solution is offered."""
    standing = search.standing(play.x, play.prices)
    search.remember(play.x, play.prices, standing=standing)
    search.report_standing(standing, label)
    if not standing.refuters and not search.offer_pure(play.x, play.prices):
        raise Stalled("a solution over pieces could not be certified")
    return standing


def _search_linear(search: Search, lifted: Lifted, first: Solution, deviations: Deviations, label: str) -> None:
    """Find an equilibrium in this combination, or rule it out."""
    play: Solution | None = first
    while play is not None:
        standing, known = _test(search, play, label), len(deviations)
        if search.found:
            return
        for player in standing.refuters:
            response = standing.responses[player]
            key = response.x if response.ray is None else np.append(response.ray, 0)
            deviations[player, key.tobytes()] = response
        if play is not first and len(deviations) == known:
            raise Stalled("round-off hides a profitable deviation")
        play = None if _is_one_profile(search.game, lifted) else _withstanding(search, lifted, deviations)


def _is_one_profile(game: NumericGame, lifted: Lifted) -> bool:
    """Whether the bounds alone fix every strategy, and there are no prices."""
    pairs = zip(game.sets, lifted.regions, strict=True)
    return not game.markets.size and all((piece.lower == piece.upper)[: each.size].all() for each, piece in pairs)


def _search_quadratic(search: Search, lifted: Lifted, first: Solution, label: str) -> bool:
    """Whether the combination is settled. Two solutions that differ at all differ in a random direction."""
    _test(search, first, label)
    if search.found or _is_one_profile(search.game, lifted):
        return True
    nash = lifted.nash_game()
    solutions, shown = nash.lcp().solution_set(), np.append(lifted.columns, nash.size + np.arange(nash.markets.size))
    direction = np.zeros(solutions.region.size)
    direction[shown] = search.rng.uniform(1, 2, len(shown))
    least, most = (solutions.minimise(sign * direction, search.clock) for sign in (1, -1))
    if least.status == "optimal" and -most.value - least.value <= ROUND_OFF * (1 + direction @ np.abs(least.x)):
        return True
    for extreme in (least, most):
        if not search.found and extreme.status != "infeasible":
            _test(search, lifted.solution(nash, extreme.x), label)
    return False


def _withstanding(search: Search, lifted: Lifted, deviations: Deviations) -> Solution | None:
    """An equilibrium over the pieces from which none of the deviations gains, or None if there is none."""
    nash = lifted.nash_game()
    lcp = nash.lcp()
    solutions, known = lcp.solution_set(), nash.size + nash.markets.size
    at_lower, at_upper = lcp.slack_columns()
    bounded = np.concatenate([at_lower, at_upper])
    slack_values = np.concatenate([lcp.lower[at_lower], -lcp.upper[at_upper]])
    rows, limits = [], []
    for (player, _), response in deviations.items():
        start, stop = nash.starts[player : player + 2]
        move: Vector = np.zeros(lcp.size)
        direction = response.x if response.ray is None else response.ray
        move[start : start + len(direction)] = direction
        # Minus the cost of the deviation, which depends on the others' variables and the prices.
        row, limit = np.zeros(solutions.region.size), float(move @ lcp.q)
        row[:known] = -(move @ lcp.M)[:known]
        if response.ray is None:
            # Plus the dual objective: each w times the bound that it presses on, less multipliers times limits.
            fixed = np.zeros(lcp.size)
            fixed[start:stop] = np.where(lcp.lower == lcp.upper, lcp.lower, 0.0)[start:stop]
            row[: lcp.size] += fixed @ lcp.M
            limit -= float(fixed @ lcp.q)
            row[lcp.size :] = np.where((bounded >= start) & (bounded < stop), slack_values, 0.0)
            row[slice(*nash.multiplier_starts[player : player + 2])] -= nash.multipliers[player].limits
        rows.append(row)
        limits.append(limit)
    z = solve_by_mip(solutions.with_rows(rows, row_upper=limits), search.clock, search.options.seed)
    return None if z is None else lifted.solution(nash, z)

"""The numerical building blocks against their defining conditions."""

import itertools

import numpy as np
import pytest

from zero_engine.blocks import LCP, ConvexHull, MarketClearing, NashGame, Polyhedron, QuadraticProgram, solve_lcp
from zero_engine.mathopt.complementarity.nash_solver import PivotingSolver, solve_by_lemke
from zero_engine.mathopt.integer import integer_cuts
from zero_engine.mathopt.integer.knapsack import Knapsack, pack
from zero_engine.mathopt.integer.lattice import integer_points
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.runs.clock import Clock


def assert_solves(lcp, z):
    w = lcp.M @ z + lcp.q
    assert np.abs(z - np.clip(z - w, lcp.lower, lcp.upper)).max() < 1e-7


def pivoted(lcp):
    return solve_by_lemke(lcp, np.random.default_rng(0), Clock())


def random_region(rng, size, rows):
    lower = rng.integers(-2, 1, size)
    upper = lower + rng.choice([1, 1, 3], size)
    matrix = rng.integers(-9, 10, (rows, size))
    limits = matrix @ rng.integers(lower, upper + 1) + rng.integers(0, 10, rows)
    grid = np.array(list(itertools.product(*map(range, lower, upper + 1))))
    return Polyhedron(matrix, -np.inf, limits, lower, upper), grid[np.all(grid @ matrix.T <= limits, axis=1)]


@pytest.mark.parametrize("seed", range(40))
def test_lemke_solves_any_problem_over_a_box(seed):
    rng = np.random.default_rng(seed)
    size, spread = rng.integers(1, 15), 1 if seed % 2 else 9
    M, q = rng.integers(-spread, spread + 1, (size, size)), rng.integers(-spread, spread + 1, size)
    lcp = LCP(M, q, -1, rng.integers(-1, 3, size))
    assert_solves(lcp, pivoted(lcp))


def test_lemke_does_not_cycle_on_a_fully_tied_problem():
    lcp = LCP([[1, 2, 0], [0, 1, 2], [2, 0, 1]], [-1, -1, -1])
    assert pivoted(lcp) == pytest.approx([1 / 3] * 3)


def test_a_ray_is_no_proof_but_scip_has_one():
    missed = LCP([[-1, 2], [2, -1]], [-1, -1])
    assert pivoted(missed) is None
    assert solve_lcp(missed) == pytest.approx([1, 1])
    assert solve_lcp(LCP([[-1]], [-1])) is None


@pytest.mark.parametrize("seed", range(30))
def test_scip_finds_a_solution_exactly_when_a_piece_exists(seed):
    rng = np.random.default_rng(seed)
    lcp = LCP(rng.integers(-3, 4, (5, 5)), rng.integers(-3, 3, 5))
    z = solve_lcp(lcp, method="mip")
    assert (z is not None) == bool(lcp.solution_set().pieces())
    if z is not None:
        assert_solves(lcp, z)


@pytest.mark.parametrize("seed", range(30))
def test_pivoting_alone_solves_games_over_polytopes(seed):
    rng, programs = np.random.default_rng(seed), []
    for player in range(3):
        region, points = random_region(rng, 4, 3)
        row = rng.integers(-2, 3, 4)
        region = region.with_rows([row, 2 * row], [row @ points[0], 2 * row @ points[0]], [row @ points[0], 99])
        C = rng.integers(-2, 3, (4, 12)) * (np.arange(12) // 4 != player)
        programs.append(QuadraticProgram(rng.integers(-2, 3, 4), region, C=C))
    game = NashGame(programs)
    assert_solves(game.lcp(), PivotingSolver(rng, Clock()).solve(game, game.lcp()))


@pytest.mark.parametrize("method", ["lemke", "mip"])
def test_cournot(method):
    firms = [
        QuadraticProgram([cost - 100], Polyhedron.box([0], [np.inf]), Q=[[2]], C=[np.eye(2)[1 - i]])
        for i, cost in enumerate((10, 40))
    ]
    assert solve_lcp(NashGame(firms).lcp(), method=method) == pytest.approx([40, 10])


@pytest.mark.parametrize("exact", [False, True])
def test_a_market_clears_at_marginal_cost(exact):
    firms = [QuadraticProgram([cost], Polyhedron.box([0], [np.inf]), Q=[[1]], C=[[0, 0, -1]]) for cost in (1, 3)]
    game = NashGame(firms, MarketClearing([[1, 1]], demand=10, exact=exact))
    outputs, prices = game.split(solve_lcp(game.lcp()))
    assert np.concatenate([*outputs, prices]) == pytest.approx([6, 4, 7])


def test_a_non_convex_program_is_refused():
    with pytest.raises(ValueError, match="not convex"):
        QuadraticProgram([0, 0], Polyhedron.box([0, 0], [1, 1]), Q=[[1, 2], [2, 1]])


@pytest.mark.parametrize("seed", range(15))
def test_the_hull_is_as_good_as_its_best_piece(seed):
    rng = np.random.default_rng(seed)
    pieces = [random_region(rng, 3, 2)[0] for _ in range(3)] + [Polyhedron.box([2, 0, -1], [2, np.inf, 0])]
    hull, cost = ConvexHull(pieces), rng.normal(size=3)
    optimum = LinearProgram(hull.polyhedron, cost).solve(Clock())
    assert optimum.value == pytest.approx(min(LinearProgram(piece, cost).solve(Clock()).value for piece in pieces))
    assert sum(part for _, part in hull.parts(optimum.x)) == pytest.approx(optimum.x[:3])


@pytest.mark.parametrize("seed", range(40))
def test_dynamic_programming_and_scip_match_enumeration(seed):
    rng, integer = np.random.default_rng(seed), np.ones(6, dtype=bool)
    region, points = random_region(rng, 6, 1)
    if seed % 2:
        region = Polyhedron(-region.matrix / 10, -region.row_upper / 10, np.inf, region.lower, region.upper)
    knapsack, program = Knapsack.detect(region, integer), IntegerProgram(region, integer)
    assert np.array_equal(integer_points(region, len(points), Clock()), points)
    assert integer_points(region, len(points) - 1, Clock()) is None
    for cost in (rng.normal(size=6), rng.integers(-2, 3, 6) * 1.0, -region.matrix.toarray()[0]):
        for x in (knapsack.minimise(cost), program.minimise(cost, Clock()).x):
            assert x.tolist() in points.tolist()
            assert cost @ x == pytest.approx((points @ cost).min())


def test_integer_cuts_remove_the_point_and_no_strategy():
    rng, kinds = np.random.default_rng(0), set()
    for _ in range(150):
        region, points = random_region(rng, 5, 2)
        x = LinearProgram(region, rng.normal(size=5)).solve(Clock()).x
        for cut in integer_cuts.separate(region, rng.random(5) < 0.9, x, 1e-4, 10):
            kinds.add(cut.kind)
            assert (points @ cut.coefficients).max() <= cut.rhs + 1e-9 < cut.coefficients @ x
    assert kinds == {"cover", "MIR"}


@pytest.mark.parametrize("seed", range(30))
def test_a_knapsack_with_prices_in_cents_is_packed_exactly(seed):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 5, 12) * 10**8 + rng.integers(0, [3, 10**8][seed % 2], 12)
    profits = [rng.integers(-5, 100, 12), weights + rng.integers(0, 3, 12), weights + 10**7][seed % 3]
    every = np.array(list(itertools.product((0, 1), repeat=12)))
    capacity = int(weights @ every[rng.integers(1000, 4000)]) - seed % 2
    chosen = pack(profits.astype(float), weights, capacity)
    assert weights @ chosen <= capacity
    assert profits @ chosen == (every[every @ weights <= capacity] @ profits).max()


def test_a_knapsack_with_too_many_packings_is_left_to_branch_and_bound():
    weights = np.random.default_rng(0).integers(10**11, 10**12, 40)
    assert pack(weights.astype(float), weights, int(weights.sum()) // 2) is None

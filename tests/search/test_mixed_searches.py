"""The parts of the mixed searches, and the games on which floating point alone would fail."""

from fractions import Fraction

import numpy as np
import pytest
from awkward_games import awkward_game
from exact_referee import judged
from scipy import sparse

import zero_engine as zero
from zero_engine.algorithms.cut_and_play.peeling import peel
from zero_engine.algorithms.cut_and_play.separation import Oracle
from zero_engine.mathopt.complementarity.exact_lemke import exact_lemke
from zero_engine.mathopt.complementarity.lemke import AT_LOWER, ScaledLCP, lemke
from zero_engine.mathopt.complementarity.repair import repair
from zero_engine.numeric.compile import compile_game
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.search.mixed import polymatrix
from zero_engine.templates import critical_node, knapsack


def solves(lcp, z):
    return np.abs(z - np.clip(z - (lcp.M @ z + lcp.q), lcp.lower, lcp.upper)).max() < 1e-8


def small_games(count, rng):
    """Independent games of three players with one choice each, as one problem over a box."""
    blocks = [rng.normal(size=(3, 3)) * (1 - np.eye(3)) for _ in range(count)]
    M = sparse.csr_array(sparse.block_diag(blocks))
    return ScaledLCP(M, rng.normal(0, 0.3, 3 * count), np.zeros(3 * count), np.ones(3 * count))


@pytest.mark.parametrize("seed", range(5))
def test_a_sparse_matrix_gives_the_path_of_a_dense_one(seed):
    lcp, start = small_games(4, np.random.default_rng(seed)), np.full(12, AT_LOWER, dtype=np.int8)
    forms = lcp, lcp._replace(M=lcp.M.toarray())
    first, second = (lemke(form, start, np.ones(12), np.random.default_rng(0), Clock(), 5000) for form in forms)
    assert solves(lcp, first.z)
    assert (first.pivots, first.z) == (second.pivots, pytest.approx(second.z))


def test_a_repair_takes_a_few_pivots_for_each_part():
    rng = np.random.default_rng(0)
    lcp = small_games(150, rng)
    path = repair(lcp, np.full(450, AT_LOWER, dtype=np.int8), np.zeros(450), rng, Clock(), 3000)
    assert solves(lcp, path.z)


@pytest.mark.parametrize("seed", range(10))
def test_lemke_in_fractions_meets_the_conditions_exactly_despite_ties(seed):
    rng = np.random.default_rng(seed)
    M = np.full((10, 10), Fraction(0), dtype=object)
    for player, (mine, theirs) in enumerate([(slice(2, 6), slice(6, 10)), (slice(6, 10), slice(2, 6))]):
        M[mine, theirs] = rng.choice([0, 1, 1, 10**12], (4, 4)).astype(object) * Fraction(1, 100)
        M[mine, player], M[player, mine] = -1, 1
    q = np.array([-1, -1, *[0] * 8], dtype=object)
    z = np.array(exact_lemke(M.tolist(), q.tolist(), 2, [0, 1, 2, 6], rng, Clock()), dtype=object)
    w = M @ z + q
    assert not w[:2].any()
    assert min(z[2:]) >= 0 <= min(w[2:])
    assert not (z * w).any()


@pytest.mark.parametrize("algorithm", ["sampled-generation", "cut-and-play", "vertex-enumeration"])
@pytest.mark.parametrize("stake", [1e4, 9e8, 1e13])
def test_a_tiny_probability_is_kept(stake, algorithm):
    game = zero.from_arrays(c=[[-1], [8]], C=[[[stake]], [[-stake / 2]]], upper=1, integer=True)
    result = zero.solve(game, zero.Options(algorithm=algorithm, all=algorithm == "vertex-enumeration"))
    expected = [player.expected[0] for player in result.equilibria[0].players]
    assert expected == pytest.approx([16 / stake, 1 / stake], rel=1e-4, abs=0)


@pytest.mark.parametrize("algorithm", ["sampled-generation", "cut-and-play"])
@pytest.mark.parametrize("seed", range(12))
def test_awkward_games_are_decided(seed, algorithm):
    result, faults = judged(awkward_game(seed, units=seed if seed % 2 else None), algorithm=algorithm, time_limit=30)
    assert result.answered
    assert not faults


def test_vertex_enumeration_takes_products():
    """The hider's payoff is convex, so it mixes the ends, and the seeker stays in the middle."""
    model = zero.Model()
    seeker, hider = model.player("Seeker"), model.player("Hider")
    s, h = seeker.integer("s", upper=2), hider.integer("h", upper=2)
    seeker.minimise((s - h) * (s - h))
    hider.maximise((s - h) * (s - h))
    result = zero.solve(model.build(), zero.Options(all=True))
    assert result.algorithm == "vertex-enumeration"
    assert sorted(outcome.players[1].expected[0] for outcome in result.equilibria) == pytest.approx([0.5, 1.5])
    assert [player.payoff for outcome in result.equilibria for player in outcome.players] == pytest.approx([1] * 4)


@pytest.mark.parametrize("slack", [0, 0.3, 400])
def test_peeling_writes_a_wide_point_as_a_mixture(slack):
    strategies = compile_game(knapsack(2, 120, 1)).sets[0]
    x = np.random.default_rng(0).uniform(0.1, 0.8, 120)
    x *= (strategies.knapsack.capacity - slack) / (strategies.knapsack.weights @ x)
    parts, complete = peel(strategies.knapsack, strategies.region, x, Clock())
    assert complete
    assert all(strategies.violation(point) is None for _, point in parts)
    assert sum(weight * point for weight, point in parts) == pytest.approx(x, abs=1e-8)


@pytest.mark.parametrize("game", [critical_node(120, 0, 0.3, 0.1), knapsack(2, 1500, 2)])
def test_cut_and_play_solves_games_of_many_items(game):
    assert zero.solve(game, zero.Options(algorithm="cut-and-play", time_limit=60)).status == "equilibrium"


def test_cut_and_play_says_when_sampled_generation_finished(monkeypatch):
    def fail(*_):
        raise Stalled("round-off")

    monkeypatch.setattr(Oracle, "separate", fail)
    monkeypatch.setattr("zero_engine.algorithms.cut_and_play.method._POLISHING_PERIOD", 1000)
    game = zero.from_arrays(c=[[1], [-2]], C=[[[-2]], [[5]]], upper=1, integer=True)
    result = zero.solve(game, zero.Options(algorithm="cut-and-play"))
    assert result.status == "equilibrium"
    assert "sampled generation finished" in result.message


def test_paths_that_are_cut_short_still_lead_to_an_equilibrium(monkeypatch):
    monkeypatch.setattr(polymatrix, "_FIRST_LONGEST_PATH", 20)
    monkeypatch.setattr(polymatrix, "_MOST_IN_FRACTIONS", 10)
    assert zero.solve(knapsack(6, 15, 0), zero.Options(time_limit=60)).status == "equilibrium"


@pytest.mark.parametrize("algorithm", ["sampled-generation", "cut-and-play"])
def test_a_stopped_search_shows_the_nearest_profile_that_it_met(algorithm):
    game, stop, regrets = knapsack(6, 25, 0), zero.StopToken(), []

    def watch(event):
        regrets.extend([event.nearest_regret] if event.nearest_regret else [])
        if regrets:
            stop.stop()

    result = zero.solve(game, zero.Options(algorithm=algorithm), progress=watch, stop=stop)
    assert result.status == "cancelled"
    assert 0 < result.nearest.largest_regret <= min(regrets) + 1e-6
    again = zero.verify(game, [player.support for player in result.nearest.players])
    assert again.largest_regret == pytest.approx(result.nearest.largest_regret)

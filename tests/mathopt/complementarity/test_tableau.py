"""Lemke's method takes the same path on a tableau as on the inverse of its basis."""

import numpy as np
import pytest

from zero_engine import StopToken
from zero_engine.mathopt.complementarity import tableau
from zero_engine.mathopt.complementarity.lemke import AT_LOWER, BASIC, ScaledLCP, lemke
from zero_engine.runs.clock import Clock, Interrupted


def polymatrix_game(seed, players=8, strategies=7):
    """The LCP, with each player's least cost first, and a start at which everyone plays the first strategy."""
    rng, owners = np.random.default_rng(seed), np.arange(players).repeat(strategies)
    belongs = (owners == np.arange(players)[:, None]).astype(float)
    costs = rng.random((len(owners), len(owners))) * (owners != owners[:, None])
    M = np.block([[np.zeros((players, players)), belongs], [-belongs.T, costs]])
    is_cost = np.arange(len(M)) < players
    lcp = ScaledLCP(M, -1.0 * is_cost, np.where(is_cost, -np.inf, 0.0), np.full(len(M), np.inf))
    basis = np.full(len(M), AT_LOWER, dtype=np.int8)
    basis[:players] = basis[players::strategies] = BASIC
    return lcp, basis, (basis != BASIC) * rng.uniform(0.5, 1.0, len(M))


def both_paths(problem, most_pivots, monkeypatch):
    paths = []
    for sizes in (range(1000), range(0)):
        monkeypatch.setattr(tableau, "SIZES", sizes)
        paths.append(lemke(*problem, np.random.default_rng(0), Clock(), most_pivots))
    return paths


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("renewal", [3, 400])
def test_the_path_ends_in_the_same_solution(seed, renewal, monkeypatch):
    monkeypatch.setattr(tableau, "_RENEWAL", renewal)
    problem = polymatrix_game(seed)
    path, expected = both_paths(problem, 10_000, monkeypatch)
    lcp, z = problem[0], path.z
    assert np.abs(z - np.maximum(z - lcp.M @ z - lcp.q, lcp.lower)).max() < 1e-9
    assert path.pivots == expected.pivots > 3
    assert z == pytest.approx(expected.z)


def test_a_path_that_is_cut_short_keeps_its_lowest_point(monkeypatch):
    path, expected = both_paths(polymatrix_game(0), 6, monkeypatch)
    assert path.z is None
    assert path.lowest == pytest.approx(expected.lowest, abs=1e-7)


def test_a_ray_gives_no_solution(monkeypatch):
    lcp = ScaledLCP(-np.eye(3), -np.arange(1.0, 4.0), np.zeros(3), np.full(3, np.inf))
    path, _ = both_paths((lcp, np.full(3, AT_LOWER, dtype=np.int8), np.ones(3)), 100, monkeypatch)
    assert (path.z, path.lowest, path.pivots) == (None, None, 1)


def test_the_path_can_be_stopped():
    stop = StopToken()
    stop.stop()
    with pytest.raises(Interrupted):
        lemke(*polymatrix_game(0), np.random.default_rng(0), Clock(stop=stop), 10_000)

"""The searches among pure profiles, against a look at every profile."""

import itertools

import numpy as np
import pytest
from brute_force import random_ipg, random_knapsack

import zero_engine as zero
from zero_engine.algorithms.zero_regrets.heuristics.portfolio import Portfolio
from zero_engine.numeric.compile import compile_game
from zero_engine.runs.clock import Clock
from zero_engine.search.state import Search
from zero_engine.templates import critical_node, knapsack

DYNAMICS = zero.Options(pure=True, algorithm="best-response-dynamics")


def every_profile(game):
    """The largest regret and the welfare of each pure profile."""
    numeric = compile_game(game)
    tables = [np.array(zero.pure_strategies(game, player, 1000)) for player in range(len(game.players))]
    profiles = np.array([np.concatenate(choice) for choice in itertools.product(*tables)])
    costs = numeric.linear + profiles @ numeric.interaction.T.toarray()
    paid = [(costs * profiles)[:, own].sum(axis=1) for own in numeric.slices]
    least = [(costs[:, own] @ table.T).min(axis=1) for own, table in zip(numeric.slices, tables, strict=True)]
    welfare = -(sum(paid) + profiles @ numeric.opponent.sum(axis=0) + numeric.constants.sum())
    return (np.array(paid) - least).max(axis=0), welfare


def searched(game, goal, slices, seed=0):
    search = Search(compile_game(game), zero.Options(pure=True, seed=seed), Clock())
    portfolio = Portfolio(search, goal)
    return search, portfolio, [x for _ in range(slices) for x in portfolio.advance()]


@pytest.mark.parametrize("game", [critical_node(7, 0), critical_node(7, 1), random_ipg(4), random_knapsack(3)])
def test_the_closest_profile_is_found_and_remembered(game):
    search, portfolio, news = searched(game, "closest", 4)
    least = every_profile(game)[0].min()
    assert portfolio.regret == pytest.approx(least)
    assert search.shortlist.regret == pytest.approx(least)
    assert search.check(search.mixtures(news[-1])).largest_regret == pytest.approx(least)


@pytest.mark.parametrize(("goal", "pick"), [("best", max), ("worst", min)])
@pytest.mark.parametrize("seed", range(3))
def test_the_neighbourhood_search_reaches_the_extreme_equilibrium(seed, goal, pick):
    game = knapsack(3, 5, seed, "positive")
    regrets, welfare = every_profile(game)
    search, _, news = searched(game, goal, 3)
    assert search.offer_pure(news[-1]).welfare == pytest.approx(pick(welfare[regrets <= 1e-9]))


@pytest.mark.parametrize("goal", ["all", "best", "closest"])
def test_the_same_seed_gives_the_same_news(goal):
    first, second = (searched(knapsack(4, 12, 1, "positive"), goal, 2, seed=5)[2] for _ in range(2))
    assert len(first) > 0
    assert np.array_equal(first, second)


def duopoly(kind, shared=None):
    model = zero.Model()
    firms = [model.player(name) for name in "AB"]
    a, b = (getattr(firm, kind)("q", upper=100) for firm in firms)
    firms[0].maximise(a * (90 - a - b))
    firms[1].maximise(b * (60 - a - b))
    if shared is not None:
        model.shared(shared(a, b), "limit")
    return model.build()


def test_smooth_play_is_followed_to_its_limit():
    players = zero.solve(duopoly("continuous"), DYNAMICS).equilibria[0].players
    assert [player.expected[0] for player in players] == pytest.approx([40, 10], abs=1e-7)


@pytest.mark.parametrize("shared", [lambda a, b: a + b <= 30, lambda a, b: a + 2 * b == 31, lambda a, b: a + b >= 70])
def test_dynamics_keeps_shared_constraints(shared):
    result = zero.solve(duopoly("integer", shared), DYNAMICS)
    assert result.status == "equilibrium"
    assert shared(*(player.expected[0] for player in result.equilibria[0].players))


def test_dynamics_that_gives_up_shows_the_nearest_profile_that_it_met():
    game = zero.from_arrays(c=[[1], [-2]], C=[[[-2]], [[5]]], upper=1, integer=True)
    result = zero.solve(game, DYNAMICS)
    assert result.status == "numerical_trouble"
    assert result.nearest.largest_regret == pytest.approx(every_profile(game)[0].min())

"""No coefficient or bound widens the gap of a leader's optimum, and the certificate tries rivals of its own."""

from pathlib import Path

import numpy as np
import pytest
from leader_product_oracle import KINDS, bilevel_with_products, judge

import zero_engine as zero
from zero_engine.leaders.strategies import LeaderSet
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions import disjunctive_nonconvex, disjunctive_programs
from zero_engine.runs.clock import Interrupted

FAULTS = Path(__file__).parents[1] / "cases" / "faults"


def case(name):
    return zero.load(FAULTS / f"{name}.json")


@pytest.mark.parametrize(("name", "payoff"), [("leader_idle_product", 5), ("leader_toll_everyday", 2.13)])
def test_an_idle_product_hides_no_gain(name, payoff):
    game = case(name)
    (player,) = zero.solve(game).equilibria[0].players
    assert player.payoff == pytest.approx(payoff, abs=1e-9)
    assert zero.verify(game, [player.support]).is_equilibrium


def test_verify_accepts_the_optimum_and_measures_the_regret_of_another_strategy():
    game = case("leader_idle_product")
    best, idle = (zero.verify(game, [[zero.Play(probability=1, x=(a, 0, 0))]]) for a in (1, 0))
    assert best.is_equilibrium
    assert idle.players[0].regret == 5


@pytest.mark.parametrize("name", ["leader_idle_product", "leader_toll_everyday"])
def test_the_certificate_catches_a_search_that_misses_the_optimum(name, monkeypatch):
    minimise = LeaderSet.minimise

    def blind_to_the_first_variable(self, cost, clock, watch=None):
        return minimise(self, np.concatenate([[1.0], cost[1:]]), clock, watch)

    monkeypatch.setattr(LeaderSet, "minimise", blind_to_the_first_variable)
    result = zero.solve(case(name))
    assert (result.status, result.equilibria) == ("numerical_trouble", ())
    assert "another strategy is better" in result.message


def test_a_search_that_is_stopped_keeps_an_incumbent_that_a_rival_beats(monkeypatch):
    minimise = LeaderSet.minimise

    def stopped_at_a_poor_solution(self, cost, clock, watch=None):
        poor = minimise(self, np.eye(len(cost))[0], clock)
        if watch is None:
            return poor
        watch(Bracket(poor))
        raise Interrupted("time_limit")

    monkeypatch.setattr(LeaderSet, "minimise", stopped_at_a_poor_solution)
    result = zero.solve(case("leader_idle_product"), zero.Options(time_limit=60))
    (player,) = result.nearest.players
    assert (result.status, player.payoff, player.allowed_regret) == ("time_limit", 0, 1e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_optima_with_products_match_brute_force_in_fractions(kind):
    assert [judge(bilevel_with_products(seed, kind), zero.Options()) for seed in range(8)] == ["right"] * 8


@pytest.mark.parametrize("kind", KINDS)
def test_an_early_turn_of_scip_and_split_ranges_change_no_optimum(kind, monkeypatch):
    monkeypatch.setattr(disjunctive_programs, "_NON_CONVEX_NODES_BEFORE_SCIP", 0)
    monkeypatch.setattr(disjunctive_nonconvex, "_FEW_CHOICES", 0)
    assert [judge(bilevel_with_products(seed, kind), zero.Options()) for seed in range(8, 13)] == ["right"] * 5


def test_a_start_that_misses_a_row_by_the_tolerance_of_the_lp_is_moved_onto_it():
    (player,) = zero.solve(bilevel_with_products(810313, "large flows")).equilibria[0].players
    assert abs(player.payoff) == pytest.approx(2016000.53, abs=1e-5)

"""Mixed equilibria of two players with nonlinear payoffs."""

import math

import nonconcave_oracle
import numpy as np
import pytest
from nonlinear_games import EXPECTED, case, in_units, pure, small_game

import zero_engine as zero

MIXING = zero.Options(algorithm="double-oracle")
UNIT = [{"name": "x", "upper": 1}]


def supports(result):
    """For each player, rows of a strategy and its probability, in ascending order."""
    [outcome] = result.equilibria
    return [np.array(sorted((*play.x, play.probability) for play in player.support)) for player in outcome.players]


@pytest.mark.parametrize(("quantity", "money"), [(1, 1), (1000, 1e-5), (0.01, 1e6)])
def test_the_polynomial_game_has_its_exact_supports(quantity, money):
    result = zero.solve(in_units("polynomial_game", quantity, money))
    assert result.algorithm == "double-oracle"
    maximiser, minimiser = supports(result)
    assert maximiser == pytest.approx(np.array([[0.2 * quantity, 1]]))
    assert minimiser == pytest.approx(np.array([[-quantity, 0.22], [quantity, 0.78]]))
    payoffs = {player.name: player.payoff / money for player in result.equilibria[0].players}
    assert payoffs == pytest.approx(EXPECTED["polynomial_game"]["payoffs"])


def test_tariffs_with_kinks_and_a_binary_have_their_known_answer():
    [outcome] = zero.solve(case("tariffs"), zero.Options(pure=True)).equilibria
    for player in outcome.players:
        assert player.payoff == pytest.approx(EXPECTED["tariffs"]["payoffs"][player.name])
        values = dict(zip(player.variables, player.expected, strict=True))
        assert values == pytest.approx(EXPECTED["tariffs"]["values"][player.name])


def test_a_steep_contest_is_mixed_and_dissipates_the_prize():
    first, second = supports(zero.solve(case("steep_contest"), zero.Options(tolerance=0.02, time_limit=300)))
    for own, rival in ((first, second), (second, first)):
        efforts = np.append(own[:, 0], np.geomspace(0.01, 100, 20_000))[:, None]
        payoffs = (100 * efforts**3 / (efforts**3 + rival[:, 0] ** 3) - efforts) @ rival[:, 1]
        expected = payoffs[: len(own)] @ own[:, 1]
        assert payoffs.max() <= expected + 0.02 and abs(expected) < 0.5


def test_a_support_may_lie_on_a_kink():
    game = small_game((UNIT, "max abs(x - B.x)^3"), (UNIT, "min (x - A.x)^4 + 0.01 * abs(x - 0.5)"))
    hider, seeker = supports(zero.solve(game, MIXING))
    assert hider[:, 0].tolist() == [0, 1] and seeker == pytest.approx(np.array([[0.5, 1]]))


def test_each_point_of_a_support_keeps_a_curved_constraint():
    disc = [{"name": name, "lower": -2, "upper": 2} for name in "xy"]
    distance = "(A.x - B.x)^2 + 0.5 * (A.y - B.y)^2"
    game = small_game((disc, f"max {distance}", "x^4 + y^4 <= 1"), (disc, f"min {distance}"))
    hider, seeker = supports(zero.solve(game, MIXING))
    assert len(hider) > 1 and (hider[:, :2] ** 4).sum(axis=1) == pytest.approx(1)
    assert seeker == pytest.approx(np.array([[0, 0, 1]]), abs=1e-6)


def test_integers_without_a_pure_equilibrium_mix():
    coin = [{"name": "x", "kind": "integer", "upper": 1}]
    result = zero.solve(small_game((coin, "max exp(x) * (1 - abs(x - B.x))"), (coin, "max sqrt(1 + abs(x - A.x))")))
    matcher, other = supports(result)
    assert matcher[:, 1] == pytest.approx([0.5, 0.5])
    assert other[:, 1] == pytest.approx(np.array([math.e, 1]) / (1 + math.e))


def test_entry_with_a_fixed_cost_mixes_an_integer_and_a_quantity():
    firm = [{"name": "on", "kind": "binary"}, {"name": "x", "upper": 10}]
    entrant = (firm, "max 8 * x / (1 + x + B.x) - x - 1.5 * on", "x <= 10 * on")
    guard = ([{"name": "x", "upper": 10}], "max 6 * A.on * sqrt(x) - x")
    entries, guards = supports(zero.solve(small_game(entrant, guard)))
    assert entries[:, 0].tolist() == [0, 1] and len(guards) == 1
    assert guards[0, 0] == pytest.approx((math.sqrt(8) - math.sqrt(1.5)) ** 2 - 1)


def test_a_pure_equilibrium_comes_as_one_point():
    result = zero.solve(small_game(*[(["x"], "max 100 * x / (A.x + B.x) - x")] * 2), MIXING)
    assert np.vstack(supports(result)) == pytest.approx(np.array([[25, 1], [25, 1]]))


def test_a_game_without_an_equilibrium_gets_no_claim():
    result = zero.solve(small_game((["x"], "max sqrt(x) * (1 + B.x)"), (UNIT, "max sqrt(x)")), MIXING)
    assert not result.equilibria and "none was ruled out" in result.message


def test_a_grid_refutes_no_claim_about_random_games():
    endings, faults = zip(*(nonconcave_oracle.judged(seed, 3.0) for seed in (1, 5, 10, 15, 21)), strict=True)
    assert not any(faults) and {"certified pure", "certified mixed"} <= set(endings)


def test_a_polished_point_that_is_also_the_best_response_keeps_the_search_going():
    assert nonconcave_oracle.judged(55, 30.0, chase=True) == ("certified mixed", [])


def test_the_grid_refutes_a_certificate_of_another_profile():
    players, game, _ = nonconcave_oracle.random_game(1)
    [outcome] = zero.solve(game).equilibria
    first, *others = outcome.players
    moved = first.replace(support=[zero.Play(probability=1, x=(0.37 * players[0].unit, *first.expected[1:]))])
    faults = nonconcave_oracle.faults_of(players, outcome.replace(players=(moved, *others)))
    assert any("FALSE CERTIFICATE" in fault for fault in faults)


@pytest.mark.parametrize("upper", [0.01, "inf"])
@pytest.mark.parametrize("cost", [" - 0.1 * (100 * x)^4", ""])
def test_neither_a_rival_in_large_units_nor_a_flat_payoff_widens_the_allowance(upper, cost):
    small = ([{"name": "x", "upper": upper}], f"max 0.00001 * (max(0, 1 - abs(1000 * x - 5)){cost})")
    game = small_game(small, (["y"], "max 2000 * sqrt(y) - y"))
    outcome = zero.verify(game, pure([0], [1e6]))
    assert outcome.players[0].regret == pytest.approx(1e-5, rel=0.01) and not outcome.is_equilibrium

"""Games among leaders with awkward numbers and in other units."""

import math

import pytest
from leader_oracle import KINDS, awkward_bilevel, judge_bilevel
from leader_units import METHODS, energy_in_units, judge_units

import zero_engine as zero
from zero_engine.templates import energy_trade


@pytest.mark.parametrize("kind", KINDS)
def test_bilevel_programs_agree_with_brute_force_in_fractions(kind):
    for seed, method in enumerate(METHODS):
        game = awkward_bilevel(seed, kind)
        assert judge_bilevel(game, zero.solve(game, zero.Options(**method))) == "right", seed


@pytest.mark.parametrize("seed", [20036, 20068])
def test_cut_and_play_ends_where_its_point_is_no_strategy_once_rounded(seed):
    game = awkward_bilevel(seed, "penalty")
    assert judge_bilevel(game, zero.solve(game, zero.Options(algorithm="cut-and-play"))) == "right"


@pytest.mark.parametrize("method", range(len(METHODS)))
def test_other_units_change_no_verdict(method):
    for seed in range(4 * method, 4 * method + 4):
        assert judge_units(seed, False, METHODS[method]) == "right", seed
    assert judge_units(method, True, METHODS[method]) == "right"


def test_the_oracle_notices_a_wrong_optimum():
    game = awkward_bilevel(1, "plain")
    (leader,) = game.players
    shifted = game.replace(players=[leader.replace(objective=leader.objective.replace(constant=0.01))])
    assert "the optimum is" in judge_bilevel(game, zero.solve(shifted))


def profile_of(outcome):
    return [player.support for player in outcome.players]


def failed(outcome):
    return {check.name for check in outcome.certificate if not check.passed}


@pytest.mark.parametrize(("quantity", "money"), [(1, 1), (1e6, 1), (1e-6, 1), (1e-6, 1e-6), (1e6, 1e-6), (1, 1e6)])
def test_verify_sees_the_same_faults_in_any_units(quantity, money):
    plain = energy_trade(countries=2, producers=2)
    game = energy_in_units(plain, quantity, money)
    expected, outcome = zero.solve(plain).equilibria[0], zero.solve(game).equilibria[0]
    assert outcome.welfare == pytest.approx(expected.welfare * money)
    assert outcome.players[0].expected[0] == pytest.approx(expected.players[0].expected[0] * quantity)
    assert zero.verify(game, profile_of(outcome), prices=outcome.prices).is_equilibrium

    def with_more(variable):
        first = outcome.players[0]
        x = list(first.support[0].x)
        x[first.variables.index(variable)] += 0.01 * quantity
        profile = [[first.support[0].replace(x=x), *first.support[1:]], outcome.players[1].support]
        return failed(zero.verify(game, profile, prices=outcome.prices))

    assert "Followers respond optimally" in with_more(outcome.players[0].variables[1])
    assert "Markets clear" in with_more("import from Country 2")


def test_a_penalty_on_one_variable_hides_no_gain_on_another():
    follower = zero.Follower(
        name="F",
        variables=[zero.Variable(name=name, upper=5) for name in ("late", "y")],
        objective=zero.FollowerObjective(linear={"late": 1e10, "y": -0.01}),
    )
    leader = zero.Leader(name="L", objective=zero.Objective(linear={"y": 1}), followers=[follower])
    game = zero.StackelbergGame(players=[leader])
    assert zero.solve(game).equilibria[0].players[0].expected == (0, 5)
    assert "Followers respond optimally" in failed(zero.verify(game, [[zero.Play(probability=1, x=(0, 0))]]))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("third", "status"), [(0.33333333, "equilibrium"), (0.333, "infeasible")])
def test_rounded_data_is_not_infeasible(third, status, method):
    rows = [zero.Constraint(name=name, terms={name: 1}, relation="=", rhs=third) for name in "abc"]
    rows.append(zero.Constraint(name="all", terms=dict.fromkeys("abc", 1), relation="=", rhs=1))
    follower = zero.Follower(
        name="F",
        variables=[zero.Variable(name="y", upper=math.inf)],
        objective=zero.FollowerObjective(products=[("y", "y", 1), ("y", "a", -6)]),
    )
    leader = zero.Leader(
        name="L",
        variables=[zero.Variable(name=name) for name in "abc"],
        constraints=rows,
        objective=zero.Objective(linear={"y": 1}),
        followers=[follower],
    )
    assert zero.solve(zero.StackelbergGame(players=[leader]), zero.Options(**method)).status == status

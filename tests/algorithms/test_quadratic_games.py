"""Quadratic payoffs and shared constraints: the textbook games, closed forms and brute force."""

import math
from pathlib import Path

import numpy as np
import pytest
from awkward_games import awkward_game
from exact_referee import Referee, judged

import zero_engine as zero
from zero_engine.algorithms.enumeration import method as enumeration
from zero_engine.algorithms.enumeration import pruning
from zero_engine.mathopt.quadratic import quadratic_mip
from zero_engine.templates import lot_sizing

TEXTBOOK = Path(__file__).parents[1] / "cases" / "textbook"


def solved(name, **options):
    return zero.solve(zero.load(TEXTBOOK / f"{name}.json"), zero.Options(**options))


def choices(outcome):
    return [value for player in outcome.players for value in player.expected]


def payoffs(outcome):
    return [player.payoff for player in outcome.players]


def market(costs, capacity=None, quantity=1.0, money=1.0, intercept=100, binds=()):
    """Cournot firms at the price ``intercept - Σ q``, with quantities and payoffs multiplied by the two units."""
    names, slope = [f"F{k}" for k in range(len(costs))], money / quantity**2
    players = [
        zero.Player(
            name=name,
            variables=[zero.Variable(name="q")],
            objective=zero.Objective(
                sense="max",
                linear={"q": (intercept - cost) * money / quantity},
                products=[("q", "q", -slope)],
                interactions=[("q", other, "q", -slope) for other in names if other != name],
            ),
        )
        for name, cost in zip(names, costs, strict=True)
    ]
    if capacity is None:
        return zero.IntegerGame(players=players)
    terms = [(name, "q", 1) for name in names]
    pipe = zero.SharedConstraint(name="pipe", terms=terms, rhs=capacity * quantity, binds=binds)
    return zero.IntegerGame(players=players, shared=[pipe])


def closed_form(costs, intercept=100):
    """The cheapest firms make ``price - cost``, where the price is the mean of the intercept and their costs."""
    price = min((intercept + sum(sorted(costs)[:count])) / (count + 1) for count in range(len(costs) + 1))
    return [max(price - cost, 0) for cost in costs]


@pytest.mark.parametrize(
    "options", [{}, {"pure": True}, {"pure": True, "best": True}, {"pure": True, "all": True}, {"lcp": "mip"}]
)
def test_cournot(options):
    result = solved("cournot", **options)
    (outcome,) = result.equilibria
    assert result.algorithm == "convex-lcp"
    assert choices(outcome) + payoffs(outcome) == pytest.approx([40, 10, 1600, 100], rel=1e-12)
    assert not options.get("best") or result.ranking.social_optimum == pytest.approx(2025)


def test_sampling_leaves_no_cloud_around_a_pure_equilibrium():
    (outcome,) = solved("cournot", algorithm="sampled-generation").equilibria
    assert outcome.pure
    assert choices(outcome) == pytest.approx([40, 10], rel=1e-10)


def test_cournot_with_entry_has_a_monopoly_as_its_pure_equilibrium():
    for options in ({"pure": True}, {"pure": True, "best": True}):
        outcome = solved("cournot_entry", **options).equilibria[0]
        assert sorted(player.expected for player in outcome.players) == [(0, 0), (45, 1)]
        assert sorted(payoffs(outcome)) == [0, 1025]
    assert len(solved("cournot_entry", pure=True, all=True).equilibria) == 2


def test_cournot_with_entry_has_a_tidy_mixed_equilibrium():
    (outcome,) = solved("cournot_entry").equilibria
    output = math.sqrt(1000)
    for player in outcome.players:
        entering, staying_out = player.support
        assert entering.probability == pytest.approx(90 / output - 2, rel=1e-9) == pytest.approx(0.846, abs=5e-4)
        assert entering.x == pytest.approx((output, 1), rel=1e-9)
        assert staying_out.x == (0, 0)


@pytest.mark.parametrize("firms", [3, 8])
def test_like_firms_enter_with_the_same_probability(firms):
    players = [
        player.replace(
            variables=[zero.Variable(name="q", upper=90), zero.Variable(name="enter", kind="binary")],
            constraints=[zero.Constraint(name="plant", terms={"q": 1, "enter": -1e9})],
            objective=player.objective.replace(linear={"q": 90, "enter": -900}),
        )
        for player in market([10] * firms).players
    ]
    result = zero.solve(zero.IntegerGame(players=players))
    assert result.algorithm == "symmetric-generation"
    assert choices(result.equilibria[0]) == pytest.approx([30 / (firms - 1), 1 / (firms - 1)] * firms, rel=1e-9)


def test_hide_and_seek_averages_the_square_and_does_not_square_the_average():
    assert solved("hide_and_seek", pure=True).status == "no_equilibrium"
    (outcome,) = solved("hide_and_seek").equilibria
    seeker, hider = outcome.players
    assert [play.x for play in seeker.support] == [(1,)]
    assert sorted(play.x for play in hider.support) == [(0,), (2,)]
    assert payoffs(outcome) == pytest.approx([1, 1])


def test_a_shared_capacity_has_a_shadow_price():
    game = zero.load(TEXTBOOK / "shared_capacity.json")
    result = zero.solve(game)
    (outcome,) = result.equilibria
    assert choices(outcome) + payoffs(outcome) == pytest.approx([15] * 3 + [675] * 3)
    assert outcome.shadow_prices == pytest.approx({"pipeline": 30})
    assert "variational" in result.message and "one of many" in result.message
    assert zero.result_json(result)["equilibria"][0]["shadow_prices"] == pytest.approx({"pipeline": 30})

    def checked(outputs, price=None):
        profile = [[zero.Play(probability=1, x=(q,))] for q in outputs]
        outcome = zero.verify(game, profile, shadow_prices=None if price is None else {"pipeline": price})
        return [check.name for check in outcome.certificate if not check.passed]

    assert checked([15, 15, 15], 30) == checked([20, 15, 10]) == []
    assert checked([15, 15, 15], 20) == checked([20, 15, 10], 30) == ["Shadow prices support the choices"]
    assert "Shared constraints hold" in checked([16, 15, 15])
    assert checked([14, 15, 15]) == ["No player gains by deviating"]


@pytest.mark.parametrize("algorithm", ["auto", "enumeration", "zero-regrets"])
def test_shared_slots(algorithm):
    result = solved("shared_slots", pure=True, all=True, algorithm=algorithm)
    assert sorted(map(choices, result.equilibria)) == [[0, 4], [1, 3], [2, 2]]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("shared_slots", {"all": True}, "A mixed equilibrium has no meaning.*--pure --all"),
        ("shared_slots", {"algorithm": "sampled-generation"}, "cannot take shared constraints.*Use .*zero-regrets"),
        ("cournot", {"algorithm": "symmetric-generation"}, "all alike. Use sampled-generation"),
        ("cournot", {"algorithm": "cut-and-play"}, "cannot take products.*Use .*convex-lcp"),
        ("cournot_entry", {"algorithm": "convex-lcp"}, "'A' has an integer variable. Use sampled-generation"),
        ("cournot", {"algorithm": "enumeration", "pure": True}, "'A' has a continuous variable.*Use zero-regrets"),
    ],
)
def test_a_refusal_names_what_works(name, options, words):
    with pytest.raises(zero.UnsupportedError, match=words):
        solved(name, **options)


def test_a_non_convex_player_needs_bounds_which_a_constraint_may_give():
    objective = zero.Objective(sense="max", linear={"q": -3}, products=[("q", "q", 1)])
    player = zero.Player(name="A", variables=[zero.Variable(name="q")], objective=objective)
    with pytest.raises(zero.GameError, match="variable 'q' of 'A' needs a finite upper bound") as raised:
        zero.solve(zero.IntegerGame(players=[player]))
    assert raised.value.place == ("players", 0, "variables", 0, "upper")
    limited = player.replace(constraints=[zero.Constraint(name="limit", terms={"q": 2}, rhs=9)])
    assert choices(zero.solve(zero.IntegerGame(players=[limited])).equilibria[0]) == [4.5]


def test_shared_constraints_that_conflict_are_named():
    game = market([10, 20], capacity=5)
    least = zero.SharedConstraint(name="least", terms=[("F0", "q", 1)], relation=">=", rhs=6)
    harmless = zero.SharedConstraint(name="harmless", terms=[("F1", "q", 1)], rhs=50)
    game = game.replace(shared=[*game.shared, harmless, least])
    result = zero.solve(game)
    assert result.status == "infeasible"
    assert "'pipe' and 'least' together" in result.message
    assert zero.problems(game, deep=True)[0].related == (("shared", 0), ("shared", 2))


def test_a_convex_player_who_gains_without_bound_has_no_equilibrium():
    objective = zero.Objective(linear={"a": -1}, products=[("a", "a", 1), ("a", "b", -2), ("b", "b", 1)])
    player = zero.Player(name="A", variables=[zero.Variable(name=name) for name in "ab"], objective=objective)
    game = zero.IntegerGame(players=[player])
    assert zero.solve(game).status == "no_equilibrium"
    assert "unbounded" in zero.problems(game, deep=True)[0].message


@pytest.mark.parametrize("firms", [1, 2, 3, 5, 12, 40, 450])
def test_cournot_markets_of_many_sizes_match_their_closed_form(firms):
    costs = np.random.default_rng(firms).uniform(0, 60, firms).round(2).tolist()
    assert choices(zero.solve(market(costs)).equilibria[0]) == pytest.approx(closed_form(costs), abs=1e-9)


@pytest.mark.parametrize("quantity", [1e-6, 1, 1e6])
@pytest.mark.parametrize("money", [1e-6, 1, 1e6])
def test_a_shadow_price_acts_as_a_tax_in_any_units(quantity, money):
    costs = [10.25, 20.5, 31, 70]
    (outcome,) = zero.solve(market(costs, 30, quantity, money)).equilibria
    tax, outputs = outcome.shadow_prices["pipe"] * quantity / money, np.array(choices(outcome)) / quantity
    assert outputs.sum() == pytest.approx(30, rel=1e-9)
    assert outputs == pytest.approx(closed_form([cost + tax for cost in costs]), abs=1e-8)
    wrong = [[zero.Play(probability=1, x=(q * quantity,))] for q in (5, 5, 5, 5)]
    assert not zero.verify(market(costs, 30, quantity, money), wrong).is_equilibrium


def test_a_shared_row_restricts_only_whom_it_binds():
    (outcome,) = zero.solve(market([10, 10], capacity=50, binds=["F0"])).equilibria
    assert choices(outcome) == pytest.approx([10, 40])


@pytest.mark.parametrize("seed", range(3))
def test_integer_dynamics_and_sampling_both_solve_lot_sizing(seed):
    game = lot_sizing(periods=3, seed=seed)
    for algorithm in ("integer-dynamics", "sampled-generation"):
        (outcome,) = zero.solve(game, zero.Options(algorithm=algorithm)).equilibria
        assert outcome.largest_regret < 1e-8


@pytest.mark.parametrize("seed", range(20))
def test_enumeration_in_blocks_matches_brute_force(seed, monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_PROFILES", 0)
    monkeypatch.setattr(pruning, "_LEAF", 2)
    game = awkward_game(seed, quadratic=seed % 4 > 0, continuous=False)
    result, faults = judged(game, Referee(game), algorithm="enumeration", pure=True, all=True, best=True, worst=True)
    assert result.answered
    assert faults == []


@pytest.mark.parametrize("seed", range(8))
def test_the_faces_and_scip_agree_on_non_convex_programs(seed, monkeypatch):
    rng, names = np.random.default_rng(seed), ["a", "b", "c", "n"]
    variables = [zero.Variable(name=name, lower=-1, upper=3) for name in names[:3]]
    row = zero.Constraint(name="row", terms=dict(zip(names, rng.integers(-2, 4, 4).tolist(), strict=True)), rhs=4)
    objective = zero.Objective(
        linear={name: int(rng.integers(-6, 7)) for name in names},
        products=[(a, b, int(rng.integers(-3, 5))) for a in names for b in names if a <= b],
    )
    variables.append(zero.Variable(name="n", kind="integer", upper=2))
    game = zero.IntegerGame(
        players=[zero.Player(name="A", variables=variables, constraints=[row], objective=objective)]
    )
    exact = zero.solve(game).equilibria[0].welfare
    monkeypatch.setattr(quadratic_mip, "_FEW_FACES", 0)
    assert zero.solve(game).equilibria[0].welfare == pytest.approx(exact, abs=2e-5)

"""One equilibrium of an integer programming game, by every method, against brute force."""

import math
from pathlib import Path

import numpy as np
import pytest
from brute_force import assert_equilibrium, random_ipg, random_knapsack

import zero_engine as zero
from zero_engine.templates import knapsack

CASES = Path(__file__).parents[1] / "cases"
ALL_INTEGER = [
    "knapsack_two_items",
    "degenerate_3x5",
    "zero_sum_4x4",
    "continuum_2x2",
    "badly_scaled_3x3",
    "three_equilibria_3x2",
]
METHODS = {
    "lemke": {"algorithm": "cut-and-play"},
    "no-cuts": {"algorithm": "cut-and-play", "cuts": "off"},
    "many-cuts": {"algorithm": "cut-and-play", "cuts": "aggressive"},
    "mip": {"algorithm": "cut-and-play", "lcp": "mip"},
    "mip-linear": {"algorithm": "cut-and-play", "lcp": "mip", "lcp_objective": "linear"},
    "sampled": {"algorithm": "sampled-generation"},
    "sampled-mip": {"algorithm": "sampled-generation", "lcp": "mip"},
}


def solved(game, **options):
    result = zero.solve(game, zero.Options(**options))
    assert result.status == "equilibrium", result.message
    assert result.algorithm == options.get("algorithm", result.algorithm) != "auto"
    assert result.equilibria[0].is_equilibrium
    return result.equilibria[0]


def player(name, variables, constraints=(), **objective):
    rows = [zero.Constraint(name=f"c{k}", terms=t, relation=r, rhs=b) for k, (t, r, b) in enumerate(constraints)]
    return zero.Player(name=name, variables=variables, constraints=rows, objective=objective)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", ALL_INTEGER)
def test_cases(case, method):
    game = zero.load(CASES / f"{case}.json")
    assert_equilibrium(game, solved(game, **METHODS[method]))


@pytest.mark.parametrize("method", ["lemke", "mip", "sampled"])
def test_continuous_variables_and_negative_bounds(method):
    game = zero.load(CASES / "three_unequal_players.json")
    outcome = solved(game, **METHODS[method])
    assert zero.verify(game, [each.support for each in outcome.players]).is_equilibrium


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(25))
def test_random_games(seed, method):
    game = random_ipg(seed) if seed % 3 else random_knapsack(seed)
    assert_equilibrium(game, solved(game, **METHODS[method]))


@pytest.mark.parametrize("method", ["lemke", "mip", "sampled"])
@pytest.mark.parametrize("scale", [1e-6, 1e6])
@pytest.mark.parametrize("seed", range(8))
def test_the_scale_of_payoffs_does_not_matter(seed, scale, method):
    game = random_ipg(seed, players=2, scale=scale)
    assert_equilibrium(game, solved(game, **METHODS[method]), scale)


def test_the_quadratic_objective_picks_the_best_equilibrium_of_a_matrix_game():
    game = zero.load(CASES / "three_equilibria_3x2.json")
    best = max(outcome.welfare for outcome in zero.solve(game, zero.Options(all=True)).equilibria)
    outcome = solved(game, algorithm="cut-and-play", lcp="mip", lcp_objective="quadratic")
    assert outcome.welfare == pytest.approx(best)


@pytest.mark.parametrize("algorithm", ["cut-and-play", "sampled-generation"])
def test_the_same_seed_gives_the_same_answer(algorithm):
    game = zero.load(CASES / "three_unequal_players.json")
    first, second = (solved(game, algorithm=algorithm, seed=7, threads=threads) for threads in (1, 2))
    assert first == second


@pytest.mark.parametrize("method", ["lemke", "mip"])
def test_an_equilibrium_that_needs_a_ray_mixes_whole_numbers(method):
    """A is indifferent along its ray only if B plays 1/2, and B is indifferent only if A plays 2.5 on average."""
    a = player("A", [zero.Variable(name="n", kind="integer")], linear={"n": -1}, interactions=[("n", "B", "b", 2)])
    b = player("B", [zero.Variable(name="b", kind="binary")], linear={"b": 5}, interactions=[("b", "A", "n", -2)])
    first, second = solved(zero.IntegerGame(players=[a, b]), **METHODS[method]).players
    assert (first.expected, second.expected) == (pytest.approx((2.5,)), pytest.approx((0.5,)))
    assert sorted(play.x for play in first.support) == [(2,), (3,)]


def test_auto_hands_an_unbounded_response_to_cut_and_play():
    a = player("A", [zero.Variable(name="n", kind="integer")], linear={"n": -1}, interactions=[("n", "B", "b", 2)])
    b = player("B", [zero.Variable(name="b", kind="binary")], linear={"b": -1})
    result = zero.solve(zero.IntegerGame(players=[a, b]))
    assert (result.status, result.algorithm) == ("equilibrium", "cut-and-play")


@pytest.mark.parametrize("kind", ["integer", "continuous"])
def test_an_unbounded_player_is_named(kind):
    variables = [zero.Variable(name="x", kind=kind), zero.Variable(name="y", kind=kind, lower=-math.inf)]
    greedy = player("Greedy", variables, [({"x": 2, "y": -3}, "=", 1)], sense="max", linear={"x": 1})
    game = zero.IntegerGame(players=[player("Calm", [zero.Variable(name="b", kind="binary")], linear={"b": 1}), greedy])
    result = zero.solve(game)
    assert result.status == "no_equilibrium"
    assert "'Greedy' is unbounded" in result.message
    assert [problem.place for problem in zero.problems(game, deep=True)] == [("players", 1, "objective")]


def test_no_equilibrium_is_proved_over_exact_hulls():
    """B could keep A's payoff bounded, but never wants to."""
    a = player("A", [zero.Variable(name="x")], linear={"x": 1}, interactions=[("x", "B", "b", -2)])
    variables = [zero.Variable(name=name, kind="binary") for name in "bc"]
    b = player("B", variables, [({"b": 2, "c": 2}, "<=", 3)], linear={"b": -2, "c": -1})
    assert zero.solve(zero.IntegerGame(players=[a, b])).status == "no_equilibrium"


def test_an_infeasible_player_is_named_with_its_conflict():
    variables = [zero.Variable(name="x", kind="integer", upper=9), zero.Variable(name="y", upper=4)]
    rows = [({"y": 1}, "<=", 3), ({"x": 2}, ">=", 3), ({"x": 1, "y": 1}, "<=", 1.9)]
    game = zero.IntegerGame(players=[player("Stuck", variables, rows, linear={"x": 1})])
    result = zero.solve(game)
    assert result.status == "infeasible"
    assert result.message == "'Stuck' has no feasible strategy: 'c1', 'c2' and y ≥ 0 cannot hold together."
    (problem,) = zero.problems(game, deep=True)
    assert [place[2:] for place in problem.related] == [
        ("constraints", 1),
        ("constraints", 2),
        ("variables", 1, "lower"),
    ]


def test_bounds_that_hold_no_integer_are_infeasible():
    game = zero.IntegerGame(players=[player("P", [zero.Variable(name="x", kind="integer", lower=0.2, upper=0.8)])])
    assert zero.solve(game).status == "infeasible"


def test_cut_and_play_reports_valid_cuts_and_counts_them():
    game, events = knapsack(players=3, items=3, seed=1), []
    zero.solve(game, zero.Options(algorithm="cut-and-play"), progress=events.append)
    cuts = [cut for event in events for cut in event.new_cuts]
    assert len(cuts) == sum([event.cuts for event in events if event.cuts][-1].values()) > 0
    for cut in cuts:
        assert (np.array(zero.pure_strategies(game, cut.player, 10)) @ cut.coefficients).max() <= cut.rhs + 1e-9
    assert events[-1].equilibrium.is_equilibrium

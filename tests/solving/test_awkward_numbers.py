"""Every claim is right on games with awkward numbers, in any units. `awkward_run.py` runs many more of them."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from awkward_games import KINDS, awkward_game
from awkward_run import ASKED, trials
from exact_referee import Referee, judged
from scipy import sparse

import zero_engine as zero
from zero_engine.exact import as_fraction
from zero_engine.mathopt.cancelling import net_sums
from zero_engine.mathopt.integer import checked_tree
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.linear.exact_lp import solve_exactly
from zero_engine.mathopt.linear.lp import LinearProgram
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.numeric.compile import strategies_of
from zero_engine.runs.clock import Clock


@pytest.mark.parametrize("first", range(0, 60, 30))
def test_every_question_and_algorithm_agrees_with_exact_brute_force(first):
    solves = [(seed, *trial) for seed in range(first, first + 30) for trial in trials(seed, time_limit=60)]
    assert [(seed, name, faults) for seed, name, _, faults in solves if faults] == []
    assert sum(result.answered for _, _, result, _ in solves) >= 0.98 * len(solves)


@pytest.mark.parametrize(
    "seed",
    [1363, 1990, 2208, 2776, 3940, 41234, 60567],
    ids=[
        "non-convex products of many sizes",
        "a curved social optimum in millions",
        "an integer bounded by a row",
        "a tiny cost beside a penalty",
        "an equation in cents that leaves a variable at 0",
        "a level point far outside the bounds",
        "a slack row with a big M beside a point to polish",
    ],
)
def test_games_on_which_a_solver_alone_is_wrong(seed):
    for name, result, faults in trials(seed, ASKED[2:3], time_limit=60):
        assert result.answered and not faults, name


def test_a_social_optimum_is_told_from_profiles_that_share_its_huge_reward():
    [(_, result, faults)] = trials(20208, [("zero-regrets", "pure-best")], time_limit=60)
    assert result.ranking.social_optimum == 10**16 + 1_550_000
    assert not faults


@pytest.mark.parametrize(
    "seed",
    [466, 888, 1165, 1289, 1352],
    ids=[
        "huge products beside small rows",
        "a social optimum that gains from an equation's allowance",
        "a bound beside the row that it restates",
        "an implied bound after terms cancel",
        "a social optimum that loses by an equation's allowance",
    ],
)
def test_games_whose_rows_meet_at_one_continuous_value(seed):
    for name, result, faults in trials(seed, [("zero-regrets", "pure-best")], time_limit=60, shape="pinned"):
        assert result.answered and not faults, name


def test_cut_and_play_does_not_gain_from_the_allowance_of_a_row():
    [(_, result, faults)] = trials(92069, [("cut-and-play", "one")], time_limit=60)
    assert result.equilibria[0].players[0].payoff == pytest.approx(-988, abs=1e-6)
    assert not faults


def breaking_even(products):
    """Both switch on. A unit of y then costs its owner 0.1 + 0.2 - 0.3, and the other player 1."""
    on, y = zero.Variable(name="on", kind="binary"), zero.Variable(name="y", upper=100)
    own = {"products": [("on", "y", 0.2)]} if products else {}
    interactions = [("y", "B", "on", -0.3), *([] if products else [("y", "B", "too", 0.2)])]
    first = zero.Objective(linear={"on": -100, "y": 0.1}, interactions=interactions, **own)
    second = zero.Objective(linear={"on": -1, "too": -1, "z": 1}, opponent_terms=[("A", "y", 1)])
    if products:
        second = second.replace(products=[("z", "z", 1)])
    others = [on, on.replace(name="too"), y.replace(name="z")]
    players = [
        zero.Player(name="A", variables=[on, y], objective=first),
        zero.Player(name="B", variables=others, objective=second),
    ]
    return zero.IntegerGame(players=players)


@pytest.mark.parametrize("products", [False, True], ids=["linear", "quadratic"])
def test_a_player_who_breaks_even_in_decimals_may_take_any_amount(products):
    game = breaking_even(products)
    ranking = zero.solve(game, zero.Options(pure=True, best=True, worst=True)).ranking
    assert (ranking.value, ranking.worst_value) == pytest.approx((102, 2))
    with pytest.raises(zero.UnsupportedError, match="infinitely many"):
        zero.solve(game, zero.Options(pure=True, all=True))


def test_games_in_which_terms_cancel_get_no_wrong_ranking_or_list():
    asked = [("zero-regrets", "pure-best"), ("zero-regrets", "pure-all")]
    solves = [(seed, *trial) for seed in (*range(20, 30), 316) for trial in trials(seed, asked, shape="break-even")]
    assert [(seed, name, faults) for seed, name, _, faults in solves if faults] == []
    assert sum(result.answered for _, _, result, _ in solves) >= 11


def test_what_is_left_of_whole_numbers_is_no_round_off():
    matrix = sparse.csr_array([[0.2, -0.3], [9e14, -9e14], [0.2, -0.299999999999]])
    assert net_sums(matrix, np.ones(2), np.array([0.1, 1, 0.1])) == pytest.approx([0, 1, 1e-12], rel=1e-3, abs=0)


@pytest.mark.parametrize("question", [{"all": True}, {"best": True}])
def test_two_equations_in_cents_that_round_off_sets_apart_still_have_their_solution(question):
    rows = [
        zero.Constraint(
            name="small", terms={"a": 0.00145014, "b": 0.00327931, "y": -0.0098}, relation="=", rhs=0.00472945
        ),
        zero.Constraint(name="large", terms={"a": -44965.3, "b": -30594.7, "y": 41039.5}, relation="=", rhs=-75560),
    ]
    variables = [*(zero.Variable(name=name, kind="binary") for name in "ab"), zero.Variable(name="y", upper=2)]
    objective = zero.Objective(linear={"a": 7902.84, "b": -1844.71, "y": -2301.33})
    game = zero.IntegerGame(players=[zero.Player(name="P", variables=variables, constraints=rows, objective=objective)])
    result = zero.solve(game, zero.Options(pure=True, algorithm="zero-regrets", **question))
    assert result.status == "equilibrium"
    assert [outcome.players[0].expected for outcome in result.equilibria] == [pytest.approx((1, 1, 0))]


def test_a_tiny_cost_on_a_wide_range_is_not_lost_beside_a_penalty():
    region = Polyhedron([[0, 1], [400, -0.0004]], [-np.inf, -1200], [7e6, np.inf], 0, [1, np.inf])
    optimum = IntegerProgram(region, np.array([True, False])).minimise(np.array([2e6, -2e-10]), Clock())
    assert optimum.x == pytest.approx([0, 3e6])


def test_the_referee_finds_a_wrong_list_a_wrong_best_and_a_false_proof():
    game = zero.PayoffTable([[4, 0], [3, 2]], [[4, 3], [0, 2]]).to_game()
    options = zero.Options(pure=True, all=True, best=True)
    result, referee = zero.solve(game, options), Referee(game)
    assert referee.faults(options, result) == []
    assert "lacks" in referee.faults(options, result.replace(equilibria=result.equilibria[:1]))[0]
    assert "not the best" in referee.faults(options, result.replace(ranking=result.ranking.replace(value=4)))[0]
    assert "misses" in referee.faults(options, result.replace(status="no_equilibrium", equilibria=()))[0]


@pytest.mark.parametrize("seed", range(100, 125))
def test_other_units_change_no_verdict(seed):
    def verdict(units):
        # Near ties are left out: how near counts as a tie depends on the unit of money, by the tolerance.
        game = awkward_game(seed, ("cents", "big-m")[seed % 2], units=units, continuous=seed % 3 == 0)
        result, faults = judged(game, pure=True, best=True, tolerance=1e-9, time_limit=60)
        assert not faults
        return result.status, [
            [x for v, x in zip(player.variables, shown.expected, strict=True) if v.kind != "continuous"]
            for outcome in result.equilibria[: seed % 2 == 0]
            for player, shown in zip(game.players, outcome.players, strict=True)
        ]

    assert verdict(None) == verdict(2 * seed) == verdict(2 * seed + 1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("nodes", [1500, 0], ids=["own tree", "SCIP"])
def test_an_integer_program_is_solved_exactly(kind, nodes, monkeypatch):
    monkeypatch.setattr(checked_tree, "_MOST_LINEAR_NODES", nodes)
    for seed in range(12):
        game = awkward_game(seed, kind, units=seed if seed % 2 else None)
        for player, points in zip(game.players, Referee(game).strategies, strict=True):
            sign = 1 if player.objective.sense == "min" else -1
            cost = np.array([sign * player.objective.linear.get(v.name, 0) for v in player.variables])
            optimum = strategies_of(player).program.minimise(cost, Clock(60))
            values = [sum(Fraction(c) * x for c, x in zip(cost.tolist(), point, strict=True)) for point in points]
            assert (optimum.status == "infeasible") == (not points)
            if points:
                size = max(sum(abs(c * x) for c, x in zip(cost.tolist(), point, strict=True)) for point in points)
                assert optimum.value == pytest.approx(min(values), abs=1e-7 * min(1, abs(cost).max()) + 1e-13 * size)


@pytest.mark.parametrize("seed", range(30))
def test_a_linear_program_in_other_units_matches_the_one_in_fractions(seed):
    rng = np.random.default_rng(seed)
    matrix, cost = rng.integers(-4, 6, (4, 5)).astype(float), rng.integers(-5, 5, 5).astype(float)
    sides, upper = rng.integers(-3, 12, 4).astype(float), np.where(rng.random(5) < 0.6, 4.0, np.inf)
    lower_sides = np.where(rng.random(4) < 0.2, sides, -np.inf)
    plain = Polyhedron(matrix, lower_sides, sides, 0, upper)
    exact, usual = solve_exactly(plain, cost, Clock()), LinearProgram(plain, cost).solve(Clock())
    rows, columns = 10.0 ** rng.integers(-6, 7, 4), 10.0 ** rng.integers(-6, 7, 5)
    odd = Polyhedron(matrix * rows[:, None] / columns, lower_sides * rows, sides * rows, 0, upper * columns)
    optimum = LinearProgram(odd, cost / columns).solve(Clock())
    assert exact.status == usual.status == optimum.status
    if exact.status == "optimal":
        assert [optimum.value, usual.value] == pytest.approx([cost @ exact.x] * 2, abs=1e-9)


@pytest.mark.parametrize(
    ("weights", "limit", "x", "holds"),
    [
        ([1], 29.999999999999996, [30], True),
        ([3000000003, 4000000002], 7000000001, [1, 1], False),
        ([262144.29], 262144.29, [1], True),
        ([5851512.61, 6452904.15], 12304416.75, [1, 1], False),
        ([1e15, 1], 1e15, [1, 1], False),
        ([3e-6, 2e-6], 4e-6, [1, 1], False),
        ([1e-6, -1e3], 0, [1, 0], False),
        ([0.33333334, 0.33333334, 0.33333334], 1, [1, 1, 1], True),
    ],
)
def test_the_row_rule(weights, limit, x, holds):
    rule = RowRule(Polyhedron([weights], row_upper=limit), np.ones(len(x), dtype=bool))
    point = np.array(x, dtype=float)
    assert rule.holds(point) == rule.rows_hold_at(point[None, :])[0] == holds


def test_a_float_is_read_as_the_number_that_was_typed():
    rng = random.Random(0)
    for digits, places in itertools.product(range(1, 15), range(7)):
        typed = Fraction(rng.randrange(10**digits), 10**places)
        assert as_fraction(float(typed)) == typed
    assert [as_fraction(value) for value in (2 / 9, 0.1 + 0.2, 1000 / 3)] == [
        Fraction(2, 9),
        Fraction(3, 10),
        Fraction(1000, 3),
    ]

"""Newton's method on nonlinear games, against published answers and against answers worked out on paper."""

import math

import pytest
from grid_referee import judged
from nonlinear_games import CASES, EXPECTED, case, document, game_of, in_units, small_game

import zero_engine as zero
from zero_engine.algorithms.newton import method

SOLVED = [
    "isoelastic_cournot",
    "isoelastic_capacity",
    "spatial_prices",
    "wardrop",
    "contest",
    "logit_prices",
    "exchange_economy",
]
FREE = {"lower": "-inf"}
ROOTS = (["y"], "max 2 * sqrt(y) - y")


def equilibrium(game, **options):
    result = zero.solve(game, zero.Options(**options))
    assert result.status == "equilibrium", result.message
    assert result.equilibria[0].is_equilibrium
    return result.equilibria[0]


def values_of(outcome):
    return [value for player in outcome.players for value in player.expected]


def check_case(outcome, name, quantity=1.0, money=1.0):
    expected = EXPECTED[name]
    for player in outcome.players:
        assert player.payoff / money == pytest.approx(expected["payoffs"][player.name], abs=1e-6)
        values = {variable: x / quantity for variable, x in zip(player.variables, player.expected, strict=True)}
        wanted = {variable.replace(" ", ""): x for variable, x in expected["values"][player.name].items()}
        assert values == pytest.approx(wanted, abs=1e-6)
    assert list(outcome.prices or ()) == pytest.approx(expected.get("prices", []), abs=1e-6)
    shadow_prices = {row: price / money for row, price in (outcome.shadow_prices or {}).items()}
    assert shadow_prices == pytest.approx(expected.get("shadow_prices", {}), abs=1e-6)


@pytest.mark.parametrize("name", SOLVED)
def test_a_case_has_its_known_answer(name):
    check_case(equilibrium(case(name)), name)


@pytest.mark.parametrize(("quantity", "money"), [(1e6, 1e6), (1e-4, 1e-4)])
@pytest.mark.parametrize("name", SOLVED)
def test_a_case_has_the_same_answer_in_other_units(name, quantity, money):
    check_case(equilibrium(in_units(name, quantity, money)), name, quantity, money)


def test_a_player_who_stays_out_has_exactly_nothing():
    assert equilibrium(case("contest")).players[3].expected == (0.0,)


def test_the_equilibrium_of_one_price_taker_is_not_called_an_optimum():
    assert zero.solve(case("wardrop")).message.startswith("Found a pure equilibrium")


def test_equations_that_force_flows_to_nothing_leave_a_path():
    steps = []
    game = zero.load(CASES.parent / "faults" / "one_way_traffic.json")
    result = zero.solve(game, zero.Options(time_limit=60), progress=steps.append)
    assert (result.status, steps[-1].iteration) == ("equilibrium", 1)


def test_rows_that_hold_a_rival_bind_one_player():
    a, b, c = values_of(equilibrium(case("one_sided_rows")))
    assert 1 / 2 - 1e-6 <= a <= 2 / 3 + 1e-6
    assert (b, c) == pytest.approx((1 - a, 1.5 * a), abs=1e-6)


def test_a_stationary_point_that_is_no_equilibrium_is_not_reported():
    result = zero.solve(case("steep_contest"), zero.Options(pure=True, algorithm="newton"))
    assert not result.equilibria and not result.answered
    assert result.message.startswith("Newton's method reached 1 stationary point, where a player can do better.")
    assert "none was ruled out" in result.message and "numerical" not in result.message
    assert result.nearest.is_feasible and result.nearest.largest_regret > 1


GAMES = {
    "a corner": ([(["g"], "max log(10 - g) + log(g + B.g)"), (["g"], "max log(4 - g) + log(g + A.g)")], [5, 0]),
    "a narrow domain": ([(["x"], "max log(x - 50) + 3 * log(51 - x)"), ROOTS], [50.25, 1]),
    "a kink": ([(["x"], "max 3 * log(1 + x) * B.y - 2 * abs(x - 1) - x"), ROOTS], [1, 1]),
    "a flat optimum": ([([{"name": "x", **FREE}], "min (x + 2 * B.y)^2 + exp(x + 2) - x"), ROOTS], [-2, 1]),
    "a curved row": ([(["x", "z"], "max 3 * x + 4 * z * B.y", "x^2 + z^2 <= 25"), ROOTS], [3, 4, 1]),
    "a rival in a curved row": ([(["x"], "max log(x)", "x * B.y^2 <= 4"), ROOTS], [4, 1]),
    "an equation": ([(["x", "z"], "min x * log(x) + z * log(z) * B.y", "x + z = 1"), ROOTS], [0.5, 0.5, 1]),
    "a far, narrow peak": (
        [([{"name": "x", "upper": 10}], "max exp(-(x - 1)^2) + 2 * exp(-500 * (x - 8 * B.y)^2)"), ROOTS],
        [8, 1],
    ),
    "an infinite slope at the answer": ([(["x"], "max (4 * B.y - x) * x - 20 * sqrt(x)"), ROOTS], [0, 1]),
    "unlike units": ([(["x"], "max 1e7 * log(x) - x"), (["y"], "max 1e-5 * log(y) - y * A.x / 1e7")], [1e7, 1e-5]),
    "an integer": ([([{"name": "n", "kind": "integer", "upper": 9}], "max 4 * log(1 + n) * B.y - n"), ROOTS], [3, 1]),
}


@pytest.mark.parametrize("name", GAMES)
def test_an_awkward_game_needs_no_start(name):
    players, answer = GAMES[name]
    assert values_of(equilibrium(small_game(*players), algorithm="newton")) == pytest.approx(answer, rel=1e-8, abs=0)


@pytest.mark.parametrize(("start", "answer"), [(-3, -1), (3, 1)])
def test_a_start_chooses_among_equilibria(start, answer):
    game = small_game(([{"name": "x", "start": start, **FREE}], "min (x^2 - 1)^2"), ROOTS)
    assert values_of(equilibrium(game)) == pytest.approx([answer, 1])


@pytest.mark.parametrize(
    ("row", "answer", "price"),
    [
        ("A.x^2 + B.y^2 <= 3", [1, math.sqrt(2)], 0.5),
        ("A.x + B.y = 3", [1, 2], 1),
        ("3 - A.x >= B.y", [1, 2], 1),
        ("A.x + B.y <= 300", [100, 100], 0),
    ],
)
def test_a_shared_row_has_its_shadow_price(row, answer, price):
    players = ([{"name": "x", "upper": 100}], "max log(x)"), ([{"name": "y", "upper": 100}], "max 2 * log(y)")
    outcome = equilibrium(small_game(*players, shared=[{"name": "cap", "formula": row}]))
    assert values_of(outcome) == pytest.approx(answer)
    assert outcome.shadow_prices["cap"] == pytest.approx(price)


@pytest.mark.parametrize(("supply", "amount", "price"), [("1 >= A.x", 1, 1), ("9 >= A.x", 3, 0), ("7 = A.x", 7, -0.5)])
def test_a_price_clears_its_market(supply, amount, price):
    game = small_game((["x"], "max 4 * log(1 + x) - x - p * x"), markets=[{"name": "p", "formula": supply}])
    outcome = equilibrium(game)
    assert (*values_of(outcome), *outcome.prices) == pytest.approx((amount, price))


def test_a_budget_that_breaks_walras_law_is_pointed_out(monkeypatch):
    monkeypatch.setattr(method, "_STARTS", 2)
    fields = document("exchange_economy")
    fields["players"][0]["constraints"][0]["formula"] += " - 1"
    result = zero.solve(game_of(fields))
    assert not result.equilibria
    assert "In market 'p[corn]', 3 is left over" in result.message and "check the budgets" in result.message


def test_a_player_without_a_best_response_is_named(monkeypatch):
    monkeypatch.setattr(method, "_STARTS", 2)
    result = zero.solve(small_game((["x"], "max x + log(x) * B.y"), ROOTS), zero.Options(algorithm="newton"))
    assert not result.equilibria
    assert "'A' can gain without limit" in result.message


def test_constraints_that_admit_nothing_are_infeasible():
    assert zero.solve(small_game((["x"], "max log(x)", "x^2 <= -1"), ROOTS)).status == "infeasible"
    shared = [{"name": "cap", "formula": "A.x^2 + sqrt(B.y) <= 1"}]
    game = small_game(([{"name": "x", "lower": 2}], "max log(x)"), ROOTS, shared=shared)
    assert zero.solve(game).status == "infeasible"


def test_a_formula_without_a_value_anywhere_is_an_error():
    with pytest.raises(zero.GameError, match=r"log\(x - 5\).*-4\.5"):
        zero.solve(small_game(([{"name": "x", "upper": 1}], "max log(x - 5)"), ROOTS))


def test_questions_without_an_algorithm_are_neither_offered_nor_tried():
    game = case("isoelastic_cournot")
    offers = {info.name: info.questions for info in zero.available_algorithms(game)}
    assert offers["newton"] == {"one", "pure"}
    assert "all" not in offers["auto"] and "cut-and-play" not in offers
    with pytest.raises(zero.UnsupportedError, match="Ask for one equilibrium"):
        zero.solve(game, zero.Options(all=True))
    with pytest.raises(zero.UnsupportedError, match=r"Use .*newton"):
        zero.solve(game, zero.Options(algorithm="cut-and-play"))


def test_a_grid_refutes_no_claim_about_random_games():
    statuses, faults = zip(*map(judged, range(8)), strict=True)
    assert not any(faults)
    assert statuses.count("equilibrium") >= 6

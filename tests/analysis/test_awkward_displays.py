"""A display neither hides a difference nor invents one, and a sentence claims only what was shown."""

import re

import pytest
from small_games import judged, player

import zero_engine
from zero_engine import Constraint, IntegerGame, Player, Ranking, Result, Variable, analysis, edits, export
from zero_engine.analysis import Probability, cell_text, figure


def shown(table):
    return [[cell_text(cell) for cell in row] for row in table.rows]


def alone(**terms):
    return IntegerGame(players=[player("A", **terms)])


def test_a_regret_within_the_tolerance_is_not_denied():
    game = IntegerGame(players=[player("A", linear={"x": 4.964}), player("B", linear={"x": 1})])
    outcome = judged(game, 0, 1, tolerance=5)
    assert outcome.is_equilibrium
    assert analysis.explain_player(game, outcome, 0).endswith("4.97 by deviating, which is within the tolerance of 5.")
    assert analysis.explain_player(game, outcome, 1).endswith("No other strategy would do better.")
    assert re.match("Certified within the tolerance: .* more than 4.97 ", analysis.explain_certificate(outcome))


def test_round_off_is_not_shown_as_a_regret():
    outcome = judged(alone(linear={"x": 19522.65}), 1)
    noisy = outcome.replace(players=[outcome.players[0].replace(regret=2.9e-11, best_payoff=19522.65 + 2.9e-11)])
    assert shown(analysis.payoff_table(noisy))[0][3:] == ["19522.65", "19522.65", "0"]


def test_a_payoff_reads_differently_from_a_better_one():
    outcome = judged(alone(constant=100, linear={"x": 0.0003}), 0)
    assert shown(analysis.payoff_table(outcome))[0][3:] == ["100", "100.0003", "0.0003"]


def test_payoffs_in_tiny_units_are_not_zero():
    outcome = judged(alone(linear={"x": 3e-12}), 1)
    assert shown(analysis.payoff_table(outcome))[0][3] == "3e-12"


def test_a_comparison_keeps_one_unit_in_nine_billion():
    games = [alone(linear={"x": value}) for value in (9_000_000_000, 9_000_000_001)]
    table = analysis.comparison_table(*((game, judged(game, 1)) for game in games), differences_only=True)
    assert shown(table)[0] == ["", "Welfare", "9000000000", "9000000001", "1"]
    near = [alone(linear={"x": value}) for value in (1.0000001, 1.0000002)]
    assert "1.0000001 in A, 1.0000002 in B" in analysis.explain_changes(*near)


def test_a_ranking_keeps_one_unit_in_nine_billion():
    best, more = 9e9, 9e9 + 1
    ranking = Ranking(value=best, bound=more, gap=1 / best, social_optimum=more, price_of_stability=more / best)
    text = analysis.explain_ranking(ranking, pure=True)
    assert "No pure equilibrium has a welfare above 9000000001; the best found has 9000000000." in text
    assert "loses 1 against that" in text


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([7 / 9, 2 / 9], ["7/9", "2/9"]),
        ([0.5, 0.318309886, 0.181690114], ["0.5", "0.31831", "0.18169"]),
        ([1 - 2e-8, 2e-8], ["0.99999998", "2e-08"]),
        ([1 - 1e-13, 1e-13], ["0.9999999999999", "1e-13"]),
    ],
)
def test_probabilities_are_all_fractions_or_all_decimals(values, texts):
    assert [figure(value) for value in analysis.probabilities(values)] == texts
    assert figure(Probability(min(values))) != "0"


@pytest.mark.parametrize(
    ("terms", "tolerance", "best"),
    [
        ({"constant": 1e17, "linear": {"x": 1}}, 1e-4, [False, True]),
        ({"linear": {"x": 2}}, 5, [True, True]),
        ({"linear": {"x": 1.00001}, "interactions": [("x", "B", "x", -1)]}, 1e-4, [True, True]),
        ({"linear": {"x": 9_000_000_001}, "interactions": [("x", "B", "x", -9_000_000_000)]}, 1e-4, None),
        ({"linear": {"x": 1e13 + 0.002}, "interactions": [("x", "B", "x", -1e13)]}, 1e-4, None),
        ({"linear": {"x": 1e14 + 0.25}, "interactions": [("x", "B", "x", -1e14)]}, 1e-4, None),
    ],
)
def test_the_matrix_underlines_what_the_certificate_accepts(terms, tolerance, best):
    game = IntegerGame(players=[player("A", **terms), player("B", lower=1)])
    judgements = [judged(game, x, 1, tolerance=tolerance).is_equilibrium for x in (0, 1)]
    assert analysis.payoff_matrix(game).best_responses(0, tolerance)[:, 0].tolist() == judgements
    assert best in (None, judgements)


def test_gambit_gets_exact_payoffs():
    cents = player("A", linear={"x": 1000000.1}, interactions=[("x", "B", "x", -1000000)])
    game = IntegerGame(players=[cents, player("B", constant=2e15, linear={"x": 1 / 3})])
    assert re.findall(r'\{ "" (.*) \}', export.gambit_nfg(game))[-1] == "0.1, 6000000000000001/3"


def test_the_plane_admits_what_the_judge_admits():
    variables = [Variable(name=name, kind="binary") for name in "xy"]
    budget = Constraint(name="budget", terms={"x": 7_000_000_000, "y": 5}, rhs=7_000_000_001)
    thirds = Constraint(name="thirds", terms={"x": 0.33333333, "y": 0.66666666}, relation="=", rhs=1)
    points = [
        analysis.player_plane(Player(name="P", variables=variables, constraints=[row])).points
        for row in (budget, thirds)
    ]
    assert points == [((0, 0), (0, 1), (1, 0)), ((1, 1),)]


def test_a_stopped_search_has_its_gap_in_the_headline():
    outcome = judged(alone(linear={"x": 50}), 1)
    ranking = Ranking(value=50, bound=52, gap=0.04)
    result = Result(status="cancelled", message="", algorithm="", seconds=1, equilibria=[outcome], ranking=ranking)
    assert analysis.headline(result) == "Stopped, with 1 equilibrium found and a gap of 4 %"


def test_costs_are_headed_as_costs():
    game = IntegerGame(players=[player(name, sense="min", linear={"x": 1}) for name in "AB"])
    table = analysis.payoff_table(judged(game, 0, 0))
    assert (table.title, table.columns[3]) == ("Costs", "Cost")
    mixed = edits.set_at(game, ("players", 0, "objective", "sense"), "max")
    assert analysis.payoff_table(judged(mixed, 0, 0)).columns[3] == "Payoff or cost"


def test_an_unnamed_game_and_its_charts_have_titles():
    game = IntegerGame(players=[player(name, linear={"x": 1}) for name in ("Ann", "Bob")])
    result = zero_engine.solve(game)
    report = export.html_report(game, result)
    assert "<h1>Ann against Bob</h1>" in report
    assert re.findall("<figcaption>(.*?)</figcaption><svg", report) == ["Best responses", "Payoffs by player"]
    assert "<h1>prices 2031</h1>" in export.html_report(game, result, title="prices 2031")
    assert r"\section*{Ann against Bob}" in export.model_latex(game)

"""Definitions, nonlinear terms, conditions and markets: what they expand to, and what is reported."""

from pathlib import Path

import numpy as np
import pytest
import wide_formulas
from formula_games import firms, leaders, table

from zero_engine import FormulaGame, GameError, Play, dumps, formulas, load, load_result, problems, solve, verify
from zero_engine.formats.versions import game_version
from zero_engine.studies.measures import figures, parse_measure

SAMPLES = Path(__file__).parents[1] / "formats" / "samples" / "version-3"
PLAIN, NONLINEAR, AMONG_LEADERS = wide_formulas.GAMES


def named(**definitions):
    return [{"name": name, "formula": formula} for name, formula in definitions.items()]


def cournot(count=2, objective="max (price - cost[f]) * q", **definitions):
    firm = {"name": "Firm", "for": "f in firm", "variables": [{"name": "q"}], "objective": objective}
    data = table("Firms", "firm", "cost", *((f"F{k}", 10) for k in range(count)))
    listed = named(Q="sum(g in firm: g.q)", price="100 - Q", **definitions)
    return FormulaGame(tables=[data], players=[firm], definitions=listed)


@pytest.mark.filterwarnings("error")
def test_expansions_agree_with_plain_python():
    assert {wide_formulas.check_expansion(seed) for seed in range(60)} == {"ipg", "nonlinear"}


@pytest.mark.filterwarnings("error")
def test_damaged_formulas_give_placed_errors():
    assert {wide_formulas.check_broken(seed) for seed in range(60)} >= {"refused", "ipg", "nonlinear"}


def test_a_game_expands_to_the_plainest_form():
    assert [formulas.expand(game).kind for game in wide_formulas.GAMES] == ["ipg", "nonlinear", "nasp"]
    assert [each.name for each in formulas.expand(NONLINEAR).players] == ["Firm[A]", "Firm[B]", "Buyer[A]", "Buyer[B]"]
    (market,) = formulas.expand(AMONG_LEADERS).markets
    assert (market.terms, market.demand) == ((("A", "y", 1), ("B", "y", 1)), 100)


def test_definitions_are_reported_and_swept():
    game = cournot(surplus="Q^2 / 2", profits="sum(g in firm: payoff(g))", index="ln(Q)", none="ln(-Q)")
    result = solve(game)
    wanted = {"Q": 60, "price": 40, "surplus": 1800, "profits": 1800, "index": np.log(60)}
    assert result.equilibria[0].definitions == pytest.approx(wanted)
    assert figures(game, result)[parse_measure(game, "price").key] == pytest.approx(40)


def test_under_mixing_definitions_are_expected_values():
    game = cournot(square="Q^2", root="sqrt(Q)")
    mix = [Play(probability=0.5, x=(0,)), Play(probability=0.5, x=(8,))]
    reported = verify(game, [mix, mix]).definitions
    assert (reported["square"], reported["root"]) == pytest.approx((64 / 2 + 256 / 4, 8**0.5 / 2 + 4 / 4))


def test_a_condition_gets_its_big_m_from_the_bounds():
    rows = formulas.expand(PLAIN).players[0].constraints
    assert [(row.name, row.terms, row.relation, row.rhs) for row in rows] == [
        ("run (then)", {"q": 1, "on": -2}, ">=", 0),
        ("run (else, at most)", {"q": 1, "on": -50}, "<=", 0),
    ]
    assert solve(PLAIN).equilibria[0].is_equilibrium
    assert formulas.expand(formulas.set_at(PLAIN, ("players", 0, "variables", 0, "upper"), "")).kind == "nonlinear"


def test_a_market_among_leaders_clears():
    game = formulas.set_at(AMONG_LEADERS, ("markets", 0, "formula"), "sum(g in firm: g.y) >= 25")
    assert solve(game).equilibria[0].definitions["Q"] == pytest.approx(50)


def test_conditions_of_data_pick_rows():
    game = firms(formula='if f = "A" then q <= 1 else q >= 2')
    assert [[row.relation for row in each.constraints] for each in formulas.expand(game).players] == [["<="], [">="]]
    assert [len(each.constraints) for each in formulas.expand(firms(over='f != "A"')).players] == [0, 1]


def test_a_sum_that_all_share_is_one_node():
    graph = formulas.expand(cournot(200, "max q / sum(g in firm: g.q) - q")).graph
    assert graph.nodes == 201
    assert sum(len(forms.rows) for forms in (graph.first, graph.second, graph.outputs)) == 1000


@pytest.mark.parametrize("word", ["ln", "payoff", "then", "dual"])
def test_later_words_are_still_names(word):
    game = firms(f"max {word}(q + 1)", numbers={word: 3})
    assert (formulas.expand(game).players[0].objective.linear, game_version(game)) == ({"q": 3}, 2)


@pytest.mark.parametrize("fields", [{"objective": "max q^3"}, {"formula": "q^2 <= 1"}, {"formula": "B.q <= 1"}])
def test_later_formulas_need_version_3(fields):
    assert game_version(firms(**fields)) == 3


@pytest.mark.parametrize(
    ("game", "place", "value", "cause"),
    [
        (PLAIN, ("definitions", 1, "formula"), "price", "`price` uses `Q`, which uses `price`"),
        (PLAIN, ("players", 0, "objective"), "max best", "in `best`, `payoff(Firm[g])` can only stand"),
        (PLAIN, ("players", 0, "variables", 0, "upper"), "price", "in `price`, in `Q`, `q` is a variable"),
        (PLAIN, ("players", 0, "constraints", 0, "formula"), "if q = 1 then q = 0", "one binary variable"),
        (PLAIN, ("players", 0, "constraints", 0, "formula"), "if on = 1 then ln(q) >= 1", "in both cases"),
        (NONLINEAR, ("markets", 0, "numeraire"), "korn", "did you mean `corn`?"),
        (NONLINEAR, ("players", 1, "takes_as_given", 0), "prize", "did you mean `price`?"),
        (AMONG_LEADERS, ("players", 0, "objective"), "max 2 p * y", "make the objective and the market agree"),
        (leaders(), ("players", 0, "followers", 0, "objective"), "max ln(y)", "`ln(y)` is not linear"),
    ],
)
def test_errors_name_their_cause(game, place, value, cause):
    assert cause in problems(formulas.set_at(game, place, value))[0].message


def test_an_undefined_term_is_explained():
    game = formulas.expand(cournot(objective="max ln(q - cost[f])"))
    error = game.explain(game.graph.undefined(game.graph.values([11, 8])))
    assert "for f = F1: `ln(q - cost[f])` has no value, since it takes the logarithm of -2" in str(error)


def test_renaming_reaches_the_new_parts():
    game = NONLINEAR
    for place, name in {("definitions", 2): "P", ("markets", 0): "w", ("players", 0): "Mill"}.items():
        game = formulas.rename(game, place, name)
    game = formulas.rename(game, ("tables", 1, "rows", 0, 0), "rye")
    assert game.players[1].constraints[0].formula == "sum(k in good: w[k] * x[k]) <= Mill[f].q * P"
    assert (game.players[1].takes_as_given, game.markets[0].numeraire) == (("P",), "rye")


def test_completions_and_typesetting_know_the_new_parts():
    offered = {each.text: each.kind for each in formulas.completions(NONLINEAR, ("players", 0, "objective"), "max ")}
    assert (offered["unit[f]"], offered["cost"], offered["p"]) == ("definition", "definition", "price")
    assert r"\Bigl(\frac{1}{Q}\Bigr)^{1/{\gamma}}" in formulas.typeset_formula("(1 / Q)^(1 / gamma)", "latex")
    assert [block.title for block in formulas.typeset(NONLINEAR)] == ["Definitions", "Firm", "Buyer", "Markets"]


def test_saved_version_3_files_open():
    assert load(SAMPLES / "definitions_and_markets.json") == NONLINEAR
    saved = load_result(SAMPLES / "definitions.result.json")
    assert saved.result.equilibria[0].definitions == pytest.approx({"Q": 60, "price": 40})


def test_an_expanded_nonlinear_game_cannot_be_saved():
    with pytest.raises(GameError, match="save the formula game"):
        dumps(formulas.expand(NONLINEAR))

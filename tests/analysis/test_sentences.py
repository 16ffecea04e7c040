"""Answers read as a person would write them."""

from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine import analysis, studies
from zero_engine.analysis.choices import Choice, in_words, lottery
from zero_engine.studies.measures import figures

ROOT = Path(__file__).parents[2]


def solved(path):
    game = zero.load(ROOT / path)
    result = zero.solve(game)
    return game, result, result.equilibria[0]


@pytest.mark.parametrize(
    ("values", "binary", "words"),
    [
        ({"x[stove]": 1, "x[map]": 0, "x[tent]": 1}, True, "stove and tent"),
        ({"x[1]": 1, "x[2]": 0}, True, "x[1]"),
        ({"x[a]": 1, "y[a]": 0}, True, "x[a]"),
        ({"enter": 0}, True, "enter = 0"),
        ({"a": 0, "b": 0, "c": 0}, True, "none of its 3 options"),
        ({"x[a]": 0.5, "x[b]": 0}, True, "x[a] = 0.5 and x[b] = 0"),
        (dict.fromkeys("abcd", 0), False, "0 throughout"),
        ({"k": 2} | {f"q[{n}]": n for n in range(9)}, False, "k = 2 and q from 1 to 8 in 8 of 9 cases"),
        ({f"q[{n}]": 3 for n in range(9)}, False, "q = 3 throughout"),
    ],
)
def test_a_strategy_in_words(values, binary, words):
    assert in_words([Choice(name, value, binary) for name, value in values.items()]) == words


def test_the_parts_of_a_lottery_stay_apart():
    assert lottery(["a", "b"], [0.25, 0.75]) == "a with probability 1/4, and otherwise b"
    assert lottery(["a and b", "c", "d"], [0.5, 0.25, 0.25]).count(";") == 2


def test_a_player_named_by_a_number_gets_its_noun():
    variables = (zero.FormulaVariable(name="x", over="j in 1..3", kind="binary"),)
    firm = zero.FormulaPlayer(name="Firm", over="f in 1..2", variables=variables, objective="max -sum(j in 1..3: x[j])")
    game = zero.FormulaGame(players=(firm,))
    sentence = analysis.explain_player(game, zero.solve(game).equilibria[0], 0)
    assert sentence.startswith("Firm 1 chooses none of its 3 options, for a payoff of 0.")


def test_a_follower_is_treated_as_a_player():
    game, result, outcome = solved("tests/cases/textbook/stackelberg_duopoly.json")
    assert analysis.headline(result) == "A Stackelberg equilibrium"
    assert "one player" not in result.message
    assert analysis.explain_player(game, outcome, 0).startswith("First chooses q1 = 45, for a payoff of 1012.5.")
    assert analysis.explain_followers(game, outcome, 0) == [
        "Its follower Second responds with q2 = 22.5, for a payoff of 506.25."
    ]
    assert dict(analysis.everyones_payoffs(game, outcome).bars) == pytest.approx({"First": 1012.5, "Second": 506.25})
    measure = studies.parse_measure(game, "follower First.Second")
    assert (measure.label, measure.group) == ("Payoff of Second", "Payoffs")
    assert figures(game, result)[measure.key] == pytest.approx(506.25)


def test_one_player_has_an_optimum_and_no_welfare():
    player = zero.FormulaPlayer(name="P", variables=(zero.FormulaVariable(name="x", upper=2),), objective="max x")
    result = zero.solve(zero.FormulaGame(players=(player,)))
    assert analysis.headline(result) == "An optimal solution"
    assert not analysis.explain_welfare(result.equilibria[0])


def test_price_takers_have_a_market_equilibrium():
    game, result, outcome = solved("instances/bread_for_cheese.json")
    assert analysis.headline(result) == "A market equilibrium"
    assert analysis.explain_player(game, outcome, 0).endswith("At these prices, it cannot do better.")
    assert "only the sum of the players' payoffs" in analysis.explain_welfare(outcome)

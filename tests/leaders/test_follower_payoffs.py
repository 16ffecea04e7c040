"""A follower's objective is reported whole, however the game was stated."""

import json
from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine import algebra, analysis, edits
from zero_engine.cli.summary import result_lines
from zero_engine.formats.results import result_json
from zero_engine.formulas import expand
from zero_engine.games.terms import exact_value

CASES = Path(__file__).parents[1] / "cases"
PROFIT = 2 * (1135 / 28 - 10) ** 2


def from_formulas():
    return zero.load(CASES / "faults" / "follower_profit.json")


def from_python():
    model = zero.Model()
    first = model.leader("First")
    second = first.follower("Second")
    p1, p2 = first.continuous("p1"), second.continuous("p2")
    first.maximise((p1 - 10) * (100 - 2 * p1 + p2))
    second.maximise((p2 - 10) * (100 - 2 * p2 + p1))
    return model.build()


def from_version_three():
    return zero.load(CASES / "files" / "follower_terms_version_3.json")


def tracker():
    """A follower who pays ``(y - x)² + 3 x + 7``."""
    model = zero.Model()
    leader = model.leader("L")
    follower = leader.follower("F")
    x, y = leader.continuous("x", upper=4), follower.continuous("y", upper=1)
    leader.minimise(x)
    follower.minimise((y - x) * (y - x) + 3 * x + 7)
    return model.build()


@pytest.mark.parametrize("stated", [from_formulas, from_python, from_version_three])
def test_a_profit_is_whole_in_the_json_the_table_and_the_summary(stated):
    game = stated()
    result = zero.solve(game)
    (leader,) = result_json(result)["equilibria"][0]["players"]
    assert leader["followers"] == [{"name": "Second", "sense": "max", "payoff": pytest.approx(PROFIT)}]
    assert analysis.follower_table(game, result.equilibria[0]).rows[0][-1] == pytest.approx(PROFIT)
    assert any("Second" in line and "1864.86" in line for line in result_lines(game, result, "game"))


def test_under_mixing_it_is_the_mean_of_the_values_and_not_the_value_of_the_mean():
    plays = [zero.Play(probability=0.75, x=(0, 0)), zero.Play(probability=0.25, x=(4, 1))]
    (follower,) = zero.verify(tracker(), [plays]).players[0].followers
    assert (follower.sense, follower.payoff) == ("min", 0.75 * 7 + 0.25 * (9 + 12 + 7))


def test_a_producer_has_its_profit():
    game = zero.load(CASES / "energy_no_trade.json")
    outcome = zero.solve(game).equilibria[0]
    # A Cournot producer below its capacity earns (slope + quadratic / 2)·q², and one at its capacity earns more.
    profits = iter(analysis.follower_table(game, outcome).rows)
    for country, player in zip(game.countries, outcome.players, strict=True):
        for producer, output in zip(country.producers, player.expected, strict=False):
            least = (country.demand_slope + producer.quadratic_cost / 2) * output**2
            *names, profit = next(profits)
            assert names == [country.name, producer.name]
            assert profit == pytest.approx(least) if output < producer.capacity else profit >= least - 1e-6


def test_given_terms_survive_algebra_renaming_and_saving():
    game = tracker()
    objective = game.players[0].followers[0].objective
    assert algebra.parse_objective(algebra.format_objective(game, (0, 0)), game, (0, 0)) == objective
    assert zero.loads(zero.dumps(game)) == game
    renamed = edits.set_at(game, ("players", 0, "variables", 0, "name"), "w")
    assert exact_value(renamed.players[0].followers[0].objective, "L", {("L", "w"): 4, ("L", "y"): 1}) == 28


def test_only_a_game_that_stores_given_terms_needs_version_three():
    versions = [json.loads(zero.dumps(game))["version"] for game in (from_formulas(), expand(from_formulas()))]
    assert versions == [2, 3]


def test_a_saved_result_keeps_its_version_and_gets_its_followers_back(tmp_path):
    game, path = from_formulas(), tmp_path / "result.json"
    zero.save_result(path, game, zero.Options(), zero.solve(game))
    saved = json.loads(path.read_text())
    assert saved["version"] == 2
    assert "followers" not in saved["equilibria"][0]["players"][0]
    assert zero.load_result(path).result.equilibria[0].players[0].followers[0].payoff == pytest.approx(PROFIT)


@pytest.mark.parametrize(("name", "cause"), [("y", "own variable"), ("nobody", "no variable")])
def test_a_given_term_must_name_somebody_elses_variable(name, cause):
    leader = tracker().players[0]
    follower = leader.followers[0].replace(objective=zero.FollowerObjective(given_terms={name: 1}))
    with pytest.raises(zero.GameError, match=cause):
        leader.replace(followers=[follower])

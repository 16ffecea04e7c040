"""Games with cents, near ties, big M, penalties and small units, with their right answers."""

import csv
import json
import shlex
from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine.cli import main

NUMBERS = Path(__file__).parents[1] / "cases" / "numbers"
ROWS = list(csv.DictReader((NUMBERS / "expected.csv").read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["instance"])
def test_the_command_line_gives_the_expected_answer(row, capfd):
    main(["solve", str(NUMBERS / row["instance"]), *shlex.split(row["flags"]), "--json", "--time-limit", "60"])
    result = json.loads(capfd.readouterr().out)
    assert result["status"] == "equilibrium", result["message"]
    if row["equilibria"]:
        assert len(result["equilibria"]) == int(row["equilibria"])
    if row["welfare"]:
        assert result["equilibria"][0]["welfare"] == pytest.approx(float(row["welfare"]), abs=0.005, rel=0)


def solved(name, **options):
    game = zero.load(NUMBERS / f"{name}.json")
    return game, zero.solve(game, zero.Options(**options))


def test_the_figures_beside_the_best_are_right():
    assert solved("bigm_social_optimum", pure=True, best=True)[1].ranking.social_optimum == 23
    assert solved("penalty_worst", pure=True, best=True, worst=True)[1].ranking.worst_value == pytest.approx(2)


def test_tiny_probabilities_and_wide_integers_are_exact():
    (outcome,) = solved("money_tiny_probability")[1].equilibria
    least = [player.support[-1].probability for player in outcome.players]
    assert least == pytest.approx([2e-8, 1 / 9e8], rel=1e-6)
    (outcome,) = solved("wide_integers", pure=True)[1].equilibria
    assert [player.expected for player in outcome.players] == [(142857,), (333333,)]


def test_solve_verify_and_the_problems_list_agree_on_rounded_data():
    game, result = solved("rounded_thirds")
    assert not [problem for problem in zero.problems(game, deep=True) if problem.severity == "error"]
    assert zero.verify(game, [result.equilibria[0].players[0].support]).is_equilibrium
    assert zero.verify(
        game, [[zero.Play(probability=1, x=(333.33333333, 1, 333.33333333, 333.33333333))]]
    ).is_equilibrium


def test_a_loose_tolerance_is_said():
    result = solved("pennies_tolerance", pure=True, tolerance=2.5)[1]
    assert "within the tolerance: no player can gain more than 2." in result.message
    assert "exactly" not in solved("pennies_tolerance", pure=True, all=True, tolerance=2.5)[1].message


@pytest.mark.parametrize(
    ("name", "place", "words"),
    [
        ("bigm_huge", ("players", 0, "constraints", 1), "from 1 on x to 1e+15 on open"),
        ("penalty_and_profit", ("players", 0, "objective"), "from 0.05 on x1 to 1e+09 on x2"),
    ],
)
def test_the_problems_list_warns_of_a_wide_range(name, place, words):
    (problem,) = zero.problems(zero.load(NUMBERS / f"{name}.json"))
    assert (problem.severity, problem.place) == ("warning", place)
    assert words in problem.message

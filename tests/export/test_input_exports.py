"""Exports show what went in: a payoff table as a matrix, and a formula game's data."""

import re
from pathlib import Path

import zero_engine as zero
from zero_engine import export

GAME = zero.PayoffTable(
    [[3, 0], [5, 1.25]], [[3, 5], [0, -0.1]], ["<b>&", "[50%]"], ["a_1", "=B"], ["Ann", "Bob"]
).to_game()


def test_the_report_has_the_matrix_with_its_equilibrium_framed():
    page = export.html_report(GAME, zero.solve(GAME, zero.Options(pure=True, all=True)))
    assert "<tr><th>&lt;b&gt;&amp;</th><td>3, 3</td><td>0, 5</td></tr>" in page
    assert re.findall('<td class="found">(.*?)</td>', page) == ["5, 0"]
    assert "pick_one" not in page


def test_latex_has_the_matrix_and_a_wide_one_in_blocks():
    text = export.model_latex(GAME)
    assert r"$5,\ {0}$ & $1.25,\ {-0.1}$" in text
    assert r"50\%" in text
    wide = export.model_latex(zero.PayoffTable([range(30)], [range(30)]).to_game())
    assert wide.count(r"\begin{longtable}") > 1
    assert re.findall(r"\$(\d+),", wide) == [str(payoff) for payoff in range(30)]


def test_a_workbook_has_both_sides_of_a_payoff_table():
    sheets = export.result_sheets(GAME, zero.solve(GAME))
    assert sheets["Payoffs of Bob (input)"] == [("Ann \\ Bob", "a_1", "=B"), ("<b>&", 3, 5), ("[50%]", 0, -0.1)]


def test_a_workbook_has_the_numbers_tables_and_formulas():
    game = zero.load(Path(__file__).parents[2] / "instances" / "common_fishery.json")
    sheets = export.result_sheets(game, zero.solve(game))
    assert dict(sheets["Numbers"][1:]) == dict(game.numbers)
    assert sheets[f"{game.tables[0].name} (input)"] == [game.tables[0].columns, *game.tables[0].rows]
    written = {row[-1] for row in sheets["Formulas"]}
    assert {game.players[0].objective, *(each.formula for each in game.definitions)} <= written

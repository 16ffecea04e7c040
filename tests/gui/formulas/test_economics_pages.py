"""Typing definitions, markets, starting points and what a player takes as given."""

import pytest
from economics_games import contest, economy
from formula_kit import go_to, problems, retype
from hands import click, press, solve, type_text
from PySide6.QtWidgets import QApplication
from results_kit import texts


def opened(window, game):
    window.files.start(game)
    QApplication.processEvents()
    return window.formulas


def test_a_definition_is_typed_with_completion_marked_renamed_and_undone(window, qtbot):
    page = opened(window, contest())
    go_to(window, "Definitions")
    click(page, "Add definition")
    type_text("waste\t\teff\t / prise\n")
    rows = page.lists["definitions"].rows.parts
    assert window.document.game.definitions[1].formula == "effort / prise"
    problems(window, qtbot)
    assert "did you mean `prize`" in rows[1].problem.text()
    retype(rows[0].name, "total\n")
    assert rows[1].fields["formula"].toPlainText() == "total / prise"
    go_to(window, "A")
    window.undo()
    assert (page.title.text(), rows[0].name.text()) == ("Definitions", "effort")


def test_what_is_taken_as_given_is_completed_checked_and_renamed(window, qtbot):
    page = opened(window, contest())
    field = page.player.given.fields["takes_as_given"]
    retype(field, "ef\t, efort\n")
    assert window.document.game.players[0].takes_as_given == ("effort", "efort")
    (problem,) = problems(window, qtbot)
    assert (page.player.given.problem.text(), field.property("invalid")) == (problem.message, True)
    go_to(window, "Definitions")
    retype(page.lists["definitions"].rows.parts[0].name, "total\n")
    page.reveal(problem.place)
    assert (field.toPlainText(), field.hasFocus()) == ("total, efort", True)


def test_a_market_is_typed_with_its_numeraire(window, qtbot):
    page = opened(window, economy("exchange_economy").replace(markets=()))
    go_to(window, "Markets")
    click(page, "Add market")
    type_text("p\tk in good\tsum(i in who: owns[i, k]) >= sum(i in who: i.x[k])\tir\t")
    assert solve(window, qtbot).equilibria[0].prices[:2] == pytest.approx((1 / 1.3, 1))


def test_starting_points_are_shown_on_request(window):
    page = opened(window, contest())
    start = page.player.variables.parts[0].fields["start"]
    assert not start.isVisible()
    click(page, "Starting points")
    retype(start, "2.5")
    press("Return")
    assert window.document.game.players[0].variables[0].start == 2.5


def test_a_fraction_is_stacked_and_the_expanded_game_only_lists(window, qtbot):
    page = opened(window, contest())
    qtbot.waitUntil(lambda: page.mathematics.toHtml().count("<img") == 2)
    click(page, "Expanded game")
    view = page.currentWidget()
    assert texts(view.contents)[1] == ["A", "variable", "x", "continuous, from 0 to ∞"]
    assert not view.convert.isVisible()


def test_a_player_and_its_variable_take_the_names_that_a_formula_waits_for(window):
    game = contest()
    page = opened(window, game.replace(players=game.players[:1]))
    click(page.outline, "Duplicate")
    type_text("B\n")
    assert window.document.game == game
    second = game.players[1].replace(variables=[{"name": "y"}], objective="max prize * y / effort - y")
    window.document.replace(game.replace(players=[game.players[0], second]))
    go_to(window, "B")
    retype(page.player.variables.parts[0].name, "x\n")
    assert window.document.game == game

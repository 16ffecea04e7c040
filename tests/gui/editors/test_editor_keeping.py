"""Nothing that was typed is lost or changed in silence, and the keys are those of a spreadsheet."""

import math

import pytest
from hands import click, click_cell, example, go_to, paste_at, press, refusal, table, type_at, type_formula, type_text
from PySide6.QtCore import Qt
from test_editor_page import click_problem

from zero_engine import edits
from zero_engine.templates import knapsack


@pytest.fixture
def game(window):
    window.files.start(example("knapsack_two_items"))
    return window.document.game


def test_a_refused_objective_waits_while_its_variable_is_added(window, game):
    formula = window.model.pane.formula
    go_to(window, "Red", "Objective")
    type_formula(window, "max 7 tent\n")
    go_to(window, "Red", "Constraints")
    assert formula.text.text() == "2 x1 + 5 x2 <= 5"
    go_to(window, "Blue", "Objective")
    click(window.model.outline, "Delete")
    go_to(window, "Red", "Variables")
    type_at(window, 2, 0, "tent\n")
    go_to(window, "Red", "Objective")
    go_to(window, "Red", "Variables")  # passing by stores nothing
    assert not window.model.finish_editing()
    assert click_problem(window, "max 7 tent")[:2] == ("Red", "Objective")
    assert formula.text.text() == "max 7 tent"
    press("Return")
    assert window.document.game.players[0].objective.linear == {"tent": 7}
    assert window.model.finish_editing()


def test_a_refused_cell_waits_too(window, game):
    editor = window.model.pane.view.editor
    go_to(window, "Blue", "Constraints")
    type_at(window, 1, 0, "x1 + y <= 1\n")
    press("Ctrl+PgDown")
    go_to(window, "Red", "Variables")
    assert editor.isHidden()
    go_to(window, "Blue", "Constraints")
    assert (editor.isVisible(), editor.text()) == (True, "x1 + y <= 1")
    press("Esc")
    assert window.model.finish_editing()


def test_refused_text_stays_with_its_game(window, game):
    formula = window.model.pane.formula
    go_to(window, "Blue", "Objective")
    type_formula(window, "nonsense\n")
    window.document.replace(game)
    assert window.model.finish_editing()
    go_to(window, "Blue", "Objective")
    assert formula.problem.isHidden()
    assert formula.text.text().startswith("x1 + 2 x2")


def selection(window):
    cells = [(index.row(), index.column()) for index in window.model.pane.view.selectedIndexes()]
    return min(cells), max(cells)


def test_the_selection_follows_every_key(window):
    window.files.start(knapsack(items=6))
    click_cell(window, 2, 1)
    for keys, expected in [
        (["Ctrl+Shift+Down"], ((2, 1), (5, 1))),
        (["Ctrl+Shift+Right"], ((2, 1), (5, 3))),
        (["Ctrl+Shift+Home"], ((0, 0), (2, 1))),
        (["Ctrl+End"], ((5, 3), (5, 3))),
        (["Ctrl+Home"], ((0, 0), (0, 0))),
        (["Return", "Tab", "Shift+Down"], ((1, 1), (2, 1))),
    ]:
        press(*keys)
        assert selection(window) == expected
    click_cell(window, 4, 2, Qt.KeyboardModifier.ShiftModifier)
    assert selection(window) == ((1, 1), (4, 2))


def test_keys_switch_table_and_player(window, game):
    for key, expected in [
        ("Ctrl+PgDown", ("Blue", "Constraints")),
        ("Ctrl+Tab", ("Blue", "Objective")),
        ("Alt+PgDown", ("Red", "Objective")),
        ("Ctrl+PgUp", ("Red", "Constraints")),
        ("Alt+PgUp", ("Blue", "Constraints")),
    ]:
        press(key)
        assert (window.model.title.text(), window.model.pane.sheet.title) == expected
        assert window.model.pane.view.hasFocus()


def test_a_number_is_no_name_for_a_new_variable(window, game):
    for row, text in [(2, "12"), (0, "0,5")]:
        type_at(window, row, 0, text + "\n")
        assert "Start with a letter" in refusal(window)
        press("Esc")
    paste_at(window, 2, 0, "a\n7\n")
    assert window.document.game is game
    window.files.start(edits.set_at(game, ("players", 0, "variables", 0, "name"), "12"))
    paste_at(window, 0, 0, "12\tinteger\t0\t5")
    assert table(window)[0] == ["12", "Integer", "0", "5"]


def test_the_bound_of_a_binary_variable_goes_with_its_type(window, game):
    type_at(window, 0, 1, "c\n")
    assert window.document.game.players[0].variables[0].upper == math.inf
    assert "upper bound 1 is lifted" in window.model.pane.hint.text()
    paste_at(window, 1, 1, "continuous\t0\t1")
    assert table(window)[1] == ["x2", "Continuous", "0", "1"]
    type_at(window, 0, 1, "b\n")
    assert "its bounds are 0 and 1" in window.model.pane.hint.text()


def test_an_opponents_variable_is_completed_from_its_own_name(window, game):
    window.document.apply(edits.set_at(game, ("players", 1, "variables", 0, "name"), "stove"), "rename")
    go_to(window, "Blue", "Objective")
    type_formula(window, "x1 * st\t + x2 * stove\n")
    interactions = window.document.game.players[0].objective.interactions
    assert interactions == (("x1", "Red", "stove", 1), ("x2", "Red", "stove", 1))


def test_a_refusal_names_a_way_forward(window, game):
    for tab, cell, text, way in [
        ("Variables", (0, 0), "x2", "Choose another name"),
        ("Variables", (0, 3), "7", "first change its type"),
        ("Variables", (0, 1), "fuzzy", "Correct it"),
        ("Objective", (0, 0), "many", "like 2.5"),
        ("Objective", (0, 0), "max 2 x1", "A whole objective"),
        ("Opponent products", (0, 1), "stove", "added under Variables"),
        ("Constraints", (1, 0), "x1 + Red.x1 <= 1", "shared"),
        ("Opponent products", (0, 0), "Green", "Add player"),
    ]:
        go_to(window, "Blue", tab)
        click_cell(window, *cell)
        type_text(text + "\n")
        assert way.casefold() in refusal(window).casefold()
        press("Esc")

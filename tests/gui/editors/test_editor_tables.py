"""The tables as a spreadsheet."""

import math

import pytest
from hands import (
    LEFT,
    click,
    click_cell,
    click_tab,
    example,
    go_to,
    paste_at,
    press,
    refusal,
    select_cells,
    table,
    type_at,
    type_text,
)
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from zero_engine import Variable, edits
from zero_engine.templates import knapsack


@pytest.fixture
def game(window):
    window.files.start(example("knapsack_two_items"))
    return window.document.game


def blue(window):
    return window.document.game.players[0]


def test_cells_take_numbers_as_people_write_them(window, game):
    go_to(window, "Blue", "Constraints")
    for text, value in {"2/9": 2 / 9, "1e3": 1000, "−4": -4, "0,5": 0.5}.items():
        type_at(window, 0, 4, text + "\n")
        assert blue(window).constraints[0].rhs == value
    go_to(window, "Blue", "Variables")
    type_at(window, 0, 1, "c\t-inf\tinf\n")
    assert blue(window).variables[0] == Variable(name="x1", lower=-math.inf)
    assert table(window)[0] == ["x1", "Continuous", "−∞", "∞"]


def test_an_invalid_cell_is_refused_in_place(window, game):
    for column, text, cause in [
        (0, "x2", "used twice"),
        (1, "fuzzy", "Binary, Integer or Continuous"),
        (2, "1,234", "ambiguous"),
        (3, "7", "0 or 1"),
    ]:
        editor = window.model.pane.view.editor
        type_at(window, 0, column, text + "\n")
        assert cause in refusal(window)
        click_cell(window, 1, 0)
        assert (editor.isVisible(), editor.text()) == (True, text)
        assert window.model.pane.view.position() == (0, column)
        press("Esc")
        assert (editor.isVisible(), refusal(window)) == (False, None)
        assert window.document.game is game


def test_typing_is_kept_on_turning_elsewhere(window, game):
    go_to(window, "Blue", "Objective")
    type_at(window, 0, 0, "11")
    click_tab(window.model.pane.tabs, "Constraints")
    type_at(window, 0, 4, "12")
    go_to(window, "Red")
    assert (blue(window).objective.linear["x1"], blue(window).constraints[0].rhs) == (11, 12)
    type_at(window, 0, 4, "13")
    click(window.solve_bar, "Solve")
    assert window.controller.run.game.players[1].constraints[0].rhs == 13


def test_keys_move_as_in_a_spreadsheet(window, game):
    view = window.model.pane.view
    click_cell(window, 0, 1)
    for keys, position in (
        (["Tab", "Tab", "Return"], (1, 1)),
        (["Ctrl+Right"], (1, 3)),
        (["Tab"], (2, 0)),
        (["Backtab", "Ctrl+Up", "Home"], (0, 0)),
    ):
        press(*keys)
        assert view.position() == position
    press("F2", "End")
    type_text("a")
    press("Down")
    assert (table(window)[0][0], view.position()) == ("x1a", (1, 0))
    click_cell(window, 2, 3)
    press("Tab")
    assert not view.hasFocus()


def test_a_choice_is_made_with_the_mouse(window, game):
    view = window.model.pane.view
    for row in (0, 1):
        QApplication.processEvents()
        area = view.visualRect(view.model().index(row, 1))
        QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(area.right() - 8, area.center().y()))
        popup = view.editor.popup
        QTest.mouseClick(popup.viewport(), LEFT, pos=popup.visualRect(popup.model().index(1, 0)).center())
        type_at(window, row, 3, "5\n")
    assert table(window) == [["x1", "Integer", "0", "5"], ["x2", "Integer", "0", "5"]]


def test_a_paste_grows_the_table_in_one_step(window, game):
    changes = []
    window.document.changed.connect(lambda: changes.append(1))
    paste_at(
        window,
        1,
        0,
        "Name\tType\tLower bound\tUpper bound\r\nb\tinteger\t-2\t9\r\nc\tcont\t0,5\t\r\nd\tbinary\t\t\r\n\r\n",
    )
    assert table(window)[1:] == [
        ["b", "Integer", "−2", "9"],
        ["c", "Continuous", "0.5", "∞"],
        ["d", "Binary", "0", "1"],
    ]
    assert blue(window).constraints[0].terms == {"x1": 3, "b": 4}
    assert changes == [1]
    press("Ctrl+Z")
    assert window.document.game is game


def test_pasted_names_may_be_those_that_new_rows_would_get(window, game):
    paste_at(window, 0, 0, "x2\nx1\nx4\nx3\n")
    assert [row[0] for row in table(window)] == ["x2", "x1", "x4", "x3"]
    assert blue(window).constraints[0].terms == {"x2": 3, "x1": 4}


def test_a_wide_paste_adds_variables(window, game):
    for left, text, rows in [
        (1, "1\t2\t3\n4\t5\t6", [["weight", "1", "2", "3", "≤", "5"], ["c1", "4", "5", "6", "≤", "0"]]),
        (0, "a\t1\t2\t3\t>=\t7", [["a", "1", "2", "3", "≥", "7"]]),
        (0, "a\t1\t2\t=\t7", [["a", "1", "2", "=", "7"]]),
        (3, ">=\t1", [["weight", "3", "4", "≥", "1"]]),
    ]:
        go_to(window, "Blue", "Constraints")
        paste_at(window, 0, left, text)
        assert table(window) == rows
        press("Ctrl+Z")


def test_a_bad_paste_changes_nothing(window, game):
    for tab, left, text, cause in [
        ("Constraints", 1, "1\t2\n3\tfour", "Row 2, column 3: 'four' is not a number"),
        ("Interactions", 1, "1\t2", "2 columns, but from here there is room for 1"),
    ]:
        go_to(window, "Blue", tab)
        paste_at(window, 0, left, text)
        assert cause in refusal(window)
        assert window.document.game is game


def test_algebra_may_be_typed_or_pasted_in_place_of_a_name(window, game):
    go_to(window, "Blue", "Constraints")
    type_at(window, 1, 0, "x2 >= 1\n")
    paste_at(window, 2, 0, "pair: x1 + x2 = 1\na=b\n")
    assert table(window)[1:] == [["c1", "0", "1", "≥", "1"], ["pair", "1", "1", "=", "1"], ["a=b", "0", "0", "≤", "0"]]
    type_at(window, 4, 0, "x3 <= 1\n")
    assert refusal(window).startswith("'Blue' has no variable 'x3'")


def test_terms_keep_the_order_of_the_variables(window, game):
    go_to(window, "Blue", "Constraints")
    type_at(window, 1, 2, "5\n")
    type_at(window, 1, 1, "inf\n")
    assert "finite" in refusal(window)
    press("Ctrl+A")
    type_text("2\t")
    assert window.model.pane.formula.text.text() == "2 x1 + 5 x2 <= 0"


def test_copied_cells_are_safe_in_a_spreadsheet_and_paste_back(window, game):
    type_at(window, 0, 0, "=1+1\tc\t2/9\n")
    type_at(window, 1, 0, 'a "b"\n')
    edited = window.document.game
    press("Ctrl+A", "Ctrl+C")
    copied = QApplication.clipboard().text()
    assert copied == f'\'=1+1\tContinuous\t{2 / 9!r}\tinf\n"a ""b"""\tBinary\t0\t1\n'
    window.files.may_close = lambda: True
    window.files.start(game)
    paste_at(window, 0, 0, copied)
    assert window.document.game == edited


def test_fill_cut_and_delete(window):
    window.files.start(knapsack(items=3))
    go_to(window, "Player 1", "Interactions")
    QApplication.clipboard().setText("7\n")
    select_cells(window, (0, 0), (2, 2))
    press("Ctrl+V")
    assert table(window) == [["7"] * 3] * 3
    type_at(window, 0, 0, "1\n")
    select_cells(window, (0, 0), (1, 1))
    press("Ctrl+D", "Ctrl+R")
    select_cells(window, (2, 0), (2, 1))
    press("Del")
    click_cell(window, 0, 2)
    press("Ctrl+X")
    assert table(window) == [["1", "1", "0"], ["1", "1", "7"], ["0", "0", "7"]]
    assert QApplication.clipboard().text() == "7\n"
    assert len(blue(window).objective.interactions) == 6


def test_rows_have_visible_controls_and_leave_no_dangling_term(window, game):
    pane = window.model.pane
    click_cell(window, 0, 2)
    click(pane, "Duplicate")
    click(pane, "Rename")
    type_text("copy\n")
    assert blue(window).constraints[0].terms == {"x1": 3, "copy": 3, "x2": 4}
    click_cell(window, 0, 0)
    click(pane, "Delete")
    assert [term.other for term in window.document.game.players[1].objective.interactions] == ["x2"]
    select_cells(window, (0, 0), (0, 3))
    press("Del")
    assert [row[0] for row in table(window)] == ["x2"]


def test_interactions_as_a_list(window, game):
    window.document.apply(
        edits.set_at(edits.duplicate(game, ("players", 1)), ("players", 2, "variables", 0, "name"), "z"), ""
    )
    go_to(window, "Blue", "Interactions")
    click(window.model, "As a list")
    type_at(window, 0, 1, "Red 2\n")
    assert table(window)[0] == ["x1", "Red 2", "z", "−2"]
    type_at(window, 1, 2, "nothing\n")
    assert refusal(window).startswith("'Red' has no variable 'nothing'.")
    press("Esc")
    click(window.model, "Add interaction")
    type_at(window, 2, 3, "9\n")
    click(window.model, "As a list")
    assert table(window) == [["9", "0", "−2", "0"], ["0", "−3", "0", "0"]]


def test_opponent_terms_and_the_constant(window, game):
    go_to(window, "Blue", "Opponent terms")
    type_at(window, 1, 0, "6\n")
    go_to(window, "Blue", "Objective")
    formula = window.model.pane.formula
    formula.constant.setFocus()
    press("Ctrl+A")
    type_text("x\n")
    assert "not a number" in formula.problem.text()
    press("Ctrl+A")
    type_text("1/4\n")
    assert (blue(window).objective.opponent_terms, blue(window).objective.constant) == ((("Red", "x2", 6),), 0.25)


def test_energy_limits_links_and_tooltips(window):
    window.files.start(example("energy_two_countries"))
    model = window.model.pane.view.model()
    for tab in ("Producers", "Demand and policy"):
        click_tab(window.model.pane.tabs, tab)
        cells = [(i, j) for i in range(model.sheet.row_count) for j in range(tab == "Producers", model.columnCount())]
        assert all(model.index(*cell).data(Qt.ItemDataRole.ToolTipRole) for cell in cells)
    type_at(window, 1, 0, "0\n")
    assert refusal(window).startswith("Must be positive, not 0. Correct it")
    press("Esc")
    type_at(window, 2, 0, "-1\n")
    assert "not be negative" in refusal(window)
    press("Esc", "Del")
    assert table(window)[2] == ["No limit"]
    assert window.document.game.countries[0].price_limit is None
    go_to(window, "Transport")
    paste_at(window, 0, 0, "0\t1\t0\n\t0\t2\n3\tNo link\t0")
    assert table(window) == [[None, "1", "No link"], ["No link", None, "2"], ["3", "No link", None]]


def test_sweep_this_cell(window, game):
    asked = []
    window.model.sweep_requested.connect(asked.append)
    go_to(window, "Blue", "Constraints")
    assert not window.model.pane.sweep_action.isEnabled()
    click_cell(window, 0, 4)
    click(window.model, "Sweep")
    assert asked == [("players", 0, "constraints", 0, "rhs")]
    assert window.page is window.studies

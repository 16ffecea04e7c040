"""The payoff table."""

import pytest
from hands import click, click_cell, go_to, paste_at, press, refusal, type_at, type_text
from PySide6.QtWidgets import QApplication

from zero_engine import PayoffTable, load, solve
from zero_engine.templates import payoff_matrix
from zero_gui import theme
from zero_gui.editors import blank_payoff_table

STAG = "\tStag\tHare\nStag\t4,4\t0,3\nHare\t3,0\t2,2\n"


@pytest.fixture
def blank(window):
    window.files.start(blank_payoff_table())


def shown(window):
    return PayoffTable.from_game(window.document.game)


def paste(text):
    QApplication.clipboard().setText(text)
    press("Ctrl+V")


def equilibria(window, qtbot):
    listing = window.model.pane.equilibria
    qtbot.waitUntil(lambda: not listing.searching, timeout=30_000)
    return [" ".join(listing.entries.item(row).text().split()) for row in range(listing.entries.count())]


def ground(window, row, column):
    view = window.model.pane.view
    area = view.visualRect(view.model().index(row, column))
    return view.viewport().grab().toImage().pixelColor(area.left() + 5, area.bottom() - 5)


def test_a_table_is_typed(window, blank):
    type_text("3,3\t0, 5\n(5; 0)\t1/2,-1\n")
    type_at(window, 0, 0, "Ann \\ Bob\tQuiet\tTalk\t2\n")
    type_at(window, 3, 0, "Flee\t7,8\n")
    first, second = [[3, 0, 0], [5, 0.5, 0], [7, 0, 0]], [[3, 5, 0], [0, -1, 0], [8, 0, 0]]
    assert shown(window) == PayoffTable(
        first, second, ["Top", "Bottom", "Flee"], ["Quiet", "Talk", "2"], ["Ann", "Bob"]
    )
    type_at(window, 1, 1, "3.3\n")
    assert "is not a pair: write" in refusal(window)
    press("Esc")
    type_at(window, 0, 1, "Talk\n")
    assert "Choose another name" in refusal(window)


def test_equilibria_are_marked(window, qtbot, blank):
    paste(STAG)
    assert sorted(equilibria(window, qtbot)) == [
        "Mixed: 2/3 Stag + 1/3 Hare against 2/3 Stag + 1/3 Hare → 8/3, 8/3",
        "Pure: Hare against Hare → 2, 2",
        "Pure: Stag against Stag → 4, 4",
    ]
    marks = window.model.pane.equilibria.marks
    assert marks.pure == {(1, 1), (2, 2)}
    assert marks.rows == marks.columns == pytest.approx({1: 2 / 3, 2: 1 / 3})
    click_cell(window, 0, 0)
    assert ground(window, 1, 1) == ground(window, 2, 2) != ground(window, 1, 2) != theme.colours().base
    type_at(window, 2, 1, "5,0\n")
    assert not window.model.pane.equilibria.marks.pure  # the marks of the old table go at once
    assert equilibria(window, qtbot) == ["Pure: Hare against Hare → 2, 2"]


def test_a_large_table_is_marked_by_a_solve(window, qtbot):
    window.files.start(payoff_matrix(rows=12, columns=12, payoffs="common"))
    assert equilibria(window, qtbot) == []
    window.model.show_result(window.document.game, solve(window.document.game))
    assert len(equilibria(window, qtbot)) == 1
    assert "There may be others" in window.model.pane.equilibria.heading.text()


def test_pastes_resize_replace_or_fill_in(window, blank):
    paste("1,2\t3,4\t5,6\n7,8\t9,10\t11,12")
    assert (shown(window).second, shown(window).columns) == (((2, 4, 6), (8, 10, 12)), ("c1", "c2", "c3"))
    paste_at(window, 2, 3, STAG)
    stag = shown(window)
    assert (stag.first, stag.rows) == (((4, 0), (3, 2)), ("Stag", "Hare"))
    paste_at(window, 1, 1, "\tHare\nStag\t-1; 0,5")
    assert (shown(window).first, shown(window).second[0]) == (((4, -1), (3, 2)), (4, 0.5))
    paste_at(window, 2, 2, "1,1\t2,2")
    assert shown(window).first == ((4, -1, 0), (3, 1, 2))
    press("Ctrl+A", "Ctrl+C")
    copied = shown(window)
    press("Ctrl+Z", "Ctrl+Z")
    assert shown(window) == stag
    press("Ctrl+V")
    assert shown(window) == copied
    paste_at(window, 1, 1, "1,1\t2,2\n3,3\t4")
    assert "Row 2, column 2 of the copy: '4' is not a pair" in refusal(window)


def test_single_numbers_are_asked_about(window, user, blank):
    user.clicks("Symmetric")
    paste("\tStag\tHare\nStag\t4\t0\nHare\t3\t2")
    assert (shown(window).first, shown(window).second) == (((4, 0), (3, 2)), ((4, 3), (0, 2)))
    user.clicks("Column's (columns)")
    paste_at(window, 1, 1, "1\t0,5\n-3\t4")
    assert (shown(window).first, shown(window).second) == (((4, 0), (3, 2)), ((1, 0.5), (-3, 4)))


def test_strategies_are_added_and_deleted(window, blank):
    paste(STAG)
    click(window.model, "Add column")
    type_text("Nap\n")
    click_cell(window, 1, 1)
    click(window.model, "Delete column")
    click(window.model, "Delete row")
    assert shown(window) == PayoffTable([[2, 0]], [[2, 0]], ["Hare"], ["Hare", "Nap"], ["Row", "Column"])
    click(window.model, "Delete row")
    assert "Add another one first" in refusal(window)
    go_to(window, "Row", "Variables")
    press("Ctrl+Z")
    assert (window.model.title.text(), shown(window).rows) == ("Payoff table", ("Stag", "Hare"))


def test_an_opened_game_of_that_shape_is_a_table_of_costs(window, cases):
    window.files.start(load(cases / "degenerate_3x5.json"))
    before = shown(window)
    assert (window.model.title.text(), window.model.pane.payoff_tools.senses.currentText()) == ("Payoff table", "Costs")
    type_text("1,2\n")
    assert (shown(window).first[1:], shown(window).senses) == (before.first[1:], ("min", "min"))

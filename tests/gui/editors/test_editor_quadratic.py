"""Products and shared constraints in the tables, the algebra fields, the typeset view and the problems list."""

import pytest
from hands import (
    checked,
    click,
    click_tab,
    go_to,
    paste_at,
    press,
    refusal,
    rename,
    solve,
    table,
    type_at,
    type_formula,
    type_text,
)
from test_editor_page import click_problem, words

from zero_engine import Variable, edits, load, studies
from zero_gui.editors.subjects import LIST_FORMS, subjects


@pytest.fixture
def capacity(window, cases):
    window.files.start(load(cases / "textbook" / "shared_capacity.json"))
    return window.document.game


def build_firms(window, costs):
    window.new_game("ipg")
    rename(window, "Player 1", "A")
    rename(window, "Player 2", "B")
    for name in list(costs)[2:]:
        click(window.model, "Add player")
        type_text(name + "\n")
    for name in costs:
        go_to(window, name, "Variables")
        type_at(window, 0, 0, "q\tc\n")
    for name, cost in costs.items():
        go_to(window, name, "Objective")
        window.model.take_focus()
        type_text(f"max q * (100 - {' - '.join(f'{each}.q' for each in costs)}) - {cost} q\n")


def test_cournot_from_nothing(window, qtbot):
    build_firms(window, {"A": 10, "B": 40})
    click_tab(window.model.pane.tabs, "Products")
    assert table(window) == [["−1"]]
    (found,) = solve(window, qtbot).equilibria
    assert [player.expected[0] for player in found.players] == pytest.approx([40, 10])


def test_the_shared_capacity_from_nothing(window, qtbot, cases):
    build_firms(window, dict.fromkeys("ABC", 10))
    go_to(window, "Shared constraints")
    type_formula(window, "pipeline: A.q + B.q + C.q <= 45\n")
    case = load(cases / "textbook" / "shared_capacity.json")
    assert (window.document.game.players, window.document.game.shared) == (case.players, case.shared)
    (found,) = solve(window, qtbot).equilibria
    assert [player.payoff for player in found.players] == pytest.approx([675] * 3)


def test_shared_constraints_as_a_table(window, capacity):
    go_to(window, "Shared constraints")
    assert table(window) == [["pipeline", "1", "1", "1", "≤", "45", "All who appear"]]
    type_at(window, 0, 6, "A, D\n")
    assert "no player 'D'" in refusal(window)
    press("Ctrl+A")
    type_text("C, A\n")
    type_at(window, 0, 2, "2\n")
    type_at(window, 0, 5, "50\t")
    assert window.model.pane.formula.text.text() == "A.q + 2 B.q + C.q <= 50"
    type_formula(window, "A.q + C.q <= 30\n")
    type_at(window, 1, 0, "B.q >= A.q\n")
    paste_at(window, 2, 0, "\tC.q\tA.q\tlimit\nroad\t3\t4\t99")
    assert table(window) == [
        ["pipeline", "1", "0", "1", "≤", "30", "C, A"],
        ["shared1", "−1", "1", "0", "≥", "0", "All who appear"],
        ["road", "4", "0", "3", "≤", "99", "All who appear"],
    ]
    type_at(window, 0, 6, "")
    press("Del")
    assert window.document.game.shared[0].binds == ()


def test_opponents_products_as_a_list(window, capacity):
    go_to(window, "A", "Opponent products")
    type_at(window, 0, 0, "B\t\tC\t\t7\n")
    assert window.document.game.players[0].objective.opponent_products == (("B", "q", "C", "q", 7),)
    go_to(window, "A", "Objective")
    assert "7 B.q * C.q" in window.model.pane.formula.text.text()


def test_the_square_of_a_binary_variable_is_pointed_out(window):
    window.new_game("ipg")
    type_text("q\n")
    go_to(window, "Player 1", "Objective")
    type_formula(window, "max q * (100 - q)\n")
    assert "q is binary" in window.model.pane.hint.text()


def test_a_leader_has_integers_and_products(window, cases):
    window.files.start(load(cases / "textbook" / "toll_road.json"))
    type_at(window, 0, 1, "i\n")
    assert window.document.game.players[0].variables[0] == Variable(name="toll", kind="integer", upper=10)
    go_to(window, "Operator", "Products")
    assert table(window)[0] == ["0", "1", "0"]
    assert "maximise toll · paying" in words(window.document.game, ("players", 0))


def test_typesetting(capacity):
    game = edits.set_many(
        capacity,
        {("players", 0, "objective", "opponent_products", "B", "q", "B", "q"): 2, ("shared", 0, "binds"): ("A", "B")},
    )
    assert words(game, ("players", 0)) == (
        "A maximise 90 q − q2 − q qB − q qC + 2 (qB)2 subject to q + qB + qC ≤ 45 (pipeline, shared) q ≥ 0"
    )
    assert "pipeline" not in words(game, ("players", 2))
    assert words(game, ("shared",)) == "pipeline binds A, B qA + qB + qC ≤ 45"


def test_a_problem_leads_to_its_shared_constraint(window, qtbot, capacity):
    window.document.apply(edits.set_at(edits.add(capacity, ("shared",)), ("shared", 1, "rhs"), -1), "edit")
    checked(window, qtbot)
    assert click_problem(window, "shared1") == ("Shared constraints", "Shared constraints", (1, 0))


@pytest.mark.parametrize("stem", ["shared_capacity", "toll_road", "hide_and_seek"])
def test_every_number_is_found_again_and_can_be_swept(cases, stem):
    game = load(cases / "textbook" / f"{stem}.json")
    for subject in subjects(game):
        for kind in (*subject.sheets, *filter(None, map(LIST_FORMS.get, subject.sheets))):
            sheet = kind(game, subject.owner)
            for cell in ((i, j) for i in range(sheet.row_count) for j in range(len(sheet.columns))):
                assert sheet.locate(sheet.place(*cell)) == cell
                if sheet.cell(*cell).numeric:
                    assert studies.cell_at(game, sheet.place(*cell)).value == sheet.value(*cell)

"""Pastes that could be read in two ways, and pastes that find their cells by name."""

import contextlib
import itertools
import random

import pytest
from hands import click, click_cell, example, go_to, paste_at, press, refusal, table
from PySide6.QtWidgets import QApplication

from zero_engine import PayoffTable, edits, load
from zero_engine.templates import knapsack
from zero_gui.editors.pasting import Receiver
from zero_gui.editors.sheets.base import CellError
from zero_gui.editors.sheets.payoffs import PayoffSheet
from zero_gui.editors.sheets.terms import InteractionMatrix, SameNameMatrix
from zero_gui.editors.subjects import LIST_FORMS, subjects
from zero_gui.kinds import new_game

FIRST = ("players", 0)
TERMS = (*FIRST, "objective", "interactions")


def column(values):
    return "".join(f"{value}\n" for value in values)


def first(window):
    return window.document.game.players[0]


def note(window):
    return window.model.pane.hint.text()


def diagonal(window, opponent):
    names = [variable.name for variable in first(window).variables]
    return [edits.get_at(window.document.game, (*TERMS, name, opponent, name)) for name in names]


def open_list(window, players, zeros):
    game = knapsack(players=players, items=4)
    window.files.start(edits.set_many(game, {(*TERMS, name, "Player 2", name): 0 for name in zeros}))
    go_to(window, "Player 1", "Interactions")
    click(window.model, "As a list")


@pytest.mark.parametrize("zeros", [["x1", "x3"], ["x2", "x4"]])
def test_a_column_reaches_terms_that_have_no_row(window, zeros):
    open_list(window, 2, zeros)
    paste_at(window, 0, 3, column([1, 0, 3, 4]))
    assert diagonal(window, "Player 2") == [1, 0, 3, 4]
    assert [row[0] for row in table(window)] == ["x1", "x2", "x3", "x4"]


def test_a_column_that_fits_the_list_in_two_ways_is_asked_about(window, user):
    open_list(window, 3, ["x2"])
    others = diagonal(window, "Player 3")
    user.clicks("Yes, one for every term")
    paste_at(window, 0, 3, column([1, 2, 3, 4]))
    assert "x2 × Player 2.x2 is 0" in user.questions[0]
    assert (diagonal(window, "Player 2"), diagonal(window, "Player 3")) == ([1, 2, 3, 4], others)
    press("Ctrl+Z")
    user.clicks("No, only for the rows shown")
    paste_at(window, 0, 3, column([1, 3, 4]))
    assert diagonal(window, "Player 2") == [1, 0, 3, 4]
    paste_at(window, 3, 3, column(range(20)))
    assert "Copy the variables' names" in refusal(window)


def test_a_wide_knapsack_has_a_row_for_every_item(window):
    window.files.start(edits.set_at(knapsack(players=3, items=30), (*TERMS, "x2", "Player 2", "x2"), 0))
    go_to(window, "Player 1", "Interactions")
    paste_at(window, 0, 0, "".join(f"{item}\t{-item}\n" for item in range(30)))
    assert diagonal(window, "Player 2") == list(range(30))
    assert diagonal(window, "Player 3") == [-item for item in range(30)]
    window.document.apply(edits.set_at(window.document.game, (*TERMS, "x1", "Player 2", "x9"), 5), "edit")
    assert ["x1", "Player 2", "x9", "5"] in table(window)


@pytest.fixture
def game(window):
    window.files.start(knapsack(items=3))
    return window.document.game


@pytest.mark.parametrize(("left", "heading", "name"), [(0, [], "capacity"), (1, ["kg"], "kg")])
def test_a_column_on_a_constraints_row_is_offered_transposed(window, user, game, left, heading, name):
    go_to(window, "Player 1", "Constraints")
    user.cancels()
    paste_at(window, 0, left, column([*heading, 7, 8, 9]))
    assert window.document.game is game
    user.clicks("Paste transposed")
    press("Ctrl+V")
    assert [row[:4] for row in table(window)] == [[name, "7", "8", "9"]]


def test_paste_transposed_and_a_row_for_a_column(window, user, game):
    go_to(window, "Player 1", "Constraints")
    QApplication.clipboard().setText(column([7, 8, 9]))
    click_cell(window, 0, 1)
    press("Ctrl+Shift+V")
    assert first(window).constraints[0].terms == {"x1": 7, "x2": 8, "x3": 9}
    go_to(window, "Player 1", "Objective")
    user.clicks("Paste transposed")
    paste_at(window, 0, 0, "4\t5\t6")
    assert first(window).objective.linear == {"x1": 4, "x2": 5, "x3": 6}


def test_headings_find_their_variables_either_way_round(window, game):
    texts = [
        "x3\tx1\tX2\n3\t1\t2",
        "x3\t3\nx1\t1\nx2\t2",
        "Packing\t\n\t\nItem\tcapacity\nx3\t3\nx1\t1\n\t\nx2\t2",
        "\tx2\tx3\tx1\ncapacity\t2\t3\t1",
    ]
    for text, tab in itertools.product(texts, ["Constraints", "Objective"]):
        go_to(window, "Player 1", tab)
        paste_at(window, 0, 0, text)
        (row,) = first(window).constraints
        assert (row.terms if tab == "Constraints" else first(window).objective.linear) == {"x1": 1, "x2": 2, "x3": 3}
        assert (row.name, first(window).variables) == ("capacity", game.players[0].variables)
        press("Ctrl+Z")


def test_headings_find_their_columns(window, user, game):
    user.clicks("Paste the rest")
    paste_at(window, 0, 0, "upper\tNotes\tname\ttype\n9\theavy\tx3\tinteger\n4\t\tx1\tcontinuous")
    assert "'Notes'" in user.questions[0]
    assert table(window) == [["x1", "Continuous", "0", "4"], ["x2", "Binary", "0", "1"], ["x3", "Integer", "0", "9"]]
    go_to(window, "Player 1", "Interactions")
    paste_at(window, 0, 0, "\tPlayer 2.x3\tx1\nx2\t5\t6")
    assert table(window)[1][::2] == ["6", "5"]
    go_to(window, "Player 1", "Objective")
    user.clicks("value")
    paste_at(window, 0, 0, "item\tweight\tvalue\nx2\t1\t20\nx1\t2\t10")
    assert table(window)[:2] == [["10"], ["20"]]


def test_unknown_names_become_variables_only_if_wanted(window, user, game):
    go_to(window, "Player 1", "Constraints")
    user.clicks("Add 1 new variable")
    paste_at(window, 1, 0, "\ttent\tx2\t\tmost\nroom\t4\t5\t>=\t6")
    assert table(window)[1] == ["room", "0", "5", "0", "4", "≥", "6"]
    paste_at(window, 0, 0, "x1\tx1\n1\t2")
    assert "'x1' twice" in refusal(window)


def test_a_player_is_built_from_a_sheet_of_items(window, user):
    window.new_game("ipg")
    go_to(window, "Player 1", "Constraints")
    user.clicks("'tent', 'stove', 'map'")
    user.clicks("All 2")
    paste_at(window, 0, 0, "Item\tkg\tlitres\ntent\t3\t20\nstove\t1\t4\nmap\t0.1\t0")
    assert [row[:4] for row in table(window)] == [["kg", "3", "1", "0.1"], ["litres", "20", "4", "0"]]


def test_a_players_own_columns_are_picked_from_a_sheet_for_all(window, user):
    window.files.start(example("knapsack_two_items"))
    headings = [f"{player} {what}" for player in ("Blue", "Red") for what in ("value", "weight", "cost")]
    text = "\t".join(["Item", *headings]) + "\nx2\t1\t2\t3\t4\t5\t6\nx1\t7\t8\t9\t10\t11\t12"
    for tab, heading in (("Objective", "Red value"), ("Constraints", "Red weight")):
        go_to(window, "Red", tab)
        user.clicks(heading)
        go_to(window, "Red")  # the keyboard is in the outline
        QApplication.clipboard().setText(text)
        press("Ctrl+V")
    red = window.document.game.players[1]
    assert red.objective.linear == {"x1": 10, "x2": 4}
    assert [row.terms for row in red.constraints] == [{"x1": 11, "x2": 5}]


def test_a_pair_never_becomes_a_decimal_in_silence(window, user):
    window.files.start(example("knapsack_two_items"))
    game = window.document.game
    go_to(window, "Blue", "Interactions")
    user.cancels()
    paste_at(window, 0, 0, "3,3")
    assert "the number 3.3, or a pair" in user.questions[0]
    assert window.document.game is game
    paste_at(window, 0, 0, "3,5\t7")
    assert "3,5 is 3.5" in note(window)
    user.clicks("Paste as decimals")
    paste_at(window, 0, 0, "3,3\t0,5\n5,0\t1,1")
    assert table(window) == [["3.3", "0.5"], ["5", "1.1"]]
    user.clicks("Make a payoff table")
    press("Ctrl+V")
    assert PayoffTable.from_game(window.document.game).second == ((3, 5), (0, 1))
    assert window.model.title.text() == "Payoff table"


def test_any_paste_gives_a_valid_game_or_a_refusal(cases):
    rng, accepted = random.Random(0), 0
    games = [
        example(stem) for stem in ("knapsack_two_items", "rock_paper_scissors", "power_market", "energy_three_taxes")
    ]
    games += [load(cases / "textbook" / "shared_capacity.json"), new_game("ipg")]
    sheets = [
        form(game, subject.owner)
        for game in games
        for subject in subjects(game)
        for kind in subject.sheets
        for form in {kind: 0, LIST_FORMS.get(kind, kind): 0, SameNameMatrix if kind is InteractionMatrix else kind: 0}
    ]
    sheets = [sheet for sheet in sheets if sheet.columns and (sheet.row_count or sheet.items)]
    receiver = Receiver(lambda text, choices: rng.randrange(len(choices)))
    for _ in range(600):
        sheet = rng.choice(sheets)
        names = [column.title for column in sheet.columns] + [sheet.row_names(i)[0] for i in range(sheet.row_count)]
        names += ["", "new", "<=", "x1 <= 2", "a\nb"]
        values = rng.choice([["1", "0", "-2"], ["3,3", "(1, 2)"], ["1", "", "inf", "1e30", "2,5"], names])
        height, width, top, side = rng.randint(1, 4), rng.randint(1, 4), rng.random() < 0.5, rng.random() < 0.5
        block = [
            [rng.choice(names if (top and not i) or (side and not j) else values) for j in range(width)]
            for i in range(height)
        ]
        corner = rng.randrange(sheet.row_count + bool(sheet.items)), rng.randrange(len(sheet.columns))
        if any(block[-1]):
            with contextlib.suppress(CellError):
                game = receiver.receive(sheet, corner, block).game
                assert type(game)(**game.model_dump()) == game
                accepted += 1
    assert accepted > 30


@pytest.mark.parametrize(
    ("cells", "answers"),
    [
        ([["$1,000, $2,000", "$0, $3"], ["$3, $0", "$2, $2"]], ["Decimal point: 1000; 2000"]),
        ([["1.000; 2.000", "0,0; 3"], ["3; 0,0", "2; 2"]], []),
    ],
)
def test_pasted_payoffs_may_have_a_currency_and_thousands_marks(cells, answers):
    game = PayoffTable([[0, 0], [0, 0]], [[0, 0], [0, 0]]).to_game()
    block = [["", "$5", "$6"], ["Up", *cells[0]], ["Down", *cells[1]]]
    receiver = Receiver(lambda _, choices: choices.index(answers.pop()))
    pasted = PayoffTable.from_game(receiver.receive(PayoffSheet(game, ()), (0, 0), block).game)
    assert (pasted.first, pasted.second, pasted.columns) == (((1000, 0), (3, 2)), ((2000, 3), (0, 2)), ("$5", "$6"))


@pytest.mark.parametrize("text", [",L,,R,|U,4,4,0,3|D,3,0,2,2", ",L,R|U,4;4,0;3|D,3;0,2;2|Total,7;4,2;5"])
def test_pasted_payoffs_may_take_two_columns_and_have_totals(text):
    game = PayoffTable([[0, 0], [0, 0]], [[0, 0], [0, 0]]).to_game()
    block = [line.split(",") for line in text.split("|")]
    pasted = Receiver(None).receive(PayoffSheet(game, ()), (0, 0), block)
    read = PayoffTable.from_game(pasted.game)
    assert (read.first, read.second) == (((4, 0), (3, 2)), ((4, 3), (0, 2))) and pasted.note

"""The outline, algebra, importing, the problems list, the typeset view and undo."""

import random

import pytest
from hands import (
    LEFT,
    checked,
    click,
    click_cell,
    example,
    go_to,
    press,
    rename,
    table,
    type_formula,
    type_text,
)
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QAbstractItemModelTester, QTest
from PySide6.QtWidgets import QApplication

import zero_engine
from zero_engine import edits, studies
from zero_engine.examples import list_examples
from zero_engine.templates import knapsack
from zero_gui.editors.completion import name_being_typed
from zero_gui.editors.sheets.payoffs import TABLE
from zero_gui.editors.subjects import LIST_FORMS, subjects
from zero_gui.editors.typesetting import typeset
from zero_gui.widgets import dialogs

KINDS = ["knapsack_two_items", "rock_paper_scissors", "power_market", "energy_three_taxes"]


def words(game, place):
    document = QTextDocument()
    document.setHtml(typeset(game, place))
    return " ".join(document.toPlainText().split())


def test_players_are_added_renamed_duplicated_and_deleted(window):
    window.files.start(example("knapsack_two_items"))
    outline = window.model.outline
    rename(window, "Red", "Blue")
    assert outline.editor.bubble.text().startswith("The name 'Blue' is used twice. Choose another name.")
    press("Ctrl+A")
    type_text("<b>R</b>\n")
    assert window.model.title.text() == "<b>R</b>"
    click(outline, "Duplicate")
    click(outline, "Add player")
    type_text("Green")
    go_to(window, "<b>R</b>")
    click(outline, "Delete")
    players = window.document.game.players
    assert [player.name for player in players] == ["Blue", "<b>R</b> 2", "Green"]
    assert not players[0].objective.interactions
    for _ in players:
        click(outline, "Delete")
    assert outline.subject.title == "Overview"
    assert "0 players" in window.model.overview.summary.text()


def test_the_name_and_description_are_edits(window):
    window.new_game("ipg")
    go_to(window, "Overview")
    window.model.overview.name.setFocus()
    type_text("Duel\tTwo\nlines\t")
    assert (window.document.game.name, window.document.game.description) == ("Duel", "Two\nlines")
    assert window.windowTitle().startswith("Duel")
    click(window, "Undo")
    assert window.model.overview.description.toPlainText() == ""


def test_algebra_shows_where_the_error_is(window):
    window.files.start(example("knapsack_two_items"))
    game, formula = window.document.game, window.model.pane.formula
    go_to(window, "Blue", "Constraints")
    assert formula.text.text() == "3 x1 + 4 x2 <= 5"
    type_formula(window, "3 x1 + 4 y <= 5\n")
    assert formula.problem.text().startswith("At character 10: 'Blue' has no variable 'y'")
    assert formula.text.selectedText() == "y"
    assert window.document.game is game
    type_text("x1\n")
    assert table(window) == [["weight", "7", "0", "≤", "5"]]
    assert formula.problem.isHidden()
    press("Ctrl+Z")
    assert window.document.game is game
    assert formula.text.text() == "3 x1 + 4 x2 <= 5"


def test_algebra_completes_names(window):
    window.files.start(knapsack(items=2))
    go_to(window, "Player 1", "Objective")
    type_formula(window, "2x1*pl\t + 3 x")
    press("Down", "Down", "Return")
    assert window.model.pane.formula.text.text() == '2x1*"Player 2".x1 + 3 x2'
    press("Return")
    objective = window.document.game.players[0].objective
    assert (objective.linear, objective.interactions) == ({"x2": 3}, (("x1", "Player 2", "x1", 2),))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("3 x", "x"),
        ("x1 + ", ""),
        ("2 Red.", "Red."),
        ('x * "A b', '"A b'),
        ('"A b".y', '"A b".y'),
        ('"a" + 1', ""),
        ("12", ""),
    ],
)
def test_the_name_being_typed(text, name):
    assert name_being_typed(text) == name


def test_an_lp_file_is_imported_in_one_step(window, user, qtbot, tmp_path):
    window.files.start(example("knapsack_two_items"))
    game, file = window.document.game, tmp_path / "plan.lp"
    file.write_text("Maximize\n obj: 3 x1 + 2 y\nSubject To\n room: x1 + 2 y <= 4\nBounds\n y <= 3\nBinary\n x1\nEnd\n")
    user.picks(file)
    with qtbot.waitSignal(window.document.changed, timeout=20_000):
        click(window.model, "Import…")
    blue = window.document.game.players[0]
    assert sorted(table(window)) == [["x1", "Binary", "0", "1"], ["y", "Continuous", "0", "3"]]
    assert (blue.constraints[0].terms, blue.objective.linear) == ({"x1": 1, "y": 2}, {"x1": 3, "y": 2})
    assert blue.objective.interactions == (("x1", "Red", "x1", -2),)
    click(window, "Undo")
    assert window.document.game is game
    file.write_text("this is no model")
    user.picks(file)
    click(window.model, "Import…")
    qtbot.waitUntil(lambda: bool(user.errors), timeout=20_000)
    assert "plan.lp" in user.take_error()
    assert window.document.game is game


def click_problem(window, text):
    QApplication.processEvents()
    entries = window.model.problems.entries
    item = next(entries.item(row) for row in range(entries.count()) if text in entries.item(row).text())
    entries.scrollToItem(item)
    QTest.mouseClick(entries.viewport(), LEFT, pos=entries.visualItemRect(item).center())
    pane = window.model.pane
    return window.model.title.text(), pane.sheet.title, pane.view.position()


def test_conflicting_constraints_lead_to_their_cells(window, qtbot):
    window.files.start(example("knapsack_two_items"))
    assert checked(window, qtbot) == ()
    go_to(window, "Red", "Constraints")
    click_cell(window, 1, 0)
    type_formula(window, "harmless: x1 <= 1\nboth: x1 + x2 >= 2\n")
    go_to(window, "Blue", "Variables")
    (problem,) = checked(window, qtbot)
    assert "'Red' has no feasible strategy" in problem.message
    assert click_problem(window, "both: x1 + x2 ≥ 2") == ("Red", "Constraints", (2, 0))
    assert set(window.model.pane.view.model().marks) == {(0, 0), (2, 0)}
    click(window.model.pane, "Delete")
    assert checked(window, qtbot) == ()


def test_problems_of_followers_and_countries_lead_to_their_cells(window, qtbot, cases):
    window.files.start(zero_engine.load(cases / "energy_impossible_price.json"))
    checked(window, qtbot)
    assert click_problem(window, "cannot meet its price limit") == ("One", "Demand and policy", (2, 0))
    game = example("bilevel_program")
    follower = game.players[0].followers[0]
    name, sign = follower.variables[0].name, 1 if follower.objective.sense == "max" else -1
    window.files.start(edits.set_at(game, ("players", 0, "followers", 0, "objective", "products", name, name), sign))
    checked(window, qtbot)
    assert click_problem(window, "not convex")[:2] == (follower.name, "Products")


def test_typesetting(cases):
    game = example("knapsack_two_items")
    assert words(game, ("players", 0)) == (
        "Blue maximise x1 + 2 x2 − 2 x1 x1Red − 3 x2 x2Red subject to 3 x1 + 4 x2 ≤ 5 (weight) x1, x2 ∈ {0, 1}"
    )
    assert "<b>&amp;" in words(edits.set_at(game, ("players", 1, "name"), "<b>&amp;"), ("players", 0))
    huge = words(knapsack(items=2000), ("players", 0))
    assert "1,990 more terms" in huge
    assert len(huge) < 1000
    energy = zero_engine.load(cases / "energy_price_limit.json")
    assert f"≤ {energy.countries[0].price_limit:g}" in words(energy, ("countries", 0))


def test_the_typeset_view_is_live(window, qtbot):
    window.files.start(example("knapsack_two_items"))
    go_to(window, "Red", "Constraints")
    type_formula(window, "x1 >= 0.125\n")
    qtbot.waitUntil(lambda: "0.125" in window.model.mathematics.toPlainText())


@pytest.mark.parametrize("path", [each.path for each in list_examples(formulas=True)], ids=lambda path: path.stem)
def test_every_cell_shows_its_place_and_is_found_again(path):
    game = zero_engine.load(path)
    if game.kind == "formulas":
        game = zero_engine.formulas.expand(game)
    if game.kind not in ("ipg", "nasp", "energy"):
        pytest.skip("a nonlinear game has no form in single numbers to edit")
    for subject in (each for each in subjects(game) if each.place != TABLE):
        assert subject.player is None or subject.title in words(game, subject.place)
        for kind in (*subject.sheets, *filter(None, map(LIST_FORMS.get, subject.sheets))):
            sheet = kind(game, subject.owner)
            cells = [(i, j) for i in range(sheet.row_count) for j in range(len(sheet.columns)) if sheet.place(i, j)]
            for cell in cells:
                assert sheet.value(*cell) == edits.get_at(game, sheet.place(*cell))
                assert sheet.locate(sheet.place(*cell)) == cell
                if sheet.cell(*cell).numeric:
                    assert studies.cell_at(game, sheet.place(*cell)).value == sheet.value(*cell)
            assert sheet.write({cell: sheet.text(*cell) for cell in cells}) is game


def random_edit(window, rng):
    outline, pane = window.model.outline, window.model.pane
    view, texts = pane.view, ["0", "1", "-3", "2/7", "inf", "", "x1", "x2", "new", "i", "c", ">=", "<b>", "1,234"]
    outline.select(rng.choice(list(subjects(window.document.game))).place)
    if rng.random() < 0.12:
        rng.choice([each for each in outline.tree.actions() if each.isEnabled() and each.isVisible()]).trigger()
        if outline.editor.isVisible():
            outline.editor.setText(rng.choice(texts))
            outline.editor.leave()
    elif pane.sheet is not None:
        pane.tabs.setCurrentIndex(rng.randrange(pane.tabs.count()))
        view.select(rng.randrange(4), rng.randrange(5))
        width = rng.randint(1, 2)
        QApplication.clipboard().setText(
            "\n".join("\t".join(rng.choices(texts[:4], k=width)) for _ in range(rng.randint(1, 3)))
        )
        if rng.random() < 0.4:
            view.start_editing(rng.choice(texts))
            view.editor.leave()
        else:
            actions = [*view.actions(), pane.list_action]
            rng.choice([a for a in actions if a.isEnabled() and a is not pane.sweep_action]).trigger()
    outline.editor.dismiss()
    view.editor.dismiss()


@pytest.mark.parametrize("stem", KINDS)
def test_random_edits_are_all_undone_and_redone(window, monkeypatch, stem):
    monkeypatch.setattr(dialogs, "ask", lambda *question: question[-1][0])
    window.files.start(example(stem))
    document, rng = window.document, random.Random(stem)
    history = [document.game]
    document.changed.connect(lambda: history.append(document.game))
    for _ in range(150):
        random_edit(window, rng)
    games = list(history)
    assert len(games) > 30
    assert zero_engine.loads(zero_engine.dumps(games[-1])) == games[-1]
    for expected in reversed(games[:-1]):
        window.commands.undo.trigger()
        assert document.game == expected
    assert document.game == example(stem)
    assert not document.modified
    assert not window.commands.undo.isEnabled()
    for expected in games[1:]:
        window.commands.redo.trigger()
        assert document.game == expected


@pytest.mark.parametrize("stem", KINDS)
def test_the_table_model_keeps_qts_rules(window, qtlog, monkeypatch, stem):
    monkeypatch.setattr(dialogs, "ask", lambda *question: question[-1][0])
    window.files.start(example(stem))
    tester = QAbstractItemModelTester(
        window.model.pane.view.model(), QAbstractItemModelTester.FailureReportingMode.Warning
    )
    rng = random.Random(1)
    for _ in range(25):
        random_edit(window, rng)
    assert tester.model().columnCount() == window.model.pane.view.model().columnCount()
    assert not [record.message for record in qtlog.records if "FAIL" in record.message]


def test_undo_goes_to_the_edit(window):
    window.files.start(example("knapsack_two_items"))
    go_to(window, "Red", "Interactions")
    click_cell(window, 1, 0)
    type_text("8\n")
    go_to(window, "Blue", "Variables")
    press("Ctrl+Z")
    pane = window.model.pane
    assert (window.model.title.text(), pane.sheet.title, pane.view.position()) == ("Red", "Interactions", (1, 0))
    press("Ctrl+Shift+Z")
    assert table(window)[1][0] == "8"

"""Typing, renaming and expanding a formula game."""

import subprocess
import sys

from formula_kit import CASES, at_cell, go_to, paste, problems, retype, start
from hands import click, example, press, solve, type_text
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QTextEdit

import zero_engine
from zero_engine import formulas
from zero_gui import settings


def objective(window):
    return window.document.game.players[0].objective


def test_a_routing_game_is_built_from_a_table_of_roads(window, user, qtbot):
    click(window.welcome, "Formula game")
    page = window.formulas
    tables = {
        "Roads": [("from", "to", "time", "delay"), ("s", "a", 0, 3), ("a", "t", 0, 0), ("s", "t", 4, 0)],
        "Drivers": [("driver", "weight"), ("Ann", 1), ("Bob", 1)],
        "Places": [("place", "supply"), ("s", 1), ("a", 0), ("t", -1)],
    }
    for name, rows in tables.items():
        user.does(
            lambda form, name=name: (
                form.blocks[0].name.setText(name),
                form.blocks[0].name.textEdited.emit(name),
                form.accept(),
            )
        )
        paste(rows)
    go_to(window, "Player")
    retype(page.player.owner.fields["over"], "d in dri\t")
    click(page, "Add variable")
    type_text("use\t(i, j) in Roads\tb\t\t\t\t")
    type_text("min sum((i, j) in Roads: use[i, j] * (ti\t + del\t * sum(e in driver: e.\t)))")
    click(page, "Add constraint")
    type_text("sum((i, j) in Roads, i = n: use[i, j]) - sum((i, j) in Roads, j = n: use[i, j]) = supply[n]")
    retype(page.player.constraints.parts[0].fields["over"], "n in place")
    window.controller.change_options(pure=True)
    result = solve(window, qtbot)
    assert objective(window).endswith("(time[i, j] + delay[i, j] * sum(e in driver: e.use[i, j])))")
    assert page.detail.text().strip() == "2 players: Ann, Bob"
    assert result.equilibria[0].is_equilibrium
    assert sorted(player.payoff for player in result.equilibria[0].players) == [3, 4]


def test_a_wrong_formula_is_kept_marked_saved_and_undone(window, user, qtbot, tmp_path):
    page = start(window, "knapsack")
    before, field = objective(window), page.player.objective.fields["objective"]
    wrong = "max sum(j in item: proft[f, j] * x[j])"
    retype(field, wrong)
    go_to(window, "Offers")
    (problem,) = problems(window, qtbot)
    page.problems.entries.itemClicked.emit(page.problems.entries.item(0))
    assert (field.toPlainText(), field.textCursor().selectedText(), field.hasFocus()) == (wrong, "proft", True)
    assert [each.cursor.selectedText() for each in field.extraSelections()] == ["proft"]
    assert page.player.objective.problem.text() == problem.message
    assert "did you mean `profit`" in problem.message
    user.picks(tmp_path / "mine")
    press("Ctrl+S")
    assert zero_engine.load(tmp_path / "mine.json").players[0].objective == wrong
    window.undo()
    assert (objective(window), field.toPlainText()) == (before, before)


def test_typing_reaches_the_recovery_copy_and_is_one_undo_step(window, qtbot):
    field = start(window, "pipeline").player.objective.fields["objective"]
    before = objective(window)
    retype(field, "max 2")
    field.commit()
    type_text(" * q ")
    folder = settings.state_folder() / "recovery"
    copied = lambda: [zero_engine.load(file).players[0].objective for file in folder.glob("*.json")]  # noqa: E731
    qtbot.waitUntil(lambda: copied() == ["max 2 * q "], timeout=20_000)
    window.undo()
    assert (objective(window), window.document.undo_label) == (before, None)


def test_a_broken_game_shows_its_problems_as_it_opens(window, qtbot):
    window.files.start(formulas.set_at(zero_engine.load(CASES / "stock.json"), ("players", 0, "objective"), "min y"))
    assert len(problems(window, qtbot)) == 1


def test_the_list_of_completions_lets_a_shortcut_through(window):
    field = start(window, "knapsack").player.objective.fields["objective"]
    retype(field, "max sum(j in item: we")
    assert field.suggestions.isVisible()
    assert field.suggestions.texts == ["weight[f, j]"]
    assert QApplication.activePopupWidget() is None
    press("Down", "Return")
    assert field.toPlainText() == "max sum(j in item: weight[f, j]"


def test_a_new_name_reaches_every_formula(window):
    page = start(window, "pipeline")
    retype(page.player.variables.parts[0].name, "output\n")
    go_to(window, "Numbers")
    at_cell(window, 0, 0)
    type_text("top\n")
    go_to(window, "Firms")
    at_cell(window, 0, 1)
    page.data.column_actions[1].trigger()
    type_text("unit_cost\n")
    game = window.document.game
    assert objective(window) == "max output * (top - sum(g in firm: g.output) - unit_cost[f])"
    assert game.players[0].variables[0].upper == "top - unit_cost[f]"
    assert game.shared[0].formula == "sum(f in firm: f.output) <= capacity"


def test_a_refused_name_stays_with_its_reason(window):
    page = start(window, "stock")
    part = page.player.variables.parts[0]
    retype(part.name, "make\n")
    assert (part.name.text(), page.finish_editing()) == ("make", False)
    assert "used twice" in part.problem.text()
    window.document.replace(window.document.game)
    assert (part.name.text(), page.finish_editing()) == ("run", True)


def test_followers_and_shared_constraints_are_added_and_deleted(window):
    page = start(window, "pipeline")
    page.outline.add_follower.trigger()
    type_text("Buyer\n")
    click(page, "Add variable")
    assert window.document.game.players[0].followers[0].name == "Buyer"
    assert len(window.document.game.players[0].followers[0].variables) == 1
    click(page.outline, "Delete")
    go_to(window, "Shared constraints")
    click(page, "Add constraint")
    type_text("1 <= 2")
    click(page.lists["shared"].rows.parts[0], "Delete constraint")
    assert window.document.game.players[0].followers == ()
    assert [each.formula for each in window.document.game.shared] == ["1 <= 2"]


def test_the_expanded_game_is_viewed_and_made_ordinary(window):
    page = start(window, "knapsack")
    game = window.document.game
    click(page, "Expanded game")
    click(page, "Add player")
    assert window.document.game is game
    assert "cannot be edited" in page.currentWidget().note.text()
    click(page, "Make it an ordinary game")
    assert (window.document.game, window.page) == (formulas.expand(game), window.model)
    assert window.model.outline.subject.title == "Blue"
    window.undo()
    assert (window.document.game, window.page) == (game, page)
    assert page.outline.isVisible()


def test_the_model_is_typeset_and_names_stay_text(window, qtbot):
    page = start(window, "knapsack")
    retype(page.player.owner.name, "<b>A&B</b>\n")
    qtbot.waitUntil(lambda: "<b>A&B</b>" in page.mathematics.toPlainText())
    assert "∑" in page.mathematics.toPlainText()


def test_f1_leads_to_the_language_from_a_formula(window):
    start(window, "pipeline")
    for entry, name in (("Firm", "formulas.md"), ("Firms", "window.md")):
        go_to(window, entry)
        window.show_help()
        assert window.manual.reader.page_name == name


def test_the_menus_follow_the_kind_of_game(window):
    page = start(window, "knapsack")
    assert page.data.cell_actions[0] in window.commands.edit_menu.actions()
    go_to(window, "Firms")
    assert page.data.delete_action.isEnabled()
    window.show_tab(1)
    assert not page.data.delete_action.isEnabled()
    window.files.start(example("knapsack_two_items"))
    assert page.data.cell_actions[0] not in window.commands.edit_menu.actions()
    assert window.model.pane.cell_actions[0] in window.commands.edit_menu.actions()


def test_every_entry_fits_a_small_window_and_every_control_has_a_name(window):
    size = (960, 500)
    window.resize(*size)
    page = start(window, "pipeline")
    for entry in ("Overview", "Numbers", "Tables", "Firms", "Players", "Firm", "Shared constraints"):
        go_to(window, entry)
        QApplication.processEvents()
        assert (window.width(), window.height()) == size
        for kind in (QAbstractButton, QComboBox, QLineEdit, QTextEdit):
            for widget in page.findChildren(kind):
                if widget.isVisible() and not page.data.view.isAncestorOf(widget):
                    name = widget.accessibleName() or widget.text()
                    assert name
                    assert widget.visibleRegion().boundingRect().width() == widget.width(), name


def test_the_launch_loads_no_editor_and_no_manual():
    code = "import sys; from zero_gui.launch import start; start(); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=CASES.parents[2], capture_output=True, text=True)
    loaded = set(done.stdout.split())
    assert "zero_gui.window" in loaded
    assert not loaded & {"zero_gui.editors", "zero_gui.formulas", "zero_gui.help", "markdown_it", "numpy"}

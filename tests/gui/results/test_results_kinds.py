"""Quadratic games, shared constraints, formula games and nearest profiles on the Results and Studies pages."""

import threading

import numpy as np
import pytest
from hands import example
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from results_kit import case, desk, plug_in, texts, titles, two_items  # noqa: F401

import zero_engine
from zero_engine import Progress, analysis, edits, formulas, spreadsheets
from zero_engine.extend import Verdict
from zero_gui.solving import Run

# ruff: noqa: F811


def entry(view):
    return view.model().index(0).data()


def test_the_best_is_shown_while_the_social_optimum_is_computed(plug_in, desk):
    release = threading.Event()

    def run(game, search):
        search.offer_pure(np.array([1.0, 0.0, 0.0, 1.0]))
        search.settle(Verdict(True))
        while not release.wait(0.005):
            search.clock.check()
        search.figures["social_optimum"] = 12.0
        return Verdict(True)

    plug_in("slow", run, title="Slow", questions=["pure-best"])
    desk.document.replace(two_items())
    desk.controller.solve_with(algorithm="slow", pure=True, best=True)
    verdict = desk.results.verdict
    desk.until(lambda: verdict.headline.text() == "The best pure equilibrium")
    assert desk.controller.running
    assert desk.results.tabs.current == "Summary"
    assert "social optimum is still being computed" in verdict.message.text()
    release.set()
    desk.settle()
    assert dict(texts(desk.tab("Summary").ranking.view))["Price of stability"] == "2"


def test_without_a_pure_equilibrium_the_closest_is_offered_and_marked(desk):
    desk.document.replace(case("textbook/hide_and_seek"))
    desk.solve("A pure equilibrium")
    desk.click(desk.results.verdict.buttons["Find the closest"])
    run = desk.settle()
    assert desk.bar.question.currentText() == "Closest pure profile"
    assert run.result.nearest.largest_regret == 1
    assert entry(desk.results.sidebar.equilibria) == "Closest profile\nNot an equilibrium"
    assert desk.tab("Summary").explanation.verdict.text().startswith("This is not an equilibrium")
    assert desk.tab("Certificate").verdict.property("role") == "bad"
    assert "no equilibrium" in desk.tab("Matrix").key.text()
    series = desk.drawn(desk.tab("Best responses").chart)
    assert "not an equilibrium" in series
    assert "equilibrium" not in series


def test_the_regret_and_its_bound_are_charted_live(plug_in, desk):
    def run(game, search):
        search.remember(np.zeros(4), None, regret=5.0)
        search.figures["regret_bound"] = 0.5
        while True:
            search.report("Looking", step=True)
            search.clock.check()
            threading.Event().wait(0.005)

    plug_in("far", run, title="Far", questions=["pure-closest"])
    desk.document.replace(two_items())
    desk.controller.solve_with(algorithm="far", pure=True, closest=True)
    desk.until(lambda: desk.results.tabs.current == "Progress" and "Progress" in desk.results.tabs.built)
    lines = desk.drawn(desk.results.tabs.built["Progress"].nearness)
    assert {name: series.y[-1] for name, series in lines.items()} == {"nearest profile": 5, "regret bound": 0.5}
    desk.click(desk.bar.stop_button)
    desk.settle()
    assert desk.results.verdict.headline.text() == "Stopped; the nearest profile found has a regret of 5"
    assert entry(desk.results.sidebar.equilibria) == "Nearest profile\nNot an equilibrium"


@pytest.mark.parametrize(("sense", "word", "sign"), [("min", "cost", -1), ("max", "payoff", 1)])
def test_a_bilevel_program_is_charted_in_its_leaders_terms(desk, sense, word, sign):
    game = edits.set_at(example("bilevel_program"), ("players", 0, "objective", "sense"), sense)
    desk.document.replace(game)
    run = Run(game, zero_engine.Options())
    for seconds, bound in ((1.0, 9.0), (2.0, 9.0), (3.0, 7.0), (4.0, 7.0)):
        figures = {"bound": bound, "incumbent": 5.0, "nearest_regret": bound - 5}
        run.record([Progress(algorithm="bilevel", iteration=1, seconds=seconds, **figures)])
    desk.controller.run_added.emit(run)
    desk.results.show_tab("Progress")
    progress = desk.tab("Progress")
    lines = desk.drawn(progress.bounds)
    assert progress.bounds.plot.y_label == word
    assert (lines["bound"].x, lines["bound"].y) == ([1, 3, 3, 4], [9 * sign, 9 * sign, 7 * sign, 7 * sign])
    assert (lines["incumbent"].x, lines["incumbent"].y) == ([1, 4], [5 * sign, 5 * sign])
    assert desk.drawn(progress.nearness)["gap"].y[-1] == 2
    assert progress.log.toPlainText().endswith(f"incumbent {analysis.figure(5 * sign)}; gap 2")
    assert "within 2 of the optimum" in desk.results.verdict.message.text()


def test_shared_constraints_rule_out_mixing_and_mark_the_matrix(desk):
    question = desk.bar.question
    width = question.width()
    desk.document.replace(case("textbook/shared_slots"))
    QApplication.processEvents()
    assert question.width() == width
    mixed = question.findText("All, pure and mixed", Qt.MatchFlag.MatchStartsWith)
    assert not question.model().item(mixed).isEnabled()
    assert "only pure equilibria are defined" in question.model().item(mixed).toolTip()
    desk.solve("All pure equilibria")
    matrix = desk.tab("Matrix")
    assert set(matrix.model.pure) == {(0, 4), (1, 3), (2, 2)}
    assert texts(matrix.table)[1] == ["3, 0", "3, 1", "3, 2", "3, 3", "—"]
    series = desk.drawn(desk.tab("Best responses").chart)
    assert set(zip(series["equilibrium"].x, series["equilibrium"].y, strict=True)) == {(0, 4), (1, 3), (2, 2)}
    assert [x + y for x, y in zip(series["slots"].x, series["slots"].y, strict=True)] == [4, 4]

    view = desk.tab("Try a profile")
    assert not view.add_action.isEnabled()
    desk.click(view.copy)
    desk.pick(view.player, "A")
    desk.enter(view.table, 1, 1, "4")
    desk.until(lambda: view.outcome)
    assert texts(view.shared.view)[0][3].startswith("broken by")


def test_a_formula_games_variables_come_as_grids(desk, user, tmp_path):
    desk.document.replace(case("formulas/stock"))
    desk.solve()
    view = desk.tab("Variables")
    desk.pick(view.variable, "make")
    assert desk.drawn(view.chart)["Plant"].y == pytest.approx([20, 0, 30])
    desk.pick(view.look, "Heat map")
    assert view.heat_map.isVisible()
    assert not view.heat_map.grab().isNull()
    view.hide_zeros.click()
    view.copy_action.trigger()
    assert QApplication.clipboard().text() == "month\tPlant\nJan\t20\nMar\t30\n"
    for name in ("values.csv", "values.xlsx"):
        user.picks(tmp_path / name)
        view.save_action.trigger()
    assert (tmp_path / "values.csv").read_text(encoding="utf-8-sig") == "month,Plant\nJan,20\nMar,30\n"
    sheets = {sheet.name: sheet.rows for sheet in spreadsheets.read_sheets(tmp_path / "values.xlsx")}
    assert [list(row) for row in sheets["stock"]] == [["month", "Plant"], ["Jan", 10], ["Feb", 0], ["Mar", 0]]


def test_every_tab_takes_a_formula_game_even_once_it_fails(desk):
    game = case("formulas/knapsack")
    desk.document.replace(game)
    desk.pick(desk.bar.question, "The best pure one")
    desk.until(lambda: desk.bar.best_for.findText("for Red") > 0)
    desk.solve()
    desk.document.apply(formulas.set_at(game, ("players", 0, "objective"), "max nonsense["), "Edit")
    desk.solve()
    assert "Show me where" in desk.results.verdict.buttons
    view = desk.tab("Try a profile")
    desk.until(lambda: "cannot be checked" in view.status.text())
    desk.click_row(desk.results.sidebar.runs, 1)
    assert texts(desk.tab("Matrix").table)[1] == ["1, 0", "−1, −2", "1, 5"]
    for title in desk.results.tabs.offered:
        desk.tab(title)


def test_a_named_number_is_swept_with_its_shadow_price(desk):
    desk.document.replace(case("formulas/pipeline"))
    desk.studies.tool_actions[0].trigger()
    sweep = desk.studies.sweep
    desk.until(lambda: sweep.picker.list.model().rowCount())
    assert any("cost" in label for label in sweep.picker.list.model().stringList())
    desk.type(sweep.picker.search, "capacity")
    desk.click_row(sweep.picker.list, 0)
    sweep.picker.count.setValue(3)
    desk.click(sweep.start_button)
    desk.until(lambda: not sweep.running)
    assert desk.drawn(sweep.charts[2])[""].y[1:] == pytest.approx([30, 0])
    desk.pick(sweep.choices[0], "Variable q")
    assert desk.drawn(sweep.charts[0])["B"].y == pytest.approx([0, 15, 22.5])
    sweep.open_item(2)
    desk.click(desk.results.notice.buttons["Use in the model"])
    assert desk.document.game.numbers["capacity"] == 90


def test_a_folder_shows_the_nearest_regret(desk, user, tmp_path):
    zero_engine.save(case("textbook/hide_and_seek"), tmp_path / "hide.json")
    desk.pick(desk.bar.question, "Closest pure profile")
    folder = desk.studies.folder
    user.picks(tmp_path)
    desk.studies.tool_actions[-1].trigger()
    desk.click(folder.start_button)
    desk.until(lambda: not folder.running)
    row = dict(zip(titles(folder.table), texts(folder.table)[0], strict=True))
    assert (row["Answer"], row["Nearest regret"], row["Regret bound"]) == ("none exists", "1", "1")
    assert not folder.table.isColumnHidden(titles(folder.table).index("Nearest regret"))

import csv
import math
import shutil

import pytest
from PySide6.QtCore import Qt
from results_kit import CASES, case, desk, patient, plug_in, texts, titles, two_items  # noqa: F401

import zero_engine
from zero_engine import edits

# ruff: noqa: F811

CAPACITY = ("players", 0, "constraints", 0, "rhs")


def run_sweep(desk, first, last, count):
    sweep = desk.studies.sweep
    desk.type(sweep.picker.first, first)
    desk.type(sweep.picker.last, last)
    sweep.picker.count.setValue(count)
    desk.click(sweep.start_button)
    desk.until(lambda: not sweep.running)
    return sweep


def read_csv(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_a_sweep_is_plotted_exported_and_opened_by_a_click(desk, user, tmp_path):
    game = desk.document.game
    desk.pick(desk.bar.question, "The best pure one")
    desk.studies.sweep_cell(CAPACITY)
    sweep = run_sweep(desk, "-3", "3", 3)
    assert desk.document.game is game
    assert [row[:3] for row in texts(sweep.table)] == [["−3", "infeasible", ""], ["0", "pure", "5"], ["3", "pure", "6"]]
    payoffs = desk.drawn(sweep.charts[0])
    assert math.isnan(payoffs["Blue"].y[0])
    assert payoffs["Blue"].y[1:] == [0, 1]
    assert not sweep.charts[2].isVisible()
    user.picks(tmp_path / "sweep.csv")
    desk.click(sweep.export_button)
    assert [row["welfare"] for row in read_csv(tmp_path / "sweep.csv")] == ["", "5", "6"]

    canvas = sweep.charts[0].canvas
    desk.qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.position_of(3, 1))
    assert desk.pages.currentWidget() is desk.results
    assert desk.results.sidebar.outcome.welfare == 6
    desk.click(desk.results.notice.buttons["Use in the model"])
    assert edits.get_at(desk.document.game, CAPACITY) == 3
    assert sweep.notice.label.text().startswith("Out of date")


def test_a_number_is_found_by_search_and_prices_are_plotted(desk):
    desk.document.replace(case("energy_trade"))
    desk.studies.tool_actions[0].trigger()
    picker = desk.studies.sweep.picker
    desk.until(lambda: picker.list.model().rowCount())
    desk.type(picker.search, "two intercept")
    desk.click_row(picker.list, 0)
    assert picker.cell.place == ("countries", 1, "demand_intercept")
    now = picker.cell.value
    sweep = run_sweep(desk, f"{now}", f"{now + 1}", 2)
    assert desk.drawn(sweep.charts[2])["Two"].y[0] == pytest.approx(3.48, abs=0.01)


def test_a_sweep_plots_what_is_chosen_without_solving_again(desk):
    game = case("energy_trade")
    desk.document.replace(game)
    desk.studies.sweep_cell(("countries", 1, "demand_intercept"))
    now = game.countries[1].demand_intercept
    sweep = run_sweep(desk, f"{now}", f"{now + 1}", 2)
    assert sweep.charts[0].title == "Costs"
    assert "Cost of One" in titles(sweep.table)
    desk.pick(sweep.choices[1], "Emissions")
    assert not sweep.running
    emitted = 80 * game.countries[0].producers[0].emission_cost
    assert desk.drawn(sweep.charts[1])["One"].y[0] == pytest.approx(emitted)
    assert float(texts(sweep.table)[0][titles(sweep.table).index("Emissions of One")]) == pytest.approx(emitted)
    assert run_sweep(desk, f"{now}", f"{now + 2}", 2).charts[1].title == "Emissions"


def test_a_bad_range_is_refused_in_place(desk):
    desk.studies.sweep_cell(("players", 0, "name"))
    picker = desk.studies.sweep.picker
    assert "cannot be swept" in picker.problem.text()
    desk.studies.sweep_cell(CAPACITY)
    for first, last, words in (
        ("one", "2", "From:"),
        ("1", "inf", "To: the range must be finite"),
        ("2", "2", "differ"),
    ):
        assert not run_sweep(desk, first, last, 3).items
        assert words in picker.problem.text()


def test_the_chosen_number_follows_edits_of_the_game(desk):
    desk.studies.sweep_cell(("players", 1, "constraints", 0, "rhs"))
    picker = desk.studies.sweep.picker
    desk.document.apply(edits.delete(desk.document.game, [("players", 0)]), "Delete")
    assert picker.cell.place == CAPACITY
    desk.document.apply(edits.delete(desk.document.game, [CAPACITY[:-1]]), "Delete")
    assert picker.cell is None


def test_a_sweep_can_be_stopped(patient, desk):
    desk.pick(desk.bar.algorithm, "Patient")
    desk.studies.sweep_cell(CAPACITY)
    sweep = desk.studies.sweep
    desk.click(sweep.start_button)
    desk.click(sweep.stop_button)
    desk.until(lambda: not sweep.running)
    assert sweep.status.text().startswith("Stopped after 0 of 11")
    assert sweep.start_button.isEnabled()


def test_a_folder_is_solved_into_a_sortable_table(desk, user, tmp_path):
    games = tmp_path / "games"
    games.mkdir()
    zero_engine.save(two_items(), games / "a.json")
    zero_engine.save(edits.set_at(two_items(), ("players", 0, "objective", "constant"), 100), games / "b.json")
    shutil.copy(CASES / "zero_sum_4x4.json", games / "c.json")  # without its players' files
    desk.pick(desk.bar.question, "The best pure one")
    folder = desk.studies.folder
    user.picks(games)
    desk.studies.tool_actions[-1].trigger()
    desk.click(folder.start_button)
    desk.until(lambda: not folder.running)
    folder.table.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    assert [(row[0], row[1], row[3]) for row in texts(folder.table)] == [
        ("b.json", "equilibrium", "106"),
        ("a.json", "equilibrium", "6"),
        ("c.json", "error", ""),
    ]
    assert (games / "zero-results" / "a.result.json").is_file()
    user.picks(tmp_path / "table.csv")
    desk.click(folder.export_button)
    assert [row["status"] for row in read_csv(tmp_path / "table.csv")] == ["equilibrium", "equilibrium", "error"]

    desk.click_row(folder.table, 2, double=True)
    assert "zero_sum_4x4_player1" in folder.notice.label.text()
    desk.click_row(folder.table, 0, double=True)
    assert desk.results.sidebar.outcome.welfare == 106

    desk.pages.setCurrentWidget(desk.studies)
    folder.keep.click()
    desk.click(folder.start_button)
    desk.click(folder.stop_button)
    desk.until(lambda: not folder.running)
    assert folder.status.text().startswith("Stopped after")

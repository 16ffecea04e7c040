import csv

import pytest
from PySide6.QtCore import Qt
from results_kit import desk, texts, titles  # noqa: F401
from what_if_games import MARKET, two_players

from zero_engine import Scenario, formulas, spreadsheets, studies

# ruff: noqa: F811


def opened(desk, game, view):
    desk.document.replace(game)
    desk.pages.setCurrentWidget(desk.studies)
    desk.studies.tabs.setCurrentWidget(view)
    return view


def run(desk, view):
    desk.click(view.start_button)
    desk.until(lambda: not view.running)
    return {row[1]: row[2:] for row in texts(view.table)}


def add(desk, name, **values):
    view = desk.studies.scenarios
    desk.document.apply(formulas.with_values(desk.document.game, values), "edit")
    desk.type(view.list.name, name)
    desk.click(view.list.save_button)


def choose(desk, picker, name, first, last, count=2):
    picker.choose(("numbers", name))
    desk.type(picker.first, first)
    desk.type(picker.last, last)
    picker.count.setValue(count)


def test_scenarios_keep_the_numbers_and_cells_that_they_were_made_with(desk, user, tmp_path):
    view = opened(desk, MARKET, desk.studies.scenarios)
    add(desk, "Base")
    add(desk, "", tax=25)
    add(desk, "Dear", **{"cost[B]": 35})
    assert run(desk, view)["emissions"] == ["56.6667", "40", "35"]
    assert titles(view.table)[2:] == ["Base", "tax = 25", "Dear"]
    assert next(iter(desk.drawn(view.charts[1]).values())).y[1] == pytest.approx(625)
    for name in ("out.csv", "out.xlsx"):
        user.picks(tmp_path / name)
        desk.click(view.export_button)
    rows = list(csv.reader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert ["Input", "cost[B]", "20", "20", "35"] in rows
    assert [sheet.name for sheet in spreadsheets.read_sheets(tmp_path / "out.xlsx")] == ["Scenarios"]

    record = view.record()
    view.forget()
    view.restore(record)
    assert ["Definition", "emissions", "56.6667", "40", "35"] in texts(view.table)


def test_scenarios_are_edited_renamed_and_deleted_in_undoable_steps(desk):
    game = MARKET.replace(scenarios=[Scenario(name="One"), Scenario(name="Two", set={"gone": 1})])
    view = opened(desk, game, desk.studies.scenarios)
    desk.type(view.grid.finder, "cost[A]")
    desk.qtbot.keyClick(view.grid.finder, Qt.Key.Key_Return)
    desk.enter(view.grid.view, view.grid.model.row_of("cost[A]"), 2, "4")
    view.list.list.item(0).setText("Two")
    assert "used twice" in view.list.problem.text()
    view.list.list.item(0).setText("Cheap")
    assert run(desk, view)["emissions"] == ["56.6667", "58.6667", ""]
    assert view.notice.label.text().startswith("Scenario 'Two': it sets gone, but there is no number")
    view.list.list.setCurrentRow(1)
    view.list.delete_action.trigger()
    assert desk.document.game.scenarios == (Scenario(name="Cheap", set={"cost[A]": 4}),)
    for _ in range(3):
        desk.document.undo()
    assert desk.document.game is game
    assert view.list.ticked == ["One", "Two"]


def test_earlier_scenarios_keep_their_answers_after_a_rename_and_a_new_row(desk):
    view = opened(desk, MARKET, desk.studies.scenarios)
    add(desk, "Base")
    desk.document.apply(formulas.rename(desk.document.game, ("tables", 0, "rows", 1, 0), "Beta"), "rename")
    add(desk, "Dear", **{"cost[Beta]": 35})
    assert desk.document.game.scenarios[0] == Scenario(name="Base", set={"a": 100, "tax": 0, "cost[Beta]": 20})
    desk.document.apply(formulas.insert(desk.document.game, ("tables", 0, "rows"), ("C", 15)), "insert")
    add(desk, "Entry")
    assert run(desk, view)["emissions"] == ["56.6667", "51.6667", "60"]


def test_a_plain_games_edited_cells_become_a_scenario(desk):
    view = opened(desk, desk.document.game, desk.studies.scenarios)
    desk.document.apply(studies.with_inputs(desk.document.game, {"Blue.weight.rhs": 99}), "edit")
    desk.click(view.list.save_button)
    assert desk.document.game.scenarios[0].set == {"players.Blue.constraints.weight.rhs": 99}


def test_goal_seek_finds_a_value_or_says_why_not(desk):
    view = opened(desk, MARKET, desk.studies.seek)
    desk.until(lambda: view.measure.topic == "emissions")
    choose(desk, view.picker, "tax", "0", "60")
    desk.type(view.target, "40")
    run(desk, view)
    assert view.verdict.text() == "emissions reaches 40 at tax = 25."
    desk.click(view.use_button)
    assert desk.document.game.numbers["tax"] == pytest.approx(25)
    desk.type(view.target, "400")
    desk.click(view.start_button)
    desk.click(view.stop_button)
    desk.until(lambda: not view.running)
    assert view.verdict.text().startswith("The search was stopped")
    assert not view.use_button.isVisible()


def test_two_numbers_give_a_heat_map_that_can_be_restored(desk):
    view = opened(desk, MARKET, desk.studies.sweep)
    view.two_numbers.setChecked(True)
    choose(desk, view.picker, "tax", "0", "30", 3)
    choose(desk, view.second_picker, "a", "90", "120")
    run(desk, view)
    view.restore(view.record())
    assert view.maps[0].title == "emissions"
    assert view.maps[0].heat.values == [pytest.approx([50, 40, 30]), pytest.approx([70, 60, 50])]
    view.maps[0].picked.emit(1, 0)
    assert desk.results.sidebar.outcome.definitions["emissions"] == pytest.approx(70)


def test_a_sweep_marks_jumps_and_warns_of_several_equilibria(desk):
    view = opened(desk, two_players("max (2 * OTHER - c) * x", kind="binary"), desk.studies.sweep)
    choose(desk, view.picker, "c", "-1", "3", 3)
    run(desk, view)
    assert set(desk.drawn(view.charts[0])["After a jump"].x) == {3}
    view.restore(view.record())
    assert view.warning.text().startswith("c = 1 has several equilibria")


def test_the_studies_fit_a_small_window(desk):
    assert desk.studies.minimumSizeHint().width() < 900


def test_scenarios_are_saved_and_compared_from_beside_the_sliders(window, qtbot):
    window.files.start(MARKET)
    bar = window.sliders.scenario_bar
    for name in ("Base", "Base"):
        bar.name.setText(name)
        bar.save_action.trigger()
    assert "already a scenario 'Base'" in window.banner.label.text()
    bar.compare_action.trigger()
    qtbot.waitUntil(lambda: not window.studies.running, timeout=30_000)
    assert [each.name for each in window.studies.scenarios.items] == ["Base"]

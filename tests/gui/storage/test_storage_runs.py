"""Runs have telling names, and come back with their game."""

import json
import shutil
from pathlib import Path

import pytest
from hands import click, example, press, solve, type_text

import zero_engine
from zero_engine import FormulaGame, FormulaPlayer, FormulaVariable, Scenario, formulas
from zero_gui.results import RunKeeper
from zero_gui.settings import state_folder
from zero_gui.storage import records
from zero_gui.storage.records import Answer, Record, Shelf
from zero_gui.studies import StudyKeeper

FIXTURE = Path(__file__).parent / "fixtures" / "runs-1"


def duopoly():
    players = [
        FormulaPlayer(
            name=name,
            variables=[FormulaVariable(name="q", upper="100")],
            objective=f"max q * (100 - q - {other}.q - tax)",
        )
        for name, other in ("AB", "BA")
    ]
    return FormulaGame(numbers={"tax": 10}, players=players)


@pytest.fixture
def file(user, tmp_path):
    user.minds_results = True
    zero_engine.save(duopoly(), tmp_path / "game.json")
    return tmp_path / "game.json"


def solve_at(window, qtbot, tax):
    window.document.apply(formulas.with_numbers(window.document.game, {"tax": tax}), "tax")
    return solve(window, qtbot)


def titles(window):
    history = window.results.history
    return [history.title(run) for run in history.runs]


def opened(launch, qtbot, file):
    window = launch()
    window.files.open(file)
    qtbot.waitUntil(lambda: not window.findChild(RunKeeper).fetcher.busy, timeout=30_000)
    return window


def shelf_of(file):
    return Shelf(state_folder() / "runs", file)


def test_runs_are_named_and_come_back_certified(launch, qtbot, file):
    window = opened(launch, qtbot, file)
    for tax in (10, 13, 16):
        solve_at(window, qtbot, tax)
    assert titles(window) == ["3. tax = 16", "2. tax = 13", "1. tax = 10"]
    click(window.results, "Name this run")
    type_text("<b>High</b>\n")
    press("F2")
    type_text("a slip")
    press("Esc")
    window.results.history.remove(window.results.history.runs[1])
    assert window.files.save()
    size = file.stat().st_size
    assert window.close()
    assert file.stat().st_size == size

    window = opened(launch, qtbot, file)
    assert titles(window) == ["3. <b>High</b>", "1. tax = 10"]
    assert "earlier runs" in window.banner.label.text()
    history = window.results.history
    assert [history.is_current(run) for run in history.runs] == [True, False]
    assert [run.equilibria[0].players[0].expected[0] for run in history.runs] == pytest.approx([28, 30])
    assert all("certified again" in run.result.message for run in history.runs)
    solve_at(window, qtbot, 19)
    assert titles(window)[0] == "4. tax = 19"


def test_runs_follow_the_first_save_and_save_as(launch, qtbot, user, file):
    window = launch()
    window.files.start(duopoly())
    solve(window, qtbot)
    user.clicks("Save game…")
    user.picks(file.with_name("first.json"))
    assert window.close()
    window = opened(launch, qtbot, file.with_name("first.json"))
    user.does(lambda dialog: (dialog.selectFile(str(file.with_name("second.json"))), dialog.accept()))
    assert window.files.save_as()
    assert window.document.title == "second"
    solve(window, qtbot)
    assert window.close()
    assert len(titles(opened(launch, qtbot, file.with_name("first.json")))) == 1
    assert len(titles(opened(launch, qtbot, file.with_name("second.json")))) == 2


def test_the_last_sweep_and_comparison_come_back(launch, qtbot, file):
    zero_engine.save(duopoly().replace(scenarios=[Scenario(name="High", set={"tax": 16})]), file)
    window = opened(launch, qtbot, file)
    window.studies.sweep_cell(("numbers", "tax"))
    window.studies.sweep.picker.count.setValue(3)
    for study in window.studies.kept.values():
        with qtbot.waitSignal(study.settled, timeout=30_000):
            study.start()

    def welfares(window):
        return [[each.result.equilibria[0].welfare for each in study.items] for study in window.studies.kept.values()]

    before = welfares(window)
    assert before[1] == pytest.approx([2 * 30**2, 2 * 28**2])
    assert window.close()
    window = opened(launch, qtbot, file)
    press("Ctrl+3")
    qtbot.waitUntil(lambda: bool(window.studies.scenarios.items), timeout=30_000)
    assert welfares(window) == [pytest.approx(each) for each in before]
    assert all("certified again" in point.result.message for point in window.studies.sweep.items)
    assert window.close()


def test_the_records_of_version_1_come_back(launch, qtbot, file):
    shutil.copytree(FIXTURE, shelf_of(file).folder)
    window = opened(launch, qtbot, file)
    assert titles(window) == ["2. High tax", "1. tax = 10"]
    press("Ctrl+3")
    qtbot.waitUntil(lambda: not window.findChild(StudyKeeper).fetcher.busy, timeout=30_000)
    assert [point.value for point in window.studies.sweep.items] == [0, 20]
    assert window.studies.scenarios.items[-1].name == "High"


DAMAGE = {
    "cut short": ("record.json", lambda text: text[:30]),
    "wrong facts": ("record.json", lambda text: text.replace('"High tax"', "7")),
    "no equilibrium": ("0.result.json", lambda text: text.replace("- tax", "- 2 * tax")),
    "newer": ("record.json", lambda text: json.dumps(json.loads(text) | {"version": 2})),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_record_costs_only_its_run(launch, qtbot, file, damage):
    shelf = shelf_of(file)
    shutil.copytree(FIXTURE, shelf.folder)
    name, spoil = DAMAGE[damage]
    path = shelf.folder / "run-b" / name
    path.write_text(spoil(path.read_text()))
    window = opened(launch, qtbot, file)
    assert titles(window) == ["1. tax = 10"]
    assert "could not be brought back" in window.banner.label.text()
    assert window.document.game == duopoly()
    assert shelf.holds("run-b") == (damage == "newer")


def test_a_run_that_cannot_be_kept_is_asked_about(launch, qtbot, user, file):
    (state_folder() / "runs").write_text("in the way")
    window = opened(launch, qtbot, file)
    solve(window, qtbot)
    user.clicks("Cancel")
    assert not window.close()
    assert "1. One equilibrium" in user.questions.pop()
    assert "could not be kept" in window.banner.label.text()


def test_the_oldest_records_without_a_name_make_room(file, monkeypatch):
    game = example("knapsack_two_items")
    answers = [Answer(game, zero_engine.Options(), zero_engine.solve(game))]
    shelf = shelf_of(file)
    for key, name in (("a", "Base"), ("b", ""), ("c", "")):
        shelf.write(key, Record({"name": name}, answers))
    monkeypatch.setattr(records, "MOST_RECORDS", 2)
    shelf.make_room()
    assert sorted(shelf.keys()) == ["a", "c"]
    size = (shelf.folder / "a" / "0.result.json").stat().st_size
    monkeypatch.setattr(records, "MOST_SHELF_BYTES", 1.5 * size)
    shelf.make_room()
    with pytest.raises(zero_engine.FileError, match="at most"):
        shelf.write("d", Record({}, 2 * answers))
    assert [each.name for each in shelf.folder.iterdir()] == ["a"]
    other = shelf_of(file.with_name("other.json"))
    other.write("a", Record({}, answers))
    monkeypatch.setattr(records, "MOST_BYTES", 1.5 * size)
    other.make_room()
    assert (shelf.keys(), other.keys()) == ([], ["a"])


def test_failed_runs_do_not_pile_up(window, qtbot):
    window.files.start(FormulaGame(players=[FormulaPlayer(name="A", objective="max oops")]))
    for _ in range(2):
        with qtbot.waitSignal(window.controller.finished, timeout=30_000):
            window.controller.solve()
    assert [run.error is not None for run in window.results.history.runs] == [True]

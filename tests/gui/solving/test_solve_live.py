"""Results that follow a slider, and what closing would lose."""

from results_kit import desk, patient, plug_in, texts, two_items  # noqa: F401

import zero_engine
from zero_engine import edits

# ruff: noqa: F811

CONSTANT = ("players", 0, "objective", "constant")


def drag(desk, values):
    for value in values:
        desk.document.apply(edits.set_at(desk.document.game, CONSTANT, value), "Slide")
        desk.controller.solve_live()


def test_a_drag_ends_on_its_last_value_in_one_run_and_the_same_tab(desk):
    desk.solve("The best pure one")
    desk.tab("Strategies")
    answers = []
    desk.controller.live.answered.connect(answers.append)
    for values in (range(1, 30), [100]):
        drag(desk, values)
        assert not desk.results.notice.isVisible()
        desk.until(lambda: not desk.controller.live.busy)
    assert len(answers) <= 3
    assert [(run.number, run.live) for run in desk.results.history.runs] == [(2, True), (1, False)]
    assert desk.results.sidebar.outcome.welfare == 106
    assert desk.results.tabs.current == "Strategies"
    assert not desk.results.notice.isVisible()
    desk.document.undo()
    assert desk.results.notice.label.text().startswith("Out of date")


def test_a_slow_live_solve_is_dropped_for_the_next_and_can_be_stopped(patient, desk):
    desk.pick(desk.bar.algorithm, "Patient")
    drag(desk, [1])
    desk.until(desk.controller.stop_action.isEnabled)
    drag(desk, [10])
    desk.until(desk.controller.stop_action.isEnabled)
    desk.click(desk.bar.stop_button)
    desk.until(lambda: not desk.controller.live.busy)
    (run,) = desk.results.history.runs
    assert (run.result.status, run.game.players[0].objective.constant) == ("cancelled", 10)


def test_results_are_unsaved_until_a_file_holds_them(desk, user, tmp_path):
    assert desk.results.unsaved_runs() == []
    run = desk.solve()
    assert desk.results.unsaved_runs() == [run]
    user.cancels()
    assert not desk.results.save_run(run)
    user.picks(tmp_path / "kept.result.json")
    assert desk.results.save_run(run)
    assert zero_engine.load_result(tmp_path / "kept.result.json").game == run.game
    assert desk.results.unsaved_runs() == []


def test_a_sweep_is_at_stake_until_it_is_exported(desk, user, tmp_path):
    sweep = desk.studies.sweep
    desk.studies.sweep_cell(CONSTANT)
    sweep.picker.count.setValue(2)
    desk.click(sweep.start_button)
    assert desk.studies.at_stake(closing=False) == ["A sweep is still being solved."]
    desk.until(lambda: not sweep.running)
    assert desk.studies.at_stake(closing=True) == ["The results of a sweep are not exported."]
    user.picks(tmp_path / "sweep.csv")
    desk.click(sweep.export_button)
    assert desk.studies.at_stake(closing=True) == []

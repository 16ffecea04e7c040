"""The window leaves a long expansion to its worker."""

from results_kit import case, desk, patient, texts  # noqa: F401

import zero_engine
from zero_engine import Options
from zero_engine.formulas.expansion import kept_expansion
from zero_gui.solving import Run
from zero_gui.studies import sweep as sweep_view

# ruff: noqa: F811


def test_a_run_that_ended_during_the_expansion_does_not_take_it_up():
    game, options = case("formulas/pipeline"), Options(time_limit=1e-9)
    run = Run(game, options, zero_engine.solve(game, options))
    assert run.result.status == "time_limit"
    assert not run.expanded.players and kept_expansion(game) is None


def test_a_sweep_of_a_slow_game_finds_its_topics_at_the_first_point(desk, monkeypatch):
    monkeypatch.setattr(sweep_view, "_LONGEST_WAIT", 0.0)
    monkeypatch.setattr("zero_engine.formulas.expansion._REMEMBERED", 0)
    desk.document.replace(case("formulas/pipeline"))
    desk.studies.sweep_cell(("numbers", next(iter(desk.document.game.numbers))))
    sweep = desk.studies.sweep
    desk.type(sweep.picker.first, "10")
    desk.type(sweep.picker.last, "20")
    sweep.picker.count.setValue(2)
    desk.click(sweep.start_button)
    desk.until(lambda: not sweep.running)
    assert [row[1] for row in texts(sweep.table)] == ["pure", "pure"]
    assert desk.drawn(sweep.charts[0])

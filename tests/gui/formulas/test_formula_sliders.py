"""Sliders on named numbers."""

import pytest
from formula_kit import go_to, retype, start
from hands import example

from zero_engine import formulas
from zero_gui.formulas.scale import Scale


def shown_payoff(window, qtbot):
    def answered():
        run = window.results.sidebar.run
        return run is not None and run.game is window.document.game and not run.running

    qtbot.waitUntil(answered, timeout=30_000)
    return window.results.sidebar.outcome.players[0].payoff


def test_a_drag_solves_in_place_and_is_one_undo_step(window, qtbot):
    start(window, "pipeline")
    game = window.document.game
    assert window.sliders.isHidden()
    go_to(window, "Numbers")
    slider = window.sliders.sliders["capacity"].slider
    slider.setSliderDown(True)
    for position in (50, 55, 60):
        slider.setValue(position)
    assert window.page is window.results
    assert window.sliders.isVisible()
    assert shown_payoff(window, qtbot) == pytest.approx(20 * 30)
    slider.setValue(90)
    slider.setSliderDown(False)
    assert shown_payoff(window, qtbot) == pytest.approx(22.5**2)
    assert len(window.results.history.runs) == 1
    window.undo()
    assert (window.document.game, slider.value(), window.document.undo_label) == (game, 45, None)
    assert shown_payoff(window, qtbot) == pytest.approx(15 * 45)
    window.files.start(example("knapsack_two_items"))
    window.show_tab(1)
    assert window.sliders.isHidden()


def test_the_answer_follows_undo_and_redo_in_the_same_range(window, qtbot):
    start(window, "pipeline")
    go_to(window, "Numbers")
    number = window.sliders.sliders["capacity"]
    retype(number.value, "30\n")
    assert shown_payoff(window, qtbot) == pytest.approx(10 * 60)
    number.slider.setValue(3)
    assert shown_payoff(window, qtbot) == pytest.approx(1 * 87)
    for step, payoff in ((window.undo, 10 * 60), (window.redo, 1 * 87)):
        step()
        assert shown_payoff(window, qtbot) == pytest.approx(payoff)
        assert window.page is window.results
        assert not window.results.notice.isVisible()
        assert number.high.text() == "100"


@pytest.mark.parametrize(("value", "ends"), [(0.05, ["0", "0.1"]), (2, ["0", "5"]), (-300, ["-1000", "0"])])
def test_the_range_follows_a_new_number(window, value, ends):
    start(window, "pipeline")
    document = window.document
    document.apply(formulas.insert(document.game, ("numbers",)), "add")
    name = list(document.game.numbers)[-1]
    document.apply(formulas.with_numbers(document.game, {name: value}), "type")
    number = window.sliders.sliders[name]
    assert [number.low.text(), number.high.text()] == ends


def test_values_and_ends_are_typed(window):
    start(window, "pipeline")
    go_to(window, "Numbers")
    number = window.sliders.sliders["capacity"]
    retype(number.value, "250\n")
    assert (window.document.game.numbers["capacity"], number.high.text()) == (250, "500")
    retype(number.high, "30\n")
    assert window.document.game.numbers["capacity"] == 30
    retype(number.low, "40\n")
    assert "left one below the right one" in window.banner.label.text()


@pytest.mark.parametrize("value", [0.0, 0.3, 0.8, 1.0, 45.0, -7.0, 2.5e-7, 3e15])
def test_a_scale_holds_its_value_and_has_round_steps(value):
    scale = Scale.around(value)
    first, last = scale.positions
    assert 10 <= last - first <= 200
    assert scale.value_at(scale.position_of(value)) == value
    assert (scale.value_at(first), scale.value_at(last)) == (float(scale.low), float(scale.high))
    assert all(float(f"{scale.value_at(each):.4g}") == scale.value_at(each) for each in range(first, last))

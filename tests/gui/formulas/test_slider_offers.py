"""Unknown names become sliders."""

from formula_kit import go_to, retype
from hands import click

import zero_engine as zero
from zero_engine import formulas
from zero_gui.results.charts import chart_library


def monopoly(objective):
    firm = zero.FormulaPlayer(name="Firm", variables=(zero.FormulaVariable(name="q"),), objective=objective)
    return zero.FormulaGame(players=(firm,), numbers={f"n{index}": 1 for index in range(6)})


def test_only_names_that_could_be_numbers_are_offered():
    game = monopoly("max a * q - cost[f] + sum(j in item: w * j) + Rival.x + log(z) + n0 + a + Firm")
    assert formulas.unknown_numbers(game) == {("players", 0, "objective"): ["a", "w", "z"]}
    assert formulas.unknown_numbers(monopoly("max (a")) == {}


def test_all_unknown_names_become_sliders_in_one_step(window, qtbot):
    window.files.start(monopoly("max -q"))
    go_to(window, "Firm")
    form = window.formulas.player
    retype(form.objective.fields["objective"], "max (aa - bb * q - cc) * q\n")
    qtbot.waitUntil(form.offer.isVisible)
    assert form.offer.names == ["aa", "bb", "cc"]
    typed = window.document.game
    click(form, "All 3")
    assert window.document.game.numbers == {**typed.numbers, "aa": 1, "bb": 1, "cc": 1}
    assert window.sliders.isVisible()
    slider = window.sliders.sliders["cc"].slider
    qtbot.waitUntil(form.offer.isHidden)
    slider.setSliderDown(True)
    assert chart_library().holds_axes
    slider.setSliderDown(False)
    assert not chart_library().holds_axes
    window.undo()
    assert window.document.game == typed

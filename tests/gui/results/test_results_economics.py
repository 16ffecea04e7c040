"""The results of nonlinear games."""

import threading

import numpy as np
import pytest
from economics_games import contest, economy
from results_kit import desk, plug_in, texts  # noqa: F401

from zero_engine import formulas

# ruff: noqa: F811


def figures(card):
    return {name.text(): value.text() for name, value in card.labels if value.isVisible()}


def test_definitions_lead_the_summary_follow_a_live_solve_and_are_compared(desk):
    desk.document.replace(contest())
    desk.solve()
    card = desk.tab("Summary").quantities.figures
    assert figures(card) == {"effort": "50"}
    assert not desk.results.files.gambit_action.isEnabled()
    desk.document.apply(formulas.set_at(desk.document.game, ("numbers", "prize"), 60), "edit")
    desk.controller.solve_live()
    desk.until(lambda: figures(card) == {"effort": "30"})
    assert texts(desk.tab("Compare").table)[0] == ["", "effort", "50", "30", "−20"]
    assert "best response of A" in desk.drawn(desk.tab("Best responses").chart)


@pytest.mark.parametrize("name", ["wardrop", "exchange_economy", "isoelastic_capacity"])
def test_every_tab_and_grid_can_be_shown(desk, name):
    desk.document.replace(economy(name))
    desk.solve()
    view = desk.tab("Variables")
    for title in desk.results.tabs.offered:
        desk.tab(title)
    view.variable.setCurrentIndex(view.variable.count() - 1)
    first_rows = {"wardrop": ["s", "a", "40"], "exchange_economy": ["p[corn]", "1"], "isoelastic_capacity": ["Q", "75"]}
    assert texts(view.table)[0] == first_rows[name]


def test_a_profile_is_tried_with_prices_and_an_undefined_formula_is_named(desk):
    desk.document.replace(economy("exchange_economy"))
    desk.solve()
    view = desk.tab("Try a profile")
    desk.until(lambda: view.status.text().startswith("This profile is an equilibrium"))
    desk.enter(view.table, 1, 1, "0")
    desk.until(lambda: "cannot be checked" in view.status.text())
    assert "log" in view.status.text()
    assert "corn" in view.status.text()


def test_a_candidate_is_shown_while_its_proof_runs_and_stays_after_stop(desk, plug_in):
    def run(game, search):
        search.screen(game.pure_belief(np.array([25.0, 25.0])).profile)
        while True:
            search.clock.check()
            threading.Event().wait(0.005)

    plug_in("slow", run, title="Slow", features=["nonlinear"])
    desk.document.replace(contest())
    desk.pick(desk.bar.algorithm, "Slow")
    desk.click(desk.bar.solve_button)
    desk.until(lambda: desk.results.tabs.current == "Summary")
    summary = desk.results.tabs.built["Summary"]
    assert desk.results.verdict.headline.text() == "A candidate, not proved yet"
    assert figures(summary.quantities.figures) == {"effort": "50"}
    assert desk.results.sidebar.count.text() == "No equilibrium proved"
    desk.click(desk.bar.stop_button)
    assert desk.settle().nearest.is_unproved
    assert desk.results.verdict.headline.text() == "Stopped, with a candidate that is not proved"


def test_a_sweep_plots_the_definitions_first(desk):
    desk.document.replace(contest())
    desk.pages.setCurrentWidget(desk.studies)
    view = desk.studies.sweep
    view.picker.choose(("numbers", "prize"))
    desk.type(view.picker.first, "100")
    view.picker.count.setValue(2)
    view.start()
    desk.until(lambda: not view.running)
    assert [box.topic for box in view.choices] == ["effort", "Payoffs", "Welfare (sum of payoffs)"]
    assert list(view.charts[0].plot.series[0].y) == pytest.approx([50, 100])

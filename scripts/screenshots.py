"""Make the pictures in docs/images from the real application.

    python scripts/screenshots.py [FOLDER]

It needs no display, and neither reads nor changes your settings.
"""

from __future__ import annotations

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from zero_gui.window import MainWindow

ROOT = Path(__file__).resolve().parent.parent
PATIENCE_SECONDS = 60


def wait(done: Callable[[], bool]) -> None:
    """Let the window work until something holds."""
    from PySide6.QtWidgets import QApplication

    deadline = time.monotonic() + PATIENCE_SECONDS
    while not done():
        if time.monotonic() > deadline:
            raise SystemExit("The window did not get to the state for the next picture.")
        QApplication.processEvents()
        time.sleep(0.01)


def settle(window: MainWindow) -> None:
    """Wait for the solver, the problems list and the charts."""
    from zero_gui.results.charts.chart import chart_library

    chart_library().load()
    wait(lambda: not window.controller.running and not window.editor.problems.checking and chart_library().loaded)
    drawn = time.monotonic() + 1.0
    wait(lambda: time.monotonic() > drawn)


def formula_scenes(window: MainWindow) -> Iterator[str]:
    """A template, and the game with which the tutorial begins."""
    from zero_engine import FormulaGame, FormulaPlayer, FormulaVariable, Table, load

    window.resize(1280, 470)
    window.files.start(load(ROOT / "tests" / "cases" / "formulas" / "knapsack.json").replace(name="Knapsack game"))
    yield "formulas"

    rows = (("North", 10, 40), ("South", 20, 40), ("East", 30, 25))
    firms = Table(name="Firms", keys=("firm",), columns=("firm", "cost", "capacity"), rows=rows)
    player = FormulaPlayer(
        name="Player",
        over="f in firm",
        variables=(FormulaVariable(name="q", upper="capacity[f]"),),
        objective="max q * (top_price - sum(g in firm: g.q) - cost[f])",
    )
    window.resize(1180, 420)
    window.files.start(FormulaGame(numbers={"top_price": 100}, tables=(firms,), players=(player,)))
    yield "tutorial"

    window.resize(1180, 660)
    window.controller.solve()
    yield "sliders"


def explaining_scenes(window: MainWindow) -> Iterator[str]:
    """The end of the tutorial: a reason, two scenarios and a figure."""
    from zero_engine import Scenario, load
    from zero_gui.results.charts.saving import FigureForm
    from zero_gui.results.views.variables import VariablesView

    scenarios = [Scenario(name="Cheap storage", set={"holding": 1}), Scenario(name="Dear storage", set={"holding": 3})]
    window.resize(1280, 700)
    window.files.start(load(ROOT / "instances" / "lot_sizing.json").replace(scenarios=scenarios))
    window.controller.solve()
    settle(window)
    window.results.show_tab("Variables")
    view = window.results.tabs.open()
    assert isinstance(view, VariablesView)
    march = view.table.model().index(2, 1)
    view.table.setCurrentIndex(march)
    view.table.clicked.emit(march)
    wait(view.why_not.respond_button.isEnabled)
    yield "why"

    window.studies.scenarios.base.setChecked(False)
    window.studies.compare_scenarios()
    wait(lambda: not window.studies.running)
    yield "scenarios"

    form = FigureForm(window, window.studies.scenarios.charts[:1])
    form.title.setText("Payoffs by the cost of storage")
    form.setModal(True)
    form.show()
    yield "figure"
    form.close()


def scenes(window: MainWindow) -> Iterator[str]:
    """Follow the tutorial, and pause with the name of each picture."""
    from zero_engine import load
    from zero_gui import theme

    yield "welcome"

    yield from formula_scenes(window)

    window.resize(1180, 500)
    window.files.start(load(ROOT / "instances" / "knapsack_two_items.json"))
    window.reveal(("players", 0, "constraints", 0, "rhs"))
    yield "model"

    window.model.pane.view.select(1, 0)
    window.model.pane.formula.text.setText("both: x1 + x2 >= 2")
    window.model.finish_editing()
    yield "conflict"

    window.undo()
    theme.apply("dark")
    window.controller.change_options(all=True)
    window.controller.solve()
    settle(window)
    equilibria = window.results.sidebar.equilibria
    equilibria.setCurrentIndex(equilibria.model().index(2, 0))
    window.results.show_tab("Matrix")
    yield "matrix"

    theme.apply("light")
    window.resize(1180, 660)
    window.files.start(load(ROOT / "instances" / "energy_three_taxes.json"))
    window.controller.solve()
    settle(window)
    window.results.show_tab("Energy")
    yield "main"

    yield from explaining_scenes(window)


def main() -> None:
    """Write the pictures."""
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "docs" / "images"
    folder.mkdir(parents=True, exist_ok=True)
    sys.path.insert(0, str(ROOT))
    with tempfile.TemporaryDirectory() as state:
        os.environ["ZERO_STATE_DIR"] = state
        if sys.platform == "linux":
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from PySide6.QtWidgets import QApplication

        from zero_gui import theme
        from zero_gui.launch import start
        from zero_gui.settings import set_asks_about_results

        set_asks_about_results(False)
        window = start()
        theme.apply("light")
        window.resize(1180, 660)
        for name in scenes(window):
            settle(window)
            shown = QApplication.activeModalWidget() or window
            if not shown.grab().save(str(folder / f"{name}.png"), quality=0):
                raise SystemExit(f"Could not write {name}.png in {folder}.")
        window.close()


if __name__ == "__main__":
    main()

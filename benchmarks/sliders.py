"""How quickly the result follows a slider, on Cournot's game with five firms.

    python benchmarks/sliders.py [--moves 40]

A move is timed from the slider's change until the result for that very value is painted. The first solve, which loads
the solvers, is made before and reported apart. The target is 50 ms at the median and 100 ms for every move, and the
exit status is 1 if it is missed. It runs on the display if there is one and off screen otherwise, with empty settings.
"""

from __future__ import annotations

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from zero_engine import FormulaGame
    from zero_gui.window import MainWindow

ROOT = Path(__file__).resolve().parent.parent
MEDIAN_MS = 50.0
LONGEST_MS = 100.0
COSTS = {"A": 10, "B": 12, "C": 14, "D": 16, "E": 18}
PATIENCE_SECONDS = 60
PAUSE_SECONDS = 0.05
DRAG_SECONDS = 1 / 60


def cournot() -> FormulaGame:
    """Five firms with unequal costs, and the price a - b × total output."""
    from zero_engine import FormulaGame, FormulaPlayer, FormulaVariable, Table

    firm = FormulaPlayer(
        name="Firm",
        over="f in firm",
        variables=(FormulaVariable(name="q", upper="a / b"),),
        objective="max q * (a - b * sum(g in firm: g.q) - cost[f])",
    )
    firms = Table(name="Firms", keys=("firm",), columns=("firm", "cost"), rows=tuple(COSTS.items()))
    return FormulaGame(name="Cournot", numbers={"a": 100, "b": 1}, tables=(firms,), players=(firm,))


def spin(until: Callable[[], bool]) -> None:
    """Run the event loop until something holds."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer, deadline = QEventLoop(), QTimer(interval=1), time.perf_counter() + PATIENCE_SECONDS

    def look() -> None:
        if until() or time.perf_counter() > deadline:
            loop.quit()

    timer.timeout.connect(look)
    timer.start()
    loop.exec()
    if not until():
        raise SystemExit("The result never came.")


def pause(seconds: float) -> None:
    """Let the window work for a while."""
    end = time.perf_counter() + seconds
    spin(lambda: time.perf_counter() > end)


def wait_for_picture(window: MainWindow) -> None:
    """Return once the result for the game as it stands is painted, and check it against the textbook's formula."""
    from PySide6.QtWidgets import QApplication

    game = window.document.game

    def answered() -> bool:
        run = window.results.sidebar.run
        return run is not None and run.game is game and not run.running

    spin(answered)
    QApplication.processEvents()
    QApplication.processEvents()
    run = window.results.sidebar.run
    if run is None or not run.equilibria or window.page is not window.results:
        raise SystemExit("No equilibrium is on show.")
    price = (getattr(game, "numbers", {})["a"] + sum(COSTS.values())) / (len(COSTS) + 1)
    if abs(run.equilibria[0].players[0].payoff - (price - COSTS["A"]) ** 2) > 0.01:
        raise SystemExit("The equilibrium on show is not Cournot's.")


def measure(window: MainWindow, moves: int) -> bool:
    """Print the figures, and say whether the target is met."""
    window.files.start(cournot())
    began = time.perf_counter()
    window.controller.solve()
    wait_for_picture(window)
    print(f"The first solve, with loading the solvers: {time.perf_counter() - began:.2f} s")
    pause(3)  # the charts load
    slider = window.sliders.sliders["a"].slider
    start = slider.value()
    positions = [start + 1 + move % 40 for move in range(moves)]
    slider.setSliderDown(True)
    times = []
    for position in positions:
        began = time.perf_counter()
        slider.setValue(position)
        wait_for_picture(window)
        times.append(1000 * (time.perf_counter() - began))
        pause(PAUSE_SECONDS)
    answers: list[object] = []
    window.controller.live.answered.connect(answers.append)
    for position in reversed(range(start, start + 40)):
        pause(DRAG_SECONDS)
        began = time.perf_counter()
        slider.setValue(position)
    wait_for_picture(window)
    lag = 1000 * (time.perf_counter() - began)
    slider.setSliderDown(False)
    print(f"From a move to its painted result: median {statistics.median(times):.0f} ms, longest {max(times):.0f} ms")
    print(f"A steady drag of 40 moves shows {len(answers)} results, the last one {lag:.0f} ms after the last move")
    return statistics.median(times) <= MEDIAN_MS and max(times) <= LONGEST_MS


def main() -> None:
    """Measure in this process."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--moves", type=int, default=40, help="the number of timed moves")
    moves = parser.parse_args().moves
    sys.path.insert(0, str(ROOT))
    with tempfile.TemporaryDirectory() as state:
        os.environ["ZERO_STATE_DIR"] = state
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from zero_gui.launch import start
        from zero_gui.settings import set_asks_about_results

        window = start()
        met = measure(window, moves)
        set_asks_about_results(False)
        window.document.replace(window.document.game)
        window.close()
    print(f"Target, median {MEDIAN_MS:.0f} ms and longest {LONGEST_MS:.0f} ms: {'met' if met else 'MISSED'}")
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()

"""How long explanations take in the real main window, and stall it: ``python benchmarks/explanations.py [CASE...]``.

Each case solves a game, and then waits for the search for another equilibrium, opens Why, clicks a value and lets the
others respond. The stall is the longest gap in the event loop. Without a display, Qt's offscreen platform is used.
"""

from __future__ import annotations

import itertools
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

STALL_LIMIT = 0.1
PATIENCE = 60.0

# name: template, its parameters
CASES: dict[str, tuple[str, dict[str, Any]]] = {
    "facilities-4x30": ("facility-location", {"firms": 4, "sites": 30, "zones": 20}),
    "knapsack-5x100": ("knapsack", {"players": 5, "items": 100}),
    "cournot": ("cournot", {}),
    "tolls": ("toll-setting", {}),
    "exchange": ("exchange-economy", {}),
}


def watch(act: Callable[[], object], done: Callable[[], object]) -> tuple[float, float]:
    """The seconds until `done`, and the longest gap in the event loop until the answer has been painted."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop = QEventLoop()
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    beats = [time.monotonic()]
    ends: list[float] = []

    def beat() -> None:
        beats.append(time.monotonic())
        if not ends and (done() or beats[-1] - beats[0] > PATIENCE):
            ends.append(beats[-1])
        if ends and beats[-1] > ends[0] + STALL_LIMIT:
            loop.quit()

    timer.timeout.connect(beat)
    timer.start()
    act()
    loop.exec()
    return ends[0] - beats[0], max(later - earlier for earlier, later in itertools.pairwise(beats))


def measure(window: Any, name: str) -> Iterator[tuple[str, float, float]]:
    """Each step of one case, with its seconds and its stall."""
    from zero_engine.templates import TEMPLATES

    template, parameters = CASES[name]
    window.document.replace((TEMPLATES[template].formulas or TEMPLATES[template].build)(**parameters))
    controller = window.controller
    watch(controller.solve_action.trigger, lambda: not controller.running)
    page = window.results
    views = page.tabs.built
    note = views["Summary"].uniqueness
    yield "Uniqueness", *watch(lambda: None, lambda: not note.text().startswith("Looking"))
    yield "Why", *watch(lambda: page.show_tab("Why"), lambda: not views["Why"].note.text().startswith("Working"))
    watch(lambda: page.show_tab("Strategies"), lambda: True)
    table, card = views["Strategies"].table, views["Strategies"].why_not
    cell = table.model().index(0, table.model().columnCount() - 1)
    yield "Why not", *watch(lambda: table.clicked.emit(cell), lambda: not card.sentence.text().startswith("Finding"))
    if card.respond_button.isEnabled():
        label = card.response_sentence
        yield "The others respond", *watch(card.respond_button.click, lambda: not label.text().startswith("The others"))
    card.dismiss()
    watch(lambda: page.show_tab("Summary"), lambda: True)


def main() -> int:
    names = sys.argv[1:] or list(CASES)
    if unknown := set(names) - set(CASES):
        raise SystemExit(f"there is no case {min(unknown)}. The cases are: {', '.join(CASES)}")
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    missed = 0
    with tempfile.TemporaryDirectory() as state:
        os.environ["ZERO_STATE_DIR"] = state
        from zero_gui import launch

        window = launch.start()
        window.resize(1280, 720)
        print("| Case | Step | Took (s) | Longest stall (ms) | Target |\n" + "|---" * 5 + "|")
        for name in names:
            for step, seconds, stall in measure(window, name):
                met = stall < STALL_LIMIT and seconds < PATIENCE
                missed += not met
                verdict = "met" if met else "MISSED"
                print(f"| {name} | {step} | {seconds:.2f} | {1000 * stall:.0f} | {verdict} |", flush=True)
        window.files.may_close = lambda closing=False: True  # type: ignore[method-assign]
        window.close()
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())

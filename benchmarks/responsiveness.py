"""How the real main window behaves during long solves: ``python benchmarks/responsiveness.py [CASE...]``.

Each case launches the window in a fresh process and presses Solve at once, while the charts and the solvers are still
to be loaded. It measures the longest gap in the event loop, presses Stop, solves again and closes the window.
Without a display, Qt's offscreen platform is used, which paints everything but shows nothing.
"""

from __future__ import annotations

import argparse
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

STALL_LIMIT = 0.1
END_LIMIT = 1.0

# name: template, its parameters, options
CASES: dict[str, tuple[str, dict[str, Any], dict[str, Any]]] = {
    "sampled-10x50": ("knapsack", {"players": 10, "items": 50}, {"algorithm": "sampled-generation"}),
    "sampled-2x2000": ("knapsack", {"players": 2, "items": 2000}, {"algorithm": "sampled-generation"}),
    "cut-lemke-4x100": ("knapsack", {"players": 4, "items": 100}, {"algorithm": "cut-and-play"}),
    "cut-mip-3x100": ("knapsack", {"players": 3, "items": 100}, {"algorithm": "cut-and-play", "lcp": "mip"}),
    "pure-best-3x100": ("knapsack", {"players": 3, "items": 100}, {"pure": True, "best": True}),
    "pure-best-20x50": ("knapsack", {"players": 20, "items": 50}, {"pure": True, "best": True}),
    "pure-all-4x40": (
        "knapsack",
        {"players": 4, "items": 40, "interactions": "symmetric"},
        {"pure": True, "all": True},
    ),
    "all-16x16": ("payoff-matrix", {"rows": 16, "columns": 16}, {"all": True}),
    "energy-cut-20x6": ("energy-trade", {"countries": 20, "producers": 6}, {"algorithm": "cut-and-play"}),
    "energy-inner-20x6": ("energy-trade", {"countries": 20, "producers": 6}, {"algorithm": "inner-approximation"}),
    "energy-full-8x7": ("energy-trade", {"countries": 8, "producers": 7}, {"algorithm": "full-enumeration"}),
    "closest-300": ("critical-node", {"nodes": 300}, {"pure": True, "closest": True}),
    "tolls-20x20": ("toll-setting", {"towns": 20, "groups": 20}, {}),
}


def measure(name: str, seconds: float) -> dict[str, Any]:
    """Run one case in this process."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from zero_engine.templates import TEMPLATES
    from zero_gui import launch

    template, parameters, options = CASES[name]
    game = TEMPLATES[template].build(**parameters)
    window = launch.start()
    window.resize(1280, 720)
    window.document.replace(game)
    controller = window.controller
    controller.change_options(**options)
    beats: list[float] = []

    def spin(limit: float, done: Callable[[], bool] = lambda: False) -> None:
        loop, timer, end = (
            QEventLoop(),
            QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer),
            time.monotonic() + limit,
        )

        def beat() -> None:
            beats.append(time.monotonic())
            if done() or beats[-1] > end:
                loop.quit()

        timer.timeout.connect(beat)
        timer.start()
        loop.exec()

    def idle() -> bool:
        return not controller.running

    spin(0.2)
    beats[:] = [time.monotonic()]
    controller.solve_action.trigger()
    spin(seconds, idle)
    pressed, was_running = time.monotonic(), controller.running
    controller.stop_action.trigger()
    spin(30, idle)
    stop = time.monotonic() - pressed
    spin(0.3)
    stall, at = max((later - earlier, earlier - beats[0]) for earlier, later in itertools.pairwise(beats))
    run = controller.run
    if run is None:
        raise SystemExit("the solve never started")

    controller.solve_action.trigger()
    spin(min(1.0, (pressed - beats[0]) / 2), idle)
    closing = time.time()
    window.files.may_close = lambda closing=False: True  # type: ignore[method-assign]
    window.close()
    status = run.result.status if run.result else f"error: {run.error}"
    return {"status": status, "stall": stall, "at": at, "stop": stop if was_running else None, "closing": closing}


def launch_case(name: str, seconds: float) -> dict[str, Any]:
    """Run one case in a fresh process. Closing is timed until that process has ended."""
    with tempfile.TemporaryDirectory() as state:
        environment = {**os.environ, "ZERO_STATE_DIR": state}
        if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
            environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        command = [sys.executable, __file__, name, "--seconds", str(seconds), "--here"]
        child = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=seconds + 90)
        ended = time.time()
    if child.returncode:
        raise SystemExit(f"{name} ended with status {child.returncode}:\n{child.stderr}")
    figures = json.loads(child.stdout.splitlines()[-1])
    return figures | {"close": ended - figures["closing"]}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--seconds", type=float, default=4.0, help="how long to solve before Stop")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case {min(unknown)}")
    if arguments.here:
        print(json.dumps(measure(arguments.cases[0], arguments.seconds)))
        return 0
    print("| Case | Ended as | Longest stall (ms) | At (s) | Stop (ms) | Close (ms) | Targets |\n" + "|---" * 7 + "|")
    missed = 0
    for name in arguments.cases or CASES:
        row = launch_case(name, arguments.seconds)
        met = row["stall"] < STALL_LIMIT and max(row["stop"] or 0, row["close"]) < END_LIMIT
        met = met and not row["status"].startswith("error")
        missed += not met
        stop = "–" if row["stop"] is None else f"{1000 * row['stop']:.0f}"
        print(
            f"| {name} | {row['status']} | {1000 * row['stall']:.0f} | {row['at']:.1f} | {stop} "
            f"| {1000 * row['close']:.0f} | {'met' if met else 'MISSED'} |",
            flush=True,
        )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())

"""Many solves in one window, across all algorithms: it must not crash, and its threads must not multiply.

    python benchmarks/long_sitting.py [--solves 500]

Each algorithm gets each question that it offers, on the smallest example for which it takes it. Every fourth
solve is Cut-and-Play with a quadratic objective, which uses SCIP's differentiation library, and every tenth is stopped
as it starts. The exit status is 1 if a solve fails inside, or if the second half has more threads than the first by
more than one a core. It runs on the display if there is one and off screen otherwise, with empty settings.
"""

from __future__ import annotations

import argparse
import itertools
import os
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sliders import ROOT, pause, spin

if TYPE_CHECKING:
    from zero_engine import AnyGame, Options
    from zero_gui.window import MainWindow

    Solve = tuple[AnyGame, Options]

TIME_LIMIT = 3.0


def is_taken(game: AnyGame, options: Options) -> bool:
    """Whether the algorithm takes the game and the question. Some refuse only once they have looked closely."""
    import zero_engine

    try:
        zero_engine.solve(game, options)
    except zero_engine.UnsupportedError:
        return False
    return True


def solves_to_make() -> Iterator[Solve]:
    """Games with options, without end."""
    import zero_engine
    from zero_engine.examples import list_examples

    paths = sorted((example.path for example in list_examples(formulas=True)), key=lambda path: path.stat().st_size)
    offered: dict[tuple[str, str], Solve] = {}
    for game in map(zero_engine.load, paths):
        for algorithm in zero_engine.available_algorithms(game):
            for question in sorted(algorithm.questions):
                flags = {word: True for word in question.split("-") if word != "one"}
                options = zero_engine.Options(algorithm=algorithm.name, time_limit=TIME_LIMIT).replace(**flags)
                if (algorithm.name, question) not in offered and is_taken(game, options):
                    offered[algorithm.name, question] = game, options
    knapsack = zero_engine.load(ROOT / "tests" / "cases" / "knapsack_two_items.json")
    nonlinear = zero_engine.Options(algorithm="cut-and-play", lcp="mip", lcp_objective="quadratic")
    others = itertools.cycle(offered.values())
    while True:
        yield knapsack, nonlinear
        yield from itertools.islice(others, 3)


def count_threads() -> int:
    """The threads of this process. Where the system does not list them, those that Python knows."""
    listed = Path("/proc/self/task")
    return len(list(listed.iterdir())) if listed.is_dir() else threading.active_count()


def solve(window: MainWindow, game: AnyGame, options: Options, *, stopped: bool) -> str:
    """Solve as a user would, and return the status."""
    from zero_engine import ZeroError

    controller = window.controller
    if game is not window.document.game:
        window.document.replace(game)
    controller.change_options(**dict(options))
    controller.solve_action.trigger()
    if stopped:
        pause(0.01)
        controller.stop_action.trigger()
    spin(lambda: not controller.running)
    pause(0.02)
    run = controller.run
    if run is not None and run.result is not None:
        return run.result.status
    if run is not None and isinstance(run.error, ZeroError):
        return "refused"
    raise SystemExit(f"{options.algorithm} failed on {game.name}: {run and run.error!r}")


def measure(window: MainWindow, solves: int) -> bool:
    """Print the figures, and say whether the threads stayed level."""
    statuses: Counter[str] = Counter()
    algorithms = set()
    threads = []
    for number, (game, options) in enumerate(itertools.islice(solves_to_make(), solves), 1):
        status = solve(window, game, options, stopped=number % 10 == 0)
        statuses[status] += 1
        if status == "equilibrium":
            algorithms.add(options.algorithm)
        threads.append(count_threads())
    first_half = max(threads[: solves // 2])
    second_half = max(threads[solves // 2 :])
    print(f"{solves} solves: {dict(statuses.most_common())}")
    print(f"Algorithms that found an equilibrium: {len(algorithms)}")
    print(f"Most threads: {first_half} in the first half, {second_half} in the second")
    return second_half <= first_half + (os.cpu_count() or 1)


def main() -> None:
    """Measure in this process."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solves", type=int, default=500, help="the number of solves")
    solves = max(2, parser.parse_args().solves)
    sys.path.insert(0, str(ROOT))
    with tempfile.TemporaryDirectory() as state:
        os.environ["ZERO_STATE_DIR"] = state
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from zero_gui.launch import start
        from zero_gui.settings import set_asks_about_results

        window = start()
        set_asks_about_results(False)
        level = measure(window, solves)
        window.close()
    print(f"Target, no crash and no growing number of threads: {'met' if level else 'MISSED'}")
    sys.exit(0 if level else 1)


if __name__ == "__main__":
    main()

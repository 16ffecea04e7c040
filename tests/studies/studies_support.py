"""Games and processes for the tests of batches. Every batch here asks for all pure equilibria."""

import contextlib
import csv
import subprocess
import sys
import time
from pathlib import Path

import psutil

from zero_engine import Options, from_arrays, save, solve
from zero_engine.templates import knapsack

ALL_PURE = Options(pure=True, all=True)
ROOT = Path(__file__).resolve().parents[2]


def quick_game(seed):
    return knapsack(items=4, seed=seed)


def endless_game():
    """Each of its 2⁶⁰ profiles is an equilibrium."""
    return from_arrays([[0] * 30] * 2, upper=1)


def write_games(folder, games):
    folder.mkdir(exist_ok=True)
    return [save(game, folder / f"game{number}.json")[0] for number, game in enumerate(games)]


def answer(result):
    return result.status, sorted(tuple(player.expected for player in each.players) for each in result.equilibria)


def expected(game):
    return answer(solve(game, ALL_PURE))


def summary(out):
    with (out / "summary.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def solvers(pid=None):
    """The solver processes below a process, by default this one."""
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if "zero_engine.studies.workers" in " ".join(child.cmdline()):
                found.append(child)
    return found


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill_midway(files, out, scheduler, solver_parents=()):
    """Run a batch in a process of its own, kill that once it has two results, and see its solvers end."""
    script = (
        "import sys; from zero_engine import Options; from zero_engine.studies import batch; "
        f"list(batch(sys.argv[2:], sys.argv[1], Options(pure=True, all=True), workers=1, scheduler={scheduler!r}))"
    )
    process = subprocess.Popen([sys.executable, "-c", script, out, *files], cwd=ROOT)
    try:
        wait_for(lambda: len(list(out.glob("*.result.json"))) == 2)
        busy = wait_for(lambda: [each for pid in (process.pid, *solver_parents) for each in solvers(pid)])
    finally:
        process.kill()
        process.wait()
    wait_for(lambda: all(map(ended, busy)))

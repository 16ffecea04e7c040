"""Time a long batch on one worker and on two. Run: python benchmarks/batch.py"""

from __future__ import annotations

import argparse
import os
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from zero_engine import StopToken, save
from zero_engine.studies import batch
from zero_engine.templates import knapsack

SPEED_UP = 1.6
STOP_SECONDS = 1.0


def timed(files: list[Path], out: Path, workers: int) -> tuple[float, dict[str, float]]:
    """The seconds of a whole batch, start-up and writing included, and each game's welfare."""
    start = time.perf_counter()
    welfare = {}
    for row in batch(files, out, workers=workers):
        if row.result is None or row.result.status != "equilibrium":
            raise SystemExit(f"{row.name} was not solved: {row.result.message if row.result else row.error}")
        welfare[row.name] = round(row.result.equilibria[0].welfare, 6)
    return time.perf_counter() - start, welfare


def seconds_to_stop(files: list[Path]) -> float:
    """From a stop, while both workers are busy, to the end of the batch and its processes."""
    stop = StopToken()
    rows = batch(files, None, workers=2, stop=stop)
    next(rows)
    reader = threading.Thread(target=list, args=(rows,))
    reader.start()
    start = time.perf_counter()
    stop.stop()
    reader.join()
    return time.perf_counter() - start


def foreign_seconds() -> float:
    """The processor time of other programs so far. The speed-up means little unless it stands still."""
    machine = psutil.cpu_times()
    return float(machine.user + machine.system - sum(os.times()[:4]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=60, help="how many knapsack games the batch has")
    parser.add_argument("--players", type=int, default=3)
    parser.add_argument("--items", type=int, default=300)
    parser.add_argument("--rounds", type=int, default=3, help="how often the two runs alternate; times are means")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        games = (knapsack(arguments.players, arguments.items, seed) for seed in range(arguments.games))
        files = [save(game, folder / f"game{number}.json")[0] for number, game in enumerate(games)]
        ones, twos, answers, foreign = [], [], [], 0.0
        for number in range(arguments.rounds):
            one, first = timed(files, folder / f"one{number}", 1)
            before = foreign_seconds()
            two, second = timed(files, folder / f"two{number}", 2)
            foreign = max(foreign, (foreign_seconds() - before) / two)
            ones.append(one)
            twos.append(two)
            answers += [first, second]
        resumed, kept = timed(files, folder / "two0", 2)
        stopping = seconds_to_stop(files)
    rounds = ", ".join(f"{one / two:.2f}" for one, two in zip(ones, twos, strict=True))
    one, two = statistics.mean(ones), statistics.mean(twos)
    same = all(welfare == kept for welfare in answers)
    print(f"{len(files)} knapsack games of {arguments.players} players and {arguments.items} items")
    print(f"One worker     {one:7.2f} s")
    print(f"Two workers    {two:7.2f} s   {one / two:.2f} times as fast (by round: {rounds}); the target is {SPEED_UP}")
    print(f"Other programs {foreign:7.2f} cores at most, during a run on two workers")
    print(f"Resuming all   {resumed:7.2f} s")
    print(f"Stopping       {stopping:7.2f} s   the target is under {STOP_SECONDS:g} s")
    print(f"Same answers   {'yes' if same else 'NO':>7}")
    return 0 if same and one / two >= SPEED_UP and stopping < STOP_SECONDS else 1


if __name__ == "__main__":
    raise SystemExit(main())

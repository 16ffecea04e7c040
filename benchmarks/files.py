"""What saving and opening cost at a usual size and at ten times that: python benchmarks/files.py

The command fails if ten times the size costs more than about ten times the time or the memory.
"""

from __future__ import annotations

import argparse
import gc
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Literal

import zero_engine as zero
from zero_engine.templates import energy_trade, knapsack

MOST_GROWTH = 15.0
Job = tuple[str, Callable[[], object]]


def knapsack_text(game: zero.IntegerGame) -> str:
    """A two-player knapsack game in the benchmark format."""
    players = game.players
    crossed = [{row.variable: row.coefficient for row in player.objective.interactions} for player in players]
    lines: list[list[float]] = [[2, len(players[0].variables)], [player.constraints[0].rhs for player in players]]
    for index, name in enumerate(variable.name for variable in players[0].variables):
        own = [terms[name] for player in players for terms in (player.objective.linear, player.constraints[0].terms)]
        lines.append([index, *own, *(terms.get(name, 0) for terms in crossed)])
    return "".join(" ".join(f"{value:.0f}" for value in line) + "\n" for line in lines)


def jobs(scale: int, folder: Path) -> Iterator[Job]:
    """Each job with its title, a save before the read that needs it."""
    ipg = knapsack(players=2, items=200 * scale)
    energy = energy_trade(countries=10, producers=6)
    # More producers, not countries, since the transport matrix grows with the square of those.
    countries = [
        country.replace(
            producers=[each.replace(name=f"{each.name} {copy}") for copy in range(scale) for each in country.producers]
        )
        for country in energy.countries
    ]
    energy = energy.replace(countries=countries)
    leader = zero.to_stackelberg(energy_trade(countries=1, producers=6)).players[0]
    stackelberg = zero.StackelbergGame(players=tuple(leader.replace(name=f"Leader {k}") for k in range(10 * scale)))
    saves: list[tuple[str, zero.Game, Literal["zero", "standard"]]] = [
        ("single-file IPG", ipg, "zero"),
        ("standard IPG", ipg, "standard"),
        ("single-file Stackelberg", stackelberg, "zero"),
        ("standard energy", energy, "standard"),
    ]
    for title, game, form in saves:
        path = folder / title / "game.json"
        path.parent.mkdir()
        yield f"save {title}", partial(zero.save, game, path, form)
        yield f"open {title}", partial(zero.load, path)
    for title, text in (
        ("single file, upper-case keys", zero.dumps(ipg).replace('"rhs"', '"RHS"').replace('"kind"', '"KIND"')),
        ("knapsack text", knapsack_text(ipg)),
    ):
        path = folder / title / "game"
        path.parent.mkdir()
        path.write_text(text, encoding="utf-8")
        yield f"open {title}", partial(zero.load, path)


def seconds(job: Callable[[], object], repeats: int) -> float:
    """The best of several runs."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(job: Callable[[], object]) -> float:
    """The most memory that Python holds for the job."""
    gc.collect()  # empties the free lists, whose reuse would hide part of a small job
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    figures: dict[str, list[tuple[float, float]]] = {}
    for scale in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            for title, job in jobs(scale, Path(folder)):
                figures.setdefault(title, []).append((seconds(job, 5), megabytes(job)))
    print("Usual size: 2 players × 200 items, or 10 countries or leaders × 6 producers or followers.\n")
    print("| Work | Usual size | Ten times | Time grows by | Memory at ten times | Memory grows by |")
    print("|---|--:|--:|--:|--:|--:|")
    worst = 0.0
    for title, ((time_1, memory_1), (time_10, memory_10)) in figures.items():
        worst = max(worst, time_10 / time_1, memory_10 / memory_1)
        times = f"{1000 * time_1:.1f} ms | {1000 * time_10:.0f} ms | {time_10 / time_1:.1f}"
        print(f"| {title} | {times} | {memory_10:.1f} MB | {memory_10 / memory_1:.1f} |", flush=True)

    print()
    example = Path(__file__).parent.parent / "instances" / "knapsack_two_items.json"
    for arguments in (["--help"], ["solve", str(example), "--json"]):
        run = partial(
            subprocess.run, [sys.executable, "-m", "zero_engine", *arguments], check=True, capture_output=True
        )
        print(f"zero {arguments[0]}, from start to end: {seconds(run, 5):.2f} s")
    print(f"Largest growth: {worst:.1f} (target: at most {MOST_GROWTH:g})")
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())

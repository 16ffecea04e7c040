"""Solving a list of game files in a fresh process, and having a referee check the answers afterwards."""

from __future__ import annotations

import argparse
import csv
import importlib.util
import json
import multiprocessing
import resource
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import zero_engine as zero
from zero_engine.templates import knapsack


@dataclass(frozen=True)
class Run:
    """The results by file name, the process's peak memory, and what the referee refused."""

    results: dict[str, zero.Result]
    megabytes: float
    faults: list[str]

    @property
    def seconds(self) -> list[float]:
        return [result.seconds for result in self.results.values()]

    @property
    def answered(self) -> int:
        return sum(result.answered for result in self.results.values())


def _solve_all(files: Sequence[Path], options: zero.Options) -> tuple[list[zero.Result], float]:
    zero.solve(knapsack(items=2))  # loads the solvers, which is start-up and not solving
    results = [zero.solve(zero.load(file), options) for file in files]
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss would include the parent's memory
        return results, int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return results, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


class Bench:
    """Runs rows one after another and prints them as a Markdown table."""

    def __init__(self, corpus: Path, referee: Path) -> None:
        self.corpus, self.missed = corpus, 0
        self._referee = _load(referee) if referee.exists() else None
        if self._referee is None:
            print(f"There is no referee at {referee}: only Zero's own certificates check the answers.\n")
        print("| Work | Result | Peak memory | Target | Met |\n|---|---|---|---|---|", flush=True)

    def published(self, name: str) -> dict[str, dict[str, str]]:
        """A CSV file of the corpus, by instance."""
        with (self.corpus / name).open(newline="") as file:
            return {row["instance"]: row for row in csv.DictReader(file)}

    def run(self, files: Sequence[Path], **options: Any) -> Run:
        """Solve the files, then referee every equilibrium."""
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            results, megabytes = pool.submit(_solve_all, files, zero.Options(**options)).result()
        faults = []
        for file, result in zip(files, results, strict=True):
            if self._referee is not None and result.equilibria:
                try:
                    self._referee.largest_regret(file, zero.result_json(result))
                except self._referee.Fault as fault:
                    faults.append(f"{file.name}: {fault}")
        return Run({file.name: result for file, result in zip(files, results, strict=True)}, megabytes, faults)

    def row(self, work: str, run: Run, figure: str, target: str, met: bool, megabytes: float = 1000) -> None:
        """Print a row. It is met only within the memory limit and with no fault."""
        met = met and run.megabytes < megabytes and not run.faults
        self.missed += not met
        figure += "".join(f"; FAULT {fault}" for fault in run.faults)
        verdict = "NO" if not met else "yes" if target else "–"
        print(f"| {work} | {figure} | {run.megabytes:.0f} MB | {target or '–'} | {verdict} |", flush=True)


def _load(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location("referee", path)
    if spec is None or spec.loader is None:
        raise SystemExit(f"{path} is no Python file")
    module = sys.modules["referee"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def standard_files(games: Sequence[zero.Game], folder: Path) -> list[Path]:
    """The games as plain standard files, without names and senses, which is what the referee reads."""
    files = []
    for number, game in enumerate(games):
        file = zero.save(game, folder / f"game{number}.json", "standard")[0]
        known = ("IntegerProgrammingGame", "nCountries", "Countries")
        file.write_text(json.dumps({key: value for key, value in json.loads(file.read_text()).items() if key in known}))
        files.append(file)
    return files


def main(description: str | None, parts: dict[str, Callable[[Bench], None]]) -> None:
    """The command line of a benchmark. It fails if a target is missed."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path, help="the folder that holds the benchmark sets")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts), help="run only these parts")
    parser.add_argument("--referee", type=Path, help="an independent checker (default: referee.py beside the corpus)")
    arguments = parser.parse_args()
    bench = Bench(arguments.corpus, arguments.referee or arguments.corpus.resolve().parent / "referee.py")
    for name in arguments.only:
        parts[name](bench)
    sys.exit(1 if bench.missed else 0)

"""Solving a list of game files in a fresh process, and having a referee check the answers afterwards."""

from __future__ import annotations

import argparse
import csv
import importlib.util
import json
import multiprocessing
import os
import resource
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, TypeVar

import zero_engine as zero
from zero_engine.templates import knapsack

_MOST_SLOWDOWN = 1.15


class Released(NamedTuple):
    """How a released tree fared on one file."""

    status: str
    answered: bool
    seconds: float


Timed = TypeVar("Timed", zero.Result, Released)


@dataclass(frozen=True)
class Run:
    """The results by file name, the process's peak memory, what the referee refused, and a release's answers."""

    results: dict[str, zero.Result]
    megabytes: float
    faults: list[str]
    released: Sequence[Released] = ()

    @property
    def speed_up(self) -> float | None:
        """The released tree's seconds over ours, if it ran."""
        return sum(each.seconds for each in self.released) / sum(self.seconds) if self.released else None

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


def _solve_released(tree: Path, files: Sequence[Path], options: dict[str, Any]) -> list[Released]:
    """The answers of the Zero in that folder, from a fresh process; none if it cannot take the work."""
    request = json.dumps({"files": [str(file.resolve()) for file in files], "options": options})
    command = [sys.executable, str(Path(__file__).resolve().with_name("released.py"))]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    done = subprocess.run(command, input=request, stdout=subprocess.PIPE, text=True, env=environment, check=True)
    reply = json.loads(done.stdout)
    if not Path(reply["package"]).resolve().is_relative_to(tree):
        raise SystemExit(f"There is no zero_engine in {tree}. Unpack a release there.")
    return [Released(*answer) for answer in reply["answers"]]


def _quickest(rounds: Sequence[Sequence[Timed]]) -> list[Timed]:
    """Each game's quickest answer, which other work on the machine has disturbed least."""
    return [min(answers, key=lambda answer: answer.seconds) for answers in zip(*rounds, strict=True)]


class Bench:
    """Runs rows one after another and prints them as a Markdown table."""

    def __init__(self, corpus: Path, referee: Path, released: Path | None = None, rounds: int = 1) -> None:
        self.corpus, self.missed, self._rounds = corpus, 0, rounds
        self.tables: list[str] = []
        self._released = released and released.resolve()
        self._referee = _load(referee) if referee.exists() else None
        if self._referee is None:
            print(f"There is no referee at {referee}: only Zero's own certificates check the answers.\n")
        print("| Work | Result | Peak memory | Target | Met |\n|---|---|---|---|---|", flush=True)

    def published(self, name: str) -> dict[str, dict[str, str]]:
        """A CSV file of the corpus, by instance."""
        with (self.corpus / name).open(newline="") as file:
            return {row["instance"]: row for row in csv.DictReader(file)}

    def run(self, files: Sequence[Path], *, compare: bool = True, refereed: bool = True, **options: Any) -> Run:
        """Solve the files, then referee every equilibrium. With `compare`, the released tree solves them too."""
        ours, theirs, megabytes = [], [], 0.0
        for _ in range(self._rounds):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                results, peak = pool.submit(_solve_all, files, zero.Options(**options)).result()
            ours.append(results)
            megabytes = max(megabytes, peak)
            theirs.append(_solve_released(self._released, files, options) if compare and self._released else [])
        results, released = _quickest(ours), _quickest(theirs)
        faults = []
        for file, result in zip(files, results, strict=True):
            if refereed and self._referee is not None and result.equilibria:
                try:
                    self._referee.largest_regret(file, zero.result_json(result))
                except self._referee.Fault as fault:
                    faults.append(f"{file.name}: {fault}")
        for file, result, before in zip(files, results, released, strict=False):
            if result.answered and before.answered and result.status != before.status:
                faults.append(f"{file.name}: {result.status}, but {before.status} in the released tree")
        by_name = {file.name: result for file, result in zip(files, results, strict=True)}
        return Run(by_name, megabytes, faults, released)

    def row(self, work: str, run: Run, figure: str, target: str, met: bool, megabytes: float = 1000) -> None:
        """Print a row. It is met only within the memory limit, with no fault, and not much slower than a release."""
        met = met and run.megabytes < megabytes and not run.faults
        if run.speed_up is not None:
            met = met and run.speed_up * _MOST_SLOWDOWN >= 1
            answered, seconds = sum(each.answered for each in run.released), run.speed_up * sum(run.seconds)
            figure += f"; released: {answered} in {seconds:.2f} s, so {run.speed_up:.2f} times its speed"
        self.missed += not met
        figure += "".join(f"; FAULT {fault}" for fault in run.faults)
        verdict = "NO" if not met else "yes" if target else "–"
        print(f"| {work} | {figure} | {run.megabytes:.0f} MB | {target or '–'} | {verdict} |", flush=True)

    def details(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Keep a table of single games, which is printed after the last row."""
        self.tables.append("\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows)))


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
    parser.add_argument("--released", type=Path, help="an unpacked release, to measure each row side by side with it")
    parser.add_argument("--rounds", type=int, default=1, help="solve this often, and take each game's least time")
    arguments = parser.parse_args()
    referee = arguments.referee or arguments.corpus.resolve().parent / "referee.py"
    bench = Bench(arguments.corpus, referee, arguments.released, arguments.rounds)
    for name in arguments.only:
        parts[name](bench)
    for table in bench.tables:
        print(f"\n{table}")
    sys.exit(1 if bench.missed else 0)

"""Compare a benchmark with a release's own copy of it: python benchmarks/in_turns.py RELEASED window.py [ARGUMENTS]

The two run in turns, so that a slow spell of the machine hits both. Each number in their Markdown tables is then given
as its median over the rounds.
"""

from __future__ import annotations

import argparse
import os
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_FIGURE = re.compile(r"(\d+(?:\.\d+)?) ?(s|ms|MB)?")

Figures = dict[tuple[str, str], list[float]]


def figures_in(output: str) -> Iterator[tuple[str, str, float]]:
    """The row, the column with its unit, and the value of each cell that holds one number."""
    headings: list[str] = []
    for line in output.splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if not line.startswith("|"):
            headings = []
        elif not headings:
            headings = cells
        else:
            for heading, cell in zip(headings[1:], cells[1:], strict=True):
                if heading != "Target" and (match := _FIGURE.fullmatch(cell)):
                    yield cells[0], f"{heading} ({match[2]})" if match[2] else heading, float(match[1])


def measure(tree: Path, script: str, arguments: list[str], figures: Figures) -> None:
    """Run the tree's script on the tree's packages. Its exit status only says whether it met its targets."""
    command = [sys.executable, str(tree / "benchmarks" / script), *arguments]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tree)}, stdout=subprocess.PIPE, text=True)
    found = list(figures_in(done.stdout))
    if not found:
        raise SystemExit(f"{command[1]} printed no table of figures.")
    for row, column, value in found:
        figures.setdefault((row, column), []).append(value)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="how often each of the two runs")
    parser.add_argument("released", type=Path, help="an unpacked release")
    parser.add_argument("script", help="the name of a file in benchmarks/")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="passed on to the script")
    options = parser.parse_args()
    ours: Figures = {}
    theirs: Figures = {}
    for _ in range(options.rounds):
        measure(ROOT, options.script, options.arguments, ours)
        measure(options.released.resolve(), options.script, options.arguments, theirs)
    print("| Row | Column | Now | Released | Ratio |\n|---|---|--:|--:|--:|")
    for (row, column), values in ours.items():
        now, before = statistics.median(values), statistics.median(theirs.get((row, column), [0.0]))
        comparison = f"{before:g} | {now / before:.2f}" if before else "– | –"
        print(f"| {row} | {column} | {now:g} | {comparison} |")


if __name__ == "__main__":
    main()

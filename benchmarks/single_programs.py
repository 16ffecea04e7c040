"""Ordinary programs of one player, and a small pure question: python benchmarks/single_programs.py CORPUS

The games are those in tests/cases/faults, so nothing is read from the corpus.
"""

from __future__ import annotations

import math
from pathlib import Path

from measuring import Bench, main

CASES = Path(__file__).resolve().parents[1] / "tests" / "cases" / "faults"
TARGET = 2.0
PAYOFFS = {
    "growth_plan_12.lp": -276.972614,
    "convex_qp_325.lp": -0.355663,
    "convex_large_units.json": 2_006_250_000.0,
    "nonconvex_blocks.json": 30_050.078336,
}


def _measure(bench: Bench, name: str, status: str, pure: bool = False) -> None:
    run = bench.run([CASES / name], refereed=False, pure=pure, time_limit=10 * TARGET)
    result = run.results[name]
    right = result.status == status
    if right and name in PAYOFFS:
        right = math.isclose(result.equilibria[0].players[0].payoff, PAYOFFS[name], rel_tol=0, abs_tol=1e-6)
    work = f"`{name}`" + ", `--pure`" * pure
    figure = f"{result.status} in {result.seconds:.2f} s"
    bench.row(work, run, figure, f"The known answer in {TARGET:g} s", right and result.seconds < TARGET)


def programs(bench: Bench) -> None:
    for name in PAYOFFS:
        _measure(bench, name, "equilibrium")
    _measure(bench, "infeasible_30.lp", "infeasible")


def pure(bench: Bench) -> None:
    _measure(bench, "pure_missed_4x4.json", "equilibrium", pure=True)


if __name__ == "__main__":
    main(__doc__, {"programs": programs, "pure": pure})

"""Speed and memory on integer programming games: python benchmarks/integer_games.py CORPUS"""

from __future__ import annotations

import math
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from measuring import Bench, Run, main, standard_files

import zero_engine as zero
from zero_engine.templates import knapsack

SEEDS = range(5)


def summary(run: Run) -> str:
    return f"{run.answered} of {len(run.results)} in {sum(run.seconds):.2f} s, the slowest {max(run.seconds):.2f} s"


def mixed(bench: Bench) -> None:
    files = sorted((bench.corpus / "knapsack-mixed").glob("*.json"))
    auto = bench.run(files, time_limit=60)
    cutting = bench.run(files, algorithm="cut-and-play", time_limit=60)
    met = auto.answered == len(files) and sum(auto.seconds) < 1.5
    bench.row("`knapsack-mixed`, `auto`", auto, summary(auto), "all, under 1.5 s together", met)
    met = cutting.answered == len(files) and sum(seconds < 30 for seconds in cutting.seconds) >= 66
    target = "all in 60 s each, 66 in 30 s"
    bench.row("`knapsack-mixed`, `cut-and-play`", cutting, summary(cutting), target, met, 500)


def against_baseline(bench: Bench) -> None:
    files = sorted((bench.corpus / "knapsack-mixed").glob("*.json"))
    auto = bench.run(files, compare=False, time_limit=60)
    baseline = bench.run(files, compare=False, algorithm="cut-and-play", lcp="mip", time_limit=10)
    speed_up = sum(baseline.seconds) / sum(auto.seconds)
    figure = f"{summary(baseline)}; `auto` is {speed_up:.0f} times as fast"
    bench.row("The baseline: `cut-and-play --lcp mip`, 10 s each", baseline, figure, "50 times", speed_up >= 50)
    published = [row["m_sgm_seconds"] for row in bench.published("knapsack-mixed/published.csv").values()]
    times = [float(text) for text in published if text.replace(".", "").isdigit() and float(text) < 3600]
    figure = f"{len(times)} of {len(published)} in {sum(times):.0f} s"
    print(f"| Published, on other hardware: modified sampled generation on Gurobi, 1 h each | {figure} | – | – | – |")


def generated(bench: Bench, work: str, games: Sequence[zero.Game], target: float | None, **options: Any) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run = bench.run(standard_files(games, Path(folder)), time_limit=120, **options)
    median, slowest = statistics.median(run.seconds), max(run.seconds)
    figure = f"{run.answered} of {len(games)}, median {median:.2f} s, the slowest {slowest:.2f} s"
    met = target is None or (median < target and 2 * run.answered > len(games))
    bench.row(work, run, figure, f"median under {target:g} s" if target else "", met)


def random_knapsacks(bench: Bench) -> None:
    for players, items, target in ((2, 500, 5), (3, 200, 5), (10, 20, 5), (10, 50, 60)):
        games = [knapsack(players, items, seed) for seed in SEEDS]
        generated(bench, f"Random knapsack games, {players} × {items}", games, target)
    games = [knapsack(30, 100, seed, "symmetric") for seed in SEEDS]
    generated(bench, "`--pure`, 30 × 100, symmetric positive interactions", games, 5, pure=True)


def large_knapsacks(bench: Bench) -> None:
    for players, items, target in ((20, 50, 30), (2, 5000, 30)):
        games = [knapsack(players, items, seed) for seed in SEEDS]
        generated(bench, f"Random knapsack games, {players} × {items:,}", games, target, compare=False)


def largest_knapsacks(bench: Bench) -> None:
    games = [knapsack(30, 100, seed) for seed in SEEDS]
    generated(bench, "Random knapsack games, 30 × 100", games, None, compare=False)


def critical_node(bench: Bench) -> None:
    names = bench.published("critical-node/published.csv")
    run = bench.run([bench.corpus / "critical-node" / name for name in names], time_limit=30)
    figure = f"{run.answered} of {len(names)} in {sum(run.seconds):.1f} s, the slowest {max(run.seconds):.1f} s"
    bench.row("`critical-node`, one equilibrium, 30 s each", run, figure, "all", run.answered == len(names))


def closest(bench: Bench) -> None:
    published = bench.published("critical-node/published.csv")
    files = [bench.corpus / "critical-node" / name for name in published]
    run = bench.run(files, compare=False, pure=True, closest=True, time_limit=10)
    regrets = {}
    for name, result in run.results.items():
        outcome = result.equilibria[0] if result.equilibria else result.nearest
        regret = None if outcome is None else outcome.largest_regret
        regrets[name] = math.inf if regret is None else regret
    # The published regrets are rounded to two decimals.
    reached = sum(round(regrets[name], 2) <= float(row["regret"]) for name, row in published.items())
    figure = f"at most the published regret on {reached} of {len(files)}; {run.answered} proved closest"
    bench.row("`critical-node`, `--pure --closest`, 10 s each", run, figure, "22", reached >= 22)
    details = [(name, f"{regrets[name]:.2f}", row["regret"]) for name, row in published.items()]
    bench.details(("Game", "Largest regret", "Published, after at most 100 s"), details)


def many_players(bench: Bench) -> None:
    published = bench.published("knapsack-many/published.csv")
    files = [bench.corpus / "knapsack-many" / name for name in published]
    run = bench.run(files, compare=False, pure=True, best=True, time_limit=30)
    shares = {}
    for name, row in published.items():
        welfare = max((outcome.welfare for outcome in run.results[name].equilibria), default=0.0)
        shares[name] = welfare / float(row["best_welfare"])
    reached = sum(share >= 0.995 for share in shares.values())
    figure = f"within 0.5% of the published welfare on {reached} of {len(files)}"
    bench.row("`knapsack-many`, `--pure --best`, 30 s each", run, figure, "10", reached >= 10)
    details = [(name, f"{shares[name]:.2%}", row["best_welfare"]) for name, row in published.items()]
    bench.details(("Game", "Share of the published welfare", "Published, after at most 1,800 s"), details)


def several_constraints(players: int, variables: int, rows: int, seed: int) -> zero.Game:
    """Integers from 0 to 5 under rows with weights of 1 to 100 and a third of the total as capacity."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 101, (players, rows, variables))
    return zero.from_arrays(
        c=list(-rng.integers(1, 101, (players, variables))),
        C=[np.hstack([np.diag(rng.integers(-20, 21, variables)) for _ in range(players - 1)]) for _ in range(players)],
        B=list(weights),
        b=list(5 * weights.sum(axis=2) // 3),
        upper=5,
        integer=True,
    )


def general_integers(bench: Bench) -> None:
    for size in ((2, 20, 3), (3, 20, 5), (2, 40, 5)):
        games = [several_constraints(*size, seed) for seed in SEEDS]
        generated(bench, "General integers on SCIP, {} players × {} variables × {} rows".format(*size), games, None)


def conflicts(result: zero.Result, row: dict[str, str]) -> bool:
    """Whether a result contradicts the published one, whose welfare is a lower bound unless it is proved."""
    ranking, welfare = result.ranking or zero.Ranking(), row["best_welfare"]
    if ranking.social_optimum is not None and abs(ranking.social_optimum - float(row["social_optimum"])) > 1e-6:
        return True
    if welfare in ("", "none"):
        return welfare == "none" and bool(result.equilibria)
    too_good = row["proved"] == "yes" and ranking.value is not None and ranking.value > float(welfare) + 1e-6
    too_low = ranking.bound is not None and ranking.bound < float(welfare) - 1e-6
    return too_good or too_low or result.status == "no_equilibrium"


def pure(bench: Bench) -> None:
    published = bench.published("knapsack-pure/published.csv")
    run = bench.run([bench.corpus / "knapsack-pure" / name for name in published], pure=True, best=True, time_limit=60)
    run.faults.extend(f"{name} conflicts" for name, row in published.items() if conflicts(run.results[name], row))
    theirs = [float(row["seconds"]) for row in published.values() if row["proved"] == "yes"]
    new = sum(run.results[name].answered and row["proved"] == "no" for name, row in published.items())
    figure = f"{run.answered} of {len(published)} proved, {new} of them open in the publication"
    bench.row("`knapsack-pure`, `--pure --best`, 60 s each", run, figure, "70 proved, no conflict", run.answered >= 70)
    figure = f"{sum(seconds <= 60 for seconds in theirs)} proved in 60 s each, {len(theirs)} in 1,800 s"
    print(f"| Published, on other hardware: ZERO Regrets on Gurobi, 8 threads | {figure} | – | – | – |")
    details = []
    for name, result in run.results.items():
        ranking, row = result.ranking or zero.Ranking(), published[name]
        ours = ("–" if value is None else f"{value:.0f}" for value in (ranking.value, ranking.bound))
        details.append((name, result.status, *ours, f"{result.seconds:.1f}", row["best_welfare"], row["seconds"]))
    bench.details(("Game", "Status", "Welfare", "Bound", "Seconds", "Published welfare", "Published seconds"), details)


if __name__ == "__main__":
    main(
        __doc__,
        {
            "mixed": mixed,
            "baseline": against_baseline,
            "random": random_knapsacks,
            "large": large_knapsacks,
            "largest": largest_knapsacks,
            "general": general_integers,
            "critical": critical_node,
            "closest": closest,
            "many": many_players,
            "pure": pure,
        },
    )

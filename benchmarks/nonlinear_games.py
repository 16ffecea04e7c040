"""Speed and memory on nonlinear games: python benchmarks/nonlinear_games.py CORPUS [--nashopt PYTHON]

Each time is that of the first solve of its game in a fresh process, from the formulas to the certificate.
"""

from __future__ import annotations

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measuring import Bench, Run, main

CASES = Path(__file__).parents[1] / "tests" / "cases" / "economics"
GAMMA = 1.1
COST = "c[f] * {q} + beta[f] / (beta[f] + 1) * K[f]^(-1 / beta[f]) * {q}^((beta[f] + 1) / beta[f])"


def firms_of(count: int) -> np.ndarray:
    """The columns c, K and beta, in the ranges of the five firms of Murphy, Sherali and Soyster."""
    return np.random.default_rng(count).uniform([2, 4, 0.8], [10, 6, 1.2], (count, 3)).round(3)


def demands_of(firms: int, markets: int) -> np.ndarray:
    return 1000.0 * firms * np.linspace(0.5, 1.5, markets)


def formula_game(firms: int, **parts: Any) -> dict[str, Any]:
    rows = [[f"F{k + 1}", *row] for k, row in enumerate(firms_of(firms).tolist())]
    table = {"name": "Firms", "keys": ["firm"], "columns": ["firm", "c", "K", "beta"], "rows": rows}
    parts["tables"] = [table, *parts.get("tables", [])]
    return {"format": "zero-game", "version": 3, "kind": "formulas", "numbers": {"gamma": GAMMA}, **parts}


def many_markets(firms: int, markets: int) -> dict[str, Any]:
    """Each firm's cost is that of its total output, so the markets cannot be solved one by one."""
    rows = [[f"M{k + 1}", size] for k, size in enumerate(demands_of(firms, markets).tolist())]
    cost = COST.format(q="(sum(m in market: q[m]))")
    return formula_game(
        firms,
        tables=[{"name": "Markets", "keys": ["market"], "columns": ["market", "size"], "rows": rows}],
        definitions=[
            {"name": "Q", "for": "m in market", "formula": "sum(g in firm: g.q[m])"},
            {"name": "price", "for": "m in market", "formula": "(size[m] / Q[m])^(1 / gamma)"},
        ],
        players=[
            {
                "name": "Firm",
                "for": "f in firm",
                "variables": [{"name": "q", "for": "m in market"}],
                "objective": f"max sum(m in market: price[m] * q[m]) - ({cost})",
            }
        ],
    )


def capped(firms: int, demand: float, cap: float) -> dict[str, Any]:
    objective = f"max price * q - ({COST.format(q='q')})"
    return formula_game(
        firms,
        definitions=[
            {"name": "Q", "formula": "sum(g in firm: g.q)"},
            {"name": "price", "formula": f"({demand} / Q)^(1 / gamma)"},
        ],
        players=[{"name": "Firm", "for": "f in firm", "variables": [{"name": "q"}], "objective": objective}],
        shared=[{"name": "capacity", "formula": f"Q <= {cap}"}],
    )


def solved(bench: Bench, game: dict[str, Any] | Path) -> tuple[Run, np.ndarray | None]:
    """The run, and the players' strategies as rows if it certified them."""
    with tempfile.TemporaryDirectory() as folder:
        file = game if isinstance(game, Path) else Path(folder) / "game.json"
        if not isinstance(game, Path):
            file.write_text(json.dumps(game))
        run = bench.run([file], compare=False, refereed=False, time_limit=60)
    [result] = run.results.values()
    if not result.equilibria:
        run.faults.append(result.message)
        return run, None
    return run, np.array([player.expected for player in result.equilibria[0].players])


def timed_row(bench: Bench, work: str, run: Run, seconds: float, remark: str = "") -> None:
    bench.row(work, run, f"{run.seconds[0]:.3f} s{remark}", f"{seconds:g} s", run.seconds[0] < seconds)


def five_firms(bench: Bench) -> None:
    run, _ = solved(bench, CASES / "isoelastic_cournot.json")
    timed_row(bench, "Five isoelastic firms", run, 0.1)


def markets(bench: Bench) -> None:
    for firms, seconds in ((20, 2), (200, 30)):
        run, q = solved(bench, many_markets(firms, 10))
        if q is not None:
            c, size, beta = firms_of(firms).T
            total = q.sum(axis=0)
            revenue = (demands_of(firms, 10) / total) ** (1 / GAMMA) * (1 - q / total / GAMMA)
            margin = revenue - (c + (q.sum(axis=1) / size) ** (1 / beta))[:, None]
            if np.abs(np.maximum(margin, -q)).max() > 1e-7:
                run.faults.append("marginal revenue is not marginal cost")
        timed_row(bench, f"{firms} isoelastic firms × 10 markets", run, seconds)


def traffic(bench: Bench) -> None:
    run, flows = solved(bench, bench.corpus / "traffic" / "sioux_falls.json")
    remark = ""
    if flows is not None:
        names = run.results["sioux_falls.json"].equilibria[0].players[0].variables
        found = dict(zip(names, flows.sum(axis=0), strict=True))
        with (bench.corpus / "traffic" / "published.csv").open(newline="") as file:
            error = max(
                abs(found[f"x[{row['from']},{row['to']}]"] - float(row["flow"])) for row in csv.DictReader(file)
            )
        remark = f", flows within {error:.1g} of the published"
        if error > 1:
            run.faults.append("a flow is off by more than 1")
    timed_row(bench, "Sioux Falls", run, 10, remark)


def beside_nashopt(bench: Bench, python: Path | None) -> None:
    firms, demand, cap = 20, 20_000.0, 300.0
    work = "20 isoelastic firms with a shared cap"
    run, q = solved(bench, capped(firms, demand, cap))
    if python is None or q is None:
        bench.row(work, run, f"{run.seconds[0]:.3f} s; nashopt was not run", "", True)
        return
    data = json.dumps({"firms": firms_of(firms).tolist(), "gamma": GAMMA, "demand": demand, "cap": cap})
    command = [str(python), str(Path(__file__).with_name("peer_nashopt.py"))]
    output = subprocess.run(command, input=data, stdout=subprocess.PIPE, text=True, check=True, timeout=300).stdout
    peer = json.loads(output.splitlines()[-1])
    ratio = peer["seconds"] / run.seconds[0]
    difference = np.abs(q[:, 0] - peer["q"]).max()
    figure = f"{run.seconds[0]:.3f} s; nashopt {peer['seconds']:.1f} s, {ratio:.0f} times as long"
    bench.row(work, run, f"{figure}, with outputs within {difference:.1g}", "10 times", ratio >= 10)


if __name__ == "__main__":
    own = argparse.ArgumentParser(add_help=False)
    own.add_argument("--nashopt", type=Path)
    options, sys.argv[1:] = own.parse_known_args()
    parts = {"five": five_firms, "markets": markets, "traffic": traffic}
    main(__doc__, parts | {"nashopt": lambda bench: beside_nashopt(bench, options.nashopt)})

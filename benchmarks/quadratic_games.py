"""Speed and memory on games with quadratic payoffs: python benchmarks/quadratic_games.py CORPUS"""

from __future__ import annotations

import importlib
import itertools
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from measuring import Bench, Run, main

import zero_engine as zero
from zero_engine.templates import cournot

TESTS = Path(__file__).parents[1] / "tests"
sys.path.insert(0, str(TESTS / "helpers"))


def summary(run: Run) -> str:
    total, slowest = sum(run.seconds), max(run.seconds)
    return f"{run.answered} of {len(run.results)} in {total:.1f} s, the slowest {slowest:.2f} s"


def one(bench: Bench) -> None:
    files = sorted((bench.corpus / "quadratic").glob("*.json"))
    run = bench.run(files, time_limit=10)
    bench.row("`quadratic`, one equilibrium, 10 s each", run, summary(run), "all", run.answered == len(files))


def every_pure(bench: Bench) -> None:
    published = bench.published("quadratic/published.csv")
    run = bench.run([bench.corpus / "quadratic" / name for name in published], pure=True, all=True, time_limit=30)
    for name, row in published.items():
        result, count = run.results[name], int(row["pure_equilibria"])
        if len(result.equilibria) > count or (result.answered and len(result.equilibria) != count):
            run.faults.append(f"{name} has {count} pure equilibria, not {len(result.equilibria)}")
    bench.row("`quadratic`, `--pure --all`, 30 s each", run, summary(run), "54, no conflict", run.answered >= 54)


def one_pure(bench: Bench) -> None:
    """`--pure` on the games in which the default question finds a pure equilibrium."""
    quadratic_game = importlib.import_module("quadratic_family").quadratic_game
    run = bench.run([TESTS / "cases" / "faults" / "pure_missed_4x4.json"], pure=True, time_limit=10)
    met = run.answered == 1 and run.seconds[0] < 2
    bench.row("Four players whose best responses cycle, `--pure`", run, f"{run.seconds[0]:.2f} s", "2 s", met)
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for players, integers, convex, seed in itertools.product((4, 7, 10), (0, 1, 3), (True, False), range(4)):
            game = quadratic_game(players, 3, integers, convex, seed)
            if any(outcome.pure for outcome in zero.solve(game, zero.Options(time_limit=1)).equilibria):
                files.append(zero.save(game, Path(folder) / f"{players}_{integers}_{convex}_{seed}.json")[0])
        run = bench.run(files, refereed=False, pure=True, time_limit=10)
    met = run.answered == len(files) and max(run.seconds) < 2
    bench.row("Generated, 4 to 10 players, `--pure`", run, summary(run), "all, 2 s each", met)


def lot_sizing(bench: Bench) -> None:
    files = sorted((bench.corpus / "lot-sizing").glob("*.json"))
    run = bench.run(files, time_limit=10)
    bench.row("`lot-sizing`, one equilibrium, 10 s each", run, summary(run), "all", run.answered == len(files))


def slope_faults(game: zero.IntegerGame | zero.StackelbergGame, outcome: zero.Outcome) -> list[str]:
    """The variables along which a firm could still gain. The referee's time grows with the cube of the players."""
    at = {player.name: dict(zip(player.variables, player.expected, strict=True)) for player in outcome.players}
    faults = []
    players: Sequence[zero.Player | zero.Leader] = game.players
    for player in players:
        own, objective = at[player.name], player.objective
        if player.constraints or objective.sense != "max":
            return ["the check of slopes needs maximisers with bounds alone"]
        slopes = {name: objective.linear.get(name, 0.0) for name in own}
        for name, rival, other, value in objective.interactions:
            slopes[name] += value * at[rival][other]
        for name, other, value in objective.products:
            slopes[name] += value * own[other]
            slopes[other] += value * own[name]
        for variable in player.variables:
            step = min(max(own[variable.name] + slopes[variable.name], variable.lower), variable.upper)
            if abs(step - own[variable.name]) > 1e-7:
                faults.append(f"{player.name} gains along {variable.name}")
    return faults


def many_firms(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        game = cournot(firms=200, markets=10, entry_cost=0)
        run = bench.run(zero.save(game, Path(folder) / "cournot.json")[:1], refereed=False, time_limit=60)
    for result in run.results.values():
        run.faults.extend(fault for outcome in result.equilibria for fault in slope_faults(game, outcome))
    met = run.answered == 1 and run.seconds[0] < 5
    bench.row("Generated Cournot, 200 firms × 10 markets", run, f"{run.seconds[0]:.2f} s", "5 s", met)


if __name__ == "__main__":
    main(__doc__, {"one": one, "pure": one_pure, "all": every_pure, "lot-sizing": lot_sizing, "cournot": many_firms})

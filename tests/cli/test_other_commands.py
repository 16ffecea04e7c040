"""zero verify, generate, convert, sweep, batch, algorithms and schema."""

import csv
import io
import json
from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine.templates import TEMPLATES, knapsack

MIXED = [{"probability": "2/9", "x": [1, 0]}, {"probability": "7/9", "x": {"x2": 1}}]
OTHER = [{"probability": 0.4, "x": [1, 0]}, {"probability": 0.6, "x": [0, 1]}]


def table(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def verify(run, players, flags=""):
    Path("profile.json").write_text(json.dumps({"players": players}))
    return run(f"verify game.json profile.json {flags}")


def test_help_and_version(run):
    assert run("--version").out == f"zero {zero.__version__}\n"
    assert (run("").status, run("slove").status) == (2, 2)
    for command in ("solve", "verify", "generate", "generate knapsack", "convert", "sweep", "batch", "schema"):
        assert run(f"{command} --help").out.startswith(f"usage: zero {command}")


@pytest.mark.parametrize(
    "players", [[[0, 1], [1, 0]], {"player 2": {"X1": 1}, "Player 1": {"x2": "1"}}, [MIXED, {"support": OTHER}]]
)
def test_verify_accepts_an_equilibrium(run, players):
    ended = verify(run, players)
    assert ended.status == 0 and ended.out.startswith("Certified")


def test_verify_gives_the_best_deviation(run):
    assert "It would gain 3 by switching to x2" in verify(run, [[1, 0], [1, 0]]).out
    ended = verify(run, [[1, 0], [1, 0]], "--json")
    first = ended.objects[0]["players"][0]
    assert (ended.status, ended.objects[0]["is_equilibrium"]) == (1, False)
    assert (first["payoff"], first["regret"], first["best_response"]) == (1, 3, [0, 1])
    assert verify(run, [[1, 1], [0, 0]]).status == 1


@pytest.mark.parametrize(
    ("players", "message"),
    [
        ([[0, 1]], "has 1 entries, but the game has 2 players"),
        ([[0, 1], [1]], "players[1]: has 1 values, but needs 2"),
        ({"Player 1": [0, 1]}, "no strategy for 'Player 2'"),
        ({"Blue": [0, 1]}, 'no such player. The names are: "Player 1", "Player 2"'),
        ([{"x3": 1}, [1, 0]], "players[0].x3: there is no such variable"),
        ([[0, float("nan")], [1, 0]], "not NaN"),
        ([[{"x": [0, 1]}], [1, 0]], "probability: is missing"),
        ([{"support": OTHER, "variables": ["x2", "x1"]}, [1, 0]], "another order"),
    ],
)
def test_verify_names_the_fault_in_a_profile(run, players, message):
    ended = verify(run, players)
    assert ended.status == 2 and message in ended.err


@pytest.mark.parametrize(("game", "flag", "count"), [("game.json", "--all", 3), ("energy_trade.json", "", 1)])
def test_verify_takes_results_from_a_pipe_or_a_file(run, monkeypatch, game, flag, count):
    printed = run(f"solve {game} {flag} --json -s saved").out
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(printed.encode("utf-16"))))
    for source in ("-", "saved.json"):
        assert [line["is_equilibrium"] for line in run(f"verify {game} {source} --json").objects] == [True] * count


@pytest.mark.parametrize("name", TEMPLATES)
def test_generate_offers_every_template(run, name):
    assert zero.loads(run(f"generate {name}").out) == TEMPLATES[name].build()


def test_generate_with_parameters(run):
    assert run("generate knapsack --players 3 --items 4 --seed 2 --capacity 1/4 -o k.json --to standard").status == 0
    opened = zero.read("k.json")
    assert (opened.game, opened.format) == (knapsack(players=3, items=4, seed=2, capacity=0.25), "standard")
    assert "--items: must be" in run("generate knapsack --items 0").err
    assert "needs --out" in run("generate knapsack --to standard").err


@pytest.mark.parametrize("name", ["three_unequal_players.json", "energy_trade.json"])
def test_convert_there_and_back(run, name):
    assert (run(f"convert {name} one.json").status, run("convert one.json back.json --to standard").status) == (0, 0)
    one, back = zero.read("one.json"), zero.read("back.json")
    assert (one.format, back.format) == ("zero", "standard")
    assert one.game == back.game == zero.load(name)


def test_convert_exports_by_suffix_and_protects_its_source(run):
    assert (run("convert game.json game.nfg").status, run("convert game.json game.tex").status) == (0, 0)
    assert Path("game.nfg").read_text().startswith("NFG 1 R")
    assert "\\begin" in Path("game.tex").read_text(encoding="utf-8")
    clean = zero.load("game.json")
    for command in ("game.json --to latex", "knapsack_two_items_player1", "game.lp"):
        assert run(f"convert game.json {command}").status == 2
    assert zero.load("game.json") == clean


def test_sweep_lists_cells_and_follows_one(run):
    cell = next(line.split()[0] for line in run("sweep energy_tax_cap.json").out.splitlines() if "tax_cap" in line)
    ended = run(f"sweep energy_tax_cap.json {cell} --from 249.6 --to 250 --points 5 --out sweep.csv")
    rows = table("sweep.csv")
    assert (ended.status, ended.out.count("equilibrium")) == (0, 5)
    assert [row[cell] for row in rows] == ["249.6", "249.7", "249.8", "249.9", "250"]
    welfare = [float(row["welfare"]) for row in rows]
    assert welfare == sorted(set(welfare))  # a higher tax cap can only cut emissions further

    ended = run(f"sweep energy_tax_cap.json {cell} --values 250 -1e3 inf --json")
    assert (ended.status, [line["value"] for line in ended.objects]) == (2, [250, "inf"])
    assert ended.objects[0]["equilibria"][0]["players"][0]["expected"][0] == pytest.approx(200 / 3)
    assert "must not be negative" in ended.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("nothing --values 1", "no number at 'nothing'"),
        ("--values 1", "name the number"),
        ("One.demand_slope", "give either"),
        ("One.demand_slope --from 1 --to 2 --values 3", "give either"),
        ("One.demand_slope --from 1 --to inf", "must be finite"),
        ("One.demand_slope --from 1 --to 2 --points 1", "--points"),
        ("One.demand_slope --values 1 --out energy_trade.json", "a file of the game itself"),
    ],
)
def test_sweep_refusals(run, command, message):
    ended = run(f"sweep energy_trade.json {command}")
    assert ended.status == 2 and message in ended.err


def test_batch_goes_past_a_bad_file_and_resumes(run):
    Path("broken.json").write_text("{")
    ended = run("batch game.json broken.json energy_trade.json --out results --workers 1")
    assert ended.status == 2 and "equilibrium: 2, error: 1" in ended.out
    assert "3/3" in ended.err and "broken.json: line 1" in ended.err
    assert [row["status"] for row in table("results/summary.csv")] == ["equilibrium", "error", "equilibrium"]
    assert zero.load_result("results/game.result.json").game == zero.load("game.json")
    ended = run("batch game.json energy_trade.json --out results")
    assert ended.status == 0 and "earlier run: 2" in ended.out
    assert "workers: must be at least 1" in run("batch game.json --out results --workers 0").err


def test_algorithms_come_from_the_registry(run):
    def listed(command):
        return [line for line in run(command).out.splitlines() if not line.startswith(" ")]

    assert listed("algorithms") == [algorithm.name for algorithm in zero.available_algorithms()]
    assert "market" in set(listed("algorithms energy_trade.json")) - set(listed("algorithms game.json"))


def test_schema(run):
    assert json.loads(run("schema").out)["$defs"]["Variable"]["required"] == ["name"]

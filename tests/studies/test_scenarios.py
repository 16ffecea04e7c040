import json
import math
from pathlib import Path

import pytest
from what_if_games import MARKET, TWO_FIRMS

import zero_engine as zero
from zero_engine import FileError, GameError, Scenario, Table, edits, formulas, studies
from zero_engine.cli import main
from zero_engine.templates import energy_trade

DEAR = Table(name="Firms", keys=["firm"], columns=["firm", "cost"], rows=[["B", 40], ["A", 10], ["C", 10]])
GAME = MARKET.replace(
    scenarios=[
        Scenario(name="Taxed", set={"tax": 30}),
        Scenario(name="Cheap A", set={"cost[A]": 4}),
        Scenario(name="Entry", set={"cost[C]": 22, "tax": 2}, tables=[DEAR]),
    ]
)
PLAIN = TWO_FIRMS.replace(
    scenarios=[
        Scenario(name="S", set={"Blue.x.Red.y": -2, "Blue.objective.x": 7, "Red.y.upper": math.inf, "Blue.room.x": 2})
    ]
)


def emissions(game):
    return [
        next(value for measure, value in each.figures.items() if measure.label == "emissions")
        for each in studies.solve_scenarios(game)
    ]


def test_scenarios_give_the_cournot_totals():
    assert emissions(GAME) == pytest.approx([(200 - 30 - 60) / 3, (200 - 24) / 3, (300 - 72 - 6) / 4])


def test_the_table_shows_the_inputs_that_differ():
    table = studies.scenario_table(list(studies.solve_scenarios(GAME, ["taxed", "Entry"], base=True)))
    rows = {row[1]: row[2:] for row in table.rows}
    assert table.columns[2:] == ("As it stands", "Taxed", "Entry")
    assert rows["tax"] == (0, 30, 2)
    assert rows["Table Firms"] == ("version 1", "version 1", "version 2")
    assert rows["Payoff of C"][:2] == (None, None)


@pytest.mark.parametrize(
    "game",
    [GAME, PLAIN, energy_trade(countries=2), zero.to_stackelberg(energy_trade(countries=2))],
    ids=lambda game: game.kind,
)
def test_any_game_saves_its_scenarios_in_version_3(game, tmp_path):
    game = game.replace(scenarios=game.scenarios or [Scenario(name="S", set={"a": -math.inf})])
    zero.save(game, tmp_path / "game.json")
    assert json.loads((tmp_path / "game.json").read_text())["version"] == 3
    assert zero.load(tmp_path / "game.json") == game
    with pytest.raises(FileError, match="standard format"):
        zero.save(game, tmp_path / "standard.json", "standard")
    zero.save(game.replace(scenarios=()), tmp_path / "game.json")
    assert "scenarios" not in json.loads((tmp_path / "game.json").read_text())
    assert not any(cell.place[0] == "scenarios" for cell in studies.numeric_cells(game))


@pytest.mark.parametrize(
    "place",
    [
        ("numbers", "tax"),
        ("tables", 0),
        ("tables", 0, "columns", 0),
        ("tables", 0, "columns", 1),
        ("tables", 0, "rows", 0, 0),
        ("players", 0, "variables", 0),
    ],
)
def test_renaming_reaches_scenarios(place):
    assert emissions(formulas.rename(GAME, place, "new, name")) == pytest.approx(emissions(GAME))


def test_a_member_cannot_take_a_name_from_a_scenarios_table():
    with pytest.raises(GameError, match=r"scenario 'Entry'.*used twice"):
        formulas.rename(GAME, ("tables", 0, "rows", 0, 0), "C")


@pytest.mark.parametrize(
    "item",
    [
        ("players", 0),
        ("players", 1),
        *(("players", i, "variables", 0) for i in (0, 1)),
        ("players", 0, "constraints", 0),
    ],
)
def test_renaming_commutes_with_a_plain_games_scenario(item):
    def renamed(game):
        return edits.set_at(game, (*item, "name"), "St. Ives")

    assert studies.with_inputs(renamed(PLAIN), scenarios=["S"]) == renamed(studies.with_inputs(PLAIN, scenarios=["S"]))


def test_renaming_a_country_reaches_its_links():
    game = energy_trade(countries=2).replace(scenarios=[Scenario(name="S", set={"links.Country 1.Country 2": 9})])
    assert edits.set_at(game, ("countries", 1, "name"), "South").scenarios[0].set == {"links.Country 1.South": 9}


def test_naming_something_deleted_costs_only_that_scenario():
    taxed, cheap, _ = studies.solve_scenarios(formulas.delete(GAME, ("tables", 0, "rows", 0)))
    assert taxed.result.status == "equilibrium"
    assert cheap.error.startswith("scenario 'Cheap A': it sets cost[A], but")
    with pytest.raises(GameError, match="replaces the table Firms, which the game does not have"):
        studies.with_inputs(formulas.delete(GAME, ("tables", 0)), scenarios=["Entry"])
    with pytest.raises(GameError, match="Its scenarios are: Taxed, Cheap A, Entry"):
        studies.with_inputs(GAME, scenarios=["Other"])


def test_the_command_line_applies_a_scenario_first_and_agrees(tmp_path, capsys):
    file = str(tmp_path / "game.json")
    zero.save(GAME, file)

    def printed(*arguments):
        assert main([*arguments, "--json"]) == 0
        lines = map(json.loads, capsys.readouterr().out.splitlines())
        return [line["equilibria"][0]["definitions"]["emissions"] for line in lines]

    assert printed("scenarios", file, "-o", str(tmp_path / "out.csv")) == emissions(GAME)
    assert (tmp_path / "out.csv").read_text().startswith("Kind,Quantity,Taxed,Cheap A,Entry\nInput,tax,30,0,2\n")
    assert printed("solve", file, "--set", "tax=6", "--scenario", "Entry") == pytest.approx([(300 - 72 - 18) / 4])
    assert main(["batch", file, "--scenario", "Taxed", "--workers", "1", "-o", str(tmp_path / "batch")]) == 0
    assert zero.load_result(tmp_path / "batch" / "game.result.json").game.numbers["tax"] == 30
    assert main(["convert", file, str(tmp_path / "plain.json"), "--expand"]) == 0
    assert "does not hold the game's scenarios" in capsys.readouterr().err


def test_a_saved_file_with_scenarios_opens_whole():
    file = Path(__file__).parents[1] / "formats" / "samples" / "version-3" / "scenarios.json"
    game = zero.load(file)
    assert zero.dumps(game) == file.read_text(encoding="utf-8")
    outputs = [each.result.equilibria[0].players[0].expected[0] for each in studies.solve_scenarios(game)]
    assert outputs == pytest.approx([22.5, 30])

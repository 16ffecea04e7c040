import json

import pytest
from what_if_games import MARKET, two_players

import zero_engine as zero
from zero_engine import GameError, Options, StopToken, studies
from zero_engine.cli import main

TAX, C = ("numbers", "tax"), ("numbers", "c")
# Both join while c <= 2, and both stay out while c >= 0.
JOINING = two_players("max (2 * OTHER - c) * x", kind="binary")


def sought(game, place, name, *numbers, **settings):
    return studies.seek(game, place, studies.parse_measure(game, name), *numbers, **settings)


def test_seek_finds_the_tax():
    found = sought(MARKET, TAX, "emissions", 40, 0, 200)
    assert (found.status, found.message) == ("reached", "emissions reaches 40 at tax = 25.")
    assert found.point.value == pytest.approx(25, abs=1e-6)


def test_seek_finds_a_target_that_both_ends_miss():
    game = MARKET.replace(definitions=[*MARKET.definitions, {"name": "revenue", "formula": "tax * emissions"}])
    tax = sought(game, TAX, "revenue", 1204, 0, 100).point.value  # the peak is 1204.17, at 42.5
    assert tax * (170 - 2 * tax) / 3 == pytest.approx(1204)


def test_seek_gives_the_figures_when_it_misses():
    never = sought(MARKET, TAX, "emissions", 70, 0, 25)
    assert never.status == "not_reached"
    assert "least is 40 at tax = 25, and its greatest 56.66667 at tax = 0" in never.message
    jumps = sought(two_players("max (3.3 - c) * x", kind="binary"), C, "A.x", 0.5, 0, 10)
    assert (jumps.status, jumps.message) == ("jumps", "A: x jumps over 0.5: it goes from 1 to 0 at about c = 3.3.")


def test_seek_passes_values_without_an_equilibrium():
    game = two_players("max x", lower="c", upper=1).replace(definitions=[{"name": "double", "formula": "2 * c"}])
    assert sought(game, C, "double", 1.98, 0, 50).point.value == pytest.approx(0.99)


def test_seek_stops_and_refuses():
    stop = StopToken()
    found = sought(MARKET, TAX, "emissions", 40, 0, 200, stop=stop, progress=lambda _: stop.stop())
    assert (found.status, len(found.points)) == ("stopped", 1)
    with pytest.raises(GameError, match="two finite ends"):
        sought(MARKET, TAX, "emissions", 40, 3, 3)


@pytest.mark.parametrize("options", [Options(), Options(pure=True, all=True)])
@pytest.mark.parametrize(
    ("values", "joined"), [([-1, 0.5, 1, 1.5, 3], [1, 1, 1, 1, 0]), ([3, 1.5, 1, 0.5, -1], [0, 0, 0, 0, 1])]
)
def test_a_sweep_stays_with_its_equilibrium_until_that_ends(options, values, joined):
    points = list(studies.sweep(JOINING, C, values, options))
    assert [point.figures()["expected", "A", "x"] for point in points] == joined
    assert [point.jump for point in points] == [False] * 4 + [True]
    assert all(outcome.is_equilibrium for point in points for outcome in point.result.equilibria)


def test_a_kink_is_no_jump_but_a_continuous_variable_can_jump():
    assert not any(point.jump for point in studies.sweep(MARKET, TAX, [120, 100, 80, 60, 0]))
    switching = two_players("max (3.3 - c) * x", upper=0.001)
    assert [point.jump for point in studies.sweep(switching, C, [1, 2, 3, 4, 5])] == [False, False, False, True, False]


def test_a_nonlinear_sweep_stays_on_its_branch():
    game = two_players("min (x - OTHER - c + OTHER^3 / 4 - OTHER / 4)^2", lower=-3, upper=3)  # x^3 - x = 4c
    for values, side in (([0.3, 0.05, 0, -0.05], 1), ([-0.3, -0.05, 0, 0.05], -1)):
        assert all(side * point.figures()["expected", "A", "x"] > 0.8 for point in studies.sweep(game, C, values))


def test_the_commands(tmp_path, capsys):
    file, out = str(tmp_path / "game.json"), tmp_path / "grid.csv"
    zero.save(MARKET, file)
    seek = ["seek", file, "tax", "--from", "0", "--to", "60", "--json", "--until"]
    assert main([*seek, "emissions=40"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(25)
    assert main([*seek, "emissions=400"]) == 1
    assert json.loads(capsys.readouterr().out)["value"] is None
    grid = ["--values", "0", "10", "--by", "a", "--by-values", "90", "120", "-m", "emissions", "-o", str(out)]
    assert main(["sweep", file, "tax", *grid]) == 0
    assert "emissions, with tax across and a down" in capsys.readouterr().out
    heading, *rows = (line.split(",") for line in out.read_text().splitlines())
    assert heading[:2] == ["tax", "a"]
    assert [float(row[4]) for row in rows] == pytest.approx(
        [(2 * a - 30 - 2 * t) / 3 for a in (90, 120) for t in (0, 10)]
    )
    zero.save(JOINING, file)
    assert main(["sweep", file, "c", "--values", "1", "3", "--pure", "--all"]) == 0
    assert "Point 1 has several equilibria" in capsys.readouterr().err

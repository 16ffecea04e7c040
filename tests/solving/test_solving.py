"""What every algorithm owes its caller: stopping, time limits, refusals and honest names."""

import threading

import numpy as np
import pytest

import zero_engine as zero
from zero_engine import extend
from zero_engine.solving import registry
from zero_engine.templates import energy_trade, knapsack

GAMES = {"ipg": knapsack(players=2, items=3), "energy": energy_trade(countries=2, producers=1)}
QUESTIONS = {question: dict.fromkeys(set(question.split("-")) - {"one"}, True) for question in registry.QUESTIONS}


@pytest.fixture
def own_registry(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("kind", GAMES)
@pytest.mark.parametrize("name", [info.name for info in zero.available_algorithms()])
def test_each_algorithm_answers_what_it_lists_and_refuses_the_rest(name, kind, question):
    game, options = GAMES[kind], zero.Options(algorithm=name, **QUESTIONS[question])
    if not any(info.name == name and question in info.questions for info in zero.available_algorithms(game)):
        with pytest.raises(zero.UnsupportedError, match=r"Use |Ask for "):
            zero.solve(game, options)
        return
    result = zero.solve(game, options)
    assert result.status == "equilibrium"
    assert result.algorithm != "auto" and name in ("auto", result.algorithm)
    stop = zero.StopToken()
    assert zero.solve(game, options, progress=lambda _: stop.stop(), stop=stop).status == "cancelled"
    assert zero.solve(game, options.replace(time_limit=1e-9)).status == "time_limit"


@pytest.mark.parametrize("options", [{"algorithm": "cut-and-play", "lcp": "mip"}, {"pure": True, "best": True}, {}])
def test_another_thread_stops_a_hard_solve(options):
    stop = zero.StopToken()
    timer = threading.Timer(0.7, stop.stop)
    timer.start()
    result = zero.solve(knapsack(players=12, items=80), zero.Options(**options), stop=stop)
    timer.join()
    assert result.status == "cancelled"


def test_a_name_with_a_control_character_is_not_echoed():
    with pytest.raises(zero.GameError, match=r"^player 1, name: must not hold a line break"):
        zero.IntegerGame(players=[{"name": "two\nlines"}])


def test_a_name_with_a_no_break_space_is_still_given_in_errors():
    with pytest.raises(zero.GameError, match="player 'Firm\u00a01', variable 1"):
        zero.IntegerGame(players=[{"name": "Firm\u00a01", "variables": [{"name": ""}]}])


def test_unfinished_games_and_unknown_names_are_refused():
    with pytest.raises(zero.GameError, match="no players"):
        zero.solve(zero.IntegerGame())
    with pytest.raises(zero.GameError, match=r"^'A' has no variables"):
        zero.solve(zero.IntegerGame(players=[zero.Player(name="A")]))
    with pytest.raises(zero.UnsupportedError, match="no algorithm 'magic'"):
        zero.solve(GAMES["ipg"], zero.Options(algorithm="magic"))
    with pytest.raises(zero.GameError, match="no player 'Nobody'"):
        zero.solve(GAMES["ipg"], zero.Options(best=True, best_for="Nobody"))


def test_a_plug_in_cannot_pass_off_a_wrong_answer(own_registry):
    def boast(game, search):
        search.offer_pure(np.ones(game.size))
        return extend.Verdict(True)

    extend.register("boast", boast)
    assert zero.available_algorithms(GAMES["ipg"])[-1].name == "boast"
    result = zero.solve(GAMES["ipg"], zero.Options(algorithm="boast"))
    assert (result.status, result.algorithm, result.equilibria) == ("numerical_trouble", "boast", ())
    with pytest.raises(ValueError, match="Zero's own"):
        extend.register("market", boast)


def test_an_installed_plug_in_is_found_and_a_broken_one_is_reported(own_registry, tmp_path, monkeypatch):
    (tmp_path / "my_plug_in.py").write_text("from zero_engine.extend import register\nregister('mine', print)\n")
    info = tmp_path / "my_plug_in-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: my-plug-in\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[zero.algorithms]\nbroken = no_such_module\nmine = my_plug_in\n")
    monkeypatch.syspath_prepend(tmp_path)
    registry._load_plug_ins.cache_clear()
    with pytest.warns(RuntimeWarning, match="'broken' could not be loaded"):
        assert zero.available_algorithms()[-1].name == "mine"


def test_games_are_immutable_and_name_their_faults():
    with pytest.raises(TypeError, match="immutable"):
        GAMES["ipg"].players[0].objective.linear["x1"] = 0
    with pytest.raises(zero.GameError, match="country 'A', demand slope: must be positive"):
        zero.EnergyGame(countries=[{"name": "A", "demand_slope": 0}])
    with pytest.raises(zero.GameError, match="country 'A', name: the name 'A' is used twice"):
        zero.EnergyGame(countries=[{"name": "A"}, {"name": "A"}])

"""Asking for a pure equilibrium tries first what the default question does."""

from pathlib import Path

import pytest
from quadratic_family import quadratic_game

import zero_engine as zero

MISSED = Path(__file__).parents[1] / "cases" / "faults" / "pure_missed_4x4.json"


def test_a_game_in_which_best_responses_cycle():
    result = zero.solve(zero.load(MISSED), zero.Options(pure=True, time_limit=30))
    assert (result.status, result.algorithm) == ("equilibrium", "sampled-generation")
    assert result.equilibria[0].pure


@pytest.mark.parametrize(("players", "convex"), [(4, True), (7, False), (10, False)])
def test_what_the_default_question_finds_is_found_by_the_same_method(players, convex):
    games = [quadratic_game(players, 3, 3, convex, seed) for seed in range(12)]
    answers = [(game, zero.solve(game)) for game in games]
    pure = [(game, result) for game, result in answers if result.equilibria[0].pure]
    assert pure
    for game, default in pure:
        result = zero.solve(game, zero.Options(pure=True, time_limit=30))
        assert (result.algorithm, result.equilibria[0].welfare) == (default.algorithm, default.equilibria[0].welfare)


def test_a_mixed_equilibrium_on_the_way_does_not_spoil_the_proof():
    def player(name, rival, sign):
        objective = {"sense": "min", "products": [("x", "x", -1e-3)], "interactions": [("x", rival, "x", sign)]}
        return {"name": name, "variables": [{"name": "x", "lower": -1, "upper": 1}], "objective": objective}

    events = []
    game = zero.IntegerGame(players=[player("A", "B", 1), player("B", "A", -1)])
    result = zero.solve(game, zero.Options(pure=True), progress=events.append)
    assert events[0].algorithm == "sampled-generation"
    assert (result.status, result.algorithm) == ("no_equilibrium", "zero-regrets")
    assert result.nearest is None or result.nearest.pure

"""Games of one player with an ordinary program, and players who are made of blocks."""

from pathlib import Path

import pytest
from large_programs import FAMILIES, fault_of

import zero_engine as zero

FAULTS = Path(__file__).parents[1] / "cases" / "faults"


@pytest.mark.parametrize("pure", [False, True])
@pytest.mark.parametrize(
    ("name", "payoff"),
    [
        ("growth_plan_12.lp", -276.972614),
        ("convex_qp_325.lp", -0.355663),
        ("convex_large_units.json", 2_006_250_000),
        ("nonconvex_blocks.json", 30050.0783358),
    ],
)
def test_a_plain_program_is_solved(name, payoff, pure):
    result = zero.solve(zero.load(FAULTS / name), zero.Options(pure=pure, time_limit=60))
    [optimum] = result.equilibria
    assert result.algorithm == "single-program"
    assert optimum.is_equilibrium
    assert optimum.players[0].payoff == pytest.approx(payoff, rel=0, abs=1e-6)


def test_an_infeasible_program_has_its_conflict_named():
    result = zero.solve(zero.load(FAULTS / "infeasible_30.lp"), zero.Options(time_limit=60))
    assert result.status == "infeasible"
    assert "cannot hold together" in result.message


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_generated_program_gets_its_known_answer(family, seed):
    assert fault_of(*FAMILIES[family](seed, 60 if "blocks" in family else 120)) is None


def test_the_conflict_of_a_large_program_is_infeasible_by_itself():
    game, _ = FAMILIES["infeasible"](2, 120)
    [problem] = zero.problems(game, deep=True)
    [player] = game.players
    rows = [player.constraints[place[3]] for place in problem.related if place[2] == "constraints"]
    assert len(rows) < len(player.constraints)
    assert zero.solve(game.replace(players=[player.replace(constraints=rows)])).status == "infeasible"


def test_two_players_are_refused():
    with pytest.raises(zero.UnsupportedError, match="needs one player"):
        zero.solve(FAMILIES["blocks-in-a-game"](0, 20)[0], zero.Options(algorithm="single-program"))

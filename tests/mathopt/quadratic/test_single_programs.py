"""Games of one player with an ordinary program, and players who are made of blocks."""

from pathlib import Path

import numpy as np
import pytest
from large_programs import FAMILIES, fault_of, game_of, player_of

import zero_engine as zero
from zero_engine.mathopt.arrays import as_sparse
from zero_engine.mathopt.linear.lp import LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.quadratic import convex_qp, quadratic_mip
from zero_engine.runs.clock import Clock

FAULTS = Path(__file__).parents[2] / "cases" / "faults"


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
    size = 45 if "wide" in family else 60 if "blocks" in family else 120
    assert fault_of(*FAMILIES[family](seed, size)) is None


@pytest.fixture
def only_scip(monkeypatch):
    program = quadratic_mip.QuadraticIntegerProgram
    monkeypatch.setattr(program, "_search_listed", lambda *_: None)
    monkeypatch.setattr(program, "_search_blocks", lambda *_: None)
    monkeypatch.setattr(program, "_visit_convex", lambda _, cost, bracket, box, clock: [box])
    monkeypatch.setattr(program, "_scip_nodes", 100_000)


@pytest.mark.parametrize("family", ["wide-convex", "wide-convex-when-fixed", "wide-non-convex"])
@pytest.mark.parametrize("seed", [1, 5, 7])
def test_scip_finds_cents_beside_millions(only_scip, family, seed):
    assert fault_of(*FAMILIES[family](seed, 60)) is None


@pytest.mark.parametrize(("tolerance", "open_gap", "money"), [(1e-4, 0.5, 1e9), (1e-8, 1e-6, 1.0)])
def test_a_gap_beyond_the_allowed_regret_is_no_proof(only_scip, monkeypatch, tolerance, open_gap, money):
    player = player_of("P", np.zeros(2), -money * np.ones((2, 2)), [], [], [], np.zeros(2), np.ones(2))
    short = Optimum("optimal", np.ones(2), -4 * money - open_gap)
    monkeypatch.setattr(quadratic_mip.ScipQuadratic, "propose", lambda *_: short)
    result = zero.solve(game_of(player), zero.Options(tolerance=tolerance))
    assert result.status == "numerical_trouble"
    assert "cannot rule out a gain" in result.message


@pytest.mark.parametrize("idle_bound", [1e12, np.inf])
def test_an_idle_variable_does_not_excuse_a_poor_point_of_a_convex_program(idle_bound):
    """The cost is 1e6 (u - v)² - 5a, with u = v anywhere in a wide range."""
    region = Polyhedron([[1.0, 0, 0]], row_upper=1.0, lower=[0, 1e6, 1e6], upper=[1, idle_bound, idle_bound])
    Q = as_sparse(1e6 * np.array([[0, 0, 0], [0, 1, -1], [0, -1, 1]]))

    def is_optimal(a):
        x = np.array([a, 1e6, 1e6])
        return convex_qp._is_optimal(LinearProgram(region), np.array([-5.0, 0, 0]), Q, x, np.zeros(1), Clock())

    assert is_optimal(1.0)
    assert not is_optimal(0.0)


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

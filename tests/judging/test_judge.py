"""The judge does not take a solver's word: each test makes the solver layer lie in one way."""

import threading
from pathlib import Path

import numpy as np
import pytest

import zero_engine as zero
from zero_engine.mathopt.integer.knapsack import Knapsack
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.integer.scip_mip import ScipProgram
from zero_engine.mathopt.linear import highs
from zero_engine.mathopt.linear.highs import Highs
from zero_engine.mathopt.linear.lp import LinearProgram, Optimum, proved_empty
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.numeric.compile import compile_game
from zero_engine.runs.clock import Clock
from zero_engine.search.state import Search, Verdict
from zero_engine.solving import verdicts
from zero_engine.templates import knapsack

NUMBERS = Path(__file__).parents[1] / "cases" / "numbers"


def shop():
    """Its best is 7 tables and 2 chairs, which earn 41. The linear relaxation is fractional."""
    player = zero.Player(
        name="Shop",
        variables=[zero.Variable(name=name, kind="integer") for name in ("tables", "chairs")],
        constraints=[
            zero.Constraint(name="wood", terms={"tables": 3, "chairs": 2}, rhs=25),
            zero.Constraint(name="hours", terms={"tables": 4, "chairs": 1}, rhs=31),
        ],
        objective=zero.Objective(sense="max", linear={"tables": 5, "chairs": 3}),
    )
    return zero.IntegerGame(players=[player])


def lie_with(monkeypatch, point, ray=None):
    def minimise(self, cost, clock):
        x = np.array(point, dtype=float)
        if ray is None or not cost.any():
            return Optimum("optimal", x * cost.any(), float(cost @ x))
        return Optimum("unbounded", x, -np.inf, np.array(ray, dtype=float))

    monkeypatch.setattr(IntegerProgram, "minimise", minimise)


@pytest.mark.parametrize("options", [{}, {"pure": True}, {"algorithm": "sampled-generation"}])
@pytest.mark.parametrize(
    ("point", "ray"), [((9, 9), None), ((6, 2), None), ((0, 0), (1, 0))], ids=["infeasible", "poor", "false ray"]
)
def test_a_lie_never_becomes_an_answer(monkeypatch, point, ray, options):
    assert zero.solve(shop(), zero.Options(**options)).equilibria[0].welfare == 41
    lie_with(monkeypatch, point, ray)
    result = zero.solve(shop(), zero.Options(time_limit=20, **options))
    assert result.status == "numerical_trouble"
    assert not result.equilibria


@pytest.mark.parametrize(
    ("point", "ray", "words"),
    [
        ((9, 9), None, "constraint 'wood' is at 45, above 25"),
        ((6, 2), None, "another strategy is better by 5"),
        ((0, 0), (1, 0), "its ray leaves the player's bounds or constraints"),
    ],
)
def test_the_judge_names_the_lie(monkeypatch, point, ray, words):
    lie_with(monkeypatch, point, ray)
    with pytest.raises(zero.ZeroError, match=f"best response for 'Shop' cannot be trusted: .*{words}"):
        zero.verify(shop(), [[zero.Play(probability=1, x=(6, 2))]])


def test_a_knapsack_routine_that_loses_capacity_is_caught(monkeypatch):
    real = Knapsack.minimise

    def one_item_short(self, cost):
        x = real(self, cost)
        x[np.flatnonzero(x)[:1]] = 0
        return x

    monkeypatch.setattr(Knapsack, "minimise", one_item_short)
    for items in (6, 40):
        result = zero.solve(knapsack(items=items), zero.Options(algorithm="sampled-generation"))
        assert result.status == "numerical_trouble"
        assert not result.equilibria


@pytest.mark.parametrize("point", [(7.4, 1.6), (0, 0)], ids=["rounds to a wrong point", "below its bound"])
def test_a_point_of_scip_that_fails_is_branched_away(monkeypatch, point):
    real, calls = ScipProgram.propose, []

    def propose(self, cost, lower, upper, clock):
        optimum = real(self, cost, lower, upper, clock)
        calls.append(optimum)
        wrong = np.array(point, dtype=float) + (0.2, 0) * np.sign(point)
        return optimum._replace(x=wrong) if len(calls) <= 2 else optimum

    monkeypatch.setattr(ScipProgram, "propose", propose)
    assert zero.solve(shop()).equilibria[0].players[0].expected == (7, 2)
    assert len(calls) > 2


def test_a_ray_of_round_off_is_no_gain():
    # Buying at 0.1 + 0.2 and selling at 0.3 breaks even, however large the units make the last digit.
    for unit in (1, 1e9):
        region = Polyhedron([[1, -1]], 0, 0, lower=0)
        optimum = LinearProgram(region, np.array([0.3, -(0.1 + 0.2)]) * unit).solve(Clock())
        assert optimum.status == "optimal"
    assert LinearProgram(region, np.array([0.3, -0.3001])).solve(Clock()).status == "unbounded"


@pytest.mark.parametrize("status", ["infeasible", "failed", "unbounded"])
def test_a_false_verdict_of_highs_is_no_proof(monkeypatch, status):
    monkeypatch.setattr(highs, "_STATUSES", dict.fromkeys(highs._STATUSES, status))
    region = Polyhedron([[1, 1], [1, -1]], [1, 0], [2, 0], lower=0)
    assert not proved_empty(region, Clock())
    assert proved_empty(region.with_bounds(3, 4), Clock())


def test_a_matrix_that_highs_refuses_is_noticed():
    assert Highs(Polyhedron([[1, -1e15]], row_upper=0, lower=0, upper=1)).run(Clock()) == "failed"


def test_trouble_names_the_widest_row_and_a_way_forward(monkeypatch):
    lie_with(monkeypatch, (11, 1))
    result = zero.solve(zero.load(NUMBERS / "bigm_huge.json"))
    assert result.status == "numerical_trouble"
    assert "In the constraint 'link' of 'A'" in result.message
    assert "If the largest is a big M, lower it" in result.message


def test_an_integer_within_its_tolerance_opens_no_big_m():
    outcome = zero.verify(zero.load(NUMBERS / "bigm_fixed_charge.json"), [[zero.Play(probability=1, x=(1e-8, 1))]])
    assert not outcome.is_feasible


def test_stop_outlives_a_solver_that_refuses_to_be_interrupted():
    stop, heard, calls = zero.StopToken(), threading.Event(), []

    def interrupt():
        calls.append(1)
        if len(calls) < 3:
            raise Exception("SCIP: method cannot be called at this time in solution process!")
        heard.set()

    with Clock(stop=stop).interrupting(interrupt):
        stop.stop()
        assert heard.wait(60)


def test_a_gap_that_a_finished_search_left_is_said():
    search = Search(compile_game(shop()), zero.Options(pure=True, best=True), Clock())
    search.offer_pure(np.array([7.0, 2.0]))
    search.gaps["best"] = 0.25
    result = verdicts.concluded(search, Verdict(True))
    assert "The best value is proved to within 0.25." in result.message
    assert (result.ranking.value, result.ranking.bound) == (41, 41.25)

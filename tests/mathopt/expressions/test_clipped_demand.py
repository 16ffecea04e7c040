"""A demand that min and max hold at exactly 0 needs no bound on the price."""

import pytest

import zero_engine as zero


def hotelling(right_demand):
    def shop(name, demand):
        price = zero.FormulaVariable(name="p")
        return zero.FormulaPlayer(name=name, variables=[price], objective=f"max (p - 1) * ({demand})")

    share = {"name": "share", "formula": "min(1, max(0, 0.55 + (Right.p - Left.p) / 3.6))"}
    return zero.FormulaGame(definitions=[share], players=[shop("Left", "share"), shop("Right", right_demand)])


def test_hotelling_is_proved_without_bounds():
    (outcome,) = zero.solve(hotelling("1 - share")).equilibria
    assert [player.expected[0] for player in outcome.players] == pytest.approx([2.86, 2.74])


def test_a_trace_of_demand_at_any_price_is_not_rounded_away():
    profile = [[zero.Play(probability=1, x=[price])] for price in (2.86, 2.74)]
    assert not zero.verify(hotelling("1.000000000001 - share"), profile).is_equilibrium

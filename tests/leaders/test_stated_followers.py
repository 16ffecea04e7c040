"""The judge holds each follower's compiled objective against the stated one."""

import pytest

import zero_engine as zero
from zero_engine.leaders import compile as compiling


def market(money=1.0):
    model = zero.Model()
    leader = model.leader("Leader")
    tax = leader.continuous("tax", upper=30)
    first, second = leader.follower("First"), leader.follower("Second")
    a, b = first.continuous("a"), second.continuous("b")
    first.maximise(a * (90 - a - b - tax))
    second.minimise(money * b * (a + b + tax - 90) + 7 * tax * a)
    leader.maximise(tax + a)
    return model.build()


def flipped_sign(c, G, money):
    c[2] *= -1


def dropped_product(c, G, money):
    G.data[G.indptr[2]] = 0.0


def flipped_sense(c, G, money):
    c[2] *= -1
    G.data[G.indptr[2] : G.indptr[3]] *= -1
    money[2] *= -1


@pytest.mark.parametrize("money", [1e-6, 1.0, 1e6])
def test_a_follower_may_count_its_money_in_any_unit(money):
    assert zero.solve(market(money)).equilibria[0].players[0].expected == pytest.approx((30, 20, 20))


@pytest.mark.parametrize("money", [1e-6, 1.0, 1e6])
@pytest.mark.parametrize("plant", [flipped_sign, dropped_product, flipped_sense])
def test_a_fault_in_a_compiled_follower_is_caught(plant, money, monkeypatch):
    gradients = compiling._gradients

    def faulty(*arguments):
        compiled = gradients(*arguments)
        plant(*compiled)
        return compiled

    monkeypatch.setattr(compiling, "_gradients", faulty)
    result = zero.solve(market(money))
    assert result.equilibria == ()
    assert "the objective of the follower 'Second' is not the typed one" in result.message

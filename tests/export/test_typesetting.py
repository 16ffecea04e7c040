"""A game of single numbers as mathematics."""

import math

import pytest

from zero_engine import IntegerGame, Model, Variable, export


@pytest.mark.parametrize(
    ("variable", "latex"),
    [
        (Variable(name="x12", kind="binary"), r"x_{12} \in \{0, 1\}"),
        (Variable(name="x_12"), r"\textit{x\_12} \ge 0"),
        (Variable(name="x", kind="binary", lower=1), "x = 1"),
        (Variable(name="x", kind="integer", lower=-2, upper=0.1 + 0.2), r"-2 \le x \le 0.3,\, \text{integer}"),
        (Variable(name="x", lower=-math.inf, upper=-1 / 3), r"x \le -\frac{1}{3}"),
        (Variable(name="load", lower=2e-7), r"\textit{load} \ge 2 \cdot 10^{-7}"),
        (Variable(name="x", lower=-math.inf), r"x\ \text{free}"),
    ],
)
def test_each_kind_of_range(variable, latex):
    assert export.Typesetter(IntegerGame(), "latex").ranges([variable]) == [latex]


def test_a_leader_earns_its_market_price_and_a_follower_does_not():
    model = Model()
    leader = model.leader("A")
    follower = leader.follower("F")
    x, y = leader.continuous("x"), follower.continuous("y")
    leader.minimise(2 * x + 5)
    follower.minimise((y - x) ** 2)
    model.market("M", 3 * x >= 4)
    game = model.build()
    setter = export.Typesetter(game, "latex")
    (player,) = game.players
    assert setter.objective(player) == r"2\,x - 3\,{\pi}_{\text{M}} \cdot x + 5"
    assert setter.objective(player, player.followers[0]) == r"y^2 - 2\,y \cdot x + x^2"
    assert setter.row(game.markets[0]) == r"3\,x^{\text{A}} \ge 4"

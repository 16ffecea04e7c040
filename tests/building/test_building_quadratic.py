"""Quadratic payoffs, shared constraints and integer leaders, built in Python."""

import numpy as np
import pytest

from zero_engine import GameError, Model, from_arrays


def duopoly():
    model = Model()
    a, b = model.player("A"), model.player("B")
    return model, a, b, a.continuous("x1"), b.continuous("x1")


def test_each_product_goes_to_its_list():
    model, a, _, x, y = duopoly()
    a.maximise(x * (100 - x - y) - 10 * x + 3 * y**2)
    objective = model.build().players[0].objective
    assert (objective.linear, objective.products) == ({"x1": 90}, (("x1", "x1", -1),))
    assert objective.interactions == (("x1", "B", "x1", -1),)
    assert objective.opponent_products == (("B", "x1", "B", "x1", 3),)


def test_shared_constraints_and_whom_they_bind():
    model, a, _, x, y = duopoly()
    model.shared(x + 5 <= 50 - y, "pipe")
    model.shared(x >= 2 * y, binds=[a])
    model.shared(x == y, binds="B")
    pipe, second, third = model.build().shared
    assert (pipe.terms, pipe.rhs, pipe.bound_players) == ((("A", "x1", 1), ("B", "x1", 1)), 45, ("A", "B"))
    assert (second.name, second.relation, second.binds, third.binds) == ("shared2", ">=", ("A",), ("B",))


def test_arrays_give_the_same_game_as_algebra():
    model, a, b, x, y = duopoly()
    z = b.continuous("x2")
    a.maximise(90 * x - x**2 - x * y)
    b.maximise(90 * y - y**2 + 3 * y * z - y * x)
    model.shared(x + y + 2 * z <= 45)
    game = from_arrays(
        c=[[90], [90, 0]],
        C=[[[-1, 0]], [[-1], [0]]],
        Q=[[[-2]], np.array([[-2, 4], [2, 0]])],
        shared=([[1, 1, 2]], [45]),
        integer=False,
        sense="max",
        names=["A", "B"],
    )
    assert game == model.build()


def test_a_leader_has_integers_and_multiplies_its_followers_variables():
    model = Model()
    operator = model.leader("Operator")
    toll, flow = operator.integer("toll", upper=10), operator.follower("Haulier").continuous("flow")
    operator.maximise(toll * flow)
    (leader,) = model.build().players
    assert (leader.variables[0].kind, leader.objective.products) == ("integer", (("toll", "flow", 1),))


@pytest.mark.parametrize(
    ("mistake", "way"),
    [
        (lambda model, a, x, y: model.shared(x <= y, binds=["C"]), "players of this model"),
        (lambda model, a, x, y: model.shared(x <= y, binds=[]), "leave it out"),
        (lambda model, a, x, y: (model.shared(x <= y), model.leader("L"), model.build()), "as markets"),
        (lambda model, a, x, y: a.follower("F"), "model.leader"),
        (lambda model, a, x, y: model.leader("L").follower("F").integer("n", upper=3), "use continuous"),
        (lambda model, a, x, y: model.leader("L").follower("F").binaries("n", 3), "use continuous"),
        (lambda model, a, x, y: from_arrays([[1]], Q=[[[1, 2]]]), r"Q\[0\]: must have the shape"),
        (lambda model, a, x, y: from_arrays([[1]], shared=[[1]]), "must be a pair"),
    ],
)
def test_a_mistake_names_a_way_forward(mistake, way):
    model, a, _, x, y = duopoly()
    with pytest.raises(GameError, match=way):
        mistake(model, a, x, y)

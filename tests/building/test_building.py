import math

import numpy as np
import pytest
from modelling_samples import knapsack, leaders
from scipy import sparse

from zero_engine import GameError, Model, Variable, from_arrays


def test_the_two_item_knapsack_game():
    model = Model()
    blue, red = model.player("Blue"), model.player("Red")
    x, y = blue.binaries("x", 2), red.binaries("x", 2)
    blue.subject_to(3 * x[0] + 4 * x[1] <= 5, "weight")
    red.subject_to(np.array([2, 5]) @ y <= np.float64(5), "weight")
    blue.maximise(x[0] + 2 * x[1] - 2 * x[0] * y[0] - 3 * y[1] * x[1])
    red.maximize(y[0] * (3 - 5 * x[0]) + (10 - 8 * x[1]) * y[1] / 2)
    assert model.build() == knapsack()


def test_leaders_followers_and_markets():
    model = Model()
    sides = []
    for name in "AB":
        leader = model.leader(name)
        x = leader.continuous("x", upper=2)
        firm = leader.follower("Firm")
        y = firm.continuous("y", upper=4)
        firm.subject_to(y <= x, "room")
        firm.minimise(y**2 / 2 + (x - 3) * y)
        leader.subject_to(np.int64(5) >= x + y, "total")
        sides.append((leader, x, y))
    for (leader, x, y), (_, their_x, their_y) in zip(sides, sides[::-1], strict=True):
        leader.minimise(x - 2 * y + y * their_y + 2 * their_x)
    model.market("Power", 1 - sides[0][2] <= sides[1][2])
    assert model.build() == leaders()


def test_long_and_shared_sums():
    model = Model()
    player = model.player("P")
    x = player.binaries("x", 20_000)
    player.subject_to(sum(k * item for k, item in enumerate(x)) == 3)
    doubled = x[0] + 0
    for _ in range(60):
        doubled += doubled
    player.minimise(doubled)
    built = model.build().players[0]
    assert list(built.constraints[0].terms.values()) == list(range(1, 20_000))
    assert (built.constraints[0].relation, built.objective.linear) == ("=", {"x1": 2.0**60})


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda p, x, y: p.subject_to(0 <= x <= 1), "two constraints"),
        (lambda p, x, y: p.subject_to(x < 1), "strict"),
        (lambda p, x, y: p.subject_to(x != 1), "!="),
        (lambda p, x, y: p.subject_to(x + 1), "expected a comparison"),
        (lambda p, x, y: p.subject_to(sum([]) <= 1), "no variable"),
        (lambda p, x, y: p.subject_to(math.nan * x <= 1), "finite"),
        (lambda p, x, y: p.maximise(x <= 1), "comparison"),
        (lambda p, x, y: p.maximise(max(x, y)), "strict"),
        (lambda p, x, y: p.maximise(Model().player("P").binary("x")), "different models"),
        (lambda p, x, y: p.binary("x "), "used twice"),
        (lambda p, x, y: p.integer("n", 3, 1), "variable 'n'.*above the upper"),
    ],
)
def test_mistakes_are_named_and_change_nothing(mistake, cause):
    model = Model()
    p, q = model.player("P"), model.player("Q")
    x, y = p.binary("x"), q.binary("y")
    before = model.build()
    with pytest.raises(GameError, match=cause):
        mistake(p, x, y)
    assert model.build() == before


@pytest.mark.parametrize("matrix", [list, np.array, sparse.coo_array, sparse.csc_matrix])
def test_from_arrays(matrix):
    game = from_arrays(
        c=[[1, 2], [3, 5]],
        C=[matrix([[-2, 0], [0, -3]]), matrix([[-5, 0], [0, -4]])],
        B=[matrix([[3, 4]]), matrix([[2, 5]])],
        b=[[5], [5]],
        upper=1,
        sense="max",
        names=["Blue", "Red"],
    )
    for built, expected in zip(game.players, knapsack().players, strict=True):
        assert built == expected.replace(constraints=[expected.constraints[0].replace(name="c1")])


def test_arrays_of_unequal_players():
    game = from_arrays(
        [[1], [1, 1], [1]],
        C=[None, [[0, 7], [0, 0]], None],
        d=[[0, 4, 0], None, None],
        integer=[1, [0, 1], 0],
        lower=-1,
    )
    assert game.players[1].objective.interactions == (("x1", "Player 3", "x1", 7),)
    assert game.players[0].objective.opponent_terms == (("Player 2", "x2", 4),)
    assert game.players[1].variables == (Variable(name="x1", lower=-1), Variable(name="x2", kind="integer", lower=-1))


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"C": [[[1, 2]], [[1, 2]]]}, r"C\[0\]: must have the shape \(2, 1\)"),
        ({"C": [None]}, "each of the 2 players"),
        ({"B": [[[1, 2]], None]}, "together"),
        ({"d": [[1, 2], None]}, r"d\[0\]: must have 1 entries"),
        ({"upper": [[1, "a"], 1]}, "array of numbers"),
        ({"integer": [[0, 2], True]}, "not indices"),
        ({"lower": math.nan}, "NaN"),
    ],
)
def test_bad_arrays_are_named(arrays, cause):
    with pytest.raises(GameError, match=cause):
        from_arrays([[1, 2], [3]], **arrays)

import math
import random

import pytest
from modelling_samples import AWKWARD_NAMES, countries, firms, knapsack, leaders

from zero_engine import Constraint, GameError, Variable
from zero_engine.edits import add, delete, duplicate, free_name, get_at, set_at, set_many
from zero_engine.games.base import Frozen

BLUE = ("players", 0)
X1 = (*BLUE, "variables", 0)
FIRM = (*BLUE, "followers", 0)


def test_a_variables_new_name_reaches_every_term_and_keeps_their_order():
    blue, red = set_at(knapsack(), (*X1, "name"), " tent ").players
    assert list(blue.constraints[0].terms.items()) == [("tent", 3), ("x2", 4)]
    assert list(blue.objective.linear) == ["tent", "x2"]
    assert blue.objective.interactions[0] == ("tent", "Red", "x1", -2)
    assert red.objective.interactions[0] == ("x1", "Blue", "tent", -5)


def test_new_names_reach_followers_markets_and_links():
    game = set_many(leaders(), {(*BLUE, "name"): "North", (*FIRM, "variables", 0, "name"): "q"})
    assert game.markets[0].terms == (("North", "q", 1), ("B", "y", 1))
    assert game.players[0].followers[0].objective.products == (("q", "q", 0.5), ("q", "x", 1))
    assert game.players[1].objective.interactions == (("y", "North", "q", 1),)
    assert set_at(countries(), ("countries", 1, "name"), "South").links[1].origin == "South"


def test_replacing_a_whole_item_also_renames():
    game = set_at(knapsack(), X1, Variable(name="z", kind="integer", upper=3))
    assert game.players[0].constraints[0].terms == {"z": 3, "x2": 4}
    assert game.players[0].variables[0].upper == 3


def test_changes_made_together_need_only_end_valid():
    game = set_many(knapsack(), {(*X1, "name"): "x2", (*BLUE, "variables", 1, "name"): "x1"})
    assert game.players[0].constraints[0].terms == {"x2": 3, "x1": 4}
    game = set_many(leaders(), {(*X1, "lower"): 10, (*X1, "upper"): 20})
    assert get_at(game, X1) == Variable(name="x", lower=10, upper=20)


def test_a_variable_that_becomes_binary_gets_binary_bounds():
    assert get_at(set_at(leaders(), (*X1, "kind"), "binary"), X1) == Variable(name="x", kind="binary")


@pytest.mark.parametrize(
    ("game", "place", "value", "cause"),
    [
        (knapsack, (*X1, "name"), "x2", "used twice"),
        (knapsack, (*X1, "name"), " ", "must not be empty"),
        (knapsack, (*BLUE, "name"), "Red", "used twice"),
        (knapsack, (*X1, "upper"), 2, "0 or 1"),
        (knapsack, (*BLUE, "constraints", 0, "rhs"), math.inf, "finite"),
        (knapsack, (*BLUE, "constraints", 0, "terms", "x1"), math.nan, "finite"),
        (knapsack, (*BLUE, "constraints", 0, "terms", "z"), 1, "no variable 'z'"),
        (knapsack, (*BLUE, "objective", "interactions", 0, "coefficient"), "many", "must be a number"),
        (knapsack, (*BLUE, "variables", 7, "lower"), 0, "no such place"),
        (knapsack, (*BLUE, "colour"), 0, "no such place"),
        (leaders, (*X1, "name"), "y", "used twice"),
        (leaders, (*FIRM, "variables", 0, "kind"), "binary", "must be continuous"),
        (countries, ("countries", 0, "demand_slope"), 0, "must be positive"),
        (countries, ("links", "N", "W"), -1, "must be positive"),
    ],
)
def test_a_bad_value_is_refused_with_its_full_place(game, place, value, cause):
    with pytest.raises(GameError, match=cause) as caught:
        set_at(game(), place, value)
    assert caught.value.place == place
    assert caught.value.where


def test_a_row_cannot_be_pointed_at_nothing():
    with pytest.raises(GameError, match="no player 'Green'"):
        set_at(knapsack(), (*BLUE, "objective", "interactions", 0, "player"), "Green")
    with pytest.raises(GameError, match="no variable 'z'"):
        set_at(knapsack(), (*BLUE, "constraints", 0), Constraint(name="weight", terms={"z": 1}))


@pytest.mark.parametrize(
    ("game", "place", "absent"),
    [
        (knapsack, (*BLUE, "objective", "interactions", "x1", "Red", "x2"), 0),
        (knapsack, (*BLUE, "objective", "opponent_terms", "Red", "x2"), 0),
        (leaders, ("markets", 0, "terms", "A", "x"), 0),
        (leaders, (*BLUE, "objective", "products", "y", "x"), 0),
        (firms, (*BLUE, "objective", "products", "ads", "ads"), 0),
        (firms, (*BLUE, "objective", "opponent_products", "B", "q", "B", "q"), 0),
        (firms, ("shared", 0, "terms", "B", "ads"), 0),
        (countries, ("links", "W", "N"), None),
        (countries, ("countries", 0, "price_limit"), None),
    ],
)
def test_an_absent_number_can_be_read_set_and_removed(game, place, absent):
    assert get_at(game(), place) == absent
    changed = set_at(game(), place, 7)
    assert get_at(changed, place) == 7
    assert set_at(changed, place, absent) == game()


@pytest.mark.parametrize(
    "rest",
    [("linear", "z"), ("interactions", "x1", "Blue", "x2"), ("interactions", "x1"), ("opponent_terms", "Red", "z")],
)
def test_reading_an_impossible_coefficient_is_an_error(rest):
    with pytest.raises(GameError):
        get_at(knapsack(), (*BLUE, "objective", *rest))


def test_names_that_look_like_fields_are_only_names():
    game = set_many(leaders(), {(*BLUE, "name"): "terms", (*X1, "name"): "rhs"})
    assert set_at(game, ("markets", 0, "terms", "terms", "rhs"), 2).markets[0].terms[-1] == ("terms", "rhs", 2)
    with pytest.raises(GameError, match="no variable 'lower'"):
        set_at(game, ("markets", 0, "terms", "terms", "lower"), 2)


def test_deleting_removes_the_terms_that_named_the_item():
    blue, red = delete(knapsack(), [X1]).players
    assert blue.constraints[0].terms == {"x2": 4}
    assert red.objective.interactions == (("x2", "Blue", "x2", -4),)
    game = delete(leaders(), [FIRM])
    assert game.markets[0].terms == (("B", "y", 1),)
    assert game.players[0].objective.linear == {"x": 1}
    assert [link.origin for link in delete(countries(), [("countries", 0)]).links] == ["S"]


def test_deleting_a_player_and_its_parts_together():
    (red,) = delete(knapsack(), [BLUE, X1, ("players", 1, "variables", 1)]).players
    assert (red.name, red.objective.linear, red.objective.interactions) == ("Red", {"x1": 3}, ())


def test_copies_take_their_terms_along():
    blue = duplicate(knapsack(), X1).players[0]
    assert [variable.name for variable in blue.variables] == ["x1", "x3", "x2"]
    assert blue.constraints[0].terms["x3"] == 3
    assert ("x3", "Red", "x1", -2) in blue.objective.interactions
    assert duplicate(leaders(), FIRM).players[0].followers[1].constraints[0].terms == {"y_2": 1, "x": -1}
    assert ("A 2", "y", 1) in duplicate(leaders(), BLUE).markets[0].terms
    game = duplicate(countries(), ("countries", 1))
    assert (get_at(game, ("links", "N", "S 2")), get_at(game, ("links", "S 2", "W"))) == (2, 1)
    assert get_at(duplicate(countries(), ("links", 0)), ("links", "S", "N")) == 2


def test_products_and_shared_constraints_follow_new_names():
    game = set_many(firms(), {(*BLUE, "name"): "North", (*X1, "name"): "make"})
    assert game.players[0].objective.products == (("make", "make", -1), ("make", "ads", 0.5))
    assert game.players[1].objective.opponent_products == (("North", "make", "North", "ads", 2),)
    assert game.shared[0].terms == (("North", "make", 1), ("B", "q", 1))
    assert game.shared[1].binds == ("North",)


def test_products_and_shared_constraints_lose_what_is_deleted():
    game = delete(firms(), [(*BLUE, "variables", 1)])
    assert game.players[0].objective.products == (("q", "q", -1),)
    assert game.players[1].objective.opponent_products == ()
    (pipe,) = delete(firms(), [BLUE]).shared  # the other bound A alone, and must not turn on B
    assert pipe.terms == (("B", "q", 1),)


def test_copies_take_their_products_and_shared_terms_along():
    game = duplicate(firms(), X1)
    assert game.players[0].objective.products[2:] == (("q_2", "q_2", -1), ("q_2", "ads", 0.5))
    assert game.shared[0].terms[-1] == ("A", "q_2", 1)
    game = duplicate(firms(), BLUE)
    assert game.shared[0].terms[-1] == ("A 2", "q", 1)
    assert game.shared[1].binds == ("A", "A 2")


def test_new_items_have_free_names():
    game = add(knapsack(), (*BLUE, "variables"), 2)
    assert game.players[0].variables[2:] == (Variable(name="x3", kind="binary"), Variable(name="x4", kind="binary"))
    assert [free_name(stem, {"x9", "x10", "Blue", "load"}) for stem in ("x9", "Blue", "load", "new")] == [
        "x11",
        "Blue 2",
        "load_2",
        "new",
    ]


def test_a_term_that_cannot_be_added_says_what_it_needs():
    with pytest.raises(GameError, match="another player"):
        add(delete(knapsack(), [BLUE]), (*BLUE, "objective", "interactions"))


def lists(node, place=()):
    if isinstance(node, Frozen):
        for field, value in node:
            yield from lists(value, (*place, field))
    elif type(node) is tuple:
        yield place, node
        for index, item in enumerate(node):
            yield from lists(item, (*place, index))


@pytest.mark.parametrize("start", [knapsack, firms, leaders, countries])
@pytest.mark.parametrize("seed", range(5))
def test_random_edits_leave_a_game_that_passes_full_validation(start, seed):
    rng, game, done = random.Random(seed), start(), 0
    for _ in range(80):
        place, items = rng.choice(list(lists(game)))
        action = rng.choice(["add", "duplicate", "delete", "rename"]) if items else "add"
        item = (*place, rng.randrange(len(items) or 1))
        try:
            if action == "rename" and hasattr(items[0], "name"):
                changed = set_at(game, (*item, "name"), rng.choice(AWKWARD_NAMES))
                assert set_at(changed, (*item, "name"), get_at(game, item).name) == game
            elif action == "delete":
                changed = delete(game, [item])
                assert len(get_at(changed, place)) == len(items) - 1
            else:
                changed = duplicate(game, item) if action == "duplicate" else add(game, place)
                assert len(get_at(changed, place)) == len(items) + 1
        except GameError as error:
            assert "needs" in error.cause or "used twice" in error.cause
            continue
        game, done = changed, done + 1
        assert type(game)(**game.model_dump()) == game
    assert done > 30


def test_a_known_interaction_changes_alone_and_a_new_one_is_checked():
    game = knapsack()
    at = ("players", 0, "objective", "interactions")
    first, *rest = get_at(game, at)
    changed = set_at(game, (*at, *first[:-1]), 7)
    assert get_at(changed, at) == (first._replace(coefficient=7.0), *rest)
    assert changed == changed.replace()
    with pytest.raises(GameError):
        set_at(game, (*at, *first[:-1]), float("nan"))
    with pytest.raises(GameError, match="nothing"):
        set_at(game, (*at, *first[:2], "nothing"), 7)

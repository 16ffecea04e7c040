import math
import random
import struct

import pytest
from modelling_samples import AWKWARD_NAMES, knapsack, leaders

from zero_engine import Constraint, FollowerObjective, GameError, IntegerGame, Objective, SharedConstraint
from zero_engine.algebra import (
    AlgebraError,
    completions,
    format_constraint,
    format_number,
    format_objective,
    format_probability,
    format_shared,
    parse_constraint,
    parse_number,
    parse_objective,
    parse_shared,
    shared_completions,
)
from zero_engine.edits import add, get_at, set_at, set_many

NUMBERS = {
    "2/9": 2 / 9, "-2 / 9 ": -2 / 9, "1e3": 1000, "1E−2": 0.01, "inf": math.inf, "−∞": -math.inf, "−3": -3, "+.5": 0.5,
    "0,5": 0.5, "0,234": 0.234, "1234,567": 1234.567, "1.234": 1.234, "1,234.5": 1234.5, "1.234,5": 1234.5,
    "1,234,567": 1234567, "1\u202f234,5": 1234.5, "1'000": 1000, "7%": 0.07, "1,234E+03": 1234, "3.": 3,
}  # fmt: skip


@pytest.mark.parametrize(("text", "value"), NUMBERS.items())
def test_numbers_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "1/0", "1e999", "1e-999", "1 2", "1 1/2", "--1", "1_0", "1,2,3", "2²", ".", "x"]
)
def test_other_text_is_not_a_number(text):
    with pytest.raises(AlgebraError):
        parse_number(text)


def test_an_ambiguous_number_offers_both_readings():
    with pytest.raises(AlgebraError, match=r"write 1234 or 1\.234"):
        parse_number("1,234")


def test_every_float_round_trips():
    rng = random.Random(0)
    values = [struct.unpack("d", rng.randbytes(8))[0] for _ in range(1000)] + [math.inf, -math.inf, 1e15, 1e16]
    values += [rng.randint(-999, 999) / rng.randint(1, 2000) for _ in range(1000)]
    assert all(parse_number(format_number(value)) == value for value in values if not math.isnan(value))
    assert [format_number(value) for value in (3.0, -0.0, 0.25, -2 / 9, 1e-7)] == ["3", "0", "0.25", "-2/9", "1e-7"]


def test_probabilities():
    values = (0, 1, 2 / 9 + 1e-13, 0.5, 0.3333, 2**-0.5, 1e-10, 1 - 1e-6)
    assert list(map(format_probability, values)) == ["0", "1", "2/9", "1/2", "0.3333", "0.7071", "1e-10", "0.999999"]


@pytest.mark.parametrize(
    ("text", "terms", "relation", "rhs"),
    [
        ("3 x1 + 4 x2 <= 5", {"x1": 3, "x2": 4}, "<=", 5),
        ("3x1−4·x2 ≥ −5", {"x1": 3, "x2": -4}, ">=", -5),
        ("2(x1 + 1) == x2/4 - (3 - x1)", {"x1": 1, "x2": -0.25}, "=", -5),
        ("0,5 x1 + 2/9 Blue.x2 ≤ 1e3", {"x1": 0.5, "x2": 2 / 9}, "<=", 1000),
        ("x1 - x1 =< -2^2", {}, "<=", -4),
    ],
)
def test_constraints(text, terms, relation, rhs):
    assert parse_constraint(text, knapsack(), (0,), "c") == Constraint(
        name="c", terms=terms, relation=relation, rhs=rhs
    )


def test_a_label_names_the_constraint():
    assert parse_constraint('"my row": x1 <= 1', knapsack(), (0,), "c").name == "my row"


def test_objectives():
    assert parse_objective("Minimize (1 - Red.x2)(2 + x1)", knapsack(), (0,)) == Objective(
        linear={"x1": 1}, interactions=[("x1", "Red", "x2", -1)], opponent_terms=[("Red", "x2", -2)], constant=2
    )
    assert parse_objective("x1", knapsack(), (0,)).sense == "max"
    assert parse_objective("(x - y)² + y", leaders(), (0, 0)) == FollowerObjective(
        linear={"y": 1}, products=[("y", "x", -2), ("y", "y", 1)], given_products=[("x", "x", 1)]
    )
    assert format_objective(knapsack(), (0,)) == "max x1 + 2 x2 - 2 x1 * Red.x1 - 3 x2 * Red.x2"


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("", 0, "missing"),
        ("x1 + X2 <= 1", 5, "did you mean x2"),
        ("x1 + <= 1", 5, "missing before"),
        ("x1 + x2", 7, "needs <="),
        ("0 <= x1 <= 1", 8, "one comparison"),
        ("x1 < 1", 3, "strict"),
        ("x1 x2 <= 1", 3, "must be linear"),
        ("1/x1 <= 1", 2, "dividing by a variable"),
        ("x1/0 <= 1", 3, "zero"),
        ("2 (x1 <= 1", 2, "never closed"),
        ("x1) <= 1", 2, "never opened"),
        ("x1 2 <= 1", 3, "missing before '2'"),
        ("x1 <= Red.x1", 6, "opponent .Red.: write it under Shared"),
        ("x1 <= 1,234", 6, "ambiguous"),
        ("x1 <= 1e30", 6, "too large"),
        ('"x1 <= 1', 0, "never closed"),
        ("__import__('os') <= 1", 0, "no variable"),
        pytest.param("(" * 5000, 50, "nested", id="deep"),
    ],
)
def test_errors_point_at_their_cause(text, position, cause):
    with pytest.raises(AlgebraError, match=cause) as caught:
        parse_constraint(text, knapsack(), (0,), "c")
    assert caught.value.position == position


@pytest.mark.parametrize(
    ("game", "owner", "text", "cause"),
    [
        (knapsack, (0,), "x1^3", "x1 × x1 × x1"),
        (knapsack, (0,), "x1^x2", "small whole number"),
        (knapsack, (0,), "x1 Red.x1 Red.x2", "two variables at most, but this makes x1 × Red.x1 × Red.x2"),
        (knapsack, (0,), "Green.x1", "no player"),
        (knapsack, (0,), "x1 <= 1", "no comparison"),
        (leaders, (0, 0), "y B.y", "opponent"),
        (leaders, (0, 0), "x", "follower's own"),
    ],
)
def test_objectives_outside_the_model_are_refused(game, owner, text, cause):
    with pytest.raises(AlgebraError, match=cause):
        parse_objective(text, game(), owner)


@pytest.mark.parametrize(("name", "text"), [("e1", "2e1"), ("e", "2e+1"), ("e1x", "2e1x"), ("max", "max - x2")])
def test_text_with_two_readings_is_refused(name, text):
    with pytest.raises(AlgebraError, match="write"):
        parse_objective(text, set_at(knapsack(), ("players", 0, "variables", 0, "name"), name), (0,))


def test_expansion_is_bounded():
    game = add(add(knapsack(), ("players", 0, "variables"), 600), ("players", 1, "variables"), 600)
    names = completions(game, (0,), True)
    with pytest.raises(AlgebraError, match="multiplying this out"):
        parse_objective(f"({'+'.join(names[:602])})({'+'.join(names[602:])})", game, (0,))


def test_completions():
    assert completions(knapsack(), (0,), True) == ["x1", "x2", "Red.x1", "Red.x2"]
    assert completions(knapsack(), (0,), False) == ["x1", "x2"]
    assert completions(leaders(), (0, 0), True) == ["y", "x"]


@pytest.mark.parametrize("seed", range(60))
def test_formatting_and_parsing_round_trip_for_any_name(seed):
    rng = random.Random(seed)
    numbers, names = {}, {}
    for player in range(2):
        at = ("players", player)
        for rest in [("objective", "linear", "x"), ("objective", "constant"), ("constraints", 0, "rhs")]:
            numbers[at + rest] = rng.choice([1, -1, 2 / 7, 1e-7, -3e17, rng.uniform(-9, 9)])
        names[(*at, "variables", 0, "name")], names[(*at, "followers", 0, "variables", 0, "name")] = rng.sample(
            AWKWARD_NAMES, 2
        )
    names["players", 0, "name"], names["players", 1, "name"] = rng.sample(AWKWARD_NAMES, 2)
    game = set_many(leaders(), numbers | names)
    for owner, place in [((0,), ("players", 0)), ((1, 0), ("players", 1, "followers", 0))]:
        part = get_at(game, place)
        assert parse_objective(format_objective(game, owner), game, owner) == part.objective
        row = part.constraints[0]
        assert parse_constraint(format_constraint(row), game, owner, row.name) == row


def test_parsing_agrees_with_arithmetic():
    rng = random.Random(1)
    point = {"x1": 0.7, "x2": -1.3}

    def tree(depth):
        if not depth:
            return rng.choice([*point.items(), ("2", 2), ("0.5", 0.5)])
        (left, a), (right, b), k = tree(depth - 1), tree(depth - 1), rng.randint(1, 9)
        return rng.choice(
            [(f"{left} - ({right})", a - b), (f"{k}({left}) + {right}", k * a + b), (f"-({left})/{k}", -a / k)]
        )

    for _ in range(100):
        text, value = tree(4)
        row = parse_constraint(f"{text} <= 0", knapsack(), (0,), "c")
        assert sum(point[name] * size for name, size in row.terms.items()) - row.rhs == pytest.approx(value, abs=1e-9)


def test_random_text_gives_a_result_or_a_placed_error():
    rng, game = random.Random(2), leaders()
    pieces = [
        "x",
        "y",
        "B",
        ".",
        "1",
        "1e19",
        "0",
        ",",
        " ",
        "+",
        "-",
        "*",
        "/",
        "^",
        "²",
        "(",
        ")",
        "<=",
        '"',
        ":",
        "max",
    ]
    for _ in range(3000):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 7)))
        for parse, rest in [(parse_constraint, ((0,), "c")), (parse_objective, ((0,),)), (parse_objective, ((0, 0),))]:
            try:
                parse(text, game, *rest)
            except AlgebraError as error:
                assert 0 <= error.position <= len(text)


def firms(**variables):
    return IntegerGame(
        players=[
            {"name": name, "variables": [{"name": each} for each in own.split()]} for name, own in variables.items()
        ]
    )


def test_cournot_just_works():
    assert parse_objective("max q * (100 - q - B.q) - 10 q", firms(A="q", B="q"), (0,)) == Objective(
        sense="max", linear={"q": 90}, products=[("q", "q", -1)], interactions=[("q", "B", "q", -1)]
    )


@pytest.mark.parametrize(
    "text",
    ["min q^2 - 2 q * r", "max 3 B.q^2 - B.q * C.z + 1", "min q + r^2 + q * C.z + B.q + 0.5 C.z^2 - 7"],
)
def test_products_of_every_kind_round_trip(text):
    game = firms(A="q r", B="q", C="z")
    player = game.players[0].replace(objective=parse_objective(text, game, (0,)))
    assert format_objective(game.replace(players=(player, *game.players[1:])), (0,)) == text


def test_a_square_may_be_written_in_any_way():
    game = firms(A="q")
    squares = {parse_objective(text, game, (0,)) for text in ("q^2", "q*q", "q q", "q²", "q**2", "(-q)^2")}
    assert squares == {Objective(products=[("q", "q", 1)])}


def test_a_leader_multiplies_its_own_and_its_followers_variables():
    assert parse_objective("max x * y - y^2", leaders(), (0,)).products == (("x", "y", 1), ("y", "y", -1))


def test_an_opponents_variable_needs_no_player_where_its_name_is_unique():
    game = firms(A="q", B="q z w", C="w")
    assert parse_objective("q * z", game, (0,)).interactions == (("q", "B", "z", 1),)
    with pytest.raises(AlgebraError, match=r"write B\.w or C\.w"):
        parse_objective("q * w", game, (0,))
    with pytest.raises(AlgebraError, match="Shared constraints"):
        parse_constraint("q + z <= 1", game, (0,), "c")
    with pytest.raises(AlgebraError, match="ambiguous"):
        parse_objective("2e1", firms(A="q", B="e1"), (0,))


def test_shared_constraints():
    game = firms(A="q", B="q z")
    row = parse_shared("pipe: A.q + 2 z <= 45 - B.q", game, "s")
    assert row == SharedConstraint(name="pipe", terms=[("A", "q", 1), ("B", "z", 2), ("B", "q", 1)], rhs=45)
    assert format_shared(row) == "A.q + 2 B.z + B.q <= 45"
    assert shared_completions(game) == ["A.q", "B.q", "B.z"]
    for text, cause in [("q <= 1", r"write A\.q or B\.q"), ("A.q B.q <= 1", "linear"), ("A.z = 1", "no variable")]:
        with pytest.raises(AlgebraError, match=cause):
            parse_shared(text, game, "s")
    with pytest.raises(GameError, match="market"):
        parse_shared("A.x <= 1", leaders(), "s")

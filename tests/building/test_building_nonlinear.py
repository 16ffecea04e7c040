import json
import math
from pathlib import Path

import numpy as np
import pytest

import zero_engine as zero
from zero_engine import FormulaGame, GameError, Model, Options, Play, exp, log, maximum, minimum, solve, sqrt, verify

CASES = Path(__file__).parents[1] / "cases" / "economics"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def rows(case):
    return zero.load(CASES / f"{case}.json").tables[-1].rows


def isoelastic_capacity(model):
    firms = [model.player(row[0]) for row in rows("isoelastic_capacity")]
    outputs = [firm.continuous("q") for firm in firms]
    total = model.define("Q", sum(outputs))
    price = model.define("price", (5000 / total) ** (1 / 1.1))
    for firm, q, (_, c, k, beta) in zip(firms, outputs, rows("isoelastic_capacity"), strict=True):
        firm.maximise(price * q - c * q - beta / (beta + 1) * k ** (-1 / beta) * q ** ((beta + 1) / beta))
    model.shared(total <= 75, "capacity")


def logit_prices(model):
    firms = [(model.player(name), v, c) for name, v, c in rows("logit_prices")]
    prices = [firm.continuous("p", upper=20, start=2) for firm, _, _ in firms]
    appeals = [exp(v - p) for (_, v, _), p in zip(firms, prices, strict=True)]
    for (firm, _, c), p, appeal in zip(firms, prices, appeals, strict=True):
        firm.maximise((p - c) * appeal / (1 + sum(appeals)))


def exchange_economy(model):
    bought = {}
    for name in "ABC":
        consumer = model.player(name)
        own = [
            (good, consumer.continuous(f"x[{good}]"), *data)
            for who, good, *data in rows("exchange_economy")
            if who == name
        ]
        consumer.subject_to(sum(model.price(good) * (x - owns) for good, x, _, owns in own) <= 0)
        consumer.maximise(sum(share * log(x) for _, x, share, _ in own))
        for good, x, _, owns in own:
            bought[good] = bought.get(good, 0) + x - owns
    for good, excess in bought.items():
        model.market(good, excess <= 0, numeraire=good == "corn")


def wardrop(model):
    drivers = model.player("Drivers")
    flows = {(i, j): drivers.continuous(f"x[{i}, {j}]") for i, j, _, _ in rows("wardrop")}
    times = [model.define(f"time[{i}, {j}]", free + slope * flows[i, j]) for i, j, free, slope in rows("wardrop")]
    for node, leaving in {"s": 6, "a": 0, "b": 0}.items():
        drivers.subject_to(sum(((i == node) - (j == node)) * x for (i, j), x in flows.items()) == leaving)
    drivers.minimise(np.array(times) @ np.array(list(flows.values())))
    drivers.takes_as_given(*times)


def tariffs(model):
    a, b, c = players = [model.player(name) for name in "ABC"]
    x, y, z = (player.continuous("q", upper=60) for player in players)
    on = c.binary("on")
    price = 100 - x - y - z
    a.maximise(price * x - 10 * x - 15 * maximum(0, x - 25))
    b.maximise(price * y - minimum([30 * y, 150 + 18 * y]) - 2 * abs(y - 15))
    c.maximise(price * z - 28 * z - 50 * on)
    c.subject_to(z >= 16, when=on == 1)
    c.subject_to(z == 0, when=on == 0)


@pytest.mark.parametrize("case", [isoelastic_capacity, logit_prices, exchange_economy, wardrop, tariffs])
def test_a_textbook_case_built_in_python_gives_its_answer(case):
    model, expected = Model(), EXPECTED[case.__name__]
    case(model)
    game = model.build()
    assert isinstance(game, FormulaGame) and zero.loads(zero.dumps(game)) == game
    (found,) = solve(game, Options(pure=True)).equilibria
    for player in found.players:
        assert player.payoff == pytest.approx(expected["payoffs"][player.name], abs=1e-4)
        assert dict(zip(player.variables, player.expected, strict=True)) == pytest.approx(
            expected["values"][player.name], abs=1e-4
        )
    assert list(found.prices or ()) == pytest.approx(expected.get("prices", []), abs=1e-5)
    for field in ("definitions", "shadow_prices"):
        for name, value in expected.get(field, {}).items():
            assert getattr(found, field)[name] == pytest.approx(value, abs=1e-4)


def reported(formulas, names=(("A", "x"), ("B", "y")), point=(1.7, 0.6)):
    """The values of these functions of two variables, as the game reports them."""
    model = Model()
    x, y = (model.player(player).continuous(name, upper=5) for player, name in names)
    for number, formula in enumerate(formulas):
        model.define(f"value {number}", formula(x, y))
    game = zero.loads(zero.dumps(model.build()))
    return list(verify(game, [[Play(probability=1, x=(value,))] for value in point]).definitions.values())


FORMULAS = [
    lambda x, y: x / (2 * y) / y,
    lambda x, y: 3 / (x / y) - 1 / (x * y) + 1 / y**2,
    lambda x, y: -(x**3) + (-x) ** 3 + (x**3) ** 0.5 + x ** (y**3),
    lambda x, y: 2**x * 0.5 ** (-y) * x**-1.5 * y**0,
    lambda x, y: (x - y) * (1 - x) * -y * (x / y),
    lambda x, y: (x * y) ** 2 - (x / y) ** 2 / 4 + (x + y) ** 2,
    lambda x, y: sqrt(x + y) * log(x) / exp(-y) - abs(y - x),
    lambda x, y: minimum(x, y, 1) - maximum(v * v for v in (x, y)) + minimum([x]),
    lambda x, y: (x - x) / y + (x - x + 2) * log(y) + (x - x) * log(y) + np.float64(2) ** x / np.int64(3),
    lambda x, y: 1e-7 * exp(x) + 1.5e17 / (1e17 + y),
]


def test_an_expression_has_the_value_that_python_gives_it():
    assert reported(FORMULAS) == pytest.approx([formula(1.7, 0.6) for formula in FORMULAS], rel=1e-12)


@pytest.mark.parametrize(
    "name",
    [
        "a b",
        "x[1, 2]",
        'say "no"',
        "it's",
        "if",
        "then",
        "max",
        "sum",
        "log",
        "payoff",
        "inf",
        "e",
        "1",
        "1.0",
        "a.b",
        "é²",
        "the game",
    ],
)
def test_any_name_survives(name):
    assert reported([lambda x, y: 1e-7 * x / y], ((name, name), ("01", name))) == pytest.approx([1.7e-7 / 0.6])
    model = Model()
    player = model.player("P")
    x = player.continuous(name)
    player.maximise(log(x) - x / 2)
    player.subject_to(x * x <= 9, name)
    (found,) = solve(model.build()).equilibria[0].players
    assert (found.variables, found.expected) == ((name,), pytest.approx([2]))
    model = Model()
    player = model.player("P")
    x = player.continuous("x")
    cost = model.define(name, x / 8)
    player.maximise(log(x) - cost * x)
    player.takes_as_given(cost)
    assert solve(model.build()).equilibria[0].definitions == pytest.approx({name: 8**-0.5})


def test_numbers_keep_every_digit():
    numbers = [0.1 + 0.2, 1 / 3, 1.234, 123456789.12345679, 2.2250738585072014e-12]
    assert reported([lambda x, y, n=n: n * abs(x) for n in numbers], point=(1, 1)) == numbers


def test_a_long_sum_is_written_once():
    model = Model()
    player = model.player("P")
    total = sum(log(player.continuous(f"x{k}")) for k in range(10_000))
    assert "exp(" + " + ".join(f"log(P.x{k})" for k in range(10_000)) + ")" in repr(exp(total))


def test_a_rival_in_an_own_constraint_binds_its_owner_alone():
    model = Model()
    a, b = model.player("A"), model.player("B")
    x, y = a.continuous("x"), b.continuous("y")
    a.maximise(x)
    b.minimise((y - 3) ** 2)
    a.subject_to(x + y <= 4)
    assert [player.expected[0] for player in solve(model.build()).equilibria[0].players] == pytest.approx([1, 3])


@pytest.mark.parametrize("sign", [1, -1])
def test_a_definition_changes_nothing_among_leaders(sign):
    model = Model()
    outputs = []
    for name, cost in [("North", 2), ("South", 4)]:
        leader = model.leader(name)
        subsidy = leader.continuous("subsidy", upper=20)
        firm = leader.follower("Firm")
        outputs.append(firm.continuous("output", upper=6))
        firm.maximise((subsidy - cost) * outputs[-1] - outputs[-1] ** 2 / 2)
        (leader.minimise if sign > 0 else leader.maximise)(sign * subsidy)
    model.market("Power", sum(outputs) >= 8)
    (plain,) = solve(model.build()).equilibria
    model.define("total", sum(outputs))
    (named,) = solve(model.build()).equilibria
    assert named.prices == pytest.approx(plain.prices)
    assert [each.payoff for each in named.players] == pytest.approx([each.payoff for each in plain.players])
    assert named.definitions == pytest.approx({"total": 8})


def doubled(x):
    for _ in range(40):
        x = x * (1 - x)


@pytest.mark.parametrize(
    ("mistake", "way"),
    [
        (lambda model, a, x, y: min(x, y), "zero_engine.minimum"),
        (lambda model, a, x, y: max(0, x), "zero_engine.minimum and maximum"),
        (lambda model, a, x, y: math.exp(x), "zero_engine.exp"),
        (lambda model, a, x, y: minimum([]), "one value or more"),
        (lambda model, a, x, y: doubled(x), "model.define"),
        (lambda model, a, x, y: a.maximise(math.nan * log(x)), "objective.*finite"),
        (lambda model, a, x, y: a.continuous("z", start=math.inf), "finite"),
        (lambda model, a, x, y: a.subject_to(x <= 1, when=y == 1), "one binary"),
        (lambda model, a, x, y: a.subject_to(x <= 1, when=a.binary("on")), "on == 1"),
        (lambda model, a, x, y: a.takes_as_given(x + y), "model.define"),
        (lambda model, a, x, y: (model.define("d", x), model.define("d ", y)), "used twice"),
        (lambda model, a, x, y: model.define("x", y), "already a variable"),
        (lambda model, a, x, y: model.price("corn"), "model.market"),
        (lambda model, a, x, y: model.market("corn", sqrt(x) >= y), "model.price"),
        (lambda model, a, x, y: model.shared(x * y <= 1, binds=a), "subject_to"),
        (lambda model, a, x, y: x / Model().player("A").continuous("x"), "different models"),
        (lambda model, a, x, y: model.leader("L").follower("F").subject_to(x <= 1), "opponent's variable"),
    ],
)
def test_a_mistake_in_a_nonlinear_model_names_a_way_forward(mistake, way):
    model = Model()
    a = model.player("A")
    x, y = a.continuous("x"), model.player("B").continuous("y")
    with pytest.raises((GameError, TypeError), match=way):
        mistake(model, a, x, y)
        model.build()

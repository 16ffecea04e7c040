import csv
import math

import pytest

from zero_engine import GameError, Options, StopToken, load
from zero_engine.edits import get_at, set_at, set_many
from zero_engine.examples import list_examples
from zero_engine.studies import cell_at, numeric_cells, parse_place, sweep, sweep_csv
from zero_engine.templates import TEMPLATES, bilevel, energy_trade

BLUE = ("players", 0)


@pytest.fixture(scope="module")
def game():
    return load(next(example.path for example in list_examples() if example.path.stem == "knapsack_two_items"))


@pytest.mark.parametrize("name", ["knapsack", "bilevel", "energy-trade"])
def test_every_listed_cell_can_be_named_read_and_set(name):
    game = TEMPLATES[name].build()
    cells = numeric_cells(game)
    assert len({cell.label for cell in cells}) == len(cells) > 20
    for cell in cells:
        assert cell_at(game, parse_place(game, cell.text)) == cell
        assert set_at(game, cell.place, cell.value) == game


@pytest.mark.parametrize(
    ("text", "rest"),
    [
        ("Blue.weight.rhs", ("constraints", 0, "rhs")),
        ("Blue.weight.x2", ("constraints", 0, "terms", "x2")),
        ("Blue.objective.x1", ("objective", "linear", "x1")),
        ('"Blue" . x1.Red.x2', ("objective", "interactions", "x1", "Red", "x2")),
        ("Blue.Red.x2", ("objective", "opponent_terms", "Red", "x2")),
    ],
)
def test_short_places(game, text, rest):
    assert parse_place(game, text) == BLUE + rest


def test_places_in_other_kinds_of_game():
    assert parse_place(energy_trade(), "Country 2.Gas.tax-cap") == ("countries", 1, "producers", 0, "tax_cap")
    assert parse_place(energy_trade(), "Country 1.Country 3") == ("links", "Country 1", "Country 3")
    assert parse_place(bilevel(), "Government 1.Firm 2.output2.upper") == (
        *BLUE,
        "followers",
        1,
        "variables",
        0,
        "upper",
    )


def test_awkward_names_have_a_place_too(game):
    game = set_many(game, {(*BLUE, "name"): '"A".b', (*BLUE, "variables", 0, "name"): "rhs"})
    assert all(parse_place(game, cell.text) == cell.place for cell in numeric_cells(game))
    with pytest.raises(GameError, match=r"ambiguous.*weight\.terms\.rhs"):
        parse_place(game, '"""A"".b".weight.rhs')


@pytest.mark.parametrize("text", ["", "Blue", "Blue..rhs", "Blue.weight.", "Blue.name", "Blue.x9", '"Blue'])
def test_text_that_leads_to_no_number(game, text):
    with pytest.raises(GameError, match=r"no number|not a place"):
        parse_place(game, text)


def test_a_row_by_index_has_the_label_of_its_names(game):
    cell = cell_at(game, (*BLUE, "objective", "interactions", 0, "coefficient"))
    assert (cell.label, cell.value) == ("Blue, objective: coefficient of x1 × Red.x1", -2)


def test_a_tax_cap_moves_production_as_the_first_order_condition_says(cases):
    game = load(cases / "energy_tax_cap.json")
    country = game.countries[0]
    (firm,) = country.producers
    points = list(sweep(game, ("countries", 0, "producers", 0, "tax_cap"), [240, -1, 260, math.inf]))
    assert "must not be negative" in points[1].error
    assert get_at(points[3].game, ("countries", 0, "producers", 0, "tax_cap")) is None
    for point in (points[0], points[2], points[3]):
        margin = max(country.demand_intercept - firm.linear_cost - point.value, 0)
        output = min(margin / (firm.quadratic_cost + 2 * country.demand_slope), firm.capacity)
        assert point.result.equilibria[0].players[0].expected[0] == pytest.approx(output, abs=1e-4)
    assert f"price {country.name}" in sweep_csv(points)


def test_an_absent_coefficient_and_the_table(game):
    place = parse_place(game, "Blue.Red.x2")
    points = sweep(game, place, [0, 10, math.inf], Options(pure=True, best=True))
    lines = list(csv.DictReader(sweep_csv(points, "gift").splitlines()))
    assert [line["status"] for line in lines] == ["equilibrium", "equilibrium", "error"]
    assert [(float(line["gift"]), float(line["payoff Blue"])) for line in lines[:2]] == [(0, 1), (10, 11)]


def test_a_stop_ends_the_sweep(game):
    stop = StopToken()
    points = sweep(game, (*BLUE, "constraints", 0, "rhs"), [-1, 5, 6], stop=stop)
    assert next(points).result.status == "infeasible"
    stop.stop()
    assert list(points) == []


def test_a_place_without_a_number_is_refused_at_once(game):
    with pytest.raises(GameError, match="not a number"):
        sweep(game, (*BLUE, "name"), [1])

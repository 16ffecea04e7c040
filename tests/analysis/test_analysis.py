import itertools
import math
import random

import pytest

import zero_engine
from zero_engine import Constraint, Cut, Play, Player, Variable, analysis, edits, templates
from zero_engine.analysis import Probability, figure


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (3.0, "3"),
        (-1e-15, "0"),
        (-17 / 9, "−1.88889"),
        (2e-7, "2e-07"),
        (1234567.891, "1234567.89"),
        (1e6, "1000000"),
        (math.inf, "∞"),
        (Probability(2 / 9), "2/9"),
        (Probability(1 / math.pi), "0.3183"),
        (Probability(1), "1"),
    ],
)
def test_figures_are_short_and_free_of_noise(value, text):
    assert figure(value) == text


@pytest.mark.parametrize("seed", range(3))
def test_the_matrix_agrees_with_the_certificate(seed):
    game = templates.knapsack(players=3, items=2, seed=seed, capacity=0.8)
    game = edits.set_many(
        game, {("players", 1, "objective", "sense"): "min", ("players", 0, "objective", "constant"): 7}
    )
    matrix = analysis.payoff_matrix(game)
    stable = [matrix.best_responses(player) for player in range(3)]
    for cell in itertools.product(*(range(len(each)) for each in matrix.strategies)):
        profile = [[Play(probability=1, x=each[at])] for each, at in zip(matrix.strategies, cell, strict=True)]
        outcome = zero_engine.verify(game, profile)
        assert [payoffs[cell] for payoffs in matrix.payoffs] == [player.payoff for player in outcome.players]
        assert all(each[cell] for each in stable) == outcome.is_equilibrium


def test_a_large_or_continuous_game_has_no_matrix(cases):
    assert analysis.payoff_matrix(templates.knapsack(items=12)) is None
    for name in ("three_unequal_players", "energy_trade"):
        assert analysis.payoff_matrix(zero_engine.load(cases / f"{name}.json")) is None


@pytest.mark.parametrize("seed", range(60))
def test_the_plane_has_exactly_the_feasible_points(seed):
    rng = random.Random(seed)
    rows = [
        (rng.randint(-4, 4), rng.randint(-4, 4), rng.choice(["<=", "<=", ">=", "="]), rng.randint(-3, 8))
        for _ in range(rng.randint(0, 3))
    ]
    player = Player(
        name="P",
        variables=[Variable(name=name, kind="integer", lower=-3, upper=4) for name in "xy"],
        constraints=[
            Constraint(name=f"c{index}", terms={"x": a, "y": b}, relation=relation, rhs=c)
            for index, (a, b, relation, c) in enumerate(rows)
        ],
    )
    feasible = [
        (x, y)
        for x, y in itertools.product(range(-3, 5), repeat=2)
        if all({"<=": a * x + b * y <= c, ">=": a * x + b * y >= c, "=": a * x + b * y == c}[r] for a, b, r, c in rows)
    ]
    assert list(analysis.player_plane(player).points) == feasible


def test_the_plane_takes_unbounded_mixed_and_huge_sets():
    player = Player(name="P", variables=[Variable(name="x", kind="integer", upper=2), Variable(name="y")])
    plane = analysis.player_plane(player, [(1, 6)])
    assert [start for start, _ in plane.segments] == [pytest.approx((x, 0), abs=1e-6) for x in range(3)]
    assert 6 < plane.high[1] < 20
    cut = Cut(0, "value", (1.0, 1.0), 1.0)
    assert {(round(x, 6), round(y, 6)) for x, y in plane.after([cut])} == {(0, 0), (1, 0), (0, 1)}
    assert [sum(end) for end in plane.line(cut)] == pytest.approx([1, 1])
    huge = Player(name="P", variables=[Variable(name=name, kind="integer", upper=1e9) for name in "xy"])
    assert analysis.player_plane(huge).crowded


@pytest.mark.parametrize("scheme", ["per-producer", "single", "carbon"])
def test_energy_figures_follow_their_definitions(cases, scheme):
    game = zero_engine.load(cases / "energy_trade.json")
    changes = {("countries", 1, "tax_scheme"): scheme, ("countries", 1, "tax_revenue"): True}
    changes |= {("countries", 1, "producers", index, "tax_cap"): 40 for index in (0, 1)}
    game = edits.set_many(game, changes)
    outcome = zero_engine.solve(game).equilibria[0]
    report = analysis.energy_report(game, outcome)
    assert report.countries[0].relaxed_revenue is None
    two, real, relaxed = report.countries[1], 0, 0
    for scenario in two.scenarios:
        for producer, q, t in zip(two.country.producers, scenario.outputs, scenario.taxes, strict=True):
            weight = scenario.probability * (producer.emission_cost if scheme == "carbon" else 1)
            real += weight * t * q
            relaxed += weight * min(producer.capacity * t, 40 * q)
    assert relaxed > 0
    assert (two.expected.revenue, two.relaxed_revenue) == pytest.approx((real, relaxed), abs=1e-4)
    consumed = sum(country.expected.consumption + country.unsold for country in report.countries)
    assert consumed == pytest.approx(sum(sum(country.expected.outputs) for country in report.countries))


def test_each_scenario_of_a_mixed_country_has_its_own_figures(cases):
    game = zero_engine.load(cases / "energy_trade.json")
    one = [Play(probability=0.25, x=(40, 10, 0, 0, 20)), Play(probability=0.75, x=(80, 2, 0, 0, 0))]
    two = [Play(probability=1, x=(10, 10, 0, 0, 5, 0, 0))]
    report = analysis.energy_report(game, zero_engine.verify(game, [one, two], prices=(0, 3)))
    assert report.countries[0].expected.revenue == 0.25 * 400 + 0.75 * 160
    (table,) = report.scenario_tables()
    rows = {row[0]: [analysis.cell_text(cell) for cell in row[1:]] for row in table.rows}
    assert (rows["Probability"], rows["Consumption"], rows["Revenue"]) == (["3/4", "1/4"], ["80", "60"], ["160", "400"])
    assert report.flow_table().rows == [("Two", "One", 5, 3)]


def test_a_comparison_matches_figures_by_name():
    first = templates.knapsack(items=3)
    second = edits.delete(first, [("players", 0, "variables", 0)])
    pairs = [(game, zero_engine.solve(game).equilibria[0]) for game in (first, second)]
    rows = {row[:2]: row[2:] for row in analysis.comparison_table(*pairs).rows}
    assert rows[first.players[0].name, first.players[0].variables[0].name][1:] == (None, None)
    assert not analysis.comparison_table(pairs[0], pairs[0], differences_only=True).rows
    assert "variables: 3 in A, 2 in B" in analysis.explain_changes(first, second)

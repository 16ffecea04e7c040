import itertools

import pytest

from zero_engine import GameError, Options, Play, load, problems, solve, verify
from zero_engine.edits import delete
from zero_engine.examples import list_examples
from zero_engine.templates import TEMPLATES, critical_node, energy_trade, knapsack, payoff_matrix, unit_commitment


def value(objective, own, others):
    return (
        objective.constant
        + sum(size * own[name] for name, size in objective.linear.items())
        + sum(size * own[name] * others[other] for name, _, other, size in objective.interactions)
        + sum(size * others[name] for _, name, size in objective.opponent_terms)
    )


@pytest.mark.parametrize("template", TEMPLATES.values(), ids=TEMPLATES)
def test_a_template_describes_itself_and_its_default_has_an_equilibrium(template):
    assert all(field.title and field.description for field in template.parameters.model_fields.values())
    game = template.build()
    assert game == template.build(**dict(template.parameters()))
    assert game.replace(description="") != template.build(seed=1).replace(description="")
    assert not problems(game)
    assert solve(game).equilibria[0].is_equilibrium


@pytest.mark.parametrize("template", TEMPLATES.values(), ids=TEMPLATES)
def test_the_smallest_sizes_give_a_game_with_an_equilibrium(template):
    fields = template.parameters.model_json_schema()["properties"]
    smallest = {name: field["minimum"] for name, field in fields.items() if "minimum" in field}
    assert solve(template.build(**smallest)).status == "equilibrium"


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"items": 0}, "items: must be greater than or equal to 1"),
        ({"items": 2.5}, "whole number"),
        ({"capacity": float("nan")}, "capacity"),
        ({"interactions": "odd"}, "'mixed'"),
        ({"colour": 1}, "not a known field"),
        ({"players": 100, "items": 10_000}, "smaller"),
    ],
)
def test_bad_parameters_are_named(parameters, cause):
    with pytest.raises(GameError, match=cause):
        knapsack(**parameters)


@pytest.mark.parametrize(("kind", "least"), [("mixed", -100), ("positive", 1), ("symmetric", 1)])
def test_knapsack_data(kind, least):
    game = knapsack(3, 400, interactions=kind, capacity=0.25)
    effects = {
        (p.name, row.player, row.variable): row.coefficient for p in game.players for row in p.objective.interactions
    }
    assert (min(effects.values()), max(effects.values())) == (least, 100)
    assert all(effects.get((b, a, item)) == size for (a, b, item), size in effects.items()) == (kind == "symmetric")
    for player in game.players:
        (row,) = player.constraints
        assert row.rhs == sum(row.terms.values()) // 4
        assert {*row.terms.values(), *player.objective.linear.values()} <= set(range(1, 101))


def test_the_four_states_of_a_critical_node():
    defender, attacker = critical_node(nodes=1).players
    states = [({"protect1": x}, {"attack1": a}) for x, a in itertools.product((0, 1), repeat=2)]
    kept = [value(defender.objective, x, a) for x, a in states]
    gained = [value(attacker.objective, a, x) for x, a in states]
    assert [each / kept[0] for each in kept] == pytest.approx([1, 0.2, 0.9, 0.7])
    assert [each / gained[1] for each in gained] == pytest.approx([-0.1, 1, 0, 0.3])


def test_a_zero_sum_matrix_has_no_welfare():
    assert solve(payoff_matrix(4, 5, payoffs="zero-sum")).equilibria[0].welfare == pytest.approx(0, abs=1e-7)


def test_unit_commitment_pays_exact_cournot_revenue_and_every_start():
    game = unit_commitment(firms=1, periods=4)
    player = solve(game).equilibria[0].players[0]
    x = dict(zip(player.variables, player.expected, strict=True))
    assert max(x[f"sales_t{t}"] for t in range(1, 5)) > 1
    for t in range(1, 5):
        assert x[f"sales_squared_t{t}"] == pytest.approx(x[f"sales_t{t}"] ** 2, abs=1e-5)
        assert x[f"start1_t{t}"] == pytest.approx(max(x[f"on1_t{t}"] - x.get(f"on1_t{t - 1}", 0), 0))
    unpaid = tuple(0 if name.startswith("start") else size for name, size in x.items())
    assert not verify(game, [[Play(probability=1, x=unpaid)]]).is_equilibrium


@pytest.mark.parametrize("scheme", ["per-producer", "single", "carbon"])
def test_energy_games_have_an_equilibrium(scheme):
    for seed in range(3):
        game = energy_trade(2 + seed, 1 + seed, seed, tax_scheme=scheme, tax_revenue=seed == 1)
        assert solve(game).status == "equilibrium"


def test_formula_games_are_listed_only_on_request():
    assert {example.kind for example in list_examples()} == {"ipg", "nasp", "energy"}


def test_the_examples_cover_every_kind():
    examples = list_examples(formulas=True)
    assert examples[0].path.stem == "knapsack_two_items"
    assert {example.kind for example in examples} == {"ipg", "formulas", "nasp", "energy"}
    assert len(examples) == len(list(examples[0].path.parent.glob("*.json")))


@pytest.mark.parametrize("example", list_examples(formulas=True), ids=lambda example: example.path.stem)
def test_an_example_opens_and_has_an_equilibrium(example):
    game = load(example.path)
    assert (game.name, game.description, game.kind) == (example.title, example.description, example.kind)
    assert not problems(game)
    assert solve(game).equilibria[0].is_equilibrium


def test_the_examples_do_what_their_descriptions_say():
    games = {example.path.stem: load(example.path) for example in list_examples(formulas=True)}

    def players(name):
        return solve(games[name]).equilibria[0].players

    assert len(solve(games["knapsack_two_items"], Options(all=True)).equilibria) == 3
    assert players("rock_paper_scissors")[0].expected == pytest.approx((1 / 3, 1 / 2, 1 / 6))
    assert solve(games["bread_for_cheese"]).equilibria[0].prices == pytest.approx((1, 2))
    assert solve(games["common_fishery"]).equilibria[0].definitions["all_boats"] == pytest.approx((60 * 2.5 / 27) ** 2)
    assert [player.payoff for player in players("hide_and_seek")] == pytest.approx([1, 1], abs=1e-4)
    assert players("bilevel_program")[0].expected == pytest.approx((14, 5))
    assert [player.payoff for player in players("braess_paradox")] == pytest.approx([41, 41])
    games["closed"] = delete(games["braess_paradox"], [("players", driver, "variables", 4) for driver in (0, 1)])
    assert max(player.payoff for player in solve(games["closed"], Options(pure=True)).equilibria[0].players) == 35
    for name in ("rock_paper_scissors", "inspector_and_smuggler", "energy_mixed"):
        assert solve(games[name], Options(pure=True)).status == "no_equilibrium"
    assert [player.expected for player in players("cournot_duopoly")] == [pytest.approx([q]) for q in (40, 25)]
    entries = solve(games["cournot_with_entry"], Options(pure=True, all=True)).equilibria
    assert sorted([round(player.expected[0]) for player in each.players] for each in entries) == [[0, 1], [1, 0]]
    assert solve(games["shared_well"]).equilibria[0].shadow_prices == pytest.approx({"well": 11})
    assert players("toll_roads")[0].expected[:2] == pytest.approx((6, 4))
    trucks = solve(games["food_trucks"], Options(pure=True, best=True, worst=True)).ranking
    assert trucks.value > trucks.worst_value
    steps = []
    solve(games["two_workshops"], Options(algorithm="cut-and-play"), progress=steps.append)
    assert sum(len(step.new_cuts) for step in steps) >= 4

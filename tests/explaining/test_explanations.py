import itertools
import json
from pathlib import Path

import explanation_oracle as oracle
import pytest
from small_games import duopoly, player

import zero_engine as zero
from zero_engine import explaining, export
from zero_engine.cli import main

INSTANCES = Path(__file__).parents[2] / "instances"
VALUE = {"tent": 9.5, "stove": 7, "rope": 4.25}
WEIGHT = {"tent": 4, "stove": 3, "rope": 2}


def formulas(objective, constraints=(), variables=({"name": "x"}, {"name": "y"})):
    rows = [{"name": name, "formula": text} for name, text in dict(constraints).items()]
    players = [{"name": "P", "variables": variables, "constraints": rows, "objective": objective}]
    return zero.FormulaGame(players=players)


def hikers():
    rows = [(item, VALUE[item], WEIGHT[item]) for item in VALUE]
    hiker = zero.FormulaPlayer(
        name="Hiker",
        over="h in hiker",
        variables=[zero.FormulaVariable(name="x", over="j in item", kind="binary")],
        constraints=[zero.FormulaConstraint(name="pack", formula="room[h] >= 1 + sum(j in item: weight[j] * x[j])")],
        objective="max sum(j in item: value[j] * x[j] - sum(g in hiker, g != h: 3 * x[j] * g.x[j])) "
        "- 0.5 * sum(j in item: weight[j] * x[j]) + 2",
    )
    tables = [
        zero.Table(name="Items", keys=["item"], columns=["item", "value", "weight"], rows=rows),
        zero.Table(name="Hikers", keys=["hiker"], columns=["hiker", "room"], rows=[("Ann", 8), ("Bo", 4)]),
    ]
    return zero.FormulaGame(tables=tables, players=[hiker])


def explained(game, **options):
    return explaining.with_constraints(game, zero.solve(game, zero.Options(**options))).equilibria[0]


def rows_of(game):
    return {row.name: row for row in explained(game).players[0].constraints}


def test_slack_terms_and_forced_plans_agree_with_brute_force():
    statuses = {status for seed in range(14) for status in oracle.check_integer_game(seed)}
    assert statuses == {"optimal", "infeasible"}


def test_prices_are_what_more_room_is_worth():
    assert sum(bool(price) for seed in range(25) for price in oracle.check_prices(seed)) > 10


def test_unique_is_said_only_of_games_with_one_equilibrium():
    assert {oracle.check_uniqueness(seed) for seed in range(20)} >= {"unique", "several"}
    assert {oracle.check_shared_uniqueness(seed) for seed in range(12)} >= {"unique", "several"}
    assert "unique" in {oracle.check_quadratic_uniqueness(seed) for seed in range(8)}


def test_one_pure_equilibrium_proves_nothing_of_mixed_ones():
    # Matching pennies, beside a third strategy that is the best reply to itself.
    game = zero.PayoffTable([[3, 1, 0], [1, 3, 0], [0, 0, 1]], [[1, 3, 0], [3, 1, 0], [0, 0, 1]]).to_game()
    result = zero.solve(game, zero.Options(pure=True, all=True))
    assert (len(result.equilibria), result.uniqueness) == (1, "unknown")
    assert explaining.with_uniqueness(game, result, seconds=30).uniqueness == "several"


def test_a_shared_constraint_spoils_monotonicity():
    assert explaining.with_uniqueness(duopoly(), zero.solve(duopoly())).uniqueness == "unique"
    result = explaining.with_uniqueness(duopoly(30), zero.solve(duopoly(30)), seconds=30)
    assert result.uniqueness == "several"
    assert zero.verify(duopoly(30), [each.support for each in result.alternative.players]).is_equilibrium
    assert "differs by" in explaining.comparison_warning({"A": result})


def test_a_tie_of_a_lone_player_is_found():
    game = formulas("max x + y", {"total": "x + y <= 3"})
    assert explaining.with_uniqueness(game, zero.solve(game), seconds=30).uniqueness == "several"


def test_rows_and_terms_are_read_as_typed():
    game = hikers()
    outcome = explained(game, pure=True)
    ann, bo = (dict(zip(VALUE, each.expected, strict=True)) for each in outcome.players)
    (row,) = outcome.players[0].constraints
    used = 1 + sum(WEIGHT[item] * ann[item] for item in VALUE)
    assert (row.used, row.relation, row.limit, row.slack, row.price) == (used, "<=", 8, 8 - used, None)
    gains, rivalry, load, constant = explaining.payoff_terms(game, outcome, "Ann")
    assert (gains.text, gains.over) == ("value[j] * x[j]", "item")
    assert gains.items == {item: VALUE[item] * ann[item] for item in VALUE}
    assert rivalry.items == {item: -3 * ann[item] * bo[item] for item in VALUE}
    assert load.items == {item: -0.5 * WEIGHT[item] * ann[item] for item in VALUE}
    assert (constant.text, constant.value) == ("2", 2)
    refused = explaining.why_not(game, outcome, "Bo", {"x[tent]": 1})
    assert (refused.status, refused.forbidden_by) == ("infeasible", ("pack",))


def test_terms_are_expected_values_under_mixing():
    game = zero.load(INSTANCES / "cournot_with_entry.json")
    outcome = explained(game)
    assert not outcome.pure
    for each in outcome.players:
        terms = explaining.payoff_terms(game, outcome, each.name)
        assert sum(term.value for term in terms) == pytest.approx(each.payoff, abs=1e-6)


def test_prices_of_quadratic_shared_and_nonlinear_players():
    assert rows_of(duopoly(30))["pipeline"].price == pytest.approx(30)
    assert rows_of(formulas("max 10*x - x^2 - y", {"cap": "3 = x"}))["cap"].price == pytest.approx(4)
    consumer = formulas("max log(x) + 2*log(y)", {"budget": "2*x + y <= 12", "far": "x^2 <= 100"})
    assert [row.price for row in rows_of(consumer).values()] == pytest.approx([3 / 12, 0])
    assert rows_of(formulas("max min(x, 5) - y", {"cap": "x <= 5"}))["cap"].price in (None, 0)


def test_an_if_shows_the_case_that_applies():
    variables = [{"name": "on", "kind": "binary"}, {"name": "q", "upper": 40}]
    (row,) = rows_of(formulas("max q - on", {"run": "if on = 1 then q >= 16 else q <= 0"}, variables)).values()
    assert (row.used, row.limit, row.slack) == (40, 16, 24)


def test_the_others_respond_to_a_forced_choice():
    game = duopoly()
    outcome = explained(game)
    plan = explaining.why_not(game, outcome, "A", {"x": 20})
    assert (plan.loss, plan.payoff) == pytest.approx((400, 1200))
    (after,) = explaining.let_others_respond(game, outcome, "A", {"x": 20}).equilibria
    assert [each.expected[0] for each in after.players] == pytest.approx([20, 20])


def test_a_shared_row_forbids_a_continuous_value():
    plan = explaining.why_not(duopoly(30), explained(duopoly(30)), "B", {"x": 10})
    assert (plan.status, plan.forbidden_by) == ("infeasible", ("pipeline",))


def test_forcing_in_a_nonlinear_game():
    game = formulas("max sqrt(x) + log(y)", {"budget": "x + y <= 8"})
    outcome = explained(game)
    plan = explaining.why_not(game, outcome, "P", {"x": 1})
    assert (plan.status, plan.plan["y"]) == ("optimal", pytest.approx(7, abs=1e-3))
    assert plan.loss == pytest.approx(2 + 1.386294 - 1 - 1.945910, abs=1e-4)
    assert explaining.why_not(game, outcome, "P", {"x": 9}).forbidden_by == ("budget",)
    with pytest.raises(zero.ZeroError, match="no value"):
        explaining.why_not(game, outcome, "P", {"y": 0})
    assert explaining.let_others_respond(game, outcome, "P", {"x": 1}).equilibria[0].players[0].expected[0] == 1


def test_forcing_a_leader_agrees_with_solving_its_game():
    game = zero.load(INSTANCES / "bilevel_program.json")
    (leader,) = game.players
    fixed = game.replace(players=[leader.replace(variables=[leader.variables[0].replace(lower=1, upper=1)])])
    plan = explaining.why_not(game, explained(game), leader.name, {leader.variables[0].name: 1})
    assert plan.payoff == pytest.approx(explained(fixed).players[0].payoff)


def test_a_country_has_the_limits_that_were_entered():
    game = zero.load(INSTANCES / "energy_three_taxes.json")
    row = rows_of(game)["price limit"]
    assert (row.used, row.limit) == pytest.approx((game.countries[0].price_limit,) * 2)


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [("C", {"x": 1}, "no player 'C'"), ("A", {"y": 1}, "called 'y'"), ("A", {"x": 0.5}, "whole numbers")],
)
def test_a_bad_question_is_refused(name, values, cause):
    game = zero.IntegerGame(players=[player("A", linear={"x": 1})])
    with pytest.raises(zero.GameError, match=cause):
        explaining.why_not(game, explained(game), name, values)


@pytest.mark.parametrize("algorithm", ["zero-regrets", "enumeration", "vertex-enumeration"])
def test_the_social_optimum_has_its_strategies(algorithm):
    game = zero.load(INSTANCES / "knapsack_two_items.json")
    result = zero.solve(game, zero.Options(best=True, pure=algorithm != "vertex-enumeration", algorithm=algorithm))
    social = zero.verify(game, [[zero.Play(probability=1, x=x)] for x in result.social_strategies])
    assert social.is_feasible
    assert social.welfare == result.ranking.social_optimum
    assert "Social optimum" in export.result_sheets(game, result)


def test_explanations_do_not_change_a_saved_file(tmp_path):
    game = zero.load(INSTANCES / "knapsack_two_items.json")
    plain = zero.solve(game)
    full = explaining.with_uniqueness(game, explaining.with_constraints(game, plain), seconds=30)
    assert full.alternative is not None
    for name, result in (("plain", plain), ("full", full)):
        zero.save_result(tmp_path / name, game, zero.Options(), result)
    assert (tmp_path / "plain").read_bytes() == (tmp_path / "full").read_bytes()
    assert json.loads((tmp_path / "full").read_text())["version"] == 1


def test_the_command_line_gives_the_same_figures(tmp_path, capsys):
    game, path = hikers(), str(tmp_path / "hikers.json")
    zero.save(game, path)
    result = explaining.with_uniqueness(game, explaining.with_constraints(game, zero.solve(game)), seconds=30)
    assert main(["solve", path, "--json", "--uniqueness", "30"]) == 0
    printed, expected = json.loads(capsys.readouterr().out), zero.result_json(result)
    assert [printed[key] for key in ("uniqueness", "equilibria")] == [expected["uniqueness"], expected["equilibria"]]
    plan = explaining.why_not(game, result.equilibria[0], "Ann", {"x[tent]": 0})
    assert main(["why", path, "Ann", "--force", "x[tent]=0", "--respond", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["loss"], printed["response"]["status"]) == (plan.loss, "equilibrium")
    for flags, words in ((), "By item"), (("--force", "x[tent]=0", "--respond"), "After the others respond"):
        assert main(["why", path, "Ann", *flags]) == 0
        assert words in capsys.readouterr().out
    assert main(["why", path, "Anne"]) == 2
    sheet = export.result_sheets(game, zero.solve(game))["Constraints"]
    assert {"Ann", "Bo", "pack"} <= set(itertools.chain(*sheet))

import math
import pickle

import pytest
from formula_games import TABLES, case, firms, leaders, table

import zero_engine as zero
from zero_engine import FormulaGame, Options, Play, problems, solve
from zero_engine.algebra import format_constraint, format_objective, format_shared
from zero_engine.formulas import FormulaError, expand, grids, is_ordered, origin, rename, set_at, sets, with_numbers


def rows(formula, over=""):
    game = expand(firms(formula=formula, over=over))
    return {row.name: format_constraint(row).replace('"', "") for row in game.players[0].constraints}


def test_the_knapsack_case_has_its_three_equilibria():
    found = solve(case("knapsack"), Options(all=True)).equilibria
    assert sorted(each.welfare for each in found) == pytest.approx([1 / 5 + 17 / 9, 5, 6])


@pytest.mark.parametrize(("capacity", "each"), [(45, 15), (90, 22.5)])
def test_the_pipeline_case(capacity, each):
    (outcome,) = solve(with_numbers(case("pipeline"), {"capacity": capacity})).equilibria
    assert [player.expected[0] for player in outcome.players] == pytest.approx([each] * 3)
    assert outcome.welfare == pytest.approx(3 * each * (90 - 3 * each))


def test_the_stock_case_costs_60_and_comes_back_month_by_month():
    game = case("stock")
    (outcome,) = solve(game).equilibria
    assert outcome.players[0].payoff == pytest.approx(60)
    make = grids(game, outcome)[1]
    assert make[:4] == ("make", ("month",), (("Jan",), ("Feb",), ("Mar",)), ("Plant",))
    assert [row[0] for row in make.values] == pytest.approx([20, 0, 30])
    assert make.ordered
    with pytest.raises(zero.GameError, match="another game"):
        grids(case("knapsack"), outcome)


def test_a_grid_has_gaps_where_a_player_lacks_a_variable():
    game = case("knapsack")
    game = game.replace(tables=(game.tables[0], game.tables[1].replace(rows=game.tables[1].rows[1:])))
    firm = game.players[0].replace(
        variables=[{"name": "x", "for": "(f, j) in Offers", "kind": "binary"}],
        constraints=(),
        objective="max sum((f, j) in Offers: (profit[f, j] - 4) * x[j])",
    )
    game = game.replace(players=(firm,))
    (grid,) = grids(game, solve(game).equilibria[0], strategy=[0, 0])
    assert (grid.rows, grid.values, grid.ordered) == ((("stove",), ("tent",)), ((0, 1), (None, 0)), False)


def test_the_other_functions_take_a_formula_game():
    game = case("knapsack")
    assert zero.variable_names(game)["Red"] == ("x[tent]", "x[stove]")
    assert zero.market_names(game) == ()
    assert zero.pure_strategies(game, 0, 10) == ((0, 0), (0, 1), (1, 0))
    assert zero.verify(game, [[Play(probability=1, x=(1, 0))], [Play(probability=1, x=(0, 1))]]).is_equilibrium
    assert zero.available_algorithms(game) == zero.available_algorithms(expand(game))
    assert zero.available_algorithms(leaders("max")) == zero.available_algorithms(zero.StackelbergGame())


@pytest.mark.parametrize("game", [firms("max q * (a - sum(g in firm: g.q)) + B.q^2"), leaders(), case("pipeline")])
def test_an_expansion_passes_the_checks_that_it_skips(game):
    expanded = expand(game)
    assert expand(game) is expanded
    assert zero.loads(zero.dumps(expanded)) == expanded == pickle.loads(pickle.dumps(expanded))


@pytest.mark.parametrize(
    ("formula", "row"),
    [
        ("sum(t in month: demand[t] x[t]) <= a / 4 - cost[f]", "10 x[Jan] + 20 x[Feb] + 40 x[Mar] <= 15"),
        ("sum(t in month: x[t - 1]) >= 1", "x[Jan] + x[Feb] >= 1"),
        ("sum(t in month: x[t] / demand[t + 1]) = 1", "0.05 x[Jan] + 0.025 x[Feb] = 1"),
        ("sum(y in year: z[y + 1]) <= 1", "z[2025] + z[2030] <= 1"),
        ("sum(y in year, y > 2020: (y - 2000) z[y]) <= z[2020]", "25 z[2025] + 30 z[2030] - z[2020] <= 0"),
        ('sum(t in month, t <= "Feb": x[t]) <= 1', "x[Jan] + x[Feb] <= 1"),
        ("sum(t in month, s in month, s = t + 1: demand[s] x[t]) <= 1", "20 x[Jan] + 40 x[Feb] <= 1"),
        ("sum(t in month, demand[t] != 20: x[t]) <= 1", "x[Jan] + x[Mar] <= 1"),
        ("sum(t in month, demand[t] > demand[t - 1]: x[t]) <= 1", "x[Feb] + x[Mar] <= 1"),
        ('use["s", "a"] <= use["s", home["B"]]', "use[s,a] - use[s,t] <= 0"),
        ('sum(("s", j) in Roads: use["s", j]) = 1', "use[s,a] + use[s,t] = 1"),
        ('sum(j in node, ("a", j) not in Roads: 1) * q <= 1', "2 q <= 1"),
        ("sum(i in node, j in node, (i, j) in Roads: time[i, j]) * q <= 1", "8 q <= 1"),
        ("sum(k in 2..n: w[k - 1] + w[k + 1]) <= 1", "w[1] + w[2] + w[3] <= 1"),
        ("max(1, n, 2) q <= floor(0.29 * a) + ceil(1.1 * a) + round(2.5) + sqrt(abs(-4)) + 2^-1", "3 q <= 144.5"),
        ("0.1 q + 0.2 q + w[1] <= 0.3 q + 0.1 + 0.2 - 0.3", "w[1] <= 0"),
        ('sum(k in node: (k = home[f]) + 2 (k in to) - 8 ((k, "t") not in Roads)) q <= 1', "-3 q <= 1"),
        ("sum(t in month: min(demand[t - 1], 15) x[t]) <= 1", "15 x[Jan] + 10 x[Feb] + 15 x[Mar] <= 1"),
        ("1e15 q + q - 1e15 q <= 1", "q <= 1"),
        ("∑(t ∈ Months, t ≠ 'Jan': f.x[t]) ≤ Firms.cost[f]", "x[Feb] + x[Mar] <= 10"),
    ],
)
def test_formulas(formula, row):
    assert rows(formula) == {"rule": row}


def test_the_roads_at_a_node_can_be_picked_in_two_ways():
    by_condition = rows("sum((i, j) in Roads, i = k: use[i, j]) = sum((i, j) in Roads, k = j: use[i, j])", "k in node")
    assert by_condition == rows("sum((k, j) in Roads: use[k, j]) = sum((i, k) in Roads: use[i, k])", "k in node")
    assert by_condition["rule[a]"] == "use[a,t] - use[s,a] = 0"


def test_a_window_of_months_may_start_before_the_first():
    found = rows("sum(s in month, s >= t - 1, s <= t: x[s]) <= 1", "t in month")
    assert list(found.values()) == ["x[Jan] <= 1", "x[Jan] + x[Feb] <= 1", "x[Feb] + x[Mar] <= 1"]


def test_a_row_that_says_nothing_is_left_out_but_an_impossible_one_stays():
    assert list(rows("x[t - 1] <= 5", "t in month")) == ["rule[Feb]", "rule[Mar]"]
    assert rows("q <= inf") == {}
    assert rows("x[t - 1] >= 5", "t in month")["rule[Jan]"] == "0 >= 5"


def test_each_kind_of_term_goes_to_its_list():
    game = expand(firms("max (q + B.q)^2 - cost[f] + sum(g in firm: g.q)"))
    assert format_objective(game, (0,)) == "max q + q^2 + 2 q * B.q + B.q + B.q^2 - 10"
    assert format_objective(game, (1,)) == "max q + 4 q^2 + A.q - 20"


def test_shared_constraints_repeat_too():
    shared = {"name": "cap", "for": "t in month", "formula": "sum(f in firm: f.x[t]) <= demand[t]"}
    row = expand(firms(shared=[shared])).shared[1]
    assert (row.name, format_shared(row)) == ("cap[Feb]", "A.x[Feb] + B.x[Feb] <= 20")


def test_bounds_are_formulas():
    game = set_at(
        firms(), ("players", 0, "variables", 0), {"name": "q", "kind": "integer", "lower": "-inf", "upper": "0.29 a"}
    )
    assert expand(game).players[0].variables[0] == zero.Variable(name="q", kind="integer", lower=-math.inf, upper=29)


def test_followers_are_named_after_their_members():
    game = expand(leaders("max sum(p in plant: tax[p] * p.y - y[p] * sum(g in firm, g != f: g.y[p]))"))
    assert [follower.name for follower in game.players[1].followers] == ["old", "new"]
    assert format_objective(game, (1, 1)) == "max 10 y[new] - y[new] * tax[new] - y[new] * y[old] - y[new]^2"
    assert format_objective(game, (0,)) == (
        "max tax[old] * y[old] + tax[new] * y[new] - y[old] * B.y[old] - y[new] * B.y[new]"
    )


def test_a_single_follower_gives_stackelbergs_duopoly():
    follower = {"name": "Second", "variables": [{"name": "r"}], "objective": "max r * (90 - q - r)"}
    first = {"name": "First", "variables": [{"name": "q", "upper": 90}], "objective": "max q * (90 - q - Second.r)"}
    (outcome,) = solve(FormulaGame(players=[{**first, "followers": [follower]}])).equilibria
    assert outcome.players[0].expected == pytest.approx((45, 22.5))


def test_a_leader_and_its_followers_may_all_call_their_variable_q():
    def firm(name, *others):
        objective = f"max q * (96 - q - {others[0]}.q - {others[1]}.q)"
        return {"name": name, "variables": [{"name": "q", "upper": 96}], "objective": objective}

    game = FormulaGame(players=[{**firm("A", "B", "C"), "followers": [firm("B", "A", "C"), firm("C", "A", "B")]}])
    assert zero.variable_names(game) == {"A": ("q", "q[B]", "q[C]")}
    own, followers = grids(game, solve(game).equilibria[0])
    assert [*own.values, *followers.values] == [pytest.approx([each]) for each in (48, 16, 16)]
    renamed = rename(game, ("players", 0, "variables", 0), "r")
    assert renamed.players[0].followers[0].objective == "max q * (96 - q - A.r - C.q)"
    unclear = set_at(renamed, ("players", 0, "objective"), "max r * q")
    assert "several followers have a variable `q`" in problems(unclear)[0].message


def test_expanded_parts_lead_back_to_their_formulas():
    game = firms(formula="x[t - 1] <= 5", over="t in month")
    assert origin(game, ("players", 1, "constraints", 0)) == (
        ("players", 0, "constraints", 0, "formula"),
        (("f", "B"), ("t", "Feb")),
    )
    assert origin(game, ("players", 0, "variables", 3, "upper")).place == ("players", 0, "variables", 1, "upper")
    follower = origin(leaders(), ("players", 1, "followers", 1, "objective", "products"))
    assert follower == (("players", 0, "followers", 0, "objective"), (("f", "B"), ("p", "new")))


def test_sets_keep_the_order_of_first_appearance():
    game = firms(formula="sum(k in node: sum((k + 1, j) in Roads: 1)) q <= 1")
    assert (sets(game)["from"], sets(game)["year"]) == (("s", "a"), ("2020", "2025", "2030"))
    assert [is_ordered(game, name) for name in ("node", "month", "firm")] == [True, True, False]


def test_a_missing_entry_names_the_formula_the_position_and_the_indices():
    game = case("knapsack")
    game = game.replace(tables=(game.tables[0], game.tables[1].replace(rows=game.tables[1].rows[:3])))
    objective, room = problems(game)
    assert room.message.startswith("room, for f = Red: `weight` has no row for (Red, stove)")
    assert (room.place, room.position) == (("players", 0, "constraints", 0, "formula"), 15)
    with pytest.raises(FormulaError, match="objective of Firm") as caught:
        solve(game)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.place, error.indices) == (objective.place, (("f", "Red"), ("j", "stove")))


@pytest.mark.parametrize(
    ("formula", "at", "cause"),
    [
        ("q <= cots[f]", "cots", "did you mean `cost`"),
        ("sum(t in mnth: x[t]) <= 1", "mnth", "did you mean `month`"),
        ("sum(t in demand: 1) <= q", "demand", "data, not a set"),
        ("x[Jan] <= 1", "Jan", 'write "Jan" in quotes'),
        ('x["Jann"] <= 1', "x[", "did you mean `Jan`"),
        ('sum(t in month, t != "Fbe": x[t]) <= 1', '"Fbe"', "no table has the member `Fbe`"),
        ("x[t] <= 1", "t]", "not an index here"),
        ("x <= 1", "x", "takes 1 index (month), but has none"),
        ("q <= time[f]", "time", "takes 2 indices (from, to), but has 1"),
        ("q <= home[f]", "home", "holds `s` for A, which is not a number"),
        ("q <= f.cost", "f.", "write cost[f]"),
        ("q <= f", "f", "stands for A, which is not a number"),
        ("sum(f in firm: f.q) <= 1", "f in", "already an index"),
        ("Firm.q <= 1", "Firm", "sum(g in firm: g.q)"),
        ("sum(t in month: t.q) <= 1", "t.q", "`Jan` is no player"),
        ("sum(i in Roads: 1) <= q", "i in", "gives 2 indices"),
        ("sum((a, j) in Roads: 1) <= q", "a,", "named number"),
        ("sum(a in year: a) <= q", "a)", "both an index and a named number"),
        ("sum(t in month, x[t] > 0: 1) <= q", "x[", "only numbers and data"),
        ("sum(x[t] for t in month) <= 1", "x[", "as in sum(j in item: x[j])"),
        ("sum(t in month x[t]) <= 1", "month", "a comma or a colon is missing"),
        ("sum(t in month: x[t] <= 1", "(", "never closed"),
        ("floor(q) <= 1", "q", "only numbers and data can stand here"),
        ("q / (cost[f] - 20) <= 1", "(cost", "rule, for f = B: this divides by `(cost[f] - 20)`"),
        ("q <= sqrt(-a)", "sqrt", "has no value"),
        ("q <= 0,5", ",", "decimal point"),
        ("q < 1", "<", "write <="),
        ("q <= a^10", "q", "1e20"),
        ("sum(y in year: sum(k in 1..y: 1)) <= q", "1..", "cannot depend on `y`"),
        ("sum(t in month: x[t - 0.5]) <= 1", "t -", "whole number"),
    ],
)
def test_errors_point_at_their_cause(formula, at, cause):
    (problem,) = problems(firms(formula=formula))
    assert cause in problem.message
    assert problem.position == formula.index(at)


def test_an_objective_needs_its_sense():
    assert "write max or min" in problems(firms("q"))[0].message


def test_a_follower_may_not_see_another_leader_or_be_integer():
    assert "leaders meet only" in problems(leaders(reply='max y * B.tax["old"]'))[0].message
    kind = ("players", 0, "followers", 0, "variables", 0, "kind")
    assert [problem.place for problem in problems(set_at(leaders(), kind, "integer"))] == [kind]


@pytest.mark.parametrize(
    ("extra", "column", "cause"),
    [
        (("A", 1, "s"), 0, "row 3: A is already in row 1"),
        ((None, 1, "s"), 0, "the key `firm` is empty"),
        (("C\nD", 1, "s"), 0, "line break"),
    ],
)
def test_faults_in_a_table_are_placed_at_their_cell(extra, column, cause):
    (problem,) = problems(firms(tables=[{**TABLES[0], "rows": [*TABLES[0]["rows"], extra]}, *TABLES[1:]]))
    assert cause in problem.message
    assert problem.place == ("tables", 0, "rows", 2, column)


def test_members_that_would_give_one_name_are_refused():
    roads = table("Roads", "from to", "", ("a,b", "c"), ("a", "b,c"))
    assert "two variables would be called `use[a,b,c]`" in problems(firms(tables=[*TABLES[:4], roads]))[0].message


def test_all_errors_are_listed_but_not_those_that_follow_from_another():
    game = firms("max sum(t in month: x[t]) + 1", "q <=")
    game = set_at(game, ("players", 0, "variables", 1, "over"), "t in nothing")
    game = set_at(game, ("players", 0, "variables", 0, "upper"), "10 - cost[f]")
    assert [problem.place[2:] for problem in problems(game)] == [
        ("variables", 1, "over"),
        ("variables", 0, "upper"),
        ("constraints", 0, "formula"),
    ]
    assert "for f = B: the lower bound 0 is above the upper bound -10" in problems(game)[1].message


def test_problems_of_the_expansion_are_placed_in_the_formulas():
    (problem,) = problems(firms(formula="q <= -1"), deep=True)
    _, message, place, related = problem
    assert message.startswith("'A' has no feasible strategy") and message.endswith("1 more like it.")
    assert place == ("players", 0, "constraints", 0, "formula")
    assert ("players", 0, "variables", 0, "lower") in related


@pytest.mark.parametrize(
    ("objective", "over"),
    [
        ("max sum(i in 1..2000, j in 1..2000, k in 1..2000: q)", ""),
        ("max sum(k in 1..5000: v[k])^2", ""),
        ("max q", "i in 1..1000, j in 1..1000"),
        ("max sum(k in 1..1e12: q)", ""),
    ],
)
def test_an_expansion_past_the_limit_is_refused_before_it_is_built(objective, over, monkeypatch):
    monkeypatch.setattr("zero_engine.formulas.expansion.Assembly", None)
    player = {
        "name": "P",
        "variables": [{"name": "q"}, {"name": "v", "for": "k in 1..5000"}],
        "constraints": [{"name": "rule", "for": over, "formula": "q <= 1"}],
        "objective": objective,
    }
    with pytest.raises(FormulaError, match=r"[15],000,000"):
        expand(FormulaGame(players=[player]))


def test_work_follows_the_terms_and_not_the_product_of_the_sets():
    """Crossing these sets would pass the limit."""
    nodes = [(k, k + 1) for k in range(3000)]
    formula = "sum((i, j) in Roads, j = n: use[i, j]) <= sum(m in from: 1)"
    player = {
        "name": "P",
        "variables": [{"name": "use", "for": "(i, j) in Roads"}],
        "constraints": [{"name": "rule", "for": "n in to", "formula": formula}],
        "objective": "max use[0, 1]",
    }
    game = expand(FormulaGame(tables=[table("Roads", "from to", "", *nodes)], players=[player]))
    assert format_constraint(game.players[0].constraints[-1]) == "use[2999,3000] <= 3000"

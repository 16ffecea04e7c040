"""Fuzzing the whole formula language. A long run: ``python tests/helpers/wide_formulas.py FIRST_SEED COUNT``."""

import contextlib
import math
import random
import re
import sys
import time
import warnings

import numpy as np

from zero_engine import FormulaGame, GameError, Play, dumps, formulas, loads, problems
from zero_engine.formulas.expansion import expansion
from zero_engine.games import NonlinearGame
from zero_engine.games.terms import exact_value
from zero_engine.runs.results import Outcome, PlayerResult

SETS = {"firm": ["B", "A", "C"], "good": ["corn", "iron", "wine"]}
UNARY = {
    "abs({})": abs,
    "sqrt(1 + ({})^2)": lambda a: math.sqrt(1 + a * a),
    "ln(2 + abs({}))": lambda a: math.log(2 + abs(a)),
    "exp(-abs({}))": lambda a: math.exp(-abs(a)),
    "({})^3": lambda a: a**3,
    "0.5^abs({})": lambda a: 0.5 ** abs(a),
}
BINARY = {
    "{} - ({}) / 4": lambda a, b: a - b / 4,
    "({}) * ({})": lambda a, b: a * b,
    "({}) / (1 + abs({}))": lambda a, b: a / (1 + abs(b)),
    "min({}, {})": min,
    "max({}, 0.5, {})": lambda a, b: max(a, 0.5, b),
    "(1 + abs({}))^min(2, abs({}))": lambda a, b: (1 + abs(a)) ** min(2, abs(b)),
}


class Writer:
    """Writes a random formula together with a function that works it out in plain Python, one number at a time."""

    def __init__(self, rng, plain):
        self.rng = rng
        self.plain = plain
        keys = [(firm, good) for firm in SETS["firm"] for good in SETS["good"]]
        self.data = {key: rng.choice([0, 1, 2, rng.randint(-300, 300) / 100]) for key in keys}
        self.x = {key: rng.uniform(0.2, 2) for key in keys}
        self.prices = {good: rng.uniform(0.2, 2) for good in SETS["good"]}
        self.named = {}

    def member(self, scope, set_name):
        names = [name for name, each in scope.items() if each == set_name]
        if names and self.rng.random() < 0.85:
            name = self.rng.choice(names)
            return name, lambda at: at[name]
        member = self.rng.choice(SETS[set_name])
        return f'"{member}"', lambda at: member

    def leaf(self, scope):
        (firm, f), (good, k) = self.member(scope, "firm"), self.member(scope, "good")
        owner = "" if firm == "f" else self.rng.choice([f"{firm}.", f"Firm[{firm}]."])
        leaves = [
            (f"c[{firm}, {good}]", lambda at: self.data[f(at), k(at)]),
            (f"{owner}x[{good}]", lambda at: self.x[f(at), k(at)]),
            (f"c[{firm}, {good}] * {owner}x[{good}]", lambda at: self.data[f(at), k(at)] * self.x[f(at), k(at)]),
        ]
        if not self.plain:
            leaves.append((f"p[{good}]", lambda at: self.prices[k(at)]))
            leaves.append((f"{owner}x[{good}]^c[{firm}, {good}]", lambda at: leaves[1][1](at) ** leaves[0][1](at)))
        if "total" in self.named:
            leaves.append((f"total[{good}]", lambda at: self.named["total"]({"t": k(at)})))
        if "own" in self.named:
            leaves.append((f"{owner}own", lambda at: self.named["own"]({"f": f(at)})))
        return self.rng.choice(leaves)

    def formula(self, scope, depth):
        form = self.rng.choice(["over", "binary", "binary", "unary"][: 3 if self.plain else 4]) if depth else "leaf"
        if form == "leaf":
            return self.leaf(scope)
        if form == "over":
            name, set_name = f"k{len(scope)}", self.rng.choice(list(SETS))
            function = sum if self.plain else self.rng.choice([sum, sum, min, max])
            other, member = self.member(scope, set_name) if self.rng.random() < 0.4 else ("", lambda at: None)
            body, value = self.formula({**scope, name: set_name}, depth - 1)
            text = f"{function.__name__}({name} in {set_name}{other and f', {name} != {other}'}: {body})"
            return text, lambda at: function(value({**at, name: k}) for k in SETS[set_name] if k != member(at))
        patterns = list((UNARY if form == "unary" else BINARY).items())
        pattern, function = self.rng.choice(patterns[: 2 if self.plain else None])
        parts = [self.formula(scope, depth - 1) for _ in range(pattern.count("{}"))]
        return pattern.format(*(text for text, _ in parts)), lambda at: function(*(value(at) for _, value in parts))


def check_expansion(seed):
    """Hold the expanded game, the formulas at a point and the reported definitions against plain Python."""
    rng = random.Random(seed)
    writer = Writer(rng, plain=rng.random() < 0.3)
    total, writer.named["total"] = writer.formula({"t": "good"}, rng.randint(0, 1))
    own, writer.named["own"] = writer.formula({"f": "firm"}, rng.randint(0, 1))
    objective, payoff = writer.formula({"f": "firm"}, rng.randint(1, 3))
    row, excess = writer.formula({"f": "firm"}, rng.randint(0, 2))
    firm = {
        "name": "Firm",
        "for": "f in firm",
        "variables": [{"name": "x", "for": "k in good"}, {"name": "spare"}],
        "constraints": [{"name": "rule", "formula": f"{row} <= spare"}],
        "definitions": [{"name": "own", "formula": own}, {"name": "earns", "formula": "payoff(f)"}],
        "objective": f"max {objective}",
    }
    rows = [(*key, value) for key, value in writer.data.items()]
    game = FormulaGame(
        tables=[{"name": "Data", "keys": ["firm", "good"], "columns": ["firm", "good", "c"], "rows": rows}],
        definitions=[{"name": "total", "for": "t in good", "formula": total}],
        markets=[] if writer.plain else [{"name": "p", "for": "k in good", "formula": "1 >= total[k]"}],
        players=[firm],
    )
    expanded = formulas.expand(game)
    strategies = {name: (*(writer.x[name, good] for good in SETS["good"]), 0.0) for name in SETS["firm"]}
    prices = () if writer.plain else tuple(writer.prices.values())
    payoffs, excesses = ([value({"f": name}) for name in strategies] for value in (payoff, excess))
    totals = [writer.named["total"]({"t": good}) for good in SETS["good"]]

    def agree(found, wanted):
        assert np.allclose(found, wanted, rtol=1e-7, atol=1e-7), (seed, game)

    if isinstance(expanded, NonlinearGame):
        x = np.concatenate([*strategies.values(), prices])
        parts = [*(each.objective for each in expanded.players), *(each.constraints[0] for each in expanded.players)]
        wanted = [*payoffs, *excesses, *(1 - each for each in totals[: len(prices)])]
        agree(expanded.graph.at(x)[[part.output for part in (*parts, *expanded.markets)]], wanted)
        agree(expanded.typed(x), wanted)
    else:
        pairs = ((each, zip(each.variables, strategies[each.name], strict=True)) for each in expanded.players)
        values = {(player.name, variable.name): x for player, named in pairs for variable, x in named}
        agree([float(exact_value(each.objective, each.name, values)) for each in expanded.players], payoffs)
        for player, wanted in zip(expanded.players, excesses, strict=True):
            (rule,) = (*player.constraints, *(each for each in expanded.shared if each.binds == (player.name,)))
            agree(float(exact_value(rule, player.name, values)) - rule.rhs, wanted)
    players = [
        PlayerResult.model_construct(variables=x, expected=x, support=[Play(probability=1, x=x)])
        for x in strategies.values()
    ]
    made = expansion(game)
    reported = made.report.values(Outcome.model_construct(players=players, prices=prices), made.layout.inputs)
    agree(list(reported.values()), [*totals, *(writer.named["own"]({"f": name}) for name in strategies), *payoffs])
    return expanded.kind


WORDS = re.compile(r'\w+|"\w+"|[<>!]=|\.\.|\S')
PIECES = WORDS.findall(
    'sum ( ) [ ] : , . .. in not if then else + - * / ^ = != <= >= " "A" "corn" 0 1 2.5 1e19 1e-320 inf max min floor '
    "ln exp sqrt abs payoff f g k q x on y p Q price cost unit a c firm good Firm Buyer Plant A"
)


def _games():
    firm = {
        "name": "Firm",
        "for": "f in firm",
        "variables": [{"name": "q", "upper": "a / unit[f]", "start": "unit[f]"}, {"name": "on", "kind": "binary"}],
        "constraints": [{"name": "run", "formula": "if on = 1 then q >= unit[f] else q = 0"}],
        "definitions": [{"name": "cost", "formula": "unit[f] * q + 5 * on"}],
        "objective": "max price * q - cost",
    }
    plain = FormulaGame(
        numbers={"a": 100},
        tables=[
            {"name": "Firms", "keys": ["firm"], "columns": ["firm", "c"], "rows": [["A", 1], ["B", 2]]},
            {"name": "Goods", "keys": ["good"], "columns": ["good"], "rows": [["corn"], ["iron"]]},
        ],
        definitions=[
            {"name": "unit", "for": "g in firm", "formula": "c[g] + 1"},
            {"name": "Q", "formula": "sum(g in firm: Firm[g].q)"},
            {"name": "price", "formula": "a - Q"},
            {"name": "best", "formula": "max(g in firm: payoff(Firm[g]) / g.cost) + ln(Q)"},
        ],
        players=[firm],
    )
    buyer = {
        "name": "Buyer",
        "for": "f in firm",
        "variables": [{"name": "x", "for": "k in good"}],
        "constraints": [{"name": "budget", "formula": "sum(k in good: p[k] * x[k]) <= Firm[f].q * price"}],
        "objective": 'max min(k in good: sqrt(x[k])^c[f]) - abs(exp(-Q) / (1 + x["corn"]))',
        "takes_as_given": ["price"],
    }
    market = {"name": "p", "for": "k in good", "formula": "Q >= sum(g in firm: g.x[k])", "numeraire": "corn"}
    plant = {"name": "Plant", "variables": [{"name": "y"}], "objective": "max y * (q - y) - cost"}
    leader = {**firm, "followers": [plant], "objective": "max p * y - cost"}
    sales = {"name": "p", "formula": "sum(g in firm: g.y) >= a"}
    nonlinear = plain.replace(players=[firm, buyer], markets=[market])
    return plain, nonlinear, plain.replace(players=[leader], markets=[sales])


GAMES = _games()


def check_broken(seed):
    """Damage a formula or two. Nothing worse than a placed error may follow. Says whether the game still expands."""
    rng = random.Random(seed)
    game = rng.choice(GAMES)
    written = [place for place in formulas.places.formula_places(game) if formulas.get_at(game, place)]
    for place in rng.sample(written, rng.choice([1, 1, 2])):
        words = WORDS.findall(formulas.get_at(game, rng.choice([place, place, place, rng.choice(written)])))
        for _ in range(rng.choice([0, 1, 1, 1, 2, 5])):
            start = rng.randrange(len(words) + 1)
            words[start : start + rng.randint(0, 1)] = rng.choices(PIECES, k=rng.randint(0, 1))
        text = " ".join(words)
        error = formulas.check_formula(game, place, text)
        assert error is None or 0 <= (error.position or 0) <= len(text), (seed, text)
        formulas.completions(game, place, text[: rng.randint(0, len(text))])
        game = formulas.set_at(game, place, text)
    for problem in problems(game):
        formulas.get_at(game, problem.place)
    assert formulas.to_html(game) and formulas.to_latex(game)
    assert loads(dumps(game)) == game
    with contextlib.suppress(GameError):
        place = rng.choice([("definitions", rng.randrange(4)), ("players", 0), ("tables", 0, "rows", 0, 0)])
        renamed = formulas.rename(game, place, rng.choice(["new name", "then", "ln"]))
        assert bool(expansion(game).errors) or not expansion(renamed).errors, (seed, renamed)
    if expansion(game).errors:
        return "refused"
    if isinstance(expanded := formulas.expand(game), NonlinearGame):
        expanded.typed(np.zeros(expanded.graph.inputs))
        if undefined := expanded.graph.undefined(expanded.graph.values(np.zeros(expanded.graph.inputs))):
            formulas.get_at(game, expanded.explain(undefined).place)
    formulas.definition_names(game)
    return expanded.kind


if __name__ == "__main__":
    import collections
    import traceback

    warnings.simplefilter("error")
    first, count = map(int, sys.argv[1:])
    for check in (check_expansion, check_broken):
        tally = collections.Counter()
        slowest = 0.0
        for seed in range(first, first + count):
            start = time.process_time()
            try:
                tally[check(seed)] += 1
            except Exception:
                tally["FAILED"] += 1
                print(f"seed {seed}: {traceback.format_exc(limit=-2)[:700]}")
            slowest = max(slowest, time.process_time() - start)
        print(check.__name__, dict(tally), f"slowest {slowest:.2f} s")

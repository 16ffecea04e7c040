"""Each template's formula game is the game that its function gives, and that is the game that it always gave."""

import hashlib
import json
import random
import re
from collections import Counter
from pathlib import Path

import pytest

from zero_engine import Options, dumps, formulas, problems, solve
from zero_engine.templates import TEMPLATES, cournot

RELEASED = json.loads((Path(__file__).parent / "released_templates.json").read_text())
"""Parameters, with a digest of the file that the first release made from them."""


@pytest.mark.parametrize(("name", "parameters", "digest"), RELEASED)
def test_a_seed_gives_the_game_that_it_always_gave(name, parameters, digest):
    document = json.dumps(json.loads(dumps(TEMPLATES[name].build(**parameters))))
    assert hashlib.sha256(document.encode()).hexdigest()[:16] == digest


def plain(name):
    """What the names of one variable have in common in both forms, as on1_t2 and on[1,2] do."""
    stem = re.match(r"[a-z]+(_squared)?", name)[0]
    numbers = re.findall("[0-9]+", name)
    return stem, *(reversed(numbers) if stem == "supply" and "[" in name else numbers)


def content(part, players):
    """A player's or follower's feasible set and payoff, whatever the names and the order."""
    terms = Counter()
    objective = part.objective
    listed = [([(players.get(part.name), name)], size) for name, size in objective.linear.items()]
    listed += [([(players.get(part.name), a), (players.get(part.name), b)], size) for a, b, size in objective.products]
    if part.name in players:
        listed += [([(part.name, a), (other, b)], size) for a, other, b, size in objective.interactions]
        listed += [([(other, a)], size) for other, a, size in objective.opponent_terms]
        listed.append(([], objective.constant))
    for factors, size in listed:
        terms[tuple(sorted((str(owner), plain(name)) for owner, name in factors))] += size
    rows = sorted(
        (sorted((plain(name), size) for name, size in row.terms.items()), row.relation, row.rhs)
        for row in part.constraints
    )
    variables = {plain(each.name): (each.kind, each.lower, each.upper) for each in part.variables}
    return part.name, variables, rows, objective.sense, {key: round(size, 9) for key, size in terms.items() if size}


def contents(game):
    players = {player.name: player.name for player in game.players}
    return [content(part, players) for player in game.players for part in (player, *getattr(player, "followers", ()))]


def random_parameters(template, rng):
    values = {}
    for name, field in template.parameters.model_json_schema()["properties"].items():
        if "enum" in field:
            values[name] = rng.choice(field["enum"])
        else:
            values[name] = rng.randint(1, 4) if field["type"] == "integer" else rng.randint(0, 100) / 100
    return values | {"seed": rng.randrange(10**6)}


@pytest.mark.parametrize("name", sorted({name for name, _, _ in RELEASED} - {"energy-trade"}))
def test_both_forms_have_the_same_payoffs_and_feasible_sets(name):
    template, rng = TEMPLATES[name], random.Random(name)
    for parameters in [{}, *(random_parameters(template, rng) for _ in range(8))]:
        game, plain_game = template.formulas(**parameters), template.build(**parameters)
        assert contents(formulas.expand(game)) == contents(plain_game), parameters
        assert (game.name, game.description) == (plain_game.name, plain_game.description)


@pytest.mark.parametrize("name", sorted({name for name, _, _ in RELEASED}))
def test_every_named_number_of_a_template_changes_its_game(name):
    game = TEMPLATES[name].formulas()
    assert not problems(game)
    for number, value in game.numbers.items():
        assert formulas.expand(formulas.with_numbers(game, {number: value / 2 + 0.01})) != formulas.expand(game)


def test_the_four_shares_of_the_critical_node_game():
    shares = {"in_vain": 0.75, "mitigated": 0.6, "struck": 0.48, "missed": 0.1}
    game = formulas.with_numbers(TEMPLATES["critical-node"].formulas(nodes=1), shares)
    game = formulas.with_values(game, {"value[1]": 1, "prize[1]": 1})

    def payoffs(objective):
        (own,), (both,), (other,) = objective.linear.values(), objective.interactions, objective.opponent_terms
        return [objective.constant + own * x + (both[-1] * x + other[-1]) * y for x in (0, 1) for y in (0, 1)]

    defender, attacker = formulas.expand(game).players
    assert payoffs(defender.objective) == pytest.approx([1, 0.48, 0.75, 0.6])
    assert payoffs(attacker.objective) == pytest.approx([-0.1, 0, 1, 0.4])


def test_cournot_without_entry_costs_has_the_textbooks_outputs():
    game = TEMPLATES["cournot"].formulas(firms=3, markets=1, entry_cost=0)
    ((_, intercept, slope),), costs = game.tables[0].rows, [row[-1] for row in game.tables[1].rows]
    price = (intercept + sum(costs)) / 4
    (outcome,) = solve(cournot(3, 1, entry_cost=0), Options(pure=True)).equilibria
    assert [each.expected for each in outcome.players] == [pytest.approx([(price - c) / slope]) for c in costs]


def test_one_trip_pays_what_the_motorway_saves():
    game = TEMPLATES["toll-setting"].formulas(towns=3, groups=1)
    (first, motorway, second), drivers = (row[2] for row in game.tables[1].rows), game.tables[2].rows[0][-1]
    assert solve(game).equilibria[0].welfare == pytest.approx((first + second - motorway) * drivers)


def test_the_shared_resource_runs_out_and_has_a_price():
    (outcome,) = solve(TEMPLATES["shared-resource"].formulas()).equilibria
    assert min(outcome.shadow_prices.values()) > 0

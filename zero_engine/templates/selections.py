"""Games in which each player selects from a list: items, nodes or rows."""

import itertools
import random
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from zero_engine.games import (
    Constraint,
    FormulaGame,
    FormulaPlayer,
    IntegerGame,
    Interaction,
    Objective,
    Player,
    Variable,
)
from zero_engine.templates.base import Seed, formula_template, require_room, share, size, template
from zero_engine.templates.parts import constraint, numbered, table, variable
from zero_engine.templates.plain_form import PlainForm


def _share_of(share: float, amounts: list[int]) -> int:
    """A share of a total, rounded down, but not for the round-off of the product."""
    return int(round(share * sum(amounts), 6))


class _Knapsacks(NamedTuple):
    """By player and item. `effects` are by player and opponent, and then item."""

    profits: list[list[int]]
    weights: list[list[int]]
    effects: dict[tuple[int, int], list[int]]


def _knapsacks(players: int, items: int, seed: int, interactions: str) -> _Knapsacks:
    """The data of the knapsack game."""
    rng = random.Random(seed)

    def draw(least: int) -> list[int]:
        return [rng.randint(least, 100) for _ in range(items)]

    data = _Knapsacks([], [], {})
    for _ in range(players):
        data.profits.append(draw(1))
        data.weights.append(draw(1))
    for own, other in itertools.permutations(range(players), 2):
        if interactions == "symmetric" and other < own:
            data.effects[own, other] = data.effects[other, own]
        else:
            data.effects[own, other] = draw(-100 if interactions == "mixed" else 1)
    return data


def _knapsack_formulas(players: int, items: int, seed: int, interactions: str, capacity: float) -> FormulaGame:
    """Up to two players have one clash an item, in the table of offers. More have one for each rival."""
    require_room(players * (players + 1) * items)
    data = _knapsacks(players, items, seed, interactions)
    names = numbered("Player", players)
    budgets = [_share_of(capacity, weights) for weights in data.weights]
    pairs = list(itertools.product(range(players), range(items)))
    offers = [(names[f], j + 1, data.profits[f][j], data.weights[f][j]) for f, j in pairs]
    tables = [table("Firms", "firm", "budget", zip(names, budgets, strict=True))]
    if players <= 2:
        clashes = [-data.effects[f, 1 - f][j] if players == 2 else 0 for f, j in pairs]
        rows = [(*offer, clash) for offer, clash in zip(offers, clashes, strict=True)]
        tables.append(table("Offers", "firm item", "profit weight clash", rows))
        lost = "clash[f, j] * sum(g in firm, g != f: g.x[j])"
    else:
        by_rival = [
            (names[f], names[g], j + 1, -effect)
            for (f, g), effects in data.effects.items()
            for j, effect in enumerate(effects)
        ]
        tables.append(table("Offers", "firm item", "profit weight", offers))
        tables.append(table("Clashes", "firm rival item", "clash", by_rival))
        lost = "sum((f, g, j) in Clashes: clash[f, g, j] * g.x[j])"
    firm = FormulaPlayer(
        name="Firm",
        over="f in firm",
        variables=(variable("x", "j in item", "binary"),),
        constraints=(constraint("room", "sum(j in item: weight[f, j] * x[j]) <= budget_scale * budget[f]"),),
        objective=f"max sum(j in item: x[j] * (profit[f, j] - rivalry * {lost}))",
    )
    return FormulaGame(numbers={"budget_scale": 1, "rivalry": 1}, tables=tuple(tables), players=(firm,))


# Both forms are written out, since this is the largest template and the direct way is twice as quick.
@template("Knapsack game", _knapsack_formulas)
def knapsack(
    players: Annotated[int, size("Players", "How many players fill a knapsack.", 100)] = 2,
    items: Annotated[int, size("Items", "How many items each player chooses from.", 100_000)] = 10,
    seed: Seed = 0,
    interactions: Annotated[
        Literal["mixed", "positive", "symmetric"],
        Field(
            title="Interactions",
            description="What sharing an item adds: -100 to 100, 1 to 100, or 1 to 100 and the same for both players.",
        ),
    ] = "mixed",
    capacity: Annotated[
        float, share("Capacity", "The share of its items' total weight that a player can carry.")
    ] = 0.5,
) -> IntegerGame:
    """Each player packs items into its own knapsack. An item is worth more, or less, when others pack it too."""
    require_room(players * (players + 1) * items)
    data = _knapsacks(players, items, seed, interactions)
    names = numbered("Player", players)
    labels = [f"x{number + 1}" for number in range(items)]
    variables = tuple(Variable(name=label, kind="binary") for label in labels)
    built = []
    for own, (profits, weights) in enumerate(zip(data.profits, data.weights, strict=True)):
        shared = tuple(
            Interaction(label, names[other], label, effect)
            for other in range(players)
            if other != own
            for label, effect in zip(labels, data.effects[own, other], strict=True)
            if effect
        )
        room = _share_of(capacity, weights)
        row = Constraint(name="capacity", terms=dict(zip(labels, weights, strict=True)), rhs=room)
        objective = Objective(sense="max", linear=dict(zip(labels, profits, strict=True)), interactions=shared)
        built.append(Player(name=names[own], variables=variables, constraints=(row,), objective=objective))
    return IntegerGame(players=tuple(built))


def _whole_budgets(game: FormulaGame) -> FormulaGame:
    """The critical node game with shares that give the budgets of `_share_of`."""
    _, defence, attack, *_ = map(list, zip(*game.tables[0].rows, strict=True))
    costs = {"defence_budget": defence, "attack_budget": attack}
    shares = {name: _share_of(game.numbers[name], each) / sum(each) for name, each in costs.items()}
    return game.replace(numbers={**game.numbers, **shares})


@formula_template("Critical node game", PlainForm(rounded=_whole_budgets))
def critical_node(
    nodes: Annotated[int, size("Nodes", "How many nodes the network has.", 5_000)] = 8,
    seed: Seed = 0,
    defence: Annotated[float, share("Defence budget", "The share of the cost of protecting every node.")] = 0.3,
    attack: Annotated[float, share("Attack budget", "The share of the cost of attacking every node.")] = 0.3,
) -> FormulaGame:
    """A defender protects nodes of a network while an attacker picks nodes to strike, each within a budget.

    The defender keeps all of a quiet node's value, 90% if it is protected in vain, 70% if an attack on it is
    mitigated and 20% if one succeeds. The attacker gains all of a node's value by a successful attack and 30% by a
    mitigated one, and loses 10% for each open node that it leaves alone.
    """
    rng = random.Random(seed)
    defence_costs = [rng.randint(5, 25) for _ in range(nodes)]
    attack_costs = [rng.randint(5, 25) for _ in range(nodes)]
    rows = []
    for node, costs in enumerate(zip(defence_costs, attack_costs, strict=True), start=1):
        criticality = rng.randint(2, 12)
        value = 10 * (criticality + rng.randint(0, 3))
        prize = 10 * (criticality + rng.randint(0, 3))
        rows.append((node, *costs, value, prize))

    def side(name: str, choice: str, cost: str, share: str, objective: str) -> FormulaPlayer:
        budget = f"sum(i in node: {cost}[i] * {choice}[i]) <= floor({share} * sum(i in node: {cost}[i]))"
        variables = (variable(choice, "i in node", "binary"),)
        return FormulaPlayer(
            name=name, variables=variables, constraints=(constraint("budget", budget),), objective=objective
        )

    quiet, struck = "(1 - protect[i]) * (1 - attack[i])", "(1 - protect[i]) * attack[i]"
    in_vain, mitigated = "protect[i] * (1 - attack[i])", "protect[i] * attack[i]"
    kept = (
        f"max sum(i in node: value[i] * ({quiet} + in_vain * {in_vain} + mitigated * {mitigated} + struck * {struck}))"
    )
    gained = f"max sum(i in node: prize[i] * ({struck} + (1 - mitigated) * {mitigated} - missed * {quiet}))"
    shares = {"in_vain": 0.9, "mitigated": 0.7, "struck": 0.2, "missed": 0.1}  # the paper's ε, η, δ and γ
    return FormulaGame(
        numbers={"defence_budget": defence, "attack_budget": attack, **shares},
        tables=(table("Nodes", "node", "defence_cost attack_cost value prize", rows),),
        players=(
            side("Defender", "protect", "defence_cost", "defence_budget", kept),
            side("Attacker", "attack", "attack_cost", "attack_budget", gained),
        ),
    )


@formula_template("Payoff matrix", PlainForm())
def payoff_matrix(
    rows: Annotated[int, size("Rows", "How many strategies the row player has.", 300)] = 3,
    columns: Annotated[int, size("Columns", "How many strategies the column player has.", 300)] = 3,
    seed: Seed = 0,
    payoffs: Annotated[
        Literal["independent", "zero-sum", "common"],
        Field(title="Payoffs", description="The column player's payoffs: its own, the opposite or the same."),
    ] = "independent",
) -> FormulaGame:
    """Two players each pick one strategy, and a table gives their payoffs. Edit the interactions to set your own."""
    rng = random.Random(seed)
    cells = list(itertools.product(range(1, rows + 1), range(1, columns + 1)))
    first = [rng.randint(-9 if payoffs == "zero-sum" else 0, 9) for _ in cells]
    if payoffs == "independent":
        second = [rng.randint(0, 9) for _ in cells]
    else:
        second = first if payoffs == "common" else [-payoff for payoff in first]
    entries = zip(cells, first, second, strict=True)

    def picker(name: str, choice: str, index: str, among: str) -> FormulaPlayer:
        return FormulaPlayer(
            name=name,
            variables=(variable(choice, f"{index} in {among}", "binary"),),
            constraints=(constraint("pick_one", f"sum({index} in {among}: {choice}[{index}]) = 1"),),
            objective=f"max sum((i, j) in Payoffs: to_{among}[i, j] * r[i] * c[j])",
        )

    return FormulaGame(
        tables=(table("Payoffs", "row column", "to_row to_column", [(*cell, a, b) for cell, a, b in entries]),),
        players=(picker("Row", "r", "i", "row"), picker("Column", "c", "j", "column")),
    )

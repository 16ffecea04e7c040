"""Shared constraints in an outcome: how much of each is used, and what its shadow price means."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch
from typing import NamedTuple

import numpy as np

from zero_engine.analysis.numbers import Precise, differ, figure, payoff_scale, told_apart
from zero_engine.analysis.rows import expected_values, shared_states
from zero_engine.analysis.tables import Cell, Table
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, IntegerGame, NonlinearGame
from zero_engine.games.terms import exact_value
from zero_engine.runs.results import Outcome

_EXPLAINED_PRICES = 3
_RELATIONS = {"<=": "at most", ">=": "at least", "=": "exactly"}
_MORE_ROOM = {"<=": "one unit higher", ">=": "one unit lower", "=": "one unit higher"}


class _Use(NamedTuple):
    """`room` is 0 at the limit, and negative if the constraint is broken."""

    name: str
    relation: str
    total: float
    limit: float
    room: float


@singledispatch
def _uses(game: object, outcome: Outcome) -> Iterator[_Use]:
    return iter(())


@_uses.register
def _linear_uses(game: IntegerGame, outcome: Outcome) -> Iterator[_Use]:
    values = expected_values(outcome)
    states = shared_states(game, list(values.values())) if game.shared else []
    for row, state in zip(game.shared, states, strict=True):
        total = float(exact_value(row, "", values))
        yield _Use(row.name, row.relation, total, row.rhs, Precise(state * abs(total - row.rhs)))


@_uses.register
def _nonlinear_uses(game: NonlinearGame, outcome: Outcome) -> Iterator[_Use]:
    """A row's limit is its constant term, and its total is all the rest."""
    from zero_engine.payoffs.nonlinear import Constraints  # loads SciPy

    if not game.shared:
        return
    rows = Constraints(game.graph, game.shared).rows
    inputs = [*(value for player in outcome.players for value in player.expected), *(outcome.prices or ())]
    values, allowances = rows.at(np.array(inputs))
    limits = 0.0 - rows.graph.outputs.constant
    for row, value, allowance, limit in zip(game.shared, values.tolist(), allowances, limits.tolist(), strict=True):
        room = {"<=": -value, ">=": value, "=": -abs(value)}[row.relation]
        yield _Use(row.name, row.relation, value + limit, limit, Precise(0.0 if abs(value) <= allowance else room))


def shared_table(game: AnyGame | NonlinearGame, outcome: Outcome) -> Table:
    """Each shared constraint's total beside its limit and, in a variational equilibrium, its shadow price."""
    game = expand(game)
    prices = outcome.shadow_prices
    rows: list[tuple[Cell, ...]] = []
    for name, relation, total, limit, left in _uses(game, outcome):
        total, limit = told_apart([total if left else limit, limit])
        state = (
            "tight" if not left else f"{figure(left)} to spare" if left > 0 else f"broken by {figure(Precise(-left))}"
        )
        row = (name, total, f"{_RELATIONS[relation]} {figure(limit)}", state)
        rows.append(row if prices is None else (*row, prices.get(name)))
    columns = ("Constraint", "Total", "Limit", "State")
    return Table("Shared constraints", columns if prices is None else (*columns, "Shadow price"), rows)


def explain_shared(game: AnyGame | NonlinearGame, outcome: Outcome) -> str:
    """What the shared constraints do to an equilibrium, and what its shadow prices mean. Empty if there are none."""
    shared = getattr(expand(game), "shared", ())
    if not shared:
        return ""
    if outcome.shadow_prices is None:
        return "A deviation counts only if it keeps the shared constraints that bind that player, given the others."
    prices, scale = outcome.shadow_prices, payoff_scale(outcome.players)
    priced = [row for row in shared if differ(prices.get(row.name, 0.0), 0.0, scale)]
    if not priced:
        return "Every shadow price is 0: at the margin, no shared constraint holds anybody back."
    sentences = [
        _explain_price(row.name, row.relation, Precise(prices[row.name])) for row in priced[:_EXPLAINED_PRICES]
    ]
    if len(priced) > _EXPLAINED_PRICES:
        sentences.append("The other prices read in the same way.")
    if not outcome.is_equilibrium:
        return " ".join(sentences)
    sentences.append(
        "This is the variational equilibrium, in which all players value a shared constraint alike. "
        "It is usually one of many: other ways to divide a tight constraint can be equilibria too."
    )
    return " ".join(sentences)


def _explain_price(name: str, relation: str, price: float) -> str:
    effect = f"{'gain up to' if price > 0 else 'lose at least'} {figure(Precise(abs(price)))}"
    return (
        f"The shadow price of {name} is {figure(price)}: were its limit {_MORE_ROOM[relation]}, "
        f"a player who took up that unit would {effect}, with the others unchanged."
    )

"""Shared constraints in an outcome: how much of each is used, and what its shadow price means."""

from __future__ import annotations

from typing import NamedTuple

from zero_engine.analysis.numbers import Precise, differ, figure, payoff_scale, told_apart
from zero_engine.analysis.rows import expected_values, shared_states
from zero_engine.analysis.tables import Cell, Table
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, Game, IntegerGame, SharedConstraint
from zero_engine.games.terms import exact_value
from zero_engine.runs.results import Outcome

_EXPLAINED_PRICES = 3
_RELATIONS = {"<=": "at most", ">=": "at least", "=": "exactly"}
_MORE_ROOM = {"<=": "one unit higher", ">=": "one unit lower", "=": "one unit higher"}


class _Use(NamedTuple):
    constraint: SharedConstraint
    total: float
    room: float
    price: float | None


def _uses(game: Game, outcome: Outcome) -> list[_Use]:
    if not isinstance(game, IntegerGame) or not game.shared:
        return []
    values = expected_values(outcome)
    uses = []
    for constraint, state in zip(game.shared, shared_states(game, list(values.values())), strict=True):
        total = float(exact_value(constraint, "", values))
        price = (outcome.shadow_prices or {}).get(constraint.name)
        uses.append(_Use(constraint, total, Precise(state * abs(total - constraint.rhs)), price))
    return uses


def shared_table(game: AnyGame, outcome: Outcome) -> Table:
    """Each shared constraint's total beside its limit and, in a variational equilibrium, its shadow price."""
    game = expand(game)
    priced = outcome.shadow_prices is not None
    rows: list[tuple[Cell, ...]] = []
    for constraint, total, left, price in _uses(game, outcome):
        total, limit = told_apart([total if left else constraint.rhs, constraint.rhs])
        state = (
            "tight" if not left else f"{figure(left)} to spare" if left > 0 else f"broken by {figure(Precise(-left))}"
        )
        row = (constraint.name, total, f"{_RELATIONS[constraint.relation]} {figure(limit)}", state)
        rows.append((*row, price) if priced else row)
    columns = ("Constraint", "Total", "Limit", "State")
    return Table("Shared constraints", (*columns, "Shadow price") if priced else columns, rows)


def explain_shared(game: AnyGame, outcome: Outcome) -> str:
    """What the shared constraints do to an equilibrium, and what its shadow prices mean. Empty if there are none."""
    game = expand(game)
    if not isinstance(game, IntegerGame) or not game.shared:
        return ""
    if outcome.shadow_prices is None:
        return "A deviation counts only if it keeps the shared constraints that bind that player, given the others."
    prices, scale = outcome.shadow_prices, payoff_scale(outcome.players)
    priced = [row for row in game.shared if differ(prices.get(row.name, 0.0), 0.0, scale)]
    if not priced:
        return "Every shadow price is 0: at the margin, no shared constraint holds anybody back."
    sentences = [_explain_price(row, Precise(prices[row.name])) for row in priced[:_EXPLAINED_PRICES]]
    if len(priced) > _EXPLAINED_PRICES:
        sentences.append("The other prices read in the same way.")
    sentences.append(
        "This is the variational equilibrium, in which all players value a shared constraint alike. "
        "It is usually one of many: other ways to divide a tight constraint can be equilibria too."
    )
    return " ".join(sentences)


def _explain_price(constraint: SharedConstraint, price: float) -> str:
    effect = f"{'gain up to' if price > 0 else 'lose at least'} {figure(Precise(abs(price)))}"
    return (
        f"The shadow price of {constraint.name} is {figure(price)}: were its limit {_MORE_ROOM[constraint.relation]}, "
        f"a player who took up that unit would {effect}, with the others unchanged."
    )

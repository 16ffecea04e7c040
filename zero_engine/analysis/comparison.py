"""Two outcomes side by side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice

from pydantic import BaseModel

import zero_engine
from zero_engine import algebra
from zero_engine.analysis.numbers import Precise, differ, payoff_scale, told_apart
from zero_engine.analysis.rows import expected_values
from zero_engine.analysis.tables import Cell, Table
from zero_engine.analysis.words import objective_word
from zero_engine.errors import GameError, Place
from zero_engine.formulas import value_name
from zero_engine.games import AnyGame, FormulaGame, NonlinearGame
from zero_engine.games.base import describe_place
from zero_engine.runs.results import Outcome

_NAMED_CHANGES = 3
_CHANGES_IN_A_NAME = 2
_NO_BEARING = ("name", "description")


def _figures(game: AnyGame | NonlinearGame, outcome: Outcome | None) -> dict[tuple[str, str, str], float]:
    """Each figure by its kind, owner and name. The kind keeps a variable called "Payoff" apart from the payoff."""
    if outcome is None:
        return {}
    figures = {("definition", "", name): value for name, value in (outcome.definitions or {}).items()}
    figures["summary", "", "Welfare"] = outcome.welfare
    for player in outcome.players:
        figures["summary", player.name, objective_word([player.sense]).capitalize()] = player.payoff
    for name, price in (outcome.shadow_prices or {}).items():
        figures["price", name, "Shadow price"] = price
    if outcome.prices:
        markets = zip(zero_engine.market_names(game), outcome.prices, strict=True)
        figures |= {("price", market, "Price"): price for market, price in markets}
    return figures | {("variable", *names): value for names, value in expected_values(outcome).items()}


def comparison_table(
    first: tuple[AnyGame | NonlinearGame, Outcome | None],
    second: tuple[AnyGame | NonlinearGame, Outcome | None],
    *,
    differences_only: bool = False,
) -> Table:
    """Definitions, welfare, payoffs, prices and expected strategies, matched by name, since the games may differ."""
    left, right = _figures(*first), _figures(*second)
    rows: list[tuple[Cell, ...]] = []
    small = payoff_scale(player for _, outcome in (first, second) if outcome for player in outcome.players)
    for key in left | right:
        kind, owner, quantity = key
        a, b = left.get(key), right.get(key)
        scale = small if kind == "summary" else 1.0
        if a is None or b is None:
            rows.append((owner, quantity, a, b, None))
        elif differ(a, b, scale):
            rows.append((owner, quantity, *told_apart([a, b], scale), Precise(b - a)))
        elif not differences_only:
            rows.append((owner, quantity, *told_apart([a, b], scale), 0.0))
    return Table("Comparison", ("Of", "Quantity", "A", "B", "B − A"), rows)


def _changes(old: object, new: object, place: Place) -> Iterator[tuple[Place, object, object]]:
    if old == new or place == ("scenarios",):
        return
    if isinstance(old, BaseModel) and isinstance(new, BaseModel):
        for field in type(old).model_fields:
            yield from _changes(getattr(old, field), getattr(new, field), (*place, field))
    elif isinstance(old, Mapping) and isinstance(new, Mapping):
        for name in {**old, **new}:
            yield from _changes(old.get(name, 0.0), new.get(name, 0.0), (*place, name))
    elif isinstance(old, tuple) and isinstance(new, tuple) and len(old) != len(new):
        yield place, len(old), len(new)
    elif isinstance(old, tuple) and isinstance(new, tuple):
        for step, before, after in zip(getattr(old, "_fields", range(len(old))), old, new, strict=True):
            yield from _changes(before, after, (*place, step))
    else:
        yield place, old, new


def _as_typed(value: object) -> str:
    if value is None:
        return "no limit"
    return algebra.format_number(value).replace("-", "−", value < 0) if isinstance(value, float) else f"{value!s:.40}"


def _describe(game: AnyGame, place: Place) -> str:
    if isinstance(game, FormulaGame):
        with suppress(GameError):  # only a number or a table's cell has such a name
            return value_name(game, place)
    return describe_place(game, place)


def explain_changes(first: AnyGame, second: AnyGame) -> str:
    """Where the game of run B differs from that of run A."""
    if first.kind != second.kind:
        return "The games are of different kinds."
    changes = list(islice(_changes(first, second, ()), _NAMED_CHANGES + 1))
    if not changes:
        return "Both runs solved the same game."
    named = "; ".join(
        f"{_describe(first, place)}: {_as_typed(old)} in A, {_as_typed(new)} in B"
        for place, old, new in changes[:_NAMED_CHANGES]
    )
    return f"The games differ in {named}{'; and more' if len(changes) > _NAMED_CHANGES else ''}."


def name_changes(first: AnyGame, second: AnyGame) -> str:
    """What sets the second game apart, in few words, such as ``tax = 12``. Empty if nothing that a solve reads does."""
    if first.kind != second.kind:
        return "another kind of game"
    found = (change for change in _changes(first, second, ()) if change[0][0] not in _NO_BEARING)
    changes = list(islice(found, _CHANGES_IN_A_NAME + 1))
    named = [_name_change(first, second, place, new) for place, _, new in changes[:_CHANGES_IN_A_NAME]]
    return ", ".join(dict.fromkeys(named)) + " and more" * (len(changes) > _CHANGES_IN_A_NAME)


def _name_change(first: AnyGame, second: AnyGame, place: Place, new: object) -> str:
    if isinstance(new, float):
        return f"{_describe(second, place)} = {_as_typed(new)}"
    return f"{describe_place(first, place[:2] if place[0] == 'tables' else place)} changed"

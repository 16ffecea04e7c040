"""A result as one long table, ready for a pivot table or a data frame."""

from __future__ import annotations

from collections.abc import Iterator

import zero_engine
from zero_engine.export.tables import csv_text
from zero_engine.games import AnyGame
from zero_engine.runs.results import Outcome, Result


def _outcome_rows(game: AnyGame, outcome: Outcome) -> Iterator[tuple[object, ...]]:
    yield None, "pure", None, None, outcome.pure
    yield None, "welfare", None, None, outcome.welfare
    for name, value in (outcome.definitions or {}).items():
        yield None, "definition", None, name, value
    if outcome.prices:
        for market, price in zip(zero_engine.market_names(game), outcome.prices, strict=True):
            yield None, "price", None, market, price
    for name, price in (outcome.shadow_prices or {}).items():
        yield None, "shadow_price", None, name, price
    for player in outcome.players:
        yield player.name, "payoff", None, None, player.payoff
        yield player.name, "regret", None, None, player.regret
        if player.best_response is None and player.best_payoff is not None:
            yield player.name, "bound", None, None, player.best_payoff
        for name, value in zip(player.variables, player.expected, strict=True):
            yield player.name, "expected", None, name, value
        for number, play in enumerate(player.support, 1):
            yield player.name, "probability", number, None, play.probability
            for name, value in zip(player.variables, play.x, strict=True):
                yield player.name, "x", number, name, value
    for check in outcome.certificate:
        yield None, "check", None, check.name, check.passed


def result_csv(game: AnyGame, result: Result) -> str:
    """A row for each figure, under the columns equilibrium, player, quantity, strategy, name and value.

    The rows of a profile that is no equilibrium have ``nearest`` in place of a number.
    """
    facts = result.model_dump(include={"status", "message", "algorithm", "seconds"})
    if result.regret_bound is not None:
        facts["regret_bound"] = result.regret_bound
    if result.ranking is not None:
        ranking = result.ranking.model_dump(exclude_none=True)
        facts |= {{"player": "best_for", "value": "best_value"}.get(key, key): value for key, value in ranking.items()}
    rows: list[tuple[object, ...]] = [("equilibrium", "player", "quantity", "strategy", "name", "value")]
    rows += [(None, None, quantity, None, None, value) for quantity, value in facts.items()]
    for number, outcome in enumerate(result.equilibria, 1):
        rows += [(number, *row) for row in _outcome_rows(game, outcome)]
    if result.nearest is not None:
        rows.append(
            ("nearest", None, "is_equilibrium", None, None, "unproved" if result.nearest.is_unproved else False)
        )
        rows.append(("nearest", None, "largest_regret", None, None, result.nearest.largest_regret))
        rows += [("nearest", *row) for row in _outcome_rows(game, result.nearest)]
    return csv_text(rows)

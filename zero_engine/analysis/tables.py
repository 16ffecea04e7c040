"""An answer laid out as tables, which the window and the report both show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import zero_engine
from zero_engine.analysis.numbers import (
    best_if_exceeded,
    figure,
    payoff_and_best,
    payoff_scale,
    percent,
    probabilities,
    shown_regret,
    told_apart,
)
from zero_engine.analysis.words import binary_flags, objective_word, strategies_told_apart
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, EnergyGame, NonlinearGame, StackelbergGame
from zero_engine.runs.results import Outcome, Ranking

Cell = str | float | bool | None

_COMPARED_CELLS = 2000


@dataclass(frozen=True)
class Table:
    """Rows of cells under column titles. A flag says whether a condition holds, and None is an empty cell."""

    title: str
    columns: tuple[str, ...]
    rows: Sequence[Sequence[Cell]]


def cell_text(cell: Cell) -> str:
    """A cell as it is shown."""
    if isinstance(cell, bool):
        return "✓ holds" if cell else "✗ fails"
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else figure(cell)


def player_names(game: AnyGame | NonlinearGame) -> tuple[str, ...]:
    """The names of the players, leaders or countries, in order."""
    game = expand(game)
    return tuple(player.name for player in (game.countries if isinstance(game, EnergyGame) else game.players))


def welfares(outcomes: Sequence[Outcome]) -> list[float]:
    """The welfare of each outcome, marked so that unequal ones read differently."""
    scale = payoff_scale(outcomes[0].players) if outcomes else 1.0
    return told_apart((outcome.welfare for outcome in outcomes), scale)


def shown_payoffs(outcome: Outcome) -> list[float]:
    """The payoff of each player, marked so that unequal ones read differently."""
    return told_apart((player.payoff for player in outcome.players), payoff_scale(outcome.players))


class Payoffs(NamedTuple):
    """Names with their payoffs, under a title that says whether those are payoffs, costs or both."""

    title: str
    bars: list[tuple[str, float]]


def everyones_payoffs(game: AnyGame | NonlinearGame, outcome: Outcome) -> Payoffs:
    """The payoffs of the players and then of their followers, for a chart. A country's producers have their own."""
    named = [(player.name, player.sense, player.payoff) for player in outcome.players]
    for leader in () if isinstance(game, EnergyGame) else outcome.players:
        whose = f" ({leader.name})" if len(outcome.players) > 1 else ""
        named += [(follower.name + whose, follower.sense, follower.payoff) for follower in leader.followers]
    senses = {sense for _, sense, _ in named}
    names = [name + " (cost)" * (sense == "min" and len(senses) > 1) for name, sense, _ in named]
    values = told_apart((payoff for _, _, payoff in named), payoff_scale(outcome.players))
    return Payoffs(objective_word(senses, plural=True).capitalize(), list(zip(names, values, strict=True)))


def payoff_table(outcome: Outcome) -> Table:
    """Each player's payoff beside that of its best response. A minimiser's is headed as a cost."""
    rows: list[tuple[Cell, ...]] = []
    for player in outcome.players:
        payoff, best_payoff = payoff_and_best(player)
        goal = "maximises" if player.sense == "max" else "minimises"
        strategy = "pure" if len(player.support) == 1 else f"mixes {len(player.support)}"
        best: tuple[Cell, Cell] = (
            ("no bound", "no bound") if best_payoff is None else (best_payoff, shown_regret(player))
        )
        if (within_reach := best_if_exceeded(outcome, player)) is not None:
            best = within_reach, "not feasible"
        rows.append((player.name, goal, strategy, payoff, *best))
    senses = [player.sense for player in outcome.players]
    bounded = all(player.best_response is None and player.best_payoff is not None for player in outcome.players)
    ending = ("Bound", "Gap") if bounded else ("Best response", "Regret")
    if outcome.is_unproved:
        ending = ("Best found", "Gain found")
    columns = ("Player", "Goal", "Strategy", objective_word(senses).capitalize(), *ending)
    return Table(objective_word(senses, plural=True).capitalize(), columns, rows)


def strategy_table(game: AnyGame | NonlinearGame, outcome: Outcome, index: int, *, skip_zeros: bool = False) -> Table:
    """A row for each variable of one player, and a column for each pure strategy that it plays."""
    game = expand(game)
    player = outcome.players[index]
    columns: list[tuple[str, Sequence[Cell]]] = [("Variable", player.variables)]
    if isinstance(game, StackelbergGame) and (leader := game.players[index]).followers:
        owners = [leader.name] * len(leader.variables)
        owners += [follower.name for follower in leader.followers for _ in follower.variables]
        columns.append(("Chosen by", owners))
    if len(player.support) == 1:
        columns.append(("Value", player.support[0].x))
    else:
        flags = binary_flags(game, index)
        columns.append(("Expected", probabilities(player.expected) if flags and all(flags) else player.expected))
        titles = [f"p = {figure(chance)}" for chance in probabilities(play.probability for play in player.support)]
        strategies = [play.x for play in player.support]
        if len(strategies) * len(player.variables) <= _COMPARED_CELLS:
            columns += zip(titles, strategies_told_apart(strategies), strict=True)
        else:
            columns += zip(titles, strategies, strict=True)
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    if skip_zeros:
        rows = [row for row in rows if any(row[-len(player.support) :])]
    return Table(player.name, tuple(title for title, _ in columns), rows)


def price_table(game: AnyGame | NonlinearGame, outcome: Outcome) -> Table:
    """The price in each market."""
    game = expand(game)
    rows = list(zip(zero_engine.market_names(game), outcome.prices, strict=True)) if outcome.prices else []
    if isinstance(game, EnergyGame):
        return Table("Export prices", ("Country", "Price"), rows)
    return Table("Market prices", ("Market", "Price"), rows)


def follower_table(game: AnyGame | NonlinearGame, outcome: Outcome) -> Table:
    """The expected value of each follower's whole objective. A producer's is a loss, and is shown as its profit."""
    pairs = [(player.name, follower) for player in outcome.players for follower in player.followers]
    if isinstance(game, EnergyGame):
        profits = [(country, producer.name, 0.0 - producer.payoff) for country, producer in pairs]
        return Table("Profits", ("Country", "Producer", "Profit"), profits)
    goals = {"max": "maximises", "min": "minimises"}
    rows = [(leader, follower.name, goals[follower.sense], follower.payoff) for leader, follower in pairs]
    word = objective_word(follower.sense for _, follower in pairs).capitalize()
    return Table("Followers", ("Leader", "Follower", "Goal", word), rows)


def certificate_table(outcome: Outcome) -> Table:
    """Every condition that was checked."""
    rows = [(check.name, check.passed, check.detail) for check in outcome.certificate]
    return Table("Certificate", ("Condition", "Verdict", "Evidence"), rows)


def ranking_table(ranking: Ranking) -> Table:
    """The known figures of a search for the best equilibrium."""
    measure = "welfare" if ranking.player is None else f"for {ranking.player}"
    levels = [ranking.value, ranking.bound, ranking.worst_value, ranking.social_optimum]
    value, bound, worst, optimum = _known_told_apart(levels)
    stability, anarchy, _ = _known_told_apart([ranking.price_of_stability, ranking.price_of_anarchy, 1.0])
    figures: list[tuple[str, Cell]] = [
        (f"Best equilibrium{'' if ranking.gap == 0 else ' found'} ({measure})", value),
        ("Bound", bound),
        ("Gap", None if ranking.gap is None else percent(ranking.gap)),
        (f"Worst equilibrium ({measure})", worst),
        ("Social optimum", optimum),
        ("Price of stability", stability),
        ("Price of anarchy", anarchy),
    ]
    return Table("Efficiency", ("Figure", "Value"), [row for row in figures if row[1] is not None])


def _known_told_apart(values: Sequence[float | None]) -> list[float | None]:
    known = iter(told_apart(value for value in values if value is not None))
    return [None if value is None else next(known) for value in values]

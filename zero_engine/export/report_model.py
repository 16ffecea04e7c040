"""The part of a report that states the game."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from zero_engine import algebra, analysis, formulas
from zero_engine.analysis import Table
from zero_engine.analysis.numbers import Precise
from zero_engine.export.input_sheets import energy_inputs
from zero_engine.export.page_parts import table_html, tag
from zero_engine.games import (
    AnyGame,
    EnergyGame,
    Follower,
    FormulaGame,
    Game,
    IntegerGame,
    Leader,
    Player,
    SharedConstraint,
)
from zero_engine.tolerances.display import TYPED_DIGITS

_LISTED_ROWS = 1000


def _program(game: Game, owner: tuple[int, ...], part: Player | Leader | Follower, title: str) -> Iterator[str]:
    yield tag("h3", title)
    lines = [algebra.format_objective(game, owner)]
    lines += [f"{constraint.name}: {algebra.format_constraint(constraint)}" for constraint in part.constraints]
    domains: dict[str, list[str]] = {}
    for v in part.variables:
        bounds = f"from {algebra.format_number(v.lower)} to {algebra.format_number(v.upper)}"
        domains.setdefault(f"{v.kind} {bounds}", []).append(v.name)
    lines += [f"{', '.join(names)}: {domain}" for domain, names in domains.items()]
    yield _code_list(lines)


def _code_list(lines: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{tag('code', line)}</li>" for line in lines) + "</ul>"


def _shared_line(constraint: SharedConstraint) -> str:
    binds = f" (binds {', '.join(constraint.binds)})" if constraint.binds else ""
    return f"{constraint.name}: {algebra.format_shared(constraint)}{binds}"


def _formulas(game: FormulaGame) -> Iterator[str]:
    yield f'<div class="formulas">{formulas.to_html(game, "stacked")}</div>'
    for table in game.tables:
        yield table_html(
            Table(table.name, table.columns, [list(map(_as_typed, row)) for row in table.rows[:_LISTED_ROWS]])
        )
        if len(table.rows) > _LISTED_ROWS:
            yield tag("p", f"These are the first {_LISTED_ROWS:,} of {len(table.rows):,} rows.", "note")


def _as_typed(cell: analysis.Cell) -> analysis.Cell:
    return Precise(cell, TYPED_DIGITS) if isinstance(cell, float) else cell


def model_html(game: AnyGame) -> Iterator[str]:
    """A section that is closed at first."""
    yield "<details><summary>The model</summary>"
    if isinstance(game, FormulaGame):
        yield from _formulas(game)
    elif isinstance(game, EnergyGame):
        for table in energy_inputs(game):
            yield table_html(Table(table.title, table.columns, [list(map(_as_typed, row)) for row in table.rows]))
    else:
        players: Sequence[Player | Leader] = game.players
        for index, player in enumerate(players):
            yield from _program(game, (index,), player, player.name)
            for position, follower in enumerate(player.followers if isinstance(player, Leader) else ()):
                yield from _program(game, (index, position), follower, f"{follower.name}, follower of {player.name}")
        for market in getattr(game, "markets", ()):
            yield table_html(Table(f"Market {market.name}", ("Leader", "Variable", "Net supply"), market.terms))
            yield tag("p", f"Net supply {market.relation} {algebra.format_number(market.demand)}")
        if isinstance(game, IntegerGame) and game.shared:
            yield tag("h3", "Shared constraints")
            yield _code_list(map(_shared_line, game.shared))
    yield "</details>"

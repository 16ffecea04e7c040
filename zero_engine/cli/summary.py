"""Answers as text for people, from the same tables and sentences that the window shows."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence

from zero_engine import EnergyGame, Game, Outcome, Result, analysis, explaining
from zero_engine.analysis import Table, cell_text, figure
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, NonlinearGame

_INDENT = "  "
_MOST_ROWS = 40
_MOST_COLUMNS = 10
_MOST_EQUILIBRIA = 10


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _pad(text: str, width: int, right: bool) -> str:
    room = " " * (width - _width(text))
    return room + text if right else text + room


def table_lines(table: Table, most_rows: int | None = _MOST_ROWS) -> Iterator[str]:
    """A table in aligned columns, numbers to the right. An empty table gives no lines."""
    if not table.rows:
        return
    rows = [row[:_MOST_COLUMNS] for row in table.rows[:most_rows]]
    cells = [list(table.columns[:_MOST_COLUMNS]), *([cell_text(cell) for cell in row] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    numeric = [any(isinstance(cell, float) for cell in column) for column in zip(*rows, strict=True)]
    if table.title:
        yield from ("", table.title)
    for line in cells:
        yield (_INDENT + "  ".join(map(_pad, line, widths, numeric))).rstrip()
    hidden = {"row": len(table.rows) - len(rows), "column": len(table.columns) - len(widths)}
    if more := " and ".join(f"{count:,} more {what}{'s' * (count > 1)}" for what, count in hidden.items() if count):
        yield f"{_INDENT}… {more}; --json has them all"


def _tables(source: AnyGame, outcome: Outcome) -> Iterator[Table]:
    game = expand(source)
    if isinstance(game, EnergyGame):
        report = analysis.energy_report(game, outcome)
        yield from (report.country_table(), report.producer_table(), report.flow_table(), *report.scenario_tables())
    else:
        yield from analysis.definition_tables(source, outcome)
        yield analysis.price_table(game, outcome)
        # A grid holds means, which would hide how a player mixes.
        grids = analysis.variable_tables(source, outcome) if outcome.pure else []
        if grids and all(len(grid.columns) <= _MOST_COLUMNS for grid in grids):
            yield from grids
        else:
            yield from _strategy_tables(game, outcome)
        yield analysis.shared_table(game, outcome)
    yield _own_constraints(outcome)
    yield analysis.payoff_table(outcome)
    yield analysis.follower_table(game, outcome)


def _own_constraints(outcome: Outcome) -> Table:
    """Without the rows in which every figure is 0, of which a large game has hundreds."""
    table = explaining.constraint_table(outcome)
    rows = [row for row in table.rows if any(isinstance(cell, float) and cell for cell in row)]
    return Table(table.title + " (others are all 0)" * (len(rows) < len(table.rows)), table.columns, rows)


def _strategy_tables(game: Game | NonlinearGame, outcome: Outcome) -> Iterator[Table]:
    for index, player in enumerate(outcome.players):
        long = len(player.variables) > _MOST_COLUMNS and any(any(play.x) for play in player.support)
        table = analysis.strategy_table(game, outcome, index, skip_zeros=long)
        omitted = len(table.rows) < len(player.variables)
        yield Table(table.title + (" (other variables are 0)" if omitted else ""), table.columns, table.rows)


def outcome_lines(source: AnyGame, outcome: Outcome) -> Iterator[str]:
    """Strategies, payoffs and the certificate."""
    game = expand(source)
    for table in _tables(source, outcome):
        yield from table_lines(table)
    if isinstance(game, EnergyGame) and (note := analysis.energy_report(game, outcome).note()):
        yield from ("", note)
    if outcome.is_equilibrium and (note := analysis.explain_shared(game, outcome)):
        yield from ("", note)
    yield from ("", "Certificate")
    for check in outcome.certificate:
        yield f"{_INDENT}{cell_text(check.passed)}  {check.name}. {check.detail}"


def _heading(equilibria: Sequence[Outcome], index: int) -> str:
    outcome = equilibria[index]
    which = f"Equilibrium {index + 1} of {len(equilibria)}" if len(equilibria) > 1 else "Equilibrium"
    return f"{which}: {'pure' if outcome.pure else 'mixed'}, welfare {figure(outcome.welfare)}"


def result_lines(game: AnyGame, result: Result, label: str) -> Iterator[str]:
    """The verdict, and then each equilibrium with its certificate, or else the nearest profile."""
    yield f"{label}: {result.message}"
    yield f"Algorithm: {result.algorithm}, {result.seconds:.3f} s"
    if result.equilibria:
        yield explaining.explain_uniqueness(result)
    if result.ranking is not None:
        yield from table_lines(analysis.ranking_table(result.ranking))
    if result.equilibria:
        yield from table_lines(explaining.social_table(result, result.equilibria[0]))
    for index, outcome in enumerate(result.equilibria[:_MOST_EQUILIBRIA]):
        heading = _heading(result.equilibria, index)
        yield from ("", heading, "-" * len(heading))
        yield from outcome_lines(game, outcome)
    if len(result.equilibria) > _MOST_EQUILIBRIA:
        yield from ("", f"… {len(result.equilibria) - _MOST_EQUILIBRIA:,} more equilibria; --json has them all")
    if result.nearest is not None and not result.equilibria:
        heading = analysis.nearest_title(result.nearest, closest=analysis.is_closest(result))
        yield from ("", heading, "-" * len(heading), analysis.explain_nearest(result))
        yield from outcome_lines(game, result.nearest)

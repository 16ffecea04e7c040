"""A result as the sheets of a workbook."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zero_engine import analysis, explaining
from zero_engine.analysis import Cell, Table
from zero_engine.export.input_sheets import input_tables
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, EnergyGame, FormulaGame
from zero_engine.runs.results import Outcome, Result

Sheets = dict[str, list[Sequence[Cell]]]


def _facts(result: Result) -> list[Sequence[Cell]]:
    rows: list[Sequence[Cell]] = [("Figure", "Value"), ("Verdict", analysis.headline(result))]
    rows += [("Message", result.message), ("Algorithm", result.algorithm), ("Seconds", result.seconds)]
    if result.equilibria:
        rows.append(("Uniqueness", explaining.explain_uniqueness(result)))
    if result.nearest is not None:
        rows.append(("Nearest profile", analysis.explain_nearest(result)))
    if result.regret_bound is not None:
        rows.append(("Bound on the largest regret", result.regret_bound))
    return rows + ([] if result.ranking is None else list(analysis.ranking_table(result.ranking).rows))


def _payoffs(outcome: Outcome) -> Table:
    rows = [(player.name, player.sense, player.payoff, analysis.shown_regret(player)) for player in outcome.players]
    title = analysis.objective_word(player.sense for player in outcome.players).capitalize()
    return Table("Players", ("Player", "Goal", title, "Regret"), rows)


def _strategies(outcome: Outcome) -> Table:
    rows = [
        (player.name, number, play.probability, name, value)
        for player in outcome.players
        for number, play in enumerate(player.support, 1)
        for name, value in zip(player.variables, play.x, strict=True)
    ]
    return Table("Strategies", ("Player", "Strategy", "Probability", "Variable", "Value"), rows)


def _tables(game: AnyGame, outcome: Outcome) -> Iterator[Table]:
    yield _payoffs(outcome)
    for table in analysis.definition_tables(game, outcome):
        is_indexed = not table.title.startswith("Definitions")
        yield Table(table.title + " (definition)" * is_indexed, table.columns, table.rows)
    for table in analysis.variable_tables(game, outcome):
        # The mark keeps a variable called "Players" apart from the sheet of that name.
        yield Table(f"{table.title} (values)", table.columns, table.rows)
    if not isinstance(game, FormulaGame) or not outcome.pure:
        yield _strategies(outcome)
    if isinstance(plain := expand(game), EnergyGame):
        report = analysis.energy_report(plain, outcome)
        yield from (report.country_table(), report.producer_table(), report.flow_table())
    else:
        yield from (analysis.shared_table(game, outcome), analysis.price_table(game, outcome))
    yield analysis.follower_table(game, outcome)
    yield explaining.constraint_table(outcome)


def result_sheets(game: AnyGame, result: Result) -> Sheets:
    """The rows of each sheet, headings first. Unless there is just one equilibrium, a first column says which it is."""
    result = explaining.with_constraints(game, result)
    outcomes: list[tuple[Cell, Outcome]] = list(enumerate(result.equilibria, 1))
    if result.nearest is not None:
        label = analysis.standing(result.nearest) if result.nearest.is_unproved else "nearest profile"
        outcomes.append((f"none: {label}", result.nearest))
    labelled = len(result.equilibria) != 1
    sheets: Sheets = {"Result": _facts(result)}
    for which, outcome in outcomes:
        for table in (each for each in _tables(game, outcome) if each.rows):
            rows = sheets.setdefault(table.title, [("Equilibrium",) * labelled + table.columns])
            rows += [(which,) * labelled + tuple(row) for row in table.rows]
    if result.equilibria and (social := explaining.social_table(result, result.equilibria[0])).rows:
        sheets["Social optimum"] = [social.columns, *social.rows]
    return sheets | {table.title: [table.columns, *table.rows] for table in input_tables(game) if table.rows}

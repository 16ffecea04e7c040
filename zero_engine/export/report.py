"""A result as one HTML page that needs no other file, script or connection."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import zero_engine
from zero_engine import analysis, explaining
from zero_engine.analysis import Table, VariableTable, figure
from zero_engine.export.curves import curves_svg
from zero_engine.export.drawings import bars_svg, trade_svg
from zero_engine.export.matrices import matrix_html, printable_table
from zero_engine.export.page_parts import chart_html, table_html, tag
from zero_engine.export.report_model import model_html
from zero_engine.export.svg import PALETTE
from zero_engine.export.titles import title_of
from zero_engine.formulas import expand
from zero_engine.formulas.markup import Stacked
from zero_engine.games import (
    AnyGame,
    EnergyGame,
    FormulaGame,
    IntegerGame,
)
from zero_engine.runs.results import Outcome, Result

_CHARTED_VARIABLES = 30
_FULL_GRID_ROWS = 100
_OPEN_EQUILIBRIA = 5
_STYLE = """
:root { color-scheme: light dark; --rule: #8884; --good: #1a8a55; --bad: #d0452f; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
h1, h2, h3, p, li, code { overflow-wrap: anywhere; }
h3 { margin-bottom: .3rem; }
summary { font-size: 1.25rem; font-weight: 600; cursor: pointer; }
details { border-top: 1px solid var(--rule); margin-top: 1.5rem; padding-top: .8rem; }
.verdict { border-left: 4px solid var(--rule); background: #8881; padding: .1rem 1rem; }
.verdict.equilibrium { border-color: var(--good); }
.note { opacity: .7; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { border-bottom: 1px solid var(--rule); padding: .25rem .5rem; text-align: left; }
td:first-child { min-width: 5.5rem; }
.number { text-align: right; white-space: nowrap; }
.formulas td { border: none; }
.matrix td { border: 1px solid var(--rule); padding: .4rem .9rem; text-align: center; white-space: nowrap; }
.matrix th, .matrix td:first-child { border: none; text-align: center; }
.matrix .found { outline: 2px solid var(--good); outline-offset: -3px; font-weight: 600; }
.holds { color: var(--good); white-space: nowrap; }
.fails { color: var(--bad); white-space: nowrap; }
.warning { border-left: 4px solid var(--bad); padding-left: 1rem; }
figure { margin: 1rem 0; }
figcaption { font-weight: 600; }
figure > svg { display: block; max-width: 100%; height: auto; margin: .3rem 0; }
"""


def _bars(title: str, bars: Sequence[tuple[str, float, str]]) -> str:
    return chart_html(title, bars_svg(title, bars))


def _energy(game: EnergyGame, outcome: Outcome) -> Iterator[str]:
    report = analysis.energy_report(game, outcome)
    yield chart_html("Trade flows and domestic prices", trade_svg(report))
    yield table_html(report.country_table())
    if note := report.note():
        yield tag("p", note, "note")
    yield from map(table_html, (report.producer_table(), report.flow_table(), *report.scenario_tables()))
    yield table_html(analysis.follower_table(game, outcome))


def _variable(variable: VariableTable, outcome: Outcome) -> str:
    title = f"{'Values' if outcome.pure else 'Expected values'}: {variable.title}"
    if len(variable.rows) <= _FULL_GRID_ROWS:
        return table_html(Table(title, variable.columns, variable.rows), heat=True)
    rows = [row for row in variable.rows if any(row[variable.keys :])]
    note = tag("p", f"Rows of {variable.title} that are zero for every player are left out.", "note")
    return table_html(Table(title, variable.columns, rows), heat=True) + note


def _strategies(game: AnyGame, outcome: Outcome) -> Iterator[str]:
    for variable in analysis.variable_tables(game, outcome):
        yield _variable(variable, outcome)
    for index, player in enumerate(outcome.players):
        if isinstance(game, FormulaGame) and len(player.support) == 1:
            continue  # the grids have it all
        large = len(player.variables) > _CHARTED_VARIABLES
        table = analysis.strategy_table(game, outcome, index, skip_zeros=large)
        yield table_html(Table(f"Strategy of {player.name}", table.columns, table.rows))
        if large:
            yield tag("p", f"Variables of {player.name} that are always zero are left out.", "note")
        elif len(player.support) > 1:
            colour = PALETTE[index % len(PALETTE)]
            bars = [(name, value, colour) for name, value in zip(player.variables, player.expected, strict=True)]
            yield _bars(f"Expected values of {player.name}", bars)
    yield table_html(analysis.follower_table(game, outcome))


def _quantities(game: AnyGame, outcome: Outcome) -> Iterator[str]:
    for table in analysis.definition_tables(game, outcome):
        yield table_html(Table(table.title + ", on average" * (not outcome.pure), table.columns, table.rows))
    if not isinstance(game, EnergyGame):  # whose countries' table has the prices
        yield table_html(analysis.price_table(game, outcome))


def _outcome(game: AnyGame, outcome: Outcome) -> Iterator[str]:
    yield from _quantities(game, outcome)
    sentences = []
    for index in range(len(outcome.players)):
        sentences.append(analysis.explain_player(game, outcome, index))
        sentences += analysis.explain_followers(game, outcome, index)
    yield "<ul>" + "".join(tag("li", sentence) for sentence in sentences) + "</ul>"
    payoffs = analysis.payoff_table(outcome)
    yield table_html(payoffs)
    if note := analysis.explain_welfare(outcome):
        yield tag("p", note, "note")
    everyone = analysis.everyones_payoffs(game, outcome)
    bars = [(name, value, PALETTE[index % len(PALETTE)]) for index, (name, value) in enumerate(everyone.bars)]
    yield _bars(f"{everyone.title} by player", bars)
    yield table_html(analysis.shared_table(game, outcome))
    if note := analysis.explain_shared(game, outcome):
        yield tag("p", note)
    yield from _energy(game, outcome) if isinstance(game, EnergyGame) else _strategies(game, outcome)
    if printable_table(game) is None:  # a payoff table's only constraint is to pick one strategy
        yield table_html(explaining.constraint_table(outcome))
    yield table_html(analysis.certificate_table(outcome))
    yield tag("p", analysis.explain_certificate(outcome))


def _findings(game: AnyGame, result: Result) -> Iterator[str]:
    result = explaining.with_constraints(game, result)
    if result.equilibria:
        yield tag("p", explaining.explain_uniqueness(result))
    if result.ranking is not None:
        pure = all(outcome.pure for outcome in result.equilibria)
        yield table_html(analysis.ranking_table(result.ranking))
        yield tag("p", analysis.explain_ranking(result.ranking, pure=pure))
    if result.equilibria:
        yield table_html(explaining.social_table(result, result.equilibria[0]))
    outcomes = result.equilibria if result.nearest is None else (result.nearest,)
    if (curves := analysis.response_curves(game, outcomes)) is not None:
        yield chart_html("Best responses", curves_svg(curves, outcomes))
    for number, (outcome, welfare) in enumerate(
        zip(result.equilibria, analysis.welfares(result.equilibria), strict=True), 1
    ):
        yield "<details open>" if number <= _OPEN_EQUILIBRIA else "<details>"
        kind = "pure" if outcome.pure else "mixed"
        yield tag("summary", f"Equilibrium {number}: {kind}, welfare {figure(welfare)}")
        yield from _outcome(game, outcome)
        yield "</details>"
    if result.nearest is not None:
        yield "<details open>" + tag(
            "summary", analysis.nearest_title(result.nearest, closest=analysis.is_closest(result))
        )
        yield tag("p", analysis.explain_nearest(result), "warning")
        yield from _outcome(game, result.nearest)
        yield "</details>"


def html_report(game: AnyGame, result: Result, *, title: str = "") -> str:
    """The verdict, each equilibrium with its explanation and certificate, and the model.

    `title` stands in for a game's missing name.
    """
    title = title_of(game, title)
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
        f"{tag('title', title)}<style>{_STYLE}{Stacked.STYLE}</style></head><body>",
        tag("h1", title),
        tag("p", game.description) if game.description else "",
        f'<div class="verdict {result.status}">{tag("h2", analysis.headline(result))}{tag("p", result.message)}',
        tag("p", f"{result.algorithm}, {result.seconds:.3g} s, Zero {zero_engine.__version__}", "note") + "</div>",
    ]
    plain = expand(game)
    table = printable_table(plain) if isinstance(plain, IntegerGame) else None
    if table is not None:
        parts.append(matrix_html(table, result.equilibria))
    parts += _findings(game, result)
    if table is None or isinstance(game, FormulaGame):  # else the matrix is the whole model
        parts += model_html(game)
    return "\n".join([*filter(None, parts), "</body></html>", ""])

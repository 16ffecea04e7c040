"""``zero scenarios``."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from zero_engine import ZeroError, result_json, studies
from zero_engine.cli.arguments import add_options, options_from, require_output
from zero_engine.cli.console import Console, Exit, exit_of, worst
from zero_engine.cli.inputs import add_inputs, open_game
from zero_engine.cli.summary import table_lines
from zero_engine.explaining import comparison_warning
from zero_engine.export import csv_text, write_atomically
from zero_engine.spreadsheets import write_workbook

_SIDE_BY_SIDE = 6


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "--scenario, --data and --set change the game that the compared scenarios start from."
    parser.add_argument("game", type=Path, metavar="GAME", help="A game with scenarios.")
    parser.add_argument("names", nargs="*", metavar="NAME", help="The scenarios to compare. Default: all.")
    parser.add_argument("--base", action="store_true", help="Also solve the game as it stands.")
    output = parser.add_argument_group("output")
    output.add_argument("-o", "--out", type=Path, metavar="OUT.csv", help="Write the table as CSV, or to OUT.xlsx.")
    output.add_argument("-m", "--measure", action="append", metavar="NAME", help="What to show and write. May repeat.")
    output.add_argument("--json", action="store_true", help="Print one JSON object a scenario in place of the table.")
    add_inputs(parser)
    add_options(parser)


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    options = options_from(arguments)
    opened = open_game(arguments.game, arguments, console)
    game = opened.game
    if not game.scenarios:
        raise ZeroError(f"{arguments.game} has no scenarios. Add some in the window, under Studies")
    require_output(arguments.out, opened.files)
    chosen = [studies.parse_measure(game, name, options) for name in arguments.measure or ()] or None
    results = []
    for solved in studies.solve_scenarios(
        game, arguments.names or None, options, base=arguments.base, stop=console.stop
    ):
        results.append(solved)
        if solved.result is None:
            console.note(f"zero: {solved.error}" if solved.game is None else f"zero: {solved.name}: {solved.error}")
        elif arguments.json:
            console.say_json({"scenario": solved.name, **result_json(solved.result, str(arguments.game))})
    if results and not arguments.json:
        _show(results, chosen, console)
    if warning := comparison_warning({each.name: each.result for each in results if each.result}):
        console.note(warning)
    if results and arguments.out is not None:
        table = studies.scenario_table(results, chosen)
        if arguments.out.suffix.lower() == ".xlsx":
            write_workbook(arguments.out, {table.title: [table.columns, *table.rows]})
        else:
            write_atomically(arguments.out, csv_text([table.columns, *table.rows]))
    return worst([*(exit_of(each.result) for each in results), *[Exit.STOPPED] * console.stop.stopped])


def _show(results: list[studies.ScenarioResult], chosen: list[studies.Measure] | None, console: Console) -> None:
    """The table without variables and notes, in blocks of as many scenarios as a terminal holds."""
    table = studies.scenario_table(results, chosen)
    rows = [row for row in table.rows if (chosen or row[0] != "Variable") and row[:2] != ("Result", "Note")]
    for first in range(2, len(table.columns), _SIDE_BY_SIDE):
        block = slice(first, first + _SIDE_BY_SIDE)
        part = replace(table, columns=("", *table.columns[block]), rows=[(row[1], *row[block]) for row in rows])
        console.say("\n".join(table_lines(part, None)))

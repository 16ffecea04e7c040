"""``zero sweep``."""

from __future__ import annotations

import argparse
import math
from pathlib import Path

from zero_engine import Options, ZeroError, result_json, studies
from zero_engine.analysis import Table, figure
from zero_engine.cli.arguments import add_options, number, options_from, require_output, whole_number
from zero_engine.cli.console import Console, Exit, exit_of, worst
from zero_engine.cli.inputs import add_inputs, note_warnings, open_game
from zero_engine.cli.summary import table_lines
from zero_engine.export import write_atomically
from zero_engine.formulas import expand
from zero_engine.games import AnyGame
from zero_engine.runs.clock import Interrupted
from zero_engine.spreadsheets import write_workbook

_MOST_POINTS = 1_000_000
_SHOWN = ("welfare", "payoff", "price", "shadow price", "nearest regret")
"""The kinds of measure that the table has unless others are chosen."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("game", type=Path, metavar="GAME", help="A game in any format.")
    parser.add_argument(
        "cell",
        nargs="?",
        metavar="CELL",
        help="The number to vary, such as capacity or Blue.weight.rhs. Leave out to list them.",
    )
    values = parser.add_argument_group("values")
    values.add_argument("--from", dest="first", type=number, metavar="A", help="The first value.")
    values.add_argument("--to", dest="last", type=number, metavar="B", help="The last value.")
    values.add_argument("--points", type=whole_number, metavar="N", help="How many, evenly spaced. Default: 11.")
    values.add_argument("--values", type=number, nargs="+", metavar="X", help="These values; inf is no limit.")
    output = parser.add_argument_group("output")
    output.add_argument("-o", "--out", type=Path, metavar="OUT.csv", help="Write the measures as CSV, or to OUT.xlsx.")
    output.add_argument(
        "-m",
        "--measure",
        action="append",
        metavar="NAME",
        help="What to show and write, such as emissions, 'price North' or Blue.x1. May repeat.",
    )
    output.add_argument("--list-measures", action="store_true", help="List what can be measured, and solve nothing.")
    output.add_argument("--json", action="store_true", help="Print one JSON object a value in place of the table.")
    add_inputs(parser)
    add_options(parser)


def _values(arguments: argparse.Namespace) -> list[float]:
    first, last, points = arguments.first, arguments.last, arguments.points
    if arguments.values is not None and (first, last, points) == (None, None, None):
        return list(arguments.values)
    if arguments.values is not None or first is None or last is None:
        raise ZeroError("give either --from A --to B, with --points N if you like, or --values X...")
    points = 11 if points is None else points
    if not math.isfinite(last - first):
        raise ZeroError("--from and --to must be finite. For no limit, use --values with inf")
    if not 2 <= points <= _MOST_POINTS:
        raise ZeroError(f"--points: must be from 2 to {_MOST_POINTS:,}, not {points}")
    # Rounding makes the steps of 0.1 the 0.3 that the user would have typed.
    inner = [float(f"{first + (last - first) * index / (points - 1):.14g}") for index in range(1, points - 1)]
    return [first, *inner, last]


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    options = options_from(arguments)
    opened = open_game(arguments.game, arguments, console)
    game = opened.game
    if arguments.list_measures:
        names = [(measure.text, measure.label) for measure in studies.measures(game, options)]
        console.say("\n".join(table_lines(Table("", ("Measure", "Meaning"), names), None)))
        return Exit.ANSWERED
    if arguments.cell is None:
        if any(getattr(arguments, name) is not None for name in ("first", "last", "values", "out")) or arguments.json:
            raise ZeroError(f"name the number to vary. To list them, run: zero sweep {arguments.game}")
        cells = studies.numeric_cells(game)
        rows = [(cell.text, "no limit" if cell.value is None else cell.value, cell.label) for cell in cells]
        console.say("\n".join(table_lines(Table("", ("Cell", "Value", "Meaning"), rows), None)))
        return Exit.ANSWERED

    cell = studies.cell_at(game, studies.parse_place(game, arguments.cell))
    values = _values(arguments)
    require_output(arguments.out, opened.files)
    try:
        expand(game, time_limit=options.time_limit, stop=console.stop)
    except Interrupted as interruption:
        console.note(f"{arguments.game}: the formulas were not expanded, so nothing was solved: {interruption}")
        return Exit.STOPPED
    note_warnings(arguments.game, game, console)
    chosen = [studies.parse_measure(game, name, options) for name in arguments.measure or ()]
    shown = chosen or _usual_measures(game, options)
    titles = ["Value", "Status", *(measure.text if chosen else _title(measure) for measure in shown)]
    if not arguments.json:
        subject = cell.label if chosen else f"{cell.label}, with each player's payoff"
        console.say(f"{subject}\n{_line(titles, titles)}")
    points: list[studies.SweepPoint] = []
    try:
        for point in studies.sweep(game, cell.place, values, options, stop=console.stop):
            points.append(point)
            _show(point, shown, titles, arguments, console)
    finally:
        if arguments.out is not None and points:
            _write(arguments.out, points, cell.text, chosen or None)
    unfinished = [Exit.STOPPED] if len(points) < len(values) else []
    return worst([*(exit_of(point.result) for point in points), *unfinished])


def _usual_measures(game: AnyGame, options: Options) -> list[studies.Measure]:
    return [measure for measure in studies.measures(game, options) if measure.key[0] in _SHOWN]


def _title(measure: studies.Measure) -> str:
    kind, *names = measure.key
    return names[0] if kind == "payoff" else " ".join((kind.capitalize(), *names))


def _write(path: Path, points: list[studies.SweepPoint], label: str, chosen: list[studies.Measure] | None) -> None:
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, {"Sweep": studies.sweep_rows(points, label, chosen)})
    else:
        write_atomically(path, studies.sweep_csv(points, label, chosen))


def _line(cells: list[str], titles: list[str]) -> str:
    widths = [max(len(title), 14 if index == 1 else 11) for index, title in enumerate(titles)]
    return "  ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=False))


def _show(
    point: studies.SweepPoint,
    measures: list[studies.Measure],
    titles: list[str],
    arguments: argparse.Namespace,
    console: Console,
) -> None:
    result = point.result
    if result is None:
        console.note(f"zero: at {figure(point.value)}: {point.error}")
        return
    found = point.figures()
    if arguments.json:
        value = point.value if math.isfinite(point.value) else str(point.value)
        chosen = {"measures": {each.text: found.get(each.key) for each in measures}} if arguments.measure else {}
        console.say_json({"value": value, **chosen, **result_json(result, str(arguments.game))})
    else:
        cells = [figure(found[each.key]) if each.key in found else "" for each in measures]
        console.say(_line([figure(point.value), result.status.replace("_", " "), *cells], titles).rstrip())

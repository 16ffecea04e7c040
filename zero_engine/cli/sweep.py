"""``zero sweep``."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from pathlib import Path

from zero_engine import Options, ZeroError, result_json, studies
from zero_engine.analysis import Table, figure
from zero_engine.cli.arguments import add_options, number, options_from, require_output, whole_number
from zero_engine.cli.console import Console, Exit, exit_of, worst
from zero_engine.cli.inputs import add_inputs, note_warnings, open_game
from zero_engine.cli.summary import table_lines
from zero_engine.explaining import comparison_warning
from zero_engine.export import csv_text, write_atomically
from zero_engine.formulas import expand
from zero_engine.games import AnyGame
from zero_engine.runs.clock import Interrupted
from zero_engine.spreadsheets import write_workbook

_MOST_POINTS = 1_000_000
_RANGE = ("first", "last", "points", "values")
_SHADES = ".:+*#"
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
    second = parser.add_argument_group("a second number")
    second.add_argument("--by", metavar="CELL", help="Repeat the sweep for each value of this number.")
    second.add_argument("--by-from", dest="by_first", type=number, metavar="A", help="Its first value.")
    second.add_argument("--by-to", dest="by_last", type=number, metavar="B", help="Its last value.")
    second.add_argument("--by-points", type=whole_number, metavar="N", help="How many. Default: 11.")
    second.add_argument("--by-values", type=number, nargs="+", metavar="X", help="These values.")
    parser.add_argument(
        "--no-follow", action="store_true", help="Solve each point on its own: follow no equilibrium, mark no jumps."
    )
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


def _values(arguments: argparse.Namespace, prefix: str = "") -> list[float]:
    """The values of the first number or, with the prefix ``by_``, of the second."""
    first, last, points, listed = (getattr(arguments, prefix + name) for name in _RANGE)
    flag = "--" + prefix.replace("_", "-")
    if listed is not None and (first, last, points) == (None, None, None):
        return list(listed)
    if listed is not None or first is None or last is None:
        raise ZeroError(f"give either {flag}from A {flag}to B, with {flag}points N if you like, or {flag}values X...")
    points = 11 if points is None else points
    if not math.isfinite(last - first):
        raise ZeroError(f"{flag}from and {flag}to must be finite. For no limit, use {flag}values with inf")
    if not 2 <= points <= _MOST_POINTS:
        raise ZeroError(f"{flag}points: must be from 2 to {_MOST_POINTS:,}, not {points}")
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
    second = None if arguments.by is None else studies.cell_at(game, studies.parse_place(game, arguments.by))
    if second is None and any(getattr(arguments, f"by_{name}") is not None for name in _RANGE):
        raise ZeroError("name the second number with --by CELL")
    by = None if second is None else (second.place, _values(arguments, "by_"))
    solving = studies.sweep(game, cell.place, values, options, stop=console.stop, by=by, follow=not arguments.no_follow)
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
    if second is not None:
        titles[:1] = [cell.text, second.text]
    if not arguments.json:
        subject = cell.label if chosen else f"{cell.label}, with each player's payoff"
        console.say(f"{subject}\n{_line(titles, titles)}")
    points: list[studies.SweepPoint] = []
    try:
        for point in solving:
            points.append(point)
            _show(point, shown, titles, arguments, console)
    finally:
        if arguments.out is not None and points:
            _write(
                arguments.out,
                studies.sweep_rows(points, cell.text, chosen or None, second_label=second.text if second else ""),
            )
    if second is not None and points and not arguments.json:
        for measure in chosen or shown[:1]:
            console.say("\n".join(_grid_lines(points, measure, cell, second)))
    if warning := comparison_warning({f"point {_where(point)}": point.result for point in points if point.result}):
        console.note(warning[0].upper() + warning[1:])
    unfinished = [Exit.STOPPED] if len(points) < len(values) * (len(by[1]) if by else 1) else []
    return worst([*(exit_of(point.result) for point in points), *unfinished])


def _usual_measures(game: AnyGame, options: Options) -> list[studies.Measure]:
    return [measure for measure in studies.measures(game, options) if measure.key[0] in _SHOWN]


def _title(measure: studies.Measure) -> str:
    kind, *names = measure.key
    return names[0] if kind == "payoff" else " ".join((kind.capitalize(), *names))


def _write(path: Path, rows: list[list[object]]) -> None:
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, {"Sweep": rows})
    else:
        write_atomically(path, csv_text(rows))


def _where(point: studies.SweepPoint) -> str:
    return figure(point.value) + ("" if point.second is None else f", {figure(point.second)}")


def _grid_lines(
    points: list[studies.SweepPoint], measure: studies.Measure, across: studies.Cell, down: studies.Cell
) -> Iterator[str]:
    """One measure as a heat map in text: each figure has a shade beside it that deepens with it."""
    found = {(point.value, point.second): point.figures().get(measure.key) for point in points}
    known = [value for value in found.values() if value is not None]
    low, high = min(known, default=0.0), max(known, default=0.0)

    def shaded(value: float | None) -> str:
        if value is None:
            return ""
        return f"{figure(value)} {_SHADES[round((len(_SHADES) - 1) * (value - low) / (high - low or 1))]}"

    columns = list(dict.fromkeys(point.value for point in points))
    rows = [["", *(f"{figure(value)}  " for value in columns)]]
    for second in dict.fromkeys(point.second or 0.0 for point in points):
        rows.append([figure(second), *(shaded(found.get((value, second))) for value in columns)])
    width = max(len(text) for row in rows for text in row)
    yield f"\n{measure.label}, with {across.label} across and {down.label} down"
    yield from ("  ".join(text.rjust(width) for text in row).rstrip() for row in rows)


def _line(cells: list[str], titles: list[str]) -> str:
    widths = [max(len(title), 14 if title == "Status" else 11) for title in titles]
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
        console.note(f"zero: at {_where(point)}: {point.error}")
        return
    found = point.figures()
    values = {"value": point.value} if point.second is None else {"value": point.value, "second": point.second}
    if arguments.json:
        fields = {name: value if math.isfinite(value) else str(value) for name, value in values.items()}
        chosen = {"measures": {each.text: found.get(each.key) for each in measures}} if arguments.measure else {}
        console.say_json({**fields, "jump": point.jump, **chosen, **result_json(result, str(arguments.game))})
    else:
        cells = [figure(found[each.key]) if each.key in found else "" for each in measures]
        line = _line([*map(figure, values.values()), result.status.replace("_", " "), *cells], titles)
        console.say(f"{line}  jump" if point.jump else line.rstrip())

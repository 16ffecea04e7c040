"""``zero sweep``."""

from __future__ import annotations

import argparse
import math
from pathlib import Path

from zero_engine import ZeroError, market_names, result_json, studies
from zero_engine.analysis import Table, figure, player_names
from zero_engine.cli.arguments import add_options, number, options_from, require_output, whole_number
from zero_engine.cli.console import Console, Exit, exit_of, worst
from zero_engine.cli.summary import table_lines
from zero_engine.export import write_atomically

_MOST_POINTS = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("game", type=Path, metavar="GAME", help="A game in any format.")
    parser.add_argument(
        "cell", nargs="?", metavar="CELL", help="The number to vary, such as Blue.weight.rhs. Leave out to list them."
    )
    values = parser.add_argument_group("values")
    values.add_argument("--from", dest="first", type=number, metavar="A", help="The first value.")
    values.add_argument("--to", dest="last", type=number, metavar="B", help="The last value.")
    values.add_argument("--points", type=whole_number, metavar="N", help="How many, evenly spaced. Default: 11.")
    values.add_argument("--values", type=number, nargs="+", metavar="X", help="These values; inf is no limit.")
    output = parser.add_argument_group("output")
    output.add_argument("-o", "--out", type=Path, metavar="OUT.csv", help="Write every figure as CSV.")
    output.add_argument("--json", action="store_true", help="Print one JSON object a value in place of the table.")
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
    opened = console.read(arguments.game)
    game = opened.game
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
    titles = ["Value", "Status", "Welfare", *player_names(game), *(f"Price {name}" for name in market_names(game))]
    if not arguments.json:
        console.say(f"{cell.label}, with each player's payoff\n{_line(titles, titles)}")
    points: list[studies.SweepPoint] = []
    try:
        for point in studies.sweep(game, cell.place, values, options, stop=console.stop):
            points.append(point)
            _show(point, titles, arguments, console)
    finally:
        if arguments.out is not None and points:
            write_atomically(arguments.out, studies.sweep_csv(points, cell.text))
    unfinished = [Exit.STOPPED] if len(points) < len(values) else []
    return worst([*(exit_of(point.result) for point in points), *unfinished])


def _line(cells: list[str], titles: list[str]) -> str:
    widths = [max(len(title), 14 if index == 1 else 11) for index, title in enumerate(titles)]
    return "  ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=False))


def _show(point: studies.SweepPoint, titles: list[str], arguments: argparse.Namespace, console: Console) -> None:
    result = point.result
    if result is None:
        console.note(f"zero: at {figure(point.value)}: {point.error}")
    elif arguments.json:
        value = point.value if math.isfinite(point.value) else str(point.value)
        console.say_json({"value": value, **result_json(result, str(arguments.game))})
    else:
        figures: list[float] = []
        for outcome in result.equilibria[:1]:
            figures = [outcome.welfare, *(player.payoff for player in outcome.players), *(outcome.prices or ())]
        console.say(_line([figure(point.value), result.status.replace("_", " "), *map(figure, figures)], titles))

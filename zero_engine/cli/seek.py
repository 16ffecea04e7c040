"""``zero seek``."""

from __future__ import annotations

import argparse
from pathlib import Path

from zero_engine import result_json, studies
from zero_engine.cli.arguments import add_options, number, options_from
from zero_engine.cli.console import Console, Exit
from zero_engine.cli.inputs import add_inputs, note_warnings, open_game
from zero_engine.explaining import explain_uniqueness


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "'zero sweep GAME' lists the numbers, and with --list-measures the measures."
    parser.add_argument("game", type=Path, metavar="GAME", help="A game in any format.")
    parser.add_argument("cell", metavar="CELL", help="The number to vary, such as tax or Blue.weight.rhs.")
    parser.add_argument(
        "--until", type=_goal, required=True, metavar="MEASURE=VALUE", help="The target, such as emissions=40."
    )
    parser.add_argument("--from", dest="low", type=number, required=True, metavar="LOW", help="The least value to try.")
    parser.add_argument("--to", dest="high", type=number, required=True, metavar="HIGH", help="The greatest.")
    parser.add_argument("--json", action="store_true", help="Print the result at the value found, with that value.")
    add_inputs(parser)
    add_options(parser)


def _goal(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(f"'{text}' must have the form MEASURE=VALUE, as in emissions=40")
    return name.strip(), number(value)


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    options = options_from(arguments)
    game = open_game(arguments.game, arguments, console).game
    place = studies.parse_place(game, arguments.cell)
    name, target = arguments.until
    measure = studies.parse_measure(game, name, options)
    note_warnings(arguments.game, game, console)
    found = studies.seek(game, place, measure, target, arguments.low, arguments.high, options, stop=console.stop)
    point = found.point
    if point is not None and point.result is not None and point.result.uniqueness == "several":
        console.note(explain_uniqueness(point.result))
    if not arguments.json:
        console.say(found.message)
    else:
        fields: dict[str, object] = {"value": None, "seek": {"status": found.status, "message": found.message}}
        if point is not None and point.result is not None:
            fields["value" if found.status == "reached" else "nearest_value"] = point.value
            fields["measures"] = {measure.text: point.figures()[measure.key]}
            fields |= result_json(point.result, str(arguments.game))
        console.say_json(fields)
        if found.status != "reached":
            console.note(found.message)
    if found.points and all(each.result is None for each in found.points):
        return Exit.BAD_INPUT
    return {"reached": Exit.ANSWERED, "stopped": Exit.STOPPED}.get(found.status, Exit.TARGET_MISSED)

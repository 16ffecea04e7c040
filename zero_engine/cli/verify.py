"""``zero verify``."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import zero_engine
from zero_engine import Options, ZeroError, analysis
from zero_engine.cli.arguments import add_fields, from_fields
from zero_engine.cli.console import Console, Exit, worst
from zero_engine.cli.inputs import add_inputs, note_warnings, open_game
from zero_engine.cli.summary import outcome_lines
from zero_engine.formats import limits
from zero_engine.formats.profiles import read_profiles
from zero_engine.formats.results import outcome_json
from zero_engine.formats.text import blaming, decode, read_text, require_size
from zero_engine.formulas import expand
from zero_engine.runs.clock import Interrupted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("game", type=Path, metavar="GAME", help="A game in any format.")
    parser.add_argument(
        "profile",
        metavar="PROFILE",
        help='A result, or a file such as {"players": {"Blue": [0, 1], "Red": {"x1": 1}}}; - is standard input.',
    )
    parser.add_argument("--json", action="store_true", help="Print one JSON object a profile in place of the summary.")
    add_inputs(parser)
    add_fields(parser, Options, only=("tolerance", "threads"))


def _profile_text(name: str, console: Console) -> tuple[str, Path]:
    notices: list[str] = []
    if name == "-":
        path = Path("<standard input>")
        data = sys.stdin.buffer.read(limits.MAX_BYTES + 1)
        require_size(path, len(data))
        text = decode(data, path, notices)
    else:
        path = Path(name)
        text = read_text(path, notices)
    for notice in notices:
        console.note(notice)
    return text, path


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    options = from_fields(Options, arguments)
    source = open_game(arguments.game, arguments, console).game
    try:
        game = expand(source, stop=console.stop)
    except Interrupted:
        return Exit.STOPPED
    note_warnings(arguments.game, source, console)
    text, path = _profile_text(arguments.profile, console)
    profiles = read_profiles(text, path, zero_engine.variable_names(game), zero_engine.market_names(game))
    statuses = []
    for number, profile in enumerate(profiles, 1):
        try:
            with blaming(path):
                outcome = zero_engine.verify(
                    source, profile.strategies, prices=profile.prices, options=options, stop=console.stop
                )
        except ZeroError:
            if console.stop.stopped:
                return Exit.STOPPED
            raise
        refused = Exit.STOPPED if outcome.is_unproved else Exit.NOT_AN_EQUILIBRIUM
        statuses.append(Exit.ANSWERED if outcome.is_equilibrium else refused)
        if arguments.json:
            console.say_json({"is_equilibrium": outcome.is_equilibrium, **outcome_json(outcome)})
            continue
        label = f"Profile {number} of {len(profiles)}. " if len(profiles) > 1 else ""
        console.say("\n" * (number > 1) + label + analysis.explain_certificate(outcome))
        console.say("\n".join(analysis.explain_player(game, outcome, index) for index in range(len(outcome.players))))
        console.say("\n".join(outcome_lines(source, outcome)))
    return worst(statuses)

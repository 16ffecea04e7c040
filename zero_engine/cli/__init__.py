"""The ``zero`` command. Each subcommand is a module with `add_arguments` and `run`, loaded only when it is used."""

from __future__ import annotations

import argparse
import importlib
import sys
from collections.abc import Sequence

from zero_engine import __version__
from zero_engine.cli.arguments import Parser
from zero_engine.cli.console import Console, Exit

__all__ = ["main"]

_COMMANDS = {
    "solve": "Find equilibria of one or more games.",
    "verify": "Check whether given strategies are an equilibrium.",
    "why": "Explain one player's choice: its constraints, its payoff, and what another choice would cost.",
    "generate": "Make a game from a template.",
    "convert": "Save a game in another format.",
    "sweep": "Solve a game for many values of one or two of its numbers.",
    "seek": "Find the value of a number at which a measure reaches a target.",
    "scenarios": "Solve a game's scenarios and compare them.",
    "batch": "Solve many games in parallel, resuming after an interruption.",
    "algorithms": "List the algorithms, with the games and questions that they take.",
    "schema": "Print the JSON Schema of the single-file format.",
}
_EPILOGUE = (
    "Exit status: 0 for an answer, 1 if verify finds no equilibrium or seek misses its target, 2 for bad input, "
    "3 if a search stopped early, 4 for a fault in Zero. Run zero-gui for the window."
)


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    description = "Solve games in which every player solves an optimisation problem."
    parser = Parser(prog="zero", description=description, epilog=_EPILOGUE)
    parser.add_argument("--version", action="version", version=f"zero {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if list(arguments[:1]) == [name]:
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. No error ends in a traceback."""
    arguments = sys.argv[1:] if argv is None else argv
    console = Console()
    try:
        parser = _parser(arguments)
        namespace = parser.parse_args(arguments)
        if "run" not in namespace:
            parser.print_help(sys.stderr)
            return Exit.BAD_INPUT
        return int(console.run(lambda: namespace.run(namespace, console)))
    except SystemExit as ended:
        return int(ended.code or 0)
    except (KeyboardInterrupt, BrokenPipeError):
        return Exit.STOPPED
    except Exception as error:
        return console.report(error)

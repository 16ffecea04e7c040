"""``--scenario``, ``--set``, ``--data`` and ``--decimal``, which every command that takes a game has."""

from __future__ import annotations

import argparse
import os
from dataclasses import replace
from pathlib import Path

from zero_engine import AnyGame, FormulaGame, GameError, Opened, read
from zero_engine.cli.arguments import number
from zero_engine.cli.console import Console
from zero_engine.spreadsheets import DecimalGuess, DecimalMarkError

_DECIMAL_FLAG = "Use --decimal point or --decimal comma."


def add_inputs(parser: argparse.ArgumentParser) -> None:
    """The four flags. They become the lists `scenarios`, `settings` and `data`, and the mark `decimal`."""
    group = parser.add_argument_group("other numbers and data")
    group.add_argument(
        "--scenario",
        dest="scenarios",
        action="append",
        default=[],
        metavar="NAME",
        help="Take the numbers and tables of one of the game's scenarios, before --data and --set. May repeat.",
    )
    group.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        type=setting,
        metavar="NAME=VALUE",
        help="Change a number, such as capacity, 'budget[Red]' or Blue.weight.rhs. May repeat.",
    )
    group.add_argument(
        "--data",
        action="append",
        default=[],
        type=_data_file,
        metavar="FILE",
        help="Replace a formula game's table that has the name of this CSV file, or those that have a sheet in this "
        "workbook. TABLE=FILE names the table. May repeat.",
    )
    group.add_argument(
        "--decimal",
        default="",
        type=_decimal_mark,
        metavar="{point,comma}",
        help="The decimal mark in data files and payoff tables, which settles numbers such as 1,250 and 1.250.",
    )


def _decimal_mark(text: str) -> str:
    mark = {"point": ".", "dot": ".", "comma": ","}.get(text.lower(), text)
    if mark not in ("", ".", ","):
        raise argparse.ArgumentTypeError(f"must be point or comma, not '{text}'")
    return mark


def setting(text: str) -> tuple[str, float]:
    """A name and a number, from ``NAME=VALUE``."""
    name, _, value = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(f"'{text}' must have the form NAME=VALUE, as in capacity=90")
    return name.strip(), number(value)


def _data_file(text: str) -> Path | tuple[str, Path]:
    table, _, file = text.partition("=")
    return Path(text) if not file or os.path.lexists(text) else (table, Path(file))


def data_paths(arguments: argparse.Namespace) -> list[Path]:
    """The files of ``--data``."""
    return [entry[1] if isinstance(entry, tuple) else entry for entry in arguments.data]


def open_game(file: Path, arguments: argparse.Namespace, console: Console) -> Opened:
    """Open a game, apply the flags and print the notices. The data files count among the game's files."""
    try:
        return _with_flags(file, arguments, console)
    except DecimalMarkError as error:
        raise DecimalMarkError(error.path, f"{error.cause}. {_DECIMAL_FLAG}", error.where) from None


def _with_flags(file: Path, arguments: argparse.Namespace, console: Console) -> Opened:
    def tell(notice: str) -> None:
        console.note(f"{file}: {notice}" + f" {_DECIMAL_FLAG}" * isinstance(notice, DecimalGuess))

    opened = read(file, decimal=arguments.decimal)
    for notice in opened.notices:
        tell(notice)
    if not (arguments.scenarios or arguments.settings or arguments.data):
        return opened
    from zero_engine.studies import with_inputs

    game = opened.game
    try:
        flag = "--scenario"
        game = with_inputs(game, scenarios=arguments.scenarios)
        flag = "--data"
        game = with_inputs(game, data=arguments.data, decimal=arguments.decimal, notice=tell)
        flag = "--set"
        game = with_inputs(game, dict(arguments.settings))
    except GameError as error:
        raise GameError(str(error), error.place, flag) from None
    return replace(opened, game=game, files=(*opened.files, *data_paths(arguments)))


def note_warnings(file: Path, game: AnyGame, console: Console) -> None:
    """Print what the expansion of a formula game, once it is made, has shown to be likely unmeant."""
    if isinstance(game, FormulaGame):
        from zero_engine.diagnostics.formulas import order_warnings  # loads NumPy

        for problem in order_warnings(game):
            console.note(f"{file}: {problem.message}")

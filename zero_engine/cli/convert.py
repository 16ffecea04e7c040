"""``zero convert``."""

from __future__ import annotations

import argparse
from pathlib import Path

from zero_engine import GAME_SUFFIXES, FileError, UnsupportedError, ZeroError, export, save
from zero_engine.cli.arguments import require_output
from zero_engine.cli.console import Console, Exit
from zero_engine.cli.inputs import add_inputs, open_game
from zero_engine.formulas import expand
from zero_engine.games import NonlinearGame

_EXPORTS = ("latex", "nfg")
_IN_PLACE = ("zero", "standard", "knapsack-text")
_BY_SUFFIX = {".tex": "latex", ".nfg": "nfg"}
_NOT_ORDINARY = (
    "Only formulas can hold this game, since it is nonlinear or has price takers. "
    "Convert it to Zero's single-file format or to LaTeX, without --expand."
)
_ONLY_READ = tuple(
    suffix for suffixes in GAME_SUFFIXES.values() for suffix in suffixes if suffix not in (".json", ".nfg")
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN", help="A game in any format.")
    parser.add_argument("target", type=Path, metavar="OUT", help="The file to write.")
    parser.add_argument(
        "--to",
        choices=("zero", "standard", *_EXPORTS),
        help="The single-file format, ZERO's standard files, LaTeX or Gambit. "
        "Default: latex for OUT.tex, nfg for OUT.nfg, else zero.",
    )
    parser.add_argument(
        "--expand", action="store_true", help="Write a formula game as the ordinary game that it stands for."
    )
    add_inputs(parser)


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    target: Path = arguments.target
    if arguments.to is None and target.name.lower().endswith(_ONLY_READ):
        raise FileError(target, f"Zero reads {target.suffix} files but does not write them: name a .json file")
    form = arguments.to or _BY_SUFFIX.get(target.suffix.lower(), "zero")
    opened = open_game(arguments.source, arguments, console)
    try:
        game = expand(opened.game) if arguments.expand or form == "standard" else opened.game
        if isinstance(game, NonlinearGame):
            raise UnsupportedError(_NOT_ORDINARY)
        if form != "zero" and game.scenarios:
            game = game.replace(scenarios=())
        # A game may be converted in place, unless that would lose its formulas or its own format.
        is_lossy = form in _EXPORTS or game is not opened.game or opened.format not in _IN_PLACE
        require_output(target, opened.files if is_lossy else opened.files[1:])
        if form in _EXPORTS:
            title = arguments.source.stem
            text = export.model_latex(game, title=title) if form == "latex" else export.gambit_nfg(game)
            export.write_atomically(target, text)
            written: tuple[Path, ...] = (target,)
        else:
            written = save(game, target, "standard" if form == "standard" else "zero", notice=console.note)
    except ZeroError as error:
        return console.report(error, arguments.source)
    if opened.game.scenarios and not game.scenarios:
        console.note(f"{target} does not hold the game's scenarios. To write one as the game, use --scenario NAME.")
    console.note("Wrote " + ", ".join(map(str, written)))
    return Exit.ANSWERED

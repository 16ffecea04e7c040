"""``zero convert``."""

from __future__ import annotations

import argparse
from pathlib import Path

from zero_engine import FileError, ZeroError, export, save
from zero_engine.cli.arguments import require_output
from zero_engine.cli.console import Console, Exit

_EXPORTS = {"latex": export.model_latex, "nfg": export.gambit_nfg}
_BY_SUFFIX = {".tex": "latex", ".nfg": "nfg"}
_ONLY_READ = {".txt": "knapsack text", ".lp": "LP", ".mps": "MPS"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN", help="A game in any format.")
    parser.add_argument("target", type=Path, metavar="OUT", help="The file to write.")
    parser.add_argument(
        "--to",
        choices=("zero", "standard", *_EXPORTS),
        help="The single-file format, ZERO's standard files, LaTeX or Gambit. "
        "Default: latex for OUT.tex, nfg for OUT.nfg, else zero.",
    )


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    target: Path = arguments.target
    suffix = target.suffix.lower()
    if arguments.to is None and suffix in _ONLY_READ:
        raise FileError(target, f"Zero reads {_ONLY_READ[suffix]} files but does not write them: name a .json file")
    form = arguments.to or _BY_SUFFIX.get(suffix, "zero")
    opened = console.read(arguments.source)
    # A game may be converted in place, but an export cannot be opened again.
    require_output(target, opened.files if form in _EXPORTS else opened.files[1:])
    if form in _EXPORTS:
        try:
            text = _EXPORTS[form](opened.game)
        except ZeroError as error:
            return console.report(error, arguments.source)
        export.write_atomically(target, text)
        written: tuple[Path, ...] = (target,)
    else:
        written = save(opened.game, target, "standard" if form == "standard" else "zero")
    console.note("Wrote " + ", ".join(map(str, written)))
    return Exit.ANSWERED

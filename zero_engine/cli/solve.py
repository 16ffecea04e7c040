"""``zero solve``."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import suppress
from pathlib import Path

import zero_engine
from zero_engine import FileError, Options, Progress, Result, ZeroError, explaining
from zero_engine.cli.arguments import add_options, game_files, number, options_from, require_output
from zero_engine.cli.console import Console, Exit, exit_of, worst
from zero_engine.cli.inputs import add_inputs, data_paths, note_warnings, open_game
from zero_engine.explaining.api import SEARCH_SECONDS
from zero_engine.formats.text import os_cause, tidy
from zero_engine.games import AnyGame, FormulaGame


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="A game in any format, or a folder of games.")
    parser.add_argument(
        "-i", "--input", action="append", default=[], metavar="NAME", help="A game, with or without .json."
    )
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="Print one JSON object a game in place of the summary.")
    output.add_argument("--report", type=Path, metavar="OUT.html", help="Write a self-contained HTML report.")
    output.add_argument("-s", "--solution", metavar="NAME", help="Save the result as NAME.json, which zero-gui opens.")
    output.add_argument("-l", "--log", type=Path, metavar="LOG.csv", help="Add a line for each game to a CSV file.")
    output.add_argument("--verbose", action="store_true", help="Print every step of the search to standard error.")
    output.add_argument(
        "--uniqueness",
        type=number,
        default=SEARCH_SECONDS,
        metavar="SECONDS",
        help=f"The most time for the search for another equilibrium; 0 skips it. Default: {SEARCH_SECONDS:g}.",
    )
    add_inputs(parser)
    add_options(parser)


def _with_json(name: str) -> str:
    return name if name.lower().endswith(".json") else f"{name}.json"


def _input(name: str) -> Path:
    """ZERO's programs always add ``.json``, so that file comes first."""
    return Path(name if os.path.isfile(name) and not os.path.isfile(_with_json(name)) else _with_json(name))


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    options = options_from(arguments)
    files = game_files(arguments.files, data_paths(arguments)) + [_input(name) for name in arguments.input]
    if not files:
        raise ZeroError("name a game to solve, as in: zero solve game.json")
    if arguments.solution is not None:
        arguments.solution = Path(_with_json(arguments.solution))
    if len(files) > 1 and (arguments.solution or arguments.report):
        raise ZeroError("--solution and --report take one game. For a result file for each of many, use zero batch")
    if arguments.log is not None:
        require_output(arguments.log, [*files, *data_paths(arguments)])
        _log(arguments.log)

    statuses = []
    for index, file in enumerate(files):
        if console.stop.stopped:
            console.note(f"Stopped with {len(files) - index} of {len(files)} games not started.")
            statuses.append(Exit.STOPPED)
            break
        try:
            statuses.append(_solve(file, options, arguments, console, gap=index > 0))
        except BrokenPipeError:
            raise
        except Exception as error:
            statuses.append(console.report(error, file))
    return worst(statuses)


def _solve(file: Path, options: Options, arguments: argparse.Namespace, console: Console, gap: bool) -> Exit:
    opened = open_game(file, arguments, console)
    for output in (arguments.solution, arguments.report):
        require_output(output, opened.files)

    def show(step: Progress) -> None:
        (console.note if arguments.verbose else console.status)(_step_text(step))

    watched = arguments.verbose or sys.stderr.isatty()
    result = zero_engine.solve(opened.game, options, progress=show if watched else None, stop=console.stop)
    note_warnings(file, opened.game, console)
    result = _explained(opened.game, result, options, arguments.uniqueness, console)
    try:
        if arguments.json:
            console.say_json(zero_engine.result_json(result, str(file)))
        else:
            from zero_engine.cli.summary import result_lines

            console.say("\n" * gap + "\n".join(result_lines(opened.game, result, str(file))))
    finally:  # the files are written even if nobody reads the output to its end
        _write_files(file, opened.game, options, result, arguments, console)
    return exit_of(result)


def _explained(game: AnyGame, result: Result, options: Options, seconds: float, console: Console) -> Result:
    """The result with its constraints and its uniqueness, as far as the time limit and Ctrl+C allow."""
    if options.time_limit is not None:
        seconds = min(seconds, options.time_limit - result.seconds)
    with suppress(ZeroError):  # the answer stands without its explanation
        result = explaining.with_constraints(game, result, stop=console.stop)
    return explaining.with_uniqueness(game, result, options, seconds=seconds, stop=console.stop)


def _step_text(step: Progress) -> str:
    figures = {
        "largest regret": max(step.regrets) if step.regrets else None,
        "welfare": step.welfare,
        "bound": step.bound,
        "incumbent": step.incumbent,
        "nearest regret": step.nearest_regret,
        "regret bound": step.regret_bound,
    }
    known = "".join(f", {name} {value:.6g}" for name, value in figures.items() if value is not None)
    return f"{step.seconds:7.2f} s  {step.algorithm}, step {step.iteration}{known}. {step.message}".rstrip()


def _is_expanded(game: AnyGame) -> bool:
    from zero_engine.formulas.expansion import kept_expansion

    return not isinstance(game, FormulaGame) or kept_expansion(game) is not None


def _write_files(
    file: Path, game: AnyGame, options: Options, result: Result, arguments: argparse.Namespace, console: Console
) -> None:
    if arguments.solution is not None:
        zero_engine.save_result(arguments.solution, game, options, result)
    if arguments.report is not None and not _is_expanded(game):
        console.note(f"{arguments.report} was not written, since the solve ended before the formulas were expanded.")
    elif arguments.report is not None:
        from zero_engine.export import html_report, write_atomically

        write_atomically(arguments.report, html_report(game, result, title=file.stem))
    if arguments.log is not None:
        _log(arguments.log, (file, result))


def _log(path: Path, entry: tuple[Path, Result] | None = None) -> None:
    """Append a line with the columns of a batch's summary. With no entry, only make sure that this will work."""
    from zero_engine.export.tables import csv_text
    from zero_engine.studies.summary import FIRST_HEADER, HEADER, BatchRow, summary_cells

    rows = [] if entry is None else [summary_cells(BatchRow(entry[0], entry[0].stem, result=entry[1]))]
    try:
        with path.open("a+b") as stream:  # appending lets several runs share one log
            stream.seek(0)
            first = stream.readline(1000)
            header = (
                tuple(tidy(first.decode(errors="replace")).strip().replace('"', "").split(",")) if first else HEADER
            )
            if header not in (HEADER, FIRST_HEADER):
                raise FileError(path, "is not a log of zero solve, as it has other columns: choose another name")
            if first:
                stream.seek(-1, os.SEEK_END)
            start = csv_text([header]) if not first else "" if stream.read(1) == b"\n" else "\n"
            lines = csv_text(row[: len(header)] for row in rows)  # an older log keeps its columns
            stream.write((start + lines).encode(errors="replace"))
    except OSError as error:
        raise FileError(path, f"cannot be written: {os_cause(error)}") from None

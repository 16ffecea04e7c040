"""``zero batch``."""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path

from tqdm import tqdm

from zero_engine import ZeroError, studies
from zero_engine.cli.arguments import add_options, game_files, options_from, whole_number
from zero_engine.cli.console import Console, Exit, exit_of, worst
from zero_engine.cli.inputs import add_inputs, data_paths


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Run the same command again to resume: finished games are checked, not solved again."
    parser.add_argument("files", nargs="+", metavar="FILE", help="A game in any format, or a folder of games.")
    parser.add_argument(
        "-o", "--out", type=Path, required=True, metavar="DIR", help="The folder for NAME.result.json and summary.csv."
    )
    parser.add_argument("--workers", type=whole_number, metavar="N", help="Games solved at once. Default: one a core.")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster with this scheduler.")
    add_inputs(parser)
    add_options(parser)


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    options = options_from(arguments)
    files = studies.batch_files(game_files(arguments.files, data_paths(arguments)), arguments.out)
    if not files:
        raise ZeroError("none of these files is a game")
    rows = studies.batch(
        files,
        arguments.out,
        options,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        stop=console.stop,
        values=dict(arguments.settings),
        data=arguments.data,
        scenarios=arguments.scenarios,
        decimal=arguments.decimal,
    )
    counts: Counter[str] = Counter()
    statuses = []
    resumed = 0
    # Into a log file, the bar is drawn seldom.
    seconds = 0.1 if sys.stderr.isatty() else 10.0
    with closing(rows), tqdm(total=len(files), unit="game", file=sys.stderr, mininterval=seconds, miniters=1) as bar:
        for row in rows:
            notes = [f"{row.file}: {notice}" for notice in row.notices]
            if row.error is not None:
                notes.append(f"zero: {row.error}" if str(row.file) in row.error else f"zero: {row.file}: {row.error}")
            if notes:
                with tqdm.external_write_mode(file=sys.stderr):
                    console.note("\n".join(notes))
            result = None if row.error else row.result
            counts["error" if result is None else result.status.replace("_", " ")] += 1
            statuses.append(exit_of(result))
            resumed += row.resumed
            bar.update()
    if len(statuses) < len(files):
        counts["unfinished"] = len(files) - len(statuses)
        statuses.append(Exit.STOPPED)
    console.say(", ".join(f"{status}: {count}" for status, count in counts.most_common()))
    if resumed:
        console.say(f"Taken over from an earlier run: {resumed}")
    console.say(f"Results are in {arguments.out}" + (". Run this again to resume." if counts["unfinished"] else ""))
    return worst(statuses)

"""Solving many files, in a way that survives bad files, crashes and interruptions."""

from __future__ import annotations

import contextlib
import os
import queue
import time
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from zero_engine.errors import FileError, GameError, ZeroError
from zero_engine.export.tables import csv_text
from zero_engine.formats import read, save_result
from zero_engine.formats.atomic import write_atomically
from zero_engine.formats.rechecking import recheck
from zero_engine.formats.results import read_stored
from zero_engine.games import AnyGame, FormulaGame
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.studies.cluster import ClusterRunner, require_dask
from zero_engine.studies.files import RESULT_SUFFIX, SUMMARY, batch_files, result_names
from zero_engine.studies.inputs import DataFile, data_files, with_inputs
from zero_engine.studies.jobs import POLL_SECONDS, Answer, Runner, in_words
from zero_engine.studies.summary import HEADER, BatchRow, summary_cells
from zero_engine.studies.workers import LocalRunner

Rows = Generator[BatchRow, None, None]

_SUMMARY_SECONDS = 1.0
_RESOURCES = {"threads", "time_limit"}
"""Options that cannot change an answer once it is found."""


def batch(
    files: Iterable[str | Path],
    out: str | Path | None,
    options: Options | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    stop: StopToken | None = None,
    values: Mapping[str, float] | None = None,
    data: Iterable[DataFile] = (),
    scenarios: Iterable[str] = (),
    decimal: str = "",
) -> Rows:
    """Solve files, and the games in folders, and give a row for each as it ends.

    The folder `out` gets ``NAME.result.json`` for each game and ``summary.csv``; with None nothing is written. An
    answer that is already there for the same game and options is certified again and not solved again. Each game
    first takes `scenarios`, `values`, `data` and `decimal`, as in `with_inputs`.

    Jobs run in `workers` local processes, by default one a core, or on the Dask cluster at `scheduler`, where
    `workers` limits how many run at once. Raises ZeroError for trouble that concerns every game.
    """
    if workers is not None and workers < 1:
        raise GameError(f"must be at least 1, not {workers}", ("workers",), "workers")
    if scheduler is not None:
        if not scheduler.strip():
            raise GameError("must be an address such as tcp://127.0.0.1:8786", ("scheduler",), "scheduler")
        require_dask()
    tables = data_files(data)
    paths = batch_files(files, out, data=tables)
    folder = None if out is None else _made(Path(out))
    rows = [BatchRow(path, name) for path, name in zip(paths, result_names(paths), strict=True)]
    names = [scenarios] if isinstance(scenarios, str) else list(scenarios)
    prepare = partial(_prepared, values=dict(values or {}), data=tables, scenarios=names, decimal=decimal)
    return _Batch(rows, folder, options or Options(), stop or StopToken(), prepare).run(workers, scheduler)


def _prepared(
    file: Path, values: Mapping[str, float], data: list[DataFile], scenarios: list[str], decimal: str
) -> tuple[AnyGame, list[str]]:
    opened = read(file, decimal=decimal)
    notices = list(opened.notices)
    return with_inputs(opened.game, values, data, scenarios=scenarios, decimal=decimal, notice=notices.append), notices


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise FileError(folder, "is a file, but the results need a folder") from None
    except OSError as error:
        raise FileError(folder, f"the folder cannot be made: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise FileError(folder, "the folder cannot be written to")
    return folder


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class _Batch:
    rows: list[BatchRow]
    folder: Path | None
    options: Options
    stop: StopToken
    prepare: Callable[[Path], tuple[AnyGame, list[str]]]

    def run(self, workers: int | None, scheduler: str | None) -> Rows:
        if scheduler is None:
            runner: Runner = LocalRunner(min(workers or _cores(), len(self.rows)))
        else:
            runner = ClusterRunner(scheduler, workers)
        lines = [summary_cells(row) for row in self.rows]
        written, changed = 0.0, False
        try:
            for event in self._events(runner):
                if event is not None:
                    lines[event[0]], changed = summary_cells(event[1]), True
                if changed and time.monotonic() > written + _SUMMARY_SECONDS:
                    # A spreadsheet may hold the file for a while; only the last write has to succeed.
                    with contextlib.suppress(FileError):
                        self._write_summary(lines)
                        changed = False
                    written = time.monotonic()
                if event is not None:
                    yield event[1]
        finally:
            runner.close()
            if changed:
                self._write_summary(lines)

    def _events(self, runner: Runner) -> Generator[tuple[int, BatchRow] | None, None, None]:
        """Each row with its index when it is complete, and None now and then while none is."""
        options = self.options.replace(threads=self.options.threads or 1)
        running: dict[int, BatchRow] = {}
        started = 0
        while (running or started < len(self.rows)) and not self.stop.stopped:
            if started < len(self.rows) and len(running) < runner.room:
                row = self._open(self.rows[started])
                if row.game is None or row.resumed:
                    yield started, row
                else:
                    running[started] = row
                    runner.submit(started, row.game, options)
                started += 1
                if runner.finished.empty():
                    continue
            try:
                event = runner.finished.get(timeout=POLL_SECONDS)
            except queue.Empty:
                yield None
                continue
            if isinstance(event, ZeroError):
                raise event
            yield event[0], self._record(running.pop(event[0]), event[1])

    def _open(self, row: BatchRow) -> BatchRow:
        try:
            game, notices = self.prepare(row.file)
        except Exception as error:
            return replace(row, error=in_words(error))
        row = replace(row, game=game, notices=tuple(notices))
        if self.folder is None or not os.path.isfile(path := self.folder / (row.name + RESULT_SUFFIX)):
            return row
        try:
            stored = read_stored(path)
            same = _content(stored.game) == _content(game) and _question(stored.options) == _question(self.options)
            result = recheck(stored, self.stop).result if same and stored.result.answered else None
        except Exception:  # whatever is wrong with an old result, solving again mends it
            return row
        if result is not None and result.answered:
            return replace(row, result=result, resumed=True, result_file=path)
        return row

    def _record(self, row: BatchRow, answer: Answer) -> BatchRow:
        row = replace(row, result=answer.result, error=answer.error)
        if self.folder is None or row.game is None or row.result is None:
            return row
        path = self.folder / (row.name + RESULT_SUFFIX)
        try:
            save_result(path, row.game, self.options, row.result)
        except Exception as error:
            return replace(row, error=in_words(error))
        return replace(row, result_file=path)

    def _write_summary(self, lines: list[list[object]]) -> None:
        if self.folder is not None:
            # A file's name need not be valid Unicode.
            write_atomically(self.folder / SUMMARY, csv_text([HEADER, *lines]).encode(errors="replace"))


def _question(options: Options) -> dict[str, object]:
    return options.model_dump(exclude=_RESOURCES)


def _content(game: AnyGame) -> AnyGame:
    """The game without its scenarios, and the places that its data came from, which change when a folder is moved."""
    game = game.model_copy(update={"scenarios": ()})
    if isinstance(game, FormulaGame):
        return game.replace(tables=[table.replace(source="", decimal="") for table in game.tables])
    return game

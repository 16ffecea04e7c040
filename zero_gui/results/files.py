"""Saving, opening and exporting results, all in the background."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

import zero_engine
from zero_engine import (
    AnyGame,
    FileError,
    FormulaGame,
    IntegerGame,
    Result,
    StopToken,
    explaining,
    export,
    spreadsheets,
)
from zero_gui.document import Document
from zero_gui.results.examined import examined
from zero_gui.solving import Run, Task, error_text
from zero_gui.widgets import dialogs, make_action

_RESULT_FILTER = "Zero result (*.result.json *.json)"


def write_csv(path: Path, text: str) -> None:
    """Save CSV with the byte-order mark without which Excel misreads accents."""
    export.write_atomically(path, text.encode("utf-8-sig"))


def _write_json(path: Path, game: AnyGame, result: Result, title: str) -> None:
    fields = zero_engine.result_json(explaining.with_constraints(game, result))
    export.write_atomically(path, json.dumps(fields, ensure_ascii=False) + "\n")


def _write_table(path: Path, game: AnyGame, result: Result, title: str) -> None:
    write_csv(path, export.result_csv(game, result))


def _write_workbook(path: Path, game: AnyGame, result: Result, title: str) -> None:
    spreadsheets.write_workbook(path, export.result_sheets(game, result))


def _write_report(path: Path, game: AnyGame, result: Result, title: str) -> None:
    export.write_atomically(path, export.html_report(game, result, title=title))


def _export(
    write: Callable[[Path, AnyGame, Result, str], None], run: Run, result: Result | None, title: str, path: Path
) -> None:
    assert run.result is not None
    write(path, run.game, result or explaining.with_uniqueness(run.game, run.result, run.options), title)


def _gambit(game: AnyGame, *, title: str) -> str:
    return export.gambit_nfg(game if game.name else game.replace(name=title))


def _load(path: Path, stop: StopToken) -> Run:
    saved = zero_engine.load_result(path, stop=stop)
    return Run(saved.game, saved.options, saved.result, origin=path.name, notices=tuple(saved.notices), foreign=True)


class ResultFiles(QObject):
    """The actions that read and write files. `run` is the run that they apply to."""

    opened = Signal(object)
    saved = Signal(object)

    def __init__(self, document: Document, page: QWidget) -> None:
        super().__init__(page)
        self._document = document
        self._page = page
        self._run: Run | None = None
        self._tasks: dict[Task, str] = {}
        self.open_action = make_action(self, "Open result…", self._ask_to_open, icon="open")
        self.save_action = make_action(
            self, "Save result…", self._save, icon="save", tip="Save the result with its game, to open it later"
        )
        self.report_action = self._result_action("Report as HTML…", "Web page (*.html)", _write_report)
        self.json_action = self._result_action("Result as JSON…", "JSON (*.json)", _write_json)
        self.csv_action = self._result_action("Result as CSV…", "CSV (*.csv)", _write_table)
        self.workbook_action = self._result_action("Result as a workbook…", "Workbook (*.xlsx)", _write_workbook)
        self.latex_action = self._model_action("Model as LaTeX…", "LaTeX (*.tex)", export.model_latex)
        self.gambit_action = self._model_action("Game for Gambit (.nfg)…", "Gambit (*.nfg)", _gambit)

    def use(self, run: Run | None) -> None:
        """Make the actions apply to this run, and to the open game."""
        self._run = run
        for action in (self.save_action, self.report_action, self.json_action, self.csv_action, self.workbook_action):
            action.setEnabled(run is not None and run.result is not None)
        game = self._document.game
        known = run.expanded if run is not None and run.game is game else game
        self.gambit_action.setEnabled(isinstance(known, IntegerGame | FormulaGame))

    def open(self, path: Path) -> None:
        """Read a saved result and certify it again."""
        self._start(partial(_load, path), "The result was not opened").succeeded.connect(self.opened)

    def save_now(self, run: Run) -> bool:
        """Ask for a file and save a run before returning, for a window that closes. Say whether it was saved."""
        path = self._ask_for_path("Save result", f"{self._stem(run)}.result.json", _RESULT_FILTER)
        if path is None or run.result is None:
            return False
        try:
            zero_engine.save_result(path, game=run.game, options=run.options, result=run.result)
        except FileError as error:
            dialogs.show_error(self._page, "The file was not written", str(error))
            return False
        run.saved = True
        return True

    def shutdown(self) -> None:
        """Give writes a moment to finish. They are atomic, so one that is cut short leaves the old file."""
        for task in self._tasks:
            task.shutdown()
        self._tasks.clear()

    def _ask_to_open(self) -> None:
        if (path := dialogs.open_file(self._page, "Open result", [_RESULT_FILTER, "All files (*)"])) is not None:
            self.open(path)

    def _save(self) -> None:
        if (run := self._run) is not None and run.result is not None:
            write = partial(zero_engine.save_result, game=run.game, options=run.options, result=run.result)
            self._write("Save result", f"{self._stem(run)}.result.json", _RESULT_FILTER, write, run)

    def _stem(self, run: Run) -> str:
        return run.game.name or "game" if run.foreign else self._document.title

    def _file_name(self, run: Run | None) -> str:
        """The name of the file that holds a run's game, or the open one. Empty if there is none."""
        if run is not None and run.foreign:
            return Path(run.origin).stem.removesuffix(".result")
        return "" if self._document.path is None else self._document.path.stem

    def _result_action(self, text: str, kind: str, write: Callable[[Path, AnyGame, Result, str], None]) -> QAction:
        def ask() -> None:
            if (run := self._run) is not None and run.result is not None:
                result, title = examined(run), self._file_name(run)
                self._write(text, f"{self._stem(run)} result", kind, partial(_export, write, run, result, title), run)

        return make_action(self, text, ask)

    def _model_action(self, text: str, kind: str, render: Callable[..., str]) -> QAction:
        def ask() -> None:
            rendered = partial(render, self._document.game, title=self._file_name(None))
            self._write(text, self._document.title, kind, lambda path: export.write_atomically(path, rendered()))

        return make_action(self, text, ask)

    def _ask_for_path(self, title: str, name: str, kind: str) -> Path | None:
        ending = kind.partition("*")[2].split()[0].rstrip(")")
        chosen = dialogs.save_file(self._page, title.rstrip("…"), name.removesuffix(ending) + ending, [kind])
        return None if chosen is None else chosen[0]

    def _write(self, title: str, name: str, kind: str, write: Callable[[Path], object], run: Run | None = None) -> None:
        path = self._ask_for_path(title, name, kind)
        if path is None:
            return

        def work(_: StopToken) -> Path:
            write(path)
            if run is not None:
                run.saved = True
            return path

        self._start(work, "The file was not written").succeeded.connect(self.saved)

    def _start(self, work: Callable[[StopToken], Any], failure: str) -> Task:
        task = Task(work, self)
        self._tasks[task] = failure
        task.failed.connect(self._fail)
        task.finished.connect(self._tidy)
        task.start()
        return task

    def _fail(self, error: BaseException) -> None:
        task = self.sender()
        assert isinstance(task, Task)
        dialogs.show_error(self._page, self._tasks[task], error_text(error))

    def _tidy(self) -> None:
        task = self.sender()
        if isinstance(task, Task) and task in self._tasks:
            del self._tasks[task]
            task.deleteLater()

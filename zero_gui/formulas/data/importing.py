"""Bringing tables into the open game: from the clipboard, from a file, and from their file again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from zero_engine import FileError, FormulaGame, Table, ZeroError
from zero_engine.spreadsheets import SHEET_SUFFIXES, DecimalGuess, Sheet, read_sheets, sheet_from_text, split_blocks
from zero_gui.document import Document
from zero_gui.formulas.data import mapping, plans
from zero_gui.formulas.data.changes import changes
from zero_gui.formulas.data.import_form import ImportForm, summary
from zero_gui.formulas.data.needs import NeedsForm
from zero_gui.formulas.data.plans import Outcome, Plan
from zero_gui.storage.files import busy, file_filter
from zero_gui.widgets import dialogs, first_lines

_SHOWN_NOTICES = 6
_SHOWN_CHANGES = 12
_FILTERS = [file_filter("Spreadsheets", SHEET_SUFFIXES), "All files (*)"]


def _blocks_in(path: Path, notices: list[str], decimal: str = "") -> list[Sheet]:
    with busy():
        sheets = read_sheets(path, decimal=decimal, notice=notices.append)
        return [block for sheet in sheets for block in split_blocks(sheet)]


class TableImporter(QObject):
    """Each import is one undo step. `imported` gives the place of its first table, and `reported` what it did."""

    imported = Signal(object)
    reported = Signal(str)

    def __init__(self, document: Document[FormulaGame], page: QWidget) -> None:
        super().__init__(page)
        self._document = document
        self._page = page

    @contextmanager
    def _refusals(self, title: str) -> Iterator[None]:
        try:
            yield
        except ZeroError as error:
            dialogs.show_error(self._page, title, f"{error}\n\nThe game is as it was.")

    def paste(self, selected: str = "") -> None:
        """Take the clipboard's table. Unless its names tell otherwise, it is meant for the `selected` table."""
        text = QGuiApplication.clipboard().text()
        with self._refusals("Could not paste"):
            if len(text.strip().splitlines()) < 2:
                raise ZeroError("The clipboard holds no table. Copy one with its headings in a spreadsheet first.")
            blocks = split_blocks(sheet_from_text(text))
            self._bring(mapping.plan_for(self._document.game, blocks, selected), "", "paste table", [])

    def ask_for_file(self, selected: str = "") -> None:
        """Let the user pick a file, and take its tables."""
        if (path := dialogs.open_file(self._page, "Import tables", _FILTERS)) is not None:
            self.take_file(path, selected)

    def ask_for_own_tables(self) -> None:
        """Say which tables the game needs, and then ask for their file."""
        form = NeedsForm(self._document.game, self._page)
        goes_on = dialogs.run(form)
        form.deleteLater()
        if goes_on:
            self.ask_for_file()

    def take_file(self, path: Path, selected: str = "") -> None:
        """Take the tables of a CSV file or a workbook."""
        notices: list[str] = []
        with self._refusals("Could not import"):
            planned = mapping.plan_for(self._document.game, _blocks_in(path, notices), selected)
            self._bring(planned, str(path.absolute()), f"import {path.name}", notices)

    def reload(self, table: Table) -> None:
        """Read a table's file again, for every table that came from it: they may share members. Asks first."""
        game, path, notices = self._document.game, self._source_of(table), list[str]()
        with self._refusals("Could not reload"):
            if not path.exists():
                raise FileError(path, "the file has been moved or deleted. Use Import to show where it now is")
            own = [each.replace(source="") for each in game.tables if each.source == table.source]
            planned = mapping.plan_for(game.replace(tables=own), _blocks_in(path, notices, table.decimal), table.name)
            known = [plan for plan in planned if plan.target.verb in ("replace", "ask")]
            if table.name in (plan.target.table for plan in known):
                planned = known
            outcome = self._settle(planned, str(path))
            if outcome is not None and self._may_replace(outcome, path):
                self._apply(outcome, f"reload {table.name}", notices)

    def _may_replace(self, outcome: Outcome, path: Path) -> bool:
        lines = changes(self._document.game, outcome.game)
        if not lines:
            outcome.notices.insert(0, f"Nothing has changed: the tables are as in {path.name}.")
            return True
        text = f"“{path.name}” differs from the game. Reloading replaces whatever you edited here:\n\n"
        text += first_lines(lines, _SHOWN_CHANGES)
        return dialogs.ask(self._page, "Reload", text, ["Reload", dialogs.CANCEL]) == "Reload"

    def _source_of(self, table: Table) -> Path:
        """Where the table's file was or, if it is not there, beside the game's own file: the two may have moved."""
        path, home = Path(table.source), self._document.path
        if home is not None and not (path.is_absolute() and path.exists()):
            return next(
                filter(Path.exists, (home.parent / path, home.parent / PureWindowsPath(table.source).name)), path
            )
        return path

    def _bring(self, planned: Sequence[Plan], source: str, label: str, notices: list[str]) -> None:
        if (outcome := self._settle(planned, source)) is not None:
            self._apply(outcome, label, notices)

    def _apply(self, outcome: Outcome, label: str, notices: list[str]) -> None:
        names = [table.name for table in outcome.game.tables]
        place = ("tables", names.index(outcome.tables[0]))
        self._document.apply(outcome.game, label, place)
        self.imported.emit(place)
        self.reported.emit(first_lines([" ".join(summary(outcome)), *notices, *outcome.notices], _SHOWN_NOTICES + 2))

    def _settle(self, planned: Sequence[Plan], source: str) -> Outcome | None:
        if all(plan.sure for plan in planned):
            with suppress(ZeroError):  # the dialog shows it, beside the choices that may mend it
                outcome = plans.carry_out(self._document.game, planned, source)
                is_guessed = any(isinstance(notice, DecimalGuess) for notice in outcome.notices)
                if not is_guessed and len(outcome.notices) <= _SHOWN_NOTICES:
                    return outcome
        form = ImportForm(self._document.game, planned, source, self._page)
        accepted = dialogs.run(form)
        form.deleteLater()
        return form.outcome if accepted else None

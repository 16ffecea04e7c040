"""What each scenario sets, as a grid that can be typed in."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCompleter, QHeaderView, QLineEdit, QTableView, QVBoxLayout, QWidget

from zero_engine import AnyGame, FormulaGame, GameError, Scenario, ZeroError, algebra, studies
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.results.tables import DISPLAY, LEFT, RIGHT, ROOT, Index
from zero_gui.results.views.base import row_of
from zero_gui.solving import Task
from zero_gui.studies.capturing import value_of
from zero_gui.widgets import ElidedLabel, PlainLabel, make_action, named, tooltip

_FIXED = ("Sets", "In the game")
_HINT = "An empty cell is as in the game. Delete empties the selected cells."
_MOST_OFFERED = 20_000
_Role = Qt.ItemDataRole


class _Row(NamedTuple):
    """A number or a table. `now` is its value in the game, and `fault` says why the game has none."""

    name: str
    label: str
    now: str = ""
    fault: str = ""
    is_table: bool = False


class ScenarioModel(QAbstractTableModel):
    """A row for each name that some scenario sets or that was `added`, and a column for each scenario."""

    refused = Signal(str)

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.game: AnyGame | None = None
        self.added: list[str] = []
        self._document = document
        self._rows: list[_Row] = []
        self._scenarios: tuple[Scenario, ...] = ()

    def refresh(self) -> None:
        """Show the open game. The cursor stays where the rows and columns do."""
        game = self.game = self._document.game
        numbers = game.numbers if isinstance(game, FormulaGame) else ()
        names = dict.fromkeys([*numbers, *self.added, *(name for each in game.scenarios for name in each.set)])
        tables = dict.fromkeys(table.name for each in game.scenarios for table in each.tables)
        rows = [*map(self._number_row, names), *map(self._table_row, tables)]
        in_place = (len(rows), len(game.scenarios)) == (len(self._rows), len(self._scenarios))
        if not in_place:
            self.beginResetModel()
        self._rows = rows
        self._scenarios = game.scenarios
        if not in_place:
            self.endResetModel()
        elif rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, self.columnCount() - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)

    def _number_row(self, name: str) -> _Row:
        game = self._document.game
        try:
            label = studies.cell_at(game, studies.parse_place(game, name)).label
            return _Row(name, label, algebra.format_number(value_of(game, name)))
        except GameError as error:
            return _Row(name, name, "missing", error.cause)

    def _table_row(self, name: str) -> _Row:
        game = self._document.game
        for table in game.tables if isinstance(game, FormulaGame) else ():
            if table.name == name:
                return _Row(name, f"Table {name}", f"{len(table.rows):,} rows", is_table=True)
        return _Row(name, f"Table {name}", "missing", "the game has no table of this name", is_table=True)

    def row_of(self, name: str) -> int:
        """The position of the number of this name."""
        return next(at for at, row in enumerate(self._rows) if row.name == name)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(_FIXED) + len(self._scenarios)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= self.columnCount():
            return None
        if role == _Role.TextAlignmentRole:
            return RIGHT if section else LEFT
        return [*_FIXED, *(each.name for each in self._scenarios)][section] if role == DISPLAY else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        is_editable = index.column() >= len(_FIXED) and not self._rows[index.row()].is_table
        return flags | Qt.ItemFlag.ItemIsEditable if is_editable else flags

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        row, column = self._rows[index.row()], index.column()
        if role == _Role.TextAlignmentRole:
            return RIGHT if column else LEFT
        if role == _Role.ToolTipRole:
            return tooltip(row.fault)
        if role == _Role.ForegroundRole and column == 1:
            return theme.colours().bad if row.fault else theme.colours().muted
        if role not in (DISPLAY, _Role.EditRole):
            return None
        if column < len(_FIXED):
            return row.now if column else row.label
        scenario = self._scenarios[column - len(_FIXED)]
        if row.is_table:
            return next((f"its own {len(each.rows):,} rows" for each in scenario.tables if each.name == row.name), "")
        return algebra.format_number(scenario.set[row.name]) if row.name in scenario.set else ""

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if not str(value).strip():
            self.empty([index])
            return True
        row, at = self._rows[index.row()], index.column() - len(_FIXED)
        scenarios = list(self._scenarios)
        try:
            scenarios[at] = scenarios[at].replace(set={**scenarios[at].set, row.name: algebra.parse_number(value)})
        except ZeroError as error:
            self.refused.emit(f"{row.label} in {scenarios[at].name}: {error}.")
            return False
        self._apply(scenarios, f"change the scenario {scenarios[at].name}")
        return True

    def empty(self, indices: Iterable[Index]) -> None:
        """Take these cells out of their scenarios. A cell in the first columns stands for its whole row."""
        scenarios = list(self._scenarios)
        for index in indices:
            row, column = self._rows[index.row()], index.column() - len(_FIXED)
            if column < 0 and row.name in self.added:
                self.added.remove(row.name)
            for at in [column] if column >= 0 else range(len(scenarios)):
                old = scenarios[at]
                if row.is_table:
                    scenarios[at] = old.replace(tables=[table for table in old.tables if table.name != row.name])
                else:
                    scenarios[at] = old.replace(set={name: to for name, to in old.set.items() if name != row.name})
        self._apply(scenarios, "empty cells of scenarios")
        self.refresh()

    def _apply(self, scenarios: list[Scenario], label: str) -> None:
        self.refused.emit("")
        self._document.apply(self._document.game.replace(scenarios=scenarios), label)


class ScenarioGrid(QWidget):
    """The grid, and a field that finds any other number of the game and gives it a row."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._texts: dict[str, str] = {}
        self._listing: Task | None = None
        self.model = ScenarioModel(document, self)
        self.view = named(QTableView(), "What each scenario sets")
        self.view.setModel(self.model)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.view.horizontalHeader().setMinimumSectionSize(110)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.view.horizontalHeader().setHighlightSections(False)
        self.empty_action = make_action(self, "As in the game", self._empty, shortcut="Del")
        self.empty_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.view.addAction(self.empty_action)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.finder = named(QLineEdit(placeholderText="Add a row: search the game's numbers"), "Add a number")
        self._labels = QStringListModel(self)
        completer = QCompleter(self._labels, self)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.finder.setCompleter(completer)
        self.problem = PlainLabel(role="bad", wrap=True)
        self.problem.hide()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row_of((self.finder, 2), (ElidedLabel(_HINT, role="muted"), 3)))
        column.addWidget(self.view)
        column.addWidget(self.problem)
        self.finder.textEdited.connect(self._list_numbers)
        self.finder.returnPressed.connect(self._add)
        completer.activated.connect(self._add, Qt.ConnectionType.QueuedConnection)
        self.model.refused.connect(self._complain)
        document.changed.connect(self._follow)
        document.replaced.connect(self.model.added.clear)
        document.replaced.connect(self._follow)

    def shutdown(self) -> None:
        """End the background work."""
        if self._listing is not None:
            self._listing.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        if self.model.game is not self._document.game:  # a needless refresh would wipe what is being typed
            self.model.refresh()

    def _follow(self) -> None:
        if self._listing is not None:
            self._listing.cancel()
            self._listing.deleteLater()
            self._listing = None
        if self.isVisible():
            self.model.refresh()

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def _empty(self) -> None:
        indices: list[QModelIndex] = self.view.selectionModel().selectedIndexes()
        self.model.empty(indices)

    def _list_numbers(self) -> None:
        if self._listing is None:
            game = self._document.game
            self._listing = Task(lambda _: studies.numeric_cells(game)[:_MOST_OFFERED], self)
            self._listing.succeeded.connect(self._offer)
            self._listing.start()

    def _offer(self, cells: list[studies.Cell]) -> None:
        self._texts = {cell.label: cell.text for cell in cells}
        self._labels.setStringList(list(self._texts))
        if self.finder.hasFocus() and (completer := self.finder.completer()) is not None:
            completer.complete()

    def _add(self) -> None:
        game, typed = self._document.game, self.finder.text().strip()
        if not typed:
            return
        try:
            name = studies.cell_at(game, studies.parse_place(game, self._texts.get(typed, typed))).text
        except GameError as error:
            self._complain(f"No row was added: {error.cause}.")
            return
        self._complain("")
        self.finder.clear()
        self.model.added.append(name)
        self.model.refresh()
        self.view.setCurrentIndex(self.model.index(self.model.row_of(name), self.model.columnCount() - 1))
        self.view.setFocus()

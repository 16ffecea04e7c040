"""Showing an `analysis.Table`, at any size, with sorting and copying."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QKeySequence, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableView, QVBoxLayout, QWidget

from zero_engine import export
from zero_engine.analysis import Cell, Table, cell_text
from zero_gui import theme
from zero_gui.widgets import PlainLabel, make_action, tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
DISPLAY = int(Qt.ItemDataRole.DisplayRole)
ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
FOREGROUND = int(Qt.ItemDataRole.ForegroundRole)
DECORATION = int(Qt.ItemDataRole.DecorationRole)
TOOLTIP = int(Qt.ItemDataRole.ToolTipRole)
RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

_ROLES = frozenset((DISPLAY, ALIGNMENT, FOREGROUND, DECORATION, TOOLTIP))
_MEASURED_ROWS = 24
_WIDEST_COLUMN = 320
_MOST_PADDING = 120
_FITTED_ROWS = 20


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


class TableModel(QAbstractTableModel):
    """Formats a cell only when it is seen. A name of `players` in the first column gets that player's colour."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", (), ())
        self.order: list[int] = []
        self._players: Mapping[Cell, int] = {}
        self._numeric: list[bool] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def set_table(self, table: Table, players: Sequence[str] = ()) -> bool:
        """Show another table, in the user's order. Says whether it took the last one's cells, and so its cursor."""
        in_place = table.columns == self.table.columns and len(table.rows) == len(self.order) > 0
        in_place &= self._sorting[0] < 0
        if not in_place:
            self.beginResetModel()
        self.table = table
        self._players = {name: index for index, name in enumerate(players)}
        sample = table.rows[:_MEASURED_ROWS]
        self._numeric = [any(_is_number(row[column]) for row in sample) for column in range(len(table.columns))]
        self._arrange()
        if in_place:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.order) - 1, len(table.columns) - 1))
        else:
            self.endResetModel()
        return in_place

    def cell(self, row: int, column: int) -> Cell:
        """The value at a position on the screen."""
        return self.table.rows[self.order[row]][column]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        column = index.column()
        if role == ALIGNMENT:
            return RIGHT if self._numeric[column] else LEFT
        cell = self.cell(index.row(), column)
        if role == DISPLAY:
            return cell_text(cell)
        if role == TOOLTIP:
            return tooltip(f"{cell:.15g}" if isinstance(cell, float) else cell_text(cell))
        if role == DECORATION:
            return theme.dot(theme.player_colour(self._players[cell])) if not column and cell in self._players else None
        if isinstance(cell, bool):
            return theme.colours().good if cell else theme.colours().bad
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in _ROLES or orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        if role == ALIGNMENT:
            return RIGHT if self._numeric[section] else LEFT
        return self.table.columns[section] if role == DISPLAY else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorting = (column, order)
        self._arrange()
        self.endResetModel()

    def _arrange(self) -> None:
        rows, (column, order) = self.table.rows, self._sorting
        self.order = list(range(len(rows)))
        if 0 <= column < len(self.table.columns):

            def key(row: int) -> tuple[bool, Any]:
                cell = rows[row][column]
                return (True, cell.casefold()) if isinstance(cell, str) else (False, cell)

            filled = [row for row in self.order if rows[row][column] is not None]
            filled.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)
            self.order = filled + [row for row in self.order if rows[row][column] is None]


class TableView(QTableView):
    """A read-only table. One that is `fitted` is as tall as its rows, for a page that scrolls as a whole.

    With word wrap on, which suits a few rows only, the last column wraps.
    """

    def __init__(self, name: str, *, fitted: bool = False, model: type[TableModel] = TableModel) -> None:
        super().__init__()
        self.source = model(self)
        self.setModel(self.source)
        self.setAccessibleName(name)
        self._fitted = fitted
        self._widths: list[int] = []
        self.setStyleSheet("QTableView::item { padding: 0 4px; }")
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setHighlightSections(False)
        copy = make_action(self, "Copy", self.copy, shortcut=QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addActions([copy, make_action(self, "Copy the whole table", self.copy_all)])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def show_table(self, table: Table, players: Sequence[str] = ()) -> None:
        """Show a table. Columns are measured on a sample, since asking Qt to do it would format every cell."""
        current, scrolled = self.currentIndex(), self.verticalScrollBar().value()
        grown = self.isSortingEnabled() and len(table.rows) >= len(self.source.order) > 0
        chosen = self.source.order[current.row()] if grown and current.isValid() else None
        same_columns = table.columns == self.source.table.columns
        in_place = self.source.set_table(table, players)
        if chosen is not None:
            self.selectRow(self.source.order.index(chosen))
            self.verticalScrollBar().setValue(scrolled)
        advance = self.fontMetrics().horizontalAdvance
        sample = table.rows[:: max(1, len(table.rows) * len(table.columns) // (10 * _MEASURED_ROWS))][:_MEASURED_ROWS]
        before, self._widths = self._widths if same_columns else [], []
        for column, title in enumerate(table.columns):
            longest = max((cell_text(row[column]) for row in sample), key=len, default="")
            cells = advance(longest) + (42 if players and not column else 22)
            self._widths.append(
                min(_WIDEST_COLUMN, max(cells, advance(title) + (32 if self.isSortingEnabled() else 18)))
            )
        # Columns that only ever widen stay still while a slider moves.
        self._widths = [max(pair) for pair in zip_longest(self._widths, before, fillvalue=0)]
        # Setting the widths, even to what they are, makes Qt paint the table a second time.
        if not (self._fitted and in_place and self._widths == before) or self.wordWrap():
            self._spread()

    def allow_sorting(self) -> None:
        """Let a click on a column's title sort by it, and select whole rows."""
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)

    def copy(self) -> None:
        """Put the selected block on the clipboard, for a spreadsheet."""
        blocks = list(self.selectionModel().selection())  # type: ignore[call-overload]
        rows = sorted({row for block in blocks for row in range(block.top(), block.bottom() + 1)})
        columns = sorted({column for block in blocks for column in range(block.left(), block.right() + 1)})
        if rows:
            cells = ([self.source.cell(row, column) for column in columns] for row in rows)
            QApplication.clipboard().setText(export.csv_text(cells, delimiter="\t"))

    def copy_all(self) -> None:
        """Put the table with its titles on the clipboard."""
        table = self.source.table
        rows = [table.columns, *(table.rows[row] for row in self.source.order)]
        QApplication.clipboard().setText(export.csv_text(rows, delimiter="\t"))

    def paintEvent(self, event: QPaintEvent) -> None:
        # Painting from Python holds the interpreter lock, which the model would otherwise wait for in every cell.
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._spread()

    def _spread(self) -> None:
        widths = [width for column, width in enumerate(self._widths) if not self.isColumnHidden(column)]
        spare = self.viewport().width() - sum(widths)
        rows = self.source.table.rows
        ends_in_text = bool(rows) and isinstance(rows[0][-1], str)
        share = max(0, spare) // max(1, len(self._widths))
        fills = spare >= 0 and (ends_in_text or share <= _MOST_PADDING or len(self._widths) <= 2)
        share = min(share, 12 if ends_in_text else _MOST_PADDING)
        self.horizontalHeader().setStretchLastSection(fills or self.wordWrap())
        for column, width in enumerate(self._widths):
            last = self.wordWrap() and column == len(self._widths) - 1
            self.setColumnWidth(column, 1 if last else width + share)
        if self.wordWrap():
            spare = 0
            room = QRect(
                0, 0, self.viewport().width() - sum(map(self.columnWidth, range(len(self._widths) - 1))) - 20, 0
            )
            for row, cells in enumerate(rows):
                text = self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, cell_text(cells[-1]))
                self.setRowHeight(row, text.height() + 10)
        if self._fitted:
            height = sum(map(self.rowHeight, range(min(len(rows), _FITTED_ROWS))))
            height += self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()
            self.setFixedHeight(height + (self.horizontalScrollBar().sizeHint().height() if spare < 0 else 0))


class TitledTable(QWidget):
    """A fitted table under its title, hidden while it has no rows."""

    def __init__(self) -> None:
        super().__init__()
        self.title = PlainLabel(role="section")
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(4)
        self._column.addWidget(self.title)
        self._column.addStretch()

    @cached_property
    def view(self) -> TableView:
        """The table, which is slow to build and often never needed."""
        view = TableView("", fitted=True)
        self._column.insertWidget(1, view)
        return view

    def show_table(self, table: Table | None, players: Sequence[str] = ()) -> None:
        """Show a table, or nothing."""
        if table is not None and table.rows:
            self.title.setText(table.title)
            self.view.setAccessibleName(table.title)
            self.view.show_table(table, players)
        self.setVisible(table is not None and bool(table.rows))

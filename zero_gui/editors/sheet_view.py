"""A table that is worked like a spreadsheet."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QInputMethodEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView, QWidget

from zero_gui.editors.headings import Headings
from zero_gui.editors.inline import InlineEditor
from zero_gui.editors.painting import ARROW_WIDTH, CellPainter
from zero_gui.editors.sheet_model import SheetModel
from zero_gui.editors.sheets import transfer
from zero_gui.editors.sheets.base import CellError, Position, Sheet
from zero_gui.editors.sheets.program import ConstraintSheet

Key = Qt.Key
_STEPS: dict[int, Position] = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}


class SheetView(QTableView):
    """`moved` follows any change of the current cell, the selection or the sheet."""

    moved = Signal()

    def __init__(self, model: SheetModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.cells = model
        self._editing: Position = (0, 0)
        self._tabbed_from: int | None = None
        self._top, self._side = Headings(Qt.Orientation.Horizontal, self), Headings(Qt.Orientation.Vertical, self)
        self.setHorizontalHeader(self._top)
        self.setVerticalHeader(self._side)
        self.setModel(model)
        self.setItemDelegate(CellPainter(model, self))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        self.editor = InlineEditor(self, self._store)
        self.editor.left.connect(self._step)
        self.selectionModel().currentChanged.connect(self._announce)
        self.selectionModel().selectionChanged.connect(self._announce)

    def show_sheet(self, sheet: Sheet | None) -> None:
        """Show a sheet, and stay at the same spot if it is a later snapshot of the one on show."""
        same, current = self.cells.shows(sheet), self.position()
        scroll = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        shape = self.cells.rowCount(), self.cells.columnCount()
        self.editor.dismiss()
        self.cells.show(sheet)
        resized = shape != (self.cells.rowCount(), self.cells.columnCount())
        if sheet is not None:
            self.setAccessibleName(sheet.title)
            self._side.fit_rows(sheet)
            self._top.fit_columns(sheet, afresh=not same or shape[1] != self.cells.columnCount())
        if not same:
            scroll = 0, 0
            self.select(0, 0, scroll=False)
        elif resized and current is not None:
            self.select(*current, scroll=False)
        self.horizontalScrollBar().setValue(scroll[0])
        self.verticalScrollBar().setValue(scroll[1])
        self.moved.emit()

    def position(self) -> Position | None:
        """The current cell."""
        index = self.currentIndex()
        return (index.row(), index.column()) if index.isValid() else None

    def select(self, row: int, column: int, *, scroll: bool = True) -> None:
        """Make the nearest cell that exists the current one."""
        index = self._nearest(row, column)
        self.setAutoScroll(scroll)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.setAutoScroll(True)
        if scroll:
            self.scrollTo(index)

    def _nearest(self, row: int, column: int) -> QModelIndex:
        last_row, last_column = self.cells.rowCount() - 1, self.cells.columnCount() - 1
        return self.cells.index(max(0, min(row, last_row)), max(0, min(column, last_column)))

    def _ranges(self) -> Iterator[tuple[range, range]]:
        count = self.cells.sheet.row_count if self.cells.sheet else 0
        selection = self.selectionModel().selection()
        for part in map(selection.at, range(selection.count())):
            yield range(part.top(), min(part.bottom() + 1, count)), range(part.left(), part.right() + 1)

    def selected_rows(self) -> list[int]:
        """The rows of the sheet that have a selected cell."""
        return sorted({row for rows, _ in self._ranges() for row in rows})

    def _selected_columns(self) -> list[int]:
        return sorted({column for _, columns in self._ranges() for column in columns})

    def _selected_cells(self) -> list[Position]:
        transfer.require_few(sum(len(rows) * len(columns) for rows, columns in self._ranges()))
        return [(row, column) for rows, columns in self._ranges() for row in rows for column in columns]

    @contextmanager
    def _refusals(self, prefix: str = "") -> Iterator[None]:
        """Show a refusal at the cell to blame, which a refused paste may have left out of the table."""
        self.editor.leave()
        try:
            yield
        except CellError as error:
            index = self._nearest(*(error.position or self.position() or (0, 0)))
            where = f"Row {error.position[0] + 1}, column {error.position[1] + 1}: " if error.position else ""
            self.scrollTo(index)
            self.editor.explain(f"{prefix}{where}{error}", self.visualRect(index))

    def start_editing(self, typed: str | None = None) -> None:
        """Open the editor on the current cell."""
        sheet, position = self.cells.sheet, self.position()
        if sheet is None or position is None or not self.editor.leave():
            return
        exists = position[0] < sheet.row_count
        if exists and sheet.place(*position) is None:
            return
        cell = sheet.cell(*position) if exists else sheet.columns[position[1]].cell
        self._editing = position
        self.scrollTo(self.currentIndex())
        area = self.visualRect(self.currentIndex())
        adding_algebra = not exists and position[1] == 0 and isinstance(sheet, ConstraintSheet)
        area.setWidth(max(area.width(), 320 if adding_algebra else 72))
        self.editor.setAccessibleName(f"{sheet.columns[position[1]].title}, row {position[0] + 1}")
        self.editor.open(area, sheet.text(*position) if exists else "", typed, cell.choices())

    def _store(self, text: str) -> None:
        self.cells.type_into(*self._editing, text)

    def _step(self, key: int) -> None:
        """Move as a spreadsheet does: Enter goes down, to the column at which a run of tabs began."""
        row, column = self.position() or (0, 0)
        start = self._tabbed_from
        if key in (Key.Key_Tab, Key.Key_Backtab):
            flat = row * self.cells.columnCount() + column + (1 if key == Key.Key_Tab else -1)
            if 0 <= flat < self.cells.rowCount() * self.cells.columnCount():
                self.select(*divmod(flat, self.cells.columnCount()))
            if key == Key.Key_Tab and column + 1 < self.cells.columnCount():
                self._tabbed_from = column if start is None else start
        elif key in _STEPS:
            self.select(row + _STEPS[key][0], column + _STEPS[key][1])
        else:
            self.select(row + 1, column if start is None else start)

    def _announce(self) -> None:
        self._tabbed_from = None
        self._top.viewport().update()
        self._side.viewport().update()
        self.editor.bubble.hide()
        self.moved.emit()

    def copy(self) -> None:
        """Put the selected cells on the clipboard."""
        with self._refusals():
            self._copy()

    def _copy(self) -> None:
        if self.cells.sheet is not None and (rows := self.selected_rows()):
            QGuiApplication.clipboard().setText(transfer.copied_text(self.cells.sheet, rows, self._selected_columns()))

    def cut(self) -> None:
        """Copy, then clear."""
        with self._refusals():
            self._copy()
            self._clear("cut")

    def clear_cells(self) -> None:
        """Empty the selected cells. Whole rows of a list are deleted."""
        with self._refusals():
            self._clear("clear")

    def _clear(self, label: str) -> None:
        whole = all(len(columns) == self.cells.columnCount() for _, columns in self._ranges())
        if whole and self.cells.sheet is not None and self.cells.sheet.items is not None:
            self.change_rows("delete")
        else:
            self.cells.write(dict.fromkeys(self._selected_cells(), ""), label)

    def paste(self) -> None:
        """Paste at the corner of the selection. A single value fills the selection."""
        with self._refusals("Nothing was pasted. "):
            block = transfer.pasted_block(QGuiApplication.clipboard().text())
            if not block or self.cells.sheet is None or not self.cells.rowCount():
                return
            corners = [(rows.start, columns.start) for rows, columns in self._ranges()]
            top, left = min(corners, default=(0, 0))
            if len(block) == len(block[0]) == 1 and len(cells := self._selected_cells()) > 1:
                self.cells.write(dict.fromkeys(cells, block[0][0]), "paste")
                return
            lines = transfer.without_headings(self.cells.sheet, left, block)
            self.cells.paste(top, left, lines)
            self.select(top, left)
            end = self._nearest(top + len(lines) - 1, left + max(map(len, lines)) - 1)
            pasted = QItemSelection(self._nearest(top, left), end)
            self.selectionModel().select(pasted, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def fill(self, down: bool) -> None:
        """Repeat the first row or column of the selection. With only one selected, repeat the one before it."""
        sheet = self.cells.sheet
        with self._refusals("Nothing was filled. "):
            cells = self._selected_cells()
            lines = {cell[not down] for cell in cells}
            source = min(lines, default=0) - (len(lines) == 1)
            if sheet is not None and source >= 0:
                sources = {(i, j): (source, j) if down else (i, source) for i, j in cells}
                names = {j for j, column in enumerate(sheet.columns[:1]) if column.key == "name"}
                texts = {cell: sheet.text(*origin) for cell, origin in sources.items() if cell[1] not in names}
                self.cells.write(texts, "fill")

    def change_rows(self, verb: str) -> None:
        """Do "add" at the end, or "duplicate" or "delete" on the selected rows."""
        with self._refusals():
            rows = [] if verb == "add" else self.selected_rows()
            if not rows and verb != "add":
                return
            self.cells.change_rows(verb, rows)
            self.select(self.cells.rowCount() - 2 if verb == "add" else rows[0] + (verb == "duplicate"), 0)
            self.setFocus()

    def rename(self) -> None:
        """Edit the name in the current row."""
        self.select((self.position() or (0, 0))[0], 0)
        self.start_editing()

    def focusNextPrevChild(self, next: bool) -> bool:
        """Tab moves through the cells, and leaves the table after the last one."""
        end = (self.cells.rowCount() - 1, self.cells.columnCount() - 1) if next else (0, 0)
        if not self.hasFocus() or self.position() in (None, end):
            return QWidget.focusNextPrevChild(self, next)
        self._step(Key.Key_Tab if next else Key.Key_Backtab)
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, text = event.key(), event.text()
        held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
        command = held in (Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier)  # both are AltGr
        self.editor.bubble.hide()
        if key in (Key.Key_Return, Key.Key_Enter):
            self._step(key)
        elif key in (Key.Key_Tab, Key.Key_Backtab):
            QWidget.focusNextPrevChild(self, key == Key.Key_Tab)
        elif key == Key.Key_F2 or (key == Key.Key_Down and held == Qt.KeyboardModifier.AltModifier):
            self.start_editing()
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.clear_cells()
        elif key in _STEPS and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            row, column = self.position() or (0, 0)
            far = self.cells.rowCount() + self.cells.columnCount()
            self.select(row + far * _STEPS[key][0], column + far * _STEPS[key][1])
        elif text.strip() and text.isprintable() and not command:
            self.start_editing(text)
        else:
            super().keyPressEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if event.commitString():
            self.start_editing(event.commitString())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.editor.leave():
            self.editor.setFocus()
            return
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        sheet, position = self.cells.sheet, self.position()
        arrow = self.visualRect(self.currentIndex())
        arrow.setLeft(arrow.right() - ARROW_WIDTH)
        on_arrow = event.button() == Qt.MouseButton.LeftButton and arrow.contains(event.position().toPoint())
        if on_arrow and sheet and position and position[0] < sheet.row_count and sheet.cell(*position).has_choices:
            self.start_editing()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and self.editor.isHidden():
            self.select(index.row(), index.column())
            self.start_editing()

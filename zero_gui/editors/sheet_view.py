"""A table that is worked like a spreadsheet."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QInputMethodEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QWidget

from zero_gui.editors import advice
from zero_gui.editors.grid_view import STEPS, GridView
from zero_gui.editors.headings import Headings
from zero_gui.editors.inline import InlineEditor
from zero_gui.editors.painting import ARROW_WIDTH, CellPainter
from zero_gui.editors.pasting import Receiver
from zero_gui.editors.sheet_model import SheetModel
from zero_gui.editors.sheets import transfer
from zero_gui.editors.sheets.base import CellError, Position, Sheet
from zero_gui.editors.sheets.constraints import InequalitySheet
from zero_gui.editors.sheets.payoffs import PayoffSheet
from zero_gui.widgets import dialogs, menu_text

Key = Qt.Key


class _Cancelled(Exception):
    """The user has called off a paste."""


class SheetView(GridView):
    """`moved` follows any change of the current cell, the selection or the sheet.

    `table_made` follows a paste that has turned the game into a payoff table.
    """

    moved = Signal()
    table_made = Signal()

    def __init__(self, model: SheetModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.cells = model
        self._receiver = Receiver(self._ask)
        self.editing: Position = (0, 0)
        self.divert: Callable[[str], bool] = lambda _: False
        """Gets the first key of an entry, and says whether another field has taken it."""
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
        model.document.replaced.connect(self._forget)
        self.selectionModel().currentChanged.connect(self._announce)
        self.selectionModel().selectionChanged.connect(self._announce)

    def _forget(self) -> None:
        self._receiver.forget()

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
            self._top.setVisible(sheet.headed)
            self._side.setVisible(sheet.headed)
            self._side.fit_rows(sheet)
            self._top.fit_columns(sheet, afresh=not same or shape[1] != self.cells.columnCount())
        if not same:
            scroll = 0, 0
            self.select(*(sheet.first_cell if sheet else (0, 0)), scroll=False)
        elif resized and current is not None:
            self.select(*current, scroll=False)
        self.horizontalScrollBar().setValue(scroll[0])
        self.verticalScrollBar().setValue(scroll[1])
        self.moved.emit()

    def last_cell(self) -> Position:
        return (0, 0) if self.cells.sheet is None else self.cells.sheet.last_cell

    def _ranges(self) -> Iterator[tuple[range, range]]:
        count = self.cells.sheet.row_count if self.cells.sheet else 0
        selection = self.selectionModel().selection()
        for part in map(selection.at, range(selection.count())):
            yield range(part.top(), min(part.bottom() + 1, count)), range(part.left(), part.right() + 1)

    def selected_rows(self) -> list[int]:
        """The rows of the sheet that have a selected cell."""
        return sorted({row for rows, _ in self._ranges() for row in rows})

    def selected_columns(self) -> list[int]:
        """The columns that have a selected cell."""
        return sorted({column for _, columns in self._ranges() for column in columns})

    def _selected_cells(self) -> list[Position]:
        transfer.require_few(sum(len(rows) * len(columns) for rows, columns in self._ranges()))
        return [(row, column) for rows, columns in self._ranges() for row in rows for column in columns]

    @contextmanager
    def refusals(self, prefix: str = "", way: str = "") -> Iterator[None]:
        """Show a refusal at the cell to blame, which a refused paste may have left out of the table."""
        self.editor.leave()
        try:
            yield
        except _Cancelled:
            pass
        except CellError as error:
            index = self.nearest(*(error.position or self.position() or (0, 0)))
            where = f"Row {error.position[0] + 1}, column {error.position[1] + 1}: " if error.position else ""
            self.scrollTo(index)
            message = advice.with_advice(str(error), error, way if error.position else "")
            self.editor.explain(f"{prefix}{where}{message}", self.visualRect(index))

    def start_editing(self, typed: str | None = None) -> None:
        """Open the editor on the current cell."""
        sheet, position = self.cells.sheet, self.position()
        if sheet is None or position is None or not self.editor.leave():
            return
        exists = position[0] < sheet.row_count
        if exists and sheet.place(*position) is None:
            return
        cell = sheet.cell(*position) if exists else sheet.columns[position[1]].cell
        self.editing = position
        self.scrollTo(self.currentIndex())
        area = self.visualRect(self.currentIndex())
        adding_algebra = not exists and position[1] == 0 and isinstance(sheet, InequalitySheet)
        area.setWidth(max(area.width(), 320 if adding_algebra else 72))
        self.editor.setAccessibleName(f"{sheet.columns[position[1]].title}, row {position[0] + 1}")
        self.editor.open(area, sheet.text(*position) if exists else "", typed, cell.choices())

    def _store(self, text: str) -> None:
        self.cells.type_into(*self.editing, text)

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
        elif key in STEPS:
            self.select(row + STEPS[key][0], column + STEPS[key][1])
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
        with self.refusals():
            self._copy()

    def _copy(self) -> None:
        if self.cells.sheet is not None and (rows := self.selected_rows()):
            QGuiApplication.clipboard().setText(transfer.copied_text(self.cells.sheet, rows, self.selected_columns()))

    def cut(self) -> None:
        """Copy, then clear."""
        with self.refusals():
            self._copy()
            self._clear("cut")

    def clear_cells(self) -> None:
        """Empty the selected cells. Whole rows of a list are deleted."""
        with self.refusals():
            self._clear("clear")

    def _clear(self, label: str) -> None:
        whole = all(len(columns) == self.cells.columnCount() for _, columns in self._ranges())
        if whole and self.cells.sheet is not None and self.cells.sheet.items is not None:
            self.change_rows("delete")
        else:
            self.cells.write(dict.fromkeys(self._selected_cells(), ""), label)

    def paste(self, transposed: bool = False) -> None:
        """Paste at the corner of the selection. A single value fills the selection."""
        with self.refusals("Nothing was pasted. ", advice.PASTED):
            block = transfer.pasted_block(QGuiApplication.clipboard().text())
            sheet = self.cells.sheet
            if not block or sheet is None or not self.cells.rowCount():
                return
            self.setFocus()
            corner = min(((rows.start, columns.start) for rows, columns in self._ranges()), default=(0, 0))
            selection = self._selected_cells() if len(block) == len(block[0]) == 1 else []
            pasted = self._receiver.receive(
                sheet, corner, transfer.transposed(block) if transposed else block, selection
            )
            if self.cells.sheet is not sheet:
                raise CellError("The game changed while the question was open. Paste again.")
            if pasted.whole_table:
                self.cells.document.apply(pasted.game, "paste", sheet.owner)
                self.table_made.emit()
            else:
                self.cells.apply(pasted.game, "paste", pasted.first, pasted.note)
            if len(selection) < 2:
                self.select(*pasted.first)
                if not isinstance(self.cells.sheet, PayoffSheet):  # there it would cover the marks
                    self.select_range(pasted.first, pasted.last)

    def _ask(self, text: str, choices: Sequence[str]) -> int:
        labels = [*map(menu_text, choices), dialogs.CANCEL]
        chosen = labels.index(dialogs.ask(self, "Paste", text, labels))
        if chosen == len(choices):
            raise _Cancelled
        return chosen

    def fill(self, down: bool) -> None:
        """Repeat the first row or column of the selection. With only one selected, repeat the one before it."""
        sheet = self.cells.sheet
        with self.refusals("Nothing was filled. ", "Select only cells that take this value."):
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
        with self.refusals():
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
        elif text.strip() and text.isprintable() and not command:
            if not self.divert(text):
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

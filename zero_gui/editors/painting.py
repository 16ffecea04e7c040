"""Drawing the cells of a sheet."""

from __future__ import annotations

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from zero_gui import theme
from zero_gui.editors.sheet_model import Index, SheetModel

ARROW_WIDTH = 18
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


class CellPainter(QStyledItemDelegate):
    """Paints straight from the sheet: one call into Python for a cell, where the stock delegate makes seven."""

    def __init__(self, model: SheetModel, view: QTableView) -> None:
        super().__init__(view)
        self._model = model
        self._view = view
        self._recolour()
        theme.notifier().changed.connect(self._recolour)

    def _recolour(self) -> None:
        self._colours = colours = theme.colours()
        self._selected = theme.blend(colours.base, colours.accent, 0.16)
        self._marked = {
            "error": theme.blend(colours.base, colours.bad, 0.18),
            "warning": theme.blend(colours.base, colours.warning, 0.2),
        }
        self._faint = theme.blend(colours.base, colours.muted, 0.85)
        self._arrow = theme.icon("down")

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        sheet, row, column, area = self._model.sheet, index.row(), index.column(), option.rect
        if sheet is None:
            return
        fixed = row < sheet.row_count and sheet.place(row, column) is None
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        if problem := self._model.marks.get((row, column)):
            painter.fillRect(area, self._marked[problem.severity])
        elif selected or fixed:
            painter.fillRect(area, self._selected if selected else self._colours.window)
        inner = area.adjusted(7, 0, -7, 0)
        if row == sheet.row_count:
            painter.setPen(self._faint)
            self._write(painter, option, inner, index.data() or "", False)
        elif not fixed:
            cell, value = sheet.cell(row, column), sheet.value(row, column)
            if cell.has_choices:
                self._arrow.paint(painter, QRect(area.right() - 14, area.center().y() - 4, 10, 10))
                inner.adjust(0, 0, -10, 0)
            painter.setPen(self._faint if cell.is_faint(value) else self._colours.text)
            self._write(painter, option, inner, cell.display(value), cell.numeric)
        if selected and index == self._view.currentIndex() and self._view.hasFocus():
            painter.setPen(QPen(self._colours.accent, 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(area.adjusted(1, 1, -1, -1))

    def _write(self, painter: QPainter, option: QStyleOptionViewItem, area: QRect, text: str, right: bool) -> None:
        if len(text) > 3:
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width() + 2)
        painter.drawText(area.adjusted(-2 * right, 0, 2 * (not right), 0), _RIGHT if right else _LEFT, text)

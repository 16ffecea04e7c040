"""A grid of numbers drawn as colours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from zero_engine.analysis import figure
from zero_gui import theme
from zero_gui.results.charts.picture import Picture
from zero_gui.widgets import tooltip

_DEEPEST = 0.8
_GAP = 8
_LARGEST_CELL = (110, 44)
_MOST_STRIPES = 250
_KEY_STEPS = 24
_KEY_WIDTH = 96
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter

Values = Sequence[Sequence[float | None]]


def heat_colour(value: float, largest: float, depth: float = _DEEPEST) -> QColor:
    """Zero is the background, and the colour deepens towards the `largest` size. Negative numbers have their own."""
    colours = theme.colours()
    share = abs(value) / largest if largest else 0.0
    return theme.blend(colours.base, colours.accent if value >= 0 else colours.bad, depth * share)


def value_range(values: Values) -> tuple[float, float]:
    """The least and the greatest value, with zero between them."""
    known = [0.0, *(value for row in values for value in row if value is not None)]
    return min(known), max(known)


@dataclass(frozen=True)
class Heat:
    """``values[row][column]`` under the names of its rows and columns. None is a cell that does not exist.

    `axes` says what the rows and columns are in a map of a sweep. Its colours span the values, and not 0 too.
    """

    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    values: Values = ()
    axes: str = ""


def _stripes(count: int) -> list[range]:
    """Rows or columns in runs, so that a grid of any size is drawn in a bounded number of cells."""
    stride = math.ceil(count / _MOST_STRIPES)
    return [range(start, min(start + stride, count)) for start in range(0, count, stride)]


class HeatMap(Picture):
    """Where several cells share a stripe, it has the colour of the largest. `picked` has a clicked row and column."""

    picked = Signal(int, int)

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.heat = Heat()
        self._range = (0.0, 0.0)
        self._cells: list[tuple[range, range, float]] = []

    def show_heat(self, heat: Heat) -> None:
        """Replace what is shown."""
        self.heat, self._range, self._cells = heat, value_range(heat.values), []
        for rows in _stripes(len(heat.rows)) if heat.rows else ():
            for columns in _stripes(len(heat.columns)):
                known = [value for row in rows for column in columns if (value := heat.values[row][column]) is not None]
                if known:
                    self._cells.append((rows, columns, max(known, key=abs)))
        if heat.axes and self._cells:
            shown = [value for *_, value in self._cells]
            self._range = min(shown), max(shown)
        self.update()

    def _colour(self, value: float) -> QColor:
        low, high = self._range
        if self.heat.axes and low >= 0:
            return heat_colour(0.1 + 0.9 * (value - low) / (high - low) if figure(low) != figure(high) else 0.5, 1.0)
        return heat_colour(value, max(abs(low), abs(high)))

    def _area(self) -> QRectF:
        """Where the cells lie."""
        metrics, body = self.fontMetrics(), self.body()
        longest = max(map(metrics.horizontalAdvance, sorted(self.heat.rows, key=len)[-8:]))
        left = min(longest + 2 * _GAP, body.width() / 3)
        key_height = metrics.height() * (2 if self.heat.axes else 1) + 2 * _GAP
        area = body.adjusted(left, self._heading_height(body.width() - left), 0, -key_height)
        area.setWidth(min(area.width(), _LARGEST_CELL[0] * len(self.heat.columns)))
        area.setHeight(min(area.height(), _LARGEST_CELL[1] * len(self.heat.rows)))
        return area

    def _heading_height(self, width: float) -> float:
        """One line, or the length of the longest name if the names must stand upright to fit."""
        metrics = self.fontMetrics()
        longest = max(map(metrics.horizontalAdvance, self.heat.columns))
        if longest + _GAP <= min(_LARGEST_CELL[0], width / len(self.heat.columns)):
            return metrics.height() + 4
        return max(metrics.height() + 5, min(longest + _GAP, self.height() / 4))

    def paint_body(self, painter: QPainter, exporting: bool) -> None:
        if not self._cells:
            return
        area = self._area()
        width, height = area.width() / len(self.heat.columns), area.height() / len(self.heat.rows)
        seam = 1.0 if min(width, height) > 6 else 0.0
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillRect(area.adjusted(-1, -1, 0, 0), theme.colours().grid)
        for rows, columns, value in self._cells:
            corner = area.topLeft() + QPointF(columns.start * width, rows.start * height)
            cell = QRectF(corner.x(), corner.y(), len(columns) * width - seam, len(rows) * height - seam)
            painter.fillRect(cell, self._colour(value))
        self._paint_row_names(painter, area, height)
        self._paint_column_names(painter, area, width)
        self._paint_key(painter, QPointF(area.left(), area.bottom() + _GAP))

    def _elided(self, name: str, room: float) -> str:
        return self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, int(room))

    def _paint_row_names(self, painter: QPainter, area: QRectF, height: float) -> None:
        line, room = self.fontMetrics().height(), area.left() - _GAP - self.body().left()
        for row in range(0, len(self.heat.rows), math.ceil((line - 4) / height)):
            box = QRectF(self.body().left(), area.top() + (row + 0.5) * height - line / 2, room, line)
            painter.drawText(box, _RIGHT, self._elided(self.heat.rows[row], room))

    def _paint_column_names(self, painter: QPainter, area: QRectF, width: float) -> None:
        line, room = self.fontMetrics().height(), area.top() - self.body().top()
        upright = room > line + 4
        for column in range(0, len(self.heat.columns), math.ceil(line / width) if upright else 1):
            name = self.heat.columns[column]
            painter.save()
            painter.translate(area.left() + (column + 0.5) * width, area.top() - 3)
            if upright:
                painter.rotate(-90)
                painter.drawText(QRectF(0, -line / 2, room, line), _LEFT, self._elided(name, room - 4))
            else:
                painter.drawText(QRectF(-width / 2, -line, width, line), Qt.AlignmentFlag.AlignCenter, name)
            painter.restore()

    def _paint_key(self, painter: QPainter, corner: QPointF) -> None:
        (low, high), metrics = self._range, self.fontMetrics()
        row = QRectF(corner.x(), corner.y(), self.width(), metrics.height())
        painter.drawText(row, _LEFT, figure(low))
        left = row.left() + metrics.horizontalAdvance(figure(low)) + _GAP
        for step in range(_KEY_STEPS):
            patch = QRectF(left + step * _KEY_WIDTH / _KEY_STEPS, row.center().y() - 4, _KEY_WIDTH / _KEY_STEPS, 8)
            painter.fillRect(patch, self._colour(low + (high - low) * step / (_KEY_STEPS - 1)))
        row.setLeft(left + _KEY_WIDTH + _GAP)
        painter.drawText(row, _LEFT, figure(high))
        row = QRectF(corner.x(), row.bottom() + 2, self.body().right() - corner.x(), row.height())
        painter.drawText(row, _LEFT, self._elided(self.heat.axes, row.width()))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self._describe(QPointF(event.pos()))))
            return True
        return super().event(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (cell := self._cell_at(event.position())):
            self.picked.emit(*cell)

    def _cell_at(self, point: QPointF) -> tuple[int, int] | None:
        if not self._cells:
            return None
        area, heat = self._area(), self.heat
        row = math.floor((point.y() - area.top()) / area.height() * len(heat.rows))
        column = math.floor((point.x() - area.left()) / area.width() * len(heat.columns))
        return (row, column) if 0 <= row < len(heat.rows) and 0 <= column < len(heat.columns) else None

    def _describe(self, point: QPointF) -> str:
        if (cell := self._cell_at(point)) is None:
            return ""
        row, column = cell
        heat = self.heat
        value = heat.values[row][column]
        return "" if value is None else f"{heat.rows[row]}, {heat.columns[column]}: {figure(value)}"

"""A card with a title, a legend and a drawing."""

from __future__ import annotations

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QWidget

from zero_gui import theme
from zero_gui.results.charts.plot import Series, resolve

_MARGIN = 12
_KEY_WIDTH = 14
_LEGEND_SHARE = 0.35
"""A legend may take this share of a picture's height. Names beyond that are counted."""
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class Card(QFrame):
    """The title and the legend are painted as plain text, so a user's name is never read as HTML."""

    def __init__(self, title: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("role", "card")
        self.setMinimumSize(170, 150)
        self.legend: Sequence[Series] = ()
        self.set_title(title)
        theme.notifier().changed.connect(self.restyle)

    def set_title(self, title: str) -> None:
        """Name the picture, for readers and for screen readers."""
        self.title = title
        self.setAccessibleName(title)
        self.update()

    def restyle(self) -> None:
        """Take the colours that are now in force."""
        self.update()

    def body(self) -> QRectF:
        """The room for the drawing."""
        top = 12 + (self.fontMetrics().height() + 4) * (bool(self.title) + len(self._legend_rows()))
        return QRectF(4, top, self.width() - _MARGIN, self.height() - top - 6)

    def paint_body(self, painter: QPainter, exporting: bool) -> None:
        """Draw within `body`."""
        raise NotImplementedError

    def paint_all(self, painter: QPainter, exporting: bool = False) -> None:
        """Draw everything but the card."""
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = QFont(self.font())
        font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        painter.setPen(theme.colours().text)
        line = self.fontMetrics().height() + 4
        title = painter.fontMetrics().elidedText(self.title, Qt.TextElideMode.ElideRight, self.width() - 50)
        painter.drawText(QRectF(_MARGIN, 7, self.width(), line), _LEFT, title)
        painter.setFont(self.font())
        for number, row in enumerate(self._legend_rows(), bool(self.title)):
            self._paint_legend_row(painter, row, QRectF(_MARGIN, 7 + number * line, self.width() - 2 * _MARGIN, line))
        painter.setPen(theme.colours().muted)
        self.paint_body(painter, exporting)
        painter.restore()

    def _legend_rows(self) -> list[list[tuple[str, Series | None]]]:
        """The legend's names, wrapped into rows. A name without a series counts those for which there is no room."""
        metrics, width = self.fontMetrics(), self.width() - 2 * _MARGIN
        most_rows = max(1, int(_LEGEND_SHARE * self.height()) // (metrics.height() + 4))
        rows: list[list[tuple[str, Series | None]]] = []
        room = 0
        for index, series in enumerate(self.legend):
            name = metrics.elidedText(series.name, Qt.TextElideMode.ElideMiddle, width - _KEY_WIDTH)
            needed = metrics.horizontalAdvance(name) + _KEY_WIDTH
            left = len(self.legend) - index
            counter = metrics.horizontalAdvance("+ 999") + _MARGIN if len(rows) == most_rows and left > 1 else 0
            if needed + counter > room:
                if len(rows) == most_rows:
                    rows[-1].append((f"+ {left}", None))
                    break
                rows.append([])
                room = width
            rows[-1].append((name, series))
            room -= needed + _MARGIN
        return rows

    def _paint_legend_row(self, painter: QPainter, entries: list[tuple[str, Series | None]], row: QRectF) -> None:
        painter.setPen(theme.colours().muted)
        for name, series in entries:
            if series is not None:
                _paint_key(painter, series, QPointF(row.left() + 5, row.center().y()))
                row = row.adjusted(_KEY_WIDTH, 0, 0, 0)
            painter.drawText(row, _LEFT, name)
            row = row.adjusted(self.fontMetrics().horizontalAdvance(name) + _MARGIN, 0, 0, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            self.paint_all(painter)


def _paint_key(painter: QPainter, series: Series, centre: QPointF) -> None:
    colour = resolve(series.colour)
    box = QRectF(centre - QPointF(4, 4), QSizeF(8, 8))
    painter.save()
    painter.setPen(colour)
    painter.setBrush(Qt.BrushStyle.NoBrush if series.kind == "ring" else colour)
    if series.kind == "star":
        turns = [(math.pi * step / 5, 2.4 if step % 2 else 6.0) for step in range(10)]
        painter.drawPolygon([centre + QPointF(math.sin(turn), -math.cos(turn)) * size for turn, size in turns])
    elif series.kind in ("dots", "ring", "marked"):
        painter.drawEllipse(box)
    elif series.kind in ("area", "bars"):
        painter.setBrush(theme.blend(theme.colours().base, colour, 0.2 if series.kind == "area" else 1.0))
        painter.drawRect(box)
    else:
        painter.drawRect(box.adjusted(-1, 3, 1, -3))
    painter.restore()

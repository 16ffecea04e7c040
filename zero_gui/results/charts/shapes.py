"""A chart's series as plain shapes in the coordinates of the page, for export.

pyqtgraph draws in the data's coordinates, with pens that ignore the scale. In SVG that becomes ``non-scaling-stroke``,
which many programs do not know: they scale each line into a band. Six digits would not tell close values apart, either.
"""

from __future__ import annotations

import itertools
from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QGraphicsPolygonItem


def paint_item(painter: QPainter, item: Any, to_page: QTransform) -> None:
    """Draw one of the canvas's items. `to_page` takes the data's coordinates to the painter's."""
    if isinstance(item, QGraphicsPolygonItem):
        painter.setPen(_scaling(item.pen()))
        painter.setBrush(item.brush())
        painter.drawPolygon(to_page.map(item.polygon()))
    elif isinstance(item, pg.BarGraphItem):
        _paint_bars(painter, item.opts, to_page)
    elif isinstance(item, pg.PlotCurveItem):
        _paint_lines(painter, item, to_page)
    else:
        _paint_marks(painter, item, to_page)


def _scaling(cosmetic: QPen) -> QPen:
    pen = QPen(cosmetic)
    pen.setCosmetic(False)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    return pen


def _paint_bars(painter: QPainter, bars: dict[str, Any], to_page: QTransform) -> None:
    width = bars["width"]
    for x, height in zip(bars["x"], bars["height"], strict=True):
        painter.fillRect(to_page.mapRect(QRectF(x - width / 2, 0, width, height).normalized()), bars["brush"])


def _paint_lines(painter: QPainter, curve: Any, to_page: QTransform) -> None:
    path: QPainterPath = to_page.map(curve.getPath())
    points: list[Any] = [path.elementAt(index) for index in range(path.elementCount())]
    painter.setPen(_scaling(curve.opts["pen"]))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    # One wide path that crosses itself would take seconds to stroke.
    painter.drawLines([QLineF(a.x, a.y, b.x, b.y) for a, b in itertools.pairwise(points) if b.isLineTo()])


def _paint_marks(painter: QPainter, marks: Any, to_page: QTransform) -> None:
    size = marks.opts["size"]
    symbol = QTransform.fromScale(size, size).map(Symbols[marks.opts["symbol"]])
    painter.setPen(_scaling(marks.opts["pen"]))
    painter.setBrush(marks.opts["brush"])
    for x, y in zip(*marks.getData(), strict=True):
        painter.drawPath(symbol.translated(to_page.map(QPointF(x, y))))

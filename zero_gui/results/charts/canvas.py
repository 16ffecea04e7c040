"""Drawing a `Plot` with pyqtgraph. Only this module, its axis and its shapes import it, and they are loaded late."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPolygonF, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsPolygonItem, QToolTip, QWidget

from zero_gui import theme
from zero_gui.results.charts.axis import Axis, round_ticks, tick_texts
from zero_gui.results.charts.plot import Plot, Series, resolve
from zero_gui.results.charts.ranges import Range, fitted, held
from zero_gui.results.charts.shapes import paint_item
from zero_gui.widgets import tooltip

_SYMBOLS = {"dots": ("o", 8), "marked": ("o", 6), "ring": ("o", 16), "star": ("star", 17)}
_MARKED_POINTS = 60
_SEPARATE_BARS = 200
_RIGHT_MARGIN = 12
_SCENE_ROUNDS = 2
"""A scene first gathers its changed items, and then tells its view."""
_MEASURED_TICKS = 20


class Canvas(pg.GraphicsView):
    """A view box and two axes, without the menus of a PlotItem, which take longer to build than all the rest."""

    picked = Signal(int)

    def __init__(self, parent: QWidget) -> None:
        self._plot = Plot()  # pyqtgraph resizes the view while it is being built
        super().__init__(parent, background=None)
        self.setProperty("role", "bare")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._look: object = None
        self._items: list[list[Any]] = []
        self._left_width = 0
        self._frame: object = None
        self._ranges: tuple[Range, Range] | None = None
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0.0)
        self.box.disableAutoRange()
        self._left, self._bottom = (Axis(side, self.box, self.fontMetrics()) for side in ("left", "bottom"))
        self._left.setGrid(255)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(2, 8, _RIGHT_MARGIN, 3)  # pyqtgraph lets the bottom label hang below its axis
        grid.setSpacing(0)
        grid.addItem(self._left, 0, 0)
        grid.addItem(self.box, 0, 1)
        grid.addItem(self._bottom, 1, 1)
        self.setCentralItem(grid)

    def show_plot(self, plot: Plot, hold_axes: bool = False) -> None:
        """Draw the plot, with the items of the last one where they fit, and perhaps in its ranges."""
        self._plot = plot
        self.setAntialiasing(not plot.categories)  # bars gain nothing from it, and thousands of them paint slowly
        look = (theme.is_dark(), [(series.kind, series.colour, series.size) for series in plot.series])
        if look != self._look:
            self._look = look
            self.setBackground(theme.colours().base)
            self.box.clear()
            self._items = [_new_items(series) for series in plot.series]
            for depth, item in enumerate(item for items in self._items for item in items):
                item.setZValue(depth)
                self.box.addItem(item, ignoreBounds=True)
        for series, items in zip(plot.series, self._items, strict=True):
            _set_data(series, items, len(plot.categories))
        frame = (theme.is_dark(), plot.x_label, plot.y_label, plot.whole_x, plot.whole_y, tuple(plot.categories))
        if frame != self._frame:
            self._frame = frame
            self._ranges = None
            self._left.restyle(plot.y_label, plot.whole_y)
            self._bottom.restyle(plot.x_label, plot.whole_x, plot.categories)
        if plot.blank:
            return
        if hold_axes and self._ranges is not None:
            x_range, y_range = map(held, self._ranges, fitted(plot, padded=False))
        else:
            x_range, y_range = fitted(plot)
        if (x_range, y_range) != self._ranges:
            self._show_ranges(x_range, y_range)

    def _show_ranges(self, x_range: Range, y_range: Range) -> None:
        self._ranges = (x_range, y_range)
        step, ticks = round_ticks(*y_range, _MEASURED_TICKS, self._plot.whole_y)
        widest = max(map(len, tick_texts(ticks, step)), default=0)
        digit = self.fontMetrics().horizontalAdvance("0")
        self._left_width = digit * max(4, widest) + 12 + (self.fontMetrics().height() if self._plot.y_label else 0)
        self._left.setWidth(self._left_width)
        self.box.setRange(xRange=x_range, yRange=y_range, padding=0)
        self._fit_names()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._plot.categories:
            self._fit_names()

    def _fit_names(self) -> None:
        low, high = self.box.viewRange()[0]
        slot = (self.width() - self._left_width - _RIGHT_MARGIN - 2) / (high - low)
        self._bottom.fit_names(slot, self._left_width - low * slot, self.height())

    def settle(self) -> None:
        """Let the scene have its repaint now. Left to the event loop, it would ask for one just after the frame."""
        self.scene().prepareForPaint()
        for _ in range(_SCENE_ROUNDS):
            QCoreApplication.sendPostedEvents(self.scene(), QEvent.Type.MetaCall)

    def export(self, painter: QPainter, target: QRectF) -> None:
        """Draw with shapes in place of cached pixels."""
        items = [item for items in self._items for item in items if item.isVisible()]
        self.centralWidget.layout.activate()
        self.scene().prepareForPaint()
        painter.save()
        painter.translate(target.topLeft())
        painter.setBrush(Qt.BrushStyle.NoBrush)  # pyqtgraph fills the view with whatever brush it is handed
        self.box.childGroup.hide()
        self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())
        self.box.childGroup.show()
        painter.setClipRect(self.viewportTransform().mapRect(self.box.sceneBoundingRect()))
        for item in items:
            paint_item(painter, item, item.sceneTransform() * self.viewportTransform())
        painter.restore()

    def position_of(self, x: float, y: float) -> QPoint:
        """Where a point of the plot lies in the viewport."""
        return self.mapFromScene(self.box.mapViewToScene(QPointF(x, y)))

    def _nearest(self, position: QPoint) -> int | None:
        if not self._plot.series or not len(self._plot.series[0].x):
            return None
        x = self.box.mapSceneToView(self.mapToScene(position)).x()
        if self._plot.categories:
            return round(x) if 0 <= round(x) < len(self._plot.categories) else None
        return int(np.abs(np.asarray(self._plot.series[0].x) - x).argmin())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            index, describe = self._nearest(event.pos()), self._plot.describe
            QToolTip.showText(event.globalPos(), tooltip(describe(index)) if describe and index is not None else "")
            return True
        return bool(super().viewportEvent(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        index = self._nearest(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and index is not None:
            self.picked.emit(index)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the page around the chart scrolls


class _Bars(pg.BarGraphItem):
    def pixelPadding(self) -> float:
        return 0.0  # there is no outline, and measuring a pixel for one takes a tenth of each frame


def _new_items(series: Series) -> list[Any]:
    colour = resolve(series.colour)
    if series.kind == "bars":
        return [_Bars(x=[0], height=[0], width=1, brush=colour, pen=pg.mkPen(None))]
    if series.kind == "area":
        area = QGraphicsPolygonItem()
        area.setPen(pg.mkPen(colour, width=1.5))
        area.setBrush(QColor(colour.red(), colour.green(), colour.blue(), 36))
        return [area]
    items = []
    if series.kind in ("line", "marked", "dashed", "segments"):
        dashed = series.kind == "dashed"
        pen = pg.mkPen(
            colour, width=series.size * (1.2 if dashed else 2), style=Qt.PenStyle.DashLine if dashed else None
        )
        items.append(pg.PlotCurveItem(pen=pen, antialias=True))
        items[0].setSegmentedLineMode("on")  # a wide, smooth path that crosses itself takes seconds to stroke
    if series.kind in _SYMBOLS:
        symbol, size = _SYMBOLS[series.kind]
        ring = series.kind == "ring"
        pen, brush = pg.mkPen(colour if ring else None, width=2), pg.mkBrush(None if ring else colour)
        items.append(pg.ScatterPlotItem(symbol=symbol, size=series.size * size, pen=pen, brush=brush, antialias=True))
    return items


def _set_data(series: Series, items: list[Any], categories: int) -> None:
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    known = np.isfinite(y)
    for item in items:
        if isinstance(item, QGraphicsPolygonItem):
            item.setPolygon(QPolygonF([QPointF(*point) for point in zip(series.x, series.y, strict=True)]))
        elif isinstance(item, pg.BarGraphItem):
            shown = known & (y != 0)
            item.setVisible(bool(shown.any()))
            if shown.any():
                width = 0.62 if categories <= _SEPARATE_BARS else max(1.0, categories / 600)
                item.setOpts(x=x[shown], height=y[shown], width=width * series.size)
        elif isinstance(item, pg.PlotCurveItem):
            item.setData(x, y, connect="pairs" if series.kind in ("segments", "dashed") else "finite", antialias=True)
        else:
            shown = known & (series.kind != "marked" or len(x) <= _MARKED_POINTS)
            item.setData(x=x[shown], y=y[shown])

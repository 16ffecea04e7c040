"""Drawing a `Plot` with pyqtgraph. This is the only module that imports it, and it is loaded late."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QHelpEvent, QMouseEvent, QPainter, QPolygonF, QWheelEvent
from PySide6.QtWidgets import QGraphicsPolygonItem, QToolTip, QWidget

from zero_engine.analysis import figure
from zero_gui import theme
from zero_gui.results.charts.plot import Plot, Series, resolve
from zero_gui.widgets import tooltip

_SYMBOLS = {"dots": ("o", 8), "marked": ("o", 6), "ring": ("o", 16), "star": ("star", 17)}
_MARKED_POINTS = 60
_SEPARATE_BARS = 200
_LABEL_WIDTH = 110
_FEWEST_SLOTS = 4


class _Axis(pg.AxisItem):
    """One level of round ticks that never crowd each other."""

    def __init__(self, side: str, view: Any, metrics: QFontMetrics) -> None:
        self.whole = False
        self.categories: Sequence[str] = ()
        self._metrics = metrics
        self._room = 50 if side == "bottom" else 30
        self._slot = float(_LABEL_WIDTH)
        self._text = ""
        super().__init__(side, linkView=view)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=0, tickTextOffset=5, maxTickLevel=0, tickAlpha=255, hideOverlappingLabels=False)
        self.setZValue(-1000)

    def restyle(self, label: str, whole: bool, categories: Sequence[str] = ()) -> None:
        colours = theme.colours()
        self.whole, self.categories = whole or bool(categories), categories
        if self._text != label + colours.muted.name():
            self._text = label + colours.muted.name()
            self.setPen(colours.grid)
            self.setTickPen(theme.blend(colours.base, colours.grid, 0.7))
            self.setTextPen(colours.muted)
            self.setLabel(html.escape(label) or None, color=colours.muted.name())
        self.picture = None
        self.update()

    def boundingRect(self) -> QRectF:
        # A tick label that sticks out of this rectangle is dropped, as the one at the end of the axis would be.
        return super().boundingRect().adjusted(-4, -8, 12, 8)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        room = self._room
        if self.categories:
            longest = self._metrics.horizontalAdvance(max(self.categories, key=len)) + 10
            room = min(longest, 45 if len(self.categories) <= 16 else _LABEL_WIDTH)
        elif self.orientation == "bottom":
            room = max(room, self._metrics.horizontalAdvance(figure(float(f"{max(-low, high):.3g}"))) + 24)
        rough = (high - low) * room / max(size, 1)
        if not 0 < rough < math.inf:
            return []
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough * (1 - 1e-9))
        step = max(step, 1.0) if self.whole else step
        self._slot = size * step / (high - low)
        return [(step, [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if not self.categories:
            return [figure(value) for value in values]
        names = [self.categories[round(value)] if 0 <= value < len(self.categories) else "" for value in values]
        return [self._metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(self._slot) - 4) for name in names]


class Canvas(pg.GraphicsView):
    """A view box and two axes, without the menus of a PlotItem, which take longer to build than all the rest."""

    picked = Signal(int)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, background=None)
        self.setProperty("role", "bare")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._plot = Plot()
        self._look: object = None
        self._items: list[list[Any]] = []
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0.0)
        self.box.disableAutoRange()
        self._left, self._bottom = (_Axis(side, self.box, self.fontMetrics()) for side in ("left", "bottom"))
        self._left.setGrid(255)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(2, 8, 12, 3)  # pyqtgraph lets the bottom label hang below its axis
        grid.setSpacing(0)
        grid.addItem(self._left, 0, 0)
        grid.addItem(self.box, 0, 1)
        grid.addItem(self._bottom, 1, 1)
        self.setCentralItem(grid)

    def show_plot(self, plot: Plot) -> None:
        """Draw the plot, with the items of the last one where they fit."""
        self._plot = plot
        self.setAntialiasing(not plot.categories)  # bars gain nothing from it, and thousands of them paint slowly
        look = (theme.is_dark(), [(series.kind, series.colour) for series in plot.series])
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
        self._left.restyle(plot.y_label, plot.whole_y)
        self._bottom.restyle(plot.x_label, plot.whole_x, plot.categories)
        if not plot.blank:
            x_range, y_range = plot.box or _ranges(plot)
            widest = max(len(figure(float(f"{end:.3g}"))) for end in y_range)
            digit = self.fontMetrics().horizontalAdvance("0")
            self._left.setWidth(digit * max(4, widest) + 12 + (self.fontMetrics().height() if plot.y_label else 0))
            self.box.setRange(xRange=x_range, yRange=y_range, padding=0)

    def export(self, painter: QPainter, target: QRectF) -> None:
        """Draw with shapes in place of cached pixels."""
        items = [item for item in self.scene().items() if hasattr(item, "setExportMode")]
        for item in items:
            item.setExportMode(True, {"antialias": True, "resolutionScale": 1.0})
        self.render(painter, target, self.viewport().rect())
        for item in items:
            item.setExportMode(False)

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


def _new_items(series: Series) -> list[Any]:
    colour = resolve(series.colour)
    if series.kind == "bars":
        return [pg.BarGraphItem(x=[0], height=[0], width=1, brush=colour, pen=pg.mkPen(None))]
    if series.kind == "area":
        area = QGraphicsPolygonItem()
        area.setPen(pg.mkPen(colour, width=1.5))
        area.setBrush(QColor(colour.red(), colour.green(), colour.blue(), 36))
        return [area]
    items = []
    if series.kind in ("line", "marked", "dashed", "segments"):
        dashed = series.kind == "dashed"
        pen = pg.mkPen(colour, width=1.2 if dashed else 2, style=Qt.PenStyle.DashLine if dashed else None)
        items.append(pg.PlotCurveItem(pen=pen, antialias=True))
        items[0].setSegmentedLineMode("on")  # a wide, smooth path that crosses itself takes seconds to stroke
    if series.kind in _SYMBOLS:
        symbol, size = _SYMBOLS[series.kind]
        ring = series.kind == "ring"
        pen, brush = pg.mkPen(colour if ring else None, width=2), pg.mkBrush(None if ring else colour)
        items.append(pg.ScatterPlotItem(symbol=symbol, size=size, pen=pen, brush=brush, antialias=True))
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
                item.setOpts(x=x[shown], height=y[shown], width=width)
        elif isinstance(item, pg.PlotCurveItem):
            item.setData(x, y, connect="pairs" if series.kind in ("segments", "dashed") else "finite", antialias=True)
        else:
            shown = known & (series.kind != "marked" or len(x) <= _MARKED_POINTS)
            item.setData(x=x[shown], y=y[shown])


def _padded(values: np.ndarray, from_zero: bool, share: float) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    size = max(abs(low), abs(high))
    if high - low <= max(1e-5 * size, 1e-11):
        margin = 0.1 * size if size > 1e-11 else 1.0
        return low - (0.05 if from_zero else margin), high + margin
    return low - share * (high - low), high + share * (high - low)


def _ranges(plot: Plot) -> tuple[tuple[float, float], tuple[float, float]]:
    y = _padded(np.concatenate([series.y for series in plot.series]), plot.from_zero, 0.06)
    if plot.categories:
        spare = max(0, _FEWEST_SLOTS - len(plot.categories)) / 4 + 0.6
        return (-spare, len(plot.categories) - 1 + spare), y
    return _padded(np.concatenate([series.x for series in plot.series]).astype(float), False, 0.03), y

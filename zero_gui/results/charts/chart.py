"""A chart that costs nothing until it is seen."""

from __future__ import annotations

import math
import time
from collections import deque
from functools import cache
from typing import TYPE_CHECKING

import shiboken6
from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from zero_gui.results.charts.loading import loading_steps
from zero_gui.results.charts.picture import Picture
from zero_gui.results.charts.plot import Plot

if TYPE_CHECKING:
    from zero_gui.results.charts.canvas import Canvas

_PAUSE_MS = 8
_LOADING_SECONDS = 0.012


class ChartLibrary(QObject):
    """Loads pyqtgraph, then draws the waiting charts, all in short turns between which events pass.

    While a slider is dragged, `holds_axes` is set, so that it is the data that are seen to move. `released` follows.
    """

    released = Signal()

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self.loaded = False
        self.holds_axes = False
        self._resting_until = 0.0
        self._steps = loading_steps()
        self._waiting: deque[Chart] = deque()
        self._timer = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._timer.timeout.connect(self._take_turn)

    def load(self) -> None:
        """Begin loading, unless that has happened."""
        if not self._timer.isActive():
            self._timer.start()

    def rest(self, seconds: float) -> None:
        """Pause the loading for this long from now."""
        self._resting_until = time.monotonic() + seconds

    def hold_axes(self, hold: bool) -> None:
        """Keep every chart's axes as they are, or fit them to the data again."""
        self.holds_axes = hold
        if not hold:
            self.released.emit()

    def finish_loading(self, deadline: float = math.inf) -> None:
        """Load at once, or until the deadline."""
        self.loaded = all(time.monotonic() < deadline for _ in self._steps)

    def request(self, chart: Chart) -> None:
        """Draw the chart soon."""
        if chart not in self._waiting:
            self._waiting.append(chart)
        self.load()

    def draw_waiting(self) -> None:
        """Draw now every waiting chart that only needs new data, so that they all change in one frame."""
        ready = [chart for chart in self._waiting if shiboken6.isValid(chart) and chart.isVisible() and chart.canvas]
        for chart in ready:
            chart.draw()
        for chart in ready:
            assert chart.canvas is not None
            chart.canvas.settle()

    def _take_turn(self) -> None:
        if not self.loaded:
            if time.monotonic() >= self._resting_until:
                self.finish_loading(time.monotonic() + _LOADING_SECONDS)
        elif self._waiting and shiboken6.isValid(chart := self._waiting.popleft()) and chart.isVisible():
            if chart.prepare():
                self._waiting.appendleft(chart)
            else:
                chart.draw()
        if self._waiting or not self.loaded:
            self._timer.start()


@cache
def chart_library() -> ChartLibrary:
    """The one library."""
    return ChartLibrary()


class Chart(Picture):
    """Shows a `Plot`. If it is `pickable`, a click emits `picked` with the nearest position in the first series."""

    picked = Signal(int)

    def __init__(self, title: str, parent: QWidget | None = None, *, pickable: bool = False) -> None:
        super().__init__(title, parent)
        self.plot = Plot()
        self.canvas: Canvas | None = None
        self._pickable = pickable
        self._drawn = True
        chart_library().released.connect(self._refit)

    def show_plot(self, plot: Plot) -> None:
        """Replace what is shown."""
        before = [(series.name, series.kind, series.colour) for series in self.legend]
        self.plot = plot
        self.legend = [series for series in plot.series if series.name and len(series.x)]
        if plot.blank or before != [(series.name, series.kind, series.colour) for series in self.legend]:
            self.update()
        self.restyle()

    def prepare(self) -> bool:
        """Build the canvas if it is needed and missing, and say whether that was so."""
        if self.canvas is not None or self.plot.blank:
            return False
        chart_library().finish_loading()
        from zero_gui.results.charts.canvas import Canvas

        self.canvas = Canvas(self)
        self.canvas.hide()
        if self._pickable:
            self.canvas.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            self.canvas.picked.connect(self.picked)
        return True

    def draw(self) -> None:
        """Bring the drawing up to date now."""
        if self._drawn:
            return
        self._drawn = True
        self.prepare()
        if self.canvas is not None:
            self.canvas.setGeometry(self.body().toRect())
            self.canvas.show_plot(self.plot, hold_axes=chart_library().holds_axes)
            self.canvas.setVisible(not self.plot.blank)

    def paint_body(self, painter: QPainter, exporting: bool) -> None:
        if self.plot.blank:
            flags = int(Qt.AlignmentFlag.AlignCenter) | Qt.TextFlag.TextWordWrap
            painter.drawText(self.body().adjusted(16, 0, -16, -16), flags, self.plot.empty)
        elif exporting:
            self.draw()
            assert self.canvas is not None
            self.canvas.export(painter, self.body())

    def showEvent(self, event: QShowEvent) -> None:
        if not self._drawn:
            chart_library().request(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.canvas is not None:
            self.canvas.setGeometry(self.body().toRect())

    def restyle(self) -> None:
        self._drawn = False
        if self.isVisible():
            chart_library().request(self)

    def _refit(self) -> None:
        if self.canvas is not None:
            self.restyle()

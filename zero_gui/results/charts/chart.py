"""A chart that costs nothing until it is seen."""

from __future__ import annotations

import importlib
from collections import deque
from functools import cache
from typing import TYPE_CHECKING

import shiboken6
from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from zero_gui import theme
from zero_gui.results.charts.picture import Picture
from zero_gui.results.charts.plot import Plot
from zero_gui.solving import Task

if TYPE_CHECKING:
    from zero_gui.results.charts.canvas import Canvas

_TURN_MS = 10


class ChartLibrary(QObject):
    """Imports pyqtgraph in the background, then gives waiting charts a turn each, so that events pass in between."""

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self.loaded = False
        self._import: Task | None = None
        self._waiting: deque[Chart] = deque()
        self._timer = QTimer(self, interval=_TURN_MS, singleShot=True)
        self._timer.timeout.connect(self._serve)

    def load(self) -> None:
        """Begin the import, unless that has happened."""
        if self._import is None:
            self._import = Task(lambda _: importlib.import_module("zero_gui.results.charts.canvas"), self)
            self._import.finished.connect(self._loaded)
            self._import.start()

    def request(self, chart: Chart) -> None:
        """Draw the chart soon."""
        if chart not in self._waiting:
            self._waiting.append(chart)
        self.load()
        if self.loaded and not self._timer.isActive():
            self._timer.start()

    def _loaded(self) -> None:
        self.loaded = True
        self._timer.start()

    def _serve(self) -> None:
        chart = self._waiting.popleft() if self._waiting else None
        if chart is not None and shiboken6.isValid(chart) and chart.isVisible():
            chart.draw()
        if self._waiting:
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
        theme.notifier().changed.connect(self._redraw)

    def show_plot(self, plot: Plot) -> None:
        """Replace what is shown."""
        before = [(series.name, series.kind, series.colour) for series in self.legend]
        self.plot = plot
        self.legend = [series for series in plot.series if series.name and len(series.x)]
        if plot.blank or before != [(series.name, series.kind, series.colour) for series in self.legend]:
            self.update()
        self._redraw()

    def draw(self) -> None:
        """Bring the drawing up to date now."""
        if self._drawn:
            return
        self._drawn = True
        if self.canvas is None and not self.plot.blank:
            from zero_gui.results.charts.canvas import Canvas

            self.canvas = Canvas(self)
            if self._pickable:
                self.canvas.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
                self.canvas.picked.connect(self.picked)
        if self.canvas is not None:
            self.canvas.setGeometry(self.body().toRect())
            self.canvas.show_plot(self.plot)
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

    def _redraw(self) -> None:
        self._drawn = False
        if self.isVisible():
            chart_library().request(self)

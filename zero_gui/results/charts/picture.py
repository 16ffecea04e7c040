"""Cards that can be saved as a figure."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QByteArray, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from zero_gui.results.charts.card import Card
from zero_gui.results.charts.figure import Figure
from zero_gui.results.charts.saving import save_pictures
from zero_gui.widgets import make_action, tool_button


class Picture(Card):
    """A card that can be saved and copied."""

    def __init__(self, title: str, parent: QWidget | None = None) -> None:
        super().__init__(title, parent)
        self.save_action = make_action(self, "Save chart…", self._save, icon="export", tip="Save as PDF, PNG or SVG")
        self.addActions([self.save_action, make_action(self, "Copy chart", self._copy)])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._save_button = tool_button(self.save_action, text=False)
        self._save_button.setParent(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        size = self._save_button.sizeHint()
        self._save_button.setGeometry(self.width() - size.width() - 3, 3, size.width(), size.height())

    def _save(self) -> None:
        save_pictures(self, [self], self.title)

    def _copy(self) -> None:
        QApplication.clipboard().setImage(Figure([self], self.title).image())


class SvgPicture(Picture):
    """A drawing that is given as a function, which is called again for each theme."""

    def __init__(self, title: str, parent: QWidget | None = None) -> None:
        super().__init__(title, parent)
        self._renderer = QSvgRenderer(self)
        self._source: Callable[[], str] | None = None

    def show_svg(self, source: Callable[[], str]) -> None:
        """Show what `source` returns."""
        self._source = source
        self.restyle()

    def restyle(self) -> None:
        if self._source is not None:
            self._renderer.load(QByteArray(self._source().encode()))
            self.update()

    def paint_body(self, painter: QPainter, exporting: bool) -> None:
        natural = QSizeF(self._renderer.defaultSize())
        room = self.body().size().boundedTo(natural * 1.2)
        target = QRectF(QPointF(), natural.scaled(room, Qt.AspectRatioMode.KeepAspectRatio))
        target.moveCenter(self.body().center())
        self._renderer.render(painter, target)

"""A card with a title, a legend and a drawing, which can be saved as PNG or SVG."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFont, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtSvg import QSvgGenerator, QSvgRenderer
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from zero_engine import FileError, export
from zero_gui import theme
from zero_gui.results.charts.plot import Series, resolve
from zero_gui.widgets import dialogs, make_action, tool_button

_MARGIN = 12
_PNG_SCALE = 2
_KEY_WIDTH = 14
_LEGEND_SHARE = 0.35
"""A legend may take this share of a picture's height. Names beyond that are counted."""
_FILTERS = ("PNG image (*.png)", "SVG drawing (*.svg)")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class Picture(QFrame):
    """The title and the legend are painted as plain text, so a user's name is never read as HTML."""

    def __init__(self, title: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setProperty("role", "card")
        self.setMinimumSize(170, 150)
        self.legend: Sequence[Series] = ()
        self.set_title(title)
        self.save_action = make_action(self, "Save chart…", self._save, icon="export", tip="Save as PNG or SVG")
        self.addActions([self.save_action, make_action(self, "Copy chart", self._copy)])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._save_button = tool_button(self.save_action, text=False)
        self._save_button.setParent(self)

    def set_title(self, title: str) -> None:
        """Name the picture, for readers and for screen readers."""
        self.title = title
        self.setAccessibleName(title)
        self.update()

    def body(self) -> QRectF:
        """The room for the drawing."""
        top = 12 + (self.fontMetrics().height() + 4) * (1 + len(self._legend_rows()))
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
        for number, row in enumerate(self._legend_rows(), 1):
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        size = self._save_button.sizeHint()
        self._save_button.setGeometry(self.width() - size.width() - 3, 3, size.width(), size.height())

    def _save(self) -> None:
        save_pictures(self, [self], self.title)

    def _copy(self) -> None:
        QApplication.clipboard().setImage(_image([self]))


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


class SvgPicture(Picture):
    """A drawing that is given as a function, which is called again for each theme."""

    def __init__(self, title: str, parent: QWidget | None = None) -> None:
        super().__init__(title, parent)
        self._renderer = QSvgRenderer(self)
        self._source: Callable[[], str] | None = None
        theme.notifier().changed.connect(self._load)

    def show_svg(self, source: Callable[[], str]) -> None:
        """Show what `source` returns."""
        self._source = source
        self._load()

    def _load(self) -> None:
        if self._source is not None:
            self._renderer.load(QByteArray(self._source().encode()))
            self.update()

    def paint_body(self, painter: QPainter, exporting: bool) -> None:
        natural = QSizeF(self._renderer.defaultSize())
        room = self.body().size().boundedTo(natural * 1.2)
        target = QRectF(QPointF(), natural.scaled(room, Qt.AspectRatioMode.KeepAspectRatio))
        target.moveCenter(self.body().center())
        self._renderer.render(painter, target)


def _size(pictures: Sequence[Picture]) -> QSize:
    return QSize(max(picture.width() for picture in pictures), sum(picture.height() for picture in pictures))


def _paint_column(painter: QPainter, pictures: Sequence[Picture]) -> None:
    painter.fillRect(QRectF(QPointF(), _size(pictures)), theme.colours().base)
    for picture in pictures:
        picture.paint_all(painter, exporting=True)
        painter.translate(0, picture.height())


def _image(pictures: Sequence[Picture]) -> QImage:
    image = QImage(_size(pictures) * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    with QPainter(image) as painter:
        _paint_column(painter, pictures)
    return image


def _encode(pictures: Sequence[Picture], svg: bool) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if svg:
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version cannot clip
        generator.setOutputDevice(buffer)
        generator.setResolution(pictures[0].logicalDpiX())
        generator.setSize(_size(pictures))
        generator.setViewBox(QRectF(QPointF(), _size(pictures)))
        generator.setTitle("; ".join(picture.title for picture in pictures))
        with QPainter(generator) as painter:
            _paint_column(painter, pictures)
    else:
        _image(pictures).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def save_pictures(parent: QWidget, pictures: Sequence[Picture], name: str) -> Path | None:
    """Ask for a file, and save the pictures in it, one below the other. The file's ending picks the format."""
    chosen = dialogs.save_file(parent, "Save chart", name, _FILTERS)
    if chosen is None:
        return None
    path, kind = chosen
    svg = {".svg": True, ".png": False}.get(path.suffix.lower(), kind == 1)
    try:
        export.write_atomically(path, _encode(pictures, svg))
    except FileError as error:
        dialogs.show_error(parent, "The chart was not saved", str(error))
        return None
    return path

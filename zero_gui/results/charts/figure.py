"""Pictures as a figure for a paper: PDF, SVG or PNG at a given size, dark on white whatever the theme."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from zero_gui import theme
from zero_gui.results.charts.card import Card

PNG_DPI = 300
_CM_PER_INCH = 2.54
_MARGIN = 12
_TITLE_TOP = 7
_WRAPPED = int(Qt.AlignmentFlag.AlignLeft) | Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class Figure:
    """Pictures one below the other, under a title that may be empty. The size is that of each, in centimetres.

    Text keeps its size in points, so a figure should be made as large as it will be printed.
    """

    pictures: Sequence[Card]
    title: str
    width: float = 16.0
    height: float = 10.0

    @property
    def _dpi(self) -> int:
        """Everything is laid out in the screen's units, which the files then scale."""
        return self.pictures[0].logicalDpiX()

    @property
    def _size(self) -> QSize:
        return (QSizeF(self.width, self.height * len(self.pictures)) * self._dpi / _CM_PER_INCH).toSize()

    def image(self, dpi: float = PNG_DPI) -> QImage:
        """The figure in pixels."""
        scale = dpi / self._dpi
        image = QImage(self._size * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        self._paint(image)
        # Only now, or the fonts would be scaled twice.
        image.setDotsPerMeterX(round(100 * dpi / _CM_PER_INCH))
        image.setDotsPerMeterY(image.dotsPerMeterX())
        return image

    def png(self) -> bytes:
        """A PNG file, which knows its printed size."""
        buffer = _open_buffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        """An SVG file of lines and text."""
        buffer = _open_buffer()
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version cannot clip
        generator.setOutputDevice(buffer)
        generator.setResolution(self._dpi)
        generator.setSize(self._size)
        generator.setViewBox(QRectF(QPointF(), self._size))
        generator.setTitle(self._name())
        self._paint(generator)
        return bytes(buffer.data().data())

    def pdf(self) -> bytes:
        """A PDF file of one page, which the figure fills, with its fonts embedded."""
        buffer = _open_buffer()
        writer = QPdfWriter(buffer)
        writer.setResolution(self._dpi)
        inches = QSizeF(self._size) / self._dpi
        writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
        writer.setPageMargins(QMarginsF())
        writer.setTitle(self._name())
        writer.setCreator("Zero")
        self._paint(writer)
        return bytes(buffer.data().data())

    def _name(self) -> str:
        return self.title or "; ".join(picture.title for picture in self.pictures)

    def _paint(self, device: QImage | QSvgGenerator | QPdfWriter) -> None:
        size = self._size
        font = QFont(self.pictures[0].font())
        font.setWeight(QFont.Weight.DemiBold)
        room = QRect(_MARGIN, _TITLE_TOP, size.width() - 2 * _MARGIN, size.height() // 3)
        lines = QFontMetrics(font).boundingRect(room, _WRAPPED, self.title).intersected(room)
        top = lines.bottom() if self.title else 0
        each = QSize(size.width(), (size.height() - top) // len(self.pictures))
        with _on_paper(self.pictures, each), QPainter(device) as painter:
            painter.fillRect(QRect(0, 0, size.width() + 1, size.height() + 1), theme.colours().base)
            painter.setFont(font)
            painter.setPen(theme.colours().text)
            painter.drawText(room, _WRAPPED, self.title)
            painter.translate(0, top)
            for picture in self.pictures:
                picture.paint_all(painter, exporting=True)
                painter.translate(0, each.height())


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


@contextmanager
def _on_paper(pictures: Sequence[Card], size: QSize) -> Iterator[None]:
    """Give the pictures this size and the light colours. No event passes meanwhile, so the screen never shows it."""
    with ExitStack() as undo:
        for picture in pictures:
            undo.callback(picture.restyle)
        undo.enter_context(theme.light_colours())
        for picture in pictures:
            undo.callback(picture.setGeometry, picture.geometry())
            undo.callback(picture.setMinimumSize, picture.minimumSize())
            undo.callback(picture.setMaximumSize, picture.maximumSize())
            undo.callback(picture.set_title, picture.title)
            if len(pictures) == 1:
                picture.set_title("")  # the figure's title stands for it
            picture.setFixedSize(size)
            picture.restyle()
        yield

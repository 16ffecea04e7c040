"""Fractions, roots and nested exponents, which Qt's rich text cannot set, drawn as pictures within the line."""

from __future__ import annotations

import math
import re

from PySide6.QtCore import QPointF, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPainter,
    QTextDocument,
)
from PySide6.QtWidgets import QTextEdit

_PLAIN = r"((?:(?!</?span).)*)"
_INNERMOST = re.compile(
    rf'<span class="fraction"><span class="above">{_PLAIN}</span><span class="below">{_PLAIN}</span></span>'
    rf'|(?:√(?=<span class="root"))?<span class="(root|raised|high|tall)">{_PLAIN}</span>'
)
"""A piece of the markup ``stacked`` that holds no other."""
_TAGS = re.compile(r"<[^>]*>")
_SCRIPT_SIZE = 0.7
_TALL = 2.0
_LIFTS = {"raised": 0.3, "high": 0.75}
"""How far above the baseline an exponent's lower edge lies, as a share of the font's ascent."""


class Stacker:
    """Turns the markup ``stacked`` into rich text for one view, and keeps the pictures that it needs."""

    def __init__(self, view: QTextEdit, colour: QColor, widest: float) -> None:
        self._font = view.font()
        self._metrics = QFontMetricsF(self._font)
        self._ratio = view.devicePixelRatioF()
        self._colour = colour
        self._widest = widest
        self._pictures: dict[str, QImage] = {}

    def rich_text(self, html: str) -> str:
        """The same mathematics with a picture for each piece. A fraction too wide for the view stays on its line."""
        count = 1
        while count:
            html, count = _INNERMOST.subn(self._piece, html)
        return html

    def supply(self, document: QTextDocument) -> None:
        """Give a document the pictures so far."""
        for name, picture in self._pictures.items():
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)

    def _piece(self, found: re.Match[str]) -> str:
        above, below, kind, inner = found.groups()
        if kind is None:
            return self._fraction(above, below)
        if kind == "root":
            return self._root(inner)
        return self._tall(inner) if kind == "tall" else self._exponent(inner, _LIFTS[kind])

    def _fraction(self, above: str, below: str) -> str:
        top, bottom = self._laid_out(above), self._laid_out(below)
        width = max(top.size().width(), bottom.size().width()) + 6
        on_a_line = f"({above}) / ({below})"
        if width > self._widest:
            return on_a_line
        half = max(top.size().height(), bottom.size().height()) + 1
        bar = half - self._metrics.xHeight() / 3  # level with a minus sign
        picture = self._blank(width, 2 * half)
        with QPainter(picture) as painter:
            self._draw(painter, top, (width - top.size().width()) / 2, bar - top.size().height())
            self._draw(painter, bottom, (width - bottom.size().width()) / 2, bar + 1)
            painter.fillRect(1, round(bar), round(width) - 2, 1, self._colour)
        return self._image(picture, on_a_line, "middle")

    def _root(self, inner: str) -> str:
        body, sign = self._laid_out(inner), 0.6 * self._metrics.height()
        width, height = sign + body.size().width() + 2, body.size().height()
        if width > self._widest:
            return f"√({inner})"
        picture = self._blank(width, height + 2 * self._metrics.xHeight() / 3 + 2)
        corners = [(1, 0.65 * height), (0.3 * sign, 0.55 * height), (0.55 * sign, height - 1), (sign - 1, 0.5)]
        with QPainter(picture) as painter:
            self._draw(painter, body, sign, 1)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(self._colour)
            painter.drawPolyline([QPointF(*corner) for corner in (*corners, (width - 1, 0.5))])
        return self._image(picture, f"√({inner})", "middle")

    def _tall(self, bracket: str) -> str:
        body = self._laid_out(bracket)
        picture = self._blank(body.size().width(), _TALL * body.size().height() + self._metrics.xHeight())
        with QPainter(picture) as painter:
            painter.scale(1, _TALL)
            self._draw(painter, body, 0, 0)
        return self._image(picture, bracket, "middle")

    def _exponent(self, inner: str, lift: float) -> str:
        body = self._laid_out(inner, _SCRIPT_SIZE)
        picture = self._blank(body.size().width() + 1, body.size().height() + lift * self._metrics.ascent())
        with QPainter(picture) as painter:
            self._draw(painter, body, 1, 0)
        return "&#8288;" + self._image(picture, f"^({inner})", "baseline")  # the joiner keeps it with its base

    def _laid_out(self, html: str, size: float = 1.0) -> QTextDocument:
        font = QFont(self._font)
        font.setPointSizeF(size * font.pointSizeF())
        document = QTextDocument(defaultFont=font, documentMargin=0)
        self.supply(document)
        document.setHtml(f'<span style="color: {self._colour.name()}">{html}</span>')
        return document

    def _blank(self, width: float, height: float) -> QImage:
        across, down = (math.ceil(math.ceil(side) * self._ratio) for side in (width, height))
        picture = QImage(across, down, QImage.Format.Format_ARGB32_Premultiplied)
        picture.setDevicePixelRatio(self._ratio)
        picture.fill(0)
        return picture

    def _draw(self, painter: QPainter, document: QTextDocument, x: float, y: float) -> None:
        painter.save()
        painter.translate(round(x), round(y))
        document.drawContents(painter)
        painter.restore()

    def _image(self, picture: QImage, words: str, alignment: str) -> str:
        name = f"piece:{len(self._pictures)}"
        self._pictures[name] = picture
        return f'<img src="{name}" alt="{_TAGS.sub("", words)}" style="vertical-align: {alignment}">'

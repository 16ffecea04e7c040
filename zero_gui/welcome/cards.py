"""The card of one game: a picture of its answer, its title and its whole description."""

from __future__ import annotations

import re

from PySide6.QtCore import QByteArray, QMargins, QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QPushButton, QWidget

from zero_gui import theme
from zero_gui.theme.icons import asset
from zero_gui.welcome.catalogue import Listing

_MARGINS = QMargins(12, 10, 12, 10)
_PICTURE_HEIGHT = 92
_GAP = 6
_WRAPPED = Qt.TextFlag.TextWordWrap
_COLOUR = re.compile(r"var\(--(?:player(\d+)|(\w+))\)")


def picture_of(key: str) -> QSvgRenderer | None:
    """A game's picture, in which ``var(--muted)`` or ``var(--player0)`` becomes that colour of the theme."""
    try:
        svg = asset(f"gallery/{key}.svg").read_text(encoding="utf-8")
    except OSError:
        return None
    colours = theme.colours()

    def colour(found: re.Match[str]) -> str:
        return (theme.player_colour(int(found[1])) if found[1] else getattr(colours, found[2])).name()

    picture = QSvgRenderer(QByteArray(_COLOUR.sub(colour, svg).encode()))
    picture.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    return picture


class ReturnButton(QPushButton):
    """A button that Enter presses, as Space does."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


class Card(ReturnButton):
    """It paints itself, and reads its picture only when it first comes into view, which keeps the launch short."""

    def __init__(self, listing: Listing, parent: QWidget) -> None:
        super().__init__(parent)
        self.listing = listing
        self._pictures: dict[bool, QSvgRenderer | None] = {}
        self.setProperty("role", "tile")
        self.setAccessibleName(listing.title)
        self.setAccessibleDescription(f"{listing.sort}. {listing.description}")
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def heightForWidth(self, width: int) -> int:
        return self._text_areas(width)[1].bottom() + _MARGINS.bottom()

    def _title_font(self) -> QFont:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        return font

    def _text_areas(self, width: int) -> tuple[QRect, QRect]:
        """Where the title and the description go. The sort stands to the right of the title."""
        metrics = self.fontMetrics()
        title = QRect(0, _PICTURE_HEIGHT + _GAP, width, 10_000).marginsRemoved(_MARGINS)
        description = QRect(title)
        title.setWidth(title.width() - metrics.horizontalAdvance(self.listing.sort) - _GAP)
        title.setHeight(QFontMetrics(self._title_font()).boundingRect(title, _WRAPPED, self.listing.title).height())
        description.moveTop(title.bottom() + 3)
        description.setHeight(metrics.boundingRect(description, _WRAPPED, self.listing.description).height())
        return title, description

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if theme.is_dark() not in self._pictures:
            self._pictures[theme.is_dark()] = picture_of(self.listing.key)
        colours = theme.colours()
        title, description = self._text_areas(self.width())
        line = QRect(description.left(), title.top(), description.width(), title.height())
        with QPainter(self) as painter:
            if (picture := self._pictures[theme.is_dark()]) is not None:
                picture.render(painter, QRectF(line.left(), _MARGINS.top(), line.width(), _PICTURE_HEIGHT))
            painter.setPen(colours.accent if self.listing.sort == "Template" else colours.muted)
            painter.drawText(line, Qt.AlignmentFlag.AlignRight, self.listing.sort)
            painter.setPen(colours.muted)
            painter.drawText(description, _WRAPPED, self.listing.description)
            painter.setPen(colours.text)
            painter.setFont(self._title_font())
            painter.drawText(title, _WRAPPED, self.listing.title)

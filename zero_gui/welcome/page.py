"""The welcome page: new games, recent files, and the gallery."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from zero_gui import settings, theme
from zero_gui.kinds import KINDS
from zero_gui.welcome.cards import ReturnButton
from zero_gui.welcome.catalogue import Listing
from zero_gui.welcome.gallery import Gallery
from zero_gui.widgets import ElidedLabel, PlainLabel, tooltip

_MOST_RECENT = 5
_START_LETTERS = 48
_PURPOSE = "Build and solve games in which every player solves an optimisation problem."


class Entry(ReturnButton):
    """A button with an icon, a title and a description. Only a file's name and folder are ever cut short."""

    def __init__(self, title: str, description: str, act: Callable[[], object], icon: str) -> None:
        super().__init__()
        self.setProperty("role", "row")
        self.setAccessibleName(title)
        self.setAccessibleDescription(description)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda: act())
        self._icon = icon
        self._picture = QLabel()
        words = QVBoxLayout()
        words.setSpacing(1)
        words.addWidget(ElidedLabel(title))
        if icon == "file":
            words.addWidget(ElidedLabel(description, "muted"))
            self.setToolTip(tooltip(description))
        elif description:
            words.addWidget(PlainLabel(description, "muted", wrap=True))
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 6, 8, 6)
        self._row.setSpacing(10)
        self._row.addWidget(self._picture)
        self._row.addLayout(words, 1)
        self._draw_icon()
        theme.notifier().changed.connect(self._draw_icon)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def _draw_icon(self) -> None:
        self._picture.setPixmap(theme.icon(self._icon, theme.colours().accent).pixmap(20))

    def sizeHint(self) -> QSize:
        return self._row.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._row.minimumSize()


def _section(title: str) -> PlainLabel:
    heading = PlainLabel(title, "section")
    heading.setContentsMargins(8, 16, 0, 6)
    return heading


def _header() -> QHBoxLayout:
    logo = QLabel()
    logo.setPixmap(theme.app_icon().pixmap(40))
    header = QHBoxLayout()
    header.setContentsMargins(6, 0, 0, 6)
    header.setSpacing(12)
    header.addWidget(logo)
    header.addWidget(PlainLabel("Zero", "title"), 1)
    return header


class WelcomePage(QWidget):
    """Only says what the user chose: a kind, a template's name, an example's path or a recent file."""

    kind_chosen = Signal(str)
    template_chosen = Signal(str)
    example_chosen = Signal(object)
    file_chosen = Signal(object)

    def __init__(self, open_action: QAction, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._recent = QVBoxLayout()
        row = QHBoxLayout(self)
        row.setContentsMargins(20, 18, 4, 0)
        row.setSpacing(16)
        row.addWidget(self._start_column(open_action))
        self.gallery = Gallery()
        self.gallery.chosen.connect(self._choose)
        row.addWidget(self.gallery, 1)
        self.show_recent()

    def _start_column(self, open_action: QAction) -> QScrollArea:
        purpose = PlainLabel(_PURPOSE, "muted", wrap=True)
        purpose.setContentsMargins(8, 0, 0, 0)
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(_header())
        column.addWidget(purpose)
        column.addWidget(_section("New game"))
        for key, kind in KINDS.items():
            column.addWidget(Entry(kind.title, kind.description, partial(self.kind_chosen.emit, key), key))
        column.addWidget(_section("Your files"))
        column.addWidget(Entry("Open a game or a result…", "", open_action.trigger, "open"))
        column.addLayout(self._recent)
        column.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setFixedWidth(_START_LETTERS * self.fontMetrics().averageCharWidth())
        scroll.setWidget(content)
        return scroll

    def _choose(self, listing: Listing) -> None:
        (self.example_chosen if isinstance(listing.source, Path) else self.template_chosen).emit(listing.source)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isalnum():
            self.gallery.search.setFocus()
            self.gallery.search.insert(event.text())
        else:
            super().keyPressEvent(event)

    def show_recent(self) -> None:
        """List the recent files as they now are."""
        while (item := self._recent.takeAt(0)) is not None:
            if (widget := item.widget()) is not None:
                widget.hide()
                widget.deleteLater()
        for path in settings.recent_files()[:_MOST_RECENT]:
            self._recent.addWidget(Entry(path.name, str(path.parent), partial(self.file_chosen.emit, path), "file"))
        if not self._recent.count():
            note = PlainLabel("Recent files appear here. You can also drop a file on this window.", "muted", wrap=True)
            note.setContentsMargins(8, 6, 8, 0)
            self._recent.addWidget(note)

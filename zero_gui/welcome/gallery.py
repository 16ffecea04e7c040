"""The templates and examples as cards, by topic, with a search."""

from __future__ import annotations

from functools import partial
from itertools import groupby

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QScrollArea, QToolButton, QVBoxLayout, QWidget

from zero_gui.welcome.cards import Card
from zero_gui.welcome.catalogue import listings
from zero_gui.widgets import PlainLabel, named

_CARD_LETTERS = 38
"""A card is at least this many average letters wide."""
_GAP = 10


class _Wall(QWidget):
    """Sets the shown cards in rows under their topics, as many to a row as fit."""

    def __init__(self) -> None:
        super().__init__()
        self.cards = [Card(listing, self) for listing in listings()]
        topics = dict.fromkeys(card.listing.topic for card in self.cards)
        self.headings = {topic: PlainLabel(topic, "section", parent=self) for topic in topics}
        self.nothing = PlainLabel("No game has all these words. Try fewer, or another topic.", "muted", parent=self)
        self.nothing.hide()
        self.shown = self.cards

    def show_cards(self, shown: list[Card]) -> None:
        self.shown = shown
        for card in self.cards:
            card.setVisible(card in shown)
        for topic, heading in self.headings.items():
            heading.setVisible(any(card.listing.topic == topic for card in shown))
        self.nothing.setVisible(not shown)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._arrange()

    def _arrange(self) -> None:
        count = max(1, self.width() // (_CARD_LETTERS * self.fontMetrics().averageCharWidth() + _GAP))
        width = self.width() // count - _GAP
        line = self.fontMetrics().height() + _GAP
        top = 0
        for topic, group in groupby(self.shown, lambda card: card.listing.topic):
            cards = list(group)
            self.headings[topic].setGeometry(2, top, self.width(), line)
            top += line
            for first in range(0, len(cards), count):
                row = cards[first : first + count]
                height = max(card.heightForWidth(width) for card in row)
                for column, card in enumerate(row):
                    card.setGeometry(column * (width + _GAP), top, width, height)
                top += height + _GAP
            top += _GAP
        self.setMinimumHeight(top)


class Gallery(QWidget):
    """`chosen` gives the `Listing` of the card that was clicked."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.search = named(QLineEdit(clearButtonEnabled=True), "Search the games")
        self.search.setPlaceholderText("Search the templates and examples")
        for clear in self.search.findChildren(QToolButton):
            clear.setAccessibleName("Clear the search")
        self.topic = named(QComboBox(), "Topic")
        self.wall = _Wall()
        self.topic.addItems(["All topics", *self.wall.headings])
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # A bar that came and went would change the width, and so have all cards measured again.
        self._scroll.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._scroll.setWidget(self.wall)
        filters = QHBoxLayout()
        filters.setContentsMargins(0, 0, self._scroll.verticalScrollBar().sizeHint().width() + _GAP, 0)
        filters.addWidget(self.search, 1)
        filters.addWidget(self.topic)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(filters)
        column.addWidget(self._scroll, 1)
        for card in self.wall.cards:
            card.clicked.connect(partial(self._choose, card))
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._go_to_first)
        self.topic.currentIndexChanged.connect(self._filter)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)

    def _choose(self, card: Card, _: bool = False) -> None:
        self.chosen.emit(card.listing)

    def _filter(self) -> None:
        cards = [card for card in self.wall.cards if card.listing.matches(self.search.text())]
        if self.topic.currentIndex():
            cards = [card for card in cards if card.listing.topic == self.topic.currentText()]
        self.wall.show_cards(cards)
        self._scroll.verticalScrollBar().setValue(0)

    def _go_to_first(self) -> None:
        if self.wall.shown:
            self.wall.shown[0].setFocus()

"""The tabs of the results page, each built when it is first opened."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QVBoxLayout, QWidget

from zero_gui.results.views.base import View
from zero_gui.widgets import named


class Tabs(QWidget):
    """`switched` follows a choice by the user, and not a change made by `offer` or `open`."""

    switched = Signal()

    def __init__(self, makers: Mapping[str, Callable[[], View]]) -> None:
        super().__init__()
        self._makers = makers
        self._titles = list(makers)
        self.built: dict[str, View] = {}
        self.bar = named(QTabBar(expanding=False), "Views of the result")
        self.bar.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for title in makers:
            self.bar.addTab(title)
        self._stack = QStackedWidget()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.bar)
        column.addWidget(self._stack, 1)
        self.bar.currentChanged.connect(self.switched)

    @property
    def current(self) -> str:
        """The title of the tab in front."""
        return self._titles[self.bar.currentIndex()]

    @property
    def offered(self) -> list[str]:
        """The titles of the tabs that the user can see."""
        return [title for index, title in enumerate(self._titles) if self.bar.isTabVisible(index)]

    def offer(self, titles: Collection[str], front: str) -> None:
        """Show only these tabs, with one of them in front."""
        self.bar.blockSignals(True)
        changes = [
            index for index, title in enumerate(self._titles) if self.bar.isTabVisible(index) != (title in titles)
        ]
        for index in changes:
            self.bar.setTabVisible(index, not self.bar.isTabVisible(index))
        self.bar.setCurrentIndex(self._titles.index(front))
        self.bar.blockSignals(False)
        if changes:
            self.bar.updateGeometry()

    def build(self, title: str) -> View:
        """The view of a tab."""
        if title not in self.built:
            self.built[title] = self._makers[title]()
            self._stack.addWidget(self.built[title])
            self.built[title].ensurePolished()
        return self.built[title]

    def open(self) -> View:
        """The view of the tab in front, brought to the front."""
        self._stack.setCurrentWidget(self.build(self.current))
        return self.built[self.current]

"""The strip under the menus: file and undo buttons, the pages, and the solve bar."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLayout, QTabBar, QWidget

from zero_gui.widgets import tool_button

_GAP = 14


class Header(QWidget):
    """One row where it fits. In a narrow window the solve bar takes a second row."""

    def __init__(self, groups: Sequence[Sequence[QAction]], tabs: QTabBar, solve_bar: QWidget) -> None:
        super().__init__()
        self.setObjectName("header")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._solve_bar = solve_bar
        self._wrapped = False
        self._left = QHBoxLayout()
        self._left.setSpacing(0)
        for group in groups:
            for action in group:
                button = tool_button(action, text=False)
                button.setIconSize(QSize(18, 18))
                button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                self._left.addWidget(button)
            self._left.addSpacing(_GAP)
        self._left.addWidget(tabs, alignment=Qt.AlignmentFlag.AlignBottom)
        self._left.addStretch()
        solve_bar.setContentsMargins(0, 2, 0, 6)
        self._grid = QGridLayout(self)
        self._grid.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._grid.setContentsMargins(10, 2, 12, 1)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(0, 1)
        self._grid.addLayout(self._left, 0, 0)
        self._grid.addWidget(solve_bar, 0, 1)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            wrapped = self._left.sizeHint().width() + self._solve_bar.sizeHint().width() + 2 * _GAP > self.width()
            if wrapped != self._wrapped:
                self._wrapped = wrapped
                self._grid.removeWidget(self._solve_bar)
                self._grid.addWidget(self._solve_bar, int(wrapped), int(not wrapped), Qt.AlignmentFlag.AlignRight)
        return super().event(event)

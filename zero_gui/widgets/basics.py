"""Labels, buttons and notices in which a user's text stays text."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from zero_gui import theme

W = TypeVar("W", bound=QWidget)


def tooltip(text: str) -> str:
    """Plain text as a tooltip: escaped, and wrapped when it is long."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def menu_text(text: str) -> str:
    """Plain text for a menu, tab or button, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def first_lines(lines: Sequence[str], most: int = 4) -> str:
    """As many lines as suit a banner, and the number of the rest."""
    rest = [f"And {len(lines) - most:,} more."] if len(lines) > most else []
    return "\n".join([*lines[:most], *rest])


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property that the style sheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def make_action(
    parent: QObject,
    text: str,
    slot: Callable[[], object],
    *,
    icon: str = "",
    shortcut: QKeySequence.StandardKey | str = "",
    tip: str = "",
) -> QAction:
    """An action that calls `slot` with no argument."""
    action = QAction(text, parent)
    action.triggered.connect(lambda: slot())
    if icon:
        theme.set_icon(action, icon)
    if shortcut:
        action.setShortcuts([QKeySequence(shortcut)] if isinstance(shortcut, str) else shortcut)
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip((tip or action.iconText()) + (f" ({keys})" if keys else ""))
    return action


def named(widget: W, name: str = "", tip: str = "") -> W:
    """Give a widget the name that a screen reader says, and a tooltip."""
    widget.setAccessibleName(name)
    widget.setToolTip(tip)
    return widget


def separator(parent: QObject) -> QAction:
    """A line between the actions of a menu."""
    action = QAction(parent)
    action.setSeparator(True)
    return action


def tool_button(action: QAction, *, text: bool = True) -> QToolButton:
    """A flat button for an action."""
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAccessibleName(action.iconText())
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def menu_button(text: str, actions: Sequence[QAction], icon: str, tip: str = "") -> QToolButton:
    """A flat button that opens a menu of actions."""
    button = named(QToolButton(), text, tip)
    button.setText(text)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    theme.set_icon(button, icon)
    menu = QMenu(button)
    menu.addActions(actions)
    button.setMenu(menu)
    return button


class PlainLabel(QLabel):
    """A label that never reads its text as HTML.

    Its role is "", "title", "heading", "strong", "section", "muted", "good", "warning" or "bad".
    """

    def __init__(self, text: str = "", role: str = "", *, wrap: bool = False, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        self.setText(text)

    def set_role(self, role: str) -> None:
        """Change the look."""
        restyle(self, "role", role)


class ElidedLabel(PlainLabel):
    """One line that ends in an ellipsis where it does not fit, so that a long name cannot widen the window."""

    def minimumSizeHint(self) -> QSize:
        return QSize(24, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()) | Qt.TextFlag.TextSingleLine, text)


class EmptyState(QWidget):
    """What a view shows while it has nothing: a title, what to do next, and perhaps a button that does it."""

    def __init__(
        self, title: str = "", text: str = "", action: QAction | None = None, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.title = PlainLabel(title, "heading", wrap=True)
        self.text = PlainLabel(text, "muted", wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(24, 8, 24, 8)
        column.addStretch(2)
        for label in (self.title, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(label)
        self.button: QPushButton | None = None
        if action is not None:
            self.button = QPushButton(action.iconText())
            self.button.clicked.connect(action.trigger)
            column.addSpacing(6)
            column.addWidget(self.button, alignment=Qt.AlignmentFlag.AlignCenter)
        column.addStretch(3)

    def set_message(self, title: str, text: str = "") -> None:
        """Say something else."""
        self.title.setText(title)
        self.text.setText(text)


class Banner(QFrame):
    """A notice below a view, hidden until there is something to say. Any of its buttons dismisses it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.label = PlainLabel(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: dict[str, QPushButton] = {}
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 4, 4, 4)
        self._row.addWidget(self.label, 1)
        self._row.addWidget(tool_button(make_action(self, "Dismiss", self.hide, icon="close"), text=False))
        self.hide()

    def present(self, text: str, tone: str = "info", choices: Mapping[str, Callable[[], object]] | None = None) -> None:
        """Show `text` in the tone "info", "warning" or "bad", with a button for each choice."""
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {}
        for title, slot in (choices or {}).items():
            button = self.buttons[title] = QPushButton(title)
            button.clicked.connect(self.hide)
            button.clicked.connect(lambda _=False, slot=slot: slot())
            self._row.insertWidget(self._row.count() - 1, button)
        self.label.setText(text)
        restyle(self, "tone", tone)
        self.show()

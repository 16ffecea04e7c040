"""The row under a formula that offers its unknown names as new sliders."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from zero_gui.widgets import PlainLabel, menu_text, tooltip

_MOST_BUTTONS = 6
_WIDEST_NAME = 90


class SliderOffer(QWidget):
    """A button for each name, and one for all of them. `taken` gives the names that the user chose."""

    taken = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.names: list[str] = []
        self.buttons: list[QPushButton] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(4)
        self._row.addWidget(PlainLabel("Add a slider for", "muted"))
        self._row.addStretch()
        self.hide()

    def offer(self, names: Sequence[str]) -> None:
        """Offer these names, or hide if there are none."""
        if list(names) == self.names:
            return
        self.names = list(names)
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        for name in names[:_MOST_BUTTONS]:
            self._add_button(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST_NAME), [name])
        if len(names) > 1:
            self._add_button(f"All {len(names)}", names)
            self.buttons[-1].setProperty("primary", True)
        self.setVisible(bool(names))

    def take_all(self) -> None:
        """Choose every name on offer."""
        if self.names:
            self.taken.emit(self.names)

    def _add_button(self, text: str, names: Sequence[str]) -> None:
        button = QPushButton(menu_text(text))
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the typing goes on where it was
        button.setToolTip(tooltip(f"Add {', '.join(names)} to Numbers, at 1. Alt+Enter adds all."))
        button.clicked.connect(partial(self._take, list(names)))
        self.buttons.append(button)
        self._row.insertWidget(self._row.count() - 1, button)

    def _take(self, names: list[str]) -> None:
        self.taken.emit(names)

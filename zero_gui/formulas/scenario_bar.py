"""Saving the sliders' numbers as a scenario, without leaving them."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from zero_engine import FormulaGame
from zero_gui.document import Document
from zero_gui.widgets import make_action, named, tool_button

_TIP = "Save these numbers as a scenario"


class ScenarioBar(QWidget):
    """Only asks. `save_requested` has the typed name, which may be empty."""

    save_requested = Signal(str)
    compare_requested = Signal()

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__()
        self._document = document
        self.name = named(QLineEdit(placeholderText="Save as scenario…"), "Name of a new scenario", _TIP)
        self.name.setFixedWidth(140)
        self.save_action = make_action(self, "Add scenario", self._save, icon="add", tip=_TIP)
        self.compare_action = make_action(self, "", self.compare_requested.emit, tip="Solve the scenarios and compare")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for part in (self.name, tool_button(self.save_action, text=False), tool_button(self.compare_action)):
            row.addWidget(part)
        self.name.returnPressed.connect(self._save)
        document.changed.connect(self._count)
        document.replaced.connect(self._count)
        self._count()

    def _save(self) -> None:
        before = len(self._document.game.scenarios)
        self.save_requested.emit(self.name.text())
        if len(self._document.game.scenarios) > before:
            self.name.clear()

    def _count(self) -> None:
        count = len(self._document.game.scenarios)
        self.compare_action.setText(f"Compare {count}" if count else "Compare")
        self.compare_action.setEnabled(count > 0)

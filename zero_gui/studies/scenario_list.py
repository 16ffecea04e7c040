"""The open game's scenarios: making, renaming, deleting and ticking them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from zero_engine import AnyGame, GameError, Scenario, edits, studies
from zero_gui.document import Document
from zero_gui.results.views.base import row_of
from zero_gui.studies.capturing import captured
from zero_gui.widgets import PlainLabel, make_action, named, tool_button

_SAVE_TIP = "Save the game's numbers, and the cells that you have edited, as a scenario"


class ScenarioList(QWidget):
    """Every change is one undo step of the document. `captured` follows the saving of the game as a scenario."""

    captured = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._unticked: set[str] = set()
        self._captured: set[str] = set()
        self._last: AnyGame | None = None
        self._names: list[str] = []
        self.name = named(QLineEdit(placeholderText="Name of a new scenario"), "New scenario", _SAVE_TIP)
        self.save_button = named(QPushButton("Add"), "Add scenario", _SAVE_TIP)
        self.list = named(QListWidget(), "Scenarios to compare")
        self.problem = PlainLabel(role="bad", wrap=True)
        self.problem.hide()
        self.rename_action = make_action(self, "Rename", self._rename, icon="rename")
        self.duplicate_action = make_action(self, "Duplicate", self._duplicate, icon="duplicate")
        self.delete_action = make_action(self, "Delete", self._delete, icon="delete", shortcut="Del")
        self.delete_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.use_action = make_action(self, "Use in the model", self._use, tip="Give the game this scenario's numbers")
        self._actions = [self.rename_action, self.duplicate_action, self.delete_action, self.use_action]
        self.list.addActions(self._actions)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        buttons = [tool_button(action, text=action is self.use_action) for action in self._actions]
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row_of((self.name, 1), self.save_button))
        column.addWidget(self.list, 1)
        column.addLayout(row_of(*buttons[:-1], None, buttons[-1]))
        column.addWidget(self.problem)
        self.name.returnPressed.connect(self._capture_typed)
        self.save_button.clicked.connect(self._capture_typed)
        self.list.itemChanged.connect(self._edited)
        document.changed.connect(self._refresh)
        document.replaced.connect(self._restart)
        self._refresh()

    @property
    def ticked(self) -> list[str]:
        """The names of the scenarios to compare."""
        return [name for name in self._names if name not in self._unticked]

    def capture(self, name: str) -> str:
        """Save the game as it stands as a scenario, and give its name, which may be made up. Raises GameError."""
        if name.strip() in self._names:
            raise GameError(f"there is already a scenario '{name.strip()}': choose another name")
        self._captured.intersection_update(self._names)
        last = self._last if self._captured else None
        game = captured(self._document.game, name, self._document.opened, last, self._captured)
        name = game.scenarios[-1].name
        self._captured.add(name)
        self._unticked.discard(name)
        self._last = game
        self._document.apply(game, f"add the scenario {name}")
        self.list.setCurrentRow(self.list.count() - 1)
        self.captured.emit()
        return name

    def complain(self, text: str) -> None:
        """Say under the list what is wrong, or nothing."""
        self.problem.setText(text[:1].upper() + text[1:])
        self.problem.setVisible(bool(text))

    def _attempt(self, change: Callable[[], object]) -> bool:
        try:
            change()
        except GameError as error:
            self.complain(f"{error}.")
            return False
        self.complain("")
        return True

    def _capture_typed(self) -> None:
        if self._attempt(lambda: self.capture(self.name.text())):
            self.name.clear()

    def _replace(self, row: int, scenarios: Sequence[Scenario], verb: str) -> None:
        """Put these scenarios in the place of the one in `row`."""
        game = self._document.game
        changed = game.replace(scenarios=[*game.scenarios[:row], *scenarios, *game.scenarios[row + 1 :]])
        self._document.apply(changed, f"{verb} the scenario {game.scenarios[row].name}")

    def _rename(self) -> None:
        self.list.editItem(self.list.currentItem())

    def _duplicate(self) -> None:
        row = self.list.currentRow()
        scenario = self._document.game.scenarios[row]
        self._replace(row, [scenario, scenario.replace(name=edits.free_name(scenario.name, self._names))], "duplicate")
        self.list.setCurrentRow(row + 1)

    def _delete(self) -> None:
        self._replace(self.list.currentRow(), [], "delete")

    def _use(self) -> None:
        name, document = self._names[self.list.currentRow()], self._document
        self._attempt(lambda: document.apply(studies.with_inputs(document.game, scenarios=[name]), f"use {name}"))

    def _edited(self, item: QListWidgetItem) -> None:
        row = self.list.row(item)
        old = self._document.game.scenarios[row]
        if item.text() == old.name:
            self._unticked.discard(old.name)
            if item.checkState() == Qt.CheckState.Unchecked:
                self._unticked.add(old.name)
            return
        new = item.text().strip()
        if self._attempt(lambda: self._replace(row, [old.replace(name=new)], "rename")):
            for names in (self._unticked, self._captured):
                if old.name in names:
                    names.add(new)
        self._show_names()

    def _restart(self) -> None:
        self._unticked.clear()
        self._captured.clear()
        self.complain("")
        self._show_names()

    def _refresh(self) -> None:
        if not self._names or self._names != [scenario.name for scenario in self._document.game.scenarios]:
            self._show_names()

    def _show_names(self) -> None:
        """Items are reused, since one of them may be the sender of the signal that led here."""
        self._names = [scenario.name for scenario in self._document.game.scenarios]
        self.list.blockSignals(True)
        while self.list.count() > len(self._names):
            self.list.takeItem(self.list.count() - 1)
        self.list.addItems(self._names[self.list.count() :])
        for row, name in enumerate(self._names):
            item = self.list.item(row)
            item.setText(name)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setCheckState(Qt.CheckState.Unchecked if name in self._unticked else Qt.CheckState.Checked)
        self.list.blockSignals(False)
        self.list.setCurrentRow(max(self.list.currentRow(), 0))
        for action in self._actions:
            action.setEnabled(bool(self._names))

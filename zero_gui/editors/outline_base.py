"""What the outlines of both Model pages share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QTreeWidget, QTreeWidgetItem, QWidget

from zero_gui import theme
from zero_gui.editors.inline import InlineEditor
from zero_gui.widgets import make_action, named, tool_button, tooltip


class OutlineBase(QWidget):
    """A tree of a game's parts, in which an item can be renamed in place, duplicated and deleted.

    `selected` follows the user's choice of another entry.
    """

    selected = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.tree = named(QTreeWidget(), "Parts of the game")
        self.tree.setHeaderHidden(True)
        self.tree.setRootIsDecorated(False)
        self.tree.setItemsExpandable(False)
        self.tree.setIndentation(16)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.editor = named(InlineEditor(self.tree, self._store_name), "Name")
        self.item_actions = [
            make_action(self, "Rename", self.rename, icon="rename", shortcut="F2"),
            make_action(self, "Duplicate", self._duplicate, icon="duplicate"),
            make_action(self, "Delete", self._delete, icon="delete", shortcut="Del"),
        ]
        self.tree.currentItemChanged.connect(self._announce)
        self.tree.itemDoubleClicked.connect(self.rename)
        theme.notifier().changed.connect(self._set_icons)

    def rename(self) -> None:
        """Edit the name of the selected item in place."""
        item = self.tree.currentItem()
        if item is not None and self._item_noun():
            self.editor.open(self.tree.visualItemRect(item), item.text(0))

    def _item_noun(self) -> str:
        """What the selected item is, such as "player". Empty for an entry that is no item, such as the overview."""
        raise NotImplementedError

    def _store_name(self, text: str) -> None:
        raise NotImplementedError

    def _duplicate(self) -> None:
        raise NotImplementedError

    def _delete(self) -> None:
        raise NotImplementedError

    def _set_icons(self) -> None:
        raise NotImplementedError

    def _fill_menu(self, adding: Sequence[QAction]) -> None:
        self.tree.addActions([*adding, *self.item_actions])
        for action in self.tree.actions():
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def _tool_row(self, add_button: QWidget) -> QHBoxLayout:
        tools = QHBoxLayout()
        tools.setSpacing(0)
        tools.addWidget(add_button)
        tools.addStretch()
        for action in self.item_actions:
            tools.addWidget(tool_button(action, text=False))
        return tools

    def _add_row(self, title: str, parent: QTreeWidgetItem | None) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self.tree) if parent is None else QTreeWidgetItem(parent)
        item.setText(0, title)
        item.setToolTip(0, tooltip(title))
        return item

    @contextmanager
    def _unannounced(self) -> Iterator[None]:
        """Change the rows or the selection without emitting `selected`."""
        self.editor.dismiss()
        self.tree.blockSignals(True)
        try:
            yield
        finally:
            self.tree.blockSignals(False)
        self._update_actions()

    def _announce(self) -> None:
        self.editor.dismiss()
        self._update_actions()
        self.selected.emit()

    def _update_actions(self) -> None:
        noun = self._item_noun()
        for action in self.item_actions:
            action.setEnabled(bool(noun))
            action.setToolTip(f"{action.text()} this {noun or 'entry'}")

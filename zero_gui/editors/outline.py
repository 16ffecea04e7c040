"""The list of players, or the tree of leaders and followers."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidgetItem, QVBoxLayout, QWidget

from zero_engine import Place, edits
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.editors.outline_base import OutlineBase
from zero_gui.editors.subjects import Subject, players_of, subject_at, subjects
from zero_gui.widgets import make_action, tool_button


class Outline(OutlineBase):
    """The parts of a game of single numbers."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._subjects: list[Subject] = []
        self._items: list[QTreeWidgetItem] = []
        self.add_action = make_action(self, "Add player", self._add_player, icon="add")
        self.follower_action = make_action(self, "Add follower", self._add_follower, icon="add")
        self._fill_menu([self.add_action, self.follower_action])
        self._add_button = tool_button(self.add_action)
        self._follower_button = tool_button(self.follower_action)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(self._tool_row(self._add_button))
        column.addWidget(self._follower_button, alignment=Qt.AlignmentFlag.AlignLeft)
        column.addSpacing(4)
        column.addWidget(self.tree)

    @property
    def subject(self) -> Subject:
        """The selected entry."""
        item = self.tree.currentItem()
        return self._subjects[item.data(0, Qt.ItemDataRole.UserRole) if item else 0]

    def item(self, place: Place) -> QTreeWidgetItem:
        """The row of the entry that holds `place`."""
        return self._items[self._subjects.index(subject_at(self._document.game, place))]

    def select(self, place: Place) -> None:
        """Select the entry that holds `place`."""
        self.tree.setCurrentItem(self.item(place))

    def step(self, offset: int) -> None:
        """Select the next entry that has tables, or with -1 the one before. The last is followed by the first."""
        places = [subject.place for subject in self._subjects if subject.sheets]
        here = places.index(self.subject.place) if self.subject.sheets else min(-offset, 0)
        if places:
            self.select(places[(here + offset) % len(places)])

    def refresh(self, place: Place | None = None) -> None:
        """Show the game as it now is, with the same entry selected or the one at `place`. Emits nothing."""
        fresh = list(subjects(self._document.game))
        wanted = self._successor(fresh) if place is None else place
        with self._unannounced():
            if fresh != self._subjects:
                self._fill(fresh)
            self.select(wanted)

    def _successor(self, fresh: list[Subject]) -> Place:
        """The selected entry if it is still there, else the sibling before it, else its parent."""
        place = self.subject.place
        siblings = [each.place for each in fresh if each.player is not None and each.place[:-1] == place[:-1]]
        return place if any(each.place == place for each in fresh) else siblings[-1] if siblings else place[:-2]

    def _fill(self, fresh: list[Subject]) -> None:
        self.tree.clear()
        self._subjects, self._items = fresh, []
        for index, subject in enumerate(fresh):
            leader = self.tree.topLevelItem(self.tree.topLevelItemCount() - 1) if subject.noun == "follower" else None
            item = self._add_row(subject.title, leader)
            item.setData(0, Qt.ItemDataRole.UserRole, index)
            self._items.append(item)
        self.tree.expandAll()
        self._set_icons()

    def _set_icons(self) -> None:
        for subject, item in zip(self._subjects, self._items, strict=True):
            if subject.player is None:
                item.setIcon(0, theme.icon(subject.icon))
            else:
                item.setIcon(0, theme.dot(theme.player_colour(subject.player), hollow=subject.noun == "follower"))

    def _item_noun(self) -> str:
        return "" if self.subject.player is None else self.subject.noun

    def _update_actions(self) -> None:
        game, subject = self._document.game, self.subject
        self.add_action.setText(f"Add {players_of(game)[1]}")
        self.add_action.setToolTip(self.add_action.text())
        self._add_button.setAccessibleName(self.add_action.text())
        self.follower_action.setVisible(game.kind == "nasp")
        self._follower_button.setVisible(game.kind == "nasp")
        self.follower_action.setEnabled(subject.player is not None)
        super()._update_actions()

    def _add(self, at: Place, noun: str) -> None:
        game = self._document.game
        place = (*at, len(edits.get_at(game, at)))
        self._document.apply(edits.add(game, at), f"add {noun}", place)
        self.select(place)
        self.rename()

    def _add_player(self) -> None:
        self._finish_typing()
        self._add(*players_of(self._document.game))

    def _add_follower(self) -> None:
        self._finish_typing()
        self._add((*self.subject.place[:2], "followers"), "follower")

    def _duplicate(self) -> None:
        self._finish_typing()
        place, noun = self.subject.place, self.subject.noun
        copy = (*place[:-1], int(place[-1]) + 1)
        self._document.apply(edits.duplicate(self._document.game, place), f"duplicate {noun}", copy)
        self.select(copy)

    def _delete(self) -> None:
        self._finish_typing()
        place, noun = self.subject.place, self.subject.noun
        self._document.apply(edits.delete(self._document.game, [place]), f"delete {noun}", place)

    def _finish_typing(self) -> None:
        self.tree.setFocus()  # buttons take no focus, and a field stores its text on losing it

    def _store_name(self, text: str) -> None:
        place = self.subject.place
        game = edits.set_at(self._document.game, (*place, "name"), text)
        self._document.apply(game, f"rename {self.subject.noun}", place)

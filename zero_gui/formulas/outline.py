"""The list of a formula game's parts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTreeWidgetItem, QVBoxLayout

from zero_engine import FormulaGame, Place, edits, formulas
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.editors.outline_base import OutlineBase
from zero_gui.widgets import make_action, menu_button


class Entry(NamedTuple):
    """A line of the outline. One with a `noun` is an item of the game, which can be renamed and deleted."""

    place: Place
    title: str
    icon: str = ""
    noun: str = ""

    def holds(self, place: Place) -> bool:
        """Whether a place lies within this entry."""
        return place[: len(self.place)] == self.place


def entries(game: FormulaGame) -> Iterator[Entry]:
    """The lines in order, each after the one that holds it."""
    yield Entry((), "Overview", "info")
    yield Entry(("numbers",), "Numbers", "sliders")
    yield Entry(("tables",), "Tables", "folder")
    for index, table in enumerate(game.tables):
        yield Entry(("tables", index), table.name, "table", "table")
    yield Entry(("players",), "Players", "formulas")
    for index, player in enumerate(game.players):
        yield Entry(("players", index), player.name, noun="player")
        for number, follower in enumerate(player.followers):
            yield Entry(("players", index, "followers", number), follower.name, noun="follower")
    yield Entry(("definitions",), "Definitions", "definitions")
    yield Entry(("shared",), "Shared constraints", "market")
    yield Entry(("markets",), "Markets", "prices")


class Outline(OutlineBase):
    """`about_to_change` comes before an item is added or removed."""

    about_to_change = Signal()

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__()
        self._document = document
        self._items: dict[Entry, QTreeWidgetItem] = {}
        action = partial(make_action, self)
        self.add_table = action("Add empty table", partial(self._add, ("tables",), "table"), icon="table")
        self.add_player = action("Add player", partial(self._add, ("players",), "player"), icon="formulas")
        self.add_follower = action("Add follower", self._add_follower, icon="branch")
        self._fill_menu([self.add_table, self.add_player, self.add_follower])
        adding = [self.add_player, self.add_follower, self.add_table]
        add = menu_button("Add", adding, "add", "Add a table, a player or a follower")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self._tool_row(add))
        column.addWidget(self.tree)

    @property
    def entry(self) -> Entry:
        """The selected entry."""
        current = self.tree.currentItem()
        return next((entry for entry, item in self._items.items() if item is current), Entry((), "Overview"))

    def _holder(self, place: Place) -> Entry:
        return max((entry for entry in self._items if entry.holds(place)), key=lambda entry: len(entry.place))

    def select(self, place: Place) -> None:
        """Select the innermost entry that holds `place`."""
        self.tree.setCurrentItem(self._items[self._holder(place)])

    def step(self, steps: int) -> None:
        """Select the next entry, or with -1 the one before."""
        listed = list(self._items)
        self.select(listed[(listed.index(self.entry) + steps) % len(listed)].place)

    def refresh(self, place: Place | None = None) -> None:
        """Show the game as it now is, with the same entry selected or the one at `place`. Emits nothing."""
        wanted = self.entry.place if place is None else place
        fresh = list(entries(self._document.game))
        with self._unannounced():
            if fresh != list(self._items):
                self._fill(fresh)
            self.select(wanted)

    def _fill(self, fresh: list[Entry]) -> None:
        self.tree.clear()
        self._items = {}
        for entry in fresh:
            holder = self._items[self._holder(entry.place)] if entry.noun else None
            self._items[entry] = self._add_row(entry.title, holder)
        self.tree.expandAll()
        self._set_icons()

    def _set_icons(self) -> None:
        for entry, item in self._items.items():
            if entry.icon:
                item.setIcon(0, theme.icon(entry.icon))
            else:
                item.setIcon(0, theme.dot(theme.player_colour(int(entry.place[1])), hollow=entry.noun == "follower"))

    def _item_noun(self) -> str:
        return self.entry.noun

    def _update_actions(self) -> None:
        self.add_follower.setEnabled(self.entry.noun in ("player", "follower"))
        super()._update_actions()

    def _add(self, at: Place, noun: str) -> None:
        self.about_to_change.emit()
        game = self._document.game
        place = (*at, len(formulas.get_at(game, at)))
        self._document.apply(formulas.insert(game, at), f"add {noun}", place)
        self.select(place)
        self.rename()

    def _add_follower(self) -> None:
        self._add((*self.entry.place[:2], "followers"), "follower")

    def _duplicate(self) -> None:
        self.about_to_change.emit()
        game, entry = self._document.game, self.entry
        at, index = entry.place[:-1], int(entry.place[-1]) + 1
        stem = entry.title if entry.title[-1:].isdigit() else f"{entry.title}_2"
        name = edits.free_name(stem, (item.name for item in formulas.get_at(game, at)))
        copy = formulas.get_at(game, entry.place).replace(name=name)
        self._document.apply(formulas.insert(game, at, copy, index), f"duplicate {entry.noun}", (*at, index))
        self.select((*at, index))
        self.rename()

    def _delete(self) -> None:
        self.about_to_change.emit()
        entry = self.entry
        self._document.apply(formulas.delete(self._document.game, entry.place), f"delete {entry.noun}", entry.place)

    def _store_name(self, text: str) -> None:
        entry = self.entry
        self._document.apply(
            formulas.rename(self._document.game, entry.place, text), f"rename {entry.noun}", entry.place
        )

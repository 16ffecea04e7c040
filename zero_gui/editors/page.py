"""The Model page."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QTextEdit, QWidget

from zero_engine import Game, Place, Result
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.editors.columns import EntryColumn, SideColumn, fill_page, style_as_mathematics
from zero_gui.editors.formula import ALGEBRA
from zero_gui.editors.outline import Outline
from zero_gui.editors.overview import Overview
from zero_gui.editors.pane import SheetPane
from zero_gui.editors.problems import ProblemList
from zero_gui.editors.sheets.payoffs import TABLE, table_of
from zero_gui.editors.subjects import players_of, subject_at
from zero_gui.editors.typesetting import typeset
from zero_gui.widgets import ElidedLabel, PlainLabel, make_action, named, tool_button


class ModelPage(QWidget):
    """The outline on the left, the selected entry's tables in the middle, its problem typeset on the right."""

    sweep_requested = Signal(object)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.outline = Outline(document)
        self.title = ElidedLabel(role="heading")
        self.role = PlainLabel(role="muted")
        self.overview = Overview(document)
        self.pane = SheetPane(document)
        self.mathematics = named(QTextEdit(readOnly=True), "The problem as mathematics")
        style_as_mathematics(self.mathematics)
        self.problems = ProblemList(document)
        self._lay_out()

        # The tables answer an edit first, and the mathematics follows once they are painted.
        self._typeset_soon = QTimer(self, singleShot=True, interval=20)
        self._typeset_soon.timeout.connect(self._typeset)
        self.menu_actions = [
            self._key("Next table", partial(self.pane.step, 1), "Ctrl+PgDown", "Ctrl+Tab"),
            self._key("Previous table", partial(self.pane.step, -1), "Ctrl+PgUp", "Ctrl+Shift+Tab"),
            self._key("Next player", partial(self.outline.step, 1), "Alt+PgDown"),
            self._key("Previous player", partial(self.outline.step, -1), "Alt+PgUp"),
        ]
        # A click on a player or a tab is often followed by a paste, while the keyboard is still elsewhere.
        for action in self.pane.paste_actions:
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            self.addAction(action)
        self.pane.tabs.tabBarClicked.connect(self.take_focus)
        self.outline.selected.connect(self._show_subject)
        self.outline.selected.connect(self.pane.resume)
        self.pane.view.table_made.connect(self._show_table)
        self.pane.drafts.changed.connect(self._list_drafts)
        self.pane.sweep_requested.connect(self.sweep_requested)
        self.pane.sheet_shown.connect(self._mark_problems)
        self.problems.updated.connect(self._mark_problems)
        self.problems.chosen.connect(self.reveal)
        document.changed.connect(self._refresh)
        document.replaced.connect(self._reload)
        document.revisited.connect(self._revisit)
        theme.notifier().changed.connect(self._typeset)
        self._reload()

    def _key(self, text: str, move: Callable[[], None], *keys: str) -> QAction:
        def go() -> None:
            if self.isVisible():
                self.finish_editing()
                move()
                self.take_focus()

        action = make_action(self, text, go)
        action.setShortcuts([QKeySequence(each) for each in keys])
        self.addAction(action)
        return action

    def _lay_out(self) -> None:
        self.import_button = tool_button(self.pane.import_action)
        heading = PlainLabel("As mathematics", "section")
        for label in (self.title, heading):
            label.setMinimumHeight(self.import_button.sizeHint().height())
        entry = EntryColumn([self.title, self.role, self.import_button], [self.overview, self.pane])
        side = SideColumn([heading], self.mathematics, self.problems)
        self._editors = entry.editors
        self.splitter = fill_page(self, self.outline, entry, side, [195, 720, 320])

    def reveal(self, place: Place) -> None:
        """Go to the cell of `place`, or as near as the game allows."""
        in_algebra = place[-1:] == (ALGEBRA,) and place in self.pane.drafts.by_place
        self._revisit(place[:-1] if in_algebra else place)
        if in_algebra:
            self.pane.formula.text.setFocus()
        else:
            self.pane.resume()
            self.take_focus()

    def show_result(self, game: Game, result: Result) -> None:
        """Mark a solve's equilibria on the payoff table, for as long as it shows that game."""
        if table_of(game) is not None:
            self.pane.equilibria.show_result(game, result)

    def take_focus(self) -> None:
        """Send the keyboard to the table."""
        view = self.pane.view
        next((each for each in (view.editor, view) if each.isVisible()), self.outline.tree).setFocus()

    def finish_editing(self) -> bool:
        """Store whatever is being typed, and say whether all of it was valid."""
        self.overview.finish_editing()
        return self.outline.editor.leave() and self.pane.finish_editing()

    def shutdown(self) -> None:
        """End all background work, for a window that closes."""
        self.pane.importer.shutdown()
        self.pane.equilibria.shutdown()
        self.problems.shutdown()

    def _revisit(self, place: Place) -> None:
        current = self.pane.sheet
        if current is None or current.locate(place) is None:
            self.outline.select(place)
        self.pane.reveal(place)

    def _reload(self) -> None:
        self.pane.reset()
        game = self._document.game
        self.outline.refresh((*players_of(game)[0], 0) if table_of(game) is None else TABLE)
        self._show_subject()

    def _show_table(self) -> None:
        self.reveal(TABLE)

    def _list_drafts(self) -> None:
        entries = []
        for place, draft in self.pane.drafts.by_place.items():
            text = draft.text if len(draft.text) <= 40 else f"{draft.text[:39]}…"
            owner = subject_at(self._document.game, place).title
            entries.append(
                (place, f"{owner}: “{text}” was refused and is not in the game. Click to correct or drop it.")
            )
        self.problems.set_unstored(entries)

    def _refresh(self) -> None:
        self.outline.refresh()
        self._show_subject()

    def _show_subject(self) -> None:
        subject = self.outline.subject
        self.title.setText(subject.title)
        self.role.setText(f"  {subject.noun}" if subject.noun in ("leader", "follower") else "")
        self._editors.setCurrentWidget(self.pane if subject.sheets else self.overview)
        self.import_button.setVisible(subject.owner[:1] == ("players",))
        self.overview.refresh()
        self.pane.show_subject(subject)
        self._typeset_soon.start()

    def _typeset(self) -> None:
        scroll = self.mathematics.verticalScrollBar().value()
        self.mathematics.setHtml(typeset(self._document.game, self.outline.subject.place))
        self.mathematics.verticalScrollBar().setValue(scroll)

    def _mark_problems(self) -> None:
        self.pane.view.cells.set_marks(self.problems.marks())
        self.pane.view.viewport().update()

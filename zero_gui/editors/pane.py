"""The tables of one entry of the outline, with their controls."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QHideEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from zero_engine import Place
from zero_gui.document import Document
from zero_gui.editors.formula import FormulaBar
from zero_gui.editors.importing import Importer
from zero_gui.editors.sheet_model import SheetModel
from zero_gui.editors.sheet_view import SheetView
from zero_gui.editors.sheets.base import Sheet
from zero_gui.editors.sheets.program import ConstraintSheet, ObjectiveSheet
from zero_gui.editors.subjects import LIST_FORMS, Subject
from zero_gui.widgets import EmptyState, PlainLabel, dialogs, make_action, named, separator, tool_button

Keys = QKeySequence.StandardKey
_WIDEST_MATRIX = 24


class SheetPane(QWidget):
    """One view serves all the tables: a tab only swaps its sheet."""

    sweep_requested = Signal(object)
    sheet_shown = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._subject: Subject | None = None
        self._as_list: bool | None = None
        self.tabs = named(QTabBar(expanding=False, usesScrollButtons=False), "Tables")
        self.formula = FormulaBar(document)
        self.view = SheetView(SheetModel(document, self))
        self.empty = EmptyState()
        self.hint = PlainLabel(role="muted", wrap=True)
        self.importer = Importer(document, self)
        self._make_actions()
        self._lay_out()
        self.tabs.tabBarClicked.connect(self.finish_editing)
        self.tabs.currentChanged.connect(self._show_sheet)
        self.view.moved.connect(self._follow_cell)
        self.formula.constraint_added.connect(self._go_to_new_row)

    def _make_actions(self) -> None:
        view, action = self.view, partial(make_action, self)
        self.add_action = action("Add", partial(view.change_rows, "add"), icon="add", shortcut="Ins")
        self.rename_action = action("Rename", view.rename, icon="rename")
        self.duplicate_action = action("Duplicate", partial(view.change_rows, "duplicate"), icon="duplicate")
        self.delete_action = action("Delete", partial(view.change_rows, "delete"), icon="delete", shortcut="Ctrl+-")
        self.list_action = action("As a list", self._toggle_list, icon="table", tip="List only the terms that exist")
        self.list_action.setCheckable(True)
        self.sweep_action = action("Sweep this cell", self._sweep, icon="sweep", tip="Solve for a range of this value")
        self.import_action = action("&Import LP or MPS into this player…", self._import, icon="import")
        self.import_action.setIconText("Import…")
        self.import_action.setToolTip("Take the variables, constraints and objective from an LP or MPS file")
        self.cell_actions = [
            action("Cu&t", view.cut, shortcut=Keys.Cut),
            action("&Copy", view.copy, shortcut=Keys.Copy),
            action("&Paste", view.paste, shortcut=Keys.Paste),
            action("C&lear", view.clear_cells, shortcut="Del"),
            action("Fill &down", partial(view.fill, True), shortcut="Ctrl+D"),
            action("Fill ri&ght", partial(view.fill, False), shortcut="Ctrl+R"),
            action("Select &all", view.selectAll, shortcut=Keys.SelectAll),
        ]
        self.row_actions = [self.add_action, self.rename_action, self.duplicate_action, self.delete_action]
        view.addActions([*self.cell_actions, separator(self), *self.row_actions, separator(self), self.sweep_action])
        for each in view.actions():
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def _lay_out(self) -> None:
        self.buttons = {each: tool_button(each) for each in (*self.row_actions, self.list_action, self.sweep_action)}
        self.sweep_action.setIconText("Sweep")
        tools = QHBoxLayout()
        tools.setSpacing(2)
        tools.addWidget(self.formula.objective_controls)
        for action, button in self.buttons.items():
            if action is self.list_action:
                tools.addStretch()
            tools.addWidget(button)
        self._body = QStackedWidget()
        self._body.addWidget(self.view)
        self._body.addWidget(self.empty)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tabs)
        column.addLayout(tools)
        column.addWidget(self.formula)
        column.addWidget(self._body, 1)
        column.addWidget(self.hint)

    @property
    def sheet(self) -> Sheet | None:
        """The sheet on show."""
        return self.view.cells.sheet

    def show_subject(self, subject: Subject) -> None:
        """Show the subject as the game now has it, on the same tab as before if it has one like it."""
        titles = [kind.title for kind in subject.sheets]
        if titles != [self.tabs.tabText(index) for index in range(self.tabs.count())]:
            current = self.tabs.tabText(self.tabs.currentIndex())
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in titles:
                self.tabs.addTab(title)
            self.tabs.setCurrentIndex(titles.index(current) if current in titles else 0)
            self.tabs.blockSignals(False)
        self._subject = subject
        self.tabs.setVisible(len(titles) > 1)
        self._show_sheet()

    def reset(self) -> None:
        """Forget the sheet and the tab, for another game."""
        self._subject = self._as_list = None
        self.view.show_sheet(None)
        self.tabs.setCurrentIndex(0)

    def _sheet_of(self, tab: int) -> Sheet:
        assert self._subject is not None
        kind = self._subject.sheets[tab]
        game, owner = self._document.game, self._subject.owner
        if kind in LIST_FORMS and self._as_list is None:
            self._as_list = len(kind(game, owner).columns) > _WIDEST_MATRIX
        return LIST_FORMS.get(kind, kind)(game, owner) if self._as_list else kind(game, owner)

    def _show_sheet(self) -> None:
        sheet = self._sheet_of(self.tabs.currentIndex()) if self._subject and self._subject.sheets else None
        self.view.show_sheet(sheet)
        if sheet is not None:
            self.empty.set_message("Nothing to fill in yet", sheet.needs)
            self._body.setCurrentWidget(self.view if self.view.cells.rowCount() else self.empty)
            self.hint.setText(sheet.hint)
        self.sheet_shown.emit()

    def reveal(self, place: Place) -> None:
        """Select the cell of `place`, on whichever of the subject's sheets has it."""
        if self._subject is None or not self._subject.sheets:
            return
        for tab in (self.tabs.currentIndex(), *range(self.tabs.count())):
            sheet = self.sheet if self.sheet is not None and tab == self.tabs.currentIndex() else self._sheet_of(tab)
            if (position := sheet.locate(place)) is not None:
                self.tabs.setCurrentIndex(tab)
                self.view.select(*position)
                return

    def finish_editing(self) -> bool:
        """Store whatever is being typed, and say whether all of it was valid."""
        return all(field.leave() for field in (self.view.editor, self.formula.text, self.formula.constant))

    def update_actions(self) -> None:
        """Offer what the sheet and the selection allow."""
        sheet, position = self.sheet if self.isVisible() else None, self.view.position()
        is_list = sheet is not None and sheet.items is not None
        on_item = sheet is not None and position is not None and position[0] < sheet.row_count
        named = is_list and sheet is not None and sheet.columns[0].key == "name"
        for action in self.cell_actions:
            action.setEnabled(sheet is not None)
        self._offer(self.add_action, is_list, True)
        self._offer(self.rename_action, named, on_item)
        self._offer(self.duplicate_action, is_list, on_item)
        self._offer(self.delete_action, is_list, on_item)
        self._offer(self.list_action, type(sheet) in (*LIST_FORMS, *LIST_FORMS.values()), True)
        self._offer(self.sweep_action, sheet is not None, self._numeric_place() is not None)
        self.list_action.setChecked(bool(self._as_list))
        self.import_action.setEnabled(sheet is not None and sheet.owner[:1] == ("players",))
        if sheet is not None and is_list:
            self.add_action.setText(f"Add {sheet.noun}")
            self.buttons[self.add_action].setAccessibleName(self.add_action.text())

    def _offer(self, action: QAction, shown: bool, enabled: bool) -> None:
        action.setVisible(shown)
        action.setEnabled(shown and enabled)
        self.buttons[action].setVisible(shown)

    def showEvent(self, event: QShowEvent) -> None:
        self.update_actions()

    def hideEvent(self, event: QHideEvent) -> None:
        self.update_actions()

    def _follow_cell(self) -> None:
        sheet, position = self.sheet, self.view.position()
        has_algebra = isinstance(sheet, ConstraintSheet | ObjectiveSheet)
        self.formula.setVisible(has_algebra)
        self.formula.objective_controls.setVisible(isinstance(sheet, ObjectiveSheet))
        if sheet is not None and has_algebra:
            self.formula.follow(sheet, position[0] if position else None)
        self.update_actions()

    def _go_to_new_row(self) -> None:
        self.view.select(self.view.cells.rowCount() - 1, 0)

    def _toggle_list(self) -> None:
        self.finish_editing()
        self._as_list = not self._as_list
        self._show_sheet()

    def _numeric_place(self) -> Place | None:
        sheet, position = self.sheet, self.view.position()
        if sheet is None or position is None or position[0] >= sheet.row_count or not sheet.cell(*position).numeric:
            return None
        return sheet.place(*position)

    def _sweep(self) -> None:
        if self.finish_editing() and (place := self._numeric_place()) is not None:
            self.sweep_requested.emit(place)

    def _import(self) -> None:
        filters = ["LP and MPS files (*.lp *.mps *.lp.gz *.mps.gz)", "All files (*)"]
        if (path := dialogs.open_file(self, "Import a model", filters)) is not None:
            self.import_model(path)

    def import_model(self, path: Path) -> None:
        """Replace the program of the player on show by that of an LP or MPS file."""
        assert self._subject is not None
        self.importer.start(path, self._subject.owner)

"""The tables of one entry of the outline, with their controls."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QHideEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from zero_engine import Place
from zero_gui.document import Document
from zero_gui.editors import advice
from zero_gui.editors.drafts import Draft, Drafts
from zero_gui.editors.forms import Form, Forms, same_names
from zero_gui.editors.formula import FormulaBar
from zero_gui.editors.importing import Importer
from zero_gui.editors.payoffs import EquilibriumList, PayoffPainter, PayoffTools
from zero_gui.editors.sheet_model import SheetModel
from zero_gui.editors.sheet_view import SheetView
from zero_gui.editors.sheets.base import Sheet
from zero_gui.editors.sheets.constraints import InequalitySheet
from zero_gui.editors.sheets.payoffs import PayoffSheet
from zero_gui.editors.sheets.program import ObjectiveSheet
from zero_gui.editors.sheets.terms import SameNameMatrix
from zero_gui.editors.subjects import LIST_FORMS, Subject
from zero_gui.widgets import EmptyState, PlainLabel, dialogs, make_action, named, separator, tool_button

Keys = QKeySequence.StandardKey


class SheetPane(QWidget):
    """One view serves all the tables: a tab only swaps its sheet."""

    sweep_requested = Signal(object)
    sheet_shown = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._subject: Subject | None = None
        self._forms = Forms()
        self._has_same_names = False
        self.drafts = Drafts(document, self)
        self.tabs = named(QTabBar(expanding=False, usesScrollButtons=False), "Tables")
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.setObjectName("tables")
        self.formula = FormulaBar(document, self.drafts)
        self.view = SheetView(SheetModel(document, self))
        self.payoff_tools = PayoffTools(self.view)
        self.equilibria = EquilibriumList()
        self._painters = self.view.itemDelegate(), PayoffPainter(self.view, self.equilibria)
        self.empty = EmptyState()
        self.hint = PlainLabel(role="muted", wrap=True)
        self.importer = Importer(document, self)
        self._make_actions()
        self._lay_out()
        self.tabs.tabBarClicked.connect(self.finish_editing)
        self.tabs.currentChanged.connect(self._show_sheet)
        self.tabs.currentChanged.connect(self.resume)
        self.view.moved.connect(self._follow_cell)
        self.view.divert = self.formula.begin_objective
        self.view.cells.noted.connect(self._note)
        self.formula.noted.connect(self._note)
        self.view.editor.refused.connect(self._keep_draft)
        self.view.editor.settled.connect(self._drop_draft)
        self.equilibria.marked.connect(self.view.viewport().update)
        self.formula.constraint_added.connect(self._go_to_new_row)

    def _make_actions(self) -> None:
        view, action = self.view, partial(make_action, self)
        self.add_action = action("Add", partial(view.change_rows, "add"), icon="add", shortcut="Ins")
        self.rename_action = action("Rename", view.rename, icon="rename")
        self.duplicate_action = action("Duplicate", partial(view.change_rows, "duplicate"), icon="duplicate")
        self.delete_action = action("Delete", partial(view.change_rows, "delete"), icon="delete", shortcut="Ctrl+-")
        self.list_action = action("As a list", partial(self._toggle, "list"), icon="table")
        self.list_action.setToolTip("List only the terms that exist")
        self.same_action = action("Same names", partial(self._toggle, "same names"), icon="compare")
        self.same_action.setToolTip("Show only products of variables of the same name, a column for each opponent")
        for each in (self.list_action, self.same_action):
            each.setCheckable(True)
        self.sweep_action = action("Sweep this cell", self._sweep, icon="sweep", tip="Solve for a range of this value")
        self.import_action = action("&Import LP or MPS into this player…", self._import, icon="import")
        self.import_action.setIconText("Import…")
        self.import_action.setToolTip("Take the variables, constraints and objective from an LP or MPS file")
        self.paste_actions = [
            action("&Paste", view.paste, shortcut=Keys.Paste),
            action("Paste transp&osed", partial(view.paste, True), shortcut="Ctrl+Shift+V"),
        ]
        self.cell_actions = [
            action("Cu&t", view.cut, shortcut=Keys.Cut),
            action("&Copy", view.copy, shortcut=Keys.Copy),
            *self.paste_actions,
            action("C&lear", view.clear_cells, shortcut="Del"),
            action("Fill &down", partial(view.fill, True), shortcut="Ctrl+D"),
            action("Fill ri&ght", partial(view.fill, False), shortcut="Ctrl+R"),
            action("Select &all", view.selectAll, shortcut=Keys.SelectAll),
        ]
        self.row_actions = [self.add_action, self.rename_action, self.duplicate_action, self.delete_action]
        view.addActions([*self.cell_actions, separator(self), *self.row_actions, *self.payoff_tools.commands])
        view.addActions([separator(self), self.sweep_action])
        for each in view.actions():
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def _lay_out(self) -> None:
        on_the_right = self.same_action, self.list_action, self.sweep_action
        self.buttons = {each: tool_button(each) for each in (*self.row_actions, *on_the_right)}
        self.sweep_action.setIconText("Sweep")
        tools = QHBoxLayout()
        tools.setSpacing(2)
        tools.addWidget(self.formula.objective_controls)
        tools.addWidget(self.payoff_tools)
        for action, button in self.buttons.items():
            if action is on_the_right[0]:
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
        column.addWidget(self.equilibria)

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
        self._subject, self._forms = None, Forms()
        self.view.show_sheet(None)
        self.tabs.setCurrentIndex(0)

    def _sheet_of(self, tab: int) -> Sheet:
        assert self._subject is not None
        return self._forms.sheet(self._subject.sheets[tab], self._document.game, self._subject.owner)

    def _show_sheet(self) -> None:
        sheet = self._sheet_of(self.tabs.currentIndex()) if self._subject and self._subject.sheets else None
        self._has_same_names = same_names(sheet) is not None
        table = sheet if isinstance(sheet, PayoffSheet) else None
        self.view.setItemDelegate(self._painters[table is not None])
        if table is None:
            self.payoff_tools.hide()  # before the sheet's own controls come
        self.view.show_sheet(sheet)
        self.payoff_tools.follow(table)
        self.equilibria.follow(table)
        if sheet is not None:
            self.empty.set_message("Nothing to fill in yet", sheet.needs)
            self._body.setCurrentWidget(self.view if self.view.cells.rowCount() else self.empty)
            self.hint.set_role("muted")
            self.hint.setText(sheet.hint)
        self.sheet_shown.emit()

    def _note(self, text: str) -> None:
        self.hint.set_role("warning")
        self.hint.setText(text)

    def _keep_draft(self) -> None:
        if (place := self.view.cells.place_of(*self.view.editing)) is not None:
            self.drafts.keep(place, Draft(self.view.editor.text(), type(self.sheet), self.view.editing[1]))

    def _drop_draft(self) -> None:
        if (place := self.view.cells.place_of(*self.view.editing)) is not None:
            self.drafts.drop(place)

    def resume(self) -> None:
        """Go back into a cell of this table whose text was refused, if there is one."""
        sheet, editor = self.sheet, self.view.editor
        for place, draft in self.drafts.by_place.items() if sheet is not None and editor.isHidden() else ():
            position = sheet.locate(place) if sheet is not None and draft.sheet is type(sheet) else None
            if sheet is not None and position is not None:
                self.view.select(position[0], position[1] if position[0] < sheet.row_count else draft.column)
                self.view.start_editing()
                editor.popup.hide()
                editor.restore(draft.text)
                editor.explain(advice.UNSTORED, editor.geometry())
                return

    def step(self, offset: int) -> None:
        """Show the next tab, or with -1 the one before. The last is followed by the first."""
        if self.tabs.count():
            self.tabs.setCurrentIndex((self.tabs.currentIndex() + offset) % self.tabs.count())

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
        """Store whatever is being typed, and say whether nothing that was refused is left, here or elsewhere."""
        for field in (self.view.editor, self.formula.text, self.formula.constant):
            field.leave()
        return not self.drafts.by_place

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
        as_list = type(sheet) in LIST_FORMS.values()
        self._offer(self.list_action, as_list or isinstance(sheet, tuple(LIST_FORMS)), True)
        self._offer(self.same_action, self._has_same_names and sheet is not None, True)
        sweeps = sheet is not None and not isinstance(sheet, PayoffSheet)
        self._offer(self.sweep_action, sweeps, self._numeric_place() is not None)
        self.list_action.setChecked(as_list)
        self.same_action.setChecked(isinstance(sheet, SameNameMatrix))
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
        has_algebra = isinstance(sheet, InequalitySheet | ObjectiveSheet)
        if sheet is not None and has_algebra:
            self.formula.follow(sheet, position[0] if position else None)
        else:
            self.formula.release()
        # Hiding takes the focus away, which stores the text: by now it must be that of this sheet.
        self.formula.setVisible(has_algebra)
        # Controls go before others come: both sets at once would widen a small window for good.
        if isinstance(sheet, ObjectiveSheet):
            self.update_actions()
            self.formula.objective_controls.show()
        else:
            self.formula.objective_controls.hide()
            self.update_actions()

    def _go_to_new_row(self) -> None:
        self.view.select(self.view.cells.rowCount() - 1, 0)

    def _toggle(self, form: Form) -> None:
        chosen = (self.list_action if form == "list" else self.same_action).isChecked()
        self.finish_editing()
        if self.sheet is not None:
            self._forms.choose(self.sheet, form if chosen else "matrix")
        self._show_sheet()

    def _numeric_place(self) -> Place | None:
        sheet, position = self.sheet, self.view.position()
        if sheet is None or position is None or position[0] >= sheet.row_count or not sheet.cell(*position).numeric:
            return None
        return sheet.place(*position)

    def _sweep(self) -> None:
        if self.view.editor.leave() and (place := self._numeric_place()) is not None:
            self.sweep_requested.emit(place)

    def _import(self) -> None:
        filters = ["LP and MPS files (*.lp *.mps *.lp.gz *.mps.gz)", "All files (*)"]
        if (path := dialogs.open_file(self, "Import a model", filters)) is not None:
            self.import_model(path)

    def import_model(self, path: Path) -> None:
        """Replace the program of the player on show by that of an LP or MPS file."""
        assert self._subject is not None
        self.importer.start(path, self._subject.owner)

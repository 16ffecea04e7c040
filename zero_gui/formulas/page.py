"""The Model page of a formula game."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from zero_engine import FormulaGame, Game, GameError, Place, formulas
from zero_engine.formulas import NonlinearGame
from zero_gui.document import Document
from zero_gui.editors.columns import EntryColumn, SideColumn, fill_page
from zero_gui.editors.inline import CheckedEdit
from zero_gui.editors.overview import Overview
from zero_gui.editors.problems import ProblemList
from zero_gui.formulas import guides, sizes
from zero_gui.formulas.data.importing import TableImporter
from zero_gui.formulas.data.pane import DataPane
from zero_gui.formulas.expanded import ExpandedView
from zero_gui.formulas.forms import Form, ListForm, PlayerForm
from zero_gui.formulas.mathematics import Mathematics
from zero_gui.formulas.outline import Outline
from zero_gui.formulas.parts import ConstraintPart, DefinitionPart, MarketPart
from zero_gui.storage.files import busy
from zero_gui.widgets import ElidedLabel, make_action, tool_button


class FormulaPage(QStackedWidget):
    """The outline on the left, the selected entry in the middle, the model typeset on the right.

    `converted` gives the ordinary game that is to take the formula game's place. `reported` gives a notice.
    """

    show_requested = Signal()
    sweep_requested = Signal(object)
    converted = Signal(object)
    reported = Signal(str)
    sliders_added = Signal(object)
    subject_changed = Signal()

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__()
        self._document = document
        self._stale = False
        self._has_added_sliders = False
        self._shown: Place = ()
        self._expanded: ExpandedView | None = None
        self.outline = Outline(document)
        self.title = ElidedLabel(role="heading")
        self.detail = ElidedLabel(role="muted")
        self.importer = TableImporter(document, self)
        self._make_actions()
        self.overview = Overview(document)
        self.data = DataPane(document)
        self.player = PlayerForm(document)
        self.lists = {
            "definitions": ListForm(document, DefinitionPart, guides.DEFINITIONS),
            "shared": ListForm(document, ConstraintPart, guides.SHARED),
            "markets": ListForm(document, MarketPart, guides.MARKETS),
        }
        self._guides = {
            "tables": guides.Guide(guides.TABLES, [self.paste_action, self.import_action, self.outline.add_table]),
            "players": guides.Guide(guides.PLAYERS, [self.outline.add_player]),
        }
        self.mathematics = Mathematics(document)
        self.problems = ProblemList(document)
        self.edit_actions = [self.data.cell_actions, self.data.row_actions, [self.paste_action, self.expand_action]]
        self._lay_out()
        self._connect()
        self._reload()

    def _make_actions(self) -> None:
        self.paste_action = make_action(self, "Paste table", self._paste, icon="paste")
        self.paste_action.setToolTip("Take a table, with its headings, that was copied in a spreadsheet")
        self.import_action = make_action(self, "&Import tables…", self._import, icon="import")
        self.import_action.setIconText("Import…")
        self.import_action.setToolTip("Take tables from a CSV file or a workbook")
        self.expand_action = make_action(self, "View the e&xpanded game", self.show_expanded, icon="table")
        self.expand_action.setIconText("Expanded game")
        self.expand_action.setToolTip("See every variable and constraint, or turn them into an ordinary game")
        anywhere = make_action(self, "Paste table", self._paste, shortcut=QKeySequence.StandardKey.Paste)
        anywhere.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.outline.tree.addAction(anywhere)

    def _lay_out(self) -> None:
        heading = [self.title, self.detail, tool_button(self.paste_action), tool_button(self.import_action)]
        editors = [self.overview, self.data, self.player, *self.lists.values(), *self._guides.values()]
        entry = EntryColumn(heading, editors)
        side_heading = [ElidedLabel("As mathematics", "section"), tool_button(self.expand_action)]
        side = SideColumn(side_heading, self.mathematics, self.problems)
        self._editors = entry.editors
        self._editing = QWidget()
        self.splitter = fill_page(self._editing, self.outline, entry, side, [185, 660, 390])
        self.addWidget(self._editing)
        for steps, key in ((1, "PgDown"), (-1, "PgUp")):
            self._editing.addAction(make_action(self, "Entry", partial(self._step_entry, steps), shortcut=f"Alt+{key}"))
            self._editing.addAction(make_action(self, "Tab", partial(self.data.step, steps), shortcut=f"Ctrl+{key}"))

    def _connect(self) -> None:
        self._document.changed.connect(self._refresh)
        self._document.replaced.connect(self._reload)
        self._document.revisited.connect(self._revisit)
        self.outline.selected.connect(self._leave_entry)
        self.outline.about_to_change.connect(self.finish_editing)
        self.data.sweep_requested.connect(self.sweep_requested)
        self.data.table_pasted.connect(self._paste)
        self.data.reload_requested.connect(self._reload_table)
        self.data.reported.connect(self.reported)
        self.data.sheet_shown.connect(self._mark_cells)
        self.importer.imported.connect(self.reveal)
        self.importer.reported.connect(self.reported)
        self.problems.updated.connect(self._mark_problems)
        self.mathematics.chosen.connect(self.reveal)
        self.problems.chosen.connect(self.reveal)
        for form in (self.player, *self.lists.values()):
            form.sliders_requested.connect(self._add_sliders)

    @property
    def shows_numbers(self) -> bool:
        """Whether the named numbers are on show, or a formula from which some were just added."""
        is_about_numbers = self.outline.entry.place == ("numbers",) or self._has_added_sliders
        return is_about_numbers and self.currentWidget() is self._editing

    @property
    def help_address(self) -> str:
        """The part of the manual that is about what is on show."""
        return "formulas.md" if isinstance(self._editors.currentWidget(), Form) else "window.md#formula-games"

    def reveal(self, place: Place) -> None:
        """Go to the field or the cell of `place`, or as near as the game allows."""
        self._revisit(place)
        self.take_focus()
        if isinstance(form := self._editors.currentWidget(), Form):
            positions = (problem.position for at, problem in self.problems.marks() if at == problem.place == place)
            form.reveal(place, next(positions, None))

    def take_focus(self) -> None:
        """Send the keyboard to the table if one is on show, else to the outline. Either takes a pasted table."""
        (self.data.view if self.data.view.isVisible() else self.outline.tree).setFocus()

    def finish_editing(self) -> bool:
        """Store whatever is being typed, and say whether all of it was taken."""
        editor = self._editors.currentWidget()
        if editor is self.overview:
            self.overview.finish_editing()
        taken = editor.finish_editing() if isinstance(editor, Form | DataPane) else True
        return self.outline.editor.leave() and taken

    def import_file(self, path: Path) -> None:
        """Take the tables of a spreadsheet file."""
        self._come_forward()
        self.importer.take_file(path, self._selected_table())

    def show_expanded(self) -> None:
        """Show the game that the formulas expand to, or else the formula that stands in the way."""
        self._come_forward()
        if (game := self._expansion()) is None:
            return
        if self._expanded is None:
            self._expanded = ExpandedView()
            self._expanded.back_requested.connect(self._show_formulas)
            self._expanded.conversion_requested.connect(self._convert)
            self.addWidget(self._expanded)
        self._expanded.present(game)
        self.setCurrentWidget(self._expanded)
        self.subject_changed.emit()

    def shutdown(self) -> None:
        """End all background work, for a window that closes."""
        self.problems.shutdown()
        if self._expanded is not None:
            self._expanded.model.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()

    def _come_forward(self) -> None:
        """For a command that may be given from a menu while another page is on show."""
        self.finish_editing()
        self.show_requested.emit()

    def _expansion(self) -> Game | NonlinearGame | None:
        try:
            with busy():
                return formulas.expand(self._document.game)
        except GameError as error:
            self.reported.emit(f"The game cannot be expanded yet. {error}")
            self.reveal(error.place)
            return None

    def _convert(self) -> None:
        if (game := self._expansion()) is not None:
            self.converted.emit(game)

    def _add_sliders(self, names: list[str]) -> None:
        self.finish_editing()
        game = self._document.game
        still_unknown = {name for found in formulas.unknown_numbers(game).values() for name in found}
        names = [name for name in names if name in still_unknown]
        if names:
            self._has_added_sliders = True
            numbers = {**game.numbers, **dict.fromkeys(names, 1.0)}
            self._document.apply(game.replace(numbers=numbers), "add sliders", self._shown)
            self.sliders_added.emit(names)

    def _show_formulas(self) -> None:
        if self.currentWidget() is not self._editing:
            self.setCurrentWidget(self._editing)
            self.subject_changed.emit()

    def _step_entry(self, steps: int) -> None:
        self.finish_editing()
        self.outline.step(steps)
        self.take_focus()

    def _selected_table(self) -> str:
        return self.outline.entry.title if self.outline.entry.noun == "table" else ""

    def _paste(self) -> None:
        self._come_forward()
        self.importer.paste(self._selected_table())

    def _import(self) -> None:
        self._come_forward()
        self.importer.ask_for_file(self._selected_table())

    def _reload_table(self) -> None:
        self.finish_editing()
        if (table := self.data.table) is not None:
            self.importer.reload(table)

    def _revisit(self, place: Place) -> None:
        self._show_formulas()
        self.outline.refresh(place)
        self._show_entry()
        self.data.reveal(place)

    def _reload(self) -> None:
        self.overview.refresh()
        game = self._document.game
        is_new = not game.tables and not any(player.variables for player in game.players)
        self._show_formulas()
        self.data.show_place(())
        for form in (self.player, *self.lists.values()):
            form.forget()
        self.outline.refresh(("tables",) if is_new else ("players", 0))
        self._show_entry()

    def _refresh(self) -> None:
        """Out of sight, as while a slider is dragged on the Results page, the page waits until it is shown."""
        self._stale = not self.isVisible()
        if not self._stale:
            self._show_formulas()
            self.outline.refresh()
            self._show_entry()

    def _leave_entry(self) -> None:
        """A name or a cell that was refused would be lost on another entry, so it must be mended or dropped first."""
        wanted = self.outline.entry.place
        if self.finish_editing():
            self.outline.refresh(wanted)
            self._show_entry()
        else:
            QTimer.singleShot(0, self, self._return_to_refused)  # once the click has run its course

    def _return_to_refused(self) -> None:
        self.outline.refresh(self._shown)
        for field in self._editors.findChildren(CheckedEdit):
            if field.isVisible() and field.property("invalid"):
                field.setFocus()
        self.reported.emit("The entry in red is not valid. Correct it, or press Esc there.")

    def _show_entry(self) -> None:
        entry = self.outline.entry
        self._has_added_sliders &= entry.place == self._shown
        self._shown = entry.place
        is_data = entry.noun == "table" or entry.place == ("numbers",)
        self.title.setText(entry.title)
        self.detail.setText(f"  {sizes.about(self._document.game, entry.place)}")
        self.data.show_place(entry.place if is_data else ())
        if is_data:
            self._editors.setCurrentWidget(self.data)
        elif entry.noun or (entry.place and entry.place[0] in self.lists):
            form = self.player if entry.noun else self.lists[str(entry.place[0])]
            form.show_place(entry.place)
            self._editors.setCurrentWidget(form)
        elif entry.place:
            self._editors.setCurrentWidget(self._guides[str(entry.place[0])])
        else:
            self.overview.refresh()
            self.overview.summary.setText(sizes.summary(self._document.game))
            self._editors.setCurrentWidget(self.overview)
        self.mathematics.follow(entry.place)
        if not self.problems.checking:
            self._mark_problems()
        self.subject_changed.emit()

    def _mark_problems(self) -> None:
        if self._stale:
            return
        self._mark_cells()
        if isinstance(form := self._editors.currentWidget(), Form):
            form.mark(self.problems.problems)
            has_errors = any(problem.severity == "error" for problem in self.problems.problems)
            form.offer_sliders(formulas.unknown_numbers(self._document.game) if has_errors else {})

    def _mark_cells(self) -> None:
        self.data.view.cells.set_marks(self.problems.marks())
        self.data.view.viewport().update()

"""The main window, which only joins its parts."""

from __future__ import annotations

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from zero_engine import AnyGame, GameError, Place
from zero_engine.templates import TEMPLATES
from zero_gui.document import Document
from zero_gui.drops import Drops
from zero_gui.editor_pages import EditorPages
from zero_gui.header import Header
from zero_gui.kinds import new_game
from zero_gui.menus import PAGES, Commands, Handlers, PageActions
from zero_gui.settings import asks_about_results, settings
from zero_gui.solving import SolveBar, SolveController
from zero_gui.storage.files import GameFiles
from zero_gui.storage.offers import RecoveryBanner
from zero_gui.storage.stakes import Stakes, unsaved_runs
from zero_gui.storage.store import RunStore
from zero_gui.welcome import TemplateForm, WelcomePage
from zero_gui.widgets import Banner, dialogs, named, restyle

if TYPE_CHECKING:
    from zero_gui.editors import ModelPage
    from zero_gui.formulas import FormulaPage, SliderStrip
    from zero_gui.help import ManualWindow
    from zero_gui.results import ResultsPage, RunKeeper
    from zero_gui.studies import StudiesPage, StudyKeeper

_LEAST_PAGE_HEIGHT = 280
"""Else the tallest page, even a hidden one, would make a small window grow for a banner or the sliders."""


class MainWindow(QMainWindow):
    """Shows the welcome page until there is a game, then the pages Model, Results and Studies.

    They are made when they are first needed, which keeps the launch short. Model and Results come with the first game.
    """

    def __init__(self) -> None:
        super().__init__()
        self.has_game = False
        self._panes: QSplitter | None = None
        self.document: Document[AnyGame] = Document(parent=self)
        self.store = RunStore(self.document, self)  # first, so that it knows a new game's file before the pages ask
        self.controller = SolveController(self.document, self)
        self.banner = Banner()
        self._editors = EditorPages(self.document, self.banner, self)
        self._working: list[ModelPage | FormulaPage | ResultsPage | RunKeeper | StudiesPage | StudyKeeper] = []
        self.files = GameFiles(self.document, self.banner, self._editors.finish_editing, self._stakes, self)
        self._drops = Drops(self, self._editors, self.files)
        self.recovery = RecoveryBanner(self.files)
        self.commands = self._make_commands()
        self.welcome = WelcomePage(self.commands.open)
        self.solve_bar = SolveBar(self.controller)
        self.tabs = named(QTabBar(expanding=False, usesScrollButtons=False), "Pages")
        self.tabs.setObjectName("pages")
        self._stack = QStackedWidget()
        self._stack.setMinimumHeight(_LEAST_PAGE_HEIGHT)
        self._lay_out()
        self._connect()
        self.commands.use_editor([], [])
        self._restore_layout()
        self.setAcceptDrops(True)
        self.show_page(self.welcome)
        self._show_title()

    def _make_commands(self) -> Commands:
        handlers = Handlers(
            toggle_welcome=self.toggle_welcome,
            show_tab=self.show_tab,
            new_game=self.new_game,
            use_template=self.use_template,
            open_example=self.open_example,
            undo=self.undo,
            redo=self.redo,
            show_help=self.show_help,
            show_manual=lambda address: self.manual.open(address),
        )
        of_pages = PageActions(
            solving=[self.controller.solve_action, self.controller.stop_action],
            exports=lambda: self.results.export_actions,
            tools=lambda: [self.results.tool_actions, [self.model.pane.sweep_action, *self.studies.tool_actions]],
        )
        return Commands(self, self.document, self.files, handlers, of_pages)

    def _lay_out(self) -> None:
        for title in PAGES:
            self.tabs.addTab(title)
        self._stack.addWidget(self.welcome)
        commands = self.commands
        groups = [commands.home, commands.new_button, commands.open, commands.save], [commands.undo, commands.redo]
        self._header = Header(groups, self.tabs, self.solve_bar)
        centre = QWidget()
        self.setCentralWidget(centre)
        column = self._column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._header)
        column.addWidget(self._stack, 1)
        for banner in (self.recovery, self.banner):  # last, so that nothing moves under the pointer when one comes
            banner.setProperty("inset", True)
            column.addWidget(banner)

    def _connect(self) -> None:
        self.document.state_changed.connect(self._show_title)
        self.document.changed.connect(self._place_sliders)
        self._editors.chosen.connect(self._show_new_game)
        self._editors.model_made.connect(self._add_model_page)
        self._editors.formulas_made.connect(self._add_formula_page)
        self._editors.sliders_made.connect(self._add_sliders)
        self.tabs.currentChanged.connect(self.show_tab)
        self.tabs.tabBarClicked.connect(self._click_tab)
        self.controller.about_to_solve.connect(self._prepare_to_solve)
        self.controller.started.connect(self._show_results)
        self.controller.finished.connect(lambda: self._editors.mark_equilibria(self.controller.run))
        self.controller.run_added.connect(self._editors.mark_equilibria)
        self.controller.place_requested.connect(self.reveal)
        self.files.result_found.connect(self._open_result)
        self.store.announced.connect(self.banner.present)
        self.store.troubled.connect(partial(self.banner.present, tone="warning"))
        self.files.recent_changed.connect(self.welcome.show_recent)
        self.welcome.kind_chosen.connect(self.new_game)
        self.welcome.template_chosen.connect(self.use_template)
        self.welcome.example_chosen.connect(self.open_example)
        self.welcome.file_chosen.connect(self.files.open)

    def _add_model_page(self, page: ModelPage) -> None:
        page.sweep_requested.connect(self._sweep)
        self._stack.addWidget(page)
        self._working.append(page)
        if isinstance(panes := settings().value("window/panes"), QByteArray):
            page.splitter.restoreState(panes)
        self._panes = page.splitter

    def _add_formula_page(self, page: FormulaPage) -> None:
        page.show_requested.connect(lambda: self.show_page(page))
        page.sweep_requested.connect(self._sweep)
        page.subject_changed.connect(self._place_sliders)
        self._stack.addWidget(page)
        self._working.append(page)

    def _add_sliders(self, strip: SliderStrip) -> None:
        strip.moved.connect(self._solve_live)
        strip.held.connect(lambda is_held: self.results.hold_axes(is_held))
        strip.scenario_bar.save_requested.connect(self._add_scenario)
        strip.scenario_bar.compare_requested.connect(lambda: self.studies.compare_scenarios())
        self.document.gesture_revisited.connect(self._follow_undone_drag)
        self._column.addWidget(strip)  # below the pages, so that a drag can go on from Model into Results

    @property
    def editor(self) -> ModelPage | FormulaPage:
        """The Model page for the kind of the open game."""
        return self._editors.current

    @property
    def model(self) -> ModelPage:
        """The Model page of a game of single numbers."""
        return self._editors.model

    @property
    def formulas(self) -> FormulaPage:
        """The Model page of a formula game."""
        return self._editors.formulas

    @property
    def sliders(self) -> SliderStrip:
        """The sliders of a formula game."""
        return self._editors.sliders

    @cached_property
    def results(self) -> ResultsPage:
        """The Results page."""
        from zero_gui.results import ResultsPage, RunKeeper

        page = ResultsPage(self.document, self.controller)
        page.show_requested.connect(self._show_results)
        page.files.opened.connect(self._editors.mark_equilibria)
        page.game_requested.connect(self.files.start)
        self.controller.finished.connect(lambda: page.history.settle(self.controller.run))
        self._stack.addWidget(page)
        self._working += [page, RunKeeper(page.history, self.store, page)]
        return page

    @cached_property
    def studies(self) -> StudiesPage:
        """The Studies page. It shows its results on the Results page."""
        from zero_gui.studies import StudiesPage, StudyKeeper

        page = StudiesPage(self.document, self.controller)
        page.show_requested.connect(self._show_studies)
        self._stack.addWidget(page)
        self._working += [page, StudyKeeper(page, self.store)]
        return page

    @cached_property
    def manual(self) -> ManualWindow:
        """The window of the manual."""
        from zero_gui.help import ManualWindow

        return ManualWindow(self)

    def show_help(self) -> None:
        """Open the manual at the page about the screen on show."""
        if self.page is self.welcome:
            address = "tutorial.md"
        elif self.page is self.editor:
            address = self.formulas.help_address if self._editors.has_formulas else "editors.md"
        elif self.page is self.results:
            address = "certificate.md" if self.results.tabs.current == "Certificate" else "results.md"
        else:
            address = "studies.md"
        self.manual.open(address)

    def pages(self) -> list[QWidget]:
        """The pages in the order of their tabs."""
        return [self._page_at(index) for index in range(len(PAGES))]

    def _page_at(self, index: int) -> QWidget:
        if index == 0:
            return self.editor
        return self.results if index == 1 else self.studies

    @property
    def page(self) -> QWidget:
        """The page on show."""
        return self._stack.currentWidget() or self.welcome

    def show_page(self, page: QWidget) -> None:
        """Bring a page to the front."""
        at_home = page is self.welcome
        if not at_home:
            self.has_game = True
            first_pages = [self.editor, self.results]
            self.tabs.setCurrentIndex(first_pages.index(page) if page in first_pages else len(first_pages))
        self._stack.setCurrentWidget(page)
        self._header.setVisible(self.has_game)
        restyle(self.tabs, "away", at_home)
        self.commands.home.setChecked(at_home)
        self.commands.allow_saving(self.has_game)
        self.commands.update()
        self._place_sliders()
        if at_home:
            self.welcome.setFocus()

    def toggle_welcome(self) -> None:
        """Go to the welcome page, or back from it."""
        back = self.page is self.welcome and self.has_game
        self.show_page(self._page_at(self.tabs.currentIndex()) if back else self.welcome)

    def new_game(self, kind: str) -> None:
        """Start an empty game."""
        from zero_gui.editors import blank_payoff_table

        self.files.start(blank_payoff_table() if kind == "payoffs" else new_game(kind))

    def use_template(self, name: str) -> None:
        """Ask for a template's parameters, and open its game."""
        form = TemplateForm(TEMPLATES[name], self)
        started = dialogs.run(form) and form.game is not None and self.files.start(form.game)
        if started and self._editors.has_formulas:
            import_tables = self.formulas.importer.ask_for_own_tables
            text = "The tables hold sample data. Solve the game as it is, or paste or import your own tables."
            self.banner.present(text, "info", {"Import my tables…": import_tables})
            if form.wants_tables:
                import_tables()
        form.deleteLater()

    def open_example(self, path: Path) -> None:
        """Open a copy of an example, and say what it is about."""
        if self.files.open(path, as_copy=True):
            self.banner.present(self.document.game.description)

    def undo(self) -> None:
        """Take back the last edit, which may be one that is still being typed."""
        self._editors.finish_editing()
        self.document.undo()

    def redo(self) -> None:
        """Make the last undone edit again."""
        self.document.redo()

    def reveal(self, place: Place) -> None:
        """Go to the cell of a place."""
        self.show_page(self.editor)
        self.editor.reveal(place)

    def show_tab(self, index: int) -> None:
        """Bring the page of a tab to the front."""
        if index >= 0:
            self.show_page(self._page_at(index))

    def _sweep(self, place: Place) -> None:
        self.studies.sweep_cell(place)

    def _add_scenario(self, name: str) -> None:
        try:
            self.studies.scenarios.list.capture(name)
        except GameError as error:
            self.sliders.refused.emit(f"No scenario was saved: {error.cause}.")

    def _open_result(self, path: Path) -> None:
        self.results.open_result(path)

    def _show_results(self) -> None:
        self.show_page(self.results)

    def _show_studies(self) -> None:
        self.show_page(self.studies)

    def _click_tab(self, index: int) -> None:
        self.show_tab(index)
        if self.page is self.editor:
            self.editor.take_focus()  # so that a paste has somewhere to go

    def _show_new_game(self) -> None:
        self._offer_editing()
        self.show_page(self.editor)
        self.editor.take_focus()

    def _offer_editing(self) -> None:
        if not self._editors.has_formulas:
            pane = self.model.pane
            self.commands.use_editor(
                [pane.import_action], [pane.cell_actions, pane.row_actions, self.model.menu_actions]
            )
        else:
            self.commands.use_editor([self.formulas.import_action], self.formulas.edit_actions)

    def _place_sliders(self) -> None:
        if self.has_game:
            self._editors.offer_sliders(at_model=self.page is self.editor, at_results=self.page is self.results)

    def _solve_live(self) -> None:
        self.controller.solve_live()
        if self.page is not self.results:
            self._show_results()

    def _follow_undone_drag(self, place: Place | None) -> None:
        if place is not None and place[:1] == ("numbers",):
            self.controller.solve_live()

    def _prepare_to_solve(self) -> None:
        _ = self.results  # the page must be there to hear of the run
        if not self._editors.finish_editing():
            self.banner.present("The entry in red on the Model page is not valid, so this solve uses its old value.")
        elif self.banner.property("tone") == "info":
            self.banner.hide()
        self.controller.do_first(self.files.autosave.copy_later())

    def _stakes(self, closing: bool) -> Stakes:
        if not self.has_game:
            return Stakes()
        if closing:
            self.store.flush()  # only then is it known what will come back
        sentences = ["A solve is still running."] if self.controller.running else []
        if "studies" in vars(self) and (asks_about_results() or self.studies.running):
            sentences += self.studies.at_stake(closing=closing, is_kept=self.store.holds)
        runs = self.results.unsaved_runs() if asks_about_results() else []
        runs = [run for run in runs if not self.store.holds(run.key)]
        if not runs:
            return Stakes(sentences)
        sentences.append(unsaved_runs([self.results.history.title(run) for run in runs]))
        return Stakes(sentences, {f"Save run {runs[0].number}…": partial(self.results.save_run, runs[0])})

    def _show_title(self) -> None:
        title = self.document.title.replace("[*]", "[*][*]")  # Qt's mark for where the asterisk goes
        self.setWindowTitle(f"{title}[*] – Zero" if self.has_game else "Zero[*]")
        self.setWindowModified(self.document.modified)

    def _restore_layout(self) -> None:
        geometry = settings().value("window/geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1280, 800).boundedTo(self.screen().availableSize() - QSize(0, 30)))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self._drops.receive(event)

    def dropEvent(self, event: QDropEvent) -> None:
        self._drops.receive(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_close(closing=True):
            event.ignore()
            return
        stored = settings()
        stored.setValue("window/geometry", self.saveGeometry())
        if self._panes is not None:
            stored.setValue("window/panes", self._panes.saveState())
        self.controller.stop()
        for part in (*self._working, self.controller, self.files, self.store, self.recovery):
            part.shutdown()
        if "manual" in vars(self):
            self.manual.close()
        event.accept()

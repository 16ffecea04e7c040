"""The page on which answers arrive and are explained."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from zero_gui import theme
from zero_gui.document import Document
from zero_gui.results.advice import next_steps
from zero_gui.results.charts import chart_library, save_pictures
from zero_gui.results.files import ResultFiles
from zero_gui.results.history import History
from zero_gui.results.matrices import Matrices
from zero_gui.results.notice import RunNotice
from zero_gui.results.pacing import Pacing
from zero_gui.results.run_tabs import RunTabs
from zero_gui.results.sidebar import Sidebar
from zero_gui.results.verdict import VerdictCard
from zero_gui.results.views.base import GAP
from zero_gui.solving import Run, SolveController
from zero_gui.widgets import make_action, menu_button, separator

_START_SECONDS = 5.0
"""Until its first event a solve loads the solvers and cannot give way, so the charts wait, for this long at most."""
_LAYOUT_ROUNDS = 8
"""A new text climbs the layouts one parent a round. Left to the event loop, the frames between would be painted."""


class ResultsPage(QWidget):
    """Runs and their equilibria on the left; the verdict and its views on the right.

    `game_requested` asks the window to open the game of a result that came from a file.
    """

    show_requested = Signal()
    game_requested = Signal(object)

    def __init__(self, document: Document, controller: SolveController, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._controller = controller
        self._wanted = "Summary"
        self._watching = False
        self.history = History(document, self)
        self.files = files = ResultFiles(document, self)
        self.chart_action = make_action(self, "Charts as PDF, PNG or SVG…", self._save_charts)
        self.try_action = make_action(self, "Try a profile", partial(self.show_tab, "Try a profile"), icon="check")
        self.compare_action = make_action(self, "Compare runs", partial(self.show_tab, "Compare"), icon="compare")
        self.export_actions = [files.report_action, files.json_action, files.csv_action, files.workbook_action]
        self.export_actions += [self.chart_action, files.latex_action, files.gambit_action]
        self.tool_actions = [self.try_action, self.compare_action, files.open_action, files.save_action]
        self._pacing = Pacing(self)
        self._matrices = Matrices(self.history, self)
        self._build()
        self._connect()
        self._refresh()

    def _connect(self) -> None:
        controller = self._controller
        controller.run_added.connect(self._add)
        controller.progressed.connect(self._progressed)
        controller.finished.connect(self._finished)
        controller.live.answered.connect(self._add_live)
        controller.live.began.connect(self._live_began)
        controller.live.slowed.connect(self._refresh)
        self.history.changed.connect(self._edited)
        self.sidebar.selected.connect(self._selected)
        self.tabs.switched.connect(self._switched)
        self.notice.game_requested.connect(self._open_game)
        self.files.opened.connect(self._add)
        self.files.saved.connect(self.notice.announce_saved)
        self._pacing.due.connect(self._refresh)
        self._pacing.summary_due.connect(self._fill_summary)
        self._matrices.listed.connect(self._refresh)
        theme.notifier().changed.connect(self._restyle)

    def _build(self) -> None:
        self.sidebar = Sidebar(self.history)
        self.sidebar.setMinimumWidth(170)
        exports = [self.files.save_action, separator(self), *self.export_actions]
        self.export_button = menu_button("Export", exports, "export")
        self.verdict = VerdictCard(self.export_button)
        self.notice = RunNotice(self._controller)
        self.tabs = RunTabs(self._controller, self.history, self._matrices)
        main = QWidget()
        column = QVBoxLayout(main)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(6)
        column.addWidget(self.verdict)
        column.addWidget(self.tabs, 1)
        column.addWidget(self.notice)  # last, so that nothing moves under the pointer when it appears
        splitter = QSplitter(childrenCollapsible=False, handleWidth=GAP)
        splitter.setObjectName("resultsSplitter")
        splitter.addWidget(self.sidebar)
        splitter.addWidget(main)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([240, 1000])
        row = QHBoxLayout(self)
        row.setContentsMargins(GAP, GAP, GAP, GAP)
        row.addWidget(splitter)

    def open_result(self, path: str | Path) -> None:
        """Open a saved result, which is certified again, beside the runs of the open game."""
        self.files.open(Path(path))

    def hold_axes(self, hold: bool) -> None:
        """Keep the charts' axes still while a slider is dragged, and fit them again after it."""
        chart_library().hold_axes(hold)

    def show_tab(self, title: str) -> None:
        """Come to the front with this tab open."""
        self._wanted = title
        self._watching = False
        self._pacing.release_tabs()
        self.show_requested.emit()
        self._refresh()

    def unsaved_runs(self) -> list[Run]:
        """The results of the open game that no file holds, the newest first."""
        return self.history.unsaved()

    def save_run(self, run: Run) -> bool:
        """Ask for a file, save the run in it at once, and say whether that happened."""
        return self.files.save_now(run)

    def shutdown(self) -> None:
        """End all background work."""
        for part in (self._pacing, self.files, self._matrices, self.tabs):
            part.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _add(self, run: Run) -> None:
        self._watching = run.running
        if run.running:
            self._pacing.started()
            chart_library().rest(_START_SECONDS)
        if self._wanted == "Try a profile" or (not run.running and self._wanted == "Compare"):
            self._wanted = "Summary"
        self.history.add(run)
        self.sidebar.select(run)
        self._refresh()
        if not run.running:
            self.show_requested.emit()

    def _edited(self) -> None:
        # A slider asks for its solve just after its edit. A notice in between would lay out the whole page twice.
        if self._document.game.kind == "formulas" and self.sidebar.run in self.history.runs:
            self._pacing.draw_within(0)
        else:
            self._refresh()

    def _live_began(self) -> None:
        self.notice.describe(self.sidebar.run, current=True)
        self.sidebar.following = self.sidebar.run
        self._pacing.skip_draw()  # the answer brings one, and so does a solve that is slow

    def _add_live(self, run: Run) -> None:
        self._watching = False
        self.history.add_live(run)
        self.sidebar.follow(run)
        self._refresh()
        for _ in range(_LAYOUT_ROUNDS):
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        chart_library().draw_waiting()

    def _finished(self) -> None:
        chart_library().rest(0)
        run = self._controller.run
        if run is not None and run.result is not None and run.result.status == "cancelled":
            self._pacing.stopped()
        self._refresh()

    def _fill_summary(self) -> None:
        run = self.sidebar.run
        if self.isVisible() and self._wanted == "Summary" and run is not None and run.outcomes:
            self.tabs.fill("Summary", run, self.sidebar.outcome)

    def _progressed(self) -> None:
        chart_library().rest(0)
        self._pacing.progressed()

    def _selected(self) -> None:
        self._watching = False
        self._refresh()

    def _switched(self) -> None:
        self._wanted = self.tabs.current
        self._selected()

    def _restyle(self) -> None:
        self.tabs.invalidate()
        self._refresh()

    def _refresh(self) -> None:
        live = self._controller.live
        self.sidebar.following = self.sidebar.run if live.busy else None
        self.sidebar.refresh()
        run = self.sidebar.run
        self.files.use(run)
        self.compare_action.setEnabled(self.history.comparable)
        if not self.isVisible():
            self.chart_action.setEnabled(False)
            return
        self.sidebar.setVisible(run is not None)
        self.verdict.setVisible(run is not None)
        if run is not None:
            fresh = not run.origin and self.history.is_current(run) and not self._controller.running
            self.verdict.present(run, next_steps(run, self._controller) if fresh else {}, updating=live.slow)
        self.notice.describe(run, current=run is None or live.busy or self.history.is_current(run))
        self._refresh_tabs(run)

    def _refresh_tabs(self, run: Run | None) -> None:
        watching = self._watching and run is not None and run.running and run.settled is None
        if (watching and self._pacing.just_started) or self._pacing.verdict_only:
            return
        watching = watching and run is not None and run.candidate is None
        if run is not None and not self._pacing.matrix_waits:
            self._matrices.request(run)
        self.tabs.present(run, self.sidebar.outcome, "Progress" if watching else self._wanted)
        self.chart_action.setEnabled(bool(self.tabs.pictures()))

    def _open_game(self, run: Run) -> None:
        self.game_requested.emit(run.game)
        self._add(run)

    def _save_charts(self) -> None:
        if pictures := self.tabs.pictures():
            save_pictures(self, pictures, f"{self._document.title} {self.tabs.current.lower()}")

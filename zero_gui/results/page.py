"""The page on which answers arrive and are explained."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSplitter, QToolButton, QVBoxLayout, QWidget

from zero_engine import Game, IntegerGame, StopToken, analysis
from zero_gui import theme
from zero_gui.document import Document
from zero_gui.results.advice import Choices, next_steps
from zero_gui.results.charts import Picture, chart_library, save_pictures
from zero_gui.results.files import ResultFiles
from zero_gui.results.history import History
from zero_gui.results.sidebar import Sidebar
from zero_gui.results.tabs import Tabs
from zero_gui.results.verdict import VerdictCard
from zero_gui.results.views.base import GAP, View
from zero_gui.results.views.certificate import CertificateView
from zero_gui.results.views.compare import CompareView
from zero_gui.results.views.curves import CurvesView
from zero_gui.results.views.energy import EnergyView
from zero_gui.results.views.matrix import MarkedMatrix, MatrixView, marked_matrix
from zero_gui.results.views.plane import PlaneView, drawable_players
from zero_gui.results.views.profile import ProfileView
from zero_gui.results.views.progress import ProgressView
from zero_gui.results.views.strategies import StrategiesView
from zero_gui.results.views.summary import SummaryView
from zero_gui.results.views.variables import VariablesView
from zero_gui.results.views.welcome import WelcomeView
from zero_gui.solving import ANY_EQUILIBRIUM, Run, SolveController, Task
from zero_gui.widgets import Banner, make_action, named

_PRELOAD_MS = 400
_LIVE_MS = 250
_VERDICT_MS = 30
_SUMMARY_MS = 10
_START_SECONDS = 5.0
"""Until its first event a solve loads the solvers and cannot give way, so the charts wait, for this long at most."""
_MATRIX_VARIABLES = 100
_LAYOUT_ROUNDS = 8
"""A new text climbs the layouts one parent a round. Left to the event loop, the frames between would be painted."""


def _matrix(game: Game, tolerance: float, _: StopToken) -> MarkedMatrix | None:
    return marked_matrix(game, tolerance)


def _may_have_matrix(run: Run) -> bool:
    game = run.expanded
    if not isinstance(game, IntegerGame) or len(game.players) != 2:
        return False
    if any(len(player.variables) > _MATRIX_VARIABLES for player in game.players):
        return False
    # A continuous variable seldom has few values, and finding out would slow every move of a slider.
    return not run.live or all(each.kind != "continuous" for player in game.players for each in player.variables)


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
        self._presented: dict[str, object] = {}
        self._noticed: object = None
        self._matrices: dict[Run, MarkedMatrix | None] = {}
        self._listing: Task | None = None
        self.history = History(document, self)
        self.files = files = ResultFiles(document, self)
        self.chart_action = make_action(self, "Charts as PNG or SVG…", self._save_charts)
        self.try_action = make_action(self, "Try a profile", partial(self.show_tab, "Try a profile"), icon="check")
        self.compare_action = make_action(self, "Compare runs", partial(self.show_tab, "Compare"), icon="compare")
        self.export_actions = [files.report_action, files.json_action, files.csv_action, files.workbook_action]
        self.export_actions += [self.chart_action, files.latex_action, files.gambit_action]
        self.tool_actions = [self.try_action, self.compare_action, files.open_action, files.save_action]
        self._build()

        self._live = QTimer(self, interval=_LIVE_MS, singleShot=True)
        self._live.timeout.connect(self._refresh)
        # A quick solve goes straight to its answer, without a flash of the progress tab.
        self._grace = QTimer(self, interval=_LIVE_MS, singleShot=True)
        self._grace.timeout.connect(self._refresh)
        # Stop is answered with the verdict at once. The views of what was found follow when that is painted.
        self._verdict_first = QTimer(self, interval=_VERDICT_MS, singleShot=True)
        self._verdict_first.timeout.connect(self._fill_summary)
        self._summary_next = QTimer(self, interval=_SUMMARY_MS, singleShot=True)
        self._summary_next.timeout.connect(self._refresh)
        # Listing the matrix competes for the interpreter lock, so it waits until the Summary is painted.
        self._matrix_last = QTimer(self, interval=_LIVE_MS, singleShot=True)
        self._matrix_last.timeout.connect(self._refresh)
        self._soon = QTimer(self, interval=0, singleShot=True)
        self._soon.timeout.connect(self._refresh)
        self._preload = QTimer(self, interval=_PRELOAD_MS, singleShot=True)
        self._preload.timeout.connect(self._prepare)
        self._preload.start()
        controller.run_added.connect(self._add)
        controller.progressed.connect(self._progressed)
        controller.finished.connect(self._finished)
        controller.live.answered.connect(self._add_live)
        controller.live.began.connect(self._live_began)
        controller.live.slowed.connect(self._refresh)
        self.history.changed.connect(self._edited)
        self.sidebar.selected.connect(self._selected)
        self.tabs.switched.connect(self._switched)
        files.opened.connect(self._add)
        files.saved.connect(self._announce)
        theme.notifier().changed.connect(self._restyle)
        self._refresh()

    def _build(self) -> None:
        self.sidebar = Sidebar(self.history)
        self.sidebar.setMinimumWidth(170)
        self.export_button = named(QToolButton(), "Export")
        self.export_button.setText("Export")
        self.export_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        theme.set_icon(self.export_button, "export")
        menu = QMenu(self.export_button)
        menu.addAction(self.files.save_action)
        menu.addSeparator()
        menu.addActions(self.export_actions)
        self.export_button.setMenu(menu)
        self.verdict = VerdictCard(self.export_button)
        self.notice = Banner()
        self.tabs = Tabs(
            {
                "Result": partial(WelcomeView, self._controller.solve_action),
                "Summary": SummaryView,
                "Variables": partial(VariablesView, lambda: self._document.title),
                "Energy": EnergyView,
                "Strategies": StrategiesView,
                "Matrix": MatrixView,
                "Best responses": CurvesView,
                "Geometry": self._plane_view,
                "Certificate": CertificateView,
                "Progress": ProgressView,
                "Compare": partial(CompareView, self.history),
                "Try a profile": partial(ProfileView, self._controller),
            }
        )
        self.tabs.offer(self._titles(None), "Result")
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

    def _plane_view(self) -> View:
        view = PlaneView()
        view.replay_requested.connect(partial(self._controller.solve_with, algorithm="cut-and-play", **ANY_EQUILIBRIUM))
        return view

    def open_result(self, path: str | Path) -> None:
        """Open a saved result, which is certified again, beside the runs of the open game."""
        self.files.open(Path(path))

    def show_tab(self, title: str) -> None:
        """Come to the front with this tab open."""
        self._wanted, self._watching = title, False
        self._verdict_first.stop()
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
        after_stop = self._verdict_first, self._summary_next, self._matrix_last
        for timer in (self._preload, self._grace, self._live, self._soon, *after_stop):
            timer.stop()
        self.files.shutdown()
        if self._listing is not None:
            self._listing.shutdown()
        for view in self.tabs.built.values():
            view.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _prepare(self) -> None:
        """Build what every solve needs while the user is still busy elsewhere, a part at a time."""
        chart_library().load()
        missing = [title for title in ("Result", "Summary", "Progress") if title not in self.tabs.built]
        if missing:
            if not self._controller.running:
                self.tabs.build(missing[0])
            self._preload.start(_LIVE_MS)

    def _add(self, run: Run) -> None:
        self._watching = run.running
        if run.running:
            self._grace.start()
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
            self._soon.start()
        else:
            self._refresh()

    def _live_began(self) -> None:
        self._notify(self.sidebar.run, following=True)
        self._soon.start()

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
            self._verdict_first.start()
        self._refresh()

    def _fill_summary(self) -> None:
        """Fill it out of sight, and show it in a later turn: both at once would hold up the window."""
        run = self.sidebar.run
        if self.isVisible() and self._wanted == "Summary" and run is not None and run.outcomes:
            self._fill("Summary", run)
        self._summary_next.start()
        self._matrix_last.start()

    def _progressed(self) -> None:
        chart_library().rest(0)
        if not self._live.isActive():
            self._live.start()

    def _selected(self) -> None:
        self._watching = False
        self._refresh()

    def _switched(self) -> None:
        self._wanted = self.tabs.current
        self._selected()

    def _restyle(self) -> None:
        self._presented.clear()
        self._refresh()

    def _refresh(self) -> None:
        live = self._controller.live
        self.sidebar.following = self.sidebar.run if live.busy else None
        self.sidebar.refresh()
        run = self.sidebar.run
        self.files.use(run)
        self.compare_action.setEnabled(self._comparable())
        if not self.isVisible():
            self.chart_action.setEnabled(False)
            return
        self.sidebar.setVisible(run is not None)
        self.verdict.setVisible(run is not None)
        if run is not None:
            fresh = not run.origin and self.history.is_current(run) and not self._controller.running
            self.verdict.present(run, next_steps(run, self._controller) if fresh else {}, updating=live.slow)
        self._notify(run, live.busy)
        watching = self._watching and run is not None and run.running and run.settled is None
        if (watching and self._grace.isActive()) or self._verdict_first.isActive():
            return
        titles = self._titles(run)
        fallback = next((title for title in titles if title in ("Result", "Summary")), "Progress")
        self.tabs.offer(titles, "Progress" if watching else self._wanted if self._wanted in titles else fallback)
        self._present(run)

    def _present(self, run: Run | None) -> None:
        self.tabs.open()
        self._fill(self.tabs.current, run)
        self.chart_action.setEnabled(bool(self._pictures()))

    def _fill(self, title: str, run: Run | None) -> None:
        view, outcome = self.tabs.build(title), self.sidebar.outcome
        state: tuple[object, ...] = (run, run is not None and run.running, run and run.settled, outcome)
        if title in ("Progress", "Geometry") and run is not None:
            state += (len(run.events),)
        elif title in ("Compare", "Try a profile"):
            state += (tuple(self.history.runs), self._document.game)
        elif isinstance(view, MatrixView) and run is not None:
            view.matrix = self._matrices.get(run)
            state += (view.matrix is None,)
        if self._presented.get(title) != state:
            self._presented[title] = state
            view.present(run, outcome)

    def _comparable(self) -> bool:
        return sum(max(1, len(run.equilibria)) for run in self.history.answered()) > 1

    def _titles(self, run: Run | None) -> list[str]:
        if run is None:
            return ["Result", "Try a profile"]
        found = bool(run.outcomes)
        offered = {
            "Summary": found,
            "Variables": found and run.game.kind == "formulas",
            "Energy": found and run.game.kind == "energy",
            "Strategies": found,
            "Matrix": self._matrix_of(run) is not None or self._awaits_matrix(run),
            "Best responses": run.error is None and analysis.has_response_curves(run.expanded),
            "Geometry": run.error is None and bool(drawable_players(run.expanded)),
            "Certificate": found,
            "Progress": not (run.origin and found),
            "Compare": self._comparable(),
            "Try a profile": True,
        }
        return [title for title, shown in offered.items() if shown]

    def _matrix_of(self, run: Run) -> MarkedMatrix | None:
        """The normal form of a finished run, if it is small. The first call starts to list it in the background."""
        game = run.expanded
        is_free = self._listing is None and not self._matrix_last.isActive()
        if run not in self._matrices and run.result is not None and is_free and _may_have_matrix(run):
            self._matrices = {each: matrix for each, matrix in self._matrices.items() if each in self.history.runs}
            self._matrices[run] = None
            self._listing = Task(partial(_matrix, game, run.options.tolerance), self)
            self._listing.succeeded.connect(partial(self._matrices.__setitem__, run))
            self._listing.finished.connect(self._listed)
            self._listing.start()
        return self._matrices.get(run)

    def _awaits_matrix(self, run: Run) -> bool:
        """Whether a live run's matrix is still being listed, so that the tab keeps the last one for now."""
        return run.live and self._listing is not None and "Matrix" in self.tabs.offered

    def _listed(self) -> None:
        if self._listing is not None:
            self._listing.deleteLater()
        self._listing = None
        self._refresh()

    def _notify(self, run: Run | None, following: bool) -> None:
        """Say so if the run is not about the game as it stands. A dismissed notice stays away until that changes."""
        current = run is None or following or self.history.is_current(run)
        if self._noticed == (run, current):
            return
        self._noticed = (run, current)
        notes = " ".join(run.notices) if run else ""
        if run is None or (current and not notes):
            self.notice.hide()
        elif current:
            self.notice.present(notes, "warning")
        elif run.foreign:
            text = f"{run.origin} is about another game than the open one. {notes}"
            self.notice.present(text, "warning" if notes else "info", {"Open its game": partial(self._open_game, run)})
        elif run.origin:
            use = {"Use in the model": partial(self._document.apply, run.game, f"Use {run.origin}")}
            self.notice.present(f"This is a point of a sweep, where {run.origin}.", "info", use)
        else:
            restore = partial(self._document.apply, run.game, f"Restore the game of run {run.number}")
            choices: Choices = {"Solve again": self._controller.solve, "Restore that game": restore}
            self.notice.present("Out of date: the game has changed since this solve.", "warning", choices)

    def _open_game(self, run: Run) -> None:
        self.game_requested.emit(run.game)
        self._noticed = None
        self._add(run)

    def _announce(self, path: Path) -> None:
        if self.notice.isHidden() or self.notice.property("tone") == "info":
            self.notice.present(f"Saved {path}")

    def _pictures(self) -> list[Picture]:
        view = self.tabs.open()
        return [picture for picture in view.findChildren(Picture) if picture.isVisibleTo(view)]

    def _save_charts(self) -> None:
        if pictures := self._pictures():
            save_pictures(self, pictures, f"{self._document.title} {self.tabs.current.lower()}")

"""The views of a run: which of them it has, and filling them."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QTimer

from zero_engine import Outcome, analysis
from zero_gui.results.charts import Picture, chart_library
from zero_gui.results.history import History
from zero_gui.results.matrices import Matrices
from zero_gui.results.tabs import Tabs
from zero_gui.results.views.base import View
from zero_gui.results.views.certificate import CertificateView
from zero_gui.results.views.compare import CompareView
from zero_gui.results.views.curves import CurvesView
from zero_gui.results.views.energy import EnergyView
from zero_gui.results.views.matrix import MatrixView
from zero_gui.results.views.plane import PlaneView, drawable_players
from zero_gui.results.views.profile import ProfileView
from zero_gui.results.views.progress import ProgressView
from zero_gui.results.views.strategies import StrategiesView
from zero_gui.results.views.summary import SummaryView
from zero_gui.results.views.variables import VariablesView
from zero_gui.results.views.welcome import WelcomeView
from zero_gui.results.views.why import WhyView
from zero_gui.solving import ANY_EQUILIBRIUM, Run, SolveController

_FIRST_PRELOAD_MS = 400
_NEXT_PRELOAD_MS = 250


def _plane_view(controller: SolveController) -> View:
    view = PlaneView()
    view.replay_requested.connect(partial(controller.solve_with, algorithm="cut-and-play", **ANY_EQUILIBRIUM))
    return view


class RunTabs(Tabs):
    """A view is filled only when it is needed, and again only when what it shows has changed."""

    def __init__(self, controller: SolveController, history: History, matrices: Matrices) -> None:
        super().__init__(
            {
                "Result": partial(WelcomeView, controller.solve_action),
                "Summary": SummaryView,
                "Variables": partial(VariablesView, lambda: controller.document.title),
                "Energy": EnergyView,
                "Strategies": StrategiesView,
                "Why": WhyView,
                "Matrix": MatrixView,
                "Best responses": CurvesView,
                "Geometry": partial(_plane_view, controller),
                "Certificate": CertificateView,
                "Progress": ProgressView,
                "Compare": partial(CompareView, history),
                "Try a profile": partial(ProfileView, controller),
            }
        )
        self._controller = controller
        self._history = history
        self._matrices = matrices
        self._presented: dict[str, object] = {}
        self.offer(self._titles_for(None), "Result")
        self._preloading = QTimer(self, singleShot=True)
        self._preloading.timeout.connect(self._preload)
        self._preloading.start(_FIRST_PRELOAD_MS)

    def present(self, run: Run | None, outcome: Outcome | None, wanted: str) -> None:
        """Offer the run's tabs, and open the wanted one or else the most telling."""
        titles = self._titles_for(run)
        self.offer(titles, next(title for title in (wanted, "Result", "Summary", "Progress") if title in titles))
        self.open()
        self.fill(self.current, run, outcome)

    def fill(self, title: str, run: Run | None, outcome: Outcome | None) -> None:
        """Bring one view up to date, whether or not it is in front."""
        view = self.build(title)
        state: tuple[object, ...] = (run, run is not None and run.running, run and run.settled, outcome)
        if title in ("Progress", "Geometry") and run is not None:
            state += (len(run.events),)
        elif title in ("Compare", "Try a profile"):
            state += (
                tuple(self._history.runs),
                [run.name for run in self._history.runs],
                self._controller.document.game,
            )
        elif isinstance(view, MatrixView) and run is not None:
            view.matrix = self._matrices.of(run)
            state += (view.matrix is None,)
        if self._presented.get(title) != state:
            self._presented[title] = state
            view.present(run, outcome)

    def invalidate(self) -> None:
        """Have each view filled anew when it is next needed."""
        self._presented.clear()

    def pictures(self) -> list[Picture]:
        """The charts of the tab in front."""
        view = self.open()
        return [picture for picture in view.findChildren(Picture) if picture.isVisibleTo(view)]

    def shutdown(self) -> None:
        """End all background work."""
        self._preloading.stop()
        for view in self.built.values():
            view.shutdown()

    def _titles_for(self, run: Run | None) -> list[str]:
        if run is None:
            return ["Result", "Try a profile"]
        found = bool(run.outcomes)
        # While a live run's matrix is being listed, the tab keeps the last one.
        awaits_matrix = run.live and self._matrices.busy and "Matrix" in self.offered
        offered = {
            "Summary": found,
            "Variables": found and run.game.kind == "formulas",
            "Energy": found and run.game.kind == "energy",
            "Strategies": found,
            "Why": found,
            "Matrix": self._matrices.of(run) is not None or awaits_matrix,
            "Best responses": run.error is None and analysis.has_response_curves(run.expanded),
            "Geometry": run.error is None and bool(drawable_players(run.expanded)),
            "Certificate": found,
            "Progress": not (run.origin and found),
            "Compare": self._history.comparable,
            "Try a profile": True,
        }
        return [title for title, shown in offered.items() if shown]

    def _preload(self) -> None:
        """Build what every solve needs while the user is still busy elsewhere, a part at a time."""
        chart_library().load()
        missing = [title for title in ("Result", "Summary", "Progress") if title not in self.built]
        if missing:
            if not self._controller.running:
                self.build(missing[0])
            self._preloading.start(_NEXT_PRELOAD_MS)

"""The page with every kind of study."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from zero_engine import Place
from zero_gui.document import Document
from zero_gui.results.views.base import GAP
from zero_gui.solving import SolveController
from zero_gui.studies.folder import FolderView
from zero_gui.studies.scenarios import ScenariosView
from zero_gui.studies.seek import SeekView
from zero_gui.studies.sweep import SweepView
from zero_gui.widgets import make_action, named


class StudiesPage(QWidget):
    """All studies take their options from the controller, and open their results through it."""

    show_requested = Signal()

    def __init__(self, document: Document, controller: SolveController, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.sweep = SweepView(controller)
        self.scenarios = ScenariosView(controller)
        self.seek = SeekView(controller)
        self.folder = FolderView(controller)
        self.kept: dict[str, SweepView | ScenariosView] = {"sweep": self.sweep, "scenarios": self.scenarios}
        """The studies that come back when the game is opened again."""
        self._studies = (self.sweep, self.scenarios, self.seek, self.folder)
        self.tabs = named(QTabWidget(), "Studies")
        self.tabs.addTab(self.sweep, "Sweep")
        self.tabs.addTab(self.scenarios, "Scenarios")
        self.tabs.addTab(self.seek, "Goal seek")
        self.tabs.addTab(self.folder, "Folder")
        column = QVBoxLayout(self)
        column.setContentsMargins(GAP, 4, GAP, GAP)
        column.addWidget(self.tabs)
        self.tool_actions = [
            make_action(self, "Sweep a number…", lambda: self._show(self.sweep), icon="sweep"),
            make_action(self, "Scenarios…", lambda: self._show(self.scenarios), icon="compare"),
            make_action(self, "Goal seek…", lambda: self._show(self.seek), icon="chart"),
            make_action(self, "Solve a folder…", self._show_folder, icon="folder"),
        ]

    def sweep_cell(self, place: Place) -> None:
        """Come to the front, ready to sweep the number at this place of the open game."""
        self._show(self.sweep)
        self.sweep.picker.choose(place)
        self.sweep.picker.first.setFocus()
        self.sweep.picker.first.selectAll()

    def compare_scenarios(self) -> None:
        """Come to the front, and solve the scenarios."""
        self._show(self.scenarios)
        self.scenarios.start()

    @property
    def running(self) -> bool:
        """Whether a study is under way."""
        return any(study.running for study in self._studies)

    def at_stake(self, *, closing: bool, is_kept: Callable[[str], bool] = lambda key: False) -> list[str]:
        """A sentence for each study that would be lost by `closing`, or else by opening another game."""
        studies: dict[str, SweepView | ScenariosView | FolderView] = {"sweep": self.sweep, "comparison": self.scenarios}
        if closing:
            studies["folder"] = self.folder
        safe = [study for key, study in self.kept.items() if is_kept(key)]
        sentences = []
        for name, study in studies.items():
            if study.running:
                sentences.append(f"A {name} is still being solved.")
            elif study.unsaved and study not in safe:
                sentences.append(f"The results of a {name} are not exported.")
        return sentences

    def shutdown(self) -> None:
        """End all background work."""
        for study in self._studies:
            study.stop()
        for study in self._studies:
            study.shutdown()

    def _show(self, study: QWidget) -> None:
        self.tabs.setCurrentWidget(study)
        self.show_requested.emit()

    def _show_folder(self) -> None:
        self._show(self.folder)
        self.folder.choose()

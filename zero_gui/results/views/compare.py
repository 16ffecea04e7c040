"""Two runs, or two equilibria of one run, side by side."""

from __future__ import annotations

from PySide6.QtWidgets import QCheckBox, QFrame, QVBoxLayout

from zero_engine import Outcome, analysis
from zero_gui.results.history import History, run_caption
from zero_gui.results.tables import TableView
from zero_gui.results.views.base import View, choice_box, row_of, selectable
from zero_gui.results.views.why import UniquenessNote
from zero_gui.solving import Run
from zero_gui.widgets import ElidedLabel, PlainLabel


class _Side(QFrame):
    """Picks a run and one of its equilibria."""

    def __init__(self, letter: str, history: History) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._history = history
        self._runs: list[Run] = []
        self.run_box = choice_box(f"Run {letter}", 12)
        self.equilibrium_box = choice_box(f"Equilibrium {letter}", 11)
        self.caption = ElidedLabel(role="muted")
        column = QVBoxLayout(self)
        column.addLayout(row_of(PlainLabel(letter, "heading"), (self.run_box, 3), (self.equilibrium_box, 2)))
        column.addWidget(self.caption)

    @property
    def run(self) -> Run | None:
        return self._runs[self.run_box.currentIndex()] if self._runs else None

    @property
    def outcome(self) -> Outcome | None:
        return (
            self.run.outcomes[max(0, self.equilibrium_box.currentIndex())] if self.run and self.run.outcomes else None
        )

    def choose(self, runs: list[Run], run: Run, position: int) -> None:
        self._runs = runs
        for box in (self.run_box, self.equilibrium_box):
            box.blockSignals(True)
            box.clear()
        self.run_box.addItems([self._history.title(each) for each in runs])
        self.run_box.setCurrentIndex(runs.index(run))
        self.equilibrium_box.addItems([f"Equilibrium {number + 1}" for number in range(len(run.equilibria))])
        self.equilibrium_box.setCurrentIndex(min(position, len(run.equilibria) - 1))
        self.equilibrium_box.setVisible(len(run.equilibria) > 1)
        for box in (self.run_box, self.equilibrium_box):
            box.blockSignals(False)
        self.caption.setText(f"{analysis.headline(run.result)} · {run_caption(run)}" if run.result else "")

    def reload(self) -> None:
        if self.run is not None:
            self.choose(self._runs, self.run, 0)


class CompareView(View):
    """B starts as the selected equilibrium, and A as the run before it."""

    def __init__(self, history: History) -> None:
        super().__init__()
        self._history = history
        self._presented: object = None
        self.sides = _Side("A", history), _Side("B", history)
        self.changes = selectable(PlainLabel(wrap=True))
        self.differences_only = QCheckBox("Differences only")
        self.table = TableView("Comparison")
        self.column.addLayout(row_of(*((side, 1) for side in self.sides)))
        self.column.addLayout(row_of((self.changes, 1), self.differences_only))
        self.warning = UniquenessNote()
        self.column.addWidget(self.warning)
        self.column.addWidget(self.table, 1)
        for side in self.sides:
            side.run_box.currentIndexChanged.connect(side.reload)
            side.run_box.currentIndexChanged.connect(self._refresh)
            side.equilibrium_box.currentIndexChanged.connect(self._refresh)
        self.differences_only.toggled.connect(self._refresh)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        runs = self._history.answered()
        state = (runs, [each.name for each in runs], run, id(outcome))
        if not runs or self._presented == state:
            return
        self._presented = state
        second = run if run in runs else runs[0]
        position = next((at for at, each in enumerate(second.equilibria) if each is outcome), 0)
        first = runs[(runs.index(second) + 1) % len(runs)]
        self.sides[0].choose(runs, first, 0)
        self.sides[1].choose(runs, second, position or int(first is second))
        self._refresh()

    def shutdown(self) -> None:
        self.warning.shutdown()

    def _refresh(self) -> None:
        a, b = self.sides
        if a.run is None or b.run is None:
            return
        self.changes.setText(analysis.explain_changes(a.run.game, b.run.game))
        self.warning.warn_of({} if a.run is b.run else {"A": a.run, "B": b.run})
        pairs = (a.run.expanded, a.outcome), (b.run.expanded, b.outcome)
        table = analysis.comparison_table(*pairs, differences_only=self.differences_only.isChecked())
        self.table.show_table(table, analysis.player_names(b.run.expanded))

"""Goal seek: which value of a number brings a measure to a target."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from zero_engine import ZeroError, algebra, export, studies
from zero_engine.analysis import Table, figure
from zero_engine.studies import Cell, Measure, Seek, SweepPoint
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.views.base import row_of
from zero_gui.solving import Run, SolveController, Task, TaskToken, error_text
from zero_gui.studies.dated import GameStudy
from zero_gui.studies.picker import CellPicker
from zero_gui.studies.study import status_words
from zero_gui.studies.topics import TopicBox
from zero_gui.widgets import EmptyState, PlainLabel, named

_INTRODUCTION = (
    "Which tax brings emissions to 40? Pick the number on the left and a range to search, then the measure and its "
    "target. Your game is not changed."
)
_MOST_MEASURES = 5000


class SeekView(GameStudy[SweepPoint]):
    """Shows each value as it is tried, and then the verdict. `found` is that verdict."""

    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller, "Seek", "values", "goal seek")
        self.found: Seek | None = None
        self._sought: tuple[Cell, Measure, float] | None = None
        self._figures: list[float | None] = []
        self._measures: dict[str, Measure] = {}
        self._listing: Task | None = None
        self._unlisted = ""
        self.picker = CellPicker(self.document, points=False)
        self.measure = TopicBox("Measure", "What is to reach the target. Type to search.")
        self.target = named(QLineEdit(), "Target")
        self.verdict = PlainLabel(role="strong", wrap=True)
        self.open_button, self.use_button = QPushButton("Open the result"), QPushButton("Use in the model")
        self.chart = Chart("", pickable=True)
        self.picker.form.addRow("Until", self.measure)
        self.picker.form.addRow("Equals", self.target)
        form = QVBoxLayout()
        form.addWidget(self.picker, 1)
        form.addLayout(row_of((self.start_button, 1), (self.stop_button, 1)))
        answers = QWidget()
        column = QVBoxLayout(answers)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(row_of((self.verdict, 1), self.open_button, self.use_button))
        column.addWidget(self.warning)
        column.addWidget(self.chart, 3)
        column.addWidget(self.table, 2)
        column.addLayout(self.status_row())
        column.addWidget(self.notice)
        self._stack = QStackedWidget()
        self._stack.addWidget(EmptyState("Find the value that meets a target", _INTRODUCTION))
        self._stack.addWidget(answers)
        self.lay_out(form, self._stack)
        self.picker.submitted.connect(self.start)
        self.target.returnPressed.connect(self.start)
        self.chart.picked.connect(lambda at: self.open_item(self._by_value()[at]))
        self.open_button.clicked.connect(self._open_found)
        self.use_button.clicked.connect(self._use)
        self.document.changed.connect(self._list_measures)
        self.document.replaced.connect(self._list_measures)
        self.clear()

    def showEvent(self, event: QShowEvent) -> None:
        self._list_measures()

    def _list_measures(self) -> None:
        if not self.isVisible():
            return
        if self._listing is not None:
            self._listing.cancel()
            self._listing.deleteLater()
        game, options = self.document.game, self.controller.options
        self._listing = Task(lambda _: studies.measures(game, options)[:_MOST_MEASURES], self)
        self._listing.succeeded.connect(self._offer)
        self._listing.failed.connect(self._offer_none)
        self._listing.start()

    def _offer(self, measures: Sequence[Measure]) -> None:
        self._measures = {measure.label: measure for measure in measures}
        self._unlisted = ""
        self.measure.offer({label: [] for label in self._measures}, next(iter(self._measures), ""))

    def _offer_none(self, error: BaseException) -> None:
        self._offer([])
        self._unlisted = f"The game cannot be solved yet. {error_text(error)}"

    def start(self) -> None:
        values, cell = self.picker.values(), self.picker.cell
        if values is None or cell is None or self.running:
            return
        if (measure := self._measures.get(self.measure.topic)) is None:
            self.picker.complain(self._unlisted or "Choose a measure under Until.")
            return
        try:
            target = algebra.parse_number(self.target.text())
            if math.isinf(target):
                raise ZeroError("the target must be finite")
        except ZeroError as error:
            self.picker.complain(f"Equals: {error}.")
            self.target.setFocus()
            return
        game, options = self.document.game, self.controller.options
        sought = cell, measure, target

        def search(token: TaskToken) -> Iterable[SweepPoint]:
            question = cell.place, measure, target, values[0], values[-1]
            found = studies.seek(game, *question, options, stop=token, progress=token.report)
            if self._sought is sought:
                self.found = found
            return ()

        self._sought = sought
        self.found = None
        self.take_game(game)
        self.begin(search, 0)

    def forget(self) -> None:
        self._sought = self.found = None
        super().forget()

    def shutdown(self) -> None:
        super().shutdown()
        self.picker.shutdown()
        if self._listing is not None:
            self._listing.shutdown()

    def run_of(self, item: SweepPoint) -> Run | str:
        assert self._sought is not None
        origin = f"{self._sought[0].label} = {algebra.format_number(item.value)}"
        if item.game is None or item.result is None:
            return f"There is no result where {origin}. {item.error}"
        return Run(item.game, self.options, item.result, origin=origin)

    def rows(self) -> Sequence[Sequence[object]]:
        assert self._sought is not None
        return studies.sweep_rows([self.items[at] for at in self._by_value()], self._sought[0].label)

    def csv(self) -> tuple[str, str]:
        return f"{self.document.title} goal seek", export.csv_text(self.rows())

    def _by_value(self) -> list[int]:
        return sorted(range(len(self.items)), key=lambda at: self.items[at].value)

    def show_items(self) -> None:
        self._stack.setCurrentIndex(int(self._sought is not None))
        if self._sought is None:
            return
        cell, measure, target = self._sought
        del self._figures[len(self.items) :]
        self._figures += [point.figures().get(measure.key) for point in self.items[len(self._figures) :]]
        found = None if self.running else self.found
        best = None if found is None else found.point
        self.verdict.setText(found.message if found else "Searching…" * self.running)
        self.open_button.setVisible(best is not None)
        self.use_button.setVisible(found is not None and found.status == "reached")
        self.warn_of_several([(f"{cell.label} = {figure(best.value)}", best.result)] if best else [])
        rows = [(p.value, status_words(p.result), y) for p, y in zip(self.items, self._figures, strict=True)]
        self.table.show_table(Table("", (cell.label, "Answer", measure.label), rows))
        x = [self.items[at].value for at in self._by_value()]
        y = [math.nan if (value := self._figures[at]) is None else value for at in self._by_value()]
        series = [
            Series("Tried", "dots", 0, x, y),
            Series("Target", "dashed", "muted", x[:1] + x[-1:], [target] * 2 * bool(x)),
        ]
        if best is not None and found is not None and found.status == "reached":
            series.append(Series("Found", "ring", "good", [best.value], [target]))
        self.chart.set_title(measure.label)
        self.chart.show_plot(Plot(series, x_label=cell.label, describe=lambda at: f"At {figure(x[at])}"))

    def _open_found(self) -> None:
        if self.found is not None and (best := self.found.point) is not None:
            self.open_item([point.value for point in self.items].index(best.value))

    def _use(self) -> None:
        if self._sought is None or self.found is None or self.found.point is None:
            return
        cell, value = self._sought[0], self.found.point.value
        try:
            game = studies.with_inputs(self.document.game, {cell.text: value})
        except ZeroError as error:
            self.notice.present(f"The game was not changed: {error}.", "bad")
        else:
            self.document.apply(game, f"change {cell.label}")
            self.notice.present(f"{cell.label} is now {algebra.format_number(value)}.")

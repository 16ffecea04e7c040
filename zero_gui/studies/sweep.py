"""How the equilibrium moves as one number varies."""

from __future__ import annotations

import math
from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from zero_engine import AnyGame, GameError, Options, ZeroError, algebra, analysis, formulas, studies
from zero_engine.analysis import Cell, Table, figure
from zero_engine.studies import SweepPoint
from zero_gui.document import Document
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.views.base import GAP, row_of
from zero_gui.solving import Run, SolveController
from zero_gui.studies.picker import CellPicker
from zero_gui.studies.study import Study, status_words
from zero_gui.studies.topics import Line, TopicBox, Topics, topics_of, usual_topics
from zero_gui.widgets import EmptyState, PlainLabel

_LONGEST_WAIT = 0.3
"""The seconds for which the window itself may expand a formula game."""

_INTRODUCTION = (
    "Pick a number on the left, such as a capacity or a tax cap, and a range. The game is solved at each point, "
    "with the question and algorithm of the bar above. Your game is not changed."
)


def _answer(point: SweepPoint) -> str:
    if point.result is None or not point.result.equilibria:
        return status_words(point.result)
    count = len(point.result.equilibria)
    kind = "pure" if point.result.equilibria[0].pure else "mixed"
    return kind if count == 1 else f"{kind}, first of {count}"


def _note(point: SweepPoint) -> str:
    if point.result is None:
        return point.error or ""
    return "" if point.result.status == "equilibrium" else point.result.message


def _readable(values: Sequence[float | None]) -> list[float | None]:
    """A column in which unequal numbers read differently."""
    known = iter(analysis.told_apart(value for value in values if value is not None))
    return [None if value is None else next(known) for value in values]


class SweepView(Study[SweepPoint]):
    """Plots the first equilibrium at each value. A value without one leaves a gap.

    Every figure is recorded, so what the three charts plot can be changed without solving again.
    """

    HINT = "Click a point, or double-click a row, to open its result."

    def __init__(self, document: Document, controller: SolveController) -> None:
        super().__init__(controller, "Sweep", "points")
        self._game: AnyGame | None = None
        self._topics: Topics = {}
        self._figures: list[dict[tuple[str, ...], float]] = []
        self._label = ""
        self._stale = False
        self.picker = CellPicker(document)
        self.charts = [Chart("", pickable=True) for _ in range(3)]
        self.choices = [TopicBox(f"{place} chart") for place in ("First", "Second", "Third")]
        form, answers = QWidget(), QWidget()
        self._stack = QStackedWidget()
        self._stack.addWidget(EmptyState("See how the equilibrium moves", _INTRODUCTION))
        self._stack.addWidget(answers)
        left, right = QVBoxLayout(form), QVBoxLayout(answers)
        left.addWidget(self.picker, 1)
        left.addLayout(row_of((self.start_button, 1), (self.stop_button, 1)))
        right.setSpacing(GAP)
        right.addLayout(row_of(PlainLabel("Plot"), *((box, 1) for box in self.choices)))
        right.addLayout(row_of(*((chart, 1) for chart in self.charts)), 3)
        right.addWidget(self.table, 2)
        right.addLayout(self.status_row())
        right.addWidget(self.notice)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=GAP)
        splitter.setObjectName("sweepSplitter")
        splitter.addWidget(form)
        splitter.addWidget(self._stack)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([310, 900])
        row = QHBoxLayout(self)
        row.addWidget(splitter)
        for layout in (left, right):
            layout.setContentsMargins(0, 0, 0, 0)
        row.setContentsMargins(0, GAP, 0, 0)
        for chart, box in zip(self.charts, self.choices, strict=True):
            chart.picked.connect(self.open_item)
            box.currentIndexChanged.connect(self.show_items)
        self.picker.submitted.connect(self.start)
        document.changed.connect(self._check_date)
        document.replaced.connect(self._forget)
        self.clear()

    def start(self) -> None:
        values, cell = self.picker.values(), self.picker.cell
        if values is None or cell is None or self.running:
            return
        game, options = self.controller.document.game, self.controller.options
        try:
            formulas.expand(game, time_limit=_LONGEST_WAIT)
            self._offer_topics(game, options)
        except GameError as error:
            self.picker.complain(f"The game cannot be solved yet. {error}")
            return
        except ZeroError:  # too slow for the window's thread: the topics wait for the first equilibrium
            self._topics = {}
        self._game, self._label, self._stale = game, cell.label, False
        self.begin(lambda stop: studies.sweep(game, cell.place, values, options, stop=stop), len(values))

    def _offer_topics(self, game: AnyGame, options: Options) -> None:
        self._topics = topics_of(formulas.expand(game), studies.measures(game, options))
        for box, usual in zip(self.choices, usual_topics(self._topics), strict=True):
            box.offer(self._topics, usual)

    def shutdown(self) -> None:
        super().shutdown()
        self.picker.shutdown()

    def run_of(self, item: SweepPoint) -> Run | str:
        origin = f"{self._label} = {algebra.format_number(item.value)}"
        if item.game is None or item.result is None:
            return f"There is no result where {origin}. {item.error}"
        return Run(item.game, self.options, item.result, origin=origin)

    def csv(self) -> tuple[str, str]:
        return f"{self.controller.document.title} sweep", studies.sweep_csv(self.items, self._label)

    def show_items(self) -> None:
        self._stack.setCurrentIndex(int(self._game is not None))
        if self._game is None:
            return
        if not self._topics:
            solved = (each.game for each in reversed(self.items) if each.result and each.result.equilibria)
            if (game := next(solved, None)) is not None:
                self._offer_topics(game, self.options)
        self._figures = self._figures[: len(self.items)] + [each.figures() for each in self.items[len(self._figures) :]]
        plotted = [self._topics.get(box.topic, []) for box in self.choices]
        for chart, box, lines in zip(self.charts, self.choices, plotted, strict=True):
            chart.setVisible(bool(lines))
            chart.set_title(box.topic)
            chart.show_plot(self._plot(lines))
        self.table.show_table(self._table([line for lines in plotted for line in lines]))

    def _values(self, key: tuple[str, ...]) -> list[float | None]:
        return [figures.get(key) for figures in self._figures]

    def _table(self, lines: Sequence[Line]) -> Table:
        titles = {("welfare",): "Welfare"} | {line.key: line.column for line in lines}
        columns: list[tuple[str, Sequence[Cell]]] = [
            ("Value", _readable([point.value for point in self.items])),
            ("Answer", [_answer(point) for point in self.items]),
            *((title, _readable(self._values(key))) for key, title in titles.items()),
        ]
        if any(notes := [_note(point) for point in self.items]):
            columns.append(("Note", notes))
        rows = list(zip(*(cells for _, cells in columns), strict=True))
        return Table("", tuple(title for title, _ in columns), rows)

    def _plot(self, lines: Sequence[Line]) -> Plot:
        x = [point.value for point in self.items]
        series = []
        for line in lines:
            y = [math.nan if value is None else value for value in self._values(line.key)]
            series.append(Series(line.name if len(lines) > 1 else "", "marked", line.colour, x, y))

        def describe(at: int) -> str:
            known = [(line.column, each.y[at]) for line, each in zip(lines, series, strict=True)]
            rows = [f"{name}: {figure(y)}" for name, y in known if not math.isnan(y)]
            return "\n".join([f"At {figure(x[at])}", *rows, "Click to open the result"])

        empty = "Waiting for the first equilibrium…" if self.running else "No point has this figure."
        return Plot(series, x_label=self._label, describe=describe, empty=empty)

    def _check_date(self) -> None:
        stale = self._game is not None and self._game.__dict__ != self.controller.document.game.__dict__
        if stale and not self._stale:
            self.notice.present("Out of date: the game has changed since this sweep.", "warning")
        elif self._stale and not stale:
            self.notice.hide()
        self._stale = stale

    def _forget(self) -> None:
        self._game, self._stale = None, False
        self.clear()

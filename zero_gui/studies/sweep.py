"""How the equilibrium moves as one or two numbers vary."""

from __future__ import annotations

import math
from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QStackedWidget, QVBoxLayout, QWidget

from zero_engine import AnyGame, GameError, Options, ZeroError, algebra, analysis, export, formulas, studies
from zero_engine.analysis import Cell, Table, figure
from zero_engine.studies import SweepPoint
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.charts.heat import Heat, HeatMap
from zero_gui.results.views.base import GAP, row_of
from zero_gui.solving import Run, SolveController
from zero_gui.storage.records import Record
from zero_gui.studies.dated import GameStudy
from zero_gui.studies.picker import CellPicker
from zero_gui.studies.study import status_words
from zero_gui.studies.topics import NOTHING, Line, TopicBox, Topics, topics_of, usual_topics
from zero_gui.widgets import EmptyState, PlainLabel

_LONGEST_WAIT = 0.3
"""The seconds for which the window itself may expand a formula game."""

_MOST_GRID_POINTS = 10_000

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
    if point.jump:
        return "The equilibrium jumps on the way here."
    return "" if point.result.status == "equilibrium" else point.result.message


def _readable(values: Sequence[float | None]) -> list[float | None]:
    """A column in which unequal numbers read differently."""
    known = iter(analysis.told_apart(value for value in values if value is not None))
    return [None if value is None else next(known) for value in values]


class SweepView(GameStudy[SweepPoint]):
    """Plots the first equilibrium at each value, or for two numbers draws heat maps. A value without one leaves a gap.

    Every figure is recorded, so what the three charts plot can be changed without solving again.
    """

    HINT = "Click a point, or double-click a row, to open its result."

    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller, "Sweep", "points", "sweep")
        self._topics: Topics = {}
        self._figures: list[dict[tuple[str, ...], float]] = []
        self._labels: list[str] = []
        self.picker, self.second_picker = CellPicker(self.document), CellPicker(self.document)
        self.two_numbers = QCheckBox("And a second number, as a heat map")
        self.charts = [Chart("", pickable=True) for _ in range(3)]
        self.maps = [HeatMap("") for _ in range(3)]
        for heat_map in self.maps:
            heat_map.hide()
        self.choices = [TopicBox(f"{place} chart") for place in ("First", "Second", "Third")]
        form = QVBoxLayout()
        form.addWidget(self.picker, 1)
        form.addWidget(self.two_numbers)
        form.addWidget(self.second_picker, 1)
        form.addLayout(row_of((self.start_button, 1), (self.stop_button, 1)))
        self.second_picker.hide()
        self._stack = QStackedWidget()
        self._stack.addWidget(EmptyState("See how the equilibrium moves", _INTRODUCTION))
        self._stack.addWidget(self._answers())
        self.lay_out(form, self._stack)
        for chart, heat_map, box in zip(self.charts, self.maps, self.choices, strict=True):
            chart.picked.connect(self.open_item)
            heat_map.picked.connect(self._open_cell)
            box.currentIndexChanged.connect(self.show_items)
        self.two_numbers.toggled.connect(self.second_picker.setVisible)
        for picker in (self.picker, self.second_picker):
            picker.submitted.connect(self.start)
        self.clear()

    def _answers(self) -> QWidget:
        answers = QWidget()
        column = QVBoxLayout(answers)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(GAP)
        column.addLayout(row_of(PlainLabel("Plot"), *((box, 1) for box in self.choices)))
        column.addLayout(row_of(*((picture, 1) for picture in (*self.charts, *self.maps))), 3)
        column.addWidget(self.table, 2)
        column.addWidget(self.warning)
        column.addLayout(self.status_row())
        column.addWidget(self.notice)
        return answers

    def start(self) -> None:
        values, cell = self.picker.values(), self.picker.cell
        if values is None or cell is None or self.running:
            return
        labels, by = [cell.label], None
        if self.two_numbers.isChecked():
            seconds, second = self.second_picker.values(), self.second_picker.cell
            if seconds is None or second is None:
                return
            if second.text == cell.text:
                self.second_picker.complain("Pick another number than the first.")
                return
            if len(values) * len(seconds) > _MOST_GRID_POINTS:
                self.second_picker.complain(f"A heat map has at most {_MOST_GRID_POINTS:,} points: take fewer.")
                return
            labels.append(second.label)
            by = second.place, seconds
        game, options = self.document.game, self.controller.options
        try:
            formulas.expand(game, time_limit=_LONGEST_WAIT)
            is_expanded = True
        except GameError as error:
            self.picker.complain(f"The game cannot be solved yet. {error}")
            return
        except ZeroError:  # too slow for the window's thread: the topics wait for the first equilibrium
            is_expanded = False
        self._labels = labels
        self._topics = {}
        if is_expanded:
            self._offer_topics(game, options)
        self.take_game(game)
        total = len(values) * (len(by[1]) if by else 1)
        self.begin(lambda stop: studies.sweep(game, cell.place, values, options, stop=stop, by=by), total)

    def record(self) -> Record | None:
        """The sweep in a form that can be stored."""
        if not self.items:
            return None
        points = [{name: getattr(each, name) for name in ("value", "second", "jump", "error")} for each in self.items]
        return self.record_of({"labels": self._labels, "points": points})

    def restore(self, record: Record) -> None:
        """Show a stored sweep."""
        points = [
            SweepPoint(game=answer and answer.game, result=answer and answer.result, **facts)
            for facts, answer in zip(record.facts["points"], record.answers, strict=True)
        ]
        self._labels = [str(label) for label in record.facts["labels"]]
        self._topics = {}
        self.bring_back(record, points)

    def _offer_topics(self, game: AnyGame, options: Options) -> None:
        topics = topics_of(formulas.expand(game), studies.measures(game, options))
        usual = usual_topics(topics)
        if len(self._labels) > 1:  # a heat map shows one measure
            usual = [*(topics[title][0].column for title in usual[:2] if title in topics), NOTHING, NOTHING][:3]
            topics = {line.column: [line] for lines in topics.values() for line in lines}
        self._topics = topics
        for box, title in zip(self.choices, usual, strict=True):
            box.offer(topics, title)

    def shutdown(self) -> None:
        super().shutdown()
        self.picker.shutdown()
        self.second_picker.shutdown()

    def _where(self, point: SweepPoint) -> str:
        values = zip(self._labels, (point.value, point.second or 0.0), strict=False)
        return ", ".join(f"{label} = {algebra.format_number(value)}" for label, value in values)

    def run_of(self, item: SweepPoint) -> Run | str:
        if item.game is None or item.result is None:
            return f"There is no result where {self._where(item)}. {item.error}"
        return Run(item.game, self.options, item.result, origin=self._where(item))

    def rows(self) -> Sequence[Sequence[object]]:
        return studies.sweep_rows(self.items, self._labels[0], second_label=self._labels[-1])

    def csv(self) -> tuple[str, str]:
        return f"{self.document.title} sweep", export.csv_text(self.rows())

    def show_items(self) -> None:
        self._stack.setCurrentIndex(int(self.game is not None))
        if self.game is None:
            return
        if not self._topics:
            solved = (each.game for each in reversed(self.items) if each.result and each.result.equilibria)
            if (game := next(solved, None)) is not None:
                self._offer_topics(game, self.options)
        self._figures = self._figures[: len(self.items)] + [each.figures() for each in self.items[len(self._figures) :]]
        plotted = [self._topics.get(box.topic, []) for box in self.choices]
        is_grid = len(self._labels) > 1
        for chart, heat_map, box, lines in zip(self.charts, self.maps, self.choices, plotted, strict=True):
            chart.setVisible(bool(lines) and not is_grid)
            heat_map.setVisible(bool(lines) and is_grid)
            (heat_map if is_grid else chart).set_title(box.topic)
            if not is_grid:
                chart.show_plot(self._plot(lines))
            elif lines:
                heat_map.show_heat(self._heat(lines[0]))
        self.table.show_table(self._table([line for lines in plotted for line in lines]))
        self.warn_of_several((self._where(point), point.result) for point in self.items)

    def _width(self) -> int:
        """How many points a row of the heat map has."""
        return sum(point.second == self.items[0].second for point in self.items)

    def _heat(self, line: Line) -> Heat:
        if not self.items:
            return Heat()
        width = self._width()
        values = self._values(line.key) + [None] * (-len(self.items) % width)
        return Heat(
            [figure(point.second or 0.0) for point in self.items[::width]],
            [figure(point.value) for point in self.items[:width]],
            [values[start : start + width] for start in range(0, len(values), width)],
            axes=f"{self._labels[0]} across, {self._labels[1]} down",
        )

    def _open_cell(self, row: int, column: int) -> None:
        if (index := row * self._width() + column) < len(self.items):
            self.open_item(index)

    def _values(self, key: tuple[str, ...]) -> list[float | None]:
        return [figures.get(key) for figures in self._figures]

    def _table(self, lines: Sequence[Line]) -> Table:
        titles = {("welfare",): "Welfare"} | {line.key: line.column for line in lines}
        columns: list[tuple[str, Sequence[Cell]]] = [
            ("Value", _readable([point.value for point in self.items])),
            ("Answer", [_answer(point) for point in self.items]),
            *((title, _readable(self._values(key))) for key, title in titles.items()),
        ]
        if len(self._labels) > 1:
            seconds = _readable([point.second for point in self.items])
            columns[:1] = [(self._labels[0], columns[0][1]), (self._labels[1], seconds)]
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
        jumps = [at for at, point in enumerate(self.items) if point.jump]
        ring_x = [x[at] for _ in series for at in jumps]
        ring_y = [each.y[at] for each in series for at in jumps]
        rings = [Series("After a jump", "ring", "muted", ring_x, ring_y, 0.8)] if jumps else []

        def describe(at: int) -> str:
            known = [(line.column, each.y[at]) for line, each in zip(lines, series, strict=True)]
            rows = [f"{name}: {figure(y)}" for name, y in known if not math.isnan(y)]
            return "\n".join([f"At {figure(x[at])}", *rows, "Click to open the result"])

        empty = "Waiting for the first equilibrium…" if self.running else "No point has this figure."
        return Plot([*series, *rings], x_label=self._labels[0], describe=describe, empty=empty)

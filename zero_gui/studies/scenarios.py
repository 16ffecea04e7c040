"""The open game's scenarios, solved and set side by side."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QCheckBox, QPushButton, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from zero_engine import AnyGame, export, formulas, studies
from zero_engine.analysis import Table, figure
from zero_engine.studies import ScenarioResult
from zero_gui import theme
from zero_gui.results.charts import Chart, Plot, Series, save_pictures
from zero_gui.results.views.base import GAP, row_of
from zero_gui.solving import Run, SolveController
from zero_gui.storage.records import Record
from zero_gui.studies.dated import GameStudy
from zero_gui.studies.scenario_grid import ScenarioGrid
from zero_gui.studies.scenario_list import ScenarioList
from zero_gui.studies.topics import NOTHING, Line, TopicBox, Topics, topics_of, usual_topics
from zero_gui.widgets import EmptyState, PlainLabel, first_lines

_INTRODUCTION = (
    "A scenario is a named set of numbers and tables, saved in the game. Add one on the left, or beside the sliders, "
    "and type its numbers in the grid above. Compare solves those that are ticked."
)
_LABEL_COLUMNS = 2
_GROUP_WIDTH = 0.76
_BAR_WIDTH = 0.62
"""The width of a bar of the size 1, where categories are 1 apart."""


def _topics(solved: ScenarioResult) -> Topics:
    if solved.game is None or solved.result is None or not solved.result.equilibria:
        return {}
    return topics_of(formulas.expand(solved.game), list(solved.figures))


def _merged(all_topics: Iterable[Topics]) -> Topics:
    """The topics of several games, whose players and members may differ."""
    merged: dict[str, dict[tuple[str, ...], Line]] = {}
    for topics in all_topics:
        for title, lines in topics.items():
            known = merged.setdefault(title, {})
            for line in lines:
                taken = {each.colour for each in known.values()}
                known.setdefault(line.key, line._replace(colour=max(taken) + 1) if line.colour in taken else line)
    return {title: list(lines.values()) for title, lines in merged.items()}


class ScenariosView(GameStudy[ScenarioResult]):
    """Edits the scenarios, and shows the first equilibrium of each in a table and in charts."""

    HINT = "Click a bar, or double-click a figure, to open its result."

    def __init__(self, controller: SolveController) -> None:
        super().__init__(controller, "Compare", "scenarios", "comparison")
        self._topics_by_name: dict[str, Topics] = {}
        self.list = ScenarioList(self.document)
        self.grid = ScenarioGrid(self.document)
        self.base = QCheckBox("Also the game as it stands")
        self.base.setChecked(True)
        self.charts = [Chart("", pickable=True) for _ in range(2)]
        self.choices = [TopicBox(f"{place} chart") for place in ("First", "Second")]
        self.charts_button = QPushButton("Save charts…")
        theme.set_icon(self.charts_button, "chart")
        self.table.setSortingEnabled(False)
        form = QVBoxLayout()
        form.addWidget(self.list, 1)
        form.addWidget(self.base)
        form.addLayout(row_of((self.start_button, 1), (self.stop_button, 1)))
        self._stack = QStackedWidget()
        self._stack.addWidget(EmptyState("Compare scenarios", _INTRODUCTION))
        self._stack.addWidget(self._answers())
        right = QSplitter(Qt.Orientation.Vertical, handleWidth=GAP)
        right.setObjectName("sweepSplitter")
        right.addWidget(self.grid)
        right.addWidget(self._stack)
        right.setStretchFactor(1, 1)
        right.setSizes([150, 550])
        self.lay_out(form, right)
        for chart, box in zip(self.charts, self.choices, strict=True):
            chart.picked.connect(self.open_item)
            box.currentIndexChanged.connect(self.show_items)
        self.charts_button.clicked.connect(self._save_charts)
        self.list.captured.connect(lambda: self.base.setChecked(False))
        self.document.replaced.connect(lambda: self.base.setChecked(True))
        self.clear()

    def _answers(self) -> QWidget:
        answers = QWidget()
        charts = QVBoxLayout()
        charts.addLayout(row_of(PlainLabel("Plot"), *((box, 1) for box in self.choices)))
        for chart in self.charts:
            charts.addWidget(chart, 1)
        middle = row_of((self.table, 1))
        middle.addLayout(charts, 1)
        status = self.status_row()
        status.insertWidget(status.count() - 1, self.charts_button)
        column = QVBoxLayout(answers)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(middle, 1)
        column.addWidget(self.warning)
        column.addLayout(status)
        column.addWidget(self.notice)
        return answers

    def start(self) -> None:
        game, options = self.document.game, self.controller.options
        names, base = self.list.ticked, self.base.isChecked()
        self.list.complain("" if names else "Tick a scenario first." if game.scenarios else "Add a scenario first.")
        if self.running or not names:
            return
        topics = self._topics_by_name = {}

        def with_topics(results: Iterable[ScenarioResult]) -> Iterator[ScenarioResult]:
            for solved in results:
                topics[solved.name] = _topics(solved)  # in the background, where the expansion is at hand
                yield solved

        self.take_game(game)
        self.begin(
            lambda stop: with_topics(studies.solve_scenarios(game, names, options, base=base, stop=stop)),
            len(names) + base,
        )

    def record(self) -> Record | None:
        """The comparison in a form that can be stored."""
        if not self.items:
            return None
        return self.record_of({"scenarios": [{"name": each.name, "error": each.error} for each in self.items]})

    def restore(self, record: Record) -> None:
        """Show a stored comparison."""
        items = [
            ScenarioResult(facts["name"], answer and answer.game, answer and answer.result, facts["error"])
            for facts, answer in zip(record.facts["scenarios"], record.answers, strict=True)
        ]
        self._topics_by_name = {each.name: _topics(each) for each in items}
        self.bring_back(record, items)

    def shutdown(self) -> None:
        super().shutdown()
        self.grid.shutdown()

    def is_outdated(self, game: AnyGame) -> bool:
        compared = {each.name for each in self.items}
        now = self.document.game.scenarios
        return super().is_outdated(game) or any(each.name in compared and each not in now for each in game.scenarios)

    def run_of(self, item: ScenarioResult) -> Run | str:
        if item.game is None or item.result is None:
            return f"{item.name} has no result: {item.error}."
        return Run(item.game, self.options, item.result, origin=item.name)

    def item_at(self, index: QModelIndex) -> int | None:
        return index.column() - _LABEL_COLUMNS if index.column() >= _LABEL_COLUMNS else None

    def rows(self) -> list[Sequence[object]]:
        table = studies.scenario_table(self.items)
        return [table.columns, *table.rows]

    def csv(self) -> tuple[str, str]:
        return f"{self.document.title} scenarios", export.csv_text(self.rows())

    def show_items(self) -> None:
        self._stack.setCurrentIndex(int(self.game is not None))
        table = studies.scenario_table(self.items)
        rows = [row for row in table.rows if row[:2] != ("Result", "Note")]
        self.table.show_table(Table("", table.columns, rows))
        self.table.setColumnHidden(0, True)
        self.warn_of_several((each.name, each.result) for each in self.items)
        if errors := [_trouble(each) for each in self.items if not (each.result and each.result.equilibria)]:
            self.notice.present(first_lines(errors), "warning")
        topics = _merged(self._topics_by_name[each.name] for each in self.items)
        usual = [NOTHING] * 2
        if topics:
            defined, *others = usual_topics(topics)
            payoffs = next(title for title, lines in topics.items() if lines[0].key[0] == "payoff")
            usual = [defined, others[0] if defined == payoffs else payoffs]
        for chart, box, title in zip(self.charts, self.choices, usual, strict=True):
            box.offer(topics, title)
            chart.setVisible(box.topic in topics)
            chart.set_title(box.topic)
            chart.show_plot(self._plot(topics.get(box.topic, [])))
        self.charts_button.setEnabled(any(box.topic in topics for box in self.choices))

    def _plot(self, lines: Sequence[Line]) -> Plot:
        figures = [{measure.key: value for measure, value in each.figures.items()} for each in self.items]
        names = [each.name for each in self.items]
        series = []
        for number, line in enumerate(lines):
            width = _GROUP_WIDTH / len(lines)
            x = [at + (number - (len(lines) - 1) / 2) * width for at in range(len(names))]
            y = [found.get(line.key, math.nan) for found in figures]
            series.append(Series(line.name * (len(lines) > 1), "bars", line.colour, x, y, 0.9 * width / _BAR_WIDTH))

        def describe(at: int) -> str:
            rows = [f"{line.column}: {figure(figures[at][line.key])}" for line in lines if line.key in figures[at]]
            return "\n".join([names[at], *rows, "Click to open the result"])

        return Plot(series, categories=names, from_zero=True, describe=describe)

    def _save_charts(self) -> None:
        shown = [chart for chart in self.charts if not chart.isHidden()]
        if path := save_pictures(self, shown, f"{self.document.title} scenarios"):
            self.notice.present(f"Saved {path}")


def _trouble(solved: ScenarioResult) -> str:
    if solved.game is None and solved.error:  # the error names its scenario
        return f"{solved.error[0].upper()}{solved.error[1:]}."
    return f"{solved.name}: {solved.error if solved.result is None else solved.result.message}"

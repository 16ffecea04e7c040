"""Live charts and the log of a solve."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Sequence

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from zero_engine import Outcome, Progress, analysis
from zero_engine.analysis import figure
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.figures import Figure, Figures, bounds_of, nearness_of
from zero_gui.results.views.base import View, row_of
from zero_gui.solving import Run
from zero_gui.widgets import named

_LOG_LINES = 2000
_LINES_AT_ONCE = 150
_POINTS_PER_CHART = 600
_DRAWN_PLAYERS = 12
_CUT_COLOURS = ("accent", "warning", "text", "muted", "good", "bad")


def log_line(event: Progress, figures: Sequence[Figure]) -> str:
    """An event as one line of the log."""
    parts = [event.message] if event.message else []
    if event.regrets:
        parts.append(f"largest regret {figure(max(event.regrets))}")
    for each in figures:
        if (value := each.value(event)) is not None:
            parts.append(f"{each.name} {figure(value)}")
    return f"{event.seconds:8.2f} s  {event.algorithm} {event.iteration:>4}  {'; '.join(parts)}"


def _thinned(events: list[Progress], series: int) -> list[Progress]:
    """Evenly spaced events with the last one, few enough to draw in a frame."""
    stride = math.ceil(len(events) * max(series, 2) / _POINTS_PER_CHART)
    return events if stride <= 1 else [*events[:-1:stride], events[-1]]


def _finite(values: Sequence[float | None]) -> list[float]:
    return [value if value is not None and math.isfinite(value) else math.nan for value in values]


def _staircase(run: Run, line: Figure) -> Series:
    """A value holds until it changes, and the last one runs on to the present."""
    read = operator.attrgetter(line.field)
    reported = [event for event in run.events if read(event) is not None]
    changes = _thinned([next(same) for _, same in itertools.groupby(reported, read)], 4)
    starts = [event.seconds for event in changes]
    ends = [*starts[1:], run.events[-1].seconds] if starts else []
    x = [time for step in zip(starts, ends, strict=True) for time in step]
    values = _finite([line.value(event) for event in changes])
    return Series(line.name, "line", line.colour, x, [value for value in values for _ in range(2)])


def _staircases(run: Run, figures: Figures, *, from_zero: bool = False) -> Plot:
    series = [_staircase(run, line) for line in figures.lines]
    return Plot(series, x_label="seconds", y_label=figures.y_label, from_zero=from_zero)


class ProgressView(View):
    """Shows the charts for which the algorithm reports figures."""

    def __init__(self) -> None:
        super().__init__()
        self._run: Run | None = None
        self._logged = 0
        self._ended = False
        self._by_time = False
        self.regrets, self.cuts = Chart("Regret by player"), Chart("Cuts by kind")
        self.welfare, self.bounds = Chart("Welfare"), Chart("Bound and incumbent")
        self.nearness = Chart("Largest regret")
        self.log = named(QPlainTextEdit(readOnly=True, maximumBlockCount=_LOG_LINES), "Log")
        self.log.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.log.setPlaceholderText("No step was recorded.")
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF() * 0.92)
        self.log.setFont(font)
        self._charts = QWidget()
        row = row_of(*((chart, 1) for chart in (self.nearness, self.regrets, self.bounds, self.cuts, self.welfare)))
        row.setContentsMargins(0, 0, 0, 0)
        self._charts.setLayout(row)
        self.column.addWidget(self._charts, 2)
        self.column.addWidget(self.log, 1)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is None:
            return
        if run is not self._run:
            self._run, self._logged, self._ended = run, 0, False
            self.log.clear()
        bounds, nearness = bounds_of(run), nearness_of(run)
        self._extend_log(run, bounds.lines + nearness.lines)
        self.bounds.set_title(bounds.title)
        self.nearness.set_title(nearness.title)
        # Iterations start again when one algorithm hands over to another, but the clock does not.
        steps = [event.iteration for event in run.events if event.regrets or event.welfare is not None or event.cuts]
        self._by_time = steps != sorted(steps) or len(set(steps)) < len(steps) / 2
        plots = {
            self.regrets: self._regrets(run),
            self.nearness: _staircases(run, nearness, from_zero=True),
            self.bounds: _staircases(run, bounds),
            self.cuts: self._cuts(run),
            self.welfare: self._welfare(run),
        }
        nothing = all(plot.blank for plot in plots.values())
        self._charts.setVisible(run.running or not nothing)
        for chart, plot in plots.items():
            chart.show_plot(plot)
            chart.setVisible(not plot.blank or (nothing and chart is self.regrets))

    def _extend_log(self, run: Run, figures: Sequence[Figure]) -> None:
        fresh = run.events[self._logged :]
        self._logged = len(run.events)
        kept = _LINES_AT_ONCE if run.running else _LOG_LINES - 2
        lines = [f"… {len(fresh) - kept:,} steps are left out"] if len(fresh) > kept else []
        lines += [log_line(event, figures) for event in fresh[-kept:]]
        if run.result is not None and not self._ended:
            self._ended = True
            lines.append(f"{run.result.seconds:8.2f} s  {run.result.message}")
        if lines:
            self.log.appendPlainText("\n".join(lines))

    def _x(self, events: list[Progress]) -> list[float]:
        return [event.seconds if self._by_time else event.iteration for event in events]

    def _plot(self, series: list[Series], *, counts: bool = False, from_zero: bool = True) -> Plot:
        return Plot(
            series,
            x_label="seconds" if self._by_time else "iteration",
            whole_x=not self._by_time,
            whole_y=counts,
            from_zero=from_zero,
            empty="Charts appear as soon as the algorithm reports figures.",
        )

    def _regrets(self, run: Run) -> Plot:
        names = analysis.player_names(run.expanded)
        events = [event for event in run.events if event.regrets and len(event.regrets) == len(names)]
        events = _thinned(events, min(len(names), _DRAWN_PLAYERS))
        x, regrets = self._x(events), [event.regrets or () for event in events]
        if len(names) > _DRAWN_PLAYERS:
            return self._plot(
                [
                    Series("largest", "marked", "accent", x, _finite([max(each) for each in regrets])),
                    Series("mean", "marked", "muted", x, _finite([sum(each) / len(each) for each in regrets])),
                ]
            )
        return self._plot(
            [Series(name, "marked", i, x, _finite([each[i] for each in regrets])) for i, name in enumerate(names)]
        )

    def _cuts(self, run: Run) -> Plot:
        events = _thinned([event for event in run.events if event.cuts], 4)
        counts = [event.cuts or {} for event in events]
        kinds = dict.fromkeys(kind for each in counts for kind, count in each.items() if count)
        x = self._x(events)
        series = [
            Series(kind, "marked", _CUT_COLOURS[i % len(_CUT_COLOURS)], x, [each.get(kind, 0) for each in counts])
            for i, kind in enumerate(kinds)
        ]
        return self._plot(series, counts=True)

    def _welfare(self, run: Run) -> Plot:
        events = _thinned([event for event in run.events if event.welfare is not None], 1)
        welfare = _finite([event.welfare for event in events])
        return self._plot([Series("", "marked", "accent", self._x(events), welfare)], from_zero=False)

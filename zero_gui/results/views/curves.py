"""The best-response curves of two players with one variable each."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from zero_engine import Outcome, analysis
from zero_engine.analysis import ResponseCurves, figure
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.views.base import View, coordinates, role_of
from zero_gui.solving import Run
from zero_gui.widgets import PlainLabel

_GAP = (math.nan, math.nan)


def _mean(outcome: Outcome) -> tuple[float, float]:
    first, second = outcome.players
    return first.expected[0], second.expected[0]


def _joined(lines: Iterable[Sequence[tuple[float, float]]]) -> list[tuple[float, float]]:
    return [point for line in lines for point in (*line, _GAP)]


def _curve_series(curves: ResponseCurves) -> list[Series]:
    ends = [end for _, line in curves.limits for end in line]
    series = [
        Series("", "area", "muted", *coordinates(curves.region)),
        Series(", ".join(name for name, _ in curves.limits), "dashed", "text", *coordinates(ends)),
    ]
    # The first player's marks are larger, so that both are seen where they coincide.
    for index, (curve, size) in enumerate(zip(curves.curves, (1.9, 1.0), strict=True)):
        name = f"best response of {curve.player}"
        series.append(Series(name, "line", index, *coordinates(_joined(curve.lines)), size=size))
        series.append(Series("" if curve.lines else name, "dots", index, *coordinates(curve.dots), size=size))
    return series


def _story(curves: ResponseCurves, selected: Outcome | None) -> str:
    sentences = ["Each curve gives a player's best answer to the other's choice. Pure equilibria lie where they meet."]
    if curves.limits:
        sentences.append(
            "The shared constraints allow the shaded region, and the curves may share a stretch of its edge."
        )
    if selected is not None:
        place = ", ".join(map(figure, _mean(selected)))
        what = "profile, which is no equilibrium," if not selected.is_equilibrium else "equilibrium"
        what = "candidate, which is not proved," if selected.is_unproved else what
        sentences.append(f"The selected {what} is at ({place}){'' if selected.pure else ' on average'}.")
    return " ".join(sentences)


class CurvesView(View):
    """Both curves, the shared constraints, and every equilibrium that was found."""

    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart("Best responses")
        self.story = PlainLabel(role="muted", wrap=True)
        self.column.addWidget(self.chart, 1)
        self.column.addWidget(self.story)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        curves = None if run is None else analysis.response_curves(run.expanded, run.outcomes)
        if run is None or curves is None:
            return
        pure = [_mean(each) for each in run.equilibria if each.pure]
        mixed = [_mean(each) for each in run.equilibria if not each.pure]
        series = [
            *_curve_series(curves),
            Series("equilibrium", "ring", "text", *coordinates(pure), size=1.4),
            Series("mixed equilibrium, on average", "star", "text", *coordinates(mixed)),
        ]
        if (nearest := run.nearest) is not None:
            series.append(Series(analysis.standing(nearest), "star", role_of(nearest), *coordinates([_mean(nearest)])))
        first, second = curves.curves
        self.chart.show_plot(
            Plot(
                series,
                x_label=first.axis,
                y_label=second.axis,
                whole_x=first.whole,
                whole_y=second.whole,
                box=((curves.low[0], curves.high[0]), (curves.low[1], curves.high[1])),
                empty="Neither player has a finite best response.",
            )
        )
        self.story.setText(_story(curves, outcome))

"""A player with two variables, drawn, with the iterations of Cut-and-Play."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QPushButton, QSlider, QStyle

from zero_engine import Cut, Game, IntegerGame, Outcome, analysis
from zero_engine.analysis import Plane, figure
from zero_engine.formulas import NonlinearGame
from zero_gui.results.charts import Chart, Plot, Series
from zero_gui.results.views.base import View, choice_box, coordinates, fill_players, row_of
from zero_gui.solving import Run, has_shared_constraints
from zero_gui.widgets import PlainLabel, named

_SIDE_BY_SIDE = 2

Point = Sequence[float]


def drawable_players(game: Game | NonlinearGame) -> list[int]:
    """The players who have exactly two variables."""
    players = game.players if isinstance(game, IntegerGame) else ()
    return [index for index, player in enumerate(players) if len(player.variables) == 2]


def _cut_and_play_takes(game: Game | NonlinearGame) -> bool:
    linear = isinstance(game, IntegerGame) and not any(player.objective.products for player in game.players)
    return linear and not has_shared_constraints(game)


def _lines(plane: Plane, cuts: Sequence[Cut]) -> tuple[list[float], list[float]]:
    return coordinates([end for cut in cuts for end in plane.line(cut) or ()])


class _Slider(QSlider):
    """Goes straight to where it is pressed. Qt's own reacts only on the handle and the thin groove."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = round(event.position().x())
        self.setValue(QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), x, self.width()))


class PlaneView(View):
    """Each step of the slider is an iteration: the relaxation so far, the point found in it, and its cuts."""

    replay_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._run: Run | None = None
        self._outcome: Outcome | None = None
        self._steps: list[tuple[Sequence[Point], list[Cut]]] = []
        self._planes: dict[int, Plane] = {}
        self._replayable = False
        self.charts = [Chart("") for _ in range(_SIDE_BY_SIDE)]
        self.player = choice_box("Player")
        self.slider = named(_Slider(Qt.Orientation.Horizontal), "Iteration")
        self.slider.setMinimum(1)
        self.slider.setPageStep(1)
        self.step = PlainLabel(role="strong")
        self.story = PlainLabel(role="muted", wrap=True)
        self.story.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.story.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.replay = QPushButton("Solve with Cut-and-Play")
        self.column.addLayout(row_of(*((chart, 1) for chart in self.charts)), 1)
        self.column.addLayout(row_of(self.player, self.step, (self.slider, 1)))
        self.column.addLayout(row_of((self.story, 1), self.replay))
        self.player.currentIndexChanged.connect(self._refresh)
        self.slider.valueChanged.connect(self._refresh)
        self.replay.clicked.connect(self.replay_requested)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is None:
            return
        follow = run is not self._run or self.slider.value() == self.slider.maximum()
        self._run, self._outcome, self._steps, self._planes = run, outcome, [], {}
        for event in run.events:
            if event.points is not None:
                self._steps.append((event.points, []))
            if self._steps:
                self._steps[-1][1].extend(event.new_cuts)
        self._replayable = _cut_and_play_takes(run.expanded)
        players = drawable_players(run.expanded)
        fill_players(self.player, analysis.player_names(run.expanded), players)
        self.player.setVisible(len(players) > _SIDE_BY_SIDE)
        self.slider.blockSignals(True)
        self.slider.setMaximum(max(1, len(self._steps)))
        self.slider.setValue(self.slider.maximum() if follow else self.slider.value())
        self.slider.blockSignals(False)
        self.slider.setVisible(bool(self._steps))
        self.step.setVisible(bool(self._steps))
        self.replay.setVisible(not self._steps and not run.running and self._replayable)
        self._refresh()

    def _refresh(self) -> None:
        if self._run is None or not isinstance(game := self._run.expanded, IntegerGame):
            return
        shown = drawable_players(game)
        shown = [self.player.currentData()] if len(shown) > _SIDE_BY_SIDE else shown
        for position, chart in enumerate(self.charts):
            chart.setVisible(position < len(shown))
            if position < len(shown):
                self._draw(chart, game, shown[position])
        self.step.setText(f"Iteration {self.slider.value()} of {len(self._steps)}")
        self.story.setText(self._story(game, shown))

    def _point(self, step: int, player: int) -> list[Point]:
        points = self._steps[step][0] if self._steps else ()
        return [points[player]] if player < len(points) and len(points[player]) == 2 else []

    def _cuts(self, steps: slice, player: int) -> list[Cut]:
        return [
            cut for _, cuts in self._steps[steps] for cut in cuts if cut.player == player and len(cut.coefficients) == 2
        ]

    def _draw(self, chart: Chart, game: IntegerGame, index: int) -> None:
        player, step = game.players[index], self.slider.value() - 1
        answer = self._outcome.players[index] if self._outcome else None
        if index not in self._planes:
            visited = [point for each in range(len(self._steps)) for point in self._point(each, index)]
            played = [play.x for play in answer.support] if answer else []
            self._planes[index] = analysis.player_plane(player, visited + played)
        plane = self._planes[index]
        old, new = self._cuts(slice(step), index), self._cuts(slice(step, step + 1), index)
        final = answer if step >= len(self._steps) - 1 else None
        limits = analysis.shared_limits(game, self._outcome, index) if self._outcome else []
        star = "equilibrium" if self._outcome and self._outcome.is_equilibrium else "not an equilibrium"
        series = [
            Series("", "area", "grid", *coordinates(plane.relaxation if old else ())),
            Series("relaxation", "area", index, *coordinates(plane.after(old))),
            Series("cuts", "dashed", "muted", *_lines(plane, old)),
            Series("new cut", "segments", "bad", *_lines(plane, new)),
            Series("feasible", "segments", index, *coordinates([end for segment in plane.segments for end in segment])),
            Series("feasible", "dots", index, *coordinates(plane.points)),
            Series("shared, given the others", "dashed", "text", *_lines(plane, limits)),
            Series("played", "ring", "text", *coordinates([play.x for play in final.support] if final else ())),
            Series(
                star if final else "current point",
                "star",
                "text",
                *coordinates([final.expected] if final else self._point(step, index)),
            ),
        ]
        first, second = player.variables
        chart.set_title(player.name + (" (too many feasible points to draw)" if plane.crowded else ""))
        chart.show_plot(
            Plot(
                series,
                x_label=first.name,
                y_label=second.name,
                whole_x=first.kind != "continuous",
                whole_y=second.kind != "continuous",
                box=((plane.low[0], plane.high[0]), (plane.low[1], plane.high[1])),
                empty="No point satisfies these constraints.",
            )
        )

    def _story(self, game: IntegerGame, shown: list[int]) -> str:
        step = self.slider.value() - 1
        ending = "The star is the average of the ringed strategies, weighted by their probabilities."
        if not self._steps:
            hint = "Solve with Cut-and-Play to watch cuts shrink the relaxation, one iteration at a time."
            mixed_outcome = self._outcome is not None and not self._outcome.pure
            return " ".join([ending] * mixed_outcome + [hint] * self._replayable)
        if step == len(self._steps) - 1 and self._outcome is not None and self._outcome.is_equilibrium:
            mixed = "" if self._outcome.pure else f" {ending}"
            return f"No cut is needed: each point is feasible, or a mixture of feasible points.{mixed}"
        sentences = []
        for index in shown:
            kinds = Counter(cut.kind for cut in self._cuts(slice(step, step + 1), index))
            cuts = " and ".join(f"{count} {kind} cut{'s' if count > 1 else ''}" for kind, count in kinds.items())
            for x, y in self._point(step, index):
                fate = f"is removed by {cuts}" if cuts else "needs no cut"
                sentences.append(f"The point ({figure(x)}, {figure(y)}) of {game.players[index].name} {fate}.")
        return " ".join(["The stars are an equilibrium of the game over the relaxations.", *sentences])

"""Solving a game again and again as one or two of its numbers move."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from zero_engine.errors import GameError, Place
from zero_engine.explaining import with_uniqueness
from zero_engine.export.tables import csv_text
from zero_engine.games import AnyGame
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import Outcome, Result
from zero_engine.studies.cells import cell_at, with_number
from zero_engine.studies.following import Solved, followed, has_jumped
from zero_engine.studies.jobs import attempt
from zero_engine.studies.measures import Key, Measure, figures, key_text

_EXAMINING_SECONDS = 0.25
"""How long the search for a second equilibrium may take at a point."""
_EXAMINED_EVERY = 5
"""While that search settles nothing, it is made only at every so many points, since it costs more than a solve."""


@dataclass(frozen=True)
class SweepPoint:
    """One value of a sweep, with a result or an error. `game` is None if the value is not allowed in that cell.

    `jump` says that the equilibrium is discontinuous between the point before and this one. `second` is the value of
    the second number, in a sweep of two.
    """

    value: float
    game: AnyGame | None
    result: Result | None
    error: str | None
    jump: bool = False
    second: float | None = None

    def figures(self) -> dict[Key, float]:
        """The value of each `Measure` that this point has, by its key."""
        return {} if self.game is None or self.result is None else figures(self.game, self.result)


def sweep(
    game: AnyGame,
    place: Place,
    values: Iterable[float],
    options: Options | None = None,
    *,
    stop: StopToken | None = None,
    by: tuple[Place, Iterable[float]] | None = None,
    follow: bool = True,
) -> Iterator[SweepPoint]:
    """Solve `game` with each value at `place`, in order. For a limit or a tax cap, infinity means none.

    `by` is the place of a second number and its values: the sweep is repeated for each. With `follow`, a point's first
    equilibrium continues the last point's where it can, and jumps are marked. A value that fails costs only its own
    point. A solve that is stopped gives no point. Raises GameError at once if a place holds no number.
    """
    cell = cell_at(game, place)
    solver = Sweeper(place, options or Options(), stop or StopToken(), follow)
    if by is None:
        return solver.line(game, values, None)
    if cell_at(game, by[0]).text == cell.text:
        raise GameError(f"{cell.label} cannot be both numbers of a sweep: choose another as the second")
    return solver.grid(game, list(values), *by)


def _first(point: SweepPoint) -> Outcome | None:
    return point.result.equilibria[0] if point.result and point.result.equilibria else None


@dataclass(frozen=True)
class Sweeper:
    """Solves games for values of the number at `place`."""

    place: Place
    options: Options
    stop: StopToken
    follow: bool = False

    def point(self, game: AnyGame, value: float, last: Outcome | None = None, *, examine: bool = False) -> SweepPoint:
        """The game solved at one value, following the equilibrium `last`. `examine` looks for other equilibria."""
        try:
            changed = with_number(game, self.place, value)
        except GameError as refusal:
            return SweepPoint(value, None, None, str(refusal))
        result, error = attempt(changed, self.options, self.stop)
        if examine and result is not None:
            result = with_uniqueness(changed, result, self.options, seconds=_EXAMINING_SECONDS, stop=self.stop)
        if self.follow and result is not None and last is not None:
            result = followed(changed, result, last, self.options, self.stop)
        return SweepPoint(value, changed, result, error)

    def line(self, game: AnyGame, values: Iterable[float], last: Outcome | None) -> Iterator[SweepPoint]:
        """A point for each value, until the sweep is stopped."""
        path: list[Solved] = []
        was_settled = False
        for index, value in enumerate(map(float, values)):
            if self.stop.stopped:
                return
            examine = self.follow and (was_settled or index % _EXAMINED_EVERY == 0)
            point = self.point(game, value, last, examine=examine)
            was_settled = point.result is not None and point.result.uniqueness != "unknown"
            outcome = _first(point)
            path = [] if outcome is None else [*path[-2:], (value, outcome)]
            if self.follow and point.game is not None and len(path) > 1:
                point = replace(point, jump=has_jumped(point.game, path, partial(self._outcome, game)))
            if self.stop.stopped:  # the solve, the following or the search for a jump was cut short
                return
            last = outcome or last
            yield point

    def grid(
        self, game: AnyGame, values: Sequence[float], place: Place, seconds: Iterable[float]
    ) -> Iterator[SweepPoint]:
        """A line for each of the `seconds` at `place`. Each starts from the first equilibrium of the line before."""
        start = None
        for second in map(float, seconds):
            try:
                points = self.line(with_number(game, place, second), values, start)
            except GameError as refusal:
                points = iter([SweepPoint(float(value), None, None, str(refusal)) for value in values])
            for index, point in enumerate(points):
                if index == 0:
                    start = _first(point) or start
                yield replace(point, second=second)
            if self.stop.stopped:
                return

    def _outcome(self, game: AnyGame, value: float, last: Outcome) -> Outcome | None:
        return _first(self.point(game, value, last))


def sweep_rows(
    points: Iterable[SweepPoint],
    label: str = "value",
    measures: Sequence[Measure] | None = None,
    *,
    second_label: str = "second value",
) -> list[list[object]]:
    """Headings, and then a row a point with these measures; by default, with all that any point has."""
    recorded = [(point, point.figures()) for point in points]
    if measures is None:
        keys = list(dict.fromkeys(key for _, found in recorded for key in found))
    else:
        keys = [measure.key for measure in measures]
    labels = [label, second_label] if any(point.second is not None for point, _ in recorded) else [label]
    rows: list[list[object]] = [
        [*labels, "status", "equilibria", *map(key_text, keys), "algorithm", "seconds", "message", "jump", "several"]
    ]
    for point, found in recorded:
        values = [point.value, point.second][: len(labels)]
        numbers = [found.get(key) for key in keys]
        if (result := point.result) is None:
            rows.append([*values, "error", None, *numbers, None, None, point.error, None, None])
        else:
            about = [result.algorithm, result.seconds, result.message, point.jump, result.uniqueness == "several"]
            rows.append([*values, result.status, len(result.equilibria), *numbers, *about])
    return rows


def sweep_csv(
    points: Iterable[SweepPoint],
    label: str = "value",
    measures: Sequence[Measure] | None = None,
    *,
    second_label: str = "second value",
) -> str:
    """`sweep_rows` as CSV."""
    return csv_text(sweep_rows(points, label, measures, second_label=second_label))

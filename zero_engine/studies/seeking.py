"""Goal seek: the value of one number at which a measure reaches a target."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from zero_engine.errors import GameError, Place
from zero_engine.explaining import with_uniqueness
from zero_engine.games import AnyGame
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.studies.cells import cell_at
from zero_engine.studies.measures import Measure
from zero_engine.studies.sweeps import Sweeper, SweepPoint
from zero_engine.tolerances.studies import SEEK_RESOLUTION, TARGET_MET, TARGET_SOUGHT

SeekStatus = Literal["reached", "jumps", "not_reached", "stopped"]

_SCAN_HALVINGS = 4
_EDGE_HALVINGS = 12
_PEAK_ROUNDS = 8
_MOST_STEPS = 100


@dataclass(frozen=True)
class Seek:
    """How a goal seek ended, also as a `message` with the figures. `points` are all that were tried, by value.

    `point` is the one that reached the target or else came nearest, and None if no point has the measure.
    """

    status: SeekStatus
    message: str
    point: SweepPoint | None
    points: tuple[SweepPoint, ...]


def seek(
    game: AnyGame,
    place: Place,
    measure: Measure,
    target: float,
    low: float,
    high: float,
    options: Options | None = None,
    *,
    stop: StopToken | None = None,
    progress: Callable[[SweepPoint], None] | None = None,
) -> Seek:
    """Look between `low` and `high` for a value of the number at `place` at which `measure` equals `target`.

    The range is scanned ever more finely, and Brent's method closes in wherever the measure crosses the target.
    `progress` is given each point as it is solved. Raises GameError for a bad place, range or target.
    """
    cell = cell_at(game, place)
    if not math.isfinite(high - low) or low == high:
        raise GameError("the range to search needs two finite ends that differ")
    if not math.isfinite(target):
        raise GameError(f"the target must be a finite number, not {target}")
    search = _Search(game, Sweeper(place, options or Options(), stop or StopToken()), measure, target, progress)
    with suppress(_Ended):
        search.run(float(min(low, high)), float(max(low, high)))
    return search.conclusion(cell.label)


class _Ended(Exception):
    """The target is reached, or the search was stopped."""


class _Unmeasured(Exception):
    """A point lacks the measure."""


def _text(value: float, digits: int = 7) -> str:
    return f"{value + 0.0:.{digits}g}"


class _Search:
    def __init__(
        self,
        game: AnyGame,
        solver: Sweeper,
        measure: Measure,
        target: float,
        progress: Callable[[SweepPoint], None] | None,
    ) -> None:
        self._game = game
        self._solver = solver
        self._measure = measure
        self._target = target
        self._progress = progress
        self._points: dict[float, SweepPoint] = {}
        self._measured: dict[float, float] = {}
        self._finest = 0.0

    def run(self, low: float, high: float) -> None:
        self._finest = (high - low) * SEEK_RESOLUTION**2
        for parts in (2**power for power in range(_SCAN_HALVINGS + 1)):
            for index in range(parts + 1):
                self._try(low + (high - low) * index / parts)
            self._close_in()
        for _ in range(_EDGE_HALVINGS):  # the target may lie just before the equilibrium ceases to exist
            for left, right in itertools.pairwise(sorted(self._points)):
                if (left in self._measured) != (right in self._measured):
                    self._try((left + right) / 2)
            self._close_in()
        for _ in range(_PEAK_ROUNDS):  # or on a peak between two points of the scan
            values = sorted(self._points)
            nearest = self._nearest()
            if nearest is None or self._crossings():
                return
            at = values.index(nearest)
            for neighbour in values[max(at - 1, 0) : at + 2]:
                self._try((nearest + neighbour) / 2)
            self._close_in()

    def _try(self, value: float) -> float | None:
        """The measure at this value. Rounding gives the 15 that the user would have typed, for 14.999999999999998."""
        value = float(_text(value, 13))
        if value not in self._points:
            point = self._solver.point(self._game, value)
            if self._solver.stop.stopped:
                raise _Ended
            self._points[value] = point
            if (figure := point.figures().get(self._measure.key)) is not None:
                self._measured[value] = figure
            if self._progress is not None:
                self._progress(point)
            if value in self._measured and self._is_within(value, TARGET_SOUGHT):
                raise _Ended
        return self._measured.get(value)

    def _is_within(self, value: float, share: float) -> bool:
        size = abs(self._target) or min(1.0, max(map(abs, self._measured.values())))
        return abs(self._measured[value] - self._target) <= share * size

    def _miss(self, value: float) -> float:
        if (figure := self._try(value)) is None:
            raise _Unmeasured
        return figure - self._target

    def _nearest(self) -> float | None:
        return min(self._measured, key=lambda value: abs(self._measured[value] - self._target), default=None)

    def _crossings(self) -> list[tuple[float, float]]:
        """The neighbours among the measured values that lie on either side of the target."""
        pairs = itertools.pairwise(sorted(self._measured))
        return [(a, b) for a, b in pairs if (self._measured[a] < self._target) != (self._measured[b] < self._target)]

    def _between(self, left: float, right: float) -> list[SweepPoint]:
        return [point for value, point in self._points.items() if left < value < right]

    def _close_in(self) -> None:
        from scipy.optimize import brentq

        for left, right in self._crossings():
            if not self._between(left, right):
                with suppress(_Unmeasured):
                    brentq(self._miss, left, right, (), self._finest, SEEK_RESOLUTION, _MOST_STEPS, disp=False)
                if (nearest := self._nearest()) is not None and self._is_within(nearest, TARGET_MET):
                    raise _Ended

    def conclusion(self, number: str) -> Seek:
        nearest = self._nearest()
        status, message = self._verdict(number, nearest)
        points = tuple(self._points[value] for value in sorted(self._points))
        point = None if nearest is None else self._points[nearest]
        if point is not None and point.game is not None and point.result is not None:
            examined = with_uniqueness(point.game, point.result, self._solver.options, stop=self._solver.stop)
            point = replace(point, result=examined)
        return Seek(status, message, point, points)

    def _verdict(self, number: str, nearest: float | None) -> tuple[SeekStatus, str]:
        name, target = self._measure.label, _text(self._target)

        def at(value: float) -> str:
            return f"{_text(self._measured[value])} at {number} = {_text(value)}"

        if nearest is not None and self._is_within(nearest, TARGET_MET):
            return "reached", f"{name} reaches {target} at {number} = {_text(nearest)}."
        if self._solver.stop.stopped:
            so_far = "" if nearest is None else f" {name} came nearest to {target} with {at(nearest)}."
            return "stopped", f"The search was stopped.{so_far}"
        tried = f"the {len(self._points)} values tried from {_text(min(self._points))} to {_text(max(self._points))}"
        lacking = [point for value, point in self._points.items() if value not in self._measured]
        if nearest is None:
            return "not_reached", f"{name} has no value at any of {tried}. {_why(lacking[0])}"
        for left, right in self._crossings():
            if between := self._between(left, right):
                sides = f"it is {at(left)} and {at(right)}, and has no value at those tried in between"
                return "jumps", f"{name} jumps over {target}: {sides}. {_why(between[0])}"
            sides = f"from {_text(self._measured[left])} to {_text(self._measured[right])}"
            where = "0" if left <= 0 <= right else _text((left + right) / 2, 5)
            return "jumps", f"{name} jumps over {target}: it goes {sides} at about {number} = {where}."
        by_size = sorted(self._measured, key=self._measured.__getitem__)
        span = f"Its least is {at(by_size[0])}, and its greatest {at(by_size[-1])}."
        gaps = f" It has no value at {len(lacking)} of them. {_why(lacking[0])}" if lacking else ""
        return "not_reached", f"{name} never reaches {target} at {tried}. {span}{gaps}"


def _why(point: SweepPoint) -> str:
    cause = point.error if point.result is None else point.result.message
    return f"At {_text(point.value)}: {str(cause).rstrip('.')}."

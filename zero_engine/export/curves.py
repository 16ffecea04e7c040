"""Best-response curves as SVG text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from zero_engine.analysis.curve_frame import ResponseCurves
from zero_engine.analysis.numbers import figure, told_apart
from zero_engine.analysis.plane import Point
from zero_engine.analysis.sentences import standing
from zero_engine.export.svg import PALETTE, drawing, shortened, text, width_of
from zero_engine.runs.results import Outcome

_WIDTH, _HEIGHT = 380, 320
_TOP = 10
_TICKS = 6
_INK = "currentColor"
_DASHED = f'fill="none" stroke="{_INK}" stroke-width="1.3" stroke-dasharray="6 4"'


def _ticks(low: float, high: float, whole: bool) -> list[float]:
    rough = (high - low) / _TICKS
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor >= rough)
    step = max(step, 1.0) if whole else step
    indices = range(math.ceil(low / step), math.floor(high / step) + 1)
    return told_apart((index * step for index in indices), step)


class _Frame:
    """Where the points of the plane lie in the drawing."""

    def __init__(self, curves: ResponseCurves) -> None:
        self.low, self.high = curves.low, curves.high
        self.ticks = [_ticks(self.low[axis], self.high[axis], curves.curves[axis].whole) for axis in (0, 1)]
        self.left = 30 + max((width_of(figure(tick)) for tick in self.ticks[1]), default=0)

    def at(self, point: Point) -> Point:
        across, up = ((point[axis] - self.low[axis]) / (self.high[axis] - self.low[axis]) for axis in (0, 1))
        return self.left + _WIDTH * across, _TOP + _HEIGHT * (1 - up)

    def path(self, points: Iterable[Point]) -> str:
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in map(self.at, points))


def _axes(frame: _Frame, curves: ResponseCurves) -> Iterator[str]:
    (left, bottom), (right, top) = frame.low, frame.high
    for tick in frame.ticks[0]:
        yield f'<polyline points="{frame.path([(tick, bottom), (tick, top)])}" stroke="{_INK}" opacity="0.12"/>'
        yield text(frame.at((tick, bottom))[0], _TOP + _HEIGHT + 15, figure(tick))
    for tick in frame.ticks[1]:
        yield f'<polyline points="{frame.path([(left, tick), (right, tick)])}" stroke="{_INK}" opacity="0.12"/>'
        yield text(frame.left - 6, frame.at((left, tick))[1] + 4, figure(tick), anchor="end")
    across, up = (curve.axis for curve in curves.curves)
    yield text(frame.left + _WIDTH / 2, _TOP + _HEIGHT + 34, across)
    yield f'<g transform="rotate(-90)">{text(-_TOP - _HEIGHT / 2, 13, up)}</g>'


def _dot(place: Point, colour: str, radius: float) -> str:
    return f'<circle cx="{place[0]:.1f}" cy="{place[1]:.1f}" r="{radius:g}" fill="{colour}"/>'


def _ring(place: Point) -> str:
    return f'<circle cx="{place[0]:.1f}" cy="{place[1]:.1f}" r="8" fill="none" stroke="{_INK}" stroke-width="2"/>'


def _cross(place: Point) -> str:
    return f'<path d="M{place[0] - 6:.1f},{place[1] - 6:.1f} l12,12 m0,-12 l-12,12" stroke="{_INK}" stroke-width="2"/>'


def _contents(frame: _Frame, curves: ResponseCurves) -> Iterator[str]:
    if curves.region:
        yield f'<polygon points="{frame.path(curves.region)}" fill="{_INK}" opacity="0.06"/>'
    for _, ends in curves.limits:
        yield f'<polyline points="{frame.path(ends)}" {_DASHED}/>'
    # The first player's marks are larger, so that both are seen where they coincide.
    for curve, colour, size in zip(curves.curves, PALETTE, (5.0, 2.5), strict=False):
        for line in curve.lines:
            yield f'<polyline points="{frame.path(line)}" fill="none" stroke="{colour}" stroke-width="{size - 1:g}"/>'
        yield from (_dot(frame.at(dot), colour, size + 0.5) for dot in curve.dots)


def curves_svg(curves: ResponseCurves, outcomes: Sequence[Outcome]) -> str:
    """Both curves and the shared constraints, with a ring on each pure equilibrium and a cross on other outcomes."""
    frame = _Frame(curves)
    window = f"{frame.left:g} {_TOP} {_WIDTH} {_HEIGHT}"
    size = f'x="{frame.left:g}" y="{_TOP}" width="{_WIDTH}" height="{_HEIGHT}"'
    parts = [*_axes(frame, curves), f'<svg {size} viewBox="{window}">', *_contents(frame, curves), "</svg>"]
    marks = {}
    for outcome in outcomes:
        first, second = (player.expected[0] for player in outcome.players)
        if not outcome.is_equilibrium:
            name, mark = standing(outcome), _cross
        else:
            name, mark = ("equilibrium", _ring) if outcome.pure else ("mixed equilibrium, on average", _cross)
        parts.append(mark(frame.at((first, second))))
        marks[name] = mark
    x = frame.left + _WIDTH + 26
    names = [f"best response of {curve.player}" for curve in curves.curves]
    keys = [_dot((x, 20 + 22 * index), PALETTE[index], 5) for index in (0, 1)]
    if curves.limits:
        keys.append(f'<path d="M{x - 8:g},{20 + 22 * len(keys)} h16" {_DASHED}/>')
        names.append(", ".join(name for name, _ in curves.limits))
    for name, mark in marks.items():
        keys.append(mark((x, 20 + 22 * len(keys))))
        names.append(name)
    parts += keys + [text(x + 14, 24 + 22 * row, shortened(name), anchor="start") for row, name in enumerate(names)]
    return drawing(round(x + 18 + max(map(width_of, names))), _TOP + _HEIGHT + 42, "Best responses", parts)

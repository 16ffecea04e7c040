"""Best-response curves as they are drawn, however they were found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from zero_engine.analysis.plane import Plane, Point
from zero_engine.analysis.rows import Side
from zero_engine.runs.progress import Cut

Span = tuple[float, float]

ROOMIEST = 4
"""A bound is kept in view unless it lies this many times as far out as all that happens."""
_MARGIN = 0.06


@dataclass(frozen=True)
class ResponseCurve:
    """One player's best responses, as points (the first player's variable, the second's).

    They are `lines` where the opponent's variable is continuous or has many values, and else `dots`.
    """

    player: str
    axis: str
    whole: bool
    lines: tuple[tuple[Point, ...], ...]
    dots: tuple[Point, ...]


@dataclass(frozen=True)
class ResponseCurves:
    """Both curves in the box from `low` to `high`. Pure equilibria lie where they meet.

    `limits` are the shared constraints' boundaries, by name, and `region` is what those constraints allow.
    """

    low: Point
    high: Point
    curves: tuple[ResponseCurve, ResponseCurve]
    limits: tuple[tuple[str, tuple[Point, Point]], ...]
    region: tuple[Point, ...]


def placed(points: Iterable[Point], axis: int) -> tuple[Point, ...]:
    """Pairs of a player's response and its opponent's value, with the first player's variable first."""
    return tuple((x, y) if axis == 0 else (y, x) for x, y in points)


def framed(
    curves: tuple[ResponseCurve, ResponseCurve], spans: Sequence[Span], shared: Iterable[tuple[str, Side]]
) -> ResponseCurves:
    """The curves in a box around the players' `spans`, with the named sides of the `shared` constraints."""
    (left, right), (bottom, top) = spans
    across, up = (_MARGIN * (high - low or 1.0) for low, high in spans)
    low, high = (left - across, bottom - up), (right + across, top + up)
    corners = (left, bottom), (right, bottom), (right, top), (left, top)
    box = Plane(low, high, corners, (), (), False)  # a boundary runs on past the curves, which may cover it
    cuts = [Cut(0, name, (a, b), c) for name, (a, b, c) in shared]
    limits = {cut.kind: ends for cut in cuts if (ends := box.line(cut)) is not None}
    return ResponseCurves(low, high, curves, tuple(limits.items()), box.after(cuts) if cuts else ())

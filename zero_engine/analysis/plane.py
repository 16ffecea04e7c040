"""The geometry of a player with two variables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from zero_engine.analysis.rows import Side, expected_values, rows_hold, sides
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, IntegerGame, NonlinearGame, Player
from zero_engine.runs.progress import Cut
from zero_engine.runs.results import Outcome
from zero_engine.tolerances import FEASIBILITY
from zero_engine.tolerances.display import CLIP_DISTANCE, CLIP_SHARE, FAR, FARTHEST

Point = tuple[float, float]

_MAX_MARKS = 2500


@dataclass(frozen=True)
class Plane:
    """A player's strategies within the box from `low` to `high`, which cuts an unbounded set short.

    `relaxation` is the polygon of the linear relaxation. The feasible set is `points` if both variables are integer,
    `segments` if one is, and the polygon if neither is. A set with too many to draw is `crowded` and lists none.
    """

    low: Point
    high: Point
    relaxation: tuple[Point, ...]
    points: tuple[Point, ...]
    segments: tuple[tuple[Point, Point], ...]
    crowded: bool

    def after(self, cuts: Iterable[Cut]) -> tuple[Point, ...]:
        """What the cuts leave of the relaxation."""
        return _clip(self.relaxation, [_row(cut) for cut in cuts])

    def line(self, cut: Cut) -> tuple[Point, Point] | None:
        """The ends of a cut's boundary within the box, if it passes through."""
        a, b, c = _row(cut)
        return _ends(_clip(_box(self.low, self.high), [(a, b, c), (-a, -b, -c)])) if a or b else None


def player_plane(player: Player, include: Iterable[Sequence[float]] = ()) -> Plane:
    """The picture of a player with exactly two variables, in a box that also holds the points to `include`."""
    first, second = player.variables
    rows: list[Side] = [(-1, 0, -first.lower), (1, 0, first.upper), (0, -1, -second.lower), (0, 1, second.upper)]
    rows = [row for row in rows if math.isfinite(row[2])]
    for constraint in player.constraints:
        a, b = constraint.terms.get(first.name, 0.0), constraint.terms.get(second.name, 0.0)
        rows += sides(a, b, constraint.relation, constraint.rhs)
    low, high = _frame(rows, [(point[0], point[1]) for point in include])
    relaxation = _clip(_box(low, high), rows)
    integer = [axis for axis in (0, 1) if player.variables[axis].kind != "continuous"]
    if not integer or not relaxation:
        return Plane(low, high, relaxation, (), (), False)
    axis = min(integer, key=lambda axis: high[axis] - low[axis])
    levels = _whole(min(p[axis] for p in relaxation), max(p[axis] for p in relaxation))
    if len(levels) > _MAX_MARKS:
        return Plane(low, high, relaxation, (), (), True)
    a, b = (1, 0) if axis == 0 else (0, 1)
    slices = [ends for level in levels if (ends := _ends(_clip(relaxation, [(a, b, level), (-a, -b, -level)])))]
    if len(integer) == 1:
        name = player.variables[axis].name
        only_integer = [constraint for constraint in player.constraints if set(constraint.terms) <= {name}]
        starts = np.round([start for start, _ in slices])
        segments = compress(slices, rows_hold(player.variables, only_integer, starts))
        return Plane(low, high, relaxation, (), tuple(segments), False)
    runs = [(round(start[axis]), _whole(*sorted((start[1 - axis], end[1 - axis])))) for start, end in slices]
    if sum(len(run) for _, run in runs) > _MAX_MARKS:
        return Plane(low, high, relaxation, (), (), True)
    near = [(level, other) if axis == 0 else (other, level) for level, run in runs for other in run]
    # The polygon is only good enough to draw, so the judge's rule picks among the points that lie near it.
    points = compress(near, rows_hold(player.variables, player.constraints, near))
    return Plane(low, high, relaxation, tuple(sorted(points)), (), False)


def shared_limits(game: AnyGame | NonlinearGame, outcome: Outcome, index: int) -> list[Cut]:
    """What the shared constraints leave a player, given the others' choices, as inequalities on its own variables."""
    game = expand(game)
    if not isinstance(game, IntegerGame):
        return []
    own = game.players[index]
    values = expected_values(outcome)
    limits = []
    for constraint in game.shared:
        if own.name not in constraint.bound_players:
            continue
        coefficients = {variable.name: 0.0 for variable in own.variables}
        left = constraint.rhs
        for player, variable, coefficient in constraint.terms:
            if player == own.name:
                coefficients[variable] += coefficient
            else:
                left -= coefficient * values[player, variable]
        sign = -1 if constraint.relation == ">=" else 1
        limits.append(Cut(index, constraint.name, tuple(sign * each for each in coefficients.values()), sign * left))
    return limits


def _row(cut: Cut) -> Side:
    return cut.coefficients[0], cut.coefficients[1], cut.rhs


def _whole(low: float, high: float) -> range:
    return range(math.ceil(low - FEASIBILITY), math.floor(high + FEASIBILITY) + 1)


def _box(low: Point, high: Point) -> tuple[Point, ...]:
    return low, (high[0], low[1]), high, (low[0], high[1])


def _frame(rows: list[Side], include: list[Point]) -> tuple[Point, Point]:
    """A box around the corners of the relaxation, with more room where it is unbounded."""
    far = max([FAR, *(100 * abs(c) / max(abs(a), abs(b)) for a, b, c in rows if a or b)])
    far = min(far, FARTHEST)
    polygon = _clip(_box((-far, -far), (far, far)), rows)
    corners = [point for point in polygon if max(map(abs, point)) < far / 2] + include or [(0.0, 0.0)]
    limits = []
    for axis in (0, 1):
        low, high = min(point[axis] for point in corners), max(point[axis] for point in corners)
        span = high - low if high - low > FEASIBILITY else 1.0
        below, above = (any(sign * point[axis] > far / 2 for point in polygon) for sign in (-1, 1))
        near, open_side = 0.15 * span, max(3.5, 0.5 * span)
        limits.append((low - (open_side if below else near), high + (open_side if above else near)))
    return (limits[0][0], limits[1][0]), (limits[0][1], limits[1][1])


def _clip(polygon: tuple[Point, ...], rows: Iterable[Side]) -> tuple[Point, ...]:
    """Sutherland and Hodgman's clipping. A polygon may shrink to a segment or a point."""
    for a, b, c in rows:
        excess = [a * x + b * y - c for x, y in polygon]
        slack = max(FEASIBILITY, CLIP_DISTANCE * max(abs(a), abs(b))) + CLIP_SHARE * abs(c)
        kept: list[Point] = []
        for index, (point, over) in enumerate(zip(polygon, excess, strict=True)):
            before, over_before = polygon[index - 1], excess[index - 1]
            if min(over, over_before) < -slack and max(over, over_before) > slack:
                share = over_before / (over_before - over)
                kept.append((before[0] + share * (point[0] - before[0]), before[1] + share * (point[1] - before[1])))
            if over <= slack:
                kept.append(point)
        polygon = tuple(dict.fromkeys(kept))
    return polygon


def _ends(segment: tuple[Point, ...]) -> tuple[Point, Point] | None:
    if not segment:
        return None
    start = max(segment, key=lambda point: math.dist(point, segment[0]))
    end = max(segment, key=lambda point: math.dist(point, start))
    return min(start, end), max(start, end)

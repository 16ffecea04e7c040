"""The best responses of a nonlinear game in which two players have one variable each, found on a grid.

The grid covers the picture evenly and what lies beyond it in growing steps, and is then refined around its best point.
That draws a curve, but proves nothing.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from zero_engine.analysis.curve_frame import ROOMIEST, ResponseCurve, ResponseCurves, Span, framed, placed
from zero_engine.analysis.plane import Point
from zero_engine.analysis.rows import Side, sides
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.tolerances import FEASIBILITY

Floats = NDArray[np.float64]

_SAMPLES = 120
_GRID = 200
_BEYOND = np.geomspace(0.01, 1e6, 40)
_REFINEMENTS = 4
_FINER = np.linspace(0.0, 1.0, 17)[:, None]
_MOST_DOTS = 60
_MOST_NODES = 200
_JUMP_SHARE = 0.05
_JUMP_FACTOR = 4.0
"""A jump is longer than the share of the picture, and this many times as long as the steps beside it."""


def can_search_curves(game: NonlinearGame) -> bool:
    """A price taker answers a price and not its rival, and no grid meets an equation."""
    if [len(player.variables) for player in game.players] != [1, 1] or game.graph.nodes > _MOST_NODES:
        return False
    rows = [*game.shared, *(row for player in game.players for row in player.constraints)]
    return not (game.markets or any(each.given for each in game.players) or any(row.relation == "=" for row in rows))


class _Responder:
    def __init__(self, game: NonlinearGame, axis: int) -> None:
        self.axis = axis
        self.player = player = game.players[axis]
        (self.variable,) = player.variables
        self.whole = self.variable.kind != "continuous"
        self._graph = graph = game.graph
        depends = graph.outputs.touching(graph.moved_by([axis]))
        self._rows = [*player.constraints, *(row for row in game.shared if depends[row.output])]

    def respond(self, others: Floats, span: Span) -> Floats:
        """The best response to each of the opponent's values, or NaN if none is feasible or the gain has no bound."""
        low, high = span
        beyond = (high - low) * _BEYOND
        grid = self._allowed(np.concatenate([low - beyond[::-1], np.linspace(low, high, _GRID + 1), high + beyond]))
        grid = np.unique(grid)
        tried = np.repeat(grid[:, None], len(others), axis=1)
        columns = np.arange(len(others))
        for _ in range(_REFINEMENTS + 1):
            gains = self._gains(tried, others)
            at = gains.argmax(axis=0)
            best, gain = tried[at, columns], gains[at, columns]
            left, right = tried[np.maximum(at - 1, 0), columns], tried[np.minimum(at + 1, len(tried) - 1), columns]
            tried = self._allowed(np.vstack([left + (best - left) * _FINER, best + (right - best) * _FINER[1:]]))
        is_endless = (best >= high + beyond[-2]) | (best <= low - beyond[-2])
        return np.where(np.isfinite(gain) & ~is_endless, best, np.nan)

    def _allowed(self, values: Floats) -> Floats:
        return np.clip(np.round(values) if self.whole else values, self.variable.lower, self.variable.upper)

    @np.errstate(all="ignore")
    def _gains(self, own: Floats, others: Floats) -> Floats:
        """What a maximiser gets at each point, or -inf where that is undefined or not feasible."""
        inputs = [own.ravel(), np.broadcast_to(others, own.shape).ravel()]
        outputs = self._graph.at(np.array(inputs[::-1] if self.axis else inputs))
        sense, objective = self.player.objective
        gains = outputs[objective] if sense == "max" else -outputs[objective]
        allowed = np.isfinite(gains)
        for row in self._rows:
            excess = outputs[row.output] if row.relation == "<=" else -outputs[row.output]
            allowed &= excess <= FEASIBILITY
        return np.where(allowed, gains, -np.inf).reshape(own.shape)

    def span_around(self, values: Sequence[float], headroom: float) -> Span:
        """An interval that holds the values, and each bound that is not far from them."""
        lower, upper = self.variable.lower, self.variable.upper
        known = [*values, min(max(0.0, lower), upper)]
        first, last = min(known), max(known)
        width = last - first or max(1.0, abs(first))
        low = lower if first - lower <= ROOMIEST * width else first - headroom * width
        high = upper if upper - last <= ROOMIEST * width else last + headroom * width
        return (float(math.floor(low)), float(math.ceil(high))) if self.whole else (low, high)

    def samples(self, span: Span, played: Sequence[float]) -> Floats:
        """The values of this player to which the opponent's responses are drawn."""
        return np.unique(self._allowed(np.append(np.linspace(*span, _SAMPLES + 1), played)))


def searched_curves(game: NonlinearGame, played: Sequence[Sequence[float]]) -> ResponseCurves:
    """The curves, in a box that holds the values which each player has `played`."""
    responders = [_Responder(game, axis) for axis in (0, 1)]
    centres = played if all(played) else _after_responses(responders)
    spans = [each.span_around(centre, 1.0) for each, centre in zip(responders, centres, strict=True)]
    others = [responders[1 - axis].samples(spans[1 - axis], played[1 - axis]) for axis in (0, 1)]
    responses = [each.respond(others[each.axis], spans[each.axis]) for each in responders]
    first, second = (
        _curve(own, others[own.axis], responses[own.axis], spans[own.axis], opponent.whole)
        for own, opponent in zip(responders, responders[::-1], strict=True)
    )
    return framed((first, second), spans, _straight_sides(game))


def _after_responses(responders: Sequence[_Responder]) -> list[list[float]]:
    """Where a few rounds of best responses lead, which gives the picture a scale."""
    visited: list[list[float]] = [[], []]
    other = responders[1].span_around([], 1.0)[1]
    for own in [*responders] * _REFINEMENTS:
        span = own.span_around(visited[own.axis], 1.0)
        (response,) = own.respond(np.array([other]), span).tolist()
        other = span[1] if math.isnan(response) else response
        visited[own.axis].append(other)
    return visited


def _curve(own: _Responder, others: Floats, responses: Floats, span: Span, against_whole: bool) -> ResponseCurve:
    steps = np.abs(np.diff(responses))
    beside = np.fmax(np.append(0.0, steps[:-1]), np.append(steps[1:], 0.0))
    breaks = np.isnan(steps) | ((steps > _JUMP_SHARE * (span[1] - span[0])) & (steps > _JUMP_FACTOR * beside))
    if against_whole and len(others) <= _MOST_DOTS:
        breaks[:] = True
    pieces = np.split(np.column_stack([responses, others]), np.flatnonzero(breaks) + 1)
    lines: list[list[Point]] = [[(x, y) for x, y in each.tolist()] for each in pieces if not np.isnan(each).any()]
    return ResponseCurve(
        own.player.name,
        f"{own.variable.name} of {own.player.name}",
        own.whole,
        tuple(placed(line, own.axis) for line in lines if len(line) > 1),
        placed((line[0] for line in lines if len(line) == 1), own.axis),
    )


def _straight_sides(game: NonlinearGame) -> list[tuple[str, Side]]:
    """The shared constraints if all are linear. A region without some of its sides would mislead."""
    graph = game.graph
    rows = [row.output for row in game.shared]
    if not rows:
        return []
    from zero_engine.mathopt.expressions.restriction import restricted  # loads SciPy

    alone = restricted(graph, np.array(rows), range(graph.inputs), graph.values(np.ones(graph.inputs)))
    if alone.nodes:
        return []
    at_zero, *at_units = alone.at(np.array([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])).T
    across, up = (each - at_zero for each in at_units)
    return [
        (row.name, side)
        for row, a, b, constant in zip(game.shared, across.tolist(), up.tolist(), at_zero.tolist(), strict=True)
        for side in sides(a, b, row.relation, -constant)
    ]

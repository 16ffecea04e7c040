"""The best-response curves of two players with one variable each.

Against y, a player gains ``square × x² + (slope + cross × y) × x``, over its own interval less what the shared
constraints take. The maximum lies at an end or beside the vertex, so the curves need no solver. A curve is sampled,
and bisected wherever the rule that gives the best response changes, which places its kinks and jumps.
Those of a nonlinear game are left to `searched_curves`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from zero_engine.analysis.curve_frame import ROOMIEST, ResponseCurve, ResponseCurves, framed, placed
from zero_engine.analysis.plane import Point
from zero_engine.analysis.rows import Side, sides
from zero_engine.analysis.searched_curves import can_search_curves, searched_curves
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, IntegerGame, NonlinearGame, Player
from zero_engine.runs.results import Outcome
from zero_engine.tolerances import FEASIBILITY
from zero_engine.tolerances.display import JUMP_SHARE, LAST_PLACES

_SAMPLES = 120
_MOST_DOTS = 60
_BISECTIONS = 60
_HEADROOM = 1.1


class _Best(NamedTuple):
    """The best responses to one value. `rule` names what gives them, and `flat` says that all between are as good."""

    rule: tuple[str, ...]
    values: tuple[float, ...]
    flat: bool = False


@dataclass(frozen=True)
class _Responder:
    """A player as a maximiser. In a `Side`, its own variable comes first.

    A `mixed` one is binary, and its variable is drawn as the probability of 1.
    """

    square: float
    slope: float
    cross: float
    whole: bool
    mixed: bool
    own: tuple[Side, ...]
    shared: tuple[Side, ...]

    def interval(self, other: float | None = None) -> tuple[float, float]:
        """What the variable may be, given the opponent's value, or by its own rows alone. It may be empty."""
        low, high = -math.inf, math.inf
        for a, b, c in self.own + (() if other is None else self.shared):
            left = c - b * (other or 0.0)
            miss = FEASIBILITY if self.whole else 0.0
            if a > 0:
                high = min(high, (left + miss) / a)
            elif a < 0:
                low = max(low, (left + miss) / a)
            elif left < -FEASIBILITY:
                return math.inf, -math.inf
        if self.whole:
            low = float(math.ceil(low)) if math.isfinite(low) else low
            high = float(math.floor(high)) if math.isfinite(high) else high
        return (high, high) if 0 < low - high <= FEASIBILITY else (low, high)

    def respond(self, other: float) -> _Best:
        """There are no values if nothing is feasible, or if the gain has no bound."""
        low, high = self.interval(other)
        slope = self.slope + self.cross * other
        if abs(slope) <= LAST_PLACES * abs(self.slope):
            slope = 0.0
        if low > high:
            return _Best(("blocked",), ())
        if self.square < 0:
            return self._near_vertex(slope, low, high)
        if not self.square and not slope:
            return _Best(("flat",), (low, high), flat=True)
        ends = {"low": low, "high": high} if self.square else {"high": high} if slope > 0 else {"low": low}
        if any(math.isinf(end) for end in ends.values()):
            return _Best(("unbounded",), ())
        return self._best_of(ends, slope)

    def _near_vertex(self, slope: float, low: float, high: float) -> _Best:
        vertex = -slope / (2 * self.square)
        if vertex <= low:
            return _Best(("low",), (low,))
        if vertex >= high:
            return _Best(("high",), (high,))
        if not self.whole:
            return _Best(("vertex",), (vertex,))
        neighbours = {"below": float(math.floor(vertex)), "above": float(math.ceil(vertex))}
        return self._best_of(neighbours, slope)._replace(rule=("vertex",))

    def _best_of(self, choices: dict[str, float], slope: float) -> _Best:
        if len(choices) == 2:
            (first, x), (second, y) = choices.items()
            # The difference of the two gains, in factors, so that large payoffs do not swallow it.
            advantage = (y - x) * (self.square * (x + y) + slope)
            if abs(advantage) > LAST_PLACES * abs((y - x) * slope):
                choices = {second: y} if advantage > 0 else {first: x}
        return _Best(tuple(choices), tuple(dict.fromkeys(choices.values())))


def has_response_curves(game: AnyGame | NonlinearGame) -> bool:
    """Whether the game has two players who answer each other with one variable each."""
    game = expand(game)
    if isinstance(game, NonlinearGame):
        return can_search_curves(game)
    return isinstance(game, IntegerGame) and [len(player.variables) for player in game.players] == [1, 1]


def response_curves(game: AnyGame | NonlinearGame, outcomes: Iterable[Outcome] = ()) -> ResponseCurves | None:
    """The curves, in a box that also holds the outcomes. None unless `has_response_curves`."""
    game = expand(game)
    if not has_response_curves(game):
        return None
    shown = list(outcomes)
    played = [[play.x[0] for outcome in shown for play in outcome.players[axis].support] for axis in (0, 1)]
    if isinstance(game, NonlinearGame):
        return searched_curves(game, played)
    assert isinstance(game, IntegerGame)
    responders = [_responder(game, player) for player in game.players]
    spans = [_span(responders[axis], responders[1 - axis], played[axis]) for axis in (0, 1)]
    first, second = (_curve(game.players[axis], axis, responders, spans, played[1 - axis]) for axis in (0, 1))
    return framed((first, second), spans, _shared_sides(game, game.players[0].name))


def _shared_sides(game: IntegerGame, first: str, binding: str | None = None) -> list[tuple[str, Side]]:
    """Each side of each shared constraint, with the coefficient of the player `first` first."""
    named = []
    for constraint in game.shared:
        if binding is None or binding in constraint.bound_players:
            a = sum(term.coefficient for term in constraint.terms if term.player == first)
            b = sum(term.coefficient for term in constraint.terms if term.player != first)
            named += [(constraint.name, side) for side in sides(a, b, constraint.relation, constraint.rhs)]
    return named


def _responder(game: IntegerGame, player: Player) -> _Responder:
    (variable,), objective = player.variables, player.objective
    sign = 1 if objective.sense == "max" else -1
    square = sign * sum(product.coefficient for product in objective.products)
    slope = sign * objective.linear.get(variable.name, 0.0)
    cross = sign * sum(interaction.coefficient for interaction in objective.interactions)
    own: list[Side] = [(-1.0, 0.0, -variable.lower), (1.0, 0.0, variable.upper)]
    for constraint in player.constraints:
        own += sides(constraint.terms.get(variable.name, 0.0), 0.0, constraint.relation, constraint.rhs)
    shared = tuple(side for _, side in _shared_sides(game, player.name, player.name))
    pure = _Responder(square, slope, cross, variable.kind != "continuous", False, tuple(own), shared)
    if pure.whole and not game.shared and pure.interval() == (0, 1):
        # For a binary x, x² is x, and a payoff is linear in the probability of 1.
        return _Responder(0.0, slope + square, cross, False, True, ((-1.0, 0.0, 0.0), (1.0, 0.0, 1.0)), ())
    return pure


def _span(own: _Responder, opponent: _Responder, played: Sequence[float]) -> tuple[float, float]:
    """The part of a player's interval in which something happens."""
    low, high = own.interval()
    anchors = [end for end in opponent.interval() if math.isfinite(end)][:1] or [0.0]
    events = [*played, *(value for anchor in anchors for value in own.respond(anchor).values)]
    for anchor in anchors:
        events += [(c - b * anchor) / a for a, b, c in own.shared if a]
        if opponent.cross:
            kink = -(opponent.slope + 2 * opponent.square * anchor) / opponent.cross  # it is content to stay there
            events += [kink] * (opponent.respond(kink).rule != ("blocked",))
    events = [value for value in [*events, 0.0] if math.isfinite(value) and low <= value <= high]
    events = events or [end for end in (low, high) if math.isfinite(end)] or [0.0]
    first, last = min(events), max(events)
    width = last - first or max(1.0, abs(first))
    if not first - low <= ROOMIEST * width:
        low = first - (_HEADROOM - 1) * width
    if not high - last <= ROOMIEST * width:
        high = first + _HEADROOM * width
    return (float(math.floor(low)), float(math.ceil(high))) if own.whole else (low, high)


def _curve(
    player: Player, axis: int, responders: Sequence[_Responder], spans: Sequence[tuple[float, float]], met: list[float]
) -> ResponseCurve:
    own, opponent = responders[axis], responders[1 - axis]
    low, high = spans[1 - axis]
    if opponent.whole and high - low <= _MOST_DOTS:
        lines, dots = _dots(own, range(int(low), int(high) + 1), spans[axis])
    else:
        others = {low + (high - low) * step / _SAMPLES for step in range(_SAMPLES + 1)} | set(met)
        others = {float(round(other)) for other in others} if opponent.whole else others
        lines, dots = _lines(own, sorted(others), spans[axis], opponent.whole), []

    name = player.variables[0].name
    title = f"probability that {name} of {player.name} is 1" if own.mixed else f"{name} of {player.name}"
    dots += [line[0] for line in lines if len(set(line)) == 1]
    return ResponseCurve(player.name, title, own.whole, tuple(placed(each, axis) for each in lines), placed(dots, axis))


def _within(values: Sequence[float], span: tuple[float, float]) -> list[float]:
    return [min(max(value, span[0]), span[1]) for value in values]


def _dots(own: _Responder, others: range, span: tuple[float, float]) -> tuple[list[list[Point]], list[Point]]:
    lines: list[list[Point]] = []
    dots: list[Point] = []
    for other in others:
        best = own.respond(other)
        if not best.flat:
            dots += [(value, other) for value in best.values]
            continue
        low, high = _within(best.values, span)
        if own.whole and high - low <= _MOST_DOTS:
            dots += [(value, other) for value in range(int(low), int(high) + 1)]
        else:
            lines.append([(low, other), (high, other)])
    return lines, dots


def _changes(own: _Responder, left: float, right: float, whole: bool) -> list[float]:
    """The opponent's values on each side of every change of rule between two samples."""
    found: list[float] = []
    while own.respond(left).rule != own.respond(right).rule:
        rule, inside, outside = own.respond(left).rule, left, right
        for _ in range(_BISECTIONS):
            middle = (inside + outside) // 2 if whole else (inside + outside) / 2
            if own.respond(middle).rule == rule:
                inside = middle
            else:
                outside = middle
        found += [inside, outside]
        left = outside
    return found


def _lines(own: _Responder, samples: list[float], span: tuple[float, float], whole: bool) -> list[list[Point]]:
    changes = [other for pair in pairwise(samples) for other in _changes(own, *pair, whole)]
    jump = max(JUMP_SHARE * (span[1] - span[0]), 1.0 if own.whole else 0.0)
    lines: list[list[Point]] = []
    before = _Best(("blocked",), ())
    for other in sorted({*samples, *changes}):
        best = own.respond(other)
        values = _within(best.values, span) if best.flat else best.values
        if best.flat:
            lines.append([(value, other) for value in values])
        elif values:
            moved = best.rule != before.rule and bool(before.values) and abs(values[0] - before.values[0]) > jump
            if not before.values or before.flat or moved:
                # Between a linear payoff's two ends lies a value of the opponent at which all is as good.
                if moved and not before.flat and not own.square and not whole:
                    lines.append([(before.values[0], other), (values[0], other)])
                lines.append([])
            lines[-1].append((values[0], other))
        before = best
    return lines

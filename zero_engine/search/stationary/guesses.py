"""Where Newton's method starts: inside the bounds, where every formula has a value, and at the game's own scale."""

from __future__ import annotations

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector, entries, sums, typical
from zero_engine.mathopt.expressions.marginals import finite
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.runs.clock import Clock
from zero_engine.search.stationary.conditions import Conditions, Point
from zero_engine.search.stationary.newton import Guess
from zero_engine.tolerances.stationary import FIRST_BARRIER, WARM_BARRIER

_SCALES = sorted(10.0 ** np.arange(-9, 10), key=lambda scale: abs(np.log(scale)))
_CLEARLY_BETTER = 0.9
_BALANCED = 1.5
"""An imbalance that leaves Newton's method only a few steps: the terms are within a factor of 20."""
_ONE_SIDED = 15.0
"""The imbalance of a force whose terms all pull one way."""
_MOST_DRAWS = 30
_MOST_REPAIRS = 40
_OVERSHOOT = 1.5
_MARGIN = 1e-3
"""How far a given value is moved inside a bound at which it lies, as a share of its unit."""


class Guesses:
    """Makes guesses for the `conditions`. Inputs are the players' variables and then the prices."""

    def __init__(self, conditions: Conditions, random: np.random.Generator, clock: Clock) -> None:
        self._conditions = conditions
        self._random = random
        self._clock = clock
        game = conditions.game
        count = game.graph.inputs
        self._lower = conditions.lower[:count]
        self._upper = conditions.upper[:count]
        self._integer = conditions.integer[:count]
        self._is_price: Mask = np.arange(count) >= game.size
        starts = [start for player in game.model.players for start in player.starts]
        self._given = np.array(starts + [None] * len(game.model.markets), dtype=float)
        self._scales = np.ones(count)

    def first(self) -> Guess:
        """The user's starts, and elsewhere the power of ten at which the forces are most nearly in balance.

        Raises `GameError` if no point is found at which every formula has a value.
        """
        for group in (~self._is_price, self._is_price):
            if (group & ~self._integer & np.isnan(self._given)).any():
                self._rescale(group)
        inputs = self._with_starts(self._scales)
        if (usable := self._into_domain(inputs)) is not None:
            return self._guess(usable, FIRST_BARRIER)
        if (guess := self.drawn()) is not None:
            return guess
        game = self._conditions.game
        game.columns_at(inputs[: game.size], inputs[game.size :])  # raises, unless only a slope is infinite
        return self._guess(inputs, FIRST_BARRIER)

    def drawn(self) -> Guess | None:
        """A random guess at which every formula has a value, if one is found."""
        count = len(self._scales)
        for attempt in range(_MOST_DRAWS):
            self._clock.check()
            width = 1 + attempt / 6
            powers = width * (self._random.normal(size=2)[1 * self._is_price] + self._random.normal(size=count) / 2)
            signs = np.where(self._random.random(count) < 0.5, -1.0, 1.0)
            inputs = self._placed(self._scales * 10**powers, signs)
            uniform = self._lower + finite(self._upper - self._lower) * self._random.uniform(0.01, 0.99, count)
            if self._random.random() < 0.5:
                inputs = np.where(np.isfinite(self._upper - self._lower), uniform, inputs)
            if (usable := self._into_domain(np.where(self._integer, np.rint(inputs), inputs))) is not None:
                return self._guess(usable, FIRST_BARRIER)
        return None

    @np.errstate(all="ignore")
    def _into_domain(self, inputs: Vector) -> Vector | None:
        """Usable inputs, reached by steps that lift each logarithm's or root's argument past 0 (Agmon's relaxation)."""
        graph = self._conditions.game.graph
        for _ in range(_MOST_REPAIRS):
            point = self._point(inputs)
            if self._is_usable(point):
                return inputs
            arguments = point.derivatives.a
            undefined = np.isnan(point.columns[graph.inputs :])
            nodes = np.flatnonzero(undefined & np.isin(graph.ops, (Op.LOG, Op.POWER)) & (arguments < 0))
            if not len(nodes):
                return None
            gradients = graph.first.take(nodes).matrix(graph.width) @ point.derivatives.sensitivities
            rows, columns, slopes = entries(gradients)
            slopes = slopes * (~self._integer & (self._lower < self._upper))[columns]
            lengths = finite(-_OVERSHOOT * arguments[nodes] / sums(rows, slopes**2, len(nodes)))
            moves = sums(columns, lengths[rows] * slopes, len(inputs)) / np.bincount(columns, minlength=len(inputs))
            moved = inputs + finite(moves)
            moved = np.where(moved <= self._lower, (inputs + self._lower) / 2, moved)
            inputs = np.where(moved >= self._upper, (inputs + self._upper) / 2, moved)
        return None

    def near(self, inputs: Vector) -> Guess | None:
        """A guess just inside the bounds from these inputs, unless a formula has no value there."""
        units = np.where(inputs == 0, self._usual(inputs), np.abs(inputs))
        inside = self._off_bounds(inputs, units)
        return self._guess(inside, WARM_BARRIER, units) if self._is_usable(self._point(inside)) else None

    def _usual(self, inputs: Vector) -> Vector:
        """For each input, the typical size of its like."""
        continuous = ~self._is_price & ~self._integer
        return np.where(self._is_price, typical(inputs[self._is_price]), typical(inputs[continuous]))

    def _off_bounds(self, inputs: Vector, units: Vector) -> Vector:
        margin = _MARGIN * np.minimum(units, self._upper - self._lower) * ~self._integer
        inside = inputs.clip(self._lower + margin, self._upper - margin)
        return np.where(self._integer, np.rint(inside), inside)

    def _placed(self, scales: Vector, signs: Vector | float = 1.0) -> Vector:
        """Each input at this distance from the point of its range that is nearest to 0, but at most half way across."""
        origin = np.clip(0.0, self._lower, self._upper)
        signs = np.where(origin == self._lower, 1.0, np.where(origin == self._upper, -1.0, signs))
        room = np.where(signs > 0, self._upper - origin, origin - self._lower)
        return origin + signs * np.minimum(np.maximum(scales, _MARGIN * np.abs(origin)), room / 2)

    def _with_starts(self, scales: Vector) -> Vector:
        placed = self._placed(np.where(self._integer, 1.0, scales))
        inputs = np.where(np.isnan(self._given), placed, self._given)
        return self._off_bounds(inputs, np.where(inputs == 0, scales, np.abs(inputs)))

    def _rescale(self, group: Mask) -> None:
        least = np.inf
        tried = set()
        for scale in _SCALES:
            self._clock.check()
            scales = np.where(group, scale, self._scales)
            inputs = self._with_starts(scales)
            if inputs.tobytes() in tried:
                continue
            tried.add(inputs.tobytes())
            if (imbalance := self._imbalance(self._point(inputs))) < _CLEARLY_BETTER * least:
                least = imbalance
                self._scales = scales
            if least < _BALANCED:
                return

    @np.errstate(all="ignore")
    def _imbalance(self, point: Point) -> float:
        """Half the mean logarithm of the ratio between the terms that pull an unknown up, and down."""
        if not (point.defined and np.isfinite(point.forces).all()):
            return np.inf
        ratios = np.arctanh(np.abs(point.forces) / point.terms)
        return float(np.fmin(ratios, _ONE_SIDED).mean())

    def _point(self, inputs: Vector) -> Point:
        unknowns = np.zeros(self._conditions.size)
        unknowns[: len(inputs)] = inputs
        unknowns[self._conditions.shares] = 0.5
        return self._conditions.at(unknowns)

    def _is_usable(self, point: Point) -> bool:
        moving = ~self._conditions.integer & (self._conditions.lower < self._conditions.upper)
        return point.defined and bool(np.isfinite(point.forces[moving]).all())

    @np.errstate(all="ignore")
    def _guess(self, inputs: Vector, barrier: float, input_units: Vector | None = None) -> Guess:
        """Add multipliers at which each row weighs as much as the marginal costs of the variables in it."""
        conditions, game = self._conditions, self._conditions.game
        point = self._point(inputs)
        units = np.ones(conditions.size)
        given = np.abs(inputs) if input_units is None else input_units
        ranges = np.where(self._upper > self._lower, self._upper - self._lower, np.inf)
        units[: len(inputs)] = np.minimum(np.where(given > 0, given, 1.0), ranges)
        unknowns = point.unknowns.copy()
        if count := len(game.constraints.names):
            slopes = point.derivatives.jacobian()[game.constraints.outputs][:, : game.size].tocoo()
            free = ~self._integer[slopes.col]
            costs = sums(slopes.row, free * (point.terms * units)[slopes.col], count)
            weights = finite(costs / sums(slopes.row, free * np.abs(slopes.data) * units[slopes.col], count))
            units[conditions.multipliers] = np.where(weights > 0, weights, typical(weights))
            slack = (point.forces / point.sizes)[conditions.multipliers]
            # A row with slack starts on the path, where its multiplier is small.
            shares = np.where(game.constraints.equations, 1.0, barrier / np.maximum(slack, barrier))
            unknowns[conditions.multipliers] = units[conditions.multipliers] * shares
        away = (point.forces / point.sizes)[conditions.shares]
        small = barrier / (np.abs(away) + 2 * barrier)
        unknowns[conditions.shares] = np.where(away > 0, small, 1 - small)
        return Guess(unknowns, units, barrier)

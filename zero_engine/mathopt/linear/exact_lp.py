"""The simplex method in fractions, for small linear programs on which floating point fails.

Each row's activity is a variable with the row's sides as bounds, so the program is ``r = A x`` within a box. The
tableau writes the basic variables, and the cost, in terms of the others. Phase one moves the first basic variable
that is out of bounds onto its bound, and phase two improves the cost. Bland's rule ends both.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from zero_engine.exact import as_fraction
from zero_engine.mathopt.arrays import Mask, Vector, entries
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.runs.clock import Clock

_MOST_ENTRIES = 3000
_MOST_UPDATES = 1_500_000
"""The tableau entries that one solve may compute, which takes a few seconds."""
_GREEDY_PIVOTS = 50
"""The steepest cost is quicker than Bland's rule but can cycle, so it has only the first pivots."""

_COST = -1
_Bound = Fraction | float


class ExactOptimum(NamedTuple):
    """The outcome in floats. `basic` has an entry for each column and then each row."""

    status: Literal["optimal", "unbounded", "infeasible"]
    x: Vector
    duals: Vector
    basic: Mask
    ray: Vector | None = None


class _TooLarge(Exception):
    pass


def solve_exactly(region: Polyhedron, cost: Vector, clock: Clock) -> ExactOptimum | None:
    """Minimise the cost, with each float read as the fraction that it stands for. None if that is too much work."""
    if region.matrix.nnz > _MOST_ENTRIES:
        return None
    try:
        return _Simplex(region, cost, clock).solve()
    except _TooLarge:
        return None


def _bounds(*sides: Vector) -> list[_Bound]:
    return [as_fraction(side) if math.isfinite(side) else side for side in np.concatenate(sides).tolist()]


class _Simplex:
    def __init__(self, region: Polyhedron, cost: Vector, clock: Clock) -> None:
        self._size, self._clock, self._updates = region.size, clock, 0
        self._lower = _bounds(region.lower, region.row_lower)
        self._upper = _bounds(region.upper, region.row_upper)
        self._rows: dict[int, dict[int, Fraction]] = {region.size + row: {} for row in range(region.rows)}
        for row, column, value in zip(*(side.tolist() for side in entries(region.matrix)), strict=True):
            if value:
                self._rows[region.size + row][column] = as_fraction(value)
        self._values = [self._nearest_zero(column) for column in range(region.size)]
        for terms in self._rows.values():
            self._values.append(sum((value * self._values[column] for column, value in terms.items()), Fraction(0)))
        self._rows[_COST] = {column: as_fraction(value) for column, value in enumerate(cost.tolist()) if value}

    def _nearest_zero(self, variable: int) -> Fraction:
        finite = [side for side in (self._lower[variable], self._upper[variable]) if isinstance(side, Fraction)]
        return min(finite, key=abs, default=Fraction(0))

    def solve(self) -> ExactOptimum:
        crossed = any(low > high for low, high in zip(self._lower, self._upper, strict=True))
        if crossed or not self._reach_feasibility():
            return self._outcome("infeasible")
        pivots = 0
        while improving := [j for j, cost in self._rows[_COST].items() if self._can_move(j, cost < 0)]:
            pivots += 1
            greedy = pivots <= _GREEDY_PIVOTS
            entering = max(improving, key=lambda j: abs(self._rows[_COST][j])) if greedy else min(improving)
            if not self._advance(entering):
                return self._outcome("unbounded", entering)
        return self._outcome("optimal")

    def _can_move(self, variable: int, up: bool) -> bool:
        value = self._values[variable]
        return value < self._upper[variable] if up else value > self._lower[variable]

    def _basic(self) -> list[int]:
        return sorted(variable for variable in self._rows if variable != _COST)

    def _reach_feasibility(self) -> bool:
        while True:
            outside = (j for j in self._basic() if not self._lower[j] <= self._values[j] <= self._upper[j])
            leaving = next(outside, None)
            if leaving is None:
                return True
            up = self._values[leaving] < self._lower[leaving]
            terms = self._rows[leaving]
            entering = min((j for j, slope in terms.items() if self._can_move(j, (slope > 0) == up)), default=None)
            if entering is None:
                return False
            target = Fraction(self._lower[leaving] if up else self._upper[leaving])
            self._move(entering, (target - self._values[leaving]) / terms[entering])
            self._pivot(leaving, entering)

    def _advance(self, entering: int) -> bool:
        """Move a variable the way that gains, until a bound stops it. False if none does."""
        sign = 1 if self._rows[_COST][entering] < 0 else -1
        slopes = {j: sign * self._rows[j][entering] for j in self._basic() if entering in self._rows[j]}
        slopes[entering] = Fraction(sign)
        steps = []
        for variable, slope in slopes.items():
            bound = self._upper[variable] if slope > 0 else self._lower[variable]
            if isinstance(bound, Fraction):
                steps.append(((bound - self._values[variable]) / slope, variable))
        if not steps:
            return False
        step, leaving = min(steps)
        self._move(entering, sign * step)
        if leaving != entering:
            self._pivot(leaving, entering)
        return True

    def _move(self, variable: int, step: Fraction) -> None:
        self._clock.check()
        self._values[variable] += step
        for basic, terms in self._rows.items():
            if basic != _COST and variable in terms:
                self._values[basic] += terms[variable] * step

    def _pivot(self, leaving: int, entering: int) -> None:
        old = self._rows.pop(leaving)
        inverse = 1 / old.pop(entering)
        new = {variable: -slope * inverse for variable, slope in old.items()}
        new[leaving] = inverse
        for terms in self._rows.values():
            factor = terms.pop(entering, None)
            if factor is None:
                continue
            self._clock.check()
            self._updates += len(new)
            for variable, slope in new.items():
                if total := terms.get(variable, 0) + factor * slope:
                    terms[variable] = total
                else:
                    del terms[variable]
        self._rows[entering] = new
        if self._updates > _MOST_UPDATES:
            raise _TooLarge

    def _outcome(
        self, status: Literal["optimal", "unbounded", "infeasible"], entering: int | None = None
    ) -> ExactOptimum:
        size, total, costs = self._size, len(self._values), self._rows[_COST]
        x = np.array([float(value) for value in self._values[:size]])
        duals = np.array([float(costs.get(variable, 0)) for variable in range(size, total)])
        basic = np.array([variable in self._rows for variable in range(total)], dtype=bool)
        if entering is None:
            return ExactOptimum(status, x, duals, basic)
        slopes = [1 if j == entering else self._rows.get(j, {}).get(entering, 0) for j in range(size)]
        ray = np.array([float(slope) for slope in slopes]) * (1 if costs[entering] < 0 else -1)
        return ExactOptimum(status, x, duals, basic, ray)

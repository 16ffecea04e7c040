"""One program's costs and rows, and the steps that a tree takes on the tableau of each of its nodes."""

from __future__ import annotations

import math

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector, typical
from zero_engine.mathopt.choices import pivoting
from zero_engine.mathopt.choices.pivoting import HEIGHT, RAY, STORED, Rows, Tableau
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import choices as tolerances
from zero_engine.tolerances.judge import EPSILON

_MOST_ROWS, _MOST_ENTRIES = 50_000, 1_000_000
_SPARE_ROWS = 100
_PATIENCE = 2
_STEPS_A_CHECK = 50


class ChoiceProgram:
    """`cost` has a row of options for each item. The first `fixed` rows hold at every node.

    `z` is the flat point last read, and `reduced` the flat reduced costs of the last bound, in the program's own unit.
    """

    def __init__(self, cost: Vector, clock: Clock) -> None:
        self._clock, self._shape = clock, cost.shape
        self._unit = 2.0 ** math.frexp(typical(np.ptp(cost, axis=1)))[1]
        self._cost = cost.ravel() / self._unit
        self._noise = tolerances.TIE_BREAK * np.random.default_rng(0).random(cost.size)
        starts, options = np.zeros(_MOST_ROWS + 1, dtype=np.intp), np.zeros(_MOST_ENTRIES, dtype=np.intp)
        self.rows = Rows(starts, options, np.zeros(_MOST_ENTRIES), np.zeros(_MOST_ROWS))
        self.fixed = 0
        self.z, self.reduced = np.zeros(cost.size), np.zeros(cost.size)
        self._places = np.zeros(cost.size, dtype=np.intp)

    def require(self, values: Vector, limit: float) -> None:
        """Add a row for all nodes, before the first is started."""
        options, start = np.flatnonzero(values), self.rows.starts[self.fixed]
        span = slice(start, start + len(options))
        self.rows.options[span], self.rows.values[span] = options, values.ravel()[options]
        self.rows.limits[self.fixed] = limit
        self.fixed += 1
        self.rows.starts[self.fixed] = span.stop

    def start(self, allowed: Mask) -> Tableau:
        """A tableau with each item's cheapest option as its basis. Older tableaux lose their rows."""
        items, width = self._shape
        cost = self._cost + self._noise
        cheapest = np.arange(items) * width + np.where(allowed, cost.reshape(self._shape), np.inf).argmin(axis=1)
        others = np.setdiff1d(np.flatnonzero(allowed), cheapest, assume_unique=True)
        cells = np.zeros((1 + items + self.fixed + _SPARE_ROWS, 1 + len(others)))
        cells[0, 0], cells[0, 1:] = -cost[cheapest].sum(), cost[others] - cost[cheapest[others // width]]
        cells[1 : items + 1, 0] = 1.0
        cells[1 + others // width, 1 + np.arange(len(others))] = 1.0
        basic, idle = np.zeros(len(cells), dtype=np.intp), np.zeros(len(cells), dtype=np.intp)
        basic[1 : items + 1] = cheapest
        sizes = np.array([items + 1, len(others) + 1, 0, 0], dtype=np.intp)
        tableau = Tableau(cells, basic, np.append(0, others), idle, sizes, allowed.copy())
        self.read_point(tableau)
        self.append_rows(tableau, self.fixed)
        return tableau

    @staticmethod
    def copy(tableau: Tableau) -> Tableau:
        """A tableau of its own, with room for more rows."""
        height, width, _, _ = tableau.sizes.tolist()
        cells = np.empty((height + _SPARE_ROWS, width))
        cells[:height] = tableau.cells[:height, :width]
        basic, idle = np.empty((2, len(cells)), dtype=np.intp)
        basic[:height], idle[:height] = tableau.basic[:height], tableau.idle[:height]
        return Tableau(cells, basic, tableau.nonbasic.copy(), idle, tableau.sizes.copy(), tableau.allowed.copy())

    def solve(self, tableau: Tableau, cutoff: float) -> bool:
        """Solve the LP, or pivot until it seems to exceed the cutoff. False if it goes round in circles."""
        cutoff = self._seeming(cutoff)
        pivoting.shrink(tableau, _PATIENCE, tolerances.ZERO)
        for _ in range(len(tableau.cells)):
            if pivoting.dual_simplex(tableau, cutoff, _STEPS_A_CHECK, tolerances.ZERO):
                return True
            self._clock.check()
        return False

    def probe(self, tableau: Tableau, cutoff: float, steps: int) -> None:
        """Take a few steps, to learn the `estimate`."""
        pivoting.shrink(tableau, _PATIENCE, tolerances.ZERO)
        pivoting.dual_simplex(tableau, self._seeming(cutoff), steps, tolerances.ZERO)

    def estimate(self, tableau: Tableau) -> float:
        """The cost that the tableau shows, which proves nothing. Infinite if it seems infeasible, or is ruined."""
        value = -float(tableau.cells[0, 0])
        return math.inf if tableau.sizes[RAY] or not math.isfinite(value) else value * self._unit

    def _seeming(self, cutoff: float) -> float:
        """A tableau's cost, with its noise, above which the true one is likely to exceed the cutoff."""
        return cutoff / self._unit + 2 * tolerances.TIE_BREAK * self._shape[0]

    def bound(self, tableau: Tableau, cutoff: float) -> float:
        """A proved lower bound on the cost of the allowed options."""
        bound = pivoting.proved_bound(tableau, self.rows, self._cost, cutoff / self._unit, self.reduced, EPSILON)
        return bound * self._unit if math.isfinite(bound) else -math.inf

    def reduced_costs(self) -> Vector:
        """`reduced` in the unit of the cost."""
        return self.reduced * self._unit

    def forbid_dearer(self, tableau: Tableau, room: float) -> bool:
        """Forbid the options that would raise the last `bound` by more than the room. True if there was one."""
        return pivoting.forbid_dearer(tableau.allowed, self.reduced, room / self._unit)

    def read_point(self, tableau: Tableau) -> bool:
        """Fill in `z`. True if it is integral."""
        return pivoting.read_point(tableau, self.z, self._places, tolerances.WHOLE)

    def append_rows(self, tableau: Tableau, stored: int) -> int:
        """Take in the new rows up to `stored`, right after `read_point`. Returns how many found room."""
        before = int(tableau.sizes[STORED])
        pivoting.append_rows(tableau, self.rows, stored, self.z, self._places)
        return int(tableau.sizes[STORED]) - before

    @staticmethod
    def is_crowded(tableau: Tableau) -> bool:
        """Whether a `copy` is needed before more rows are taken in."""
        return bool(len(tableau.cells) - tableau.sizes[HEIGHT] < _SPARE_ROWS // 2)

"""Linear programs that are changed and solved again many times, with answers that can be trusted in any units.

HiGHS proposes. On tame data its optimum stands, unless it admits to a reduced cost of the wrong sign. Other data is
scaled first, and each answer is checked on the original numbers (`duality`). A ray is always checked. An answer that
fails is refined (`refining`), then sought again with larger costs, with other methods, and at last in fractions.
"""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Mask, Vector, assemble, cost_scale, entries, largest
from zero_engine.mathopt.linear import duality
from zero_engine.mathopt.linear.elastic import conflict_of
from zero_engine.mathopt.linear.exact_lp import ExactOptimum, solve_exactly
from zero_engine.mathopt.linear.highs import REMEDIES, Highs, Status
from zero_engine.mathopt.linear.refining import Basis
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import RowRule
from zero_engine.mathopt.scaling import Scaling, alternatives, balance, has_tame_entries, is_tame
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances import linear
from zero_engine.tolerances.judge import BREAK_EVEN

_MOST_LEVELLINGS = 20


class Optimum(NamedTuple):
    """The outcome of a minimisation. If it is unbounded, `x` is feasible and `ray` improves it for ever."""

    status: Literal["optimal", "unbounded", "infeasible"]
    x: Vector
    value: float
    ray: Vector | None = None


INFEASIBLE = Optimum("infeasible", np.zeros(0), np.inf)


class LinearProgram:
    """Minimises a cost over a polyhedron. A cost may leave out trailing columns, which then cost nothing.

    "Infeasible" means that no point meets the rows within about 1e-9. For a proof, see `proved_empty`. A `careful`
    program checks every answer, even on tame data.
    """

    def __init__(self, region: Polyhedron, cost: Vector | None = None, *, careful: bool = False) -> None:
        self.size = region.size
        self._matrix, self._added = region.matrix, list[tuple[Any, Any, Any]]()
        self._lower, self._upper = region.lower.copy(), region.upper.copy()
        self._row_lower, self._row_upper = region.row_lower.copy(), region.row_upper.copy()
        self._scaled = not is_tame(region)
        self._checked = careful or self._scaled
        self._row_units, self._units = np.ones(region.rows), np.ones(region.size)
        if self._scaled:
            self._row_units, self._units = balance(region)
            region = Scaling(self._row_units, self._units).apply(region)
        self._highs = Highs(region)
        self._cost, self._scale, self._largest_cost = np.zeros(self.size), 1.0, 0.0
        self._exact: ExactOptimum | None = None
        self._dual_scale, self._slack = 1.0, np.zeros(0)
        if cost is not None:
            self.set_cost(cost)

    def set_cost(self, cost: Vector, scale: float | None = None) -> None:
        """Replace the cost. Give `scale` if columns with costs of another size are still to come."""
        self._cost = np.zeros(self.size)
        self._cost[: len(cost)] = cost
        seen = self._cost * self._units
        self._largest_cost = largest(seen)
        self._scale = cost_scale(seen) if scale is None else scale
        self._highs.set_cost(seen * self._scale)

    def set_bounds(self, lower: Vector, upper: Vector) -> None:
        """Replace the bounds of the first columns."""
        count = len(lower)
        self._lower[:count], self._upper[:count] = lower, upper
        if self._scaled:
            lower, upper = lower / self._units[:count], upper / self._units[:count]
        self._highs.set_bounds(lower, upper)

    def set_row_bounds(self, lower: Vector, upper: Vector) -> None:
        """Replace the bounds of the first rows."""
        count = len(lower)
        self._row_lower[:count], self._row_upper[:count] = lower, upper
        self._highs.set_row_bounds(lower * self._row_units[:count], upper * self._row_units[:count])

    def add_column(self, column: Vector, cost: float = 0.0) -> None:
        """Append a non-negative variable."""
        rows = np.flatnonzero(column)
        values = column[rows] * self._row_units[rows]
        unit = self._unit_for(values)
        self._highs.add_column(rows, values * unit, cost * unit * self._scale)
        self._added.append((rows, self.size, column[rows]))
        self._cost, self._units = np.append(self._cost, cost), np.append(self._units, unit)
        self._lower, self._upper = np.append(self._lower, 0.0), np.append(self._upper, np.inf)
        self._largest_cost = max(self._largest_cost, abs(cost * unit))
        self.size += 1

    def _unit_for(self, values: Vector) -> float:
        """The factor for a new column. Its tiny entries may be round-off, so only the largest counts."""
        if has_tame_entries(np.array([largest(values)])):
            return 1.0
        self._scaled = self._checked = True
        return cost_scale(values, linear.USUAL_COST_BITS if largest(values) > 1 else 0)

    def region(self) -> Polyhedron:
        """The polyhedron as it is now."""
        if self._added:
            self._matrix = assemble((len(self._row_units), self.size), [entries(self._matrix), *self._added])
            self._added = []
        return Polyhedron(self._matrix, self._row_lower, self._row_upper, self._lower, self._upper)

    def solve(self, clock: Clock) -> Optimum:
        """Solve from the last basis. Raises `Stalled` if no method gives an answer that passes its check."""
        self._exact, self._dual_scale = None, self._scale
        status = self._highs.run(clock)
        if not self._checked:
            if status == "infeasible":
                return INFEASIBLE
            harmless = linear.EXACT_DUALS * self._largest_cost * self._scale
            if status == "optimal" and ((error := self._highs.dual_error()) <= harmless or self._is_unresolved(error)):
                x = self._highs.point()
                return Optimum("optimal", x, float(self._cost @ x))
        return self._solve_with_care(status, clock)

    def _is_unresolved(self, dual_error: float) -> bool:
        """Whether a reduced cost of the wrong sign is far below 1 and below every cost, so that it hides none."""
        least = np.abs(self._cost[self._cost != 0]).min(initial=1.0)
        return bool(dual_error <= BREAK_EVEN * least * self._scale)

    def duals(self) -> Vector:
        """The change in the optimal value for a unit increase of each row's active bound."""
        if self._exact is not None:
            return self._exact.duals.copy()
        return self._highs.duals() * self._row_units / self._dual_scale

    def basis(self) -> tuple[Mask, Mask]:
        """Which columns and which rows are basic at the optimum."""
        basic = self._highs.basic() if self._exact is None else self._exact.basic
        return basic[: self.size], basic[self.size :]

    def _solve_with_care(self, status: Status, clock: Clock) -> Optimum:
        """Each ray that only breaks even changes the cost within its round-off, and the solve starts again."""
        region, cost = self.region(), self._cost
        if (region.lower > region.upper).any() or (region.row_lower > region.row_upper).any():
            return INFEASIBLE
        try:
            for _ in range(_MOST_LEVELLINGS):
                optimum = self._checked_answer(status, region, cost, clock) or self._insist(region, cost, clock)
                if optimum.ray is None or duality.gains_along(cost, optimum.ray):
                    return optimum
                cost = duality.levelled(cost, optimum.ray)
                self._load(cost, linear.SHARP_COST_BITS)
                self._exact, status = None, self._highs.run(clock)
        finally:
            if self._dual_scale != self._scale or cost is not self._cost:
                self._highs.set_cost(self._cost * self._units * self._scale)
        raise Stalled("round-off hides whether a linear program is unbounded")

    def _load(self, cost: Vector, bits: int) -> None:
        self._dual_scale = cost_scale(cost * self._units, bits)
        self._highs.set_cost(cost * self._units * self._dual_scale)

    def _insist(self, region: Polyhedron, cost: Vector, clock: Clock) -> Optimum:
        self._load(cost, linear.SHARP_COST_BITS)
        for remedy in (None, REMEDIES[0]):
            status = self._highs.run(clock, remedy)
            if optimum := self._checked_answer(status, region, cost, clock):
                return optimum
        if status == "optimal" and not self._checked:
            # With such costs HiGHS sees their last digit. On tame data, only round-off in the duals failed the check.
            x = self._highs.point()
            return Optimum("optimal", x, float(self._cost @ x))
        if status in ("failed", "infeasible") and conflict_of(region, clock) is not None:
            return INFEASIBLE
        if status == "failed" and not self._checked:
            # On tame data another method mostly settles it, and far sooner than fractions.
            for other in REMEDIES[1:]:
                if optimum := self._checked_answer(self._highs.run(clock, other), region, cost, clock):
                    return optimum
        if optimum := self._in_other_units(region, cost, clock) or self._in_fractions(region, cost, clock):
            return optimum
        for bits in (linear.SHARP_COST_BITS, linear.USUAL_COST_BITS):
            self._load(cost, bits)
            for remedy in REMEDIES:
                if optimum := self._checked_answer(self._highs.run(clock, remedy), region, cost, clock, loose=True):
                    return optimum
        sizes = np.abs(region.matrix.data[region.matrix.data != 0])
        spread = f", whose entries range from {sizes.min():.3g} to {sizes.max():.3g}," if len(sizes) else ""
        raise Stalled(f"a linear program{spread} could not be solved reliably")

    def _in_other_units(self, region: Polyhedron, cost: Vector, clock: Clock) -> Optimum | None:
        """One huge entry can spoil a scaling by means, so others are tried. The first that works is kept."""
        before = self._highs, self._row_units, self._units, self._scaled, self._dual_scale
        for scaling in alternatives(region):
            self._highs, self._scaled = Highs(scaling.apply(region)), True
            self._row_units, self._units = scaling
            for remedy in (None, REMEDIES[1]):
                self._load(cost, linear.SHARP_COST_BITS)
                if optimum := self._checked_answer(self._highs.run(clock, remedy), region, cost, clock):
                    self._largest_cost, self._checked = largest(self._cost * self._units), True
                    self._scale = cost_scale(self._cost * self._units)
                    return optimum
        self._highs, self._row_units, self._units, self._scaled, self._dual_scale = before
        return None

    def _checked_answer(
        self, status: Status, region: Polyhedron, cost: Vector, clock: Clock, loose: bool = False
    ) -> Optimum | None:
        """What HiGHS found in its last run, if that passes its check as it is or once it is refined."""
        if status == "failed":
            return None
        if optimum := self._confirmed(status, region, cost, clock, loose):
            return optimum
        try:
            basis = Basis(Scaling(self._row_units, self._units).apply(region), self._highs.basic())
        except RuntimeError:
            return None
        return self._confirmed(status, region, cost, clock, loose, basis)

    def _confirmed(
        self, status: Status, region: Polyhedron, cost: Vector, clock: Clock, loose: bool, basis: Basis | None = None
    ) -> Optimum | None:
        if status == "infeasible":
            if not self._checked:
                return INFEASIBLE
            conflict = self._highs.conflict()
            if conflict is not None and basis is not None:
                conflict = duality.cleaned(basis.conflict(conflict))
            empty = conflict is not None and duality.proves_empty(region, conflict * self._row_units)
            return INFEASIBLE if empty else None
        x, duals = self._highs.point(), self._highs.duals()
        if basis is not None:
            x = basis.point(x)
            duals = basis.duals(duals, cost * self._units * self._dual_scale)
        x = np.clip(x * self._units, region.lower, region.upper)
        if self._checked:
            share = linear.LOOSE_PRIMAL if loose else linear.DUAL_NOISE
            if len(self._slack) != region.rows:
                self._slack = RowRule(region).slack
            floor = self._slack * (linear.WIDENINGS[-1] if loose else linear.PRIMAL / linear.LOOSE_PRIMAL)
            if status == "optimal" and not duality.is_feasible(region, x, floor, share):
                return None
        if status == "unbounded":
            return self._unbounded(region, cost, x, clock, basis)
        share = linear.PRIMAL if loose else linear.DUAL_NOISE
        proofs = (each * self._row_units / self._dual_scale for each in (duality.cleaned(duals), duals))
        if any(duality.is_optimal(region, cost, x, proof, share) for proof in proofs):
            return Optimum("optimal", x, float(self._cost @ x))
        return None

    def _unbounded(
        self, region: Polyhedron, cost: Vector, x: Vector, clock: Clock, basis: Basis | None
    ) -> Optimum | None:
        if not (((cost > 0) & np.isinf(region.lower)) | ((cost < 0) & np.isinf(region.upper))).any():
            return None
        ray = self._highs.ray()
        if ray is not None and basis is not None:
            ray = basis.ray(ray)
        if ray is None or not RowRule(region).holds(x):
            start = LinearProgram(region, careful=self._checked).solve(clock)
            if start.status == "infeasible":
                return INFEASIBLE
            seen = Scaling(self._row_units, self._units).apply(region)
            x, ray = start.x, LinearProgram(seen.recession_box(), cost * self._units).solve(clock).x
        ray = np.where(np.abs(ray) > linear.RAY_NOISE * largest(ray), ray, 0.0) * self._units
        if duality.is_direction(region, ray) and cost @ ray < 0:
            return Optimum("unbounded", x, -np.inf, ray / largest(ray))
        return None

    def _in_fractions(self, region: Polyhedron, cost: Vector, clock: Clock) -> Optimum | None:
        """Computed data can be infeasible in its last digits, so the rows give a little before that is believed."""
        rule = RowRule(region)
        for share in linear.WIDENINGS[:3:2]:
            exact = solve_exactly(rule.widened(share), cost, clock)
            if exact is None:
                return None
            if exact.status != "infeasible":
                self._exact = exact
                if exact.ray is not None:
                    return Optimum("unbounded", exact.x, -np.inf, exact.ray / largest(exact.ray))
                return Optimum("optimal", exact.x, float(self._cost @ exact.x))
        return INFEASIBLE


def proved_empty(region: Polyhedron, clock: Clock) -> bool:
    """Whether it is proved that no point meets the rows, even within the row rule's allowance."""
    widest = RowRule(region).widened(linear.WIDENINGS[-1])
    return LinearProgram(widest, careful=True).solve(clock).status == "infeasible"


def implied_bounds(region: Polyhedron, clock: Clock, columns: Indices | slice = slice(None)) -> tuple[Vector, Vector]:
    """The bounds, with each infinite one of these columns replaced by what the rows imply, if anything."""
    lower, upper = region.lower.copy(), region.upper.copy()
    asked = np.arange(region.size)[columns]
    if region.rows and np.isinf(upper - lower)[asked].any():
        program = LinearProgram(region)
        for bounds, sign in ((lower, 1.0), (upper, -1.0)):
            for column in asked[np.isinf(bounds[asked])]:
                cost = np.zeros(region.size)
                cost[column] = sign
                program.set_cost(cost)
                optimum = program.solve(clock)
                if optimum.status == "optimal":
                    bounds[column] = optimum.x[column]
    return lower, np.maximum(lower, upper) if (region.lower <= region.upper).all() else upper

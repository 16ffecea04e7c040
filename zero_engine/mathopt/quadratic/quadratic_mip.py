"""Minimise ``c·x + xᵀQx`` over the points of an integer program, for many costs c, to global optimality.

A convex program with few integers is branched on here, with each node solved exactly. A small non-convex one is solved
for each value of its integers, and a larger one by its `blocks`. Any other goes to SCIP, whose point is only near the
optimum: its integers are rounded, the rest is solved for exactly, and the value must meet SCIP's bound in the payoff's
own units. If it does not, the search branches on the integer at fault.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from zero_engine.errors import GameError
from zero_engine.mathopt.arrays import Indices, Sparse, Vector, entries, largest, typical
from zero_engine.mathopt.convexity import is_convex, non_convex_columns
from zero_engine.mathopt.integer.branching import Box, branches, fractions, open_integers
from zero_engine.mathopt.integer.lattice import box_size, integer_points
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.linear.duality import resolution
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum, implied_bounds
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.propagation import Propagator
from zero_engine.mathopt.quadratic.active_set import active_set, nearness
from zero_engine.mathopt.quadratic.blocks import Blocks, Solver, split
from zero_engine.mathopt.quadratic.convex_qp import minimise_convex, saving, value_of
from zero_engine.mathopt.quadratic.faces import face_count, stationary_points
from zero_engine.mathopt.quadratic.scip_quadratic import ScipQuadratic
from zero_engine.mathopt.rows import RowRule, finite_size
from zero_engine.mathopt.tree import Bracket, BranchAndBound
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances.judge import FEASIBILITY, LAST_PLACES
from zero_engine.tolerances.quadratic import ACTIVE, CURVED_GAP, SCIP_GAP, TAME_SPREAD

_FEW_INTEGERS = 6
_FEW_FACES = 1500
"""So many faces, over all values of the integers, are looked at sooner than SCIP solves a non-convex program."""
_FACES_A_SOLVE = 12
"""A convex program takes as long as this many faces, or nodes of SCIP."""
_DESPERATE = 100
"""Where SCIP cannot be trusted, this many times as much work is done without it."""
_COARSE = 10
"""Where SCIP's precision is this many times the gap, a convex program is not left to it alone."""
_OWN_NODES = 150
_MOST_SCIP_NODES = 200


class QuadraticIntegerProgram:
    """The points of `program`, with the symmetric matrix Q. Errors call the variables by their `names`.

    SCIP's bound may leave no more than `gap` open, and less if the costs are small.
    """

    def __init__(self, program: IntegerProgram, Q: Sparse, names: Sequence[str], gap: float = np.inf) -> None:
        self._most_gap = gap
        self._blocks: Blocks | None = None
        self._program, self._Q, self._names = program, Q, names
        self._integer, self._convex = program.integer, is_convex(Q)
        self._large = int(self._integer.sum()) > _FEW_INTEGERS
        self._scip: ScipQuadratic | None = None
        self._start: Optimum | None = None
        self._last: tuple[Vector, Optimum] | None = None
        self._region = program.rule.region

    def minimise(self, cost: Vector, clock: Clock) -> Optimum:
        """An optimum, or a ray along which the products have no curvature."""
        if self._last is None or not np.array_equal(cost, self._last[0]):
            self._last = cost.copy(), self._minimise(cost, clock)
        return self._last[1]

    def _minimise(self, cost: Vector, clock: Clock) -> Optimum:
        if not self._Q.count_nonzero():
            return self._program.minimise(cost, clock)
        start = self._start = self._start or self._prepare(clock)
        if start.status == "infeasible":
            return start
        if self._directions is not None:
            self._directions.set_cost(cost)
            if (ray := self._directions.solve(clock).ray) is not None:
                return Optimum("unbounded", start.x, -np.inf, self._program.whole_ray(ray))
        bracket = Bracket(self._priced(start.x, cost), saving=partial(saving, cost, self._Q))
        if self._convex:
            self._minimise_convex(cost, bracket, clock)
        else:
            self._minimise_non_convex(cost, bracket, clock)
        return bracket.best

    def _minimise_convex(self, cost: Vector, bracket: Bracket, clock: Clock) -> None:
        root = self._region.lower, self._region.upper
        exact = BranchAndBound(root, partial(self._visit_convex, cost, bracket), bracket)
        if not self._large and exact.run(clock, _OWN_NODES):
            return
        self._large = True
        size = value_of(np.abs(cost), abs(self._Q), self._reference(cost, clock))
        if CURVED_GAP * size <= _COARSE * self._gap(cost):
            with suppress(Stalled):
                self._search_with_scip(cost, bracket, self._scip_nodes, clock)
                return
        if self._search_blocks(cost, bracket, clock):
            return
        # SCIP is far quicker, but may never close the gap. So it takes ever longer turns with the exact search.
        nodes = _OWN_NODES
        while not exact.run(clock, nodes):
            with suppress(Stalled):
                self._search_with_scip(cost, bracket, nodes * _FACES_A_SOLVE, clock)
                return
            nodes *= 4

    def _minimise_non_convex(self, cost: Vector, bracket: Bracket, clock: Clock) -> None:
        if self._search_listed(cost, bracket, 1, clock) or self._search_blocks(cost, bracket, clock):
            return
        try:
            if not self._suits_scip:
                raise Stalled("its products are not convex, and differ too much in size for SCIP to be trusted")
            self._search_with_scip(cost, bracket, self._scip_nodes, clock)
        except Stalled:
            if not self._search_listed(cost, bracket, _DESPERATE, clock):
                raise

    @property
    def _scip_nodes(self) -> float:
        """SCIP gets about as long as a look at each value of the integers would take, if that is within reach."""
        work = self._listing[1]
        return work if work <= _DESPERATE * _FEW_FACES else np.inf

    def _gap(self, cost: Vector) -> float:
        """What SCIP's bound may leave open, in the units of the cost."""
        return min(self._most_gap, SCIP_GAP * min(1.0, typical(np.append(cost, self._Q.data))))

    def _search_blocks(self, cost: Vector, bracket: Bracket, clock: Clock) -> bool:
        """Solve block by block. False if the program is one block."""
        if self._blocks is None:
            region = self._program.rule.region.with_bounds(self._region.lower, self._region.upper)
            if (parts := split(region, self._integer, self._Q)) is None:
                return False

            def solver_of(columns: Indices, part: Polyhedron) -> Solver:
                program = IntegerProgram(part, self._integer[columns])
                names = [self._names[column] for column in columns]
                Q = self._Q[columns][:, columns]
                return QuadraticIntegerProgram(program, Q, names, self._gap(cost) / len(parts.blocks)).minimise

            self._blocks = Blocks(RowRule(region, self._integer), self._Q, parts, solver_of, clock)
        bracket.offer(self._priced(self._blocks.minimise(cost, clock), cost))
        return True

    @cached_property
    def _suits_scip(self) -> bool:
        """SCIP bounds a non-convex product by reasoning with tolerances, which a wide range of terms defeats."""
        rows, columns, values = entries(self._Q)
        reach = np.maximum(finite_size(self._region.lower, self._region.upper), self._program.rule.units)
        steps = np.where(self._integer, 1.0, reach)
        sizes = np.abs(values) * steps[rows] * steps[columns]
        return largest(sizes) <= TAME_SPREAD * typical(sizes) and largest(sizes) <= TAME_SPREAD**2 * sizes.min()

    @cached_property
    def _listing(self) -> tuple[Box, float]:
        """The box of the integers, and the work of looking at each of its points, in faces."""
        region = self._region
        box = Propagator(RowRule(region, self._integer)).tighten(region.lower, region.upper)
        if box is None:
            return (region.lower, region.upper), np.inf
        lower, upper = (np.where(self._integer, side, 0.0) for side in box)
        faces = _FACES_A_SOLVE if self._convex_when_fixed else face_count(region, ~self._integer)
        return (lower, upper), box_size(lower, upper) * faces

    def _search_listed(self, cost: Vector, bracket: Bracket, effort: int, clock: Clock) -> bool:
        """Solve for each value of the integers in turn. False if that is more than this effort allows."""
        box, work = self._listing
        most = effort * _FEW_FACES
        assignments = integer_points(Polyhedron.box(*box), most, clock) if work <= most else None
        if assignments is None:
            return False
        for x in assignments:
            clock.check()
            if self._convex_when_fixed:
                bracket.offer(self._completed(x, cost, clock))
            else:
                self._search_faces(x, cost, bracket)
        return True

    def _search_faces(self, x: Vector, cost: Vector, bracket: Bracket) -> None:
        """Offer the stationary points with the integers of x. Widened rows serve only if the exact ones leave none."""
        for region in (self._region.with_sides(*self._program.exact_sides), self._region):
            points = list(filter(self._program.rule.holds, stationary_points(region, ~self._integer, cost, self._Q, x)))
            for point in points:
                bracket.offer(self._priced(point, cost))
            if points:
                return

    def _prepare(self, clock: Clock) -> Optimum:
        """A feasible point. Finding it also settles how much room the rows need."""
        columns = [] if self._convex else non_convex_columns(self._Q)
        start = self._program.minimise(np.zeros(self._region.size), clock)
        self._region = region = self._program.relaxation
        if start.status == "optimal" and np.isinf(region.upper - region.lower)[columns].any():
            lower, upper = implied_bounds(region, clock)
            # A linear program may give 0.9999999999999999 for an integer that can be 1.
            lower = np.where(self._integer, np.maximum(np.floor(lower), region.lower), lower)
            upper = np.where(self._integer, np.minimum(np.ceil(upper), region.upper), upper)
            self._region = region = region.with_bounds(lower, upper)
            for column in columns:
                if np.isinf(region.upper[column] - region.lower[column]):
                    raise GameError(f"'{self._names[column]}' needs finite bounds, as its products are not convex.")
        return start

    @cached_property
    def _directions(self) -> LinearProgram | None:
        """The cone of the directions that have no end and no curvature, unless it is plain that there are none."""
        region, Q = self._region, self._Q
        squared_alone = (np.diff(Q.indptr) == 1) & (Q.diagonal() > 0)
        if (np.isfinite(region.upper - region.lower) | squared_alone).all():
            return None
        box = region.recession_box()
        cone = box.with_bounds(np.where(box.lower < 0, -np.inf, 0.0), np.where(box.upper > 0, np.inf, 0.0))
        return LinearProgram(cone.with_rows(Q[np.flatnonzero(np.diff(Q.indptr))], 0.0, 0.0))

    def _priced(self, x: Vector, cost: Vector) -> Optimum:
        return Optimum("optimal", x, value_of(cost, self._Q, x))

    def _visit_convex(self, cost: Vector, bracket: Bracket, box: Box, clock: Clock) -> list[Box]:
        region, rule = self._region, self._program.rule
        node = minimise_convex(region.with_bounds(*box), cost, self._Q, clock)
        if node.status == "infeasible":
            if box[0] is region.lower:
                raise Stalled("a quadratic program lost its feasible points in round-off")
            return []
        if region is rule.region and not open_integers(self._integer, box).any():
            bracket.offer(node if rule.holds(node.x) else INFEASIBLE)
            return []
        if fractions(self._integer, node.x, box).max() <= FEASIBILITY:
            bracket.offer(self._completed(node.x, cost, clock))
        if saving(cost, self._Q, bracket.best.x, node.x) <= resolution(cost):
            return []
        return branches(region, self._integer, node.x, cost, box)

    def _search_with_scip(self, cost: Vector, bracket: Bracket, nodes: float, clock: Clock) -> None:
        """Close the gap within so many of SCIP's nodes, or raise `Stalled`."""
        region, Q = self._region, self._Q
        scip = self._scip = self._scip or ScipQuadratic(region, self._integer, Q, self._reference(cost, clock))
        gap = self._gap(cost)
        last_node = scip.nodes + nodes

        def visit(box: Box, clock: Clock) -> list[Box]:
            is_root = box[0] is region.lower
            is_leaf = not open_integers(self._integer, box).any()
            if is_leaf and self._convex_when_fixed:
                bracket.offer(self._completed(box[0], cost, clock))
                return []
            node = scip.propose(cost, *box, gap, last_node - scip.nodes, clock)
            if node.status == "infeasible":
                if is_root:
                    raise Stalled("SCIP lost the feasible points of a quadratic program")
                return []
            bracket.offer(self._completed(node.x, cost, clock))
            gain = bracket.best.value - node.value
            size = value_of(np.abs(cost), abs(Q), np.abs(bracket.best.x))
            if is_root and -gain > gap + CURVED_GAP * size:
                raise Stalled("SCIP's bound on a quadratic program is above a known point")
            if gain <= gap + LAST_PLACES * size:
                return []
            if scip.sharpen():
                return [box]
            if is_leaf:
                raise Stalled(f"SCIP cannot rule out a gain of {gain:.3g} in a quadratic program")
            return branches(region, self._integer, node.x, cost, box)

        if not BranchAndBound((region.lower, region.upper), visit, bracket).run(clock, _MOST_SCIP_NODES):
            raise Stalled("SCIP's answers to a quadratic program keep failing their check")

    def _reference(self, cost: Vector, clock: Clock) -> Vector:
        region = self._region
        if self._convex and (relaxed := minimise_convex(region, cost, self._Q, clock)).status == "optimal":
            return np.maximum(np.abs(relaxed.x), self._program.rule.units)
        return np.maximum(finite_size(region.lower, region.upper), self._program.rule.units)

    @cached_property
    def _convex_when_fixed(self) -> bool:
        return self._convex or is_convex(self._Q, self._integer)

    def _completed(self, x: Vector, cost: Vector, clock: Clock) -> Optimum:
        """The point with its integers rounded and the rest solved for, if that meets the row rule."""
        rule, Q = self._program.rule, self._Q
        x = np.where(self._integer, np.round(x), np.clip(x, self._region.lower, self._region.upper)) + 0.0
        regions = (region.fixing(self._integer, x) for region in (rule.region, self._region))
        if self._integer.all():
            points = [x]
        elif self._convex_when_fixed:
            optima = (minimise_convex(region, cost, Q, clock) for region in regions)
            points = [next((optimum.x for optimum in optima if optimum.status == "optimal"), x)]
        else:
            polished = (_stationary(region, cost, Q, x, nearness(rule, x)) for region in regions)
            # SCIP's own point gains a little from its tolerance, which is no reason to prefer it.
            size = value_of(np.abs(cost), abs(Q), np.abs(x))
            points = [*(point for point in polished if saving(cost, Q, point, x) <= ACTIVE * size), x]
        return next((self._priced(point, cost) for point in points if rule.holds(point)), INFEASIBLE)


def _stationary(region: Polyhedron, cost: Vector, Q: Sparse, x: Vector, near: Vector) -> Vector:
    """The point near x at which the cost is level along the bounds and rows that are active at x."""
    x, loose, active, sides = active_set(region, x, near)
    free = np.flatnonzero(loose)
    if len(free):
        rows, curvature = region.matrix[active][:, free].toarray(), 2 * Q[free][:, free].toarray()
        # Least squares would take the rows for round-off beside much larger products.
        money, sizes = largest(curvature) or 1.0, np.abs(rows).max(axis=1, initial=0.0)
        sizes[sizes == 0] = 1.0
        rows = rows / sizes[:, None]
        system = np.block([[curvature / money, rows.T], [rows, np.zeros((len(active), len(active)))]])
        target = np.concatenate([-(cost + 2 * (Q @ x))[free] / money, (sides - (region.matrix @ x)[active]) / sizes])
        x[free] += np.linalg.lstsq(system, target, rcond=None)[0][: len(free)]
    return x + 0.0

"""Global minima of ``cost·x + weight·xᵀQx`` over a union of polyhedra, for one cost after another.

**Linear.** A small program, or one with uneven numbers or an unbounded relaxation, is solved by `Tree`. Others go to
SCIP, whose nodes are cheaper. A walk across neighbouring pieces improves each solution before SCIP prunes with it.

**Quadratic.** A *gap* is a quadratic function that is zero on the set and non-negative on its relaxation, such as a
follower's duality gap. Adding multiples of gaps changes no value on the set, but may remove the products, as with
toll × flow, or make the objective convex, as in Stackelberg's market. In turn:

1. If no product is left, the program is linear.
2. If the objective is convex on the relaxation, `Tree` solves a convex program at each node.
3. If the variables in products are bounded, `NonConvexTree` searches. SCIP is tried after a few nodes, if its
   tolerances are finer than the gap that is allowed.
4. Otherwise a pair is decided, and each side is treated in the same way. A piece that is neither convex nor bounded
   is an error.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Sparse, Vector, as_sparse, entries
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum, implied_bounds
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions.disjunctive import OPEN, Choice, DisjunctiveSet, Tree, decide
from zero_engine.mathopt.unions.disjunctive_faces import Descent, concave_direction
from zero_engine.mathopt.unions.disjunctive_nonconvex import NonConvexTree, Quadratic
from zero_engine.mathopt.unions.disjunctive_scip import minimise_on_scip, resolves_products, suits_scip
from zero_engine.mathopt.unions.disjunctive_walk import walk
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.leaders import CANCELLED

_LINEARISATIONS = 2
_MANY_PAIRS = 40
_NODES_BEFORE_SCIP = 200
"""With fewer pairs, most searches end within these nodes, which is before SCIP would have started."""
_NON_CONVEX_NODES_BEFORE_SCIP = 15


class UnboundedProduct(Exception):
    """The objective is not convex, and this column of a product has no bound."""

    def __init__(self, column: int, side: str) -> None:
        super().__init__(column, side)
        self.column, self.side = column, side


def minimise_linear(union: DisjunctiveSet, cost: Vector, bracket: Bracket, clock: Clock) -> None:
    """Leave the optimum in `bracket.best`."""
    large = len(union.columns) >= _MANY_PAIRS
    if large and bracket.best.status == "infeasible":
        bracket.offer(_first_solution(union, cost, clock))
    tree = Tree(union, union.linear_relaxation(cost, clock), bracket)
    if tree.run(clock, 1 if large else _NODES_BEFORE_SCIP):
        return

    def polish(rough: Vector) -> Optimum:
        return walk(union, Optimum("optimal", rough, 0.0), cost, clock)

    if math.isfinite(bracket.bound) and suits_scip(union, cost):
        if bracket.best.status == "optimal":
            bracket.offer(polish(bracket.best.x))
        if minimise_on_scip(union, cost, None, polish, bracket, clock):
            return
    tree.run(clock)


def _first_solution(union: DisjunctiveSet, cost: Vector, clock: Clock) -> Optimum:
    """A solution, if a few LPs find one.

    Each minimises the sum of the pairs' products, linearised at the last point. A short dive settles the pairs that
    are still missed.
    """
    region, slopes = union.region, cost
    inward = np.where(union.values <= region.lower[union.columns], 1.0, -1.0)
    for _ in range(_LINEARISATIONS):
        point = union.solve_within(region.lower, region.upper, clock, slopes)
        if point.status == "infeasible":
            return point
        slopes = np.zeros(region.size)
        np.add.at(slopes, union.columns, inward * union.gaps(point.x)[:, ::-1])
    found = Bracket()
    dive = Tree(union, union.linear_relaxation(slopes, clock), found)
    for _ in range(len(union.columns)):
        ended = dive.run(clock, 1)
        if found.best.status != "infeasible":
            return union.solve_within(*union.bounds_at(found.best), clock, cost)
        if ended:
            break
    return INFEASIBLE


class _Part(NamedTuple):
    """A part of the set. There, the products equal `convex`; if that is None, their variables have bounds."""

    union: DisjunctiveSet
    convex: Quadratic | None


class QuadraticMinimiser:
    """Minimises a linear cost plus a positive multiple of ``xᵀQx``, for a symmetric Q."""

    def __init__(self, union: DisjunctiveSet, Q: Sparse, gaps: Sequence[Quadratic]) -> None:
        self._union, self._Q = union, Q
        self._forms = _equal_forms(Q, gaps)
        self._parts: list[_Part] | None = None

    def minimise(self, cost: Vector, weight: float, bracket: Bracket, clock: Clock) -> None:
        """Leave the optimum in `bracket.best`. Raises `UnboundedProduct` if a piece is neither convex nor bounded."""
        if self._parts is None:
            self._parts = list(self._split(self._union.root, clock))
        for union, convex in self._parts:
            # A bound on one of several parts says nothing about the others.
            own = bracket if len(self._parts) == 1 else Bracket(bracket.best, gap=bracket.gap)
            if convex is None:
                self._minimise_bounded(union, cost, weight, own, clock)
            elif convex.products.nnz:
                descent = Descent(union, cost + weight * convex.linear, weight * convex.products, clock)
                Tree(union, descent.solve, own).run(clock)
            else:
                minimise_linear(union, cost + weight * convex.linear, own, clock)
            bracket.offer(own.best)

    def _minimise_bounded(
        self, union: DisjunctiveSet, cost: Vector, weight: float, bracket: Bracket, clock: Clock
    ) -> None:
        Q = weight * self._Q
        # With the products bounded, the program is unbounded exactly if its linear part is.
        if union.solve(union.root, clock, cost).status == "unbounded":
            linear = union.minimise(cost, clock)
            if linear.ray is not None:
                bracket.offer(linear)
                return
        forms = [Quadratic(cost + weight * form.linear, weight * form.products) for form in self._forms]
        tree = NonConvexTree(union, forms, bracket, clock)
        if tree.run(clock, _NON_CONVEX_NODES_BEFORE_SCIP):
            return
        descent = Descent(union, cost, Q, clock)

        def polish(rough: Vector) -> Optimum:
            return descent.solve(*union.bounds_at(Optimum("optimal", rough, 0.0)), near=rough)

        if resolves_products(union, Q, bracket.gap) and minimise_on_scip(union, cost, Q, polish, bracket, clock):
            return
        tree.run(clock)

    def _split(self, choice: Choice, clock: Clock) -> Iterator[_Part]:
        if self._union.solve(choice, clock, np.zeros(0)).status == "infeasible":
            return
        union = self._union.over(self._union.piece(choice))
        for form in self._forms:
            if not form.products.nnz or concave_direction(union.region, form.products) is None:
                yield _Part(union, form)
                return
        factors = np.unique(self._Q.indices)
        lower, upper = implied_bounds(union.region, clock, factors)
        endless = factors[np.isinf(upper - lower)[factors]]
        if not len(endless):
            yield _Part(union.over(union.region.with_bounds(lower, upper)), None)
        elif OPEN in choice:
            for side in (0, 1):
                yield from self._split(decide(choice, choice.index(OPEN), side), clock)
        else:
            raise UnboundedProduct(int(endless[0]), "lower" if np.isinf(lower[endless[0]]) else "upper")


def _equal_forms(Q: Sparse, gaps: Sequence[Quadratic]) -> list[Quadratic]:
    """Functions that equal ``xᵀQx`` on the set, the one with the tightest relaxation first.

    Each gap gets the multiple that best cancels the products which only it holds, at first taken as positive.
    """
    plain = Quadratic(np.zeros(Q.shape[0]), Q)
    holders = sum((as_sparse(gap.products != 0) for gap in gaps), 0 * Q)
    multiples = []
    for gap in gaps:
        rows, columns, values = entries(gap.products)
        ours = Q[rows, columns] * (holders[rows, columns] == 1) if len(rows) else values
        shared = ours != 0
        multiples.append(-float(ours @ values) / float(values[shared] @ values[shared]) if shared.any() else 0.0)
    if not any(multiples):
        return [plain]
    return [_with_gaps(plain, gaps, np.abs(multiples)), plain, _with_gaps(plain, gaps, np.array(multiples))]


def _with_gaps(form: Quadratic, gaps: Sequence[Quadratic], multiples: Vector) -> Quadratic:
    linear, products, sizes = form.linear, form.products, abs(form.products)
    for gap, multiple in zip(gaps, multiples.tolist(), strict=True):
        linear = linear + multiple * gap.linear
        products = products + multiple * gap.products
        sizes = sizes + abs(multiple * gap.products)
    products = as_sparse(products.multiply(abs(products) > CANCELLED * sizes))
    products.eliminate_zeros()
    return Quadratic(linear, products)

"""Quadratic programs that fall into blocks, which share no product and no row with a continuous variable.

Each block is a small program of its own. Rows of integers may link the blocks, such as "open at most six plants". A
block is then solved for each value of its linked integers, and a linear integer program picks one solution a block.
That program also holds the variables which are in no block with a product.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from zero_engine.mathopt.arrays import Indices, Mask, Sparse, Vector, assemble, entries, sums
from zero_engine.mathopt.integer.lattice import box_size, integer_points
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.polyhedron import Polyhedron, product
from zero_engine.mathopt.quadratic.convex_qp import saving
from zero_engine.mathopt.rows import RowRule
from zero_engine.runs.clock import Clock, Stalled

_MOST_CHOICES = 256
"""The most values of one block's linked integers."""

Solver = Callable[[Vector, Clock], Optimum]


class Split(NamedTuple):
    """The columns and the rows of each block, the other rows, and the columns that those hold."""

    blocks: list[tuple[Indices, Indices]]
    other_rows: Indices
    linked: Mask


def split(region: Polyhedron, integer: Mask, Q: Sparse) -> Split | None:
    """The blocks that nothing links, or else those that rows of integers link. None if the program is one block."""
    rows, columns, _ = entries(region.matrix)
    for binding in (np.ones(region.rows, dtype=bool), RowRule(region, integer).has_continuous):
        ties = abs(region.matrix[np.flatnonzero(binding)])
        graph = sparse.block_array([[abs(Q), ties.T], [ties, None]])
        labels = connected_components(graph, directed=False)[1][: region.size]
        if (labels == labels[0]).all():
            continue
        blocks, owned = [], np.zeros(region.rows, dtype=bool)
        for label in np.unique(labels[Q.indices]):
            inside = sums(rows, labels[columns] == label, region.rows)
            own = (inside > 0) & (inside == np.diff(region.matrix.indptr))
            blocks.append((np.flatnonzero(labels == label), np.flatnonzero(own)))
            owned |= own
        linked = sums(columns, ~owned[rows], region.size) > 0
        chosen = (block[linked[block]] for block, _ in blocks)
        if all(box_size(region.lower[each], region.upper[each]) <= _MOST_CHOICES for each in chosen):
            return Split(blocks, np.flatnonzero(~owned), linked)
    return None


class Blocks:
    """Minimises ``c·x + xᵀQx`` by blocks. `solver_of` gives the solver for some columns, over a region of theirs."""

    def __init__(
        self,
        rule: RowRule,
        Q: Sparse,
        parts: Split,
        solver_of: Callable[[Indices, Polyhedron], Solver],
        clock: Clock,
    ) -> None:
        self._rule, self._parts = rule, parts
        self._products = [Q[columns][:, columns] for columns, _ in parts.blocks]
        self._solvers: list[list[Solver]] = []
        self._master: IntegerProgram | None = None
        for columns, rows in parts.blocks:
            region, linked = _part(rule.region, rows, columns), parts.linked[columns]
            box = Polyhedron.box(*(np.where(linked, side, 0.0) for side in (region.lower, region.upper)))
            choices = integer_points(box, _MOST_CHOICES, clock)
            assert choices is not None
            self._solvers.append([solver_of(columns, region.fixing(linked, x)) for x in choices])

    def minimise(self, cost: Vector, clock: Clock) -> Vector:
        """An optimum of a program that is known to have one."""
        size, blocks = len(cost), self._parts.blocks
        linear, extras, candidates = cost.copy(), [], []
        for (columns, _), Q, solvers in zip(blocks, self._products, self._solvers, strict=True):
            optima = [solve(cost[columns], clock) for solve in solvers]
            optima = [optimum for optimum in optima if optimum.status != "infeasible"]
            if not optima or any(optimum.status == "unbounded" for optimum in optima):
                raise Stalled("round-off hides the optimum of a block of a quadratic program")
            best = min(optima, key=lambda optimum: optimum.value)
            linear[columns] = 0.0
            extras.append([saving(cost[columns], Q, optimum.x, best.x) for optimum in optima])
            candidates.append(np.array([optimum.x for optimum in optima]))
        self._master = self._master or self._picking(candidates)
        picked = self._master.minimise(np.concatenate([linear, *extras]), clock)
        if picked.status == "optimal":
            x, *picks = np.split(picked.x, np.cumsum([size, *map(len, extras)])[:-1])
            for (columns, _), points, pick in zip(blocks, candidates, picks, strict=True):
                x[columns] = points[pick.argmax()]
            if self._rule.holds(x):
                return x
        raise Stalled("the solutions of a quadratic program's blocks do not fit together")

    def _picking(self, candidates: list[Vector]) -> IntegerProgram:
        """The other rows, and a binary for each solution of a block, which sets the block's linked integers."""
        region, (blocks, other_rows, linked) = self._rule.region, self._parts
        count, start, settled = sum(map(len, candidates)), region.size, np.zeros(region.size, dtype=bool)
        terms: list[tuple[object, object, object]] = []
        sides: list[float] = []
        for (columns, _), points in zip(blocks, candidates, strict=True):
            picks = start + np.arange(len(points))
            start += len(points)
            terms.append((len(sides), picks, 1.0))
            sides.append(1.0)
            for place in np.flatnonzero(linked[columns]):
                terms += [(len(sides), picks, points[:, place]), (len(sides), columns[place], -1.0)]
                sides.append(0.0)
            settled[columns] = ~linked[columns]
        rest = _part(region, other_rows, np.arange(region.size)).fixing(settled, np.zeros(region.size))
        whole = product([rest, Polyhedron.box(np.zeros(count), 1.0)])[0]
        whole = whole.with_rows(assemble((len(sides), whole.size), terms), sides, sides)
        return IntegerProgram(whole, np.append(self._rule.integer | settled, np.ones(count, dtype=bool)))


def _part(region: Polyhedron, rows: Indices, columns: Indices) -> Polyhedron:
    sides = region.row_lower[rows], region.row_upper[rows]
    return Polyhedron(region.matrix[rows][:, columns], *sides, region.lower[columns], region.upper[columns])

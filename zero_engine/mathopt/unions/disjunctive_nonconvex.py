"""A finite search for the global minimum of a non-convex quadratic function over a union of polyhedra.

The variables in products must be bounded. McCormick's inequalities bound each node. If that leaves a gap at a point of
the set, and the function is convex on the node, the node is solved exactly. Otherwise the search branches on

1. an integer in a product;
2. the range of a variable in a product, if the node is large and that range is still wide;
3. any other integer, or an open pair;
4. the faces of the piece. Along a direction of negative curvature, one way or the other leads down, so every minimum
   lies on a bound that blocks this direction. Each such bound is a child.

The last step lowers the dimension, so the search ends with convex programs. It needs no tolerance to end.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Indices, Sparse, Vector, assemble, entries, largest, sums
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron, product
from zero_engine.mathopt.tree import Bracket
from zero_engine.mathopt.unions.disjunctive import DisjunctiveSet, Narrowing, Tree
from zero_engine.mathopt.unions.disjunctive_faces import Descent, concave_direction
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.leaders import CANCELLED

_FEW_CHOICES = 10
"""With at most so many open pairs and free variables in products, listing faces is quicker than splitting ranges."""
_NARROW = 2.0**-10
"""A range is not split once it is this share of what it was."""
_TANGENTS = (0.125, 0.25, 0.5, 0.75)
"""Where in its range a convex square gets further tangents."""


class Quadratic(NamedTuple):
    """``linear·x + xᵀ·products·x``, with symmetric `products`."""

    linear: Vector
    products: Sparse


class NonConvexTree(Tree):
    """Minimises a function that is given in several `forms`, which are equal on the set.

    The variables in the products of at least one form must be bounded. Solutions have further columns at the end.
    """

    def __init__(self, union: DisjunctiveSet, forms: Sequence[Quadratic], bracket: Bracket, clock: Clock) -> None:
        union = union.over(_with_slacks(union.region))
        super().__init__(union, self._relax, bracket)
        region = union.region
        self._clock = clock
        self._widths = region.upper - region.lower
        self._forms = [_padded(form, region.size) for form in forms]
        bounded = [form for form in self._forms if np.isfinite(self._widths[form.products.indices]).all()]
        self._bounded = min(bounded, key=lambda form: form.products.nnz)
        self._polisher = Descent(self._union, *self._bounded, clock)
        self._seen: set[bytes] = set()
        self._errors = np.zeros(region.size)
        """How much of the current node's gap is due to each column."""

    def _relax(self, lower: Vector, upper: Vector) -> Optimum:
        key = lower.tobytes() + upper.tobytes()
        if key in self._seen:  # a face is reached once for each order of its bounds
            return INFEASIBLE
        self._seen.add(key)
        region = self._union.region.with_bounds(lower, upper)
        optimum, self._errors = _mccormick_bound(region, self._bounded, self._clock)
        return optimum

    def _settle(self, optimum: Optimum, lower: Vector, upper: Vector) -> list[Narrowing]:
        if optimum.ray is not None:
            return super()._settle(optimum, lower, upper)
        union, bracket, x = self._union, self._bracket, optimum.x
        bracket.offer(self._polisher.solve(*union.bounds_at(optimum), near=x))
        if optimum.value >= bracket.best.value - bracket.gap:
            return []
        node = union.over(union.region.with_bounds(lower, upper))
        for form in self._forms:
            concave = concave_direction(node.region, form.products)
            if concave is None:
                exact = Bracket(bracket.best, gap=bracket.gap)
                Tree(node, Descent(node, *form, self._clock).solve, exact).run(self._clock)
                bracket.offer(exact.best)
                return []
        assert concave is not None
        return self._branches(x, concave, lower, upper)

    def _branches(self, x: Vector, concave: Vector, lower: Vector, upper: Vector) -> list[Narrowing]:
        """The children of a node whose bound is attained at x, and in which the function curves down."""
        union = self._union
        integers = union.integer[(lower < upper)[union.integer]]
        if self._errors[integers].any():
            return _split_whole(int(integers[self._errors[integers].argmax()]), x, lower, upper)
        open_pairs = np.flatnonzero(union.open_pairs(lower, upper))
        factors = np.unique(self._bounded.products.indices)
        errors = self._errors * (upper - lower > _NARROW * self._widths)
        if errors.any() and len(open_pairs) + np.count_nonzero((lower < upper)[factors]) > _FEW_CHOICES:
            return _split_range(int(errors.argmax()), x, lower, upper)
        if len(integers):
            return _split_whole(int(integers[0]), x, lower, upper)
        if len(open_pairs):
            pair = open_pairs[self._errors[union.columns[open_pairs]].sum(axis=1).argmax()]
            return [(column, value, value) for column, value in union.sides[pair]]
        return _blocking_bounds(concave, lower, upper)


def _split_whole(column: int, x: Vector, lower: Vector, upper: Vector) -> list[Narrowing]:
    """An integer at its value, below it and above it."""
    value = float(round(x[column]))
    return [(column, value, value), (column, lower[column], value - 1), (column, value + 1, upper[column])]


def _split_range(column: int, x: Vector, lower: Vector, upper: Vector) -> list[Narrowing]:
    """The two sides of the point, or of a value nearer to the middle if the point is near an end."""
    low, high = lower[column], upper[column]
    margin = (high - low) / 5
    cut = min(max(x[column], low + margin), high - margin)
    return [(column, low, cut), (column, cut, high)]


def _blocking_bounds(direction: Vector, lower: Vector, upper: Vector) -> list[Narrowing]:
    """Each finite bound of a column that moves along the direction."""
    moving = np.flatnonzero(np.abs(direction) > CANCELLED * largest(direction)).tolist()
    return [(k, bound, bound) for k in moving for bound in (lower[k], upper[k]) if np.isfinite(bound)]


def _with_slacks(region: Polyhedron) -> Polyhedron:
    """The polyhedron with a further column for the value of each inequality, so that bounds describe every face."""
    loose = region.row_lower < region.row_upper
    rows = np.flatnonzero(loose)
    slacks = rows, region.size + np.arange(len(rows)), -1.0
    return Polyhedron(
        assemble((region.rows, region.size + len(rows)), [entries(region.matrix), slacks]),
        np.where(loose, 0.0, region.row_lower),
        np.where(loose, 0.0, region.row_upper),
        np.concatenate([region.lower, region.row_lower[rows]]),
        np.concatenate([region.upper, region.row_upper[rows]]),
    )


def _padded(form: Quadratic, size: int) -> Quadratic:
    linear = np.pad(form.linear, (0, size - len(form.linear)))
    return Quadratic(linear, assemble((size, size), [entries(form.products)]))


def _touching_points(
    region: Polyhedron, first: Indices, second: Indices, signs: Vector
) -> Iterator[tuple[Indices, Vector, Vector]]:
    """Some of the products, each with a point at which its tangent plane lies below it on the whole box."""
    lower, upper = region.lower, region.upper
    for near, far in ((lower, upper), (upper, lower)):
        yield np.arange(len(signs)), near[first], np.where(signs > 0, near[second], far[second])
    squares = np.flatnonzero((first == second) & (signs > 0) & (lower < upper)[first])
    low, high = lower[first[squares]], upper[first[squares]]
    for share in _TANGENTS:
        point = low + share * (high - low)
        yield squares, point, point


def _mccormick_bound(region: Polyhedron, form: Quadratic, clock: Clock) -> tuple[Optimum, Vector]:
    """The optimum with each product replaced by planes below it, and each column's part in the error.

    A product is a column w with the cost ``|q|``. With s the sign of q, ``s·(x − a)(y − b) >= 0`` holds for two corners
    (a, b) of the box, and for a convex square wherever a = b. That gives ``w >= s·(b·x + a·y − a·b)``.
    """
    first, second, values = entries(form.products)
    once = first <= second
    first, second, values = first[once], second[once], (values * np.where(first < second, 2.0, 1.0))[once]
    count, size, signs = len(values), region.size, np.sign(values)
    blocks: list[tuple[Indices, Indices, Vector | float]] = []
    limits: list[float] = []
    for which, a, b in _touching_points(region, first, second, signs):
        rows = len(limits) + np.arange(len(which))
        s = signs[which]
        blocks += [(rows, size + which, 1.0), (rows, first[which], -s * b), (rows, second[which], -s * a)]
        limits += (-s * a * b).tolist()
    envelope = product([region, Polyhedron.box(np.full(count, -np.inf), np.inf)])[0]
    envelope = envelope.with_rows(assemble((len(limits), size + count), blocks), limits)
    optimum = LinearProgram(envelope, np.concatenate([form.linear, np.abs(values)]), careful=True).solve(clock)
    if optimum.status == "infeasible":
        return optimum, np.zeros(size)
    x, ray = optimum.x, optimum.ray
    errors = (np.abs(values) * (signs * x[first] * x[second] - x[size:])).clip(0.0)
    by_column = sums(first, errors, size) + sums(second, errors, size)
    return optimum._replace(x=x[:size], ray=None if ray is None else ray[:size]), by_column

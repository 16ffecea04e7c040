"""A leader's set as a finite union of pieces: their hulls, and the outer approximations of Cut-and-Play."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Vector, assemble
from zero_engine.mathopt.linear.lp import LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import ConvexHull, Polyhedron, product
from zero_engine.mathopt.unions.disjunctive import OPEN, Choice, DisjunctiveSet, decide
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import Mixture, Refinement
from zero_engine.tolerances import FEASIBILITY
from zero_engine.tolerances.leaders import AT_BOUND, LEAST_PIECE_WEIGHT


class Pieces:
    """`union` is the set with each integer written in binary digits, and a pair for each digit, before the others.

    The integers of `conditions` must have finite bounds. Its first `size` columns are the strategy.
    """

    def __init__(self, conditions: DisjunctiveSet, size: int) -> None:
        self._conditions, self._size, region = conditions, size, conditions.region
        self._digits: list[tuple[int, int]] = []
        columns, values, expanded, next_column = [], [], [], region.size
        for column in conditions.integer.tolist():
            places = max(int(region.upper[column] - region.lower[column]), 0).bit_length()
            self._digits += [(column, place) for place in range(places)]
            if places == 1:  # the variable is its own digit
                columns.append(column)
                values.append((region.lower[column], region.upper[column]))
            elif places:
                digits = next_column + np.arange(places)
                expanded.append((column, digits))
                columns += digits.tolist()
                values += [(0.0, 1.0)] * places
                next_column += places
        self.union = DisjunctiveSet(
            _with_digits(region, expanded),
            np.vstack([np.column_stack([columns, columns]).astype(np.intp), conditions.columns]),
            np.vstack([np.reshape(values, (-1, 2)), conditions.values]),
        )

    def choice_of(self, optimum: Optimum) -> Choice:
        """A piece that holds an optimum over `conditions`."""
        steps = (optimum.x - np.nan_to_num(self._conditions.region.lower, neginf=0.0)).round()
        digits = (int(steps[column]) >> place & 1 for column, place in self._digits)
        return (*digits, *self._conditions.choice_of(optimum))

    def hull(self, choices: Sequence[Choice], clock: Clock) -> ConvexHull:
        """The hull of some pieces."""
        hull = ConvexHull([self.union.piece(choice) for choice in choices], self._size, clock)
        # A weight's entry is a side less the fixed terms. What is left where they cancel would pass for an odd unit.
        matrix = hull.polyhedron.matrix
        tiny = np.flatnonzero(np.abs(matrix.data) < AT_BOUND)
        matrix.data[tiny[np.isin(matrix.indices[tiny], hull.starts)]] = 0.0
        matrix.eliminate_zeros()
        return hull

    def decompose(self, x: Vector, clock: Clock) -> Mixture | None:
        """A mixture with the mean x. Only pieces that can have real weight in x are kept, so rays belong to points."""
        choices, size = list(self.union.choices(clock)), self._size
        while choices:
            hull = self.hull(choices, clock)
            lower, upper = hull.polyhedron.lower.copy(), hull.polyhedron.upper.copy()
            lower[:size] = upper[:size] = x
            program, heaviest = LinearProgram(hull.polyhedron.with_bounds(lower, upper)), []
            for weight in hull.starts[:-1]:
                program.set_cost(-1.0 * (np.arange(weight + 1) == weight))
                heaviest.append(program.solve(clock))
            usable = [optimum.value <= -LEAST_PIECE_WEIGHT for optimum in heaviest]
            if all(usable):
                parts = hull.parts(np.mean([optimum.x for optimum in heaviest], axis=0))
                points = np.array([part[:size] / weight for weight, part in parts])
                return Mixture(np.array([weight for weight, _ in parts]), points)
            choices = [choice for choice, keep in zip(choices, usable, strict=True) if keep]
        return None


def _with_digits(region: Polyhedron, integers: Sequence[tuple[int, np.ndarray]]) -> Polyhedron:
    """The region with the columns of digits, and a row ``x − Σ 2ᵏ·digitₖ = lower bound`` for each of these integers."""
    if not integers:
        return region
    count = sum(len(digits) for _, digits in integers)
    longer = product([region, Polyhedron.box(np.zeros(count), 1.0)])[0]
    blocks = [
        (row, [column, *digits], [1, *-np.exp2(np.arange(len(digits)))])
        for row, (column, digits) in enumerate(integers)
    ]
    lowest = region.lower[[column for column, _ in integers]]
    return longer.with_rows(assemble((len(integers), longer.size), blocks), lowest, lowest)


class Branching(Refinement):
    """The hull of the leaves of a tree that decides one pair at each node."""

    def __init__(self, pieces: Pieces) -> None:
        self._pieces, self._leaves = pieces, [pieces.union.root]
        self._hull: ConvexHull | None = None
        super().__init__(pieces.union.region, exact=not self._leaves[0])

    def branch(self, point: Vector | None, clock: Clock) -> bool:
        union, leaves = self._pieces.union, []
        pairs = self._first_open() if point is None else self._most_violated(point)
        if all(pair is None for pair in pairs):
            return False
        for leaf, pair in zip(self._leaves, pairs, strict=True):
            if pair is None:
                leaves.append(leaf)
                continue
            children = (decide(leaf, pair, side) for side in (0, 1))
            leaves += [child for child in children if union.solve(child, clock, np.zeros(0)).status != "infeasible"]
        self._leaves, self._hull = leaves, self._pieces.hull(leaves, clock)
        self.polyhedron, self.exact = self._hull.polyhedron, all(OPEN not in leaf for leaf in leaves)
        return True

    def _first_open(self) -> list[int | None]:
        return [leaf.index(OPEN) if OPEN in leaf else None for leaf in self._leaves]

    def _most_violated(self, point: Vector) -> list[int | None]:
        """For each leaf None, except for the one whose part of the point misses a pair most."""
        parts = [(1.0, point)] if self._hull is None else self._hull.parts(point)
        violations = [self._pieces.union.gaps(part, weight=weight).min(axis=1) for weight, part in parts]
        worst = int(np.argmax([gaps.max(initial=0.0) for gaps in violations]))
        pairs: list[int | None] = [None] * len(parts)
        if violations[worst].max(initial=0.0) > FEASIBILITY:
            pairs[worst] = int(violations[worst].argmax())
        return pairs

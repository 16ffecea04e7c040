"""A leader's set as a finite union of pieces: their hulls, and the outer approximations of Cut-and-Play."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np

from zero_engine.errors import UnsupportedError
from zero_engine.leaders.strategies import LeaderSet
from zero_engine.mathopt.arrays import Vector, assemble
from zero_engine.mathopt.linear.lp import Optimum, implied_bounds
from zero_engine.mathopt.polyhedron import ConvexHull, Polyhedron, product
from zero_engine.mathopt.unions.disjunctive import OPEN, Choice, DisjunctiveSet, decide
from zero_engine.mathopt.unions.disjunctive_twins import Twins
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import Refinement, StrategySet
from zero_engine.tolerances import FEASIBILITY, INTEGRALITY
from zero_engine.tolerances.leaders import AT_BOUND


class HasPieces(LeaderSet):
    """A leader whose set is a union of polyhedra, the *pieces*, each with one side of every pair in `conditions`."""

    conditions: DisjunctiveSet
    twins: Twins
    has_many_pieces: bool
    _pieces: Pieces | None

    @abstractmethod
    def good_response(self, cost: Vector, clock: Clock) -> Optimum:
        """The best strategy in some piece. If the set `has_many_pieces`, that is far quicker than a best response."""

    def piece_of_response(self, cost: Vector, clock: Clock, rng: np.random.Generator | None = None) -> Polyhedron:
        """A piece that holds a best response, with its integers fixed.

        Where both sides of a pair hold, it takes the one that leaves the followers free to move, or one at random.
        """
        optimum = self.minimise(cost, clock)
        union = self.conditions
        gaps = union.gaps(optimum.x, optimum.ray)
        free_side = union.columns[:, 0] < self.size if rng is None else rng.random(len(gaps)) < 0.5
        sides = np.where(gaps.max(axis=1, initial=0.0) <= AT_BOUND, free_side, gaps.argmin(axis=1))
        return union.region.with_bounds(*union.bounds_at(optimum, tuple(sides.tolist())))

    def obstacle(self, *, to_hulls: bool) -> str | None:
        """Why the set has no finite list of pieces, or no polyhedral hull, in words that follow "cannot take"."""
        if to_hulls and self.quadratic is not None:
            return f"the products in the objective of '{self.leader.name}'"
        box = self._boxed().region
        endless = np.flatnonzero(self.integer & np.isinf(box.upper - box.lower)[: self.size])
        return f"the unbounded integer '{self.names[endless[0]]}' of '{self.leader.name}'" if len(endless) else None

    def _boxed(self) -> DisjunctiveSet:
        """`conditions` with the bounds that its rows imply for the integers."""
        integer = self.conditions.integer
        lower, upper = implied_bounds(self.conditions.region, Clock(), integer)
        lower[integer] = np.ceil(lower[integer] - INTEGRALITY)
        upper[integer] = np.floor(upper[integer] + INTEGRALITY)
        return self.conditions.over(self.conditions.region.with_bounds(lower, upper))

    @property
    def pieces(self) -> Pieces:
        """The pieces, with one for each value of the integers. There must be no `obstacle` to listing them."""
        self._pieces = self._pieces or Pieces(self._boxed(), self.size)
        return self._pieces

    def refinement(self) -> Refinement:
        return super().refinement() if self.obstacle(to_hulls=True) else Branching(self.pieces)


def with_pieces(sets: Sequence[StrategySet]) -> list[HasPieces]:
    """The sets, for an algorithm that works on pieces. Raises `UnsupportedError` unless all have them."""
    leaders = [each for each in sets if isinstance(each, HasPieces)]
    if len(leaders) < len(sets):
        raise UnsupportedError("This algorithm needs Stackelberg leaders. Use cut-and-play.")
    return leaders


class Pieces:
    """`union` is the set with each integer written in binary digits, and a pair for each digit, before the others.

    The integers of `conditions` must have finite bounds. Its first `size` columns are the strategy.
    """

    def __init__(self, conditions: DisjunctiveSet, size: int) -> None:
        self._conditions = conditions
        self._size = size
        region = conditions.region
        integer = conditions.integer
        places = [max(int(width), 0).bit_length() for width in (region.upper - region.lower)[integer]]
        self._digits = [(row, place) for row, count in enumerate(places) for place in range(count)]
        digits = region.size + np.arange(len(self._digits))
        if len(digits):
            # Each integer has the row x − Σ 2ᵏ·digitₖ = lower bound.
            rows, powers = np.array(self._digits).T
            blocks = [(np.arange(len(integer)), integer, 1.0), (rows, digits, -np.exp2(powers))]
            lowest = region.lower[integer]
            region = product([region, Polyhedron.box(np.zeros(len(digits)), 1.0)])[0]
            region = region.with_rows(assemble((len(integer), region.size), blocks), lowest, lowest)
        self.union = DisjunctiveSet(
            region,
            np.vstack([np.column_stack([digits, digits]), conditions.columns]),
            np.vstack([np.tile([0.0, 1.0], (len(digits), 1)), conditions.values]),
        )

    def choice_of(self, optimum: Optimum) -> Choice:
        """A piece that holds an optimum over `conditions`."""
        integer = self._conditions.integer
        steps = (optimum.x[integer] - self._conditions.region.lower[integer]).round()
        digits = (int(steps[row]) >> place & 1 for row, place in self._digits)
        return (*digits, *self._conditions.choice_of(optimum))

    def hull(self, clock: Clock, choices: Iterable[Choice] | None = None) -> ConvexHull:
        """The hull of some pieces, or of all."""
        choices = self.union.choices(clock) if choices is None else choices
        hull = ConvexHull([self.union.piece(choice) for choice in choices], self._size, clock)
        # A weight's entry is a side less the fixed terms. What is left where they cancel would pass for an odd unit.
        matrix = hull.polyhedron.matrix
        tiny = np.flatnonzero(np.abs(matrix.data) < AT_BOUND)
        matrix.data[tiny[np.isin(matrix.indices[tiny], hull.starts)]] = 0.0
        matrix.eliminate_zeros()
        return hull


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
        self._leaves, self._hull = leaves, self._pieces.hull(clock, leaves)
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

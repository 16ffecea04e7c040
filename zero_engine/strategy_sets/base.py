"""What an algorithm may ask of every player's strategies, and the optional protocols for what only some sets can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Sparse, Vector
from zero_engine.mathopt.integer.integer_cuts import Inequality
from zero_engine.mathopt.integer.knapsack import Knapsack
from zero_engine.mathopt.linear.lp import Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import Miss, RowRule
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.judge import INTEGRALITY, PROBABILITY_SUM, ROUND_OFF


class Mixture(NamedTuple):
    """A mixed strategy: a probability for each row of `points`."""

    probabilities: Vector
    points: Vector

    @classmethod
    def pure(cls, point: Vector) -> Mixture:
        """The mixture that always plays one point."""
        return cls(np.ones(1), np.asarray(point, dtype=float)[None, :])

    @property
    def mean(self) -> Vector:
        """The expected strategy."""
        return self.probabilities @ self.points

    @property
    def adds_up(self) -> bool:
        """Whether the probabilities add up to 1."""
        return bool(abs(self.probabilities.sum() - 1) <= PROBABILITY_SUM)


class Refinement:
    """An outer approximation that a strategy set knows how to tighten. This base class never changes.

    The first columns of `polyhedron` are the strategy; any further ones are auxiliary. `exact` is true only if it is
    known to project on the set's closed convex hull.
    """

    widened = False
    """Whether the rows may have room for rounded data, which a best response's continuous variables do not use."""

    def __init__(self, polyhedron: Polyhedron, exact: bool = False) -> None:
        self.polyhedron, self.exact = polyhedron, exact

    def cuts(self, point: Vector, effort: str) -> list[Inequality]:
        """Valid inequalities that remove the point, as freely as the option ``cuts`` says."""
        return []

    def branch(self, point: Vector | None, clock: Clock) -> bool:
        """Tighten `polyhedron` near a point of it, or anywhere if there is none. False if nothing changed."""
        return False


class StrategySet(ABC):
    """A set of vectors with `size` entries. A subclass needs the three abstract methods."""

    size: int

    quadratic: Sparse | None = None
    """If this is a matrix Q, the last coordinate of a strategy is ``xᵀQx``, where x is the other coordinates."""

    knapsack: Knapsack | None = None
    """The set as bounded integers under one capacity, if it is of that form."""

    frees_the_gil = False
    """Whether best responses are safe in threads, and leave the GIL free for long enough to gain from them."""

    @property
    def responds_quickly(self) -> bool:
        """Whether a best response needs no solver."""
        return False

    @abstractmethod
    def best_response(self, cost: Vector, clock: Clock) -> Optimum:
        """Minimise ``cost·x`` exactly. Whole multiples of a returned ray must lead from its point into the set."""

    @abstractmethod
    def violation(self, x: Vector) -> str | None:
        """Why x is no strategy, or None if it is one."""

    @abstractmethod
    def relaxation(self) -> Polyhedron:
        """A polyhedron that contains the set. Columns beyond `size` are auxiliary."""

    def allow_regret(self, regret: float) -> None:  # noqa: B027
        """Learn the regret that counts as none in this solve. Any gap of `best_response` must stay well below it."""

    def refinement(self) -> Refinement:
        """A new outer approximation, for one run of Cut-and-Play."""
        return Refinement(self.relaxation())

    def lift(self, x: Vector) -> Vector:
        """The strategy with these values of the variables, which adds the coordinate of `quadratic` if there is one."""
        return x

    def rounded(self, x: Vector) -> Vector:
        """x without the round-off that the set can recognise, such as 0.9999999999 for an integer."""
        return x

    def precisions(self) -> Vector:
        """The relative error that a solver leaves in each coordinate. It is 0 for a whole number."""
        return np.full(self.size, ROUND_OFF)

    def units(self) -> Vector:
        """For each coordinate 1, or its natural size if that is less."""
        return np.ones(self.size)

    def rivals(self, x: Vector, cost: Vector) -> Vector:
        """As rows, a few points that seem cheaper than x, found without `best_response`. The judge tests them."""
        return np.zeros((0, self.size))

    def decompose(self, x: Vector, clock: Clock) -> Mixture | None:
        """A mixture with the mean x. Asked only when x needs a ray that none of its support points can follow."""
        return None


class Listable(ABC):
    """A set that may have so few strategies that they can be listed."""

    @abstractmethod
    def listed(self, limit: int, clock: Clock) -> Vector | None:
        """Every strategy as a row, or None if there are more than `limit` or a variable ranges over an interval."""


def list_strategies(strategies: StrategySet, limit: int, clock: Clock) -> Vector | None:
    """`Listable.listed`, or None for a set of another kind."""
    return strategies.listed(limit, clock) if isinstance(strategies, Listable) else None


class HasRows:
    """A set that was stated by bounds and linear constraints. `rule` holds them in the user's own numbers."""

    rule: RowRule


class Restrictable(HasRows, ABC):
    """A set that shared constraints can narrow."""

    @abstractmethod
    def within(self, region: Polyhedron, added_rows: Sequence[str]) -> StrategySet:
        """The strategies in a region that has tighter bounds than that of `rule`, or further rows with these names."""


class HasFollowers(ABC):
    """A leader's set, in which a strategy also holds the followers' answers."""

    follower_count: int

    @abstractmethod
    def constraint_violation(self, x: Vector) -> str | None:
        """The first bound or constraint, of the leader or a follower, that x misses."""

    @abstractmethod
    def follower_violation(self, x: Vector) -> str | None:
        """The first follower who could do better. The check must not use what the search for x used."""

    @abstractmethod
    def follower_slopes(self, x: Vector) -> Vector:
        """For each variable, the slope of its follower's cost in the user's units, or 0 if it is the leader's."""


def linear_violation(
    rule: RowRule | Polyhedron, x: Vector, variables: Sequence[str], rows: Sequence[str]
) -> str | None:
    """The first bound or row that x misses, in words. A bare polyhedron has continuous variables only."""
    miss = (rule if isinstance(rule, RowRule) else RowRule(rule)).miss(x)
    if miss is None:
        return None
    name = f"'{variables[miss.position]}'" if miss.kind == "bound" else f"constraint '{rows[miss.position]}'"
    return f"{name} {describe_miss(miss)}"


def describe_miss(miss: Miss) -> str:
    """``is at 7, above 5``, with as many digits as it takes to tell the two apart."""
    digits = next((count for count in (10, 15) if f"{miss.value:.{count}g}" != f"{miss.limit:.{count}g}"), 17)
    return f"is at {miss.value:.{digits}g}, {'above' if miss.value > miss.limit else 'below'} {miss.limit:.{digits}g}"


def fractional_violation(x: Vector, integer: np.ndarray, variables: Sequence[str]) -> str | None:
    """The first integer variable that is no whole number, in words."""
    missed = np.flatnonzero(integer & (np.abs(x - x.round()) > INTEGRALITY))
    return f"'{variables[missed[0]]}' is {x[missed[0]]:.10g}, not a whole number" if len(missed) else None

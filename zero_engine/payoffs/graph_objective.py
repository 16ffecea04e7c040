"""One player's nonlinear cost against a belief, and the proof of its global minimum."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector, largest, sums
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.intervals import Interval
from zero_engine.mathopt.expressions.marginals import finite
from zero_engine.mathopt.expressions.minimise import Minimum, improve, minimise
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.payoffs.objectives import LinearObjective, PlayerObjective, Proof, with_proof
from zero_engine.runs.clock import Clock
from zero_engine.strategy_sets.base import Mixture, StrategySet
from zero_engine.strategy_sets.nonlinear import NonlinearSet
from zero_engine.tolerances.judge import BREAK_EVEN, VERTEX_PRECISION
from zero_engine.tolerances.nonlinear import OBJECTIVE_NOISE
from zero_engine.tolerances.stationary import GAP_SHARE, LEAST_SCALE_SHARE, SMALLEST_MOVE

PROOF_SECONDS = 20.0
"""What the proofs of one profile may take together, in a solve without a time limit."""
_LEAST_SECONDS = 0.25
_MOST_DESCENDED = 50
"""A rival is sought by a descent in at most this many variables, since Stop does not interrupt it."""


class ProofBudget:
    """The time for the proofs of one profile. Each may take half of what is left, so that every player gets a turn."""

    def __init__(self) -> None:
        self._clock: Clock | None = None

    def seconds(self, clock: Clock) -> float:
        """The time for the next proof. A solve's own time limit replaces the default."""
        if math.isfinite(clock.remaining):
            return clock.remaining / 2
        self._clock = self._clock or Clock(PROOF_SECONDS)
        return max(self._clock.remaining / 2, _LEAST_SECONDS)


class GraphObjective(PlayerObjective):
    """The one output of a graph in the player's variables, which it now plays at `start`, within the `bounds`.

    `slope_sizes` holds the sizes of the terms in each marginal cost, and `typical` is the size of a value in the game.
    """

    def __init__(
        self, graph: Graph, start: Vector, bounds: Interval, slope_sizes: Vector, typical: float, budget: ProofBudget
    ) -> None:
        self._bounds = bounds
        self.start = start
        self._slope_sizes = slope_sizes
        self._typical = typical
        self._budget = budget
        curved = np.zeros(graph.width, dtype=bool)
        curved[graph.first.columns] = curved[graph.second.columns] = True
        self._linear: Mask = ~curved[: graph.inputs]
        # Round-off in a price must not make a break-even activity look infinitely profitable.
        noise = np.append(BREAK_EVEN * slope_sizes * self._linear, np.zeros(graph.nodes))
        outputs = graph.outputs
        self.graph = graph.with_outputs(outputs.keeping(~(np.abs(outputs.values) <= noise[outputs.columns])))

    def values(self, points: Vector) -> Vector:
        return self.graph.at(points.T)[0]

    def _terms(self, points: Vector) -> Vector:
        """(terms, points): the terms of the cost, without its constant."""
        outputs = self.graph.outputs
        return outputs.values[:, None] * self.graph.values(points.T)[outputs.columns]

    def gains(self, points: Vector, deviation: Vector) -> Vector:
        # The terms are subtracted first, so a large one that both strategies share costs no precision.
        terms = self._terms(np.vstack([points, deviation]))
        return (terms[:, :-1] - terms[:, -1:]).sum(axis=0)

    def regret(self, mixture: Mixture, deviation: Vector) -> float:
        return float(mixture.probabilities @ self.gains(mixture.points, deviation))

    def slopes(self, x: Vector) -> Vector:
        return finite(np.abs(Derivatives(self.graph, self.graph.values(x)).adjoints(np.ones(1))[: len(x)]))

    @cached_property
    def scale(self) -> float:
        """How much the cost's terms change if every variable moves by half its size, or a typical one if it is 0."""
        sizes = np.abs(self.start)
        guessed = np.where(sizes == 0, self._typical, sizes)
        change = self._change(guessed)
        coefficient = largest(self.graph.outputs.values)
        if (guessed != sizes)[~self._linear].any():
            # A typical value may be in another player's units, and a power would blow that up.
            change = min(change, max(self._change(np.where(self._linear, guessed, sizes)), coefficient))
        return change or coefficient or 1.0

    def _change(self, sizes: Vector, *others: Vector) -> float:
        """The most that the terms change on a move to one of the `others`, or by half these sizes within bounds."""
        low, high = self._bounds.low, self._bounds.high
        move = np.minimum(np.maximum(sizes, SMALLEST_MOVE) / 2, high - low)
        ends = np.clip([self.start + move, self.start - move], low, high)
        terms = self._terms(np.vstack([self.start, ends, *others]))
        changes = finite(np.abs(terms[:, 1:] - terms[:, :1])).sum(axis=0)
        return max(float(changes.max()), float((self._slope_sizes * move)[self._linear].sum()))

    def allowance(self, tolerance: float, mixture: Mixture, deviation: Vector) -> float:
        """The regret that counts as none: the tolerance at this cost's scale, plus round-off."""
        points = np.vstack([mixture.points, deviation])
        sizes = finite(np.abs(self._terms(points))).sum(axis=0)
        spread = np.abs(mixture.probabilities) @ np.abs(mixture.points - deviation)
        price_errors = VERTEX_PRECISION * (self._slope_sizes * spread)[self._linear].sum()
        round_off = 2 * OBJECTIVE_NOISE * float(sizes.max()) + float(price_errors)
        # The scale is a guess where a variable is 0 or the cost is flat. A deviation that gains shows the true sizes.
        scale = min(1.0, self.scale)
        shown = self._change(np.where(self.start == 0, np.abs(points).max(axis=0), np.abs(self.start)), points)
        strict = tolerance * min(scale, max(shown, LEAST_SCALE_SHARE * scale)) + round_off
        return strict if self.regret(mixture, deviation) > strict else tolerance * scale + round_off

    def _as_linear(self, strategies: NonlinearSet) -> LinearObjective | None:
        if self.graph.nodes or strategies.curved:
            return None
        outputs = self.graph.outputs
        return LinearObjective(sums(outputs.columns, outputs.values, strategies.size), lambda: self._slope_sizes)

    def minimise(self, strategies: StrategySet, clock: Clock) -> Optimum:
        """The best strategy that is found within the budget. Its `Proof` says how far it is proved."""
        assert isinstance(strategies, NonlinearSet)
        if linear := self._as_linear(strategies):
            return with_proof(linear.minimise(strategies.linear, clock), Proof("a linear program"))
        gap = GAP_SHARE * strategies.allowed_regret * min(1.0, self.scale)
        found = minimise(strategies.program(self.graph), self.start, gap, clock, self._budget.seconds(clock))
        if found.status == "infeasible":
            return INFEASIBLE
        x = self.start if found.x is None else found.x
        if found.status == "unbounded":
            return Optimum("unbounded", x, -np.inf)
        left = np.inf if found.x is None else max(found.value - found.bound, 0.0)
        proof = Proof(found.method, left, _advice(found, strategies.linear.variables))
        return with_proof(Optimum("optimal", x, found.value), proof)

    def estimate(self, strategies: StrategySet, clock: Clock) -> Optimum:
        """The best of some trial points. Nothing is proved of it."""
        assert isinstance(strategies, NonlinearSet)
        x, value = improve(strategies.program(self.graph), self.start, clock, descents=0)
        proof = Proof("", np.inf, "the proof is still to be run")
        return with_proof(Optimum("optimal", x if value < np.inf else self.start, value), proof)

    def rivals(self, strategies: StrategySet, x: Vector) -> Vector:
        assert isinstance(strategies, NonlinearSet)
        if linear := self._as_linear(strategies):
            return linear.rivals(strategies.linear, x)
        program = strategies.program(self.graph)
        # A trial point hardly ever meets an equation, so there it takes a descent from elsewhere.
        descents = 2 if len(x) <= _MOST_DESCENDED and (program.row_lower == program.row_upper).any() else 0
        point, value = improve(program, x, Clock(), descents)
        return point[None] if value < np.inf else np.zeros((0, len(x)))


def _advice(found: Minimum, variables: Sequence[str]) -> str:
    """What would help to close an open proof."""
    if found.variable is not None and found.cause in ("missing bound", "wide bound"):
        kind = "finite" if found.cause == "missing bound" else "tighter"
        return f"{kind} bounds on '{variables[found.variable]}' would help"
    return "a longer time limit, " * (found.cause == "time") + "tighter bounds or a larger tolerance would help"

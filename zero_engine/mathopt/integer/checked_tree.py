"""Branch and bound in which no solver's word is taken for a point.

A node is proposed a point and a bound, by a linear program or by SCIP. The point's integers are rounded, the rest is
solved for, and the row rule is applied. The node is closed only if the best such point meets the node's bound.
Otherwise the tree branches on the integer at fault, such as a binary of 1e-7 under a big M, and solves each side.
"""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np

from zero_engine.mathopt.arrays import Vector, largest, typical
from zero_engine.mathopt.integer.branching import Box, branches, fractions
from zero_engine.mathopt.integer.scip_mip import ScipProgram
from zero_engine.mathopt.integer.tightening import unruly_rows
from zero_engine.mathopt.linear.duality import resolution
from zero_engine.mathopt.linear.lp import INFEASIBLE, LinearProgram, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.propagation import Propagator
from zero_engine.mathopt.rows import RowRule, finite_size
from zero_engine.mathopt.tree import Bracket, BranchAndBound
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.tolerances import linear
from zero_engine.tolerances.judge import FEASIBILITY, LAST_PLACES

_MOST_LINEAR_NODES = 1500
"""On unruly data, a tree of checked linear programs may grow this large before SCIP is asked."""

_MOST_SCIP_NODES = 500


class CheckedTree:
    """Searches `region`, which stands for the region of `rule`. If `careful`, SCIP is the last resort on any data."""

    def __init__(self, rule: RowRule, region: Polyhedron, careful: bool = False) -> None:
        self.region, self._rule, self._integer = region, rule, rule.integer
        own_rule = self._own_rule = rule if region is rule.region else RowRule(region, rule.integer)
        # Over a wide range, a reduced cost that HiGHS takes for zero adds up to a real gain.
        wide = max(largest(finite_size(region.lower, region.upper)), largest(own_rule.reach)) > linear.TAME_STEPS
        self._unruly = careful or wide or bool(unruly_rows(own_rule).any())
        self._linear = LinearProgram(region, careful=self._unruly)
        self._root: Box = region.lower, region.upper
        self._propagator: Propagator | None = None
        self._large = False

    def relax(self, cost: Vector, clock: Clock) -> Optimum:
        """The optimum without integrality."""
        self._linear.set_cost(cost)
        return self._solve_linear(self._root, clock)

    def minimise(self, cost: Vector, root: Optimum, clock: Clock) -> Optimum:
        """The optimum, given that of `relax` for the same cost."""
        bracket = Bracket(saving=lambda x, y: float(cost @ (x - y)))
        if fractions(self._integer, root.x, self._root).max() <= linear.WHOLE:
            bracket.offer(self._completed(root.x, cost, clock))
        if self._closes_linear(bracket.best, root.x, cost, self._root):
            return bracket.best
        unruly = self._unruly or largest(cost) > linear.TAME_COSTS * min(1.0, typical(cost))
        if unruly and not self._large:
            tree = BranchAndBound(self._root, partial(self._visit_linear, cost, bracket), bracket)
            if tree.run(clock, _MOST_LINEAR_NODES):
                return bracket.best
            self._large = True
        tree = BranchAndBound(self._root, partial(self._visit_with_scip, cost, bracket), bracket)
        if tree.run(clock, _MOST_SCIP_NODES):
            return bracket.best
        raise Stalled("SCIP's answers to an integer program keep failing their check")

    def _solve_linear(self, box: Box, clock: Clock) -> Optimum:
        self._linear.set_bounds(*box)
        return self._linear.solve(clock)

    def _completed(self, x: Vector, cost: Vector, clock: Clock) -> Optimum:
        """The point with its integers rounded and the rest solved for, if that meets the row rule."""
        x = np.where(self._integer, np.round(x), x) + 0.0
        if not self._integer.all():
            fixed = self.region.fixing(self._integer, x)
            rest = self._solve_linear((fixed.lower, fixed.upper), clock)
            if rest.status != "optimal":
                return INFEASIBLE
            x = np.where(self._integer, x, rest.x) + 0.0
        return Optimum("optimal", x, float(cost @ x)) if self._rule.holds(x) else INFEASIBLE

    def _closes_linear(self, best: Optimum, relaxed: Vector, cost: Vector, box: Box) -> bool:
        """Whether a box holds nothing better than `best`, given the optimum of its linear program."""
        if best.status == "infeasible":
            return False
        terms = np.abs(cost) * np.maximum(np.abs(relaxed), self._integer) * (box[0] < box[1])
        # A large cost blurs the program's optimum, until the tree has fixed its variable.
        blur = max(linear.DUAL_NOISE * float(terms[self._integer].sum()) - _blur_limit(cost), 0.0)
        noise = resolution(cost) + linear.CLOSED_GAP * float(terms[~self._integer].sum())
        return float(cost @ (relaxed - best.x)) >= blur - noise

    def _visit_linear(self, cost: Vector, bracket: Bracket, given: Box, clock: Clock) -> list[Box]:
        box = self._propagated(given)
        if box is None or (node := self._solve_linear(box, clock)).status == "infeasible":
            return []
        if node.status == "unbounded":
            raise Stalled("round-off hides whether an integer program is unbounded")
        if self._closes_linear(bracket.best, node.x, cost, box):
            return []
        if fractions(self._integer, node.x, box).max() <= FEASIBILITY:
            bracket.offer(self._completed(node.x, cost, clock))
            if self._closes_linear(bracket.best, node.x, cost, box):
                return []
        return branches(self.region, self._integer, node.x, cost, box)

    def _visit_with_scip(self, cost: Vector, bracket: Bracket, given: Box, clock: Clock) -> list[Box]:
        box = given if given is self._root else self._propagated(given)
        if box is None or (node := self._scip.propose(cost, *box, clock)).status == "infeasible":
            return []
        bracket.offer(self._completed(node.x, cost, clock))
        if (best := bracket.best).status == "optimal":
            shares = np.where(self._integer, LAST_PLACES, linear.CLOSED_GAP)
            if best.value - node.value <= _blur_limit(cost) + float(shares @ np.abs(cost * best.x)):
                return []
        return [box] if self._scip.sharpen() else branches(self.region, self._integer, node.x, cost, box)

    @cached_property
    def _scip(self) -> ScipProgram:
        return ScipProgram(self.region, self._integer)

    def _propagated(self, box: Box) -> Box | None:
        self._propagator = self._propagator or Propagator(self._own_rule)
        tighter = self._propagator.tighten(*box, rounds=3)
        if tighter is None:
            return None
        return np.where(self._integer, tighter[0], box[0]), np.where(self._integer, tighter[1], box[1])


def _blur_limit(cost: Vector) -> float:
    return linear.SOLVER_GAP * min(1.0, typical(cost))

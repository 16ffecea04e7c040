"""The strategies of a player whose constraints may be nonlinear."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.expressions.derivatives import Derivatives
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Builder, Graph
from zero_engine.mathopt.expressions.grids import over_grid
from zero_engine.mathopt.expressions.marginals import form_sizes, magnitudes
from zero_engine.mathopt.expressions.minimise import minimise
from zero_engine.mathopt.expressions.program import Program
from zero_engine.mathopt.expressions.restriction import compacted
from zero_engine.mathopt.linear.lp import INFEASIBLE, Optimum
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.rows import Miss
from zero_engine.runs.clock import Clock, Stalled
from zero_engine.strategy_sets.base import Listable, StrategySet, describe_miss
from zero_engine.strategy_sets.integer import MixedIntegerSet
from zero_engine.tolerances.judge import DEFAULT_REGRET, FEASIBILITY, ROUND_OFF
from zero_engine.tolerances.stationary import GAP_SHARE


def room_of(sizes: Vector) -> Vector:
    """How far nonlinear rows may be missed, given the sum of the sizes of each one's terms."""
    return FEASIBILITY * np.minimum(sizes, 1.0) + ROUND_OFF * sizes


class GraphRows(NamedTuple):
    """Each output of the graph must lie between its sides."""

    graph: Graph
    lower: Vector
    upper: Vector
    names: Sequence[str]

    def take(self, chosen: Mask) -> GraphRows:
        """Some of the rows."""
        rows = np.flatnonzero(chosen).tolist()
        graph = self.graph.with_outputs(self.graph.outputs.take(rows))
        return GraphRows(graph, self.lower[rows], self.upper[rows], [self.names[row] for row in rows])

    def at(self, x: Vector) -> tuple[Vector, Vector]:
        """The value of each row, and how far it may be missed."""
        values = self.graph.values(x)
        sizes = form_sizes(self.graph.outputs, magnitudes(Derivatives(self.graph, values), values))
        return self.graph.outputs.at(values), room_of(sizes)

    def hold_at(self, points: Vector, clock: Clock) -> Mask:
        """For each row of `points`, whether it has no `misses`."""
        kept: list[Mask] = [np.zeros(0, dtype=bool)]
        for values, sizes in over_grid(self.graph, [points], clock):
            room = room_of(sizes)
            within = (values <= self.upper[:, None] + room) & (values >= self.lower[:, None] - room)
            kept.append(np.logical_and.reduce(within))
        return np.concatenate(kept)

    def misses(self, x: Vector) -> list[Miss]:
        """The rows that x misses or leaves undefined, each with its constant on the right side."""
        values, room = self.at(x)
        missed = ~((values <= self.upper + room) & (values >= self.lower - room))
        limits = np.where(values > self.upper, self.upper, self.lower) - self.graph.outputs.constant
        values = values - self.graph.outputs.constant
        return [Miss("row", row, values[row], limits[row]) for row in np.flatnonzero(missed).tolist()]


class NonlinearSet(StrategySet, Listable):
    """The strategies of the `linear` set that also keep the `curved` rows."""

    def __init__(self, linear: MixedIntegerSet, curved: Sequence[GraphRows] = ()) -> None:
        self.linear = linear
        self.curved = tuple(curved)
        self.size = linear.size
        self.integer = linear.integer
        self.allowed_regret = DEFAULT_REGRET

    def narrowed(self, rows: GraphRows) -> NonlinearSet:
        """The strategies that keep these rows too. Those that are linear come under the row rule."""
        bent = rows.graph.outputs.touching(np.arange(rows.graph.width) >= self.size)
        linear = self.linear
        if not bent.all():
            straight = rows.take(~bent)
            forms = straight.graph.outputs
            sides = straight.lower - forms.constant, straight.upper - forms.constant
            linear = linear.within(linear.region.with_rows(forms.matrix(self.size), *sides), straight.names)
        narrower = NonlinearSet(linear, [*self.curved, rows.take(bent)] if bent.any() else self.curved)
        narrower.allow_regret(self.allowed_regret)
        return narrower

    def program(self, objective: Graph) -> Program:
        """The program that minimises the graph's one output over this set."""
        if not self.curved:
            return Program.over(self.linear.region, self.integer, objective)
        builder = Builder(self.size)
        outputs = [builder.include(graph) for graph in (objective, *(rows.graph for rows in self.curved))]
        lower = np.concatenate([rows.lower for rows in self.curved])
        upper = np.concatenate([rows.upper for rows in self.curved])
        graph = compacted(builder.graph(Forms.stacked(outputs)))
        return Program.over(self.linear.region, self.integer, graph, lower, upper)

    def allow_regret(self, regret: float) -> None:
        self.allowed_regret = regret

    def best_response(self, cost: Vector, clock: Clock) -> Optimum:
        if not self.curved:
            return self.linear.best_response(cost, clock)
        objective = Forms.of_terms(np.zeros(self.size), np.arange(self.size), cost, [0.0])
        program = self.program(Builder(self.size).graph(objective))
        found = minimise(program, np.ones(self.size), GAP_SHARE * self.allowed_regret, clock)
        if found.status == "infeasible":
            return INFEASIBLE
        if found.x is None or found.status in ("open", "unbounded"):
            raise Stalled("no optimum within its nonlinear constraints could be proved")
        return Optimum("optimal", found.x, found.value)

    def violation(self, x: Vector) -> str | None:
        if fault := self.linear.violation(x):
            return fault
        for rows in self.curved:
            for miss in rows.misses(self.rounded(x)):
                state = "is undefined" if np.isnan(miss.value) else describe_miss(miss)
                return f"constraint '{rows.names[miss.position]}' {state}"
        return None

    def relaxation(self) -> Polyhedron:
        return self.linear.relaxation()

    def rounded(self, x: Vector) -> Vector:
        return self.linear.rounded(x)

    def precisions(self) -> Vector:
        return self.linear.precisions()

    def units(self) -> Vector:
        return self.linear.units()

    def listed(self, limit: int, clock: Clock) -> Vector | None:
        points = self.linear.listed(limit, clock)
        if points is None or not self.curved:
            return points
        for rows in self.curved:
            points = points[rows.hold_at(points, clock)]
        return points

"""A nonlinear program on an expression graph, and the record of what a search has found and proved about it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from zero_engine.mathopt.arrays import Indices, Mask, Vector, as_vector
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Graph
from zero_engine.mathopt.expressions.intervals import Interval
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.mathopt.expressions.restriction import restricted
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.propagation import Propagator
from zero_engine.mathopt.rows import RowRule, finite_size
from zero_engine.tolerances import FEASIBILITY, ROUND_OFF
from zero_engine.tolerances.nonlinear import FARTHEST, OBJECTIVE_NOISE


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise the graph's first output. Its other outputs are rows, between `row_lower` and `row_upper`.

    A point at which the objective or a row is undefined is not feasible. The graph is as `restricted` makes it.
    """

    graph: Graph
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    integer: Mask

    @staticmethod
    def over(
        region: Polyhedron,
        integer: Mask,
        graph: Graph,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
    ) -> Program:
        """The program of a graph within a polyhedron, whose rows come after the graph's own."""
        count = len(graph.outputs) - 1
        lower, upper = as_vector(row_lower, count), as_vector(row_upper, count)
        if region.rows:
            # Integers cannot give way to rounded data, so their rows get the room of the row rule.
            rule = RowRule(region, integer)
            room = 0.0 if rule.is_whole else rule.constant_room * ~rule.has_continuous
            graph = graph.with_outputs(Forms.stacked([graph.outputs, Forms.of_matrix(region.matrix)]))
            lower = np.append(lower, region.row_lower - room)
            upper = np.append(upper, region.row_upper + room)
        return Program(graph, lower, upper, region.lower, region.upper, integer)

    @property
    def size(self) -> int:
        """The number of variables."""
        return self.graph.inputs

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(self.row_lower)

    @cached_property
    def curved_rows(self) -> Mask:
        """Which rows hold a node."""
        return self.graph.outputs.touching(np.arange(self.graph.width) >= self.size)[1:]

    @cached_property
    def curved_variables(self) -> Mask:
        """Which variables are in a node's argument."""
        curved = np.zeros(self.graph.width, dtype=bool)
        curved[self.graph.first.columns] = curved[self.graph.second.columns] = True
        return curved[: self.size]

    @cached_property
    def region(self) -> Polyhedron:
        """The bounds and the linear rows."""
        rows = np.flatnonzero(~self.curved_rows)
        forms = self.graph.outputs.take(1 + rows)
        sides = self.row_lower[rows] - forms.constant, self.row_upper[rows] - forms.constant
        return Polyhedron(forms.matrix(self.size), *sides, self.lower, self.upper)

    @cached_property
    def box(self) -> Interval:
        """The bounds, with what the linear rows imply where one is missing."""
        box = Interval(self.lower, self.upper)
        if self.curved_rows.all():
            return box
        implied = Propagator(RowRule(self.region, self.integer)).tighten(self.lower, self.upper)
        return box if implied is None else Interval(*implied)

    def simplified(self) -> Program:
        """The same program, with rows and domains of one variable as bounds, and whole bounds on integers."""
        lower, upper = self._domain()
        single = ~self.curved_rows & (self.graph.outputs.counts[1:] == 1)
        if single.any():
            forms = self.graph.outputs.take(1 + np.flatnonzero(single))
            ends = (np.array([self.row_lower[single], self.row_upper[single]]) - forms.constant) / forms.values
            np.maximum.at(lower, forms.columns, np.where(forms.values > 0, ends[0], ends[1]))
            np.minimum.at(upper, forms.columns, np.where(forms.values > 0, ends[1], ends[0]))
            if (lower > upper).any():  # perhaps only by round-off, which the rows forgive
                lower, upper = self._domain()
                single[:] = False
        lower = np.where(self.integer, np.ceil(lower - FEASIBILITY), lower)
        upper = np.where(self.integer, np.floor(upper + FEASIBILITY), upper)
        kept = np.flatnonzero(~single)
        graph = self.graph.with_outputs(self.graph.outputs.take(np.append(0, 1 + kept))) if single.any() else self.graph
        return Program(graph, self.row_lower[kept], self.row_upper[kept], lower, upper, self.integer)

    def _domain(self) -> tuple[Vector, Vector]:
        """The bounds, within which each logarithm or fractional power of one variable has no negative argument."""
        graph = self.graph
        lower, upper = self.lower.copy(), self.upper.copy()
        limited = (graph.ops == Op.LOG) | (graph.ops == Op.POWER) & (graph.exponents % 1 != 0)
        terms = (limited & (graph.first.counts == 1))[graph.first.rows] & (graph.first.columns < self.size)
        columns, slopes = graph.first.columns[terms], graph.first.values[terms]
        constants = graph.first.constant[graph.first.rows[terms]]
        edges = 0.0 - constants / slopes
        edges = np.where(slopes * edges + constants < 0, np.nextafter(edges, slopes * np.inf), edges)
        np.fmax.at(lower, columns[slopes > 0], edges[slopes > 0])
        np.fmin.at(upper, columns[slopes < 0], edges[slopes < 0])
        return lower, upper

    def with_objective(self, objective: Forms) -> Program:
        """The same rows with another objective."""
        rows = self.graph.outputs.take(1 + np.arange(self.rows))
        return replace(self, graph=self.graph.with_outputs(Forms.stacked([objective, rows])))

    def part(self, variables: Indices, rows: Indices, x: Vector) -> Program:
        """The program of these variables and rows, with the other variables held at x."""
        graph = restricted(self.graph, np.append(0, 1 + rows), variables, self.graph.values(x))
        bounds = self.lower[variables], self.upper[variables]
        return Program(graph, self.row_lower[rows], self.row_upper[rows], *bounds, self.integer[variables])

    def snapped(self, points: Vector) -> Vector:
        """The nearest points within the bounds whose integers are whole. The shape is (variables, points)."""
        return np.where(self.integer[:, None], np.rint(points), points).clip(self.lower[:, None], self.upper[:, None])

    @np.errstate(all="ignore")
    def appraise(self, points: Vector, slack: float = 0.0) -> tuple[Vector, Vector]:
        """The objective at each point, or inf if a row is missed beyond round-off and `slack`; and its noise."""
        z = self.graph.values(points)
        values, sizes = self.graph.outputs.at(z), self.graph.outputs.sizes(z)
        excess = np.maximum(values[1:] - self.row_upper[:, None], self.row_lower[:, None] - values[1:])
        size = sizes[1:] + finite_size(self.row_lower, self.row_upper)[:, None]
        share = np.where(self._whole_rows, OBJECTIVE_NOISE, ROUND_OFF)[:, None]
        feasible = (excess <= share * size + slack * np.minimum(size, 1.0)).all(axis=0) & np.isfinite(values[0])
        return np.where(feasible, values[0], np.inf), np.where(feasible, OBJECTIVE_NOISE * sizes[0], 0.0)

    @cached_property
    def _whole_rows(self) -> Mask:
        if not (self.rows and self.integer.any()):
            return np.zeros(self.rows, dtype=bool)
        return ~self.graph.outputs.touching(self.graph.moved_by(np.flatnonzero(~self.integer)))[1:]


class Record:
    """The best point `x` so far and the best lower `bound`, with the `method` that gave it.

    Until a feasible point is known, `value` is inf and `x` is only a place to start from. `escaping` is a variable
    along which the objective is `unbounded`.
    """

    def __init__(self, program: Program, start: Vector, gap: float) -> None:
        self.program = program
        self.gap = gap
        self.bound = -np.inf
        self.method = ""
        self.unbounded = False
        self.escaping: int | None = None
        self.x: Vector = program.snapped(np.nan_to_num(start).clip(-FARTHEST, FARTHEST)[:, None])[:, 0]
        self.value, self.noise = (float(each[0]) for each in program.appraise(self.x[:, None], FEASIBILITY))

    @property
    def closed(self) -> bool:
        """Whether nothing is left to prove."""
        return self.unbounded or self.bound >= self.value - self.gap - self.noise

    def offer(self, points: Vector) -> bool:
        """Keep the best of these points, or this one point, if it is feasible and better beyond round-off."""
        points = self.program.snapped((points[:, None] if points.ndim == 1 else points).clip(-FARTHEST, FARTHEST))
        values, noise = self.program.appraise(points)
        if not (values + noise < self.value).any():
            return False
        best = (values + noise).argmin()
        self.x = points[:, best]
        self.value = float(values[best])
        self.noise = float(noise[best])
        return True

    def prove(self, bound: float, method: str) -> None:
        """Keep a lower bound if it is the best. A bound of inf says that no point is feasible."""
        if bound > self.bound:
            self.bound = float(bound)
            self.method = method

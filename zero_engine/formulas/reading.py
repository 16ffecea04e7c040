"""Comparing a linear or quadratic game with the formulas that it was expanded from."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

import numpy as np

from zero_engine.algebra import syntax
from zero_engine.formulas import places
from zero_engine.formulas.at_point import FormulasAt, Worked
from zero_engine.formulas.compiling import Rows
from zero_engine.formulas.expansion import Expansion
from zero_engine.formulas.keys import Floats
from zero_engine.games import FormulaGame
from zero_engine.payoffs.statement import Statement
from zero_engine.tolerances import ROUND_OFF


class FormulaReading:
    """Compares a formula game with the statement of its expansion. It is a `Statement.source`."""

    def __init__(self, game: FormulaGame, expansion: Expansion) -> None:
        self._game = game
        self._layout = expansion.layout
        self._runs = [*self._layout.rows, *self._layout.markets]

    def __call__(self, statement: Statement, point: Floats) -> Iterator[str]:
        if len(self._layout.inputs) != len(point) - 1 or len(self._layout.players) != len(statement.players):
            yield "the formulas have other variables than their expansion"
            return
        if sum(len(run.rows) for run in self._runs) != len(statement.rows):
            yield "the formulas have other constraints than their expansion"
            return
        formulas = FormulasAt(self._layout, point[:-1])
        yield from self._variable_faults(statement)
        yield from self._objective_faults(statement, point, formulas.objectives())
        if not any(rows.case.label for rows in self._layout.constraints):
            yield from self._row_faults(statement, point, formulas)
            return
        for choice in _choices(statement, point):
            yield from self._row_faults(statement, choice, FormulasAt(self._layout, choice[:-1]))

    def _variable_faults(self, statement: Statement) -> Iterator[str]:
        written = []
        for family in self._layout.context.variables:
            bounds = np.column_stack([cast(Floats, family.lower), cast(Floats, family.upper)]).tolist()
            written += [(family.model.kind, lower, upper) for lower, upper in bounds]
        for number, variable in zip(self._layout.inputs.tolist(), statement.variables, strict=False):
            if written[number] != (variable.kind, variable.lower, variable.upper):
                yield f"the variable '{variable.name}' is not as its formulas state it"

    def _objective_faults(self, statement: Statement, point: Floats, written: Worked) -> Iterator[str]:
        expanded = [(role, each.name) for each in statement.players for role in (each, *getattr(each, "followers", ()))]
        sources = self._layout.roles
        values, sizes = statement.payoffs.at(point)
        if len(expanded) > len(statement.players):
            objectives = [(role.objective, owner) for role, owner in expanded]
            of_all = statement.table(objectives, [each.constant for each, _ in objectives]).at(point)
            leaders = [source.role.leader is None for source in sources]
            of_all.values[leaders] = values  # with what they earn in the markets
            of_all.sizes[leaders] = sizes
            values, sizes = of_all
        same = np.abs(written.values - values) <= written.noise + ROUND_OFF * sizes
        for source, (role, _), agrees in zip(sources, expanded, same.tolist(), strict=True):
            goal = cast(syntax.Goal, self._layout.context.tree((*source.role.place, "objective")))
            if not agrees or goal.sense != role.objective.sense:
                yield f"the objective of '{role.name}' is not as its formula states it"

    def _row_faults(self, statement: Statement, point: Floats, formulas: FormulasAt) -> Iterator[str]:
        values, sizes = statement.excesses.at(point)
        left_out = {rows: np.ones(rows.frame.size, dtype=bool) for rows in self._layout.constraints}
        start = 0
        for run in self._runs:
            rows = cast(Rows, run.part)
            written, relation = formulas.case(rows).take(run.rows), rows.case.relation
            span = slice(start, start + len(run.rows))
            start = span.stop
            if rows in left_out:
                left_out[rows][run.rows] = False
            errors = np.where(written.apply, np.abs(written.values - values[span]), _misses(values[span], relation))
            same = errors <= written.noise + ROUND_OFF * sizes[span]
            for row, agrees in zip(statement.rows[span], same.tolist(), strict=True):
                if not agrees or row.relation != relation:
                    yield f"the constraint '{row.name}' is not as its formula states it"
        for rows, missing in left_out.items():
            written = formulas.case(rows)
            if (_misses(written.values, rows.case.relation) > written.noise)[missing].any():
                yield f"a case of '{places.title(self._game, rows.place)}' is missing from the expansion"


def _misses(excesses: Floats, relation: str) -> Floats:
    return {"<=": excesses, ">=": -excesses, "=": np.abs(excesses)}[relation]


def _choices(statement: Statement, point: Floats) -> Iterator[Floats]:
    """Points at which to test the rows of an ``if``, which mean something only within the bounds and at 0 or 1.

    Each binary variable takes both values, with the others near `point` and at their bounds, where big M matters.
    """
    lower, upper = np.array([(each.lower, each.upper) for each in statement.variables]).T
    binary = np.array([each.kind == "binary" for each in statement.variables])
    inside = np.clip(point[: statement.size], lower, upper)
    for switches in (np.rint(inside), 1 - np.rint(inside)):
        for others in (inside, lower, upper):
            values = np.where(binary, switches, np.where(np.isfinite(others), others, inside))
            yield np.concatenate([np.clip(values, lower, upper), point[statement.size :]])

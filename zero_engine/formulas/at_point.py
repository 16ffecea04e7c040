"""Working out the formulas themselves at a point, with numbers for the variables, to check their expansion."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

import numpy as np

from zero_engine.algebra import syntax
from zero_engine.errors import Place
from zero_engine.formulas import places
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.expansion import Expansion
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Floats
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.polynomials import Polynomials
from zero_engine.formulas.variables import Role
from zero_engine.games import FormulaGame
from zero_engine.payoffs.statement import Statement, Sums
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import ROUND_OFF
from zero_engine.tolerances.formulas import EVALUATION_ROUND_OFF


class _AtPoint(Evaluator):
    """Puts a number in place of each variable, so that nothing is multiplied out."""

    numbers_of_variables: Floats
    largest = 0.0
    """The largest value on the way, whose round-off may be left after terms cancel."""

    def value(self, node: syntax.Node, frame: Frame) -> Polynomials:
        value = super().value(node, frame)
        if value.terms:
            (rows, (variables,), _) = value.of_degree(1)
            numbers = np.bincount(rows, self.numbers_of_variables[variables], frame.size).astype(float)
            value = Polynomials.of_numbers(numbers, value.dropped)
        sizes = np.abs(value.constant)
        self.largest = max(self.largest, sizes.max(initial=0.0, where=sizes < np.inf))
        return value


class FormulaReading:
    """Compares a formula game with the statement of its expansion. It is a `Statement.source`."""

    def __init__(self, game: FormulaGame, expansion: Expansion) -> None:
        self._game = game
        self._expansion = expansion
        self._roles = [role for player in expansion.players for role in (player, *player.followers)]
        starts = {family.place: family.start for family in expansion.families}
        runs = [run for role in self._roles for run in role.variables]
        self._order = [starts[run.place] + row for run in runs for row in run.rows]
        """The number that each of the statement's variables has in the formulas."""

    def __call__(self, statement: Statement, point: Floats) -> Iterator[str]:
        if len(self._order) != statement.size or len(self._expansion.players) != len(statement.players):
            yield "the formulas have other variables than their expansion"
            return
        numbers = np.zeros(statement.size)
        numbers[self._order] = point[: statement.size]
        yield from self._variable_faults(statement)
        yield from self._objective_faults(statement, point, numbers)
        yield from self._row_faults(statement.excesses.at(point), statement, numbers)

    def _variable_faults(self, statement: Statement) -> Iterator[str]:
        written = []
        for family in self._expansion.families:
            bounds = np.column_stack([cast(Floats, family.lower), cast(Floats, family.upper)]).tolist()
            written += [(family.model.kind, lower, upper) for lower, upper in bounds]
        for number, variable in zip(self._order, statement.variables, strict=True):
            if written[number] != (variable.kind, variable.lower, variable.upper):
                yield f"the variable '{variable.name}' is not as its formulas state it"

    def _objective_faults(self, statement: Statement, point: Floats, numbers: Floats) -> Iterator[str]:
        expanded = [(role, each.name) for each in statement.players for role in (each, *getattr(each, "followers", ()))]
        objectives = [(role.objective, owner) for role, owner in expanded]
        table = statement.payoffs if len(expanded) == len(statement.players) else None
        values, sizes = (table or statement.table(objectives, [each.constant for each, _ in objectives])).at(point)
        worked_out = {}
        for index, (source, (role, _)) in enumerate(zip(self._roles, expanded, strict=True)):
            if source.role not in worked_out:
                place = (*source.role.place, "objective")
                worked_out[source.role] = self._work_out(place, source.role, source.role.frame, numbers)
            written, noise, sense = worked_out[source.role]
            same = abs(written[source.row] - values[index]) <= noise + ROUND_OFF * sizes[index]
            if not same or sense != role.objective.sense:
                yield f"the objective of '{role.name}' is not as its formula states it"

    def _row_faults(self, expanded: Sums, statement: Statement, numbers: Floats) -> Iterator[str]:
        runs = [*(run for role in self._roles for run in role.constraints), *self._expansion.shared]
        if sum(len(run.rows) for run in runs) != len(statement.rows):
            yield "the formulas have other constraints than their expansion"
            return
        worked_out = {
            place: self._work_out((*place, "formula"), role, frame, numbers)
            for place, role, frame in self._expansion.constraints
        }
        left_out = {place: np.ones(len(written), dtype=bool) for place, (written, _, _) in worked_out.items()}
        start = 0
        for run in runs:
            written, noise, relation = worked_out[run.place]
            rows = slice(start, start + len(run.rows))
            start = rows.stop
            left_out[run.place][run.rows] = False
            same = np.abs(written[run.rows] - expanded.values[rows]) <= noise + ROUND_OFF * expanded.sizes[rows]
            for row, agrees in zip(statement.rows[rows], same.tolist(), strict=True):
                if not agrees or row.relation != relation:
                    yield f"the constraint '{row.name}' is not as its formula states it"
        for place, (written, noise, relation) in worked_out.items():
            misses = {"<=": written, ">=": -written, "=": np.abs(written)}[relation]
            if (misses[left_out[place]] > noise).any():
                yield f"a case of '{places.title(self._game, place)}' is missing from the expansion"

    def _work_out(self, place: Place, role: Role | None, frame: Frame, numbers: Floats) -> tuple[Floats, float, str]:
        """An objective, or a row's left side less its right; a bound on its round-off; and its sense or relation."""
        text = places.get_at(self._game, place)
        tree = self._expansion.trees[place]
        evaluator = _AtPoint(self._expansion.data, self._expansion.variables, Budget(Clock()), text, role, 2, "")
        evaluator.numbers_of_variables = numbers
        with np.errstate(all="ignore"):
            if isinstance(tree, syntax.Goal):
                values = evaluator.value(tree.body, frame)
                kind = str(tree.sense)
            else:
                row = cast(syntax.Comparison, tree)
                values = evaluator.addition([(1, row.left), (-1, row.right)], frame)
                kind = row.relation.kind
        return values.constant, EVALUATION_ROUND_OFF * evaluator.largest, kind

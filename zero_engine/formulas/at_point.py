"""Working out the formulas themselves at a point, with numbers for the variables, to check their expansion."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, cast

import numpy as np

from zero_engine.algebra import syntax
from zero_engine.errors import Place
from zero_engine.formulas.assembly import Layout, Run
from zero_engine.formulas.compiling import Rows
from zero_engine.formulas.conditions import compared
from zero_engine.formulas.errors import HoldsVariable
from zero_engine.formulas.evaluation import Evaluator
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Floats, Ints, Mask
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.modes import Mode, Site
from zero_engine.formulas.polynomials import Polynomials
from zero_engine.formulas.variables import Role
from zero_engine.runs.clock import Clock
from zero_engine.tolerances.formulas import EVALUATION_ROUND_OFF


class Worked(NamedTuple):
    """The `values` of some formulas, with NaN where there is none, and a bound on the round-off of each.

    A row does not `apply` where it is the other case of an ``if``. Its value is then 0.
    """

    values: Floats
    noise: Floats
    apply: Mask

    def take(self, rows: Sequence[int]) -> Worked:
        """Some of them."""
        chosen = np.array(rows, dtype=np.intp)
        return Worked(self.values[chosen], self.noise[chosen], self.apply[chosen])


def _joined(parts: Sequence[Worked]) -> Worked:
    nothing = Worked(np.zeros(0), np.zeros(0), np.zeros(0, dtype=bool))
    return Worked(*map(np.concatenate, zip(nothing, *parts, strict=True)))


class _Numbers(Mode):
    """Puts a number in place of each variable, so that nothing is multiplied out."""

    def __init__(self, layout: Layout, x: Floats) -> None:
        super().__init__(layout.context, Budget(Clock()))
        self._numbers = np.zeros(len(x) + 1)  # the last entry is for NOWHERE
        self._numbers[layout.inputs] = x
        self.largest = 0.0
        """The largest value on the way, whose round-off may be left after terms cancel."""

    def variables(self, columns: Ints, dropped: Mask) -> Polynomials:
        return Polynomials.of_numbers(self._numbers[columns], dropped)

    def undefined(self, wrong: Mask, cause: str, site: Site) -> None:
        pass  # the value is NaN


class _AtPoint(Evaluator):
    def value(self, node: syntax.Node, frame: Frame) -> Polynomials:
        value = super().value(node, frame)
        if isinstance(node, syntax.Multiplication) and np.isnan(value.constant).any():
            value = value.only(~self._has_zero_weight(node, frame))
        mode = cast(_Numbers, self.mode)
        sizes = np.abs(value.constant)
        mode.largest = max(mode.largest, sizes.max(initial=0.0, where=sizes < np.inf))
        return value

    def _has_zero_weight(self, node: syntax.Multiplication, frame: Frame) -> Mask:
        """Where a factor of data is 0. There is then no term, as with a share of 0 times ``log(x)`` at 0."""
        zero = np.zeros(frame.size, dtype=bool)
        for operator, factor in node.factors:
            with suppress(HoldsVariable):
                zero |= (operator == "*") & (self.numbers(factor, frame).constant == 0)
        return zero


class FormulasAt:
    """The formulas at the point `x`: every expanded player's `all_variables`, and then the prices."""

    @np.errstate(all="ignore")
    def __init__(self, layout: Layout, x: Floats) -> None:
        self._layout = layout
        self._mode = _Numbers(layout, x)
        for definition in layout.definitions:
            _AtPoint(self._mode, (*definition.place, "formula"), definition.role, 2).definition(definition)
        self._largest = self._mode.largest
        self._cases: dict[Rows, Worked] = {}

    def objectives(self) -> Worked:
        """The objective of each expanded player, and after it those of its followers."""
        sources = self._layout.roles
        of_role = {role: self._objective(role) for role in dict.fromkeys(source.role for source in sources)}
        return _joined([of_role[source.role].take([source.row]) for source in sources])

    def rows(self) -> Worked:
        """The left side less the right of the expanded constraints: the players' in order, and then the shared."""
        return self._of_runs(self._layout.rows)

    def markets(self) -> Worked:
        """Supply less demand in each market."""
        return self._of_runs(self._layout.markets)

    def _of_runs(self, runs: Sequence[Run]) -> Worked:
        return _joined([self.case(cast(Rows, run.part)).take(run.rows) for run in runs])

    @np.errstate(all="ignore")
    def case(self, rows: Rows) -> Worked:
        """The left side less the right in all rows of a case, also those that the expansion leaves out."""
        if rows not in self._cases:
            evaluator = self.evaluator((*rows.place, "formula"), rows.role)
            apply = _applies(rows, evaluator)
            values = np.zeros(rows.frame.size)
            values[apply] = evaluator.difference(rows.case.comparison, rows.frame.take(np.flatnonzero(apply))).constant
            self._cases[rows] = self._worked(values, apply)
        return self._cases[rows]

    @np.errstate(all="ignore")
    def _objective(self, role: Role) -> Worked:
        place = (*role.place, "objective")
        goal = cast(syntax.Goal, self._layout.context.tree(place))
        values = self.evaluator(place, role).value(goal.body, role.frame).constant
        return self._worked(values, np.ones(len(values), dtype=bool))

    def evaluator(self, place: Place, role: Role | None) -> Evaluator:
        """Works out any part of the formula at `place`."""
        self._mode.largest = self._largest
        return _AtPoint(self._mode, place, role, 2)

    def _worked(self, values: Floats, apply: Mask) -> Worked:
        return Worked(values, np.full(len(values), EVALUATION_ROUND_OFF * self._mode.largest), apply)


def typed_values(layout: Layout, x: Floats) -> Floats:
    """See `NonlinearGame.typed`."""
    formulas = FormulasAt(layout, x)
    worked = _joined([formulas.objectives(), formulas.rows(), formulas.markets()])
    return np.where(worked.apply, worked.values, np.nan)


def _applies(rows: Rows, evaluator: Evaluator) -> Mask:
    condition = rows.case.condition
    if condition is None:
        return np.ones(rows.frame.size, dtype=bool)
    try:
        holds = evaluator.domains.holds(condition, rows.frame)
    except HoldsVariable:
        assert isinstance(condition, syntax.Comparison)
        holds = compared(evaluator.difference(condition, rows.frame).constant, condition)
    return holds == rows.case.when

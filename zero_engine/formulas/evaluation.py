"""Working out a formula's tree for all rows of a frame at once."""

from __future__ import annotations

import functools
from collections import ChainMap
from collections.abc import Callable, Container
from typing import Any

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.algebra.parsing import require_one_reading
from zero_engine.algebra.tokens import in_quotes, quote
from zero_engine.formulas.data import Data
from zero_engine.formulas.domains import Domains, names_in
from zero_engine.formulas.errors import Fault, Unavailable, code, listed, way_forward
from zero_engine.formulas.frames import Frame, Index
from zero_engine.formulas.keys import Floats, Ints, Keys
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.polynomials import Allow, Polynomials, Total, whole_if_near
from zero_engine.formulas.subscripts import Subscripts, index_of
from zero_engine.formulas.variables import Role, Variables

_INFINITY = ("inf", "infinity")
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": lambda x: np.log(np.where(x > 0, x, np.nan)),
    "floor": lambda x: np.floor(whole_if_near(x)),
    "ceil": lambda x: np.ceil(whole_if_near(x)),
    "round": lambda x: np.sign(x) * np.floor(whole_if_near(np.abs(x) + 0.5)),
}


class Evaluator:
    """Works out one formula, `text`, of `role`, or of no one if it is shared.

    Its terms may multiply `degree` variables. `only_own` is why it may hold no opponent's, if it may not.
    """

    def __init__(
        self, data: Data, variables: Variables, budget: Budget, text: str, role: Role | None, degree: int, only_own: str
    ) -> None:
        self._data = data
        self._variables = variables
        self._budget = budget
        self._text = text
        self._role = role
        self._degree = degree
        self._only_own = only_own
        self._names: Container[str] = ChainMap[str, Any](data.numbers, variables.by_name)  # type: ignore[arg-type]
        self._subscripts = Subscripts(data, self.numbers)
        self.domains = Domains(self._subscripts, budget)

    def numbers(self, node: syntax.Node, frame: Frame) -> Polynomials:
        """The value of a part that may hold no variable."""
        degree, self._degree = self._degree, 0
        try:
            return self.value(node, frame)
        finally:
            self._degree = degree

    def value(self, node: syntax.Node, frame: Frame) -> Polynomials:
        """The polynomial that the node stands for in each row."""
        self._budget.step(frame.size, node.start)
        match node:
            case syntax.Numeral():
                require_one_reading(node, self._names)
                return Polynomials.of_numbers(np.full(frame.size, node.value))
            case syntax.Name():
                return self._name(node, frame)
            case syntax.Addition():
                return self.addition(node.terms, frame)
            case syntax.Multiplication():
                return self._multiplication(node, frame)
            case syntax.Power():
                return self._power(node, frame)
            case syntax.Sum():
                return self._sum(node, frame)
            case syntax.Indicator():
                return Polynomials.of_numbers(self.domains.holds(node.condition, frame).astype(float))
            case syntax.Call():
                return self._call(node, frame)
        assert isinstance(node, syntax.Group)
        return self.value(node.inner, frame)

    def addition(self, terms: list[tuple[int, syntax.Node]], frame: Frame) -> Polynomials:
        """The sum of nodes, each with its sign."""
        total = Total(frame.size)
        for sign, term in terms:
            value = self.value(term, frame)
            total.add(value if sign > 0 else value.negated())
            self._budget.hold(total.count, term.start)
        self._budget.step(total.count, terms[0][1].start)
        return total.result()

    def _allow(self, node: syntax.Node) -> Allow:
        return functools.partial(self._budget.step, position=node.start)

    def _excerpt(self, node: syntax.Node) -> str:
        return code(self._text[node.start : node.end])

    def _name(self, node: syntax.Name, frame: Frame) -> Polynomials:
        name = node.name.text
        index = index_of(node, frame)
        column = self._subscripts.column(node, frame)
        is_number = node.alone and name in self._data.numbers
        is_own = node.owner is None and self._variables.is_own(node, self._role)
        meanings = {"an index": index, "a named number": is_number, "a column": column, "a variable": is_own}
        if len(clash := [meaning for meaning, applies in meanings.items() if applies]) > 1:
            raise AlgebraError(f"{code(name)} is both {listed(clash)}: rename one of them", node.start)
        if index:
            return Polynomials.of_numbers(self._index_as_number(node, index, frame))
        if is_number:
            return Polynomials.of_numbers(np.full(frame.size, self._data.numbers[name]))
        if column:
            return self._subscripts.values(column, node, frame)
        if name in self._variables.broken:
            raise Unavailable
        if name in self._variables.by_name and not self._degree:
            cause = f"{code(name)} is a variable, but only numbers and data can stand here"
            raise AlgebraError(f"{cause}: say what depends on it in a constraint", node.start)
        if name in self._variables.by_name:
            return self._variables.pick(node, frame, self._role, self._subscripts, self._only_own)
        if node.alone and name.lower() in _INFINITY:
            return Polynomials.of_numbers(np.full(frame.size, np.inf))
        raise self._unknown(node, frame)

    def _index_as_number(self, node: syntax.Name, index: Index, frame: Frame) -> Floats:
        values = frame.members.numbers(index.ids)
        if np.isnan(values).any():
            row = int(np.isnan(values).argmax())
            cause = f"{code(node.name.text)} stands for {frame.members.labels[index.ids[row]]}, which is not a number"
            advice = f"use it in brackets, as in cost[{node.name.text}], or compare it with a member in quotes"
            raise Fault(f"{cause}: {advice}", node.start, frame.at(row), names_members=True)
        return values

    def _unknown(self, node: syntax.Name, frame: Frame) -> AlgebraError:
        name, data = node.name.text, self._data
        if name in data.columns and node.owner is not None and node.owner.text in frame.indices:
            written = f"{quote(name, indexed=True)}[{node.owner.text}]"
            return AlgebraError(f"{code(name)} is data, not a variable: write {written}", node.start)
        if name in data.columns and node.owner is not None:
            tables = [column.table.name for column in data.columns[name]]
            if node.owner.text not in tables:
                advice = f"it is in {listed([code(table) for table in tables])}"
                return AlgebraError(f"no table {code(node.owner.text)} has a column {code(name)}: {advice}", node.start)
        if name in data.columns:
            return self._subscripts.wrong_count(node)
        if name in data.numbers or name in frame.indices:
            cause = f"{code(name)} is {'one number for all' if name in data.numbers else 'an index'}: write it alone"
        elif name in data.sets or name in data.tables:
            cause = f"{code(name)} is a set: run over it, as in sum(k in {quote(name, indexed=True)}: ...)"
        elif name.lower() == "sum":
            cause = "a sum is written with parentheses, as in sum(j in item: x[j])"
        elif node.alone and node.name.kind == "name" and name in data.texts:
            cause = f"{code(name)} is a member: write {in_quotes(name)} in quotes, in brackets or in a condition"
        else:
            known = [*data.numbers, *data.columns, *self._variables.by_name, *frame.indices]
            spaced = [each for each in known if each != name and name in each.split()]
            advice = way_forward(name, known, "add it as a number, a column or a variable")
            advice = f"; write {in_quotes(spaced[0])} in quotes" if spaced else advice
            cause = f"nothing is called {code(name)}{advice}"
        return AlgebraError(cause, node.name.position)

    def _multiplication(self, node: syntax.Multiplication, frame: Frame) -> Polynomials:
        first = node.factors[0][1]
        result = self.value(first, frame)
        with_variables = [first] if result.degree else []
        for operator, factor in node.factors[1:]:
            value = self.value(factor, frame)
            self._budget.step(result.count + value.count, factor.start)
            if operator == "/":
                result = self._quotient(result, value, factor, frame)
                continue
            with_variables += [factor] if value.degree else []
            if result.degree + value.degree > self._degree:
                raise self._too_high(result.degree + value.degree, with_variables, factor.start)
            result = result.times(value, self._allow(factor))
        return result

    def _quotient(self, value: Polynomials, divisor: Polynomials, node: syntax.Node, frame: Frame) -> Polynomials:
        if divisor.degree:
            cause = f"{self._excerpt(node)} holds a variable, so nothing can be divided by it: divide by data only"
            raise AlgebraError(cause, node.start)
        zero = (divisor.constant == 0) & ~divisor.dropped & ~value.dropped
        cause = f"this divides by {self._excerpt(node)}, which is 0: change the data, or add a condition"
        frame.refuse(zero, cause, node.start)
        return value.over(divisor)

    def _too_high(self, degree: int, factors: list[syntax.Node], position: int) -> AlgebraError:
        source = f"the {'factors' if len(factors) > 1 else 'power'} {listed([self._excerpt(each) for each in factors])}"
        if self._degree == 1:
            rule, advice = "a constraint must be linear", "products of variables belong in the objective"
        else:
            rule, advice = "a term can multiply two variables at most", "remove a factor, or make it data"
        return AlgebraError(f"{rule}, but this one has degree {degree:g}, from {source}: {advice}", position)

    def _power(self, node: syntax.Power, frame: Frame) -> Polynomials:
        base, exponent = self.value(node.base, frame), self.numbers(node.exponent, frame)
        if not base.degree:
            return self._defined(np.power(base.constant, exponent.constant), [base, exponent], node, frame)
        written = node.exponent.value if isinstance(node.exponent, syntax.Numeral) else 1.0
        power = float(exponent.constant[0]) if frame.size else written
        if power < 1 or not power.is_integer() or (exponent.constant != power).any():
            raise AlgebraError("a power of a variable must be 1 or 2, and the same throughout, as in q^2", node.mark)
        if power * base.degree > self._degree:
            raise self._too_high(int(power) * base.degree, [node], node.mark)
        return base if power == 1 else base.times(base, self._allow(node))

    def _call(self, node: syntax.Call, frame: Frame) -> Polynomials:
        arguments = [self.numbers(argument, frame) for argument in node.arguments]
        if node.function in _FUNCTIONS:
            return self._defined(_FUNCTIONS[node.function](arguments[0].constant), arguments, node, frame)
        # Of the numbers that min and max compare, only those that fell off the end are dropped.
        pick, neutral = (np.minimum, np.inf) if node.function == "min" else (np.maximum, -np.inf)
        values = pick.reduce([np.where(each.dropped, neutral, each.constant) for each in arguments])
        return Polynomials.of_numbers(values, np.logical_and.reduce([each.dropped for each in arguments]))

    def _defined(self, values: Floats, arguments: list[Polynomials], node: syntax.Node, frame: Frame) -> Polynomials:
        dropped = np.logical_or.reduce([argument.dropped for argument in arguments])
        cause = f"{self._excerpt(node)} has no value: change the data, or add a condition"
        frame.refuse(np.isnan(values) & ~dropped, cause, node.start)
        return Polynomials.of_numbers(values, dropped)

    def _sum(self, node: syntax.Sum, frame: Frame) -> Polynomials:
        """A sum is worked out once for each combination of the indices that it reads, and then copied."""
        cases = Keys(self._read_by(node, frame), frame.size)
        repeats = len(cases.first) < frame.size
        outer = frame.take(np.sort(cases.first)) if repeats else frame
        inner, parents = self.domains.expand(node.domain, outer)
        total = self.value(node.body, inner).summed(parents, outer.size)
        if not repeats:
            return total
        case_of_row = np.searchsorted(np.sort(cases.first), cases.first[cases.groups])
        return total.of_rows(case_of_row, self._allow(node))

    def _read_by(self, node: syntax.Sum, frame: Frame) -> list[Ints]:
        """The columns of the frame on which the sum's value depends."""
        names = names_in(node)
        columns = [index.ids for name, index in frame.indices.items() if name in names]
        for each in syntax.walk(node):
            if not isinstance(each, syntax.Name):
                continue
            families = self._variables.by_name.get(each.name.text, ())
            of_followers = any(family.role.leader for family in families)
            if families and (each.owner is None or of_followers or self._only_own):
                return columns + [ids for ids in (frame.player, frame.follower) if ids is not None]
        return columns

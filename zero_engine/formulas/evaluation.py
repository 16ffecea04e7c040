"""Working out a formula's tree for all rows of a frame at once."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Container, Sequence
from typing import Any

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.algebra.parsing import require_one_reading
from zero_engine.errors import Place
from zero_engine.formulas import names, places
from zero_engine.formulas.context import Definition
from zero_engine.formulas.domains import Domains, names_in
from zero_engine.formulas.errors import HoldsVariable, OutOfPlace, TooLarge, Unavailable, code
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import NOWHERE, Ints, Keys
from zero_engine.formulas.modes import Mode, Site
from zero_engine.formulas.operations import ROUNDING, Operations
from zero_engine.formulas.polynomials import Polynomials, Total
from zero_engine.formulas.subscripts import Subscripts, index_of
from zero_engine.formulas.variables import Role

_INFINITY = ("inf", "infinity")
_ONLY_DATA = "only numbers and data can stand here: say what depends on it in a constraint"


class Evaluator:
    """Works out the formula at `place`, of `role`, or of no one if it is shared.

    Its terms may multiply `degree` variables. `only_own` is why it may hold no opponent's, if it may not.
    """

    def __init__(self, mode: Mode, place: Place, role: Role | None, degree: int = 0, only_own: str = "") -> None:
        context = self._context = mode.context
        self.mode = mode
        self._place = place
        self._text = places.get_at(context.game, place)
        self._role = role
        self._only_own = only_own
        declared: list[Any] = [context.data.numbers, context.columns.by_name, context.defined.by_name]
        self._names: Container[str] = ChainMap(*declared)
        self._subscripts = Subscripts(context.data, self.numbers, context.definition_names)
        self.operations = Operations(mode, min(degree, mode.degree))
        self.domains = Domains(self._subscripts, mode.budget)

    def site(self, node: syntax.Node, frame: Frame) -> Site:
        """Where a node of this formula is worked out."""
        return Site(self._place, self._text, node, frame)

    def numbers(self, node: syntax.Node, frame: Frame) -> Polynomials:
        """The value of a part that may hold no variable."""
        degree = self.operations.degree
        self.operations.degree = 0
        try:
            return self.value(node, frame)
        finally:
            self.operations.degree = degree

    def value(self, node: syntax.Node, frame: Frame) -> Polynomials:
        """The polynomial that the node stands for in each row."""
        self.mode.budget.step(frame.size, node.start)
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
                base, exponent = self.value(node.base, frame), self.value(node.exponent, frame)
                written = node.exponent.value if isinstance(node.exponent, syntax.Numeral) else 1.0
                return self.operations.power(base, exponent, self.site(node, frame), written)
            case syntax.Sum():
                return self._sum(node, frame)
            case syntax.Indicator():
                return Polynomials.of_numbers(self.domains.holds(node.condition, frame).astype(float))
            case syntax.Call():
                return self._call(node, frame)
            case syntax.Payoff():
                return self._payoff(node, frame)
        assert isinstance(node, syntax.Group)
        return self.value(node.inner, frame)

    def addition(self, terms: Sequence[tuple[int, syntax.Node]], frame: Frame) -> Polynomials:
        """The sum of nodes, each with its sign."""
        total = Total(frame.size)
        for sign, term in terms:
            value = self.value(term, frame)
            total.add(value if sign > 0 else value.negated())
            self.mode.budget.hold(total.count, term.start)
        self.mode.budget.step(total.count, terms[0][1].start)
        return total.result()

    def difference(self, comparison: syntax.Comparison, frame: Frame) -> Polynomials:
        """The left side less the right."""
        return self.addition([(1, comparison.left), (-1, comparison.right)], frame)

    def _name(self, node: syntax.Name, frame: Frame) -> Polynomials:
        name, context = node.name.text, self._context
        index = index_of(node, frame)
        column = self._subscripts.column(node, frame)
        names.require_one_meaning(node, index, column, self._role, context)
        if index:
            return Polynomials.of_numbers(names.index_as_number(node, index, frame))
        if node.alone and name in context.data.numbers:
            return Polynomials.of_numbers(np.full(frame.size, context.data.numbers[name]))
        if column:
            return self._subscripts.values(column, node, frame)
        if name in context.columns.broken or name in context.defined.broken:
            raise Unavailable
        if name in context.defined.by_name:
            return self._defined(node, frame)
        if not self.operations.degree and (name in context.variable_names or name in context.price_names):
            what = "a price" if name in context.price_names else "a variable"
            raise HoldsVariable(f"{code(name)} is {what}, but {_ONLY_DATA}", node.start)
        if name in context.columns.by_name:
            only_own = "" if name in context.price_names else self._only_own
            return self.mode.variables(*context.columns.pick(node, frame, self._role, self._subscripts, only_own))
        if node.alone and name.lower() in _INFINITY:
            return Polynomials.of_numbers(np.full(frame.size, np.inf))
        raise names.unknown(node, frame, context, self._subscripts)

    def _defined(self, node: syntax.Name, frame: Frame) -> Polynomials:
        numbers, dropped = self._context.defined.pick(node, frame, self._role, self._subscripts)
        alike = self._context.defined.by_name[node.name.text]
        site = self.site(node, frame)
        total = Total(frame.size)
        for definition in alike:
            rows = np.flatnonzero((definition.start <= numbers) & (numbers < definition.start + definition.frame.size))
            if len(rows) or len(alike) == 1:
                try:
                    whole = self.definition(definition, node.start)
                except OutOfPlace as error:
                    raise type(error)(f"in {code(node.name.text)}, {error.cause}", node.start) from None
                chosen = whole.of_rows(numbers[rows] - definition.start, self.operations.allow(site))
                total.add(chosen.summed(rows, frame.size))
        value = total.result()
        if value.degree > self.operations.degree:
            return self.mode.apply("*", [value], site)
        if self._only_own:
            self._require_own(value, site)
        return Polynomials(value.constant, value.terms, dropped)

    def definition(self, definition: Definition, position: int = 0) -> Polynomials:
        """The value of a definition, whose name stands at `position`, in its own rows. It is worked out once."""
        mode, context = self.mode, self._context
        degree = mode.degree if self.operations.degree else 0
        known = mode.known if degree else context.constants
        place = (*definition.place, "formula")
        if definition in known:
            return known[definition]
        if definition in mode.waiting:
            self._report_circle(definition, position)
        if place in context.failed:
            raise Unavailable
        mode.waiting[definition] = position
        try:
            evaluator = type(self)(mode, place, definition.role, degree)
            tree = context.tree(place)
            value = evaluator.value(tree, definition.frame).merged()
            known[definition] = mode.named(value, evaluator.site(tree, definition.frame))
        except (OutOfPlace, TooLarge):
            raise
        except AlgebraError as error:
            context.report(context.located(error, place, definition.frame))
            raise Unavailable from None
        finally:
            del mode.waiting[definition]
        return known[definition]

    def _report_circle(self, definition: Definition, position: int) -> None:
        waiting = list(self.mode.waiting)
        circle = waiting[waiting.index(definition) :]
        steps = ", which uses ".join(code(each.model.name) for each in (*circle[1:], definition))
        advice = "write one of them out, or make it a variable with an equation as its constraint"
        if len(circle) == 1:
            steps = "itself"
            advice = "write it as a sum, or make it a variable with an equation as its constraint"
        at = self.mode.waiting[circle[1]] if len(circle) > 1 else position
        error = AlgebraError(f"{code(definition.model.name)} uses {steps}: {advice}", at)
        self._context.report(self._context.located(error, (*definition.place, "formula"), None))

    def _require_own(self, value: Polynomials, site: Site) -> None:
        assert site.frame.player is not None
        wrong = np.zeros(site.frame.size, dtype=bool)
        for terms in value.terms.values() if self.mode.degree > 1 else ():
            for factor in terms.factors:
                wrong[terms.rows[self._context.owners[factor] != site.frame.player[terms.rows]]] = True
        site.frame.refuse(wrong, f"in {site.excerpt}, {self._only_own}", site.node.start)

    def _payoff(self, node: syntax.Payoff, frame: Frame) -> Polynomials:
        site = self.site(node, frame)
        if not self.operations.degree:
            raise HoldsVariable(f"{site.excerpt} varies, but {_ONLY_DATA}", node.start)
        total = Total(frame.size)
        for role, wanted in names.payoff_owners(node, frame, self._role, self._context).items():
            rows = np.flatnonzero(wanted != NOWHERE)
            chosen = self.mode.payoff(role, site).of_rows(wanted[rows], self.operations.allow(site))
            total.add(chosen.summed(rows, frame.size))
        return total.result()

    def _multiplication(self, node: syntax.Multiplication, frame: Frame) -> Polynomials:
        site = self.site(node, frame)
        result = self.value(node.factors[0][1], frame)
        for operator, factor in node.factors[1:]:
            value = self.value(factor, frame)
            self.mode.budget.step(result.count + value.count, factor.start)
            if operator == "/":
                result = self.operations.quotient(result, value, site, self.site(factor, frame))
            else:
                result = self.operations.product(result, value, site)
        return result

    def _call(self, node: syntax.Call, frame: Frame) -> Polynomials:
        site = self.site(node, frame)
        value = (self.numbers if node.function in ROUNDING else self.value)(node.arguments[0], frame)
        if len(node.arguments) == 1:
            return self.operations.function(node.function, value, site)
        for argument in node.arguments[1:]:
            value = self.operations.extreme(node.function, value, self.value(argument, frame), site)
        return value

    def _sum(self, node: syntax.Sum, frame: Frame) -> Polynomials:
        """A sum is worked out once for each combination of the indices that it reads, and then copied."""
        inside = [each for each in syntax.walk(node) if isinstance(each, syntax.Name | syntax.Payoff)]
        cases = Keys(self._read_by(node, inside, frame), frame.size)
        repeats = len(cases.first) < frame.size
        outer = frame.take(np.sort(cases.first)) if repeats else frame
        inner, parents = self.domains.expand(node.domain, outer)
        body = self.value(node.body, inner)
        if node.function == "sum":
            total = body.summed(parents, outer.size)
        else:
            total = self.operations.extreme_of_groups(node.function, body, parents, outer.size, self.site(node, inner))
        of_players = self._role is not None and self._role.place and any(each.owner for each in inside)
        if repeats or of_players:
            total = self.mode.shared(total, self.site(node, outer))
        if not repeats:
            return total
        case_of_row = np.searchsorted(np.sort(cases.first), cases.first[cases.groups])
        return total.of_rows(case_of_row, self.operations.allow(self.site(node, frame)))

    def _read_by(self, node: syntax.Sum, inside: Sequence[syntax.Name | syntax.Payoff], frame: Frame) -> list[Ints]:
        """The columns of the frame on which the sum's value depends."""
        words = names_in(node)
        columns = [index.ids for name, index in frame.indices.items() if name in words]
        if any(map(self._depends_on_role, inside)):
            columns += [ids for ids in (frame.player, frame.follower) if ids is not None]
        return columns

    def _depends_on_role(self, node: syntax.Name | syntax.Payoff) -> bool:
        """Whether it matters whose formula the node stands in."""
        if isinstance(node, syntax.Payoff):
            return self._context.has_followers
        name = node.name.text
        families = self._context.columns.by_name.get(name) or self._context.defined.by_name.get(name, [])
        return any(
            self._only_own or family.role.leader or (node.owner is None and family.role.place) for family in families
        )

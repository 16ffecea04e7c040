"""The mode of nonlinear games: each operation on variables becomes a node of a graph, and so one more column.

Every value is then linear in the columns. Nodes with the same arguments are one node.
"""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Sequence

import numpy as np

from zero_engine.algebra import format_number
from zero_engine.formulas.context import Context
from zero_engine.formulas.errors import Fault, FormulaError
from zero_engine.formulas.keys import NOWHERE, Floats, Ints, Mask
from zero_engine.formulas.limits import Budget
from zero_engine.formulas.modes import Mode, Operation, Site
from zero_engine.formulas.polynomials import Polynomials
from zero_engine.games.base import INFINITE
from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Builder, Graph, Undefined
from zero_engine.mathopt.expressions.operations import RULES, Op

_OPS = {"*": Op.PRODUCT, "/": Op.QUOTIENT, "^": Op.POWER, "exp": Op.EXP, "log": Op.LOG, "abs": Op.ABS}
_OPS |= {"min": Op.MIN, "max": Op.MAX}
_UNDEFINED = {
    Op.PRODUCT: "the product of {} and {} is too large",
    Op.QUOTIENT: "it divides {} by {}",
    Op.POWER: "it raises {} to the power {}",
    Op.EXP: "exp({}) is too large",
    Op.LOG: "it takes the logarithm of {}",
}


def forms_of(value: Polynomials) -> Forms:
    """Linear polynomials as forms of the graph's columns."""
    terms = value.of_degree(1)
    return Forms.of_terms(terms.rows, terms.factors[0], terms.values, value.constant + 0.0)


class Nodes(Mode):
    """Builds the graph. A node's tag counts the rows of all sites before its own, and then its row."""

    degree = 1

    def __init__(self, context: Context, budget: Budget) -> None:
        super().__init__(context, budget)
        self._builder = Builder(context.columns.count)
        self._columns: dict[tuple[object, ...], int] = {}
        self._sites: list[Site] = []
        self._first_tags = [0]

    def graph(self, outputs: Forms, inputs: Ints | None = None) -> Graph:
        """The graph so far. `inputs` are the columns of the variables and prices, in the order that it is to have."""
        graph = self._builder.graph(outputs)
        if inputs is None:
            return graph
        builder = Builder(graph.inputs)
        return builder.graph(builder.include(graph, np.argsort(inputs)))

    def site_of(self, tag: int) -> tuple[Site, int]:
        """Where the node with this tag was first written, and its row there."""
        number = bisect.bisect_right(self._first_tags, tag) - 1
        return self._sites[number], tag - self._first_tags[number]

    def explain(self, undefined: Undefined) -> FormulaError:
        """The error for a node without a value."""
        site, row = self.site_of(undefined.tag)
        reason = _UNDEFINED.get(undefined.op, "a number in it is too large")
        reason = reason.format(*(format_number(float(f"{value:.6g}")) for value in undefined.arguments))
        advice = "give the variables bounds or a start at which it has one"
        fault = Fault(f"{site.excerpt} has no value, since {reason}: {advice}", site.node.start, site.frame.at(row))
        return self.context.located(fault, site.place, None)

    def apply(self, operation: Operation, arguments: Sequence[Polynomials], site: Site) -> Polynomials:
        op = _OPS[operation]
        first, second = arguments[0].merged(), arguments[-1].merged()
        dropped = first.dropped | second.dropped
        first_varies, second_varies = first.lengths > 0, second.lengths > 0
        fixed = ~first_varies & ~second_varies
        numbers = np.where(fixed & ~dropped, RULES[op].value(first.constant, second.constant, second.constant), 0.0)
        wrong = np.isnan(numbers) if op in (Op.MIN, Op.MAX) else ~np.isfinite(numbers)
        self.undefined(wrong, f"{site.excerpt} has no value: change the data, or add a condition", site)
        # In the rows where the result is linear, it is a number, a multiple of an argument, or a sum of those.
        of_first, of_second = np.zeros(site.frame.size), np.zeros(site.frame.size)
        linear = fixed | dropped
        if op == Op.PRODUCT:
            linear |= ~first_varies | ~second_varies
            of_first = np.where(second_varies, 0.0, second.constant)
            of_second = np.where(first_varies, 0.0, first.constant)
        elif op == Op.QUOTIENT:
            linear |= ~second_varies | (~first_varies & (first.constant == 0))
            of_first = np.where(second_varies, 0.0, 1 / second.constant)
        elif op == Op.POWER:
            linear |= np.isin(second.constant, (0, 1))
            of_first[second.constant == 1] = 1.0
            numbers[(second.constant == 0) & ~dropped] = 1.0
        elif op in (Op.MIN, Op.MAX):
            beaten = np.inf if op == Op.MIN else -np.inf
            of_first[(second.constant == beaten) | forms_of(first).equals(forms_of(second))] = 1.0
            of_second[(first.constant == beaten) & (of_first == 0)] = 1.0
            linear |= (of_first + of_second) > 0
        value = Polynomials.of_numbers(numbers)
        for argument, factors in ((first, of_first), (second, of_second)):
            used = (factors != 0) & ~fixed & ~dropped
            if used.any():
                scale = Polynomials.of_numbers(np.where(used, factors, 0.0))
                value = value.plus(argument.only(used).times(scale, lambda _: None))
        operands = [first, second] if RULES[op].binary else [first]
        exponents = second.constant if op == Op.POWER else np.zeros(site.frame.size)
        value = value.plus(self._nodes(op, operands, exponents, ~linear, site))
        return Polynomials(value.constant, value.terms, dropped)

    def shared(self, value: Polynomials, site: Site) -> Polynomials:
        value = value.merged()
        return self._identities(value, value.lengths > 1, site, reuse=True)

    def named(self, value: Polynomials, site: Site) -> Polynomials:
        # A player may take this node as given, so it must stand for this definition alone.
        return self._identities(value, value.lengths > 0, site, reuse=False)

    def _identities(self, value: Polynomials, chosen: Mask, site: Site, reuse: bool) -> Polynomials:
        chosen = chosen & np.isfinite(value.constant)
        if not chosen.any():
            return value
        return value.only(~chosen).plus(self._nodes(Op.IDENTITY, [value], np.zeros(len(chosen)), chosen, site, reuse))

    def _nodes(
        self, op: Op, operands: Sequence[Polynomials], exponents: Floats, chosen: Mask, site: Site, reuse: bool = True
    ) -> Polynomials:
        """A node in each of the `chosen` rows."""
        rows = np.flatnonzero(chosen)
        forms = [forms_of(each).take(rows) for each in operands]
        exponents = exponents[rows]
        wrong = ~(np.abs(exponents) < INFINITE)
        for each in forms:
            wrong |= ~(np.abs(each.constant) < INFINITE)
            wrong[each.rows[~(np.abs(each.values) < INFINITE)]] = True
        cause = f"{site.excerpt} holds a number of 1e20 or more: check the data, or use larger units"
        site.frame.take(rows).refuse(wrong, cause, site.node.start)

        width = self._builder.width
        self.budget.columns(width + len(rows), site.node.start)
        columns = np.full(site.frame.size, NOWHERE)
        columns[rows] = self._find(op, forms, exponents) if reuse else width + np.arange(len(rows))
        distinct, new = np.unique(columns[rows], return_index=True)
        new = new[distinct >= width]
        if len(new):
            forms = [each.take(new) for each in forms]
            self.budget.keep_terms(sum(len(each.rows) for each in forms))
            self._builder.add(op, *forms, exponent=exponents[new], tag=self._first_tags[-1] + rows[new])
            self._sites.append(site)
            self._first_tags.append(self._first_tags[-1] + site.frame.size)
        return Polynomials.of_variables(columns, ~chosen)

    def _find(self, op: Op, forms: Sequence[Forms], exponents: Floats) -> list[int]:
        """The column of each node. Those that are new are numbered in the order in which they first appear."""
        shift = self._builder.width - len(self._columns)
        keys = zip(itertools.repeat(op), exponents.tolist(), *map(_keys, forms))
        return [self._columns.setdefault(key, len(self._columns) + shift) for key in keys]


def _keys(forms: Forms) -> list[tuple[bytes, float]]:
    """For each form, something to look it up by."""
    terms = np.column_stack([forms.columns, forms.values])
    packed, width = terms.tobytes(), 2 * terms.itemsize
    spans = zip((width * forms.starts).tolist(), (width * forms.counts).tolist(), strict=True)
    return list(zip((packed[start : start + size] for start, size in spans), forms.constant.tolist(), strict=True))

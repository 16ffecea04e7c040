"""One formula as it would stand in a paper, with sums and indices."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from zero_engine.algebra import syntax
from zero_engine.algebra.tokens import Token
from zero_engine.formulas.markup import Html, is_symbol
from zero_engine.formulas.subscripts import bare, quoted

N = TypeVar("N", bound=syntax.Node)


class Notation:
    """Writes trees in one markup."""

    def __init__(self, markup: Html) -> None:
        self.markup = markup
        self._symbols = markup.symbols
        self._in_script = False

    def of(self, node: syntax.Node) -> str:
        """Any node."""
        match node:
            case syntax.Numeral():
                return self.markup.number(node.value)
            case syntax.Name():
                return self._name(node)
            case syntax.Group():
                return self.markup.enclosed(self.of(bare(node)))
            case syntax.Addition():
                return self._addition(node)
            case syntax.Multiplication():
                return self._multiplication(node.factors)
            case syntax.Power():
                return self._power(node)
            case syntax.Indicator():
                return self.markup.enclosed(self._part(node.condition), "[")
            case syntax.Call():
                return self._call(node)
            case syntax.Sum():
                ranges = [self._small(self._part, part) for part in node.domain.parts]
                return self.markup.summation(ranges, self._tight(node.body), node.function)
            case syntax.Payoff():
                return self.markup.text("payoff") + self.markup.enclosed(self._owner(node.owner, node.group))
            case syntax.Conditional():
                return self._conditional(node)
            case syntax.Domain():
                return self._symbols[","].join(self._small(self._part, part) for part in node.parts)
            case syntax.Comparison():
                return self.of(node.left) + self._symbols[node.relation.kind] + self.of(node.right)
        assert isinstance(node, syntax.Goal)
        return self.of(node.body)

    def _small(self, write: Callable[[N], str], node: N) -> str:
        """A node in a subscript or an exponent, where a fraction has a slash."""
        outer = self._in_script
        self._in_script = True
        try:
            return write(node)
        finally:
            self._in_script = outer

    def _conditional(self, node: syntax.Conditional) -> str:
        text = self._part(node.condition) + self._symbols["implies"] + self.of(node.then)
        if node.otherwise is None:
            return text
        space = self._symbols["space"]
        return f"{text},{space}{space}{self.markup.text('else')}{space}{self.of(node.otherwise)}"

    def _owner(self, owner: Token, group: Token | None) -> str:
        text = (self.markup.name if is_symbol(owner.text) and owner.text.islower() else self.markup.text)(owner.text)
        return text if group is None else self.markup.text(group.text) + self.markup.enclosed(text, "[")

    def _tight(self, node: syntax.Node) -> str:
        """A node that must hold together beside an operator."""
        return self.markup.enclosed(self.of(node)) if isinstance(node, syntax.Addition) else self.of(node)

    def _member(self, node: syntax.Node) -> str:
        text = quoted(node)
        return self.of(node) if text is None else self.markup.text(text)

    def _name(self, node: syntax.Name) -> str:
        if node.alone and node.name.text.lower() in ("inf", "infinity"):
            return self._symbols["infinity"]
        owner = "" if node.owner is None else self._owner(node.owner, node.group)
        below = ",".join(self._small(self._member, each) for each in node.subscripts)
        return self.markup.scripts(self.markup.name(node.name.text), below, owner)

    def _addition(self, node: syntax.Addition) -> str:
        (first_sign, first), *rest = node.terms
        start = self.of(first) if first_sign > 0 else self._symbols["negative"] + self._tight(first)
        return start + "".join(self._symbols["+" if sign > 0 else "-"] + self._tight(term) for sign, term in rest)

    def _multiplication(self, factors: list[tuple[str, syntax.Node]]) -> str:
        text, previous = "", None
        first_is_plain = not isinstance(factors[0][1], syntax.Group | syntax.Sum)
        for number, (operator, factor) in enumerate(factors):
            if operator == "/" and self._in_script:
                text += self._symbols["over"] + self._factor(factor, last=False)
                previous = None
            elif operator == "/":
                above = self.of(bare(factors[0][1])) if number == 1 and not first_is_plain else text
                fraction = self.markup.fraction(above, self.of(bare(factor)))
                text = fraction or f"{text} / {self._factor(factor, last=False)}"
                previous = None
            elif number:
                text += self._between(previous, factor) + self._factor(factor, last=number == len(factors) - 1)
                previous = factor
            else:
                is_negated = isinstance(factor, syntax.Addition) and not isinstance(factor.terms[0][1], syntax.Sum)
                text = self.of(factor) if is_negated else self._factor(factor, last=False)
                previous = factor
        return text

    def _factor(self, node: syntax.Node, last: bool) -> str:
        """A sum reaches to the end of its term, so one that is followed by more needs parentheses."""
        is_open = isinstance(node, syntax.Sum) and not last
        return self.markup.enclosed(self.of(node)) if is_open else self._tight(node)

    def _between(self, left: syntax.Node | None, right: syntax.Node) -> str:
        """A dot, except where two factors cannot be misread without one."""
        right = right.base if isinstance(right, syntax.Power) else right
        if left is None or isinstance(right, syntax.Numeral):
            return self._symbols["times"]
        is_word = [isinstance(each, syntax.Name) and not is_symbol(each.name.text) for each in (left, right)]
        is_clear = isinstance(left, syntax.Numeral) or isinstance(right, syntax.Sum) or not any(is_word)
        return self._symbols["next to" if is_clear else "times"]

    def _power(self, node: syntax.Power) -> str:
        base = self.of(node.base)
        is_name = isinstance(node.base, syntax.Name) and node.base.owner is None
        is_plain = is_name or isinstance(node.base, syntax.Group) or base.replace(".", "").isdigit()
        exponent = self._small(self.of, bare(node.exponent))
        return self.markup.scripts(base if is_plain else self.markup.enclosed(base), above=exponent)

    def _call(self, node: syntax.Call) -> str:
        inner = self._symbols[","].join(map(self.of, node.arguments))
        if node.function == "sqrt":
            return self.markup.root(inner)
        if node.function in self.markup.brackets:
            return self.markup.enclosed(inner, node.function)
        return self.markup.text(node.function) + self.markup.enclosed(inner)

    def _part(self, part: syntax.Range | syntax.Comparison) -> str:
        if isinstance(part, syntax.Comparison):
            return self._member(part.left) + self._symbols[part.relation.kind] + self._member(part.right)
        pattern = ",".join(map(self._member, part.pattern))
        pattern = pattern if len(part.pattern) == 1 else self.markup.enclosed(pattern)
        if isinstance(part.source, syntax.Interval):
            ends = [self.of(part.source.first), self._symbols["dots"], self.of(part.source.last)]
            source = self.markup.enclosed(",".join(ends), "{")
        else:
            source = self.markup.text(part.source.text)
        return pattern + self._symbols["not in" if part.negated else "in"] + source

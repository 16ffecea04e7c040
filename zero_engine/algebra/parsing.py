"""The one recursive-descent parser, for plain algebra and for formulas over sets. It makes a tree and knows no game.

constraint = sum ("<=" | ">=" | "=") sum
objective  = [("min" | "max") [":"]] sum
sum        = product {("+" | "-") product}
product    = signed {("*" | "/") signed | power}
signed     = {"+" | "-"} power
power      = atom ["^" {"+" | "-"} atom | "²"]
atom       = number | [name "."] name | "(" sum ")"

Over sets, also:

constraint = "if" (range | condition) "then" constraint ["else" constraint]
atom       = [owner "."] name ["[" list "]"] | ("sum" | "min" | "max") "(" domain ":" sum ")"
           | function "(" list ")" | "payoff" "(" owner ")" | "(" (range | condition) ")"
owner      = name | name "[" (name | number) "]"
list       = sum {"," sum}
domain     = (range | condition) {"," (range | condition)}
range      = (sum | "(" list ")") ["not"] "in" (name | sum ".." sum)
condition  = sum ("=" | "!=" | "<" | "<=" | ">" | ">=") sum
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager

from zero_engine.algebra import syntax
from zero_engine.algebra.errors import AlgebraError, shown
from zero_engine.algebra.numbers import read_literal
from zero_engine.algebra.syntax import Node
from zero_engine.algebra.tokens import BRANCHES, KEYWORDS, NOT_A_RELATION, SENSES, Token, tokenise

MAX_NESTING = 50

_NAMES = ("name", "quoted")
_RELATIONS = ("<=", ">=", "=")
_CONDITIONS = (*_RELATIONS, "<", ">", "!=")
_BRACKETS = {"(": (")", "parenthesis"), "[": ("]", "bracket")}
_SUM_EXAMPLE = "sum(j in item: x[j])"
_IF_EXAMPLE = "if on = 1 then q >= 16 else q = 0"
_WRITTEN_EXPONENT = "e[-+][0-9]{2,3}$"


class Parser:
    """Reads one text, by one of `constraint`, `rule`, `objective`, `definition`, `expression` and `domain`.

    `check` is called at each token, and may raise to end the work. `names` are not read as `LATER_FUNCTIONS`.
    """

    def __init__(
        self, text: str, indexed: bool = False, check: Callable[[], None] | None = None, names: Container[str] = ()
    ) -> None:
        self._names = names
        self.tokens = tokenise(text, indexed, check)
        self._check = check
        self._indexed = indexed
        self._index = 0
        self._next = self.tokens[0]
        self._last = self._next
        self._depth = 0
        self._stray_comparison = "a comparison is out of place here: remove it"

    def label(self) -> str | None:
        """Take the ``name:`` in front of a constraint, if there is one."""
        if self._next.kind not in _NAMES or self.tokens[1].kind != ":":
            return None
        name = self._take().text
        self._take()
        return name

    def constraint(self) -> syntax.Comparison:
        """The text as ``left <= right``, or with ``>=`` or ``=``."""
        comparison = self._comparison()
        self._finish()
        return comparison

    def rule(self) -> syntax.Comparison | syntax.Conditional:
        """The text as a constraint, which may depend on a condition."""
        if self._next.kind != "if":
            return self.constraint()
        for index, token in enumerate(self.tokens):
            if token.kind == "name" and token.text in BRANCHES and self.tokens[index - 1].kind != ".":
                self.tokens[index] = token._replace(kind=token.text)
        start = self._take().position
        pattern = self._pattern()
        if self._next.kind not in (*_CONDITIONS, "in", "not"):
            raise AlgebraError(f"a condition must follow 'if', as in {_IF_EXAMPLE}", pattern[0].start)
        condition = self._range_or_condition(pattern)
        if not self._skip("then"):
            raise AlgebraError(f"'then' must follow the one condition, as in {_IF_EXAMPLE}", self._next.position)
        then = self._branch()
        otherwise = self._branch() if self._skip("else") else None
        self._finish()
        return syntax.Conditional(start, self._last.end, condition, then, otherwise)

    def _branch(self) -> syntax.Comparison:
        if self._next.kind == "if":
            raise AlgebraError("a constraint holds one 'if': write this as a second constraint", self._next.position)
        return self._comparison()

    def _comparison(self) -> syntax.Comparison:
        left = self._sum()
        if self._next.kind in ("end", "else"):
            raise AlgebraError("a constraint needs <=, >= or =", self._next.position)
        if self._next.kind in NOT_A_RELATION:
            raise AlgebraError(NOT_A_RELATION[self._next.kind], self._next.position)
        if self._next.kind not in _RELATIONS:
            raise self._unexpected()
        relation = self._take()
        right = self._sum()
        self._stray_comparison = (
            "a constraint holds one comparison: write the other as a second constraint or as a bound"
        )
        return syntax.Comparison(left.start, right.end, left, relation, right)

    def objective(self) -> syntax.Goal:
        """The text as an objective, whose sense may be left out."""
        self._stray_comparison = "an objective holds no comparison: write it as a constraint"
        first = self._next
        has_sense = first.kind == "name" and first.text.lower() in SENSES and self.tokens[1].kind != "."
        word = self._take().text if has_sense else ""
        colon = has_sense and self._skip(":")
        body = self.expression()
        return syntax.Goal(first.position, body.end, SENSES.get(word.lower()), word, colon, body)

    def definition(self) -> Node:
        """The text as the formula of a named quantity."""
        self._stray_comparison = "a definition holds no comparison: write only what its name stands for"
        return self.expression()

    def expression(self) -> Node:
        """The rest of the text as a sum of terms."""
        node = self._sum()
        self._finish()
        return node

    def domain(self) -> syntax.Domain:
        """The text as the ranges and conditions of a ``for``."""
        self._skip("for")
        node = self._domain()
        self._finish()
        return node

    def _take(self) -> Token:
        if self._check is not None:
            self._check()
        token = self._last = self._next
        if token.kind != "end":
            self._index += 1
            self._next = self.tokens[self._index]
        return token

    def _skip(self, kind: str) -> bool:
        found = self._next.kind == kind
        if found:
            self._take()
        return found

    def _finish(self) -> None:
        if self._next.kind != "end":
            raise self._unexpected()

    def _unexpected(self) -> AlgebraError:
        token = self._next
        if token.kind in _CONDITIONS:
            cause = self._stray_comparison
        elif token.kind in (")", "]"):
            cause = f"this {'parenthesis' if token.kind == ')' else 'bracket'} was never opened: remove it"
        elif token.kind == "number":
            cause = f"+, - or * is missing before {shown(token.text)}"
        elif token.kind == "," and self._last.kind == self.tokens[self._index + 1].kind == "number":
            cause = "a comma parts indices here: write a number with a decimal point only, as in 1234.5"
        elif token.kind in BRANCHES:
            cause = f"{shown(token.text)} is out of place: write the constraint as in {_IF_EXAMPLE}"
        elif token.kind in KEYWORDS:
            cause = (
                f"{shown(token.text)} is out of place: ranges and conditions are parted by commas, "
                "and stand in 'for' or at the start of a sum, as in sum(g in firm, g != f: g.q)"
            )
        else:
            cause = f"{shown(token.text)} is out of place: remove it, or put a name that holds it in quotes"
        return AlgebraError(cause, token.position)

    @contextmanager
    def _enclosed(self) -> Iterator[None]:
        """Take an opening bracket before the block, and the one that closes it after."""
        opening = self._take()
        closing, word = _BRACKETS[opening.kind]
        self._depth += 1
        if self._depth > MAX_NESTING:
            cause = f"parentheses are nested more than {MAX_NESTING} deep: multiply some of them out"
            raise AlgebraError(cause, opening.position)
        yield
        if not self._skip(closing):
            if self._next.kind in ("end", ")", "]", *_RELATIONS):
                raise AlgebraError(f"this {word} is never closed: add {closing}", opening.position)
            raise self._unexpected()
        self._depth -= 1

    def _sum(self) -> Node:
        first = self._product()
        if self._next.kind not in ("+", "-"):
            return first
        terms = [(1, first)]
        while self._next.kind in ("+", "-"):
            sign = -1 if self._take().kind == "-" else 1
            terms.append((sign, self._product()))
        return syntax.Addition(first.start, self._last.end, terms)

    def _product(self) -> Node:
        first = self._signed(self._power)
        factors = [("*", first)]
        while self._next.kind in ("*", "/", "(", *_NAMES):
            operator = self._take().kind if self._next.kind in ("*", "/") else "*"
            factors.append((operator, self._signed(self._power)))
        return first if len(factors) == 1 else syntax.Multiplication(first.start, self._last.end, factors)

    def _signed(self, read: Callable[[], Node]) -> Node:
        start = self._next.position
        negative = False
        while self._next.kind in ("+", "-"):
            negative ^= self._take().kind == "-"
        node = read()
        return syntax.Addition(start, node.end, [(-1, node)]) if negative else node

    def _power(self) -> Node:
        base = self._atom()
        if self._next.kind not in ("^", "²"):
            return base
        mark = self._take()
        square = syntax.Numeral(mark.position, mark.end, 2.0, "2", "")
        exponent = square if mark.kind == "²" else self._signed(self._atom)
        return syntax.Power(base.start, exponent.end, base, exponent, mark.position)

    def _atom(self) -> Node:
        token = self._next
        if token.kind == "(":
            return self._parenthesis()
        self._take()
        if token.kind == "number":
            touches = self._next.kind == "name" and self._next.position == token.end
            value = read_literal(token.text, token.text, token.position)
            return syntax.Numeral(token.position, token.end, value, token.text, self._next.text if touches else "")
        if token.kind not in _NAMES:
            where = "at the end" if token.kind == "end" else f"before {shown(token.text)}"
            hint = "; put a name that is a keyword in quotes" if token.kind in KEYWORDS else ""
            if token.kind == "if":
                hint += f". Only a constraint can start with it, as in {_IF_EXAMPLE}"
            raise AlgebraError(f"a number or a variable is missing {where}{hint}", token.position)
        if self._indexed and token.kind == "name" and self._next.kind == "(":
            word = token.text.lower()
            if word == "sum" or (word in ("min", "max") and self._at_ranges()):
                return self._summation(token)
            if word in syntax.FUNCTIONS or (word in syntax.LATER_FUNCTIONS and token.text not in self._names):
                return self._payoff(token) if word == "payoff" else self._call(token)
        return self._name(token)

    def _parenthesis(self) -> Node:
        start = self._next.position
        with self._enclosed():
            pattern = self._pattern()
            is_condition = self._indexed and self._next.kind in (*_CONDITIONS, "in", "not")
            condition = self._range_or_condition(pattern) if is_condition else None
        if condition is not None:
            return syntax.Indicator(start, self._last.end, condition)
        return syntax.Group(start, self._last.end, pattern[0])

    def _name(self, first: Token) -> syntax.Name:
        name, owner, group = first, None, None
        if self._at_group() and self.tokens[self._index + 3].kind == ".":
            group = first
            name = self._member()
        if self._skip("."):
            if self._next.kind not in _NAMES:
                raise AlgebraError("the name of a variable must follow the point", self._next.position)
            name, owner = self._take(), name
        subscripts = self._list() if self._next.kind == "[" else ()
        return syntax.Name(first.position, self._last.end, name, owner, subscripts, group)

    def _at_group(self) -> bool:
        """Whether one index or member follows in brackets."""
        if self._next.kind != "[":
            return False
        kinds = [token.kind for token in self.tokens[self._index + 1 : self._index + 3]]
        return kinds[0] in (*_NAMES, "number") and kinds[1] == "]"

    def _member(self) -> Token:
        with self._enclosed():
            return self._take()

    def _payoff(self, word: Token) -> syntax.Payoff:
        cause = "payoff takes an index or the name of a player or a follower, as in payoff(f)"
        with self._enclosed():
            owner = self._take()
            group = None
            if owner.kind not in _NAMES:
                raise AlgebraError(cause, owner.position)
            if self._at_group():
                group = owner
                owner = self._member()
            if self._next.kind not in (")", "end"):
                raise AlgebraError(cause, owner.position)
        return syntax.Payoff(word.position, self._last.end, owner, group)

    def _list(self) -> tuple[Node, ...]:
        with self._enclosed():
            entries = [self._sum()]
            while self._skip(","):
                entries.append(self._sum())
        return tuple(entries)

    def _call(self, word: Token) -> syntax.Call:
        function = word.text.lower()
        arguments = self._list()
        if function in ("min", "max") and len(arguments) < 2:
            raise AlgebraError(f"{function} compares two numbers or more, as in {function}(a, b)", word.position)
        if function not in ("min", "max") and len(arguments) > 1:
            raise AlgebraError(f"{function} takes one number: remove the others", arguments[1].start)
        return syntax.Call(word.position, self._last.end, function, arguments)

    def _summation(self, word: Token) -> syntax.Sum:
        with self._enclosed():
            domain = self._domain()
            if not self._skip(":"):
                if self._next.kind in KEYWORDS:
                    raise self._unexpected()
                raise AlgebraError(f"a colon must follow the ranges, as in {_SUM_EXAMPLE}", self._next.position)
            body = self._sum()
        return syntax.Sum(word.position, self._last.end, domain, body, word.text.lower())

    def _domain(self) -> syntax.Domain:
        parts = [self._range_or_condition(self._pattern())]
        while self._skip(","):
            parts.append(self._range_or_condition(self._pattern()))
        return syntax.Domain(parts[0].start, parts[-1].end, tuple(parts))

    def _pattern(self) -> tuple[Node, ...]:
        """One sum, or the list in front of an ``in``."""
        return self._list() if self._indexed and self._at_pattern() else (self._sum(),)

    def _range_or_condition(self, pattern: tuple[Node, ...]) -> syntax.Range | syntax.Comparison:
        start = pattern[0].start
        if self._next.kind in _CONDITIONS:
            relation = self._take()
            right = self._sum()
            if self._next.kind in _CONDITIONS:
                raise AlgebraError("a condition holds one comparison: part two with a comma", self._next.position)
            return syntax.Comparison(start, right.end, pattern[0], relation, right)
        negated = self._skip("not")
        if not self._skip("in"):
            example = _SUM_EXAMPLE if self._depth else "j in item"
            raise AlgebraError(f"a range or a condition is needed here, as in {example}", start)
        source = self._source()
        return syntax.Range(start, self._last.end, pattern, source, negated)

    def _at_pattern(self) -> bool:
        """Whether a parenthesis opens here that is followed by ``in``, and so holds no arithmetic."""
        if self._next.kind != "(":
            return False
        depth = 0
        for index in range(self._index, len(self.tokens) - 1):
            depth += {"(": 1, ")": -1}.get(self.tokens[index].kind, 0)
            if not depth:
                return self.tokens[index + 1].kind in ("in", "not")
        return False

    def _at_ranges(self) -> bool:
        """Whether the parenthesis that opens here holds ranges, as that of a sum does."""
        depth = 0
        for index in range(self._index, len(self.tokens)):
            kind = self.tokens[index].kind
            depth += {"(": 1, ")": -1}.get(kind, 0)
            if not depth or (depth == 1 and kind in (":", "in")):
                return bool(depth)
        return False

    def _source(self) -> Token | syntax.Interval:
        cause = "the name of a set or a table must follow 'in', or whole numbers such as 1..10"
        if self._next.kind not in (*_NAMES, "number", "(", "-"):
            raise AlgebraError(cause, self._next.position)
        first = self._sum()
        if self._skip(".."):
            last = self._sum()
            return syntax.Interval(first.start, last.end, first, last)
        if isinstance(first, syntax.Name) and first.alone:
            return first.name
        if isinstance(first, syntax.Multiplication):
            cause = "a comma or a colon is missing after the set; put a name that holds a space in quotes"
        raise AlgebraError(cause, first.start)


def require_one_reading(numeral: syntax.Numeral, names: Container[str]) -> None:
    """Refuse a number such as ``2e1`` where ``e1`` is one of the `names`."""
    exponent = re.search("[eE][0-9]*", numeral.text)
    if not exponent or re.search(_WRITTEN_EXPONENT, numeral.text):
        return
    for name in (exponent[0], exponent[0] + numeral.touching):
        if name in names:
            digits = numeral.text[: exponent.start()]
            cause = f"{shown(numeral.text)} is ambiguous: write {digits} {name}, or write the number in full"
            raise AlgebraError(cause, numeral.start)

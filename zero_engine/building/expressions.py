"""Expressions in a model's variables, written with Python's operators."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import NoReturn, SupportsFloat, TypeAlias

from zero_engine.algebra.polynomials import Polynomial, add_term, multiply
from zero_engine.building.writing import as_atom, as_factor, as_sum, degree, text_term
from zero_engine.errors import GameError
from zero_engine.games.parts import Relation
from zero_engine.games.terms import in_words

Operand: TypeAlias = "Expression | SupportsFloat"


class Expression:
    """A sum of terms: numbers, variables, products of two variables, and the formula text of anything else.

    A sum only points at its parts until its terms are needed, so that adding up n terms costs n, not n².
    """

    __slots__ = ("_model", "_parts", "_terms")
    __array_ufunc__ = None  # makes NumPy's numbers hand their operators over to ours

    def __init__(
        self, model: object, terms: Polynomial | None = None, parts: tuple[tuple[float, Expression], ...] = ()
    ) -> None:
        self._model = model
        self._terms = terms or {}
        self._parts = parts

    def __add__(self, other: Operand) -> Expression:
        return self._combine(1.0, other, 1.0)

    def __radd__(self, other: Operand) -> Expression:
        return as_expression(other, self._model) + self

    def __sub__(self, other: Operand) -> Expression:
        return self._combine(1.0, other, -1.0)

    def __rsub__(self, other: Operand) -> Expression:
        return self._combine(-1.0, other, 1.0)

    def __neg__(self) -> Expression:
        return self * -1.0

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression):
            return Expression(self._model, parts=((_number(other), self),))
        left, right = expand(self, self._model), expand(other, self._model)
        degrees = degree(left), degree(right)
        if sum(degrees) <= 2 or 0 in degrees:
            return Expression(self._model, multiply(left, right, 2, AssertionError))
        # Left in factors, as it was written: the proof of a best response reads signs and curvature from them.
        return self._of_text(f"{as_factor(left)} * {as_factor(right)}")

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Expression:
        if isinstance(other, Expression):
            above, below = expand(self, self._model), expand(other, self._model)
            return self._of_text(f"{as_factor(above)} / {as_atom(below)}")
        divisor = _number(other)
        return Expression(self._model, {term: value / divisor for term, value in expand(self, self._model).items()})

    def __rtruediv__(self, other: Operand) -> Expression:
        return as_expression(other, self._model) / self

    def __pow__(self, exponent: Operand) -> Expression:
        base, power = expand(self, self._model), expand(exponent, self._model)
        if power == {(): 1.0}:
            return self
        if power == {(): 2.0} and degree(base) <= 1:
            return self * self
        return self._of_text(f"{as_atom(base)}^{as_atom(power)}")

    def __rpow__(self, base: Operand) -> Expression:
        return as_expression(base, self._model) ** self

    def __abs__(self) -> Expression:
        return call("abs", [self])

    def __float__(self) -> NoReturn:
        raise TypeError(
            "an expression is no number before the game is solved: "
            "in place of the math module, use zero_engine.exp, log and sqrt, and ** for a power"
        )

    def __le__(self, other: Operand) -> Comparison:
        return Comparison(self - other, "<=")

    def __ge__(self, other: Operand) -> Comparison:
        return Comparison(self - other, ">=")

    def __eq__(self, other: Operand) -> Comparison:  # type: ignore[override]
        if not isinstance(other, Expression | Real):
            return NotImplemented
        return Comparison(self - other, "=")

    def __lt__(self, other: Operand) -> NoReturn:
        raise GameError(
            "a strict inequality is not possible: write <= or >=. "
            "In place of Python's min and max, use zero_engine.minimum and maximum"
        )

    __gt__ = __lt__

    def __ne__(self, other: object) -> NoReturn:
        raise GameError("!= is not a linear constraint: use <=, >= or ==")

    def __bool__(self) -> NoReturn:
        raise GameError("an expression is neither true nor false before the game is solved")

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        terms = [f"{value:+g} {in_words(term)}".rstrip() for term, value in expand(self, self._model).items()]
        return f"<Expression {' '.join(terms) or 0}>"

    def _of_text(self, formula: str) -> Expression:
        return Expression(self._model, text_term(formula))

    def _combine(self, own: float, other: Operand, theirs: float) -> Expression:
        return Expression(self._model, parts=((own, self), (theirs, as_expression(other, self._model))))


@dataclass(frozen=True, eq=False)
class Comparison:
    """``difference  relation  0``: what ``<=``, ``>=`` and ``==`` make of expressions."""

    difference: Expression
    relation: Relation

    def __bool__(self) -> NoReturn:
        raise GameError(
            "a constraint is neither true nor false: write a chain such as 0 <= x <= 1 as two constraints, "
            "and do not join constraints with 'and' or 'or'"
        )


def _number(value: object) -> float:
    if isinstance(value, Comparison):
        raise GameError("a comparison is a constraint and cannot be part of an expression")
    if not isinstance(value, SupportsFloat) or getattr(value, "ndim", 0) != 0:
        raise TypeError(f"expected a number or an expression, not {type(value).__name__}")
    return float(value)


def call(function: str, arguments: Sequence[Operand]) -> Expression:
    """A function of the formula language, of which one argument at least is an expression."""
    first = next(argument for argument in arguments if isinstance(argument, Expression))
    texts = [as_sum(expand(argument, first._model)) for argument in arguments]
    return first._of_text(f"{function}({', '.join(texts)})")


def as_expression(value: Operand, model: object) -> Expression:
    """`value` as an expression of `model`."""
    if not isinstance(value, Expression):
        return Expression(model, {(): _number(value)})
    if value._model is not model:
        raise GameError("variables of two different models cannot be used together")
    return value


def expand(value: Operand, model: object) -> Polynomial:
    """The non-zero terms of `value`, in the order in which they were written."""
    root = as_expression(value, model)
    order: list[Expression] = []
    weights: dict[int, float] = {}
    stack = [(root, False)]
    while stack:
        node, parts_done = stack.pop()
        if parts_done:
            order.append(node)
        elif id(node) not in weights:
            weights[id(node)] = 0.0
            stack.append((node, True))
            stack.extend((part, False) for _, part in reversed(node._parts))
    # A part comes before every sum that holds it, so a part that is used many times is still visited once.
    weights[id(root)] = 1.0
    for node in reversed(order):
        for factor, part in node._parts:
            weights[id(part)] += factor * weights[id(node)]
    total: Polynomial = {}
    for node in order:
        for monomial, coefficient in node._terms.items():
            add_term(total, monomial, weights[id(node)] * coefficient)
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}

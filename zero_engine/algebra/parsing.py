"""A recursive-descent parser for constraints and objectives.

constraint = [name ":"] sum ("<=" | ">=" | "=") sum
objective  = [("min" | "max") [":"]] sum
sum        = product {("+" | "-") product}
product    = signed {("*" | "/") signed | power}
signed     = {"+" | "-"} power
power      = atom ["^" number | "²"]
atom       = number | [name "."] name | "(" sum ")"
"""

from __future__ import annotations

import re
from typing import cast

from zero_engine.algebra.errors import AlgebraError, shown
from zero_engine.algebra.numbers import read_literal
from zero_engine.algebra.polynomials import (
    Monomial,
    Polynomial,
    add_term,
    product_fault,
    to_constraint,
    to_follower_objective,
    to_objective,
)
from zero_engine.algebra.scope import Owner, Scope
from zero_engine.algebra.tokens import SENSES, Token, tokenise
from zero_engine.errors import GameError
from zero_engine.games import Constraint, FollowerObjective, Game, Objective
from zero_engine.games.base import INFINITE
from zero_engine.games.parts import Relation

MAX_NESTING = 50
MAX_EXPANSION = 250_000
"""How many terms multiplying out may make, beyond a few for each token."""

_WRITTEN_EXPONENT = "e[-+][0-9]{2,3}$"
_NAMES = ("name", "quoted")
_RELATIONS = ("<=", ">=", "=")


def parse_constraint(text: str, game: Game, owner: Owner, name: str) -> Constraint:
    """Read a constraint such as ``3 x1 + 4 x2 <= 5``. A label in front, ``weight: ...``, replaces `name`."""
    parser = _Parser(text, Scope(game, owner, objective=False))
    if parser.next.kind in _NAMES and parser.tokens[1].kind == ":":
        name = parser.take().text
        parser.take()
    left = parser.sum()
    if parser.next.kind == "end":
        raise AlgebraError("a constraint needs <=, >= or =", parser.next.position)
    if parser.next.kind not in _RELATIONS:
        raise parser.unexpected()
    relation = parser.take()
    for monomial, value in parser.sum().items():
        add_term(left, monomial, -value)
    parser.finish(left)
    try:
        return to_constraint(left, cast(Relation, relation.kind), name)
    except GameError as error:
        raise AlgebraError(str(error)) from None


def parse_objective(text: str, game: Game, owner: Owner) -> Objective | FollowerObjective:
    """Read an objective such as ``max x1 - 2 x1 * Red.x1``. Without ``min`` or ``max``, the sense stays as it is."""
    scope = Scope(game, owner, objective=True)
    parser = _Parser(text, scope)
    sense = (scope.follower or scope.player).objective.sense
    first = parser.next
    if first.kind == "name" and first.text.lower() in SENSES and parser.tokens[1].kind != ".":
        sense = SENSES[parser.take().text.lower()]
        if parser.next.kind == ":":
            parser.take()
        elif first.text in scope.own:
            cause = f'write {first.text}: for the sense, or "{first.text}" for the variable of that name'
            raise AlgebraError(cause, first.position)
    polynomial = parser.sum()
    parser.finish(polynomial)
    if scope.follower is None:
        return to_objective(polynomial, sense, scope.player.name)
    try:
        return to_follower_objective(polynomial, sense, {variable.name for variable in scope.follower.variables})
    except GameError as error:
        raise AlgebraError(error.cause) from None


class _Parser:
    def __init__(self, text: str, scope: Scope) -> None:
        self.tokens = tokenise(text)
        self.scope = scope
        self.index = 0
        self.next = self.tokens[0]
        self.depth = 0
        self.budget = MAX_EXPANSION + 4 * len(self.tokens)

    def take(self) -> Token:
        token = self.next
        if token.kind != "end":
            self.index += 1
            self.next = self.tokens[self.index]
        return token

    def unexpected(self) -> AlgebraError:
        token = self.next
        if token.kind in _RELATIONS and self.scope.objective:
            cause = "an objective holds no comparison"
        elif token.kind in _RELATIONS and not self.depth:
            cause = "a constraint holds one comparison: write the other as a second constraint or as a bound"
        elif token.kind == ")":
            cause = "this parenthesis was never opened"
        elif token.kind == "number":
            cause = f"+, - or * is missing before {shown(token.text)}"
        else:
            cause = f"{shown(token.text)} is out of place"
        return AlgebraError(cause, token.position)

    def finish(self, polynomial: Polynomial) -> None:
        if self.next.kind != "end":
            raise self.unexpected()
        if not all(abs(value) < INFINITE for value in polynomial.values()):
            raise AlgebraError("the terms add up to a number of 1e20 or more, which is too large")

    def sum(self) -> Polynomial:
        total = self._product()
        while self.next.kind in ("+", "-"):
            sign = -1.0 if self.take().kind == "-" else 1.0
            for monomial, value in self._product().items():
                add_term(total, monomial, sign * value)
        return total

    def _product(self) -> Polynomial:
        start = self.next.position
        result = self._signed()
        while self.next.kind in ("*", "/", "(", *_NAMES):
            operator = self.take().kind if self.next.kind in ("*", "/") else "*"
            position = self.next.position
            factor = self._signed()
            result = (self._multiply if operator == "*" else self._divide)(result, factor, position)
        if not all(abs(value) < INFINITE for value in result.values()):
            raise AlgebraError("this term is too large: numbers must be below 1e20", start)
        return result

    def _signed(self) -> Polynomial:
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        power = self._power()
        return {monomial: -value for monomial, value in power.items()} if negative else power

    def _power(self) -> Polynomial:
        base = self._atom()
        if self.next.kind not in ("^", "²"):
            return base
        mark = self.take()
        exponent = "2" if mark.kind == "²" else self.take().text
        if not re.fullmatch("[0-9]{1,2}", exponent):
            raise AlgebraError("a power must be a small whole number, as in y^2", mark.position)
        result: Polynomial = {(): 1.0}
        for _ in range(int(exponent)):
            result = self._multiply(result, base, mark.position)
        return result

    def _atom(self) -> Polynomial:
        token = self.take()
        if token.kind == "number":
            return {(): self._number(token)}
        if token.kind in _NAMES:
            if self.next.kind != ".":
                return {(self.scope.resolve(token),): 1.0}
            self.take()
            if self.next.kind not in _NAMES:
                raise AlgebraError("the name of a variable must follow the point", self.next.position)
            return {(self.scope.resolve(self.take(), token),): 1.0}
        if token.kind != "(":
            where = "at the end" if token.kind == "end" else f"before {shown(token.text)}"
            raise AlgebraError(f"a number or a variable is missing {where}", token.position)
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise AlgebraError(f"parentheses are nested more than {MAX_NESTING} deep", token.position)
        inner = self.sum()
        if self.next.kind == "end" or self.next.kind in _RELATIONS:
            raise AlgebraError("this parenthesis is never closed", token.position)
        if self.next.kind != ")":
            raise self.unexpected()
        self.take()
        self.depth -= 1
        return inner

    def _number(self, token: Token) -> float:
        exponent = re.search("[eE][0-9]*", token.text)
        if exponent and not re.search(_WRITTEN_EXPONENT, token.text):
            touching = self.next.kind == "name" and self.next.position == token.position + len(token.text)
            for name in (exponent[0], exponent[0] + self.next.text * touching):
                if name in self.scope.own:
                    digits = token.text[: exponent.start()]
                    cause = f"{shown(token.text)} is ambiguous: write {digits} {name}, or write the number in full"
                    raise AlgebraError(cause, token.position)
        return read_literal(token.text, token.text, token.position)

    def _spend(self, terms: int, position: int) -> None:
        self.budget -= terms
        if self.budget < 0:
            raise AlgebraError(f"multiplying this out gives more than {MAX_EXPANSION:,} terms", position)

    def _multiply(self, left: Polynomial, right: Polynomial, position: int) -> Polynomial:
        self._spend(len(left) * len(right), position)
        product: Polynomial = {}
        for first, a in left.items():
            for second, b in right.items():
                if first and second and (fault := self._fault(first + second)):
                    raise AlgebraError(fault, position)
                add_term(product, first + second, a * b)
        return product

    def _divide(self, left: Polynomial, right: Polynomial, position: int) -> Polynomial:
        self._spend(len(left), position)
        if any(right.keys() - {()}):
            raise AlgebraError("dividing by a variable is not linear", position)
        if not right[()]:
            raise AlgebraError("this divides by zero", position)
        return {monomial: value / right[()] for monomial, value in left.items()}

    def _fault(self, monomial: Monomial) -> str | None:
        if not self.scope.objective:
            return f"a constraint must be linear, but this multiplies {monomial[0][1]} by {monomial[1][1]}"
        if len(monomial) > 2:
            return "a term can multiply two variables at most"
        return product_fault(monomial[0], monomial[1], self.scope.player.name) if self.scope.sees_opponents else None

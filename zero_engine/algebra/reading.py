"""Plain algebra as a constraint, a shared constraint or an objective of a game of single numbers."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar, cast

from zero_engine.algebra import syntax
from zero_engine.algebra.errors import AlgebraError
from zero_engine.algebra.parsing import Parser, require_one_reading
from zero_engine.algebra.polynomials import (
    Polynomial,
    add_term,
    multiply,
    to_constraint,
    to_follower_objective,
    to_objective,
    to_shared,
)
from zero_engine.algebra.scope import Owner, Scope, SharedScope
from zero_engine.errors import GameError
from zero_engine.games import Constraint, FollowerObjective, Game, Objective, SharedConstraint
from zero_engine.games.base import INFINITE
from zero_engine.games.terms import Factors

Row = TypeVar("Row", Constraint, SharedConstraint)

MAX_EXPANSION = 250_000
"""How many terms multiplying out may make, beyond a few for each token."""


def parse_constraint(text: str, game: Game, owner: Owner, name: str) -> Constraint:
    """Read a constraint such as ``3 x1 + 4 x2 <= 5``. A label in front, ``weight: ...``, replaces `name`."""
    return _parse_row(text, Scope(game, owner, objective=False), name, to_constraint)


def parse_shared(text: str, game: Game, name: str) -> SharedConstraint:
    """Read a shared constraint such as ``A.q + B.q <= 45``. A label in front replaces `name`.

    It binds all who appear in it. A variable needs no player where only one has a variable of that name.
    """
    return _parse_row(text, SharedScope(game), name, to_shared)


def parse_objective(text: str, game: Game, owner: Owner) -> Objective | FollowerObjective:
    """Read an objective such as ``max x1 - 2 x1 * Red.x1``. Without ``min`` or ``max``, the sense stays as it is."""
    scope = Scope(game, owner, objective=True)
    parser = Parser(text)
    goal = parser.objective()
    if goal.word in scope.own and not goal.colon:
        cause = f'write {goal.word}: for the sense, or "{goal.word}" for the variable of that name'
        raise AlgebraError(cause, goal.start)
    sense = goal.sense or (scope.follower or scope.player).objective.sense
    polynomial = _Expander(scope, len(parser.tokens)).total([(1, goal.body)])
    if scope.follower is None:
        return to_objective(polynomial, sense, scope.player.name)
    try:
        return to_follower_objective(polynomial, sense, {variable.name for variable in scope.follower.variables})
    except GameError as error:
        raise AlgebraError(error.cause) from None


def _parse_row(text: str, scope: Scope | SharedScope, name: str, to_row: Callable[..., Row]) -> Row:
    parser = Parser(text)
    label = parser.label()
    tree = parser.constraint()
    difference = _Expander(scope, len(parser.tokens)).total([(1, tree.left), (-1, tree.right)])
    try:
        return to_row(difference, tree.relation.kind, name if label is None else label)
    except GameError as error:
        raise AlgebraError(str(error)) from None


def _is_finite(polynomial: Polynomial) -> bool:
    return all(abs(value) < INFINITE for value in polynomial.values())


class _Expander:
    """Multiplies a tree out."""

    def __init__(self, scope: Scope | SharedScope, tokens: int) -> None:
        self._scope = scope
        self._budget = MAX_EXPANSION + 4 * tokens

    def total(self, terms: list[tuple[int, syntax.Node]]) -> Polynomial:
        total = self._add(terms)
        if not _is_finite(total):
            raise AlgebraError("the terms add up to a number of 1e20 or more, which is too large: use larger units")
        return total

    def _expand(self, node: syntax.Node) -> Polynomial:
        match node:
            case syntax.Name():
                return {(self._scope.resolve(node.name, node.owner),): 1.0}
            case syntax.Numeral():
                require_one_reading(node, self._scope)
                return {(): node.value}
            case syntax.Multiplication():
                return self._product(node)
            case syntax.Addition():
                return self._add(node.terms)
            case syntax.Power():
                return self._power(node)
        return self._expand(cast(syntax.Group, node).inner)

    def _add(self, terms: list[tuple[int, syntax.Node]]) -> Polynomial:
        total: Polynomial = {}
        for sign, term in terms:
            polynomial = self._expand(term)
            if not _is_finite(polynomial):
                raise AlgebraError("this term is too large: numbers must be below 1e20", term.start)
            for monomial, value in polynomial.items():
                add_term(total, monomial, sign * value)
        return total

    def _product(self, node: syntax.Multiplication) -> Polynomial:
        result = self._expand(node.factors[0][1])
        for operator, factor in node.factors[1:]:
            combine = self._multiply if operator == "*" else self._divide
            result = combine(result, self._expand(factor), factor.start)
        return result

    def _power(self, node: syntax.Power) -> Polynomial:
        base = self._expand(node.base)
        exponent = node.exponent
        if not isinstance(exponent, syntax.Numeral) or not re.fullmatch("[0-9]{1,2}", exponent.text):
            raise AlgebraError("a power must be a small whole number, as in y^2", node.mark)
        result: Polynomial = {(): 1.0}
        for _ in range(int(exponent.text)):
            result = self._multiply(result, base, node.mark)
        return result

    def _spend(self, terms: int, position: int) -> None:
        self._budget -= terms
        if self._budget < 0:
            cause = f"multiplying this out gives more than {MAX_EXPANSION:,} terms: give a long sum its own variable"
            raise AlgebraError(cause, position)

    def _multiply(self, left: Polynomial, right: Polynomial, position: int) -> Polynomial:
        self._spend(len(left) * len(right), position)
        degree = 2 if self._scope.objective else 1
        return multiply(left, right, degree, lambda factors: AlgebraError(self._too_high(factors), position))

    def _divide(self, left: Polynomial, right: Polynomial, position: int) -> Polynomial:
        self._spend(len(left), position)
        if any(right.keys() - {()}):
            raise AlgebraError("dividing by a variable is not possible: divide by numbers only", position)
        if not right[()]:
            raise AlgebraError("this divides by zero: change the divisor", position)
        return {monomial: value / right[()] for monomial, value in left.items()}

    def _too_high(self, monomial: Factors) -> str:
        factors = " × ".join(map(self._scope.written, monomial))
        if self._scope.objective:
            return f"a term can multiply two variables at most, but this makes {factors}: remove a factor"
        return f"a constraint must be linear, but this makes {factors}: products of variables belong in the objective"

"""Polynomials of degree two in named variables, and the constraints and objectives that they stand for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container
from typing import Any

from zero_engine.errors import GameError
from zero_engine.games import (
    Constraint,
    FollowerObjective,
    Interaction,
    Objective,
    OpponentProduct,
    Product,
    SharedConstraint,
    Term,
)
from zero_engine.games.parts import Relation, Sense
from zero_engine.games.terms import Factors

Polynomial = dict[Factors, float]
"""The coefficient of each term. Typed algebra and Python's expressions are both multiplied out into one."""


def add_term(polynomial: Polynomial, monomial: Factors, coefficient: float) -> None:
    """Add a term in place. A product keeps the order in which its factors first came."""
    if len(monomial) == 2 and monomial[::-1] in polynomial:
        monomial = monomial[::-1]
    polynomial[monomial] = polynomial.get(monomial, 0.0) + coefficient


def multiply(left: Polynomial, right: Polynomial, degree: int, refusal: Callable[[Factors], Exception]) -> Polynomial:
    """The product. A term with more than `degree` variables raises the error that `refusal` makes for it."""
    product: Polynomial = {}
    for first, a in left.items():
        for second, b in right.items():
            if len(first) + len(second) > degree:
                raise refusal(first + second)
            add_term(product, first + second, a * b)
    return product


def to_constraint(polynomial: Polynomial, relation: Relation, name: str) -> Constraint:
    """The constraint ``polynomial relation 0``, for a polynomial that is linear in one player's variables."""
    terms = {monomial[0][1]: value for monomial, value in polynomial.items() if monomial}
    return Constraint(name=name, terms=terms, relation=relation, rhs=-polynomial.get((), 0.0))


def to_shared(polynomial: Polynomial, relation: Relation, name: str) -> SharedConstraint:
    """The shared constraint ``polynomial relation 0``, for a polynomial that is linear."""
    terms = tuple(Term(*monomial[0], value) for monomial, value in polynomial.items() if monomial and value)
    return SharedConstraint(name=name, terms=terms, relation=relation, rhs=-polynomial.get((), 0.0))


def to_objective(polynomial: Polynomial, sense: Sense, owner: str) -> Objective:
    """The objective of the player `owner`. Each term goes to the list for those whose variables it holds."""
    linear: dict[str, float] = {}
    lists: dict[str, Any] = defaultdict(list)
    for monomial, value in polynomial.items():
        if not value or not monomial:
            continue
        own = [name for player, name in monomial if player == owner]
        others = [reference for reference in monomial if reference[0] != owner]
        match own, others:
            case [name], []:
                linear[name] = value
            case [], [other]:
                lists["opponent_terms"].append(Term(*other, value))
            case [name, second], []:
                lists["products"].append(Product(name, second, value))
            case [name], [other]:
                lists["interactions"].append(Interaction(name, *other, value))
            case _:
                lists["opponent_products"].append(OpponentProduct(*others[0], *others[1], value))
    return Objective(sense=sense, linear=linear, constant=polynomial.get((), 0.0), **lists)


def to_follower_objective(polynomial: Polynomial, sense: Sense, own: Container[str]) -> FollowerObjective:
    """The objective of a follower with the variables `own`.

    Terms without any of them cannot change its choice, and are kept apart.
    """
    fields: dict[str, Any] = {"linear": {}, "given_terms": {}, "products": [], "given_products": []}
    for monomial, value in polynomial.items():
        names = sorted((name for _, name in monomial), key=lambda name: name not in own)
        if value and len(names) == 1:
            fields["linear" if names[0] in own else "given_terms"][names[0]] = value
        elif value and names:
            fields["products" if names[0] in own else "given_products"].append(Product(names[0], names[1], value))
    if any(fields.values()) and not (fields["linear"] or fields["products"]):
        raise GameError("a follower's objective must hold one of the follower's own variables")
    return FollowerObjective(sense=sense, constant=polynomial.get((), 0.0), **fields)

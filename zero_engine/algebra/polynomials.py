"""Polynomials of degree two in named variables, and the constraints and objectives that they stand for."""

from __future__ import annotations

from collections.abc import Container

from zero_engine.errors import GameError
from zero_engine.games import Constraint, FollowerObjective, Interaction, Objective, Product, Term
from zero_engine.games.parts import Relation, Sense

Reference = tuple[str, str]
"""A player's name and the name of one of its variables."""
Monomial = tuple[Reference, ...]
Polynomial = dict[Monomial, float]


def add_term(polynomial: Polynomial, monomial: Monomial, coefficient: float) -> None:
    """Add a term in place. A product keeps the order in which its factors first came."""
    if len(monomial) == 2 and monomial[::-1] in polynomial:
        monomial = monomial[::-1]
    polynomial[monomial] = polynomial.get(monomial, 0.0) + coefficient


def product_fault(first: Reference, second: Reference, owner: str) -> str | None:
    """Why the objective of the player `owner` cannot hold this product, or None if it can."""
    if (first[0] == owner) != (second[0] == owner):
        return None
    if first[0] == owner:
        return f"{first[1]} × {second[1]} is not linear: a player's own variables cannot be multiplied with each other"
    return f"{'.'.join(first)} × {'.'.join(second)} multiplies two opponents' variables: one factor must be {owner}'s"


def to_constraint(polynomial: Polynomial, relation: Relation, name: str) -> Constraint:
    """The constraint ``polynomial relation 0``, for a polynomial that is linear in one player's variables."""
    terms = {monomial[0][1]: value for monomial, value in polynomial.items() if monomial}
    return Constraint(name=name, terms=terms, relation=relation, rhs=-polynomial.get((), 0.0))


def to_objective(polynomial: Polynomial, sense: Sense, owner: str) -> Objective:
    """The objective of the player `owner`, for a polynomial whose products have no `product_fault`."""
    linear: dict[str, float] = {}
    interactions: list[Interaction] = []
    opponent_terms: list[Term] = []
    for monomial, value in polynomial.items():
        if not value or not monomial:
            continue
        if len(monomial) == 2:
            own, other = monomial if monomial[0][0] == owner else monomial[::-1]
            interactions.append(Interaction(own[1], *other, value))
        elif monomial[0][0] == owner:
            linear[monomial[0][1]] = value
        else:
            opponent_terms.append(Term(*monomial[0], value))
    return Objective(
        sense=sense,
        linear=linear,
        interactions=tuple(interactions),
        opponent_terms=tuple(opponent_terms),
        constant=polynomial.get((), 0.0),
    )


def to_follower_objective(polynomial: Polynomial, sense: Sense, own: Container[str]) -> FollowerObjective:
    """The objective of a follower with the variables `own`.

    Terms without any of them cannot change its choice and are left out, so that ``(y - x)^2`` can be written.
    """
    linear: dict[str, float] = {}
    products: list[Product] = []
    for monomial, value in polynomial.items():
        names = sorted((name for _, name in monomial), key=lambda name: name not in own)
        if value and names and names[0] in own:
            if len(names) == 1:
                linear[names[0]] = value
            else:
                products.append(Product(names[0], names[1], value))
    if not linear and not products and any(value for monomial, value in polynomial.items() if monomial):
        raise GameError("a follower's objective must hold one of the follower's own variables")
    return FollowerObjective(sense=sense, linear=linear, products=tuple(products))

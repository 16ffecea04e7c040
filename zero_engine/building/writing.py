"""Polynomials as the text of formulas.

What is no polynomial, such as a quotient, a definition or a price, is a factor whose player is `TEXT` and whose name is
its formula. Such a factor stands alone in its term, and is a product at the loosest, so a coefficient may precede it.
"""

from __future__ import annotations

import math

from zero_engine.algebra.polynomials import Polynomial
from zero_engine.algebra.tokens import quote
from zero_engine.errors import GameError
from zero_engine.games.parts import Relation
from zero_engine.games.terms import Factor, Factors

TEXT = ""
"""No player has this name."""

_LONGEST = 20_000_000


def text_term(formula: str) -> Polynomial:
    """The polynomial whose one term is this formula."""
    if len(formula) > _LONGEST:
        raise GameError(f"the formula has over {_LONGEST:,} characters: name the parts that repeat with model.define")
    return {((TEXT, formula),): 1.0}


def degree(terms: Polynomial) -> float:
    """The most variables that a term multiplies, or infinity if a term is text."""
    return max((math.inf if term and term[0][0] == TEXT else len(term) for term in terms), default=0)


def as_sum(terms: Polynomial, owner: str | None = None) -> str:
    """The formula, in which the variables of the player `owner` go without its name."""
    words = []
    for factors, coefficient in terms.items():
        words += ["-" if coefficient < 0 else "+", _term(factors, abs(coefficient), owner)]
    if not words:
        return "0"
    return words[0].strip("+") + " ".join(words[1:])


def as_factor(terms: Polynomial) -> str:
    """The formula as it stands beside ``*``, or before ``/``."""
    return as_sum(terms) if len(terms) == 1 and min(terms.values()) > 0 else f"({as_sum(terms)})"


def as_atom(terms: Polynomial) -> str:
    """The formula as it stands after ``/``, or beside ``^``."""
    match list(terms.items()):
        case [((), number)] if number > 0:
            return as_sum(terms)
        case [(((player, name),), 1.0)] if player != TEXT or name.isidentifier():
            return as_sum(terms)
    return f"({as_sum(terms)})"


def as_comparison(difference: Polynomial, relation: Relation, owner: str | None = None) -> str:
    """``difference relation 0``, with the constant on the right."""
    left = {factors: coefficient for factors, coefficient in difference.items() if factors}
    return f"{as_sum(left, owner)} {relation} {_number(-difference.get((), 0.0))}"


def _term(factors: Factors, size: float, owner: str | None) -> str:
    names = [_name(factor, owner) for factor in factors]
    if len(factors) == 2 and factors[0] == factors[1]:
        names = [f"{names[0]}^2"]
    return " * ".join(names if names and size == 1 else [_number(size), *names])


def _name(factor: Factor, owner: str | None) -> str:
    player, name = factor
    if player == TEXT:
        return name
    variable = quote(name, indexed=True)
    return variable if player == owner else f"{quote(player, indexed=True)}.{variable}"


def _number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    if not math.isfinite(value):
        raise GameError(f"every number must be finite, but one is {value}")
    return repr(value + 0.0).removesuffix(".0")

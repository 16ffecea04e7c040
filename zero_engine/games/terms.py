"""One view of the terms of an objective or a row, for all that reads them: the judge, typesetting and exports."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from zero_engine.errors import Place
from zero_engine.games.integer import SharedConstraint
from zero_engine.games.parts import Constraint, Objective
from zero_engine.games.stackelberg import FollowerObjective, Market

Part = Objective | FollowerObjective | Constraint | SharedConstraint | Market
"""What has terms."""

Factor = tuple[str, str]
"""A player, and one of its variables. A follower's variables count as its leader's."""


class Monomial(NamedTuple):
    """A coefficient times up to two variables. `place` leads to it from the objective or the row."""

    coefficient: float
    factors: tuple[Factor, ...]
    place: Place

    def value(self, values: Mapping[Factor, Any], coefficient: Any = None) -> Any:
        """The term at these values. It is exact if they are fractions, and `coefficient` is given as one."""
        start = self.coefficient if coefficient is None else coefficient
        return math.prod((values[factor] for factor in self.factors), start=start)


class TermList(NamedTuple):
    """The terms in one field of a part, column by column, which is how a large game is read quickly.

    Each of the `factors` is a column of players and a column of variables. `keys` index the field.
    """

    field: str
    keys: Sequence[str | int]
    coefficients: Sequence[float]
    factors: tuple[tuple[Sequence[str], Sequence[str]], ...]


def term_lists(part: Part, owner: str = "") -> Iterator[TermList]:
    """The part's terms with variables, field by field. `owner` is the part's player, or a follower's leader."""
    for field in _FIELDS:
        entries = getattr(part, field, ())
        if not entries:
            continue
        owners = [owner] * len(entries)
        if isinstance(entries, Mapping):
            names = list(entries)
            yield TermList(field, names, list(entries.values()), ((owners, names),))
            continue
        *columns, coefficients = zip(*entries, strict=True)
        factors = tuple((owners if who is None else columns[who], columns[name]) for who, name in _FIELDS[field])
        yield TermList(field, range(len(entries)), coefficients, factors)


def monomials(part: Part, owner: str = "") -> Iterator[Monomial]:
    """The part's terms one by one, with an objective's constant at the end. A row's right-hand side is no term."""
    for field, keys, coefficients, factors in term_lists(part, owner):
        by_term = zip(*(zip(players, names, strict=True) for players, names in factors), strict=True)
        for key, coefficient, term_factors in zip(keys, coefficients, by_term, strict=True):
            yield Monomial(coefficient, term_factors, (field, key))
    if constant := getattr(part, "constant", 0.0):
        yield Monomial(constant, (), ("constant",))


_FIELDS: dict[str, tuple[tuple[int | None, int], ...]] = {
    "terms": ((0, 1),),
    "linear": (),
    "products": ((None, 0), (None, 1)),
    "interactions": ((None, 0), (1, 2)),
    "opponent_terms": ((0, 1),),
    "opponent_products": ((0, 1), (2, 3)),
    "given_terms": (),
    "given_products": ((None, 0), (None, 1)),
}
"""Where each factor's player and variable stand in a listed term. None is the owner. A mapping has only the owner's."""

"""One view of the terms of an objective or a row, for all that reads them: the judge, typesetting and exports."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from operator import itemgetter
from typing import Any, NamedTuple

from zero_engine.exact import as_fraction
from zero_engine.games.integer import SharedConstraint
from zero_engine.games.parts import Constraint, Objective
from zero_engine.games.stackelberg import FollowerObjective, Market

Part = Objective | FollowerObjective | Constraint | SharedConstraint | Market
"""What has terms."""

Factor = tuple[str, str]
"""A player, and one of its variables. A follower's variables count as its leader's."""

Factors = tuple[Factor, ...]
"""The variables that a term multiplies: two at most, and none in a constant."""

Monomial = tuple[float, Factors]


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
    for field in TERM_FIELDS:
        entries = vars(part).get(field)
        if not entries:
            continue
        owners = [owner] * len(entries)
        if isinstance(entries, dict):
            names = list(entries)
            yield TermList(field, names, list(entries.values()), ((owners, names),))
            continue
        *columns, coefficients = (list(map(itemgetter(k), entries)) for k in range(len(entries[0])))
        factors = tuple((owners if who is None else columns[who], columns[name]) for who, name in TERM_FIELDS[field])
        yield TermList(field, range(len(entries)), coefficients, factors)


def monomials(part: Part, owner: str = "") -> Iterator[Monomial]:
    """The part's terms one by one, with an objective's constant at the end. A row's right-hand side is no term."""
    for terms, _ in monomials_by_field(part, owner):
        yield from terms


def monomials_by_field(part: Part, owner: str = "") -> Iterator[tuple[Iterator[Monomial], int]]:
    """For each field, its terms and their number. A term is made only when it is read."""
    for field in TERM_FIELDS:
        if entries := getattr(part, field, ()):
            yield _read(field, entries, owner), len(entries)
    if constant := getattr(part, "constant", 0.0):
        yield iter([(constant, ())]), 1


def _read(field: str, entries: Any, owner: str) -> Iterator[Monomial]:
    if isinstance(entries, Mapping):
        return ((coefficient, ((owner, name),)) for name, coefficient in entries.items())
    if len(TERM_FIELDS[field]) == 1:
        return ((coefficient, ((player, name),)) for player, name, coefficient in entries)
    (p, x), (q, y) = TERM_FIELDS[field]
    return (
        (row[-1], ((owner if p is None else row[p], row[x]), (owner if q is None else row[q], row[y])))
        for row in entries
    )


def exact_value(part: Part, owner: str, values: Mapping[Factor, float]) -> Fraction:
    """The sum of the part's terms at these values, with every number read as the fraction that was typed."""
    total = Fraction(0)
    for coefficient, factors in monomials(part, owner):
        total += math.prod((as_fraction(values[factor]) for factor in factors), start=as_fraction(coefficient))
    return total


def in_words(factors: Iterable[Factor]) -> str:
    """A term's variables, as in ``x1 × Red.x1``. A player whose name is empty is not written."""
    return " × ".join(f"{player}.{name}" if player else name for player, name in factors)


TERM_FIELDS: dict[str, tuple[tuple[int | None, int], ...]] = {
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

"""Variables, constraints and objectives: the parts that players of every kind are made of."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from zero_engine.errors import GameError, Place
from zero_engine.games.base import (
    Bound,
    Extended,
    Frozen,
    FrozenTerms,
    Name,
    Number,
    Terms,
    require_known,
    require_unique,
)

VariableKind = Literal["binary", "integer", "continuous"]
Relation = Literal["<=", ">=", "="]
Sense = Literal["min", "max"]


class Variable(Frozen):
    """A decision. Bounds default to [0, ∞), or to [0, 1] for a binary variable."""

    name: Name
    kind: VariableKind = "continuous"
    lower: Bound = 0.0
    upper: Bound = Field(default_factory=lambda: math.inf)

    @model_validator(mode="before")
    @classmethod
    def _binary_default(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and fields.get("kind") == "binary":
            return {"upper": 1.0, **fields}
        return fields

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.lower == math.inf:
            raise GameError("cannot be +inf", ("lower",))
        if self.upper == -math.inf:
            raise GameError("cannot be -inf", ("upper",))
        if self.lower > self.upper:
            cause = f"the lower bound {self.lower:g} is above the upper bound {self.upper:g}"
            raise GameError(cause, ("lower",)).coded("crossed_bounds")
        if self.kind == "binary":
            for side in ("lower", "upper"):
                if getattr(self, side) not in (0, 1):
                    raise GameError("must be 0 or 1 for a binary variable", (side,)).coded("binary_bound")
        return self


class Constraint(Frozen):
    """``Σ terms[v]·v  relation  rhs``. Terms with the coefficient 0 are dropped."""

    name: Name
    terms: Terms = Field(default_factory=FrozenTerms)
    relation: Relation = "<="
    rhs: Number = 0.0


class Interaction(NamedTuple):
    """``coefficient × variable × other``, where `other` is a variable of the opponent `player`."""

    variable: str
    player: str
    other: str
    coefficient: Number


class Term(NamedTuple):
    """``coefficient × variable``, where `variable` belongs to `player`."""

    player: str
    variable: str
    coefficient: Number


class Product(NamedTuple):
    """``coefficient × variable × other``.

    In a player's objective both are its own, and in a leader's they may be its followers' too. In a follower's,
    `variable` is its own, and `other` is its own too, or its leader's, or a fellow follower's.
    """

    variable: str
    other: str
    coefficient: Number


class OpponentProduct(NamedTuple):
    """``coefficient × variable × other``, where `variable` belongs to `player` and `other` to `other_player`.

    Both are opponents, perhaps the same one, so the term changes a payoff but no best response.
    """

    player: str
    variable: str
    other_player: str
    other: str
    coefficient: Number


class Objective(Extended):
    """The sum of all its terms. Lists keep the order in which they were typed, and repeated terms add up."""

    later_fields = ("products", "opponent_products")

    sense: Sense = "min"
    linear: Terms = Field(default_factory=FrozenTerms)
    interactions: tuple[Interaction, ...] = ()
    opponent_terms: tuple[Term, ...] = ()
    constant: Number = 0.0
    products: tuple[Product, ...] = ()
    opponent_products: tuple[OpponentProduct, ...] = ()


def check_constraints(constraints: Sequence[Constraint], known: set[str], at: Place = ()) -> None:
    """Require distinct names and known variables."""
    require_unique((constraint.name for constraint in constraints), "constraints", at=at)
    for index, constraint in enumerate(constraints):
        require_known(constraint.terms, known, (*at, "constraints", index, "terms"))


def check_reference(scopes: Mapping[str, set[str]], player: str, variable: str, at: Place) -> None:
    """Require that `player` exists and owns `variable`."""
    if player not in scopes:
        raise GameError(f"there is no player '{player}'", at).coded("unknown_player")
    if variable not in scopes[player]:
        raise GameError(f"'{player}' has no variable '{variable}'", at).coded("unknown_variable")


def check_objective(objective: Objective, owner: str, scopes: Mapping[str, set[str]], at: Place) -> None:
    """Require that every term names variables of the owner and of its opponents, as it should."""
    own = scopes[owner]
    for index, (variable, player, other, _) in enumerate(objective.interactions):
        if variable not in own or player == owner or other not in scopes.get(player, ()):
            place = (*at, "interactions", index)
            check_reference(scopes, owner, variable, place)
            check_reference(scopes, player, other, place)
            raise GameError(
                "an interaction must name another player: a product of own variables goes in products", place
            )
    for index, (player, variable, _) in enumerate(objective.opponent_terms):
        place = (*at, "opponent_terms", index)
        check_reference(scopes, player, variable, place)
        if player == owner:
            raise GameError("an opponent-only term must name another player", place)
    for index, (variable, other, _) in enumerate(objective.products):
        for name in (variable, other):
            check_reference(scopes, owner, name, (*at, "products", index))
    for index, (player, variable, other_player, other, _) in enumerate(objective.opponent_products):
        place = (*at, "opponent_products", index)
        check_reference(scopes, player, variable, place)
        check_reference(scopes, other_player, other, place)
        if owner in (player, other_player):
            raise GameError("both factors must be opponents': list this one under interactions or products", place)

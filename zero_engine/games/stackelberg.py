"""Nash games among Stackelberg players."""

from __future__ import annotations

from collections.abc import Container
from typing import Literal, Self

from pydantic import Field, model_validator

from zero_engine.errors import GameError, Place
from zero_engine.games.base import Extended, Frozen, FrozenTerms, Name, Number, Terms, require_known, require_unique
from zero_engine.games.parts import (
    Constraint,
    Objective,
    Product,
    Sense,
    Term,
    Variable,
    check_constraints,
    check_objective,
    check_reference,
)
from zero_engine.games.scenarios import Scenarios


class FollowerObjective(Extended):
    """Linear terms in the follower's own variables, and products whose first factor is one of them.

    `given_terms` and `given_products` hold only variables of the leader and of fellow followers. Like `constant`, they
    change no choice, but count in the follower's payoff.
    """

    later_fields = ("given_terms", "given_products", "constant")

    sense: Sense = "min"
    linear: Terms = Field(default_factory=FrozenTerms)
    products: tuple[Product, ...] = ()
    given_terms: Terms = Field(default_factory=FrozenTerms)
    given_products: tuple[Product, ...] = ()
    constant: Number = 0.0


class Follower(Frozen):
    """A convex quadratic program in continuous variables.

    Its constraints may also hold variables of its leader and its fellow followers, which it takes as given.
    """

    name: Name
    variables: tuple[Variable, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    objective: FollowerObjective = Field(default_factory=FollowerObjective)

    @model_validator(mode="after")
    def _check_kinds(self) -> Self:
        for index, variable in enumerate(self.variables):
            if variable.kind != "continuous":
                raise GameError("a follower's variables must be continuous", ("variables", index, "kind"))
        return self


class Leader(Frozen):
    """A player whose followers answer its choice with a Nash equilibrium of their own.

    A leader and its followers share one set of variable names, and the leader's constraints and objective may use
    them all.
    """

    name: Name
    variables: tuple[Variable, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    objective: Objective = Field(default_factory=Objective)
    followers: tuple[Follower, ...] = ()

    @property
    def all_variables(self) -> tuple[Variable, ...]:
        """The variables of a strategy, in the order of a result's ``x``: the leader's, then each follower's."""
        return self.variables + tuple(variable for follower in self.followers for variable in follower.variables)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        require_unique((follower.name for follower in self.followers), "followers")
        known = require_unique((variable.name for variable in self.variables), "variables")
        for index, follower in enumerate(self.followers):
            require_unique((variable.name for variable in follower.variables), "variables", known, ("followers", index))
        check_constraints(self.constraints, known)
        require_known(self.objective.linear, known, ("objective", "linear"))
        for index, follower in enumerate(self.followers):
            at = ("followers", index)
            check_constraints(follower.constraints, known, at)
            own = {variable.name for variable in follower.variables}
            for name in follower.objective.linear:
                if name not in own:
                    cause = f"the follower has no variable '{name}'"
                    raise GameError(cause, (*at, "objective", "linear", name)).coded("unknown_variable")
            for row, product in enumerate(follower.objective.products):
                place = (*at, "objective", "products", row)
                if product.variable not in own:
                    cause = f"the follower has no variable '{product.variable}'"
                    raise GameError(cause, place).coded("unknown_variable")
                if product.other not in known:
                    raise GameError(f"there is no variable '{product.other}'", place).coded("unknown_variable")
            _check_given(follower.objective, own, known, (*at, "objective"))
        return self


def _check_given(objective: FollowerObjective, own: Container[str], known: Container[str], at: Place) -> None:
    named: list[tuple[str, Place]] = [(name, (*at, "given_terms", name)) for name in objective.given_terms]
    for row, product in enumerate(objective.given_products):
        named += [(name, (*at, "given_products", row)) for name in (product.variable, product.other)]
    for name, place in named:
        if name not in known:
            raise GameError(f"there is no variable '{name}'", place).coded("unknown_variable")
        if name in own:
            raise GameError(f"'{name}' is the follower's own variable: put the term under linear or products", place)


class Market(Frozen):
    """A market that clears at a price which the leaders take as given.

    The terms are net supply: positive for selling, negative for buying. Each leader earns the price times its own
    terms, on top of its objective. With ``>=``, supply covers `demand`, and the price is non-negative, and zero if
    anything is left over. With ``=``, supply equals `demand` and the price has any sign.
    """

    name: Name
    terms: tuple[Term, ...] = ()
    relation: Literal[">=", "="] = ">="
    demand: Number = 0.0


class StackelbergGame(Extended):
    """A Nash game among Stackelberg players (NASP). It may be unfinished: `problems` says what stops a solve."""

    later_fields = ("scenarios",)

    kind: Literal["nasp"] = "nasp"
    name: str = ""
    description: str = ""
    players: tuple[Leader, ...] = ()
    markets: tuple[Market, ...] = ()
    scenarios: Scenarios = ()

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        require_unique((leader.name for leader in self.players), "players")
        require_unique((market.name for market in self.markets), "markets")
        scopes = {leader.name: {variable.name for variable in leader.all_variables} for leader in self.players}
        for index, leader in enumerate(self.players):
            check_objective(leader.objective, leader.name, scopes, ("players", index, "objective"))
        for index, market in enumerate(self.markets):
            for row, term in enumerate(market.terms):
                check_reference(scopes, term.player, term.variable, ("markets", index, "terms", row))
        return self

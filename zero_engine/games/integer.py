"""Integer programming games."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from zero_engine.errors import GameError
from zero_engine.games.base import Extended, Frozen, Name, Number, require_known, require_unique
from zero_engine.games.parts import (
    Constraint,
    Objective,
    Relation,
    Term,
    Variable,
    check_constraints,
    check_objective,
    check_reference,
)
from zero_engine.games.scenarios import Scenarios


class Player(Frozen):
    """A player who solves a mixed-integer linear or quadratic program, given the others' choices."""

    name: Name
    variables: tuple[Variable, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    objective: Objective = Field(default_factory=Objective)

    @property
    def all_variables(self) -> tuple[Variable, ...]:
        """The variables of a strategy, in the order of a result's ``x``."""
        return self.variables

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        known = require_unique((variable.name for variable in self.variables), "variables")
        check_constraints(self.constraints, known)
        require_known(self.objective.linear, known, ("objective", "linear"))
        return self


class SharedConstraint(Extended):
    """``Σ terms  relation  rhs`` over the variables of several players. Repeated terms add up.

    It restricts the players in `binds`, given the others' choices; if that is empty, all who appear in it.
    """

    later_fields = ("binds",)

    name: Name
    terms: tuple[Term, ...] = ()
    relation: Relation = "<="
    rhs: Number = 0.0
    binds: tuple[str, ...] = ()

    @property
    def bound_players(self) -> tuple[str, ...]:
        """The names of the players whom it restricts."""
        return tuple(dict.fromkeys(self.binds or (term.player for term in self.terms)))


class IntegerGame(Extended):
    """An integer programming game (IPG). It may be unfinished: `problems` says what stops a solve."""

    later_fields = ("shared", "scenarios")

    kind: Literal["ipg"] = "ipg"
    name: str = ""
    description: str = ""
    players: tuple[Player, ...] = ()
    shared: tuple[SharedConstraint, ...] = ()
    scenarios: Scenarios = ()

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        require_unique((player.name for player in self.players), "players")
        scopes = {player.name: {variable.name for variable in player.variables} for player in self.players}
        for index, player in enumerate(self.players):
            check_objective(player.objective, player.name, scopes, ("players", index, "objective"))
        require_unique((constraint.name for constraint in self.shared), "shared")
        for index, constraint in enumerate(self.shared):
            for row, term in enumerate(constraint.terms):
                check_reference(scopes, term.player, term.variable, ("shared", index, "terms", row))
            for row, name in enumerate(constraint.binds):
                if name not in scopes:
                    place = ("shared", index, "binds", row)
                    raise GameError(f"there is no player '{name}'", place).coded("unknown_player")
        return self

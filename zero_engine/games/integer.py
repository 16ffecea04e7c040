"""Integer programming games."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from zero_engine.games.base import Frozen, Name, require_known, require_unique
from zero_engine.games.parts import Constraint, Objective, Variable, check_constraints, check_objective


class Player(Frozen):
    """A player who solves a mixed-integer linear program, given the others' choices."""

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


class IntegerGame(Frozen):
    """An integer programming game (IPG). It may be unfinished: `problems` says what stops a solve."""

    kind: Literal["ipg"] = "ipg"
    name: str = ""
    description: str = ""
    players: tuple[Player, ...] = ()

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        require_unique((player.name for player in self.players), "players")
        scopes = {player.name: {variable.name for variable in player.variables} for player in self.players}
        for index, player in enumerate(self.players):
            check_objective(player.objective, player.name, scopes, ("players", index, "objective"))
        return self

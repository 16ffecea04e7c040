"""The problems of a `Model`: those of players, leaders and followers."""

from __future__ import annotations

import math
from typing import Any, NoReturn

from zero_engine.algebra.polynomials import Polynomial, add_term, to_constraint, to_follower_objective, to_objective
from zero_engine.building.expressions import Comparison, Expression, Operand, expand
from zero_engine.building.parts import Row, Symbols, about, claim, free_name
from zero_engine.building.writing import TEXT, as_sum, degree
from zero_engine.errors import GameError
from zero_engine.games import (
    Constraint,
    Follower,
    FollowerObjective,
    FormulaVariable,
    Objective,
    Variable,
)
from zero_engine.games.parts import Sense, VariableKind
from zero_engine.games.terms import in_words


class _Problem:
    """What players and followers share. A follower's variables belong to its leader's set of names.

    Each part is kept as it was stated and, if a plain game can hold it, in that form too.
    """

    _role: str
    _objective: Objective | FollowerObjective | None

    def __init__(self, symbols: Symbols, name: str, player: str, variable_names: set[str]) -> None:
        self.name = name
        self._symbols = symbols
        self._player = player
        self._variable_names = variable_names
        self._variables: list[Variable] = []
        self._constraints: list[Constraint] = []
        self._constraint_names: set[str] = set()
        self._rows: list[Row] = []
        self._starts: dict[str, float] = {}
        self._sense: Sense = "min"
        self._goal: Polynomial = {}

    def continuous(
        self, name: str, lower: float = 0.0, upper: float = math.inf, *, start: float | None = None
    ) -> Expression:
        """Add a continuous variable. `start` is where a local search in a nonlinear game begins."""
        return self._variable(name, "continuous", lower, upper, start)

    def subject_to(
        self, constraint: Comparison | bool, name: str | None = None, *, when: Comparison | None = None
    ) -> None:
        """Add a constraint that binds this player alone. Without a name it is called c1, c2, ...

        With `when`, such as ``on == 1`` for a binary variable, it holds only in that case.
        """
        name = free_name("c", self._constraint_names) if name is None else name
        with about(f"{self._role} '{self.name}', constraint '{name}'"):
            row = self._symbols.row(name, constraint, when)
            self._check_terms(row.terms, "constraint")
            is_plain = row.is_linear and row.players <= {self._player}
            part = to_constraint(row.terms, row.relation, name) if is_plain else row.as_formula()
            claim(part.name, self._constraint_names)
        self._rows.append(row)
        if isinstance(part, Constraint):
            self._constraints.append(part)

    def minimise(self, objective: Operand) -> None:
        """Set the objective, to be as low as possible."""
        self._set_objective(objective, "min")

    def maximise(self, objective: Operand) -> None:
        """Set the objective, to be as high as possible."""
        self._set_objective(objective, "max")

    minimize = minimise
    maximize = maximise

    def _set_objective(self, objective: Operand, sense: Sense) -> None:
        with about(f"{self._role} '{self.name}', objective"):
            terms = expand(objective, self._symbols)
            self._check_terms(terms, "objective")
            if degree(terms) <= 2:
                self._objective = self._to_objective(terms, sense)
            else:
                as_sum(terms)  # refuses a number that is not finite
                self._objective = None
        self._sense = sense
        self._goal = terms

    def _to_objective(self, terms: Polynomial, sense: Sense) -> Objective | FollowerObjective:
        return to_objective(terms, sense, self._player)

    def _variable(
        self, name: str, kind: VariableKind, lower: float, upper: float, start: float | None = None
    ) -> Expression:
        with about(f"{self._role} '{self.name}', variable '{name}'"):
            variable = Variable(name=name, kind=kind, lower=lower, upper=upper)
            if start is not None and not math.isfinite(start):
                raise GameError(f"the start must be finite, not {start}")
            claim(variable.name, self._variable_names)
        self._variables.append(variable)
        if start is not None:
            self._starts[variable.name] = float(start)
        if kind == "binary":
            self._symbols.binaries.add(((self._player, variable.name),))
        return Expression(self._symbols, {((self._player, variable.name),): 1.0})

    def _check_terms(self, terms: Polynomial, part: str) -> None:
        """Refuse what this kind of problem cannot hold."""

    def _is_plain(self) -> bool:
        return self._objective is not None and len(self._constraints) == len(self._rows) and not self._starts

    def _formula_fields(self, earnings: Polynomial) -> dict[str, Any]:
        """`earnings` are what the markets pay beyond the stated objective."""
        sign = 1.0 if self._sense == "max" else -1.0
        goal = dict(self._goal)
        for factors, coefficient in earnings.items():
            add_term(goal, factors, sign * coefficient)
        return {
            "name": self.name,
            "variables": list(map(self._as_formula, self._variables)),
            "constraints": [row.as_formula(self._player) for row in self._rows],
            "objective": f"{self._sense} {as_sum(goal, self._player)}",
        }

    def _as_formula(self, variable: Variable) -> FormulaVariable:
        upper = "" if variable.kind == "binary" or variable.upper == math.inf else variable.upper
        start = self._starts.get(variable.name, "")
        return FormulaVariable(name=variable.name, kind=variable.kind, lower=variable.lower, upper=upper, start=start)

    def _fields(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "variables": self._variables,
            "constraints": self._constraints,
            "objective": self._objective,
        }


class PlayerModel(_Problem):
    """One player's problem. `Model.player` makes it."""

    _role = "player"

    def __init__(self, symbols: Symbols, name: str) -> None:
        super().__init__(symbols, name, name, set())
        self._objective = Objective()
        self._given: list[str] = []

    def binary(self, name: str) -> Expression:
        """Add a variable that is 0 or 1."""
        return self._variable(name, "binary", 0.0, 1.0)

    def integer(
        self, name: str, lower: float = 0.0, upper: float = math.inf, *, start: float | None = None
    ) -> Expression:
        """Add a variable that takes whole values."""
        return self._variable(name, "integer", lower, upper, start)

    def binaries(self, stem: str, count: int) -> list[Expression]:
        """Add `count` binary variables: the stem x gives x1, x2, ..."""
        return [self.binary(f"{stem}{number + 1}") for number in range(count)]

    def takes_as_given(self, *definitions: Expression) -> None:
        """Have the player ignore its own effect on these results of `Model.define`, as a driver does on a delay."""
        with about(f"{self._role} '{self.name}'"):
            self._given += [self._symbols.definition_name(each) for each in definitions]

    def follower(self, name: str) -> FollowerModel:
        """Only a leader has followers."""
        raise GameError(f"the player '{self.name}' cannot have a follower: make it with model.leader instead")

    def _formula_fields(self, earnings: Polynomial) -> dict[str, Any]:
        return {**super()._formula_fields(earnings), "takes_as_given": list(dict.fromkeys(self._given))}


class LeaderModel(PlayerModel):
    """A leader's problem, which may use its followers' variables. `Model.leader` makes it."""

    _role = "leader"

    def __init__(self, symbols: Symbols, name: str) -> None:
        super().__init__(symbols, name)
        self._followers: list[FollowerModel] = []

    def follower(self, name: str) -> FollowerModel:
        """Add a follower, who solves a convex quadratic program once the leader has chosen."""
        with about(f"leader '{self.name}', follower '{name}'"):
            name = claim(Follower(name=name).name, {follower.name for follower in self._followers})
        self._followers.append(FollowerModel(self, name))
        return self._followers[-1]

    def _fields(self) -> dict[str, Any]:
        return {**super()._fields(), "followers": [follower._fields() for follower in self._followers]}

    def _is_plain(self) -> bool:
        return super()._is_plain() and all(follower._is_plain() for follower in self._followers)

    def _formula_fields(self, earnings: Polynomial) -> dict[str, Any]:
        followers = [follower._formula_fields({}) for follower in self._followers]
        return {**super()._formula_fields(earnings), "followers": followers}


class FollowerModel(_Problem):
    """A follower's problem, which may use its leader's and fellow followers' variables. `LeaderModel` makes it."""

    _role = "follower"

    def __init__(self, leader: LeaderModel, name: str) -> None:
        super().__init__(leader._symbols, name, leader.name, leader._variable_names)
        self._objective = FollowerObjective()

    def integer(self, name: str, *_: object, **__: object) -> NoReturn:
        """A follower's variables are continuous."""
        raise GameError(
            "a follower's variables must be continuous: use continuous(), or give the variable to the leader",
            where=f"follower '{self.name}', variable '{name}'",
        )

    binary = binaries = integer

    def follower(self, name: str) -> NoReturn:
        """A follower has no followers of its own."""
        raise GameError(f"the follower '{self.name}' cannot have a follower: add '{name}' to its leader instead")

    def _check_terms(self, terms: Polynomial, part: str) -> None:
        for factors in terms:
            for factor in factors:
                if factor[0] not in (self._player, TEXT):
                    cause = f"a follower's {part} cannot hold {in_words([factor])}, which is an opponent's variable"
                    raise GameError(f"{cause}: move the term to the leader's {part}")

    def _to_objective(self, terms: Polynomial, sense: Sense) -> FollowerObjective:
        return to_follower_objective(terms, sense, {variable.name for variable in self._variables})

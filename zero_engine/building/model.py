"""A game written as algebra in Python."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from zero_engine.algebra.polynomials import (
    Polynomial,
    to_constraint,
    to_follower_objective,
    to_objective,
    to_shared,
)
from zero_engine.building.expressions import Comparison, Expression, Operand, expand
from zero_engine.errors import GameError
from zero_engine.games import (
    Constraint,
    Follower,
    FollowerObjective,
    IntegerGame,
    Market,
    Objective,
    Player,
    SharedConstraint,
    StackelbergGame,
    Term,
    Variable,
)
from zero_engine.games.parts import Relation, Sense, VariableKind
from zero_engine.games.terms import in_words


class Model:
    """Collects players, their variables, constraints and objectives; `build` makes the game."""

    def __init__(self, name: str = "", description: str = "") -> None:
        self.name = name
        self.description = description
        self._players: list[PlayerModel] = []
        self._player_names: set[str] = set()
        self._markets: list[Market] = []
        self._shared: list[SharedConstraint] = []
        self._shared_names: set[str] = set()

    def player(self, name: str) -> PlayerModel:
        """Add a player who solves a mixed-integer linear or quadratic program."""
        player = PlayerModel(self, _claim(Player(name=name).name, self._player_names))
        self._players.append(player)
        return player

    def leader(self, name: str) -> LeaderModel:
        """Add a player who can have followers. This makes the game one among Stackelberg players."""
        leader = LeaderModel(self, _claim(Player(name=name).name, self._player_names))
        self._players.append(leader)
        return leader

    def market(self, name: str, clearing: Comparison | bool) -> None:
        """Add a market, as ``supply >= demand`` or ``supply == demand``.

        Each leader earns the price times its variables on the supply side, and pays for those on the demand side.
        """
        with _about(f"market '{name}'"):
            net_supply, relation = _linear_terms(clearing, self)
            sign = -1.0 if relation == "<=" else 1.0
            demand = -sign * net_supply.pop((), 0.0)
            terms = tuple(Term(*monomial[0], sign * value) for monomial, value in net_supply.items())
            market = Market(name=name, terms=terms, relation="=" if relation == "=" else ">=", demand=demand)
            _claim(market.name, {other.name for other in self._markets})
        self._markets.append(market)

    def shared(
        self, constraint: Comparison | bool, name: str | None = None, binds: Iterable[PlayerModel | str] | None = None
    ) -> None:
        """Add a linear constraint in several players' variables. Without a name it is called shared1, shared2, ...

        It restricts the players in `binds`, given the others' choices; by default, all who appear in it.
        """
        name = _free_name("shared", self._shared_names) if name is None else name
        with _about(f"shared constraint '{name}'"):
            row = to_shared(*_linear_terms(constraint, self), name)
            if binds is not None:
                row = row.replace(binds=self._bound_names(binds))
            _claim(row.name, self._shared_names)
        self._shared.append(row)

    def _bound_names(self, binds: Iterable[PlayerModel | str]) -> tuple[str, ...]:
        players = [binds] if isinstance(binds, PlayerModel | str) else list(binds)
        if not players:
            raise GameError("binds names no player: leave it out to bind all who appear")
        for player in players:
            if player not in (self._player_names if isinstance(player, str) else self._players):
                raise GameError(f"binds must name players of this model, not {getattr(player, 'name', player)!r}")
        return tuple(dict.fromkeys(player if isinstance(player, str) else player.name for player in players))

    def build(self) -> IntegerGame | StackelbergGame:
        """The game as it stands. With a leader or a market it is a `StackelbergGame`, else an `IntegerGame`."""
        about: dict[str, Any] = {"name": self.name, "description": self.description}
        players: Any = [player._fields() for player in self._players]
        if self._markets or any(isinstance(player, LeaderModel) for player in self._players):
            if self._shared:
                raise GameError("a game with leaders or markets has no shared constraints: write them as markets")
            return StackelbergGame(**about, players=players, markets=tuple(self._markets))
        return IntegerGame(**about, players=players, shared=tuple(self._shared))


class _Problem:
    """What players and followers share. A follower's variables belong to its leader's set of names."""

    _role: str
    _objective: Objective | FollowerObjective

    def __init__(self, model: Model, name: str, player: str, variable_names: set[str]) -> None:
        self.name = name
        self._model = model
        self._player = player
        self._variable_names = variable_names
        self._variables: list[Variable] = []
        self._constraints: list[Constraint] = []
        self._constraint_names: set[str] = set()

    def continuous(self, name: str, lower: float = 0.0, upper: float = math.inf) -> Expression:
        """Add a continuous variable."""
        return self._variable(name, "continuous", lower, upper)

    def subject_to(self, constraint: Comparison | bool, name: str | None = None) -> None:
        """Add a linear constraint in the player's own variables. Without a name it is called c1, c2, ..."""
        name = _free_name("c", self._constraint_names) if name is None else name
        with _about(f"{self._role} '{self.name}', constraint '{name}'"):
            terms, relation = _linear_terms(constraint, self._model)
            self._require_own(terms, "a constraint", "use model.shared for a limit on several players")
            row = to_constraint(terms, relation, name)
            _claim(row.name, self._constraint_names)
        self._constraints.append(row)

    def minimise(self, objective: Operand) -> None:
        """Set the objective, to be as low as possible."""
        self._set_objective(objective, "min")

    def maximise(self, objective: Operand) -> None:
        """Set the objective, to be as high as possible."""
        self._set_objective(objective, "max")

    minimize = minimise
    maximize = maximise

    def _set_objective(self, objective: Operand, sense: Sense) -> None:
        with _about(f"{self._role} '{self.name}', objective"):
            self._objective = self._to_objective(expand(objective, self._model), sense)

    def _to_objective(self, terms: Polynomial, sense: Sense) -> Objective | FollowerObjective:
        return to_objective(terms, sense, self._player)

    def _variable(self, name: str, kind: VariableKind, lower: float, upper: float) -> Expression:
        with _about(f"{self._role} '{self.name}', variable '{name}'"):
            variable = Variable(name=name, kind=kind, lower=lower, upper=upper)
            _claim(variable.name, self._variable_names)
        self._variables.append(variable)
        return Expression(self._model, {((self._player, variable.name),): 1.0})

    def _require_own(self, terms: Polynomial, what: str, way: str) -> None:
        for monomial in terms:
            for reference in monomial:
                if reference[0] != self._player:
                    raise GameError(
                        f"{what} cannot hold {in_words((reference,))}, which is an opponent's variable: {way}"
                    )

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

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name, name, set())
        self._objective = Objective()

    def binary(self, name: str) -> Expression:
        """Add a variable that is 0 or 1."""
        return self._variable(name, "binary", 0.0, 1.0)

    def integer(self, name: str, lower: float = 0.0, upper: float = math.inf) -> Expression:
        """Add a variable that takes whole values."""
        return self._variable(name, "integer", lower, upper)

    def binaries(self, stem: str, count: int) -> list[Expression]:
        """Add `count` binary variables: the stem x gives x1, x2, ..."""
        return [self.binary(f"{stem}{number + 1}") for number in range(count)]

    def follower(self, name: str) -> FollowerModel:
        """Only a leader has followers."""
        raise GameError(f"the player '{self.name}' cannot have a follower: make it with model.leader instead")


class LeaderModel(PlayerModel):
    """A leader's problem, which may use its followers' variables. `Model.leader` makes it."""

    _role = "leader"

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._followers: list[FollowerModel] = []

    def follower(self, name: str) -> FollowerModel:
        """Add a follower, who solves a convex quadratic program once the leader has chosen."""
        with _about(f"leader '{self.name}', follower '{name}'"):
            name = _claim(Follower(name=name).name, {follower.name for follower in self._followers})
        self._followers.append(FollowerModel(self, name))
        return self._followers[-1]

    def _fields(self) -> dict[str, Any]:
        return {**super()._fields(), "followers": [follower._fields() for follower in self._followers]}


class FollowerModel(_Problem):
    """A follower's problem, which may use its leader's and fellow followers' variables. `LeaderModel` makes it."""

    _role = "follower"

    def __init__(self, leader: LeaderModel, name: str) -> None:
        super().__init__(leader._model, name, leader.name, leader._variable_names)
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

    def _to_objective(self, terms: Polynomial, sense: Sense) -> FollowerObjective:
        self._require_own(terms, "a follower's objective", "move the term to the leader's objective")
        return to_follower_objective(terms, sense, {variable.name for variable in self._variables})


@contextmanager
def _about(where: str) -> Iterator[None]:
    try:
        yield
    except GameError as error:
        raise GameError(error.cause, error.place, ", ".join(filter(None, (where, error.where)))) from None


def _free_name(stem: str, taken: set[str]) -> str:
    number = len(taken) + 1
    while f"{stem}{number}" in taken:
        number += 1
    return f"{stem}{number}"


def _claim(name: str, taken: set[str]) -> str:
    if name in taken:
        raise GameError(f"the name '{name}' is used twice")
    taken.add(name)
    return name


def _linear_terms(comparison: Comparison | bool, model: Model) -> tuple[Polynomial, Relation]:
    """To a type checker ``sum(x) <= 1`` may be a bool, since the sum of nothing is 0."""
    if isinstance(comparison, bool):
        raise GameError(f"the comparison holds no variable and is simply {comparison}")
    if not isinstance(comparison, Comparison):
        raise GameError(f"expected a comparison with <=, >= or ==, not {type(comparison).__name__}")
    terms = expand(comparison.difference, model)
    for monomial in terms:
        if len(monomial) == 2:
            raise GameError(f"must be linear, but holds {in_words(monomial)}")
    return terms, comparison.relation

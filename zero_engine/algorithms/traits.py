"""What an algorithm may know of a game when it says whether it takes it. No solver is loaded for that."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from zero_engine.games import EnergyGame, Game, IntegerGame, Leader, Player, StackelbergGame, Variable
from zero_engine.games.nonlinear import NonlinearGame, NonlinearPlayer

if TYPE_CHECKING:
    from zero_engine.payoffs.game import StrategicGame


class Traits:
    """The facts are read from the `model`, each when it is first asked for. A game built from arrays has no model."""

    def __init__(self, kind: str, features: frozenset[str], model: Game | NonlinearGame | None = None) -> None:
        self.kind = kind
        self.features = features
        self.model = model
        self.players: Sequence[Player | Leader] = (
            model.players if isinstance(model, IntegerGame | StackelbergGame) else ()
        )
        """The players whose objectives and constraints are lists of terms."""
        self.all_players: Sequence[Player | Leader | NonlinearPlayer] = (
            model.players if isinstance(model, NonlinearGame) else self.players
        )

    @classmethod
    def of_model(cls, game: Game | NonlinearGame) -> Traits:
        """The traits of a user's game."""
        if isinstance(game, NonlinearGame):
            from zero_engine.numeric.inspection import nonlinear_features  # loads NumPy

            return cls(game.kind, nonlinear_features(game), game)
        players = () if isinstance(game, EnergyGame) else game.players
        features = set()
        if any(term.coefficient for player in players for term in player.objective.products):
            features.add("quadratic")
        if isinstance(game, IntegerGame) and any(constraint.bound_players for constraint in game.shared):
            features.add("shared")
        return cls(game.kind, frozenset(features), game)

    @classmethod
    def of_numbers(cls, game: StrategicGame) -> Traits:
        """The traits of a game in numbers."""
        model = getattr(game, "model", None) if game.statement is None else game.statement.model
        return cls(game.kind, game.features, model)

    @property
    def has_markets(self) -> bool:
        """Whether there are prices that clear markets."""
        return self.kind == "energy" or (
            isinstance(self.model, StackelbergGame | NonlinearGame) and bool(self.model.markets)
        )

    @property
    def has_price_takers(self) -> bool:
        """Whether some player takes a definition as given."""
        return isinstance(self.model, NonlinearGame) and any(player.given for player in self.model.players)

    @property
    def has_interactions(self) -> bool:
        """Whether some payoff multiplies a player's own variable by an opponent's."""
        return any(term.coefficient for player in self.players for term in player.objective.interactions)

    @cached_property
    def integer_player(self) -> str | None:
        """The first player with an integer variable that its bounds leave free."""
        return next((each.name for each in self.all_players if any(map(_is_integer, free_variables(each)))), None)

    @cached_property
    def continuous_player(self) -> str | None:
        """The first player with a continuous variable that its bounds leave free."""
        return next((each.name for each in self.all_players if not all(map(_is_integer, free_variables(each)))), None)

    @cached_property
    def box_sizes(self) -> list[float]:
        """For each player, the most strategies that it can have by its bounds alone. That may be infinite."""
        return [math.prod(map(_count_values, free_variables(player)), start=1.0) for player in self.all_players]

    @cached_property
    def unbounded_integer(self) -> str | None:
        """The first integer variable that neither its bounds nor one row at a time limit, in words."""
        for player in self.players:
            if any(_is_integer(each) and math.isinf(each.upper - each.lower) for each in player.all_variables):
                from zero_engine.numeric.inspection import unbounded_integer  # loads NumPy

                if name := unbounded_integer(player):
                    return f"'{name}' of '{player.name}'"
        return None

    @cached_property
    def non_convex_player(self) -> str | None:
        """The first player whose products are not convex."""
        return next((each.name for each in self.players if not _is_convex(each, fixed=())), None)

    @cached_property
    def convex_with_fixed_integers(self) -> bool:
        """Whether every player's products are convex in its continuous variables."""
        return self.non_convex_player is None or all(
            _is_convex(each, fixed=[k for k, variable in enumerate(each.variables) if _is_integer(variable)])
            for each in self.players
        )


def free_variables(player: Player | Leader | NonlinearPlayer) -> list[Variable]:
    """The player's variables whose bounds leave a choice."""
    return [variable for variable in player.all_variables if variable.lower < variable.upper]


def _is_integer(variable: Variable) -> bool:
    return variable.kind != "continuous"


def _count_values(variable: Variable) -> float:
    return variable.upper - variable.lower + 1 if _is_integer(variable) else math.inf


def _is_convex(player: Player | Leader, fixed: Sequence[int]) -> bool:
    sign = 1 if player.objective.sense == "min" else -1
    if all(first == second and sign * value >= 0 for first, second, value in player.objective.products):
        return True
    from zero_engine.numeric.inspection import has_convex_products  # loads NumPy

    return has_convex_products(player, fixed)

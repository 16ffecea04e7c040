"""The names that one player or follower, or a shared constraint, may use."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from zero_engine.algebra.errors import AlgebraError, nearest, shown
from zero_engine.algebra.tokens import Token, quote
from zero_engine.errors import GameError
from zero_engine.games import EnergyGame, Follower, FormulaGame, Game, IntegerGame, Leader, Player
from zero_engine.games.terms import Factor

Owner = tuple[int, ...]


def qualified(player: str, variable: str) -> str:
    """A variable with its player, as it is written in algebra: ``Red.x1``."""
    return f"{quote(player)}.{quote(variable)}"


class _Everyone:
    """The variables of all players."""

    def __init__(self, game: Game) -> None:
        if isinstance(game, EnergyGame):
            raise GameError("an energy game is described by its tables, not by algebra: use to_stackelberg first")
        if isinstance(game, FormulaGame):
            raise GameError("a formula game has its own formulas: change those, or use formulas.expand first")
        self.players: tuple[Player | Leader, ...] = game.players

    @cached_property
    def _variables(self) -> dict[str, set[str]]:
        return {player.name: {variable.name for variable in player.all_variables} for player in self.players}

    def _owners(self, name: str) -> list[str]:
        return [player for player, names in self._variables.items() if name in names]

    def _require_player(self, player: Token) -> None:
        if player.text not in self._variables:
            hint = _suggestion(player.text, self._variables, "add the player first")
            raise AlgebraError(f"there is no player {shown(player.text)}{hint}", player.position)

    def _of_player(self, player: Token, name: Token) -> Factor:
        self._require_player(player)
        if name.text not in self._variables[player.text]:
            hint = _suggestion(name.text, self._variables[player.text])
            raise AlgebraError(f"{shown(player.text)} has no variable {shown(name.text)}{hint}", name.position)
        return player.text, name.text

    def _of_anyone(self, name: Token, lacking: str) -> Factor:
        """The one variable of this name. `lacking` starts the error if there is none."""
        owners = self._owners(name.text)
        if len(owners) == 1:
            return owners[0], name.text
        if owners:
            choices = " or ".join(qualified(player, name.text) for player in owners[:2])
            raise AlgebraError(f"several players have a variable {shown(name.text)}: write {choices}", name.position)
        for player in self._variables:
            if player.split()[0] == name.text:
                raise AlgebraError(f"{lacking}; write a player's variable as {quote(player)}.name", name.position)
        names = set().union(*self._variables.values())
        raise AlgebraError(lacking + _suggestion(name.text, names), name.position)


class Scope(_Everyone):
    """The variables of `owner`, and those of its opponents where an objective may name them."""

    def __init__(self, game: Game, owner: Owner, objective: bool) -> None:
        super().__init__(game)
        if len(owner) not in (1, 2) or not 0 <= owner[0] < len(self.players):
            raise GameError(f"there is no player at {owner}")
        self.player = self.players[owner[0]]
        followers = self.player.followers if isinstance(self.player, Leader) else ()
        if len(owner) == 2 and not 0 <= owner[1] < len(followers):
            raise GameError(f"there is no follower at {owner}")
        self.follower: Follower | None = followers[owner[1]] if len(owner) == 2 else None
        self.objective = objective
        self.sees_opponents = objective and self.follower is None
        self.own = {variable.name for variable in self.player.all_variables}

    def __contains__(self, name: object) -> bool:
        """Whether `name` alone would stand for a variable."""
        return name in self.own or (self.sees_opponents and len(self._owners(str(name))) == 1)

    def written(self, reference: Factor) -> str:
        """A variable as the owner would write it."""
        return quote(reference[1]) if reference[0] == self.player.name else qualified(*reference)

    def resolve(self, name: Token, player: Token | None = None) -> Factor:
        """The variable that ``name`` or ``player.name`` stands for. The owner's own come first."""
        if player is None and name.text in self.own:
            return self.player.name, name.text
        if player is not None:
            self._require_player(player)
            if player.text != self.player.name and not self.sees_opponents:
                raise self._out_of_reach(player.text, player)
            return self._of_player(player, name)
        lacking = f"{shown(self.player.name)} has no variable {shown(name.text)}"
        if self.sees_opponents:
            return self._of_anyone(name, lacking)
        if owners := self._owners(name.text):
            raise self._out_of_reach(owners[0], name)
        raise AlgebraError(lacking + _suggestion(name.text, self.own), name.position)

    def _out_of_reach(self, opponent: str, token: Token) -> AlgebraError:
        if isinstance(self.player, Player):
            where, instead = "a player's own constraint", "write it under Shared constraints"
        else:
            where = "a follower's objective" if self.objective else "a constraint"
            instead = "leaders meet only in their own objectives and in markets"
        cause = f"{where} cannot hold a variable of the opponent {shown(opponent)}: {instead}"
        return AlgebraError(cause, token.position)


class SharedScope(_Everyone):
    """Every player's variables, as a shared constraint names them."""

    objective = False

    def __init__(self, game: Game) -> None:
        super().__init__(game)
        if not isinstance(game, IntegerGame):
            raise GameError("a game among leaders has no shared constraints: use a market to tie leaders together")

    def __contains__(self, name: object) -> bool:
        """Whether `name` alone would stand for a variable."""
        return len(self._owners(str(name))) == 1

    def written(self, reference: Factor) -> str:
        """A variable with its player."""
        return qualified(*reference)

    def resolve(self, name: Token, player: Token | None = None) -> Factor:
        """The variable that ``player.name`` stands for, or ``name`` where only one player has it."""
        if player is None:
            return self._of_anyone(name, f"there is no variable {shown(name.text)}")
        return self._of_player(player, name)


def _suggestion(typed: str, names: Iterable[str], otherwise: str = "add the variable first") -> str:
    near = nearest(typed, names)
    return f"; {otherwise}" if near is None else f"; did you mean {quote(near)}?"

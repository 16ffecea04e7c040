"""The names that one player or follower may use."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from functools import cached_property

from zero_engine.algebra.errors import AlgebraError, shown
from zero_engine.algebra.polynomials import Reference
from zero_engine.algebra.tokens import Token, quote
from zero_engine.errors import GameError
from zero_engine.games import EnergyGame, Follower, Game, Leader, Player

Owner = tuple[int, ...]


class Scope:
    """The variables of `owner`, and those of its opponents where an objective may name them."""

    def __init__(self, game: Game, owner: Owner, objective: bool) -> None:
        if isinstance(game, EnergyGame):
            raise GameError("an energy game is described by its tables, not by algebra")
        if len(owner) not in (1, 2) or not 0 <= owner[0] < len(game.players):
            raise GameError(f"there is no player at {owner}")
        self.players: tuple[Player | Leader, ...] = game.players
        self.player = self.players[owner[0]]
        followers = self.player.followers if isinstance(self.player, Leader) else ()
        if len(owner) == 2 and not 0 <= owner[1] < len(followers):
            raise GameError(f"there is no follower at {owner}")
        self.follower: Follower | None = followers[owner[1]] if len(owner) == 2 else None
        self.objective = objective
        self.sees_opponents = objective and self.follower is None
        self.own = {variable.name for variable in self.player.all_variables}

    @cached_property
    def _everyone(self) -> dict[str, set[str]]:
        return {player.name: {variable.name for variable in player.all_variables} for player in self.players}

    def resolve(self, name: Token, player: Token | None = None) -> Reference:
        """The variable that ``name`` or ``player.name`` stands for."""
        if player is None or player.text == self.player.name:
            if name.text not in self.own:
                raise AlgebraError(self._unknown(name.text), name.position)
            return self.player.name, name.text
        if player.text not in self._everyone:
            hint = _suggestion(player.text, self._everyone)
            raise AlgebraError(f"there is no player {shown(player.text)}{hint}", player.position)
        if not self.sees_opponents:
            where = "a follower's objective" if self.objective else "a constraint"
            raise AlgebraError(f"{where} cannot hold a variable of the opponent {shown(player.text)}", player.position)
        if name.text not in self._everyone[player.text]:
            hint = _suggestion(name.text, self._everyone[player.text])
            raise AlgebraError(f"{shown(player.text)} has no variable {shown(name.text)}{hint}", name.position)
        return player.text, name.text

    def _unknown(self, name: str) -> str:
        cause = f"{shown(self.player.name)} has no variable {shown(name)}"
        if self.sees_opponents:
            for player, names in self._everyone.items():
                if name in names:
                    return f"{cause}; write {quote(player)}.{quote(name)} for the opponent's"
                if player.split()[0] == name:
                    return f"{cause}; write an opponent's variable as {quote(player)}.name"
        return cause + _suggestion(name, self.own)


def _suggestion(typed: str, names: Iterable[str]) -> str:
    by_case = {name.casefold(): name for name in sorted(names)}
    close = difflib.get_close_matches(typed[:100].casefold(), by_case, n=1, cutoff=0.7)
    return f"; did you mean {quote(by_case[close[0]])}?" if close else ""

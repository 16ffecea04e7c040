"""A game written as algebra in Python."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from zero_engine.algebra.polynomials import Polynomial, to_shared
from zero_engine.algebra.tokens import quote
from zero_engine.building.expressions import Comparison, Expression, Operand, expand
from zero_engine.building.parts import Clearing, Row, Symbols, about, claim, free_name
from zero_engine.building.players import LeaderModel, PlayerModel
from zero_engine.building.writing import as_sum, text_term
from zero_engine.errors import GameError
from zero_engine.games import (
    FormulaConstraint,
    FormulaDefinition,
    FormulaGame,
    FormulaMarket,
    IntegerGame,
    Player,
    SharedConstraint,
    StackelbergGame,
)


class Model:
    """Collects players, their variables, constraints and objectives; `build` makes the game."""

    def __init__(self, name: str = "", description: str = "") -> None:
        self.name = name
        self.description = description
        self._players: list[PlayerModel] = []
        self._player_names: set[str] = set()
        self._markets: list[Clearing] = []
        self._market_names: set[str] = set()
        self._prices: set[str] = set()
        self._shared: list[SharedConstraint] = []
        self._shared_rows: list[tuple[Row, tuple[str, ...]]] = []
        self._shared_names: set[str] = set()
        self._symbols = Symbols()

    def player(self, name: str) -> PlayerModel:
        """Add a player who solves an optimisation problem."""
        player = PlayerModel(self._symbols, claim(Player(name=name).name, self._player_names))
        self._players.append(player)
        return player

    def leader(self, name: str) -> LeaderModel:
        """Add a player who can have followers. This makes the game one among Stackelberg players."""
        leader = LeaderModel(self._symbols, claim(Player(name=name).name, self._player_names))
        self._players.append(leader)
        return leader

    def define(self, name: str, value: Operand) -> Expression:
        """Name a quantity. Results report it, and the expression that is returned stands for it."""
        with about(f"definition '{name}'"):
            definition = FormulaDefinition(name=name, formula=as_sum(expand(value, self._symbols)))
            written = quote(definition.name, indexed=True)
            if written in self._symbols.definitions:
                raise GameError(f"the name '{definition.name}' is used twice")
        self._symbols.definitions[written] = definition
        return Expression(self._symbols, text_term(written))

    def price(self, market: str) -> Expression:
        """The price in a market, which may be added later. Everyone takes it as given.

        That market then adds nothing to any objective: the objectives and constraints say who pays the price.
        """
        with about(f"price '{market}'"):
            name = FormulaMarket(name=market).name
        self._prices.add(name)
        return Expression(self._symbols, text_term(quote(name, indexed=True)))

    def market(self, name: str, clearing: Comparison | bool, *, numeraire: bool = False) -> None:
        """Add a market, as ``supply >= demand`` or ``supply == demand``. A `numeraire` has the price 1.

        Unless `price` is asked for its price, each player earns that times its variables on the supply side, and pays
        for those on the demand side.
        """
        with about(f"market '{name}'"):
            row = self._symbols.row(FormulaMarket(name=name).name, clearing)
            if row.relation == "<=":
                row = Row(row.name, {factors: -value for factors, value in row.terms.items()}, ">=")
            market = Clearing(row, numeraire)
            checked = market.as_market() if row.is_linear else market.as_formula()
            claim(checked.name, self._market_names)
        self._markets.append(market)

    def shared(
        self,
        constraint: Comparison | bool,
        name: str | None = None,
        binds: Iterable[PlayerModel | str] | None = None,
        *,
        when: Comparison | None = None,
    ) -> None:
        """Add a constraint in several players' variables. Without a name it is called shared1, shared2, ...

        It restricts the players in `binds`, given the others' choices; by default, all who appear in it. With `when`,
        such as ``on == 1`` for a binary variable, it holds only in that case.
        """
        name = free_name("shared", self._shared_names) if name is None else name
        with about(f"shared constraint '{name}'"):
            row = self._symbols.row(name, constraint, when)
            bound = () if binds is None else self._bound_names(binds)
            part = to_shared(row.terms, row.relation, name) if row.is_linear else row.as_formula()
            claim(part.name, self._shared_names)
        self._shared_rows.append((row, bound))
        if isinstance(part, SharedConstraint):
            self._shared.append(part.replace(binds=bound) if bound else part)

    def build(self) -> IntegerGame | StackelbergGame | FormulaGame:
        """The game as it stands: an `IntegerGame` or, with a leader or a market, a `StackelbergGame`.

        It is a `FormulaGame` if neither can hold the model, as with a nonlinear term, a definition or a price.
        """
        if not self._is_plain():
            return self._formula_game()
        titles: dict[str, Any] = {"name": self.name, "description": self.description}
        players: Any = [player._fields() for player in self._players]
        if self._markets or any(isinstance(player, LeaderModel) for player in self._players):
            if self._shared:
                raise GameError("a game with leaders or markets has no shared constraints: write them as markets")
            markets = tuple(market.as_market() for market in self._markets)
            return StackelbergGame(**titles, players=players, markets=markets)
        return IntegerGame(**titles, players=players, shared=tuple(self._shared))

    def _bound_names(self, binds: Iterable[PlayerModel | str]) -> tuple[str, ...]:
        players = [binds] if isinstance(binds, PlayerModel | str) else list(binds)
        if not players:
            raise GameError("binds names no player: leave it out to bind all who appear")
        for player in players:
            if player not in (self._player_names if isinstance(player, str) else self._players):
                raise GameError(f"binds must name players of this model, not {getattr(player, 'name', player)!r}")
        return tuple(dict.fromkeys(player if isinstance(player, str) else player.name for player in players))

    def _is_plain(self) -> bool:
        if self._symbols.definitions or self._prices or len(self._shared) < len(self._shared_rows):
            return False
        if any(market.numeraire or not market.row.is_linear for market in self._markets):
            return False
        return all(player._is_plain() for player in self._players)

    def _formula_game(self) -> FormulaGame:
        from zero_engine import formulas  # loads NumPy

        if missing := self._prices - self._market_names:
            raise GameError("there is no such market: add it with model.market", where=f"price '{min(missing)}'")
        earnings = self._earnings()
        players: Any = [player._formula_fields(earnings[player.name]) for player in self._players]
        game = FormulaGame(
            name=self.name,
            description=self.description,
            players=players,
            shared=tuple(self._shared_formula(row, bound) for row, bound in self._shared_rows),
            definitions=tuple(self._symbols.definitions.values()),
            markets=tuple(market.as_formula() for market in self._markets),
        )
        formulas.expand(game)  # raises what is wrong now, and is cached for the solve
        return game

    def _shared_formula(self, row: Row, bound: tuple[str, ...]) -> FormulaConstraint:
        """A formula game's shared constraint restricts all who appear in it."""
        if bound and not (row.players if row.is_linear else self._player_names) <= set(bound):
            cause = "in a formula game it binds all who appear: leave out binds, or give it to a player with subject_to"
            raise GameError(cause, where=f"shared constraint '{row.name}'")
        return row.as_formula()

    def _earnings(self) -> dict[str, Polynomial]:
        """What each player earns in the markets whose price the model does not use itself."""
        earnings: dict[str, Polynomial] = defaultdict(dict)
        for market in self._markets:
            name = market.row.name
            if name in self._prices:
                continue
            if not market.row.is_linear:
                cause = (
                    "only a linear market can tell who pays: get its price from model.price, and use it in the payoffs"
                )
                raise GameError(cause, where=f"market '{name}'")
            for player, variable, amount in market.supplies:
                (worth,) = text_term(f"{quote(name, indexed=True)} * {quote(variable, indexed=True)}")
                earnings[player][worth] = amount
        return earnings

"""From a user's game to its numeric form."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from zero_engine.games import EnergyGame, Game, IntegerGame, Interaction, Leader, Player, StackelbergGame
from zero_engine.leaders import energy
from zero_engine.leaders.compile import leader_player, leader_set
from zero_engine.leaders.units import Units, natural_units
from zero_engine.mathopt.arrays import Indices, Vector, assemble
from zero_engine.mathopt.complementarity.quadratic import MarketClearing
from zero_engine.mathopt.polyhedron import Polyhedron
from zero_engine.mathopt.scaling import scaled
from zero_engine.payoffs.bilinear import NumericGame, OpponentProducts
from zero_engine.payoffs.game import NumericPlayer
from zero_engine.payoffs.statement import Statement
from zero_engine.payoffs.term_arrays import Triples, matrix_of, own_products, positions_of, region_of, sign_of
from zero_engine.strategy_sets.base import StrategySet
from zero_engine.strategy_sets.integer import MixedIntegerSet
from zero_engine.strategy_sets.quadratic import QuadraticSet
from zero_engine.strategy_sets.shared import SharedRows

Columns = Mapping[str, Mapping[str, int]]
"""The column of each variable, by player."""


def strategies_of(player: Player | Leader) -> StrategySet:
    """One player's strategy set, without regard to the products in an integer player's objective."""
    return leader_set(player) if isinstance(player, Leader) else _linear_set(player)


def _linear_set(player: Player) -> MixedIntegerSet:
    names = [variable.name for variable in player.variables]
    integer = np.array([variable.kind != "continuous" for variable in player.variables], dtype=bool)
    rows = [constraint.name for constraint in player.constraints]
    return MixedIntegerSet(region_of(player.variables, player.constraints), integer, names, rows)


def compile_game(game: Game) -> NumericGame:
    """The numeric form of a game in which `problems` finds no error."""
    if isinstance(game, IntegerGame):
        numeric = _compile(game, [_player(player) for player in game.players], game.kind)
        numeric.statement = Statement(game)
        return numeric
    general = energy.to_stackelberg(game) if isinstance(game, EnergyGame) else game
    units = natural_units(general)
    players = []
    for index, leader in enumerate(general.players):
        layout = energy.Layout(game, index) if isinstance(game, EnergyGame) else None
        players.append(leader_player(leader, index, None if units is None else units.variables[index], layout))
    numeric = _compile(general, players, game.kind, units)
    numeric.statement = Statement(general, None if units is None else units.variables)
    return numeric


def _player(player: Player) -> NumericPlayer:
    names, sense = [variable.name for variable in player.variables], player.objective.sense
    products = own_products(player)
    if products is None:
        return NumericPlayer(player.name, strategies_of(player), names, sense)
    strategies = QuadraticSet(_linear_set(player), products)
    return NumericPlayer(player.name, strategies, names, sense, shown=np.arange(len(names)), complete=strategies.lift)


def _compile(
    game: IntegerGame | StackelbergGame, players: list[NumericPlayer], kind: str, units: Units | None = None
) -> NumericGame:
    """The payoffs and markets, for strategy sets that are in these units. Money stays as it is."""
    at: dict[str, dict[str, int]] = {}
    size = 0
    described: Sequence[Player | Leader] = game.players
    for player, numeric in zip(described, players, strict=True):
        at[player.name] = positions_of(player.all_variables, size)
        size += numeric.strategies.size
    markets = game.markets if isinstance(game, StackelbergGame) else ()
    scale = np.ones(size)
    price_units = np.ones(len(markets))
    if units is not None:
        scale[[column for own in at.values() for column in own.values()]] = np.concatenate(units.variables)
        price_units = 1 / units.markets
    linear: Vector = np.zeros(size)
    interactions: list[tuple[Indices, Indices, Vector]] = []
    opponent: Triples = []
    for index, player in enumerate(described):
        objective, own, sign = player.objective, at[player.name], sign_of(player.objective.sense)
        for name, value in objective.linear.items():
            linear[own[name]] = sign * value
        if players[index].strategies.quadratic is not None:
            linear[max(own.values()) + 1] = 1.0
        interactions.append(_interactions(objective.interactions, own, at, sign))
        opponent += [(index, at[other][name], sign * value) for other, name, value in objective.opponent_terms]
    supply = [(row, at[who][name], value) for row, market in enumerate(markets) for who, name, value in market.terms]
    return NumericGame(
        players,
        linear * scale,
        scaled(assemble((size, size), interactions), scale, scale),
        opponent=scaled(matrix_of((len(players), size), opponent), np.ones(len(players)), scale),
        constants=[sign_of(player.objective.sense) * player.objective.constant for player in game.players],
        markets=MarketClearing(
            scaled(matrix_of((len(markets), size), supply), price_units, scale),
            price_units * [market.demand for market in markets],
            [market.relation == "=" for market in markets],
        ),
        market_names=[market.name for market in markets],
        price_units=price_units,
        kind=kind,
        opponent_products=_opponent_products(described, at, scale),
        shared=_shared_rows(game, at, size) if isinstance(game, IntegerGame) else None,
    )


def _interactions(
    terms: Sequence[Interaction], own: dict[str, int], at: Columns, sign: float
) -> tuple[Indices, Indices, Vector]:
    """A block for `assemble`. These are most of a large game's terms, so no tuple is made for each."""
    rows = np.array([own[term.variable] for term in terms], dtype=np.intp)
    columns = np.array([at[term.player][term.other] for term in terms], dtype=np.intp)
    return rows, columns, sign * np.array([term.coefficient for term in terms], dtype=float)


def _opponent_products(players: Sequence[Player | Leader], at: Columns, scale: Vector) -> OpponentProducts:
    terms = [
        (index, at[first][a], at[second][b], sign_of(player.objective.sense) * value)
        for index, player in enumerate(players)
        for first, a, second, b, value in player.objective.opponent_products
        if value
    ]
    table = np.array(terms, dtype=float).reshape(-1, 4)
    payers, firsts, seconds = table[:, :3].astype(np.intp).T
    return OpponentProducts(payers, firsts, seconds, table[:, 3] * scale[firsts] * scale[seconds])


def _shared_rows(game: IntegerGame, at: Columns, size: int) -> SharedRows | None:
    constraints = [constraint for constraint in game.shared if constraint.bound_players]
    if not constraints:
        return None
    lower, upper, integer = np.full(size, -np.inf), np.full(size, np.inf), np.zeros(size, dtype=bool)
    for player in game.players:
        for variable, column in zip(player.variables, at[player.name].values(), strict=True):
            lower[column], upper[column] = variable.lower, variable.upper
            integer[column] = variable.kind != "continuous"
    terms = [(row, at[who][name], value) for row, each in enumerate(constraints) for who, name, value in each.terms]
    region = Polyhedron(
        matrix_of((len(constraints), size), terms),
        [-np.inf if constraint.relation == "<=" else constraint.rhs for constraint in constraints],
        [np.inf if constraint.relation == ">=" else constraint.rhs for constraint in constraints],
        lower,
        upper,
    )
    bound = [set(constraint.bound_players) for constraint in constraints]
    binds = np.array([[player.name in names for player in game.players] for names in bound], dtype=bool)
    return SharedRows(region, integer, binds, [constraint.name for constraint in constraints])

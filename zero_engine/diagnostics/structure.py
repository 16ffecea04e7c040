"""The problems that show in a game's structure, without any solver."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from zero_engine.diagnostics.problem import Problem
from zero_engine.errors import Place
from zero_engine.games import EnergyGame, Follower, Game, IntegerGame, Leader, Player, StackelbergGame
from zero_engine.games.nonlinear import NonlinearGame


def structural_problems(game: Game | NonlinearGame) -> Iterator[Problem]:
    """What is missing, unused or of the wrong shape."""
    if isinstance(game, NonlinearGame):
        return _nonlinear_problems(game)
    return _energy_problems(game) if isinstance(game, EnergyGame) else _player_problems(game)


def _player_problems(game: IntegerGame | StackelbergGame) -> Iterator[Problem]:
    if not game.players:
        yield Problem("error", "The game has no players yet.", ("players",))
    players: Sequence[Player | Leader] = game.players
    for index, player in enumerate(players):
        at: Place = ("players", index)
        if not player.all_variables:
            yield Problem("error", f"'{player.name}' has no variables yet.", (*at, "variables"))
            continue
        yield from _empty_constraints(player, at)
        trades = isinstance(game, StackelbergGame) and any(
            t.player == player.name for m in game.markets for t in m.terms
        )
        objective = player.objective
        multiplies = any(term.coefficient for terms in (objective.interactions, objective.products) for term in terms)
        if not (trades or objective.linear or multiplies):
            message = f"The objective of '{player.name}' does not depend on its own choice, so any choice is best."
            yield Problem("warning", message, (*at, "objective"))
        if isinstance(player, Player) and objective.products:
            yield from _missing_bounds(player, at)
        for number, follower in enumerate(player.followers if isinstance(player, Leader) else ()):
            yield from _follower_problems(follower, (*at, "followers", number))
    for index, market in enumerate(game.markets if isinstance(game, StackelbergGame) else ()):
        if not any(term.coefficient for term in market.terms):
            yield Problem("warning", f"Nobody trades in the market '{market.name}'.", ("markets", index, "terms"))
    for index, shared in enumerate(game.shared if isinstance(game, IntegerGame) else ()):
        if not any(term.coefficient for term in shared.terms):
            yield Problem("warning", f"The shared constraint '{shared.name}' has no terms.", ("shared", index))


def _nonlinear_problems(game: NonlinearGame) -> Iterator[Problem]:
    if not game.players:
        yield Problem("error", "The game has no players yet.", ("players",))
    for index, player in enumerate(game.players):
        if not player.variables:
            yield Problem("error", f"'{player.name}' has no variables yet.", ("players", index, "variables"))
        elif not game.graph.used_by(game.graph.outputs.take([player.objective.output]))[player.columns].any():
            message = f"The objective of '{player.name}' does not depend on its own choice, so any choice is best."
            yield Problem("warning", message, ("players", index, "objective"))


def _missing_bounds(player: Player, at: Place) -> Iterator[Problem]:
    """A global optimum of products that are not convex needs bounds, which the constraints may also give."""
    sign, products = (1 if player.objective.sense == "min" else -1), player.objective.products
    if all(a == b and sign * value >= 0 for a, b, value in products):
        return
    if all(math.isfinite(variable.upper - variable.lower) for variable in player.variables):
        return
    from zero_engine.diagnostics.convexity import missing_bounds  # loads the solvers

    yield from missing_bounds(player, at)


def _empty_constraints(owner: Player | Leader | Follower, at: Place) -> Iterator[Problem]:
    for index, constraint in enumerate(owner.constraints):
        if not constraint.terms:
            message = f"The constraint '{constraint.name}' of '{owner.name}' has no terms."
            yield Problem("warning", message, (*at, "constraints", index))


def _follower_problems(follower: Follower, at: Place) -> Iterator[Problem]:
    if not follower.variables:
        yield Problem("error", f"The follower '{follower.name}' has no variables yet.", (*at, "variables"))
        return
    yield from _empty_constraints(follower, at)
    own = {variable.name for variable in follower.variables}
    squares = [index for index, product in enumerate(follower.objective.products) if product.other in own]
    if squares:
        from zero_engine.numeric.inspection import has_convex_products

        if not has_convex_products(follower):
            shape = "convex, as it minimises" if follower.objective.sense == "min" else "concave, as it maximises"
            message = f"The problem of '{follower.name}' is not convex: its own products must be {shape}."
            places = tuple((*at, "objective", "products", index) for index in squares)
            yield Problem("error", message, (*at, "objective", "products"), places)


def _energy_problems(game: EnergyGame) -> Iterator[Problem]:
    if not game.countries:
        yield Problem("error", "The game has no countries yet.", ("countries",))
    for index, country in enumerate(game.countries):
        at: Place = ("countries", index, "producers")
        if not country.producers:
            yield Problem("warning", f"'{country.name}' has no producers.", at)
        elif country.tax_scheme != "per-producer":
            caps = [producer.tax_cap for producer in country.producers]
            if others := tuple((*at, k, "tax_cap") for k, cap in enumerate(caps) if cap != caps[0]):
                message = f"'{country.name}' has one tax for all, so only the first producer's tax cap counts."
                yield Problem("warning", message, (*at, 0, "tax_cap"), others)

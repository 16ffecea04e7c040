"""What is wrong with a game, and where."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from zero_engine.errors import GameError, Place
from zero_engine.games import EnergyGame, Follower, Game, IntegerGame, Leader, Player, StackelbergGame
from zero_engine.games.base import describe_place
from zero_engine.progress import StopToken


class Problem(NamedTuple):
    """Something to mend at `place`. `related` are further places that take part, such as conflicting constraints."""

    severity: Literal["error", "warning"]
    message: str
    place: Place
    related: tuple[Place, ...] = ()


def problems(game: Game, *, deep: bool = False, stop: StopToken | None = None) -> tuple[Problem, ...]:
    """The game's errors, then its warnings.

    `deep` also runs solvers, to find infeasible and unbounded players; if stopped, it returns what it has.
    """
    found = list(_energy_problems(game) if isinstance(game, EnergyGame) else _player_problems(game))
    if deep and not any(problem.severity == "error" for problem in found):
        from zero_engine.infeasibility import deep_problems  # loads the solvers

        found += deep_problems(game, stop)
    return tuple(sorted(found, key=lambda problem: problem.severity))


def require_solvable(game: Game) -> None:
    """Raise the first error that `problems` finds without solvers."""
    for problem in problems(game):
        if problem.severity == "error":
            empty = problem.place[-1] in ("players", "countries", "variables")  # the message names such a list itself
            raise GameError(problem.message, problem.place, "" if empty else describe_place(game, problem.place))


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
        if not (trades or player.objective.linear or any(term.coefficient for term in player.objective.interactions)):
            message = f"The objective of '{player.name}' does not depend on its own choice, so any choice is best."
            yield Problem("warning", message, (*at, "objective"))
        for number, follower in enumerate(player.followers if isinstance(player, Leader) else ()):
            yield from _follower_problems(follower, (*at, "followers", number))
    for index, market in enumerate(game.markets if isinstance(game, StackelbergGame) else ()):
        if not any(term.coefficient for term in market.terms):
            yield Problem("warning", f"Nobody trades in the market '{market.name}'.", ("markets", index, "terms"))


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
        from zero_engine.mathopt.quadratic import is_convex
        from zero_engine.numeric.compile import curvature

        if not is_convex(curvature(follower)):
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

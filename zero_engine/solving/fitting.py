"""Which specialised algorithms a menu should offer for a game, as far as its model shows without any solver."""

from __future__ import annotations

import math

from zero_engine.games import Game, IntegerGame, Player

_MOST_STRATEGIES = 200_000
_MOST_PROFILES = 1_000_000


def unfit(game: Game) -> frozenset[str]:
    """The algorithms that take the game's kind, but plainly not this game."""
    if not isinstance(game, IntegerGame):
        return frozenset()
    variables = [variable for player in game.players for variable in player.variables]
    continuous = [variable.kind == "continuous" for variable in variables if variable.lower < variable.upper]
    quadratic = any(player.objective.products for player in game.players)
    fits = {
        "single-program": len(game.players) == 1,
        "convex-lcp": all(continuous),
        "integer-dynamics": any(continuous),
        "enumeration": not any(continuous) and _is_listable(game, quadratic),
        "symmetric-generation": len(game.players) > 1 and _are_alike(game),
    }
    return frozenset(name for name, fit in fits.items() if not fit)


def _is_listable(game: IntegerGame, quadratic: bool) -> bool:
    counts = [math.prod(each.upper - each.lower + 1 for each in player.variables) for player in game.players]
    return math.prod(counts) <= _MOST_PROFILES or (quadratic and max(counts) <= _MOST_STRATEGIES)


def _are_alike(game: IntegerGame) -> bool:
    first = _numbers(game.players[0])
    return all(_numbers(player) == first for player in game.players[1:])


def _numbers(player: Player) -> object:
    """A player's problem without its names."""
    objective = player.objective
    return (
        [(variable.kind, variable.lower, variable.upper) for variable in player.variables],
        [(sorted(row.terms.values()), row.relation, row.rhs) for row in player.constraints],
        [objective.linear.get(variable.name, 0.0) for variable in player.variables],
        sorted(term.coefficient for term in objective.products),
        sorted(term.coefficient for term in objective.interactions),
    )

"""Staying with one equilibrium as a number moves, and telling where that equilibrium jumps."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from zero_engine.analysis.rows import expected_values
from zero_engine.errors import ZeroError
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, EnergyGame, NonlinearGame
from zero_engine.runs.options import Options
from zero_engine.runs.progress import StopToken
from zero_engine.runs.results import Outcome, Play, Result, are_distinct
from zero_engine.solving import verify
from zero_engine.tolerances.studies import JUMP_SHARE, NEARBY, SAME_VALUE, STEEPER

Solved = tuple[float, Outcome]
"""A value of the swept number, and the equilibrium there."""

_HALVINGS = 8
_MOVES_PER_PLAYER = 2
_FOLLOWED = "The first equilibrium continues that of the last point. The search found the second."


def _moves(first: Outcome, second: Outcome) -> dict[tuple[str, str], float]:
    """By how much each variable's expected value differs, for those that do."""
    before, after = expected_values(first), expected_values(second)
    return {
        name: abs(after[name] - value)
        for name, value in before.items()
        if name in after and not math.isclose(value, after[name], rel_tol=SAME_VALUE, abs_tol=SAME_VALUE)
    }


def _shares(first: Outcome, second: Outcome) -> list[float]:
    """Each move as a share of the variable's size, so that units do not matter."""
    before, after = expected_values(first), expected_values(second)
    return [move / max(abs(before[name]), abs(after[name])) for name, move in _moves(first, second).items()]


def followed(game: AnyGame, result: Result, last: Outcome, options: Options, stop: StopToken) -> Result:
    """The result with that equilibrium first which is nearest to `last`. It may be one that the search did not find.

    A question for the best equilibrium has one answer, and a chosen algorithm keeps its own.
    """
    if not result.equilibria or options.best or result.uniqueness == "unique":
        return result

    def distance(outcome: Outcome) -> float:
        return sum(_shares(last, outcome))

    found = min(result.equilibria, key=distance)
    changes: dict[str, object] = {"equilibria": (found, *(each for each in result.equilibria if each is not found))}
    if not options.all and options.algorithm == "auto" and max(_shares(last, found), default=0.0) > NEARBY:
        near = _equilibrium_near(game, last, options, stop)
        is_nearer = near is not None and are_distinct(near, found) and distance(near) < distance(found)
        # A variational equilibrium, which has shadow prices, does not give way to one without.
        if near is not None and is_nearer and (near.shadow_prices is None) == (found.shadow_prices is None):
            changes = {"equilibria": (near, *result.equilibria), "message": _FOLLOWED, "uniqueness": "several"}
    return result.model_copy(update=changes)


def _equilibrium_near(game: AnyGame, last: Outcome, options: Options, stop: StopToken) -> Outcome | None:
    """A certified equilibrium that is reached from `last` by a local search, or by a few best responses."""
    try:
        if isinstance(expanded := expand(game), NonlinearGame):
            last = _local_equilibrium(expanded, last, options, stop)
        profile = [player.support for player in last.players]
        for _ in range(_MOVES_PER_PLAYER * len(profile) + 1):
            outcome = verify(
                game, profile, prices=last.prices, shadow_prices=last.shadow_prices, options=options, stop=stop
            )
            if outcome.is_equilibrium:
                return outcome
            regrets = [abs((player.best_payoff or 0.0) - player.payoff) for player in outcome.players]
            mover = regrets.index(max(regrets))
            response = outcome.players[mover].best_response
            # Best responses move no prices, and lead to no mixed equilibrium.
            if response is None or not last.pure or last.prices or last.shadow_prices:
                return None
            profile[mover] = (Play(probability=1.0, x=response),)
    except ZeroError:  # the profile does not fit this game, or the search was stopped
        pass
    return None


def _local_equilibrium(game: NonlinearGame, last: Outcome, options: Options, stop: StopToken) -> Outcome:
    """What a search that starts at `last` finds, or else `last`."""
    import numpy as np

    from zero_engine.explaining.profiles import with_starts
    from zero_engine.solving.running import run

    if [len(player.variables) for player in game.players] != [len(player.variables) for player in last.players]:
        return last
    starts = np.concatenate([player.expected for player in last.players])
    return next(iter(run(with_starts(game, starts), options, None, stop).equilibria), last)


def _discrete_choices(game: AnyGame, outcome: Outcome) -> Iterator[set[tuple[int, ...]]]:
    """For each player, the values that its integer variables take with some probability."""
    expanded = expand(game)
    if isinstance(expanded, EnergyGame):
        return
    for index, played in enumerate(outcome.players[: len(expanded.players)]):
        player = expanded.players[index]
        discrete = {variable.name for variable in player.all_variables if variable.kind != "continuous"}
        positions = [at for at, name in enumerate(played.variables) if name in discrete]
        yield {tuple(round(play.x[at]) for at in positions) for play in played.support}


def has_jumped(game: AnyGame, path: list[Solved], solve_at: Callable[[float, Outcome], Outcome | None]) -> bool:
    """Whether the equilibrium is discontinuous in the last step of `path`, which ends in `game`.

    A change in an integer variable is a jump. Where another variable speeds up, the step is halved again and again
    with `solve_at`: a continuous move shrinks with the step, and a jump does not.
    """
    (low, left), (high, right) = path[-2:]
    if list(_discrete_choices(game, left)) != list(_discrete_choices(game, right)):
        return True
    if low == high or not math.isfinite(high - low):
        return False
    moves = _moves(left, right)
    if len(path) > 2 and (step := abs(low - path[-3][0])):
        earlier = _moves(path[-3][1], left)
        allowed = STEEPER * abs(high - low) / step
        moves = {name: move for name, move in moves.items() if move > allowed * earlier.get(name, 0.0)}

    def remaining(first: Outcome, second: Outcome) -> float:
        return max((move / moves[name] for name, move in _moves(first, second).items() if name in moves), default=0.0)

    for _ in range(_HALVINGS):
        value = (low + high) / 2
        if remaining(left, right) < JUMP_SHARE or (middle := solve_at(value, left)) is None:
            return False
        if remaining(left, middle) > remaining(middle, right):
            high, right = value, middle
        else:
            low, left = value, middle
    return remaining(left, right) >= JUMP_SHARE

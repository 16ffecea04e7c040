"""Shared constraints that no profile can keep."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.integer.mip import IntegerProgram
from zero_engine.numeric.joint import joint_region
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.runs.clock import Clock, Interrupted, Stalled

_EXPLAINING_SECONDS = 5.0
_NAMED = 6


def conflicting_rows(game: NumericGame, first: Vector, clock: Clock) -> list[int]:
    """A few shared rows that cannot hold together, or none if a profile keeps them all. Tries the profile `first`."""
    if game.shared is None or not game.shared.misses(first):
        return []

    def conflict(rows: Sequence[int], within: Clock) -> bool:
        program = IntegerProgram(*joint_region(game, rows))
        return program.minimise(np.zeros(game.size), within).status == "infeasible"

    rows = list(range(game.shared.size))
    if not conflict(rows, clock):
        return []
    brief = clock.within(_EXPLAINING_SECONDS)
    try:
        for row in range(game.shared.size):
            rest = [other for other in rows if other != row]
            if rest and conflict(rest, brief):
                rows = rest
    except (Interrupted, Stalled):
        pass  # the rows so far conflict as well
    return rows


def describe_conflict(game: NumericGame, rows: Sequence[int]) -> str:
    """The conflict as a sentence, with a way forward."""
    names = [f"'{game.shared.names[row]}'" for row in rows[:_NAMED]] if game.shared else []
    if len(rows) == 1:
        return f"No choice of strategies keeps the shared constraint {names[0]}. Loosen it, or a player's own limits."
    names += [f"{len(rows) - _NAMED} more"] * (len(rows) > _NAMED)
    listed = f"{', '.join(names[:-1])} and {names[-1]}"
    return f"No choice of strategies keeps the shared constraints {listed} together. Loosen one of them."


def shared_conflict(game: NumericGame, first: Vector, clock: Clock) -> str | None:
    """Why no profile is feasible, or None if one is."""
    rows = conflicting_rows(game, first, clock)
    return describe_conflict(game, rows) if rows else None

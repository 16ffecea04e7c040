"""Constraints at given points, for the pictures and tables that mark what is feasible.

The judge's rule decides. It is imported late, since it loads SciPy and the window imports this package
before its first solve.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zero_engine.games import Constraint, IntegerGame, Variable
from zero_engine.games.terms import Factor
from zero_engine.runs.results import Outcome

Side = tuple[float, float, float]
"""``(a, b, c)`` is the inequality ``a·x + b·y <= c``."""


def sides(a: float, b: float, relation: str, rhs: float) -> list[Side]:
    """A constraint in two variables as one inequality, or as two if it is an equation."""
    return [(a, b, rhs)] * (relation != ">=") + [(-a, -b, -rhs)] * (relation != "<=")


def expected_values(outcome: Outcome) -> dict[Factor, float]:
    """The expected value of every variable, by its player's name and its own."""
    return {
        (player.name, name): value
        for player in outcome.players
        for name, value in zip(player.variables, player.expected, strict=True)
    }


def _rule(variables: Sequence[Variable], constraints: Sequence[Constraint]) -> Any:
    from zero_engine.mathopt.rows import RowRule
    from zero_engine.payoffs.term_arrays import region_of

    return RowRule(region_of(variables, constraints), np.array([each.kind != "continuous" for each in variables]))


def rows_hold(variables: Sequence[Variable], constraints: Sequence[Constraint], points: ArrayLike) -> NDArray[np.bool_]:
    """For each point, whether it meets the constraints. Bounds are not checked."""
    return _rule(variables, constraints).rows_hold_at(np.asarray(points, dtype=float).reshape(-1, len(variables)))


def shared_rows_hold(game: IntegerGame, profiles: ArrayLike, binding: str | None = None) -> NDArray[np.bool_]:
    """For each profile of all the game's variables, whether it meets the shared constraints that bind a player."""
    variables, constraints = _joined(game)
    kept = [row for row, each in zip(constraints, game.shared, strict=True) if binding in (None, *each.bound_players)]
    return rows_hold(variables, kept, profiles)


def shared_states(game: IntegerGame, profile: Sequence[float]) -> list[int]:
    """For each shared constraint: 0 if the profile has it at its limit, 1 if there is room, and -1 if it is broken."""
    variables, constraints = _joined(game)
    at_limit = [constraint.model_copy(update={"relation": "="}) for constraint in constraints]
    broken, away = (set(_rule(variables, rows).missed_rows(np.array(profile))) for rows in (constraints, at_limit))
    return [-1 if row in broken else int(row in away) for row in range(len(constraints))]


def _joined(game: IntegerGame) -> tuple[list[Variable], list[Constraint]]:
    """The shared constraints as those of one player who has everybody's variables, which are named by position."""
    owned = [(player.name, variable) for player in game.players for variable in player.variables]
    names = {(owner, variable.name): str(position) for position, (owner, variable) in enumerate(owned)}
    variables = [variable.model_copy(update={"name": str(position)}) for position, (_, variable) in enumerate(owned)]
    constraints = []
    for row in game.shared:
        terms: dict[str, float] = {}
        for player, variable, coefficient in row.terms:
            name = names[player, variable]
            terms[name] = terms.get(name, 0.0) + coefficient
        constraints.append(Constraint(name=row.name, terms=terms, relation=row.relation, rhs=row.rhs))
    return variables, constraints

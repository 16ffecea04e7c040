"""From named terms to arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from zero_engine.games import Constraint, Follower, Leader, Player, Variable
from zero_engine.games.parts import Sense
from zero_engine.mathopt.arrays import Sparse, assemble
from zero_engine.mathopt.polyhedron import Polyhedron

Triples = list[tuple[int, int, float]]


def sign_of(sense: Sense) -> float:
    """The factor that turns an objective into a cost."""
    return 1.0 if sense == "min" else -1.0


def positions_of(variables: Sequence[Variable], start: int = 0) -> dict[str, int]:
    """The column of each variable."""
    return {variable.name: start + index for index, variable in enumerate(variables)}


def matrix_of(shape: tuple[int, int], triples: Triples) -> Sparse:
    """A matrix from (row, column, value). Repeats add up."""
    block: Any = tuple(np.array(triples).T)
    return assemble(shape, [block] if triples else [])


def rows_of(constraints: Sequence[Constraint], positions: Mapping[str, int], size: int) -> Sparse:
    """The constraints' coefficients on the variables in `positions`."""
    triples = [
        (row, positions[name], value)
        for row, constraint in enumerate(constraints)
        for name, value in constraint.terms.items()
        if name in positions
    ]
    return matrix_of((len(constraints), size), triples)


def region_of(variables: Sequence[Variable], constraints: Sequence[Constraint]) -> Polyhedron:
    """The bounds and constraints as a polyhedron. Terms in other variables are left out."""
    return Polyhedron(
        rows_of(constraints, positions_of(variables), len(variables)),
        [-np.inf if constraint.relation == "<=" else constraint.rhs for constraint in constraints],
        [np.inf if constraint.relation == ">=" else constraint.rhs for constraint in constraints],
        [variable.lower for variable in variables],
        [variable.upper for variable in variables],
    )


def own_products(player: Player | Leader | Follower) -> Sparse | None:
    """The symmetric Q of the cost ``xᵀQx`` in the player's own variables, or None if there are no such products."""
    if not player.objective.products:
        return None
    at = positions_of(player.variables if isinstance(player, Follower) else player.all_variables)
    sign = sign_of(player.objective.sense)
    half = [(at[a], at[b], sign * value / 2) for a, b, value in player.objective.products if b in at]
    matrix = matrix_of((len(at), len(at)), half + [(column, row, value) for row, column, value in half])
    return matrix if matrix.nnz else None

"""A proof that a convex continuous game has at most one equilibrium (Rosen, 1965)."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from zero_engine.games import IntegerGame
from zero_engine.mathopt.arrays import as_sparse, assemble, typical
from zero_engine.mathopt.convexity import is_positive_definite
from zero_engine.payoffs.statement import ONE, Statement


def is_strictly_monotone(game: IntegerGame) -> bool:
    """Whether the Jacobian of the players' marginal costs has a positive definite symmetric part."""
    statement = Statement(game)
    _, payers, firsts, seconds, coefficients = statement.payoffs
    costs = coefficients * statement.signs[payers]
    blocks = []
    for own, other in ((firsts, seconds), (seconds, firsts)):
        chosen = (statement.owners[own] == payers) & (other != ONE)
        blocks.append((own[chosen], other[chosen], costs[chosen]))
    free = np.flatnonzero([variable.lower < variable.upper for variable in statement.variables])
    jacobian = assemble((statement.size, statement.size), blocks)[free][:, free]
    # Dividing a player's payoff by a number changes no equilibrium, but may make the matrix definite.
    steering = statement.owners[firsts] == payers
    scales = np.array([typical(costs[steering & (payers == player)]) for player in range(len(game.players))])
    scaled = sparse.diags_array(1 / scales[statement.owners[free]]) @ jacobian
    return any(is_positive_definite(as_sparse(each + each.T)) for each in (jacobian, scaled))

"""An integer game as one program: all constraints, own and shared, and the total cost."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zero_engine.mathopt.arrays import Mask, Sparse, Vector, as_sparse, assemble, entries, placed
from zero_engine.mathopt.polyhedron import Polyhedron, product
from zero_engine.payoffs.bilinear import NumericGame
from zero_engine.strategy_sets.quadratic import linear_parts


def joint_region(game: NumericGame, shared_rows: Sequence[int] | None = None) -> tuple[Polyhedron, Mask]:
    """The feasible profiles of an integer game over the game's columns, and which of those are integer.

    It holds the chosen shared rows, or all. The coordinate of a player's products is fixed at 0.
    """
    factors, integer = [], []
    for strategies, base in zip(game.sets, linear_parts(game.sets), strict=True):
        factors.append(base.region)
        integer.append(base.integer)
        if strategies.quadratic is not None:
            factors.append(Polyhedron.box([0.0], [0.0]))
            integer.append(np.zeros(1, dtype=bool))
    region = product(factors)[0]
    if game.shared is not None:
        rows = np.arange(game.shared.size) if shared_rows is None else np.array(shared_rows, dtype=np.intp)
        shared = game.shared.region
        region = region.with_rows(shared.matrix[rows], shared.row_lower[rows], shared.row_upper[rows])
    return region, np.concatenate(integer)


def own_products(game: NumericGame) -> Sparse:
    """Every player's Q along the diagonal of one matrix over the game's columns."""
    pairs = zip(game.sets, game.starts.tolist(), strict=False)
    blocks = [placed(each.quadratic, start, start) for each, start in pairs if each.quadratic is not None]
    return assemble((game.size, game.size), blocks)


def total_cost(game: NumericGame) -> tuple[Vector, Sparse, float]:
    """Minus the welfare of a point x of `joint_region`, as ``linear·x + xᵀ·products·x + constant``. It is symmetric."""
    _, firsts, seconds, values = game.opponent_products
    half = assemble((game.size, game.size), [entries(game.interaction), (firsts, seconds, values)]) / 2
    linear = game.linear + game.opponent.sum(axis=0)
    return linear, as_sparse(half + half.T + own_products(game)), float(game.constants.sum())

"""Neighbour inequalities: no player gains by one unit more or less of one integer, unless a row or bound forbids it.

With g the variable's marginal cost and q its square's coefficient, the step s = ±1 gains ``-(s·g(x) + q)``. That is
linear in x, so it pins a wide integer down long before the equilibrium inequalities do.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from zero_engine.algorithms.zero_regrets.blocking import Block, exceeded
from zero_engine.algorithms.zero_regrets.boxes import Box
from zero_engine.algorithms.zero_regrets.joint import JointGame
from zero_engine.mathopt.arrays import Vector
from zero_engine.mathopt.integer.branch_and_cut import Row

_MOST_BLOCKS = 6
"""With more rows in the way, the inequality says too little for the columns that it needs."""


def neighbour_inequalities(joint: JointGame, box: Box, allowed: Vector) -> Iterator[tuple[Row, list[Block]]]:
    """Rows in the game's variables, each with the blocks that excuse it."""
    variables = np.flatnonzero(joint.integer & (box.upper - box.lower > 1)).tolist()
    if not variables:
        return
    sides, slopes, by_variable = joint.sides, joint.slopes, joint.sides.matrix.tocsc()
    squares, everything = slopes.diagonal() / 2, np.ones(len(box.lower), dtype=bool)
    noise = [joint.noise(player, box.reach + 1) for player in joint.players]
    for variable in variables:
        player = int(joint.game.owner[variable])
        span = slice(*by_variable.indptr[variable : variable + 2])
        its_sides, weights = by_variable.indices[span], by_variable.data[span]
        span = slice(*slopes.indptr[variable : variable + 2])
        for step in (1.0, -1.0):
            in_the_way = its_sides[(step * weights > 0) & sides.binds[its_sides, player]]
            # A linear player stops at a row, where its neighbours say nothing.
            most = _MOST_BLOCKS if squares[variable] else 0
            if np.count_nonzero(sides.source[in_the_way] >= 0) > most:
                continue
            move = np.zeros(len(box.lower))
            move[variable] = step
            blocks = (exceeded(joint, box, side, -1, everything, move) for side in in_the_way.tolist())
            limit = step * joint.payoffs.linear[variable] + squares[variable] + allowed[player] + noise[player]
            row = Row(slopes.indices[span].astype(np.intp), -step * slopes.data[span], limit)
            yield row, [block for block in blocks if block is not None]

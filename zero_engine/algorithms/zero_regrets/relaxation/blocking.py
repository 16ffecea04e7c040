"""Deviations that a row may forbid: any under a shared row, and steps of one unit.

A deviation that some row may block gives a disjunction: the row is exceeded, or the deviation does not gain. Each
"exceeded" is an *event*, a binary column that can be 1 only where ``activity >= threshold``. Where the activity moves
in whole steps the threshold is exact. Elsewhere it is the row's own edge, which counts a tight row as exceeded: that
weakens the inequality, and so can never prove too much.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zero_engine.algorithms.zero_regrets.joint.boxes import Box
from zero_engine.algorithms.zero_regrets.joint.forms import common_step
from zero_engine.algorithms.zero_regrets.joint.game import Deviation, JointGame, sparse_row
from zero_engine.mathopt.arrays import Mask, Vector
from zero_engine.mathopt.polyhedron import Row
from zero_engine.runs.clock import Clock
from zero_engine.tolerances import judge
from zero_engine.tolerances.pure import KEPT_GAIN

_HALVINGS = 22

_MOST_BLOCKS = 6
"""With more rows in the way, a neighbour inequality says too little for the columns that it needs."""


class Block(NamedTuple):
    """A deviation is blocked only where `row` holds. Equal keys mean equal rows."""

    key: tuple[int, int, float]
    row: Row
    exact: bool


def shared_blocks(joint: JointGame, box: Box, deviation: Deviation) -> list[Block]:
    """The shared rows that forbid the deviation somewhere in the box."""
    sides, player = joint.sides, deviation.player
    relevant = np.flatnonzero(sides.shared & sides.binds[:, player]).tolist()
    if not relevant:
        return []
    others = (joint.game.owner != player) & box.open
    known = np.where(others, 0.0, joint.switched(box.lower, deviation))
    blocks = (_exceeded(joint, box, side, player, others, known) for side in relevant)
    return [block for block in blocks if block is not None]


def with_room(joint: JointGame, box: Box, x: Vector, deviation: Deviation, allowed: float, clock: Clock) -> Deviation:
    """A deviation that still gains over `allowed` at x, and keeps clear of the shared rows that this one makes tight.

    Only such a one cuts x off where the threshold is a row's edge. It answers others who take more of those rows.
    """
    game, player = joint.game, deviation.player
    push = np.zeros(game.size)
    for block in shared_blocks(joint, box, deviation):
        if not block.exact:
            push[block.row.columns] -= np.sign(block.row.values)
    push = np.sign(push) * (box.upper - box.lower) * ~joint.integer
    if not push.any():
        return deviation
    costs = game.costs(joint.complete(x))[game.slices[player]]
    needed = allowed + KEPT_GAIN * (joint.gain(deviation, x)[0] - allowed)
    for halvings in range(1, _HALVINGS):
        response = game.strategies_given(player, joint.complete(x + push / 2**halvings)).best_response(costs, clock)
        if response.status == "optimal" and joint.gain(other := Deviation(player, response.x), x)[0] >= needed:
            return other
    return deviation


def _exceeded(joint: JointGame, box: Box, side: int, player: int, unknown: Mask, added: Vector) -> Block | None:
    """Where a side is exceeded at ``x·unknown + added``, or None if that is nowhere in the box."""
    columns, values, limit = joint.sides.row(side)
    terms = values * added[columns]
    threshold = math.fsum([limit, *(-terms).tolist()])
    whole, source = joint.integer[columns].all(), joint.sides.source[side]
    columns, values = columns[unknown[columns]], values[unknown[columns]]
    most = np.maximum(values * box.lower[columns], values * box.upper[columns])
    error = judge.LAST_PLACES * (np.abs(terms).sum() + np.abs(values) @ box.reach[columns])
    # The certificate forgives the slack, so an excess within it blocks nothing. Half is safe for a solver's answer.
    slack = joint.rule.slack[source] if source >= 0 else judge.FEASIBILITY * float(whole)
    beyond = threshold + (slack if whole else slack / 2) - error
    if most.sum() <= beyond:
        return None
    step = common_step(values) if joint.integer[columns].all() else 0.0
    drift = float(np.abs(values - step * (values / step).round()) @ box.reach[columns]) if step else 0.0
    threshold = step * (math.floor((beyond - drift) / step) + 1) - drift if step else min(threshold, beyond)
    return Block((side, player, threshold), Row(columns, -values, -threshold), step > 0)


def neighbour_inequalities(joint: JointGame, box: Box, allowed: Vector) -> Iterator[tuple[Row, list[Block]]]:
    """Rows that say that nobody gains by one unit more or less of an integer, each with the blocks that excuse it.

    With g the variable's marginal cost and q its square's coefficient, the step s = ±1 gains ``-(s·g(x) + q)``. That is
    linear in the game's variables, so it pins a wide integer down long before the equilibrium inequalities do.
    """
    variables = np.flatnonzero(joint.integer & (box.upper - box.lower > 1)).tolist()
    if not variables:
        return
    sides = joint.sides
    by_variable = sides.matrix.T.tocsr()
    squares = joint.slopes.diagonal() / 2
    everything = np.ones(len(box.lower), dtype=bool)
    noise = [joint.noise(player, box.reach + 1) for player in joint.players]
    for variable in variables:
        player = int(joint.game.owner[variable])
        its_sides, weights = sparse_row(by_variable, variable)
        columns, values = sparse_row(joint.slopes, variable)
        for step in (1.0, -1.0):
            in_the_way = its_sides[(step * weights > 0) & sides.binds[its_sides, player]]
            # A linear player stops at a row, where its neighbours say nothing.
            most = _MOST_BLOCKS if squares[variable] else 0
            if np.count_nonzero(sides.source[in_the_way] >= 0) > most:
                continue
            move = np.zeros(len(box.lower))
            move[variable] = step
            blocks = (_exceeded(joint, box, side, -1, everything, move) for side in in_the_way.tolist())
            limit = step * joint.payoffs.linear[variable] + squares[variable] + allowed[player] + noise[player]
            yield Row(columns, -step * values, limit), [block for block in blocks if block is not None]

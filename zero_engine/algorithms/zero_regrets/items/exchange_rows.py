"""Exchanges as rows of the LP. They hold below the node at which they were found.

A move's *event* is that its item has an option in which the move gains at least as much. For k moves, with `slack` the
player's unused capacity,

    Σ events <= k - 1                                  if the exchange fits wherever the events occur,
    slack <= needed - 1 + M·(k - Σ events)             if it needs more slack than is certain,

where ``needed - 1 + M`` is the most slack that the player can have.
"""

from __future__ import annotations

import numpy as np

from zero_engine.algorithms.zero_regrets.items.exchange_tables import Exchanges
from zero_engine.algorithms.zero_regrets.items.game import Knapsacks
from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.choices.pivoting import Rows
from zero_engine.mathopt.compiled import kernel, subroutine

_WEIGHT_OF_GAIN = 0.3
"""In choosing the option by which to widen an event, the gain that it uses up counts this much beside its cost."""


@subroutine
def _widen(takes: Mask, gains: Vector, allowed: Mask, reduced: Vector, moves: Indices, spare: float) -> None:
    """Spend the spare gain on wider events: replace moves by lesser ones, first those that the LP would turn to."""
    width = allowed.shape[1]
    while True:
        chosen, lesser, spent, least = -1, 0, 0.0, np.inf
        for place in range(len(moves)):
            item, own = divmod(moves[place], width)
            for option in range(width):
                loss = gains[item, own] - gains[item, option]
                if allowed[item, option] and takes[item, option] == takes[item, own] and 0 < loss < spare:
                    price = reduced[item * width + option] + _WEIGHT_OF_GAIN * loss
                    if price < least:
                        chosen, lesser, spent, least = place, item * width + option, loss, price
        if chosen < 0:
            return
        moves[chosen], spare = lesser, spare - spent


@kernel
def write_rows(
    game: Knapsacks,
    found: Exchanges,
    count: int,
    allowed: Mask,
    reduced: Vector,
    slacks: Indices,
    scales: Vector,
    rows: Rows,
    stored: int,
) -> int:
    """Write the first exchanges after the `stored` rows, as far as there is room. Returns the rows now stored.

    Player i has from ``slacks[i, 0]`` to ``slacks[i, 1]`` unused, and its weights are multiplied by ``scales[i]``.
    """
    items, width = allowed.shape
    for index in range(count):
        entry = rows.starts[stored]
        if stored == len(rows.limits) or entry + 2 * allowed.size > len(rows.values):
            break
        player, needed, moves = found.players[index], found.needed[index], found.moves[index, : found.lengths[index]]
        takes, gains, scale = game.takes[player], game.gains[player], scales[player]
        _widen(takes, gains, allowed, reduced, moves, found.spare[index])
        factor, limit = 1.0, len(moves) - 1.0
        if needed > slacks[player, 0]:
            factor = max(slacks[player, 1] - needed + 1, 0) * scale
            limit = (needed - 1 - game.capacities[player]) * scale + factor * len(moves)
            for item in range(items):
                for option in range(width):
                    if allowed[item, option] and takes[item, option]:
                        rows.options[entry] = item * width + option
                        rows.values[entry] = -game.weights[player, item] * scale
                        entry += 1
        for move in moves:
            item, own = divmod(move, width)
            for option in range(width):
                is_alike = takes[item, option] == takes[item, own] and gains[item, option] >= gains[item, own]
                if allowed[item, option] and is_alike:
                    rows.options[entry], rows.values[entry] = item * width + option, factor
                    entry += 1
        rows.limits[stored] = limit
        stored += 1
        rows.starts[stored] = entry
    return stored

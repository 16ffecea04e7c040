"""Kernels that find profitable exchanges by dynamic programming over their net weight.

A *move* is an item on which a player does the opposite, with the least gain that it has in some of the item's
options. If these are all that is allowed, the move is *certain*. ``table[reach + d]`` is the most that moves on
distinct items gain with a net weight of at most d units. Weights are rounded up and the table is cut short, so it may
miss an exchange but never invents one.

`narrow` forbids each option that certain moves complete to a profitable exchange. `separate` looks for exchanges whose
moves an LP point has too much of.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from zero_engine.algorithms.zero_regrets.items.game import Knapsacks
from zero_engine.mathopt.arrays import Indices, Mask, Vector
from zero_engine.mathopt.compiled import kernel, subroutine

UNIT, MOVES, LEAST_SLACK, MOST_SLACK = range(4)
"""The columns of `Tables.facts`: a player's unit of weight, its certain moves, and bounds on its unused capacity."""

FILLERS = 2
"""The most moves that are sure in an LP point, but not certain, in one exchange."""

_MOST_UNITS = 500
"""Heavier items are weighed in coarser units."""

_ROWS_A_PLAYER = 10
_MOST_PAIRS = 2000


class Tables(NamedTuple):
    """``certain[i, k]`` is the table of player i's first k certain moves, which are named by flat options in `moves`.

    The rest is room to work on one player. ``filled[k, f]`` is its last certain table with up to f of the first k
    `fillers`. ``sides[j]`` says whether it may leave item j, and may take it. The moves that an LP point has in part
    are `listed` with their `shares`, and `pairs` of them with their `scores`.
    """

    certain: Vector
    moves: Indices
    facts: Indices
    filled: Vector
    fillers: Indices
    sides: Mask
    listed: Indices
    shares: Vector
    pairs: Indices
    scores: Vector
    used: Mask


class Exchanges(NamedTuple):
    """Exchange e belongs to `players[e]`. It fits if the slack is at least `needed[e]`, and has `spare[e]` more gain
    than it needs. Its moves that are not certain are the first `lengths[e]` flat options in `moves[e]`."""

    players: Indices
    needed: Indices
    spare: Vector
    lengths: Indices
    moves: Indices


def empty_tables(game: Knapsacks) -> Tables:
    """Tables that reach a little beyond the heaviest item that fits."""
    players, items, width = game.takes.shape
    heaviest = np.minimum(game.weights.max(axis=1), game.capacities) + 1
    facts = np.zeros((players, 4), dtype=np.int64)
    facts[:, UNIT] = -(-heaviest // _MOST_UNITS)
    reach = int((heaviest // facts[:, UNIT]).max()) * 5 // 4 + 1
    certain = np.zeros((players, items + 1, 2 * reach + 1))
    certain[:, 0, :reach] = -np.inf
    return Tables(
        certain=certain,
        moves=np.zeros((players, items), dtype=np.int64),
        facts=facts,
        filled=np.zeros((items + 1, FILLERS + 1, 2 * reach + 1)),
        fillers=np.zeros(items, dtype=np.int64),
        sides=np.zeros((items, 2), dtype=bool),
        listed=np.zeros(items * width, dtype=np.int64),
        shares=np.zeros(items * width),
        pairs=np.zeros((_MOST_PAIRS, 2), dtype=np.int64),
        scores=np.zeros(_MOST_PAIRS),
        used=np.zeros(items, dtype=bool),
    )


def empty_exchanges(players: int) -> Exchanges:
    """Room for all that one call of `separate` finds."""
    count = players * (_ROWS_A_PLAYER + 1)
    owners, needed, lengths = np.zeros((3, count), dtype=np.int64)
    return Exchanges(owners, needed, np.zeros(count), lengths, np.zeros((count, 2 + FILLERS), dtype=np.int64))


@subroutine
def _best(table: Vector, room: int) -> float:
    reach = len(table) // 2
    return -np.inf if room < -reach else table[reach + min(room, reach)]


@subroutine
def _extend(kept: Vector, source: Vector, target: Vector, weight: int, gain: float) -> None:
    """Make `target` the better of `kept`, and of `source` with one more move."""
    size = len(target)
    start, stop = min(max(weight, 0), size), max(size + min(weight, 0), 0)
    for cell in range(start):
        target[cell] = kept[cell]
    old, moved, new = kept[start:stop], source[max(-weight, 0) :], target[start:stop]
    for cell in range(stop - start):
        value = moved[cell] + gain
        new[cell] = value if value > old[cell] else old[cell]
    old, new, value = kept[stop:], target[stop:], source[size - 1] + gain
    for cell in range(size - stop):
        new[cell] = value if value > old[cell] else old[cell]


@subroutine
def _weight(takes: Mask, weights: Indices, move: int) -> int:
    """The weight that one player's move adds."""
    item, option = divmod(move, takes.shape[1])
    return -weights[item] if takes[item, option] else weights[item]


@subroutine
def _in_units(weight: int, unit: int) -> int:
    return -(-weight // unit)


@subroutine
def _relies_on(game: Knapsacks, tables: Tables, player: int, room: int, item: int) -> bool:
    """Whether the best certain exchange within the room has a move on the item."""
    takes, weights, certain = game.takes[player], game.weights[player], tables.certain[player]
    reach = certain.shape[1] // 2
    for count in range(tables.facts[player, MOVES], 0, -1):
        room = min(room, reach)
        if certain[count, reach + room] != certain[count - 1, reach + room]:
            move = tables.moves[player, count - 1]
            if item == move // takes.shape[1]:
                return True
            room -= _in_units(_weight(takes, weights, move), tables.facts[player, UNIT])
    return False


@subroutine
def _tabulate(game: Knapsacks, tables: Tables, player: int, allowed: Mask) -> None:
    """Fill in the player's certain tables, facts and sides."""
    takes, gains, weights = game.takes[player], game.gains[player], game.weights[player]
    certain, facts, width = tables.certain[player], tables.facts[player], allowed.shape[1]
    count, most, least = 0, game.capacities[player], game.capacities[player]
    for item in range(len(allowed)):
        may_leave, may_take, worst, gain = False, False, 0, np.inf
        for option in range(width):
            if allowed[item, option]:
                may_take |= takes[item, option]
                may_leave |= not takes[item, option]
                if gains[item, option] < gain:
                    worst, gain = option, gains[item, option]
        tables.sides[item, 0], tables.sides[item, 1] = may_leave, may_take
        least -= weights[item] * may_take
        most -= weights[item] * (not may_leave)
        if may_take != may_leave and (may_take or gain > 0) and game.margins[player] < np.inf:
            move = tables.moves[player, count] = item * width + worst
            weight = _in_units(_weight(takes, weights, move), facts[UNIT])
            _extend(certain[count], certain[count], certain[count + 1], weight, gain)
            count += 1
    facts[MOVES], facts[LEAST_SLACK], facts[MOST_SLACK] = count, least, most


@kernel
def narrow(game: Knapsacks, tables: Tables, allowed: Mask) -> bool:
    """Forbid options until nothing changes, which leaves the tables up to date. False if no profile is left."""
    players, items, width = game.takes.shape
    sides, player, calm = tables.sides, -1, 0
    while calm < players:
        player, calm = (player + 1) % players, calm + 1
        _tabulate(game, tables, player, allowed)
        facts, margin = tables.facts[player], game.margins[player]
        table, unit, slack = tables.certain[player, facts[MOVES]], facts[UNIT], facts[LEAST_SLACK]
        if facts[MOST_SLACK] < 0 or _best(table, max(slack, 0) // unit) > margin:
            return False
        for item in range(items):
            weight, is_open, left = game.weights[player, item], sides[item, 0] and sides[item, 1], False
            # What the certain moves may weigh, once the player has taken the item after all, or dropped it.
            after_taking = (max(slack + weight * is_open, 0) - weight) // unit
            after_dropping = (max(slack, 0) + weight) // unit
            by_taking, by_dropping = _best(table, after_taking), _best(table, after_dropping)
            for option in range(width):
                if allowed[item, option]:
                    takes = game.takes[player, item, option]
                    refuted = game.gains[player, item, option] + (by_dropping if takes else by_taking) > margin
                    if refuted and not is_open:
                        room = after_dropping if takes else after_taking
                        refuted = not _relies_on(game, tables, player, room, item)
                    if refuted or (takes and is_open and weight > facts[MOST_SLACK]):
                        allowed[item, option], calm = False, 0
                    else:
                        left = True
            if not left:
                return False
        facts[LEAST_SLACK] = max(slack, 0)
        for room in range(len(table) // 2 + 1):
            if _best(table, room) > margin:
                facts[MOST_SLACK] = min(facts[MOST_SLACK], room * unit - 1)
                break
    return True


@subroutine
def _gather(game: Knapsacks, tables: Tables, player: int, allowed: Mask, z: Vector, sure: float) -> tuple[int, int]:
    """Tabulate the sure moves of the point as fillers, and list its other moves. Returns the counts of both."""
    takes, gains, width = game.takes[player], game.gains[player], allowed.shape[1]
    filled, certain = tables.filled, tables.certain[player, tables.facts[player, MOVES]]
    for cell in range(len(certain)):
        for depth in range(FILLERS + 1):
            filled[0, depth, cell] = certain[cell]
    fillers, listed = 0, 0
    for item in range(len(allowed)):
        has_filler = False
        for option in range(width):
            move, side, gain = item * width + option, takes[item, option], gains[item, option]
            if z[move] < 1 - sure or not (side or gain > 0):
                continue
            share, is_certain = 0.0, True
            for other in range(width):
                if takes[item, other] == side and gains[item, other] >= gain:
                    share += z[item * width + other]
                elif allowed[item, other]:
                    is_certain = False
            if share < sure:
                tables.listed[listed], tables.shares[listed] = move, share
                listed += 1
            elif not (is_certain or has_filler):
                weight = _in_units(_weight(takes, game.weights[player], move), tables.facts[player, UNIT])
                for depth in range(1, FILLERS + 1):
                    source = filled[fillers, depth - 1] if depth > 1 else certain
                    _extend(filled[fillers, depth], source, filled[fillers + 1, depth], weight, gain)
                tables.fillers[fillers] = move
                fillers, has_filler = fillers + 1, True
    return fillers, listed


@subroutine
def _complete(game: Knapsacks, tables: Tables, found: Exchanges, index: int, fillers: int, lacking: float) -> bool:
    """Add the fewest fillers that gain what an exchange lacks. False if it then has an item twice."""
    player, length, moves = found.players[index], found.lengths[index], found.moves[index]
    takes, weights, unit = game.takes[player], game.weights[player], tables.facts[player, UNIT]
    filled, reach = tables.filled, tables.filled.shape[2] // 2
    room = found.needed[index]
    for place in range(length):
        room -= _weight(takes, weights, moves[place])
    room, depth = min(room // unit, reach), 0
    while _best(filled[fillers if depth else 0, depth], room) <= lacking:
        depth += 1
    found.spare[index] = _best(filled[fillers if depth else 0, depth], room) - lacking
    for count in range(fillers, 0, -1):
        if depth and filled[count, depth, reach + room] != filled[count - 1, depth, reach + room]:
            moves[length] = tables.fillers[count - 1]
            room = min(room - _in_units(_weight(takes, weights, moves[length]), unit), reach)
            length, depth = length + 1, depth - 1
    found.lengths[index] = length
    for place in range(length):
        item = moves[place] // takes.shape[1]
        for earlier in range(place):
            if moves[earlier] // takes.shape[1] == item:
                return False
        if _relies_on(game, tables, player, room, item):
            return False
    return True


@subroutine
def _too_much_slack(
    game: Knapsacks, tables: Tables, player: int, z: Vector, fillers: int, found: Exchanges, index: int, worth: float
) -> bool:
    """Enter the exchange of sure moves that needs the least slack, if the point has that much."""
    facts, margin, width = tables.facts[player], game.margins[player], game.takes.shape[2]
    slack = float(game.capacities[player])
    for item in range(game.takes.shape[1]):
        for option in range(width):
            slack -= game.weights[player, item] * game.takes[player, item, option] * z[item * width + option]
    table, unit = tables.filled[fillers, FILLERS], facts[UNIT]
    found.players[index], found.lengths[index], found.spare[index] = player, 0, 0.0
    for room in range(facts[LEAST_SLACK] // unit + 1, min(facts[MOST_SLACK] // unit, len(table) // 2) + 1):
        if _best(table, room) > margin:
            found.needed[index] = room * unit
            if slack > room * unit - 1 + worth * unit and _complete(game, tables, found, index, fillers, margin):
                return True
            break
    found.needed[index], found.lengths[index] = facts[MOST_SLACK] + 1, 0
    return slack > facts[MOST_SLACK] + worth * unit


@subroutine
def _violated_pairs(game: Knapsacks, tables: Tables, player: int, listed: int, fillers: int, worth: float) -> int:
    """List the pairs of moves that fillers make profitable, if their shares add up to over 1. -1 is no move."""
    takes, gains, weights = game.takes[player], game.gains[player], game.weights[player]
    facts, width, count = tables.facts[player], takes.shape[1], 0
    moves, shares, pairs, scores = tables.listed, tables.shares, tables.pairs, tables.scores
    for first in range(-1, listed):
        for second in range(-1, max(first, 0)):
            excess, room, lacking, length = 1.0, facts[LEAST_SLACK], game.margins[player], 0
            for place in (first, second):
                if place >= 0:
                    excess, length = excess + shares[place] - 1, length + 1
                    room -= _weight(takes, weights, moves[place])
                    lacking -= gains[moves[place] // width, moves[place] % width]
            if excess < worth or count == len(scores):
                continue
            for depth in range(FILLERS + 1):
                if _best(tables.filled[fillers if depth else 0, depth], room // facts[UNIT]) > lacking:
                    pairs[count, 0] = moves[first] if first >= 0 else -1
                    pairs[count, 1] = moves[second] if second >= 0 else -1
                    scores[count] = excess**2 / max(length + depth, 1)
                    count += 1
                    break
    return count


@kernel
def separate(
    game: Knapsacks, tables: Tables, allowed: Mask, z: Vector, found: Exchanges, sure: float, worth: float
) -> int:
    """Enter exchanges whose inequalities the flat point violates by `worth`, after `narrow`. Returns their count.

    Each has up to two moves with a share below `sure`, at least one of them on an item that no earlier one has.
    """
    players, items, width = game.takes.shape
    pairs, scores, used = tables.pairs, tables.scores, tables.used
    count = int(np.int64(0))  # a plain 0 is a type of its own, for which Numba would compile the subroutines again
    for player in range(players):
        for item in range(items):
            used[item] = False
        fillers, listed = _gather(game, tables, player, allowed, z, sure)
        count += _too_much_slack(game, tables, player, z, fillers, found, count, worth)
        left = _violated_pairs(game, tables, player, listed, fillers, worth)
        most = count + _ROWS_A_PLAYER
        while left and count < most:
            best = 0
            for pair in range(left):
                if scores[pair] > scores[best]:
                    best = pair
            lacking, length, is_new = game.margins[player], 0, pairs[best, 0] < 0
            for move in pairs[best]:
                if move >= 0:
                    found.moves[count, length], length = move, length + 1
                    lacking -= game.gains[player, move // width, move % width]
                    is_new |= not used[move // width]
            found.players[count], found.lengths[count] = player, length
            found.needed[count] = tables.facts[player, LEAST_SLACK]
            if is_new and _complete(game, tables, found, count, fillers, lacking):
                for place in range(length):
                    used[found.moves[count, place] // width] = True
                count += 1
            left -= 1
            pairs[best, 0], pairs[best, 1], scores[best] = pairs[left, 0], pairs[left, 1], scores[left]
    return count

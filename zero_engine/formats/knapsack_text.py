"""The knapsack benchmark format of the ZERO Regrets paper. It is only read."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from zero_engine.errors import FileError
from zero_engine.formats import limits
from zero_engine.formats.text import blaming
from zero_engine.formats.tokens import Numbers, without_remarks
from zero_engine.games import IntegerGame

_FIRST_LINE = re.compile(r"""\s*+["']?[-+]?\d[\d.eE+"']*+[^\S\n]++["']?[-+]?\d[\d.eE+"']*+[^\S\n]*+(\n|\Z)""")


def is_knapsack_text(text: str) -> bool:
    """Whether the first line holds just two numbers."""
    return bool(_FIRST_LINE.match(without_remarks(text[:10_000])))


def read_knapsack(text: str, path: Path) -> IntegerGame:
    """The game in which each player packs a knapsack to maximise its profits and interactions."""
    numbered = enumerate(without_remarks(text).split("\n"), 1)
    lines = (Numbers(line, path, number) for number, line in numbered if line.strip())
    sizes = next(lines)
    players = sizes.count(0, "the number of players", limits.MAX_PLAYERS)
    items = sizes.count(1, "the number of items", limits.MAX_DIMENSION)
    if not players or not items:
        sizes.fail("a game needs at least one player and one item")
    capacities = next(lines, None)
    if capacities is None:
        raise FileError(path, "the capacities are missing, so the file may be cut short", "line 2")
    if len(capacities.values) != players:
        capacities.fail(f"has {len(capacities.values)} capacities, but there are {players} players")
    capacities.require_finite()

    width = 1 + 2 * players + players * (players - 1)
    rows: list[list[float]] = []
    for line in lines:
        if len(line.values) != width:
            line.fail(f"has {len(line.values)} numbers, but an item of a game of {players} players needs {width}")
        line.require_finite()
        expected = rows[-1][0] + 1 if rows else line.values[0] if line.values[0] in (0, 1) else 0
        if line.values[0] != expected:
            line.fail(f"the item's index is {line.values[0]:g}, but {expected:g} comes next")
        rows.append(line.values)
    if len(rows) != items:
        hint = ", so the file may be cut short" if len(rows) < items else ""
        sizes.fail(f"declares {items} items, but {len(rows)} follow{hint}")
    with blaming(path):
        fields: Any = [_player(index, capacities.values, rows) for index in range(players)]
        return IntegerGame(players=fields)


def _player(index: int, capacities: list[float], rows: list[list[float]]) -> dict[str, Any]:
    players = len(capacities)
    items = {f"x{number}": row for number, row in enumerate(rows, 1)}
    opponents = [f"Player {other + 1}" for other in range(players) if other != index]
    first = 1 + 2 * players + index * (players - 1)
    weights = {name: row[2 + 2 * index] for name, row in items.items()}
    return {
        "name": f"Player {index + 1}",
        "variables": [{"name": name, "kind": "binary"} for name in items],
        "constraints": [{"name": "capacity", "terms": weights, "rhs": capacities[index]}],
        "objective": {
            "sense": "max",
            "linear": {name: row[1 + 2 * index] for name, row in items.items()},
            "interactions": [
                (name, opponent, name, row[column])
                for name, row in items.items()
                for column, opponent in enumerate(opponents, first)
                if row[column]
            ],
        },
    }

"""Results in the shape of the user's tables."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

from zero_engine.errors import GameError
from zero_engine.formulas.expansion import expansion
from zero_engine.formulas.variables import Family
from zero_engine.games import FormulaGame, FormulaVariable
from zero_engine.runs.results import Outcome

_Variable = Family[FormulaVariable]
_TIME = re.compile("(time|period|stage|step|slot|season|year|quarter|month|week|day|date|hour|minute)s?", re.IGNORECASE)


class Grid(NamedTuple):
    """One variable's values: a row for each combination of its indices, and a column for each player that has it.

    `index_names` are the indices' sets. A value is None where that player has no such variable. If `ordered`, the last
    index runs through time or a like order, so that a line may join the values.
    """

    variable: str
    index_names: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    players: tuple[str, ...]
    values: tuple[tuple[float | None, ...], ...]
    ordered: bool


def sets(game: FormulaGame) -> dict[str, tuple[str, ...]]:
    """The members of each set, in order."""
    data = expansion(game).data
    return {name: tuple(data.members.names(each.columns[0])) for name, each in data.sets.items()}


def is_ordered(game: FormulaGame, set_name: str) -> bool:
    """Whether a set's order means something: a formula uses it, as in ``t - 1``, or the set is named for a time."""
    return set_name in expansion(game).data.used_in_order or _TIME.fullmatch(set_name) is not None


def grids(game: FormulaGame, outcome: Outcome, strategy: Sequence[int] | None = None) -> tuple[Grid, ...]:
    """A grid for each variable as it is written, with its expected values in `outcome`.

    `strategy` picks one pure strategy from each player's support instead. Variables of the same name and the same sets
    share a grid. A follower's variables are in its leader's column.
    """
    expanded = expansion(game)
    players = expanded.game().players
    shape = [(each.name, len(each.all_variables)) for each in players]
    if shape != [(each.name, len(each.variables)) for each in outcome.players]:
        raise GameError("this result belongs to another game: solve this one again")
    cells: dict[tuple[str, tuple[str, ...]], dict[str, dict[tuple[str, ...], float]]] = {}
    first_family: dict[tuple[str, tuple[str, ...]], _Variable] = {}
    for number, (source, result) in enumerate(zip(expanded.layout.players, outcome.players, strict=True)):
        values = iter(result.expected if strategy is None else result.support[strategy[number]].x)
        for run in (run for part in (source, *source.followers) for run in part.variables):
            family = cast(_Variable, run.part)
            key = family.model.name, _index_names(family)
            first_family.setdefault(key, family)
            members = [family.frame.members.names(ids[list(run.rows)]) for _, ids in family.shown]
            rows = zip(*members, strict=True) if members else [()] * len(run.rows)
            # The rows come first, so that no value is taken beyond this run.
            cells.setdefault(key, {}).setdefault(result.name, {}).update(zip(rows, values, strict=False))
    return tuple(_grid(game, first_family[key], columns) for key, columns in cells.items())


def definition_grids(game: FormulaGame, outcome: Outcome) -> tuple[Grid, ...]:
    """A grid for each definition as it is written. One of the game's own has a single column, and no `players`."""
    reported = outcome.definitions or {}
    found = []
    for family in expansion(game).layout.context.definitions:
        names = family.frame.members.names
        owners = names(family.players) if family.role.place else [""] * family.frame.size
        members = [names(ids) for ids in family.subscripts]
        columns: dict[str, dict[tuple[str, ...], float | None]] = {}
        for row, (owner, name) in enumerate(zip(owners, family.names(), strict=True)):
            columns.setdefault(owner, {})[tuple(each[row] for each in members)] = reported.get(name)
        if columns:
            grid = _grid(game, family, columns)
            found.append(grid if family.role.place else grid._replace(players=()))
    return tuple(found)


def _index_names(family: Family[Any]) -> tuple[str, ...]:
    return tuple(name for name, _ in family.shown)


def _grid(
    game: FormulaGame, family: Family[Any], columns: Mapping[str, Mapping[tuple[str, ...], float | None]]
) -> Grid:
    rows = list(dict.fromkeys(row for column in columns.values() for row in column))
    ordered = bool(family.sets) and (not family.sets[-1] or is_ordered(game, family.sets[-1]))
    if ordered:
        rows = _in_order(game, family, rows)
    values = tuple(tuple(column.get(row) for column in columns.values()) for row in rows)
    return Grid(family.model.name, _index_names(family), tuple(rows), tuple(columns), values, ordered)


def _in_order(game: FormulaGame, family: Family[Any], rows: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """The rows with the last index in its set's order, also where players have different members of it."""
    last = family.sets[-1]
    position = {member: number for number, member in enumerate(sets(game)[last])} if last else {}
    groups = {start: number for number, start in enumerate(dict.fromkeys(row[:-1] for row in rows))}
    return sorted(rows, key=lambda row: (groups[row[:-1]], position[row[-1]] if last else float(row[-1])))

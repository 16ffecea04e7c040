"""An outcome of a formula game in the shape of the user's own tables."""

from __future__ import annotations

from dataclasses import dataclass

from zero_engine import formulas
from zero_engine.analysis.tables import Table
from zero_engine.formulas.shapes import definition_grids
from zero_engine.games import AnyGame, FormulaGame
from zero_engine.runs.results import Outcome

_UNINDEXED = "Single variables"


@dataclass(frozen=True)
class VariableTable(Table):
    """A variable's expected values: its `keys` first columns hold the indices, and each other is a player's.

    It is `ordered` if the rows follow each other, as periods do. A cell is None where the player has no such variable.
    """

    keys: int
    ordered: bool


def _indexed(grid: formulas.Grid) -> VariableTable:
    rows = [(*members, *values) for members, values in zip(grid.rows, grid.values, strict=True)]
    return VariableTable(grid.variable, (*grid.index_names, *grid.players), rows, len(grid.index_names), grid.ordered)


def variable_tables(game: AnyGame, outcome: Outcome) -> list[VariableTable]:
    """An item × player table for each indexed variable, then one for all the others. Only a formula game has any."""
    if not isinstance(game, FormulaGame):
        return []
    grids = formulas.grids(game, outcome)
    tables = [_indexed(grid) for grid in grids if grid.index_names]
    if single := [grid for grid in grids if not grid.index_names]:
        players = tuple(dict.fromkeys(player for grid in single for player in grid.players))
        found = [dict(zip(grid.players, grid.values[0], strict=True)) for grid in single]
        rows = [(grid.variable, *map(values.get, players)) for grid, values in zip(single, found, strict=True)]
        title = single[0].variable if len(single) == 1 else _UNINDEXED
        tables.append(VariableTable(title, ("Variable", *players), rows, 1, False))
    return tables


def definition_tables(game: AnyGame, outcome: Outcome) -> list[VariableTable]:
    """One table for the game's definitions without indices, one for the players', and one for each of the others.

    The first has the columns Name and Value. A cell is None where a definition has no value.
    """
    if not isinstance(game, FormulaGame) or not outcome.definitions:
        return []
    grids = definition_grids(game, outcome)
    single = [grid for grid in grids if not grid.index_names]
    tables = []
    if common := [(grid.variable, grid.values[0][0]) for grid in single if not grid.players]:
        tables.append(VariableTable("Definitions", ("Name", "Value"), common, 1, False))
    if own := {grid.variable: dict(zip(grid.players, grid.values[0], strict=True)) for grid in single if grid.players}:
        players = dict.fromkeys(player for values in own.values() for player in values)
        rows = [(player, *(values.get(player) for values in own.values())) for player in players]
        tables.append(VariableTable("Definitions by player", ("Player", *own), rows, 1, False))
    return tables + [_indexed(grid._replace(players=grid.players or ("Value",))) for grid in grids if grid.index_names]

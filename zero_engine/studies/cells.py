"""The numbers in a game that can be swept, and their names."""

from __future__ import annotations

import math
from collections.abc import Iterator

from zero_engine import formulas
from zero_engine.edits import naming, set_at
from zero_engine.edits.naming import Cell
from zero_engine.errors import Place
from zero_engine.games import AnyGame, FormulaGame

_LIMITS = ("import_limit", "export_limit", "price_limit", "tax_cap")


def numeric_cells(game: AnyGame) -> list[Cell]:
    """Every number of the game, with limits that are not set. Absent coefficients can be swept but are not listed."""
    if isinstance(game, FormulaGame):
        return [_formula_cell(game, place) for place in _formula_places(game)]
    return naming.numeric_cells(game)


def cell_at(game: AnyGame, place: Place) -> Cell:
    """The cell at `place`, which may be an absent coefficient. Raises GameError if the place holds no number."""
    if isinstance(game, FormulaGame):
        return _formula_cell(game, place)
    return naming.cell_at(game, place)


def parse_place(game: AnyGame, text: str) -> Place:
    """The place of the number that names joined by points lead to: ``players.Blue.constraints.weight.rhs``.

    The words for lists and the word ``objective`` can be left out where that is clear: ``Blue.weight.rhs``,
    ``Blue.x1.Red.x1``. A name that holds a point goes in double quotes. A formula game has its named numbers and
    its tables' cells: ``capacity``, ``weight[Red, stove]``.
    """
    if isinstance(game, FormulaGame):
        return formulas.value_place(game, text)
    return naming.parse_place(game, text)


def with_number(game: AnyGame, place: Place, value: float) -> AnyGame:
    """The game with another number at `place`. For a limit or a tax cap, infinity means none. Raises GameError."""
    if isinstance(game, FormulaGame):
        return formulas.set_at(game, place, value)
    is_limit = place[0] == "countries" and place[-1] in _LIMITS
    return set_at(game, place, None if is_limit and value == math.inf else value)


def _formula_places(game: FormulaGame) -> Iterator[Place]:
    for name in game.numbers:
        yield "numbers", name
    for number, table in enumerate(game.tables):
        columns = [column for column, name in enumerate(table.columns) if name not in table.keys]
        for row, cells in enumerate(table.rows):
            yield from (("tables", number, "rows", row, column) for column in columns if type(cells[column]) is float)


def _formula_cell(game: FormulaGame, place: Place) -> Cell:
    name = formulas.value_name(game, place)
    value = formulas.get_at(game, place)
    return Cell(place, name, name, value if isinstance(value, float) else None)

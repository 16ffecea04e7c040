"""Formula games: expanding, changing, checking and typesetting them.

A place is the way from the game to a field: ``("numbers", "capacity")``, ``("tables", 0, "rows", 2, 1)`` or
``("players", 0, "constraints", 1, "formula")``. The field that files call ``for`` is ``over``.
"""

from zero_engine.formulas.assistance import Completion, check_formula, completions
from zero_engine.formulas.editing import delete, insert, set_at, set_many
from zero_engine.formulas.errors import FormulaError
from zero_engine.formulas.expansion import Origin, definition_names, expand, origin
from zero_engine.formulas.limits import MAX_TERMS
from zero_engine.formulas.places import get_at
from zero_engine.formulas.renaming import rename
from zero_engine.formulas.shapes import Grid, grids, is_ordered, sets
from zero_engine.formulas.typesetting import Block, Line, to_html, to_latex, typeset, typeset_formula
from zero_engine.formulas.unknowns import unknown_numbers
from zero_engine.formulas.values import value_name, value_place, with_numbers, with_table, with_values
from zero_engine.games import NonlinearGame

__all__ = [
    "MAX_TERMS",
    "Block",
    "Completion",
    "FormulaError",
    "Grid",
    "Line",
    "NonlinearGame",
    "Origin",
    "check_formula",
    "completions",
    "definition_names",
    "delete",
    "expand",
    "get_at",
    "grids",
    "insert",
    "is_ordered",
    "origin",
    "rename",
    "set_at",
    "set_many",
    "sets",
    "to_html",
    "to_latex",
    "typeset",
    "typeset_formula",
    "unknown_numbers",
    "value_name",
    "value_place",
    "with_numbers",
    "with_table",
    "with_values",
]

"""Numbers, constraints and objectives as people type them. Text is parsed, never evaluated as code.

An `owner` is ``(player_index,)`` or ``(player_index, follower_index)``.
"""

from zero_engine.algebra.errors import AlgebraError
from zero_engine.algebra.numbers import format_number, format_probability, parse_number
from zero_engine.algebra.parsing import parse_constraint, parse_objective
from zero_engine.algebra.writing import completions, format_constraint, format_objective

__all__ = [
    "AlgebraError",
    "completions",
    "format_constraint",
    "format_number",
    "format_objective",
    "format_probability",
    "parse_constraint",
    "parse_number",
    "parse_objective",
]

"""The way forward from a refusal, for the causes that the engine words without knowing of the window."""

from __future__ import annotations

from zero_engine import ZeroError

UNSTORED = "This is not stored yet. Press Enter to try it again, or Esc to drop it."
PASTED = "Correct that cell where you copied it, and paste again."

_WAYS = {
    "name_taken": "Choose another name.",
    "not_a_number": "Write it like 2.5, 2/9 or 1e3.",
    "binary_bound": "For other bounds, first change its type.",
    "crossed_bounds": "Change the other bound first.",
    "unknown_variable": "A new variable must first be added under Variables.",
    "unknown_player": "A new player must first be added with Add player.",
}


def with_advice(message: str, error: ZeroError, otherwise: str = "") -> str:
    """`message` and what helps against the error's cause, or `otherwise` if the error has no code."""
    way = otherwise if error.code is None else _WAYS[error.code]
    return f"{message} {way}".strip()


def for_typing(message: str, error: ZeroError) -> str:
    """The refusal of text that is still in its field."""
    return f"{with_advice(message, error, 'Correct it and press Enter.')} Esc drops what you typed."

"""Errors that name a formula, a position in it, and the indices at which it fails."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from zero_engine.algebra.errors import AlgebraError, nearest
from zero_engine.errors import GameError, Place

Indices = tuple[tuple[str, str], ...]
"""Each index with the member that it stands for, as in ``(("f", "Red"), ("j", "stove"))``."""

_LONGEST_EXCERPT = 60
_MOST_LISTED = 6


class FormulaError(GameError):
    """The formula or the table at `place` cannot be expanded.

    `position` is the index, from 0, of the character at which the trouble starts, or None if it lies in no text.
    """

    def __init__(
        self, cause: str, place: Place = (), where: str = "", position: int | None = None, indices: Indices = ()
    ) -> None:
        super().__init__(f"{cause} (at character {position + 1})" if position else cause, place, where)
        self.cause = cause
        self.position = position
        self.indices = indices

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.place, self.where, self.position, self.indices)


class Fault(AlgebraError):
    """A formula fails at some `indices`. If `names_members`, the cause already shows those of the sums around it."""

    def __init__(self, cause: str, position: int, indices: Indices, names_members: bool = False) -> None:
        super().__init__(cause, position)
        self.indices = indices
        self.names_members = names_members


class TooLarge(AlgebraError):
    """The expansion would pass a limit. Nothing more is tried after it."""


class OutOfPlace(AlgebraError):
    """Something cannot stand here. If it is inside a definition, that is the fault of the formula that uses it."""


class HoldsVariable(OutOfPlace):
    """A variable or a price stands where only data can."""


class NotPlain(OutOfPlace):
    """No linear or quadratic game holds this. The cause is for a game with followers, which must be one."""


class Unavailable(Exception):
    """A formula needs a variable or a definition that fails itself. That error is the one to report."""


def code(text: str) -> str:
    """A name or a piece of a formula as messages show it."""
    text = " ".join(text.split())
    return f"`{text}`" if len(text) <= _LONGEST_EXCERPT else f"`{text[: _LONGEST_EXCERPT - 3]}...`"


def listed(words: Sequence[str], last: str = "and") -> str:
    """``a, b and c``, cut short if there are many."""
    if len(words) > _MOST_LISTED:
        words = [*words[: _MOST_LISTED - 1], f"{len(words) - _MOST_LISTED + 1} more"]
    return "".join(words) if len(words) < 2 else f"{', '.join(words[:-1])} {last} {words[-1]}"


def key_in_words(members: Sequence[str]) -> str:
    """``Red`` or ``(Red, stove)``."""
    return members[0] if len(members) == 1 else f"({', '.join(members)})"


def indices_in_words(indices: Indices) -> str:
    """``f = Red, j = stove``."""
    return ", ".join(f"{index} = {member}" for index, member in indices)


def count_of_indices(names: Sequence[str]) -> str:
    """``no index``, ``1 index (item)`` or ``2 indices (firm, item)``."""
    if not names:
        return "no index"
    return (
        f"{len(names)} {'index' if len(names) == 1 else 'indices'} ({', '.join(name or 'a number' for name in names)})"
    )


def way_forward(typed: str, names: Iterable[str], otherwise: str) -> str:
    """The end of a message: a near name if there is one, and else what to do."""
    near = nearest(typed, names)
    return f"; {otherwise}" if near is None else f"; did you mean {code(near)}?"

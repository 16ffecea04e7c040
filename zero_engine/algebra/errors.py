"""The error for text that cannot be read."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from typing import Any

from zero_engine.errors import ZeroError


class AlgebraError(ZeroError, ValueError):
    """Text cannot be read. `position` is the index, from 0, of the character at which the trouble starts."""

    def __init__(self, cause: str, position: int = 0) -> None:
        super().__init__(f"{cause} (at character {position + 1})" if position else cause)
        self.cause = cause
        self.position = position

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.position)


class AmbiguousNumberError(AlgebraError):
    """A number such as ``1,234`` has two readings. The cause says how to write each."""


def shown(text: str) -> str:
    """`text` in quotes, cut short if it is long."""
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


def nearest(typed: str, names: Iterable[str]) -> str | None:
    """The name that `typed` was most likely meant to be, if one is near."""
    by_case = {name.casefold(): name for name in sorted(names)}
    close = difflib.get_close_matches(typed[:100].casefold(), by_case, n=1, cutoff=0.7)
    return by_case[close[0]] if close else None

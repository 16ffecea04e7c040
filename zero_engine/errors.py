"""The errors that Zero raises on purpose. Their text is written for users."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Literal, Self

Place = tuple[str | int, ...]
"""The way from a game to one of its fields, such as ``("players", 0, "variables", 2, "lower")``."""

Code = Literal["name_taken", "not_a_number", "binary_bound", "crossed_bounds", "unknown_variable", "unknown_player"]
"""Causes for which the way forward depends on where the user is, so that the message leaves it out."""


class ZeroError(Exception):
    """The base of every error whose message can be shown as it is."""

    _code: Code | None = None

    def coded(self, code: Code | None) -> Self:
        """This error, marked with its cause."""
        self._code = code
        return self

    @property
    def code(self) -> Code | None:
        """The mark of this error or, if it was raised to reword another one, that one's."""
        reworded = self.__context__
        return self._code or (reworded.code if isinstance(reworded, ZeroError) else None)


class GameError(ZeroError, ValueError):
    """A game, an option or a profile is invalid at `place`, which `where` puts in words."""

    def __init__(self, cause: str, place: Place = (), where: str = "") -> None:
        super().__init__(f"{where}: {cause}" if where else cause)
        self.cause = cause
        self.place = place
        self.where = where

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.place, self.where)


def no_such_place(place: Place) -> GameError:
    """The error for a place that leads nowhere."""
    return GameError("the game has no such place", place, ".".join(map(str, place)))


class FileError(ZeroError):
    """A file cannot be read or written. `where` is a line or a key, and may be empty."""

    def __init__(self, path: str | Path, cause: str, where: str = "") -> None:
        super().__init__(": ".join(part for part in (str(path), where, cause) if part))
        self.path = Path(path)
        self.cause = cause
        self.where = where

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.path, self.cause, self.where)


class ResultFileError(FileError):
    """A game was asked for, but the file holds a result."""


class UnsupportedError(ZeroError):
    """The chosen algorithm cannot take this game or question. The message says what can."""

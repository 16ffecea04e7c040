"""The files that a game's tables came from. Their paths are absolute in memory, and relative in a saved game."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

from zero_engine.games import AnyGame, FormulaGame


def with_relative_sources(game: AnyGame, file: Path) -> AnyGame:
    """The game as `file` should hold it, so that it can be moved or sent along with its data."""

    def relative(source: str) -> str:
        if not os.path.isabs(source):
            return source
        try:
            return Path(os.path.relpath(_folder(Path(source)) / Path(source).name, _folder(file))).as_posix()
        except ValueError:  # on another drive
            return source

    return _with_sources(game, relative)


def with_absolute_sources(game: AnyGame, file: Path) -> AnyGame:
    """The game that was read from `file`, with paths that stay right wherever it is saved next."""

    def absolute(source: str) -> str:
        is_absolute = PureWindowsPath(source).anchor != ""  # on any system
        return source if is_absolute else os.path.normpath(_folder(file) / source)

    return _with_sources(game, absolute)


def _folder(file: Path) -> Path:
    """Without links, through which ``..`` would lead elsewhere."""
    return Path(os.path.realpath(file.parent))


def _with_sources(game: AnyGame, change: Callable[[str], str]) -> AnyGame:
    if not isinstance(game, FormulaGame) or not any(table.source for table in game.tables):
        return game
    tables = [each.model_copy(update={"source": change(each.source)}) if each.source else each for each in game.tables]
    return game.replace(tables=tables)

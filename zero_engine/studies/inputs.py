"""Other numbers and data for a game than its file has: what ``--set`` and ``--data`` do."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from zero_engine.formats.sheets.data_files import with_data
from zero_engine.formats.text import PathLike
from zero_engine.games import AnyGame
from zero_engine.studies.cells import parse_place, with_number

DataFile = PathLike | tuple[str, PathLike]
"""A file that names its tables itself, or a table's name and the file that replaces it."""


def with_inputs(
    game: AnyGame,
    values: Mapping[str, float] | None = None,
    data: Iterable[DataFile] = (),
    *,
    decimal: str = "",
    notice: Callable[[str], None] | None = None,
) -> AnyGame:
    """The game with the tables of the `data` files, and then with `values` for the numbers of these names.

    A name is whatever `parse_place` takes: a formula game's ``capacity`` or ``budget[Red]``, or another game's
    ``Blue.weight.rhs``. `decimal` is the files' decimal mark. Raises FileError or GameError.
    """
    for entry in data_files(data):
        table, path = entry if isinstance(entry, tuple) else (None, entry)
        game = with_data(game, path, table=table, decimal=decimal, notice=notice)
    for name, value in (values or {}).items():
        game = with_number(game, parse_place(game, name), value)
    return game


def data_files(data: Iterable[DataFile]) -> list[DataFile]:
    """The files as a list, also if one was given alone."""
    return [data] if isinstance(data, str) or hasattr(data, "__fspath__") else list(data)  # type: ignore[list-item]
